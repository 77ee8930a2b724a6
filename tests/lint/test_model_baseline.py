import gzip
from dataclasses import replace

import pytest

import ifcj
from ifcj.lint.baseline import ModelBaseline

from support.project import brief, spf

WALLS = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',$,'North',$,$,$,$,$,$);
#2=IFCWALL('0aaaaaaaaaaaaaaaaaaa02',$,'South',$,$,$,$,$,$);
#3=IFCWALL('0aaaaaaaaaaaaaaaaaaa03',$,'East',$,$,$,$,$,$);
"""


def limits(number, walls, members="", description="$"):
    """A set with reversed bounds at #number, its property after it and its relationship after that."""
    return f"""
    #{number}=IFCPROPERTYSET('1aaaaaaaaaaaaaaaaaaa{number}',$,'Limits',$,(#{number + 1}{members}));
    #{number + 1}=IFCPROPERTYBOUNDEDVALUE('Weight',$,IFCMASSMEASURE(1.),IFCMASSMEASURE(2.),$,$);
    #{number + 2}=IFCRELDEFINESBYPROPERTIES('2aaaaaaaaaaaaaaaaaaa{number}',$,$,{description},({walls}),#{number});
    """


EARLIER = spf(WALLS + limits(10, "#1,#2"))


def new_in(data, earlier=EARLIER):
    return brief(ifcj.check(spf(WALLS + data), baseline=ifcj.read(earlier)).findings)


@pytest.mark.parametrize("name", ["a.ifc", "a.json", "a.ndjson", "a.ifczip", "a.json.gz"])
def test_a_model_in_any_form_is_a_baseline(tmp_path, name):
    ifcj.convert(EARLIER, tmp_path / name, lint=False)
    report = ifcj.check(EARLIER, baseline=tmp_path / name)
    assert (report.findings, report.baselined) == ((), 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("to", ["spf", "json"])
def test_a_model_as_windows_saves_it_is_a_baseline(tmp_path, to, encoding):
    (tmp_path / "a").write_bytes(ifcj.convert(EARLIER, to=to, lint=False).content.decode().encode(encoding))
    assert ifcj.check(EARLIER, baseline=tmp_path / "a").baselined == 1


def test_a_stored_baseline_is_not_taken_for_a_model(tmp_path):
    report = ifcj.check(EARLIER)
    # A document has the key "data" too.
    named = replace(report, files=("data",), findings=tuple(replace(each, file="data") for each in report.findings))
    ifcj.write_baseline(named, tmp_path / "known.ifc")
    assert ifcj.check(EARLIER, baseline=tmp_path / "known.ifc").baselined == 1


def test_a_renumbered_fault_is_known():
    assert new_in(limits(50, "#1,#2")) == []


def test_the_copy_of_a_fault_that_two_elements_shared_is_known():
    assert new_in(limits(10, "#1") + limits(20, "#2")) == []


def test_the_same_fault_on_another_element_is_new():
    assert new_in(limits(10, "#1,#2") + limits(20, "#3")) == ["error bounds/order #21"]


def test_a_fault_that_passes_to_another_element_with_its_instance_is_known():
    assert new_in(limits(10, "#3")) == []


def test_the_copies_of_a_faulty_set_and_a_faulty_relationship_are_known():
    earlier = spf(WALLS + limits(10, "#1,#2", ",#77", "5"))
    assert len(ifcj.check(earlier).findings) == 3
    assert new_in(limits(10, "#1", ",#77", "5") + limits(20, "#2", ",#77", "5"), earlier) == []


def test_a_copy_with_more_of_a_fault_than_its_source_is_new():
    earlier = spf(WALLS + limits(10, "#1,#2", ",#77"))
    found = new_in(limits(10, "#1", ",#77") + limits(20, "#2", ",#77,#78"), earlier)
    assert set(found) == {"error model/dangling-reference #20"}


def test_the_earlier_model_is_linted_only_for_findings_and_only_once():
    model, calls = ifcj.read(EARLIER), []
    findings = ifcj.check(model).findings
    baseline = ModelBaseline(lambda: calls.append(1) or (findings, model.release))
    assert (baseline.new([]), calls) == ([], [])
    assert (baseline.new(findings), baseline.new(findings), calls) == ([], [], [1])


def test_an_unreadable_model_as_baseline_is_named(tmp_path):
    (tmp_path / "cut.ifc.gz").write_bytes(gzip.compress(EARLIER[:-60]))
    with pytest.raises(ifcj.ReadError, match=r"cut\.ifc\.gz"):
        ifcj.check(EARLIER, baseline=tmp_path / "cut.ifc.gz")
