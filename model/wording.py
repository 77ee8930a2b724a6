"""Small pieces of wording that messages share."""

from collections.abc import Iterable, Sequence
from typing import Any

from ifcj.model.instance import Instance
from ifcj.model.values import Binary, Derived, Enum, Garbled, NotANumber, Typed

_LONGEST_TEXT = 60
_MOST_ITEMS = 6
_ESCAPES = {
    code: f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}"
    for code in (*range(32), *range(127, 160), *range(0x2028, 0x202F), *range(0x2066, 0x206A), *range(0xD800, 0xE000))
} | {9: "\\t", 10: "\\n", 13: "\\r"}


def printable(text: str) -> str:
    """The text on one line, with control and direction characters spelt out so that no terminal acts on them."""
    return text.translate(_ESCAPES)


def show(value: Any) -> str:
    """A value as a message quotes it, shortened if it is long."""
    kind = type(value)
    if value is None or kind is Derived:
        return "nothing" if value is None else "*"
    if kind is bool:
        return "true" if value else "false"
    if kind is float:
        return repr(value).removesuffix(".0")
    if kind in (Enum, NotANumber, Garbled):
        return _shorten(value)
    if kind in (str, Binary):
        return f"'{_shorten(value)}'"
    if kind is Typed:
        return f"{value.type}({show(value.value)})"
    if kind is tuple:
        return "(" + ", ".join(map(show, value[:_MOST_ITEMS])) + (", …)" if len(value) > _MOST_ITEMS else ")")
    if kind is Instance and isinstance(name := value.get("Name"), str) and name:
        return f"{value} {show(name)}"
    return _shorten(repr(value))


def listing(words: Sequence[str], conjunction: str = "and", most: int = 8) -> str:
    """`a, b and c`. Past `most`, the rest are counted."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """`1 error`, `2 errors`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that is most like this one, if any is like it."""
    from difflib import get_close_matches

    # The prefix that all IFC names share would make any two of them look alike.
    by_lower = {name.lower().removeprefix("ifc"): name for name in known}
    close = get_close_matches(word[:100].lower().removeprefix("ifc"), by_lower, n=1, cutoff=0.75)
    return by_lower[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """`; did you mean 'x'?` for the closest known word, or nothing."""
    meant = closest(word, known)
    return "" if meant is None else f"; did you mean '{meant}'?"


def _shorten(text: str) -> str:
    return str(text) if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
