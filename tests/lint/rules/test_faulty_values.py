"""No rule on meaning may fail, whatever stands in the place of a value."""

import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.lint.families import FAMILIES
from ifcj.schemas.release import RELEASES, load_release

from support.outside import SAMPLES
from support.project import spf

# The reader and the schema check make the findings of these two, and some of those are on no instance.
ON_MEANING = [name for name in FAMILIES if name not in ("syntax", "schema", "ids")]
SOURCES = [*sorted(SAMPLES.glob("*/faulty_*.ifc")), *sorted(SAMPLES.glob("constraints/*.ifc")), SAMPLES / "house.ifc"]
VALUE = re.compile(r"(?<=[(,])(?:IFC\w+\([^()]*\)|#\d+|'[^']*'|[$*]|\.\w+\.|-?[\d.]+|\([^()']*\))(?=[,)])")
ODD = [
    *[
        "$",
        "*",
        "()",
        "(())",
        "(($))",
        "#1",
        "#7",
        "#99999",
        "(#7,#7)",
        "0",
        "-1.",
        "1.E308",
        "1.#INF",
        "''",
        ".T.",
        ".U.",
        ".LOG_LOG.",
        ".USERDEFINED.",
    ],
    "9" * 400,
    "IFCREAL('x')",
    "IFCNOSUCH(1)",
    "IFCINTEGER(" + "9" * 400 + ")",
    "IFCPOSITIVELENGTHMEASURE(())",
    "IFCCOMPOUNDPLANEANGLEMEASURE(())",
    "IFCCOMPOUNDPLANEANGLEMEASURE((1,-2,3))",
    "IFCCOMPLEXNUMBER((1.,2.))",
    "(IFCDATE('x'),IFCDATE('x'))",
    "IFCPROPERTYSETDEFINITIONSET((#1,$))",
]


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: f"{path.parent.name}/{path.stem}")
@settings(max_examples=6, derandomize=True, deadline=None)
@given(random=st.integers().map(Random))
def test_a_model_with_odd_values_gets_findings_and_no_failure(source, random):
    header, data = source.read_text().split("DATA;")
    data = VALUE.sub(lambda match: random.choice(ODD) if random.random() < 0.08 else match[0], data)
    findings = ifcj.check(f"{header}DATA;{data}".encode(), select=ON_MEANING, ignore=["bsi/geo-extra"]).findings
    assert all(finding.message and finding.express_id for finding in findings)


@pytest.mark.parametrize("release", RELEASES)
def test_an_entity_of_another_release_is_only_unknown(release):
    others = {name for each in RELEASES for name in load_release(each).entity_names}
    names = sorted(others.difference(load_release(release).entity_names))
    metric = "#5=IFCMETRIC('a',$,.HARD.,$,$,$,$,.EQUALTO.,$,$,$);"
    source = spf(metric + "".join(f"#{1000 + n}={name.upper()}(1,2,3);" for n, name in enumerate(names)), release)
    findings = [each for each in ifcj.check(source, select=["ALL"]).findings if (each.express_id or 0) >= 1000]
    assert [each.rule for each in findings] == ["schema/unknown-type"] * len(names)
    assert [each.name for each in ifcj.constraints(source).constraints] == ["a"]
    assert [each.type for each in ifcj.properties(source)] == ["IfcProject"]


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_star_for_each_missing_value_changes_no_finding_on_meaning(source):
    header, data = source.read_text().split("DATA;")
    starred = re.sub(r"(?<=[(,])\$(?=[,)])", "*", data)
    plain, odd = (
        [(each.rule, each.express_id) for each in ifcj.check(text.encode(), select=ON_MEANING).findings]
        for text in (f"{header}DATA;{data}", f"{header}DATA;{starred}")
    )
    assert [each for each in odd if not each[0].startswith("schema/")] == plain
