from math import pi

import pytest

from ifcj.model.errors import UsageError
from ifcj.model.units.algebra import opaque
from ifcj.model.units.symbols import PREFIXES, SI_UNITS, parse_unit
from ifcj.schemas.release import RELEASES, load_release


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (9, "mm", "m", 0.009),
        (1, "ft", "in", 12),
        (2, "feet", "Millimetres", 609.6),
        (1, "mm2", "m²", 1e-6),
        (1, "dm^3", "l", 1),
        (1, "square foot", "ft**2", 1),
        (1, "lb", "g", 453.59237),
        (1, "t", "kg", 1000),
        (100, "°C", "°F", 212),
        (32, "degF", "celsius", 0),
        (0, "K", "°C", -273.15),
        (1, "kW/m2", "W/m²", 1000),
        (1, "W/m2K", "W/(m²·K)", 1),
        (1, "W/(m2 °C)", "W*m^-2*K^-1", 1),
        (1, "J/kgK", "J/kg/K", 1),
        (1, "kNm", "N·m", 1000),
        (1, "N/mm2", "MPa", 1),
        (1, "kWh", "MJ", 3.6),
        (3.6, "m3/h", "L/s", 1),
        (1, "min", "ms", 60000),
        (1, "um", "µm", 1),
        (180, "°", "rad", pi),
        (50, "%", "", 0.5),
        (1, "EUR/cm2", "EUR/m2", 10000),
    ],
)
def test_a_typed_unit_converts_by_its_definition(value, source, target, expected):
    assert parse_unit(source).convert(value, parse_unit(target)) == pytest.approx(expected, rel=1e-12)


def test_a_converted_value_has_no_binary_noise():
    assert parse_unit("mm").to_si(9) == 0.009
    assert parse_unit("°F").convert(68, parse_unit("°C")) == 20
    assert parse_unit("K").convert(273.16, parse_unit("°C")) == 0.01


@pytest.mark.parametrize(("source", "target"), [("kg", "mm"), ("EUR", "USD"), ("°", "%"), ("dB", ""), ("rad", "sr")])
def test_units_of_different_things_do_not_convert(source, target):
    assert parse_unit(source).convert(1, parse_unit(target)) is None


@pytest.mark.parametrize("text", ["furlong", "m/", "/s", "m^", "((m))", "m" * 5000, "Em99 Em99", "2 m"])
def test_text_that_is_no_unit_is_refused(text):
    with pytest.raises(UsageError, match="unit"):
        parse_unit(text)


def test_a_misspelt_unit_gets_a_suggestion():
    with pytest.raises(UsageError, match="did you mean 'fahrenheit'"):
        parse_unit("farenheit")


def test_a_models_own_unit_is_understood_by_its_symbol():
    assert parse_unit("pallets", like=opaque("pallets")) == opaque("pallets")


@pytest.mark.parametrize("release", [*map(load_release, RELEASES)], ids=RELEASES)
def test_every_si_name_and_prefix_of_a_release_is_known(release):
    assert set(release.declaration("IfcSIUnitName").items) == set(SI_UNITS)
    assert set(release.declaration("IfcSIPrefix").items) == set(PREFIXES)
