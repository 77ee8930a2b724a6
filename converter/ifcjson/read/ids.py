"""Reads the keys that identify an object: `expressId` and `globalId`."""

from __future__ import annotations

from itertools import repeat
from typing import TYPE_CHECKING, Any

from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.converter.spf.strings import encode
from ifcj.model.guid import GUID, UUID, compress, expand

if TYPE_CHECKING:
    from ifcj.converter.ifcjson.read.builder import Builder


def read_ids(builder: Builder) -> None:
    """Fill the part's `numbers` and `keys`. They are looked at one by one only if some are unusual."""
    objects = builder.objects
    numbers = list(map(dict.get, objects, repeat("expressId")))
    if set(map(type, numbers)) != {int} or min(numbers) < 0 or max(numbers) >= 10**NUMBER_DIGITS:  # type: ignore[type-var,operator]
        numbers = [_number(builder, ordinal, each) for ordinal, each in enumerate(numbers)]
    keys = list(map(dict.get, objects, repeat("globalId"), repeat("")))
    if set(map(type, keys)) != {str} or not set(map(len, keys)) <= {0, 36} or not "".join(keys).islower():
        keys = [key_for(_text(builder, ordinal, each)) for ordinal, each in enumerate(keys)]
    builder.part.numbers, builder.part.keys = numbers, keys  # type: ignore[assignment]


def key_for(global_id: str) -> str:
    """One spelling for the ways to write a globalId: a UUID in either case, or the 22 characters of a GlobalId."""
    if UUID.fullmatch(global_id):
        return global_id.lower()
    return expand(global_id) if GUID.fullmatch(global_id) else global_id


def global_id(value: Any) -> str:
    """The SPF for the GlobalId of an IfcRoot with this `globalId`. Text that is no UUID stays as it is."""
    text = _unwrapped(value)
    if type(text) is not str:
        return "$"
    return f"'{compress(text)}'" if UUID.fullmatch(text) else encode(text)


def _unwrapped(value: Any) -> Any:
    return value.get("value", value) if type(value) is dict else value


def _text(builder: Builder, ordinal: int, value: Any) -> str:
    text = _unwrapped(value)
    if type(text) is str:
        return text
    if value is not None:
        builder.ordinal = ordinal
        builder.note("schema/type", f"'globalId' must be a UUID, but is {str(value)[:40]!r}", "globalId", "GlobalId")
    return ""


def _number(builder: Builder, ordinal: int, value: Any) -> int:
    if type(value) in (int, float) and value == int(value) and 0 <= value < 10**NUMBER_DIGITS:
        return int(value)
    if value is not None:
        builder.ordinal = ordinal
        message = f"'expressId' must be a whole number of at most {NUMBER_DIGITS} digits, but is {str(value)[:40]!r}"
        builder.note("schema/type", message, "expressId")
    return -1
