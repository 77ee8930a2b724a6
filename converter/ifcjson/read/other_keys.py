"""Reads the keys of an object that are not explicit attributes: inverses, kept faults, and unknown keys."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.read.foreign.dialects import is_envelope_type
from ifcj.converter.ifcjson.read.foreign.leniency import attributes_by_key
from ifcj.converter.ifcjson.read.part import LOCAL, REFERENCE
from ifcj.converter.ifcjson.read.slots import Slot, slot_of, write_raw
from ifcj.converter.ifcjson.read.syntax import REPEATED
from ifcj.converter.spf.parser import KEYWORD
from ifcj.model.values import COMPLEX
from ifcj.model.wording import counted, did_you_mean, show
from ifcj.schemas.declarations import Entity, key_of

if TYPE_CHECKING:
    from ifcj.converter.ifcjson.read.builder import Builder

IDENTITY = ("type", "globalId", "expressId")
_MOST_HINTS = 20


def read_other_keys(builder: Builder, entity: Entity, keys: Iterable[str], arguments: list[str]) -> None:
    """Apply these keys of the builder's current object to its `arguments`."""
    value = builder.objects[builder.ordinal]
    for key in keys:
        builder.key = key
        try:
            _read_key(builder, entity, value[key], arguments)
        except Unwritable as fault:
            builder.note_unwritable(fault)
    if type(count := value.get("argumentCount")) is int:
        while len(arguments) > max(count, 0) and arguments[-1] in ("$", "*"):
            arguments.pop()


def undeclared(builder: Builder, value: dict[str, Any], name: str) -> str:
    """The body of a complex instance, or of one whose entity the release does not have."""
    builder.key = "parts" if name == COMPLEX else "arguments"
    extra = [key for key in value if key not in (*IDENTITY, builder.key, REPEATED)]
    note_repeats(builder, value)
    known = builder.release.entity_names
    try:
        if name == COMPLEX and type(value.get("parts")) is list and value["parts"] and not extra:
            return f"({''.join(_positional(builder, part) for part in value['parts'])})"
        if "arguments" in value and not extra:
            return _positional(builder, value)
    except Unwritable as fault:
        builder.note_unwritable(fault)
        return "UNKNOWN()"
    builder.note("schema/unknown-type", _unknown_type(builder, name), "type")
    # What stands inline in it is still read, so that the references to that are sound.
    children = [each for key in extra for each in (value[key] if type(value[key]) is list else [value[key]])]
    instances = (each for each in children if type(each) is dict and str(each.get("type")) in known)
    return f"UNKNOWN({','.join(builder.link(each, None) for each in instances if 'ref' not in each)})"


def note_repeats(builder: Builder, value: dict[str, Any]) -> None:
    own = value is builder.objects[builder.ordinal]
    for key in value[REPEATED] if type(value.get(REPEATED)) is list else ():
        message = f"the key {show(key)} stands more than once in one object; the last is read and the others dropped"
        builder.note("syntax/duplicate-key", message, str(key) if own else builder.key)


def _read_key(builder: Builder, entity: Entity, content: Any, arguments: list[str]) -> None:
    key = builder.key
    attribute = attributes_by_key(entity, builder.foreign).get(key.lower() if builder.foreign else key, "")
    if attribute in entity.inverses:
        _read_inverse(builder, entity, attribute, content)
    elif attribute in entity.positions:
        position = entity.positions[attribute]
        declared = entity.attributes[position]
        if not declared.derived:
            arguments[position] = slot_of(declared.type, builder.release)(content, builder)
        elif type(content) is dict and "raw" in content:
            arguments[position] = write_raw(content, builder)
        else:
            _keep_identified(builder, content)
    elif key == "ifcGuid" and entity.rooted:
        arguments[0] = arguments[0] if content is None else write_raw(content, builder)
    elif key == "extraArguments" and type(content) is list:
        arguments += [write_raw(each, builder) for each in content]
    elif key == REPEATED:
        note_repeats(builder, builder.objects[builder.ordinal])
    elif attribute:
        _keep_identified(builder, content)
    elif not (key == "argumentCount" and type(content) is int):
        _note_unknown(builder, entity)


def _read_inverse(builder: Builder, entity: Entity, attribute: str, content: Any) -> None:
    if content is None:
        return
    slot = _inverse_slot(entity, attribute)
    marks = [slot(each, builder) for each in (content if type(content) is list else [content])]
    if others := [mark for mark in marks if mark[0] not in (REFERENCE, LOCAL, "$")]:
        message = f"'{builder.key}' must list references, but has {counted(len(others), 'other item')}, now dropped"
        builder.note("schema/type", message, builder.key)
    builder.part.inverses.append((builder.ordinal, attribute, "".join(marks)))


def _keep_identified(builder: Builder, derived: Any) -> None:
    """SPF has no place for a derived value, but a reference may lead to an object that stands in one."""
    waiting = [derived]
    while waiting:
        value = waiting.pop()
        if type(value) is dict and "globalId" in value and "type" in value:
            builder.link(value, None)
        else:
            waiting += value.values() if type(value) is dict else value if type(value) is list else ()


@cache
def _inverse_slot(entity: Entity, attribute: str) -> Slot:
    return slot_of(entity.release.resolve(entity.inverses[attribute].entity), entity.release)


def _unknown_type(builder: Builder, name: str) -> str:
    if not name:
        return "the object has no 'type'"
    if is_envelope_type(name):
        return "an envelope stands among the objects; there must be one only, and in NDJSON on the first line"
    # The search for a close name takes milliseconds.
    if name not in builder.hints and len(builder.hints) < _MOST_HINTS:
        builder.hints[name] = did_you_mean(name, builder.release.entity_names)
    return f"{builder.release.name} has no entity {show(name)}{builder.hints.get(name, '')}"


def _note_unknown(builder: Builder, entity: Entity) -> None:
    hint, meant = _closest(entity, builder.key, frozenset(builder.objects[builder.ordinal]))
    message = f"{entity.name} has no attribute {show(builder.key)}, so it is dropped{hint}"
    builder.note("schema/unknown-key", message, builder.key, meant)


@lru_cache(maxsize=1000)
def _closest(entity: Entity, key: str, present: frozenset[str]) -> tuple[str, str | None]:
    """The hint for an unknown key, and the attribute that it names."""
    known = {key_of(name): name for name in (*entity.positions, *entity.inverses)}
    hint = did_you_mean(key, sorted({*known, *IDENTITY} - present))
    return hint, next((name for each, name in known.items() if f"'{each}'" in hint), None)


def _positional(builder: Builder, value: Any) -> str:
    name = value.get("type") if type(value) is dict else None
    if type(name) is not str or not KEYWORD.fullmatch(name) or type(value.get("arguments")) is not list:
        raise Unwritable("it needs the name of an entity as 'type', and a list of 'arguments'")
    return name.upper() + write_raw(value["arguments"], builder)
