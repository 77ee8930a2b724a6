"""Groups instances by template and by the types referred to. `converter/signatures.py` has the plain twin."""

from functools import partial

import numpy as np

from ifcj.converter.spf.arrays.batch import Batch
from ifcj.converter.spf.arrays.disassembly import STRING
from ifcj.converter.spf.arrays.spans import WEIGHTS, Flags, Numbers, starts_of
from ifcj.converter.spf.templates import Group
from ifcj.model.arrays import as_array, packed
from ifcj.model.links import Links
from ifcj.model.model import Model


def by_signature(model: Model, batch: Batch, longest_string: int) -> tuple[list[Group], list[int], Links]:
    """The groups, the positions that are in none, and the references of all."""
    pieces, regular = batch.pieces, batch.regular()
    counts = as_array([template.count(b"#") - 1 for template in pieces.templates])[pieces.choices]
    targets = np.asarray(model.index.position_array(pieces.refs))
    codes = np.asarray(model.index.codes)[targets].astype(np.int64)
    codes[targets < 0] = -1
    examples, groups, is_member = _grouped(pieces.choices, counts, codes)

    too_long = np.flatnonzero((pieces.literals.lengths > longest_string) & (pieces.kinds == STRING))
    is_member[np.cumsum(pieces.counts).searchsorted(too_long, "right")] = False
    is_member &= is_member[examples][groups]
    groups[~is_member] = -1

    def members(group: int) -> list[int]:
        positions: list[int] = regular[groups == group].tolist()
        return positions

    used, firsts = np.flatnonzero(is_member[examples]), starts_of(counts)
    columns = (each[examples[used]].tolist() for each in (pieces.choices, firsts, firsts + counts, regular))
    found: list[Group] = [
        ((pieces.templates[choice], tuple(codes[first:stop].tolist())), example, partial(members, group))
        for group, choice, first, stop, example in zip(used.tolist(), *columns, strict=True)
    ]
    return found, sorted(batch.others() + regular[~is_member].tolist()), _links(model, batch, counts, targets)


def _grouped(choices: Numbers, counts: Numbers, codes: Numbers) -> tuple[Numbers, Numbers, Flags]:
    """Groups by a checksum: the first statement of each, each statement's group, and whether it is like that first."""
    firsts = starts_of(counts)
    places = np.arange(len(codes)) - np.repeat(firsts, counts)
    sums = np.append(0, np.cumsum(codes * WEIGHTS.take(places, mode="wrap")))
    checksums = sums[firsts + counts] - sums[firsts] + choices
    _, examples, groups = np.unique(checksums, return_index=True, return_inverse=True)
    is_alike = choices == choices[examples][groups]
    differing = codes != codes.take(np.repeat(firsts[examples][groups], counts) + places, mode="clip")
    is_alike[(firsts + counts).searchsorted(np.flatnonzero(differing), "right")] = False
    return examples, groups, is_alike


def _links(model: Model, batch: Batch, counts: Numbers, targets: Numbers) -> Links:
    """The references of the regular statements are known already. Those of the others go between them."""
    all_counts = np.zeros(len(batch.positions), np.int64)
    all_counts[batch.is_regular] = counts
    if others := batch.others():
        more = Links.of(model, others)
        targets = np.insert(targets, np.repeat(starts_of(all_counts)[~batch.is_regular], more.counts), more.targets)
        all_counts[~batch.is_regular] = more.counts
    return Links(packed("i", batch.positions), packed("i", all_counts), packed("i", targets))
