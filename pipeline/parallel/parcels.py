"""Packs a stage's job for spawned workers, so that a model travels once and its text is in memory once for them all.

A *parcel* is the pickle of something that a worker keeps for later stages: a model, its store, its index, or one of
its memos. Other pickles name it by its key.
"""

import gc
import mmap
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import BytesIO
from itertools import count
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from ifcj.converter.ifcjson.read.document import Document
from ifcj.converter.spf.store import SpfStore
from ifcj.model.index import Index
from ifcj.model.model import Model
from ifcj.parallel.workers import Job

_KEPT = frozenset({Model, SpfStore, Index})
_WITH_TEXT = frozenset({SpfStore, Document})
# A shorter text is not worth a file.
_MAPPED_FROM = 1 << 20


class Label(NamedTuple):
    """What is in a parcel: the object with this key, or a memo of that model."""

    key: int
    memo: Callable[[Model], Any] | None = None


class Packer:
    """It keeps nothing alive, and the workers forget what this process has let go."""

    def __init__(self) -> None:
        self._objects: WeakValueDictionary[int, Any] = WeakValueDictionary()
        self._keys = count()

    @contextmanager
    def packed(self, job: Job, known: set[Label]) -> Iterator[tuple[list[Label], list[bytes]]]:
        """The labels of the parcels that are not `known`, and the pickles for `unpack`, which are good in the block."""
        with ExitStack() as files:
            packing = _Packing(self._key_of, known, files)
            state = packing.pickled(job.state)
            labels = list(packing.parcels)
            contents = pickle.dumps((set(self._objects), labels, job.work, job.tasks), pickle.HIGHEST_PROTOCOL)
            yield labels, [state, *reversed(packing.parcels.values()), contents]

    def _key_of(self, value: Any) -> int:
        key = next((key for key, each in self._objects.items() if each is value), None)
        if key is None:
            self._objects[key := next(self._keys)] = value
        return key


class _Packing:
    """The parcels of one job, each after those that it names."""

    def __init__(self, key_of: Callable[[Any], int], known: set[Label], files: ExitStack) -> None:
        self.parcels: dict[Label, bytes] = {}
        self._key_of, self._files = key_of, files
        self._sent = set(known)
        # For the `id` of each text that has been seen, the file that holds it.
        self._paths: dict[int, str | None] = {}

    def pickled(self, value: Any, is_parcel: bool = False) -> bytes:
        stream = BytesIO()
        _Pickler(stream, self, value if is_parcel else None).dump(value)
        return stream.getvalue()

    def key_for(self, value: Any) -> int:
        key = self._key_of(value)
        memos = value.shared_memos if isinstance(value, Model) else {}
        for label, content in (Label(key), value), *((Label(key, make), memo) for make, memo in memos.items()):
            if label not in self._sent:
                self._sent.add(label)
                self.parcels[label] = self.pickled(content, is_parcel=True)
        return key

    def note_text(self, text: Any) -> None:
        if type(text) is bytes and len(text) >= _MAPPED_FROM and id(text) not in self._paths:
            self._paths[id(text)] = self._written(text)

    def path_for(self, content: bytes) -> str | None:
        return self._paths.get(id(content))

    def _written(self, text: bytes) -> str | None:
        """The user's own file is not mapped: it may change, and Windows could not replace it with the result."""
        with suppress(OSError), ExitStack() as stack:  # With no room on the disk, each worker gets a copy.
            file = stack.enter_context(NamedTemporaryFile(prefix="ifcj-"))
            file.write(text)
            file.flush()
            self._files.push(stack.pop_all())
            return file.name
        return None


class _Pickler(pickle.Pickler):
    def __init__(self, stream: BytesIO, packing: _Packing, parcel: Any) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self._packing, self._parcel = packing, parcel

    def persistent_id(self, value: Any) -> int | str | None:
        """The key of a parcel, or the path of a text. An object comes here before its attributes do."""
        kind = type(value)
        if kind is bytes:
            return self._packing.path_for(value)
        if kind in _KEPT and value is not self._parcel:
            return self._packing.key_for(value)
        if kind in _WITH_TEXT:
            self._packing.note_text(value.text)
        return None


def unpack(pickles: list[bytes], kept: dict[int, Any]) -> Job:
    """In a worker, the job that was `packed`. Each pickle is let go as soon as it is read."""
    alive, labels, work, tasks = pickle.loads(pickles.pop())
    if forgotten := kept.keys() - alive:
        for key in forgotten:
            del kept[key]
        gc.collect()  # A model has cycles, and the collector is off.
    for key, memo in labels:
        parcel = pickles.pop()
        if memo:
            kept[key].remember(memo, _Unpickler(parcel, kept).load())
        elif key not in kept:
            kept[key] = _Unpickler(parcel, kept).load()
    return Job(work, _Unpickler(pickles.pop(), kept).load(), tasks)


class _Unpickler(pickle.Unpickler):
    def __init__(self, pickled: bytes, kept: dict[int, Any]) -> None:
        super().__init__(BytesIO(pickled))
        self._kept = kept

    def persistent_load(self, name: int | str) -> Any:
        if isinstance(name, int):
            return self._kept[name]
        # Windows opens a file that is deleted on closing only with this flag. The mapping outlives the file's name.
        descriptor = os.open(name, os.O_RDONLY | getattr(os, "O_TEMPORARY", 0))
        try:
            return mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ)
        finally:
            os.close(descriptor)
