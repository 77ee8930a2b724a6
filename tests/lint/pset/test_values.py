import pytest

import ifcj
from ifcj.schemas.property_sets import standard_names, standard_set
from ifcj.schemas.release import Aggregate, base_of, load_release

from support.instances import IFC2X3, IFC4, IFC4X3, faults, findings, new, statements
from support.project import spf

VALUES = {"STRING": "'a'", "BOOLEAN": ".T.", "LOGICAL": ".U.", "INTEGER": "1"}


def in_set(name, entity, member, **values):
    return new(1, "IfcPropertySet", Name=f"'{name}'", HasProperties="(#2)"), new(
        2, entity, Name=f"'{member}'", **values
    )


def test_maybe_is_no_boolean_under_all_rules_and_passes_the_default_ones():
    model = in_set("Pset_WallCommon", "IfcPropertySingleValue", "IsExternal", NominalValue="IFCLABEL('maybe')")
    source = spf(statements(model, IFC4))
    errors = [each.message for each in ifcj.check(source, select=["ALL"]).findings if each.severity == "error"]
    assert errors == ["the value of Pset_WallCommon.IsExternal must be an IfcBoolean, not IfcLabel('maybe')"]
    assert ifcj.check(source).findings == ()


@pytest.mark.parametrize(
    ("member", "value", "is_faulty"),
    [
        ("ElevationOfSSLRelative", "IFCPOSITIVELENGTHMEASURE(1.)", False),
        ("ElevationOfSSLRelative", "$", False),
        ("ElevationOfSSLRelative", "IFCREAL(1.)", True),
        ("Reference", "IFCLABEL('a')", True),
    ],
)
def test_a_narrower_type_or_no_value_will_do(member, value, is_faulty):
    model = in_set("Pset_BuildingStoreyCommon", "IfcPropertySingleValue", member, NominalValue=value)
    assert faults("PSE001", *model, release=IFC4X3) == ["wrong-measure #2"] * is_faulty


@pytest.mark.parametrize("release", [IFC2X3, IFC4, IFC4X3])
@pytest.mark.parametrize("is_right", [True, False])
def test_each_bound_list_and_column_of_the_standard_is_held_to_its_measure(release, is_right):
    declared = load_release(release)

    def typed(measure):
        measure = measure if is_right else "IfcDescriptiveMeasure"
        base = base_of(declared.declaration(measure))
        return f"{measure.upper()}({'(1.,1.)' if isinstance(base, Aggregate) else VALUES.get(base.name, '1.')})"

    model, expected = [], set()
    for name in standard_names(declared):
        for each in standard_set(declared, name).properties.values():
            if each.kind == "bounded":
                values = dict.fromkeys(("LowerBoundValue", "UpperBoundValue"), typed(each.measure))
            elif each.kind == "table":
                values = {
                    "DefiningValues": f"({typed(each.defining_measure)})",
                    "DefinedValues": f"({typed(each.measure)})",
                }
            elif each.kind == "list" and each.measure:
                values = {"ListValues": f"({typed(each.measure)})"}
            else:
                continue
            number = 1000 + len(model)
            model.append(new(number, each.entity, Name=f"'{each.name}'", **values))
            model.append(new(number + 1, "IfcPropertySet", Name=f"'{name}'", HasProperties=f"(#{number})"))
            expected.update((number, attribute) for attribute in values if not is_right)
    assert len(model) > 200
    assert {(each.express_id, each.attribute) for each in findings("PSE001", *model, release=release)} == expected


def test_a_property_of_the_wrong_kind_is_not_judged_further():
    model = in_set(
        "Pset_BoilerTypeCommon", "IfcPropertySingleValue", "OutletTemperatureRange", NominalValue="IFCLABEL('a')"
    )
    [finding] = findings("PSE001", *model)
    assert finding.message == "Pset_BoilerTypeCommon.OutletTemperatureRange must be a bounded value, not a single value"


def test_a_reference_leads_to_the_templates_entity():
    model = in_set("Pset_ActionRequest", "IfcPropertyReferenceValue", "RequestSourceName", PropertyReference="#3")
    assert faults("PSE001", *model, new(3, "IfcPerson")) == []
    assert faults("PSE001", *model, new(3, "IfcMaterial")) == ["wrong-measure #2"]


def status(name, word, **values):
    listed = f"(IFCLABEL('NEW'),IFCLABEL('{word}'))"
    return in_set(name, "IfcPropertyEnumeratedValue", "Status", EnumerationValues=listed, **values)


def test_an_enumerated_value_is_one_of_the_templates_if_that_lists_any():
    [finding] = findings("PSE001", *status("Pset_WallCommon", "Existing"))
    assert finding.message == "Pset_WallCommon.Status cannot be 'Existing'; did you mean 'EXISTING'?"
    assert (
        faults("PSE001", *status("Pset_WallCommon", "EXISTING"))
        == faults("PSE001", *status("Pset_BeamCommon", "a"))
        == []
    )


def test_an_enumeration_of_the_files_own_does_not_widen_the_standards():
    own = new(3, "IfcPropertyEnumeration", Name="'Status'", EnumerationValues="(IFCLABEL('NEW'),IFCLABEL('OLD'))")
    assert faults("PSE001", *status("Pset_WallCommon", "OLD", EnumerationReference="#3"), own) == [
        "not-in-enumeration #2"
    ]


@pytest.mark.parametrize(
    ("method", "entity", "expected"),
    [
        ("'BaseQuantities'", "IfcQuantityWeight", []),
        ("'BaseQuantities'", "IfcQuantityCount", ["wrong-quantity-kind #2"]),
        ("'DIN 277'", "IfcQuantityWeight", ["measurement-method #1"]),
        ("$", "IfcQuantityWeight", ["measurement-method #1"]),
    ],
)
def test_base_quantities_have_their_kind_and_their_method(method, entity, expected):
    group = new(1, "IfcElementQuantity", Name="'Qto_WallBaseQuantities'", MethodOfMeasurement=method, Quantities="(#2)")
    assert faults("QTY001", group, new(2, entity, Name="'NetWeight'")) == expected
