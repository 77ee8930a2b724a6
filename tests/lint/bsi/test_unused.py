import pytest

import ifcj

from support.instances import IFC2X3, IFC4X3, faults, new
from support.project import spf

# A wall with a shape, whose item is #4, and a material #5.
WALL = (
    new(1, "IfcWall", Representation="#2"),
    new(2, "IfcProductDefinitionShape", Representations="(#3)"),
    new(3, "IfcShapeRepresentation", Items="(#4)"),
    new(4, "IfcCartesianPoint"),
    new(5, "IfcMaterial"),
    new(6, "IfcRelAssociatesMaterial", RelatedObjects="(#1)", RelatingMaterial="#5"),
)


def unused(*instances, release=IFC4X3):
    return [int(each.partition("#")[2]) for each in faults("IFC106", *instances, release=release)]


def test_only_the_top_of_an_unused_tree_is_reported():
    assert unused(*WALL) == []
    assert unused(*WALL[1:]) == [2]


@pytest.mark.parametrize(
    ("entity", "attribute", "used"),
    [
        ("IfcStyledItem", "Item", "#4"),
        ("IfcPresentationLayerWithStyle", "AssignedItems", "(#3)"),
        ("IfcMapConversion", "SourceCRS", "#920"),
        ("IfcGeometricRepresentationSubContext", "ParentContext", "#920"),
        ("IfcMaterialProperties", "Material", "#5"),
        ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial", "#5"),
        ("IfcShapeAspect", "PartOfProductDefinitionShape", "#2"),
    ],
)
def test_what_describes_a_used_instance_is_used(entity, attribute, used):
    assert unused(*WALL, new(10, entity, **{attribute: used})) == []
    assert unused(*WALL, new(10, entity)) == [10]


def test_the_properties_of_a_material_are_used_in_ifc2x3_too():
    assert unused(*WALL, new(10, "IfcGeneralMaterialProperties", Material="#5"), release=IFC2X3) == []


def test_a_relationship_between_resources_does_not_use_its_other_end():
    link = new(11, "IfcMaterialRelationship", RelatingMaterial="#5", RelatedMaterials="(#10)")
    assert unused(*WALL, new(10, "IfcMaterial"), link) == [10]


def test_an_unused_circle_is_found_and_a_long_chain_is_followed():
    chain = [new(number, "IfcLocalPlacement", PlacementRelTo=f"#{number + 1}") for number in range(1000, 3000)]
    circle = (new(10, "IfcLocalPlacement", PlacementRelTo="#11"), new(11, "IfcLocalPlacement", PlacementRelTo="#10"))
    assert unused(new(1, "IfcWall", ObjectPlacement="#1000"), *chain, *circle) == [10, 11]


@pytest.mark.parametrize("data", ["", "#1=IFCWALLE(#2); #2=IFCDIRECTION((1.,0.));"])
def test_an_empty_model_or_what_an_unknown_entity_refers_to_gets_no_finding(data):
    assert ifcj.check(spf(data, project=False), select=["IFC106"]).findings == ()
