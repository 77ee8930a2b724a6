"""The other ways in which ifcJSON's specification and other tools spell a value, brought to ifcj's own."""

from typing import Any

from ifcj.model.guid import GUID, UUID
from ifcj.schemas.declarations import Aggregate, Defined, Entity, Enumeration, Select, Simple, base_of
from ifcj.schemas.release import Release

Base = Simple | Enumeration | Select | Aggregate | Entity

_VALUE_KEYS = ("value", "stringValue", "booleanValue", "integerValue", "doubleValue", "numberValue", "wrappedValue")
_ANGLE_KEYS = ("degrees", "minutes", "seconds", "microSeconds")
_IDENTITY = frozenset({"type", "globalId", "expressId"})


def respelt(value: Any, base: Base, release: Release, foreign: bool) -> Any:
    """ifcj's spelling of a value for a declaration. The same object comes back if no other spelling is known."""
    if type(value) is str:
        return _text(value, base, foreign)
    if type(value) is not dict:
        return value
    named = release.declaration(release.spell(value["type"])) if type(value.get("type")) is str else None
    if isinstance(base, Aggregate):
        return _items(value, base, named)
    if isinstance(named, Defined | Enumeration):
        content = _content(value, base_of(named))
        if content is value or isinstance(base, Entity):
            return value
        if not isinstance(base, Select):
            return content
        own = {"type": named.name, "value": content}
        return None if content is None else value if value.keys() == own.keys() and value["type"] == named.name else own
    if isinstance(base, Simple | Enumeration) and "type" not in value:
        return _content(value, base)
    return value


def entity_that_fits(keys: set[str], allowed: str, release: Release) -> str | None:
    """The entity of an object without a `type`: the declared one if its keys fit that, or else the only one they fit."""
    candidates = release.concrete(allowed)
    if len(candidates) == 1:
        return candidates[0]
    names = {key[:1].upper() + key[1:] for key in keys - _IDENTITY}
    entities = (entity for name in candidates if (entity := release.entity(name)))
    fitting = [each.name for each in entities if names.issubset([*each.positions, *each.inverses, *each.derived])]
    return allowed if allowed in fitting else fitting[0] if len(fitting) == 1 else None


def _text(text: str, base: Base, foreign: bool) -> Any:
    refers = isinstance(base, Entity) or (isinstance(base, Select) and base.entities)
    if refers and (UUID.fullmatch(text) or GUID.fullmatch(text)):
        return {"ref": text}
    if isinstance(base, Aggregate) and UUID.fullmatch(text):
        return [text]
    if foreign and isinstance(base, Enumeration) and text.upper() != text and text.upper() in base.items:
        return text.upper()
    if foreign and base.name in ("BOOLEAN", "LOGICAL") and text != "UNKNOWN":
        return {"TRUE": True, "FALSE": False, "UNKNOWN": "UNKNOWN"}.get(text.upper(), text)
    return text


def _content(wrapper: dict[str, Any], base: Base) -> Any:
    """What `{"type": "IfcLabel", "stringValue": "x"}` holds. The Java converter leaves an empty text out."""
    keys = [key for key in wrapper if key != "type"]
    if not keys and "type" in wrapper:
        return "" if base.name == "STRING" else None
    if len(keys) == 1 and keys[0] in _VALUE_KEYS:
        return wrapper[keys[0]]
    if keys and set(keys) <= set(_ANGLE_KEYS):
        return [wrapper.get(key, 0) for key in _ANGLE_KEYS[: 4 if _ANGLE_KEYS[3] in keys else 3]]
    return wrapper


def _items(value: dict[str, Any], base: Aggregate, named: Any) -> Any:
    """The list for an object that stands in a list's place."""
    item = base_of(base.item)
    content = [value[key] for key in value if key not in _IDENTITY]
    is_item = isinstance(item, Entity | Select) and not isinstance(named and base_of(named), Aggregate)
    if len(content) == 1 and type(content[0]) is list and not (is_item and "type" in value):
        return content[0]
    if isinstance(item, Entity | Select):
        return [value]
    return _content(value, base)
