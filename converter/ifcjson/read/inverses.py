"""Holds a document's inverse attributes against its relationships."""

from collections.abc import Iterable
from typing import NamedTuple

from ifcj.converter.ifcjson.read.numbering import Numbering
from ifcj.converter.ifcjson.read.part import LOCAL, Part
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


def inverse_lists(parts: list[Part], numbering: Numbering) -> list[InverseList]:
    return [
        InverseList(numbering.numbers[part.base + ordinal], inverse, *numbering.listed(marks, part.base))
        for part in parts
        for ordinal, inverse, marks in part.inverses
    ]


def drop_agreeing(model: Model, parts: list[Part], numbering: Numbering) -> None:
    """Take the inverse attributes that plainly agree with the relationships out of the parts, to save time."""
    # An object that stands inline in an inverse attribute can change what the relationships say.
    if any(LOCAL in marks for part in parts for _, _, marks in part.inverses):
        return
    ends = {(inverse.entity, inverse.attribute) for part in parts for _, inverse, _ in part.inverses}
    for entity in {entity for entity, _ in ends}:
        model.find_referrers(entity, {attribute for each, attribute in ends if each == entity})
    actual, numbers = {end: model.referrers(*end) for end in ends}, numbering.numbers
    for part in parts:
        part.inverses = [
            (ordinal, each, marks)
            for ordinal, each, marks in part.inverses
            if actual[each.entity, each.attribute].get(numbers[part.base + ordinal], ()) != numbering.referred(marks)
        ]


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
