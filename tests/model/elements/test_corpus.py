"""On real models, the elements agree with IfcOpenShell's and fit their JSON Schema."""

import re

import jsonschema_rs
import orjson
import pytest

import ifcj
from ifcj.api.read import read
from ifcj.schemas.properties_schema import properties_schema
from ifcj.tabular.json import json_document, json_items

from support.outside import need_module, need_shared, shared_files
from support.project import spf

VALIDATOR = jsonschema_rs.validator_for(properties_schema())


def ours(item):
    match item.kind:
        case "bounded":
            return [item.lower, item.upper, item.set_point]
        case "list" | "enumerated":
            return list(item.values) or None
        case "table":
            return [list(row) for row in item.rows]
        case "complex":
            return our_set(item.properties)
    return item.value


def by_real_name(named):
    """The peer keeps only the last value of a name, and merges all sets of a name."""
    real = (re.sub(r" \(\d+\)$", "", name) for name in named)
    return [(plain if plain in named else name, named[name]) for name, plain in zip(named, real, strict=True)]


def our_set(properties):
    """The peer leaves out IfcPropertyReferenceValue, and hides a property named 'id' with the set's #number."""
    return {name: ours(item) for name, item in by_real_name(properties) if item.kind != "reference" and name != "id"}


def theirs(value):
    if hasattr(value, "is_a"):
        return value.wrappedValue
    if not isinstance(value, dict):
        return value
    if value["type"] == "IfcPropertyBoundedValue":
        return [theirs(value.get(end)) for end in ("LowerBoundValue", "UpperBoundValue", "SetPointValue")]
    if value["type"] == "IfcPropertyTableValue":
        rows = zip(value["DefiningValues"] or (), value["DefinedValues"] or (), strict=True)
        return [[theirs(key), theirs(defined)] for key, defined in rows]
    return {name: theirs(member) for name, member in value["properties"].items()}


def our_sets(element):
    """The peer merges the sets that have no name under None. Here each goes by its entity."""
    sets = {}
    for name, properties in by_real_name(element.property_sets):
        unnamed = re.fullmatch(r"Ifc\w+Properties|IfcPropertySet|IfcElementQuantity", name)
        sets.setdefault(None if unnamed else name, {}).update(our_set(properties))
    return sets


def their_sets(instance):
    sets = need_module("ifcopenshell.util.element").get_psets(instance)
    return {
        name or None: {key: theirs(value) for key, value in values.items() if key != "id"}
        for name, values in sets.items()
    }


def opened_by_peer(path, folder):
    """The peer refuses faulty headers and reads three releases only, so it gets a sound header with the nearest."""
    header, data = re.split(rb"\bDATA\s*;", path.read_bytes(), maxsplit=1)
    schema = header[header.index(b"FILE_SCHEMA") :].upper()
    release = "IFC2X3" if b"'IFC2X" in schema else "IFC4X3_ADD2" if b"'IFC4X" in schema else "IFC4"
    (folder / "peer.ifc").write_bytes(spf("", release).split(b"DATA;")[0] + b"DATA;" + data)
    return need_module("ifcopenshell").open(str(folder / "peer.ifc"))


def their_storey(instance):
    """Not `get_container`, which knows only containment. A space is in its storey by aggregation."""
    storey = need_module("ifcopenshell.util.element").get_parent(instance, ifc_class="IfcBuildingStorey")
    return storey and storey.Name


def their_type_name(instance):
    """To the peer a type is its own type."""
    its_type = need_module("ifcopenshell.util.element").get_type(instance)
    return its_type.Name if its_type and its_type != instance else None


def their_materials(instance):
    peer = need_module("ifcopenshell.util.element")
    return [material and material.Name for material in peer.get_materials(instance)]


def their_codes(instance):
    references = need_module("ifcopenshell.util.classification").get_references(instance)
    return {None if each.is_a("IfcClassification") else each[1] for each in references}


@pytest.mark.parametrize("path", shared_files("corpus/spf/*.ifc"))
def test_elements_agree_with_ifcopenshell(path, tmp_path):
    source = read(need_shared(path))
    elements = ifcj.properties(source) + ifcj.properties(source, entities=["IfcTypeObject"])
    assert VALIDATOR.is_valid(orjson.loads(b"".join(json_document([json_items(elements, path)]))))
    model = opened_by_peer(need_shared(path), tmp_path)
    assert {each.express_id for each in elements} == {each.id() for each in model.by_type("IfcObjectDefinition")}
    numbers = {each.global_id: each.express_id for each in elements}
    for element in elements:
        instance = model.by_id(element.express_id)
        assert our_sets(element) == their_sets(instance)
        parent = need_module("ifcopenshell.util.element").get_parent(instance)
        assert numbers.get(element.parent) == (parent and parent.id())
        assert element.storey == their_storey(instance)
        assert element.type_name == their_type_name(instance)
        assert [each.name for each in element.materials] == their_materials(instance)
        assert {each.code for each in element.classifications} == their_codes(instance)
