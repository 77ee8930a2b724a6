"""The constraints and their outcomes for programs: one result a line. Nothing in it nests deeply."""

from collections.abc import Iterator
from typing import Any

from ifcj.lint.constraints.results import Constraint, ConstraintNode, ConstraintReport, ConstraintResult
from ifcj.lint.reports.json import json_lines, present
from ifcj.model.escaping import json_bytes
from ifcj.model.findings import Owner

_FORMAT = 1


def render(report: ConstraintReport) -> Iterator[bytes]:
    yield b'{"ifcjConstraints":%d,"file":%s,"results":' % (_FORMAT, json_bytes(report.file))
    yield from json_lines(map(_result, report.results))
    yield b',"constraints":'
    yield from json_lines(map(_constraint, report.constraints))
    counts = {"pass": report.count("pass"), "fail": report.count("fail"), "unknown": report.count("unknown")}
    yield b',\n"summary":%s}\n' % json_bytes({"passed": report.passed, **counts})


def _result(result: ConstraintResult) -> dict[str, Any]:
    return present(
        constraint=_brief(result.constraint),
        subject=_owner(result.subject),
        outcome=result.outcome,
        reason=result.reason,
        rule=result.rule,
        severity=result.severity,
        intent=result.intent,
        inheritedFrom=result.inherited_from and _owner(result.inherited_from),
        tree=[_node(node) for node in result.tree],
    )


def _brief(constraint: Constraint) -> dict[str, Any]:
    return present(
        expressId=constraint.express_id,
        type=constraint.type,
        name=constraint.name,
        grade=constraint.grade,
        qualifier=constraint.qualifier,
    )


def _constraint(constraint: Constraint) -> dict[str, Any]:
    return _brief(constraint) | present(
        description=constraint.description,
        userDefinedGrade=constraint.user_defined_grade,
        userDefinedQualifier=constraint.user_defined_qualifier,
        source=constraint.source,
        valueSource=constraint.value_source,
        creator=constraint.creator,
        creationTime=constraint.creation_time,
        classifications=constraint.classifications or None,
        related=constraint.related or None,
        condition=constraint.condition,
        result=constraint.result,
        operator=constraint.operator,
        parts=constraint.parts or None,
    )


def _node(node: ConstraintNode) -> dict[str, Any]:
    return present(
        expressId=node.express_id,
        label=node.label,
        operator=node.operator,
        outcome=node.outcome,
        reason=node.reason,
        children=node.children or None,
        omitted=node.omitted or None,
    )


def _owner(owner: Owner) -> dict[str, Any]:
    return present(expressId=owner.express_id, type=owner.type, name=owner.name, ifcGuid=owner.ifc_guid)
