"""Makes a new model from one, with some instances left out or changed."""

from array import array
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ifcj.converter.spf.store import store_of
from ifcj.converter.spf.writer import write_instance
from ifcj.model.index import Index
from ifcj.model.model import Model
from ifcj.model.values import Row


def rewritten(model: Model, dropped: Collection[int], changed: Mapping[int, Row], omitted: Sequence[str]) -> Model:
    """The model without the `dropped` positions, and with new rows at the `changed` ones, whose GlobalIds stay.

    Findings in it are located in the original file.
    """
    store, index = store_of(model).in_memory(), model.index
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
    new_store = replace(
        store,
        text=bytes(text),
        starts=starts,
        lengths=lengths,
        rooted=array("i", new_index.positions([index.numbers[position] for position, _ in roots])),
        packed_guids=b"".join(guid.ljust(22) for _, guid in roots),
    )
    return Model(model.file, model.release, model.header, new_index, new_store, model.locator, model.notes, omitted)
