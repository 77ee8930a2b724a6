"""Gets JSON Schema's verdict on every instance, and hands it to the lint stage.

Instances of one shape whose references lead to the same types get the same verdict, so only one of
them is validated. A model has a few thousand such signatures.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain, compress, islice, repeat
from operator import ne
from typing import Any

import jsonschema_rs

from ifcj.converter.ifcjson.mapper import flat_object
from ifcj.converter.spf.shapes import MOST_SHAPES, REF, STRING, Cut, fill, sample_of
from ifcj.converter.spf.store import LONG, store_of
from ifcj.lint.shape import Rejection, has_unique_references, repeat_findings, shape_findings
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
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
    return list(chain.from_iterable(run("checking shape", Judge.findings, Judge(model), store_of(model).all_batches())))


def judge_one_by_one(model: Model) -> list[Finding]:
    """`judge_shape`, with no instance standing in for another."""
    return [finding for each in model for finding in (*shape_findings(each, _rejections(each)), *repeat_findings(each))]


class Judge:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._store = store_of(model)
        self._regular: dict[bytes, bool] = {}
        self._sound: set[bytes] = set()
        self._rejections: dict[bytes, list[Rejection]] = {}

    def findings(self, positions: Sequence[int]) -> list[Finding]:
        if len(self._regular) > MOST_SHAPES or len(self._sound) + len(self._rejections) > 5 * MOST_SHAPES:
            self._regular, self._sound, self._rejections = {}, set(), {}
        repeating: list[int] = []
        sign = partial(self._signatures, repeating)
        signatures = self._store.by_shape(positions, self._irregular, sign, lambda odd: [b""] * len(odd))
        self._try_out(dict(zip(signatures, positions, strict=True)))
        found: list[Finding] = []
        if not self._sound.issuperset(signatures):
            doubtful = {p: each for p, each in zip(positions, signatures, strict=True) if each not in self._sound}
            for instance, signature in zip(self._model.at(list(doubtful)), doubtful.values(), strict=True):
                found += shape_findings(instance, self._rejections[signature] if signature else _rejections(instance))
                found += () if signature else repeat_findings(instance)
        return found + [finding for each in self._model.at(repeating) for finding in repeat_findings(each)]

    def _try_out(self, examples: dict[bytes, int]) -> None:
        """Validate one instance of each new signature."""
        new = [each for each in examples.keys() - self._sound if each and each not in self._rejections]
        for signature, instance in zip(new, self._model.at([examples[each] for each in new]), strict=True):
            rejections = _rejections(instance)
            if rejections or any(shape_findings(instance, rejections)):
                self._rejections[signature] = rejections
            else:
                self._sound.add(signature)

    def _irregular(self, pieces: Cut) -> set[bytes]:
        shapes = set(pieces.shapes)
        for shape in shapes.difference(self._regular):
            self._regular[shape] = sample_of(shape, self._store.parser) is not None
        return {shape for shape in shapes if not self._regular[shape]}

    def _signatures(self, repeating: list[int], positions: Sequence[int], pieces: Cut) -> list[bytes]:
        """Each shape with the types that it refers to, or empty where the instance needs a verdict of its own."""
        numbers = list(map(int, pieces.refs))
        codes = pick(self._codes, self._model.index.positions(numbers))
        signatures = fill(b";".join(pieces.shapes), REF, codes, b"#%d").split(b";")
        if max(map(len, pieces.strings), default=0) > _SHORT_STRING:
            strings = iter(pieces.strings)
            for which, shape in enumerate(pieces.shapes):
                if max(map(len, islice(strings, shape.count(STRING))), default=0) > _SHORT_STRING:
                    signatures[which] = b""
        counts = list(map(bytes.count, pieces.shapes, repeat(REF)))
        distinct = map(len, map(set, map(islice, repeat(iter(numbers)), counts)))
        for position, signature in compress(zip(positions, signatures, strict=True), map(ne, counts, distinct)):
            if signature and self._unique[self._codes[position]]:
                repeating.append(position)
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
