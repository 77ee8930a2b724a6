import csv

import pytest

import ifcj
from ifcj.schemas.release import load_release

from support.instances import IFC2X3, IFC4, IFC4X3, aggregates, faults, new, statements
from support.outside import need_shared
from support.project import spf


def test_a_spatial_element_may_be_a_part_of_just_what_the_composition_table_allows():
    table = need_shared("standards/validation/resources/spatial_CompositionTable.csv").read_text("utf-8")
    pairs = {(part, whole.strip()) for part, whole in list(csv.reader(table.splitlines()))[1:]}
    parts = sorted({part for part, _ in pairs} - {"IfcAlignment"})
    wholes = dict(enumerate(["IfcProject", "IfcSpatialZone", *parts], start=1))
    model, wrong = [new(*each) for each in wholes.items()], set()
    for place, (part, whole) in enumerate((part, whole) for part in parts for whole in wholes):
        model += [new(1000 + place, part), aggregates(2000 + place, whole, 1000 + place)]
        if not any((part, name) in pairs for name in load_release(IFC4X3).entity(wholes[whole]).lineage):
            wrong.add(f"spatial-breakdown #{1000 + place}")
    without_whole = {f"spatial-breakdown #{number}" for number in wholes if number > 2}
    assert set(faults("SPS002", *model, release=IFC4X3)) == wrong | without_whole


def test_the_parts_of_the_project_are_spatial_elements_and_alignments():
    model = (new(1, "IfcSite"), new(2, "IfcAlignment"), new(3, "IfcBeam"), aggregates(4, 900, 1, 2))
    assert faults("SPS002", *model, aggregates(5, 900, 3), release=IFC4X3) == ["spatial-breakdown #3"]


def test_a_spatial_element_does_not_break_down_into_elements():
    model = (new(1, "IfcSite"), new(2, "IfcBuilding"), new(3, "IfcBeam"), aggregates(4, 900, 1))
    assert faults("SPS002", *model, aggregates(5, 1, 2, 3)) == ["spatial-breakdown #3"]
    assert faults("SPS002", *model, aggregates(5, 1, 3), aggregates(6, 1, 2)) == []


def test_a_storey_of_no_building_is_reported_once_and_not_at_all_by_its_code_in_ifc2x3():
    storey = new(1, "IfcBuildingStorey")
    assert faults("SPS002 IfcSpatialStructureElement.WR41", storey) == ["IfcSpatialStructureElement.WR41 #1"]
    assert faults("SPS002", storey) == ["spatial-breakdown #1"]
    assert faults("SPS002", storey, release=IFC2X3) == []


SITE, BUILDING = (new(1, "IfcSite"), aggregates(2, 900, 1)), new(3, "IfcBuilding")


@pytest.mark.parametrize(
    ("model", "faulty"),
    [
        ((*SITE, BUILDING, aggregates(4, 1, 3)), []),
        ((BUILDING, aggregates(4, 900, 3)), []),
        (SITE, [None]),
        ((*SITE, BUILDING, aggregates(4, 900, 3)), [3]),
        ((BUILDING,), [3]),
        ((*SITE, new(5, "IfcSite"), BUILDING, aggregates(4, 1, 3)), [5]),
    ],
)
def test_the_coordination_view_has_its_buildings_on_at_most_one_site(model, faulty):
    def judged(release, view):
        source = spf(statements(model, release), release).replace(b"CoordinationView", view)
        return [each.express_id for each in ifcj.check(source, select=["SPS001"]).findings]

    assert judged(IFC2X3, b"CoordinationView_V2.0, QuantityTakeOffAddOnView") == faulty
    assert judged(IFC2X3, b"CoordinationView") == judged(IFC4, b"CoordinationView_V2.0") == []


@pytest.mark.parametrize(
    ("release", "shapeless", "others"),
    [
        (IFC2X3, "IfcBuildingStorey", "IfcSite IfcBuilding IfcSpace"),
        (IFC4, "IfcBuildingStorey IfcSite", "IfcBuilding IfcSpace"),
        (IFC4X3, "IfcBuildingStorey IfcSite IfcBridge IfcMarineFacility IfcRailway IfcRoad", "IfcFacility IfcRoadPart"),
    ],
)
def test_each_release_has_its_containers_without_a_shape(release, shapeless, others):
    names = f"{shapeless} {others}".split()
    model = [new(number, name, Representation="#50") for number, name in enumerate(names, start=1)]
    expected = [f"container-shape #{number + 1}" for number in range(len(shapeless.split()))]
    assert faults("SPS008", *model, new(50, "IfcProductDefinitionShape"), release=release) == expected
