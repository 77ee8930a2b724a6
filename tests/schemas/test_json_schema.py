import copy
import json
from functools import cache

import jsonschema
import jsonschema_rs
import pytest

import ifcj
from ifcj.schemas.release import RELEASES, load_release

from support.outside import SAMPLES, need_shared
from support.project import spf

WALL = """
#10=IFCWALL('0aaaaaaaaaaaaaaaaaaa10',#915,'Wall',$,$,$,$,$,.SOLIDWALL.);
#11=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(19.5),#902);
#12=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa12',$,'Load',$,(#11));
#13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#10),#12);
"""


@cache
def stock(release):
    return jsonschema.Draft202012Validator(ifcj.json_schema(release))


def document_of(source, **options):
    return json.loads(ifcj.convert(source, **options).content)


def item(document, number):
    return next(each for each in document["data"] if each["expressId"] == number)


def weight(document):
    return item(document, 12)["hasProperties"][0]


EDITS = {
    "misspelt type": lambda d: item(d, 10).update(type="IfcWal"),
    "misspelt inline type": lambda d: weight(d).update(type="IfcPropertySingelValue"),
    "abstract type": lambda d: (
        item(d, 10).update(type="IfcElement", predefinedType=None) or item(d, 10).pop("predefinedType")
    ),
    "no type": lambda d: item(d, 10).pop("type"),
    "misspelt key": lambda d: item(d, 10).update(nmae="x"),
    "misspelt key in the envelope": lambda d: d.update(timestamp="x"),
    "missing name": lambda d: weight(d).pop("name"),
    "null for a required name": lambda d: weight(d).update(name=None),
    "missing globalId": lambda d: item(d, 13).pop("globalId"),
    "string for a number": lambda d: weight(d)["nominalValue"].update(value="19.5"),
    "number for a string": lambda d: item(d, 10).update(name=5),
    "untyped value": lambda d: weight(d).update(nominalValue=19.5),
    "type outside the select": lambda d: weight(d)["nominalValue"].update(type="IfcFontStyle", value="normal"),
    "wrong enumeration": lambda d: item(d, 10).update(predefinedType="SOLID"),
    "reference to the wrong type": lambda d: item(d, 10)["ownerHistory"].update(type="IfcWall"),
    "inline object of the wrong type": lambda d: weight(d).update(unit={"type": "IfcMaterial", "name": "Oak"}),
    "empty list": lambda d: item(d, 12).update(hasProperties=[]),
    "label too long": lambda d: item(d, 10).update(name="x" * 256),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_fault_of_shape_fails_the_schema_and_the_lint(edit):
    sound = document_of(spf(WALL))
    assert stock("IFC4").is_valid(sound)
    document = copy.deepcopy(sound)
    EDITS[edit](document)
    assert not stock("IFC4").is_valid(document)
    errors = [each for each in ifcj.check(document).findings if each.severity == "error"]
    assert [each.rule.partition("/")[0] for each in errors] == ["schema"]
    assert errors[0].pointer is not None


@pytest.mark.parametrize("document", [{}, [], {"type": "ifcJSON", "schemaIdentifier": "IFC4", "data": [{}]}])
def test_an_empty_document_or_object_fails(document):
    assert not stock("IFC4").is_valid(document)


def test_null_is_allowed_for_an_optional_attribute():
    document = document_of(spf(WALL))
    item(document, 10).update(description=None, predefinedType=None, objectPlacement=None)
    assert stock("IFC4").is_valid(document)
    assert ifcj.check(document).findings == ()


def test_a_document_of_another_release_fails():
    assert not stock("IFC2X3").is_valid(document_of(spf("", project=False)))


@pytest.mark.parametrize("options", [{}, {"layout": "flat"}, {"ids": False, "inverse": False}])
def test_the_sample_house_passes_in_stock_jsonschema(options):
    stock("IFC4").validate(document_of(SAMPLES / "house.ifc", **options))


def test_a_real_model_of_a_megabyte_passes_in_stock_jsonschema():
    content = ifcj.convert(need_shared("corpus/spf/allplan2014_rebar_ifc2x3.ifc")).content
    assert len(content) > 10**6
    stock("IFC2X3").validate(json.loads(content))


def test_the_deepest_nesting_fits_the_stack_of_stock_jsonschema():
    solids = "#10=IFCSPHERE(#921,1.);" + "".join(f"#{n + 1}=IFCBOOLEANRESULT(.UNION.,#{n},#9);" for n in range(10, 150))
    stock("IFC4").validate(document_of(spf("#9=IFCSPHERE(#921,2.);" + solids)))


@pytest.mark.parametrize("name", RELEASES)
def test_each_entity_is_led_to_its_own_definition(name):
    schema = ifcj.json_schema(name)
    assert jsonschema_rs.meta.is_valid(schema)
    concrete = [each.name for each in load_release(name).entities() if not each.abstract]
    # Each definition now accepts its own type and nothing else, whatever the attributes.
    schema["$defs"] |= {
        each: {"properties": {"type": schema["$defs"][each]["properties"]["type"]}} for each in concrete
    }
    envelope = {"type": "ifcJSON", "schemaIdentifier": name}
    jsonschema_rs.validate(schema, envelope | {"data": [{"type": each} for each in concrete]})
