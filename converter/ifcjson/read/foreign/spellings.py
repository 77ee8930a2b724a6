"""The habits of other tools in spelling a value."""

import re
from typing import Any

from ifcj.converter.ifcjson.read.spellings import IDENTITY, VALUE_KEYS, Base, Spellings, attributes_by_key
from ifcj.model.guid import UUID
from ifcj.model.values import COMPLEX
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Select, base_of

_LOGICALS = {"TRUE": True, "T": True, "FALSE": False, "F": False, "UNKNOWN": "UNKNOWN", "U": "UNKNOWN"}
_BITS = re.compile(r"(?:[01]{8})++")


class ForeignSpellings(Spellings):
    def entity_name(self, value: dict[str, Any], allowed: str | None) -> str:
        name = super().entity_name(value, allowed)
        return name if name == COMPLEX else self.release.spell(name)

    def attribute(self, entity: Entity, key: str) -> str:
        """Other tools write `xlength` for `xLength`."""
        return attributes_by_key(entity, any_case=True).get(key.lower(), "")

    def binary(self, digits: str) -> str:
        """IfcOpenShell spells out the bits; whole bytes in SPF have an odd length."""
        return f"0{int(digits, 2):0{len(digits) // 4}X}" if _BITS.fullmatch(digits) else digits.upper()

    def value(self, value: Any, base: Base) -> Any:
        if type(value) is not dict:
            own = super().value(value, base)
            return _text(own, base) if type(own) is str else own
        if isinstance(base, Aggregate):
            return self._items(value, base)
        if not value:
            return None
        named = self.declaration(value)
        if isinstance(named, Defined | Enumeration) and not isinstance(base, Entity):
            content = self.content(value, base_of(named))
            if content is None or not isinstance(base, Select):
                return content
        if isinstance(base, Entity | Select) or "type" in value:
            return super().value(value, base)
        return self.content(value, base)

    def content(self, wrapper: dict[str, Any], base: Base) -> Any:
        """The Java converter leaves an empty text out."""
        return "" if wrapper.keys() == {"type"} and base.name == "STRING" else super().content(wrapper, base)

    def stray_keys(self, value: dict[str, Any]) -> list[str]:
        """The parts of an angle, or a list, stand under keys of their own."""
        return [] if value.keys().isdisjoint(VALUE_KEYS) else super().stray_keys(value)

    def _items(self, value: dict[str, Any], base: Aggregate) -> Any:
        """The list for an object that stands in a list's place: the list's one item, or a wrapper around the list."""
        named, refers = self.declaration(value), isinstance(base_of(base.item), Entity | Select)
        content = [value[key] for key in value if key not in (*IDENTITY, "dim")]
        is_item = refers and "type" in value and not isinstance(named and base_of(named), Aggregate)
        if len(content) == 1 and type(content[0]) is list and not is_item:
            return content[0]
        if refers:
            return [value]
        if isinstance(named, Entity) and named.name == "IfcColourRgb":
            return [value.get(key) for key in ("red", "green", "blue")]
        return value and self.content(value, base)


def _text(text: str, base: Base) -> Any:
    if isinstance(base, Aggregate) and UUID.fullmatch(text):
        return [text]
    word = text.upper().strip(".")
    if isinstance(base, Enumeration) and word != text and word in base.items:
        return word
    if base.name in ("BOOLEAN", "LOGICAL") and text != "UNKNOWN":
        return _LOGICALS.get(word, text)
    return None if text == "null" else text
