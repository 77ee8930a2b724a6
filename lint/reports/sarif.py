"""The report as SARIF 2.1.0, which code scanning services and editors read."""

import os
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ifcj.lint.baseline import identity_of
from ifcj.lint.families import built_in_rule
from ifcj.lint.report import Report
from ifcj.lint.reports.json import finding_object, json_lines
from ifcj.lint.reports.phrases import details, subject, totals
from ifcj.model.errors import IfcjError
from ifcj.model.escaping import json_bytes, log_text
from ifcj.model.findings import Finding

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
# The keys of the JSON report for which SARIF has a place of its own. The others go into a result's properties.
_PLACED = frozenset({"rule", "severity", "message", "file", "line", "column"})


def render(report: Report) -> Iterator[bytes]:
    from importlib.metadata import version

    rules = {name: index for index, name in enumerate(sorted({finding.rule for finding in report.findings}))}
    driver = {"name": "ifcj", "version": version("ifcj"), "rules": [_descriptor(name) for name in rules]}
    notifications = [_notification(error, report) for error in report.unreadable]
    if report.left_out:
        notifications.append({"level": "warning", "message": _message(totals(report))})
    invocation = {
        "executionSuccessful": not report.unreadable,
        "toolExecutionNotifications": notifications,
    }
    run = {
        "tool": {"driver": driver},
        "invocations": [invocation],
        "artifacts": [{"location": {"uri": uri}} for uri in dict.fromkeys(map(_uri, report.files))],
        "columnKind": "unicodeCodePoints",
    }
    yield b'{"$schema":"%s","version":"2.1.0","runs":[\n%s,\n"results":' % (_SCHEMA.encode(), json_bytes(run)[:-1])
    seen = Counter[str]()
    yield from json_lines(_result(each, rules[each.rule], _fingerprint(each, seen), report) for each in report.findings)
    yield b"}]}\n"


def _descriptor(name: str) -> dict[str, Any]:
    rule = built_in_rule(name)
    if rule is None:
        return {"id": name}
    return {
        "id": name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": " ".join(rule.doc.split())},
        "help": {"text": "\n\n".join(filter(None, (rule.doc, rule.clause)))},
        "defaultConfiguration": {"level": rule.severity},
        "properties": {"tags": [rule.family]},
    }


def _result(finding: Finding, rule_index: int, fingerprint: str, report: Report) -> dict[str, Any]:
    location = _location(finding, report)
    instance = subject(finding)
    if instance:
        logical = {"name": instance, "kind": "object"}
        location["logicalLocations"] = [logical | ({"fullyQualifiedName": finding.pointer} if finding.pointer else {})]
    message, *rest = details(finding) or [finding.rule]
    return {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": finding.severity,
        "message": _message(f"{instance}: {message}" if instance else message, *rest),
        "locations": [location],
        # GitHub follows a result from run to run by this key alone.
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "properties": {key: value for key, value in finding_object(finding).items() if key not in _PLACED},
    }


def _fingerprint(finding: Finding, seen: Counter[str]) -> str:
    """It does not depend on lines or #numbers, which change with every export. Equal ones are counted."""
    digest = sha256(ascii((_uri(finding.file), identity_of(finding))).encode()).hexdigest()[:16]
    seen[digest] += 1
    return f"{digest}:{seen[digest]}"


def _notification(error: IfcjError, report: Report) -> dict[str, Any]:
    return {
        "level": "error",
        "message": _message(error.cause),
        "locations": [_location(error, report)] if error.file else [],
    }


def _location(at: Finding | IfcjError, report: Report) -> dict[str, Any]:
    physical: dict[str, Any] = {"artifactLocation": {"uri": _uri(at.file or "")}}
    # Code scanning wants a region in every result, so what concerns the whole file stands on its first line.
    if report.has_lines(at.file):
        physical["region"] = {"startLine": at.line or 1} | ({"startColumn": at.column} if at.column else {})
    return {"physicalLocation": physical}


def _message(*lines: str) -> dict[str, str]:
    """In a SARIF message `{0}` is a placeholder (3.11.5) and `[text](uri)` a link (3.11.6)."""
    text = "\n".join(map(log_text, lines)).replace("{", "{{").replace("}", "}}")
    if "](" in text:
        text = text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": text}


@lru_cache(maxsize=16)
def _uri(file: str) -> str:
    if "://" in file:
        # A web address is escaped already, but in a bucket's key % stands for itself.
        on_the_web = file.lower().startswith(("http://", "https://"))
        return quote(file, safe=":/@%" if on_the_web else ":/@", errors="surrogateescape")
    path = Path(file)
    return path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
