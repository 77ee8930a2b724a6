import pytest

from ifcj.schemas.express import read_express
from ifcj.schemas.release import load_release


def pattern_of(expression):
    table = read_express(f"""
        SCHEMA Toys;
        ENTITY Toy; Name : OPTIONAL STRING; Kind : OPTIONAL KindEnum; END_ENTITY;
        ENTITY BallType; END_ENTITY;
        ENTITY Ball SUBTYPE OF (Toy); Size : OPTIONAL REAL; Parts : SET OF Toy; Unit : OPTIONAL Toy;
        WHERE R : {expression}; END_ENTITY;
        END_SCHEMA;""")
    return table["entities"]["Ball"].get("patterns", {}).get("R")


NAMED_KIND = ["user-defined", {"attribute": "Kind", "name": "Name"}]
SIZE_NEEDS_NAME = ["depends", {"any_of": ["Name"], "attribute": "Size"}]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (r"(Kind <> KindEnum.USERDEFINED) OR EXISTS(SELF\Toy.Name)", NAMED_KIND),
        ("NOT(Kind = KindEnum.USERDEFINED) OR EXISTS(Name)", NAMED_KIND),
        ("NOT EXISTS(Kind) OR (Kind <> USERDEFINED) OR ((Kind = USERDEFINED) AND EXISTS (SELF.Name))", NAMED_KIND),
        (
            "(SIZEOF(IsTypedBy) = 0) OR ('TOYS.BALLTYPE' IN TYPEOF(IsTypedBy[1].RelatingType))",
            ["typed-by", {"entity": "BallType"}],
        ),
        ("EXISTS(Name) OR EXISTS(Size)", ["given", {"any_of": ["Name", "Size"]}]),
        ("NOT(EXISTS(Size)) OR EXISTS(Name)", SIZE_NEEDS_NAME),
        ("NOT(EXISTS(Size) AND NOT(EXISTS(Name)))", SIZE_NEEDS_NAME),
        ("NOT(NOT(EXISTS(Name)) AND EXISTS(Size))", SIZE_NEEDS_NAME),
        ("NOT(EXISTS(Size)) OR (Size >= 0.)", ["not-negative", {"attribute": "Size"}]),
        ("NOT(EXISTS(Unit)) OR (Unit.UnitType = UnitEnum.INCH)", ["unit-type", {"item": "INCH"}]),
        ("SIZEOF(QUERY(p <* Parts | Unit :=: p)) = 0", ["distinct", {"attribute": "Unit", "other": "Parts"}]),
        ("SIZEOF(QUERY(p <* Parts | SELF :=: p)) = 0", ["not-in-itself", {"attribute": "Parts"}]),
    ],
)
def test_a_recurring_rule_gives_its_parameters_however_it_is_spelt(expression, expected):
    assert pattern_of(expression) == expected


@pytest.mark.parametrize(
    "expression",
    [
        "EXISTS(Name) AND EXISTS(Size)",
        "EXISTS(Name) XOR EXISTS(Size)",
        "NOT(EXISTS(Size)) AND NOT(EXISTS(Name))",
        "NOT(EXISTS(Name)) OR (Size >= 0.)",
        "Size > 0.",
        "Size >= 0.5",
        "(Kind <> KindEnum.USERDEFINED) OR EXISTS(Colour)",
        "(SIZEOF(IsTypedBy) = 0) OR ('TOYS.BALTYPE' IN TYPEOF(IsTypedBy[1].RelatingType))",
    ],
)
def test_a_rule_that_differs_or_names_what_does_not_exist_follows_no_pattern(expression):
    assert pattern_of(expression) is None


@pytest.mark.parametrize("name", ["IFC4", "IFC4X3_ADD2"])
def test_each_occurrence_is_typed_by_the_type_of_its_own_name(name):
    found = {
        entity.name: parameters["entity"]
        for entity in load_release(name).entities()
        for pattern, parameters in entity.facts.get("patterns", {}).values()
        if pattern == "typed-by"
    }
    assert len(found) > 100
    assert found == {entity: f"{entity}Type" for entity in found}
