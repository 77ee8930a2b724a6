import pytest

import ifcj
from ifcj import Material

from support.project import spf

WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',$,'Wall',$,$,$,$,$,$);
#2=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa02',$,'Type',$,$,$,$,$,$,.STANDARD.);
#3=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa03',$,$,$,(#1),#2);
"""
IFC4 = """
#10=IFCMATERIAL('Brick',$,'masonry');
#11=IFCMATERIAL('Steel',$,$);
#12=IFCMATERIALLIST((#10,#11));
#20=IFCMATERIALLAYER(#10,115.,$,'Outer leaf',$,'LoadBearing',$);
#21=IFCMATERIALLAYER($,40.,.T.,'Cavity',$,'Air',$);
#22=IFCMATERIALLAYERWITHOFFSETS(#10,115.,$,$,$,$,$,.AXIS3.,(0.,10.));
#23=IFCMATERIALLAYERSET((#20,#21,#22),'Cavity wall',$);
#24=IFCMATERIALLAYERSETUSAGE(#23,.AXIS2.,.POSITIVE.,0.,$);
#29=IFCCIRCLEPROFILEDEF(.AREA.,$,$,50.);
#30=IFCMATERIALPROFILE('Core',$,#11,#29,$,$);
#31=IFCMATERIALPROFILEWITHOFFSETS('Shell',$,#10,#29,$,$,(0.,10.));
#32=IFCMATERIALPROFILESET($,$,(#30),$);
#33=IFCMATERIALPROFILESET($,$,(#30,#31),$);
#34=IFCMATERIALPROFILESETUSAGE(#33,5,$);
#35=IFCMATERIALPROFILESETUSAGETAPERING(#32,5,$,#33,5);
#40=IFCMATERIALCONSTITUENT('Frame',$,#11,0.2,'Framing');
#41=IFCMATERIALCONSTITUENT('Infill',$,#10,0.8,$);
#42=IFCMATERIALCONSTITUENTSET($,$,(#40,#41));
#43=IFCMATERIALCONSTITUENTSET($,$,$);
"""
IFC2X3 = """
#10=IFCMATERIAL('Brick');
#20=IFCMATERIALLAYER(#10,115.,$);
#21=IFCMATERIALLAYER($,40.,.T.);
#23=IFCMATERIALLAYERSET((#20,#21),'Cavity wall');
#24=IFCMATERIALLAYERSETUSAGE(#23,.AXIS2.,.POSITIVE.,0.);
#50=IFCPROPERTYSINGLEVALUE('Joint',$,IFCLENGTHMEASURE(10.),$);
#51=IFCEXTENDEDMATERIALPROPERTIES(#10,(#50),$,'Laying');
#52=IFCGENERALMATERIALPROPERTIES(#10,$,0.2,1800.);
"""
JOINT = """
#50=IFCPROPERTYSINGLEVALUE('Joint',$,IFCLENGTHMEASURE(10.),$);
#51=IFCMATERIALPROPERTIES('Laying',$,(#50),#10);
"""
BRICK, STEEL, FRAMING = Material("Brick", "masonry"), Material("Steel"), Material("Steel", "Framing")
LEAF, CAVITY = Material("Brick", "masonry", 115, "mm"), Material(None, "Air", 40, "mm")


def materials(data, *links, schema="IFC4", **options):
    """The wall's materials. Each link is the #numbers of an object and of its material."""
    for place, (owner, material) in enumerate(links, start=60):
        data += f"#{place}=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaa{place}',$,$,$,(#{owner}),#{material});"
    [wall] = ifcj.properties(spf(WALL + data, schema), entities=["IfcWall"], **options)
    return list(wall.materials)


def values(sets):
    return {name: {key: (each.value, each.unit) for key, each in members.items()} for name, members in sets.items()}


@pytest.mark.parametrize("schema", ["IFC4", "IFC4X3_ADD2"])
@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        (10, [BRICK]),
        (12, [BRICK, STEEL]),
        (20, [LEAF]),
        (23, [LEAF, CAVITY, LEAF]),
        (24, [LEAF, CAVITY, LEAF]),
        (30, [STEEL]),
        (33, [STEEL, BRICK]),
        (34, [STEEL, BRICK]),
        (35, [STEEL, BRICK]),
        (40, [FRAMING]),
        (42, [FRAMING, BRICK]),
        (43, []),
    ],
)
def test_each_way_to_give_materials(definition, expected, schema):
    assert materials(IFC4, (1, definition), schema=schema) == expected


def test_its_own_materials_replace_those_of_its_type():
    assert materials(IFC4, (2, 12)) == [BRICK, STEEL]
    assert materials(IFC4, (2, 12), (1, 11)) == [STEEL]


def test_several_associations_all_count_but_say_nothing_twice():
    assert materials(IFC4, (1, 10), (1, 11)) == [BRICK, STEEL]
    assert materials(IFC4, (1, 10), (1, 23), (1, 24)) == [LEAF, CAVITY, LEAF]


def test_layers_and_both_kinds_of_set_in_ifc2x3():
    brick, cavity = materials(IFC2X3, (1, 24), schema="IFC2X3", si=True)
    assert (brick.name, brick.thickness, brick.unit, cavity) == ("Brick", 0.115, "m", Material(None, None, 0.04, "m"))
    assert values(brick.property_sets) == {
        "Laying": {"Joint": (0.01, "m")},
        "IfcGeneralMaterialProperties": {"Porosity": (0.2, None), "MassDensity": (1800, "kg/m³")},
    }


def test_a_layer_has_the_sets_of_its_material():
    assert values(materials(IFC4 + JOINT, (1, 24))[0].property_sets) == {"Laying": {"Joint": (10, "mm")}}


def test_materials_are_listed_on_request_with_their_own_properties():
    brick, steel = ifcj.properties(spf(WALL + IFC4 + JOINT), entities=["ifcmaterial"])
    assert (brick.express_id, brick.name, brick.ifc_guid, steel.name) == (10, "Brick", None, "Steel")
    assert (values(brick.property_sets), steel.property_sets) == ({"Laying": {"Joint": (10, "mm")}}, {})
    assert brick.attributes["Category"].value == "masonry"
    assert [each.type for each in ifcj.properties(spf(WALL + IFC4))] == ["IfcProject", "IfcWall"]


def test_a_set_that_lists_itself_or_what_is_missing_gives_its_sound_layers():
    data = IFC4 + "#25=IFCMATERIALLAYERSET((#25,#20,#9999,#26),$,$);#26=IFCMATERIALLAYER(#25,5.,$,$,$,$,$);"
    assert materials(data, (1, 25)) == [LEAF, Material(None, None, 5, "mm")]
