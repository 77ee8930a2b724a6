"""`model/inverse-count`: how many instances may refer to one, and how many must."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.model.wording import counted, listing
from ifcj.schemas.declarations import Inverse
from ifcj.schemas.omissions import may_lack, omitted_entities

# Inverses that are required only by a slip of the standard. Its own examples have time series with no
# external reference, and in IFC4X2 every polyline would have to be the axis of an alignment.
_SLIPS = {("IfcTimeSeries", "HasExternalReference"), ("IfcBoundedCurve", "PositioningElement")}
_OPENING = """\
#10=IFCOPENINGELEMENT('0aaaaaaaaaaaaaaaaaaa10',$,$,$,$,$,$,$,$);
#11=IFCWALL('0aaaaaaaaaaaaaaaaaaa11',$,$,$,$,$,$,$,$);"""


@model_rule(
    "model/inverse-count",
    clause="The INVERSE attributes of each entity",
    example=Example(_OPENING, _OPENING + "\n#12=IFCRELVOIDSELEMENT('0aaaaaaaaaaaaaaaaaaa12',$,$,$,#11,#10);"),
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
    doubts = _Doubts(model)
    for entity in dict.fromkeys(inverse.entity for inverse in bounded):
        inverses = [inverse for inverse in bounded if inverse.entity == entity]
        counts = _count(model, entity, {inverse.attribute for inverse in inverses})
        for inverse in inverses:
            targets, tally = bounded[inverse], counts[inverse.attribute]
            for number in _too_many(model, inverse, targets, tally):
                yield _fault(model[number], inverse)
            for number in _too_few(model, inverse, targets, tally):
                if not doubts.may_have_referrer(number, inverse):
                    yield _fault(model[number], inverse)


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


def _count(model: Model, entity: str, attributes: set[str]) -> dict[str, Counter[int]]:
    """For each attribute, how many instances of the entity refer to each #number with it."""
    counts = {attribute: Counter[int]() for attribute in attributes}
    for attribute, _, values in model.columns(entity, attributes):
        counts[attribute].update([value for value in values if type(value) is Ref])
        lists = [value for value in values if value is not None and type(value) is not Ref]
        counts[attribute].update([each for value in lists for each in set(references_in(value))])
    return counts


def _too_many(model: Model, inverse: Inverse, targets: set[str], tally: Counter[int]) -> list[int]:
    most = inverse.max
    if most is None or max(tally.values(), default=0) <= most:
        return []
    return [number for number, count in tally.items() if count > most and model.type_of(number) in targets]


def _too_few(model: Model, inverse: Inverse, targets: set[str], tally: Counter[int]) -> list[int]:
    if not inverse.min or _left_out(model, inverse):
        return []
    for entity, name in _SLIPS:
        if name == inverse.name:
            targets = targets - model.release.family(entity)
    numbers = map(model.index.numbers.__getitem__, model.index.of_types(targets))
    return [number for number in numbers if tally.get(number, 0) < inverse.min]


def _left_out(model: Model, inverse: Inverse) -> bool:
    referrer = model.release.entity(inverse.entity)
    assert referrer is not None
    attribute = referrer.attributes[referrer.positions[inverse.attribute]]
    gone = omitted_entities(model.release, model.omitted)
    return referrer.name in gone or may_lack(referrer, attribute, model.omitted)


class _Doubts:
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
    assert instance.entity is not None
    try:
        instance[attribute]
    except UnreadableError:
        return False
    return len(instance.row) == len(instance.entity.attributes)


def _fault(instance: Instance, inverse: Inverse) -> Fault:
    referrers = sorted(instance.model.referrers(inverse.entity, inverse.attribute).get(instance.id, ()))
    if inverse.min == inverse.max:
        expected = f"exactly {inverse.min}"
    else:
        expected = f"at least {inverse.min}" if len(referrers) < inverse.min else f"at most {inverse.max}"
    return Fault(
        f"{_referrers_text(inverse, referrers)} it as {inverse.attribute}, but {inverse.name} must have {expected}",
        on=instance,
        at=inverse.name,
        expected=expected,
        found=str(len(referrers)),
    )


def _referrers_text(inverse: Inverse, referrers: Sequence[int]) -> str:
    if not referrers:
        return f"no {inverse.entity} has"
    numbers = listing([f"#{number}" for number in referrers], most=4)
    return f"{counted(len(referrers), 'instance')} of {inverse.entity} ({numbers}) have"
