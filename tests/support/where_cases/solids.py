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
]
