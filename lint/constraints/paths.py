"""Follows a chain of IfcReferences from a subject to a value."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from ifcj.lint.constraints.holders import value_in
from ifcj.lint.constraints.values import Items, Missing, Value
from ifcj.model.elements.property_sets import attachments, members_of, sets_of
from ifcj.model.elements.values import Content, checked_value
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.wording import show
from ifcj.schemas.declarations import Defined, Entity, base_of
from ifcj.schemas.omissions import may_lack

Reached = Instance | Measure

_MOST_STEPS_SHOWN = 8


@dataclass(frozen=True, slots=True)
class Step:
    """One IfcReference: the `attribute` of an instance of `type`, narrowed to a `name` or to `positions`."""

    type: str | None = None
    attribute: str | None = None
    name: str | None = None
    positions: tuple[int, ...] = ()

    def __str__(self) -> str:
        picks = (*filter(None, [self.name]), *self.positions)
        return (self.attribute or self.type or "") + "".join(f"[{show(pick)}]" for pick in picks)


@dataclass(frozen=True)
class Path:
    steps: tuple[Step, ...]

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        shown = ".".join(map(str, self.steps[:_MOST_STEPS_SHOWN]))
        return shown + "…" if len(self.steps) > _MOST_STEPS_SHOWN else shown

    def starts_at(self, subject: Instance) -> bool:
        """Whether the subject has the attribute that the path begins with."""
        first = self.steps[0].attribute
        return first is None or _attribute_named(subject, first) is not None


def path_of(reference: Instance) -> Path | Missing:
    known = reference.model.memo(_paths)
    if reference.id not in known:
        known[reference.id] = _read_path(reference)
    return known[reference.id]


def follow(path: Path | Missing, subject: Instance) -> Value | Missing:
    """The value at the end of the path. Where a collection is not narrowed, the path goes on through all of it."""
    if isinstance(path, Missing):
        return path
    try:
        return _follow(path, subject)
    except UnreadableError as error:
        return Missing(error.cause)


def _paths(model: Model) -> dict[int, Path | Missing]:
    return {}


def _read_path(first: Instance) -> Path | Missing:
    steps: dict[Instance, Step] = {}
    reference: Instance | None = first
    try:
        while reference is not None:
            if reference in steps:
                return Missing(f"the path from {first} runs in a circle")
            names = (reference[each] or None for each in ("TypeIdentifier", "AttributeIdentifier", "InstanceName"))
            type_name, attribute, name = names
            spelt = type_name and first.model.release.spell(type_name)
            steps[reference] = Step(spelt, attribute, name, reference["ListPositions"] or ())
            reference = reference["InnerReference"]
    except UnreadableError as error:
        return Missing(error.cause)
    return Path(tuple(steps.values()))


def _follow(path: Path, subject: Instance) -> Value | Missing:
    model, steps = subject.model, path.steps
    reached: list[Reached] = [subject]
    overridden: set[Instance] = set()
    if steps[0].attribute == "HasPropertySets" and subject.is_a("IfcObject"):
        # A path that was written for a type meets, on an occurrence, the properties that are in force there.
        sets = tuple(model[number] for number in model.memo(attachments).sets(subject.id))
        in_force = {each for members in sets_of(subject).values() for each in members.values()}
        overridden = {each for held in sets for each in members_of(held).values()} - in_force
        reached, steps = _named(_flattened(_at(sets, steps[0].positions)), steps[0].name), steps[1:]
    for step in steps:
        taken = _take(step, reached, model)
        if isinstance(taken, Missing):
            return taken
        reached = [each for each in taken if each not in overridden] if overridden else taken
    if not reached:
        return Missing(f"{path} is not set", "unset")
    return _value_of(reached, names_type=path.steps[-1].attribute is None)


def _take(step: Step, reached: list[Reached], model: Model) -> list[Reached] | Missing:
    typed = _typed(reached, step.type, model)
    if step.attribute is None:
        return _named(_flattened(_at(tuple(typed), step.positions)), step.name)
    # The type and the name can each describe what has the attribute, or what the attribute holds.
    holders = [each for each in typed or reached if isinstance(each, Instance)]
    contents = {each: _read(each, name) for each in holders if (name := _attribute_named(each, step.attribute))}
    if reached and not contents:
        if step.type and not typed and len(reached) > 1:
            return []
        return Missing(f"{reached[0].type} has no attribute {show(step.attribute)}", "inapplicable")
    if any(content is None and _is_omitted(holder, step.attribute) for holder, content in contents.items()):
        return Missing(f"the document leaves out {step.attribute}", "omitted")
    picked = {holder: list(_flattened(_at(content, step.positions))) for holder, content in contents.items()}
    found = _named((each for items in picked.values() for each in items), step.name)
    if step.name and not found:
        found = [each for holder, items in picked.items() if step.name in _names(holder) for each in items]
    if not typed:
        found = _typed(found, step.type, model)
    # An instance that is reached along many ways is followed once.
    return list({each if isinstance(each, Instance) else id(each): each for each in found}.values())


def _read(holder: Instance, attribute: str) -> Content:
    if attribute in holder:
        return checked_value(holder, attribute)
    return tuple(by_number(holder.inverse(attribute)))


def _is_omitted(holder: Instance, attribute: str) -> bool:
    entity, name = holder.entity, _attribute_named(holder, attribute)
    assert entity is not None and name is not None
    return may_lack(entity, entity.attributes[entity.positions[name]], holder.model.omitted)


def _flattened(content: Content) -> Iterator[Reached]:
    if type(content) is tuple:
        for item in content:
            yield from _flattened(item)
    elif content is not None:
        yield content


def _at(content: Content, positions: Sequence[int]) -> Content:
    for position in positions:
        items = content if type(content) is tuple else (content,)
        content = items[position - 1] if 1 <= position <= len(items) else None
    return content


def _typed(reached: list[Reached], name: str | None, model: Model) -> list[Reached]:
    if name is None:
        return reached
    family = model.release.family(name)

    def lineage(each: Reached) -> tuple[str, ...]:
        declared = model.release.declaration(each.type)
        return declared.lineage if isinstance(declared, Defined) else (each.type,)

    return [each for each in reached if each.type in family or name in lineage(each)]


def _named(reached: Iterable[Reached], name: str | None) -> list[Reached]:
    return [each for each in reached if name is None or (isinstance(each, Instance) and name in _names(each))]


def _names(instance: Instance) -> list[str | None]:
    """Its Name, or else its first text. A relationship that attaches a set also goes by the set's name."""
    names = [instance.get(_naming_attribute(instance.entity))] if instance.entity else []
    attached = instance.get("RelatingPropertyDefinition")
    return [*names, attached.get("Name")] if type(attached) is Instance else names


@cache
def _naming_attribute(entity: Entity) -> str:
    texts = (each.name for each in entity.attributes if base_of(each.type).name == "STRING")
    return "Name" if "Name" in entity.positions else next(texts, "")


def _attribute_named(instance: Instance, name: str) -> str | None:
    return _spellings(instance.entity).get(name.lower()) if instance.entity else None


@cache
def _spellings(entity: Entity) -> dict[str, str]:
    return {name.lower(): name for name in (*entity.inverses, *entity.positions)}


def _value_of(reached: list[Reached], names_type: bool) -> Value | Missing:
    values = [_one_value(each, names_type) for each in reached]
    if len(values) == 1:
        return values[0]
    measures: list[Measure] = []
    for value in values:
        if isinstance(value, Missing):
            # The others are there, so the whole is neither unset nor known.
            return Missing(value.reason, "entity" if value.cause == "entity" else "faulty")
        if not isinstance(value, Measure | Items):
            return Missing(f"the path leads to {len(values)} values, of which one is an interval")
        measures += value.measures if isinstance(value, Items) else [value]
    return Items(tuple(measures), range(len(measures)))


def _one_value(reached: Reached, names_type: bool) -> Value | Missing:
    if isinstance(reached, Measure):
        return reached
    value = value_in(reached)
    # IfcReference: without an attribute, it refers to the entity itself, so that its type can be constrained.
    if names_type and isinstance(value, Missing) and value.cause == "entity":
        return Measure("IfcLabel", reached.type)
    return value
