from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import (
    circle,
    composite,
    direction,
    extrusion,
    line,
    origin,
    plane,
    point,
    polyline,
    position,
    profile,
)

SOLID, HALF_SPACE, DISK = extrusion(), ifc.HalfSpaceSolid(plane()), ifc.SweptDiskSolid(polyline(3))
START, OUTLINE = profile(), ifc.ArbitraryClosedProfileDef("AREA", None, circle(2))
INDEXED = ifc.IndexedPolyCurve(ifc.CartesianPointList2D())


def extruded(*ratios):
    return ifc.ExtrudedAreaSolid(ExtrudedDirection=direction(*ratios))


def revolved(start, axis=None):
    return ifc.RevolvedAreaSolid(Axis=ifc.Axis1Placement(start, axis))


def tapered(start, end):
    return ifc.ExtrudedAreaSolidTapered(start, EndSweptArea=end)


def scaled(parent):
    return ifc.DerivedProfileDef(ParentProfile=parent)


def bounded(boundary):
    return ifc.PolygonalBoundedHalfSpace(PolygonalBoundary=boundary)


def union(first, second):
    return ifc.BooleanResult("UNION", first, second)


def clipping(first=SOLID, second=HALF_SPACE, operator="DIFFERENCE"):
    return ifc.BooleanClippingResult(operator, first, second)


def mesh(closed):
    return ifc.TriangulatedFaceSet(Closed=closed)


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
        "IfcExtrudedAreaSolid.WR31",
        good=[extruded(0, 0, -1), extruded(1, 0, 0.001), extruded(0, 0, 0), extruded(1, 0)],
        bad=extruded(1, 1, 0),
        says="(1, 1, 0) lies in the plane of the profile",
    ),
    Case(
        "IfcRevolvedAreaSolid.WR31",
        good=[revolved(point(1, 2, 0)), revolved(point(1, 2))],
        bad=[revolved(point(1, 2, 3)), revolved(ifc.PointOnCurve(line(3)))],
        says="not at (1, 2, 3)",
    ),
    Case(
        "IfcRevolvedAreaSolid.WR32",
        good=[revolved(origin(3), direction(0, 1, 0)), revolved(origin(3), direction(0, 1))],
        bad=[revolved(origin(3)), revolved(origin(3), direction(0, 1, 0.1)), revolved(origin(3), direction(0, 0, 0))],
        says="(0, 0, 1), the default",
    ),
    Case(
        "IfcExtrudedAreaSolidTapered.CorrectProfileAssignment",
        good=[tapered(START, profile()), tapered(START, scaled(START)), tapered(OUTLINE, scaled(OUTLINE))],
        bad=[
            tapered(START, scaled(profile())),
            tapered(START, ifc.RectangleHollowProfileDef()),
            tapered(OUTLINE, OUTLINE),
        ],
        says="must be derived from #2 IfcRectangleProfileDef, not from",
    ),
    Case(
        "IfcRevolvedAreaSolidTapered.CorrectProfileAssignment",
        good=ifc.RevolvedAreaSolidTapered(START, EndSweptArea=profile()),
        bad=ifc.RevolvedAreaSolidTapered(START, EndSweptArea=OUTLINE),
    ),
    Case("IfcSweptDiskSolid.WR1", good=DISK, bad=ifc.SweptDiskSolid(polyline(2))),
    Case(
        "IfcSectionedSolid.DirectrixIs3D",
        good=ifc.SectionedSolidHorizontal(line(3)),
        bad=ifc.SectionedSolidHorizontal(line(2)),
    ),
    Case(
        "IfcSweptDiskSolid.DirectrixBounded",
        good=[DISK, ifc.SweptDiskSolid(circle(3)), ifc.SweptDiskSolid(line(3), StartParam=0, EndParam=1)],
        bad=[ifc.SweptDiskSolid(line(3), StartParam=0), ifc.SweptDiskSolid(line(3))],
        says="needs EndParam",
    ),
    Case(
        "IfcDirectrixCurveSweptAreaSolid.DirectrixBounded",
        good=ifc.FixedReferenceSweptAreaSolid(Directrix=line(3), StartParam=..., EndParam=...),
        bad=ifc.FixedReferenceSweptAreaSolid(Directrix=line(3), EndParam=...),
    ),
    Case("IfcSweptDiskSolid.WR2", good=[DISK, ifc.SweptDiskSolid(..., 2, 1)], bad=ifc.SweptDiskSolid(..., 2, 2)),
    Case(
        "IfcSweptDiskSolidPolygonal.CorrectRadii",
        good=[ifc.SweptDiskSolidPolygonal(), ifc.SweptDiskSolidPolygonal(Radius=2, FilletRadius=2)],
        bad=ifc.SweptDiskSolidPolygonal(Radius=2, FilletRadius=1),
        says="FilletRadius 1 must be at least Radius 2",
    ),
    Case(
        "IfcSweptDiskSolidPolygonal.DirectrixIsPolyline",
        good=[ifc.SweptDiskSolidPolygonal(polyline(3)), ifc.SweptDiskSolidPolygonal(INDEXED)],
        bad=[ifc.SweptDiskSolidPolygonal(ifc.IndexedPolyCurve(Segments=...)), ifc.SweptDiskSolidPolygonal(circle(3))],
    ),
    Case("IfcBoxedHalfSpace.WR1", good=ifc.BoxedHalfSpace(plane()), bad=ifc.BoxedHalfSpace(ifc.CurveBoundedPlane())),
    Case("IfcPolygonalBoundedHalfSpace.WR41", good=bounded(polyline(2)), bad=bounded(polyline(3))),
    Case(
        "IfcPolygonalBoundedHalfSpace.WR42",
        good=[bounded(polyline(2)), bounded(composite(polyline(2)))],
        bad=bounded(ifc.TrimmedCurve(circle(2))),
    ),
    Case("IfcPolygonalBoundedHalfSpace.BoundaryType", good=bounded(polyline(2)), bad=bounded(INDEXED), only=("IFC4",)),
    Case(
        "IfcPolygonalBoundedHalfSpace.BoundaryType",
        good=bounded(INDEXED),
        bad=bounded(ifc.TrimmedCurve(circle(2))),
        only=("IFC4X3_ADD2",),
    ),
    Case(
        "IfcBooleanResult.FirstOperandClosed",
        good=[union(mesh(True), SOLID), union(SOLID, mesh(False))],
        bad=[union(mesh(None), SOLID), union(mesh(False), SOLID)],
        says="is not given",
    ),
    Case("IfcBooleanResult.SecondOperandClosed", good=union(mesh(False), mesh(True)), bad=union(SOLID, mesh(False))),
    Case(
        "IfcBooleanClippingResult.WR1",
        good=[clipping(), clipping(clipping())],
        bad=[clipping(DISK), clipping(union(SOLID, SOLID))],
    ),
    Case(
        "IfcBooleanClippingResult.FirstOperandType",
        good=[clipping(), clipping(clipping()), clipping(DISK)],
        bad=clipping(ifc.FacetedBrep()),
    ),
    Case("IfcBooleanClippingResult.WR2", good=clipping(), bad=clipping(second=SOLID), says="IfcHalfSpaceSolid"),
    Case("IfcBooleanClippingResult.WR3", good=clipping(), bad=clipping(operator="UNION"), says="not UNION"),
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
