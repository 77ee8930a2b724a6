"""No rule on meaning may fail, whatever stands in the place of a value."""

import re
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj

from support.outside import SAMPLES

FAMILIES = ["bounds", "table", "property", "value", "unit", "model"]
SOURCES = [path.read_text() for path in sorted(SAMPLES.glob("*/faulty_*.ifc"))] + [(SAMPLES / "house.ifc").read_text()]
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


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.sampled_from(SOURCES), st.integers().map(Random))
def test_a_model_with_odd_values_gets_findings_and_no_failure(source, random):
    header, data = source.split("DATA;")
    data = VALUE.sub(lambda match: random.choice(ODD) if random.random() < 0.08 else match[0], data)
    findings = ifcj.check(f"{header}DATA;{data}".encode(), select=FAMILIES).findings
    assert all(finding.message and finding.express_id for finding in findings)
