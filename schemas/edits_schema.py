"""The JSON Schema of the edits that `ifcj edit` reads."""

from copy import deepcopy
from typing import Any, get_args

from ifcj.schemas.properties_schema import value_schema
from ifcj.schemas.property_sets import PropertyKind

FORMAT = 1

# The keys with which an edit can give each kind of property its values. A list of one can be given as `value`.
VALUE_KEYS: dict[str, tuple[str, ...]] = {
    "single": ("value",),
    "quantity": ("value",),
    "bounded": ("lower", "upper", "setPoint"),
    "list": ("values", "value"),
    "enumerated": ("values", "value"),
    "table": ("rows", "definingMeasure", "definingUnit", "interpolation"),
    "reference": ("reference", "value"),
    "complex": ("properties", "flattened"),
}
KINDS: tuple[PropertyKind, ...] = get_args(PropertyKind)

_VALUE = {"$ref": "#/$defs/value"}
_TEXT = {"type": ["string", "null"]}
_CONTENT: dict[str, dict[str, Any]] = {
    "kind": {"enum": [*KINDS, None]},
    "measure": {"description": "The IFC type of the values, such as IfcLengthMeasure.", **_TEXT},
    "unit": {"description": "The unit that the values are given in. They are converted.", **_TEXT},
    "value": _VALUE,
    "lower": _VALUE,
    "upper": _VALUE,
    "setPoint": _VALUE,
    "values": {"type": "array", "items": _VALUE},
    "rows": {"type": "array", "items": {"type": "array", "items": _VALUE, "minItems": 2, "maxItems": 2}},
    "definingMeasure": _TEXT,
    "definingUnit": _TEXT,
    "interpolation": {"enum": ["LINEAR", "LOG_LINEAR", "LOG_LOG", "NOTDEFINED", None]},
    "reference": {
        "type": ["object", "null"],
        "properties": {"type": {"type": "string"}, "expressId": {"type": "integer"}},
        "additionalProperties": False,
    },
    "properties": {
        "description": "The members of a complex property that change. Null removes one.",
        "type": "object",
        "additionalProperties": {"$ref": "#/$defs/member"},
    },
    "flattened": {"const": False},
}
CONTENT_KEYS = tuple(_CONTENT)


def edits_schema() -> dict[str, Any]:
    """A self-contained schema of draft 2020-12. Whether a value suits its property depends on the model."""
    name = {"type": "string", "minLength": 1}
    in_a_set = {"set": name, "property": {"type": "string"}}
    of_attribute = {key: _CONTENT[key] for key in ("kind", "measure", "unit", "value", "values")}
    forms = [
        _edit("Set a property or a quantity", "set", ["set", "property"], in_a_set | _CONTENT),
        _edit("Set an attribute", "set", ["attribute"], {"attribute": name} | of_attribute),
        _edit("Remove a property, a quantity or a whole set", "unset", ["set"], in_a_set),
        _edit("Empty an attribute", "unset", ["attribute"], {"attribute": name}),
        _edit("Delete elements", "delete", [], {}),
    ]
    return deepcopy(
        {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "Edits to an IFC model",
            "type": "object",
            "required": ["ifcjEdits", "edits"],
            "properties": {
                "$schema": {"type": "string"},
                "ifcjEdits": {"const": FORMAT},
                "edits": {"type": "array", "items": {"$ref": "#/$defs/edit"}},
            },
            "additionalProperties": False,
            "$defs": {
                "edit": {"anyOf": forms},
                "member": {"type": ["object", "null"], "properties": _CONTENT, "additionalProperties": False},
                "value": value_schema(),
            },
        }
    )


def _edit(title: str, op: str, required: list[str], keys: dict[str, Any]) -> dict[str, Any]:
    elements = {
        "element": {
            "description": "A GlobalId, in its 22 characters or as a UUID, or a list of them.",
            "anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}],
        },
        "entity": {"description": "All elements of this entity and of its subtypes.", "type": "string"},
    }
    return {
        "title": title,
        "type": "object",
        "required": ["op", *required],
        "oneOf": [{"required": ["element"]}, {"required": ["entity"]}],
        "properties": {"op": {"const": op}, **elements, **keys},
        "additionalProperties": False,
    }
