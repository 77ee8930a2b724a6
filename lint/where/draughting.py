"""Rules on annotations: text, symbols, dimensions and callouts. All but text literals ended with IFC2X3."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import allows_one, forbids_kind, named, needs_kind, needs_word
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import listing, show

_SURFACES = ("IfcSurface", "IfcFaceBasedSurfaceModel", "IfcShellBasedSurfaceModel", "IfcSolidModel")
_DIMENSIONS = ("IfcAngularDimension", "IfcDiameterDimension", "IfcLinearDimension", "IfcRadiusDimension")
_DIMENSION_TEXTS = ("dimension value", "tolerance value", "unit text", "prefix text", "suffix text")
_POINT_MARKERS = ("asterisk", "circle", "dot", "plus", "square", "triangle", "x")
_DIMENSION_SYMBOLS = (
    *("arc length", "conical taper", "counterbore", "countersink", "depth", "diameter", "plus minus", "radius"),
    *("slope", "spherical diameter", "spherical radius", "square"),
)
_TERMINATORS = (
    *("blanked arrow", "blanked box", "blanked dot", "dimension origin", "filled arrow", "filled box", "filled dot"),
    *("integral symbol", "open arrow", "slash", "unfilled arrow"),
)


@where("IfcTextLiteralWithExtent.WR31")
def extent_is_no_box(text: Instance) -> Iterator[Fault]:
    """The extent of a text is not a planar box."""
    return forbids_kind(text, "Extent", "IfcPlanarBox", "a text has its own placement and takes a plain extent")


@where("IfcAnnotationCurveOccurrence.WR31")
def styles_curve(occurrence: Instance) -> Iterator[Fault]:
    """A curve annotation styles a curve."""
    return needs_kind(occurrence, "Item", "IfcCurve")


@where("IfcAnnotationFillAreaOccurrence.WR31")
def styles_fill_area(occurrence: Instance) -> Iterator[Fault]:
    """A fill area annotation styles a fill area."""
    return needs_kind(occurrence, "Item", "IfcAnnotationFillArea")


@where("IfcAnnotationSurfaceOccurrence.WR31")
def styles_surface(occurrence: Instance) -> Iterator[Fault]:
    """A surface annotation styles a surface, a surface model or a solid."""
    return needs_kind(occurrence, "Item", *_SURFACES)


@where("IfcAnnotationSymbolOccurrence.WR31")
def styles_symbol(occurrence: Instance) -> Iterator[Fault]:
    """A symbol annotation styles a defined symbol."""
    return needs_kind(occurrence, "Item", "IfcDefinedSymbol")


@where("IfcAnnotationTextOccurrence.WR31")
def styles_text(occurrence: Instance) -> Iterator[Fault]:
    """A text annotation styles a text literal."""
    return needs_kind(occurrence, "Item", "IfcTextLiteral")


@where("IfcAnnotationSurface.WR01")
def annotated_item_has_surface(annotation: Instance) -> Iterator[Fault]:
    """An annotation surface is a surface, a surface model or some kind of solid."""
    return needs_kind(annotation, "Item", *_SURFACES, "IfcBooleanResult", "IfcCsgPrimitive3D")


@where("IfcPreDefinedDimensionSymbol.WR31")
def dimension_symbol_name(symbol: Instance) -> Iterator[Fault]:
    """A predefined dimension symbol has one of the standard's names."""
    return needs_word(symbol, "Name", _DIMENSION_SYMBOLS)


@where("IfcPreDefinedPointMarkerSymbol.WR31")
def point_marker_name(symbol: Instance) -> Iterator[Fault]:
    """A predefined point marker has one of the standard's names."""
    return needs_word(symbol, "Name", _POINT_MARKERS)


@where("IfcPreDefinedTerminatorSymbol.WR31")
def terminator_name(symbol: Instance) -> Iterator[Fault]:
    """A predefined terminator has one of the standard's names."""
    return needs_word(symbol, "Name", _TERMINATORS)


@where("IfcDimensionCurve.WR51")
def dimension_is_in_callout(curve: Instance) -> Iterator[Fault]:
    """A dimension curve is part of a callout."""
    if curve.id not in curve.model.referrers("IfcDraughtingCallout", "Contents"):
        yield Fault("the dimension curve is in the Contents of no IfcDraughtingCallout")


@where("IfcDimensionCurve.WR52")
def dimension_has_two_ends(curve: Instance) -> Iterator[Fault]:
    """A dimension curve has at most one terminator at its origin and one at its target."""
    symbols = curve.inverse("AnnotatedBySymbols")
    for role in ("ORIGIN", "TARGET"):
        terminators = [symbol for symbol in symbols if symbol.get("Role") == role]
        if len(terminators) > 1:
            yield Fault(f"a dimension curve may have one {role} terminator, but has {named(terminators)}")


@where("IfcDimensionCurve.WR53")
def dimension_has_only_terminators(curve: Instance) -> Iterator[Fault]:
    """The symbols on a dimension curve are dimension curve terminators."""
    if strays := [
        symbol for symbol in curve.inverse("AnnotatedBySymbols") if not symbol.is_a("IfcDimensionCurveTerminator")
    ]:
        yield Fault(f"each symbol on a dimension curve must be an IfcDimensionCurveTerminator, not {named(strays)}")


@where("IfcDimensionCurveTerminator.WR61")
def terminator_is_on_dimension(terminator: Instance) -> Iterator[Fault]:
    """A dimension curve terminator ends a dimension curve."""
    return needs_kind(terminator, "AnnotatedCurve", "IfcDimensionCurve")


@where("IfcDimensionCurveDirectedCallout.WR41")
def callout_has_one_dimension_curve(callout: Instance) -> Iterator[Fault]:
    """A dimension has exactly one dimension curve."""
    if not any(part.is_a("IfcDimensionCurve") for part in callout["Contents"]):
        yield Fault("Contents needs one IfcDimensionCurve, but holds none", at="Contents", expected="1", found="0")
    yield from allows_one(callout, "Contents", "IfcDimensionCurve")


@where("IfcDimensionCurveDirectedCallout.WR42")
def callout_has_two_projections(callout: Instance) -> Iterator[Fault]:
    """A dimension has at most two projection curves."""
    count = sum(part.is_a("IfcProjectionCurve") for part in callout["Contents"])
    if count > 2:
        message = f"Contents may hold two projection curves, but holds {count}"
        yield Fault(message, at="Contents", expected="at most 2", found=str(count))


@where("IfcStructuredDimensionCallout.WR31")
def dimension_texts_have_roles(callout: Instance) -> Iterator[Fault]:
    """Each named text of a structured dimension is named for its role, such as 'dimension value'."""
    texts = [part for part in callout["Contents"] if part.is_a("IfcAnnotationTextOccurrence")]
    named_texts = [text for text in texts if text["Name"] is not None]
    if strays := [text for text in named_texts if text["Name"].lower() not in _DIMENSION_TEXTS]:
        expected = listing([*map(show, _DIMENSION_TEXTS)], "or")
        yield Fault(f"each text must be named {expected}, unlike {named(strays)}", at="Contents", expected=expected)


@where("IfcDimensionCalloutRelationship.WR11", "IfcDimensionCalloutRelationship.WR21")
def callout_role(relationship: Instance) -> Iterator[Fault]:
    """The callout of a dimension is named 'primary' or 'secondary'."""
    return needs_word(relationship, "Name", ("primary", "secondary"))


@where("IfcDimensionCalloutRelationship.WR12", "IfcDimensionCalloutRelationship.WR22", "IfcDimensionPair.WR12")
def relates_dimension(relationship: Instance) -> Iterator[Fault]:
    """The relating callout is an angular, a diameter, a linear or a radius dimension."""
    return needs_kind(relationship, "RelatingDraughtingCallout", *_DIMENSIONS)


@where("IfcDimensionCalloutRelationship.WR13", "IfcDimensionCalloutRelationship.WR23")
def callout_is_no_dimension(relationship: Instance) -> Iterator[Fault]:
    """The callout of a dimension is not itself a dimension."""
    reason = "two dimensions are related by an IfcDimensionPair"
    return forbids_kind(relationship, "RelatedDraughtingCallout", "IfcDimensionCurveDirectedCallout", reason)


@where("IfcDimensionPair.WR11")
def pair_role(pair: Instance) -> Iterator[Fault]:
    """A pair of dimensions is named 'chained' or 'parallel'."""
    return needs_word(pair, "Name", ("chained", "parallel"))


@where("IfcDimensionPair.WR13")
def pairs_with_dimension(pair: Instance) -> Iterator[Fault]:
    """The second of a pair is an angular, a diameter, a linear or a radius dimension."""
    return needs_kind(pair, "RelatedDraughtingCallout", *_DIMENSIONS)
