from support.drafts import ifc
from support.where_cases import Case


def varying(*items):
    aspect = ifc.ShapeAspect(ShapeRepresentations=[ifc.ShapeRepresentation(Items=items)])
    return ifc.StructuralSurfaceMemberVarying(VaryingThicknessLocation=aspect)


heat, force = ifc.StructuralLoadTemperature(), ifc.StructuralLoadSingleForce()
line, plane = ifc.StructuralLoadLinearForce(), ifc.StructuralLoadPlanarForce()
CASES = [
    Case(
        "IfcStructuralLinearAction.SuitableLoadType",
        good=[ifc.StructuralLinearAction(AppliedLoad=each) for each in (line, heat)],
        bad=ifc.StructuralLinearAction(AppliedLoad=plane),
    ),
    Case(
        "IfcStructuralPlanarAction.SuitableLoadType",
        good=[ifc.StructuralPlanarAction(AppliedLoad=each) for each in (plane, heat)],
        bad=ifc.StructuralPlanarAction(AppliedLoad=line),
    ),
    Case(
        "IfcStructuralPointAction.SuitableLoadType",
        good=[ifc.StructuralPointAction(AppliedLoad=each) for each in (force, ifc.StructuralLoadSingleDisplacement())],
        bad=ifc.StructuralPointAction(AppliedLoad=heat),
    ),
    Case(
        "IfcStructuralCurveAction.ProjectedIsGlobal",
        good=[
            ifc.StructuralCurveAction(GlobalOrLocal="LOCAL_COORDS"),
            ifc.StructuralCurveAction(GlobalOrLocal="GLOBAL_COORDS", ProjectedOrTrue="PROJECTED_LENGTH"),
        ],
        bad=ifc.StructuralCurveAction(GlobalOrLocal="LOCAL_COORDS", ProjectedOrTrue="PROJECTED_LENGTH"),
    ),
    Case(
        "IfcStructuralCurveAction.SuitablePredefinedType",
        good=ifc.StructuralCurveAction(PredefinedType="SINUS"),
        bad=ifc.StructuralCurveAction(PredefinedType="EQUIDISTANT"),
    ),
    Case(
        "IfcStructuralCurveReaction.SuitablePredefinedType",
        good=ifc.StructuralCurveReaction(PredefinedType="EQUIDISTANT"),
        bad=[ifc.StructuralCurveReaction(PredefinedType=each) for each in ("SINUS", "PARABOLA")],
    ),
    Case(
        "IfcStructuralLinearAction.ConstPredefinedType",
        good=ifc.StructuralLinearAction(PredefinedType="CONST"),
        bad=ifc.StructuralLinearAction(PredefinedType="LINEAR"),
        says="must be CONST, not LINEAR",
    ),
    Case(
        "IfcStructuralLoadCase.IsLoadCasePredefinedType",
        good=ifc.StructuralLoadCase(PredefinedType="LOAD_CASE"),
        bad=ifc.StructuralLoadCase(PredefinedType="LOAD_GROUP"),
    ),
    Case(
        "IfcStructuralLoadGroup.HasObjectType",
        good=[ifc.StructuralLoadGroup(), ifc.StructuralLoadGroup(ActionType="USERDEFINED", ObjectType="Crowd")],
        bad=[
            ifc.StructuralLoadGroup(**{each: "USERDEFINED"})
            for each in ("ActionSource", "ActionType", "PredefinedType")
        ],
        says="whose ActionSource is USERDEFINED",
    ),
    Case(
        "IfcStructuralLoadConfiguration.ValidListSize",
        good=[ifc.StructuralLoadConfiguration(Values=[force], Locations=each) for each in (None, [[0]])],
        bad=ifc.StructuralLoadConfiguration(Values=[force], Locations=[[0], [1]]),
        says="1 value and 2 locations",
    ),
    *(
        Case(
            f"IfcSurfaceReinforcementArea.NonnegativeArea{side}",
            good=[ifc.SurfaceReinforcementArea(**{f"SurfaceReinforcement{side}": each}) for each in (None, [0, 0, -1])],
            bad=[ifc.SurfaceReinforcementArea(**{f"SurfaceReinforcement{side}": each}) for each in ([-1, 0], [0, -1])],
        )
        for side in (1, 2)
    ),
    Case(
        "IfcStructuralSurfaceMemberVarying.WR62",
        good=varying(ifc.CartesianPoint()),
        bad=varying(ifc.CartesianPoint(), ifc.CartesianPoint()),
    ),
    Case(
        "IfcStructuralSurfaceMemberVarying.WR63",
        good=[varying(ifc.CartesianPoint()), varying(ifc.PointOnSurface())],
        bad=varying(ifc.Direction()),
    ),
    Case(
        "IfcGeneralProfileProperties.WR1",
        good=[ifc.GeneralProfileProperties(), ifc.GeneralProfileProperties(CrossSectionArea=0.1)],
        bad=ifc.GeneralProfileProperties(CrossSectionArea=0),
    ),
]
