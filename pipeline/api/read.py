"""`ifcj.read`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Unpack
from weakref import WeakKeyDictionary

from ifcj.converter.input.archives import is_archive
from ifcj.converter.input.recognition import Form
from ifcj.converter.input.text import Text
from ifcj.converter.reader import read_model
from ifcj.converter.spf.store import store_of
from ifcj.files.sources import ReadOptions, Source, name_of, text_of
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding, once_for_each_cause
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.parallel.pool import runner, working


class Opened(NamedTuple):
    """A model, the form that it came in, and the runner that suits its size."""

    model: Model
    form: Form
    run: Runner


class _Origin(NamedTuple):
    """What a model was read from, and how."""

    text: Text
    schema: str | None
    encoding: str | None
    recover: bool


_JSON_SUFFIXES = (".json", ".ifcjson", ".ndjson", ".jsonl")
_ORIGINS: WeakKeyDictionary[Model, _Origin] = WeakKeyDictionary()


def read(source: Source, **options: Unpack[ReadOptions]) -> Model:
    """Read a model from SPF or ifcJSON, plain or in an archive.

    The source is a path, an address, bytes, a binary stream or a parsed document. `schema` and `encoding` override what
    the file says. `recover` leaves out the damaged instances of SPF, and names them in the model's `notes`. `jobs` is
    the number of processes; 0 uses several cores on large input. Raises ReadError.
    """
    refuse_unknown(options, ReadOptions, "read")
    with working():
        model, _, run = open_model(source, options)
        verify(model, run)
    return model


def verify(model: Model, run: Runner, *besides: Callable[[Model], Any]) -> None:
    """Raise ReadError at a syntax error anywhere in the model. `besides` are memos to make at the same time."""
    store = store_of(model)
    if besides:
        model.count("IfcRoot")  # This groups the instances by type, which each worker would otherwise do for itself.
    batches = [] if store.canonical else store.all_batches(long=True)
    tasks: list[Callable[[Model], Any] | Sequence[int]] = [*besides, *batches]
    results = list(run("parsing", _verify, model, tasks))
    for make, result in zip(besides, results, strict=False):
        model.remember(make, result, share=True)


def _verify(model: Model, task: Callable[[Model], Any] | Sequence[int]) -> Any:
    return task(model) if callable(task) else store_of(model).verify(task)


def open_model(source: Source, options: ReadOptions, streaming: bool = False) -> Opened:
    """Index a source. A syntax error in an instance's values is raised only once that instance is read."""
    jobs, progress = options.get("jobs", 1), options.get("progress")
    limits, name = options.get("limits") or Limits(), name_of(source)
    if not isinstance(source, Model):
        text = text_of(source, limits)
        origin = _Origin(text, options.get("schema"), options.get("encoding"), options.get("recover", False))
    elif (anew := _to_read_anew(source, options)) is not None:
        origin, limits = anew, options.get("limits") or store_of(source).limits
    else:
        store = store_of(source)
        return Opened(source, "json" if store.canonical else "spf", runner(jobs, progress, len(store.text)))
    run = runner(jobs, progress, len(origin.text))
    model, form = read_model(origin.text, name, origin.schema, origin.encoding, limits, run, streaming, origin.recover)
    _ORIGINS[model] = origin
    return Opened(model, form, runner(jobs, progress, len(store_of(model).text)))


def open_pair(first: Source, second: Source, options: ReadOptions) -> tuple[Opened, Opened]:
    """Beside an SPF file, a document is read as JSON usually is: the `encoding` is meant for the other one."""
    is_json = [name_of(each).lower().removesuffix(".gz").endswith(_JSON_SUFFIXES) for each in (first, second)]
    own: list[ReadOptions] = [
        options | {"encoding": None} if each and not all(is_json) else options for each in is_json
    ]
    return open_model(first, own[0]), open_model(second, own[1])


def notes_of(model: Model, on_values: Iterable[Finding] = ()) -> tuple[Finding, ...]:
    """What the reader got past, guessed or dropped, then the doubts about values. None of them stops the job."""
    notes = (*model.notes, *model.locator.locate(once_for_each_cause(on_values)))
    return tuple(
        replace(each, file=model.file, severity="note" if each.severity == "note" else "warning") for each in notes
    )


def was_packed(model: Model) -> bool:
    return model in _ORIGINS and is_archive(_ORIGINS[model].text[:4])


def _to_read_anew(model: Model, options: ReadOptions) -> _Origin | None:
    """What to read, if the options ask for another release or encoding than the model has."""
    schema, encoding = options.get("schema"), options.get("encoding")
    origin = _ORIGINS.get(model)
    if origin is None:
        if encoding is None and schema in (None, model.schema):
            return None
        raise UsageError(
            "this model came from another process; give schema and encoding when it is first read", model.file
        )
    wanted = origin._replace(schema=schema or origin.schema, encoding=encoding or origin.encoding)
    return None if wanted[1:] == origin[1:] else wanted


def refuse_unknown(options: Mapping[str, Any], known: Any, function: str) -> None:
    """`**options` would take a misspelt keyword in silence."""
    for name in options.keys() - known.__optional_keys__:
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
