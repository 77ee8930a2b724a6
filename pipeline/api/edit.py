"""`ifcj.edit`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, TYPE_CHECKING, Any, NamedTuple, Unpack, cast

from ifcj.api.check import CheckOptions, baseline_of, lint_opened, settings_of
from ifcj.api.convert import GateError, To, WriteOptions, convert, form_of
from ifcj.api.read import Opened, notes_of, open_model, refuse_unknown, verify
from ifcj.changes.editor import Outcome, edited
from ifcj.changes.edits import Edit, EditError, Path, PlacedError, Remark, WrongEdit, as_json, edits_in
from ifcj.converter.ifcjson.read.syntax import REPEATED, NotJson, nearest, objects_in, parse, spans
from ifcj.converter.input.text import place
from ifcj.converter.spf.rewrite import applied, whole_file
from ifcj.files.locations import Location, location_of
from ifcj.files.output import Target, deliver, refuse_input_as_output
from ifcj.files.sources import Source, name_of, text_of
from ifcj.lint.baseline import ModelBaseline
from ifcj.lint.textfile import decode
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.wording import show
from ifcj.parallel.pool import working

if TYPE_CHECKING:
    from ifcj.lint.report import Report

# A file of edits or a changed table, an edits document, or one or several edits.
Edits = (
    str
    | os.PathLike[str]
    | Location
    | bytes
    | IO[bytes]
    | Edit
    | Mapping[str, Any]
    | Iterable[Edit | Mapping[str, Any]]
)

_FOR_WRITING = WriteOptions.__optional_keys__ | {"jobs", "progress"}
# JSON starts like this in UTF-8, UTF-16 and UTF-32, with a byte-order mark or without.
_JSON = re.compile(rb"[\0\s\xef\xbb\xbf\xfe\xff]*+(?:\{|\[[\0\s]*+[{\]]|/\0*+[/*]|\Z)").match


class EditOptions(WriteOptions, CheckOptions, total=False):
    lint: bool
    dry_run: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Edited:
    """What `edit` did. `content` is the result if there was no target, and it was no dry run."""

    file: str
    target: str | None
    to: To
    # The model before and after, for `ifcj.diff` or for further work.
    original: Model
    model: Model
    # How many elements have another value than before, and how many are gone, their parts and openings included.
    changed: int
    deleted: int
    # What the reader got past, and the warnings on the edits.
    notes: tuple[Finding, ...] = ()
    # The gate's report, if it ran. It leaves out the original's findings, and may leave out others that do not fail.
    report: Report | None = None
    content: bytes | None = field(default=None, repr=False)


class _Listed(NamedTuple):
    """Edits, and where they stand: in the `text` of a JSON file, at `places` in a table, or in a Python list."""

    file: str | None
    edits: Sequence[Any]
    text: bytes | None = None
    places: Sequence[str] | None = None
    # What a table's reader has refused, and its notes.
    refused: Sequence[UsageError] = ()
    notes: Sequence[Finding] = ()

    def located(self, remarks: Sequence[Remark]) -> list[UsageError]:
        if self.places is not None:
            return [UsageError(f"{self.places[each.position]}: {each.cause}", self.file) for each in remarks]
        return _in_json([(("edits", each.position, *each.path), each.cause) for each in remarks], self.file, self.text)


def edit(source: Source, edits: Edits, target: Target | None = None, **options: Unpack[EditOptions]) -> Edited:
    """Change the properties and attributes of elements, or delete elements. All edits are applied, or none.

    `edits` is a JSON file of edits, a changed wide table, or `Edit` objects. The result has the form `to`, else that
    of the target's suffix, else the source's. Raises EditError for wrong edits, and GateError if the result has errors
    that the source lacks; `lint=False` skips that gate. With `dry_run`, nothing is written, and the result's
    `report` tells whether the gate would stop.
    """
    refuse_unknown(options, EditOptions, "edit")
    to = form_of(target, options)
    refuse_input_as_output(
        target, [source.file if isinstance(source, Model) else source, edits, options.get("baseline")]
    )
    with working():
        opened = open_model(source, options)
        original = opened.model
        listed = _edits_of(edits, original, options.get("limits") or Limits())
        outcome = edited(original, listed.edits)
        if outcome.errors or listed.refused:
            raise EditError([*listed.refused, *listed.located(outcome.errors)])
        opened = opened._replace(model=applied(outcome.changes))
        report = _gate(opened, outcome, options)
        if report and not report.passed and not options.get("dry_run"):
            raise GateError(report, original.file, "not written")
        to = to or opened.form
        notes, content = (notes_of(original), None) if options.get("dry_run") else _write(opened, target, to, options)
    warnings = [
        Finding("edit/doubt", "warning", each.cause, each.file or original.file, line=each.line, column=each.column)
        for each in listed.located(outcome.warnings)
    ]
    return Edited(
        file=original.file,
        target=name_of(location) if (location := location_of(target)) else None,
        to=to,
        original=original,
        model=opened.model,
        changed=len(outcome.changed),
        deleted=len(outcome.deleted),
        notes=(*notes, *listed.notes, *warnings),
        report=report,
        content=content,
    )


def _edits_of(edits: Edits, model: Model, limits: Limits) -> _Listed:
    if not (isinstance(edits, str | os.PathLike | Location | bytes) or hasattr(edits, "read")):
        given = as_json(edits)
        if type(given) is dict and "op" not in given:
            return _from_document(given, None, None)
        return _Listed(None, given if type(given) is list else [given])
    source = cast("Source", edits)
    file, content = name_of(source), text_of(source, limits, is_model=False)[:]
    if _JSON(content):
        text = decode(content, file).encode()
        try:
            return _from_document(parse(text, exact=True), file, text)
        except NotJson as error:
            cause = "the edits are nested too deeply" if error.limit else error.cause
            raise EditError([UsageError(cause, file, *place(text, error.offset))]) from None
    from ifcj.api.sheets import table_edits

    pairs, refusals, notes = table_edits(content, file, model, limits)
    refused = [UsageError(f"{cell}: {cause}", file) for cell, cause in refusals]
    return _Listed(file, [each for _, each in pairs], None, [cell for cell, _ in pairs], refused, notes)


def _from_document(document: Any, file: str | None, text: bytes | None) -> _Listed:
    try:
        if type(document) is dict and REPEATED in document:
            raise _repeat_in(document)
        edits = edits_in(document)
        for position, item in enumerate(edits):
            if repeating := next((each for each in objects_in(item) if REPEATED in each), None):
                raise _repeat_in(repeating).within("edits", position)
    except WrongEdit as wrong:
        raise EditError(_in_json([(wrong.path, wrong.cause)], file, text)) from None
    return _Listed(file, edits, text)


def _repeat_in(holder: dict[str, Any]) -> WrongEdit:
    keys = holder[REPEATED]
    return WrongEdit(f"the key {show(keys[0] if keys and type(keys) is list else keys)} stands twice")


def _in_json(causes: Sequence[tuple[Path, str]], file: str | None, text: bytes | None) -> list[UsageError]:
    """Each cause after its path, such as `edits[3].value`, and with its line if there is a text."""
    found = spans(text, [path for path, _ in causes]) if text and causes else {}
    return [
        PlacedError(path, cause, file, *(place(text, found[nearest(path, found)][0]) if text else ()))
        for path, cause in causes
    ]


def _gate(opened: Opened, outcome: Outcome, options: EditOptions) -> Report | None:
    if not options.get("lint", True):
        verify(opened.model, opened.run)
        return None
    original, report = outcome.changes.model, lint_opened(opened, settings_of(options), None)
    findings = list(report.findings) if _may_be_caused(report, outcome) else []
    # Only the rules that have found something need to look at the original.
    narrowed = options | {"baseline": original, "select": sorted({each.rule for each in findings})}
    if isinstance(before := baseline_of(narrowed), ModelBaseline):
        findings = before.caused_by_edits(findings, outcome.originals)
    if baseline := baseline_of(options):
        findings = baseline.new(findings)
    return replace(report, findings=tuple(findings), baselined=len(report.findings) - len(findings))


def _may_be_caused(report: Report, outcome: Outcome) -> bool:
    """Whether the original is worth linting, which is slow, to tell which findings are new.

    It is for a finding that fails, and for a warning on what was changed.
    """
    written = outcome.changes.written
    for finding in report.findings:
        # These families judge an instance by its own text, so an untouched one had the finding before.
        if finding.express_id not in written and finding.rule.startswith(("schema/", "syntax/")):
            continue
        concerned = {finding.express_id, *(each.express_id for each in finding.affected)}
        is_near = finding.express_id in written or not concerned.isdisjoint(outcome.changed)
        if finding.severity in report.failing or (finding.severity == "warning" and is_near):
            return True
    return False


def _write(
    opened: Opened, target: Target | None, to: To, options: EditOptions
) -> tuple[Sequence[Finding], bytes | None]:
    """SPF keeps the bytes of all that is unchanged, unless the options ask for it to be read or written otherwise."""
    as_it_was = options.get("geometry", True) and options.get("owner_history", True) and not options.get("schema")
    if to == "spf" and as_it_was and (text := whole_file(opened.model)) is not None:
        return notes_of(opened.model), deliver([text], target)
    passed: dict[str, Any] = {key: value for key, value in options.items() if key in _FOR_WRITING}
    conversion = convert(opened.model, target, **{**passed, "to": to}, lint=False)
    return conversion.notes, conversion.content
