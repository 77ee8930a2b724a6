"""Finds the element that each row of a sheet stands for."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import takewhile

from ifcj.model.guid import GUID, UUID, compress
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.tabular.sheets.contents import Contents
from ifcj.tabular.sheets.grid import Cell, Refusal, Row, Unreadable, show_cell
from ifcj.tabular.sheets.header import Heading
from ifcj.tabular.sheets.numerals import numerals
from ifcj.tabular.sheets.texts import meant

_TOTAL = re.compile(r"(?:grand |sub)?(?:tota?al|sum|gesamt|ergebnis|somme|итог)(?:s|e|summe|ergebnis|о)?\W*", re.I)
# Looking for the nearest GlobalId takes a while, and in a table of another model each row is unknown.
_MOST_HINTS = 3


class Directory:
    """The elements by each of their ids. The GlobalIds count most, since they outlast a renumbering."""

    def __init__(self, contents: Contents) -> None:
        self._elements = contents.elements
        self._by_number = {each.express_id: place for place, each in enumerate(self._elements)}
        self._by_uuid = {each.global_id: place for place, each in enumerate(self._elements)}
        self._by_guid: dict[str, list[int]] = defaultdict(list)
        for place, each in enumerate(self._elements):
            if each.ifc_guid:
                self._by_guid[each.ifc_guid.strip()].append(place)
        self._hints = _MOST_HINTS

    def element(self, row: Row, ids: Sequence[Heading]) -> int | None:
        """None for a row that names no element, such as a remark or a total. Raises Refusal."""
        guids, number = _ids(row, ids)
        if not guids and number is None:
            return None
        found = self._candidates(guids, number)
        if len(found) == 1:
            return found[0]
        if found:
            numbers = listing([f"#{self._elements[each].express_id}" for each in found])
            raise Refusal(f"{numbers} all have the GlobalId {show(guids[0])}; keep the column globalId or expressId")
        if not guids:
            raise Refusal(f"the model has no element #{number}")
        if not any(map(_is_id, guids)) and is_remark(row):
            return None
        self._hints -= 1
        hint = did_you_mean(guids[0], self._by_guid) if self._hints >= 0 else ""
        raise Refusal(f"the model has no element with the GlobalId {show(guids[0])}{hint}")

    def knows(self, row: Row, ids: Sequence[Heading]) -> bool:
        return bool(self._candidates(*_ids(row, ids)))

    def names(self, cell: Cell, element: int) -> bool:
        """Whether a cell has the element's GlobalId in either spelling, or its #number."""
        number = _number(cell)
        return element in self._holders(_text(cell)) or (number is not None and self._by_number.get(number) == element)

    def _candidates(self, guids: Sequence[str], number: int | None) -> list[int]:
        numbered = [self._by_number[number]] if number in self._by_number else []
        if not guids:
            return numbered
        found = min(filter(None, map(self._holders, guids)), key=len, default=[])
        if not found:
            # A spreadsheet takes a GlobalId that has only digits for a number.
            return [each for each in numbered if numerals(self._elements[each].ifc_guid or "") and numerals(guids[0])]
        return numbered if len(found) > 1 and numbered and numbered[0] in found else found

    def _holders(self, guid: str) -> list[int]:
        if UUID.fullmatch(uuid := guid.strip("{}").lower()):
            return [self._by_uuid[uuid]] if uuid in self._by_uuid else self._by_guid.get(compress(uuid), [])
        return self._by_guid.get(guid, [])


def is_remark(row: Row) -> bool:
    """Whether a row looks like a note or a total, which people put among and below the elements."""
    return len(row) == 1 or any(type(cell) is str and _TOTAL.fullmatch(cell.strip()) for cell in row.values())


def rows_of_model(rows: Mapping[int, Row], files: Heading, model: str, known: set[int]) -> tuple[str, dict[int, Row]]:
    """In a table of several models: the file that is this model, and its rows. `known` are those that it could have.

    The model may have been moved or renamed, or be the result of an earlier edit. Raises Refusal.
    """
    by_file: dict[str, dict[int, Row]] = defaultdict(dict)
    for number, row in rows.items():
        by_file[_text(row.get(files.column, ""))][number] = row
    unnamed = by_file.pop("", {})

    def likeness(file: str) -> tuple[bool, int, bool]:
        numbers = by_file[file].keys()
        return not known.isdisjoint(numbers), _shared_end(file, model), numbers <= known

    best = max(map(likeness, by_file), default=None)
    likeliest = [file for file in by_file if likeness(file) == best]
    if len(likeliest) > 1:
        cause = "it is not clear which of them this model is; give it the name that it has in the table"
        raise Refusal(f"the table has rows of {listing(list(map(show_cell, likeliest)))}, and {cause}")
    file = likeliest[0] if likeliest else ""
    return file, dict(sorted((by_file[file] | unnamed).items()))


def _shared_end(file: str, model: str) -> int:
    """In how many of their last names two paths agree."""
    ends = (reversed(re.split(r"[/\\]+", each.casefold())) for each in (file, os.path.abspath(model)))
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*ends, strict=False))))


def _ids(row: Row, ids: Sequence[Heading]) -> tuple[list[str], int | None]:
    cells = [(each.own, row[each.column]) for each in ids if each.column in row]
    guids = [_text(cell) for own, cell in reversed(cells) if own != "expressId" and type(cell) is not Unreadable]
    return guids, next((_number(cell) for own, cell in cells if own == "expressId"), None)


def _is_id(text: str) -> bool:
    return bool(GUID.fullmatch(text) or UUID.fullmatch(text))


def _text(cell: Cell) -> str:
    return meant(str(cell)).removeprefix("'")


def _number(cell: Cell) -> int | None:
    whole = (each.value for each in numerals(_text(cell).removeprefix("#")) if each.value == int(each.value))
    # In 1.000 the point stands between thousands, since a #number has no decimals.
    return max(map(int, whole), default=None)
