"""The JSON Schema of what `ifcj properties --format json` prints."""

from copy import deepcopy
from typing import Any

FORMAT = 1

# JavaScript, and so most readers of JSON, would round a larger integer.
LARGEST_EXACT = 2**53

_VALUE = {"$ref": "#/$defs/value"}
_VALUES = {"type": "array", "items": _VALUE}
_PROPERTIES = {"$ref": "#/$defs/properties"}
_SETS = {"type": "object", "additionalProperties": _PROPERTIES}
_UUID = {"type": "string", "pattern": "^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"}
_TEXT = {"type": ["string", "null"]}
_NUMBER = {"type": "integer", "minimum": 0}


def properties_schema() -> dict[str, Any]:
    """A self-contained schema of draft 2020-12."""
    document = closed_object(
        ifcjProperties={"const": FORMAT}, elements={"type": "array", "items": {"$ref": "#/$defs/element"}}
    )
    return deepcopy(
        {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "IFC elements with their resolved properties",
            **document,
            "$defs": {
                "element": _element(),
                "properties": {"type": "object", "additionalProperties": {"$ref": "#/$defs/property"}},
                "property": _property(),
                "value": value_schema(),
            },
        }
    )


def _element() -> dict[str, Any]:
    element = closed_object(
        expressId=described(_NUMBER, "The #number in SPF."),
        globalId=described(_UUID, "The same as in the model's ifcJSON."),
        ifcGuid=described(_TEXT, "The GlobalId as the file has it."),
        type={"type": "string"},
        name=_TEXT,
        parent=described(_UUID | {"type": ["string", "null"]}, "The globalId of its container, whole or host."),
        propertySets=_SETS,
    )
    material = closed_object(
        name=described(_TEXT, "Null for a layer or a profile that has no material."),
        category=_TEXT,
        thickness=described(_VALUE, "Of a layer, in `unit`."),
        unit=_TEXT,
        propertySets=_SETS,
    )
    classification = closed_object(system=_TEXT, code=_TEXT, name=_TEXT)
    # A stored document of this format may lack these, so they are not required.
    element["properties"] |= {
        "site": described(_TEXT, "The name of the site that it is in."),
        "building": described(_TEXT, "The name of the building or other facility that it is in."),
        "storey": described(_TEXT, "The name of the storey that it is in."),
        "space": described(_TEXT, "The name of the space that it is in."),
        "typeName": described(_TEXT, "The name of its type."),
        "predefinedType": described(_TEXT, "Its own, else its type's, with the user's word for USERDEFINED."),
        "attributes": described(_PROPERTIES, "Its other plain attributes that have a value."),
        "materials": described({"type": "array", "items": material}, "Its own, else its type's."),
        "classifications": described({"type": "array", "items": classification}, "Its type's are included."),
        "groups": described({"type": "array", "items": {"type": "string"}}, "Names of systems, zones and groups."),
        "file": described({"type": "string"}, "Present if several files or a folder were read."),
    }
    return element


def _property() -> dict[str, Any]:
    target = closed_object(type={"type": "string"}, expressId=_NUMBER) | {"type": ["object", "null"]}
    fields: dict[tuple[str, ...], dict[str, Any]] = {
        ("single", "quantity"): {"value": _VALUE},
        ("bounded",): {"lower": _VALUE, "upper": _VALUE, "setPoint": _VALUE},
        ("list", "enumerated"): {"values": _VALUES},
        ("table",): {
            "definingMeasure": _TEXT,
            "definingUnit": _TEXT,
            "interpolation": {"enum": ["LINEAR", "LOG_LINEAR", "LOG_LOG", "NOTDEFINED", None]},
            "rows": {"type": "array", "items": _VALUES | {"minItems": 2, "maxItems": 2}},
        },
        ("reference",): {"value": _VALUE, "reference": target},
        ("complex",): {"flattened": {"type": "boolean"}, "properties": _PROPERTIES},
    }
    return {
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": [kind for kinds in fields for kind in kinds]}},
        "allOf": [
            {
                "if": {"required": ["kind"], "properties": {"kind": {"enum": list(kinds)}}},
                "then": closed_object(kind={"type": "string"}, measure=_TEXT, unit=_TEXT, **own),
            }
            for kinds, own in fields.items()
        ],
    }


def value_schema() -> dict[str, Any]:
    return {
        "anyOf": [
            {"type": "string"},
            {"type": "number"},
            {"type": "boolean"},
            {"type": "null"},
            described(_VALUES, "A complex number, a compound angle or another value with several parts."),
            described(closed_object(integer={"type": "string", "pattern": "^-?[0-9]+$"}), "An integer beyond 2^53."),
            described(closed_object(real={"enum": ["NaN", "Infinity", "-Infinity"]}), "A number that is not finite."),
        ]
    }


def closed_object(**properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "required": list(properties), "properties": properties, "additionalProperties": False}


def described(schema: dict[str, Any], description: str) -> dict[str, Any]:
    return {"description": description, **schema}
