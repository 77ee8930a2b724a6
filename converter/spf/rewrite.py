"""Makes an index and a store of statements that ifcj writes itself, so they need no scan."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, compress, count, repeat
from operator import add

from ifcj.converter.spf.parser import Parser
from ifcj.converter.spf.scan import GUID_OF, NO_GUID
from ifcj.converter.spf.store import SpfStore, store_of
from ifcj.converter.spf.writer import write_instance
from ifcj.model.index import Index, items_at
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.values import Row
from ifcj.schemas.release import Release


def index_written(
    texts: list[bytes], numbers: "array[int]", names: Sequence[str], file: str, release: Release, in_order: bool
) -> tuple[Index, SpfStore]:
    """The `texts`, which this empties, have a statement after each line end. `in_order` sorts them by #number."""
    known = defaultdict[str, int](count().__next__)
    codes = array("I", map(known.__getitem__, names))
    lines: list[bytes] = []
    texts.reverse()
    while texts:
        lines += texts.pop().split(b"\n")[1:]
    if in_order:
        order = sorted(range(len(lines)), key=numbers.__getitem__)
        lines = list(map(lines.__getitem__, order))
        numbers, codes = (array(each.typecode, map(each.__getitem__, order)) for each in (numbers, codes))
        del order
    lengths = array("q", map(add, map(len, lines), repeat(1)))
    roots = release.family("IfcRoot")
    rooted = array("i", compress(count(), items_at([name in roots for name in known], codes)))
    guids = b"".join([match[1] if match else NO_GUID for match in map(GUID_OF, items_at(lines, rooted))])
    lines.insert(0, b"")
    text, starts = b"\n".join(lines), array("q", accumulate(lengths, initial=0))[:-1]
    store = SpfStore(file, text, Parser(spell=release.spell), Limits(), starts, lengths, rooted, guids, canonical=True)
    return Index(numbers, codes, list(known)), store


def rewritten(model: Model, dropped: Collection[int], changed: Mapping[int, Row], omitted: Sequence[str]) -> Model:
    """The model without the `dropped` positions, and with new rows at the `changed` ones, whose GlobalIds stay.

    Findings in it are located in the original file.
    """
    store, index = replace(store_of(model), text=store_of(model).text[:]), model.index
    kept = [position for position in range(len(index)) if position not in dropped]
    text, starts, lengths = bytearray(), array("q"), array("q")
    for position in kept:
        starts.append(len(text))
        if position in changed:
            name = index.names[index.codes[position]]
            text += write_instance(index.numbers[position], name, changed[position]).encode()
        else:
            text += store.source(position)
        lengths.append(len(text) - starts[-1])
    numbers, codes = (array(old.typecode, map(old.__getitem__, kept)) for old in (index.numbers, index.codes))
    new_index = Index(numbers, codes, index.names)
    roots = [(position, guid) for position, guid in zip(*store.guids(), strict=True) if position not in dropped]
    rooted = array("i", new_index.positions([index.numbers[position] for position, _ in roots]))
    guids = b"".join(guid.ljust(22) for _, guid in roots)
    store = replace(store, text=bytes(text), starts=starts, lengths=lengths, rooted=rooted, packed_guids=guids)
    return Model(model.file, model.release, model.header, new_index, store, model.locator, model.notes, omitted)
