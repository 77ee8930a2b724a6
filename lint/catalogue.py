"""Describes rules to their users: as a list, as an explanation of one, and as JSON."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from ifcj.lint.reports.json import json_lines
from ifcj.lint.rule import Rule
from ifcj.model.wording import listing
from ifcj.schemas.release import RELEASES, load_release

_FORMAT = 1
_WIDTH = 100
# Longer names, which the where/ family has, push their line out and leave the others alone.
_NAME_COLUMN = 32
# How a paragraph of a rule's text begins if it gives the reason why a label of the standard is not checked.
_NOT_CHECKED = "Not checked"


def in_order(rules: Sequence[Rule]) -> list[Rule]:
    """By name, with the long `where/` family last."""
    return sorted(rules, key=lambda rule: (rule.family == "where", rule.name))


def paragraphs(rule: Rule) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in rule.doc.split("\n\n") if paragraph.strip()]


def releases_by_label(rule: Rule) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for release, labels in _labels(rule).items():
        for label in labels:
            found.setdefault(label, []).append(release)
    return dict(sorted(found.items()))


def overview(rules: Sequence[Rule]) -> Iterator[str]:
    """A line for each rule."""
    width = min(_NAME_COLUMN, max(len(rule.name) for rule in rules))
    for rule in rules:
        line = f"{rule.name:<{width}}  {rule.severity:<7}  {rule.summary} {_reason(rule) or ''}"
        yield f"{line.rstrip()}\n"


def explanation(rule: Rule) -> Iterator[str]:
    """All that is known of one rule, in lines."""
    yield f"{rule.name} ({rule.severity}{'; on with --select where' if rule.family == 'where' else ''})\n"
    for paragraph in paragraphs(rule):
        yield f"\n{textwrap.fill(paragraph, _WIDTH)}\n"
    labels = releases_by_label(rule)
    if rule.clause and rule.clause not in labels:
        yield f"\n{textwrap.fill(f'Clause: {rule.clause}', _WIDTH)}\n"
    if labels:
        yield "\nLabels in the standard:\n"
        yield from (f"  {label} in {listing(releases)}\n" for label, releases in labels.items())
    if rule.example:
        for title, source in (("Bad", rule.example.bad), ("Good", rule.example.good)):
            yield f"\n{title} ({rule.example.schema}):\n{textwrap.indent(example_text(source), '  ')}\n"


def example_text(source: str) -> str:
    return textwrap.dedent(source).strip()


def as_json(rules: Sequence[Rule]) -> Iterator[bytes]:
    yield b'{"ifcjRules":%d,"rules":' % _FORMAT
    yield from json_lines(map(_rule_object, rules))
    yield b"}\n"


def _rule_object(rule: Rule) -> dict[str, Any]:
    example = rule.example
    return {
        "name": rule.name,
        "family": rule.family,
        "severity": rule.severity,
        "default": rule.family != "where",
        "summary": rule.summary,
        "explanation": "\n\n".join(paragraphs(rule)[1:]),
        "clause": rule.clause or None,
        "labels": _labels(rule),
        "reason": _reason(rule),
        "example": example
        and {"schema": example.schema, "bad": example_text(example.bad), "good": example_text(example.good)},
    }


def _labels(rule: Rule) -> dict[str, list[str]]:
    found = {name: sorted(set(rule.labels_in(load_release(name)))) for name in (RELEASES if rule.labels else ())}
    return {name: labels for name, labels in found.items() if labels}


def _reason(rule: Rule) -> str | None:
    return " ".join(paragraph for paragraph in paragraphs(rule) if paragraph.startswith(_NOT_CHECKED)) or None
