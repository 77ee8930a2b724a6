"""What each facet looks at in an element, how it judges that, and how it says what is wrong.

Observing and judging are kept apart. Elements that look alike are then judged once, and facets that differ only in
their values observe once.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from ifcj.lint.ids import rules
from ifcj.lint.ids.classes import classes_named, entities_of, later_name
from ifcj.lint.ids.restrictions import ANY, Restriction
from ifcj.lint.ids.specifications import (
    RELATIONS,
    AttributeFacet,
    ClassificationFacet,
    EntityFacet,
    Facet,
    MaterialFacet,
    PartOfFacet,
    PropertyFacet,
)
from ifcj.lint.report import Cardinality
from ifcj.lint.rule import Rule
from ifcj.model.elements.lookup import Content, Lookup, Value
from ifcj.model.elements.properties import Classification
from ifcj.model.elements.property_lookup import Member
from ifcj.model.units.declared import unit_for
from ifcj.model.units.measures import Measure
from ifcj.model.wording import listing, show
from ifcj.schemas.release import base_of

F = TypeVar("F", bound=Facet)
Seen = TypeVar("Seen", bound=Hashable)

_MISSING, _EMPTY, _WRONG, _PROHIBITED = "is missing", "has no value", "is wrong", "is not allowed"
_WITHOUT_VALUES = {
    "null": "not set",
    "empty": "empty",
    "unknown": "UNKNOWN",
    "opaque": "a reference or a compound value",
}
_CASE = "differs only in letter case or blanks"
_EXACT_CLASS = "that is a subtype, but IDS matches only the exact class"


class Failure(NamedTuple):
    """`subject` is `found`. The `fault` fits all elements that fail alike. What is wanted is shown `like` a value."""

    subject: str
    fault: str
    found: str
    like: Measure | None = None
    near_miss: str | None = None


@dataclass(frozen=True)
class FacetCheck(ABC, Generic[F, Seen]):
    rule: ClassVar[Rule]
    facet: F
    lookup: Lookup

    @property
    @abstractmethod
    def subject(self) -> str:
        """What it is about, in words that fit each element."""

    @property
    @abstractmethod
    def question(self) -> Hashable:
        """The same for all checks that observe the same."""

    @abstractmethod
    def observe(self, numbers: Sequence[int]) -> Iterable[Seen]:
        """What each of these elements has."""

    @abstractmethod
    def failure(self, seen: Seen, cardinality: Cardinality) -> Failure | None: ...

    @abstractmethod
    def wanted(self, like: Measure | None = None) -> str:
        """What the subject must be, or must not be if the facet is prohibited."""

    def values_in(self, seen: Seen) -> Iterable[Any]:
        """All that the facet's `value` may be compared with."""
        return ()

    def near_misses(self, numbers: Sequence[int], failure: Failure) -> Iterable[str | None]:
        """For each element that fails in this way, what it has that was probably meant."""
        return [failure.near_miss] * len(numbers)


Check = FacetCheck[Any, Any]


class _Class(NamedTuple):
    """An element's entity, then any class that it has by its type, and its predefined types."""

    names: tuple[str, ...]
    predefined: tuple[str, ...]


class EntityCheck(FacetCheck[EntityFacet, _Class]):
    rule = rules.entity
    subject = "the class"

    @property
    def question(self) -> Hashable:
        return EntityFacet(ANY, self.facet.predefined_type and ANY)

    @cached_property
    def classes(self) -> frozenset[str]:
        """The model may have classes that its release lacks."""
        model, name = self.lookup.model, self.facet.name
        return frozenset([*classes_named(name, model.release), *filter(name.admits_name, self._unknown_entities())])

    def entities(self) -> frozenset[str]:
        return frozenset(entities_of(self.classes, self.lookup.model.release))

    def subtypes(self) -> frozenset[str]:
        """The entities that it passes over, though they are subtypes of its classes."""
        return self.lookup.model.release.families(self.classes) - self.classes

    def for_subtypes(self) -> "EntityCheck":
        """The same check for those subtypes."""
        names = tuple(sorted(map(str.upper, self.subtypes())))
        return EntityCheck(replace(self.facet, name=Restriction(names)), self.lookup)

    def observe(self, numbers: Sequence[int]) -> Iterator[_Class]:
        lookup, release = self.lookup, self.lookup.model.release
        if self.facet.predefined_type:
            lookup.prepare(numbers)
        for number in numbers:
            entity = lookup.model.type_of(number) or ""
            later = later_name(release, entity, lookup.type_entity(number))
            predefined = lookup.predefined_types(number) if self.facet.predefined_type else ()
            yield _Class((entity, later) if later else (entity,), predefined)

    def failure(self, seen: _Class, cardinality: Cardinality) -> Failure | None:
        wanted = self.facet.predefined_type
        is_of_class = not self.classes.isdisjoint(seen.names)
        matches = is_of_class and (wanted is None or any(map(wanted.admits_name, seen.predefined)))
        if cardinality == "prohibited":
            return Failure(self.subject, _PROHIBITED, self._shown(seen)) if matches else None
        if matches or (cardinality == "optional" and not is_of_class):
            return None
        if not is_of_class or wanted is None:
            near = _EXACT_CLASS if seen.names[0] in self.subtypes() else None
            return Failure(self.subject, _WRONG, seen.names[-1], near_miss=near)
        fault = f"is right, but the predefined type {_WRONG if seen.predefined else _MISSING}"
        return Failure(self.subject, fault, self._shown(seen), near_miss=_near_text(wanted, seen.predefined))

    def wanted(self, like: Measure | None = None) -> str:
        name, predefined = self.facet.name, self.facet.predefined_type
        label = "any class" if name == ANY else name.label
        return f"{label} with the predefined type {predefined.label}" if predefined else label

    def _unknown_entities(self) -> set[str]:
        return set(self.lookup.model.index.names).difference(self.lookup.model.release.entity_names)

    def _shown(self, seen: _Class) -> str:
        if not self.facet.predefined_type:
            return seen.names[-1]
        has = f"the predefined type {show(seen.predefined[0])}" if seen.predefined else "no predefined type"
        return f"{seen.names[-1]} with {has}"


_Named = tuple[tuple[str, Content], ...]


class AttributeCheck(FacetCheck[AttributeFacet, _Named]):
    rule = rules.attribute

    @property
    def subject(self) -> str:
        return self.facet.name.label

    @property
    def question(self) -> Hashable:
        return replace(self.facet, value=self.facet.value and ANY)

    def names_in(self, entity: str) -> list[str]:
        """The explicit attributes of an entity that it is about."""
        declared = self.lookup.model.release.entity(entity)
        attributes = declared.attributes if declared else ()
        return [each.name for each in attributes if not each.derived and self.facet.name.admits_name(each.name)]

    def observe(self, numbers: Sequence[int]) -> Iterator[_Named]:
        lookup, si = self.lookup, self.facet.value is not None
        lookup.prepare(numbers)
        entities = [lookup.instance(number).type for number in numbers]
        names = {entity: self.names_in(entity) for entity in set(entities)}
        for number, entity in zip(numbers, entities, strict=True):
            yield tuple([(name, lookup.attribute(number, name, si)) for name in names[entity]])

    def failure(self, seen: _Named, cardinality: Cardinality) -> Failure | None:
        value = self.facet.value
        filled = [(name, content) for name, content in seen if content.state in ("values", "opaque")]
        if cardinality == "prohibited":
            matching = ((name, content) for name, content in filled if not value or _admitted(value, content.values))
            return next((_failure(name, _PROHIBITED, content) for name, content in matching), None)
        for name, content in filled:
            if value and not _admitted(value, content.values):
                return _wrong_value(name, content, value)
        if filled or (cardinality == "optional" and all(content.state == "null" for _, content in seen)):
            return None
        if not seen:
            return Failure(self.subject, _MISSING, "no attribute of its class")
        return _failure(seen[0][0], _EMPTY, seen[0][1])

    def wanted(self, like: Measure | None = None) -> str:
        return self.facet.value.wording(like) if self.facet.value else "a value"

    def values_in(self, seen: _Named) -> Iterable[Any]:
        return (value.written.value for _, content in seen for value in content.values)


_Sets = tuple[tuple[str, _Named], ...]


class PropertyCheck(FacetCheck[PropertyFacet, _Sets]):
    rule = rules.property_

    @property
    def subject(self) -> str:
        return f"{self.facet.property_set.label}.{self.facet.name.label}"

    @property
    def question(self) -> Hashable:
        return replace(self.facet, data_type=None, value=self.facet.value and ANY)

    def observe(self, numbers: Sequence[int]) -> Iterator[_Sets]:
        lookup, si = self.lookup, self.facet.value is not None
        admits = self.facet.name.admits_name
        found = [
            [(name, [each for each in members if admits(each.name)]) for name, members in sets.items()]
            for sets in lookup.properties.sets(numbers, self.facet.property_set.admits_name)
        ]
        lookup.prepare(member.number for sets in found for _, members in sets for member in members)
        for sets in found:
            yield tuple([(name, tuple([(each.name, lookup.content(each, si)) for each in own])) for name, own in sets])

    def failure(self, seen: _Sets, cardinality: Cardinality) -> Failure | None:
        if not seen and cardinality == "required":
            return Failure(self.subject, _MISSING, "missing")
        for set_name, properties in seen:
            if not properties and cardinality == "required":
                return Failure(f"{set_name}.{self.facet.name.label}", _MISSING, "missing")
            # Where a model repeats a set, an empty property must not hide its namesake.
            filled = {name for name, content in properties if content.values}
            for name, content in properties:
                if (content.values or name not in filled) and (
                    failure := self._judged(f"{set_name}.{name}", content, cardinality)
                ):
                    return failure
        return None

    def wanted(self, like: Measure | None = None) -> str:
        value, model = self.facet.value, self.lookup.model
        if not self.facet.data_type:
            return value.wording(like) if value else "a value"
        name = model.release.spell(self.facet.data_type)
        if like is None or like.type != name:
            declared = model.release.declaration(name)
            is_number = declared is not None and base_of(declared).name in ("REAL", "NUMBER", "INTEGER")
            typical = Measure(name, 0, unit_for(model, name)) if is_number else None
            return f"{value.wording(typical)} as an {name}" if value else f"an {name}"
        return value.wording(like) if value else f"an {name}"

    def values_in(self, seen: _Sets) -> Iterable[Any]:
        return (value.written.value for _, properties in seen for _, content in properties for value in content.values)

    def near_misses(self, numbers: Sequence[int], failure: Failure) -> Iterable[str | None]:
        # A pattern for the name may match half of all properties.
        if failure.fault != _MISSING or not self.facet.name.texts:
            return super().near_misses(numbers, failure)
        return map(self._namesake, self.lookup.properties.sets(numbers, ANY.admits_name))

    def _namesake(self, sets: dict[str, list[Member]]) -> str | None:
        wanted_set, wanted = self.facet.property_set, self.facet.name
        namesakes = (
            (set_name, each.name)
            for set_name, members in sets.items()
            for each in members
            if wanted.resembles(each.name) and not (wanted_set.admits_name(set_name) and wanted.admits_name(each.name))
        )
        if nearest := max(namesakes, key=lambda names: wanted_set.resembles(names[0]), default=None):
            reason = f"which {_CASE}" if wanted_set.resembles(nearest[0]) else "in another set"
            return f"it has {'.'.join(nearest)}, {reason}"
        return None

    def _judged(self, subject: str, content: Content, cardinality: Cardinality) -> Failure | None:
        data_type, value = self.facet.data_type, self.facet.value
        typed = [each for each in content.values if data_type in (None, each.written.type.upper())]
        if not (data_type or value) and cardinality != "required":
            return _failure(subject, _PROHIBITED, content) if cardinality == "prohibited" else None
        matches = _admitted(value, typed) if value else bool(typed)
        if cardinality == "prohibited":
            return _failure(subject, _PROHIBITED, content) if matches else None
        if matches:
            return None
        if not content.values:
            return _failure(subject, "cannot be checked by IDS" if content.state == "opaque" else _EMPTY, content)
        if typed and value:
            return _wrong_value(subject, Content("values", tuple(typed)), value)
        types = listing(list(dict.fromkeys(each.written.type or "untyped value" for each in content.values)))
        return Failure(subject, "has the wrong data type", f"{_shown(content)} as an {types}")


class ClassificationCheck(FacetCheck[ClassificationFacet, tuple[Classification, ...]]):
    rule = rules.classification
    question = ClassificationFacet()

    @property
    def subject(self) -> str:
        return f"the classification in {self.facet.system.label}" if self.facet.system else "the classification"

    def observe(self, numbers: Sequence[int]) -> Iterable[tuple[Classification, ...]]:
        return self.lookup.classifications(numbers)

    def failure(self, seen: tuple[Classification, ...], cardinality: Cardinality) -> Failure | None:
        system, value = self.facet.system, self.facet.value
        in_system = [each for each in seen if not system or system.admits_name(each.system)]
        matching = [each for each in in_system if not value or value.admits_name(each.code)]
        if cardinality == "prohibited":
            return Failure(self.subject, _PROHIBITED, _codes(matching)) if matching else None
        if matching or (cardinality == "optional" and not seen):
            return None
        if in_system:
            near = _near_text(value, self.values_in(seen))
            return Failure(self.subject, _WRONG, _codes(in_system), near_miss=near)
        systems = list(dict.fromkeys(show(each.system) if each.system else "a nameless system" for each in seen))
        others = f"it is classified in {listing(systems)}" if seen else None
        near = _near_text(system, (each.system for each in seen))
        return Failure(self.subject, _MISSING, "missing", near_miss=near or others)

    def wanted(self, like: Measure | None = None) -> str:
        return self.facet.value.wording() if self.facet.value else "a classification"

    def values_in(self, seen: tuple[Classification, ...]) -> Iterable[Any]:
        return (each.code for each in seen if each.code)


class MaterialCheck(FacetCheck[MaterialFacet, tuple[str, ...] | None]):
    rule = rules.material
    subject = "the material"
    question = MaterialFacet()

    def observe(self, numbers: Sequence[int]) -> Iterable[tuple[str, ...] | None]:
        return self.lookup.materials(numbers)

    def failure(self, seen: tuple[str, ...] | None, cardinality: Cardinality) -> Failure | None:
        if seen is None:
            return Failure(self.subject, _MISSING, "missing") if cardinality == "required" else None
        value = self.facet.value
        matching = list(filter(value.admits_name, seen)) if value else seen
        matches = bool(matching) or not value
        if cardinality == "prohibited":
            return Failure(self.subject, _PROHIBITED, _names(matching)) if matches else None
        return None if matches else Failure(self.subject, _WRONG, _names(seen), near_miss=_near_text(value, seen))

    def wanted(self, like: Measure | None = None) -> str:
        return self.facet.value.wording() if self.facet.value else "a material"

    def values_in(self, seen: tuple[str, ...] | None) -> Iterable[Any]:
        return seen or ()


class _Wholes(NamedTuple):
    """The #number of a whole that matches, at any height, or else those of the nearest wholes."""

    matching: int | None
    nearest: tuple[int, ...] = ()


class PartOfCheck(FacetCheck[PartOfFacet, _Wholes]):
    rule = rules.part_of

    @property
    def subject(self) -> str:
        roles = {_ROLES[name] for name in self.facet.relations}
        return f"the {roles.pop() if len(roles) == 1 else 'whole'}"

    @property
    def question(self) -> Hashable:
        return self.facet

    def observe(self, numbers: Sequence[int]) -> Iterator[_Wholes]:
        above = self.lookup.parts_of(self._matching, self.facet.relations)
        wholes = list(map(self.lookup.wholes, self.facet.relations))
        for number in numbers:
            if number in above:
                yield _Wholes(above[number])
            else:
                yield _Wholes(None, tuple(chain.from_iterable(each.get(number, ()) for each in wholes)))

    def failure(self, seen: _Wholes, cardinality: Cardinality) -> Failure | None:
        if seen.matching is not None:
            return (
                Failure(self.subject, _PROHIBITED, self._shown(seen.matching)) if cardinality == "prohibited" else None
            )
        if seen.nearest and cardinality != "prohibited":
            return Failure(self.subject, _WRONG, listing(list(map(self._with_host, seen.nearest))))
        return Failure(self.subject, _MISSING, "missing") if cardinality == "required" else None

    def wanted(self, like: Measure | None = None) -> str:
        through = "" if self.facet.relations == RELATIONS else f" through {listing(self.facet.relations)}"
        return self._whole.wanted() + through

    def near_misses(self, numbers: Sequence[int], failure: Failure) -> Iterable[str | None]:
        return super().near_misses(numbers, failure) if failure.fault == _PROHIBITED else map(self._near, numbers)

    def _near(self, number: int) -> str | None:
        if number in self._in_subtypes:
            return f"it is part of {self._shown(self._in_subtypes[number])}: {_EXACT_CLASS}"
        if number in self._related_otherwise:
            return f"it is part of {self._shown(self._related_otherwise[number])}, but through other relationships"
        return None

    @cached_property
    def _whole(self) -> EntityCheck:
        return EntityCheck(self.facet.whole, self.lookup)

    @cached_property
    def _matching(self) -> list[int]:
        numbers = self.lookup.numbers_of(self._whole.entities() & self.lookup.objects)
        observed = zip(numbers, self._whole.observe(numbers), strict=True)
        return [number for number, seen in observed if not self._whole.failure(seen, "required")]

    @cached_property
    def _in_subtypes(self) -> dict[int, int]:
        return self.lookup.parts_of(self.lookup.numbers_of(self._whole.subtypes()), self.facet.relations)

    @cached_property
    def _related_otherwise(self) -> dict[int, int]:
        return self.lookup.parts_of(self._matching, RELATIONS)

    def _with_host(self, number: int) -> str:
        """An opening tells people nothing without the element that it is in."""
        hosts = self.lookup.wholes("IfcRelVoidsElement").get(number, ())
        return " in ".join(map(self._shown, [number, *hosts[:1]]))

    def _shown(self, number: int) -> str:
        predefined = self.lookup.predefined_types(number) if self.facet.whole.predefined_type else ()
        return show(self.lookup.instance(number)) + "".join(f" ({word})" for word in predefined[:1])


_ROLES = dict(zip(RELATIONS, ("whole", "group", "container", "host", "host", "host"), strict=True))
_CHECKS: dict[type, type[Check]] = {
    EntityFacet: EntityCheck,
    AttributeFacet: AttributeCheck,
    PropertyFacet: PropertyCheck,
    ClassificationFacet: ClassificationCheck,
    MaterialFacet: MaterialCheck,
    PartOfFacet: PartOfCheck,
}


def check_of(facet: Facet, lookup: Lookup) -> Check:
    return _CHECKS[type(facet)](facet, lookup)


def _admitted(restriction: Restriction, values: Iterable[Value]) -> bool:
    return any(each.si is not None and restriction.admits(each.si) for each in values)


def _failure(subject: str, fault: str, content: Content) -> Failure:
    return Failure(subject, fault, _shown(content), content.values[0].written if content.values else None)


def _wrong_value(subject: str, content: Content, wanted: Restriction) -> Failure:
    if any(each.si is None for each in content.values):
        return Failure(subject, "has a faulty unit", f"{_shown(content)} in a unit that cannot be converted")
    near = _near_text(wanted, (each.written.value for each in content.values))
    if wanted.bounds and all(isinstance(each.written.value, str) and not each.written.time for each in content.values):
        near = "that is not a number"
    return _failure(subject, "has a wrong value", content)._replace(near_miss=near)


def _shown(content: Content) -> str:
    return _WITHOUT_VALUES.get(content.state) or listing([str(each.written) for each in content.values])


def _codes(classifications: Iterable[Classification]) -> str:
    return _names([each.code for each in classifications if each.code], "given without a code")


def _names(names: Sequence[str], otherwise: str = "nameless") -> str:
    return listing([show(name) for name in dict.fromkeys(names)], most=5) or otherwise


def _near_text(wanted: Restriction | None, values: Iterable[Any]) -> str | None:
    for each in values:
        if wanted and isinstance(each, str) and wanted.resembles(each) and not wanted.admits_name(each):
            return f"{show(each)} {_CASE}"
    return None
