"""Writes SPF: plain ASCII, one instance a line."""

from collections.abc import Iterator, Sequence
from typing import Any

import orjson

from ifcj.converter.input.text import pieces
from ifcj.converter.spf.bulk import number_classes, write_numbers
from ifcj.converter.spf.store import store_of
from ifcj.converter.spf.strings import encode
from ifcj.model.model import Model
from ifcj.model.values import COMPLEX, Binary, Derived, Enum, Garbled, NotANumber, Ref, Row, Typed
from ifcj.model.work import Runner


class Verbatim(str):
    """Text that the converter itself made, to stand in the place of a value."""

    __slots__ = ()


def write_spf(model: Model, run: Runner) -> Iterator[bytes]:
    entries = "".join(f"{keyword}{write_value(row)};\n" for keyword, row in model.header.entries)
    yield f"ISO-10303-21;\nHEADER;\n{entries}ENDSEC;\nDATA;".encode()
    store = store_of(model)
    yield from pieces(store.text) if store.canonical else run("writing", write_statements, model, store.all_batches())
    yield b"\nENDSEC;\nEND-ISO-10303-21;\n"


def write_statements(model: Model, positions: Sequence[int]) -> bytes:
    """The instances at these positions, each after a line end."""
    return "".join([write_instance(each.id, each.type, each.row) for each in model.at(positions)]).encode()


def write_instance(number: int, name: str, row: Row) -> str:
    if name == COMPLEX:
        return f"\n#{number}=({''.join(part.type.upper() + write_value(part.value) for part in row)});"
    return f"\n#{number}={name.upper()}({','.join(map(write_value, row))});"


def write_value(value: Any) -> str:
    kind = type(value)
    if value is None:
        return "$"
    if kind is Ref:
        return f"#{value:d}"
    if kind is str:
        return encode(value)
    if kind is float:
        return write_real(value)
    if kind is tuple:
        bulky = len(value) > 2 and number_classes(value, rows=type(value[0]) is tuple) <= {int, float}
        return (bulky and write_numbers(value)) or f"({','.join(map(write_value, value))})"
    if kind is Typed:
        return f"{value.type.upper()}({write_value(value.value)})"
    if kind is bool:
        return ".T." if value else ".F."
    return _FORMS[kind].format(value)


def write_real(value: float) -> str:
    """The shortest spelling that reads back as the same float. A real always has a point."""
    digits, _, exponent = orjson.dumps(value).decode().partition("e")
    digits = digits.removesuffix("0") if digits.endswith(".0") else digits if "." in digits else digits + "."
    return f"{digits}E{exponent}" if exponent else digits


_FORMS: dict[type, str] = {
    int: "{:d}",
    Enum: ".{:s}.",
    Binary: '"{:s}"',
    NotANumber: "{:s}",
    Garbled: "{:s}",
    Verbatim: "{:s}",
    Derived: "*",
}
