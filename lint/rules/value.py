"""The `value/` rule: each value lies in the domain of its defined type."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import Any

from ifcj.lint.domains import LABELS, Domain, domain_of
from ifcj.lint.rule import Example, Fault, rule
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.units.measures import Measure, measure_of, unit_attribute
from ifcj.model.values import Typed
from ifcj.schemas.declarations import Aggregate, Attribute, Defined, Entity, Select, Type, base_of
from ifcj.schemas.release import Release

# Tells whether a value of a row is within its domains. It may raise on a value of the wrong shape.
_Screen = Callable[[Any], bool]


@cache
def _screen(declared: Type, release: Release) -> _Screen | None:
    """The quick twin of `_outside`, with no Python call per number of a list. None if no domain applies."""
    if isinstance(declared, Defined):
        domain = domain_of(declared, release)
        return domain.allows if domain else _screen(declared.underlying, release)
    if isinstance(declared, Select):
        members = {name: screen for name, member in declared.values.items() if (screen := _screen(member, release))}
        if not members:
            return None
        return lambda value: type(value) is not Typed or value.type not in members or members[value.type](value.value)
    return _aggregate_screen(declared, release) if isinstance(declared, Aggregate) else None


def _aggregate_screen(declared: Aggregate, release: Release) -> _Screen | None:
    item = declared.item
    screen = _screen(item, release)
    if screen is None:
        return None
    if isinstance(item, Defined) and (domain := domain_of(item, release)):
        return domain.allows_all
    if isinstance(base_of(item), Aggregate):
        return lambda rows: screen(tuple(chain.from_iterable(rows)))
    return lambda items: all(map(screen, items))


def _outside(declared: Type, value: Any, release: Release) -> Iterator[tuple[Typed, Domain]]:
    """Each value that is outside its domain, within one that fits its declaration."""
    if isinstance(declared, Defined):
        domain = domain_of(declared, release)
        if domain is None:
            yield from _outside(declared.underlying, value, release)
        elif not domain.allows(value):
            yield Typed(declared.name, value), domain
    elif isinstance(declared, Select) and type(value) is Typed:
        yield from _outside(declared.values[value.type], value.value, release)
    elif isinstance(declared, Aggregate):
        for item in value:
            yield from _outside(declared.item, item, release)


@cache
def _screens(entity: Entity) -> tuple[tuple[int, Attribute, _Screen], ...]:
    return tuple(
        (position, attribute, screen)
        for position, attribute in enumerate(entity.attributes)
        if not attribute.derived and (screen := _screen(attribute.type, entity.release))
    )


@cache
def _entities_with_domains(release: Release) -> frozenset[str]:
    # Only each entity's own attributes are resolved: building all inherited ones would slow every start.
    return frozenset[str]().union(
        *(
            release.family(name)
            for name, facts in release.entity_names.items()
            if any(_screen(release.resolve(declared), release) for _, declared, _ in facts.get("attributes", ()))
        )
    )


@rule(
    "value/range",
    visits=_entities_with_domains,
    labels=LABELS,
    clause="The formal propositions of each defined type",
    example=Example(
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(0.),$);",
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(900.),$);",
    ),
)
def value_range(instance: Instance) -> Iterator[Fault]:
    """Each value lies in the domain of its type, in any attribute, list or property.

    A positive length is above zero, a normalised ratio is from 0 to 1, an index starts at 1, and so on.
    Programs rely on that, and drop or misdraw what breaks it. Exporters often write 0 for "not known",
    where the value should be left out.
    """
    entity, row = instance.entity, instance.row
    assert entity is not None
    for position, attribute, screen in _screens(entity):
        try:
            if row[position] is None or screen(row[position]):
                continue
        except (TypeError, AttributeError, ValueError, IndexError):  # A shape fault, which has its own finding.
            continue
        yield from _faults(instance, attribute)


def _faults(instance: Instance, attribute: Attribute) -> Iterator[Fault]:
    try:
        outside = _outside(attribute.type, instance[attribute.name], instance.model.release)
    except UnreadableError:
        return
    for value, domain in outside:
        found = _measure(instance, attribute.name, value)
        verb = "has" if isinstance(base_of(attribute.type), Aggregate) and type(value.value) is not tuple else "is"
        others = sum(1 for _ in outside)
        yield Fault(
            f"{attribute.name} {verb} {found}, but an {value.type} must be {domain.demand}"
            + (f" (and {others:,} more like it)" if others else ""),
            at=attribute.name,
            expected=domain.demand,
            found=str(found),
        )


def _measure(instance: Instance, attribute: str, value: Typed) -> Measure:
    return measure_of(instance.model, value, instance.get(unit_attribute(attribute)))
