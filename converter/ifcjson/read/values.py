"""Writes the JSON value of an attribute as SPF text. The release, not the JSON spelling, decides what it is."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from typing import Any

from ifcj.converter.ifcjson.raw import SAFE_INTEGER, from_raw, is_tagged
from ifcj.converter.ifcjson.read.part import Builder, attribute_for
from ifcj.converter.ifcjson.read.spellings import Base
from ifcj.converter.spf.bulk import number_classes, write_numbers
from ifcj.converter.spf.parser import ENUM_ITEM, HEXADECIMAL
from ifcj.converter.spf.strings import encode
from ifcj.converter.spf.writer import Verbatim, write_real, write_value
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Release, Select, Simple, Type, base_of

ValueWriter = Callable[[Any, Builder], str]


@cache
def value_writer(declared: Type, release: Release) -> ValueWriter:
    base = base_of(declared)
    if isinstance(base, Simple):
        return _SIMPLE[base.name]
    if isinstance(base, Enumeration):
        return partial(_enumeration, base)
    if isinstance(base, Aggregate):
        return _aggregate(base, release)
    return _object(base, release)


def write_raw(value: Any, builder: Builder) -> str:
    """The text for a value that no declaration speaks for."""
    builder.check_exact(value)
    return write_value(from_raw(value, lambda each: Verbatim(builder.link(each, None))))


def _otherwise(value: Any, base: Base, builder: Builder) -> str:
    """A value that is not in ifcj's own spelling is in another that is known, or a fault, which is kept."""
    if value is None:
        return "$"
    if type(value) is dict and is_tagged(value):
        return write_raw(value, builder)
    typed = type(value) is dict and isinstance(base, Select)
    if typed and (strays := builder.spellings.stray_keys(value)):
        value, whole = {key: each for key, each in value.items() if key not in strays}, value
        # Without a value left, the gap is the same fault as the misspelt key.
        gap = attribute_for(builder.key) if len(value) == 1 else None
        builder.note_strays(whole, strays, "a typed value has only 'type' and 'value'", gap)
        return value_writer(base, builder.release)(value, builder)
    own = builder.spellings.value(value, base)
    if own is not value:
        return value_writer(base, builder.release)(own, builder)
    if type(value) is dict and isinstance(base, Entity | Select) and value.keys() != {"type", "value"}:
        return builder.link(value, base.name)
    return write_raw(value, builder)


def _string(value: Any, builder: Builder) -> str:
    return encode(value) if type(value) is str else _otherwise(value, Simple("STRING"), builder)


def _real(value: Any, builder: Builder) -> str:
    if type(value) is float or (type(value) is int and abs(value) < 1e308):
        return write_real(float(value))
    return _otherwise(value, Simple("REAL"), builder)


def _integer(value: Any, builder: Builder) -> str:
    if type(value) is float and value.is_integer():
        builder.check_exact(value)
        return str(int(value))
    return str(value) if type(value) is int else _otherwise(value, Simple("INTEGER"), builder)


def _number(value: Any, builder: Builder) -> str:
    # JavaScript spells a large real with its shortest digits and then zeros, as if it were an integer.
    if type(value) is int and SAFE_INTEGER < abs(value) < 1e21 and value == int(Decimal(repr(float(value)))):
        value = float(value)
    return write_raw(value, builder) if type(value) in (int, float) else _otherwise(value, Simple("NUMBER"), builder)


def _logical(name: str, value: Any, builder: Builder) -> str:
    if type(value) is bool:
        return ".T." if value else ".F."
    return ".U." if value == "UNKNOWN" else _otherwise(value, Simple(name), builder)


def _binary(value: Any, builder: Builder) -> str:
    valid = type(value) is str and HEXADECIMAL.fullmatch(value)
    return f'"{builder.spellings.binary(value)}"' if valid else _otherwise(value, Simple("BINARY"), builder)


def _enumeration(base: Enumeration, value: Any, builder: Builder) -> str:
    valid = type(value) is str and ENUM_ITEM.fullmatch(value) and value == value.upper()
    return f".{value}." if valid else _otherwise(value, base, builder)


def _object(base: Entity | Select, release: Release) -> ValueWriter:
    allowed = release.family(base.name)
    typed: dict[str, tuple[str, ValueWriter]] = {}

    def write(value: Any, builder: Builder) -> str:
        if type(value) is not dict or type(name := value.get("type")) is not str:
            return _otherwise(value, base, builder)
        if name in allowed:
            if "ref" not in value:
                return builder.inline(value, name)
            if len(value) == 2 and type(key := value["ref"]) is str and key.isprintable():
                return builder.refer(key, name)
            return builder.link(value, base.name)
        if name not in typed:
            declared = release.declaration(name)
            if isinstance(base, Entity) or not isinstance(declared, Defined | Enumeration):
                return _otherwise(value, base, builder)
            typed[name] = name.upper(), value_writer(declared, release)
        if len(value) != 2 or value.get("value") is None:
            return _otherwise(value, base, builder)
        keyword, content = typed[name]
        return f"{keyword}({content(value['value'], builder)})"

    return write


def _aggregate(base: Aggregate, release: Release) -> ValueWriter:
    item, leaf = value_writer(base.item, release), base_of(base.item)
    rows = isinstance(leaf, Aggregate)
    innermost = base_of(leaf.item) if isinstance(leaf, Aggregate) else leaf
    numbers = {"REAL": {float}, "INTEGER": {int}}.get(innermost.name)

    def write(value: Any, builder: Builder) -> str:
        if type(value) is not list:
            return _otherwise(value, base, builder)
        if numbers and number_classes(value, rows) == numbers and (text := write_numbers(value)):
            return text
        return f"({','.join([item(each, builder) for each in value])})"

    return write


_SIMPLE: dict[str, ValueWriter] = {
    "STRING": _string,
    "REAL": _real,
    "INTEGER": _integer,
    "NUMBER": _number,
    "BOOLEAN": partial(_logical, "BOOLEAN"),
    "LOGICAL": partial(_logical, "LOGICAL"),
    "BINARY": _binary,
}
