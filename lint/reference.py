"""Makes the rule reference from the rules: `python -m ifcj.lint.reference docs/rules.md`."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from ifcj.lint.catalogue import example_text, in_order, paragraphs, releases_by_label
from ifcj.lint.registry import default_rules
from ifcj.lint.rule import Rule

_INTRODUCTION = """\
<!-- Made from the rules by `python -m ifcj.lint.reference docs/rules.md`. Edit the rule, not this page. -->

# Rules

These rules run by default. `ifcj rules NAME` prints the same text, and [Linting](lint.md) says how to select a rule,
ignore it or change its severity. The standard's other WHERE rules make up the [`where/` family](where.md), which
`--select where` adds and `ifcj rules where` lists.

Tests run every example. One that is not a whole file goes into a project where `#901` is the millimetre, `#902` the
kilogram, `#903` the square metre, `#915` an owner history, `#920` a 3D context, `#921` a placement and `#922` the
origin.

| rule | severity | what must hold |
| --- | --- | --- |"""


def reference() -> str:
    rules = in_order(default_rules())
    rows = [
        f"| [`{rule.name}`](#{rule.name.replace('/', '')}) | {rule.severity} | {_prose(rule.summary, in_table=True)} |"
        for rule in rules
    ]
    return "\n\n".join(["\n".join([_INTRODUCTION, *rows]), *(part for rule in rules for part in _section(rule))]) + "\n"


def _section(rule: Rule) -> Iterator[str]:
    yield f"## {rule.name}"
    yield from map(_prose, paragraphs(rule))
    facts = [f"- Severity: {rule.severity}"]
    if rule.clause:
        facts.append(f"- Clause: {_prose(rule.clause)}")
    if labels := releases_by_label(rule):
        facts.append(f"- Labels in the standard: {', '.join(f'`{label}`' for label in labels)}")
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
