"""What a command says when the gate has stopped it, or has let it pass."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ifcj.commands.console import PROGRESS, say, tell_notes, wants_colour

if TYPE_CHECKING:
    from ifcj.api.convert import GateError
    from ifcj.lint.report import Report
    from ifcj.model.findings import Finding

_SCREEN = 24
_STALE_INVERSE = "syntax/inverse"
_PLAIN_ON_WINDOWS = re.compile(r"[\w./\\:=+-]+").fullmatch


def tell_stop(
    errors: "Sequence[GateError]",
    *,
    original: str | None = None,
    by_hand: bool = True,
    mendable: str | None = None,
    dry_run: bool = False,
) -> None:
    """Print in one screen what stopped the gate, by cause, and the running command as it would go on.

    `original` is a model that the input seems to be made from, and that the command was not given. `by_hand` says
    that a person has changed the input, so that it is not known, or is known not to be, the exporter's fault.
    `mendable` is a file that has all the findings, so that `ifcj fix` could be run on it. A `dry_run` has
    nothing to go on with.
    """
    from ifcj.api.convert import UNWRITABLE
    from ifcj.lint.reports.text import short
    from ifcj.model.wording import counted

    findings = [each for error in errors for each in error.report.findings]
    failing = [each for each in findings if each.severity in errors[0].report.failing and each.rule != _STALE_INVERSE]
    closing = [*_stale_inverses(findings), *(f"error: {error}" for error in errors[:1])]
    if len(errors) > 1:
        closing[-1] = f"error: the gate stopped {counted(len(errors), 'file')}"
    if any(each.rule in UNWRITABLE for each in failing):
        closing.append("Mend these first: the model cannot be written as it is.")
    elif not dry_run:
        if mendable and failing and all(each.fix == "safe" for each in failing):
            stem, suffix = os.path.splitext(mendable)
            known = ["--baseline", errors[0].baseline] if errors[0].baseline else []
            closing += [
                "To mend them in a copy, which you can then convert:",
                f"  {_typed('fix', mendable, '-o', f'{stem}.fixed{suffix}', *known)}",
            ]
        closing += _ways_on(errors[0].baseline, original, by_hand)
    if by_hand:
        # A rule's advice is meant for those who export the model. That of an IDS is meant for anyone.
        failing = [each if each.specification else replace(each, mender=None, advice=None) for each in failing]
    PROGRESS.clear()
    if problems := short(failing, _SCREEN - len(closing) - 1, colour=wants_colour(sys.stderr)):
        with suppress(OSError):
            print(problems, file=sys.stderr)
    for line in closing:
        say(line)


def tell_pass(file: str, notes: "Sequence[Finding]", report: "Report | None") -> None:
    """Print the reader's notes, and count the warnings that the gate has let pass."""
    tell_notes([note for note in notes if note.rule != _STALE_INVERSE])
    for line in _stale_inverses(notes):
        say(line)
    seen = {note.rule for note in notes}
    findings = report.findings if report else ()
    if warnings := sum(each.severity == "warning" and each.rule not in seen for each in findings):
        from ifcj.model.wording import counted

        new = "new warning" if report and report.baselined else "warning"
        say(f"{file}: passed the gate with {counted(warnings, new)}, which 'ifcj lint' shows")


def command_with(*more: str) -> str:
    """The running command with more options, as the user's shell needs it typed."""
    given = sys.argv[1:]
    end = given.index("--") if "--" in given else len(given)
    return _typed(*given[:end], *more, *given[end:])


def _typed(*arguments: str) -> str:
    from ifcj.files.locations import without_secrets

    # Git Bash and MSYS2 are POSIX shells on Windows.
    quote = for_windows if os.name == "nt" and "MSYSTEM" not in os.environ else shlex.quote
    return " ".join(["ifcj", *(quote(without_secrets(each)) for each in arguments)])


def _ways_on(known: str | None, original: str | None, by_hand: bool) -> list[str]:
    as_it_is = f"  {command_with('--no-lint')}"
    if known or not by_hand:
        new = [f"These findings are not in {known}."] if known else []
        return [" ".join([*new, "Mend them, or write the model as it is:"]), as_it_is]
    if original is None:
        return [
            "If the model had these before it was edited, give its file as --original or --baseline.",
            "To write it as it is:",
            as_it_is,
        ]
    return [
        "To let pass what the model had before it was edited:",
        f"  {command_with('--original', original)}",
        "Or add --no-lint to write it as it is.",
    ]


def _stale_inverses(findings: "Sequence[Finding]") -> list[str]:
    stale = [each for each in findings if each.rule == _STALE_INVERSE]
    if not stale:
        return []
    from ifcj.lint.reports.phrases import place
    from ifcj.model.wording import counted

    if len(stale) == 1:
        return [f"{place(stale[0])} {stale[0].severity} {_STALE_INVERSE}: {stale[0].message}"]
    count = counted(len(stale), "inverse attribute")
    return [f"{place(stale[0])} {stale[0].severity} {_STALE_INVERSE}: {count} are out of date; the relationships win"]


def for_windows(argument: str) -> str:
    """Double quotes serve both cmd and PowerShell, except that PowerShell expands $ in them."""
    if _PLAIN_ON_WINDOWS(argument):
        return argument
    # Only cmd sets PROMPT.
    if "PROMPT" not in os.environ and re.search(r'[$`"]', argument):
        return "'" + argument.replace("'", "''") + "'"
    # A backslash before the closing quote would escape it.
    return '"' + re.sub(r"(\\+)$", r"\1\1", argument).replace('"', '""') + '"'
