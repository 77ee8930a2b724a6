import pytest

from support.instances import IFC2X3, IFC4X3, aggregates, faults, new


def test_a_stair_has_flights_slabs_and_railings():
    parts = [new(*each) for each in enumerate(("IfcStairFlight", "IfcSlabStandardCase", "IfcRailing", "IfcMember"), 2)]
    assert faults("BLT003", new(1, "IfcStair"), *parts, aggregates(9, 1, 2, 3, 4, 5)) == ["stair-parts #5"]


@pytest.mark.parametrize(
    ("placement", "is_faulty"), [("#11", False), ("#10", True), ("#12", True), ("#13", True), ("$", True)]
)
def test_a_part_is_placed_directly_by_its_whole_before_ifc4x3(placement, is_faulty):
    model = (
        new(1, "IfcRoof", ObjectPlacement="#10"),
        new(2, "IfcSlab", ObjectPlacement=placement),
        aggregates(3, 1, 2),
        new(10, "IfcLocalPlacement"),
        new(11, "IfcLocalPlacement", PlacementRelTo="#10"),
        new(12, "IfcLocalPlacement", PlacementRelTo="#11"),
        new(13, "IfcGridPlacement"),
    )
    assert faults("OJP001", *model) == faults("OJP001", *model, release=IFC2X3) == ["part-placement #2"] * is_faulty
    assert faults("OJP001", *model, release=IFC4X3) == []
