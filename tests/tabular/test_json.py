import json

import jsonschema
import pytest

import ifcj
from ifcj.schemas.properties_schema import properties_schema

from support.project import spf

DOOR = """
#1=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa01',$,'Ground',$,$,$,$,$,$,$);
#2=IFCDOOR('0aaaaaaaaaaaaaaaaaaa02',$,'Door',$,$,$,$,$,$,900.,$,$,$);
#3=IFCDOORTYPE('0aaaaaaaaaaaaaaaaaaa03',$,'Flush',$,$,$,$,$,$,.DOOR.,.NOTDEFINED.,$,$);
#4=IFCGROUP('0aaaaaaaaaaaaaaaaaaa04',$,'Exits',$,$);
#10=IFCMATERIAL('Oak',$,'wood');
#11=IFCMATERIALLAYER(#10,40.,$,$,$,$,$);
#12=IFCPROPERTYSINGLEVALUE('Oiled',$,IFCBOOLEAN(.T.),$);
#13=IFCMATERIALPROPERTIES('Finish',$,(#12),#10);
#14=IFCCLASSIFICATION($,$,$,'NL-SfB',$,$,$);
#15=IFCCLASSIFICATIONREFERENCE($,'32.31','Inner doors',#14,$,$);
#20=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa20',$,$,$,(#2),#1);
#21=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa21',$,$,$,(#2),#3);
#22=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaa22',$,$,$,(#2),#11);
#23=IFCRELASSOCIATESCLASSIFICATION('0aaaaaaaaaaaaaaaaaaa23',$,$,$,(#2),#15);
#24=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaa24',$,$,$,(#2),$,#4);
"""


def document(data=DOOR):
    return json.loads(ifcj.write_properties([spf(data)], format="json", entities=["IfcDoor"]).content)


def test_whereabouts_type_and_materials_follow_the_property_sets():
    [door] = document()["elements"]
    oiled = {"kind": "single", "measure": "IfcBoolean", "unit": None, "value": True}
    width = {"kind": "single", "measure": "IfcPositiveLengthMeasure", "unit": "mm", "value": 900}
    oak = {"name": "Oak", "category": "wood", "thickness": 40, "unit": "mm"}
    assert list(door.items())[6:] == [
        ("propertySets", {}),
        ("site", None),
        ("building", None),
        ("storey", "Ground"),
        ("space", None),
        ("typeName", "Flush"),
        ("predefinedType", "DOOR"),
        ("attributes", {"OverallWidth": width}),
        ("materials", [oak | {"propertySets": {"Finish": {"Oiled": oiled}}}]),
        ("classifications", [{"system": "NL-SfB", "code": "32.31", "name": "Inner doors"}]),
        ("groups", ["Exits"]),
    ]


@pytest.mark.parametrize("thickness", ["40.", "1.#INF", "'thick'", "$"])
def test_the_document_fits_its_schema(thickness):
    jsonschema.validate(document(DOOR.replace("40.", thickness)), properties_schema())


@pytest.mark.parametrize(
    "change",
    [{"storey": 1}, {"materials": ["Oak"]}, {"classifications": [{"code": "1"}]}, {"attributes": {"Tag": "D1"}}],
)
def test_the_schema_judges_each_new_key(change):
    changed = document()
    changed["elements"][0] |= change
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(changed, properties_schema())
