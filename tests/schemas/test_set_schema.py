import jsonschema_rs
import orjson
import pytest

import ifcj
from ifcj.model.domains import domain_of
from ifcj.schemas.property_sets import PropertyTemplate, SetTemplate, standard_names
from ifcj.schemas.release import FIRST_CLASS, Aggregate, Defined, base_of, load_release
from ifcj.schemas.set_schema import set_schema


@pytest.mark.parametrize("release", FIRST_CLASS)
def test_each_set_has_a_valid_schema(release):
    schemas = [ifcj.json_schema(release, property_set=name) for name in standard_names(load_release(release))]
    assert len(schemas) > 300
    assert all(map(jsonschema_rs.meta.is_valid, schemas))


@pytest.mark.parametrize(
    ("name", "member", "right", "wrong"),
    [
        ("Pset_WallCommon", "IsExternal", True, "maybe"),
        ("Pset_WallCommon", "Status", "NEW", "OLD"),
        ("Pset_BoilerTypeCommon", "OutletTemperatureRange", {"lower": 40, "upper": 90}, 60),
        ("Pset_BoilerTypeCommon", "PartialLoadEfficiencyCurves", [[0.5, 0.9]], [[0.5]]),
        (
            "Pset_ActionRequest",
            "RequestSourceName",
            {"type": "IfcPerson", "expressId": 7},
            {"type": "IfcWall", "expressId": 7},
        ),
        ("Pset_MaterialWoodBasedBeam", "InPlane", {"YoungModulus": 1e9}, {"Colour": 1}),
        ("Qto_WallBaseQuantities", "Length", 2.5, -1),
    ],
)
def test_a_schema_takes_the_plain_value_of_each_kind(name, member, right, wrong):
    is_valid = jsonschema_rs.validator_for(ifcj.json_schema("IFC4", property_set=name)).is_valid
    assert [is_valid(each) for each in ({member: right}, {member: wrong}, {"Other": right})] == [True, False, False]


@pytest.mark.parametrize("name", FIRST_CLASS)
def test_a_number_has_the_range_that_lint_holds_it_to(name):
    release = load_release(name)
    for measure in release.declaration("IfcValue").values.values():
        if (
            isinstance(measure, Defined)
            and not isinstance(base_of(measure), Aggregate)
            and (domain := domain_of(measure, release))
        ):
            template = SetTemplate("Set", (), "any", {"a": PropertyTemplate("a", "single", measure.name)})
            is_valid = jsonschema_rs.validator_for(set_schema(template, release)).is_valid
            assert [is_valid({"a": each}) for each in range(-1, 16)] == list(map(domain.allows, range(-1, 16))), measure


def test_the_command_gives_the_latest_release_of_a_set_or_the_chosen_one(cli):
    def description(*arguments):
        return orjson.loads(cli("schema", *arguments).out)["description"]

    assert "IFC4X3_ADD2" in description("Pset_WallCommon")
    assert "IFC2X3" in description("Pset_WallCommon", "--release", "ifc2x3")
    assert "IFC2X3" in description("Pset_Draughting")


@pytest.mark.parametrize(
    ("name", "options", "hint"),
    [
        ("Pset_WallComon", {}, "did you mean 'Pset_WallCommon'"),
        ("IFC2X3", {"property_set": "Qto_WallBaseQuantities"}, "it is in IFC4 and IFC4X3_ADD2"),
        ("Pset_WallCommon", {"partial": True}, "apply to a release"),
    ],
)
def test_a_wrong_request_says_what_would_do(name, options, hint):
    with pytest.raises(ifcj.UsageError, match=hint):
        ifcj.json_schema(name, **options)
