from itertools import combinations

import pytest

from support.instances import IFC2X3, IFC4, IFC4X3, aggregates, contains, faults, nests, new

CODES = "SPS003 SPS005 SPS007"
# A storey with a wall on it.
STOREY = (new(1, "IfcBuildingStorey"), new(2, "IfcWall"), contains(3, 1, 2))
WAYS = {
    "contained": contains(20, 1, 10),
    "part": aggregates(21, 2, 10),
    "nested": nests(22, 2, 10),
    "voids": new(23, "IfcRelVoidsElement", RelatingBuildingElement="#2", RelatedOpeningElement="#10"),
    "adheres": new(24, "IfcRelAdheresToElement", RelatingElement="#2", RelatedSurfaceFeatures="(#10)"),
}
COMMON = ("contained", "part", "nested")
CASES = [
    (entity, ways)
    for entity, own in (("IfcBeam", ()), ("IfcOpeningElement", ("voids",)), ("IfcSurfaceFeature", ("adheres",)))
    for count in range(4)
    for ways in combinations((*COMMON, *own), count)
]


@pytest.mark.parametrize(("entity", "ways"), CASES, ids=str)
def test_each_code_has_its_own_verdict_and_a_fault_has_one_finding(entity, ways):
    model = (*STOREY, new(10, entity), *(WAYS[way] for way in ways))
    contained_part = "contained" in ways and "part" in ways
    uncontained = entity == "IfcBeam" and "contained" not in ways and "part" not in ways
    expected = {"SPS003": contained_part, "SPS005": len(ways) != 1, "SPS007": contained_part or uncontained}
    assert {code: bool(faults(code, *model, release=IFC4X3)) for code in expected} == expected
    assert len(faults(CODES, *model, release=IFC4X3)) == any(expected.values())


def test_an_element_that_is_a_part_of_its_storey_too_breaks_no_rule_on_the_parts_of_elements():
    model = (*STOREY, aggregates(20, 1, 2))
    assert faults("SPS003", *model) == faults("SPS005", *model) == ["aggregated-and-contained #2"]
    assert faults("SPS007", *model) == []


@pytest.mark.parametrize("release", [IFC2X3, IFC4, IFC4X3])
@pytest.mark.parametrize("entity", ["IfcGrid", "IfcAnnotation"])
def test_a_grid_or_an_annotation_needs_a_container(entity, release):
    assert faults(CODES, *STOREY, new(10, entity), release=release) == ["missing-container #10"]
    assert faults(CODES, *STOREY, new(10, entity), WAYS["contained"], release=release) == []


@pytest.mark.parametrize("release", [IFC2X3, IFC4])
def test_only_an_annotation_stands_in_for_the_container_of_an_annotation(release):
    notes = (*STOREY, new(10, "IfcAnnotation"), new(11, "IfcAnnotation"), WAYS["contained"])
    assert faults(CODES, *notes, nests(22, 10, 11), release=release) == []
    assert faults(CODES, *notes, nests(22, 2, 11), release=release) == ["missing-container #11"]


def test_a_zone_is_no_container():
    assert faults(CODES, new(1, "IfcSpatialZone"), *STOREY[1:]) == ["missing-container #2"]


def test_an_alignment_is_not_contained():
    model = (*STOREY, new(10, "IfcAlignment"), WAYS["contained"])
    assert faults(CODES, *model, release=IFC4X3) == ["contained-alignment #10"]


def test_a_missing_container_is_only_a_dangling_reference():
    assert faults(f"{CODES} model", *STOREY[1:]) == ["dangling-reference #3"]


def test_an_opening_that_voids_nothing_is_reported_once():
    assert faults(f"{CODES} model", new(10, "IfcOpeningElement")) == ["inverse-count #10"]
