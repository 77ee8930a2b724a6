"""The report for programs: every finding, one a line, and a summary."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ifcj.lint.report import Report, Specification
from ifcj.model.escaping import json_bytes
from ifcj.model.findings import SEVERITIES, Citation, Finding, Owner

_FORMAT = 1


def render(report: Report) -> Iterator[bytes]:
    yield b'{"ifcjReport":%d,"findings":' % _FORMAT
    yield from json_lines(map(finding_object, report.findings))
    yield b',"unreadable":'
    yield from json_lines(
        {"file": error.file, "message": error.cause} | present(line=error.line, column=error.column)
        for error in report.unreadable
    )
    if report.specifications:
        yield b',"specifications":'
        yield from json_lines(map(_specification, report.specifications))
    yield b',"files":%s,\n"summary":%s}\n' % (json_bytes(report.files), json_bytes(_summary(report)))


def json_lines(items: Iterable[Any]) -> Iterator[bytes]:
    """A JSON array with an item a line."""
    before = b"[\n"
    for item in items:
        yield before + json_bytes(item)
        before = b",\n"
    yield b"[]" if before == b"[\n" else b"\n]"


def finding_object(finding: Finding) -> dict[str, Any]:
    """The first six keys are always there. The others are left out where they do not apply."""
    always = {
        "rule": finding.rule,
        "severity": finding.severity,
        "message": finding.message,
        "file": finding.file,
        "expressId": finding.express_id,
        "type": finding.type,
    }
    return always | present(
        name=finding.name,
        ifcGuid=finding.ifc_guid,
        line=finding.line,
        column=finding.column,
        pointer=finding.pointer,
        attribute=finding.attribute,
        expected=finding.expected,
        found=finding.found,
        sets=[_owner(each) for each in finding.sets] or None,
        elements=[_owner(each) for each in finding.elements] or None,
        elementCount=finding.element_count or None,
        storey=finding.affected[0].storey if finding.affected and not finding.elements else None,
        headline=finding.headline,
        advice=finding.advice,
        mender=finding.mender,
        fix=finding.fix,
        specification=finding.specification and _citation(finding.specification),
    )


def _owner(owner: Owner) -> dict[str, Any]:
    always = {"expressId": owner.express_id, "type": owner.type, "name": owner.name, "ifcGuid": owner.ifc_guid}
    return always | present(storey=owner.storey)


def _citation(cited: Citation) -> dict[str, Any]:
    return present(file=cited.file, number=cited.number, name=cited.name, line=cited.line)


def _specification(specification: Specification) -> dict[str, Any]:
    return {
        "file": specification.file,
        "name": specification.name,
        "identifier": specification.identifier,
        "outcome": specification.outcome,
        "applicable": specification.applicable,
        "failed": specification.failed,
        "model": specification.model,
        "number": specification.number,
        "cardinality": specification.cardinality,
        "checked": specification.checked,
    }


def present(**members: Any) -> dict[str, Any]:
    """An object of the members that are not None."""
    return {key: value for key, value in members.items() if value is not None}


def _summary(report: Report) -> dict[str, Any]:
    return {
        "passed": report.passed,
        "failOn": report.fail_on,
        "files": len(report.files),
        "unreadable": len(report.unreadable),
        **{f"{severity}s": report.count(severity) for severity in SEVERITIES},
        "baselined": report.baselined,
        **present(leftOut=report.left_out or None),
        "rules": dict(sorted(Counter(finding.rule for finding in report.findings).items())),
    }
