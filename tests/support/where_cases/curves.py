from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import circle, composite, direction, line, origin, polyline, position, segment

POINT, PARAMETER = origin(2), ifc.ParameterValue(0)
TERMS = [0, 1]
closed_2d = getattr(ifc, "2DCompositeCurve")


def indexed(*segments):
    return ifc.IndexedPolyCurve(Segments=segments or None)


def joined(*transitions):
    return [segment(polyline(2), each) for each in transitions]


CONTROL_POINT = origin(3)
GRID = [[CONTROL_POINT] * 3] * 2


def curve(degree, points, multiplicities, knots):
    return ifc.BSplineCurveWithKnots(degree, [CONTROL_POINT] * points, KnotMultiplicities=multiplicities, Knots=knots)


def surface(u, v):
    return ifc.BSplineSurfaceWithKnots(1, 2, GRID, UMultiplicities=u, VMultiplicities=v, UKnots=[0, 1], VKnots=[0, 1])


def bezier(*weights):
    return ifc.RationalBezierCurve(1, [CONTROL_POINT] * 2, WeightsData=weights)


def weighted(*weights):
    return ifc.RationalBSplineCurveWithKnots(1, [CONTROL_POINT] * 2, WeightsData=weights)


def weighted_surface(*rows):
    return ifc.RationalBSplineSurfaceWithKnots(1, 2, GRID, WeightsData=rows)


CASES = [
    Case(
        "IfcLine.WR1",
        good=[line(2), line(3)],
        bad=ifc.Line(origin(2), ifc.Vector(direction(1, 0, 0))),
        says="is 2D, but its vector",
    ),
    Case(
        "IfcPolyline.WR41",
        good=[polyline(2), polyline(3)],
        bad=ifc.Polyline([origin(3), origin(3), origin(2)]),
        says="#2 IfcCartesianPoint is 3D, but #4 IfcCartesianPoint is 2D",
    ),
    Case(
        "IfcIndexedPolyCurve.Consecutive",
        good=[indexed(), indexed(ifc.LineIndex([1, 2]), ifc.ArcIndex([2, 3, 4]), ifc.LineIndex([4, 5]))],
        bad=indexed(ifc.LineIndex([1, 2]), ifc.ArcIndex([2, 3, 4]), ifc.LineIndex([3, 1])),
        says="segment 3 starts at point 3, but segment 2 ends at point 4",
    ),
    Case(
        "IfcTrimmedCurve.WR41",
        good=[ifc.TrimmedCurve(Trim1=[POINT]), ifc.TrimmedCurve(Trim1=[POINT, PARAMETER])],
        bad=[ifc.TrimmedCurve(Trim1=[PARAMETER, ifc.ParameterValue(1)]), ifc.TrimmedCurve(Trim1=[POINT, origin(2)])],
        says="IfcParameterValue(0) and IfcParameterValue(1)",
    ),
    Case(
        "IfcTrimmedCurve.WR42",
        good=ifc.TrimmedCurve(Trim2=[PARAMETER, POINT]),
        bad=ifc.TrimmedCurve(Trim2=[POINT, origin(2)]),
    ),
    Case("IfcTrimmedCurve.WR43", good=ifc.TrimmedCurve(circle(2)), bad=ifc.TrimmedCurve(polyline(2))),
    Case("IfcOffsetCurve2D.WR1", good=ifc.OffsetCurve2D(line(2)), bad=ifc.OffsetCurve2D(line(3))),
    Case("IfcOffsetCurve3D.WR1", good=ifc.OffsetCurve3D(line(3)), bad=ifc.OffsetCurve3D(line(2))),
    Case(
        "IfcCompositeCurve.WR41",
        good=[ifc.CompositeCurve(joined("CONTINUOUS", last)) for last in ("CONTSAMEGRADIENT", "DISCONTINUOUS")],
        bad=[ifc.CompositeCurve(joined("DISCONTINUOUS", last)) for last in ("CONTINUOUS", "DISCONTINUOUS")],
        says="segment 1 of 2",
    ),
    Case(
        "IfcCompositeCurve.WR42",
        good=[
            composite(polyline(2), ifc.TrimmedCurve(circle(2))),
            composite(ifc.SurfaceCurve(line(3)), polyline(2), polyline(3)),
        ],
        bad=composite(polyline(2), ifc.TrimmedCurve(circle(3))),
    ),
    Case(
        "Ifc2DCompositeCurve.WR1",
        good=closed_2d(joined("CONTINUOUS")),
        bad=closed_2d(joined("CONTINUOUS", "DISCONTINUOUS")),
        says="must be closed",
    ),
    Case(
        "IfcBoundaryCurve.IsClosed",
        good=ifc.BoundaryCurve(joined("CONTINUOUS")),
        bad=ifc.BoundaryCurve(joined("DISCONTINUOUS")),
    ),
    Case("Ifc2DCompositeCurve.WR2", good=closed_2d([segment(polyline(2))]), bad=closed_2d([segment(polyline(3))])),
    Case("IfcCompositeCurveSegment.WR1", good=segment(polyline(2)), bad=segment(circle(2)), says="IfcBoundedCurve"),
    Case(
        "IfcReparametrisedCompositeCurveSegment.PositiveLengthParameter",
        good=ifc.ReparametrisedCompositeCurveSegment(ParamLength=0.1),
        bad=ifc.ReparametrisedCompositeCurveSegment(ParamLength=0),
    ),
    Case(
        "IfcPolynomialCurve.CorrectPositionDim",
        good=[ifc.PolynomialCurve(position(2), TERMS, TERMS), ifc.PolynomialCurve(position(3), TERMS, TERMS, TERMS)],
        bad=[
            ifc.PolynomialCurve(position(2), TERMS, None, TERMS),
            ifc.PolynomialCurve(ifc.Axis2Placement2D(origin(1))),
        ],
        says="because the curve has CoefficientsZ",
    ),
    Case(
        "IfcPolynomialCurve.ValidCoefficients",
        good=[ifc.PolynomialCurve(..., None, TERMS, TERMS), ifc.PolynomialCurve(..., TERMS, TERMS, TERMS)],
        bad=[ifc.PolynomialCurve(..., None, TERMS), ifc.PolynomialCurve()],
        says="only CoefficientsY",
    ),
    Case(
        "IfcBSplineCurve.WR41",
        good=[ifc.BezierCurve(1, [CONTROL_POINT, origin(3)]), ifc.BSplineCurveWithKnots(1, [CONTROL_POINT, origin(3)])],
        bad=[ifc.BezierCurve(1, [CONTROL_POINT, origin(2)]), ifc.BSplineCurveWithKnots(1, [CONTROL_POINT, origin(2)])],
    ),
    Case(
        "IfcBSplineCurveWithKnots.ConsistentBSpline",
        good=[
            curve(2, 4, [3, 1, 3], [0, 1, 2]),
            curve(2, 5, [3, 2, 3], [0, 1, 2]),
            curve(1, 2, [2, 2, 9], [0, 1]),
            curve(2, 4, [3, 1], [0, 1, 2]),
        ],
        bad=[
            curve(2, 4, [3, 3], [0, 1]),
            curve(0, 2, [1, 1, 1], [0, 1, 2]),
            curve(2, 2, [3, 2], [0, 1]),
            curve(2, 6, [3, 3, 3], [0, 1, 2]),
            curve(2, 4, [4, 3], [0, 1]),
            curve(2, 4, [3, 4], [0, 1]),
            curve(2, 3, [3, 0, 3], [0, 1, 2]),
            curve(2, 4, [3, 1, 3], [0, 1, 1]),
        ],
        says="add up to 6, but degree 2 and 4 control points need 7",
    ),
    Case("IfcBSplineSurfaceWithKnots.UDirectionConstraints", good=surface([2, 2], [1, 1]), bad=surface([2, 1], [3, 3])),
    Case("IfcBSplineSurfaceWithKnots.VDirectionConstraints", good=surface([1, 1], [3, 3]), bad=surface([2, 2], [2, 2])),
    Case(
        "IfcBSplineCurveWithKnots.CorrespondingKnotLists",
        good=curve(1, 2, [2, 2], [0, 1]),
        bad=curve(1, 2, [2, 2], [0, 1, 2]),
        says="KnotMultiplicities has 2 items, but Knots has 3",
    ),
    Case("IfcBSplineSurfaceWithKnots.CorrespondingULists", good=surface([2, 2], [1] * 3), bad=surface([1] * 3, [3, 3])),
    Case("IfcBSplineSurfaceWithKnots.CorrespondingVLists", good=surface([1] * 3, [3, 3]), bad=surface([2, 2], [1] * 3)),
    Case("IfcRationalBezierCurve.WR1", good=bezier(1, 1), bad=bezier(1, 1, 1)),
    Case("IfcRationalBSplineCurveWithKnots.SameNumOfWeightsAndPoints", good=weighted(1, 1), bad=weighted(1, 1, 1)),
    Case("IfcRationalBezierCurve.WR2", good=bezier(1, 0.1), bad=bezier(1, -1)),
    Case(
        "IfcRationalBSplineCurveWithKnots.WeightsGreaterZero",
        good=[weighted(1, 0.1), weighted(1, 0, 1)],
        bad=weighted(1, 0),
        says="weight 2 must be above 0, not 0",
    ),
    Case(
        "IfcRationalBSplineSurfaceWithKnots.CorrespondingWeightsDataLists",
        good=weighted_surface([1] * 3, [1] * 3),
        bad=[weighted_surface([1] * 2, [1] * 2), weighted_surface([1] * 3, [1] * 3, [1] * 3)],
        says="2 × 2 weights for 2 × 3 control points",
    ),
    Case(
        "IfcRationalBSplineSurfaceWithKnots.WeightValuesGreaterZero",
        good=[weighted_surface([1] * 3, [1] * 3), weighted_surface([1] * 3, [1, 0])],
        bad=weighted_surface([1] * 3, [1, 1, -1]),
        says="weight 3 of row 2",
    ),
]
