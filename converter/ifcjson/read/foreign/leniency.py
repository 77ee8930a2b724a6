"""The other ways in which ifcJSON's specification and other tools spell a value, brought to ifcj's own.

What the specification allows is read in any document. The habits of other tools are read only in a
`foreign` one, because in ifcj's own they are slips of the hand, which the linter should report.
"""

import re
from functools import cache, lru_cache
from typing import Any

from ifcj.model.guid import GUID, UUID
from ifcj.schemas.declarations import Aggregate, Defined, Entity, Enumeration, Select, Simple, base_of, key_of
from ifcj.schemas.release import Release

Base = Simple | Enumeration | Select | Aggregate | Entity

_VALUE_KEYS = ("value", "stringValue", "booleanValue", "integerValue", "doubleValue", "numberValue", "wrappedValue")
_ANGLE_KEYS = ("degrees", "minutes", "seconds", "microSeconds")
_IDENTITY = frozenset({"type", "globalId", "expressId"})
_LOGICALS = {"TRUE": True, "T": True, "FALSE": False, "F": False, "UNKNOWN": "UNKNOWN", "U": "UNKNOWN"}
_BITS = re.compile(r"(?:[01]{8})++")


def respelt(value: Any, base: Base, release: Release, foreign: bool) -> Any:
    """ifcj's spelling of a value for a declaration. The same object comes back if no other spelling is known."""
    if type(value) is str:
        return _text(value, base, foreign)
    if type(value) is not dict:
        return value
    if foreign and not value and not isinstance(base, Aggregate):
        return None
    named = _named(value, release)
    if isinstance(base, Aggregate) and foreign:
        return _items(value, base, named)
    if isinstance(base, Select) and len(value) == 1 and next(iter(value)) in _VALUE_KEYS:
        return _with_type(value, base)
    if isinstance(named, Defined | Enumeration) and not isinstance(base, Entity):
        if not (foreign or isinstance(base, Select) or base_of(named).name == base.name):
            return value
        content = _content(value, base_of(named), foreign)
        if content is value or not isinstance(base, Select):
            return content
        own = {"type": named.name, "value": content}
        if content is None and foreign:
            return None
        return value if value.keys() == own.keys() and value["type"] == named.name else own
    if foreign and isinstance(base, Simple | Enumeration) and "type" not in value:
        return _content(value, base, foreign)
    return value


def stray_keys(value: dict[str, Any], release: Release, foreign: bool) -> list[str]:
    """The keys of a typed value beside its type and its value."""
    if not isinstance(_named(value, release), Defined | Enumeration):
        return []
    own = next((key for key in _VALUE_KEYS if key in value), None)
    return [key for key in value if key not in ("type", own)] if own or not foreign else []


def binary_of(text: str) -> str:
    """A foreign binary as SPF has it. IfcOpenShell spells out the bits; whole bytes in SPF have an odd length."""
    return f"0{int(text, 2):0{len(text) // 4}X}" if _BITS.fullmatch(text) else text


@cache
def attributes_by_key(entity: Entity, any_case: bool) -> dict[str, str]:
    """The explicit, inverse and derived attributes, by their keys. Other tools write `xlength` for `xLength`."""
    names = [name for name in (*entity.positions, *entity.inverses, *entity.derived) if name != "GlobalId"]
    return {name.lower() if any_case else key_of(name): name for name in names}


def entity_that_fits(keys: set[str], allowed: str, release: Release) -> str | None:
    """The entity of an object without a `type`, if its keys fit only one, or one and some subtypes of that."""
    return _entity_that_fits(frozenset(key.lower() for key in keys - _IDENTITY if key.isprintable()), allowed, release)


@lru_cache(maxsize=1000)
def _entity_that_fits(keys: frozenset[str], allowed: str, release: Release) -> str | None:
    entities = [entity for name in release.concrete(allowed) if (entity := release.entity(name))]
    if len(entities) == 1:
        return entities[0].name
    fitting = [each for each in entities if keys <= attributes_by_key(each, True).keys()]
    complete = [each for each in fitting if _required(each) <= keys] or fitting
    return next((each.name for each in complete if all(each.name in other.ancestors for other in complete)), None)


def _required(entity: Entity) -> set[str]:
    return {each.name.lower() for each in entity.attributes if not each.optional and not each.derived} - {"globalid"}


def _named(value: dict[str, Any], release: Release) -> Any:
    return release.declaration(release.spell(value["type"])) if type(value.get("type")) is str else None


def _text(text: str, base: Base, foreign: bool) -> Any:
    refers = isinstance(base, Entity) or (isinstance(base, Select) and base.entities)
    if refers and (UUID.fullmatch(text) or GUID.fullmatch(text)):
        return {"ref": text}
    if not foreign:
        return text
    if isinstance(base, Aggregate) and UUID.fullmatch(text):
        return [text]
    word = text.upper().strip(".")
    if isinstance(base, Enumeration) and word != text and word in base.items:
        return word
    if base.name in ("BOOLEAN", "LOGICAL") and text != "UNKNOWN":
        return _LOGICALS.get(word, text)
    return None if text == "null" else text


def _content(wrapper: dict[str, Any], base: Base, foreign: bool) -> Any:
    """What `{"type": "IfcLabel", "stringValue": "x"}` holds. The Java converter leaves an empty text out."""
    keys = [key for key in wrapper if key != "type"]
    if not keys and "type" in wrapper:
        return "" if foreign and base.name == "STRING" else None
    if len(keys) == 1 and (keys[0] in _VALUE_KEYS or type(wrapper[keys[0]]) is list):
        return wrapper[keys[0]]
    if keys and set(keys) <= set(_ANGLE_KEYS):
        return [wrapper.get(key, 0) for key in _ANGLE_KEYS[: 4 if _ANGLE_KEYS[3] in keys else 3]]
    return wrapper


def _with_type(wrapper: dict[str, Any], base: Select) -> Any:
    """A typed value whose `type` is left out. If the select has several, it is kept as an untyped value."""
    ((key, content),) = wrapper.items()
    names = ["IfcBoolean"] if key == "booleanValue" and "IfcBoolean" in base.values else list(base.values)
    return {"type": names[0], "value": content} if len(names) == 1 else content


def _items(value: dict[str, Any], base: Aggregate, named: Any) -> Any:
    """The list for an object that stands in a list's place: the list's one item, or a wrapper around the list."""
    item = base_of(base.item)
    content = [value[key] for key in value if key not in _IDENTITY and key != "dim"]
    is_item = isinstance(item, Entity | Select) and not isinstance(named and base_of(named), Aggregate)
    if len(content) == 1 and type(content[0]) is list and not (is_item and "type" in value):
        return content[0]
    if isinstance(item, Entity | Select):
        return [value]
    if isinstance(named, Entity) and named.name == "IfcColourRgb":
        return [value.get(key) for key in ("red", "green", "blue")]
    return _content(value, base, foreign=True)
