"""`ifcj.read`."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypedDict, Unpack

from ifcj.converter.reader import read_model
from ifcj.converter.recognition import Form
from ifcj.converter.spf.store import SpfStore, store_of
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.sources import Source as Source
from ifcj.sources import name_of, text_of
from ifcj.workers import Progress, collector_paused, runner


class ReadOptions(TypedDict, total=False):
    schema: str | None
    encoding: str | None
    limits: Limits | None
    jobs: int
    progress: Progress | None


class Opened(NamedTuple):
    """A model, the form that it came in, and the runner that suits its size."""

    model: Model
    form: Form
    run: Runner


def read(source: Source, **options: Unpack[ReadOptions]) -> Model:
    """Read a model from SPF or ifcJSON, plain or in an archive.

    The source is a path, bytes, a binary stream or a parsed document. `schema` and `encoding` override what
    the file says. `jobs` is the number of processes; 0 uses all cores on large input. Raises ReadError.
    """
    refuse_unknown(options, ReadOptions, "read")
    with collector_paused():
        model, _, run = open_model(source, options)
        store = store_of(model)
        for _ in run("parsing", SpfStore.verify, store, [] if store.canonical else store.all_batches()):
            pass
    return model


def load(source: Source, **options: Unpack[ReadOptions]) -> Model:
    """`read`, but a syntax error in an instance's values is raised only when that instance is first used."""
    refuse_unknown(options, ReadOptions, "read")
    with collector_paused():
        return open_model(source, options).model


def open_model(source: Source, options: ReadOptions, streaming: bool = False) -> Opened:
    jobs, progress = options.get("jobs", 1), options.get("progress")
    if isinstance(source, Model):
        store = store_of(source)
        return Opened(source, "json" if store.canonical else "spf", runner(jobs, progress, len(store.text)))
    limits = options.get("limits") or Limits()
    text = text_of(source, limits)
    run = runner(jobs, progress, len(text))
    model, form = read_model(
        text, name_of(source), options.get("schema"), options.get("encoding"), limits, run, streaming
    )
    return Opened(model, form, runner(jobs, progress, len(store_of(model).text)))


def refuse_unknown(options: Mapping[str, Any], known: Any, function: str) -> None:
    """`**options` would take a misspelt keyword in silence."""
    for name in options.keys() - known.__optional_keys__:
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
