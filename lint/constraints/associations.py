"""Which constraint applies to which subject."""

from collections.abc import Iterator
from dataclasses import dataclass

from ifcj.lint.constraints.graph import Graph, Node
from ifcj.model.elements.property_sets import targets
from ifcj.model.instance import by_number
from ifcj.model.model import Model

# Each relationship that applies a constraint: the attribute that lists the subjects.
_SUBJECTS = {
    "IfcRelAssociatesConstraint": "RelatedObjects",
    "IfcPropertyConstraintRelationship": "RelatedProperties",
    "IfcResourceConstraintRelationship": "RelatedResourceObjects",
}


@dataclass(frozen=True, slots=True)
class Association:
    """`through` is the #number of the type from which the subject inherits the constraint."""

    intent: str | None = None
    through: int | None = None


# A subject's #number, and the constraints that apply to it.
Associations = dict[int, dict[Node, Association]]


def associations_of(model: Model, graph: Graph) -> Associations:
    """Each constraint applies to a subject once, however many relationships say so."""
    found: Associations = {}
    for relationship in by_number(model.by_type(*_SUBJECTS)):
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
    return found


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
