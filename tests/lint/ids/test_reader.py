import pytest

import ifcj
from ifcj.lint.ids.reader import read_ids
from ifcj.lint.ids.rules import flaw as flaw_rule

from support.ids import (
    NAMESPACES,
    OPTIONAL,
    PROHIBITED,
    WALLS,
    attribute,
    checked,
    element,
    entity,
    facet,
    ids,
    part_of,
    prop,
    restriction,
    specification,
)
from support.project import spf

NAMED = specification(attribute("Name"))


def flaws(content):
    report = ifcj.check(spf(element(10)), ids_files=[content], select=["ids"])
    assert report.passed
    assert {(each.rule, each.severity, each.file) for each in report.findings} <= {("ids/flaw", "warning", "<ids 1>")}
    assert flaw_rule.headline not in {each.headline for each in report.findings}
    return [(each.line, each.message) for each in report.findings]


def meaning(content):
    [written] = read_ids(content, "a.ids").specifications
    assert written.error is None
    return written.cardinality, [
        (each.facet, each.cardinality) for each in written.applicability + written.requirements
    ]


@pytest.mark.parametrize(
    ("declared", "actual", "name", "warned"),
    [
        ("UTF-8", "utf-8-sig", "Tür", False),
        ("UTF-16", "utf-16", "Tür", False),
        ("UTF-8", "utf-16-be", "Tür", False),
        ("UTF-32", "utf-32", "Tür", False),
        ("UTF-32LE", "utf-32-le", "Tür", False),
        ("UTF-32BE", "utf-32-be", "Tür", False),
        ("utf-16", "utf-8", "Tür", False),
        ("ISO-8859-1", "cp1252", "Tür €", False),
        ("windows-1251", "cp1251", "Стена", False),
        ("Shift_JIS", "shift_jis", "壁", False),
        ("ISO-2022-JP", "iso2022_jp", "壁", False),
        ("UTF-8", "cp1252", "Tür", True),
        ("ISO-8859-1", "utf-8", "Tür", True),
        ("zlib", "cp1252", "Tür", True),
    ],
)
def test_any_encoding_is_read_and_a_guess_is_a_warning(declared, actual, name, warned):
    text = f'\r\n<?xml version="1.0" encoding="{declared}"?>\r\n{ids(specification(name=name)).decode()}'
    read = read_ids(text.encode(actual), "a.ids")
    assert [(each.name, each.line) for each in read.specifications] == [(name, 4)]
    assert bool(read.warnings) == warned


def test_one_stray_byte_leaves_the_rest_in_utf_8():
    read = read_ids(ids(specification(name="Tür ?")).replace(b"?", b"\xb2"), "a.ids")
    assert (read.specifications[0].name, [each.line for each in read.warnings]) == ("Tür ²", [2])


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (ids(NAMED).replace(b"</title>", b"</title><author>Kim</author>"), 1, "'Kim' is no e-mail address"),
        (ids(NAMED).replace(b"</title>", b"</title><date>1.2.2026</date>"), 1, "the date '1.2.2026'"),
        (ids(NAMED).replace(NAMESPACES.encode(), b""), 1, "is not declared"),
        (ids(specification(attribute("Name", restriction(pattern=".+")))).replace(b"xmlns:xs", b"xmlns:x"), 4, "'xs'"),
        (ids(specification(attribute("Name"), attributes="")), 2, "no ifcVersion"),
        (ids(specification(attribute("Name", "\n  Wall\n"))), 4, "line breaks"),
        (ids(specification(attribute("Name", restriction(pattern="(?:Wall)")))), 4, "'(?:'"),
        (ids(specification(attribute("Name", restriction(pattern="^x$|Wall")))), 4, "plain character"),
        (ids(specification(attribute("Name", attributes='colour="red"'))), 4, "'colour'"),
        (ids(specification("", entity(restriction(enumeration=["IFCWALL", "IFCSLAP"])))), 3, "mean 'IFCSLAB'"),
    ],
    ids=lambda each: each if type(each) is str else "",
)
def test_a_harmless_flaw_is_a_warning_at_its_line(content, line, words):
    [flaw] = flaws(content)
    assert flaw[0] == line
    assert words in flaw[1]


@pytest.mark.parametrize(
    ("requirement", "words"),
    [
        ("<atribute/>", "did you mean 'attribute'"),
        ("<attribute/>", "has no <name>"),
        (attribute("Name", attributes='cardinality="forbidden"'), "not 'forbidden'"),
        (attribute("Name", attributes='cardinalty="prohibited"'), "did you mean 'cardinality'"),
        (attribute("Name", ""), "must hold text"),
        (attribute("Name", restriction(pattern="[a-")), "is not valid"),
        (attribute("Name", restriction(maxLength="many")), "not a whole number"),
        (attribute("Name", restriction(minLength=3, maxLength=2)), "no value is"),
        (attribute("Name", restriction(assertion="x")), "<assertion>"),
        (attribute("Name", restriction(minInclusive=1)), "is text"),
        (attribute("name"), "did you mean 'Name'"),
        (attribute("PredefinedType", "solidwall"), "cannot be 'solidwall'"),
        (attribute("Name") + attribute("Name", attributes='cardinality="prohibited"'), "also requires"),
        (prop(value=restriction(maxInclusive="0,24")), "with a point"),
        (prop(value=restriction(minExclusive=2, maxInclusive=2)), "no value is more than 2 and at most 2"),
        (prop(attributes='dataType="IFCLENGHTMEASURE"'), "did you mean 'IFCLENGTHMEASURE'"),
        (prop(value="2.5", attributes='dataType="IFCINTEGER"'), "whole number"),
        (part_of("IFCSLAB", 'relation="IFCRELAGREGATES"'), "did you mean 'IFCRELAGGREGATES'"),
        (part_of("IfcSlab"), "must be written 'IFCSLAB'"),
        (entity("IFCRABBIT"), "no class of IFC"),
    ],
    ids=lambda each: "" if each.startswith("<") else each,
)
def test_a_specification_that_is_not_understood_or_cannot_be_met_is_an_error_and_the_next_is_checked(
    requirement, words
):
    report = checked(element(10), specification(requirement), NAMED)
    [error] = [each for each in report.findings if each.severity == "error"]
    assert (error.rule, error.file, error.line) == ("ids/invalid", "<ids 1>", 4)
    assert words in error.message
    assert [(each.outcome, each.checked) for each in report.specifications] == [("fail", False), ("pass", True)]
    assert error in report.by_specification()[report.specifications[0]]


@pytest.mark.parametrize(
    "faulty",
    [
        specification(attribute("Name"), ""),
        specification(attribute("Name"), entity("IFCDOOR"), PROHIBITED),
        specification(occurs='minOccurs="2"'),
        specification(applicability=WALLS + attribute("Name", attributes='cardinality="prohibited"')),
        specification(attribute("Name"), entity("IfcWall"), OPTIONAL),
    ],
    ids=range(5),
)
def test_an_unclear_applicability_never_passes(faulty):
    assert not checked(element(10), faulty).specifications[0].checked


def test_what_only_another_release_has_is_no_error():
    report = checked(element(10), specification(attribute("Name"), entity("IFCBRIDGE"), OPTIONAL))
    assert (report.findings, report.specifications[0].applicable) == ((), 0)


def test_a_pattern_that_takes_too_many_steps_is_an_error():
    costly = specification(attribute("Name", restriction(pattern="((a{1,999}){1,999}){1,999}b")))
    report = checked(element(10, name="a" * 5000), costly, NAMED)
    assert [(each.rule, "too many steps" in each.message) for each in report.findings] == [("ids/invalid", True)]
    assert [each.outcome for each in report.specifications] == ["fail", "pass"]


LENGTH = prop(attributes='dataType="IFCLENGTHMEASURE"')
AGGREGATED = part_of("IFCROOF", 'relation="IFCRELAGGREGATES"')


@pytest.mark.parametrize(
    ("draft", "final"),
    [
        (facet("property", 'datatype="IfcLengthMeasure"', propertySet="Limits", name="Width"), LENGTH),
        (facet("property", 'measure="IfcLengthMeasure"', propertySet="Limits", name="Width"), LENGTH),
        (facet("property", 'measure="Length"', propertySet="Limits", name="Width"), LENGTH),
        (prop(attributes=OPTIONAL), prop(attributes='cardinality="optional"')),
        (prop(attributes=PROHIBITED), prop(attributes='cardinality="prohibited"')),
        (prop(attributes='use="prohibited"'), prop(attributes='cardinality="prohibited"')),
        (prop(attributes='minOccurs="1" maxOccurs="1"'), prop()),
        (facet("partOf", 'relation="IfcRelAggregates"', entity="IFCROOF"), AGGREGATED),
        ('<partOf entity="IfcGroup"/>', part_of("IFCGROUP")),
    ],
    ids=range(9),
)
def test_the_facets_of_the_drafts_mean_those_of_version_1(draft, final):
    assert meaning(ids(specification(draft))) == meaning(ids(specification(final)))


@pytest.mark.parametrize(
    ("counts", "cardinality"), [("", "required"), (OPTIONAL, "optional"), (PROHIBITED, "prohibited")]
)
def test_the_counts_may_stand_on_the_specification(counts, cardinality):
    assert (
        meaning(ids(specification(attributes=counts)))[0]
        == meaning(ids(specification(occurs=counts)))[0]
        == cardinality
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "the file is empty"),
        (spf(""), "it is not XML"),
        (b"PK\3\4", "unpack it"),
        (b"<html/>", "its root is <html>"),
        (ids(), "no <specification>"),
        (ids(NAMED)[:-20], "not well-formed"),
        (ids(specification(name="R&D")), "write & as &amp;"),
        (ids(specification(name="&secret;")), "undefined entity"),
        (b'<!DOCTYPE ids [<!ENTITY a "b">]>' + ids(NAMED), "DOCTYPE"),
        (b'<!DOCTYPE ids SYSTEM "ids.dtd">' + ids(NAMED), "DOCTYPE"),
        (b"<ids>" + b"<a>" * 50_000 + b"</a>" * 50_000 + b"</ids>", "no <specification>"),
        (ids(NAMED) + b" " * (16 << 20), "larger than the limit"),
    ],
    ids=lambda each: each if type(each) is str else "",
)
def test_what_is_no_ids_is_refused_before_the_model_is_read(content, words):
    with pytest.raises(ifcj.UsageError) as refusal:
        ifcj.check("no such model.ifc", ids_files=[content])
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("lost", "words"), [(b"</ids>", "<ids> of line 1"), (b"</applicability>", "<applicability> of line 3")]
)
def test_a_tag_that_is_left_open_is_named_with_its_line(lost, words):
    with pytest.raises(ifcj.UsageError, match=f"the {words} is not closed"):
        read_ids(ids(specification()).replace(lost, b""), "a.ids")
