"""Makes the TypeScript declarations of a release's documents.

They follow json_schema.py as far as types can. Each entity's interface extends its supertype's fields, and all
unions are spelt out, because tsc is slow on conditional types over hundreds of members.
"""

from collections.abc import Iterator, Sequence

from ifcj.schemas.json_schema import FORMAT
from ifcj.schemas.omissions import OMISSIONS, may_lack
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Release, Select, Simple, Type

_SIMPLE = {
    "REAL": "number",
    "INTEGER": "Integer",
    "NUMBER": "number | LongInteger",
    "STRING": "string",
    "BINARY": "string",
    "BOOLEAN": "boolean",
    "LOGICAL": "Logical",
}
# The greatest size of a list that is spelt out as a tuple.
_LONGEST_TUPLE = 4
_LONGEST_LINE = 120

_PRELUDE = """\
// The types of {title}, made by ifcj.

/** A whole document. */
export interface IfcJson extends Envelope {{
  data: Instance[];
}}

/** A document without its instances, which is the first line of NDJSON. */
export interface Envelope {{
  $schema?: string;
  type: "ifcJSON";
  version?: string;
  ifcjFormat?: {format};
  schemaIdentifier: string;
  originatingSystem?: string;
  preprocessorVersion?: string;
  timeStamp?: string;{omitted}
  header?: Header;
}}

/** The rest of the SPF header. */
export interface Header {{
  description?: string[];
  implementationLevel?: string;
  name?: string;
  author?: string[];
  organization?: string[];
  authorization?: string;
  schemas?: string[];
  entries?: {{ type: string; arguments: unknown[] }}[];
  absent?: string[];
}}

/** An instance of any entity. A test of its `type` narrows it. */
export type Instance = Entities[keyof Entities];

/** A reference to the instance of `T` whose `globalId` is `ref`. */
export interface Ref<T extends Instance = Instance> {{
  type: T["type"];
  ref: string;
}}

/** An instance of `T` that stands inline, or a reference to one. `"ref" in link` tells which. */
export type Link<T extends Instance = Instance> = T | Ref<T>;

/** A value in a select, with the name of its type. */
export interface Typed<Name extends string, Value> {{
  type: Name;
  value: Value;
}}

/** An integer beyond 2^53, as its digits. */
export interface LongInteger {{
  integer: string;
}}

export type Integer = number | LongInteger;
export type Logical = boolean | "UNKNOWN";
"""


def typescript(release: Release, partial: bool = False) -> str:
    """A module of types only. With `partial`, they admit documents without geometry or owner history."""
    maker = _Maker(release, OMISSIONS if partial else ())
    entities = sorted(release.entities(), key=lambda entity: entity.name)
    blocks = [
        _interface(
            "export interface Entities", [f"{each.name}: {each.name}" for each in entities if not each.abstract]
        ),
        *(block for entity in entities for block in maker.entity(entity)),
        *(maker.named_type(release.resolve(name)) for name in sorted(release.type_names)),
    ]
    prelude = _PRELUDE.format(
        title=f"{'partial ' if partial else ''}ifcJSON documents of {release.name}",
        format=FORMAT,
        omitted=f"\n  omitted?: ({' | '.join(map(_quoted, OMISSIONS))})[];" if partial else "",
    )
    lists = "".join(maker.lists[name] for name in sorted(maker.lists))
    return "\n".join([prelude, lists, "/** Each entity that can have instances, by its name. */\n" + "\n".join(blocks)])


class _Maker:
    """Writes declarations, and gathers the `lists` of set sizes that they use."""

    def __init__(self, release: Release, omitted: Sequence[str]) -> None:
        self.release = release
        self.omitted = omitted
        self.lists: dict[str, str] = {}
        self._subtypes: dict[str, list[Entity]] = {}
        for entity in release.entities():
            if entity.supertype:
                self._subtypes.setdefault(entity.supertype.name, []).append(entity)

    def entity(self, entity: Entity) -> Iterator[str]:
        """Its interface if it can have instances, and the union of its family if it is abstract or has subtypes."""
        fields = self._fields(entity)
        inherited = self._fields(entity.supertype) if entity.supertype else {}
        own = [field for key, field in fields.items() if inherited.get(key) != field]
        extends = ""
        if entity.supertype:
            base = f"{entity.supertype.name}Fields"
            replaced = [_quoted(key) for key, field in inherited.items() if fields.get(key) != field]
            extends = f" extends Omit<{base}, {' | '.join(replaced)}>" if replaced else f" extends {base}"
        subtypes = self._subtypes.get(entity.name, [])
        if subtypes:
            yield _interface(f"interface {entity.name}Fields{extends}", own)
            own, extends = [], f" extends {entity.name}Fields"
        if not entity.abstract:
            yield _interface(f"export interface {entity.name}{extends}", [f'type: "{entity.name}"', *own])
        if subtypes or entity.abstract:
            itself = [] if entity.abstract else [entity.name]
            yield _union(self._family(entity), [*itself, *sorted(map(self._family, subtypes))])

    def named_type(self, declared: Type) -> str:
        if isinstance(declared, Enumeration):
            return _union(declared.name, [_quoted(item) for item in declared.items])
        if isinstance(declared, Select):
            families = [
                self._family(entity) for entity in map(self.release.entity, sorted(declared.entities)) if entity
            ]
            links = [f"Link<{' | '.join(families)}>"] if families else []
            return _union(declared.name, [*links, *(f'Typed<"{name}", {name}>' for name in sorted(declared.values))])
        assert isinstance(declared, Defined)
        return _union(declared.name, [self._value(declared.underlying)])

    def _family(self, entity: Entity) -> str:
        """The name of the type that admits an entity and its subtypes."""
        return f"Any{entity.name}" if entity.name in self._subtypes and not entity.abstract else entity.name

    def _fields(self, entity: Entity) -> dict[str, str]:
        """The declaration of each key but `type`."""
        fields = {"globalId": "globalId?: string", "expressId": "expressId?: number"}
        for attribute in entity.attributes:
            if attribute.name == "GlobalId":
                fields |= {"globalId": "globalId: string", "ifcGuid": "ifcGuid?: string"}
            elif not attribute.derived:
                value = self._value(attribute.type)
                optional = attribute.optional or may_lack(entity, attribute, self.omitted)
                fields[attribute.key] = attribute.key + (f"?: {value} | null" if optional else f": {value}")
        for inverse in entity.inverses.values() if entity.rooted else ():
            if source := self.release.entity(inverse.entity):
                fields[inverse.key] = f"{inverse.key}?: Ref<{self._family(source)}>[] | null"
        return fields

    def _value(self, declared: Type) -> str:
        if isinstance(declared, Simple):
            return _SIMPLE[declared.name]
        if isinstance(declared, Entity):
            return f"Link<{self._family(declared)}>"
        if isinstance(declared, Aggregate):
            return f"{self._list(declared.min, declared.max)}<{self._value(declared.item)}>"
        return declared.name

    def _list(self, least: int, most: int | None) -> str:
        """The name of the generic type of lists of this size."""
        if most and most <= _LONGEST_TUPLE:
            name = f"Exactly{most}" if least == most else f"From{least}To{most}"
            tuples = [["T"] * size for size in range(least, most + 1)]
        elif least:
            name, tuples = f"AtLeast{least}", [[*["T"] * least, "...T[]"]]
        else:
            return "Array"
        self.lists[name] = _union(f"{name}<T>", [f"[{', '.join(items)}]" for items in tuples])
        return name


def _quoted(word: str) -> str:
    return f'"{word}"'


def _interface(heading: str, fields: Sequence[str]) -> str:
    body = "".join(f"\n  {field};" for field in fields)
    return f"{heading} {{{body}\n}}\n" if body else f"{heading} {{}}\n"


def _union(name: str, members: Sequence[str]) -> str:
    line = f"export type {name} = {' | '.join(members) or 'never'};\n"
    if len(line) <= _LONGEST_LINE or len(members) == 1:
        return line
    return f"export type {name} =" + "".join(f"\n  | {member}" for member in members) + ";\n"
