import pytest

import ifcj

from support.outside import SAMPLES, need_module

BOUNDS = {
    "OverallHeight": "error bounds/order",
    "OverallWidth": "error bounds/order",
    "LeafThickness": "error bounds/same-type",
}
TABLES = {
    "SoundTransmissionLoss": "error table/length",
    "MixedTypes": "error table/same-type",
    "RepeatedFrequency": "error table/duplicate-key",
    "OutOfOrder": "note table/order",
}
FAULTS = {
    "bounds/faulty_ifc2x3.ifc": BOUNDS | {"Clearance": "error bounds/missing"},
    "bounds/faulty_ifc4.ifc": BOUNDS
    | {"Clearance": "warning bounds/missing", "HandleHeight": "warning bounds/set-point"},
    "tables/faulty_ifc2x3.ifc": TABLES,
    "tables/faulty_ifc4.ifc": TABLES | {"LogarithmOfZero": "warning table/log-domain"},
}
CLEAN = ["house.ifc", *(name.replace("faulty", "clean") for name in FAULTS)]


@pytest.mark.parametrize("name", [*CLEAN, *FAULTS])
def test_a_sample_has_just_its_intended_faults_and_each_is_on_an_element(name):
    findings = ifcj.check(SAMPLES / name, select=["ALL"], ignore=["bsi/georeferenced", "bsi/geo-extra"]).findings
    found = [(each.name, f"{each.severity} {each.rule}") for each in findings]
    assert sorted(found) == sorted(FAULTS.get(name, {}).items())
    assert all(each.elements for each in findings)


@pytest.mark.parametrize("name", CLEAN)
def test_ifcopenshell_finds_no_fault_in_a_clean_sample(name):
    validate = need_module("ifcopenshell.validate")
    logger = validate.json_logger()
    validate.validate(str(SAMPLES / name), logger, express_rules=name == "house.ifc")
    assert logger.statements == []


def test_the_house_has_every_kind_of_property_and_quantity():
    model = ifcj.read(SAMPLES / "house.ifc")
    kinds = [*model.release.concrete("IfcProperty"), *model.release.concrete("IfcPhysicalQuantity")]
    assert [kind for kind in kinds if not model.count(kind)] == []
