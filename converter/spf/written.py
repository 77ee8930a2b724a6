"""Indexes statements that ifcj has just written, whose #numbers and types it knows already."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, compress, count, repeat
from operator import add

from ifcj.converter.spf.parser import Parser
from ifcj.converter.spf.scan import GUID_OF, NO_GUID
from ifcj.converter.spf.store import SpfStore
from ifcj.model.index import Index, items_at
from ifcj.model.limits import Limits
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
    store = SpfStore(file, text, starts, lengths, rooted, guids, Parser(spell=release.spell), Limits(), canonical=True)
    return Index(numbers, codes, list(known)), store
