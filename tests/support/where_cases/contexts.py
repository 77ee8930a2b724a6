from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import direction, origin, point, position

WORLD = position(3)
METRE, RADIAN = ifc.SIUnit(UnitType="LENGTHUNIT", Name="METRE"), ifc.SIUnit(UnitType="PLANEANGLEUNIT", Name="RADIAN")
LENGTH, ANGLE = ifc.LengthMeasure(1), ifc.PlaneAngleMeasure(1)
SAME_WORLD = "IfcRepresentationContextSameWCS.WR1"


def context(world=WORLD, precision=1e-5, north=None):
    return ifc.GeometricRepresentationContext(Precision=precision, WorldCoordinateSystem=world, TrueNorth=north)


def subcontext(parent, **values):
    return ifc.GeometricRepresentationSubContext(ParentContext=parent, **values)


def turned(axis, reference):
    return ifc.Axis2Placement3D(origin(3), direction(*axis), direction(*reference))


def shift(first, second):
    return ifc.RigidOperation(FirstCoordinate=first, SecondCoordinate=second)


MAIN, IMPRECISE, MOVED = context(), context(position(3), None), context(ifc.Axis2Placement3D(point(0, 0, 5)))

CASES = [
    Case(
        "IfcGeometricRepresentationContext.North2D",
        good=[subcontext(MAIN), subcontext(context(north=direction(0, 1)))],
        bad=[subcontext(context(north=direction(0, 1, 0))), context(north=direction(0, 1, 0))],
        says="the TrueNorth that it inherits from #2 IfcGeometricRepresentationContext must be 2D, but is (0, 1, 0)",
    ),
    Case("IfcGeometricRepresentationSubContext.WR31", good=subcontext(MAIN), bad=subcontext(subcontext(MAIN))),
    Case(
        "IfcGeometricRepresentationSubContext.NoCoordOperation",
        good=(subcontext(MAIN), ifc.MapConversion(MAIN)),
        bad=ifc.MapConversion(subcontext(MAIN)),
    ),
    Case(
        SAME_WORLD,
        good=[
            (subcontext(MAIN), context(precision=0.01)),
            (MAIN, context(position(3), 1.0005e-5)),
            (MAIN, context(position(2))),
            (MAIN, context(turned((0, 0, 2), (3, 0, 1)))),
            (MAIN, context(turned((0, 0, 1), (1, 1e-6, 0)))),
            (MAIN, context(turned((0, 0, 1), (0, 0, 1)))),
            (context(precision=None), subcontext(IMPRECISE)),
            (context(turned((1, 0, 0), (0, 1, 0))), context(ifc.Axis2Placement3D(origin(3), direction(1, 0, 0)))),
        ],
        bad=[
            (MAIN, context(turned((0, 0, 1), (0, 1, 0)))),
            (MAIN, context(turned((0, 0, -1), (1, 0, 0)))),
            (MAIN, context(ifc.Axis2Placement2D(origin(2), direction(1, 1e-4)))),
            (MAIN, context(position(3), 1e-4)),
            (MAIN, IMPRECISE),
            (context(precision=1), context(position(3), 1)),
            (context(precision=0), context(position(3), 0)),
        ],
        says="has the x axis (0, 1, 0), but that of #1 IfcGeometricRepresentationContext has (1, 0, 0)",
    ),
    Case(
        SAME_WORLD,
        good=(MAIN, MOVED),
        bad=(MAIN, IMPRECISE),
        says="they have 1e-06 and 1e-05",
        only=("IFC2X3", "IFC4"),
    ),
    Case(
        SAME_WORLD, good=(MAIN, context(position(2))), bad=(MAIN, MOVED), says="origin (0, 0, 5)", only=("IFC4X3_ADD2",)
    ),
    Case(
        "IfcCoordinateReferenceSystem.NameOrWKT",
        good=[ifc.ProjectedCRS("EPSG:25832"), ifc.WellKnownText(..., ifc.ProjectedCRS())],
        bad=ifc.GeographicCRS(),
    ),
    Case(
        "IfcProjectedCRS.IsLengthUnit",
        good=[ifc.ProjectedCRS(), ifc.ProjectedCRS(MapUnit=METRE)],
        bad=ifc.ProjectedCRS(MapUnit=RADIAN),
        says="is of type PLANEANGLEUNIT",
    ),
    Case(
        "IfcGeographicCRS.AngleUnitIsPlaneAngle",
        good=ifc.GeographicCRS(AngleUnit=RADIAN),
        bad=ifc.GeographicCRS(AngleUnit=METRE),
    ),
    Case(
        "IfcGeographicCRS.HeightUnitIsLength",
        good=ifc.GeographicCRS(HeightUnit=METRE),
        bad=ifc.GeographicCRS(HeightUnit=RADIAN),
    ),
    Case(
        "IfcMapConversion.TargetCRSOnlyProjected",
        good=ifc.MapConversion(MAIN, ifc.ProjectedCRS()),
        bad=ifc.MapConversion(MAIN, ifc.GeographicCRS()),
    ),
    Case(
        "IfcRigidOperation.SameCoordinateType",
        good=[shift(LENGTH, ifc.PositiveLengthMeasure(1)), shift(ANGLE, ANGLE)],
        bad=[shift(LENGTH, ANGLE), shift(ifc.MassMeasure(1), ifc.MassMeasure(1))],
        says="IfcLengthMeasure(1) and IfcPlaneAngleMeasure(1)",
    ),
]
