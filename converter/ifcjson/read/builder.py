"""Turns the objects of one part of a document into SPF statements."""

from functools import cache
from typing import Any, NamedTuple

from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.read.foreign.leniency import entity_that_fits
from ifcj.converter.ifcjson.read.ids import global_id, read_ids
from ifcj.converter.ifcjson.read.other_keys import IDENTITY, note_repeats, read_other_keys, undeclared
from ifcj.converter.ifcjson.read.part import LOCAL, REFERENCE, Note, Part, Statements
from ifcj.converter.ifcjson.read.slots import Slot, slot_of
from ifcj.converter.ifcjson.read.syntax import REPEATED
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.model.findings import Finding
from ifcj.model.values import COMPLEX
from ifcj.model.wording import show
from ifcj.schemas.declarations import Entity
from ifcj.schemas.release import Release


class Inexact(Exception):
    """The JSON parser may have rounded an integer."""


class _Plan(NamedTuple):
    """What is worked out once for each entity. The keys that identify an object have no slot."""

    entity: Entity
    opening: str
    blank: list[str]
    slots: dict[str, tuple[int, Slot] | None]


class Builder:
    """A `foreign` document is not ifcj's own, so it may spell names in another letter case."""

    def __init__(self, release: Release, foreign: bool, exact: bool) -> None:
        self.release = release
        self.foreign = foreign
        self.part = Part()
        self.objects: list[dict[str, Any]] = []
        # The object and the key that are being read.
        self.ordinal, self.key = 0, ""
        # The hint for each unknown type.
        self.hints: dict[str, str] = {}
        self._exact = exact
        self._plans = _plans(release)

    def build(self, items: list[Any]) -> Part:
        part, objects, names, plans = self.part, self.objects, self.part.names, self._plans
        statements: list[str] = []
        ordinal = 0
        for item in items:
            part.tops.append(ordinal)
            name = item.get("type")
            names.append(name if type(name) is str and name in plans else self._name_of(item, None))
            objects.append(item)
            # Writing an object adds those that stand inline in it, so this goes down level by level.
            while ordinal < len(objects):
                self.ordinal = ordinal
                statements.append(f"\n\x02{ordinal}\x02={self._body(objects[ordinal], names[ordinal])}")
                ordinal += 1
        read_ids(self)
        part.statements = Statements.of("".join(statements))
        return part

    def inline(self, value: dict[str, Any], name: str) -> str:
        """The mark for an object that stands inline, which is written later."""
        self.part.names.append(name)
        self.objects.append(value)
        return f"{LOCAL}{len(self.objects) - 1}{LOCAL}"

    def link(self, value: dict[str, Any], allowed: str | None) -> str:
        """The mark for a reference or an inline object in any spelling, where an entity or a select is `allowed`."""
        if "ref" not in value:
            name = self._name_of(value, allowed)
            if not name and "type" not in value:
                raise Unwritable("it holds an object without a 'type', and its keys do not tell one")
            return self.inline(value, name)
        key, claimed = value["ref"], value.get("type")
        if type(key) is not str or not key.isprintable():
            raise Unwritable(f"'ref' must be a UUID, but is {str(key)[:40]!r}")
        if type(claimed) is str and allowed and claimed not in self.release.family(allowed):
            self.part.unsuited.append((self.ordinal, self.key, claimed, key))
        if type(number := value.get("expressId")) is int and 0 <= number < 10**NUMBER_DIGITS:
            self.part.missing[key] = number
        self.note_strays(
            value, sorted(value.keys() - {"type", "ref", "expressId"}), "a reference has only 'type' and 'ref'"
        )
        return f"{REFERENCE}{REFERENCE}{key}{REFERENCE}"

    def check_exact(self, value: Any) -> None:
        """Raise Inexact if the value may hold an integer that was parsed as a float."""
        waiting = [] if self._exact else [value]
        while waiting:
            value = waiting.pop()
            if type(value) is float and abs(value) >= 2**63:
                raise Inexact
            waiting += value if type(value) is list else value.values() if type(value) is dict else ()

    def note(self, rule: str, message: str, key: str | None, attribute: str | None = None) -> None:
        self.part.notes.append(Note(self.ordinal, key, Finding(rule, "error", message, attribute=attribute)))

    def note_strays(self, value: dict[str, Any], keys: list[str], reason: str, attribute: str | None = None) -> None:
        """Report keys that a reference or a typed value should not have."""
        for key in keys:
            if key == REPEATED:
                note_repeats(self, value)
            else:
                self.note(
                    "schema/unknown-key", f"{reason}, so {show(key)} in '{self.key}' is dropped", self.key, attribute
                )

    def note_unwritable(self, fault: Unwritable) -> None:
        key = self.key
        self.note("schema/unwritable", f"{show(key)} has no form in IFC: {fault}", key, key[:1].upper() + key[1:])

    def _name_of(self, value: dict[str, Any], allowed: str | None) -> str:
        name = value.get("type")
        if type(name) is not str:
            return (allowed and "type" not in value and entity_that_fits(set(value), allowed, self.release)) or ""
        return self.release.spell(name) if name != COMPLEX and (self.foreign or "arguments" in value) else name

    def _body(self, value: dict[str, Any], name: str) -> str:
        plan = self._plans.get(name) or self._plan(name)
        if plan is None:
            return f"{undeclared(self, value, name)};"
        entity, opening, arguments, slots = plan
        arguments = arguments.copy()
        others: tuple[str, ...] | list[str] = ()
        for key in value:
            if slot := slots.get(key):
                self.key = key
                try:
                    arguments[slot[0]] = slot[1](value[key], self)
                except Unwritable as fault:
                    self.note_unwritable(fault)
            elif key not in slots:
                others = others or [each for each in value if each not in slots]
        if entity.rooted:
            arguments[0] = global_id(value.get("globalId"))
        if others:
            read_other_keys(self, entity, others, arguments)
        return f"{opening}{','.join(arguments)});"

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
        self._plans[name] = _Plan(entity, f"{name.upper()}(", blank, slots | dict.fromkeys(IDENTITY))
        return self._plans[name]


@cache
def _plans(release: Release) -> dict[str, _Plan]:
    return {}
