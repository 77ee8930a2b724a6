"""How far the differences between two models with the same #numbers reach. All else need not be read."""

from array import array
from bisect import bisect_right
from collections.abc import Collection
from itertools import accumulate, compress, count

from ifcj.model.index import items_at
from ifcj.model.model import Model
from ifcj.model.work import Runner

# Each level up is a pass over all references. A model with longer chains is compared in full.
_MOST_LEVELS = 40
_INSTANCES_A_TASK = 32_768
# What these say is compared through the elements that they relate, or not at all.
_NOT_FOLLOWED = ("IfcRelationship", "IfcOwnerHistory")
_IN_NO_SHAPE = ("IfcRoot", "IfcProperty", "IfcPhysicalQuantity", "IfcOwnerHistory")


def reached_by(touched: Collection[int], before: Model, after: Model, run: Runner) -> frozenset[int] | None:
    """The touched #numbers, and those of all instances that refer to one at any depth. None if that is not known.

    An untouched instance has the same references in both models, so those of one are enough.
    """
    index, release = before.index, before.release
    passed_over = release.families(_NOT_FOLLOWED)
    types = {model.type_of(number) for number in touched for model in (before, after)} - {None}
    if types <= release.families(_IN_NO_SHAPE):
        passed_over |= release.family("IfcRepresentationItem")
    reached = set(touched)
    level = {number for number in touched if before.type_of(number) not in passed_over}
    positions = index.of_types(set(index.names) - passed_over) if level else []
    tasks = [positions[start : start + _INSTANCES_A_TASK] for start in range(0, len(positions), _INSTANCES_A_TASK)]
    references = list(run("following references", _references, before, tasks))
    for _ in range(_MOST_LEVELS):
        sources = [
            task[bisect_right(ends, hit)]
            for task, (targets, ends) in zip(tasks, references, strict=True)
            for hit in compress(count(), map(level.__contains__, targets))
        ]
        if not (level := set(items_at(index.numbers, sources)) - reached):
            return frozenset(reached)
        reached |= level
    return None


def _references(model: Model, positions: list[int]) -> tuple["array[int]", "array[int]"]:
    """The #numbers that these instances refer to, also in vain, and where those of each instance end."""
    numbers, counts = model.store.references(positions)
    return array("q", numbers), array("q", accumulate(counts))
