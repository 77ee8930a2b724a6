"""Holds a document, as its author wrote it, to the published JSON Schema.

`check` judges the model, which has lost the document's spelling, ids and envelope. Here the schema runs on those
too, and what nothing else reports becomes a finding: one for each key.

The schema leads each object to its entity's definition by its `type`. That step is taken here, level by level. So
only the entities in use are compiled, and no validator has to go down through nested objects.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain
from typing import Any, NamedTuple, Protocol

import jsonschema_rs
import orjson

from ifcj.lint.overlap import keys_with_findings
from ifcj.lint.rules.schema import spelling, structure
from ifcj.lint.schema.check import FlatObject
from ifcj.lint.schema.findings import Rejection
from ifcj.model.findings import Finding
from ifcj.model.guid import GUID
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import listing, show
from ifcj.model.work import Runner
from ifcj.schemas.json_schema import Schema, entity_schema, envelope_schema
from ifcj.schemas.omissions import entities_in
from ifcj.schemas.release import Entity, Release, key_of

Path = tuple[str | int, ...]
# A finding, and the path to its value from its object, or from the envelope if it is on no instance.
Unplaced = tuple[Finding, Path]

_LONGEST_SHOWN = 100
_COUNT_KEYS = {"argumentCount", "extraArguments"}
_KINDS = {"string": "a string", "array": "a list", "object": "an object"}


class Objects(Protocol):
    """The objects of one part that became instances, by their ordinals."""

    numbers: Sequence[int]
    names: Sequence[str]

    @property
    def reported(self) -> Container[tuple[int, str | None]]:
        """The ordinal and the key of each value that the reader has reported."""

    def written(self, ordinal: int) -> dict[str, Any]:
        """The object, with only the `type` left of those that stand inline in it."""

    def respelt(self, ordinal: int, entity: Entity, key: str) -> Any:
        """A value of `written` with the accepted spellings brought to ifcj's own. None leaves the key out."""


class Written(Protocol):
    """A document that has `ifcjFormat`. The converter provides it."""

    def envelope(self) -> dict[str, Any]:
        """All but the items of `data`."""

    def respelt_envelope(self) -> dict[str, Any]:
        """`envelope`, with the accepted spellings brought to ifcj's own."""

    def parts(self) -> Sequence[int]:
        """The runs of items that can be parsed one at a time."""

    def items(self, part: int) -> list[Any]:
        """The parsed items of a part."""

    def objects(self, part: int) -> Objects:
        """The part as the reader sees it, which takes several times as long as `items`."""

    def locate(self, findings: Sequence[Unplaced]) -> list[Finding]:
        """The findings with their pointer, line and column."""


def document_findings(model: Model, written: Written, flat_object: FlatObject, run: Runner) -> list[Finding]:
    check = _PartCheck(model, written, flat_object)
    in_parts = run("checking the document", _PartCheck.findings, check, written.parts())
    return written.locate([*_envelope_findings(model, written), *chain.from_iterable(in_parts)])


class _Definition:
    """An entity's definition in the schema."""

    def __init__(self, entity: Entity, omitted: tuple[str, ...]) -> None:
        self._schema = entity_schema(entity, omitted, nested=True)
        self.keys: Container[str] = self._schema["properties"]
        self.is_valid = jsonschema_rs.Draft202012Validator(self._schema).is_valid

    @cached_property
    def _without_required(self) -> Any:
        return jsonschema_rs.Draft202012Validator(self._schema | {"required": []})

    def rejected_keys(self, value: dict[str, Any]) -> list[str]:
        """The keys that are missing or unknown, or whose values are rejected."""
        if self.is_valid(value):
            return []
        missing = [key for key in self._schema["required"] if key not in value]
        return missing + [key for key in value if not self._without_required.is_valid({key: value[key]})]

    def rejection(self, key: str, value: Any) -> Rejection | None:
        """The first thing that is wrong with one key's value. None stands for a key that is left out."""
        if value is None:
            return Rejection((key,), "required") if key in self._schema["required"] else None
        try:
            self._without_required.validate({key: value})
        except jsonschema_rs.ValidationError as error:
            return Rejection(tuple(error.instance_path) or (key,), str(error.schema_path[-1]))
        return None


_definition = cache(_Definition)


class _PartCheck:
    def __init__(self, model: Model, written: Written, flat_object: FlatObject) -> None:
        self._model = model
        self._written = written
        self._flat_object = flat_object
        self._noted = keys_with_findings(model.notes)

    def findings(self, part: int) -> list[Unplaced]:
        model = self._model
        if _all_pass(self._written.items(part), model.release, model.omitted):
            return []
        objects, rejected = self._written.objects(part), {}
        for ordinal, name in enumerate(objects.names):
            # An unknown or abstract type is a finding on the instance, and leaves nothing to judge its keys by.
            entity = model.release.entity(name)
            if entity and not entity.abstract:
                keys = _definition(entity, model.omitted).rejected_keys(objects.written(ordinal))
                if keys := [key for key in keys if (ordinal, key) not in objects.reported]:
                    rejected[ordinal] = keys
        instances = model.at(model.index.positions([objects.numbers[ordinal] for ordinal in rejected]))
        return [
            found
            for (ordinal, keys), instance in zip(rejected.items(), instances, strict=True)
            for found in self._on_object(objects, ordinal, keys, instance)
        ]

    def _on_object(self, objects: Objects, ordinal: int, keys: list[str], instance: Instance) -> Iterator[Unplaced]:
        entity, written, flat = instance.entity, objects.written(ordinal), self._flat_object(instance)
        assert entity is not None
        definition = _definition(entity, self._model.omitted)
        # A reference to a missing, unknown or abstract instance has its finding, and hides no other in its list.
        untyped = {
            key: found
            for key in keys
            if key in _explicit(entity) and (found := _untyped_in(flat.get(key), key, entity))
        }
        for key, replacements in untyped.items():
            flat[key], written[key] = _replaced(flat[key], replacements), _replaced(written.get(key), replacements)
        keys = [key for key in keys if key not in untyped or definition.rejection(key, written[key])]
        # The faults that the model has kept are reported as they would be in SPF.
        reported = {*definition.rejected_keys(flat), *self._noted.get(instance.id, ())}
        if reported & _COUNT_KEYS:
            reported |= _COUNT_KEYS
        if entity.rooted and written.get("ifcGuid") is None and not _has_valid_guid(instance):
            reported.add("globalId")
        for key in keys:
            if key in reported:
                continue
            respelt = _replaced(objects.respelt(ordinal, entity, key), untyped.get(key, {}))
            rejection = definition.rejection(key, respelt)
            if rejection is None:
                fault = _respelling(written, key, respelt, entity)
            elif rejection.keyword == "required" and key not in written and key != "globalId":
                fault = _Fault(spelling.name, (), f"'{key}' is left to the object around this one; write it out")
            elif self._leads_to_abstract(respelt, rejection):
                continue
            else:
                fault = _flaw({key: respelt}, rejection.path, flat, definition, entity)
            yield fault.finding(instance.id, _attributes(entity).get(key))

    def _leads_to_abstract(self, value: Any, rejection: Rejection) -> bool:
        """Whether a reference is rejected for the type of an instance that `schema/abstract-type` reports."""
        name = _at(value, rejection.path[1:]) if rejection.path[-1] == "type" else None
        entity = self._model.release.entity(name) if type(name) is str else None
        return bool(entity and entity.abstract and name in self._model.index.names)


def _all_pass(level: list[Any], release: Release, omitted: tuple[str, ...]) -> bool:
    """Whether the schema accepts these items, with all that stands inline in them."""
    if not all(type(name := item.get("type")) is str and name in release.entity_names for item in level):
        return False
    while level:
        by_type = defaultdict(list)
        for each in level:
            by_type[each["type"]].append(each)
        level = []
        for name, group in by_type.items():
            # A typed value was judged with its object.
            if entity := release.entity(name):
                try:
                    if entity.abstract or not all(map(_definition(entity, omitted).is_valid, group)):
                        return False
                except ValueError:  # A value is too deep for the validator.
                    return False
            for key in _slots(name, release):
                values = [value for each in group if (value := each.get(key))]
                while values and type(values[0]) is list:
                    values = list(chain.from_iterable(values))
                level += [value for value in values if "ref" not in value]
    return True


@cache
def _slots(name: str, release: Release) -> list[str]:
    """The keys of an object or a typed value under which an object can stand inline."""
    if entity := release.entity(name):
        return [each.key for each in entity.attributes if entities_in(each.type, release)]
    return ["value"] if entities_in(release.resolve(name), release) else []


def _untyped_in(value: Any, key: str, entity: Entity) -> dict[int | None, Any]:
    """A sound reference for each one in a flat value that leads to no concrete entity, by its index in the list."""
    items: Iterable[tuple[int | None, Any]] = enumerate(value) if type(value) is list else [(None, value)]
    release, sound = entity.release, {}
    for index, item in items:
        if type(item) is dict and "ref" in item and not _is_concrete(item.get("type", ""), release):
            declared = entity.attributes[entity.positions[_attributes(entity)[key]]].type
            allowed = [name for name in entities_in(declared, release) if _is_concrete(name, release)]
            sound[index] = {"type": min(allowed, default=None), "ref": item["ref"]}
    return sound


def _replaced(value: Any, replacements: dict[int | None, Any]) -> Any:
    if replacements and type(value) is list and None not in replacements:
        return [replacements.get(index, each) for index, each in enumerate(value)]
    return replacements.get(None, value)


def _is_concrete(name: str, release: Release) -> bool:
    return (entity := release.entity(name)) is not None and not entity.abstract


def _has_valid_guid(instance: Instance) -> bool:
    guid = instance.get("GlobalId")
    return guid is not None and GUID.fullmatch(guid) is not None


@cache
def _attributes(entity: Entity) -> dict[str, str]:
    return {key_of(name): name for name in (*entity.positions, *entity.inverses)}


class _Fault(NamedTuple):
    rule: str
    path: Path
    message: str
    expected: str | None = None
    found: str | None = None

    def finding(self, number: int | None = None, attribute: str | None = None) -> Unplaced:
        rule, path, message, expected, found = self
        severity = spelling.severity if rule == spelling.name else structure.severity
        made = Finding(rule, severity, message, express_id=number, attribute=attribute, expected=expected, found=found)
        return made, path


def _respelling(written: dict[str, Any], key: str, respelt: Any, entity: Entity) -> _Fault:
    """The note on a value that the schema accepts once it has ifcj's spelling."""
    value, attribute = written.get(key), _attributes(entity).get(key)
    if key == "type":
        return _Fault(spelling.name, (), f"the object has no 'type'; write \"type\":{_json(respelt)}", _json(respelt))
    if attribute in entity.inverses:
        items = value if type(value) is list else [value]
        if any(type(each) is dict and each.keys() == {"type"} for each in items):
            advice = "list a reference" if entity.rooted else "leave the key out"
            return _Fault(spelling.name, (key,), f"an object is nested in '{key}'; put it into 'data', and {advice}")
    if respelt is None and value is not None and (attribute in entity.inverses or key not in _explicit(entity)):
        reason = "only an IfcRoot lists its inverse attributes" if attribute in entity.inverses else "it is derived"
        return _Fault(spelling.name, (key,), f"leave '{key}' out, because {reason}")
    path: Path = (key,)
    while type(value) is list and type(respelt) is list and value != respelt:
        step = next(step for step, (one, other) in enumerate(zip(value, respelt, strict=True)) if one != other)
        path, value, respelt = (*path, step), value[step], respelt[step]
    return _misspelt(path, value, respelt)


@cache
def _explicit(entity: Entity) -> frozenset[str]:
    return frozenset(each.key for each in entity.attributes if not each.derived)


def _misspelt(path: Path, value: Any, respelt: Any) -> _Fault:
    expected, found = None if respelt is None else _json(respelt), _json(value)
    advice = "leave it out" if expected is None else f"write {expected}"
    return _Fault(spelling.name, path, f"{_label(path)} is spelt {found}; {advice}", expected, found)


def _flaw(holder: dict[str, Any], path: Path, flat: dict[str, Any], definition: _Definition, entity: Entity) -> _Fault:
    """The error for a value that the reader could make sense of, although it has no accepted spelling."""
    key, value = str(path[0]), _at(holder, path)
    if key not in definition.keys:
        reason = "it is only for a wrong number of values" if key in _COUNT_KEYS else f"{entity.name} has no such key"
        return _Fault(structure.name, path, f"leave {show(key)} out, because {reason}", found=_json(value))
    right = _at(flat, path)
    if path[-1] in ("globalId", "ref"):
        expected = "a UUID"
    elif path[-1] == "type":
        expected = "the type of the object that it leads to" if right is None else _json(right)
    elif type(value) is dict and value.get("raw") is not None and (right is None or _refers(right)):
        expected = "written without 'raw'"
    elif len(path) == 1 and _attributes(entity).get(key) in entity.inverses:
        expected = "a list of references"
    elif _attributes(entity).get(key) in entity.inverses or _refers(right):
        expected = "a reference with just 'type' and 'ref'"
    elif key == "ifcGuid":
        expected = "a string"
    else:
        expected = "left out" if right is None else f"written as {_json(right)}"
    return _wrong(path, value, expected)


def _refers(flat_value: Any) -> bool:
    """A flat object's ids are not the document's, so a value that has one cannot be shown as the right spelling."""
    return b'"ref":' in orjson.dumps(flat_value)


def _wrong(path: Path, value: Any, expected: str) -> _Fault:
    found = "nothing" if value is None else _json(value)
    return _Fault(structure.name, path, f"{_label(path)} must be {expected}, but is {found}", expected, found)


def _envelope_findings(model: Model, written: Written) -> Iterator[Unplaced]:
    envelope, respelt = written.envelope(), written.respelt_envelope()
    schema, validator = _envelope_definition(model.release, "omitted" in envelope)
    if validator.is_valid(envelope):
        return
    # A note on what a time stamp says is no finding on how it is written.
    earlier = (each for each in model.notes if each.severity != "note" or each.rule == "syntax/release")
    pointers = {each.pointer for each in earlier if each.express_id is None}
    flaws, keys = dict(_envelope_rejections(schema, validator, respelt)), set()
    for path, rejecting in (flaws | dict(_envelope_rejections(schema, validator, envelope))).items():
        steps = [str(step).replace("~", "~0").replace("/", "~1") for step in path]
        if any("/".join(["", *steps[:length]]) in pointers for length in range(1, len(path) + 1)):
            continue
        # As with an object, there is one finding for each key.
        if (key := path[: 2 if path[0] == "header" else 1]) not in keys:
            keys.add(key)
            value = _at(envelope, path)
            if path not in flaws and rejecting:
                yield _misspelt(path, value, _at(respelt, path)).finding()
            else:
                yield _wrong(path, value, _described(rejecting)).finding()


@cache
def _envelope_definition(release: Release, partial: bool) -> tuple[Schema, Any]:
    schema = envelope_schema(release, partial, {})
    return schema, jsonschema_rs.Draft202012Validator(schema)


def _envelope_rejections(schema: Schema, validator: Any, envelope: dict[str, Any]) -> Iterator[tuple[Path, Schema]]:
    """The path of each value that is rejected or missing, and what the schema says there: nothing if it is unknown."""
    for error in validator.iter_errors(envelope):
        path, rejecting = tuple(error.instance_path), schema
        for step in path:
            rejecting = rejecting["items"] if type(step) is int else rejecting["properties"][step]
        if error.schema_path[-1] not in ("required", "additionalProperties"):
            yield path, rejecting
            continue
        known, value = rejecting["properties"], _at(envelope, path)
        yield from (((*path, key), known[key]) for key in rejecting.get("required", ()) if key not in value)
        yield from (((*path, key), {}) for key in value if key not in known)


def _described(schema: Schema) -> str:
    if "enum" in schema or "const" in schema:
        return listing(list(map(_json, schema.get("enum") or [schema["const"]])), "or")
    if "pattern" in schema:
        return "the name of the release, such as IFC4"
    if schema.get("items", {}).get("type") == "string":
        return "a list of strings"
    if "enum" in schema.get("items", {}):
        return f"a list of {_described(schema['items'])}"
    return _KINDS[schema["type"]] if schema else "left out"


def _at(value: Any, path: Path) -> Any:
    """The value at a path, or None."""
    for step in path:
        if isinstance(value, dict):
            value = value.get(step)
        else:
            value = value[step] if isinstance(value, list | tuple) and type(step) is int and step < len(value) else None
    return value


def _label(path: Path) -> str:
    """`'ref' in item 2 of 'relatedObjects'`."""
    words = (f"item {step + 1} of" if isinstance(step, int) else f"{show(step)} in" for step in reversed(path))
    return " ".join(words).removesuffix(" in")


def _json(value: Any) -> str:
    text = orjson.dumps(value).decode()
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 1] + "…"
