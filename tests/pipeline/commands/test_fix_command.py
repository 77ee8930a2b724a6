import json

import pytest

import ifcj

from support.project import spf

FAULTY = "#10=IFCMATERIAL('Oak',*,*);\n#11=IFCMATERIAL($,$,$);"


@pytest.fixture
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.ifc").write_bytes(spf(FAULTY))
    return tmp_path / "model.ifc"


def test_the_model_is_written_although_an_error_remains_and_the_status_is_1(cli, model):
    status, out, _ = cli("fix", "model.ifc", "-o", "out.ifc")
    assert status == 1
    assert out.startswith("Fixed 2 errors of schema/type: Empty attributes are written as * and not as $\n")
    assert "out.ifc:24:" in out
    assert out.endswith("Fixed 2 errors. 1 error remains, and --unsafe has a fix for it. Wrote out.ifc.\n")
    assert b"#10=IFCMATERIAL('Oak',$,$);" in model.with_name("out.ifc").read_bytes()


def test_unsafe_fixes_are_marked_and_the_suffix_chooses_the_form(cli, model):
    status, out, _ = cli("fix", "model.ifc", "-o", "out.json", "--unsafe")
    assert status == 0
    assert "  Unsafe: Write an empty text.\n  On #11\n" in out
    assert json.loads(model.with_name("out.json").read_bytes())["type"] == "ifcJSON"


def test_a_dry_run_writes_nothing(cli, model):
    status, out, _ = cli("fix", "model.ifc", "-o", "out.ifc", "--unsafe", "--dry-run")
    assert (status, out.splitlines()[-1]) == (0, "Would fix 3 errors. No finding remains. Nothing was written.")
    assert list(model.parent.iterdir()) == [model]


def test_the_list_makes_way_for_a_model_on_standard_output(cli, model):
    _, out, err = cli("fix", "model.ifc", "-o", "-")
    assert out.encode() == ifcj.fix(model).content
    assert err.startswith("Fixed 2 errors")


def test_the_configuration_chooses_the_rules(cli, model):
    model.with_name("ifcj.toml").write_text('ignore = ["schema/type"]', "utf-8")
    assert cli("fix", "model.ifc", "--dry-run", "--unsafe").out.splitlines()[-1].startswith("Would fix 1 error. ")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((), "-o OUT"), (("-o", "model.ifc"), "also an input"), (("-o", "out.ifc", "--select", "shema"), "unknown rule")],
)
def test_a_wrong_call_writes_nothing(cli, model, arguments, cause):
    status, _, err = cli("fix", "model.ifc", *arguments)
    assert (status, cause in err) == (2, True)
    assert (list(model.parent.iterdir()), model.read_bytes()) == ([model], spf(FAULTY))


def test_a_rule_lists_its_fixes(cli):
    assert "(--unsafe) Swap the two bounds." in cli("rules", "bounds/order").out
    [rule] = json.loads(cli("rules", "bounds/order", "--format", "json").out)["rules"]
    assert rule["fixes"] == [{"safety": "unsafe", "action": "Swap the two bounds."}]
