"""The form of values that do not fit the release: it says what each value is, with no declaration to go by."""

from collections.abc import Callable
from typing import Any

from ifcj.converter.spf.bulk import NumberList
from ifcj.converter.spf.parser import ENUM_ITEM, GARBLED, HEXADECIMAL, INTEGER, KEYWORD, NOT_FINITE, number_of
from ifcj.model.limits import LIST_DEPTH
from ifcj.model.values import DERIVED, Binary, Derived, Enum, Garbled, NotANumber, Ref, Typed

# JavaScript holds integers exactly up to here.
SAFE_INTEGER = 2**53 - 1

_TAGS: dict[type, str] = {Enum: "enum", Binary: "binary", NotANumber: "notANumber", Garbled: "garbled"}


class Unwritable(Exception):
    """A JSON value has no form in SPF."""


def to_raw(value: Any, refer: Callable[[Ref], Any]) -> Any:
    kind = type(value)
    if kind is Ref:
        return refer(value)
    if kind is tuple:
        return [to_raw(item, refer) for item in value]
    if kind is NumberList:
        return to_raw(value.items(), refer)
    if kind is Typed:
        return {"type": value.type, "value": to_raw(value.value, refer)}
    if kind is int:
        return integer_form(value)
    if kind is float:
        # JavaScript writes 2.0 as 2.
        return {"real": value} if value.is_integer() else value
    if kind is Derived:
        return {"derived": True}
    return {_TAGS[kind]: str(value)} if kind in _TAGS else value


def integer_form(value: int) -> int | dict[str, str]:
    return value if -SAFE_INTEGER <= value <= SAFE_INTEGER else {"integer": str(value)}


def from_raw(value: Any, other: Callable[[dict[str, Any]], Any], depth: int = 1) -> Any:
    """The value for a raw form. `other` gives it for an object that is a reference or an instance."""
    if depth > LIST_DEPTH:
        raise Unwritable(f"lists are nested more than {LIST_DEPTH} deep, the depth limit of one value")
    if type(value) is list:
        return tuple([from_raw(item, other, depth + 1) for item in value])
    if type(value) is not dict:
        return value
    if len(value) == 1 and (tag := next(iter(value))) in _READERS:
        content = from_raw(value[tag], other, depth + 1) if tag == "raw" else _READERS[tag](value[tag])
        if content is None and tag != "raw":
            raise Unwritable(f"{str(value[tag])[:60]!r} is not valid under the key {tag!r}")
        return content
    if value.keys() == {"type", "value"}:
        name = value["type"]
        if type(name) is not str or not KEYWORD.fullmatch(name) or NOT_FINITE.fullmatch(name):
            raise Unwritable(f"{str(name)[:60]!r} cannot be the name of a type")
        return Typed(name, from_raw(value["value"], other, depth + 1))
    return other(value)


def is_tagged(value: dict[str, Any]) -> bool:
    return len(value) == 1 and next(iter(value)) in _READERS


def _text(valid: Callable[[str], Any], make: Callable[[str], Any]) -> Callable[[Any], Any]:
    return lambda content: make(content) if type(content) is str and valid(content) else None


_READERS: dict[str, Callable[[Any], Any]] = {
    "raw": lambda content: content,
    "enum": _text(ENUM_ITEM.fullmatch, lambda text: Enum(text.upper())),
    "binary": _text(HEXADECIMAL.fullmatch, lambda text: Binary(text.upper())),
    "integer": _text(INTEGER.fullmatch, int),
    "notANumber": _text(lambda text: type(number_of(text)) is NotANumber, NotANumber),
    "garbled": _text(lambda text: len(text) < 100 and GARBLED.fullmatch(text), Garbled),
    "real": lambda content: (
        float(content) if type(content) in (int, float) and abs(content) <= 1.7976931348623157e308 else None
    ),
    "derived": lambda content: DERIVED if content is True else None,
}
