"""Holds every instance to the JSON Schema of its entity."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate, compress, islice
from typing import Any, NamedTuple, Protocol

import jsonschema_rs

from ifcj.lint.rules.unique import unique_attributes
from ifcj.lint.schema.findings import Rejection, repeat_findings, schema_findings
from ifcj.model.findings import Finding
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.schemas.json_schema import entity_schema
from ifcj.schemas.release import Entity

_MOST_REJECTIONS = 1000
_MOST_REMEMBERED = 100_000

# Gives an instance as the flat layout has it. The converter provides this, and the sieve.
FlatObject = Callable[[Instance], dict[str, Any]]
# A test whose answer is the same for all instances with one signature.
Test = Callable[[Instance], bool]


class Sieve(Protocol):
    """Lets one instance stand in for all that JSON Schema cannot tell from it. Those share a signature."""

    def sift(
        self, positions: Sequence[int], is_sound: Test, is_spared: Test
    ) -> tuple[Mapping[int, Hashable], list[int], Links]:
        """The positions that may be faulty, each with any signature, some that are spared, and all references."""

    def is_long(self, instance: Instance) -> bool:
        """Whether it has many values."""


class Checked(NamedTuple):
    """The findings, and what the check comes by on its way: the positions that need no visit, and all references."""

    findings: list[Finding]
    spared: list[int]
    links: list[Links]


class SchemaCheck:
    def __init__(self, model: Model, flat_object: FlatObject, sieve: Sieve, is_spared: Test) -> None:
        self._model = model
        self._flat_object = flat_object
        self._sieve = sieve
        self._is_spared = is_spared
        self._rejections_of: dict[Hashable, list[Rejection]] = {}

    def run(self, run: Runner) -> Checked:
        """Raises ReadError at a syntax error anywhere."""
        whole = Checked([], [], [])
        for part in run("checking the schema", SchemaCheck._check, self, self._model.batches(long=True)):
            whole.findings.extend(part.findings)
            whole.spared.extend(part.spared)
            whole.links.extend(part.links)
        return whole

    def one_by_one(self) -> list[Finding]:
        """The findings of `run`, with no instance standing in for another."""
        return [
            finding
            for each in self._model
            for finding in (*schema_findings(each, self._rejections(each)), *repeat_findings(each))
        ]

    def _check(self, positions: Sequence[int]) -> Checked:
        if len(self._rejections_of) > _MOST_REMEMBERED:
            self._rejections_of = {}
        known = self._rejections_of
        doubtful, spared, links = self._sieve.sift(positions, self._is_sound, self._is_spared)
        found: list[Finding] = []
        for instance, signature in zip(self._model.at(list(doubtful)), doubtful.values(), strict=True):
            if signature and signature not in known:
                known[signature] = self._rejections(instance)
            found += schema_findings(instance, known[signature] if signature else self._rejections(instance))
        repeating = self._model.at(self._repeating(links))
        return Checked(found + [finding for each in repeating for finding in repeat_findings(each)], spared, [links])

    def _is_sound(self, instance: Instance) -> bool:
        if instance.entity is None or instance.entity.abstract:
            return False
        validator = _fast_validator(instance.entity, self._model.omitted)
        return validator.is_valid(self._flat_object(instance)) and not any(schema_findings(instance, ()))

    def _rejections(self, instance: Instance) -> list[Rejection]:
        """Where and why the JSON Schema of its entity rejects the instance."""
        entity, omitted = instance.entity, self._model.omitted
        if entity is None or entity.abstract:
            return [Rejection(("type",), "enum")]
        flat, validator = self._flat_object(instance), _fast_validator(entity, omitted)
        if validator.is_valid(flat):
            return []
        if self._sieve.is_long(instance):  # jsonschema would take minutes.
            errors: Iterator[Any] = ((each.instance_path, each.schema_path[-1]) for each in validator.iter_errors(flat))
        else:
            explained = _explainer(entity, omitted).iter_errors(_with_lists(flat))
            errors = ((each.absolute_path, each.validator) for each in explained)
        return [Rejection(tuple(path), keyword) for path, keyword in islice(errors, _MOST_REJECTIONS)]

    def _repeating(self, links: Links) -> list[int]:
        """The positions that refer to one instance twice, and have a list in which that may be a fault."""
        positions, counts, targets = links
        if self._model.store.is_large:
            from ifcj.model.arrays import repeating_sources

            return [each for each in repeating_sources(*links) if self._unique[self._model.index.codes[each]]]
        codes = items_at(self._model.index.codes, positions)
        spans = zip(positions, accumulate(counts), counts, strict=True)
        return [
            position
            for position, end, count in compress(spans, items_at(self._unique, codes))
            if count > 1 and len(set(targets[end - count : end])) < count
        ]

    @cached_property
    def _unique(self) -> list[bool]:
        entities = map(self._model.release.entity, self._model.index.names)
        return [bool(entity and unique_attributes(entity, references=True)) for entity in entities]


def _with_lists(value: Any) -> Any:
    """jsonschema takes no tuple for an array."""
    if isinstance(value, list | tuple):
        return list(map(_with_lists, value))
    return {key: _with_lists(each) for key, each in value.items()} if isinstance(value, dict) else value


@cache
def _fast_validator(entity: Entity, omitted: tuple[str, ...]) -> Any:
    return jsonschema_rs.Draft202012Validator(entity_schema(entity, omitted))


@cache
def _explainer(entity: Entity, omitted: tuple[str, ...]) -> Any:
    import jsonschema

    return jsonschema.Draft202012Validator(entity_schema(entity, omitted))
