"""Reads a number that stands in a cell as text, and tells whether a spreadsheet has only rounded one."""

import re
from decimal import Decimal
from typing import NamedTuple

# A spreadsheet keeps 15 digits, and LibreOffice at most 20 decimals.
_DIGITS, _PRECISION, _MOST_DECIMALS = 15, Decimal("1e-14"), 20
# Excel writes a number to CSV as it shows it: in 11 characters, and outside these powers of ten as in 1.23E+11.
_SHOWN_DIGITS, _SMALL, _LARGE, _DECIMALS_BEFORE_EXPONENT = 10, -4, 11, 2
_LONGEST = 400
_PLAIN = str.maketrans("−–－．，’\xa0\u202f\u2009", "---.,'   ")
_AMOUNT = re.compile(r"([-+]?[\d.,](?:[\d.,' ]*[\d.,])?(?:[eE][-+]?\d{1,3})?)\s*(\D.*)?")
_LIKE_THOUSANDS = re.compile(r"([-+]?\d+)[.,](\d{3,}(?:[eE][-+]?\d+)?)")
_CURRENCY = re.compile(r"\s*[$€£¥₽₹]\s*")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    # India groups by two digits, except for the last three.
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other}' ])(?:\d{{2,3}}(?P=group))*\d{{3}}"
    return re.compile(rf"[-+]?(?=[{mark}]?\d)(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,3}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Numeral(NamedTuple):
    """A number as it reads if `mark` is the decimal mark. `group` is what stands between its thousands."""

    value: Decimal
    mark: str
    group: str | None


def numerals(text: str) -> list[Numeral]:
    """How a text reads with a decimal point, and with a decimal comma. `1,234` reads both ways, and `abc` in none."""
    text = text.strip().translate(_PLAIN)
    found = []
    for mark, pattern in _PATTERNS.items() if len(text) <= _LONGEST else ():
        if match := pattern.fullmatch(text):
            digits = text.replace(match["group"], "") if match["group"] else text
            found.append(Numeral(Decimal(digits.replace(mark, ".")), mark, match["group"]))
    return found


def split_unit(text: str) -> tuple[str, str]:
    """The number of `0,9 m`, and what follows it."""
    match = _AMOUNT.fullmatch(text.strip().translate(_PLAIN)) if len(text) <= _LONGEST else None
    return (match[1], match[2] or "") if match else (text, "")


def formatted_numerals(text: str) -> list[Numeral]:
    """`numerals`, also of a percentage, an amount of money, and an accountant's `(5)` or `5-` for -5."""
    text = _CURRENCY.sub("", text.strip()) if len(text) <= _LONGEST else ""
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if text.endswith("%"):
        return [each._replace(value=each.value.scaleb(-2)) for each in numerals(text[:-1])]
    return numerals(text)


def exact(number: float) -> Decimal:
    return Decimal(repr(number))


def decimals(number: Decimal) -> int:
    """How many digits are written after the decimal mark. With an exponent that may be less than none."""
    return -int(number.as_tuple().exponent)


def is_rounded(number: Decimal, original: Decimal, places: int | None = None) -> bool:
    """Whether `number` is `original` rounded to its own decimals, and to at least `places` of them."""
    places = decimals(number) if places is None else max(places, decimals(number))
    return 2 * abs(number - original) <= Decimal(1).scaleb(-places)


def survives_as(original: Decimal, number: Decimal, in_csv: bool) -> bool:
    """Whether a spreadsheet that is given `original` may save it as `number`."""
    if number == original or (decimals(number) <= _MOST_DECIMALS and is_rounded(number, original, _MOST_DECIMALS)):
        return True
    if abs(number - original) <= abs(original) * _PRECISION:
        if decimals(original):
            return True
        # An integer, such as a serial number, changes only by losing its last digits.
        kept = "".join(map(str, number.as_tuple().digits)).rstrip("0")
        return abs(original) >= 10**_DIGITS and (len(kept) <= _DIGITS or not in_csv)
    if not in_csv or not number:
        return False
    size = original.adjusted()
    if size >= _LARGE:
        return decimals(number) < 0 and is_rounded(number, original, _DECIMALS_BEFORE_EXPONENT - size)
    if size < _SMALL:
        return is_rounded(number, original, _DECIMALS_BEFORE_EXPONENT - size)
    return is_rounded(number, original, max(_SHOWN_DIGITS - max(size + 1, 1) - (original < 0), 0))


def without_mark(spelt: str) -> str | None:
    """What a spreadsheet reads in `1.234` if it takes the mark for a separator of thousands. None if it would not."""
    match = _LIKE_THOUSANDS.fullmatch(spelt.strip())
    return match and match[1] + match[2]
