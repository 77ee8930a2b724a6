"""Finds a sheet's header, and works out what each of its columns holds.

A column's name depends on the options and the models that the table was made with, and a spreadsheet or a person may
have changed its blanks, its letter case or its rare characters.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from ifcj.model.csv_cells import unguarded
from ifcj.model.wording import closest, listing, show
from ifcj.tabular.sheets.contents import Contents
from ifcj.tabular.sheets.grid import Cell, Refusal, Row, Sheet
from ifcj.tabular.sheets.texts import has_lost_characters, is_garbled, meant, repaired, same_text
from ifcj.tabular.wide_cells import ELEMENT_COLUMNS, Subject
from ifcj.tabular.wide_columns import IDENTIFYING, PARTS, stem_of

IDS = tuple(name for name in IDENTIFYING if name != "file")
# How the name of a column starts that a person keeps for their own use.
REMARK = "#"
_OWN = ("file", *ELEMENT_COLUMNS)
_LONG_TABLE = {"set", "property", "kind", "part", "value"}
_NUMBERED = re.compile(r" ~\d+$")
_NAME = re.compile(r"(?:^|\.)((?:\\[.\[\\]|[^.])*)")
_ESCAPE = re.compile(r"\\([.\[\\])")
_UNIT = re.compile(r"(.*?)\s*(?<!\\)\[([^\[\]]*)\]", re.S)


@dataclass(frozen=True, slots=True, eq=False)
class Heading:
    """A column. It holds one of the elements' `own` keys, or the values of a subject in the unit `symbol`.

    It has several `subjects` if its name fits them all, and none if it is to be left alone or has a `fault`.
    """

    column: int
    name: str
    own: str | None = None
    subjects: tuple[Subject, ...] = ()
    symbol: str = ""
    fault: str | None = None


def is_header(row: Row) -> bool:
    return any(_own(_name(cell)) in IDS for cell in row.values())


def header_row(sheet: Sheet) -> int | None:
    """The number of the first row that names an identifying column. A row with nothing else may be a title."""
    found = (number for number, row in sheet.rows.items() if is_header(row))
    first = next(found, None)
    return next(found, first) if first is not None and len(sheet.rows[first]) == 1 else first


def as_meant(sheet: Sheet, header: int) -> Sheet:
    """A program that took ifcj's CSV for Windows-1252 shows its byte-order mark as ï»¿, and has misread all text."""
    if not any(_name(cell).startswith("ï»¿") for cell in sheet.rows[header].values()):
        return sheet
    rows = {
        number: {column: repaired(cell) if type(cell) is str else cell for column, cell in row.items()}
        for number, row in sheet.rows.items()
    }
    return replace(sheet, rows=rows)


def is_long_table(header: Row) -> bool:
    return set(map(_name, header.values())) >= _LONG_TABLE


def own_headings(header: Row) -> list[Heading]:
    """The columns of the elements' own keys. Another letter case counts only where the right one is missing."""
    names = {column: _name(cell).strip() for column, cell in header.items()}
    exact = set(names.values())
    return [
        Heading(column, name, own)
        for column, name in names.items()
        if (own := _own(name)) and (own == name or own not in exact)
    ]


class Headings:
    """Reads the names of the columns that hold attributes and properties."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._stems: dict[str, list[Subject]] = defaultdict(list)
        self._folded_stems: dict[str, list[Subject]] = defaultdict(list)
        for subject in contents.held:
            for stem in dict.fromkeys((stem_of(subject), stem_of(subject, escaped=True))):
                self._stems[stem].append(subject)
                self._folded_stems[_folded(stem)].append(subject)
        # The sets and the complex properties, which can take a new member, and the properties, which can take a part.
        self._holders = {subject.path[:end] for subject in contents.held for end in range(1, len(subject.path))}
        types = {each.type for each in contents.elements}
        entities = filter(None, map(contents.model.release.entity, types))
        self._attributes = {_folded(name): name for entity in entities for name in entity.positions}

    def read(
        self,
        header: Row,
        elements: Collection[int],
        filled: Callable[[int], Iterable[int]],
        code_page: str | None,
        idle: Collection[int],
    ) -> list[Heading]:
        """The headings, given the `elements` that the sheet lists, and those whose cell in a column is `filled`.

        The `idle` columns may be other models', so only their exact name counts.
        """
        names = {column: _name(cell) for column, cell in header.items()}
        found = {column: heading for column, name in names.items() if (heading := self._exact(column, name))}
        taken = {each.subjects[0] for each in found.values() if len(each.subjects) == 1}
        for column, name in names.items():
            if column not in found and column not in idle:
                found[column] = self._loose(column, name, code_page, taken) or self._new(column, name, code_page)
        narrowed = (self._narrowed(found[column], elements, taken) for column in sorted(found))
        return [self._with_whole_unit(each, filled(each.column)) for each in narrowed]

    def _exact(self, column: int, name: str) -> Heading | None:
        if known := self._contents.columns.get(name):
            return Heading(column, name, subjects=(known[0],), symbol=known[1])
        return _heading(column, name, lambda stem: self._stems.get(stem, []))

    def _loose(self, column: int, name: str, code_page: str | None, taken: set[Subject]) -> Heading | None:
        def folded(stem: str) -> list[Subject]:
            return [each for each in self._folded_stems.get(_folded(stem), ()) if each not in taken]

        def garbled(stem: str) -> list[Subject]:
            alike = (each for each in self._stems if not each.isascii() and is_garbled(stem, each.strip(), code_page))
            return [subject for each in alike for subject in self._stems[each]]

        found = _heading(column, meant(repaired(name)), folded) or _heading(column, meant(name), garbled)
        if found is None:
            return None
        # Where the name is in capitals, so is its unit.
        known = {symbol for subject in found.subjects for symbol in self._contents.symbols(subject)}
        alike = [each for each in known if each.casefold() == found.symbol.casefold()]
        return replace(found, symbol=alike[0]) if len(alike) == 1 else found

    def _narrowed(self, heading: Heading, elements: Collection[int], taken: set[Subject]) -> Heading:
        """Of several subjects, those that can be in this sheet."""
        held, subjects = self._contents.held, heading.subjects
        if len(subjects) > 1:
            subjects = tuple(each for each in subjects if each not in taken) or subjects
            subjects = tuple(each for each in subjects if any(one in elements for one in held[each])) or subjects
        return replace(heading, subjects=subjects)

    def _with_whole_unit(self, heading: Heading, filled: Iterable[int]) -> Heading:
        """A unit gets back what a code page took from it. If `m?` can be m² or m³, the filled cells tell which."""
        contents = self._contents
        if not heading.symbol or heading.name in contents.columns:
            return heading
        subjects = [each for each in heading.subjects if each in contents.held]
        known = sorted({symbol for each in subjects for symbol in contents.symbols(each)})
        alike = [each for each in known if same_text(heading.symbol, each, "ascii")]
        if heading.symbol in known or not alike:
            return heading
        held = [(element, subject) for element in filled for subject in subjects]
        symbol = max(alike, key=lambda each: sum(contents.shown(*pair, each) is not None for pair in held))
        return replace(heading, symbol=symbol)

    def _new(self, column: int, name: str, code_page: str | None) -> Heading:
        name = meant(name)
        if name.startswith(REMARK):
            return Heading(column, name)
        stem, symbol = unit.groups() if (unit := _UNIT.fullmatch(name)) else (name, "")
        try:
            if has_lost_characters(stem, "", code_page):
                raise Refusal("its name has lost characters; save the table as .xlsx or as CSV UTF-8")
            return Heading(column, name, subjects=self._subjects(_NUMBERED.sub("", stem)), symbol=symbol.strip())
        except Refusal as refusal:
            return Heading(column, name, fault=str(refusal))

    def _subjects(self, stem: str) -> tuple[Subject, ...]:
        names = [_ESCAPE.sub(r"\1", each) for each in _NAME.findall(stem)]
        if len(names) == 1:
            return self._attribute(stem)
        part = names.pop() if len(names) > 2 and names[-1] in PARTS[1:] else ""
        paths = [tuple(names)] if len(names) == 2 else list(self._paths((), names))
        if len(paths) != 1:
            raise Refusal("it is not clear at which dot the set's name ends; write each other dot as \\.")
        if not all(path := tuple(each if (each,) in self._holders else each.strip() for each in paths[0])):
            raise Refusal("a new column needs the names of both a set and a property, as in Pset_DoorCommon.FireRating")
        return (Subject(path, part),)

    def _paths(self, holder: tuple[str, ...], names: list[str]) -> Iterator[tuple[str, ...]]:
        """Where a name with several dots leads among the sets and the complex properties that the model has."""
        inner = [(end, (*holder, ".".join(names[:end]))) for end in range(1, len(names))]
        inner = [(end, path) for end, path in inner if path in self._holders]
        for end, path in inner:
            yield from self._paths(path, names[end:])
        if holder and not inner:
            yield (*holder, ".".join(names))

    def _attribute(self, stem: str) -> tuple[Subject, ...]:
        """Nothing for a column of the person's own, such as Remarks. One that looks misspelt is refused."""
        if attribute := self._attributes.get(_folded(stem)):
            return (Subject((attribute,)),)
        known = {subject.path[-1]: name for name, (subject, _) in self._contents.columns.items()}
        known |= {name: name for name in (*self._attributes.values(), *_OWN)}
        if near := closest(stem, known):
            cause = f"did you mean {show(known[near])}? If the column is your own, start its name with #"
            raise Refusal(f"the name is neither an attribute nor Set.Property; {cause}")
        return ()


def several_meanings(heading: Heading) -> str:
    meanings = [" in ".join(map(show, reversed(subject.path))) for subject in heading.subjects]
    return f"the column's name can mean {listing(meanings, 'or', most=3)}"


def _heading(column: int, name: str, subjects_of: Callable[[str], list[Subject]]) -> Heading | None:
    """A property's own name may end in brackets or in ` ~2`, so each way to take those off is tried."""
    splits = [(name, "")]
    if name.endswith("]"):
        splits += [(name[: each.start()], name[each.end() : -1].strip()) for each in re.finditer(r" ?\[", name)]
    for stem, symbol in splits:
        if subjects := subjects_of(stem) or (stem != (bare := _NUMBERED.sub("", stem)) and subjects_of(bare)):
            return Heading(column, name, subjects=tuple(dict.fromkeys(subjects)), symbol=symbol)
    return None


def _name(cell: Cell) -> str:
    return unguarded(cell) if type(cell) is str else str(cell)


def _own(name: str) -> str | None:
    return _OWN_BY_WORD.get(_word(name))


def _word(name: str) -> str:
    return re.sub(r'[\s_\-"\u200b\ufeff]', "", repaired(name)).casefold()


def _folded(name: str) -> str:
    return " ".join(name.split()).casefold()


_OWN_BY_WORD = {_word(name): name for name in _OWN}
