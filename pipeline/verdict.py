"""Gets JSON Schema's verdict on every instance, and hands it to the lint stage.

Instances of one shape whose references lead to the same types get the same verdict, so only one of
them is validated. A model has a few thousand such signatures.
"""

from array import array
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import accumulate, compress, islice
from operator import not_
from typing import Any

import jsonschema_rs

from ifcj.converter.ifcjson.mapper import flat_object
from ifcj.converter.spf.shapes import MOST_SHAPES, REF, STRING, Cut, fill, sample_of
from ifcj.converter.spf.store import LONG, store_of
from ifcj.lint.shape import Rejection, has_unique_references, repeat_findings, shape_findings
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.picking import pick
from ifcj.model.work import Runner
from ifcj.schemas.declarations import Entity
from ifcj.schemas.json_schema import entity_schema

# No declaration limits a string to fewer characters, except GlobalId's, which has a rule of its own.
_SHORT_STRING = 255
_MOST_REJECTIONS = 1000


def judge_shape(model: Model, run: Runner) -> list[Finding]:
    """The findings on shape. Raises ReadError at a syntax error, because this pass reads every value."""
    return survey(model, run)[0]


def survey(model: Model, run: Runner) -> tuple[list[Finding], list[Links]]:
    """`judge_shape`, and all references, which this pass finds on the way."""
    results = list(run("checking shape", Judge.judge, Judge(model), store_of(model).all_batches()))
    return [each for found, _ in results for each in found], [each for _, links in results for each in links]


def judge_one_by_one(model: Model) -> list[Finding]:
    """`judge_shape`, with no instance standing in for another."""
    return [finding for each in model for finding in (*shape_findings(each, _rejections(each)), *repeat_findings(each))]


class Judge:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._store = store_of(model)
        # How many references each shape has, or -1 if the fast path cannot read it.
        self._references: dict[bytes, int] = {}
        self._sound: set[bytes] = set()
        self._rejections: dict[bytes, list[Rejection]] = {}
        # Of the current batch: its references, and the positions that may hold one member twice.
        self._links: list[Links] = []
        self._repeating: list[int] = []

    def judge(self, positions: Sequence[int]) -> tuple[list[Finding], list[Links]]:
        if len(self._references) > MOST_SHAPES or len(self._sound) + len(self._rejections) > 5 * MOST_SHAPES:
            self._references, self._sound, self._rejections = {}, set(), {}
        self._links, self._repeating = [], []
        signatures = self._store.by_shape(positions, self._irregular, self._signatures, self._unsigned)
        found: list[Finding] = []
        if not self._sound.issuperset(signatures):
            unknown = map(not_, map(self._sound.__contains__, signatures))
            unsound = dict(compress(zip(positions, signatures, strict=True), unknown))
            self._try_out({signature: position for position, signature in unsound.items()})
            doubtful = {position: each for position, each in unsound.items() if each not in self._sound}
            for instance, signature in zip(self._model.at(list(doubtful)), doubtful.values(), strict=True):
                found += shape_findings(instance, self._rejections[signature] if signature else _rejections(instance))
                found += () if signature else repeat_findings(instance)
        found += [finding for each in self._model.at(self._repeating) for finding in repeat_findings(each)]
        return found, self._links

    def _try_out(self, examples: dict[bytes, int]) -> None:
        """Validate one instance of each new signature."""
        new = [each for each in examples if each and each not in self._rejections]
        for signature, instance in zip(new, self._model.at([examples[each] for each in new]), strict=True):
            rejections = _rejections(instance)
            if rejections or any(shape_findings(instance, rejections)):
                self._rejections[signature] = rejections
            else:
                self._sound.add(signature)

    def _irregular(self, pieces: Cut) -> set[bytes]:
        shapes = set(pieces.shapes)
        for shape in shapes.difference(self._references):
            self._references[shape] = shape.count(REF) if sample_of(shape, self._store.parser) else -1
        return {shape for shape in shapes if self._references[shape] < 0}

    def _unsigned(self, positions: Sequence[int]) -> list[bytes]:
        self._links.append(Links.of(self._model, positions))
        return [b""] * len(positions)

    def _signatures(self, positions: Sequence[int], pieces: Cut) -> list[bytes]:
        """Each shape with the types that it refers to, or empty where the instance needs a verdict of its own."""
        numbers, targets = pieces.refs, self._model.index.positions(pieces.refs)
        signatures = fill(b";".join(pieces.shapes), REF, pick(self._codes, targets), b"#%d").split(b";")
        if max(map(len, pieces.strings), default=0) > _SHORT_STRING:
            strings = iter(pieces.strings)
            for which, shape in enumerate(pieces.shapes):
                if max(map(len, islice(strings, shape.count(STRING))), default=0) > _SHORT_STRING:
                    signatures[which] = b""
        counts = list(map(self._references.__getitem__, pieces.shapes))
        self._links.append(Links(positions, array("i", counts), array("i", targets)))
        spans = zip(positions, signatures, accumulate(counts), counts, strict=True)
        self._repeating += [
            position
            for position, signature, end, count in compress(spans, pick(self._unique, pick(self._codes, positions)))
            if count > 1 and len(set(numbers[end - count : end])) < count and signature
        ]
        return signatures

    @cached_property
    def _codes(self) -> Sequence[int]:
        """The code of each position's type. The last, which position -1 picks, stands for no instance."""
        codes = self._model.index.codes[:]
        codes.append(len(self._model.index.names))
        return codes

    @cached_property
    def _unique(self) -> list[bool]:
        return [has_unique_references(self._model.release.entity(name)) for name in self._model.index.names]


def _rejections(instance: Instance) -> list[Rejection]:
    """Where and why the JSON Schema of its entity rejects the instance."""
    entity, model = instance.entity, instance.model
    if entity is None or entity.abstract:
        return [Rejection(("type",), "enum")]
    flat = flat_object(instance)
    validator = _fast_validator(entity, model.omitted)
    if validator.is_valid(flat):
        return []
    if store_of(model).lengths[model.index.position(instance.id)] > LONG:  # jsonschema would take minutes.
        errors: Iterator[Any] = ((each.instance_path, each.schema_path[-1]) for each in validator.iter_errors(flat))
    else:
        explainer = _explainer(entity, model.omitted)
        errors = ((each.absolute_path, each.validator) for each in explainer.iter_errors(_with_lists(flat)))
    return [Rejection(tuple(path), keyword) for path, keyword in islice(errors, _MOST_REJECTIONS)]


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
