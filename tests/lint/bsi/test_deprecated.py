"""The expected findings come from the tables in the validation service's own statement of the rule."""

import re

import pytest

from ifcj.schemas.release import load_release

from support.instances import IFC2X3, IFC4, IFC4X3, faults, findings, new
from support.outside import need_shared

each_release = pytest.mark.parametrize("release", [IFC2X3, IFC4, IFC4X3])


def rows(subject, release):
    """The rows on this subject whose entity the release declares."""
    text = need_shared("standards/validation/rules/IFC102_Absence-of-deprecated-entities.feature").read_text("utf-8")
    title = f"deprecated {subject} - {release.replace('X3_ADD2', '.3')}"
    [scenario] = [each for each in text.split("Scenario") if each.partition("\n")[0].strip().endswith(title)]
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in scenario.splitlines() if "|" in line]
    return [each for each in cells if each[0] in load_release(release).entity_names]


@each_release
def test_just_the_listed_entities_are_deprecated(release):
    listed = {name for subject in ("entities", "explicitly instantiated entities") for [name] in rows(subject, release)}
    model = [new(*each) for each in enumerate(load_release(release).entity_names, start=1)]
    assert {each.type for each in findings("IFC102", *model, release=release, project=False)} == listed


@each_release
def test_just_the_listed_attributes_are_deprecated_in_subtypes_too(release):
    declared = load_release(release)
    listed = {(each, attribute) for name, attribute in rows("attributes", release) for each in declared.concrete(name)}
    entities = enumerate((each for each in declared.entities() if not each.abstract), start=1)
    model = [new(number, each.name, **dict.fromkeys(each.positions, "0.")) for number, each in entities]
    found = findings("IFC102", *model, release=release, project=False)
    assert {(each.type, each.attribute) for each in found if each.attribute} == listed


@each_release
def test_just_the_listed_items_of_an_enumeration_are_deprecated(release):
    listed = {}
    for name, *attribute, items in rows("enumerated values", release):
        listed.setdefault((name, *(attribute or ["PredefinedType"])), set()).update(re.findall("'(.+?)'", items))
    assert listed
    for (name, attribute), items in listed.items():
        entity = load_release(release).entity(name)
        known = entity.attributes[entity.positions[attribute]].type.items
        model = [new(number, name, **{attribute: f".{item}."}) for number, item in enumerate(known, start=1)]
        assert {each.found for each in findings("IFC102", *model, release=release) if each.attribute} == items


@each_release
def test_the_set_for_draughting_is_deprecated_always_and_point_clouds_in_ifc4x3(release):
    model = (
        new(1, "IfcPropertySet", Name="'Pset_Draughting'"),
        new(2, "IfcShapeRepresentation", RepresentationType="'PointCloud'"),
    )
    assert (
        faults("IFC102", *model, release=release)
        == ["deprecated-value #1", "deprecated-value #2"][: 1 + (release == IFC4X3)]
    )
