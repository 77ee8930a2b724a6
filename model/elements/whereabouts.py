"""Where an element is: its container, whole or host, the spatial elements above it, and its groups."""

from typing import NamedTuple

from ifcj.model.elements.doubts import warning
from ifcj.model.elements.relationships import PARENT_LINKS, related
from ifcj.model.elements.values import text_of
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.model.wording import show

# The field of a Place that each entity fills. Bridges, roads and other facilities stand where buildings do.
_LEVELS = {
    "IfcSite": "site",
    "IfcFacility": "building",
    "IfcBuilding": "building",
    "IfcBuildingStorey": "storey",
    "IfcSpace": "space",
}


class Place(NamedTuple):
    """The names of the nearest spatial elements that something is in."""

    site: str | None = None
    building: str | None = None
    storey: str | None = None
    space: str | None = None


class _Holders(NamedTuple):
    names: Place
    numbers: dict[str, int]


_NOWHERE = _Holders(Place(), {})


class Whereabouts:
    """The parents of a model's elements, and the places that follow from them.

    Of several parents, which is a fault, the first in the file counts, or with `by_guid` the first by GlobalId.
    """

    def __init__(self, model: Model, by_guid: bool = False) -> None:
        # The warnings on each element whose parent is a guess.
        self.guessed: dict[int, list[Finding]] = {}
        self.parents = _parents(model, self.guessed, by_guid)
        self._levels = {
            each.id: (level, text_of(each, "Name"))
            for entity, level in _LEVELS.items()
            for each in model.by_type(entity)
        }
        # What holds whatever is in each parent. With it, a long chain of parents is walked once.
        self._inside: dict[int, _Holders] = {}

    def place(self, number: int) -> Place:
        """A storey is in its building, but not in itself."""
        return self._holders(number).names

    def holders(self, number: int) -> dict[str, int]:
        """The #number of the spatial element behind each field of `place` that has one."""
        return self._holders(number).numbers

    def _holders(self, number: int) -> _Holders:
        path = []
        above = self.parents.get(number)
        while above is not None and above not in self._inside:
            path.append(above)
            above = self.parents.get(above)
        found = _NOWHERE if above is None else self._inside[above]
        for parent in reversed(path):
            if parent in self._levels:
                level, name = self._levels[parent]
                found = _Holders(found.names._replace(**{level: name}), found.numbers | {level: parent})
            self._inside[parent] = found
        return found


def group_names(model: Model) -> dict[int, tuple[str, ...]]:
    """The names of the systems, zones and other groups that each #number is assigned to."""
    names = dict(model.names("IfcGroup"))
    groups = related(model, "IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup")
    return {number: tuple([names[each] for each in own if names.get(each)]) for number, own in groups.items()}


def guid_at(model: Model, reference: object) -> str:
    """The GlobalId that a reference leads to. It is empty if there is none."""
    target = model.get(reference) if isinstance(reference, int) else None
    return (target and text_of(target, "GlobalId")) or ""


def _parents(model: Model, guessed: dict[int, list[Finding]], by_guid: bool) -> dict[int, int]:
    """The #number of each element's parent, which the first of the links gives that it has.

    A circle is opened at its lowest #number, so the result is a forest.
    """
    found: dict[int, int] = {}
    objects = model.release.family("IfcObjectDefinition") or model.release.family("IfcObject")
    for entity, relating, children in PARENT_LINKS:
        if model.release.entity(entity) is None:
            continue
        linked: dict[int, int] = {}
        relationships = list(model.by_type(entity))
        if by_guid:
            relationships.sort(key=lambda each: guid_at(model, each.raw(relating)))
        for relationship in relationships:
            parent = relationship.raw(relating)
            name = model.type_of(parent) if type(parent) is Ref else None
            if name is not None and (name in objects or name not in model.release.entity_names):
                for child in references_in(relationship.raw(children)):
                    if child == parent or (first := linked.setdefault(int(child), int(parent))) == parent:
                        continue
                    if child not in found and model.type_of(child):
                        both = f"{show(model[first])} and {show(model[parent])}"
                        text = f"is in both {both}, but can be in only one; it is listed in the first"
                        guessed[int(child)] = [warning(model[child], "model/inverse-count", f"one {entity}", text)]
        found = linked | found
    for number in _open_circles(found):
        text = "is inside itself, through its wholes or hosts, so it is listed without a parent"
        guessed[number] = [warning(model[number], "model/circle", "no circle", text)]
    return found


def _open_circles(parent_of: dict[int, int]) -> list[int]:
    """The #numbers that have lost their parents."""
    opened = []
    settled: set[int] = set()
    for number in list(parent_of):
        path: dict[int, int] = {}
        while number in parent_of and number not in settled and number not in path:
            path[number] = len(path)
            number = parent_of[number]
        if number in path:
            opened.append(min(list(path)[path[number] :]))
            del parent_of[opened[-1]]
        settled.update(path)
    return opened
