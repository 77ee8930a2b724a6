"""A unit as a scale on the SI base units, and the products of units."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import inf, isfinite, prod

# The exponents of length, mass, time, current, temperature, amount and luminous intensity, as IFC orders them.
Dimensions = tuple[int, ...]
DIMENSIONLESS: Dimensions = (0,) * 7
BASE_SYMBOLS = ("m", "kg", "s", "A", "K", "mol", "cd")

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ANGLES = ("rad", "sr")


@dataclass(frozen=True, slots=True)
class Unit:
    """A value in this unit is `(value + offset) * scale` in SI.

    `others` are the factors that SI cannot express, with their exponents: a currency, a context-dependent
    unit, or an angle, which keeps degrees apart from plain ratios.
    """

    symbol: str
    dimensions: Dimensions = DIMENSIONLESS
    scale: float = 1.0
    offset: float = 0.0
    others: tuple[tuple[str, int], ...] = ()

    def __str__(self) -> str:
        return self.symbol

    def converts_to(self, other: "Unit") -> bool:
        return self.dimensions == other.dimensions and self.others == other.others

    def same_size(self, other: "Unit") -> bool:
        return self.scale == other.scale and self.offset == other.offset

    def to_si(self, value: float) -> float:
        if self.scale == 1 and not self.offset:
            return value
        return _tidy(_shifted(_real(value), self.offset) * self.scale)

    def convert(self, value: float, target: "Unit") -> float | None:
        """The value in the target unit, or None if that measures something else."""
        if not self.converts_to(target):
            return None
        if self.same_size(target):
            return value
        return _shifted(_tidy(_real(self.to_si(value)) / target.scale), -target.offset)


ONE = Unit("")


def opaque(symbol: str, identity: str | None = None) -> Unit:
    """A unit that converts only to itself."""
    return Unit(symbol, others=((identity or symbol, 1),))


def product(factors: Sequence[tuple[Unit, int]]) -> Unit | None:
    """The product of units raised to exponents, or None if no float holds its scale.

    A temperature in a product is a difference, so it has no offset. Angles drop out, as they do in SI.
    """
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    try:
        scale = _tidy(prod(unit.scale**exponent for unit, exponent in factors))
    except OverflowError:
        return None
    if not 0 < scale < inf:
        return None
    dimensions = tuple(sum(unit.dimensions[base] * exponent for unit, exponent in factors) for base in range(7))
    others: Counter[str] = Counter()
    for unit, exponent in factors:
        others.update({name: own * exponent for name, own in unit.others if name not in _ANGLES})
    kept = tuple(sorted(pair for pair in others.items() if pair[1]))
    return Unit(spell((unit.symbol, exponent) for unit, exponent in factors), dimensions, scale, others=kept)


def spell(factors: Iterable[tuple[str, int]]) -> str:
    """The symbol of a product: `W/(m²·K)`."""
    powers: Counter[str] = Counter()
    for symbol, exponent in factors:
        powers[symbol] += exponent
    above = [_power(symbol, exponent) for symbol, exponent in powers.items() if symbol and exponent > 0]
    below = [_power(symbol, -exponent) for symbol, exponent in powers.items() if symbol and exponent < 0]
    if not below:
        return "·".join(above)
    return ("·".join(above) or "1") + "/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")


def spell_dimensions(dimensions: Dimensions) -> str:
    """Dimensions in the SI base units: `m·kg/s²`. Empty if there are none."""
    return spell(zip(BASE_SYMBOLS, dimensions, strict=True))


def _power(symbol: str, exponent: int) -> str:
    if exponent == 1:
        return f"({symbol})" if "/" in symbol else symbol
    plain = symbol.lstrip("°").isalpha() or symbol == "°"
    return (symbol if plain else f"({symbol})") + str(exponent).translate(_SUPERSCRIPTS)


def _real(value: float) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


def _shifted(value: float, offset: float) -> float:
    """The sum in decimal, where 273.16 - 273.15 is 0.01."""
    return float(Decimal(repr(value)) + Decimal(repr(offset))) if offset and isfinite(value) else value


def _tidy(value: float) -> float:
    """Without the noise of binary arithmetic: 9 mm is 0.009 m, not 0.009000000000000001 m."""
    return float(f"{value:.15g}") if isfinite(value) else value
