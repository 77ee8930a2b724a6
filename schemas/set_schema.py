"""The JSON Schema of one standard set as plain values by name, from which a front-end can build a form."""

from collections.abc import Mapping
from typing import Any

from ifcj.schemas.json_schema import DRAFT
from ifcj.schemas.property_sets import PropertyTemplate, SetTemplate
from ifcj.schemas.release import Aggregate, Defined, Release, Type, base_of

_Schema = dict[str, Any]

_SIMPLE: dict[str, _Schema] = {
    "BOOLEAN": {"type": "boolean"},
    "LOGICAL": {"enum": [True, False, "UNKNOWN"]},
    "INTEGER": {"type": "integer"},
    "REAL": {"type": "number"},
    "NUMBER": {"type": "number"},
}
_LIMITS: dict[str, _Schema] = {
    "IfcDate": {"format": "date"},
    "IfcDuration": {"format": "duration"},
    "IfcHeatingValueMeasure": {"exclusiveMinimum": 0},
    "IfcNonNegativeLengthMeasure": {"minimum": 0},
    "IfcNormalisedRatioMeasure": {"minimum": 0, "maximum": 1},
    "IfcPHMeasure": {"minimum": 0, "maximum": 14},
    "IfcPositiveInteger": {"exclusiveMinimum": 0},
    "IfcPositiveLengthMeasure": {"exclusiveMinimum": 0},
    "IfcPositivePlaneAngleMeasure": {"exclusiveMinimum": 0},
    "IfcPositiveRatioMeasure": {"exclusiveMinimum": 0},
}


def set_schema(template: SetTemplate, release: Release) -> _Schema:
    """A self-contained schema of draft 2020-12. Each value's `description` is its measure."""
    classes = ", ".join("/".join(filter(None, each)) for each in template.classes) or "any class"
    return {
        "$schema": DRAFT,
        "title": template.name,
        "description": f"A standard set of {release.name}, for {classes}.",
        **_members(template.properties, release),
    }


def _members(templates: Mapping[str, PropertyTemplate], release: Release) -> _Schema:
    return _object({name: {"title": name, **_property(each, release)} for name, each in templates.items()})


def _property(template: PropertyTemplate, release: Release) -> _Schema:
    match template.kind:
        case "enumerated":
            choices = {"enum": list(template.values)} if template.values else {}
            return _value(template.measure, release) | choices
        case "bounded":
            ends = ("lower", "upper", "setPoint") if release.since("IFC4") else ("lower", "upper")
            return _object({end: _value(template.measure, release) for end in ends}) | {"minProperties": 1}
        case "list":
            return {"type": "array", "items": _value(template.measure, release), "minItems": 1}
        case "table":
            cells = [_value(measure, release) for measure in (template.defining_measure, template.measure)]
            row = {"type": "array", "prefixItems": cells, "minItems": 2, "maxItems": 2}
            return {"type": "array", "items": row, "minItems": 1}
        case "reference":
            target = {"type": {"enum": release.concrete(str(template.target))}, "expressId": {"type": "integer"}}
            return {"description": template.target, **_object(target), "required": list(target)}
        case "complex":
            return _members(template.properties, release)
        case "quantity":
            return _value(template.measure, release) | {"minimum": 0}
    return _value(template.measure, release)


def _value(measure: str | None, release: Release) -> _Schema:
    declared = release.declaration(measure) if measure else None
    if not isinstance(declared, Defined):
        return {"anyOf": [{"type": "string"}, {"type": "number"}, {"type": "boolean"}]}
    return {"description": measure, **_plain(declared), **_LIMITS.get(declared.name, {})}


def _plain(declared: Type) -> _Schema:
    base = base_of(declared)
    if isinstance(base, Aggregate):
        return {"type": "array", "items": _plain(base.item), "minItems": base.min, "maxItems": base.max}
    width = getattr(base, "width", None)
    return dict(_SIMPLE.get(base.name, {"type": "string", **({"maxLength": width} if width else {})}))


def _object(properties: _Schema) -> _Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}
