"""Turns the objects of one part of a document into SPF statements."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.read.document import Document, Span, items_of
from ifcj.converter.ifcjson.read.part import HOLE, Builder, Inexact, Part
from ifcj.converter.ifcjson.read.spellings import IDENTITY, Spellings, is_envelope_type, unwrapped
from ifcj.converter.ifcjson.read.syntax import REPEATED, NotJson, Path, spans
from ifcj.converter.ifcjson.read.values import ValueWriter, value_writer, write_raw
from ifcj.converter.spf.parser import KEYWORD, NUMBER_DIGITS
from ifcj.converter.spf.strings import encode
from ifcj.model.guid import UUID, compress, number_in
from ifcj.model.values import COMPLEX
from ifcj.model.wording import closest, counted, did_you_mean, show
from ifcj.schemas.release import Entity, Inverse, Release, key_of

_MOST_HINTS = 20


@dataclass(frozen=True, slots=True)
class _Layout:
    """How to write the objects of one entity that have the same keys in the same order."""

    entity: Entity
    opening: str
    # The arguments of a statement that has no values.
    blanks: list[str]
    # Each key that is an explicit attribute as ifcj spells it, with its position and its writer; then the other keys.
    attributes: list[tuple[str, int, ValueWriter]]
    others: list[str]
    # Whether the keys come in the statement's order, and there are no others. Then so do the links.
    in_order: bool


@dataclass(frozen=True, slots=True)
class PartReader:
    """Builds one part at a time, for the reader and again for the locator."""

    document: Document
    spellings: Spellings

    def part(self, span: Span) -> Part:
        return self.built(span)[0].part()

    def built(self, span: Span, parsed: Any = None) -> tuple[Builder, list[Any], Path | None]:
        """The builder that has read a part, with the part's items and their path. `parsed` saves parsing it."""
        try:
            return self._built(span, self.document.value(span) if parsed is None else parsed, exact=False)
        except Inexact:
            return self._built(span, self.document.value(span, exact=True), exact=True)

    def _built(self, span: Span, value: Any, exact: bool) -> tuple[Builder, list[Any], Path | None]:
        items, root = items_of(value)
        if set(map(type, items)) - {dict}:
            stray = next(place for place, item in enumerate(items) if type(item) is not dict)
            cause = "each item of the document must be an object with a 'type', but this is no object"
            raise NotJson(cause, self._offset(span, root, stray))
        builder = Builder(self.spellings, exact)
        try:
            _build(builder, items)
        except RecursionError:
            raise NotJson("a value is wrapped too deep", self._offset(span, root, len(builder.tops) - 1)) from None
        return builder, items, root

    def _offset(self, span: Span, root: Path | None, item: int) -> int:
        source, base = self.document.source(span)
        path = () if root is None else (*root, item)
        return base + spans(source, [path])[path][0]


def _build(builder: Builder, items: list[Any]) -> None:
    objects, names, links, statements = builder.objects, builder.names, builder.links, builder.statements
    release, known = builder.release, builder.release.entity_names
    ordinal = 0
    for item in items:
        builder.tops.append(ordinal)
        name = item.get("type")
        names.append(name if type(name) is str and name in known else builder.spellings.entity_name(item, None))
        objects.append(item)
        # Writing an object adds those that stand inline in it, so this goes down level by level.
        while ordinal < len(objects):
            builder.ordinal, value, name = ordinal, objects[ordinal], names[ordinal]
            links.append(ordinal)
            if layout := _layout(release, name, tuple(value)):
                statements.append(_statement(builder, value, layout))
            else:
                statements.append(f"\n{HOLE}={_undeclared(builder, value, name)};")
            ordinal += 1
    _read_ids(builder)


@lru_cache(maxsize=4096)
def _layout(release: Release, name: str, keys: tuple[str, ...]) -> _Layout | None:
    entity = release.entity(name)
    if entity is None:
        return None
    explicit = {each.key: (position, each.type) for position, each in enumerate(entity.attributes) if not each.derived}
    own = [key for key in keys if key not in IDENTITY]
    attributes = [(key, explicit[key][0], value_writer(explicit[key][1], release)) for key in own if key in explicit]
    others = [key for key in own if key not in explicit]
    blanks = ["*" if each.derived else "$" for each in entity.attributes]
    in_order = own == [key for key in explicit if key in own]
    return _Layout(entity, f"\n{HOLE}={name.upper()}(", blanks, attributes, others, in_order)


def _statement(builder: Builder, value: dict[str, Any], layout: _Layout) -> str:
    arguments = layout.blanks.copy()
    if layout.entity.rooted:
        arguments[0] = _guid(value)
    # Unless the keys are in order, the links of each argument wait here until all are written.
    waiting: dict[int, list[int]] = {}
    for key, position, write in layout.attributes:
        builder.key, first = key, len(builder.links)
        try:
            arguments[position] = write(value[key], builder)
        except Unwritable as fault:
            builder.give_up(fault, first)
        if not layout.in_order and len(builder.links) > first:
            waiting[position] = builder.take_links(first)
    if not layout.in_order:
        _read_other_keys(builder, layout, arguments, waiting)
        for position in sorted(waiting):
            builder.links += waiting[position]
    return f"{layout.opening}{','.join(arguments)});"


def _guid(value: dict[str, Any]) -> str:
    """The first argument of an IfcRoot, unless `ifcGuid` gives another."""
    text = unwrapped(value.get("globalId"))
    # An instance that had no values at all was given a derived `globalId`, which is no GlobalId.
    if type(text) is not str or (value.get("argumentCount") == 0 and number_in(text) is not None):
        return "$"
    return f"'{compress(text)}'" if UUID.fullmatch(text) else encode(text)


def _read_other_keys(builder: Builder, layout: _Layout, arguments: list[str], waiting: dict[int, list[int]]) -> None:
    """Read the keys that are not explicit attributes as ifcj spells them: inverses, kept faults and unknown keys."""
    value, first = builder.objects[builder.ordinal], len(builder.links)
    for key in layout.others:
        builder.key = key
        try:
            position = _read_key(builder, layout.entity, value[key], arguments)
        except Unwritable as fault:
            builder.give_up(fault, first)
            continue
        links = builder.take_links(first)
        if position is not None:
            waiting[position] = links
    if type(count := value.get("argumentCount")) is int:
        while len(arguments) > max(count, 0) and arguments[-1] in ("$", "*"):
            arguments.pop()


def _undeclared(builder: Builder, value: dict[str, Any], name: str) -> str:
    """The body of a complex instance, or of one whose entity the release does not have."""
    builder.key = "parts" if name == COMPLEX else "arguments"
    extra = [key for key in value if key not in (*IDENTITY, builder.key, REPEATED)]
    builder.note_repeats(value)
    known, first = builder.release.entity_names, len(builder.links)
    try:
        if name == COMPLEX and type(value.get("parts")) is list and value["parts"] and not extra:
            return f"({''.join(_positional(builder, part) for part in value['parts'])})"
        if "arguments" in value and not extra:
            return _positional(builder, value)
    except Unwritable as fault:
        builder.give_up(fault, first)
        return _stand_in(name, [])
    builder.note("schema/unknown-type", _unknown_type(builder, name), "type")
    # What stands inline in it is still read, so that the references to that are sound.
    children = [each for key in extra for each in (value[key] if type(value[key]) is list else [value[key]])]
    instances = (each for each in children if type(each) is dict and str(each.get("type")) in known)
    return _stand_in(name, [builder.link(each, None) for each in instances if "ref" not in each])


def _stand_in(name: str, holes: list[str]) -> str:
    """The body of an object that cannot be written. That of a complex instance must still consist of parts."""
    body = f"UNKNOWN({','.join(holes)})"
    return f"({body})" if name == COMPLEX else body


def _read_key(builder: Builder, entity: Entity, content: Any, arguments: list[str]) -> int | None:
    """Gives the position from which the key has written arguments, if it has."""
    key = builder.key
    attribute = builder.spellings.attribute(entity, key)
    if attribute in entity.inverses:
        _read_inverse(builder, entity.inverses[attribute], content)
    elif attribute in entity.positions:
        position = entity.positions[attribute]
        declared = entity.attributes[position]
        if not declared.derived or (type(content) is dict and "raw" in content):
            write = write_raw if declared.derived else value_writer(declared.type, builder.release)
            arguments[position] = write(content, builder)
            return position
        _keep_identified(builder, content)
    elif key == "ifcGuid" and entity.rooted:
        arguments[0] = arguments[0] if content is None else write_raw(content, builder)
        return 0
    elif key == "extraArguments" and type(content) is list:
        arguments += [write_raw(each, builder) for each in content]
        return len(entity.attributes)
    elif key == REPEATED:
        builder.note_repeats(builder.objects[builder.ordinal])
    elif attribute:
        _keep_identified(builder, content)
    elif not (key == "argumentCount" and type(content) is int):
        _note_unknown(builder, entity)
    return None


def _read_inverse(builder: Builder, inverse: Inverse, content: Any) -> None:
    if content is None:
        return
    write, first = _inverse_writer(inverse.entity, builder.release), len(builder.links)
    texts = [write(each, builder) for each in (content if type(content) is list else [content])]
    if others := [text for text in texts if text != HOLE and text[0] != "$"]:
        message = f"'{builder.key}' must list references, but has {counted(len(others), 'other item')}, now dropped"
        builder.note("schema/type", message, builder.key)
    builder.lists.add(inverse, builder.ordinal, builder.take_links(first))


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
def _inverse_writer(entity: str, release: Release) -> ValueWriter:
    return value_writer(release.resolve(entity), release)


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
    candidates = sorted({*known, *IDENTITY} - present)
    return did_you_mean(key, candidates), known.get(closest(key, candidates) or "")


def _positional(builder: Builder, value: Any) -> str:
    name = value.get("type") if type(value) is dict else None
    if type(name) is not str or not KEYWORD.fullmatch(name) or type(value.get("arguments")) is not list:
        raise Unwritable("it needs the name of an entity as 'type', and a list of 'arguments'")
    return name.upper() + write_raw(value["arguments"], builder)


def _read_ids(builder: Builder) -> None:
    """Fill the builder's `numbers` and `ids`. They are looked at one by one only if some are unusual."""
    numbers: list[Any] = [each.get("expressId") for each in builder.objects]
    if set(map(type, numbers)) != {int} or min(numbers) < 0 or max(numbers) >= 10**NUMBER_DIGITS:
        numbers = [_express_id(builder, ordinal, each) for ordinal, each in enumerate(numbers)]
    ids = [each.get("globalId", "") for each in builder.objects]
    if set(map(type, ids)) != {str}:
        ids = [_global_id(builder, ordinal, each) for ordinal, each in enumerate(ids)]
    builder.numbers, builder.ids = numbers, ids


def _global_id(builder: Builder, ordinal: int, value: Any) -> str:
    text = unwrapped(value)
    if type(text) is str:
        return text
    if value is not None:
        builder.ordinal = ordinal
        builder.note("schema/type", f"'globalId' must be a UUID, but is {str(value)[:40]!r}", "globalId", "GlobalId")
    return ""


def _express_id(builder: Builder, ordinal: int, value: Any) -> int:
    if type(value) in (int, float) and value == int(value) and 0 <= value < 10**NUMBER_DIGITS:
        return int(value)
    if value is not None:
        builder.ordinal = ordinal
        message = f"'expressId' must be a whole number of at most {NUMBER_DIGITS} digits, but is {str(value)[:40]!r}"
        builder.note("schema/type", message, "expressId")
    return -1
