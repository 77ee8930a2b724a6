import pytest

from ifcj.model.units.measures import Measure, compare, equal, measure_in, measures_at
from ifcj.model.units.symbols import parse_unit
from ifcj.model.values import UNKNOWN

from support.project import model_of


def amount(value, unit):
    return Measure("IfcReal", value, parse_unit(unit))


@pytest.mark.parametrize(
    ("left", "right", "order"),
    [
        (amount(1930, "mm"), amount(1.93, "m"), 0),
        (amount(1000.0000005, "mm"), amount(1, "m"), 0),
        (amount(1000.000002, "mm"), amount(1, "m"), 1),
        (amount(10**12, ""), amount(10**12 + 1, ""), -1),
        (amount(10**400, "mm"), amount(1, "m"), 1),
        (amount(0, "°C"), amount(32, "°F"), 0),
        (amount(20, "°C"), amount(290, "K"), 1),
        (amount(1, "kg"), amount(1, "m"), None),
        (amount(1, "EUR"), amount(2, "EUR"), -1),
        (amount(1, "EUR"), amount(1, "USD"), None),
        (Measure("IfcMonetaryMeasure", 1.0), Measure("IfcReal", 1.0), None),
        (Measure("IfcInteger", 2), Measure("IfcRatioMeasure", 2.0), 0),
        (Measure("IfcReal", 1.0), amount(1, "m"), None),
        (Measure("IfcDuration", "PT2H"), amount(120, "min"), 0),
        (Measure("IfcCompoundPlaneAngleMeasure", (-1, -30, 0)), amount(-1.5, "°"), 0),
        (Measure("IfcTimeStamp", 0), Measure("IfcInteger", 0), None),
        (Measure("IfcLabel", "A"), Measure("IfcLabel", "B"), None),
        (Measure("IfcBoolean", True), Measure("IfcInteger", 1), None),
    ],
)
def test_values_are_ordered_in_si_or_not_at_all(left, right, order):
    assert compare(left, right) == order
    assert compare(right, left) == (order and -order)


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        (Measure("IfcLabel", "A"), Measure("IfcText", "A"), True),
        (Measure("IfcLabel", "A"), Measure("IfcLabel", "a"), False),
        (Measure("IfcBoolean", True), Measure("IfcLogical", True), True),
        (Measure("IfcLogical", UNKNOWN), Measure("IfcLogical", UNKNOWN), None),
        (Measure("IfcLabel", "1"), Measure("IfcInteger", 1), None),
        (amount(1, "kg"), amount(1000, "g"), True),
    ],
)
def test_what_cannot_be_compared_is_neither_equal_nor_unequal(left, right, same):
    assert equal(left, right) is same


def test_a_value_is_shown_with_its_unit():
    values = amount(1930.0, "mm"), amount(30, "deg"), Measure("IfcLabel", "A"), Measure("IfcTimeStamp", 0)
    assert list(map(str, values)) == ["1930 mm", "30°", "'A'", "1970-01-01T00:00:00Z"]


def test_money_stays_as_it_is_in_si():
    values = amount(20, "°C"), amount(500, "g"), amount(5, "EUR"), amount(1, "EUR/mm")
    assert [str(value.in_si()) for value in values] == ["293.15 K", "0.5 kg", "5 EUR", "1000 EUR/m"]


def test_values_are_read_in_their_own_unit_and_a_faulty_unit_is_not_replaced_by_the_projects():
    model = model_of(
        """#9=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #10=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(2.),#9);
        #11=IFCPROPERTYTABLEVALUE('A',$,(IFCLENGTHMEASURE(1.)),(IFCLENGTHMEASURE(2.)),$,$,#9,$);
        #12=IFCPROPERTYSINGLEVALUE('B',$,IFCLENGTHMEASURE(3.),#99);"""
    )
    values = (
        measure_in(model[10]),
        *measures_at(model[11], "DefiningValues"),
        *measures_at(model[11], "DefinedValues"),
        *measures_at(model[12], "NominalValue"),
    )
    assert list(map(str, values)) == ["2 m", "1 mm", "2 m", "3"]
