"""The units that have a name or a symbol, and the reading of a unit that someone types."""

import re
from dataclasses import replace
from functools import lru_cache
from math import pi

from ifcj.model.errors import UsageError
from ifcj.model.units.algebra import ONE, Unit, opaque, product
from ifcj.model.wording import did_you_mean, show

# Each IfcSIPrefix, with its symbol and its power of ten.
PREFIXES = {
    "EXA": ("E", 18),
    "PETA": ("P", 15),
    "TERA": ("T", 12),
    "GIGA": ("G", 9),
    "MEGA": ("M", 6),
    "KILO": ("k", 3),
    "HECTO": ("h", 2),
    "DECA": ("da", 1),
    "DECI": ("d", -1),
    "CENTI": ("c", -2),
    "MILLI": ("m", -3),
    "MICRO": ("µ", -6),
    "NANO": ("n", -9),
    "PICO": ("p", -12),
    "FEMTO": ("f", -15),
    "ATTO": ("a", -18),
}

# Each IfcSIUnitName.
SI_UNITS = {
    "METRE": Unit("m", (1, 0, 0, 0, 0, 0, 0)),
    "SQUARE_METRE": Unit("m²", (2, 0, 0, 0, 0, 0, 0)),
    "CUBIC_METRE": Unit("m³", (3, 0, 0, 0, 0, 0, 0)),
    "GRAM": Unit("g", (0, 1, 0, 0, 0, 0, 0), 0.001),
    "SECOND": Unit("s", (0, 0, 1, 0, 0, 0, 0)),
    "AMPERE": Unit("A", (0, 0, 0, 1, 0, 0, 0)),
    "KELVIN": Unit("K", (0, 0, 0, 0, 1, 0, 0)),
    "DEGREE_CELSIUS": Unit("°C", (0, 0, 0, 0, 1, 0, 0), offset=273.15),
    "MOLE": Unit("mol", (0, 0, 0, 0, 0, 1, 0)),
    "CANDELA": Unit("cd", (0, 0, 0, 0, 0, 0, 1)),
    "RADIAN": opaque("rad"),
    "STERADIAN": opaque("sr"),
    "HERTZ": Unit("Hz", (0, 0, -1, 0, 0, 0, 0)),
    "NEWTON": Unit("N", (1, 1, -2, 0, 0, 0, 0)),
    "PASCAL": Unit("Pa", (-1, 1, -2, 0, 0, 0, 0)),
    "JOULE": Unit("J", (2, 1, -2, 0, 0, 0, 0)),
    "WATT": Unit("W", (2, 1, -3, 0, 0, 0, 0)),
    "COULOMB": Unit("C", (0, 0, 1, 1, 0, 0, 0)),
    "VOLT": Unit("V", (2, 1, -3, -1, 0, 0, 0)),
    "FARAD": Unit("F", (-2, -1, 4, 2, 0, 0, 0)),
    "OHM": Unit("Ω", (2, 1, -3, -2, 0, 0, 0)),
    "SIEMENS": Unit("S", (-2, -1, 3, 2, 0, 0, 0)),
    "WEBER": Unit("Wb", (2, 1, -2, -1, 0, 0, 0)),
    "TESLA": Unit("T", (0, 1, -2, -1, 0, 0, 0)),
    "HENRY": Unit("H", (2, 1, -2, -2, 0, 0, 0)),
    "LUMEN": Unit("lm", (0, 0, 0, 0, 0, 0, 1)),
    "LUX": Unit("lx", (-2, 0, 0, 0, 0, 0, 1)),
    "BECQUEREL": Unit("Bq", (0, 0, -1, 0, 0, 0, 0)),
    "GRAY": Unit("Gy", (2, 0, -2, 0, 0, 0, 0)),
    "SIEVERT": Unit("Sv", (2, 0, -2, 0, 0, 0, 0)),
}
FAHRENHEIT = replace(SI_UNITS["KELVIN"], symbol="°F", scale=5 / 9, offset=459.67)

_POUND_FORCE = 0.45359237 * 9.80665
# Symbol: its size in an SI unit, that unit, and its names. The names include those of IfcConversionBasedUnit.
_CUSTOMARY: dict[str, tuple[float, str, tuple[str, ...]]] = {
    "in": (0.0254, "METRE", ("inch", "inches")),
    "ft": (0.3048, "METRE", ("foot", "feet")),
    "yd": (0.9144, "METRE", ("yard",)),
    "mi": (1609.344, "METRE", ("mile",)),
    "in²": (0.00064516, "SQUARE_METRE", ("square inch",)),
    "ft²": (0.09290304, "SQUARE_METRE", ("square foot", "square feet")),
    "yd²": (0.83612736, "SQUARE_METRE", ("square yard",)),
    "mi²": (2589988.110336, "SQUARE_METRE", ("square mile",)),
    "acre": (4046.8564224, "SQUARE_METRE", ("acre",)),
    "ha": (1e4, "SQUARE_METRE", ("hectare",)),
    "in³": (1.6387064e-5, "CUBIC_METRE", ("cubic inch",)),
    "ft³": (0.028316846592, "CUBIC_METRE", ("cubic foot", "cubic feet")),
    "yd³": (0.764554857984, "CUBIC_METRE", ("cubic yard",)),
    "L": (0.001, "CUBIC_METRE", ("litre", "liter")),
    "gal": (0.003785411784, "CUBIC_METRE", ("gallon us",)),
    "°": (pi / 180, "RADIAN", ("degree", "deg")),
    "gon": (pi / 200, "RADIAN", ("gon",)),
    "oz": (28.349523125, "GRAM", ("ounce",)),
    "lb": (453.59237, "GRAM", ("pound", "lbs")),
    "t": (1e6, "GRAM", ("tonne",)),
    "lbf": (_POUND_FORCE, "NEWTON", ("pound force",)),
    "kip": (1000 * _POUND_FORCE, "NEWTON", ("kip",)),
    "psi": (_POUND_FORCE / 0.00064516, "PASCAL", ("psi",)),
    "ksi": (1000 * _POUND_FORCE / 0.00064516, "PASCAL", ("ksi",)),
    "bar": (1e5, "PASCAL", ("bar",)),
    "min": (60, "SECOND", ("minute",)),
    "h": (3600, "SECOND", ("hour", "hr")),
    "d": (86400, "SECOND", ("day",)),
    "Wh": (3600, "JOULE", ("watt hour",)),
    "Btu": (1055.05585262, "JOULE", ("btu",)),
}
_CURRENCY = re.compile(r"[A-Z]{3}")
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹⋅×*.\u03bc\u2126º", "-0123456789····µΩ°")
_FACTOR = re.compile(r"([^\W\d]+|°[CF]?|%|1)(?:\^?([+-]?[0-9]{1,2}))?")


def prefixed(unit: Unit, prefix: str | None) -> Unit:
    """A unit with an IfcSIPrefix, which is squared on a square metre and cubed on a cubic metre."""
    if prefix is None:
        return unit
    symbol, power = PREFIXES[prefix]
    factor = float(f"1e{power * {'m²': 2, 'm³': 3}.get(unit.symbol, 1)}")
    scale = float(f"{unit.scale * factor:.15g}")
    return replace(unit, symbol=symbol + unit.symbol, scale=scale, offset=unit.offset / factor)


def _tables() -> tuple[dict[str, Unit], dict[str, Unit]]:
    symbols = {"1": ONE, "%": Unit("%", scale=0.01), "°F": FAHRENHEIT, "dB": opaque("dB")}
    names = {"percent": symbols["%"], "decibel": symbols["dB"]}
    for name, unit in SI_UNITS.items():
        symbols[unit.symbol] = names[_words(name)] = unit
    for symbol, (size, base, words) in _CUSTOMARY.items():
        symbols[symbol] = replace(SI_UNITS[base], symbol=symbol, scale=float(f"{size * SI_UNITS[base].scale:.15g}"))
        names |= dict.fromkeys(words, symbols[symbol])
    names |= dict.fromkeys(("fahrenheit", "degree fahrenheit", "degf"), FAHRENHEIT)
    names |= dict.fromkeys(("celsius", "degc"), symbols["°C"]) | {"meter": symbols["m"]}
    return symbols | {"l": symbols["L"]}, names


def _words(name: str) -> str:
    return " ".join(name.lower().replace("_", " ").replace("-", " ").split())


_SYMBOLS, _NAMES = _tables()
_TAKES_PREFIX = {unit.symbol for unit in SI_UNITS.values()} | {"L", "l", "Wh", "bar", "t"}


def named(name: str) -> Unit | None:
    """The unit with this name, such as 'SQUARE FOOT' or 'millimetres', in any letter case."""
    words = _words(name)
    for word in (words, words.removesuffix("s")):
        if word in _NAMES:
            return _NAMES[word]
        for prefix in PREFIXES:
            unit = _NAMES.get(word.removeprefix(prefix.lower()))
            if unit and unit.symbol in _TAKES_PREFIX:
                return prefixed(unit, prefix)
    return None


def parse_unit(text: str, like: Unit | None = None) -> Unit:
    """The unit that text such as "mm", "°C", "kW/m2", "W/(m²·K)", "feet" or "EUR" stands for.

    Everything after a slash divides. The symbol of `like` is understood too, so a model's own
    unit can be named whatever it is. Raises UsageError for anything else.
    """
    return like if like is not None and text.strip() == like.symbol else _parse(text.strip())


@lru_cache(maxsize=512)
def _parse(text: str) -> Unit:
    whole = _SYMBOLS.get(text) or named(text) if text else ONE
    if whole is not None:
        return whole
    plain = text.replace("**", "^").translate(_PLAIN)
    factors: list[tuple[Unit, int]] = []
    for index, part in enumerate(map(str.strip, plain.split("/"))):
        inner = part[1:-1] if part.startswith("(") and part.endswith(")") else part
        for word in re.split(r"[·\s]+", inner.strip()):
            factors += [(unit, -exponent if index else exponent) for unit, exponent in _factors(word, text)]
    unit = product(factors)
    if unit is None:
        raise UsageError(f"the unit {show(text)} is too large or too small to compute with")
    return unit


def _factors(word: str, text: str) -> list[tuple[Unit, int]]:
    """The one factor that a word spells, or the two that are run together in "m2K" and "kNm"."""
    for cut in range(min(len(word), 24), 0, -1):
        factors = [_factor(piece) for piece in (word[:cut], word[cut:]) if piece]
        if all(factors) and (len(factors) == 1 or re.search(r"(?:[0-9][^\W\d]|Nm$|Pas$|gK$|Ah$)", word)):
            return [factor for factor in factors if factor]
    raise UsageError(f"unknown unit {show(text)}{did_you_mean(word, [*_NAMES, *_SYMBOLS])}")


def _factor(word: str) -> tuple[Unit, int] | None:
    match = _FACTOR.fullmatch(word)
    unit = match and (_by_symbol(match[1]) or named(match[1]))
    if match and not unit and _CURRENCY.fullmatch(match[1]):
        unit = opaque(match[1])
    return (unit, int(match[2] or 1)) if match and unit else None


def _by_symbol(symbol: str) -> Unit | None:
    if symbol in _SYMBOLS:
        return _SYMBOLS[symbol]
    for prefix, (letters, _) in (*PREFIXES.items(), ("MICRO", ("u", -6))):
        if symbol.startswith(letters) and symbol[len(letters) :] in _TAKES_PREFIX:
            return prefixed(_SYMBOLS[symbol[len(letters) :]], prefix)
    return None
