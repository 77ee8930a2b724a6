"""The JSON Schema of what `ifcj diff --format json` prints."""

from copy import deepcopy
from typing import Any, Literal, get_args

from ifcj.schemas.properties_schema import closed_object, described

FORMAT = 1

Aspect = Literal[
    "class",
    "attribute",
    "property",
    "whereabouts",
    "type",
    "materials",
    "classifications",
    "groups",
    "placement",
    "shape",
]
How = Literal["added", "removed", "changed"]

_TEXT = {"type": ["string", "null"]}
_STRING = {"type": "string"}


def diff_schema() -> dict[str, Any]:
    """A self-contained schema of draft 2020-12."""
    element = {
        "ifcGuid": described(_TEXT, "The GlobalId as the file has it."),
        "type": described(_STRING, "Its class."),
        "name": _TEXT,
        "storey": described(_TEXT, "The name of the storey that it is in."),
    }
    change = closed_object(
        what=described(_STRING, "An attribute's name, Set.Property, or a word such as storey or shape."),
        before=described({}, "The value in the first model, in SI. Null if there is none."),
        after=described({}, "The value in the second model, in SI. Null if there is none."),
        aspect={"enum": list(get_args(Aspect))},
        how={"enum": list(get_args(How))},
    )
    change["properties"] |= dict.fromkeys(("units", "measures"), closed_object(before=_TEXT, after=_TEXT))
    document = closed_object(
        ifcjDiff={"const": FORMAT},
        added=_list_of("element"),
        removed=_list_of("element"),
        changed=_list_of("changedElement"),
        unchanged=described({"type": "integer", "minimum": 0}, "How many elements both models have alike."),
        files=closed_object(before=_STRING, after=_STRING),
        notCompared=described({"type": "array", "items": _STRING}, "Sentences on what was not compared, and why."),
    )
    return deepcopy(
        {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "The difference of two IFC models",
            **document,
            "$defs": {
                "element": closed_object(**element),
                "changedElement": closed_object(**element, changes=_list_of("change") | {"minItems": 1}),
                "change": change,
            },
        }
    )


def _list_of(definition: str) -> dict[str, Any]:
    return {"type": "array", "items": {"$ref": f"#/$defs/{definition}"}}
