"""Which constraints apply to which subject, and the two sides that each metric compares there."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ifcj.lint.constraints.comparison import ANSWERS, Answer, Comparison, answer, unanswered
from ifcj.lint.constraints.doubts import note_faults
from ifcj.lint.constraints.graph import Graph, Node
from ifcj.lint.constraints.logic import FALSE, TRUE, UNKNOWN
from ifcj.lint.constraints.metrics import Formula, Lookup, Metric, recorded_result
from ifcj.lint.constraints.paths import Path, bound_value, follow, path_of
from ifcj.lint.constraints.values import Missing, Value, amount_of, has_own_value, missing_if_faulty, value_in
from ifcj.model.elements.property_sets import MEMBERS, members_of, sets_of, targets, type_of
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.wording import show

# Each relationship that applies a constraint: the attribute that lists the subjects.
_SUBJECTS = {
    "IfcRelAssociatesConstraint": "RelatedObjects",
    "IfcPropertyConstraintRelationship": "RelatedProperties",
    "IfcResourceConstraintRelationship": "RelatedResourceObjects",
}

# For the #number of an object or a property, the pairs of object and property that it is in.
Pairs = dict[int, list[tuple[Instance, Instance]]]


@dataclass(frozen=True, slots=True)
class Association:
    """`through` is the #number of the type from which the subject inherits the constraint."""

    intent: str | None = None
    through: int | None = None


# A subject's #number, and the constraints that apply to it.
Associations = dict[int, dict[Node, Association]]


def associations_of(model: Model, graph: Graph) -> Associations:
    """Each constraint applies to a subject once, however many relationships say so.

    An objective that records a result and applies to nothing is its own subject.
    """
    found: Associations = {}
    for relationship in by_number(model.by_type(*filter(model.release.entity, _SUBJECTS))):
        note_faults(relationship, "RelatingConstraint", _SUBJECTS[relationship.type])
        if (constraint := relationship.get("RelatingConstraint")) is None:
            continue
        node, association = graph.nodes[constraint.id], Association(relationship.get("Intent") or None)
        for subject in relationship.get(_SUBJECTS[relationship.type], ()):
            # A relationship has nothing to constrain, and one constraint on another is just related to it.
            if not subject.is_a("IfcRelationship", "IfcConstraint"):
                own = found.setdefault(subject.id, {})
                own[node] = _merged(own[node], association) if node in own else association
    for occurrence, relating in list(_occurrences(model, found)):
        for node, association in list(found[relating].items()):
            found.setdefault(occurrence, {}).setdefault(node, Association(association.intent, relating))
    for node in _on_their_own(graph, {node for constraints in found.values() for node in constraints}):
        found[node.id] = {node: Association()}
    return found


def _on_their_own(graph: Graph, associated: set[Node]) -> Iterator[Node]:
    """The objectives that record a result, and are evaluated neither on a subject nor as a part of another."""
    reached = set(associated)
    for node in reversed(graph.order):
        if node not in reached and node.has_result:
            reached.add(node)
            yield node
        if node in reached:
            reached.update(node.parts)


def _merged(earlier: Association, later: Association) -> Association:
    intents = dict.fromkeys(filter(None, [*(earlier.intent or "").split("; "), later.intent]))
    return Association("; ".join(intents) or None)


def _occurrences(model: Model, constrained: Associations) -> Iterator[tuple[int, int]]:
    """The #numbers of each occurrence of a constrained type, and of that type."""
    types = model.release.family("IfcTypeObject")
    if not any(model.type_of(number) in types for number in constrained):
        return
    for relationship in by_number(model.by_type("IfcRelDefinesByType")):
        for relating in targets(relationship, "RelatingType", "IfcTypeObject"):
            if relating in constrained:
                yield from ((int(each), int(relating)) for each in targets(relationship, "RelatedObjects", "IfcObject"))


def pairs_of(model: Model, graph: Graph, associations: Associations) -> dict[Node, Pairs]:
    """The pairs of each metric that ties a value on an object to a property or a quantity.

    Such a metric has a path and no DataValue, and is related to the property itself or through an objective.
    """
    tying = [node for node in graph.order if node.is_metric and node.metric.path and node.metric.benchmark is None]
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
        paired[roots] = _pair(model, dict(each for root in by_number(roots) for each in subjects[root].items()))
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
    partners = {each.id: sorted(_properties_of(each) & properties.keys()) for each in objects}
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


def _properties_of(owner: Instance) -> set[int]:
    sets = [members_of(owner)] if owner.type in MEMBERS else sets_of(owner).values()
    return {member.id for members in sets for member in members.values()}


# Where an actual value comes from: a path, a binding's target, or an objective's ResultValues.
Source = Path | str | Node


class Subject:
    """An object or a property under its constraints. Metrics that ask for the same thing get the same value."""

    def __init__(self, instance: Instance, bind: Mapping[str, str]) -> None:
        self.instance = instance
        # An objective has no properties for a binding to name.
        self.bind = {} if instance.is_a("IfcConstraint") else bind
        # None for an object, which has no one value.
        self.own_value = value_in(instance) if has_own_value(instance) else None
        self._values: dict[Source, Value | Missing] = {}

    def ask(self, node: Node, recorder: Node | None, pairs: Pairs | None) -> Comparison | Answer:
        """`recorder` is the objective whose ResultValues count here. An Answer leaves nothing to compare."""
        metric, benchmark = node.metric, node.metric.benchmark
        if pairs is not None:
            return self._tied(metric, pairs)
        if isinstance(benchmark, Missing):
            return unanswered(benchmark)
        actual = self._actual(metric, recorder)
        if isinstance(benchmark, Lookup) and self.own_value is None and not isinstance(actual, Missing):
            return benchmark.ask(metric.sign, actual, self._at)
        if actual is None:
            hint = show(metric.name)[1:-1]
            return Answer(UNKNOWN, f"no value to compare; name one with --bind '{hint}=Pset.Property'")
        if benchmark is None:
            return _against_nothing(metric, actual)
        if isinstance(actual, Missing):
            return unanswered(actual)
        value = self._benchmark(benchmark)
        return unanswered(value) if isinstance(value, Missing) else Comparison(actual, metric.sign, value)

    def _actual(self, metric: Metric, recorder: Node | None) -> Value | Missing | None:
        if self.own_value is not None:
            return self._at(metric.path) if metric.path and metric.path.starts_at(self.instance) else self.own_value
        missing = None
        sources: list[Source | None] = [metric.path, self.bind.get(metric.name), recorder]
        for source in filter(None, sources):
            found = self._at(source)
            if not (isinstance(found, Missing) and found.is_absent):
                return found
            missing = missing or found
        return missing

    def _benchmark(self, benchmark: Value | Path | Formula | Lookup) -> Value | Missing:
        if isinstance(benchmark, Path):
            return self._at(benchmark)
        if isinstance(benchmark, Formula):
            return amount_of(benchmark.applied, missing_if_faulty(lambda reference: self._at(path_of(reference))))
        return benchmark.cells if isinstance(benchmark, Lookup) else benchmark

    def _at(self, source: Source) -> Value | Missing:
        if source not in self._values:
            if isinstance(source, Path):
                self._values[source] = _followed(source, self.instance)
            elif isinstance(source, str):
                self._values[source] = bound_value(self.instance, source)
            else:
                self._values[source] = recorded_result(source.instance)
        return self._values[source]

    def _tied(self, metric: Metric, pairs: Pairs) -> Answer:
        answers = [_of_pair(metric, *pair) for pair in pairs.get(self.instance.id, ())]
        if not answers:
            partner = "property" if self.own_value is None else "object"
            return Answer(UNKNOWN, f"the metric has no DataValue, and no {partner} that it applies to goes with this")
        return min(answers, key=lambda each: ("fail", "unknown", "pass").index(each.outcome))


def _followed(path: Path, subject: Instance) -> Value | Missing:
    """An attribute that only its type has, such as RepresentationMaps, is an occurrence's too."""
    found = follow(path, subject)
    if isinstance(found, Missing) and found.cause == "inapplicable" and not path.starts_at(subject):
        relating = type_of(subject)
        if relating and path.starts_at(relating):
            return follow(path, relating)
    return found


def _of_pair(metric: Metric, owner: Instance, related: Instance) -> Answer:
    assert metric.path is not None
    actual, benchmark = _followed(metric.path, owner), value_in(related)
    if isinstance(actual, Missing):
        return unanswered(actual)
    if isinstance(benchmark, Missing):
        return unanswered(benchmark)
    found = answer(Comparison(actual, metric.sign, benchmark))
    return found._replace(reason=f"{found.reason} ({metric.path.steps[-1]} of {owner} against {show(related)})")


def _against_nothing(metric: Metric, actual: Value | Missing) -> Answer:
    """IfcMetric.DataValue: without one, the comparison is with null."""
    if isinstance(actual, Missing) and actual.cause not in ("unset", "entity"):
        return unanswered(actual)
    if metric.sign not in ("=", "≠"):
        return Answer(UNKNOWN, "the metric has no DataValue")
    unset = isinstance(actual, Missing) and actual.cause == "unset"
    truth = TRUE if unset == (metric.sign == "=") else FALSE
    stated = "nothing" if unset else "an instance" if isinstance(actual, Missing) else actual
    return Answer(truth, f"{stated} {metric.sign} nothing: {ANSWERS[truth.outcome()]}")
