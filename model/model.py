"""A model: its header, and its instances, parsed on demand."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from ifcj.model.findings import Finding
from ifcj.model.guid import GUID, UUID, compress, number_in
from ifcj.model.header import Header
from ifcj.model.index import Index, items_at
from ifcj.model.instance import Instance, InstanceType
from ifcj.model.values import Ref, Row, references_in
from ifcj.schemas.release import Release

T = TypeVar("T")

# These count the SPF of the rows that are cached. An instance has about 64 bytes of it.
_LEAST_CACHED_BYTES, _CACHED_BYTES_AN_INSTANCE = 8 << 20, 8


class Store(Protocol):
    """Where the values of a model's instances are kept. The converter provides it."""

    @property
    def is_large(self) -> bool:
        """Whether array code is worth the import of numpy."""

    def rows(self, positions: Sequence[int]) -> list[Row]:
        """Parse the instances at these positions."""

    def values_at(self, position: int, places: Container[int]) -> Row:
        """The row with None at all but these places. The syntax of the other values may go unchecked."""

    def size(self, positions: Sequence[int]) -> int:
        """How many bytes of SPF these instances take."""

    def short(self, positions: Sequence[int]) -> Sequence[int]:
        """The positions but those of the instances with very many values."""

    def page(self, position: int) -> Sequence[int]:
        """The position, with the neighbours that cost little to parse along with it."""

    def batches(self, positions: Sequence[int], long: bool = False) -> list[Sequence[int]]:
        """Cut positions into runs that are small enough to parse at once, or into the longer ones of array code."""

    def references(self, positions: Sequence[int]) -> tuple[list[int], list[int]]:
        """The #numbers that these instances refer to, in order, and how many each instance has."""

    def reference_arrays(self, batch: Sequence[int]) -> tuple[Any, Any]:
        """`references` of one batch, as arrays of numpy's."""

    def attribute_references(self, batch: Sequence[int]) -> tuple[Any, Any, Any]:
        """`reference_arrays`, and the position in its row of the value that each reference is in."""

    def first_strings(self, positions: Sequence[int]) -> list[str | None]:
        """The first value of each of these instances if it is a string, for a fraction of the cost of `rows`."""

    def guids(self) -> tuple[Sequence[int], list[bytes]]:
        """The positions of the IfcRoot instances, and each one's GlobalId: empty where that is not a valid one."""


class Locator(Protocol):
    """Knows where a model's instances stand in the file that it was read from."""

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        """The findings with their line, column, pointer and excerpt."""

    def missing(self, number: Ref) -> str:
        """A reference that leads nowhere, as the file spells it."""


class Model:
    """An IFC model. It does not change once it is read."""

    def __init__(
        self,
        file: str,
        release: Release,
        header: Header,
        index: Index,
        store: Store,
        locator: Locator,
        notes: Sequence[Finding] = (),
        omitted: Sequence[str] = (),
    ) -> None:
        self.file = file
        self.release = release
        self.header = header
        self.index = index
        self.store = store
        self.locator = locator
        # What the reader got past or had to guess.
        self.notes = tuple(notes)
        # What a partial document left out on purpose: "geometry", "ownerHistory".
        self.omitted = tuple(omitted)
        self._types: list[InstanceType | None] = [None] * len(index.names)
        self._rows: dict[int, Row] = {}
        self._older_rows: dict[int, Row] = {}
        self._cached_bytes = 0
        self._referrers: dict[tuple[str, str], dict[int, list[int]]] = {}
        self._memos: dict[Callable[[Model], Any], Any] = {}
        # The memos that a spawned worker is sent with the model. It works out any other itself.
        self.shared_memos: dict[Callable[[Model], Any], Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.header, self.index, self.store, self.locator, self.notes, self.omitted
        return Model, (self.file, self.release, *parts)

    def __repr__(self) -> str:
        return f"<{self.schema} model {self.file!r} of {len(self)} instances>"

    @property
    def schema(self) -> str:
        """The schema name that the file gives, such as IFC4X3_RC3."""
        return self.header.schema

    @property
    def is_draft(self) -> bool:
        """Whether it names an edition such as IFC4X3_RC3, whose entities may differ from those of its release."""
        return not self.schema.startswith(self.release.name)

    def __len__(self) -> int:
        return len(self.index)

    def __iter__(self) -> Iterator[Instance]:
        return self.at(range(len(self)))

    def __getitem__(self, number: int) -> Instance:
        instance = self.get(number)
        if instance is None:
            raise KeyError(number)
        return instance

    def get(self, number: int) -> Instance | None:
        """The instance with this #number, or None."""
        index = self.index
        position = index.position(number)
        if position < 0:
            return None
        code = index.codes[position]
        return Instance(self, position, index.numbers[position], self._types[code] or self._new_type(code))

    def by_guid(self, guid: str) -> Instance | None:
        """The first instance with this GlobalId, given in its 22 characters or as a UUID, or None.

        The `globalId` that ifcJSON derives for an instance without a usable GlobalId finds that instance too.
        """
        is_uuid = UUID.fullmatch(guid)
        if is_uuid and (number := number_in(guid.lower())) is not None:
            return self.get(number)
        if not (is_uuid or GUID.fullmatch(guid)):
            return None
        position = self.memo(_positions_by_guid).get((compress(guid) if is_uuid else guid).encode())
        return None if position is None else self[self.index.numbers[position]]

    def by_type(self, *entities: str) -> Iterator[Instance]:
        """The instances of these entities and their subtypes, in the file's order."""
        return self.at(self.index.of_types(self._family(entities)))

    def count(self, *entities: str) -> int:
        """How many instances `by_type` has. Nothing is parsed."""
        return self.index.count(self._family(entities))

    def type_of(self, number: int) -> str | None:
        """The type of the instance with this #number, or None. Nothing is parsed."""
        position = self.index.position(number)
        return self.index.names[self.index.codes[position]] if position >= 0 else None

    def at(self, positions: Sequence[int]) -> Iterator[Instance]:
        """The instances at these positions, parsed in batches: several times as fast as one by one."""
        numbers, codes, types = self.index.numbers, self.index.codes, self._types
        for batch in self.store.batches(positions):
            for position, row in zip(batch, self.store.rows(batch), strict=True):
                code = codes[position]
                yield Instance(self, position, numbers[position], types[code] or self._new_type(code), row)

    def lazily_at(self, positions: Sequence[int]) -> Iterator[Instance]:
        """`at`, but an instance with very many values is parsed only as far as it is read. Those come last."""
        short = self.store.short(positions)
        yield from self.at(short)
        yield from (self.with_row(position, None) for position in sorted(set(positions).difference(short)))

    def with_row(self, position: int, row: Row | None) -> Instance:
        """The instance at a position, as if it had these values. With None, it has its own."""
        code = self.index.codes[position]
        return Instance(self, position, self.index.numbers[position], self._types[code] or self._new_type(code), row)

    def among(self, numbers: Iterable[int]) -> Iterator[Instance]:
        """`at` for the instances that have one of these #numbers, in the file's order."""
        positions = sorted(set(self.index.positions(list(numbers))) - {-1})
        return self.at(positions) if positions else iter(())

    def batches(self, long: bool = False) -> list[Sequence[int]]:
        """All positions, in runs that are small enough to parse at once, or in the longer ones of array code."""
        return self.store.batches(range(len(self)), long)

    def columns(self, entity: str, attributes: Iterable[str]) -> Iterator[tuple[str, Sequence[int], list[Any]]]:
        """An attribute, the #numbers of some instances of the entity, and their unchecked values for it.

        The instances are parsed once for all attributes, and no Instance is made.
        """
        declared = self.release.entity(entity)
        places = {name: declared.positions[name] for name in attributes if declared and name in declared.positions}
        for batch in self.store.batches(self.index.of_types(self.release.family(entity)) if places else []):
            numbers, rows = items_at(self.index.numbers, batch), self.store.rows(batch)
            for attribute, place in places.items():
                yield attribute, numbers, [row[place] if place < len(row) else None for row in rows]

    def names(self, entity: str) -> Iterator[tuple[int, str]]:
        """The #number and the Name of each instance of an entity that has one."""
        declared = self.release.entity(entity)
        if declared and declared.positions.get("Name") == 0:
            positions = self.index.of_types(self.release.family(entity))
            columns = [(items_at(self.index.numbers, positions), self.store.first_strings(positions))]
        else:
            columns = [(numbers, values) for _, numbers, values in self.columns(entity, ["Name"])]
        return ((number, name) for column in columns for number, name in zip(*column, strict=True) if type(name) is str)

    def guids(self) -> tuple[Sequence[int], list[bytes]]:
        """The positions of the IfcRoot instances, and each one's GlobalId: empty where that is not a valid one."""
        return self.store.guids()

    def row_at(self, position: int) -> Row:
        row = self._rows.get(position)
        if row is None:
            row = self._older_rows.get(position)
        if row is None:
            page = self.store.page(position)
            self._keep(page, self.store.rows(page))
            row = self._rows[position]
        return row

    def prefetch(self, numbers: Sequence[int]) -> None:
        """Parse these instances in batches now, because they are about to be read one by one."""
        wanted = set(self.index.positions(numbers)).difference(self._rows, [-1])
        for batch in self.store.batches(sorted(wanted)):
            self._keep(batch, self.store.rows(batch))

    def referrers(self, entity: str, attribute: str) -> dict[int, list[int]]:
        """For each #number, the #numbers of the instances of `entity` whose `attribute` refers to it, each once."""
        if (entity, attribute) not in self._referrers:
            self.find_referrers(entity, [attribute])
        return self._referrers[entity, attribute]

    def find_referrers(self, entity: str, attributes: Iterable[str]) -> None:
        """Work out `referrers` for several attributes of an entity, parsing its instances once."""
        tables: dict[str, dict[int, list[int]]] = {attribute: {} for attribute in attributes}
        for attribute, numbers, values in self.columns(entity, tables):
            found = tables[attribute]
            for number, value in zip(numbers, values, strict=True):
                for target in (value,) if type(value) is Ref else dict.fromkeys(references_in(value)):
                    found.setdefault(target, []).append(number)
        self._referrers |= {(entity, attribute): found for attribute, found in tables.items()}

    def memo(self, make: Callable[[Model], T]) -> T:
        """`make(model)`, computed once for this model."""
        if make not in self._memos:
            self._memos[make] = make(self)
        result: T = self._memos[make]
        return result

    def remember(self, make: Callable[[Model], T], result: T, share: bool = False) -> None:
        """Take `result` as `memo(make)`. With `share` it never changes again, and later stages' workers get it too."""
        self._memos[make] = result
        if share:
            self.shared_memos[make] = result

    def _family(self, entities: Sequence[str]) -> set[str]:
        names = {self.release.spell(name) for name in entities}
        return names.union(*map(self.release.family, names))

    def _new_type(self, code: int) -> InstanceType:
        name = self.index.names[code]
        made = self._types[code] = InstanceType(name, self.release.entity(name))
        return made

    def _keep(self, positions: Sequence[int], rows: list[Row]) -> None:
        # Two generations bound the cache to a fraction of the model, and keep what was read last.
        if self._cached_bytes > max(_LEAST_CACHED_BYTES, _CACHED_BYTES_AN_INSTANCE * len(self)):
            self._older_rows, self._rows, self._cached_bytes = self._rows, {}, 0
        self._cached_bytes += self.store.size(positions)
        self._rows.update(zip(positions, rows, strict=True))


def _positions_by_guid(model: Model) -> dict[bytes, int]:
    positions, guids = model.guids()
    return dict(zip(reversed(guids), reversed(positions), strict=True))
