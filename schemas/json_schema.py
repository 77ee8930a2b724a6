"""Makes the JSON Schema (draft 2020-12) of a release.

Stock validators try every branch of a `oneOf`, so no choice of entity is written that way. Each is a
tree of `if` on `type`, and an object meets about ten conditions on the way to its own definition.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from os.path import commonprefix
from typing import Any, Literal

from ifcj.schemas.omissions import OMISSIONS, entities_in, may_lack
from ifcj.schemas.release import READS, Aggregate, Entity, Enumeration, Release, Select, Simple, Type, base_of

Schema = dict[str, Any]
# Of an object that stands inline: there may be none, only its `type` is judged, or all of it is.
_Inline = Literal["none", "type", "whole"]

# The version of the document format, which is the envelope's `ifcjFormat`.
FORMAT = 1
DRAFT = "https://json-schema.org/draft/2020-12/schema"

_UUID = "^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$"
_STRINGS = {"type": "array", "items": {"type": "string"}}
# A slot with more entities than this uses the one tree of all entities, which keeps the schema small.
_OWN_TREE = 8


def document_schema(release: Release, partial: bool = False) -> Schema:
    """The schema of a whole document. With `partial`, it accepts those without geometry or owner history."""
    maker = _Maker(release, OMISSIONS if partial else (), "whole")
    names = sorted(entity.name for entity in release.entities() if not entity.abstract)
    maker.definitions["anyInstance"] = maker.tree(names)
    maker.definitions["instance"] = _object({"type": {"enum": names}}, closed=False) | {"$ref": "#/$defs/anyInstance"}
    return {
        "$schema": DRAFT,
        "title": f"ifcJSON document of {release.name}" + (", partial" if partial else ""),
        **envelope_schema(release, partial, {"$ref": "#/$defs/instance"}),
        "$defs": maker.finish(),
    }


def entity_schema(entity: Entity, omitted: Sequence[str] = (), nested: bool = False) -> Schema:
    """The part of `document_schema` that judges one flat object of an entity.

    With `nested`, it may have inverse attributes and inline objects. Those are left to their own entities' schemas.
    """
    maker = _Maker(entity.release, omitted, "type" if nested else "none")
    return {"$schema": DRAFT, **maker.entity(entity), "$defs": maker.finish()}


def envelope_schema(release: Release, partial: bool, item: Schema) -> Schema:
    text = {"type": "string"}
    entry = _object({"type": text, "arguments": {"type": "array"}}, ["type", "arguments"])
    header = {
        "description": _STRINGS,
        "implementationLevel": text,
        "name": text,
        "author": _STRINGS,
        "organization": _STRINGS,
        "authorization": text,
        "schemas": _STRINGS,
        "entries": {"type": "array", "items": entry},
        "absent": _STRINGS,
    }
    # A file may also name its release as people do: `IFC 4.3`.
    names = re.sub(r"(?<=[24])X", "[X.]", READS[release.name]).replace("IFC", "IFC *")
    properties = {
        "$schema": text,
        "type": {"const": "ifcJSON"},
        "version": text,
        "ifcjFormat": {"const": FORMAT},
        "schemaIdentifier": {"type": "string", "pattern": "^" + names},
        "originatingSystem": text,
        "preprocessorVersion": text,
        "timeStamp": text,
        **({"omitted": {"type": "array", "items": {"enum": list(OMISSIONS)}}} if partial else {}),
        "header": _object(header, []),
        "data": {"type": "array", "items": item},
    }
    return _object(properties, ["type", "schemaIdentifier", "data"])


class _Maker:
    """Builds definitions as they are referred to."""

    def __init__(self, release: Release, omitted: Sequence[str], inline: _Inline) -> None:
        self.release = release
        self.omitted = omitted
        self.inline = inline
        self.definitions: dict[str, Schema] = {
            "uuid": {"type": "string", "pattern": _UUID},
            "expressId": {"type": "integer", "minimum": 0, "maximum": 10**15 - 1},
            "reference": _object({"type": True, "ref": {"$ref": "#/$defs/uuid"}}, ["type", "ref"]),
            "longInteger": _object({"integer": {"type": "string", "pattern": "^-?[0-9]+$"}}, ["integer"]),
        }
        self.definitions["reference.optional"] = self.definitions["reference"] | {"type": ["object", "null"]}
        self._waiting: list[tuple[str, Type, str]] = []

    def finish(self) -> dict[str, Schema]:
        while self._waiting:
            name, declared, role = self._waiting.pop()
            if role == "object":
                assert isinstance(declared, Entity)
                self.definitions[name] = self.entity(declared)
            elif role == "inverse":
                reference = _object({"type": {"enum": self.release.concrete(declared.name)}}, closed=False)
                self.definitions[name] = {"type": ["array", "null"], "items": reference | {"$ref": "#/$defs/reference"}}
            else:
                self.definitions[name] = self._spelt_out(declared, role == "optional")
        return dict(sorted(self.definitions.items()))

    def entity(self, entity: Entity) -> Schema:
        properties: Schema = {
            "type": {"const": entity.name},
            "globalId": {"$ref": "#/$defs/uuid"},
            "expressId": {"$ref": "#/$defs/expressId"},
        }
        required = ["type"]
        for attribute in entity.attributes:
            if attribute.name == "GlobalId":
                properties["ifcGuid"] = {"type": "string"}
                required.append("globalId")
            elif not attribute.derived:
                optional = attribute.optional or may_lack(entity, attribute, self.omitted)
                properties[attribute.key] = self.value(attribute.type, optional)
                required += [] if optional else [attribute.key]
        for inverse in entity.inverses.values() if entity.rooted and self.inline != "none" else ():
            properties[inverse.key] = self._link(self.release.resolve(inverse.entity), "inverse")
        return _object(properties, required)

    def value(self, declared: Type, optional: bool = False) -> Schema:
        if isinstance(declared, Simple | Aggregate):
            return self._spelt_out(declared, optional)
        return self._link(declared, "optional" if optional else "value")

    def tree(self, names: Sequence[str]) -> Schema:
        """Leads an object whose `type` is one of the sorted `names` to its definition."""
        if len(names) == 1:
            return self._link(self.release.resolve(names[0]), "object")
        prefix = commonprefix(names)  # noqa: RUF071 - these are names, not paths
        next_letters = Counter(name[len(prefix) : len(prefix) + 1] for name in names)
        letters, counts = list(next_letters), list(accumulate(next_letters.values()))
        last = min(range(len(letters) - 1), key=lambda each: abs(2 * counts[each] - len(names)))
        pattern = f"^{prefix}[{''.join(letters[last + 1 :])}]"
        return {
            "if": {"properties": {"type": {"type": "string", "pattern": pattern}}, "type": "object"},
            "then": self.tree(names[counts[last] :]),
            "else": self.tree(names[: counts[last]]),
        }

    def _link(self, declared: Type, role: str) -> Schema:
        plain = role == ("object" if isinstance(declared, Entity) else "value")
        name = declared.name if plain else f"{declared.name}.{role}"
        if name not in self.definitions:
            self.definitions[name] = {}
            self._waiting.append((name, declared, role))
        return {"$ref": f"#/$defs/{name}"}

    def _spelt_out(self, declared: Type, optional: bool) -> Schema:
        base = base_of(declared)
        if isinstance(base, Enumeration):
            return {"enum": [*base.items, *([None] if optional else [])]}
        if isinstance(base, Simple):
            return _simple(base, optional)
        if isinstance(base, Aggregate):
            sizes = {"minItems": base.min, "maxItems": base.max}
            schema = {"type": "array", "items": self.value(base.item), **{key: n for key, n in sizes.items() if n}}
        else:
            schema = self._slot(base, optional)
        return schema | {"type": [schema["type"], "null"]} if optional else schema

    def _slot(self, declared: Entity | Select, optional: bool) -> Schema:
        """A reference to one of some entities, an instance of one, or a typed value of a select."""
        entities = self.release.concrete(declared.name)
        values = declared.values if isinstance(declared, Select) else {}
        schema = _object({"type": {"enum": [*entities, *sorted(values)]}}, closed=False)
        rest: Schema = {"$ref": "#/$defs/reference.optional" if optional else "#/$defs/reference"}
        if self.inline != "none" and entities:
            inline = self._inline(entities) if self.inline == "whole" else True
            rest = {"if": _object({"ref": False}, (), closed=False), "then": inline, "else": rest}
        groups: dict[Any, list[str]] = {}
        for name, member in sorted(values.items()):
            groups.setdefault(base_of(member), []).append(name)
        for number, names in enumerate(sorted(groups.values(), key=len)):
            typed = _object({"type": True, "value": self.value(values[names[0]])}, ["type", "value"])
            rest = {"if": _type_in(names), "then": typed, **({"else": rest} if entities or number else {})}
        return schema | rest

    def _inline(self, entities: list[str]) -> Schema:
        if len(entities) <= 2:
            return self.tree(entities)
        # Python's jsonschema needs stack for each condition on the way, so an entity that can stand in itself 64
        # times over gets a short way.
        chains = [name for name in entities if self._holds_itself(name)]
        others = [name for name in entities if name not in chains]
        rest = self.tree(others or entities) if len(others) <= _OWN_TREE else {"$ref": "#/$defs/anyInstance"}
        if not chains:
            return rest
        branches = [{"if": _type_in([name]), "then": self.tree([name])} for name in chains]
        return {"allOf": [*branches, {"if": _type_in(chains), "else": rest}]}

    def _holds_itself(self, name: str) -> bool:
        entity = self.release.entity(name)
        attributes = entity.attributes if entity and not entity.rooted else ()
        return any(name in entities_in(each.type, self.release) for each in attributes)


def _object(properties: Schema, required: Sequence[str] = ("type",), closed: bool = True) -> Schema:
    schema = {"type": "object", "properties": properties, **({"required": list(required)} if required else {})}
    return schema | {"additionalProperties": False} if closed else schema


def _type_in(names: list[str]) -> Schema:
    return _object({"type": {"enum": names}}, (), closed=False)


def _simple(simple: Simple, optional: bool) -> Schema:
    nothing = [None] if optional else []
    if simple.name == "LOGICAL":
        return {"enum": [True, False, "UNKNOWN", *nothing]}
    kind = {"REAL": "number", "BINARY": "string"}.get(simple.name, simple.name.lower())
    schema: Schema = {"type": [kind, "null"] if optional else kind}
    if simple.name == "BINARY":
        digits = f"{{0,{-(-simple.width // 4)}}}" if simple.width else "*"
        return schema | {"pattern": f"^[0-3][0-9A-F]{digits}$"}
    if simple.name == "STRING" and simple.width:
        return schema | {"maxLength": simple.width} | ({"minLength": simple.width} if simple.fixed else {})
    if kind in ("number", "integer"):
        return {"anyOf": [schema, {"$ref": "#/$defs/longInteger"}]}
    return schema
