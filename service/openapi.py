"""The OpenAPI document, made from the table of routes.

FastAPI's own would describe its own errors and a JSON body, neither of which this service has.
"""

from typing import Any

from ifcj import __version__
from ifcj.service.answers import FORM, NOTES, SUMMARY
from ifcj.service.media import MEDIA
from ifcj.service.problems import MEDIA_TYPE, Kind
from ifcj.service.routes import ROUTES, Route
from ifcj.service.shapes import BYTES, JSON_ANSWERS, SHAPES, TEXT, shape

_DESCRIPTION = (
    "Converts IFC to ifcJSON and back, and checks, edits and compares models. Each route answers with the bytes that "
    "the command of its name writes. Nothing is kept between requests. Errors are problem documents (RFC 9457)."
)
_SCHEMA_NAME = {
    "name": "name",
    "in": "path",
    "required": True,
    "description": "A release such as IFC4, a standard set such as Pset_WallCommon, or properties, edits or diff.",
    "schema": {"type": "string", "minLength": 1, "examples": ["edits", "Pset_WallCommon"]},
}
_ANSWER_HEADERS = {
    SUMMARY: {"description": "The Summary, as JSON.", "required": True, "schema": TEXT},
    NOTES: {"description": "The first warnings of the command, as a JSON array.", "required": True, "schema": TEXT},
    "Content-Disposition": {"description": "A name for the result, unless it is in a form.", "schema": TEXT},
}
_PROBLEM_HEADERS = {
    401: {"WWW-Authenticate": {"required": True, "schema": TEXT}},
    503: {"Retry-After": {"description": "In seconds.", "required": True, "schema": {"type": "integer"}}},
}
# What any request can get.
_ANYWHERE = (403, 500)


def openapi_document(*, needs_token: bool) -> dict[str, Any]:
    paths = {route.path: {route.method.lower(): _operation(route, needs_token)} for route in ROUTES}
    paths["/healthz"] = _plain("health", "Whether the service runs, and how busy", "application/json", shape("Health"))
    paths["/openapi.json"] = _plain("openapi", "This document", "application/json", {"type": "object"})
    paths["/"] = _plain("page", "A page in which to check and correct a model", "text/html", TEXT)
    statuses = sorted({kind.status for kind in Kind} - {Kind.WRONG_METHOD.status})
    return {
        "openapi": "3.1.0",
        "info": {"title": "ifcj", "version": __version__, "description": _DESCRIPTION},
        "paths": paths,
        "components": {
            "schemas": SHAPES,
            "responses": {f"Problem{status}": _problem(status) for status in statuses},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(route: Route, needs_token: bool) -> dict[str, Any]:
    parameters, statuses = _parameters(route), {*_ANYWHERE, 400, 413, 503}
    operation: dict[str, Any] = {"operationId": route.name, "summary": route.summary, "parameters": parameters}
    answer = {"description": f"What `ifcj {route.name}` writes.", "content": _content(route)}
    if "{name}" in route.path:
        parameters.insert(0, _SCHEMA_NAME)
        statuses.add(404)
    if route.fields:
        operation["requestBody"] = {"required": True, "content": {FORM: {"schema": _form(route)}}}
        answer["description"] = f"{answer['description']} With `Accept: {FORM}`, a form with that and the outcome."
        answer["headers"] = _ANSWER_HEADERS
        statuses |= {408, 409, 422} if route.has_gate else {408, 422}
    if needs_token:
        operation["security"] = [{"token": []}]
        statuses.add(401)
    return operation | {"responses": {"200": answer, **_problems(*statuses)}}


def _parameters(route: Route) -> list[dict[str, Any]]:
    parameters = []
    for name, field in route.query.model_json_schema()["properties"].items():
        # A parameter that may be None is one that may be left out.
        schema = {key: value for key, value in field.items() if key != "title" and value is not None}
        schema |= schema.pop("anyOf", [{}])[0]
        parameter = {"name": name, "in": "query", "description": schema.pop("description"), "schema": schema}
        parameters.append(parameter | ({"allowEmptyValue": True} if schema["type"] == "boolean" else {}))
    return parameters


def _form(route: Route) -> dict[str, Any]:
    fields = {
        each.name: {"description": each.description}
        | (BYTES if each.most == 1 else {"type": "array", "items": BYTES, "maxItems": each.most})
        for each in route.fields
    }
    required = [each.name for each in route.fields if each.required]
    return {"type": "object", "properties": fields, "required": required, "additionalProperties": False}


def _content(route: Route) -> dict[str, Any]:
    """JSON comes first, because generators of clients take the first type."""
    schemas = {"json": JSON_ANSWERS[route.name], "sarif": {"type": "object"}}
    content = {}
    for format in sorted(route.formats, key=lambda each: each != "json"):
        media_type = MEDIA[format].type.partition(";")[0]
        content[media_type] = {"schema": schemas.get(format, TEXT if media_type.startswith("text/") else BYTES)}
    return content | ({FORM: {"schema": shape("ResultWithOutcome")}} if route.fields else {})


def _plain(name: str, summary: str, media_type: str, schema: dict[str, Any]) -> dict[str, Any]:
    answer = {"description": f"{summary}.", "content": {media_type: {"schema": schema}}}
    return {"get": {"operationId": name, "summary": summary, "responses": {"200": answer, **_problems(*_ANYWHERE)}}}


def _problems(*statuses: int) -> dict[str, Any]:
    return {str(status): {"$ref": f"#/components/responses/Problem{status}"} for status in sorted(statuses)}


def _problem(status: int) -> dict[str, Any]:
    return {
        "description": " ".join(f"{kind.title} (`{kind.uri}`)." for kind in Kind if kind.status == status),
        "headers": _PROBLEM_HEADERS.get(status, {}),
        "content": {MEDIA_TYPE: {"schema": shape("GateProblem" if status == Kind.GATE.status else "Problem")}},
    }
