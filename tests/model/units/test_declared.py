import pytest

from ifcj.model.units.declared import assigned_units, is_sound, projects_of, si_form, unit_for, unit_of
from ifcj.model.units.measure_types import measure_for, si_unit, unit_type_of
from ifcj.model.units.symbols import parse_unit
from ifcj.schemas.release import RELEASES, load_release

from support.project import model_of

KELVIN = "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.)"
CELSIUS = "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)"
METRE = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"
# The measures that are pure numbers, text, or degrees by definition.
UNITLESS = "Ratio PositiveRatio NormalisedRatio Numeric Count Descriptive ContextDependent PH CompoundPlaneAngle"


def converted(number, name, factor, base):
    return f"""#{number}=IFCCONVERSIONBASEDUNIT(#1,.LENGTHUNIT.,'{name}',#{number + 1});
    #{number + 1}=IFCMEASUREWITHUNIT(IFCREAL({factor}),#{base});"""


def unit_10(data):
    return unit_of(model_of("#1=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);" + data)[10])


@pytest.mark.parametrize(
    ("attributes", "symbol", "scale"),
    [
        (".LENGTHUNIT.,.MILLI.,.METRE.", "mm", 1e-3),
        (".AREAUNIT.,.MILLI.,.SQUARE_METRE.", "mm²", 1e-6),
        (".VOLUMEUNIT.,.CENTI.,.CUBIC_METRE.", "cm³", 1e-6),
        (".MASSUNIT.,$,.GRAM.", "g", 1e-3),
        (".MASSUNIT.,.KILO.,.GRAM.", "kg", 1),
        (".PRESSUREUNIT.,.MEGA.,.PASCAL.", "MPa", 1e6),
    ],
)
def test_a_prefix_is_squared_on_an_area_cubed_on_a_volume_and_counts_from_the_gram(attributes, symbol, scale):
    unit = unit_10(f"#10=IFCSIUNIT(*,{attributes});")
    assert (unit.symbol, unit.scale) == (symbol, scale)


def test_a_conversion_based_unit_multiplies_along_its_chain():
    unit = unit_10(converted(10, "FOOT", "12.", 20) + converted(20, "inch", "25.4", 901))
    assert (unit.symbol, unit.to_si(10)) == ("ft", 3.048)


def test_a_unit_that_is_not_what_its_name_says_keeps_its_name_and_its_factor():
    unit = unit_10(converted(10, "foot", "333.", 901))
    assert (unit.symbol, unit.to_si(1)) == ("foot", 0.333)


@pytest.mark.parametrize(
    ("name", "factor", "base", "offset"),
    [
        ("F", "0.5555555555555556", KELVIN, "-459.67"),
        ("F", "1.8", KELVIN, "-459.67"),
        ("F", "0.5555555555555556", KELVIN, "459.67"),
        ("F", "0.5555555555555556", CELSIUS, "32."),
        ("DEGREE_FAHRENHEIT", "0.5556", KELVIN, "0."),
    ],
)
def test_water_boils_at_212_in_each_way_of_writing_fahrenheit(name, factor, base, offset):
    unit = unit_10(f"""#2={base}; #3=IFCMEASUREWITHUNIT(IFCREAL({factor}),#2);
    #10=IFCCONVERSIONBASEDUNITWITHOFFSET(#1,.THERMODYNAMICTEMPERATUREUNIT.,'{name}',#3,{offset});""")
    assert unit.to_si(212) == pytest.approx(373.15, rel=1e-12)


def derived(unit_type, *elements):
    lines = [f"#{20 + at}=IFCDERIVEDUNITELEMENT(#{unit},{power});" for at, (unit, power) in enumerate(elements)]
    members = ",".join(f"#{20 + at}" for at in range(len(elements)))
    return "".join(lines) + f"#10=IFCDERIVEDUNIT(({members}),.{unit_type}.,$);"


def test_a_derived_unit_is_the_product_of_its_elements():
    unit = unit_10(derived("MASSDENSITYUNIT", (902, 1), (901, -3)))
    assert (unit.symbol, unit.to_si(1), si_form(unit).symbol) == ("kg/mm³", 1e9, "kg/m³")


def test_a_derived_unit_of_base_units_gets_its_usual_symbol_and_celsius_in_it_is_a_difference():
    second = "#2=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);"
    unit = unit_10(second + derived("THERMALTRANSMITTANCEUNIT", (902, 1), (2, -3), (905, -1)))
    assert (unit.symbol, unit.to_si(0.24)) == ("W/(m²·K)", 0.24)


@pytest.mark.parametrize(
    "data",
    [
        converted(10, "a", "2.", 10),
        converted(10, "a", "2.", 20) + converted(20, "b", "2.", 10),
        converted(10, "a", "0.", 901),
        converted(10, "a", "2.", 99),
        converted(10, "a", "1.E300", 20) + converted(20, "b", "1.E300", 901),
        derived("CURVATUREUNIT", (901, -(10**400))),
        derived("CURVATUREUNIT", (902, 10**9)),
        "#10=IFCSIUNIT(*,.LENGTHUNIT.,$,.CUBIT.);",
    ],
)
def test_a_circular_or_faulty_unit_converts_only_to_itself(data):
    model = model_of("#1=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);" + data)
    unit = unit_of(model[10])
    assert not is_sound(model[10])
    assert unit.convert(3, unit) == 3
    assert unit.convert(3, parse_unit("m")) is None


def test_a_chain_of_units_may_be_deeper_than_the_stack():
    chain = "".join(converted(number, "link", "1.", number + 2) for number in range(1000, 7000, 2))
    assert unit_10(converted(10, "top", "2.", 1000) + chain + f"#7000={METRE};").to_si(1) == 2


def test_an_own_unit_overrides_the_projects_and_si_is_the_last_resort():
    model = model_of(f"#10={METRE};")
    assert unit_for(model, "IfcPositiveLengthMeasure", model[10]).symbol == "m"
    assert unit_for(model, "IfcPositiveLengthMeasure").symbol == "mm"
    assert unit_for(model, "IfcPressureMeasure").symbol == "Pa"
    assert unit_for(model, "IfcRatioMeasure") is None
    assert unit_for(model, "IfcMonetaryMeasure") is None


@pytest.mark.parametrize(("project", "symbol"), [(False, "cm"), (True, "mm")])
def test_a_librarys_units_apply_only_in_a_file_without_a_project(project, symbol):
    library = """#1=IFCPROJECTLIBRARY('0aaaaaaaaaaaaaaaaaaaa1',$,'Doors',$,$,$,$,$,#2);
    #2=IFCUNITASSIGNMENT((#4,#3)); #3=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
    #4=IFCSIUNIT(*,.LENGTHUNIT.,.KILO.,.METRE.);"""
    assert unit_for(model_of(library, project=project), "IfcLengthMeasure").symbol == symbol


@pytest.mark.parametrize(("schema", "currency"), [("IFC2X3", ".EUR."), ("IFC4", "'eur'")])
def test_a_currency_is_its_code(schema, currency):
    assert unit_of(model_of(f"#10=IFCMONETARYUNIT({currency});", schema)[10]) == parse_unit("EUR")


@pytest.mark.parametrize("release", [*map(load_release, RELEASES)], ids=RELEASES)
def test_every_measure_of_a_release_has_its_unit_type_and_every_unit_type_its_measure(release):
    measures = {name for name in release.declaration("IfcValue").values if name.endswith("Measure")}
    with_unit = measures - {f"Ifc{name}Measure" for name in UNITLESS.split()} - {"IfcMonetaryMeasure"}
    declared = {*release.declaration("IfcUnitEnum").items, *release.declaration("IfcDerivedUnitEnum").items}
    declared -= {"USERDEFINED", "PHUNIT", "COMPOUNDPLANEANGLEUNIT"}
    assert {name for name in measures if si_unit(name)} == with_unit
    assert {unit_type_of(name) for name in with_unit} == {unit_type_of(measure_for(each)) for each in declared}
    assert {(si_unit(name).scale, si_unit(name).offset) for name in with_unit} == {(1, 0)}


@pytest.mark.parametrize(("schema", "expected"), [("IFC4", [1]), ("IFC2X3", [])])
def test_a_library_stands_for_a_missing_project_only_in_a_release_that_has_libraries(schema, expected):
    model = model_of("#1=IFCPROJECTLIBRARY('0aaaaaaaaaaaaaaaaaaaa1',$,'Doors',$,$,$,$,$,$);", schema, project=False)
    assert [each.id for each in projects_of(model)] == expected
    assert assigned_units(model) == {}
