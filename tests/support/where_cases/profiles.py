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
]
