"""Elements are listed whatever stands in the place of a value, and their JSON fits its schema."""

import re
from random import Random

import jsonschema_rs
import orjson
import pytest

import ifcj
from ifcj.schemas.properties_schema import properties_schema

from support.outside import SAMPLES

VALIDATOR = jsonschema_rs.validator_for(properties_schema())
VALUE = re.compile(r"(?<=[(,])(?:IFC\w+\([^()]*\)|#\d+|'[^']*'|[$*]|\.\w+\.|-?[\d.]+|\([^()']*\))(?=[,)])")
ODD = [
    *[
        "$",
        "*",
        "()",
        "(($))",
        "#99999",
        "0",
        "4,200.5",
        "3.",
        "1.#INF",
        "''",
        ".TRUE.",
        ".U.",
        ".USERDEFINED.",
        "IFCREAL('x')",
        "IFCNOSUCH(1)",
    ],
    *["IFCLABEL(#1)", "IFCLENGTHMEASURE(())", "IFCCOMPOUNDPLANEANGLEMEASURE((1.,'x'))", "(1,(2))"],
    "9" * 400,
]
ANNEX = """#9001=IFCPROJECT('0aaaaaaaaaaaaaaaaa9001',$,'Annex',$,$,$,$,$,#9003);
#9002=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#9003=IFCUNITASSIGNMENT((#9002));"""


@pytest.mark.parametrize("seed", range(20))
def test_a_model_with_odd_values_is_listed_with_warnings(seed):
    random = Random(seed)
    header, data = (SAMPLES / "house.ifc").read_text().split("DATA;")
    references = re.findall(r"#\d+", data)

    def spoilt(match):
        return random.choice(random.choice([ODD, references])) if random.random() < 0.1 else match[0]

    source = f"{header}DATA;{VALUE.sub(spoilt, ANNEX * (seed % 2) + data)}".encode()
    listing = ifcj.write_properties([source], format="json", si=True, entities=["IfcObjectDefinition", "IfcMaterial"])
    document = orjson.loads(listing.content)
    VALIDATOR.validate(document)
    assert len(document["elements"]) > 10
    assert any(note.express_id for note in listing.notes)
