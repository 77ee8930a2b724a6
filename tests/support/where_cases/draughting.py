from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import extrusion, origin, plane, polyline

CURVE, CALLOUT, LINEAR = ifc.DimensionCurve(), ifc.DraughtingCallout(), ifc.LinearDimension()
ITEMS = {
    "Curve": polyline(2),
    "FillArea": ifc.AnnotationFillArea(),
    "Surface": extrusion(),
    "Symbol": ifc.DefinedSymbol(),
    "Text": ifc.TextLiteral(),
}
SYMBOLS = {"Dimension": "plus minus", "PointMarker": "asterisk", "Terminator": "open arrow"}


def occurrence(kind, item):
    return getattr(ifc, f"Annotation{kind}Occurrence")(item)


def symbol(kind, name):
    return getattr(ifc, f"PreDefined{kind}Symbol")(name)


def terminator(role, curve=CURVE):
    return ifc.DimensionCurveTerminator(AnnotatedCurve=curve, Role=role)


def dimension(curves, projections):
    parts = [ifc.DimensionCurve() for _ in range(curves)] + [ifc.ProjectionCurve() for _ in range(projections)]
    return ifc.LinearDimension(parts)


def texts(*names):
    parts = [ifc.AnnotationTextOccurrence(Name=name) for name in names]
    return ifc.StructuredDimensionCallout([ifc.AnnotationCurveOccurrence(Name="leader"), *parts])


def labelled(relating=LINEAR, related=CALLOUT, name=None):
    return ifc.DimensionCalloutRelationship(name, None, relating, related)


def pair(relating=LINEAR, related=LINEAR, name=None):
    return ifc.DimensionPair(name, None, relating, related)


CASES = [
    Case(
        "IfcTextLiteralWithExtent.WR31",
        good=ifc.TextLiteralWithExtent(Extent=ifc.PlanarExtent()),
        bad=ifc.TextLiteralWithExtent(Extent=ifc.PlanarBox()),
    ),
    *(
        Case(
            f"IfcAnnotation{kind}Occurrence.WR31",
            good=[occurrence(kind, item), occurrence(kind, None)],
            bad=occurrence(kind, origin(2)),
        )
        for kind, item in ITEMS.items()
    ),
    Case(
        "IfcAnnotationSurface.WR01",
        good=[ifc.AnnotationSurface(item) for item in (plane(), extrusion(), ifc.Block(), ifc.BooleanResult())],
        bad=ifc.AnnotationSurface(polyline(3)),
    ),
    *(
        Case(f"IfcPreDefined{kind}Symbol.WR31", good=symbol(kind, name), bad=symbol(kind, "star"), says="not 'star'")
        for kind, name in SYMBOLS.items()
    ),
    Case("IfcDimensionCurve.WR51", good=ifc.LinearDimension([CURVE]), bad=CURVE),
    Case(
        "IfcDimensionCurve.WR52",
        good=(terminator("ORIGIN"), terminator("TARGET"), ifc.TerminatorSymbol(AnnotatedCurve=CURVE)),
        bad=[(terminator(role), terminator(role)) for role in ("ORIGIN", "TARGET")],
        says="one ORIGIN terminator",
    ),
    Case("IfcDimensionCurve.WR53", good=terminator("ORIGIN"), bad=ifc.TerminatorSymbol(AnnotatedCurve=CURVE)),
    Case(
        "IfcDimensionCurveTerminator.WR61", good=terminator("ORIGIN"), bad=terminator("ORIGIN", ifc.ProjectionCurve())
    ),
    Case("IfcDimensionCurveDirectedCallout.WR41", good=dimension(1, 2), bad=[dimension(0, 1), dimension(2, 0)]),
    Case("IfcDimensionCurveDirectedCallout.WR42", good=dimension(1, 2), bad=dimension(1, 3), says="holds 3"),
    Case(
        "IfcStructuredDimensionCallout.WR31",
        good=texts("unit text", None),
        bad=texts("unit text", "note"),
        says="'note'",
    ),
    Case(
        "IfcDimensionCalloutRelationship.WR11",
        good=[labelled(), labelled(name="primary")],
        bad=labelled(name="chained"),
    ),
    Case("IfcDimensionCalloutRelationship.WR12", good=labelled(), bad=labelled(relating=CALLOUT)),
    Case("IfcDimensionCalloutRelationship.WR13", good=labelled(), bad=labelled(related=ifc.RadiusDimension())),
    Case("IfcDimensionPair.WR11", good=[pair(), pair(name="chained")], bad=pair(name="primary")),
    Case("IfcDimensionPair.WR12", good=pair(related=CALLOUT), bad=pair(relating=CALLOUT)),
    Case("IfcDimensionPair.WR13", good=pair(relating=CALLOUT), bad=pair(related=CALLOUT)),
]
