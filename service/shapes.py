"""The JSON Schemas of the service's answers, for its OpenAPI document."""

from typing import Any

TEXT: dict[str, Any] = {"type": "string"}
BYTES: dict[str, Any] = {"type": "string", "format": "binary"}


def shape(name: str) -> dict[str, Any]:
    return {"$ref": f"#/components/schemas/{name}"}


SHAPES = {name: {"type": "object"} for name in ("Health", "Problem", "GateProblem", "ResultWithOutcome")}
JSON_ANSWERS: dict[str, Any] = {
    name: {} for name in ("convert", "lint", "properties", "constraints", "edit", "fix", "diff", "schema", "rules")
}
