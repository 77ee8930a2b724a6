"""`ifcj.check`, `ifcj.check_many` and `ifcj.constraints`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypedDict, Unpack

from ifcj.api.read import Opened, notes_of, open_model, read, refuse_unknown, was_packed
from ifcj.files.folders import begins_like_a_model, expand_folders
from ifcj.files.ids import IdsSources, fetch_ids
from ifcj.files.locations import Location, locate
from ifcj.files.sources import ReadOptions, Source
from ifcj.lint.settings import Settings
from ifcj.model.errors import IfcjError, UsageError
from ifcj.model.findings import Finding, Severity
from ifcj.model.model import Model
from ifcj.parallel.batch import run_batch
from ifcj.parallel.pool import working

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ifcj.lint.baseline import Baseline, ModelBaseline
    from ifcj.lint.constraints.results import ConstraintReport
    from ifcj.lint.report import Report
    from ifcj.schemas.release import Release

# So many bytes tell a model from a stored baseline.
_TELLING = 1 << 16


class LintOptions(TypedDict, total=False):
    select: Sequence[str]
    ignore: Sequence[str]
    severities: Mapping[str, Severity] | None
    fail_on: Severity
    baseline: str | os.PathLike[str] | Location | Model | None
    bind: Mapping[str, str] | None
    plugins: Sequence[str | os.PathLike[str]]
    ids_files: IdsSources


class CheckOptions(LintOptions, ReadOptions, total=False):
    pass


def check(source: Source, *, placements: bool = True, **options: Unpack[CheckOptions]) -> Report:
    """Check a model's structure and meaning. The options are those of `read` and of `ifcj lint`.

    Findings are returned, not raised. Unreadable input raises ReadError, and a wrong option UsageError.
    `placements=False` saves the time to work out where the elements stand, which only a BCF report shows.
    """
    refuse_unknown(options, CheckOptions, "check")
    settings, baseline = settings_of(options), baseline_of(options)
    return without_known(_check_one(settings, placements, source, **reading_options(options)), baseline)


def check_many(
    sources: Iterable[Source],
    *,
    executor: Executor | None = None,
    placements: bool = True,
    **options: Unpack[CheckOptions],
) -> Report:
    """Check several models into one report. An unreadable one is listed in `unreadable`, and the rest are checked."""
    from ifcj.lint.report import Report

    refuse_unknown(options, CheckOptions, "check_many")
    settings, baseline = settings_of(options), baseline_of(options)
    check_one = partial(_check_one, settings, placements)
    results = list(run_batch(check_one, expand_folders(sources), executor, **reading_options(options)))
    for result in results:
        if isinstance(result, UsageError) and len(results) == 1:
            raise result
    reports = [each for each in results if isinstance(each, Report)]
    report = Report(
        _joined_findings(reports),
        tuple(file for each in reports for file in each.files),
        tuple(each for each in results if isinstance(each, IfcjError)),
        settings.fail_on,
        archives=frozenset[str]().union(*(each.archives for each in reports)),
        specifications=tuple(specification for each in reports for specification in each.specifications),
        models=tuple(model for each in reports for model in each.models),
    )
    return without_known(report, baseline)


def constraints(
    source: Source, *, bind: Mapping[str, str] | None = None, **options: Unpack[ReadOptions]
) -> ConstraintReport:
    """Evaluate each constraint of a model on each object and property that it applies to.

    `bind` maps a metric's name to the `Pset.Property` or `Attribute` that holds its actual value on an object.
    A name that no metric has raises UsageError.
    """
    from ifcj.lint.constraints.report import report_on

    model = read(source, **options)
    report = report_on(model, bind or {})
    return replace(report, notes=notes_of(model, report.notes))


def lint_opened(
    opened: Opened, settings: Settings, baseline: Baseline | ModelBaseline | None, placements: bool = False
) -> Report:
    from ifcj.converter.ifcjson.write.mapper import flat_object
    from ifcj.converter.signatures import SignatureSieve
    from ifcj.lint.engine import lint_model
    from ifcj.lint.overview import overview_of
    from ifcj.lint.report import Report

    model, form, run = opened
    written = None
    if form == "json":
        from ifcj.converter.ifcjson.read.written import written_document

        written = written_document(model)
    findings, specifications = lint_model(model, settings, flat_object, SignatureSieve(model), written, run)
    packed = frozenset([model.file] if was_packed(model) else [])
    models = (overview_of(model, findings, placements),)
    report = Report(tuple(findings), (model.file,), fail_on=settings.fail_on, archives=packed, models=models)
    return without_known(replace(report, specifications=tuple(specifications)), baseline)


def settings_of(options: LintOptions) -> Settings:
    """The checked settings. A wrong name is refused here, before any model is read.

    The IDS files take the place of their paths in `options`, so that a pipe is read once and workers need no path.
    """
    from ifcj.lint.registry import check_names

    ids_files = options["ids_files"] = fetch_ids(options.get("ids_files"))
    settings = Settings(
        select=_names(options.get("select", ())),
        ignore=_names(options.get("ignore", ())),
        severities=dict(options.get("severities") or {}),
        fail_on=options.get("fail_on", "error"),
        bind=dict(options.get("bind") or {}),
        plugins=_names(options.get("plugins", ())),
        ids_files=ids_files,
    )
    check_names(settings)
    if not ids_files and any(name.strip().lower().partition("/")[0] == "ids" for name in settings.select):
        raise UsageError("the rules of ids/ have nothing to check; give an IDS with --ids")
    return settings


def baseline_of(options: CheckOptions) -> Baseline | ModelBaseline | None:
    """The known findings. A model is read and linted only once there are findings to compare with its own."""
    given = options.get("baseline")
    if given is None:
        return None
    from ifcj.lint.baseline import Baseline, ModelBaseline

    if isinstance(given, Model):
        return ModelBaseline(partial(_findings_of, given, options))
    location = locate(given)
    try:
        with location.reading() as file:
            content = file.read(_TELLING)
            # A pipe can be read only once.
            if not begins_like_a_model(content) or not file.seekable():
                content += file.read()
            source = location if file.seekable() else content
    except OSError as error:
        cause = "there is no such file" if isinstance(error, FileNotFoundError) else error.strerror or error
        raise UsageError(f"cannot read the baseline: {cause}; --write-baseline makes one", location.name) from None
    if begins_like_a_model(content):
        return ModelBaseline(partial(_findings_of, source, options))
    return Baseline.parse(content, location.name)


def _findings_of(earlier: Source, options: CheckOptions) -> tuple[Sequence[Finding], Release]:
    reading = reading_options(options)
    if isinstance(earlier, Model):
        reading |= {"schema": None, "encoding": None}
    with working():
        opened = open_model(earlier, reading)
        return lint_opened(opened, settings_of(options), None).findings, opened.model.release


def reading_options(options: CheckOptions) -> ReadOptions:
    return {key: value for key, value in options.items() if key in ReadOptions.__optional_keys__}  # type: ignore[return-value]


def _check_one(settings: Settings, placements: bool, source: Source, **options: Unpack[ReadOptions]) -> Report:
    with working():
        return lint_opened(open_model(source, options), settings, None, placements)


def _joined_findings(reports: Sequence[Report]) -> tuple[Finding, ...]:
    """A flaw of an IDS is found with each model, and reported once."""
    flaws = dict.fromkeys(finding for each in reports for finding in each.findings if finding.file not in each.files)
    return (*flaws, *(finding for each in reports for finding in each.findings if finding.file in each.files))


def _names(names: Sequence[str | os.PathLike[str]] | os.PathLike[str]) -> tuple[str, ...]:
    return (os.fspath(names),) if isinstance(names, str | os.PathLike) else tuple(os.fspath(each) for each in names)


def without_known(report: Report, baseline: Baseline | ModelBaseline | None) -> Report:
    if baseline is None:
        return report
    new = tuple(baseline.new(report.findings))
    return replace(report, findings=new, baselined=report.baselined + len(report.findings) - len(new))
