"""The OpenAPI document is true."""

import json

import jsonschema
import pytest
import typer

from ifcj.commands.main import application

from support.outside import ROOT, SAMPLES, need_module
from support.service import HOUSE, form_in

FAULTY = SAMPLES / "tables" / "faulty_ifc4.ifc"
EDITS = ROOT / "tests" / "formats" / "edits-1.json"
# These name a path, an address or a plugin, or are for whoever runs the service to decide.
NOT_OFFERED = {
    *("output", "write-baseline", "plugin", "config", "no-config", "scheduler", "update", "skip-other-json"),
    *("jobs", "quiet", "max-input-size", "max-unpacked-size", "max-instance-size", "max-depth"),
}


@pytest.fixture(scope="module")
def document(server):
    return server.get("/openapi.json").json()


def validate(document, schema, value):
    jsonschema.Draft202012Validator(schema | {"components": document["components"]}).validate(value)


def test_schemathesis_finds_no_500_and_no_wrong_form(server):
    need_module("schemathesis")
    from peers.openapi import examine

    run = examine(server.url, examples=4, phases="fuzzing", capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr


def test_it_is_valid_openapi(document):
    need_module("schemathesis").openapi.from_dict(document).validate()


@pytest.mark.parametrize("name", ["convert", "lint", "properties", "constraints", "edit", "fix", "diff"])
def test_a_route_has_each_option_of_its_command(document, name):
    command = typer.main.get_command(application((name,))).commands[name]
    options = {flag[2:] for each in command.params for flag in each.opts + each.secondary_opts if flag[:2] == "--"}
    operation = document["paths"][f"/v1/{name}"]["post"]
    parameters = {each["name"] for each in operation["parameters"]}
    fields = operation["requestBody"]["content"]["multipart/form-data"]["schema"]["properties"]
    # The command `fix` takes its form from the suffix of -o.
    assert parameters - ({"to"} if name == "fix" else set()) == options - NOT_OFFERED - fields.keys()


@pytest.mark.parametrize(
    ("call", "files", "status"),
    [
        ("convert", {"model": HOUSE}, 200),
        ("convert?to=spf", {"model": HOUSE}, 200),
        ("convert?to=spf", {"model": FAULTY}, 409),
        ("lint", {"model": FAULTY, "ids": SAMPLES / "house.ids"}, 200),
        ("lint", {"model": EDITS}, 422),
        *((f"lint?format={each}", {"model": FAULTY}, 200) for each in ("sarif", "junit", "bcf", "csv", "html")),
        ("properties", {"model": HOUSE}, 200),
        ("properties?wide", {"model": HOUSE}, 200),
        ("constraints", {"model": SAMPLES / "constraints" / "five-moves-failing.ifc"}, 200),
        ("edit?dry-run", {"model": HOUSE, "edits": EDITS}, 200),
        ("edit", {"model": FAULTY, "edits": EDITS}, 400),
        ("fix?to=ndjson", {"model": FAULTY}, 200),
        ("diff", {"model": HOUSE, "other": FAULTY}, 200),
    ],
)
def test_an_answer_has_the_form_that_is_described(server, document, call, files, status):
    answer = server.post(f"/v1/{call}", **files)
    assert answer.status_code == status
    described = document["paths"][f"/v1/{call.partition('?')[0]}"]["post"]["responses"][str(status)]
    if "$ref" in described:
        described = document["components"]["responses"][described["$ref"].rpartition("/")[2]]
    media_type = answer.headers["content-type"].partition(";")[0]
    value = answer.json() if media_type.endswith(("/json", "+json")) else answer.text
    validate(document, described["content"][media_type]["schema"], value)


def test_the_outcome_in_a_form_is_as_described(server, document):
    answer = server.post("/v1/fix?unsafe", {"Accept": "multipart/form-data"}, model=FAULTY)
    validate(document, {"$ref": "#/components/schemas/Outcome"}, json.loads(form_in(answer)["outcome"]))
