import json
from datetime import date
from decimal import Decimal

import pytest

import ifcj
from ifcj import Edit, Property

from support.editing import edited, guid, refusal, sets_of
from support.outside import SAMPLES
from support.walls import EVERY_KIND, wall_with

WALL = guid(1)
RELEASES = ["IFC2X3", "IFC4", "IFC4X3_ADD2"]


def bare_wall(schema="IFC4", data=""):
    wall = wall_with("#10=IFCPROPERTYSINGLEVALUE('Note',$,$,$);" + data, schema=schema)
    return wall.replace(b"'Wall',$,$,$,$,$,$)", b"'Wall',$,$,$,$,$)") if schema == "IFC2X3" else wall


def after(source, name, set_name="Set", **keys):
    return sets_of(edited(source, Edit.set_property(WALL, set_name, name, **keys)))[set_name][name]


def printed_edits(source, element, rename=""):
    """An edit for each property that `ifcj properties` prints for the model's elements."""
    return [
        {"op": "set", "element": element or each["ifcGuid"], "set": rename + name, "property": key, **keys}
        for each in json.loads(ifcj.write_properties(source).content)["elements"]
        for name, properties in each["propertySets"].items()
        for key, keys in properties.items()
    ]


def test_setting_what_is_printed_changes_no_value():
    result = ifcj.edit(SAMPLES / "house.ifc", printed_edits(SAMPLES / "house.ifc", None))
    assert (result.changed, bool(ifcj.diff(result.original, result.content))) == (0, False)


def test_setting_what_an_element_has_itself_leaves_the_bytes_as_they_are():
    assert ifcj.edit(EVERY_KIND, printed_edits(EVERY_KIND, WALL)).content == EVERY_KIND


def test_a_whole_number_or_an_empty_value_that_is_set_again_is_no_change():
    data = "#10=IFCPROPERTYSINGLEVALUE('N',$,IFCCOUNTMEASURE(3),$);#11=IFCPROPERTYSINGLEVALUE('PitchAngle',$,$,$);"
    wall = wall_with(data, "#10,#11").replace(b"'Set'", b"'Pset_SlabCommon'")
    assert ifcj.edit(wall, printed_edits(wall, WALL)).content == wall


def test_each_kind_that_is_printed_can_be_written_into_a_new_set():
    sets = sets_of(edited(EVERY_KIND, *printed_edits(EVERY_KIND, WALL, "New ")))
    assert len({each.kind for own in sets.values() for each in own.values()}) == 8
    assert (sets["New Set"], sets["New Sizes"]) == (sets["Set"], sets["Sizes"])


@pytest.mark.parametrize("schema", RELEASES)
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"value": True}, Property("P", "single", "IfcBoolean", value=True)),
        ({"value": 3}, Property("P", "single", "IfcInteger", value=3)),
        ({"value": Decimal("2.5")}, Property("P", "single", "IfcReal", value=2.5)),
        ({"value": "it's \\ Größe"}, Property("P", "single", "IfcLabel", value="it's \\ Größe")),
        ({"value": "x" * 256}, Property("P", "single", "IfcText", value="x" * 256)),
        ({"value": None}, Property("P", "single")),
        ({"value": 2, "unit": "ft"}, Property("P", "single", "IfcLengthMeasure", "mm", 609.6)),
        ({"value": 212, "unit": "°F"}, Property("P", "single", "IfcThermodynamicTemperatureMeasure", "°C", 100)),
        ({"value": 2, "unit": "kW"}, Property("P", "single", "IfcPowerMeasure", "W", 2000)),
        ({"value": 50, "unit": "%"}, Property("P", "single", "IfcRatioMeasure", value=0.5)),
        ({"value": 9.5, "unit": "EUR"}, Property("P", "single", "IfcMonetaryMeasure", "EUR", 9.5)),
        ({"value": 2, "unit": "cm", "measure": "IfcReal"}, Property("P", "single", "IfcReal", "cm", 2)),
        ({"value": "UNKNOWN", "measure": "IfcLogical"}, Property("P", "single", "IfcLogical", value="UNKNOWN")),
        ({"lower": 1, "upper": 2.5}, Property("P", "bounded", "IfcReal", lower=1, upper=2.5)),
        ({"upper": 500, "unit": "g"}, Property("P", "bounded", "IfcMassMeasure", "kg", upper=0.5)),
        ({"values": ["a", "b"]}, Property("P", "list", "IfcLabel", values=("a", "b"))),
        ({"values": ["a"], "kind": "enumerated"}, Property("P", "enumerated", "IfcLabel", values=("a",))),
        (
            {"value": "ifcj", "kind": "reference"},
            Property("P", "reference", value="ifcj", reference=("IfcOrganization", 912)),
        ),
        ({"value": 2, "unit": "m", "kind": "quantity"}, Property("P", "quantity", "IfcLengthMeasure", "mm", 2000)),
        ({"value": 2, "kind": "quantity"}, Property("P", "quantity", "IfcCountMeasure", value=2)),
        (
            {"rows": [(0.1, 20)], "defining_unit": "kHz"},
            Property(
                "P",
                "table",
                "IfcInteger",
                rows=((100, 20),),
                defining_measure="IfcFrequencyMeasure",
                defining_unit="Hz",
            ),
        ),
        (
            {"properties": {"A": {"value": 1}}},
            Property("P", "complex", properties={"A": Property("A", "single", "IfcInteger", value=1)}),
        ),
    ],
)
def test_a_new_property_follows_its_keys_its_unit_and_the_type_of_its_value(schema, keys, expected):
    assert after(bare_wall(schema), "P", "New", **keys) == expected


def test_what_is_left_out_comes_from_the_present_property():
    weight = after(EVERY_KIND, "Weight", lower=19_500, unit="g")
    assert (weight.measure, weight.lower, weight.set_point, weight.upper) == ("IfcMassMeasure", 19.5, 20, 21)
    assert after(EVERY_KIND, "Weight", upper=None).upper is None
    assert after(EVERY_KIND, "Status", value="OLD") == Property("Status", "enumerated", "IfcLabel", values=("OLD",))
    assert after(EVERY_KIND, "Loss", interpolation="LOG_LOG").rows == ((100, 20),)
    assert after(EVERY_KIND, "Side", "Sizes", value=1, unit="ft²").value == 0.09290304


def test_a_property_keeps_its_own_unit_its_description_and_its_number():
    wall = wall_with(
        "#10=IFCPROPERTYSINGLEVALUE('P','Why',IFCLENGTHMEASURE(1.),#11);#11=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    )
    result = ifcj.edit(wall, Edit.set_property(WALL, "Set", "P", 250, unit="cm"))
    assert result.content == wall.replace(b"MEASURE(1.)", b"MEASURE(2.5)")


def test_another_measure_drops_an_own_unit_that_does_not_suit_it():
    wall = wall_with(
        "#10=IFCPROPERTYSINGLEVALUE('P',$,IFCLENGTHMEASURE(1.),#11);#11=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    )
    model = edited(wall, Edit.set_property(WALL, "Set", "P", 2, measure="IfcMassMeasure"))
    assert (sets_of(model)["Set"]["P"].unit, model.get(11)) == ("kg", None)


def test_what_no_present_property_tells_comes_from_the_standard():
    wall = bare_wall()
    assert after(wall, "ThermalTransmittance", "Pset_WallCommon", value=1).measure == "IfcThermalTransmittanceMeasure"
    assert after(wall, "Reference", "Pset_WallCommon", value="A").measure == "IfcIdentifier"
    assert after(wall, "Width", "Qto_WallBaseQuantities", value=200) == Property(
        "Width", "quantity", "IfcLengthMeasure", "mm", 200
    )
    assert after(wall, "Status", "Pset_WallCommon", value="new").values == ("NEW",)
    assert after(wall, "WarrantyStartDate", "Pset_Warranty", value=date(2026, 1, 31)).measure == "IfcDate"


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4X1"])
def test_a_release_without_quantity_templates_takes_those_of_ifc4(schema):
    assert after(bare_wall(schema), "Width", "Qto_WallBaseQuantities", value=200).measure == "IfcLengthMeasure"


def test_a_quantity_has_an_own_unit_where_the_project_assigns_none():
    result = ifcj.edit(bare_wall(), Edit.set_property(WALL, "Qto_WallBaseQuantities", "NetVolume", 2), fail_on="note")
    assert b"=IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.);" in result.content


@pytest.mark.parametrize("schema", RELEASES)
def test_a_derived_unit_that_the_project_lacks_is_spelt_out_once(schema):
    edits = [Edit.set_property(WALL, "Set", name, 2.4, unit="g/cm3") for name in "AB"]
    model = edited(bare_wall(schema), *edits, select=["where"])
    [unit] = model.by_type("IfcDerivedUnit")
    powers = {(each["Unit"]["Prefix"], each["Unit"]["Name"]): each["Exponent"] for each in unit["Elements"]}
    assert (unit["UnitType"], powers) == ("MASSDENSITYUNIT", {(None, "METRE"): -3, ("KILO", "GRAM"): 1})
    added = [each for each in model.by_type("IfcPropertySingleValue") if each["Name"] != "Note"]
    assert [(each["NominalValue"].value, each["Unit"]) for each in added] == [(2400, unit)] * 2


def test_a_value_is_converted_to_the_derived_unit_that_the_project_assigns():
    wall = bare_wall(
        data="#30=IFCDERIVEDUNIT((#31),.VOLUMETRICFLOWRATEUNIT.,$);#31=IFCDERIVEDUNITELEMENT(#32,3);"
        "#32=IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.);#33=IFCDERIVEDUNITELEMENT(#34,-1);"
        "#34=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);"
    )
    wall = wall.replace(b"((#31)", b"((#31,#33)").replace(b"IFCUNITASSIGNMENT((", b"IFCUNITASSIGNMENT((#30,")
    result = ifcj.edit(wall, Edit.set_property(WALL, "Set", "Flow", 36, unit="m3/h"))
    assert b"('Flow',$,IFCVOLUMETRICFLOWRATEMEASURE(10.),$)" in result.content


@pytest.mark.parametrize("schema", RELEASES)
def test_decibels_find_a_measure_in_each_release(schema):
    found = after(bare_wall(schema), "Noise", value=35, unit="dB")
    assert (found.value, found.unit) == (35, "dB")


def test_only_the_named_members_of_a_complex_property_change():
    sets = sets_of(edited(EVERY_KIND, Edit.set_property(WALL, "Set", "Core", properties={"Width": {"value": 5}})))
    assert {name: each.value for name, each in sets["Set"]["Core"].properties.items()} == {"Width": 5, "Note": None}
    assert sets["Set"]["Width"].value == 200


def test_a_complex_property_goes_with_its_last_member():
    model = edited(EVERY_KIND, Edit.set_property(WALL, "Set", "Core", properties={"Width": None, "Note": None}))
    assert [model.get(number) is None for number in (16, 17, 10)] == [True, True, False]


def test_a_date_that_a_reference_needs_is_added_before_ifc4():
    found = after(bare_wall("IFC2X3"), "Built", value="2026-01-31", kind="reference")
    assert (found.value, found.reference[0]) == ("2026-01-31", "IfcCalendarDate")


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("Width", {"value": "wide"}, "edits[0].value: an IfcLengthMeasure is a number, not the text 'wide'"),
        ("Width", {"value": "2 m"}, "its unit under 'unit'"),
        ("Width", {"value": True}, "is a number, not true"),
        ("Width", {"value": float("nan")}, "is a number, not nan"),
        ("Width", {"value": 2, "unit": "kg"}, "edits[0].unit: kg cannot be converted to mm"),
        ("Width", {"value": 2, "unit": "meeter"}, "did you mean 'meter'"),
        ("Width", {"value": 2, "measure": "IfcLenghtMeasure"}, "did you mean 'IfcLengthMeasure'"),
        ("Width", {"value": 2, "kind": "quantity"}, "cannot take a quantity"),
        ("Weight", {"value": 2}, "give 'lower', 'upper' or 'setPoint'"),
        ("Layers", {"values": [1, None]}, "edits[0].values[1]: "),
        ("Status", {"value": 3}, "an IfcLabel is a text, not 3"),
        ("Status", {"value": "A", "unit": "m"}, "is no number"),
        ("Loss", {"rows": [(1, 2)], "unit": "m"}, "IfcReal without a unit"),
        ("Maker", {"reference": 1}, "#1 is an IfcWall"),
        ("Maker", {"value": "Acme"}, "has no IfcOrganization named 'Acme'"),
        ("Core", {"properties": {"Widht": None}}, "edits[0].properties.Widht: 'Core' has no member 'Widht'; did you"),
        ("Day", {"value": "31.1.2026", "measure": "IfcDate"}, "ISO 8601"),
    ],
)
def test_a_value_that_does_not_suit_its_property_is_refused(name, keys, expected):
    assert expected in refusal(EVERY_KIND, Edit.set_property(WALL, "Set", name, **keys))


def test_what_the_release_or_the_enumeration_lacks_is_refused():
    set_point = Edit.set_property(WALL, "Set", "P", set_point=1)
    assert "in IFC2X3, an IfcPropertyBoundedValue has no SetPointValue" in refusal(bare_wall("IFC2X3"), set_point)
    status = Edit.set_property(WALL, "Pset_WallCommon", "Status", "EXISTNG")
    assert "did you mean 'EXISTING'" in refusal(bare_wall(), status)


def test_new_standard_sets_keep_the_rules_on_standard_sets():
    edits = [
        Edit.set_property(WALL, "Qto_WallBaseQuantities", "NetVolume", 2),
        Edit.set_property(WALL, "Pset_WallCommon", "Status", "NEW"),
        Edit.set_property(WALL, "Pset_WallCommon", "ThermalTransmittance", 1),
    ]
    written = ifcj.edit(bare_wall(), edits).content
    assert b"'BaseQuantities'" in written
    assert ifcj.check(written, select=["PSE001", "QTY001"]).findings == ()
