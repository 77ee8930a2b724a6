import pytest

from ifcj.lint.where.support.geometry import are_points_of_one_dimension, dimension_of

from support.drafts import drafted, ifc
from support.project import findings_of, model_of
from support.where_cases.shapes import circle, composite, direction, line, origin, plane, polyline, position

TERMS = [0, 1]
FLAT_PLANE = ifc.Plane(ifc.Axis2Placement3D(origin(2)))


@pytest.mark.parametrize(
    ("release", "item", "expected"),
    [
        ("IFC4", origin(2), 2),
        ("IFC4", ifc.Vector(direction(0, 0, 1)), 3),
        ("IFC4", ifc.PointOnCurve(line(2)), 2),
        ("IFC4", ifc.PointOnSurface(plane()), 3),
        ("IFC4", ifc.Ellipse(position(2)), 2),
        ("IFC4", composite(ifc.TrimmedCurve(circle(2)), polyline(3)), 2),
        ("IFC4", ifc.BSplineCurveWithKnots(1, [origin(2), origin(3)]), 2),
        ("IFC4", ifc.IndexedPolyCurve(ifc.CartesianPointList2D()), 2),
        ("IFC4", ifc.IndexedPolyCurve(ifc.CartesianPointList3D()), 3),
        ("IFC4", ifc.OffsetCurve2D(line(3)), 2),
        ("IFC4", ifc.OffsetCurve3D(line(2)), 3),
        ("IFC4", ifc.Pcurve(plane(), line(2)), 3),
        ("IFC4", ifc.SurfaceCurve(line(3)), None),
        ("IFC4", ifc.CurveBoundedPlane(FLAT_PLANE), 3),
        ("IFC2X3", ifc.CurveBoundedPlane(FLAT_PLANE), 2),
        ("IFC2X3", ifc.SurfaceOfRevolution(Position=position(3)), 3),
        ("IFC4X1", ifc.LineSegment2D(origin(3)), 2),
        ("IFC4X1", ifc.AlignmentCurve(), 3),
        ("IFC4X3_ADD2", ifc.CompositeCurve([ifc.CurveSegment(ParentCurve=ifc.Clothoid(position(2)))]), 2),
        ("IFC4X3_ADD2", ifc.GradientCurve([ifc.CurveSegment(ParentCurve=line(2))]), 3),
        ("IFC4X3_ADD2", ifc.SegmentedReferenceCurve([ifc.CurveSegment(ParentCurve=line(2))]), 3),
        ("IFC4X3_ADD2", ifc.OffsetCurveByDistances(line(2)), 3),
        ("IFC4X3_ADD2", ifc.PointByDistanceExpression(BasisCurve=line(2)), 2),
        ("IFC4X3_ADD2", ifc.PolynomialCurve(position(2), TERMS, TERMS), 2),
        ("IFC4X3_ADD2", ifc.PolynomialCurve(position(2), TERMS, TERMS, TERMS), 3),
    ],
    ids=lambda each: getattr(each, "type", each),
)
def test_an_item_has_the_dimension_that_its_release_derives(release, item, expected):
    _, instances = drafted(item, release)
    assert dimension_of(instances[0]) == expected


@pytest.mark.parametrize("points", ["(#1,#9)", "(#2,#1)", "(#1)", "$", "(1,1)", "(#3,#3)"])
def test_a_curve_with_unreadable_points_has_no_dimension(points):
    data = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT(('a','b'));#3=IFCDIRECTION((0.,1.));"
    assert dimension_of(model_of(f"{data}#4=IFCPOLYLINE({points});")[4]) is None


@pytest.mark.parametrize(
    ("points", "alike"),
    [("(#1,#1)", True), ("(#2,#2)", True), ("(#1,#2)", False), ("(#2,#9)", False), ("(#1,'a')", False), ("$", False)],
)
def test_the_quick_test_vouches_only_for_points_of_one_dimension(points, alike):
    data = f"#3=IFCPOLYLINE({points});#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((0.,0.,0.));"
    model = model_of(data)
    assert are_points_of_one_dimension(model[3].raw("Points"), model) is alike


@pytest.mark.parametrize("odd", ["$", "7", "()", "(#1,$,#2)", "(#1,#99,#2)", "((#1),#2,#3)", "(#922,#1,#2)"])
def test_a_faulty_loop_or_face_does_not_hide_the_faults_of_the_next(odd):
    data = f"""#1=IFCCARTESIANPOINT((1.,0.,0.));#2=IFCCARTESIANPOINT((0.,1.,0.));#3=IFCCARTESIANPOINT((1.,1.));
    #4=IFCPOLYLOOP({odd});#5=IFCPOLYLOOP((#1,#2,#3));#6=IFCFACEOUTERBOUND(#5,.T.);#7=IFCFACEOUTERBOUND(#5,.F.);
    #8=IFCFACE({odd});#9=IFCFACE((#6,#7));"""
    found = findings_of(data, select=["IfcPolyLoop", "IfcFace"])
    assert [each.express_id for each in found if each.rule.startswith("where/")] == [5, 9]
