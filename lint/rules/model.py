"""The `model/` rules on identity, on uniqueness, and on how many instances may or must refer to one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

from ifcj.lint.registry import rules_named, selected_rules
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UnreadableError
from ifcj.model.guid import GUID, UUID, compress
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.values import Ref, Typed, references_in
from ifcj.model.wording import counted, listing, show
from ifcj.schemas.omissions import may_lack, omitted_entities
from ifcj.schemas.release import Aggregate, Entity, Inverse, Release, Select, Type, base_of

_WALL = "#{}=IFCWALL('{}',$,$,$,$,$,$,$,$);"
_FIRST_WALL = _WALL.format(9, "2O2Fr$t4X7Zf8NOew3FLOH") + "\n"
_APPLICATION = "#10=IFCAPPLICATION(#912,'2','Exporter','{}');"
_SINGLE_PROJECT = "IfcSingleProjectInstance.WR1"
_GUID_LENGTH = 22
# Inverses that are required only by a slip of the standard. Its own examples have time series with no
# external reference, and in IFC4X2 every polyline would have to be the axis of an alignment.
_SLIPS = {("IfcTimeSeries", "HasExternalReference"), ("IfcBoundedCurve", "PositioningElement")}
_OPENING = """\
#10=IFCOPENINGELEMENT('0aaaaaaaaaaaaaaaaaaa10',$,$,$,$,$,$,$,$);
#11=IFCWALL('0aaaaaaaaaaaaaaaaaaa11',$,$,$,$,$,$,$,$);"""


@model_rule(
    "model/duplicate-guid",
    clause="IfcRoot, UR1",
    example=Example(
        _FIRST_WALL + _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOH"),
        _FIRST_WALL + _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOI"),
    ),
    headline="Several objects have the same GlobalId",
    advice="Give each copy a new GlobalId. Copying elements or merging files is the usual cause.",
    mender="modeller",
)
def duplicate_guid(model: Model, settings: Settings) -> Iterator[Fault]:
    """No two instances have the same GlobalId.

    Issues, links and comparisons of versions find an object by its GlobalId, and an import often drops
    one of the two. The later instance is reported.
    """
    positions, guids = model.guids()
    if len(set(guids)) == len(guids):
        return
    numbers = model.index.numbers
    first_holders: dict[bytes, int] = {}
    for position, guid in zip(positions, guids, strict=True):
        if guid and (first := first_holders.setdefault(guid, numbers[position])) != numbers[position]:
            yield Fault(
                f"GlobalId {show(guid.decode())} is already that of {show(model[first])}",
                on=model[numbers[position]],
                at="GlobalId",
                expected="a GlobalId of its own",
                found=guid.decode(),
            )


@model_rule(
    "model/invalid-guid",
    clause="IfcGloballyUniqueId",
    example=Example(_WALL.format(10, "wall-1"), _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOH")),
    headline="A GlobalId is not valid",
    advice="Give the object a new GlobalId of 22 characters.",
    mender="exporter",
)
def invalid_guid(model: Model, settings: Settings) -> Iterator[Fault]:
    """A GlobalId is 22 characters of IFC's base 64, and the first is 0, 1, 2 or 3.

    Only such a GlobalId spells a 128-bit UUID. Programs that store it as one refuse or replace any other.
    """
    positions, guids = model.guids()
    for instance in model.at([position for position, guid in zip(positions, guids, strict=True) if not guid]):
        text = instance.get("GlobalId")
        if text is not None and not GUID.fullmatch(text):
            yield Fault(
                f"GlobalId {show(text)} {_flaw(text)}",
                on=instance,
                at="GlobalId",
                expected="22 characters of 0-9, A-Z, a-z, _ and $, the first from 0 to 3",
                found=show(text),
            )


def _flaw(guid: str) -> str:
    if UUID.fullmatch(guid):
        return f"is a UUID that is not compressed; as a GlobalId it is '{compress(guid)}'"
    if len(guid) != _GUID_LENGTH:
        return f"has {counted(len(guid), 'character')}, not {_GUID_LENGTH}"
    for character in guid:
        if not (character.isascii() and character.isalnum()) and character not in "_$":
            return f"has the character {show(character)}, which is not one of 0-9, A-Z, a-z, _ and $"
    return f"starts with {show(guid[0])}, so it is too large for 128 bits; the first character must be 0, 1, 2 or 3"


@model_rule(
    "model/single-project",
    severity="warning",
    clause=_SINGLE_PROJECT,
    example=Example(
        "#1000=IFCPROJECT('0aaaaaaaaaaaaaaaaa1000',$,'Annex',$,$,$,$,$,$);",
        "#1000=IFCBUILDING('0aaaaaaaaaaaaaaaaa1000',$,'Annex',$,$,$,$,$,$,$,$,$);",
    ),
    headline="The model has more than one project",
    advice="Keep one project and move the other's sites under it, or export each project to a file of its own.",
    mender="modeller",
)
def single_project(model: Model, settings: Settings) -> Iterator[Fault]:
    """A model has one project.

    A second usually comes from merging files. Most programs apply one project's units to everything, so a wall
    of 4 m can come out as 4 mm. If `where/IfcSingleProjectInstance.WR1` is selected, it reports this as an error
    instead. Ignoring that rule by its name ignores this one too.
    """
    if model.count("IfcProject") < 2 or is_checked_by_where([_SINGLE_PROJECT], model.release, settings):
        return
    ignored = _names_alone(settings.ignore, f"where/{_SINGLE_PROJECT}", settings)
    if not ignored or _names_alone(settings.select, "model/single-project", settings):
        yield from further_projects(model)


def further_projects(model: Model) -> Iterator[Fault]:
    projects = by_number(model.by_type("IfcProject"))
    for project in projects[1:]:
        yield Fault(f"a model can have only one project, and this one has {show(projects[0])} already", on=project)


def is_checked_by_where(labels: Sequence[str], release: Release, settings: Settings) -> bool:
    """Whether the `where/` rule of one of these labels runs. It keeps its findings, since baselines hold its name."""
    return any(label in labels for rule in selected_rules(settings) for label in rule.labels_in(release))


def _names_alone(names: Sequence[str], rule: str, settings: Settings) -> bool:
    """Whether one of the user's names stands for this rule and no other."""
    return any([each.name for each in rules_named(name, settings.plugins)] == [rule] for name in names)


@model_rule(
    "model/unique",
    clause="The UNIQUE rules of each entity, and each SET and LIST OF UNIQUE",
    example=Example(_APPLICATION.format("ifcj"), _APPLICATION.format("exporter")),
    headline="Something that must be unique is repeated",
    advice="Keep one of the two, or give each a name of its own.",
    mender="exporter",
)
def unique(model: Model, settings: Settings) -> Iterator[Fault]:
    """What the release declares unique does not repeat.

    That is a key such as an application's identifier or an enumeration's name, which is reported on the
    higher #number, and each member of a SET or a LIST OF UNIQUE, such as the points of a loop. A repeated
    key is ambiguous, and a repeated member is counted or drawn twice.
    """
    for name, facts in model.release.entity_names.items():
        if "unique" in facts and name != "IfcRoot":
            yield from _repeated_keys(model, name, facts["unique"])
    entities = filter(None, map(model.release.entity, model.index.names))
    holders = [entity.name for entity in entities if unique_attributes(entity, references=False)]
    for instance in model.at(model.index.of_types(holders)):
        yield from _repeats(instance, references=False)


def repeated_members(instance: Instance) -> Iterator[Fault]:
    """The faults of model/unique in an instance that refers to one #number twice."""
    return _repeats(instance, references=True)


def _repeated_keys(model: Model, entity: str, keys: dict[str, list[str]]) -> Iterator[Fault]:
    first_holders: dict[tuple[Any, ...], Instance] = {}
    for instance in sorted(model.by_type(entity), key=lambda each: each.id):
        for label, attributes in keys.items():
            values = [instance.get(attribute) for attribute in attributes]
            if None not in values and (first := first_holders.setdefault((label, *values), instance)) != instance:
                found = listing([f"{name} {show(value)}" for name, value in zip(attributes, values, strict=True)])
                yield Fault(
                    f"{found} must be unique, but {first} has the same",
                    on=instance,
                    at=attributes[0],
                    expected=f"a unique {listing(attributes)}",
                    found=found,
                )


@cache
def unique_attributes(entity: Entity, references: bool) -> tuple[tuple[str, Type], ...]:
    """The attributes in which references must not repeat, or those in which other values must not."""
    return tuple(
        (attribute.name, attribute.type)
        for attribute in entity.attributes
        if _has_unique(attribute.type, references)
        and not attribute.derived
        and attribute.name != "DefiningValues"  # table/duplicate-key reports those.
    )


@cache
def _has_unique(declared: Type, references: bool) -> bool:
    base = base_of(declared)
    if isinstance(base, Select):
        return any(_has_unique(member, references) for member in base.values.values())
    if not isinstance(base, Aggregate):
        return False
    item = base_of(base.item)
    if isinstance(item, Select):
        holds = bool(item.entities if references else item.values)
    else:
        holds = isinstance(item, Entity) == references
    return (base.unique and holds) or _has_unique(item, references)


def _repeats(instance: Instance, references: bool) -> Iterator[Fault]:
    if instance.entity is None:
        return
    for attribute, declared in unique_attributes(instance.entity, references):
        if not _may_repeat(instance.raw(attribute)):
            continue
        try:
            value = instance[attribute]
        except UnreadableError:
            continue
        repeated = [each for each in _repeated_in(declared, value) if (type(each) is Instance) == references]
        if repeated:
            found = listing([show(each) for each in dict.fromkeys(repeated)], most=4)
            yield Fault(
                f"{attribute} has {found} more than once",
                on=instance,
                at=attribute,
                expected="each member once",
                found=found,
            )


def _may_repeat(value: Any) -> bool:
    """A quick look at a value of a row, which spares following its references."""
    if type(value) is not tuple:
        return type(value) is Typed
    return len(set(value)) < len(value) or tuple in map(type, value)


def _repeated_in(declared: Type, value: Any) -> Iterator[Any]:
    base = base_of(declared)
    if isinstance(base, Select) and type(value) is Typed:
        yield from _repeated_in(base.values[value.type], value.value)
    elif isinstance(base, Aggregate) and value is not None:
        if base.unique:
            yield from (member for member, count in Counter(value).items() if count > 1)
        if isinstance(base_of(base.item), Aggregate | Select):
            for item in value:
                yield from _repeated_in(base.item, item)


@model_rule(
    "model/inverse-count",
    clause="The INVERSE attributes of each entity",
    example=Example(_OPENING, _OPENING + "\n#12=IFCRELVOIDSELEMENT('0aaaaaaaaaaaaaaaaaaa12',$,$,$,#11,#10);"),
    headline="Something is used more often or less often than the standard allows",
    advice="Give each user a copy of its own, or remove what nothing uses.",
    mender="exporter",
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
        counts = _count(model, entity, {inverse.attribute for inverse in inverses})
        for inverse in inverses:
            targets, tally = bounded[inverse], counts[inverse.attribute]
            for number in _too_many(model, inverse, targets, tally):
                yield _count_fault(model[number], inverse)
            for number in _too_few(model, inverse, targets, tally):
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
    assert instance.entity is not None
    try:
        instance[attribute]
    except UnreadableError:
        return False
    return len(instance.row) == len(instance.entity.attributes)


def _count_fault(instance: Instance, inverse: Inverse) -> Fault:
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
