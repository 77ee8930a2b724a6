"""Finds a value on a subject: along a chain of IfcReferences, or where the user's binding says."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from ifcj.lint.constraints.doubts import read_value
from ifcj.lint.constraints.values import Items, Missing, Value, missing_if_faulty, value_in
from ifcj.lint.settings import ConfiguredBinding
from ifcj.model.elements.property_sets import MEMBERS, attachments, members_of, resource_sets_of, set_name, sets_of
from ifcj.model.elements.values import Content
from ifcj.model.errors import UnreadableError, UsageError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.omissions import may_lack
from ifcj.schemas.release import Defined, Entity, base_of

# What a step leads to.
Item = Instance | Measure

_MOST_STEPS_SHOWN = 8
_MOST_NAMES = 100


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


def path_of(first: Instance) -> Path:
    """Raises UnreadableError if the chain of references is faulty."""
    steps: dict[Instance, Step] = {}
    reference: Instance | None = first
    while reference is not None:
        if reference in steps:
            raise UnreadableError(f"the path from {first} runs in a circle")
        names = (reference[each] or None for each in ("TypeIdentifier", "AttributeIdentifier", "InstanceName"))
        type_name, attribute, name = names
        spelt = type_name and first.model.release.spell(type_name)
        steps[reference] = Step(spelt, attribute, name, reference["ListPositions"] or ())
        reference = reference["InnerReference"]
    return Path(tuple(steps.values()))


@missing_if_faulty
def follow(path: Path, subject: Instance) -> Value | Missing:
    """The value at the end of the path. Where a collection is not narrowed, the path goes on through all of it."""
    model, steps = subject.model, path.steps
    reached: list[Item] = [subject]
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


def _take(step: Step, reached: list[Item], model: Model) -> list[Item] | Missing:
    typed = _typed(reached, step.type, model)
    if step.attribute is None:
        return _named(_flattened(_at(tuple(typed), step.positions)), step.name)
    # The type and the name can each describe what has the attribute, or what the attribute holds.
    instances = [each for each in typed or reached if isinstance(each, Instance)]
    contents = {each: _read(each, name) for each in instances if (name := _attribute_named(each, step.attribute))}
    if reached and not contents:
        if step.type and not typed and len(reached) > 1:
            return []
        return Missing(f"{reached[0].type} has no attribute {show(step.attribute)}", "inapplicable")
    if any(content is None and _is_omitted(instance, step.attribute) for instance, content in contents.items()):
        return Missing(f"the document leaves out {step.attribute}", "omitted")
    picked = {instance: list(_flattened(_at(content, step.positions))) for instance, content in contents.items()}
    found = _named((each for items in picked.values() for each in items), step.name)
    if step.name and not found:
        found = [each for instance, items in picked.items() if step.name in _names(instance) for each in items]
    if not typed:
        found = _typed(found, step.type, model)
    # An instance that is reached along many ways is followed once.
    return list({each if isinstance(each, Instance) else id(each): each for each in found}.values())


def _read(instance: Instance, attribute: str) -> Content:
    if attribute in instance:
        return read_value(instance, attribute)
    return tuple(by_number(instance.inverse(attribute)))


def _is_omitted(instance: Instance, attribute: str) -> bool:
    entity, name = instance.entity, _attribute_named(instance, attribute)
    assert entity is not None and name is not None
    return may_lack(entity, entity.attributes[entity.positions[name]], instance.model.omitted)


def _flattened(content: Content) -> Iterator[Item]:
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


def _typed(reached: list[Item], name: str | None, model: Model) -> list[Item]:
    if name is None:
        return reached
    family = model.release.family(name)

    def lineage(each: Item) -> tuple[str, ...]:
        declared = model.release.declaration(each.type)
        return declared.lineage if isinstance(declared, Defined) else (each.type,)

    return [each for each in reached if each.type in family or name in lineage(each)]


def _named(reached: Iterable[Item], name: str | None) -> list[Item]:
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


def _value_of(reached: list[Item], names_type: bool) -> Value | Missing:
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


def _one_value(reached: Item, names_type: bool) -> Value | Missing:
    if isinstance(reached, Measure):
        return reached
    value = value_in(reached)
    # IfcReference: without an attribute, it refers to the entity itself, so that its type can be constrained.
    if names_type and isinstance(value, Missing) and value.cause == "entity":
        return Measure("IfcLabel", reached.type)
    return value


def check_bindings(model: Model, bind: Mapping[str, str]) -> None:
    """Raises UsageError for a binding that matches no metric."""
    names = sorted({metric.get("Name", "") for metric in model.by_type("IfcMetric")} - {""}) if bind else []
    for name, target in bind.items():
        if not (isinstance(name, str) and isinstance(target, str) and target):
            raise UsageError(f"a binding maps a metric's name to 'Pset.Property' or 'Attribute', not to {target!r}")
        # A configuration serves all models of a project, also those that have no constraints.
        if name not in names and (names or not isinstance(target, ConfiguredBinding)):
            known = listing([f"'{each}'" for each in names], most=_MOST_NAMES)
            hint = f"the metrics are {known}{did_you_mean(name, names)}" if names else "the model has no metrics"
            raise UsageError(f"the binding '{name}' matches no metric: {hint}", model.file)


def bound_value(subject: Instance, target: str) -> Value | Missing:
    """The value of `Pset.Property`, `Pset.Complex.Member`, `Attribute` or `Attribute.Attribute` on a subject."""
    if subject.type in MEMBERS or subject.is_a("IfcPropertySetDefinition"):
        sets = {set_name(subject): members_of(subject)}
    else:
        sets = sets_of(subject) if subject.is_a("IfcRoot") else resource_sets_of(subject)
    for name, rest in _splits(target):
        if name in sets and (found := _member_value(sets[name], rest)):
            return found
    if subject.type in MEMBERS and (found := _member_value(members_of(subject), target)):
        return found
    path = Path(tuple(Step(attribute=name) for name in target.split(".")))
    if path.starts_at(subject):
        return follow(path, subject)
    if "." in target:
        return Missing(f"it has no property {show(target)}", "unset")
    return Missing(f"{subject.type} has no attribute {show(target)}", "inapplicable")


def _splits(target: str) -> Iterator[tuple[str, str]]:
    """Each way to split a target in two at a dot, since names can hold dots too."""
    return ((target[:place], target[place + 1 :]) for place, letter in enumerate(target) if letter == ".")


def _member_value(members: dict[str, Instance], target: str) -> Value | Missing | None:
    while target not in members:
        split = next(((name, rest) for name, rest in _splits(target) if name in members), None)
        if split is None or members[split[0]].type not in MEMBERS:
            return None
        members, target = members_of(members[split[0]]), split[1]
    member = members[target]
    if member.is_a("IfcPropertySetDefinition"):
        return follow(Path((Step(attribute=target),)), member)
    return value_in(member)
