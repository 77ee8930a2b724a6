"""Gathers a model's constraints and their outcomes into a report."""

from collections.abc import Mapping

from ifcj.lint.constraints.bindings import check_bindings
from ifcj.lint.constraints.descriptions import describe
from ifcj.lint.constraints.enforcement import consequence
from ifcj.lint.constraints.evaluation import Judgement, judgements
from ifcj.lint.constraints.graph import graph_of
from ifcj.lint.constraints.results import Constraint, ConstraintReport, ConstraintResult
from ifcj.lint.constraints.trees import tree_of
from ifcj.model.findings import Owner
from ifcj.model.instance import Instance
from ifcj.model.model import Model


def report_on(model: Model, bind: Mapping[str, str]) -> ConstraintReport:
    check_bindings(model, bind)
    described = {number: describe(node) for number, node in model.memo(graph_of).nodes.items()}
    results = [_result(each, described[each.verdict.node.id]) for each in judgements(model, bind)]
    results.sort(key=lambda result: result.constraint.express_id)
    return ConstraintReport(file=model.file, constraints=tuple(described.values()), results=tuple(results))


def _result(judgement: Judgement, constraint: Constraint) -> ConstraintResult:
    subject, association, verdict = judgement
    rule, severity = consequence(verdict)
    return ConstraintResult(
        constraint=constraint,
        subject=_owner(subject),
        outcome=verdict.outcome,
        reason=verdict.reason,
        rule=rule,
        severity=severity,
        intent=association.intent,
        inherited_from=None if association.through is None else _owner(subject.model[association.through]),
        tree=tree_of(verdict),
    )


def _owner(instance: Instance) -> Owner:
    return Owner(instance.id, instance.type, instance.get("Name"), instance.get("GlobalId"))
