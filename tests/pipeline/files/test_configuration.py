import pytest

from ifcj.files.configuration import Configuration, find_configuration, read_configuration
from ifcj.model.errors import UsageError

from support.outside import ROOT

VERSION_1 = ROOT / "tests/formats/configuration-1.toml"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_of_version_1_is_read_however_an_editor_saves_it(tmp_path, encoding, line_end):
    path = tmp_path / "ifcj.toml"
    path.write_bytes(VERSION_1.read_text("utf-8").replace("\n", line_end).encode(encoding))
    assert read_configuration(path) == Configuration(
        file=str(path),
        select=("bounds", "model", "where/IfcZone"),
        ignore=("bounds/set-point",),
        fail_on="warning",
        severities={"bounds/missing": "error"},
        baseline=str(tmp_path / "baseline-1.json"),
        bind={"Höhe": "Maße.Höhe"},
    )


def test_a_code_page_is_refused_with_the_line_and_the_remedy(tmp_path):
    path = tmp_path / "ifcj.toml"
    path.write_bytes(VERSION_1.read_text("utf-8").encode("cp1252"))
    with pytest.raises(UsageError, match=r"ifcj.toml:11: byte 0xF6 is not UTF-8; save the file as UTF-8"):
        read_configuration(path)


def test_the_nearest_file_upwards_that_speaks_of_ifcj_counts(tmp_path):
    write(tmp_path / "ifcj.toml", 'ignore = ["far"]')
    write(tmp_path / "a/pyproject.toml", '[tool.ifcj]\nignore = ["near"]')
    write(tmp_path / "a/b/pyproject.toml", '[project]\ndependencies = ["ifcj"]')
    write(tmp_path / "a/b/c/pyproject.toml", "another tool's [broken file")
    assert find_configuration(tmp_path / "a/b/c").ignore == ("near",)


def test_ifcj_toml_comes_before_pyproject_toml(tmp_path):
    write(tmp_path / "ifcj.toml", 'ignore = "own, more"')
    write(tmp_path / "pyproject.toml", '[tool.ifcj]\nignore = ["shared"]')
    assert find_configuration(tmp_path).ignore == ("own", "more")


def test_a_table_copied_from_pyproject_toml_works_in_any_file(tmp_path):
    assert read_configuration(write(tmp_path / "a.toml", '[tool.ifcj]\nfail-on = "Note"')).fail_on == "note"


def test_a_baseline_with_windows_separators_is_found_everywhere(tmp_path):
    path = write(tmp_path / "ifcj.toml", r"baseline = 'ci\known.json'")
    assert read_configuration(path).baseline == str(tmp_path / "ci" / "known.json")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('fail_on = "note"', "unknown key 'fail_on'; did you mean 'fail-on'?"),
        ("[severities]", "did you mean 'severity'?"),
        ("[lint]", "the keys are version, select"),
        ('fail-on = "warn"', "did you mean 'warning'?"),
        ('[severity]\nbounds = "fatal"', "'severity.bounds' must be error, warning or note, not 'fatal'"),
        ('severity = "error"', "'severity' must be a table"),
        ("select = [1]", "'select' must be a list of rules"),
        ("baseline = true", "'baseline' must be text"),
        (r'baseline = "ci\new.json"', "write a path with /"),
        (r'baseline = "C:\ci.json"', "write a path with /"),
        ('[bind]\nA = "B.C"\nbaseline = "known.json"', "'baseline' stands in the table [bind]"),
        ('[severity]\nIfcZone.WR1 = "note"', "needs quotes"),
        ('[severity]\nbounds/order = "note"', "a rule's name needs quotes"),
        ("\nfail-on = “note”", "ifcj.toml:2:11: the configuration is not TOML: Invalid value; TOML needs straight"),
        ('fail-on =\xa0"note"', "no-break space"),
        ("select = [", "not TOML"),
        ("select = " + "[" * 5000, "nested too deeply"),
        ('select = ["a"]\n[tool.ifcj]', "'select' stands outside [tool.ifcj]"),
        ("version = 2", "needs a newer ifcj"),
        ('plugins = ["rules.py"]', "a configuration cannot load code"),
    ],
    ids=lambda value: value[:30],
)
def test_a_wrong_file_is_refused_with_its_name_and_the_cause(tmp_path, text, cause):
    with pytest.raises(UsageError) as raised:
        read_configuration(write(tmp_path / "ifcj.toml", text))
    assert cause in str(raised.value)
    assert raised.value.file == str(tmp_path / "ifcj.toml")


def test_a_named_file_must_exist_and_speak_of_ifcj(tmp_path):
    with pytest.raises(UsageError, match="cannot be read"):
        read_configuration(tmp_path / "absent.toml")
    with pytest.raises(UsageError, match=r"no \[tool.ifcj\] table"):
        read_configuration(write(tmp_path / "pyproject.toml", "[project]"))
