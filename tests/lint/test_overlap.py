"""One fault, one finding: the rules of the validation service give way to others, and lose no verdict by it."""

import pytest

from support.instances import faults, findings, new

FOOT_IN_GRAMS = (
    new(1, "IfcProject", UnitsInContext="#2"),
    new(2, "IfcUnitAssignment", Units="(#3)"),
    new(3, "IfcConversionBasedUnit", Dimensions="#6", UnitType=".LENGTHUNIT.", Name="'foot'", ConversionFactor="#4"),
    new(4, "IfcMeasureWithUnit", ValueComponent="IFCREAL(0.3048)", UnitComponent="#5"),
    new(5, "IfcSIUnit", Dimensions="*", UnitType=".MASSUNIT.", Name=".GRAM."),
)


def test_a_warning_that_stands_for_an_error_of_the_service_is_an_error():
    exponents = ("Length", "Mass", "Time", "ElectricCurrent", "ThermodynamicTemperature", "AmountOfSubstance")
    values = {f"{each}Exponent": str(int(each == "Length")) for each in (*exponents, "LuminousIntensity")}

    def judged(select):
        found = findings(select, *FOOT_IN_GRAMS, new(6, "IfcDimensionalExponents", **values), project=False)
        return [(each.rule, each.severity) for each in found]

    assert judged("unit/dimensions") == [("unit/dimensions", "warning")]
    assert judged("PJS001") == [("bsi/converted-unit", "error")]
    assert judged("PJS001 unit/dimensions") == [("unit/dimensions", "error")]


@pytest.mark.parametrize(
    ("values", "select", "families"),
    [
        (["Neu"], "PSE001 property", ["property"]),
        (["Neu"], "PSE001", ["pset"]),
        # The file's list lacks only the first value, and the standard's only the second.
        (["EXISTING", "Alt"], "PSE001 property", ["property", "pset"]),
    ],
)
def test_a_value_outside_the_files_list_and_the_standards_is_one_fault(values, select, families):
    chosen = f"({','.join(f'IFCLABEL({each!r})' for each in values)})"
    model = (
        new(1, "IfcPropertySet", Name="'Pset_WallCommon'", HasProperties="(#2)"),
        new(2, "IfcPropertyEnumeratedValue", Name="'Status'", EnumerationValues=chosen, EnumerationReference="#3"),
        new(3, "IfcPropertyEnumeration", Name="'Status'", EnumerationValues="(IFCLABEL('NEW'),IFCLABEL('Alt'))"),
    )
    found = sorted((each.rule, each.severity) for each in findings(select, *model))
    assert found == [(f"{family}/not-in-enumeration", "error") for family in families]


def test_a_loop_that_lists_one_point_twice_is_one_fault():
    corners = enumerate(("(0.,0.,0.)", "(9.,0.,0.)", "(9.,9.,0.)"), start=1)
    model = [new(number, "IfcCartesianPoint", Coordinates=each) for number, each in corners]
    model.append(new(4, "IfcPolyLoop", Polygon="(#1,#2,#3,#1)"))
    assert faults("GEM111 model/unique", *model) == ["unique #4"]
    assert faults("GEM111", *model) == ["repeated-point #4"]
