"""A model's text stays plain text in every format."""

import json
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.lint.reports.formats import FORMATS
from ifcj.model.errors import ReadError
from ifcj.model.findings import Excerpt, Owner

from support.project import spf
from support.reports import finding, rendered, report_of

NAMES = [
    "<script>alert(1)</script><b>",
    ']]></failure><x y="&amp;',
    "a\n::error::b",
    "a\r::error::b",
    "::error::b",
    "  ::stop-commands::x",
    "##[error]b",
    "##vso[task.complete result=Failed]",
    "##teamcity[buildProblem]",
    "\x1b[2J\x1b]0;title\x07",
    "\x9b31m\x00\x08\x7f",
    "a\u2028b\u202ec\x85\uffff",
]
SIGNS = st.sampled_from([*':#[] \n\x1b\x9b\\<"&%\xa0', "::", "##", "vso"])
TEXTS = [each for each in FORMATS if each != "bcf"]
ACTIVE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e]|##\w*\[")


def everywhere(text):
    """A report with the text in each place that a model or a file name can reach."""
    owner = Owner(1, text, text, text)
    fields = dict.fromkeys(("message", "file", "type", "name", "ifc_guid", "attribute", "found", "pointer"), text)
    marked = finding(**fields, excerpt=Excerpt(text, 1, 2), sets=(owner,), elements=(owner,))
    return report_of(marked, files=[text], unreadable=(ReadError(text, text),))


def assert_plain(report, format):
    output = rendered(report, format).replace("\r\n", "\n") if format == "csv" else rendered(report, format)
    assert not ACTIVE.search(output)
    commands = [line for line in output.split("\n") if line.lstrip().startswith("::")]
    assert len(commands) == (len(report.findings) + len(report.unreadable) if format == "github" else 0)
    if format == "junit":
        tags = {element.tag for element in ElementTree.fromstring(output).iter()}
        assert tags <= {"testsuites", "testsuite", "testcase", "failure", "error"}
    if format == "json":
        assert json.loads(output)["findings"][0]["name"] == report.findings[0].name
    if format == "sarif":
        assert json.loads(output)["runs"][0]["results"][0]["properties"]["name"] == report.findings[0].name
    if format == "html":
        assert "<script>alert" not in output


@pytest.mark.parametrize("name", NAMES)
def test_a_property_of_this_name_stays_plain_text_in_every_format(name):
    encoded = "\\X2\\" + name.encode("utf-16-be").hex().upper() + "\\X0\\"
    source = spf(f"#10=IFCPROPERTYBOUNDEDVALUE('{encoded}',$,IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.),$,$);")
    for form in (source, ifcj.convert(source, to="json").content):
        report = ifcj.check(form)
        assert [each.name for each in report.findings] == [name]
        for format in TEXTS:
            assert_plain(report, format)


@pytest.mark.parametrize("format", [each for each in TEXTS if each != "html"])
def test_such_text_stays_plain_in_messages_owners_excerpts_and_file_names(format):
    for name in NAMES:
        assert_plain(everywhere(name), format)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(SIGNS, min_size=1, max_size=8).map("".join))
def test_any_mix_of_active_signs_stays_plain(text):
    for format in ("text", "json", "sarif", "junit", "github", "csv"):
        assert_plain(everywhere(text), format)


def test_the_only_escapes_in_a_coloured_report_are_its_own_colours():
    coloured = rendered(everywhere("\x1b[2J\x1b[31m"), "text", colour=True)
    assert set(re.findall(r"\x1b(\[[\d;]*.)", coloured)) == {"[0m", "[1m", "[2m", "[1;31m"}


def test_xml_gives_markup_and_log_commands_back_as_they_were():
    message = '<b a="1">&amp;</b> ##[error]'
    assert ElementTree.fromstring(rendered(everywhere(message), "junit")).find(".//failure").get("message") == message
