"""Writes elements as one JSON document, each on a line of its own."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import orjson

from ifcj.model.elements.json_values import json_value
from ifcj.model.elements.properties import Classification, Element, Material, Property
from ifcj.schemas.properties_schema import FORMAT


def json_items(elements: Sequence[Element], file: str | None) -> bytes:
    """Some items of the document's list."""
    # The JSON of the properties, materials and classifications met so far.
    # Most are shared by many elements, which keep them alive.
    written: dict[int, orjson.Fragment] = {}
    option = orjson.OPT_PASSTHROUGH_DATACLASS

    def fragment(item: Property | Material | Classification) -> orjson.Fragment:
        found = written.get(id(item))
        if found is None:
            found = written[id(item)] = orjson.Fragment(orjson.dumps(_part(item), fragment, option))
        return found

    items = [orjson.dumps(_element(element, file), fragment, option) for element in elements]
    written.clear()  # `fragment` refers to itself, and the collector that would free it is paused.
    return b",\n".join(items)


def json_document(runs_of_items: Iterable[bytes]) -> Iterator[bytes]:
    yield b'{"ifcjProperties":%d,"elements":[' % FORMAT
    for count, items in enumerate(filter(None, runs_of_items)):
        yield b",\n" if count else b"\n"
        yield items
    yield b"\n]}\n"


def _element(element: Element, file: str | None) -> dict[str, Any]:
    return ({} if file is None else {"file": file}) | {
        "expressId": element.express_id,
        "globalId": element.global_id,
        "ifcGuid": element.ifc_guid,
        "type": element.type,
        "name": element.name,
        "parent": element.parent,
        "propertySets": element.property_sets,
        "site": element.site,
        "building": element.building,
        "storey": element.storey,
        "space": element.space,
        "typeName": element.type_name,
        "predefinedType": element.predefined_type,
        "attributes": element.attributes,
        "materials": element.materials,
        "classifications": element.classifications,
        "groups": element.groups,
    }


def _part(item: Property | Material | Classification) -> dict[str, Any]:
    if isinstance(item, Property):
        return property_object(item)
    if isinstance(item, Classification):
        return {"system": item.system, "code": item.code, "name": item.name}
    return {
        "name": item.name,
        "category": item.category,
        "thickness": json_value(item.thickness),
        "unit": item.unit,
        "propertySets": item.property_sets,
    }


def property_object(item: Property) -> dict[str, Any]:
    found: dict[str, Any] = {"kind": item.kind, "measure": item.measure, "unit": item.unit}
    match item.kind:
        case "single" | "quantity":
            found["value"] = json_value(item.value)
        case "bounded":
            found["lower"], found["upper"], found["setPoint"] = json_value((item.lower, item.upper, item.set_point))
        case "list" | "enumerated":
            found["values"] = json_value(item.values)
        case "table":
            found["definingMeasure"], found["definingUnit"] = item.defining_measure, item.defining_unit
            found["interpolation"], found["rows"] = item.interpolation, json_value(item.rows)
        case "reference":
            found["value"] = json_value(item.value)
            found["reference"] = item.reference and {"type": item.reference[0], "expressId": item.reference[1]}
        case "complex":
            found["flattened"] = item.flattened
            found["properties"] = {name: property_object(member) for name, member in item.properties.items()}
    return found
