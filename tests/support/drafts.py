"""Small models for tests, in which only the attributes that matter are written out.

`ifc.Wall(Name="A")` is a draft of an IfcWall, and `ifc.Label("A")` a typed value for a select. Arguments by position
fill the attributes in order. An enumeration is its item, an aggregate a list or a tuple. A required attribute that is
not given gets the simplest value that fits. A draft that is used twice is one instance.
"""

from dataclasses import dataclass, field

from ifcj.schemas.release import Aggregate, Entity, Enumeration, Select, base_of, load_release

from support.project import model_of

_SIMPLEST = {"REAL": 1.0, "NUMBER": 1.0, "INTEGER": 1, "STRING": "x", "BINARY": "0", "BOOLEAN": True, "LOGICAL": True}


class NotInRelease(Exception):
    """The draft uses an entity, an attribute or an item that the release lacks."""


@dataclass(eq=False)
class Draft:
    type: str
    values: tuple = ()
    named: dict = field(default_factory=dict)


class _Drafts:
    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *values, **named: Draft(f"Ifc{name}", values, named)


ifc = _Drafts()


def drafted(drafts, schema="IFC4"):
    """The model of a draft or a tuple of drafts, and the instances that were drafted rather than filled in."""
    writer = _Writer(load_release(schema))
    for draft in drafts if isinstance(drafts, tuple) else (drafts,):
        writer.instance(draft)
    model = model_of("\n".join(writer.lines), schema, project=False)
    return model, [model[number] for draft, number in writer.numbers.items() if draft not in writer.fillers]


class _Writer:
    def __init__(self, release):
        self.release = release
        self.numbers = {}
        self.fillers = set()
        self.unfinished = []
        self.lines = []

    def instance(self, draft):
        if draft not in self.numbers:
            number = self.numbers[draft] = len(self.numbers) + 1
            entity = self.release.entity(draft.type)
            if entity is None or not draft.named.keys() <= entity.positions.keys():
                raise NotInRelease(f"{draft.type} with {list(draft.named)}")
            given = {"GlobalId": f"{number:022d}"} | dict(zip(entity.positions, draft.values, strict=False))
            self.unfinished.append(draft.type)
            values = [self.attribute(each, given | draft.named) for each in entity.attributes]
            self.unfinished.pop()
            self.lines.append(f"#{number}={draft.type.upper()}({','.join(values)});")
        return f"#{self.numbers[draft]}"

    def attribute(self, attribute, given):
        if attribute.derived:
            return "*"
        value = given.get(attribute.name)
        if value is None and attribute.optional:
            return "$"
        return self.value(attribute.type, ... if value is None else value)

    def value(self, declared, value):
        """The SPF text of a value. `...` stands for the simplest that fits."""
        base = base_of(declared)
        if value is ...:
            value = self.simplest(base)
        if isinstance(base, Entity | Select):
            return self.member(base, value)
        if isinstance(value, Draft) or isinstance(base, Aggregate) != isinstance(value, list | tuple):
            raise NotInRelease(f"{value} as {base.name}")
        if isinstance(base, Aggregate):
            return f"({','.join(self.value(base.item, item) for item in value)})"
        if isinstance(base, Enumeration) and value not in base.items:
            raise NotInRelease(f"{value} of {base.name}")
        if isinstance(base, Enumeration) or base.name in ("BOOLEAN", "LOGICAL"):
            return {True: ".T.", False: ".F."}.get(value, f".{value}.")
        forms = {"STRING": "'{}'", "BINARY": '"{}"', "INTEGER": "{:d}"}
        return forms.get(base.name, "{:.17E}").format(value)

    def member(self, declared, draft):
        if isinstance(draft, Draft) and draft.type in self.release.family(declared.name):
            return self.instance(draft)
        if isinstance(draft, Draft) and isinstance(declared, Select) and draft.type in declared.values:
            return f"{draft.type.upper()}({self.value(declared.values[draft.type], *draft.values)})"
        raise NotInRelease(f"{getattr(draft, 'type', draft)} as {declared.name}")

    def simplest(self, base):
        if isinstance(base, Aggregate):
            return [...] * base.min
        if isinstance(base, Enumeration):
            return "NOTDEFINED" if "NOTDEFINED" in base.items else base.items[0]
        if isinstance(base, Select) and base.values:
            return Draft(min(base.values), (...,))
        if isinstance(base, Entity | Select):
            filler = Draft(min(self.release.concrete(base.name), key=self.weight))
            self.fillers.add(filler)
            return filler
        return _SIMPLEST[base.name]

    def weight(self, name):
        """Entities that need no other instances come first, so that filling in comes to an end."""
        needed = [each.type for each in self.release.entity(name).attributes if not each.optional and not each.derived]
        items = [each.item if isinstance(each, Aggregate) else each for each in needed]
        families = [self.release.family(each.name) for each in items]
        endless = self.unfinished.count(name) > 1 or any(name in family for family in families)
        return endless, sum(map(bool, families)), len(needed), name
