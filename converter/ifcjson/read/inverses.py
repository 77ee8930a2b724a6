"""Holds a document's inverse attributes against its relationships."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ifcj.converter.ifcjson.read.numbering import Numbering
from ifcj.converter.ifcjson.read.part import LOCAL, Part
from ifcj.converter.spf.rewrite import rewritten
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.model.values import Ref, Row
from ifcj.model.wording import listing, show
from ifcj.schemas.declarations import Aggregate, Entity, Inverse, base_of


class Claim(NamedTuple):
    """An inverse attribute of #owner: the #numbers that it refers to, those inline, and its unknown globalIds."""

    owner: int
    attribute: str
    referred: list[int]
    inline: list[int]
    unknown: list[str]


def claims_of(model: Model, parts: list[tuple[int, Part]], numbering: Numbering, everything: bool) -> list[Claim]:
    """The document's inverse attributes. Unless `everything` is wanted, those that plainly agree are left out."""
    numbers, names = numbering.numbers, numbering.names
    listed = [
        (base + ordinal, attribute, marks, base) for base, part in parts for ordinal, attribute, marks in part.inverses
    ]
    # An object that stands inline in an inverse attribute can change what the relationships say.
    if not everything and not any(LOCAL in marks for _, _, marks, _ in listed):
        kinds = {(names[ordinal], attribute) for ordinal, attribute, _, _ in listed}
        ends = {kind: _ends(model.release.entity(kind[0]), kind[1]) for kind in kinds}
        for entity in {entity for entity, _ in ends.values()}:
            model.find_referrers(entity, {attribute for each, attribute in ends.values() if each == entity})
        actual = {kind: model.referrers(*each) for kind, each in ends.items()}
        listed = [
            (ordinal, attribute, marks, base)
            for ordinal, attribute, marks, base in listed
            if actual[names[ordinal], attribute].get(numbers[ordinal], ()) != numbering.referred(marks)
        ]
    return [
        Claim(numbers[ordinal], attribute, *numbering.listed(marks, base)) for ordinal, attribute, marks, base in listed
    ]


def _ends(entity: Entity | None, attribute: str) -> tuple[str, str]:
    assert entity is not None
    return entity.inverses[attribute].entity, entity.inverses[attribute].attribute


def completed(model: Model, claims: Iterable[Claim], foreign: bool) -> Model:
    """The model in which a relationship that left an end out has the objects that list it there."""
    ends: dict[tuple[int, str], dict[int, None]] = {}
    for claim in claims:
        listed = claim.inline + claim.referred if foreign else claim.inline
        for number in listed:
            inverse, source = _inverse(model, claim), model[number]
            if source.is_a(inverse.entity) and source.raw(inverse.attribute) is None:
                ends.setdefault((number, inverse.attribute), {})[claim.owner] = None
    changed: dict[int, Row] = {}
    for (number, attribute), owners in ends.items():
        source, position = model[number], model.index.position(number)
        assert source.entity is not None
        row, place = list(changed.get(position, source.row)), source.entity.positions[attribute]
        value: Any = tuple(map(Ref, owners))
        if place < len(row):
            row[place] = value if isinstance(base_of(source.entity.attributes[place].type), Aggregate) else value[0]
            changed[position] = tuple(row)
    return rewritten(model, (), changed, model.omitted) if changed else model


def has_both_ends(model: Model, claim: Claim, number: int) -> bool:
    """Whether an instance that a claim lists says for itself what it relates."""
    inverse, source = _inverse(model, claim), model[number]
    return source.is_a(inverse.entity) and source.raw(inverse.attribute) is not None


def disagreement(model: Model, claim: Claim, foreign: bool) -> Finding | None:
    """The warning for an inverse attribute that says something else than the relationships do."""
    inverse = _inverse(model, claim)
    actual, listed = (
        model.referrers(inverse.entity, inverse.attribute).get(claim.owner, []),
        claim.referred + claim.inline,
    )
    if actual == listed and not claim.unknown:
        return None
    faults = []
    if surplus := sorted(set(listed).difference(actual)):
        faults.append(f"lists {_named(model, surplus)}, whose {inverse.attribute} does not hold this object")
    # Other tools list only some of the relationships.
    if (lacking := sorted(set(actual).difference(listed))) and not foreign:
        faults.append(f"lacks {_named(model, lacking)}, whose {inverse.attribute} holds this object")
    if claim.unknown:
        faults.append(f"lists {listing(list(map(show, claim.unknown)))}, which the document does not have")
    message = f"'{inverse.key}' {' and '.join(faults)}; the relationship wins"
    return Finding("syntax/inverse", "warning", message, attribute=inverse.name) if faults else None


def _inverse(model: Model, claim: Claim) -> Inverse:
    entity = model.release.entity(model.type_of(claim.owner) or "")
    assert entity is not None
    return entity.inverses[claim.attribute]


def _named(model: Model, numbers: list[int]) -> str:
    return listing([repr(model[number]) for number in numbers])
