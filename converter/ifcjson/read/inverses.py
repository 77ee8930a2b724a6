"""Holds a document's inverse attributes against its relationships."""

from array import array
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from ifcj.converter.ifcjson.read.part import Statements
from ifcj.converter.ifcjson.read.steps import Listed, Steps
from ifcj.converter.spf.rewrite import applied
from ifcj.model.changes import ChangeSet
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.model.values import Ref
from ifcj.model.wording import listing, show
from ifcj.schemas.release import Aggregate, Inverse, base_of


class InverseList(NamedTuple):
    """An inverse attribute of #owner: the #numbers that it refers to, those inline, and its unknown globalIds."""

    owner: int
    inverse: Inverse
    referred: list[int]
    inline: list[int]
    unknown: list[str]

    def actual(self, model: Model) -> list[int]:
        """What the list would hold according to the relationships."""
        return model.referrers(self.inverse.entity, self.inverse.attribute).get(self.owner, [])


class InverseLists:
    """The inverse attributes of a whole document. Each is an InverseList only once it is asked for."""

    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self._listed = Listed({}, array("i"), array("q"), array("i"), array("q"))
        # The places in `Listed.numbers` of the objects that stand inline, and of the unknown globalIds.
        self._inline: set[int] = set()
        self._unknown: dict[int, str] = {}

    def add(self, part: Statements, targets: "array[int]") -> None:
        """Add a part's lists. `targets` has the #number for each of its links."""
        lists, listed, take = part.lists, self._listed, self._steps.take
        if not lists.owners:
            return
        numbers = take(targets, lists.links)
        if -1 in numbers or self._steps.highest(lists.links) >= 0:
            keys = part.references.texts()
            for place, link in enumerate(lists.links, len(listed.numbers)):
                if link >= 0:
                    self._inline.add(place)
                elif targets[link] < 0:
                    self._unknown[place] = keys[-1 - link]
        codes = array("i", [listed.inverses.setdefault(each, len(listed.inverses)) for each in lists.inverses])
        listed.codes.extend(take(codes, lists.codes))
        listed.owners.extend(take(targets, lists.owners))
        listed.counts.extend(lists.counts)
        listed.numbers.extend(numbers)

    def all(self) -> list[InverseList]:
        return self._at(range(len(self._listed.owners)))

    def doubtful(self, model: Model) -> list[InverseList]:
        """At least those that disagree with the relationships."""
        # An object that stands inline in an inverse attribute can change what the relationships say.
        if self._inline or not self._listed.owners:
            return self.all()
        return self._at(self._steps.doubtful(self._listed, model))

    def _at(self, which: Iterable[int]) -> list[InverseList]:
        _, codes, owners, counts, numbers = self._listed
        inverses, starts, found = list(self._listed.inverses), array("q", accumulate(counts, initial=0)), []
        for each in which:
            found.append(made := InverseList(owners[each], inverses[codes[each]], [], [], []))
            for place in range(starts[each], starts[each + 1]):
                if place in self._unknown:
                    made.unknown.append(self._unknown[place])
                else:
                    (made.inline if place in self._inline else made.referred).append(numbers[place])
        return found


def completed(model: Model, listed: Iterable[tuple[InverseList, list[int]]]) -> Model:
    """The model in which each of these #numbers, if it left that end out, has the owners of its lists there."""
    ends: dict[tuple[int, str], dict[int, None]] = {}
    for (owner, inverse, *_), numbers in listed:
        for number in numbers:
            if model[number].is_a(inverse.entity) and model[number].raw(inverse.attribute) is None:
                ends.setdefault((number, inverse.attribute), {})[owner] = None
    changes = ChangeSet(model)
    for (number, attribute), owners in ends.items():
        entity = model[number].entity
        assert entity is not None
        value = tuple(map(Ref, owners))
        if (place := entity.positions[attribute]) < len(model[number].row):
            is_list = isinstance(base_of(entity.attributes[place].type), Aggregate)
            changes.set(number, **{attribute: value if is_list else value[0]})
    return applied(changes, as_read=True)


def disagreement(model: Model, each: InverseList) -> Finding | None:
    """The warning for an inverse attribute that says something else than the relationships do."""
    inverse, actual, listed = each.inverse, set(each.actual(model)), {*each.referred, *each.inline}
    faults = []
    if surplus := listed - actual:
        faults.append(f"lists {_named(model, surplus)}, whose {inverse.attribute} does not hold this object")
    if lacking := actual - listed:
        faults.append(f"lacks {_named(model, lacking)}, whose {inverse.attribute} holds this object")
    if each.unknown:
        faults.append(f"lists {listing(list(map(show, each.unknown)))}, which the document does not have")
    if not faults:
        return None
    message = f"'{inverse.key}' {' and '.join(faults)}; the relationship wins"
    return Finding("syntax/inverse", "warning", message, express_id=each.owner, attribute=inverse.name)


def _named(model: Model, numbers: set[int]) -> str:
    return listing([repr(model[number]) for number in sorted(numbers)])
