"""The elements that specifications apply to. Specifications with the same first facets share the work on those."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from ifcj.lint.ids.facets import Check, PropertyCheck
from ifcj.lint.ids.failures import Failure
from ifcj.lint.ids.restrictions import ANY
from ifcj.lint.ids.specifications import Facet
from ifcj.lint.report import Cardinality
from ifcj.model.elements.lookup import Lookup

# After so many passes over the same elements, an index of all their properties is cheaper.
_PASSES = 10


class Population:
    """Some elements by #number, with all that has been found out about them."""

    def __init__(self, numbers: Sequence[int], lookup: Lookup) -> None:
        self.numbers = numbers
        self._lookup = lookup
        self._alike: dict[Hashable, dict[Any, list[int]]] = {}
        self._by_text: dict[Hashable, dict[str | None, list[Any]]] = {}
        self._narrowed: dict[Facet | frozenset[str], Population] = {}

    def narrowed(self, check: Check) -> Population:
        """Those that meet a facet of an applicability."""
        if check.facet not in self._narrowed:
            self._narrowed[check.facet] = self._concerned(check)._meeting(check)
        return self._narrowed[check.facet]

    def failures(self, check: Check, cardinality: Cardinality) -> list[tuple[Failure, list[int]]]:
        """Each way in which a requirement is not met, with the elements that fail in that way."""
        alike = (self if cardinality == "required" else self._concerned(check))._observed(check)
        judged = ((check.failure(seen, cardinality), numbers) for seen, numbers in alike.items())
        return [(failure, numbers) for failure, numbers in judged if failure]

    def _observed(self, check: Check) -> dict[Any, list[int]]:
        if check.question not in self._alike:
            alike: dict[Any, list[int]] = {}
            for number, seen in zip(self.numbers, check.observe(self.numbers), strict=True):
                alike.setdefault(seen, []).append(number)
            self._alike[check.question] = alike
        return self._alike[check.question]

    def _meeting(self, check: Check) -> Population:
        alike = self._observed(check)
        met = [alike[seen] for seen in self._likely(check) if not check.failure(seen, "required")]
        return self if len(met) == len(alike) else Population(sorted(chain.from_iterable(met)), self._lookup)

    def _likely(self, check: Check) -> Iterable[Any]:
        """A facet that lists its values can be met only by one of those texts, or by something that is no text."""
        value = getattr(check.facet, "value", None)
        if value is None or value.texts is None:
            return self._observed(check)
        if check.question not in self._by_text:
            index = self._by_text[check.question] = {}
            for seen in self._observed(check):
                for each in check.values_in(seen):
                    index.setdefault(each if isinstance(each, str) else None, []).append(seen)
        return {seen for text in (*value.texts, None) for seen in self._by_text[check.question].get(text, ())}

    def _concerned(self, check: Check) -> Population:
        """At least all that have what a check is about."""
        if not isinstance(check, PropertyCheck) or not (names := check.facet.name.texts) or len(self._alike) < _PASSES:
            return self
        if names not in self._narrowed:
            owners = {number for name in names for number in self._owners_by_property.get(name, ())}
            self._narrowed[names] = Population(sorted(owners), self._lookup)
        return self._narrowed[names]

    @cached_property
    def _owners_by_property(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, sets in zip(self.numbers, self._lookup.properties.sets(self.numbers, ANY.admits_name), strict=True):
            for member in chain.from_iterable(sets.values()):
                found.setdefault(member.name, []).append(number)
        return found
