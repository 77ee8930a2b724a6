"""One fault, one finding: the rules of the validation service give way to others, and lose no verdict by it."""

from support.instances import findings, new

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


def test_a_value_outside_the_files_list_and_the_standards_breaks_two_rules():
    """The first holds for any set, so it cannot stand for the service's code."""
    values = {"Name": "'Status'", "EnumerationValues": "(IFCLABEL('Neu'))", "EnumerationReference": "#3"}
    model = (
        new(1, "IfcPropertySet", Name="'Pset_WallCommon'", HasProperties="(#2)"),
        new(2, "IfcPropertyEnumeratedValue", **values),
        new(3, "IfcPropertyEnumeration", Name="'Status'", EnumerationValues="(IFCLABEL('NEW'))"),
    )
    found = findings("PSE001 property/not-in-enumeration", *model)
    assert {each.rule for each in found} == {"property/not-in-enumeration", "pset/not-in-enumeration"}
