"""`ifcj.read`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Unpack

from ifcj.converter.input.recognition import Form
from ifcj.converter.reader import read_model
from ifcj.converter.spf.store import store_of
from ifcj.files.sources import ReadOptions, Source, name_of, text_of
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.parallel.pool import collector_paused, runner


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
        verify(model, run)
    return model


def verify(model: Model, run: Runner, *besides: Callable[[Model], Any]) -> None:
    """Raise ReadError at a syntax error anywhere in the model. `besides` are memos to make at the same time."""
    store = store_of(model)
    tasks: list[Callable[[Model], Any] | Sequence[int]] = [*besides, *([] if store.canonical else store.all_batches())]
    results = list(run("parsing", _verify, model, tasks))
    for make, result in zip(besides, results, strict=False):
        model.remember(make, result)


def _verify(model: Model, task: Callable[[Model], Any] | Sequence[int]) -> Any:
    return task(model) if callable(task) else store_of(model).verify(task)


def open_model(source: Source, options: ReadOptions, streaming: bool = False) -> Opened:
    """Index a source. A syntax error in an instance's values is raised only once that instance is read."""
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
