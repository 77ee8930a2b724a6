"""Describes rules to their users: as a list, as an explanation of one, as JSON, and as the page docs/rules.md."""

import re
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ifcj.lint.families import FAMILIES, default_rules, family_of
from ifcj.lint.reports.json import json_lines
from ifcj.lint.rule import Rule
from ifcj.model.wording import listing
from ifcj.schemas.release import RELEASES, load_release

_FORMAT = 1
_WIDTH = 100
# Longer names push their line out and leave the others alone.
_NAME_COLUMN = 32
_FIX_MARKS = {"": "", "safe": "[fix]", "unsafe": "[fix --unsafe]"}
_INTRODUCTION = """\
<!-- Made from the rules by `python -m ifcj.lint.catalogue docs/rules.md`. Edit the rule, not this page. -->

# Rules

These rules run by default. `ifcj rules NAME` prints the same text, and [Linting](lint.md) says how to select a rule,
ignore it or change its severity. The standard's other WHERE rules make up the [`where/` family](where.md), which
`--select where` adds and `ifcj rules where` lists. The end of this page lists
[the rules of `bsi/` and `pset/`](#rules-that-you-select).

Tests run every example. One that is not a whole file goes into a project where `#901` is the millimetre, `#902` the
kilogram, `#903` the square metre, `#915` an owner history, `#920` a 3D context, `#921` a placement and `#922` the
origin.

The column "fix" says whether [`ifcj fix`](fix.md) can mend some of a rule's findings, or only `ifcj fix --unsafe`.

| rule | severity | fix | what must hold |
| --- | --- | --- | --- |"""
_OF_THE_SERVICE = """\
## Rules that you select

These rules make the checks of [buildingSMART's validation service](validation.md), and list its codes.
`--select bsi,pset` adds them. `ifcj rules NAME` explains one, with examples.

| rule | codes | severity | what must hold |
| --- | --- | --- | --- |"""


def in_order(rules: Sequence[Rule]) -> list[Rule]:
    """By name, with the default rules first."""
    return sorted(rules, key=lambda rule: (not _is_default(rule), rule.name))


def _releases_by_label(rule: Rule) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for release, labels in _labels(rule).items():
        for label in labels:
            found.setdefault(label, []).append(release)
    return dict(sorted(found.items()))


def overview(rules: Sequence[Rule]) -> Iterator[str]:
    """A line for each rule."""
    width = min(_NAME_COLUMN, max(len(rule.name) for rule in rules))
    for rule in rules:
        line = f"{rule.name:<{width}}  {rule.severity:<7}  {rule.summary} {rule.reason or _FIX_MARKS[_fix_kind(rule)]}"
        yield f"{line.rstrip()}\n"


def explanation(rule: Rule) -> Iterator[str]:
    """All that is known of one rule, in lines."""
    option = "--ids FILE" if rule.family == "ids" else f"--select {rule.family}"
    yield f"{rule.name} ({rule.severity}{'' if _is_default(rule) else f'; on with {option}'})\n"
    for paragraph in rule.paragraphs:
        yield f"\n{textwrap.fill(paragraph, _WIDTH)}\n"
    labels = _releases_by_label(rule)
    if rule.clause and rule.clause not in labels:
        yield f"\n{textwrap.fill(f'Clause: {rule.clause}', _WIDTH)}\n"
    if labels:
        yield "\nLabels in the standard:\n"
        yield from (f"  {label} in {listing(releases)}\n" for label, releases in labels.items())
    if rule.codes:
        yield f"\nCodes in buildingSMART's validation service: {listing(rule.codes)}\n"
    if rule.fixes:
        yield "\nFixes, of which `ifcj fix` takes the first that applies:\n"
        yield from (
            f"{textwrap.fill(each, _WIDTH, initial_indent='  ', subsequent_indent='    ')}\n" for each in _actions(rule)
        )
    if rule.example:
        for title, source in (("Bad", rule.example.bad), ("Good", rule.example.good)):
            yield f"\n{title} ({rule.example.schema}):\n{textwrap.indent(example_text(source), '  ')}\n"


def _actions(rule: Rule) -> list[str]:
    return [fix.action if fix.safety == "safe" else f"(--unsafe) {fix.action}" for fix in rule.fixes]


def _fix_kind(rule: Rule) -> str:
    """`safe` if it has a safe fix, `unsafe` if it has only others, and else nothing."""
    return min((fix.safety for fix in rule.fixes), default="")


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
        "default": _is_default(rule),
        "summary": rule.summary,
        "explanation": "\n\n".join(rule.paragraphs[1:]),
        "clause": rule.clause or None,
        "labels": _labels(rule),
        "codes": rule.codes,
        "fixes": [{"safety": fix.safety, "action": fix.action} for fix in rule.fixes],
        "reason": rule.reason,
        "example": example
        and {"schema": example.schema, "bad": example_text(example.bad), "good": example_text(example.good)},
    }


def _labels(rule: Rule) -> dict[str, list[str]]:
    found = {name: sorted(set(rule.labels_in(load_release(name)))) for name in (RELEASES if rule.labels else ())}
    return {name: labels for name, labels in found.items() if labels}


def _is_default(rule: Rule) -> bool:
    family = family_of(rule.name)
    return family is None or family.default


def reference() -> str:
    rules = in_order(default_rules())
    rows = [
        f"| [`{rule.name}`](#{rule.name.replace('/', '')}) | {rule.severity} | {_fix_kind(rule)} | "
        f"{_prose(rule.summary, in_table=True)} |"
        for rule in rules
    ]
    selectable = [
        f"| `{rule.name}` | {' '.join(rule.codes)} | {rule.severity} | {_prose(rule.summary, in_table=True)} |"
        for rule in in_order([*FAMILIES["bsi"].rules.values(), *FAMILIES["pset"].rules.values()])
    ]
    sections = (part for rule in rules for part in _section(rule))
    return "\n\n".join(["\n".join([_INTRODUCTION, *rows]), *sections, "\n".join([_OF_THE_SERVICE, *selectable])]) + "\n"


def _section(rule: Rule) -> Iterator[str]:
    yield f"## {rule.name}"
    yield from map(_prose, rule.paragraphs)
    facts = [f"- Severity: {rule.severity}"]
    if rule.clause:
        facts.append(f"- Clause: {_prose(rule.clause)}")
    if labels := _releases_by_label(rule):
        facts.append(f"- Labels in the standard: {', '.join(f'`{label}`' for label in labels)}")
    if rule.codes:
        facts.append(f"- Codes in buildingSMART's validation service: {', '.join(f'`{code}`' for code in rule.codes)}")
    facts += [f"- Fix: {_prose(each)}" for each in _actions(rule)]
    yield "\n".join(facts)
    if rule.example:
        for title, source in (("Bad", rule.example.bad), ("Good", rule.example.good)):
            text = example_text(source)
            yield f"{title} ({rule.example.schema}):\n\n```{'json' if text.startswith('{') else 'step21'}\n{text}\n```"


def _prose(text: str, in_table: bool = False) -> str:
    """A docstring as Markdown: code spans stay, and signs such as `*`, `$` and `<` outside them are only signs."""
    pieces = re.split(r"(`[^`]*`)", text)
    pieces[::2] = [re.sub(r"[\\*$<\[]", r"\\\g<0>", piece) for piece in pieces[::2]]
    return "".join(pieces).replace("|", "\\|" if in_table else "|")


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(reference().encode())
