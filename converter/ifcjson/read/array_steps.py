"""The steps of `steps.py` as array code, for a large document. They make no Python object for each item."""

from array import array
from bisect import bisect_left
from collections.abc import Container, Iterable, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.ifcjson.read.ids import ID_BYTES, Ids
from ifcj.converter.ifcjson.read.steps import Finder, Listed, Steps
from ifcj.converter.spf.arrays.piece import LARGEST_PIECE, Piece
from ifcj.converter.spf.arrays.spans import Flags, Numbers, Spans, as_bytes, starts_of
from ifcj.model.arrays import firsts_of, packed, paired
from ifcj.model.guid import derived_uuid
from ifcj.model.model import Model

_BYTES_A_STEP = 1 << 20
_FIRST_HALF_OF_DERIVED = int.from_bytes(Ids.of([derived_uuid(0)]).packed[:8])


class ArraySteps(Steps):
    def take(self, items: "array[int]", places: "array[int]") -> "array[int]":
        return array(items.typecode, np.asarray(items).take(np.asarray(places)).tobytes())

    def shifted(self, ordinals: "array[int]", base: int) -> "array[int]":
        return packed("i", np.asarray(ordinals) + base)

    def highest(self, numbers: "array[int]") -> int:
        return int(np.asarray(numbers).max(initial=-1))

    def order_of(self, numbers: "array[int]") -> "array[int]":
        return packed("i", np.asarray(numbers).argsort())

    def places_of(self, wanted: set[int], numbers: "array[int]") -> "array[int]":
        return packed("i", np.flatnonzero(np.isin(numbers, np.fromiter(wanted, np.int64))))

    def set_of(self, numbers: "array[int]") -> Container[int]:
        return _SortedNumbers(packed("q", np.sort(numbers)))

    def unnumbered(self, numbers: "array[int]") -> Sequence[int]:
        order = np.asarray(numbers).argsort(kind="stable")
        ascending = np.asarray(numbers)[order]
        is_unnumbered = ascending < 0
        is_unnumbered[1:] |= ascending[1:] == ascending[:-1]
        return packed("i", np.sort(order[is_unnumbered]))

    def finder(self, ids: Ids, ordinals: "array[int]") -> Finder:
        tables = [_Table(keys, np.asarray(ordinals)[which]) for which, keys in _by_kind(ids)]

        def find(wanted: Ids) -> "array[int]":
            found = np.empty(len(wanted.packed) // ID_BYTES, np.int32)
            for table, (which, keys) in zip(tables, _by_kind(wanted), strict=True):
                found[which] = table.find(keys)
            return packed("i", found)

        return Finder(find, sum(table.distinct for table in tables))

    def filled(self, text: bytes, numbers: "array[int]") -> bytes:
        if len(text) > LARGEST_PIECE:
            return super().filled(text, numbers)
        holes = Piece(text).find("?")
        starts = np.append(0, holes + 1)
        around = Spans(as_bytes(text), starts, np.append(holes, len(text)) - starts)
        digits = Spans.of_numbers(np.asarray(numbers))
        steps = around.lengths + np.append(digits.lengths, 0)
        result, offsets = np.empty(steps.sum(), np.uint8), starts_of(steps)
        around.copy_to(result, offsets)
        digits.copy_to(result, (offsets + around.lengths)[:-1])
        return result.tobytes()

    def spans_in(self, text: bytes) -> "tuple[array[int], array[int]]":
        starts = array("q")
        for first in range(0, len(text), _BYTES_A_STEP):
            starts += packed("q", np.flatnonzero(as_bytes(text)[first : first + _BYTES_A_STEP] == ord("\n")) + first)
        lengths = starts[1:]
        lengths.extend([len(text)] if text else [])
        np.asarray(lengths)[:] -= starts
        return starts, lengths

    def reordered(self, text: bytes, order: "array[int]") -> bytes:
        starts, lengths = map(np.asarray, self.spans_in(text))
        result = BytesIO(bytes(len(text)))
        for some in np.array_split(order, len(text) // _BYTES_A_STEP + 1):
            result.write(Spans(as_bytes(text), starts[some], lengths[some]).joined())
        return result.getvalue()

    def doubtful(self, listed: Listed, model: Model) -> Iterable[int]:
        codes, numbers = np.asarray(listed.codes), np.asarray(listed.numbers)
        owners = _positions(model, np.asarray(listed.owners))
        lists = np.repeat(np.arange(len(owners)), listed.counts)
        stated = paired(owners[lists], _positions(model, np.maximum(numbers, 0)))
        is_doubtful = np.zeros(len(owners), np.bool_)
        is_doubtful[lists[numbers < 0]] = True
        for name in {inverse.entity for inverse in listed.inverses}:
            entity = model.release.entity(name)
            assert entity is not None
            actual, places = _references_of(model, name)
            for inverse, code in listed.inverses.items():
                if inverse.entity == name:
                    is_this = codes == code
                    ends = actual[places == entity.positions.get(inverse.attribute, -1)]
                    differing = firsts_of(np.setxor1d(stated[is_this[lists]], ends))
                    is_doubtful[is_this] |= np.isin(owners[is_this], differing)
        return packed("i", np.flatnonzero(is_doubtful))


class _SortedNumbers:
    def __init__(self, numbers: "array[int]") -> None:
        self._numbers = numbers

    def __contains__(self, number: Any) -> bool:
        numbers = self._numbers
        return bool(numbers) and number <= numbers[-1] and numbers[bisect_left(numbers, number)] == number


class _Table:
    """Sorted keys and their ordinals. Of equal keys, the one with the lowest ordinal is first, and so is found."""

    def __init__(self, keys: NDArray[Any], ordinals: NDArray[np.int32]) -> None:
        order = keys.argsort(kind="stable")
        self._keys, self._ordinals = keys[order], ordinals[order]
        self.distinct = len(keys) - int(np.count_nonzero(self._keys[1:] == self._keys[:-1]))

    def find(self, keys: NDArray[Any]) -> NDArray[np.int32]:
        if not len(self._keys):
            return np.full(len(keys), -1, np.int32)
        places = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        return np.where(self._keys[places] == keys, self._ordinals[places], np.int32(-1))


def _by_kind(ids: Ids) -> list[tuple[Flags, NDArray[Any]]]:
    """Which ids are derived UUIDs, and their keys; then the same for the other ids.

    Most ids are derived. Those differ only in their second half, which is searched much faster as a number.
    """
    halves = np.frombuffer(ids.packed, ">u8")
    is_derived = halves[::2] == np.uint64(_FIRST_HALF_OF_DERIVED)
    others = np.frombuffer(ids.packed, f"S{ID_BYTES}")[~is_derived]
    return [(is_derived, halves[1::2][is_derived].astype(np.uint64)), (~is_derived, others)]


def _positions(model: Model, numbers: Numbers) -> Numbers:
    return np.asarray(model.index.position_array(numbers), np.int64)


def _references_of(model: Model, entity: str) -> tuple[Numbers, Numbers]:
    """For each reference in the instances of an entity: its target paired with its source, and its argument's place."""
    pairs, places = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for batch in model.store.batches(model.index.of_types(model.release.family(entity)), long=True):
        numbers, counts, of_batch = model.store.attribute_references(batch)
        pairs.append(paired(_positions(model, numbers), np.repeat(batch, counts)))
        places.append(of_batch)
    return np.concatenate(pairs), np.concatenate(places)
