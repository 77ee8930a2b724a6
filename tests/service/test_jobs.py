"""Each route gives the bytes of its command, and tells what the command tells."""

import gzip
import io
import json
import shutil
import zipfile

import pytest

import ifcj

from support.outside import ROOT, SAMPLES, need_module
from support.service import HOUSE, form_in, problem

DOOR = "1d8W9h1ePHrOjFac78OyXU"
FAULTY = SAMPLES / "bounds" / "faulty_ifc4.ifc"
AS_FORM = {"Accept": "multipart/form-data"}
RENAMING = {"op": "set", "element": DOOR, "attribute": "Name", "value": "Front door"}
REVERSED = {"op": "set", "element": DOOR, "set": "Limits", "property": "OverallWidth", "lower": 900, "upper": 800}


def edits(*listed):
    return "edits.json", json.dumps({"ifcjEdits": 1, "edits": listed}).encode()


@pytest.fixture
def here(tmp_path, monkeypatch):
    """A working directory with the inputs, so that the command knows them by the same names as the service."""
    monkeypatch.chdir(tmp_path)
    for path in (HOUSE, FAULTY, SAMPLES / "house.ids", SAMPLES / "constraints" / "weight-property-failing.ifc"):
        shutil.copy(path, tmp_path)
    shutil.copy(ROOT / "tests" / "formats" / "edits-1.json", "edits.json")
    (tmp_path / "house.ifc.gz").write_bytes(gzip.compress(HOUSE.read_bytes()))
    ifcj.convert(HOUSE, "house.json")
    ifcj.convert(HOUSE, "partial.json", geometry=False)
    ifcj.edit(HOUSE, [RENAMING], "later.ifc")
    ifcj.write_baseline(ifcj.check(FAULTY.name, select=["bounds/order"]), "known.json")
    table = ifcj.write_properties(HOUSE, format="csv", wide=True).content
    (tmp_path / "table.csv").write_bytes(table.replace(b"Entrance", b"Way in"))
    return tmp_path


@pytest.mark.parametrize(
    ("call", "fields", "command"),
    [
        ("convert", "model=house.ifc", "house.ifc"),
        ("convert", "model=house.ifc.gz", "house.ifc.gz"),
        ("convert", "model=house.json", "house.json"),
        ("convert?to=ndjson&no-inverse=true", "model=house.ifc", "house.ifc --to ndjson --no-inverse"),
        ("convert?layout=flat&pretty&no_ids=1", "model=house.ifc", "house.ifc --layout flat --pretty --no-ids"),
        ("convert?no-geometry&no-owner-history", "model=house.ifc", "house.ifc --no-geometry --no-owner-history"),
        ("convert?no-geometry=false&encoding=cp1252", "model=house.ifc", "house.ifc --encoding cp1252"),
        ("convert?schema=IFC4X3_ADD2", "model=house.ifc", "house.ifc --schema IFC4X3_ADD2"),
        ("convert?to=spf&no-lint", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --to spf --no-lint"),
        ("convert", "model=partial.json original=house.ifc", "partial.json --original house.ifc"),
        ("lint", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --format json"),
        ("lint", "model=house.ifc ids=house.ids", "house.ifc --ids house.ids --format json"),
        ("lint", "model=faulty_ifc4.ifc baseline=known.json", "faulty_ifc4.ifc --baseline known.json --format json"),
        ("lint", "model=house.ifc baseline=later.ifc", "house.ifc --baseline later.ifc --format json"),
        ("lint?format=text&all-findings", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --all-findings"),
        ("lint?format=text&max-findings=2", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --max-findings 2"),
        ("lint?format=csv&decimal-comma", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --format csv --decimal-comma"),
        *(
            (f"lint?format={format}", "model=faulty_ifc4.ifc", f"faulty_ifc4.ifc --format {format}")
            for format in ("sarif", "junit", "github", "html")
        ),
        (
            "lint?select=bounds,unit&ignore=bounds/missing&severity=bounds/order=note&fail-on=note",
            "model=faulty_ifc4.ifc",
            "faulty_ifc4.ifc --select bounds,unit --ignore bounds/missing --severity bounds/order=note --fail-on note "
            "--format json",
        ),
        ("properties", "model=house.ifc", "house.ifc"),
        ("properties?entity=IfcDoor,IfcWall&si", "model=house.ifc", "house.ifc --entity IfcDoor,IfcWall --si"),
        ("properties?set=Pset_*&format=ndjson", "model=house.json", "house.json --set Pset_* --format ndjson"),
        ("properties?format=csv&wide&column=n*", "model=house.ifc", "house.ifc --format csv --wide --column n*"),
        ("constraints", "model=weight-property-failing.ifc", "weight-property-failing.ifc --format json"),
        ("constraints?format=text", "model=weight-property-failing.ifc", "weight-property-failing.ifc"),
        ("edit", "model=house.ifc edits=edits.json", "house.ifc edits.json"),
        ("edit", "model=house.ifc edits=table.csv", "house.ifc table.csv"),
        ("edit?to=json", "model=house.ifc edits=edits.json", "house.ifc edits.json --to json"),
        ("edit?dry-run", "model=house.ifc edits=edits.json", "house.ifc edits.json --dry-run"),
        ("fix?unsafe", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --unsafe -o -"),
        ("fix?unsafe&dry-run", "model=faulty_ifc4.ifc", "faulty_ifc4.ifc --unsafe --dry-run"),
        ("diff", "model=house.json other=later.ifc", "house.json later.ifc --format json"),
        ("diff?format=html", "model=house.ifc other=later.ifc", "house.ifc later.ifc --format html"),
    ],
)
def test_a_route_gives_the_bytes_of_its_command(server, cli, here, call, fields, command):
    files = {field: here / name for field, name in (each.split("=") for each in fields.split())}
    answer = server.post(f"/v1/{call}", **files)
    printed = cli(call.partition("?")[0], *command.split())
    assert answer.status_code == 200, answer.text
    assert printed.out
    assert answer.content == printed.out.encode()


@pytest.mark.parametrize(
    ("path", "command"),
    [
        ("schemas/IFC4?partial", "schema IFC4 --partial"),
        ("schemas/IFC2X3?typescript", "schema IFC2X3 --typescript"),
        ("schemas/edits", "schema edits"),
        ("schemas/Pset_WallCommon?release=IFC2X3", "schema Pset_WallCommon --release IFC2X3"),
        ("rules?rule=bounds", "rules bounds --format json"),
        ("rules?rule=bounds/order&format=text", "rules bounds/order"),
    ],
)
def test_schemas_and_rules_are_those_of_the_command(server, cli, path, command):
    assert server.get(f"/v1/{path}").text == cli(*command.split()).out


@pytest.mark.parametrize(("route", "format"), [("lint", "bcf"), ("properties", "xlsx")])
def test_an_archive_has_the_members_that_the_command_writes(server, cli, here, route, format):
    def members(content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    need_module("xlsxwriter")
    cli(route, FAULTY.name, "-o", f"out.{format}")
    answer = server.post(f"/v1/{route}?format={format}", model=FAULTY)
    assert members(answer.content) == members((here / f"out.{format}").read_bytes())


def test_a_stopped_gate_is_a_409_with_the_report(server):
    answer = server.post("/v1/convert?to=spf", model=FAULTY)
    assert problem(answer) == (409, "gate")
    assert answer.json()["report"] == server.post("/v1/lint", model=FAULTY).json()


def test_an_ids_turns_the_gate_on_as_in_the_command(server):
    assert problem(server.post("/v1/convert", model=FAULTY, ids=SAMPLES / "house.ids")) == (409, "gate")


def test_the_gate_names_the_element_and_the_property_that_an_edit_broke(server):
    answer = server.post("/v1/edit", model=HOUSE, edits=edits(REVERSED))
    assert problem(answer) == (409, "gate")
    (finding,) = (each for each in answer.json()["report"]["findings"] if each["rule"] == "bounds/order")
    assert (finding["elements"][0]["ifcGuid"], finding["name"]) == (DOOR, "OverallWidth")
    assert server.post("/v1/edit?no-lint", model=HOUSE, edits=edits(REVERSED)).status_code == 200


def test_a_dry_run_that_the_gate_would_stop_is_a_409_with_the_same_report(server):
    dry, real = (server.post(f"/v1/edit{query}", model=HOUSE, edits=edits(REVERSED)) for query in ("?dry-run", ""))
    assert problem(dry) == (409, "gate")
    assert dry.json()["report"] == real.json()["report"]


def test_each_wrong_edit_is_named_by_its_number_and_key(server):
    wrong = edits(RENAMING, REVERSED | {"lower": "wide"}, RENAMING | {"element": "0" * 22})
    answer = server.post("/v1/edit", model=HOUSE, edits=wrong)
    assert problem(answer) == (400, "wrong-edit")
    places = [(each["edit"], each["key"], each["pointer"]) for each in answer.json()["errors"]]
    assert places == [(1, "lower", "/edits/1/lower"), (2, "element", "/edits/2/element")]


def test_edits_that_are_not_json_are_refused_at_their_line(server):
    answer = server.post("/v1/edit", model=HOUSE, edits=("e.json", b'{"edits":\n[nonsense]}'))
    assert problem(answer) == (400, "wrong-edit")
    assert (answer.json()["file"], answer.json()["line"]) == ("e.json", 2)


def test_an_unreadable_model_is_a_422_that_names_the_upload_and_the_line(server):
    text = HOUSE.read_bytes().replace(b"'Entrance'", b"'Entrance' 1")
    answer = server.post("/v1/lint", model=("mine.ifc", text))
    assert problem(answer) == (422, "unreadable")
    line = text[: text.index(b"'Entrance'")].count(b"\n") + 1
    assert (answer.json()["file"], answer.json()["line"]) == ("mine.ifc", line)
    assert answer.json()["recoverable"]
    assert "recoverable" not in server.post("/v1/lint", model=("mine.ifc", b"no model")).json()


def test_a_form_tells_what_was_fixed_and_what_remains(server):
    repair = ifcj.fix(FAULTY, unsafe=True)
    form = form_in(server.post("/v1/fix?unsafe", AS_FORM, model=FAULTY))
    outcome = json.loads(form["outcome"])
    assert form["result"] == repair.content
    assert "bounds/order" in [each["rule"] for each in outcome["fixed"]]
    assert outcome["summary"]["fixed"] == sum(len(each.findings) for each in repair.fixed)
    assert [each["message"] for each in outcome["report"]["findings"]] == [f.message for f in repair.report.findings]


@pytest.mark.parametrize(("query", "name"), [("", "дом-fixed.ifc"), ("to=json", "дом-fixed.json")])
def test_what_remains_is_reported_under_the_name_of_the_result(server, query, name):
    model = "дом.ifc", FAULTY.read_bytes()
    answer = server.post(f"/v1/fix?{query}", AS_FORM, model=model, ids=SAMPLES / "house.ids")
    form = form_in(answer)
    assert f'name="result"; filename="{name}"'.encode() in answer.content
    linted = server.post("/v1/lint", model=(name, form["result"]), ids=SAMPLES / "house.ids").json()
    assert linted["findings"]
    assert json.loads(form["outcome"])["report"] == linted


def test_the_summary_stands_for_the_exit_status(server):
    def summary(path, **files):
        return json.loads(server.post(path, **files).headers["ifcj-summary"])

    assert summary("/v1/lint", model=HOUSE)["passed"]
    assert not summary("/v1/lint", model=FAULTY)["passed"]
    assert summary("/v1/edit", model=HOUSE, edits=edits(RENAMING))["changed"] == 1


def test_the_notes_fit_in_a_header_and_a_form_has_them_all(server):
    damaged = "".join(f"#{9000 + number}=IFCWALL('é€\x1b',,;\n" for number in range(200))
    model = "дом.ifc", HOUSE.read_bytes().replace(b"DATA;\n", f"DATA;\n{damaged}".encode())
    notes = ifcj.convert(model[1], recover=True).notes
    answer = server.post("/v1/convert?recover", AS_FORM, model=model)
    header = answer.headers["ifcj-notes"]
    assert header.isascii() and header.isprintable() and len(header) <= 2000
    assert json.loads(header)[0]["file"] == "дом.ifc"
    assert len(json.loads(header)) < len(notes) == json.loads(answer.headers["ifcj-summary"])["notes"]
    assert [each["message"] for each in json.loads(form_in(answer)["outcome"])["notes"]] == [n.message for n in notes]


@pytest.mark.parametrize(
    "query",
    [
        *("plugin=rules.py", "config=ifcj.toml", "output=x", "baseline=x", "ids=x", "scheduler=x", "jobs=9"),
        *("max-input-size=9G", "format=pdf", "format=json&format=csv", "max-findings=0", "recover=perhaps"),
    ],
)
def test_a_parameter_that_is_unknown_or_wrong_is_named(server, query):
    answer = server.post(f"/v1/lint?{query}", model=HOUSE)
    assert problem(answer) == (400, "wrong-call")
    assert answer.json()["parameter"] == query.partition("=")[0]


@pytest.mark.parametrize("query", ["select=nothing", "severity=bounds", "schema=IFC9", "encoding=none", "bind=x"])
def test_what_the_command_refuses_is_a_wrong_call(server, query):
    assert problem(server.post(f"/v1/lint?{query}", model=HOUSE)) == (400, "wrong-call")


def test_an_answer_is_compressed_for_a_client_that_takes_it(server):
    packed = server.post("/v1/convert", model=HOUSE)
    plain = server.post("/v1/convert", {"Accept-Encoding": "identity"}, model=HOUSE)
    assert packed.content == plain.content
    assert packed.num_bytes_downloaded < int(plain.headers["content-length"]) / 4
