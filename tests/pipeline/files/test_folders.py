"""Which files of a folder are models, and what counts as one source."""

import gzip
import io
import json

import pytest

import ifcj

from support.outside import SAMPLES
from support.project import spf

HOUSE = SAMPLES / "house.ifc"
FAULTY = spf("#1=IFCMATERIAL($,$,$);")


def files_read(folder, files):
    for name, content in {"house.ifc": HOUSE.read_bytes(), **files}.items():
        (folder / name).write_bytes(content)
    report = ifcj.check_many(folder)
    return {name for name in files if str(folder / name) in (*report.files, *(each.file for each in report.unreadable))}


@pytest.mark.parametrize("words", ["sarif", "https://json-schema.org/draft", '"runs":[{"tool":'])
@pytest.mark.parametrize("first", ["name", "file", "elements", "results"])
def test_a_model_is_never_passed_over_for_a_word_in_it(words, first, tmp_path):
    document = json.loads(ifcj.convert(FAULTY).content)
    foreign = {"name": words, "data": document["data"]}
    files = {"own.json": json.dumps({first: words} | document), "foreign.json": json.dumps(foreign)}
    assert files_read(tmp_path, {name: text.encode() for name, text in files.items()}) == files.keys()


def test_ifcj_s_own_outputs_and_other_json_are_passed_over_also_when_reformatted_or_packed(tmp_path):
    report = ifcj.check(FAULTY)
    baseline = io.BytesIO()
    ifcj.write_baseline(report, baseline)
    outputs = {
        "report": ifcj.write_report(report, format="json"),
        "sarif": ifcj.write_report(report, format="sarif"),
        "baseline": baseline.getvalue(),
        "constraints": ifcj.write_report(ifcj.constraints(HOUSE), format="json"),
        "properties": ifcj.write_properties(HOUSE).content,
        "rules": ifcj.describe_rules("bounds", format="json").encode(),
        "schema": json.dumps(ifcj.json_schema("IFC4")).encode(),
        "package": b'{"name": "viewer", "dependencies": {"ifcj": "1"}}',
    }
    files = {f"{name}.json": content for name, content in outputs.items()}
    files |= {f"{name}.json.gz": gzip.compress(content) for name, content in outputs.items()}
    for name, content in outputs.items():
        files[f"sorted-{name}.json"] = json.dumps(json.loads(content), indent=2, sort_keys=True).encode()
    files["tsconfig.json"] = b'// Settings\n{"compilerOptions": {}}'
    files["rows.ndjson"] = ifcj.write_properties(HOUSE, format="ndjson").content
    files["wide.json"] = ifcj.write_properties(HOUSE, wide=True).content
    files["few.ndjson"] = ifcj.write_properties(HOUSE, format="ndjson", columns=["type"]).content
    files["many.ndjson"] = ifcj.write_properties([HOUSE, FAULTY], format="ndjson").content
    assert files_read(tmp_path, files) == set()


@pytest.mark.parametrize(
    "source",
    [
        lambda: json.loads(ifcj.convert(FAULTY).content),
        lambda: json.loads(ifcj.convert(FAULTY).content)["data"],
        lambda: FAULTY,
        lambda: io.BytesIO(FAULTY),
        lambda: ifcj.read(FAULTY),
    ],
    ids=["document", "bare list", "bytes", "stream", "model"],
)
def test_one_source_is_not_taken_for_many(source):
    report = ifcj.check_many(source())
    assert (report.files, report.unreadable, report.count("error")) == (("<input>",), (), 1)
    assert [each[0].type for each in ifcj.properties_many(source())] == ["IfcProject"]


def test_a_list_of_documents_is_many():
    assert len(ifcj.check_many([json.loads(ifcj.convert(FAULTY).content)] * 2).files) == 2
