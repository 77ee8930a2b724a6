import json
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from ifcj.commands import lint as lint_command
from ifcj.commands.lint import Format
from ifcj.lint.reports.formats import FORMATS

from support.outside import ROOT, command
from support.project import spf

DOOR = """
#10=IFCPROPERTYBOUNDEDVALUE('OverallHeight',$,IFCLENGTHMEASURE(1930.),IFCLENGTHMEASURE(2300.),$,$);
#20=IFCPROPERTYSET('1aaaaaaaaaaaaaaaaaaa20',$,'Pset_Limits',$,(#10));
#30=IFCDOOR('2O2Fr$t4X7Zf8NOew3FLOH',$,'Entrance',$,$,$,$,$,$,$,$,$,$);
#40=IFCRELDEFINESBYPROPERTIES('1aaaaaaaaaaaaaaaaaaa40',$,$,$,(#30),#20);
"""
UNBOUNDED = "#11=IFCPROPERTYBOUNDEDVALUE('Empty',$,$,$,$,$);"
ERROR, WARNING = "error bounds/order", "warning bounds/missing"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in {"doors": DOOR, "warns": UNBOUNDED, "both": DOOR + UNBOUNDED, "clean": ""}.items():
        (tmp_path / f"{name}.ifc").write_bytes(spf(data))
    return tmp_path


@pytest.fixture
def lint(cli):
    """The exit status, and each finding as `severity rule`."""

    def run(*arguments):
        result = cli("lint", *arguments, "--format", "json")
        return result.status, [f"{each['severity']} {each['rule']}" for each in json.loads(result.out)["findings"]]

    return run


def documented(page, language):
    blocks = re.findall(r"```(\w*)\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
    return [text for marked, text in blocks if marked == language]


def test_the_report_is_as_the_manual_shows_it(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    call, _, shown = documented("lint.md", "console")[0].partition("\n")
    assert cli(*call.split()[2:]) == (1, shown, "")


def test_the_command_offers_every_format():
    assert tuple(Format) == FORMATS


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("clean.ifc", (0, [])),
        ("warns.ifc", (0, [WARNING])),
        ("warns.ifc --fail-on warning", (1, [WARNING])),
        ("warns.ifc --severity bounds/missing=error", (1, ["error bounds/missing"])),
        ("both.ifc", (1, [ERROR, WARNING])),
        ("both.ifc --severity bounds=note,bounds/missing=warning", (0, ["note bounds/order", WARNING])),
        ("both.ifc --select bounds/missing,table", (0, [WARNING])),
        ("both.ifc --ignore bounds/order --ignore bounds/missing", (0, [])),
    ],
)
def test_options_decide_the_findings_and_the_exit_status(lint, arguments, expected):
    assert lint(*arguments.split()) == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--select bounds/ordre", "did you mean 'bounds/order'"),
        ("--severity bounds", "--severity takes a name and a value"),
        ("--fail-on warnings", "did you mean 'warning'"),
        ("--bind Weight", "--bind takes a name and a value"),
        ("--baseline absent.json", "absent.json"),
        (f"--baseline {os.devnull}", "not JSON"),
        ("--config a.toml --no-config", "exclude each other"),
        ("-o doors.ifc", "doors.ifc"),
        ("--write-baseline doors.ifc", "doors.ifc"),
        ("--write-baseline a.json -o ./a.json", "a file of its own"),
    ],
)
def test_a_wrong_call_exits_2_with_its_cause_and_no_report(cli, folder, arguments, cause):
    result = cli("lint", "doors.ifc", "clean.ifc", *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert (folder / "doors.ifc").read_bytes() == spf(DOOR)


def test_unreadable_files_are_reported_and_the_rest_are_checked(cli, folder):
    (folder / "models/deep").mkdir(parents=True)
    (folder / "models/broken.ifc").write_text("<html>Not found</html>")
    (folder / "models/deep/doors.ifc").write_bytes(spf(DOOR))
    result = cli("lint", "absent.ifc", "models", "warns.ifc", "--format", "json")
    report = json.loads(result.out)
    assert result.status == 2
    assert [each["file"] for each in report["unreadable"]] == ["absent.ifc", os.path.join("models", "broken.ifc")]
    assert [each["file"] for each in report["findings"]] == [os.path.join("models", "deep", "doors.ifc"), "warns.ifc"]
    assert "broken.ifc" in result.err


def test_the_suffix_of_the_output_gives_the_format_unless_one_is_named(cli, folder):
    for arguments in (["a.sarif"], ["a.xml"], ["a.txt"], ["a.json", "--format", "github"]):
        assert cli("lint", "doors.ifc", "-o", *arguments)[:2] == (1, "")
    assert json.loads((folder / "a.sarif").read_bytes())["version"] == "2.1.0"
    assert ElementTree.parse(folder / "a.xml").getroot().get("failures") == "1"
    assert (folder / "a.txt").read_text().endswith("1 error in 1 file\n")
    assert (folder / "a.json").read_text().startswith("::error file=doors.ifc")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_no_color_is_set(no_color, coloured):
    screen, terminal = os.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    subprocess.run([sys.executable, "-m", "ifcj", "lint", "-"], input=spf(DOOR), stdout=terminal, env=environment)
    shown = os.read(screen, 4096)
    os.close(terminal)
    os.close(screen)
    assert b"bounds/order" in shown
    assert (b"\x1b[" in shown) == coloured


def test_a_closed_pipe_is_quiet_and_keeps_the_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    result = command("lint", "doors.ifc", capture_output=False, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (1, "")


def test_the_command_line_is_merged_over_the_configuration(lint, folder, monkeypatch):
    (folder / "ifcj.toml").write_text('ignore = ["bounds/order"]\nfail-on = "note"\nseverity = {bounds = "note"}')
    (folder / "below").mkdir()
    monkeypatch.chdir(folder / "below")
    assert lint("../both.ifc") == (1, ["note bounds/missing"])
    assert lint("../both.ifc", "--fail-on", "error", "--severity", "bounds=warning") == (0, [WARNING])
    assert lint("../both.ifc", "--ignore", "bounds/missing") == (0, [])
    assert lint("../both.ifc", "--select", "bounds/order") == (1, ["note bounds/order"])
    assert lint("../both.ifc", "--no-config") == (1, [ERROR, WARNING])


def test_the_documented_configuration_works_once_its_baseline_is_written(cli, lint, folder):
    (folder / "team.toml").write_text(documented("lint.md", "toml")[0])
    assert cli("lint", "doors.ifc", "--config", "team.toml", "--write-baseline", "ifcj-baseline.json").status == 0
    assert lint("both.ifc", "--config", "team.toml") == (1, ["error bounds/missing"])
    assert lint("both.ifc", "--config", "team.toml", "--baseline=") == (1, [ERROR, "error bounds/missing"])


def test_an_unknown_rule_in_the_configuration_names_the_file(cli, folder):
    (folder / "pyproject.toml").write_text('[tool.ifcj]\nignore = ["tabel"]')
    result = cli("lint", "clean.ifc")
    assert result.status == 2
    assert "pyproject.toml: unknown rule 'tabel'; did you mean 'table'?" in result.err


def test_a_configuration_beside_the_model_runs_no_code(cli, folder):
    (folder / "rules.py").write_text("open('ran', 'w').close()")
    (folder / "ifcj.toml").write_text('plugins = ["rules.py"]')
    assert cli("lint", "clean.ifc").status == 2
    assert not (folder / "ran").exists()


def test_one_baseline_serves_a_folder_and_each_file_in_it(cli, lint, folder):
    assert cli("lint", ".", "--write-baseline", "known.json").status == 0
    assert lint(".", "--baseline", "known.json") == (0, [])
    assert "2 known findings in the baseline" in cli("lint", "both.ifc", "--baseline", "known.json").out
    (folder / "clean.ifc").write_bytes(spf(DOOR))
    assert lint(".", "--baseline", "known.json") == (1, [ERROR])


def test_no_baseline_is_written_while_a_file_is_unreadable(cli, folder):
    assert cli("lint", "doors.ifc", "absent.ifc", "--write-baseline", "known.json").status == 2
    assert not (folder / "known.json").exists()


@pytest.mark.parametrize("options", [[], ["--no-ids"], ["--layout", "flat"]])
def test_with_a_baseline_the_edited_json_of_a_faulty_export_converts_back_until_one_fault_is_new(cli, folder, options):
    cli("lint", "doors.ifc", "--write-baseline", "known.json")
    cli("convert", "doors.ifc", "-o", "edited.json", *options)
    document = json.loads((folder / "edited.json").read_text("utf-8").replace("Entrance", "Main entrance"))
    (folder / "edited.json").write_text(json.dumps(document, indent=1))
    assert cli("convert", "edited.json", "-o", "back.ifc").status == 1
    assert cli("convert", "edited.json", "-o", "back.ifc", "--baseline", "known.json").status == 0
    assert b"'Main entrance'" in (folder / "back.ifc").read_bytes()

    limits = next(each for each in document["data"] if each["type"] == "IfcPropertySet")
    bounds = {"upperBoundValue": 800.0, "lowerBoundValue": 900.0}
    values = {key: {"type": "IfcLengthMeasure", "value": value} for key, value in bounds.items()}
    limits["hasProperties"].append({"type": "IfcPropertyBoundedValue", "name": "OverallWidth", **values})
    (folder / "edited.json").write_text(json.dumps(document))
    result = cli("convert", "edited.json", "-o", "again.ifc", "--baseline", "known.json")
    assert (result.status, (folder / "again.ifc").exists()) == (1, False)
    assert ("OverallWidth" in result.err, "1930 mm" in result.err) == (True, False)


@pytest.mark.parametrize("options", ["--ignore bounds", "--select table", "--severity bounds/order=warning", ""])
def test_the_gate_takes_the_options_and_the_configuration_of_lint(cli, folder, options):
    cli("convert", "doors.ifc", "-o", "doors.json")
    if not options:
        (folder / "ifcj.toml").write_text('ignore = ["bounds"]')
    assert cli("convert", "doors.json", "-o", "back.ifc", *options.split()).status == 0


def test_the_documented_hook_and_ci_commands_run_the_documented_plugin(cli, folder):
    (folder / "team_rules.py").write_text(documented("plugins.md", "python")[0])
    (folder / "models").mkdir()
    (folder / "models/doors.ifc").write_bytes(spf(DOOR))
    hook, github, gitlab = re.findall(r"(?:entry:|run:|-) ifcj (.*)", "".join(documented("plugins.md", "yaml")))
    assert "warning team/door-width" in cli(*hook.split(), "doors.ifc").out
    assert "title=team/door-width" in cli(*github.split()).out
    assert cli(*gitlab.split()).status == 1
    assert "team/door-width" in (folder / "ifcj.xml").read_text()


def test_the_published_hook_lints_models_and_no_other_json(cli, folder):
    hook = dict(re.findall(r"(\w+): (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text()))
    names = ["doors.ifc", "A.IFC", "a.ifcjson.gz", "model.json", "model.ndjson", "notes.txt"]
    assert [name for name in names if re.search(hook["files"], name)] == names[:5]
    entry = hook["entry"].split()[1:]
    assert cli(*entry, "doors.ifc").status == 1
    (folder / "package.json").write_text('{"name": "viewer"}')
    cli("lint", "doors.ifc", "--write-baseline", "ifcj-baseline.json")
    assert cli(*entry, "package.json", "ifcj-baseline.json").status == 0
    for name in ("model.json", "model.ndjson"):
        cli("convert", "doors.ifc", "-o", name)
        result = cli(*entry, "package.json", name, "ifcj-baseline.json")
        assert (result.status, result.out.splitlines()[-1]) == (1, "1 error in 1 file")


def test_a_cap_keeps_the_gravest_findings_of_every_rule_and_the_exit_status(cli, lint, folder):
    reversed_bounds = "".join(
        f"#{n}=IFCPROPERTYBOUNDEDVALUE('P{n}',$,IFCREAL(1.),IFCREAL(2.),$,$);" for n in range(50, 60)
    )
    (folder / "many.ifc").write_bytes(spf(f"{UNBOUNDED}{reversed_bounds}#70=IFCMATERIAL($,$,$);"))
    assert lint("many.ifc", "--max-findings", 3) == (1, [ERROR, ERROR, "error schema/required"])
    result = cli("lint", "many.ifc", "--max-findings", 3)
    assert result.out.endswith("3 errors in 1 file; 9 more left out\n")
    assert result.err == "warning: the report has only the gravest 3 of 12 findings\n"
    assert cli("lint", "many.ifc", "--max-findings", 12).err == ""


@pytest.mark.parametrize(
    ("format", "limit", "value", "service"),
    [("sarif", "_MOST_IN_SARIF", 1, "GitHub"), ("junit", "_LARGEST_JUNIT", 700, "GitLab")],
)
def test_a_report_that_its_service_would_reject_gets_a_warning_and_a_cap_that_fits(
    cli, monkeypatch, format, limit, value, service
):
    assert cli("lint", "both.ifc", "--format", format).err == ""
    monkeypatch.setattr(lint_command, limit, value)
    warning = cli("lint", "both.ifc", "--format", format).err
    assert warning.startswith(f"warning: {service} rejects")
    assert service not in cli("lint", "both.ifc", "--format", format, *re.search(r"--\S+ \d+", warning)[0].split()).err


def test_a_table_with_more_rows_than_excel_opens_gets_a_warning(cli, monkeypatch):
    assert cli("lint", "both.ifc", "--format", "csv").err == ""
    monkeypatch.setattr(lint_command, "_MOST_IN_EXCEL", 2)
    assert "Excel opens only 2 rows, and this has 3" in cli("lint", "both.ifc", "--format", "csv").err


@pytest.mark.parametrize(
    "arguments", [["lint", "-o"], ["lint", "--write-baseline"], ["properties", "-o"], ["constraints", "-o"]]
)
def test_a_folder_is_refused_as_the_name_of_one_file(cli, folder, arguments):
    result = cli(*arguments, "new/", "doors.ifc")
    assert (result.status, (folder / "new").exists()) == (2, False)
    assert "this is a folder" in result.err


def test_a_terminal_gets_no_bcf(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    result = cli("lint", "doors.ifc", "--format", "bcf")
    assert (result.status, result.out) == (2, "")
    assert "add -o report.bcf" in result.err


def test_the_options_of_text_and_csv_reach_their_reports(cli):
    assert cli("lint", "doors.ifc", "--all-findings").out.startswith("doors.ifc:23:1 error bounds/order")
    assert "file;severity;" in cli("lint", "doors.ifc", "--format", "csv", "--decimal-comma").out
    assert "for CSV only" in cli("lint", "doors.ifc", "--decimal-comma").err
