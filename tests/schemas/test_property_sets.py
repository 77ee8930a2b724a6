import ast
import csv

import pytest

from ifcj.schemas.build import sets_table_of
from ifcj.schemas.property_sets import PropertyTemplate, standard_names, standard_property, standard_set
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.outside import need_shared, shared_files

IFC2X3, IFC4, IFC4X3 = map(load_release, FIRST_CLASS)
# The two rows of the validation service's tables that are no Python literal.
UNREADABLE = {("IFC2X3", "Pset_ElementShading"), ("IFC2X3", "Pset_SpaceThermalPHistory")}


def members(properties):
    for each in properties.values():
        yield each
        yield from members(each.properties)


@pytest.mark.parametrize("archive", shared_files("standards/psets/psd/*.zip"))
def test_the_committed_table_is_fresh(archive):
    committed, content = sets_table_of(need_shared(archive))
    assert committed.read_bytes() == content


@pytest.mark.parametrize("release", [IFC2X3, IFC4, IFC4X3], ids=FIRST_CLASS)
def test_a_table_has_the_sets_and_properties_of_the_validation_service(release):
    folder = need_shared(f"standards/psets/csv/{release.name.partition('_')[0]}")
    rows = [row for path in folder.glob("*.csv") for row in csv.DictReader(path.read_text("utf-8").splitlines(True))]
    assert sorted(row["Name"] for row in rows) == standard_names(release)
    for row in (each for each in rows if (release.name, each["Name"]) not in UNREADABLE):
        ours = standard_set(release, row["Name"]).properties
        theirs = {
            each["property_name"]: each["property_type"] for each in ast.literal_eval(row["property_definitions"])
        }
        assert {name: entity or ours[name].entity for name, entity in theirs.items()} == {
            name: each.entity for name, each in ours.items()
        }


@pytest.mark.parametrize("release", [IFC2X3, IFC4, IFC4X3], ids=FIRST_CLASS)
def test_each_class_and_measure_of_a_table_is_declared_by_its_release(release):
    sets = [standard_set(release, name) for name in standard_names(release)]
    properties = [each for template in sets for each in members(template.properties)]
    entities = {name for each in sets for name, _ in each.classes} | {each.target for each in properties}
    measures = {name for each in properties for name in (each.measure, each.defining_measure)}
    assert entities - {None} <= release.entity_names.keys()
    assert measures - {None} <= release.declaration("IfcValue").values.keys()


def test_a_property_has_its_kind_and_measure():
    assert standard_property(IFC4, "Pset_WallCommon", "IsExternal") == PropertyTemplate(
        "IsExternal", "single", "IfcBoolean"
    )
    assert standard_property(IFC4, "Pset_WallCommon", "Status").values[:2] == ("NEW", "EXISTING")
    assert standard_property(IFC4, "Qto_WallBaseQuantities", "NetWeight").entity == "IfcQuantityWeight"


def test_a_class_has_its_predefined_type_however_the_release_writes_it():
    assert standard_set(IFC2X3, "Pset_BoilerTypeSteam").classes == (("IfcBoilerType", "STEAM"),)
    assert standard_set(IFC4, "Pset_BoilerTypeSteam").classes == (("IfcBoiler", "STEAM"),)


def test_what_the_release_does_not_define_has_no_template():
    assert standard_set(IFC4, "Pset_wallcommon") is None
    assert standard_property(IFC2X3, "Pset_WallCommon", "Status") is None
    assert standard_set(load_release("IFC4X1"), "Pset_WallCommon") is None
