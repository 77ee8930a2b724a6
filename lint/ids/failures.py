"""How an element fails a facet, in words: what it has, and what was probably meant."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ifcj.lint.ids.restrictions import Restriction
from ifcj.model.elements.lookup import Content, Value
from ifcj.model.findings import Mender
from ifcj.model.units.measures import Measure
from ifcj.model.wording import listing, show

MISSING, EMPTY, WRONG, PROHIBITED = "is missing", "has no value", "is wrong", "is not allowed"
_WITHOUT_VALUES = {
    "null": "not set",
    "empty": "empty",
    "unknown": "UNKNOWN",
    "opaque": "a reference or a compound value",
}
_CASE = "differs only in letter case or blanks"
# An exporter's arithmetic disturbs only the digits after these.
_SOUND_DIGITS = 11


class NearMiss(NamedTuple):
    """What was probably meant. It has `advice` if it calls for another remedy than the requirement does."""

    words: str
    advice: str | None = None
    mender: Mender = "modeller"


class Failure(NamedTuple):
    """`subject` is `found`. The `fault` fits all elements that fail alike. What is wanted is shown `like` a value."""

    subject: str
    fault: str
    found: str
    like: Measure | None = None
    near_miss: NearMiss | None = None


SUBTYPE = NearMiss(
    "that is a subtype, but IDS matches only the exact class",
    "If the subtype will do, the IDS must list its class too.",
    "IDS author",
)
_OTHER_UNIT = NearMiss(
    "one of the two may be in the wrong unit, and the numbers in an IDS must be in SI",
    "Check the unit of the value, and that the IDS gives its numbers in SI, such as 0.9 for 900 mm.",
)
_ROUNDING = NearMiss(
    "only a rounding error is amiss, but a bound has no tolerance",
    "Widen the bound in the IDS a little, to allow for rounding.",
    "IDS author",
)


def failure_of(subject: str, fault: str, content: Content) -> Failure:
    return Failure(subject, fault, shown_content(content), content.values[0].written if content.values else None)


def wrong_value(subject: str, content: Content, wanted: Restriction) -> Failure:
    if any(each.si is None for each in content.values):
        return Failure(subject, "has a faulty unit", f"{shown_content(content)} in a unit that cannot be converted")
    written = [each.written for each in content.values]
    if wanted.bounds and all(isinstance(each.value, str) and not each.time for each in written):
        near: NearMiss | None = NearMiss("that is not a number", f"Enter {subject} as a number, and not as text.")
    else:
        near = near_text(wanted, (each.value for each in written)) or _near_number(wanted, content.values)
    return failure_of(subject, "has a wrong value", content)._replace(near_miss=near)


def near_text(wanted: Restriction | None, values: Iterable[Any]) -> NearMiss | None:
    for each in values:
        if wanted and isinstance(each, str) and wanted.resembles(each) and not wanted.admits_name(each):
            return NearMiss(f"{show(each)} {_CASE}")
    return None


def namesake(found: str, wanted: str, in_wanted_set: bool) -> NearMiss:
    """A property that is there under another name. Both names are `Set.Property`."""
    reason = f"which {_CASE}" if in_wanted_set else "in another set"
    return NearMiss(f"it has {found}, {reason}", f"Export {found} as {wanted}.")


def shown_content(content: Content) -> str:
    return _WITHOUT_VALUES.get(content.state) or listing([str(each.written) for each in content.values])


def shown_names(names: Sequence[str], otherwise: str = "nameless") -> str:
    return listing([show(name) for name in dict.fromkeys(names)], most=5) or otherwise


def _near_number(wanted: Restriction, values: Iterable[Value]) -> NearMiss | None:
    for written, si in values:
        if si is None or type(si.value) is not float:
            continue
        if wanted.admits(replace(si, value=float(f"{si.value:.{_SOUND_DIGITS}g}"))):
            return _ROUNDING
        # A smaller gap is suspect too if the bare number would pass, as one in °C does.
        if written.unit and si.value and wanted.is_far_from(si.value, 10 if wanted.admits(written) else 100):
            return _OTHER_UNIT
    return None
