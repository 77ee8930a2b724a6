"""What each route does, in a worker process: one call of a public function, as the command makes it."""

import os
import tempfile
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any

import ifcj
from ifcj.files.locations import Local
from ifcj.lint.reports.json import finding_object, present
from ifcj.model.errors import DamageError
from ifcj.model.escaping import json_bytes
from ifcj.model.findings import SEVERITIES, Finding
from ifcj.service.media import answer_name
from ifcj.service.problems import Kind, Refusal, no_room

# The uploads of each field. Each has the client's name for it, and a path of the service's choosing.
Files = Mapping[str, Sequence[Local]]
Options = dict[str, Any]

FIXED_ENDING = "-fixed"

_MOST_WRONG_EDITS = 1000
# No header has room for more.
_FIRST_NOTES = 20


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a command tells besides its output: on standard error, and by its exit status."""

    format: str
    notes: Sequence[Finding] = ()
    summary: dict[str, Any] = field(default_factory=dict)
    report: "ifcj.Report | None" = None
    fixed: "Sequence[ifcj.Fixed] | None" = None


Work = Callable[[Files, Options, IO[bytes]], Outcome]


@dataclass(frozen=True, slots=True)
class Job:
    """`folder` is the request's own. The whole outcome is written there too if `tells_all`."""

    work: Work
    files: Files
    options: Options
    folder: Path
    tells_all: bool = False

    @property
    def result_file(self) -> Path:
        return self.folder / "result"

    @property
    def outcome_file(self) -> Path:
        return self.folder / "outcome"


@dataclass(frozen=True, slots=True)
class Done:
    """What the server needs for the headers. Whatever can be large is in the job's files."""

    format: str
    summary: dict[str, Any]
    first_notes: list[dict[str, Any]]


@dataclass(frozen=True, slots=True)
class Failed:
    """The job's result is a problem document. `trace` is for the log, if the fault is ifcj's own."""

    kind: Kind
    trace: str | None = None


def convert(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    if "ids" in files:
        options.setdefault("lint", True)
    done = ifcj.convert(files["model"][0], result, original=_one(files, "original"), **_linting(files), **options)
    summary = {} if done.difference is None else _differing(done.difference)
    return Outcome(done.to, done.notes, _verdict(done.report) | summary, done.report)


def lint(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    writing = {key: options.pop(key) for key in ("format", "all_findings", "decimal_comma")}
    most = options.pop("max_findings", None)
    report = ifcj.check(files["model"][0], placements=writing["format"] == "bcf", **_linting(files), **options)
    shown = report if most is None else report.gravest(most)
    ifcj.write_report(shown, result, **writing)
    return Outcome(writing["format"], summary=_verdict(report) | present(leftOut=shown.left_out or None))


def properties(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    listing = ifcj.write_properties(files["model"][0], result, **options)
    return Outcome(options["format"], listing.notes)


def constraints(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    format = options.pop("format")
    report = ifcj.constraints(files["model"][0], **options)
    ifcj.write_report(report, result, format=format)
    return Outcome(format, report.notes, {"passed": report.passed})


def edit(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    done = ifcj.edit(files["model"][0], files["edits"][0], result, **_linting(files), **options)
    if done.report and not done.report.passed:
        raise ifcj.GateError(done.report, done.file, "the gate would stop these edits")
    if options["dry_run"]:
        ifcj.write_diff(ifcj.diff(done.original, done.model), result)
    summary = _verdict(done.report) | {"changed": done.changed, "deleted": done.deleted}
    return Outcome("text" if options["dry_run"] else done.to, done.notes, summary, done.report)


def fix(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    from ifcj.lint.reports.fixes import render

    dry_run = options.pop("dry_run")
    done = ifcj.fix(files["model"][0], None if dry_run else result, **_linting(files), **options)
    if dry_run:
        result.write(render(done.fixed, done.report, None).encode())
    summary = _verdict(done.report) | {"fixed": sum(len(each.findings) for each in done.fixed)}
    report = _renamed(done.report, answer_name(done.file, FIXED_ENDING, done.to))
    return Outcome("text" if dry_run else done.to, done.notes, summary, report, done.fixed)


def diff(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    format = options.pop("format")
    difference = ifcj.diff(files["model"][0], files["other"][0], **options)
    ifcj.write_diff(difference, result, format=format)
    return Outcome(format, difference.notes, _differing(difference))


def schema(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    from ifcj.api.schemas import schema_file

    result.write(schema_file(options["name"], options.get("release"), options["typescript"], options["partial"]))
    return Outcome("typescript" if options["typescript"] else "json")


def rules(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    result.write(ifcj.describe_rules(options.get("rule") or "ALL", format=options["format"]).encode())
    return Outcome(options["format"])


def perform(job: Job) -> Done | Failed:
    """Leave the answer or the problem in the job's folder. Raises OSError if not even the problem can be written."""
    # The server removes that folder, also if this process is killed.
    tempfile.tempdir = os.fspath(job.folder)
    try:
        with job.result_file.open("wb") as result:
            outcome = job.work(job.files, dict(job.options), result)
        summary = outcome.summary | {"notes": len(outcome.notes)}
        if job.tells_all:
            job.outcome_file.write_bytes(_told(outcome, summary))
        return Done(outcome.format, summary, list(map(_brief, _varied(outcome.notes))))
    except Exception as error:
        refusal = _refusal(error)
        report = ifcj.write_report(error.report, format="json") if isinstance(error, ifcj.GateError) else None
        job.result_file.write_bytes(refusal.document(report))
        return Failed(refusal.kind, traceback.format_exc() if refusal.kind is Kind.FAULT else None)
    finally:
        tempfile.tempdir = None


def _one(files: Files, field: str) -> Local | None:
    return files[field][0] if field in files else None


def _linting(files: Files) -> Options:
    return {"ids_files": files.get("ids", ()), "baseline": _one(files, "baseline")}


def _renamed(report: "ifcj.Report", name: str) -> "ifcj.Report":
    """The report of one model, under another name. A finding in another file, such as an IDS, keeps its own."""
    (old,) = report.files
    return replace(
        report,
        files=(name,),
        findings=tuple(replace(each, file=name) if each.file == old else each for each in report.findings),
        specifications=tuple(replace(each, model=name) for each in report.specifications),
        models=tuple(replace(each, file=name) for each in report.models),
    )


def _verdict(report: "ifcj.Report | None") -> dict[str, Any]:
    if report is None:
        return {}
    return {"passed": report.passed, **{f"{each}s": report.count(each) for each in SEVERITIES if each != "note"}}


def _differing(difference: "ifcj.Difference") -> dict[str, Any]:
    return {"added": len(difference.added), "removed": len(difference.removed), "changed": len(difference.changed)}


def _varied(notes: Sequence[Finding]) -> list[Finding]:
    """The first notes. Each rule gets one before any gets two, so that a flood of one hides no other."""
    firsts = {each.rule: place for place, each in reversed(list(enumerate(notes)))}
    places = dict.fromkeys([*sorted(firsts.values()), *range(min(len(notes), _FIRST_NOTES))])
    return [notes[place] for place in places][:_FIRST_NOTES]


def _brief(note: Finding) -> dict[str, Any]:
    return present(rule=note.rule, severity=note.severity, message=note.message, file=note.file or None, line=note.line)


def _told(outcome: Outcome, summary: dict[str, Any]) -> bytes:
    members: dict[str, Any] = {"summary": summary, "notes": list(map(finding_object, outcome.notes))}
    if outcome.fixed is not None:
        members["fixed"] = [
            {key: getattr(each, key) for key in ("rule", "severity", "headline", "action", "safety")}
            | {"findings": list(map(finding_object, each.findings))}
            for each in outcome.fixed
        ]
    report = outcome.report and ifcj.write_report(outcome.report, format="json")
    return b'%s,"report":%s}' % (json_bytes(members)[:-1], report.rstrip()) if report else json_bytes(members)


def _refusal(error: Exception) -> Refusal:
    if isinstance(error, MemoryError):
        return Refusal(Kind.LIMIT, "there is not enough memory for this model")
    if isinstance(error, ifcj.WriteError) and isinstance(error.__context__, OSError):
        return no_room(error.__context__)
    if isinstance(error, OSError):
        return no_room(error)
    kinds = (
        (ifcj.EditError, Kind.WRONG_EDIT),
        (ifcj.UsageError, Kind.WRONG_CALL),
        (ifcj.GateError, Kind.GATE),
        # The result cannot be written if it is past a limit of its format, such as Excel's rows.
        ((ifcj.LimitError, ifcj.WriteError), Kind.LIMIT),
        (ifcj.ReadError, Kind.UNREADABLE),
    )
    kind = next((kind for errors, kind in kinds if isinstance(error, errors)), None)
    if kind is None or not isinstance(error, ifcj.IfcjError):
        return Refusal(Kind.FAULT, "ifcj failed on this request, and the service's log says where")
    members = _place(error)
    if isinstance(error, DamageError):
        members["recoverable"] = True
    if isinstance(error, ifcj.EditError):
        members["errors"] = list(map(_wrong_edit, error.errors[:_MOST_WRONG_EDITS]))
        members["errorCount"] = len(error.errors)
    return Refusal(kind, error.cause, members)


def _place(error: ifcj.IfcjError) -> dict[str, Any]:
    return present(file=error.file, line=error.line, column=error.column)


def _wrong_edit(error: ifcj.UsageError) -> dict[str, Any]:
    from ifcj.changes.edits import PlacedError

    if not isinstance(error, PlacedError):
        return {"detail": error.cause} | _place(error)
    pointer = "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in error.path)
    edit, key = (*error.path[1:], None, None)[:2]
    return {"detail": error.reason, "pointer": pointer} | present(edit=edit, key=key) | _place(error)
