"""The `model/inverse-count` rule: how many instances may or must refer to one."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ifcj.lint.fix import (
    Mend,
    Mending,
    discarding,
    has_each_attribute,
    instance_fix,
)
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.links import Tally
from ifcj.model.model import Model
from ifcj.model.placements import world_frame
from ifcj.model.values import references_in, swapped
from ifcj.model.wording import counted, listing, show
from ifcj.schemas.omissions import may_lack, omitted_entities
from ifcj.schemas.release import Inverse

# Inverses that are required only by a slip of the standard. Its own examples have time series with no
# external reference, and in IFC4X2 every polyline would have to be the axis of an alignment.
_SLIPS = {("IfcTimeSeries", "HasExternalReference"), ("IfcBoundedCurve", "PositioningElement")}
_OPENING = """\
#10=IFCOPENINGELEMENT('0aaaaaaaaaaaaaaaaaaa10',$,$,$,$,$,$,$,$);
#11=IFCWALL('0aaaaaaaaaaaaaaaaaaa11',$,$,$,$,$,$,$,$);"""
_MOST_NAMED = 4


class _Words(NamedTuple):
    headline: str
    message: str
    advice: str


# The faults that real models have, in a modeller's words, by the name of the inverse attribute.
_SHARED = {
    "DefinesType": _Words(
        "Several types share one property set",
        "{count} types share this property set, but a set can belong to only one: {users}",
        "Give each type a copy of the set.",
    ),
    "PlacesObject": _Words(
        "Several elements share one placement",
        "{count} elements share this placement, but it can place only one: {users}",
        "Give each element a copy of the placement.",
    ),
    "ShapeOfProduct": _Words(
        "Several elements share one shape",
        "{count} elements share this shape, but it can belong to only one: {users}",
        "Give each element a copy of the shape.",
    ),
    "StyledByItem": _Words(
        "A shape is styled more than once",
        "this shape is styled {count} times, but can be styled only once: {users}",
        "Keep one styled item for each shape. Viewers differ in which of them they show.",
    ),
    "ContainedInStructure": _Words(
        "An element is in several storeys or spaces at once",
        "it is contained {count} times, but can be in only one place: {users}",
        "Keep it in one storey or space. The others may reference it.",
    ),
    "Decomposes": _Words(
        "An object is a part of several wholes",
        "it is a part {count} times, but can have only one whole: {users}",
        "Keep it in one whole.",
    ),
    "IsTypedBy": _Words(
        "An element has several types",
        "it is given a type {count} times, but can have only one: {users}",
        "Keep the type that is right.",
    ),
    "VoidsElements": _Words(
        "An opening cuts several elements",
        "this opening cuts {count} elements, but can cut only one: {users}",
        "Give each element an opening of its own.",
    ),
}
_UNUSED = {
    "PlacesObject": _Words("A placement is left over", "no element has this placement", "Remove the placement."),
    "ShapeOfProduct": _Words("A shape is left over", "no element has this shape", "Remove the shape."),
    "VoidsElements": _Words(
        "An opening cuts nothing",
        "this opening cuts no element, but must cut one",
        "Attach the opening to its wall or slab, or delete it.",
    ),
}


# What several users can each have a copy of, by the name of the inverse attribute.
_COPIED = (
    "DefinesType",
    "PropertyDefinitionOf",
    "PartOfComplex",
    "PlacesObject",
    "ShapeOfProduct",
    "OfProductRepresentation",
    "RepresentationMap",
    "ToMaterialLayerSet",
)
# These say something of what they list, which holds for a copy too.
_LISTINGS = {
    "IfcPresentationLayerAssignment": "AssignedItems",
    "IfcRelAssociates": "RelatedObjects",
    "IfcRelDefinesByTemplate": "RelatedPropertySets",
    "IfcExternalReferenceRelationship": "RelatedResourceObjects",
    "IfcResourceConstraintRelationship": "RelatedResourceObjects",
}
# GlobalId, OwnerHistory, Name and Description do not change what a relationship says.
_ROOT_ATTRIBUTES = 4


def _surplus(instance: Instance, name: str) -> tuple[Inverse, list[Instance]] | None:
    """The inverse attribute and its members by #number, if it has several and must have one."""
    assert instance.entity is not None
    inverse, users = instance.entity.inverses[name], by_number(instance.inverse(name))
    return (inverse, users) if inverse.max == 1 < len(users) and all(map(has_each_attribute, users)) else None


@instance_fix("safe")
def remove_leftover_shape(shape: Instance, name: str) -> Mend | None:
    """Remove the shape that no element has."""
    return discarding(shape) if name == "ShapeOfProduct" and not shape.inverse(name) else None


@instance_fix("safe")
def remove_leftover_placement(placement: Instance, name: str) -> Mend | None:
    """Remove the placement that no element has. What is placed relative to it stays where it is."""
    if name != "PlacesObject" or placement.inverse(name):
        return None
    if not all(map(world_frame, placement.inverse("ReferencedByPlacements"))):
        return None
    return lambda changes: changes.skip(placement.id)


@instance_fix("safe")
def copy_for_each(instance: Instance, name: str) -> Mend | None:
    """Give each user a copy of its own."""
    found = _surplus(instance, name) if name in _COPIED else None
    if not found or any(map(instance.inverse, ("HasShapeAspects", "HasProperties"))):
        return None
    inverse, users = found

    def mend(changes: Mending) -> None:
        copies = []
        for user in users[1:]:
            if changes.keeps(user.id):
                copy = changes.copy(instance.id)
                changes.set(
                    user.id, **{inverse.attribute: swapped(changes.get(user.id, inverse.attribute), instance.id, copy)}
                )
                copies.append(copy)
        for referrer in changes.referrers(instance.id):
            for entity, attribute in _LISTINGS.items():
                if (
                    changes.is_a(referrer, entity)
                    and type(listed := changes.get(referrer, attribute)) is tuple
                    and instance.id in listed
                ):
                    changes.set(referrer, **{attribute: (*listed, *copies)})

    return mend


@instance_fix("safe")
def merge_relationships(instance: Instance, name: str) -> Mend | None:
    """Merge the relationships that tie objects to the same type, group or whole."""
    found = _surplus(instance, name)
    if not found or not found[0].attribute.startswith("Relating") or "RelatedObjects" not in found[1][0]:
        return None
    first, *others = users = found[1]
    if len({_statement(each, "RelatedObjects") for each in users}) > 1:
        return None

    def mend(changes: Mending) -> None:
        if changes.keeps(*(each.id for each in users)):
            members = (member for each in users for member in references_in(changes.get(each.id, "RelatedObjects")))
            changes.set(first.id, RelatedObjects=tuple(dict.fromkeys(members)))
            changes.discard(*(each.id for each in others))

    return mend


@instance_fix("safe")
def drop_repeats(instance: Instance, name: str) -> Mend | None:
    """Keep one of the styled items or relationships that say the same."""
    found = _surplus(instance, name)
    if not found or len({_statement(each, found[0].attribute) for each in found[1]}) > 1:
        return None
    return _keeping_first(instance, *found)


@instance_fix("unsafe")
def keep_first(instance: Instance, name: str) -> Mend | None:
    """Keep the style, storey, whole or type that comes first in the file."""
    found = (
        _surplus(instance, name)
        if name in ("StyledByItem", "ContainedInStructure", "Decomposes", "Nests", "IsTypedBy")
        else None
    )
    return _keeping_first(instance, *found) if found else None


def _statement(user: Instance, attribute: str) -> str:
    """What a relationship or a styled item says, but for one attribute."""
    assert user.entity is not None
    first, skipped = _ROOT_ATTRIBUTES if user.is_a("IfcRoot") else 0, user.entity.positions[attribute]
    return repr((user.type, [each for place, each in enumerate(user.row) if first <= place != skipped]))


def _keeping_first(instance: Instance, inverse: Inverse, users: Sequence[Instance]) -> Mend | None:
    if not users[0].is_a("IfcRelationship", "IfcStyledItem"):
        return None

    def mend(changes: Mending) -> None:
        for user in [each.id for each in users if changes.keeps(each.id)][1:]:
            changes.withdraw(instance.id, user, inverse.attribute)

    return mend


@model_rule(
    "model/inverse-count",
    clause="The INVERSE attributes of each entity",
    example=Example(_OPENING, _OPENING + "\n#12=IFCRELVOIDSELEMENT('0aaaaaaaaaaaaaaaaaaa12',$,$,$,#11,#10);"),
    headline="Something is used more often or less often than the standard allows",
    advice="Give each user a copy of its own, or remove what nothing uses.",
    mender="exporter",
    fixes=(
        remove_leftover_shape,
        remove_leftover_placement,
        copy_for_each,
        merge_relationships,
        drop_repeats,
        keep_first,
    ),
)
def inverse_count(model: Model, settings: Settings) -> Iterator[Fault]:
    """As many instances refer to an instance as its inverse attributes allow.

    An element is in at most one storey, and an opening voids exactly one element. With more, programs
    pick one at random or count the element twice. With none, the instance is left over and has no effect.
    A referrer is not reported missing if an unknown or faulty instance may be it, if a partial document
    left it out, or where the standard requires it by mistake: for an IfcTimeSeries from IFC4 on, and for
    an IfcBoundedCurve in IFC4X2.
    """
    bounded = _bounded_inverses(model)
    unclear = _UnclearReferences(model)
    for entity in dict.fromkeys(inverse.entity for inverse in bounded):
        inverses = [inverse for inverse in bounded if inverse.entity == entity]
        tally = Tally(model, entity, {inverse.attribute for inverse in inverses})
        for inverse in inverses:
            for number in _too_many(inverse, bounded[inverse], tally):
                yield _count_fault(model[number], inverse)
            for number in _too_few(model, inverse, bounded[inverse], tally):
                if not unclear.may_have_referrer(number, inverse):
                    yield _count_fault(model[number], inverse)


def _bounded_inverses(model: Model) -> dict[Inverse, set[str]]:
    """The inverses that this model could break, each with the types that have it."""
    found: dict[Inverse, set[str]] = {}
    for entity in filter(None, map(model.release.entity, sorted(model.index.names))):
        for inverse in entity.inverses.values():
            if inverse.min or inverse.max is not None:
                found.setdefault(inverse, set()).add(entity.name)
    return {
        inverse: targets
        for inverse, targets in found.items()
        if inverse.min or model.count(inverse.entity) > (inverse.max or 0)
    }


def _too_many(inverse: Inverse, targets: set[str], tally: Tally) -> list[int]:
    return [] if inverse.max is None else tally.outside(inverse.attribute, targets, 0, inverse.max)


def _too_few(model: Model, inverse: Inverse, targets: set[str], tally: Tally) -> list[int]:
    if not inverse.min or _left_out(model, inverse):
        return []
    for entity, name in _SLIPS:
        if name == inverse.name:
            targets = targets - model.release.family(entity)
    return tally.outside(inverse.attribute, targets, inverse.min, len(model))


def _left_out(model: Model, inverse: Inverse) -> bool:
    referrer = model.release.entity(inverse.entity)
    assert referrer is not None
    attribute = referrer.attributes[referrer.positions[inverse.attribute]]
    gone = omitted_entities(model.release, model.omitted)
    return referrer.name in gone or may_lack(referrer, attribute, model.omitted)


class _UnclearReferences:
    """The #numbers that unknown and faulty instances refer to. Nothing is read until a referrer is missing."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._of_faulty: dict[Inverse, set[int]] = {}

    def may_have_referrer(self, number: int, inverse: Inverse) -> bool:
        if inverse not in self._of_faulty:
            faulty = (each for each in self.model.by_type(inverse.entity) if not _fits(each, inverse.attribute))
            self._of_faulty[inverse] = {target for each in faulty for target in references_in(each.row)}
        return number in self._of_unknown or number in self._of_faulty[inverse]

    @cached_property
    def _of_unknown(self) -> set[int]:
        index, release = self.model.index, self.model.release
        unknown = self.model.at(index.of_types(name for name in index.names if release.entity(name) is None))
        return {target for each in unknown for target in references_in(each.row)}


def _fits(instance: Instance, attribute: str) -> bool:
    """Whether the attribute is sound and in its place. If not, any of the references may have been meant for it."""
    try:
        instance[attribute]
    except UnreadableError:
        return False
    return has_each_attribute(instance)


def _count_fault(instance: Instance, inverse: Inverse) -> Fault:
    model = instance.model
    numbers = sorted(model.referrers(inverse.entity, inverse.attribute).get(instance.id, ()))
    too_few = len(numbers) < inverse.min
    if inverse.min == inverse.max:
        expected = f"exactly {inverse.min}"
    else:
        expected = f"at least {inverse.min}" if too_few else f"at most {inverse.max}"
    words = (_UNUSED if too_few else _SHARED).get(inverse.name) or _Words(
        f"{inverse.name} has too {'few' if too_few else 'many'} members",
        f"{_referrers_text(inverse, numbers)} it as {inverse.attribute}, but {inverse.name} must have {expected}",
        f"Let {expected} {inverse.entity} have it as {inverse.attribute}.",
    )
    users = [_user_text(model[number], inverse) for number in numbers[:_MOST_NAMED]] + [""] * len(numbers[_MOST_NAMED:])
    return Fault(
        words.message.format(count=len(numbers), users=listing(users, most=_MOST_NAMED)),
        on=instance,
        at=inverse.name,
        expected=expected,
        found=str(len(numbers)),
        headline=words.headline,
        advice=words.advice,
    )


def _user_text(referrer: Instance, inverse: Inverse) -> str:
    """A relationship is shown by its other end, since that is what conflicts: the two storeys, the two types."""
    names = referrer.entity.positions if referrer.entity and referrer.is_a("IfcRelationship") else ()
    ends = (referrer.get(name) for name in names if name.startswith("Relating") and name != inverse.attribute)
    end = next((each for each in ends if type(each) is Instance), None)
    return f"{show(end)} (by #{referrer.id})" if end else show(referrer)


def _referrers_text(inverse: Inverse, referrers: Sequence[int]) -> str:
    if not referrers:
        return f"no {inverse.entity} has"
    numbers = listing([f"#{number}" for number in referrers], most=_MOST_NAMED)
    return f"{counted(len(referrers), 'instance')} of {inverse.entity} ({numbers}) have"
