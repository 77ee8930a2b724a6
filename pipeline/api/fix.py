"""`ifcj.fix`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from itertools import chain
from typing import Unpack

from ifcj.api.check import CheckOptions, baseline_of, lint_opened, settings_of, without_known
from ifcj.api.convert import To, convert, form_of
from ifcj.api.read import Opened, notes_of, open_model, refuse_unknown
from ifcj.converter.spf.rewrite import applied, whole_file
from ifcj.files.locations import location_of
from ifcj.files.output import Target, deliver, refuse_input_as_output
from ifcj.files.sources import ReadOptions, Source, name_of
from ifcj.lint.fixing import Fixed, Outcome, fix_model, key_of, mended, spot_of
from ifcj.lint.report import Report
from ifcj.lint.settings import Settings
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.parallel.pool import working


class FixOptions(CheckOptions, total=False):
    to: To | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Repair:
    """What `fix` did. `content` is the result if there was no target."""

    file: str
    target: str | None
    to: To
    fixed: tuple[Fixed, ...]
    # The findings that remain, at their places in the result.
    report: Report
    # What the reader got past, guessed or dropped, and the result no longer shows.
    notes: tuple[Finding, ...] = ()
    content: bytes | None = field(default=None, repr=False)


def fix(source: Source, target: Target | None = None, *, unsafe: bool = False, **options: Unpack[FixOptions]) -> Repair:
    """Apply the fixes that the selected rules offer, write the model and lint the result.

    A safe fix changes nothing that `diff` sees, and adds no finding. `unsafe` adds the fixes that guess. The result
    is written also if errors remain, in the form `to`, else that of the target's suffix, else that of the source.
    The other options are those of `check`. Raises ReadError.
    """
    refuse_unknown(options, FixOptions, "fix")
    to, settings, baseline = form_of(target, {"to": options.get("to")}), settings_of(options), baseline_of(options)
    refuse_input_as_output(target, [source, options.get("baseline")])
    name = name_of(location) if (location := location_of(target)) else None
    running: ReadOptions = {
        "jobs": options.get("jobs", 1),
        "progress": options.get("progress"),
        "limits": options.get("limits"),
    }
    with working():
        opened = open_model(source, options)
        original, to = opened.model, to or opened.form

        def lint(model: Model, settings: Settings) -> Sequence[Finding]:
            # A changed model is no longer the document that its author wrote.
            changed = Opened(model, "spf", opened.run)
            return lint_opened(opened if model is original else changed, settings, None).findings

        outcome = fix_model(original, settings, unsafe, lint, applied)
        content = _with_untouched_bytes(original, outcome) if to == "spf" and not options.get("schema") else None
        if content is None:
            content = convert(outcome.model, to=to, lint=False, **running).content
        assert content is not None
        result = BytesIO(content)
        result.name = name or "<result>"
        report = lint_opened(open_model(result, running), settings, None)
        deliver([content], target)
    fixed = mended(outcome.attempts, report.findings)
    settled = {key_of(each) for each in chain(report.findings, *(each.findings for each in fixed))}
    read_past = set(map(key_of, original.notes)) - settled
    # The result no longer shows what the reader had to drop, but that fault is not mended.
    lost = [each for each in outcome.before if each.severity == "error" and key_of(each) in read_past]
    remaining = [replace(each, fix="unsafe") if spot_of(each) in outcome.held else each for each in report.findings]
    settled.update(map(key_of, lost))
    return Repair(
        file=original.file,
        target=name,
        to=to,
        fixed=fixed,
        report=without_known(replace(report, findings=(*lost, *remaining)), baseline),
        notes=tuple(each for each in notes_of(outcome.model) if key_of(each) not in settled),
        content=content if target is None else None,
    )


def _with_untouched_bytes(original: Model, outcome: Outcome) -> bytes | None:
    """The fixed SPF with only the fixed statements changed. None if writing it all anew mends more."""
    in_the_text = any(each.rule.startswith("syntax/") and each.rule != "syntax/release" for each in outcome.before)
    return None if in_the_text or outcome.model.header != original.header else whole_file(outcome.model)
