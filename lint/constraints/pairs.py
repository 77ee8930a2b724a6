"""Metrics that tie a value on an object to a property or a quantity: they have a path and no DataValue."""

from ifcj.lint.constraints.associations import Associations
from ifcj.lint.constraints.graph import Graph, Node
from ifcj.lint.constraints.holders import has_own_value
from ifcj.lint.constraints.metrics import metric_of
from ifcj.model.elements.property_sets import MEMBERS, members_of, sets_of
from ifcj.model.instance import Instance
from ifcj.model.model import Model

# For the #number of an object or a property, the pairs of object and property that it is in.
Pairs = dict[int, list[tuple[Instance, Instance]]]


def pairs_of(model: Model, graph: Graph, associations: Associations) -> dict[Node, Pairs]:
    """The pairs of each such metric that is related to a property, itself or through an objective."""
    tying = [node for node in graph.metrics() if (each := metric_of(node.instance)).path and each.benchmark is None]
    if not tying:
        return {}
    # For each associated constraint: its subjects, and the type through which each has it.
    subjects: dict[Node, dict[int, int | None]] = {}
    for number, constraints in associations.items():
        for node, association in constraints.items():
            subjects.setdefault(node, {})[number] = association.through
    above = _associated_above(graph, frozenset(subjects))
    paired = {}
    for roots in {above[node] for node in tying}:
        ordered = sorted(roots, key=lambda root: root.id)
        paired[roots] = _pair(
            model, {number: through for root in ordered for number, through in subjects[root].items()}
        )
    return {node: pairs for node in tying if (pairs := paired[above[node]]) is not None}


def _associated_above(graph: Graph, associated: frozenset[Node]) -> dict[Node, frozenset[Node]]:
    """For each node, the associated constraints that it is, or is a part of."""
    above = {node: frozenset([node] if node in associated else []) for node in graph.order}
    for node in reversed(graph.order):
        for part in node.parts:
            if above[part] is not above[node]:
                above[part] = above[part] | above[node] if above[part] else above[node]
    return above


def _pair(model: Model, subjects: dict[int, int | None]) -> Pairs | None:
    """An object goes with the properties that it has. Those left over go together if one side has just one."""
    properties = {number: model[number] for number in subjects if has_own_value(model[number])}
    if not properties:
        return None
    objects = [model[number] for number in sorted(subjects) if number not in properties]
    partners = {each.id: sorted(_held(each) & properties.keys()) for each in objects}
    direct = [each.id for each in objects if subjects[each.id] is None]
    lone_objects = [number for number in direct if not partners[number]]
    lone_properties = sorted(properties.keys() - {number for held in partners.values() for number in held})
    if len(properties) == 1 or len(lone_objects) == 1 or len(lone_properties) == 1:
        partners |= dict.fromkeys(lone_objects, lone_properties or (list(properties) if len(properties) == 1 else []))
    if len(direct) == 1 and not lone_objects:
        partners[direct[0]] += lone_properties
    pairs: Pairs = {}
    for each in objects:
        inherited = partners.get(subjects[each.id] or -1, [])
        for number in partners[each.id] or inherited:
            pairs.setdefault(each.id, []).append((each, properties[number]))
            # A type's property answers to the type, not to each occurrence.
            if number not in inherited:
                pairs.setdefault(number, []).append((each, properties[number]))
    return pairs


def _held(holder: Instance) -> set[int]:
    sets = [members_of(holder)] if holder.type in MEMBERS else sets_of(holder).values()
    return {member.id for members in sets for member in members.values()}
