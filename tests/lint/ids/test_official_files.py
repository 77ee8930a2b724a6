"""buildingSMART's test cases, and IDS files that people wrote."""

import re

import pytest

import ifcj

from support.outside import SAMPLES, need_shared, shared_files


@pytest.mark.parametrize(
    "path", shared_files("standards/ids/cases/*/*.ids"), ids=lambda path: path.partition("cases/")[2]
)
def test_each_case_comes_out_as_it_is_named(path):
    ids = need_shared(path)
    report = ifcj.check(ids.with_suffix(".ifc"), ids_files=[ids], select=["ids"])
    assert report.passed == all(each.outcome == "pass" for each in report.specifications) == ids.name.startswith("pass")
    assert ids.name.startswith("invalid") or all(each.checked for each in report.specifications)


@pytest.mark.parametrize("path", shared_files("standards/ids/real/*.ids"))
def test_each_specification_of_a_real_file_is_checked(path):
    ids = need_shared(path)
    report = ifcj.check(SAMPLES / "house.ifc", ids_files=[ids], select=["ids"])
    written = re.findall(r"<(?:\w+:)?specification\s", re.sub(r"<!--.*?-->", "", ids.read_text("utf-8"), flags=re.S))
    assert [each.checked for each in report.specifications] == [True] * len(written)


def test_a_draft_gives_the_outcomes_of_its_successor():
    model = ifcj.read(need_shared("standards/ids/real/nl-wooden-windows.ifc"))
    old, new = (
        ifcj.check(model, ids_files=[need_shared(f"standards/ids/real/{version}nl-bim-basis-ils.ids")], select=["ids"])
        for version in ("old-0.9.6-", "")
    )
    assert any(each.applicable for each in new.specifications)
    assert [(each.applicable, each.failed) for each in old.specifications] == [
        (each.applicable, each.failed) for each in new.specifications
    ]
