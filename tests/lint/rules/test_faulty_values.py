"""No rule on meaning may fail, whatever stands in the place of a value."""

import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.lint.families import FAMILIES

from support.outside import SAMPLES

# The reader and the schema check make the findings of these two, and some of those are on no instance.
ON_MEANING = [name for name in FAMILIES if name not in ("syntax", "schema")]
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
    findings = ifcj.check(f"{header}DATA;{data}".encode(), select=ON_MEANING).findings
    assert all(finding.message and finding.express_id for finding in findings)
