from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import origin

POINT = origin(3)
GRID = [[POINT] * 3] * 2


def curve(degree, points, multiplicities, knots):
    return ifc.BSplineCurveWithKnots(degree, [POINT] * points, KnotMultiplicities=multiplicities, Knots=knots)


def surface(u, v):
    return ifc.BSplineSurfaceWithKnots(1, 2, GRID, UMultiplicities=u, VMultiplicities=v, UKnots=[0, 1], VKnots=[0, 1])


def bezier(*weights):
    return ifc.RationalBezierCurve(1, [POINT] * 2, WeightsData=weights)


def weighted(*weights):
    return ifc.RationalBSplineCurveWithKnots(1, [POINT] * 2, WeightsData=weights)


def weighted_surface(*rows):
    return ifc.RationalBSplineSurfaceWithKnots(1, 2, GRID, WeightsData=rows)


CASES = [
    Case(
        "IfcBSplineCurve.WR41",
        good=[ifc.BezierCurve(1, [POINT, origin(3)]), ifc.BSplineCurveWithKnots(1, [POINT, origin(3)])],
        bad=[ifc.BezierCurve(1, [POINT, origin(2)]), ifc.BSplineCurveWithKnots(1, [POINT, origin(2)])],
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
