"""What each facet looks at in an element, and how it judges that.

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
from ifcj.lint.ids.failures import (
    EMPTY,
    MISSING,
    PROHIBITED,
    SUBTYPE,
    WRONG,
    Failure,
    NearMiss,
    failure_of,
    namesake,
    near_text,
    shown_content,
    shown_names,
    wrong_value,
)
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

    def advice(self, like: Measure | None, cardinality: Cardinality) -> str:
        """How to mend a failure, for an IDS that has no instructions."""
        if getattr(self.facet, "value", ANY) is None:
            return f"{'Remove' if cardinality == 'prohibited' else 'Fill in'} {self.subject}."
        if cardinality == "prohibited":
            return f"Change {self.subject}, so that it is not {self.wanted(like)}."
        return f"Set {self.subject} to {self.wanted(like)}."

    def values_in(self, seen: Seen) -> Iterable[Any]:
        """All that the facet's `value` may be compared with."""
        return ()

    def near_misses(self, numbers: Sequence[int], failure: Failure) -> Iterable[NearMiss | None]:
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
            return Failure(self.subject, PROHIBITED, self._shown(seen)) if matches else None
        if matches or (cardinality == "optional" and not is_of_class):
            return None
        if not is_of_class or wanted is None:
            near = SUBTYPE if seen.names[0] in self.subtypes() else None
            return Failure(self.subject, WRONG, seen.names[-1], near_miss=near)
        fault = f"is right, but the predefined type {WRONG if seen.predefined else MISSING}"
        return Failure(self.subject, fault, self._shown(seen), near_miss=near_text(wanted, seen.predefined))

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
            return next((failure_of(name, PROHIBITED, content) for name, content in matching), None)
        for name, content in filled:
            if value and not _admitted(value, content.values):
                return wrong_value(name, content, value)
        if filled or (cardinality == "optional" and all(content.state == "null" for _, content in seen)):
            return None
        if not seen:
            return Failure(self.subject, MISSING, "no attribute of its class")
        return failure_of(seen[0][0], EMPTY, seen[0][1])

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
            return Failure(self.subject, MISSING, "missing")
        for set_name, properties in seen:
            if not properties and cardinality == "required":
                return Failure(f"{set_name}.{self.facet.name.label}", MISSING, "missing")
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

    def advice(self, like: Measure | None, cardinality: Cardinality) -> str:
        if self.facet.data_type and not self.facet.value and cardinality != "prohibited":
            return f"Fill in {self.subject} as {self.wanted(like)}."
        return super().advice(like, cardinality)

    def values_in(self, seen: _Sets) -> Iterable[Any]:
        return (value.written.value for _, properties in seen for _, content in properties for value in content.values)

    def near_misses(self, numbers: Sequence[int], failure: Failure) -> Iterable[NearMiss | None]:
        # A pattern for the name may match half of all properties.
        if failure.fault != MISSING or not self.facet.name.texts:
            return super().near_misses(numbers, failure)
        return map(self._namesake, self.lookup.properties.sets(numbers, ANY.admits_name))

    def _namesake(self, sets: dict[str, list[Member]]) -> NearMiss | None:
        wanted_set, wanted = self.facet.property_set, self.facet.name
        namesakes = (
            (set_name, each.name)
            for set_name, members in sets.items()
            for each in members
            if wanted.resembles(each.name) and not (wanted_set.admits_name(set_name) and wanted.admits_name(each.name))
        )
        if nearest := max(namesakes, key=lambda names: wanted_set.resembles(names[0]), default=None):
            return namesake(".".join(nearest), self.subject, wanted_set.resembles(nearest[0]))
        return None

    def _judged(self, subject: str, content: Content, cardinality: Cardinality) -> Failure | None:
        data_type, value = self.facet.data_type, self.facet.value
        typed = [each for each in content.values if data_type in (None, each.written.type.upper())]
        if not (data_type or value) and cardinality != "required":
            return failure_of(subject, PROHIBITED, content) if cardinality == "prohibited" else None
        matches = _admitted(value, typed) if value else bool(typed)
        if cardinality == "prohibited":
            return failure_of(subject, PROHIBITED, content) if matches else None
        if matches:
            return None
        if not content.values:
            return failure_of(subject, "cannot be checked by IDS" if content.state == "opaque" else EMPTY, content)
        if typed and value:
            return wrong_value(subject, Content("values", tuple(typed)), value)
        types = listing(list(dict.fromkeys(each.written.type or "untyped value" for each in content.values)))
        return Failure(subject, "has the wrong data type", f"{shown_content(content)} as an {types}")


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
            return Failure(self.subject, PROHIBITED, _codes(matching)) if matching else None
        if matching or (cardinality == "optional" and not seen):
            return None
        if in_system:
            near = near_text(value, self.values_in(seen))
            return Failure(self.subject, WRONG, _codes(in_system), near_miss=near)
        systems = list(dict.fromkeys(show(each.system) if each.system else "a nameless system" for each in seen))
        others = NearMiss(f"it is classified in {listing(systems)}") if seen else None
        near = near_text(system, (each.system for each in seen))
        return Failure(self.subject, MISSING, "missing", near_miss=near or others)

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
            return Failure(self.subject, MISSING, "missing") if cardinality == "required" else None
        value = self.facet.value
        matching = list(filter(value.admits_name, seen)) if value else seen
        matches = bool(matching) or not value
        if cardinality == "prohibited":
            return Failure(self.subject, PROHIBITED, shown_names(matching)) if matches else None
        return None if matches else Failure(self.subject, WRONG, shown_names(seen), near_miss=near_text(value, seen))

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
                Failure(self.subject, PROHIBITED, self._shown(seen.matching)) if cardinality == "prohibited" else None
            )
        if seen.nearest and cardinality != "prohibited":
            return Failure(self.subject, WRONG, listing(list(map(self._with_host, seen.nearest))))
        return Failure(self.subject, MISSING, "missing") if cardinality == "required" else None

    def wanted(self, like: Measure | None = None) -> str:
        through = "" if self.facet.relations == RELATIONS else f" through {listing(self.facet.relations)}"
        return self._whole.wanted() + through

    def advice(self, like: Measure | None, cardinality: Cardinality) -> str:
        return f"Make the elements {'no ' if cardinality == 'prohibited' else ''}part of {self.wanted()}."

    def near_misses(self, numbers: Sequence[int], failure: Failure) -> Iterable[NearMiss | None]:
        return super().near_misses(numbers, failure) if failure.fault == PROHIBITED else map(self._near, numbers)

    def _near(self, number: int) -> NearMiss | None:
        if number in self._in_subtypes:
            return SUBTYPE._replace(words=f"it is part of {self._shown(self._in_subtypes[number])}: {SUBTYPE.words}")
        if number in self._related_otherwise:
            return NearMiss(
                f"it is part of {self._shown(self._related_otherwise[number])}, but through other relationships",
                "If any relationship will do, leave the relation out of the IDS's partOf.",
                "IDS author",
            )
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


def _codes(classifications: Iterable[Classification]) -> str:
    return shown_names([each.code for each in classifications if each.code], "given without a code")
