from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import composite, polyline, position, profile

AREA, CURVE, DERIVED = profile("AREA"), profile("CURVE"), ifc.DerivedProfileDef()


def spine(*sections):
    return ifc.SectionedSpine(CrossSections=sections, CrossSectionPositions=[position(3), position(3)])


def solid(*sections):
    return ifc.SectionedSolidHorizontal(CrossSections=sections)


def stations(**offsets):
    return [ifc.Axis2PlacementLinear(ifc.PointByDistanceExpression(**each)) for each in ({}, offsets)]


def distances(**offsets):
    return [ifc.DistanceExpression(), ifc.DistanceExpression(**offsets)]


def solid_at(positions):
    return ifc.SectionedSolidHorizontal(CrossSectionPositions=positions)


def surface_at(positions):
    return ifc.SectionedSurface(CrossSectionPositions=positions)


CASES = [
    Case(
        "IfcSweptAreaSolid.WR22",
        good=ifc.ExtrudedAreaSolid(AREA),
        bad=ifc.ExtrudedAreaSolid(CURVE),
        says="is of type CURVE",
    ),
    Case("IfcSweptSurface.WR2", good=ifc.SurfaceOfRevolution(CURVE), bad=ifc.SurfaceOfRevolution(AREA)),
    Case("IfcSweptSurface.WR1", good=ifc.SurfaceOfRevolution(CURVE), bad=ifc.SurfaceOfRevolution(DERIVED)),
    Case("IFC2X2_FINAL:IfcSweptAreaSolid.WR1", good=ifc.ExtrudedAreaSolid(AREA), bad=ifc.ExtrudedAreaSolid(DERIVED)),
    Case(
        "IfcSectionedSpine.WR3",
        good=ifc.SectionedSpine(composite(polyline(3))),
        bad=ifc.SectionedSpine(composite(polyline(2))),
    ),
    Case("IfcSectionedSpine.WR1", good=spine(AREA, AREA), bad=spine(AREA, AREA, AREA), says="CrossSections has 3"),
    Case(
        "IfcSectionedSolidHorizontal.CorrespondingSectionPositions", good=solid(AREA, AREA), bad=solid(AREA, AREA, AREA)
    ),
    Case("IfcSectionedSpine.WR2", good=[spine(AREA, AREA), spine(CURVE, CURVE)], bad=spine(AREA, CURVE)),
    Case(
        "IfcSectionedSolid.SectionsSameType", good=solid(AREA, CURVE), bad=solid(AREA, ifc.RectangleHollowProfileDef())
    ),
    Case(
        "IfcSectionedSurface.AreaProfileTypes",
        good=ifc.SectionedSurface(CrossSections=[AREA, CURVE]),
        bad=ifc.SectionedSurface(CrossSections=[AREA, AREA]),
    ),
    Case(
        "IfcSectionedSolidHorizontal.NoLongitudinalOffsets",
        good=[solid_at(stations(OffsetLateral=1)), solid_at(distances(OffsetLateral=1))],
        bad=[solid_at(stations(OffsetLongitudinal=0)), solid_at(distances(OffsetLongitudinal=0))],
        says="cross section 2 must have no OffsetLongitudinal",
    ),
    Case(
        "IfcSectionedSurface.NoOffsets",
        good=surface_at(stations()),
        bad=[surface_at(stations(**{f"Offset{way}": 1})) for way in ("Lateral", "Vertical", "Longitudinal")],
    ),
]
