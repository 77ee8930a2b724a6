"""The spellings that are read in any document although ifcj does not write them, each brought to ifcj's own.

They are what ifcJSON's specification allows. Other tools' habits are in `foreign`: in a document of ifcj's
those are slips of the hand, which the linter should report.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from ifcj.model.guid import GUID, UUID, expand
from ifcj.model.values import COMPLEX
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Release, Select, Simple, base_of, key_of

Base = Simple | Enumeration | Select | Aggregate | Entity

IDENTITY = ("type", "globalId", "expressId")
VALUE_KEYS = ("value", "stringValue", "booleanValue", "integerValue", "doubleValue", "numberValue", "wrappedValue")
_ANGLE_KEYS = ("degrees", "minutes", "seconds", "microSeconds")
_ENVELOPE_TYPES = ("IFCJSON", "IFC.JSON", "IFCJSON4", "IFC.JSON4", "IFCJSON-4", "IFC.JSON-4")


@dataclass(frozen=True)
class Spellings:
    release: Release

    def entity_name(self, value: dict[str, Any], allowed: str | None) -> str:
        """The entity of an object that stands where an entity or a select is `allowed`, or "" if none is known."""
        name = value.get("type")
        if type(name) is str:
            return self.release.spell(name) if name != COMPLEX and "arguments" in value else name
        if not allowed or "type" in value:
            return ""
        keys = frozenset(key.lower() for key in value if key not in IDENTITY and key.isprintable())
        return _entity_that_fits(keys, allowed, self.release)

    def attribute(self, entity: Entity, key: str) -> str:
        """The explicit, inverse or derived attribute for a key, or ""."""
        return attributes_by_key(entity, any_case=False).get(key, "")

    def binary(self, digits: str) -> str:
        return digits.upper()

    def value(self, value: Any, base: Base) -> Any:
        """ifcj's spelling of a value for a declaration. The same object comes back if no other spelling is known."""
        if type(value) is str:
            refers = isinstance(base, Entity) or (isinstance(base, Select) and base.entities)
            return {"ref": value} if refers and (UUID.fullmatch(value) or GUID.fullmatch(value)) else value
        if type(value) is not dict or isinstance(base, Entity):
            return value
        if isinstance(base, Select) and len(value) == 1 and next(iter(value)) in VALUE_KEYS:
            return _with_type(value, base)
        named = self.declaration(value)
        if not isinstance(named, Defined | Enumeration):
            return value
        content = self.content(value, base_of(named))
        if not isinstance(base, Select):
            return content if base_of(named).name == base.name else value
        is_own = value.keys() == {"type", "value"} and value["type"] == named.name
        return value if is_own or content is value else {"type": named.name, "value": content}

    def content(self, wrapper: dict[str, Any], base: Base) -> Any:
        """What `{"type": "IfcLabel", "stringValue": "x"}` holds, or the wrapper if that is not clear."""
        keys = [key for key in wrapper if key != "type"]
        if not keys:
            return None
        if len(keys) == 1 and (keys[0] in VALUE_KEYS or type(wrapper[keys[0]]) is list):
            return wrapper[keys[0]]
        if set(keys) <= set(_ANGLE_KEYS):
            return [wrapper.get(key, 0) for key in _ANGLE_KEYS[: 4 if _ANGLE_KEYS[3] in keys else 3]]
        return wrapper

    def stray_keys(self, value: dict[str, Any]) -> list[str]:
        """The keys of a typed value beside its type and its value."""
        if not isinstance(self.declaration(value), Defined | Enumeration):
            return []
        own = next((key for key in VALUE_KEYS if key in value), None)
        return [key for key in value if key not in ("type", own)]

    def declaration(self, value: dict[str, Any]) -> Any:
        """What the object's `type` names, in any letter case."""
        return self.release.declaration(self.release.spell(value["type"])) if type(value.get("type")) is str else None


def is_envelope_type(name: Any) -> bool:
    return type(name) is str and name.upper() in _ENVELOPE_TYPES


def is_entity_type(name: Any) -> bool:
    return type(name) is str and name[:3].upper() == "IFC" and not is_envelope_type(name)


def unwrapped(global_id: Any) -> Any:
    """A globalId may be written as a typed value."""
    return global_id.get("value", global_id) if type(global_id) is dict else global_id


def as_uuid(global_id: str) -> str:
    """One spelling for the ways to write a globalId: a UUID in either case, or the 22 characters of a GlobalId."""
    if UUID.fullmatch(global_id):
        return global_id.lower()
    return expand(global_id) if GUID.fullmatch(global_id) else global_id


@cache
def attributes_by_key(entity: Entity, any_case: bool) -> dict[str, str]:
    """The explicit, inverse and derived attributes, by their keys. With `any_case` those are in lower case."""
    names = [name for name in (*entity.positions, *entity.inverses, *entity.derived) if name != "GlobalId"]
    return {name.lower() if any_case else key_of(name): name for name in names}


@lru_cache(maxsize=1000)
def _entity_that_fits(keys: frozenset[str], allowed: str, release: Release) -> str:
    """The entity of an object without a `type`, if its keys fit only one, or one and some subtypes of that."""
    entities = [entity for name in release.concrete(allowed) if (entity := release.entity(name))]
    if len(entities) == 1:
        return entities[0].name
    fitting = [each for each in entities if keys <= attributes_by_key(each, True).keys()]
    complete = [each for each in fitting if _required(each) <= keys] or fitting
    return next((each.name for each in complete if all(each.name in other.ancestors for other in complete)), "")


def _required(entity: Entity) -> set[str]:
    return {each.name.lower() for each in entity.attributes if not each.optional and not each.derived} - {"globalid"}


def _with_type(wrapper: dict[str, Any], base: Select) -> Any:
    """A typed value whose `type` is left out. If the select has several, it is kept as an untyped value."""
    ((key, content),) = wrapper.items()
    names = ["IfcBoolean"] if key == "booleanValue" and "IfcBoolean" in base.values else list(base.values)
    return {"type": names[0], "value": content} if len(names) == 1 else content
