"""Gets JSON Schema's verdict on every instance, and hands it to the lint stage.

Instances of one shape whose references lead to the same types get the same verdict, so only one of
them is validated. A model has a few thousand such signatures. Most instances need not even be cut into
their shape, because one with the same outline was found sound.
"""

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import accumulate, compress, islice, repeat
from operator import not_
from typing import Any

import jsonschema_rs

from ifcj.converter.ifcjson.mapper import flat_object
from ifcj.converter.spf.shapes import MOST_SHAPES, REF, STRING, Cut, fill, outline, sample_of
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
_MOST_REMEMBERED = 5 * MOST_SHAPES
# An outline hides the digits in an enumeration's item and in a type's name, and an exponent that overflows.
_HIDES_TOO_MUCH = re.compile(rb"[(, \t](?:\.|[A-Za-z_])\w*1\w*[ \t]*[.(]|[Ee][-+]?111").search

Outline = tuple[int, bytes]


def judge_shape(model: Model, run: Runner) -> tuple[list[Finding], list[Links]]:
    """The findings on shape, and all references. Raises ReadError at a syntax error anywhere."""
    results = list(run("checking shape", Judge.judge, Judge(model), store_of(model).all_batches()))
    return [each for found, _ in results for each in found], [links for _, links in results]


def judge_one_by_one(model: Model) -> list[Finding]:
    """The findings of `judge_shape`, with no instance standing in for another."""
    return [finding for each in model for finding in (*shape_findings(each, _rejections(each)), *repeat_findings(each))]


class Judge:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._store = store_of(model)
        self._sound_outlines: set[Outline] = set()
        self._regular: dict[bytes, bool] = {}
        self._sound: set[bytes] = set()
        self._rejections: dict[bytes, list[Rejection]] = {}

    def judge(self, positions: Sequence[int]) -> tuple[list[Finding], Links]:
        for known in self._sound_outlines, self._regular, self._sound, self._rejections:
            if len(known) > _MOST_REMEMBERED:
                known.clear()
        text, numbers, longest_string = outline(self._store.joined(positions))
        if text.count(b"#") != len(positions) or b"%" in text:
            found, links = self._by_shape(positions)[0], Links.of(self._model, positions)
        else:
            counts = array("i", list(map(bytes.count, text.split(b";")[:-1], repeat(REF))))
            targets = self._model.index.positions(numbers)
            links = Links(positions, counts, array("i", targets))
            texts = fill(text, REF, pick(self._codes, targets), b"#%d").split(b";")[:-1]
            found = self._by_outline(positions, texts, longest_string > _SHORT_STRING)
        repeating = self._model.at(self._repeating(links))
        return found + [finding for each in repeating for finding in repeat_findings(each)], links

    def _by_outline(self, positions: Sequence[int], texts: list[bytes], long_strings: bool) -> list[Finding]:
        """`texts` are the outlines, with the types that each refers to."""
        outlines = list(zip(pick(self._codes, positions), texts, strict=True))
        unknown = list(map(not_, map(self._sound_outlines.__contains__, outlines)))
        if long_strings:
            lengths = pick(self._store.lengths, positions)
            unknown = [new or length > _SHORT_STRING for new, length in zip(unknown, lengths, strict=True)]
        found, sound = self._by_shape(list(compress(positions, unknown)))
        for each in set(compress(compress(outlines, unknown), sound)):
            if not _HIDES_TOO_MUCH(each[1], each[1].index(b"(")):
                self._sound_outlines.add(each)
        return found

    def _by_shape(self, positions: Sequence[int]) -> tuple[list[Finding], list[bool]]:
        """The findings, and for each position whether all instances with its signature are sound."""
        signatures = self._store.by_shape(positions, self._irregular, self._signatures, lambda odd: [b""] * len(odd))
        self._try_out(dict(zip(signatures, positions, strict=True)))
        sound = list(map(self._sound.__contains__, signatures))
        doubtful = dict(compress(zip(positions, signatures, strict=True), map(not_, sound)))
        found: list[Finding] = []
        for instance, signature in zip(self._model.at(list(doubtful)), doubtful.values(), strict=True):
            found += shape_findings(instance, self._rejections[signature] if signature else _rejections(instance))
        return found, sound

    def _try_out(self, examples: dict[bytes, int]) -> None:
        """Validate one instance of each new signature."""
        new = [each for each in examples if each and each not in self._sound and each not in self._rejections]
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

    def _signatures(self, positions: Sequence[int], pieces: Cut) -> list[bytes]:
        """Each shape with the types that it refers to, or empty where the instance needs a verdict of its own."""
        codes = pick(self._codes, self._model.index.positions(pieces.refs))
        signatures = fill(b";".join(pieces.shapes), REF, codes, b"#%d").split(b";")
        if max(map(len, pieces.strings), default=0) > _SHORT_STRING:
            strings = iter(pieces.strings)
            for which, shape in enumerate(pieces.shapes):
                if max(map(len, islice(strings, shape.count(STRING))), default=0) > _SHORT_STRING:
                    signatures[which] = b""
        return signatures

    def _repeating(self, links: Links) -> list[int]:
        """The positions that refer to one instance twice, and have a list in which that may be a fault."""
        positions, counts, targets = links
        spans = zip(positions, accumulate(counts), counts, strict=True)
        return [
            position
            for position, end, count in compress(spans, pick(self._unique, pick(self._codes, positions)))
            if count > 1 and len(set(targets[end - count : end])) < count
        ]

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
