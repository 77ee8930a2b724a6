"""What `ifcj properties` writes, and that the tools it is meant for can read it."""

import csv
import gzip
import io
import json
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest

import ifcj
from ifcj.schemas.properties_schema import properties_schema

from support.outside import ROOT, SAMPLES, command, need_module
from support.project import spf
from support.walls import EVERY_KIND, singles, wall_with


def written(source, format, target=None):
    stream = io.BytesIO()
    assert ifcj.write_properties([source], target or stream, format=format).unreadable == ()
    return stream.getvalue()


def csv_records(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def ndjson_records(content):
    return [json.loads(line) for line in content.splitlines()]


def test_json_has_the_fields_of_each_kind():
    [_, wall] = json.loads(written(EVERY_KIND, "json"))["elements"]
    length, plain = {"measure": "IfcLengthMeasure", "unit": "mm"}, {"measure": None, "unit": None}
    width = {"kind": "single", **length, "value": 200}
    assert wall["propertySets"] == {
        "Set": {
            "Width": width,
            "Weight": {
                "kind": "bounded",
                "measure": "IfcMassMeasure",
                "unit": "kg",
                "lower": None,
                "upper": 21,
                "setPoint": 20,
            },
            "Layers": {"kind": "list", **length, "values": [12.5, 175]},
            "Status": {"kind": "enumerated", "measure": "IfcLabel", "unit": None, "values": ["NEW"]},
            "Loss": {
                "kind": "table",
                "measure": "IfcReal",
                "unit": None,
                "definingMeasure": "IfcFrequencyMeasure",
                "definingUnit": "Hz",
                "interpolation": "LINEAR",
                "rows": [[100, 20]],
            },
            "Maker": {
                "kind": "reference",
                **plain,
                "value": "ifcj",
                "reference": {"type": "IfcOrganization", "expressId": 912},
            },
            "Core": {
                "kind": "complex",
                **plain,
                "flattened": False,
                "properties": {"Width": width, "Note": {"kind": "single", **plain, "value": None}},
            },
        },
        "Sizes": {"Side": {"kind": "quantity", "measure": "IfcAreaMeasure", "unit": "m²", "value": 7.5}},
    }


def test_a_table_has_one_row_a_value():
    rows = ndjson_records(written(EVERY_KIND, "ndjson"))
    assert [tuple(row[key] for key in ("property", "part", "index", "unit", "value", "number")) for row in rows] == [
        ("Width", None, None, "mm", "200.0", 200),
        ("Weight", "upper", None, "kg", "21.0", 21),
        ("Weight", "setPoint", None, "kg", "20.0", 20),
        ("Layers", None, 0, "mm", "12.5", 12.5),
        ("Layers", None, 1, "mm", "175.0", 175),
        ("Status", None, 0, None, "NEW", None),
        ("Loss", "defining", 0, "Hz", "100.0", 100),
        ("Loss", "defined", 0, None, "20.0", 20),
        ("Maker", None, None, None, "ifcj", None),
        ("Core.Width", None, None, "mm", "200.0", 200),
        ("Core.Note", None, None, None, None, None),
        ("Side", None, None, "m²", "7.5", 7.5),
    ]
    as_text = [{key: "" if cell is None else str(cell) for key, cell in row.items()} for row in rows]
    assert csv_records(written(EVERY_KIND, "csv")) == as_text


def test_the_first_format_is_still_what_is_written():
    stored = json.loads((ROOT / "tests/formats/properties-1.json").read_bytes())
    now = json.loads(written(EVERY_KIND, "json"))
    first_keys = len(stored["elements"][0])
    assert now | {"elements": [dict(list(each.items())[:first_keys]) for each in now["elements"]]} == stored


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("Width", {"kind": "simple"}),
        ("Width", {"lower": 1}),
        ("Width", {"value": {"integer": "1.5"}}),
        ("Weight", {"unit": 5}),
        ("Loss", {"rows": [[1]]}),
        ("Core", {"properties": {"Inner": {}}}),
    ],
)
def test_the_schema_accepts_the_output_and_rejects_a_wrong_property(name, change):
    jsonschema.Draft202012Validator.check_schema(properties_schema())
    validator, document = jsonschema.Draft202012Validator(properties_schema()), json.loads(written(EVERY_KIND, "json"))
    assert validator.is_valid(document)
    document["elements"][1]["propertySets"]["Set"][name] |= change
    assert not validator.is_valid(document)


def test_numbers_that_json_cannot_hold_are_spelt_out():
    huge = 10**30 + 1
    source = singles([f"IFCINTEGER({huge})", f"IFCINTEGER({2**53})", "IFCREAL(1.#QNAN)", "IFCREAL(-1.#INF)"])
    document = json.loads(written(source, "json"))
    jsonschema.validate(document, properties_schema())
    values = [each["value"] for each in document["elements"][1]["propertySets"]["Set"].values()]
    assert values == [{"integer": str(huge)}, 2**53, {"real": "NaN"}, {"real": "-Infinity"}]
    rows = [(row["value"], row["number"]) for row in ndjson_records(written(source, "ndjson"))]
    assert rows == [(str(huge), 1e30), (str(2**53), 2**53), ("NaN", None), ("-Infinity", None)]


def test_excel_gets_utf8_and_takes_no_text_for_a_formula():
    texts = ["=1+1", "+49 30", "-5", "@SUM(A1)", " =1", "\\X\\09=1", "''=1", "a=b", "T\\X\\FCr", 'say "a,b"\\X\\0Anow']
    content = written(singles([*(f"IFCLABEL('{text}')" for text in texts), "IFCREAL(-5.5)", "IFCINTEGER(-5)"]), "csv")
    assert content.startswith(b"\xef\xbb\xbfexpressId,")
    guarded = ["'=1+1", "'+49 30", "'-5", "'@SUM(A1)", "' =1", "'\t=1", "''=1"]
    assert [row["value"] for row in csv_records(content)] == [*guarded, "a=b", "Tür", 'say "a,b"\nnow', "-5.5", "-5"]
    assert content.endswith(b",-5,-5.0,,,,,,\r\n")


def test_names_are_guarded_in_csv_and_exact_in_ndjson():
    source = (
        singles(["IFCLABEL('=v')"]).replace(b"'Wall'", b"'=w'").replace(b"'Set'", b"'@s'").replace(b"'P0'", b"'+p'")
    )
    [guarded], [exact] = csv_records(written(source, "csv")), ndjson_records(written(source, "ndjson"))
    assert [exact[key] for key in ("name", "set", "property", "value")] == ["=w", "@s", "+p", "=v"]
    assert [guarded[key] for key in ("name", "set", "property", "value")] == ["'=w", "'@s", "'+p", "'=v"]


def late_change(first, last):
    """300 numbered walls with 100 values `first` each, and then a named wall with a list of the values `last`."""
    data = [f"#{n}=IFCPROPERTYSINGLEVALUE('{n}',$,{first},$);" for n in range(100, 200)]
    data += [f"#{n}=IFCWALL('0aaaaaaaaaaaaaaaaaa{n}',$,'{n}',$,$,$,$,$,$);" for n in range(200, 500)]
    members, walls = (",".join(f"#{n}" for n in numbers) for numbers in (range(100, 200), range(200, 500)))
    return spf(
        "\n".join(data)
        + f"""
        #1=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa01',$,'1',$,({members}));
        #2=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa02',$,$,$,({walls}),#1);
        #3=IFCWALL('0aaaaaaaaaaaaaaaaaaa03',$,'Last',$,$,$,$,$,$);
        #4=IFCPROPERTYLISTVALUE('Late',$,({last}),$);
        #5=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa05',$,'Later',$,(#4));
        #6=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa06',$,$,$,(#3),#5);"""
    )


@pytest.mark.parametrize("format", ["csv", "ndjson"])
@pytest.mark.parametrize(
    ("first", "last", "texts", "total"),
    [
        ("IFCINTEGER(2)", "IFCLABEL('T\\X\\FCr'),IFCLABEL('6\" a,b\\X\\0Ac')", ["Tür", '6" a,b\nc'], 60_000),
        ("IFCLABEL('word')", "IFCLENGTHMEASURE(-1.5),IFCLENGTHMEASURE(0.25)", ["-1.5", "0.25"], -1.25),
        ("IFCDATE('2026-01-01')", "IFCREAL(0.5),IFCBOOLEAN(.T.)", ["0.5", "true"], 0.5),
    ],
    ids=["text after numbers", "numbers after text", "others after dates"],
)
def test_pandas_and_duckdb_load_a_table_whose_cells_change_late(tmp_path, format, first, last, texts, total):
    pandas, duckdb, path = need_module("pandas"), need_module("duckdb"), tmp_path / f"values.{format}"
    written(late_change(first, last), format, path)
    assert duckdb.sql(f"select count(*), sum(number) from '{path}'").fetchall() == [(30_002, total)]
    late = duckdb.sql(f"select value from '{path}' where name = 'Last' and set = 'Later' order by index + 1").fetchall()
    assert [value for (value,) in late] == texts
    frame = pandas.read_csv(path) if format == "csv" else pandas.read_json(path, lines=True)
    assert (len(frame), frame["number"].sum()) == (30_002, total)
    assert list(frame[frame["name"] == "Last"].sort_values("index")["value"]) == texts


@pytest.mark.parametrize("format", ["json", "csv"])
def test_several_processes_write_the_same_bytes(tmp_path, format):
    source = late_change("IFCINTEGER(2)", "IFCLABEL('a')")
    (tmp_path / "walls.ifc").write_bytes(source)
    result = command("properties", tmp_path / "walls.ifc", "--format", format, "--jobs", 2, encoding=None)
    assert result.stdout == written(source, format)


def test_a_model_without_elements_gives_an_empty_list():
    source = spf("#1=IFCCARTESIANPOINT((0.,0.));", project=False)
    assert json.loads(written(source, "json"))["elements"] == []
    assert (csv_records(written(source, "csv")), written(source, "ndjson")) == ([], b"")


def test_the_command_takes_filters_and_standard_input():
    options = "--entity", "IfcDoor,IfcWall", "--set", "Siz*", "--format", "ndjson"
    result = command("properties", "-", *options, input=EVERY_KIND.decode())
    assert [(row["name"], row["property"]) for row in ndjson_records(result.stdout)] == [("Wall", "Side")]


def test_a_misspelt_entity_is_refused_with_a_suggestion():
    result = command("properties", SAMPLES / "house.ifc", "--entity", "IfcDor")
    assert (result.returncode, result.stdout) == (2, "")
    assert "did you mean 'IfcDoor'" in result.stderr


def test_a_folder_gives_one_table_and_a_bad_file_does_not_stop_it(tmp_path):
    (tmp_path / "models").mkdir()
    for name, content in {
        "a": singles(["IFCLENGTHMEASURE(5.)"]),
        "b": b"no model",
        "c": singles(["IFCREAL(7.)"]),
    }.items():
        (tmp_path / "models" / f"{name}.ifc").write_bytes(content)
    result = command("properties", "models", "--si", "-o", "all.csv.gz", cwd=tmp_path)
    assert result.returncode == 2
    assert "b.ifc" in result.stderr
    rows = csv_records(gzip.decompress((tmp_path / "all.csv.gz").read_bytes()))
    assert [(row["file"][-5:], row["number"]) for row in rows] == [("a.ifc", "0.005"), ("c.ifc", "7.0")]


def test_an_output_stays_as_it_was_if_nothing_can_be_read(tmp_path):
    (tmp_path / "old.csv").write_text("old")
    assert len(ifcj.write_properties([b"no model", tmp_path / "missing.ifc"], tmp_path / "old.csv").unreadable) == 2
    with pytest.raises(ifcj.ReadError):
        written(wall_with("#10=IFCPROPERTYSINGLEVALUE('P',$,IFCREAL(1.,$);"), "csv", tmp_path / "old.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.csv", "old")]


def test_many_sources_give_their_elements_or_their_errors_in_order():
    with ThreadPoolExecutor(2) as executor:
        good, bad = ifcj.properties_many([EVERY_KIND, b"no model"], executor=executor, entities=["IfcWall"], si=True)
    assert [each.property_sets["Set"]["Width"].value for each in good] == [0.2]
    assert isinstance(bad, ifcj.ReadError)


def test_progress_is_reported_up_to_the_end():
    calls = []
    ifcj.properties(EVERY_KIND, progress=lambda *call: calls.append(call))
    assert calls[-1] == ("properties", 1, 1)
