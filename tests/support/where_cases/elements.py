from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.patterns import typed


def parts(whole, *members):
    return ifc.RelAggregates(RelatingObject=whole, RelatedObjects=members)


def made_of(element, *materials):
    return tuple(ifc.RelAssociatesMaterial(RelatedObjects=[element], RelatingMaterial=each) for each in materials)


shape = ifc.ProductDefinitionShape(Representations=[ifc.ShapeRepresentation()])
topology = ifc.ProductDefinitionShape(Representations=[ifc.TopologyRepresentation()])
placed = ifc.Wall(Representation=shape, ObjectPlacement=ifc.LocalPlacement())
site, stair, wall, opening = ifc.Site(), ifc.Stair(), ifc.WallStandardCase(), ifc.OpeningElement()
beam, lining, panel = ifc.BeamStandardCase(), ifc.DoorLiningProperties(), ifc.WindowLiningProperties()
CASES = [
    Case(
        "IFC2X2_FINAL:IfcProduct.WR1",
        good=[ifc.Wall(), placed],
        bad=ifc.Wall(Representation=ifc.ProductRepresentation()),
    ),
    Case(
        "IfcProduct.WR1",
        good=[ifc.Wall(), placed, ifc.Wall(Representation=ifc.ProductRepresentation())],
        bad=[ifc.Wall(Representation=shape), ifc.Wall(Representation=topology)],
        says="a wall that has a shape needs an ObjectPlacement",
    ),
    Case(
        "IfcProduct.PlacementForShapeRepresentation",
        good=[ifc.Wall(), placed, ifc.Wall(Representation=topology)],
        bad=ifc.Wall(Representation=shape),
    ),
    Case(
        "IfcSpatialStructureElement.WR41",
        good=[parts(ifc.Project(), site), (parts(ifc.Project(), site), parts(site, ifc.Building()))],
        bad=[site, parts(wall, site), (parts(ifc.Project(), site), parts(ifc.Project(), site))],
        says="it is a part of nothing",
    ),
    Case(
        "IfcSpatialStructureElement.WR41",
        good=parts(ifc.Project(), site),
        bad=ifc.RelNests(RelatingObject=ifc.Project(), RelatedObjects=[site]),
        says="it is nested by",
        only=("IFC2X3",),
    ),
    Case(
        "IfcStair.WR1",
        good=[ifc.Stair(Representation=shape), parts(stair, ifc.StairFlight())],
        bad=[parts(ifc.Stair(Representation=shape), ifc.Slab()), (parts(stair, ifc.Slab()), parts(stair, ifc.Slab()))],
        says="cannot have a Representation of its own",
    ),
    Case(
        "IfcWallElementedCase.HasDecomposition",
        good=parts(ifc.WallElementedCase(), ifc.Member()),
        bad=ifc.WallElementedCase(),
    ),
    Case(
        "IfcFeatureElement.NotContained",
        good=opening,
        bad=ifc.RelContainedInSpatialStructure(RelatedElements=[opening], RelatingStructure=site),
        says="IfcSite",
    ),
    Case(
        "IfcFeatureElementSubtraction.HasNoSubtraction",
        good=ifc.RelVoidsElement(RelatingBuildingElement=wall, RelatedOpeningElement=opening),
        bad=ifc.RelVoidsElement(RelatingBuildingElement=ifc.OpeningElement(), RelatedOpeningElement=opening),
    ),
    Case(
        "IfcFeatureElementSubtraction.IsNotFilling",
        good=ifc.RelFillsElement(RelatingOpeningElement=opening, RelatedBuildingElement=ifc.Door()),
        bad=ifc.RelFillsElement(RelatingOpeningElement=opening, RelatedBuildingElement=ifc.OpeningElement()),
    ),
    *(
        Case(label, good=[wall, made_of(wall, ifc.Material())], bad=made_of(wall, ifc.Material(), ifc.Material()))
        for label in (
            "IfcWall.WR1",
            "IfcBuildingElement.MaxOneMaterialAssociation",
            "IfcBuiltElement.MaxOneMaterialAssociation",
        )
    ),
    Case(
        "IfcWallStandardCase.WR1",
        good=made_of(wall, ifc.MaterialLayerSetUsage()),
        bad=[
            wall,
            made_of(wall, ifc.MaterialLayerSet()),
            made_of(wall, ifc.MaterialLayerSetUsage(), ifc.MaterialLayerSetUsage()),
        ],
        says="needs exactly one IfcMaterialLayerSetUsage, but has no material",
    ),
    Case(
        "IfcBeamStandardCase.HasMaterialProfileSetUsage",
        good=made_of(beam, ifc.MaterialProfileSetUsage()),
        bad=made_of(beam, ifc.Material(Name="Steel")),
        says="IfcMaterial 'Steel'",
    ),
    Case(
        "IFC4:IfcTransformer.CorrectTypeAssigned",
        good=typed(ifc.Transformer(), ifc.TransformerType()),
        bad=typed(ifc.Transformer(), ifc.PumpType()),
    ),
    Case(
        "IfcDoorLiningProperties.WR35",
        good=[ifc.DoorType(HasPropertySets=[lining]), ifc.DoorStyle(HasPropertySets=[lining])],
        bad=[lining, ifc.WallType(HasPropertySets=[lining])],
        says="door lining properties must belong to an IfcDoor",
    ),
    Case(
        "IfcWindowLiningProperties.WR34",
        good=[ifc.WindowType(HasPropertySets=[panel]), ifc.WindowStyle(HasPropertySets=[panel])],
        bad=[panel, ifc.DoorStyle(HasPropertySets=[panel])],
    ),
]
