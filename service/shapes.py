"""The JSON Schemas of the service's answers, for its OpenAPI document.

Objects are open, because a later release may add keys.
"""

from typing import Any

from ifcj.model.findings import SEVERITIES
from ifcj.schemas.diff_schema import diff_schema
from ifcj.schemas.edits_schema import edits_schema
from ifcj.schemas.properties_schema import described, properties_schema

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
BYTES: Schema = {"type": "string", "format": "binary"}
_TEXT_OR_NULL: Schema = {"type": ["string", "null"]}
_INTEGER: Schema = {"type": "integer"}
_BOOLEAN: Schema = {"type": "boolean"}


def shape(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _object(always: dict[str, Schema], **sometimes: Schema) -> Schema:
    return {"type": "object", "required": list(always), "properties": always | sometimes}


def _list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _one_of(*texts: str) -> Schema:
    return {"type": "string", "enum": list(texts)}


def _all(schema: Schema, names: str) -> dict[str, Schema]:
    return dict.fromkeys(names.split(), schema)


def _adopted(name: str, schema: Schema) -> dict[str, Schema]:
    """A self-contained schema and its definitions as components, where generators of clients look for them."""

    def renamed(definition: str) -> str:
        return name + definition[0].upper() + definition[1:]

    def moved(node: Any) -> Any:
        if isinstance(node, list):
            return list(map(moved, node))
        if not isinstance(node, dict):
            return node
        members = {key: moved(value) for key, value in node.items() if key not in ("$schema", "$defs")}
        return members | (shape(renamed(node["$ref"].removeprefix("#/$defs/"))) if "$ref" in node else {})

    return {name: moved(schema)} | {renamed(key): moved(each) for key, each in schema["$defs"].items()}


_SEVERITY = _one_of(*SEVERITIES)
_SAFETY = _one_of("safe", "unsafe")
_OUTCOME = _one_of("pass", "fail", "unknown")
_PLACE = {"file": TEXT, "line": _INTEGER, "column": _INTEGER}
_INSTANCE = {"expressId": _INTEGER, "type": TEXT}
_PROBLEM = {"type": TEXT, "title": TEXT, "status": _INTEGER, "detail": TEXT}

_LINT = {
    "Owner": _object(_INSTANCE, **_all(_TEXT_OR_NULL, "name ifcGuid"), storey=TEXT),
    "Finding": _object(
        {"severity": _SEVERITY, **_all(TEXT, "rule message file")}
        | {"expressId": {"type": ["integer", "null"]}, "type": _TEXT_OR_NULL},
        **_all(TEXT, "name ifcGuid pointer attribute expected found storey headline advice"),
        **_all(_INTEGER, "line column elementCount"),
        **_all(_list_of(shape("Owner")), "sets elements"),
        mender=_one_of("modeller", "exporter", "IDS author"),
        fix=_SAFETY,
        specification=_object({"file": TEXT, "number": _INTEGER, "name": TEXT}, line=_INTEGER),
    ),
    "Specification": _object(
        {**_all(TEXT, "file name"), "identifier": _TEXT_OR_NULL, "outcome": _one_of("pass", "fail")}
        | _all(_INTEGER, "applicable failed"),
        **_all(TEXT, "model cardinality"),
        number=_INTEGER,
        checked=_BOOLEAN,
    ),
    "Report": _object(
        {
            "ifcjReport": _INTEGER,
            "findings": _list_of(shape("Finding")),
            "files": _list_of(TEXT),
            "summary": _object(
                {"passed": _BOOLEAN, "failOn": _SEVERITY, **_all(_INTEGER, "errors warnings notes baselined")},
                leftOut=_INTEGER,
                rules={"type": "object", "additionalProperties": _INTEGER},
            ),
        },
        specifications=_list_of(shape("Specification")),
    ),
    "Rule": _object(
        {**_all(TEXT, "name family summary explanation"), "severity": _SEVERITY, "default": _BOOLEAN},
        **_all(_TEXT_OR_NULL, "clause reason"),
        codes=_list_of(TEXT),
        labels={"type": "object", "additionalProperties": _list_of(TEXT)},
        fixes=_list_of(_object({"safety": _SAFETY, "action": TEXT})),
    ),
    "Rules": _object({"ifcjRules": _INTEGER, "rules": _list_of(shape("Rule"))}),
    "Constraint": _object(_INSTANCE, **_all(TEXT, "name grade qualifier description")),
    "ConstraintResult": _object(
        {"constraint": shape("Constraint"), "subject": shape("Owner"), "outcome": _OUTCOME},
        **_all(TEXT, "reason rule intent"),
        severity=_SEVERITY,
        inheritedFrom=shape("Owner"),
        tree=_list_of(_object({"outcome": _OUTCOME}, expressId=_INTEGER, label=TEXT, children=_list_of(_INTEGER))),
    ),
    "ConstraintReport": _object(
        {
            "ifcjConstraints": _INTEGER,
            "file": TEXT,
            "results": _list_of(shape("ConstraintResult")),
            "constraints": _list_of(shape("Constraint")),
            "summary": _object({"passed": _BOOLEAN, **_all(_INTEGER, "pass fail unknown")}),
        }
    ),
}
_SERVICE = {
    "Health": _object(
        {"status": _one_of("ok"), "version": TEXT, "needsToken": _BOOLEAN}
        | _all(_INTEGER, "maxInputSize workers running waiting")
    ),
    "Summary": _object(
        {"notes": described(_INTEGER, "How many warnings the command would print.")},
        passed=_BOOLEAN,
        **_all(_INTEGER, "errors warnings leftOut added removed changed deleted fixed"),
    ),
    "Fixed": _object(
        {**_all(TEXT, "rule headline action"), "severity": _SEVERITY, "safety": _SAFETY}
        | {"findings": _list_of(shape("Finding"))}
    ),
    "Outcome": _object(
        {"summary": shape("Summary"), "notes": _list_of(shape("Finding"))},
        report=described(shape("Report"), "The gate's report, or what remains after the fixes."),
        fixed=_list_of(shape("Fixed")),
    ),
    "ResultWithOutcome": _object({"outcome": shape("Outcome"), "result": BYTES}),
    "WrongEdit": _object(
        {"detail": TEXT},
        edit=described(_INTEGER, "Its place among the edits, from 0."),
        key=described(TEXT, "The key of the edit that is at fault."),
        pointer=described(TEXT, "The JSON Pointer into the edits document."),
        **_PLACE,
    ),
    "Problem": _object(
        _PROBLEM,
        **_PLACE,
        parameter=described(TEXT, "The query parameter that is wrong."),
        field=described(TEXT, "The multipart field that is wrong."),
        errors=_list_of(shape("WrongEdit")),
        errorCount=_INTEGER,
        recoverable=described({"const": True}, "The parameter `recover` would get past this damage."),
    ),
    "GateProblem": _object(_PROBLEM | {"report": shape("Report")}, file=TEXT),
}

SHAPES = {
    **_SERVICE,
    **_LINT,
    "Document": described(
        _object({"type": _one_of("ifcJSON"), "schemaIdentifier": TEXT, "data": _list_of(_object({"type": TEXT}))}),
        "An ifcJSON document. /v1/schemas/{name} has the whole schema of its release.",
    ),
    **_adopted("Listing", properties_schema()),
    **_adopted("Difference", diff_schema()),
    **_adopted("Edits", edits_schema()),
}
# What each route answers as application/json.
JSON_ANSWERS: dict[str, Schema] = {
    **_all(shape("Document"), "convert edit fix"),
    "lint": shape("Report"),
    "properties": {"anyOf": [shape("Listing"), described(_list_of({"type": "object"}), "The rows of `wide`.")]},
    "constraints": shape("ConstraintReport"),
    "diff": shape("Difference"),
    "schema": _object({"$schema": TEXT}),
    "rules": shape("Rules"),
}
