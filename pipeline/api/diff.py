"""`ifcj.diff` and `ifcj.write_diff`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any, Unpack

from ifcj.api.read import notes_of, open_pair, refuse_unknown, verify
from ifcj.changes.diff.comparison import Comparison, compare
from ifcj.changes.diff.results import Difference
from ifcj.converter.spf.store import store_of
from ifcj.converter.spf.touched import touched_numbers
from ifcj.files.output import Target, deliver, format_for, refuse_input_as_output
from ifcj.files.sources import ReadOptions, Source
from ifcj.model.elements.reader import WHOLE_MODEL_LOOKUPS
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.parallel.pool import working

_FORMATS = ("text", "json", "html")
_SUFFIXES = {".txt": "text", ".json": "json", ".html": "html", ".htm": "html"}


def diff(before: Source, after: Source, **options: Unpack[ReadOptions]) -> Difference:
    """Compare the objects and types of two models by GlobalId. The result is true if anything differs.

    The models may be in any two forms and releases. The options are those of `read`, for both. Raises ReadError.
    """
    refuse_unknown(options, ReadOptions, "diff")
    with working():
        old, new = open_pair(before, after, options)
        run = max(old, new, key=lambda each: len(store_of(each.model).text)).run
        difference, doubts = compared(old.model, new.model, run)
    return replace(difference, notes=(*notes_of(old.model, doubts[0]), *notes_of(new.model, doubts[1])))


def compared(before: Model, after: Model, run: Runner) -> Comparison:
    """The difference of two open models. Raises ReadError at a syntax error in either."""
    models = before, after
    if (touched := touched_numbers(before, after, run)) is None:
        for model in models:
            verify(model, run)
    for model in models:
        model.count("IfcRoot")  # This groups the instances by type, which each worker would otherwise do for itself.
    tasks = [(side, make) for make in WHOLE_MODEL_LOOKUPS for side in range(len(models))]
    for (side, make), result in zip(tasks, list(run("relating", _look_up, models, tasks)), strict=True):
        models[side].remember(make, result, share=True)
    return compare(before, after, run, touched)


def _look_up(models: Sequence[Model], task: tuple[int, Callable[[Model], Any]]) -> Any:
    side, make = task
    return models[side].memo(make)


def write_diff(
    difference: Difference, target: Target | None = None, *, format: str | None = None, colour: bool = False
) -> bytes | None:
    """Write the result of `diff`. Without a target, the bytes are returned.

    The format is text, json or html. By default it follows the target's suffix, or is text. `colour` colours the
    text for a terminal.
    """
    refuse_input_as_output(target, [difference.before, difference.after])
    format = diff_format(target, format)
    render = import_module(f"ifcj.changes.diff.{format}").render
    return deliver(render(difference, colour=colour) if format == "text" else render(difference), target)


def diff_format(target: Target | None, given: str | None) -> str:
    """A command asks this first, so that it refuses a wrong suffix before it reads a model."""
    return format_for(target, given, _FORMATS, _SUFFIXES)
