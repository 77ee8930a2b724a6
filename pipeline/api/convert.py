"""`ifcj.convert`, with the gate, and `ifcj.write`."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack, cast

from ifcj.api.check import CheckOptions, baseline_of, lint_opened, settings_of, without_known
from ifcj.api.read import Opened, notes_of, open_model, open_pair, refuse_unknown
from ifcj.files.locations import location_of
from ifcj.files.output import Target, deliver, format_by_suffix, refuse_input_as_output
from ifcj.files.sources import Source, name_of
from ifcj.model.errors import IfcjError, ReadError, UsageError
from ifcj.model.findings import SEVERITIES, Finding
from ifcj.model.model import Model
from ifcj.model.wording import counted, show
from ifcj.parallel.pool import working

if TYPE_CHECKING:
    from ifcj.changes.diff.results import Difference
    from ifcj.lint.report import Report

To = Literal["spf", "json", "ndjson"]

SUFFIXES: dict[str, To] = {".ifc": "spf", ".ifczip": "spf", ".json": "json", ".ifcjson": "json", ".ndjson": "ndjson"}
_WRITTEN = {**SUFFIXES, ".jsonl": "ndjson", ".stp": "spf", ".step": "spf", ".spf": "spf", ".p21": "spf"}
# With these findings the model lacks what the document said, so there is nothing right to write.
UNWRITABLE = ("schema/unwritable", "schema/unknown-type")


class WriteOptions(TypedDict, total=False):
    to: To | None
    layout: Literal["nested", "flat"] | None
    pretty: bool
    ids: bool
    inverse: bool
    geometry: bool
    owner_history: bool


class ConvertOptions(WriteOptions, CheckOptions, total=False):
    lint: bool | None
    update: bool
    original: Source | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Conversion:
    """What `convert` did. `content` is the result if there was no target."""

    file: str
    target: str | None
    to: To
    # What the reader got past, guessed or dropped.
    notes: tuple[Finding, ...] = ()
    # The gate's report, if it ran.
    report: Report | None = None
    # How the result differs from the `original`, if there was one.
    difference: Difference | None = None
    # Whether `update` left an up-to-date target alone.
    skipped: bool = False
    content: bytes | None = field(default=None, repr=False)


class GateError(IfcjError):
    """The model has findings that stop it from being written. They are in `report`.

    `baseline` names the file whose findings did not count, if there was one.
    """

    def __init__(self, report: Report, baseline: str | None = None, outcome: str = "not converted") -> None:
        counts = (counted(report.count(each), each) for each in SEVERITIES if report.count(each))
        super().__init__(f"{outcome}: lint found {', '.join(counts)}", report.files[0])
        self.report = report
        self.baseline = baseline


def convert(source: Source, target: Target | None = None, **options: Unpack[ConvertOptions]) -> Conversion:
    """Convert SPF to ifcJSON, ifcJSON to SPF, or one layout to another.

    The result has the form `to`, else that of the target's suffix, else the other one than the source. A
    conversion to SPF is linted first, and raises GateError on an error; `lint` turns that on or off. A file
    is replaced only once the whole result is written, and with `update` only if it is older than the source.

    `original` is the model that an edited document was made from. Its findings do not stop the gate, and what a
    partial document left out is restored from it. A model that is plainly another raises UsageError.
    """
    refuse_unknown(options, ConvertOptions, "convert")
    to, lint, earlier = form_of(target, options), options.get("lint"), options.get("original")
    name = name_of(location) if (location := location_of(target)) else None
    sources = [source] if earlier is None else [source, earlier]
    refuse_input_as_output(target, [*sources, options.get("baseline")])
    if options.get("update") and all(_is_up_to_date(each, target) for each in sources):
        return Conversion(file=name_of(source), target=name, to=to or other_form(name_of(source)), skipped=True)
    gate = _Gate(options) if lint or (lint is None and to == "spf") else None
    omitted = [
        name
        for name, key in (("geometry", "geometry"), ("ownerHistory", "owner_history"))
        if not options.get(key, True)
    ]
    in_order = to == "ndjson" or options.get("layout") == "flat"
    with working():
        if earlier is None:
            opened, original = open_model(source, options, streaming=in_order and not gate and not omitted), None
        else:
            opened, original = open_pair(source, earlier, options)
        if to is None:
            to = "json" if opened.form == "spf" else "spf"
            gate = _Gate(options) if lint is None and to == "spf" else gate
        read = opened.model
        doubts: tuple[Finding, ...] = ()
        if original is None:
            report, difference = gate.passing(opened) if gate else None, None
        else:
            opened, report, difference, doubts = _with_original(opened, original, gate)
        notes = (*_notes(read), *doubts, *(_partial_note(opened.model, read.file) if to == "spf" else ()))
        if omitted:
            from ifcj.converter.partial import without

            opened = opened._replace(model=without(opened.model, omitted))
        content = _write(opened, target, to, options)
    return Conversion(
        file=read.file, target=name, to=to, notes=notes, report=report, difference=difference, content=content
    )


class _Gate:
    """It is made before a model is read, so that a wrong option is refused at once."""

    def __init__(self, options: ConvertOptions) -> None:
        self._options, self._settings = options, settings_of(options)
        self._baselines = [baseline_of(options)]
        self._known = options.get("baseline")

    def excuse(self, original: Model) -> None:
        self._baselines.append(baseline_of(self._options | {"baseline": original}))
        self._known = original

    def passing(self, opened: Opened) -> Report:
        """The report on a model that may pass. Raises GateError for any other."""
        report = reduce(without_known, self._baselines, lint_opened(opened, self._settings, None))
        if not report.passed:
            raise GateError(report, None if self._known is None else name_of(self._known))
        return report


def _with_original(
    document: Opened, original: Opened, gate: _Gate | None
) -> tuple[Opened, Report | None, Difference, tuple[Finding, ...]]:
    """The whole model, the gate's report, the difference, and any doubt that this is the right original."""
    from ifcj.api.diff import compared
    from ifcj.converter.original import check_original, restored

    doubts = check_original(document.model, original.model)
    if gate:
        gate.excuse(original.model)
    # The document is linted as it stands, so that each finding has its place in it.
    whole, report = document, gate.passing(document) if gate else None
    if document.model.omitted:
        whole = Opened(restored(document.model, original.model), "spf", original.run)
        report = gate.passing(whole) if gate else None
    difference = compared(original.model, whole.model, whole.run).difference
    return whole, report, replace(difference, after=document.model.file), tuple(doubts)


def write(model: Model, target: Target, **options: Unpack[WriteOptions]) -> None:
    """Write a model as it is, with no gate. The form is `to`, else that of the suffix, else nested ifcJSON."""
    refuse_unknown(options, WriteOptions, "write")
    refuse_input_as_output(target, [model.file])
    convert(model, target, **{**options, "to": form_of(target, options) or "json"}, lint=False)  # type: ignore[arg-type]


def _is_up_to_date(source: Source, target: Target | None) -> bool:
    older, newer = location_of(source), location_of(target)
    try:
        return older is not None and newer is not None and newer.modified() >= older.modified()
    except OSError:
        return False


def other_form(name: str) -> To:
    """What a file with this name is converted to, if nothing else says."""
    suffix = os.path.splitext(name.lower().removesuffix(".gz"))[1]
    return "json" if SUFFIXES.get(suffix, "spf") == "spf" else "spf"


def form_of(target: Target | None, options: WriteOptions) -> To | None:
    """The form that the options or the target's name ask for, if any."""
    to, layout, pretty = options.get("to"), options.get("layout"), options.get("pretty")
    if to not in (None, "spf", "json", "ndjson"):
        raise UsageError(f"the form to convert to is spf, json or ndjson, not {show(to)}")
    if layout not in (None, "nested", "flat"):
        raise UsageError(f"the layout is nested or flat, not {show(layout)}")
    name = str(location_of(target) or "").lower()
    to = to or cast("To | None", format_by_suffix(target, _WRITTEN)) or ("json" if layout or pretty else None)
    if to == "ndjson" and (pretty or layout == "nested"):
        raise UsageError("NDJSON has one flat instance a line, so it can be neither nested nor pretty")
    if to != "spf" and name.removesuffix(".gz").endswith(".ifczip"):
        raise UsageError("an .ifczip holds SPF; for packed JSON, end the name with .json.gz")
    return to


def _notes(model: Model) -> tuple[Finding, ...]:
    for note in model.notes:
        if note.rule in UNWRITABLE:
            raise ReadError(f"{note.message} (at {note.pointer})", model.file, note.line, note.column)
    return notes_of(model)


def _partial_note(model: Model, file: str) -> tuple[Finding, ...]:
    if not model.omitted:
        return ()
    lacks = " and ".join(model.omitted).replace("ownerHistory", "owner history")
    remedy = "--original with the whole model that it was made from restores that"
    return (
        Finding("syntax/header", "warning", f"the document is partial, so the result has no {lacks}; {remedy}", file),
    )


def _write(opened: Opened, target: Target | None, to: To, options: WriteOptions) -> bytes | None:
    model, _, run = opened
    if to == "spf":
        from ifcj.converter.spf.writer import write_spf

        pieces = write_spf(model, run)
    else:
        from ifcj.converter.ifcjson.write.writer import Style, write_json

        layout = to if to == "ndjson" else options.get("layout") or "nested"
        style = Style(
            layout=layout,
            pretty=options.get("pretty", False),
            ids=options.get("ids", True),
            inverse=options.get("inverse", True),
        )
        pieces = write_json(model, style, run)
    return deliver(pieces, target)
