"""Makes one instance of the copies that other tools write where SPF has a reference.

They put a resource inline wherever it is used, also under inverse attributes. Most copies do no harm and
stay. Those that would break a rule of the release, such as a second IfcRepresentationMap of one
representation, are merged with an equal object.
"""

from collections.abc import Sequence

from ifcj.converter.ifcjson.read.inverses import InverseList
from ifcj.converter.spf.rewrite import applied
from ifcj.model.changes import ChangeSet
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Derived, Ref, Row, references_in, renumbered

# The attributes whose value belongs to another instance, or must be unique in a model.
_BORROWING = (
    ("IfcLocalPlacement", "PlacementRelTo"),
    ("IfcMappedItem", "MappingSource"),
    ("IfcOwnerHistory", "OwningApplication"),
    ("IfcOwnerHistory", "LastModifyingApplication"),
    ("IfcPropertyEnumeratedValue", "EnumerationReference"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
)


def without_copies(
    model: Model, numbers: Sequence[int], firsts: dict[int, int], tops: set[int], lists: list[InverseList]
) -> tuple[Model, list[InverseList], dict[int, int]]:
    """The model and the inverse lists after merging, and the #number that stands for each merged one.

    `numbers` are in the document's order, in which what stands inline comes after its holder. `firsts` has,
    for each object with a globalId, the first object with that one. `tops` are the items of `data`.
    """
    borrowed = {number for pair in _BORROWING for number in model.referrers(*pair)}
    # A relationship that says for itself what it relates needs no copy in an inverse attribute.
    for _, inverse, _, inline, _ in lists:
        sources = (model[number] for number in inline if model[number].is_a(inverse.entity))
        borrowed.update(each.id for each in sources if each.raw(inverse.attribute) is not None)
    repeated = {each for number, first in firsts.items() if number != first for each in (number, first)}
    copies = (borrowed.difference(firsts) | repeated) - tops
    if not copies:
        return model, lists, {}
    instances = {each.id: (each.type, each.row) for each in model}
    codes = _codes(instances, numbers, firsts)
    # An object with nothing but its type and its globalId stands for the full one.
    stubs = {number for number in repeated & copies if _is_stub(model[number])}
    full = {firsts[number]: number for number in sorted(repeated - stubs, reverse=True)}
    for number in stubs:
        if (meant := full.get(firsts[number])) is not None and instances[number][0] == instances[meant][0]:
            instances[number], codes[number] = instances[meant], codes[meant]
    originals: dict[int, int] = {}
    for number in sorted(numbers, key=lambda each: (each in stubs, each in copies)):
        originals.setdefault(codes[number], number)
    merged = _merged([(each, originals[codes[each]]) for each in numbers if each in copies], instances, codes)
    if not merged:
        return model, lists, {}

    def kept(number: int) -> int:
        return merged.get(number, number)

    changes = ChangeSet(model)
    for number, (_, row) in instances.items():
        if number not in merged and not merged.keys().isdisjoint(references_in(row)):
            changes.set_row(number, renumbered(row, lambda each: Ref(kept(each))))
    changes.removed.update(merged)
    lists = [
        each._replace(owner=kept(each.owner), referred=[*map(kept, each.referred)], inline=[*map(kept, each.inline)])
        for each in lists
    ]
    return applied(changes, as_read=True), lists, merged


def _is_stub(instance: Instance) -> bool:
    rooted = instance.is_a("IfcRoot")
    return all(value is None or type(value) is Derived for value in instance.row[rooted:])


def _codes(instances: dict[int, tuple[str, Row]], numbers: Sequence[int], firsts: dict[int, int]) -> dict[int, int]:
    """A code for each instance. Two have the same one if they are equal, with all that stands inline in them."""
    codes: dict[int, int] = {}
    known: dict[str, int] = {}

    def identity(number: int) -> str:
        return f"#{firsts[number]}" if number in firsts else f"={codes[number]}" if number in codes else f"?{number:d}"

    for number in reversed(numbers):
        name, row = instances[number]
        codes[number] = known.setdefault(
            repr((firsts.get(number), name, renumbered(row, lambda n: [identity(n)]))), len(known)
        )
    return codes


def _merged(
    pairs: list[tuple[int, int]], instances: dict[int, tuple[str, Row]], codes: dict[int, int]
) -> dict[int, int]:
    """Merge each copy with its original, and so what stands inline in the two."""
    merged: dict[int, int] = {}

    def kept(number: int) -> int:
        way = []
        while number in merged:
            way.append(number)
            number = merged[number]
        merged.update(dict.fromkeys(way, number))
        return number

    while pairs:
        copy, original = map(kept, pairs.pop())
        if copy != original and copy in codes and codes[copy] == codes.get(original):
            merged[copy] = original
            pairs += zip(references_in(instances[copy][1]), references_in(instances[original][1]), strict=True)
    return {int(number): int(kept(number)) for number in list(merged)}
