from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import direction, origin, point, polyline, position

X, Y, Z = direction(1, 0, 0), direction(0, 1, 0), direction(0, 0, 1)
FLAT = direction(1, 0)
ALONG = ifc.PointByDistanceExpression(BasisCurve=polyline(3))
SHARED = ifc.LocalPlacement()
AXIS = ifc.GridAxis()
OPERATOR = "IfcCartesianTransformationOperator"
operator_2d, operator_3d = ifc.CartesianTransformationOperator2D, ifc.CartesianTransformationOperator3D
stretch = ifc.CartesianTransformationOperator3DnonUniform


def axes(axis, reference):
    return ifc.Axis2Placement3D(origin(3), axis, reference)


def nested(parent, own):
    return ifc.LocalPlacement(ifc.LocalPlacement(None, position(parent)), position(own))


CASES = [
    Case("IfcCartesianPoint.WR1", good=[origin(2), origin(3)], bad=point(7), says="only (7)"),
    Case("IfcDirection.MagnitudeGreaterZero", good=direction(0, -1e-300), bad=direction(0, -0.0, 0), says="nowhere"),
    Case("IfcAxis2Placement3D.WR1", good=position(3), bad=ifc.Axis2Placement3D(origin(2)), says="is 2D"),
    Case("IfcAxis1Placement.WR2", good=ifc.Axis1Placement(origin(3)), bad=ifc.Axis1Placement(origin(2))),
    Case("IfcAxis2Placement3D.WR2", good=[axes(Z, FLAT), axes(None, None)], bad=axes(FLAT, X), says="Axis must be 3D"),
    Case("IfcAxis1Placement.WR1", good=ifc.Axis1Placement(Axis=Z), bad=ifc.Axis1Placement(Axis=FLAT)),
    Case("IfcAxis2Placement3D.WR3", good=[axes(FLAT, X), axes(None, None)], bad=axes(Z, FLAT)),
    Case("IfcAxis2Placement2D.WR2", good=position(2), bad=ifc.Axis2Placement2D(origin(3)), says="must be 2D"),
    Case("IfcAxis2Placement2D.WR1", good=ifc.Axis2Placement2D(..., FLAT), bad=ifc.Axis2Placement2D(..., X)),
    Case("IfcAxis2Placement3D.LocationIsCP", good=position(3), bad=ifc.Axis2Placement3D(ALONG)),
    Case("IfcAxis2PlacementLinear.WR1", good=ifc.Axis2PlacementLinear(ALONG), bad=ifc.Axis2PlacementLinear(origin(3))),
    Case(
        "IfcAxis2Placement3D.WR4",
        good=[
            axes(Z, X),
            axes(X, direction(1, 1e-17, 0)),
            axes(direction(1e-200, 0, 0), direction(0, 1e-200, 0)),
            axes(X, None),
            axes(X, FLAT),
            axes(X, direction(0, 0, 0)),
        ],
        bad=[axes(Z, direction(0, 0, -2)), axes(X, X), axes(direction(0.1, 0.2, 0.3), direction(1, 2, 3))],
        says="Axis (0, 0, 1) and RefDirection (0, 0, -2) are parallel",
    ),
    Case(
        "IfcAxis2PlacementLinear.WR2",
        good=ifc.Axis2PlacementLinear(ALONG, Z, X),
        bad=ifc.Axis2PlacementLinear(ALONG, Y, Y),
    ),
    Case(
        "IfcAxis2Placement3D.WR5",
        good=[axes(Z, X), axes(None, None)],
        bad=[axes(Z, None), axes(None, X)],
        says="Axis is given without RefDirection",
    ),
    Case(
        "IfcLocalPlacement.WR21",
        good=[nested(3, 3), nested(3, 2), nested(2, 2), ifc.LocalPlacement(ifc.GridPlacement(), position(3))],
        bad=nested(2, 3),
        says="which is 2D",
    ),
    Case(
        "IFC2X2_FINAL:IfcPlacementNotShared.WR1",
        good=(ifc.Wall(ObjectPlacement=SHARED), ifc.Wall(ObjectPlacement=ifc.LocalPlacement(SHARED))),
        bad=(ifc.Wall(ObjectPlacement=SHARED), ifc.Beam(ObjectPlacement=SHARED)),
        says="IfcBeam share",
    ),
    Case(f"{OPERATOR}.WR1", good=[operator_2d(), operator_3d(Scale=0.5)], bad=operator_2d(Scale=0), says="not 0"),
    Case(
        f"{OPERATOR}3DnonUniform.WR1",
        good=[stretch(), stretch(Scale=-1, Scale2=2, Scale3=-1)],
        bad=[stretch(Scale2=0), stretch(Scale=-1)],
        says="Scale2 must be above 0",
    ),
    Case(
        f"{OPERATOR}3DnonUniform.WR2",
        good=[stretch(), stretch(Scale=-1, Scale2=-1, Scale3=2)],
        bad=[stretch(Scale3=0), stretch(Scale=-1)],
    ),
    Case(f"{OPERATOR}2D.WR1", good=operator_2d(LocalOrigin=origin(2)), bad=operator_2d(LocalOrigin=origin(3))),
    Case(f"{OPERATOR}3D.WR1", good=operator_3d(LocalOrigin=origin(3)), bad=operator_3d(LocalOrigin=origin(2))),
    Case(f"{OPERATOR}2D.WR2", good=operator_2d(FLAT, X), bad=operator_2d(X, FLAT)),
    Case(f"{OPERATOR}3D.WR2", good=operator_3d(X, FLAT), bad=operator_3d(FLAT, X)),
    Case(f"{OPERATOR}2D.WR3", good=operator_2d(X, FLAT), bad=operator_2d(FLAT, X)),
    Case(f"{OPERATOR}3D.WR3", good=operator_3d(FLAT, X), bad=operator_3d(X, FLAT)),
    Case(f"{OPERATOR}3D.WR4", good=operator_3d(Axis3=Z), bad=operator_3d(Axis3=FLAT)),
    Case("IfcGridAxis.WR1", good=ifc.GridAxis("A", polyline(2)), bad=ifc.GridAxis("A", polyline(3))),
    Case(
        "IfcGridAxis.WR2",
        good=[ifc.Grid(UAxes=[AXIS]), ifc.Grid(VAxes=[AXIS]), ifc.Grid(WAxes=[AXIS])],
        bad=[ifc.Grid(UAxes=[AXIS], VAxes=[AXIS]), AXIS, (ifc.Grid(UAxes=[AXIS]), ifc.Grid(UAxes=[AXIS]))],
        says="the UAxes of #1 IfcGrid and the VAxes of #1 IfcGrid",
    ),
]
