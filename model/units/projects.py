"""Whose units an instance is in, where files were merged and their projects assign different ones."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import assigned_units, projects_of, unit_of
from ifcj.model.values import references_in

# In these, what is related is in the project of what is relating: a part in that of its whole.
_HOLDING = (
    "IfcRelDeclares",
    "IfcRelDecomposes",
    "IfcRelContainedInSpatialStructure",
    "IfcRelVoidsElement",
    "IfcRelFillsElement",
    "IfcRelProjectsElement",
    "IfcConstraintAggregationRelationship",
)
# In these it is the other way round: a type, a set or a constraint is in the project of what uses it.
_USING = (
    "IfcRelDefines",
    "IfcRelAssociates",
    "IfcRelAssigns",
    "IfcRelConnectsPortToElement",
    "IfcPropertyConstraintRelationship",
    "IfcResourceConstraintRelationship",
)
# These are most of a model, and have no properties.
_NOT_FOLLOWED = ("IfcProductRepresentation", "IfcRepresentationMap", "IfcObjectPlacement", "IfcOwnerHistory")

_Edges = dict[int, list[int]]


class Projects:
    """Of several projects that assign the same units, the first stands for all."""

    def __init__(self, model: Model) -> None:
        firsts: dict[frozenset[object], int] = {}
        self._stand_ins: dict[int, int] = {}
        # The projects that have each owner history and each representation context.
        self._marks: dict[int, set[int]] = {}
        for project in projects_of(model):
            units = frozenset((name, unit_of(unit)) for name, unit in assigned_units(model, project.id).items())
            first = self._stand_ins[project.id] = firsts.setdefault(units, project.id)
            for number in references_in(project.row):
                self._marks.setdefault(int(number), set()).add(first)
        self._numbers = list(self._stand_ins)
        self._distinct = list(firsts.values())
        self.differ = len(self._distinct) > 1
        self._found: dict[int, list[int]] = {}
        self._guessed: set[int] = set()
        if self.differ:
            self._place_all(model)

    def possible(self, instance: Instance | None = None) -> Sequence[int | None]:
        """The #numbers of the projects that hold or use an instance, or of all if none does. None stands for any."""
        if not self.differ:
            return (None,)
        return (
            self._distinct
            if instance is None or instance.id in self._guessed
            else self._found.get(instance.id, self._distinct)
        )

    def of(self, instance: Instance) -> int | None:
        """The first project that holds or uses an instance, else the likeliest."""
        if not self.differ:
            return None
        return self._found[instance.id][0] if instance.id in self._found else self._likeliest(instance)

    def _place_all(self, model: Model) -> None:
        holds, uses = _edges(model)
        starts: _Edges = {}
        for project, first in self._stand_ins.items():
            starts.setdefault(first, []).append(project)
        trees = {first: _reach(own, holds, set(self._stand_ins)) for first, own in starts.items()}
        held = set[int]().union(*trees.values())
        for number, ends in holds.items():
            uses.setdefault(number, []).extend(ends)
        self._spread(model, trees, uses, held)
        placed = set(self._found)
        outside: dict[int, set[int]] = {}
        for each in model.by_type("IfcObject"):
            if each.id not in placed:
                outside.setdefault(self._likeliest(each), set()).add(each.id)
        self._spread(model, outside, uses, held.union(*outside.values()))
        self._guessed = self._found.keys() - placed

    def _spread(self, model: Model, starts: Mapping[int, set[int]], uses: _Edges, held: set[int]) -> None:
        """Give each project what its instances use, at any depth, except what is held by a project itself."""
        barred = held.union(model.index.numbers[each] for each in _positions_of(model, _NOT_FOLLOWED))
        for project, numbers in sorted(starts.items()):
            for number in _reach(numbers, uses, barred, model):
                if project not in self._found.setdefault(number, []):
                    self._found[number].append(project)

    def _likeliest(self, instance: Instance) -> int:
        """The project with its representation context or its owner history, else the one numbered last before it."""
        for mark in _marks_of(instance):
            if len(projects := self._marks.get(mark.id, ())) == 1:
                return min(projects)
        return self._stand_ins[self._numbers[max(bisect_right(self._numbers, instance.id) - 1, 0)]]


def project_of(instance: Instance) -> int | None:
    """The project to give `unit_for` for the values of an instance. Of several, it is the first."""
    return instance.model.memo(Projects).of(instance)


def _positions_of(model: Model, entities: Iterable[str]) -> list[int]:
    return model.index.of_types(chain.from_iterable(map(model.release.family, entities)))


def _edges(model: Model) -> tuple[_Edges, _Edges]:
    """What each instance holds, and what it uses without referring to it."""
    holds: _Edges = {}
    uses: _Edges = {}
    for entities, edges in ((_HOLDING, holds), (_USING, uses)):
        for relationship in model.at(_positions_of(model, entities)):
            assert relationship.entity is not None
            related: list[int] = []
            relating: list[int] = []
            for name, value in zip(relationship.entity.positions, relationship.row, strict=False):
                if name != "OwnerHistory":
                    (related if name.startswith("Related") else relating).extend(map(int, references_in(value)))
            sources, ends = (relating, related) if edges is holds else (related, relating)
            for source in sources:
                edges.setdefault(source, []).extend(ends)
    for material, sets in model.referrers("IfcMaterialProperties", "Material").items():
        uses.setdefault(material, []).extend(sets)
    return holds, uses


def _reach(starts: Iterable[int], edges: _Edges, barred: set[int], model: Model | None = None) -> set[int]:
    """The starts and all that the edges lead to from there. With a model, its references are followed too."""
    reached = set(starts)
    level = set(reached)
    while level:
        ends = set(chain.from_iterable(edges.get(number, ()) for number in level))
        if model is not None and (positions := sorted(set(model.index.positions(list(level))) - {-1})):
            ends.update(model.store.references(positions)[0])
        level = ends - reached - barred
        reached |= level
    return reached


def _marks_of(instance: Instance) -> Iterator[Instance]:
    shape = instance.get("Representation") if instance.is_a("IfcProduct") else None
    for representation in shape.get("Representations", ()) if shape else ():
        if context := representation.get("ContextOfItems"):
            yield context.get("ParentContext", context)
    if history := instance.get("OwnerHistory"):
        yield history
