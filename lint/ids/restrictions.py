"""What a parameter of a facet admits: a simple value, or a restriction of XML Schema."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from ifcj.lint.ids.patterns import Pattern
from ifcj.model.times import Time, compare_times, time_of
from ifcj.model.units.algebra import Unit
from ifcj.model.units.declared import si_form
from ifcj.model.units.measures import Measure
from ifcj.model.wording import counted, listing, show

_TOLERANCE = Decimal("1e-6")
_INTEGER = re.compile(r"[+-]?[0-9]{1,300}")
_REAL = re.compile(r"[+-]?(?:(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?|INF)")
TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class _Comparison(NamedTuple):
    holds: Callable[[Any, Any], bool]
    words: str


BOUNDS = {
    "minInclusive": _Comparison(operator.ge, "at least"),
    "minExclusive": _Comparison(operator.gt, "more than"),
    "maxInclusive": _Comparison(operator.le, "at most"),
    "maxExclusive": _Comparison(operator.lt, "less than"),
}
LENGTHS = {
    "length": _Comparison(operator.eq, "exactly"),
    "minLength": _Comparison(operator.ge, "at least"),
    "maxLength": _Comparison(operator.le, "at most"),
}
DIGITS = {"totalDigits": "digit", "fractionDigits": "decimal"}


@dataclass(frozen=True)
class Restriction:
    """A value must be one of the `choices`, match one of the `patterns`, and keep each limit, as far as there are any.

    A simple value is a single choice. A limit is a pair of its name in XML Schema and its value. Drafts of IDS allow
    several restrictions, of which one is enough: the others are the `alternatives`.
    """

    choices: tuple[str, ...] = ()
    patterns: tuple[Pattern, ...] = ()
    bounds: tuple[tuple[str, str], ...] = ()
    lengths: tuple[tuple[str, int], ...] = ()
    digits: tuple[tuple[str, int], ...] = ()
    alternatives: tuple[Restriction, ...] = ()

    @cached_property
    def texts(self) -> frozenset[str] | None:
        """All texts that it admits, if it does nothing but list them."""
        return self._choices if self.choices and self == Restriction(self.choices) else None

    @property
    def label(self) -> str:
        """How a message names the set, property or class that it stands for."""
        if self.texts:
            return listing(self.choices, "or", most=4)
        return self.patterns[0].source if self == Restriction(patterns=self.patterns[:1]) != ANY else self.wording()

    def admits(self, measure: Measure) -> bool:
        """A number must be in SI."""
        value = measure.value
        if isinstance(value, str):
            admitted = self._admits_text(value) and all(_time_within(measure.time, *each) for each in self.bounds)
        elif self.patterns or self.lengths:
            admitted = False
        elif type(value) is bool:
            listed = not self.choices or any(TRUTHS.get(each.strip()) is value for each in self.choices)
            admitted = listed and not self.bounds and not self.digits
        else:
            admitted = type(value) in (int, float) and value == value and self._admits_number(value)
        return admitted or any(each.admits(measure) for each in self.alternatives)

    def admits_name(self, name: str | None) -> bool:
        """`admits` for the names of classes, sets and the like, which come again and again. None is no name."""
        if not name:
            return False
        if name not in self._names:
            self._names[name] = self.admits(Measure("", name))
        return self._names[name]

    def wording(self, like: Measure | None = None) -> str:
        """What it asks for. With `like`, that is given as a value of its kind and in its unit."""
        parts = [listing([_shown(each, like) for each in self.choices], "or")] if self.choices else []
        if self.patterns:
            parts.append(f"text that matches {listing([show(each.source) for each in self.patterns], 'or')}")
        parts += [f"{BOUNDS[name].words} {_shown(bound, like, quoted=False)}" for name, bound in self.bounds]
        parts += [f"{LENGTHS[name].words} {counted(count, 'character')}" for name, count in self.lengths]
        parts += [f"at most {counted(count, DIGITS[name])}" for name, count in self.digits]
        return ", or ".join([" and ".join(parts) or "any value", *(each.wording(like) for each in self.alternatives)])

    def resembles(self, text: str) -> bool:
        """Whether it admits a text, or would if letter case and blanks did not count."""
        if text not in self._resembling:
            self._resembling[text] = _folded(text) in self._folded_choices or self.admits_name(text)
        return self._resembling[text]

    def is_far_from(self, number: float, factor: int) -> bool:
        """Whether each number that it names, other than 0, is over `factor` times as large or as small."""
        named = [*self._numbers, *filter(None, (number_in(text) for _, text in self.bounds))]
        sizes = [abs(float(each)) for each in named if each]
        return bool(sizes) and all(max(each, abs(number)) > factor * min(each, abs(number)) for each in sizes)

    @cached_property
    def _choices(self) -> frozenset[str]:
        return frozenset(self.choices)

    @cached_property
    def _folded_choices(self) -> frozenset[str]:
        return frozenset(map(_folded, self.choices))

    @cached_property
    def _resembling(self) -> dict[str, bool]:
        return {}

    @cached_property
    def _numbers(self) -> list[Decimal]:
        return [number for number in map(number_in, self.choices) if number is not None]

    @cached_property
    def _names(self) -> dict[str, bool]:
        return {}

    def _admits_text(self, text: str) -> bool:
        return (
            (not self.choices or text in self._choices)
            and not self.digits
            and all(LENGTHS[name].holds(len(text), count) for name, count in self.lengths)
            and (not self.patterns or any(each.matches(text) for each in self.patterns))
        )

    def _admits_number(self, value: float) -> bool:
        # In binary, a value on the very edge of the tolerance would fall to either side.
        number = Decimal(value if type(value) is int else repr(value))
        equal = operator.eq if type(value) is int else _is_close
        return (
            (not self.choices or any(equal(number, each) for each in self._numbers))
            and all(_number_within(number, *each) for each in self.bounds)
            and all(number.is_finite() and _digits_of(number)[name] <= count for name, count in self.digits)
        )


ANY = Restriction()


def number_in(text: str) -> Decimal | None:
    """The number that a text of an IDS stands for. It has a point for decimals, and no mark for thousands."""
    text = text.strip()
    if is_integer(text):
        return Decimal(text)
    return Decimal(repr(float(text))) if _REAL.fullmatch(text) else None


def is_integer(text: str) -> bool:
    return _INTEGER.fullmatch(text.strip()) is not None


def time_in(text: str) -> Time | None:
    """The date, time or duration that a bound stands for."""
    return time_of("IfcDateTime", text) or time_of("IfcTime", text) or time_of("IfcDuration", text)


def _folded(name: str) -> str:
    return "".join(name.casefold().split())


def _is_close(number: Decimal, choice: Decimal) -> bool:
    if not (number.is_finite() and choice.is_finite()):
        return number == choice
    return abs(number - choice) <= abs(choice) * _TOLERANCE + _TOLERANCE


def _number_within(number: Decimal, name: str, bound: str) -> bool:
    limit = number_in(bound)
    return limit is not None and BOUNDS[name].holds(number, limit)


def _time_within(time: Time | None, name: str, bound: str) -> bool:
    limit = time_in(bound)
    order = compare_times(time, limit) if time and limit else None
    return order is not None and BOUNDS[name].holds(order, 0)


def _digits_of(number: Decimal) -> dict[str, int]:
    whole, _, fraction = f"{abs(number):f}".partition(".")
    fraction = fraction.rstrip("0")
    return {"totalDigits": len(whole.lstrip("0") + fraction), "fractionDigits": len(fraction)}


def _shown(text: str, like: Measure | None, quoted: bool = True) -> str:
    if like is not None and type(like.value) is bool and text in TRUTHS:
        return show(TRUTHS[text])
    number = number_in(text)
    if like is None or not like.is_number or number is None:
        return show(text) if quoted else text.strip()
    return _in_unit(float(number), like.type, like.unit) if like.unit else text.strip()


def _in_unit(number: float, measure: str, unit: Unit) -> str:
    in_si = Measure(measure, number, si_form(unit, measure))
    return str(in_si.to(unit) or in_si)
