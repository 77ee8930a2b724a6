"""Gathers what the model says about each constraint, and the outcomes, into a report."""

from collections.abc import Mapping

from ifcj.lint.constraints.doubts import forget_notes, notes_on_values
from ifcj.lint.constraints.evaluation import Evaluated, evaluate_all
from ifcj.lint.constraints.graph import Node, graph_of
from ifcj.lint.constraints.paths import check_bindings
from ifcj.lint.constraints.results import Constraint, ConstraintReport, ConstraintResult
from ifcj.model.findings import Owner
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.times import time_in


def report_on(model: Model, bind: Mapping[str, str]) -> ConstraintReport:
    # A graph keeps the benchmarks that it has read, so only a new one warns of them again.
    forget_notes(model)
    model.remember(graph_of, graph_of(model))
    check_bindings(model, bind)
    described = {number: _describe(node) for number, node in model.memo(graph_of).nodes.items()}
    results = [_result(each, described[each.evaluation.node.id]) for each in evaluate_all(model, bind)]
    results.sort(key=lambda result: result.constraint.express_id)
    constraints, notes = tuple(described.values()), tuple(notes_on_values(model))
    return ConstraintReport(file=model.file, constraints=constraints, results=tuple(results), notes=notes)


def _result(evaluated: Evaluated, constraint: Constraint) -> ConstraintResult:
    subject, association, evaluation, rule, severity = evaluated
    return ConstraintResult(
        constraint=constraint,
        subject=_owner(subject),
        outcome=evaluation.outcome,
        reason=evaluation.reason,
        rule=rule,
        severity=severity,
        intent=association.intent,
        inherited_from=None if association.through is None else _owner(subject.model[association.through]),
        tree=evaluation.tree,
    )


def _owner(instance: Instance) -> Owner:
    return Owner(instance.id, instance.type, instance.get("Name"), instance.get("GlobalId"))


def _describe(node: Node) -> Constraint:
    instance = node.instance
    created, result = instance.get("CreationTime"), instance.get("ResultValues")
    if type(created) is Instance:
        created = time_in(created)
    return Constraint(
        express_id=node.id,
        type=instance.type,
        name=_text(instance, "Name"),
        description=_text(instance, "Description"),
        grade=_text(instance, "ConstraintGrade"),
        user_defined_grade=_text(instance, "UserDefinedGrade"),
        qualifier=_text(instance, "ObjectiveQualifier"),
        user_defined_qualifier=_text(instance, "UserDefinedQualifier"),
        source=_text(instance, "ConstraintSource"),
        value_source=_text(instance, "ValueSource"),
        creator=_actor(instance.get("CreatingActor")),
        creation_time=str(created) if created else None,
        classifications=tuple(map(_classification, _classifications(instance))),
        related=_related(instance),
        condition=node.metric.condition if node.is_metric else None,
        result=result.id if result else None,
        operator=node.operator if node.parts else None,
        parts=tuple(part.id for part in node.parts),
    )


def _text(instance: Instance, attribute: str) -> str | None:
    return str(instance.get(attribute, "")) or None


def _words(instance: Instance, *attributes: str) -> str | None:
    return " ".join(filter(None, (_text(instance, each) for each in attributes))) or None


def _actor(actor: Instance | None) -> str | None:
    if actor is None:
        return None
    if actor.is_a("IfcPersonAndOrganization"):
        return ", ".join(filter(None, (_actor(actor.get(each)) for each in ("ThePerson", "TheOrganization")))) or None
    return _words(actor, "GivenName", "FamilyName", "Name") or _words(actor, "Id", "Identification") or f"#{actor.id}"


def _through(instance: Instance, inverse: str, attribute: str) -> list[Instance]:
    """What the relationships in an inverse attribute lead to."""
    found: list[Instance] = []
    for relationship in by_number(instance.inverse(inverse)):
        others = relationship.get(attribute, ())
        found += others if type(others) is tuple else [others]
    return found


def _classifications(constraint: Instance) -> list[Instance]:
    """IFC4 has external references in the place of classifications, and these can be documents too."""
    return [
        *_through(constraint, "ClassifiedAs", "RelatedClassifications"),
        *_through(constraint, "HasExternalReferences", "RelatingReference"),
    ]


def _classification(reference: Instance) -> str:
    if reference.is_a("IfcClassificationNotation"):
        return "-".join(facet.get("NotationValue", "") for facet in reference.get("NotationFacets", ()))
    system = reference.get("ReferencedSource")
    own = _words(reference, "ItemReference", "Identification", "Name") or _text(reference, "Location")
    return " ".join(filter(None, (system and _text(system, "Name"), own))) or f"#{reference.id}"


def _related(constraint: Instance) -> tuple[int, ...]:
    """The constraints at the other end of an IfcConstraintRelationship, or of its IFC4 successor."""
    model = constraint.model
    relating = model.referrers("IfcResourceConstraintRelationship", "RelatedResourceObjects").get(constraint.id, ())
    others = [
        *_through(constraint, "RelatesConstraints", "RelatedConstraints"),
        *_through(constraint, "IsRelatedWith", "RelatingConstraint"),
        *_through(constraint, "PropertiesForConstraint", "RelatedResourceObjects"),
        *(model[number].get("RelatingConstraint") for number in relating),
    ]
    return tuple(sorted({each.id for each in others if each and each.is_a("IfcConstraint")}))
