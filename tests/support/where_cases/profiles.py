from functools import partial

from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import circle, line, polyline, profile


def closed(curve):
    return ifc.ArbitraryClosedProfileDef("AREA", None, curve)


def holed(*curves, profile_type="AREA"):
    return ifc.ArbitraryProfileDefWithVoids(profile_type, InnerCurves=curves)


def cross(**lists):
    return ifc.OpenCrossProfileDef("CURVE", **lists)


def composite(*profiles):
    return ifc.CompositeProfileDef("AREA", None, profiles)


tube = partial(ifc.CircleHollowProfileDef, Radius=50)
box = partial(ifc.RectangleHollowProfileDef, XDim=100, YDim=100, WallThickness=10)
rounded = partial(ifc.RoundedRectangleProfileDef, XDim=100, YDim=100, RoundingRadius=50)
c_shape = partial(ifc.CShapeProfileDef, Depth=100, Width=100, WallThickness=10)
i_shape = partial(ifc.IShapeProfileDef, OverallWidth=100, OverallDepth=200, WebThickness=10, FlangeThickness=20)
l_shape = partial(ifc.LShapeProfileDef, Depth=100, Thickness=10)
t_shape = partial(ifc.TShapeProfileDef, Depth=100, FlangeWidth=50)
u_shape = partial(ifc.UShapeProfileDef, Depth=100, FlangeWidth=50)
z_shape = partial(ifc.ZShapeProfileDef, Depth=100)
girder = partial(
    ifc.AsymmetricIShapeProfileDef,
    OverallDepth=200,
    WebThickness=10,
    BottomFlangeWidth=100,
    BottomFlangeThickness=20,
    TopFlangeWidth=50,
)


CASES = [
    Case("IfcArbitraryClosedProfileDef.WR1", good=closed(circle(2)), bad=closed(circle(3)), says="IfcCircle is 3D"),
    Case("IfcArbitraryClosedProfileDef.WR2", good=closed(circle(2)), bad=closed(line(2))),
    Case("IfcArbitraryClosedProfileDef.WR3", good=closed(circle(2)), bad=closed(ifc.OffsetCurve2D(circle(2)))),
    Case("IfcArbitraryProfileDefWithVoids.WR1", good=holed(circle(2)), bad=holed(circle(2), profile_type="CURVE")),
    Case("IfcArbitraryProfileDefWithVoids.WR2", good=holed(circle(2)), bad=holed(circle(2), polyline(3))),
    Case("IfcArbitraryProfileDefWithVoids.WR3", good=holed(circle(2)), bad=holed(circle(2), line(2))),
    Case(
        "IfcArbitraryOpenProfileDef.WR11",
        good=[ifc.ArbitraryOpenProfileDef("CURVE"), ifc.CenterLineProfileDef("AREA")],
        bad=ifc.ArbitraryOpenProfileDef("AREA"),
        says="must have ProfileType CURVE, not AREA",
    ),
    Case("IfcOpenCrossProfileDef.CorrectProfileType", good=cross(), bad=ifc.OpenCrossProfileDef("AREA")),
    Case(
        "IfcArbitraryOpenProfileDef.WR12",
        good=ifc.ArbitraryOpenProfileDef(Curve=polyline(2)),
        bad=ifc.ArbitraryOpenProfileDef(Curve=polyline(3)),
    ),
    Case(
        "IfcOpenCrossProfileDef.CorrespondingSlopeWidths",
        good=cross(Widths=[1], Slopes=[0]),
        bad=cross(Widths=[1, 2], Slopes=[0]),
    ),
    Case(
        "IfcOpenCrossProfileDef.CorrespondingTags",
        good=[cross(), cross(Slopes=[0], Tags=["a", "b"])],
        bad=cross(Slopes=[0, 1], Tags=["a", "b"]),
        says="2 slopes needs 3 Tags, not 2",
    ),
    Case(
        "IfcCompositeProfileDef.WR1",
        good=[composite(profile(), profile()), composite(profile("CURVE"), profile("CURVE"))],
        bad=composite(profile(), profile("CURVE")),
    ),
    Case(
        "IfcCompositeProfileDef.WR2",
        good=composite(profile(), profile()),
        bad=composite(profile(), composite(profile(), profile())),
    ),
    Case(
        "IfcDerivedProfileDef.WR1",
        good=ifc.DerivedProfileDef("CURVE", None, profile("CURVE")),
        bad=[ifc.DerivedProfileDef("CURVE", None, profile()), ifc.MirroredProfileDef("AREA", None, profile("CURVE"))],
        says="must have ProfileType AREA, not CURVE",
    ),
    Case(
        "IfcCircleHollowProfileDef.WR1",
        good=tube(WallThickness=49),
        bad=tube(WallThickness=50),
        says="WallThickness 50 must be below 50, the Radius",
    ),
    Case(
        "IfcRectangleHollowProfileDef.WR31",
        good=box(WallThickness=49),
        bad=[box(XDim=20), box(YDim=20)],
        says="half of XDim",
    ),
    Case(
        "IfcRectangleHollowProfileDef.WR32",
        good=[box(), box(OuterFilletRadius=50)],
        bad=[box(OuterFilletRadius=50, XDim=99), box(OuterFilletRadius=50, YDim=99)],
    ),
    Case(
        "IfcRectangleHollowProfileDef.WR33",
        # As floats, 0.3 - 0.1 is below 0.2.
        good=[box(), box(InnerFilletRadius=40), box(XDim=0.6, WallThickness=0.1, InnerFilletRadius=0.2)],
        bad=[box(InnerFilletRadius=40, XDim=99), box(InnerFilletRadius=40, YDim=99.999999)],
        says="InnerFilletRadius 40 must be at most 39.5, half of XDim less WallThickness",
    ),
    Case("IfcRoundedRectangleProfileDef.WR31", good=rounded(), bad=[rounded(XDim=99), rounded(YDim=99)]),
    Case("IfcCShapeProfileDef.WR1", good=c_shape(Girth=49, Width=30), bad=c_shape(Girth=50)),
    Case("IfcCShapeProfileDef.WR3", good=c_shape(WallThickness=49), bad=[c_shape(Width=20), c_shape(Depth=20)]),
    Case(
        "IfcCShapeProfileDef.WR2",
        good=[c_shape(), c_shape(InternalFilletRadius=50)],
        bad=[c_shape(InternalFilletRadius=50, Width=99), c_shape(InternalFilletRadius=50, Depth=99)],
    ),
    Case(
        "IfcCShapeProfileDef.ValidInternalFilletRadius",
        good=[c_shape(), c_shape(InternalFilletRadius=40)],
        bad=[c_shape(InternalFilletRadius=40, Width=99), c_shape(InternalFilletRadius=40, Depth=99)],
    ),
    Case("IfcIShapeProfileDef.WR1", good=i_shape(FlangeThickness=99), bad=i_shape(FlangeThickness=100)),
    Case("IfcIShapeProfileDef.WR2", good=i_shape(WebThickness=99), bad=i_shape(WebThickness=100)),
    Case(
        "IfcIShapeProfileDef.WR3",
        good=[i_shape(), i_shape(FilletRadius=45, OverallDepth=130)],
        bad=[i_shape(FilletRadius=46), i_shape(FilletRadius=45, OverallDepth=129)],
        says="at most 45, what OverallWidth leaves beside the web",
    ),
    Case(
        "IfcAsymmetricIShapeProfileDef.ValidFlangeThickness",
        good=[girder(BottomFlangeThickness=300), girder(TopFlangeThickness=179)],
        bad=girder(TopFlangeThickness=180),
        says="flanges of 20 and 180",
    ),
    Case(
        "IfcAsymmetricIShapeProfileDef.ValidWebThickness",
        good=girder(WebThickness=49),
        bad=[girder(TopFlangeWidth=10), girder(BottomFlangeWidth=10)],
    ),
    Case(
        "IfcAsymmetricIShapeProfileDef.ValidBottomFilletRadius",
        good=[girder(), girder(BottomFlangeFilletRadius=45)],
        bad=girder(BottomFlangeFilletRadius=46),
    ),
    Case(
        "IfcAsymmetricIShapeProfileDef.ValidTopFilletRadius",
        good=[girder(), girder(TopFlangeFilletRadius=20)],
        bad=girder(TopFlangeFilletRadius=21),
    ),
    Case("IfcLShapeProfileDef.WR21", good=l_shape(Depth=11, Width=5), bad=l_shape(Depth=10)),
    Case("IfcLShapeProfileDef.WR22", good=[l_shape(Depth=5), l_shape(Width=11)], bad=l_shape(Width=10)),
    Case(
        "IfcLShapeProfileDef.ValidThickness",
        good=[l_shape(), l_shape(Width=11)],
        bad=[l_shape(Depth=10), l_shape(Width=10)],
    ),
    Case(
        "IFC2X2_FINAL:IfcLShapeProfileDef.WR3",
        good=[l_shape(), l_shape(Width=50, CentreOfGravityInY=1)],
        bad=[l_shape(Width=50), l_shape(CentreOfGravityInY=1)],
    ),
    Case("IfcTShapeProfileDef.WR1", good=t_shape(FlangeThickness=99), bad=t_shape(FlangeThickness=100)),
    Case("IfcTShapeProfileDef.WR2", good=t_shape(WebThickness=49), bad=t_shape(WebThickness=50)),
    Case("IfcUShapeProfileDef.WR22", good=u_shape(WebThickness=49), bad=u_shape(WebThickness=50)),
    Case("IfcUShapeProfileDef.WR21", good=u_shape(FlangeThickness=49), bad=u_shape(FlangeThickness=50)),
    Case("IfcZShapeProfileDef.WR21", good=z_shape(FlangeThickness=49), bad=z_shape(FlangeThickness=50)),
]
