"""Turns ifcJSON objects into SPF statements, with marks where the #numbers will go.

An object's ordinal is its place among the objects of one part of the document. Each object is one
statement, and the statements are in that order.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from ifcj.converter.ifcjson.leniency import entity_that_fits
from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.slots import REFERENCE, Slot, slot_of, write_raw
from ifcj.converter.ifcjson.syntax import REPEATED
from ifcj.converter.spf.parser import KEYWORD, NUMBER_DIGITS
from ifcj.converter.spf.strings import encode
from ifcj.model.findings import Finding
from ifcj.model.guid import GUID, UUID, compress, expand
from ifcj.model.values import COMPLEX
from ifcj.model.wording import did_you_mean, show
from ifcj.schemas.declarations import Entity, key_of
from ifcj.schemas.release import Release

# An object of the same part is written as: LOCAL ordinal LOCAL.
LOCAL = "\x02"
_IDENTITY = ("type", "globalId", "expressId")
_NUMBERS = range(10**NUMBER_DIGITS)


class Inexact(Exception):
    """The JSON parser may have rounded an integer."""


class TooDeep(Exception):
    """Objects stand in one another past the depth limit."""


class Note(NamedTuple):
    """A finding on the object with this ordinal, under one of its keys."""

    ordinal: int
    key: str | None
    finding: Finding


@dataclass(slots=True)
class Part:
    """What one part of a document holds. `names`, `numbers` and `keys` have an item for each ordinal."""

    text: str = ""
    names: list[str] = field(default_factory=list)
    # The `expressId`, or -1, and the `globalId` as references spell it, or "".
    numbers: list[int] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    tops: list[int] = field(default_factory=list)
    # The inverse attributes: an ordinal, the attribute's name, and the marks of what it lists.
    inverses: list[tuple[int, str, str]] = field(default_factory=list)
    # The #number that each reference to a missing instance gives for it.
    missing: dict[str, int] = field(default_factory=dict)
    # The references whose `type` does not suit their attribute: an ordinal, the key, the type and the globalId.
    unsuited: list[tuple[int, str, str, str]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


class _Plan(NamedTuple):
    entity: Entity
    keyword: str
    blank: list[str]
    slots: dict[str, tuple[int, Slot] | None]


class Builder:
    """A `foreign` document is not ifcj's own, so it may spell names in another letter case."""

    def __init__(self, release: Release, foreign: bool, depth: int, exact: bool) -> None:
        self.release = release
        self.foreign = foreign
        self.part = Part()
        self.objects: list[dict[str, Any]] = []
        self._depth = depth
        self._exact = exact
        self._plans = _plans(release)
        self._ordinal, self._key = 0, ""

    def build(self, items: list[Any]) -> Part:
        part, objects, statements = self.part, self.objects, []
        for item in items:
            part.tops.append(len(objects))
            if type(item) is not dict:
                raise Unwritable(f"an item of the document must be an object, but one is {str(item)[:40]!r}")
            self._add(item, None)
            depth = 0
            while len(statements) < len(objects):
                if (depth := depth + 1) > self._depth:
                    raise TooDeep
                statements += [self._statement(ordinal) for ordinal in range(len(statements), len(objects))]
        part.text = "".join(statements)
        return part

    def link(self, value: dict[str, Any], allowed: str | None) -> str:
        """The mark for a reference or for an inline object, where an entity or a select is `allowed`."""
        if "ref" not in value:
            if "type" not in value and not (allowed and entity_that_fits(set(value), allowed, self.release)):
                raise Unwritable("it holds an object without a 'type'")
            return f"{LOCAL}{self._add(value, allowed)}{LOCAL}"
        key, name = value["ref"], value.get("type")
        if type(key) is not str or not key.isprintable():
            raise Unwritable(f"'ref' must be a UUID, but is {str(key)[:40]!r}")
        if type(name) is str and allowed and name not in self.release.family(allowed):
            self.part.unsuited.append((self._ordinal, self._key, name, key))
        if type(number := value.get("expressId")) is int and number in _NUMBERS:
            self.part.missing[key] = number
        self._note_repeats(value)
        for extra in value.keys() - {"type", "ref", "expressId", REPEATED}:
            message = f"a reference has only 'type' and 'ref', so {show(extra)} in '{self._key}' is dropped"
            self._note("schema/unknown-key", message, self._key)
        return f"{REFERENCE}{REFERENCE}{key}{REFERENCE}"

    def check_exact(self, value: Any) -> None:
        """Raise Inexact if the value may hold an integer that was parsed as a float."""
        waiting = [] if self._exact else [value]
        while waiting:
            value = waiting.pop()
            if type(value) is float and abs(value) >= 2**63:
                raise Inexact
            waiting += value if type(value) is list else value.values() if type(value) is dict else ()

    def _add(self, value: dict[str, Any], allowed: str | None) -> int:
        name = value.get("type")
        if type(name) is not str:
            name = (allowed and "type" not in value and entity_that_fits(set(value), allowed, self.release)) or ""
        elif name not in self._plans and (self.foreign or "arguments" in value):
            name = self.release.spell(name) if name != COMPLEX else name
        self.objects.append(value)
        self.part.names.append(name)
        return len(self.objects) - 1

    def _statement(self, ordinal: int) -> str:
        value, part = self.objects[ordinal], self.part
        self._ordinal, name = ordinal, part.names[ordinal]
        number, key = value.get("expressId", -1), value.get("globalId", "")
        if type(number) is not int or not (number in _NUMBERS or "expressId" not in value):
            number = self._odd_number(number)
        if type(key) is not str or not (len(key) == 36 and key.islower()):
            key = self._odd_key(key)
        part.numbers.append(number)
        part.keys.append(key)
        plan = self._plans.get(name) or self._plan(name)
        if plan is None:
            return f"\n{LOCAL}{ordinal}{LOCAL}={self._undeclared(value, name)};"
        arguments, slots, others = plan.blank.copy(), plan.slots, []
        if plan.entity.rooted and key:
            arguments[0] = f"'{compress(key)}'" if UUID.fullmatch(key) else encode(key)
        for key, content in value.items():
            if slot := slots.get(key):
                self._key = key
                try:
                    arguments[slot[0]] = "$" if content is None else slot[1](content, self)
                except Unwritable as fault:
                    self._note_unwritable(fault, key)
            elif key not in slots:
                others.append(key)
        for key in others:
            self._key = key
            try:
                self._other_key(plan, key, value[key], arguments)
            except Unwritable as fault:
                self._note_unwritable(fault, key)
        if "argumentCount" in others and type(count := value["argumentCount"]) is int:
            while len(arguments) > max(count, 0) and arguments[-1] in ("$", "*"):
                arguments.pop()
        return f"\n{LOCAL}{ordinal}{LOCAL}={plan.keyword}({','.join(arguments)});"

    def _other_key(self, plan: _Plan, key: str, content: Any, arguments: list[str]) -> None:
        entity, attribute = plan.entity, key[:1].upper() + key[1:]
        spelt = self.foreign or key == key_of(attribute)
        if spelt and attribute in entity.inverses:
            if content is not None:
                slot = slot_of(self.release.resolve(entity.inverses[attribute].entity), self.release)
                marks = [slot(each, self) for each in (content if type(content) is list else [content])]
                self.part.inverses.append((self._ordinal, attribute, "".join(marks)))
        elif spelt and attribute in entity.positions and (attribute != "GlobalId"):
            position = entity.positions[attribute]
            declared = entity.attributes[position]
            if not declared.derived:
                arguments[position] = "$" if content is None else slot_of(declared.type, self.release)(content, self)
            elif type(content) is dict and "raw" in content:
                arguments[position] = write_raw(content, self)
        elif key == "ifcGuid" and entity.rooted:
            arguments[0] = arguments[0] if content is None else write_raw(content, self)
        elif key == "extraArguments" and type(content) is list:
            arguments += [write_raw(each, self) for each in content]
        elif key == REPEATED:
            self._note_repeats(self.objects[self._ordinal])
        elif not (spelt and attribute in entity.derived) and not (key == "argumentCount" and type(content) is int):
            self._unknown_key(entity, key)

    def _unknown_key(self, entity: Entity, key: str) -> None:
        known = {each.key: each.name for each in (*entity.attributes, *entity.inverses.values())}
        hint = did_you_mean(key, {*known, *_IDENTITY} - self.objects[self._ordinal].keys())
        message = f"{entity.name} has no attribute {show(key)}, so it is dropped{hint}"
        self._note(
            "schema/unknown-key", message, key, next((name for k, name in known.items() if f"'{k}'" in hint), None)
        )

    def _undeclared(self, value: dict[str, Any], name: str) -> str:
        """The body of a complex instance, or of one whose entity the release does not have."""
        self._key = "parts" if name == COMPLEX else "arguments"
        extra = value.keys() - {*_IDENTITY, self._key}
        try:
            if name == COMPLEX and type(value.get("parts")) is list and value["parts"] and not extra:
                return f"({''.join(map(self._positional, value['parts']))})"
            if "arguments" in value and not extra:
                return self._positional(value)
        except Unwritable as fault:
            self._note_unwritable(fault, self._key)
            return "UNKNOWN()"
        hint = did_you_mean(name, self.release.entity_names)
        message = f"{self.release.name} has no entity {show(name)}{hint}" if name else "the object has no 'type'"
        self._note("schema/unknown-type", message, "type")
        # What stands inline in it is still read, so that the references to that are sound.
        children = [each for key in extra for each in (value[key] if type(value[key]) is list else [value[key]])]
        instances = (
            each for each in children if type(each) is dict and str(each.get("type")) in self.release.entity_names
        )
        return f"UNKNOWN({','.join(self.link(each, None) for each in instances if 'ref' not in each)})"

    def _positional(self, value: Any) -> str:
        if (
            type(value) is not dict
            or type(value.get("arguments")) is not list
            or not KEYWORD.fullmatch(str(value.get("type")))
        ):
            raise Unwritable("it needs the name of an entity as 'type', and a list of 'arguments'")
        return str(value["type"]).upper() + write_raw(value["arguments"], self)

    def _plan(self, name: str) -> _Plan | None:
        entity = self.release.entity(name)
        if entity is None:
            return None
        slots: dict[str, tuple[int, Slot] | None] = {
            each.key: (position, slot_of(each.type, self.release))
            for position, each in enumerate(entity.attributes)
            if not each.derived
        }
        blank = ["*" if each.derived else "$" for each in entity.attributes]
        self._plans[name] = _Plan(entity, name.upper(), blank, slots | dict.fromkeys(_IDENTITY))
        return self._plans[name]

    def _odd_number(self, number: Any) -> int:
        if type(number) is float and number.is_integer() and int(number) in _NUMBERS:
            return int(number)
        if number is not None:
            message = (
                f"'expressId' must be a whole number of at most {NUMBER_DIGITS} digits, but is {str(number)[:40]!r}"
            )
            self._note("schema/type", message, "expressId")
        return -1

    def _odd_key(self, key: Any) -> str:
        if type(key) is str:
            return key_for(key)
        if type(key) is dict and type(key.get("value")) is str:
            return key_for(key["value"])
        if key is not None:
            self._note("schema/type", f"'globalId' must be a UUID, but is {str(key)[:40]!r}", "globalId", "GlobalId")
        return ""

    def _note_repeats(self, value: dict[str, Any]) -> None:
        for key in value[REPEATED] if type(value.get(REPEATED)) is list else ():
            message = (
                f"the key {show(key)} stands more than once in one object; the last is read and the others dropped"
            )
            self._note("syntax/duplicate-key", message, key if value is self.objects[self._ordinal] else self._key)

    def _note_unwritable(self, fault: Unwritable, key: str) -> None:
        self._note("schema/unwritable", f"{show(key)} has no form in IFC: {fault}", key, key[:1].upper() + key[1:])

    def _note(self, rule: str, message: str, key: str | None, attribute: str | None = None) -> None:
        self.part.notes.append(Note(self._ordinal, key, Finding(rule, "error", message, attribute=attribute)))


def key_for(global_id: str) -> str:
    """One spelling for the ways to write a globalId: a UUID in either case, or the 22 characters of a GlobalId."""
    if UUID.fullmatch(global_id):
        return global_id.lower()
    return expand(global_id) if GUID.fullmatch(global_id) else global_id


@cache
def _plans(release: Release) -> dict[str, _Plan]:
    return {}
