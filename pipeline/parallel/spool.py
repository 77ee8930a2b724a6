"""Keeps what the models of a batch gave on disk, so that a long batch needs no more memory than a short one."""

import os
import pickle
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from ifcj.model.errors import WriteError


@dataclass(frozen=True, slots=True)
class Spooled:
    """Pickled items, in a file at `path`, or else in `content` for their way from another machine."""

    path: str | None = None
    content: bytes = b""

    def __iter__(self) -> Iterator[Any]:
        with _disk_errors(), open(self.path, "rb") if self.path else BytesIO(self.content) as stream:
            while size := int.from_bytes(stream.read(8)):
                yield pickle.loads(stream.read(size))

    def moved_to(self, folder: str) -> "Spooled":
        return self if self.path else _written([self.content], folder)

    def discard(self) -> None:
        if self.path:
            with _disk_errors():
                os.remove(self.path)


@contextmanager
def spool_folder() -> Iterator[str]:
    """Only its owner can write to it, which is what makes it safe to unpickle its files."""
    from tempfile import TemporaryDirectory

    with _disk_errors():
        folder = TemporaryDirectory(prefix="ifcj-", ignore_cleanup_errors=True)
    with folder:
        yield folder.name


def pickled(item: Any) -> bytes:
    return pickle.dumps(item, pickle.HIGHEST_PROTOCOL)


def spool(items: Iterable[bytes], folder: str | None) -> Spooled:
    """Keep items that are `pickled` in a new file of the folder, or in memory if there is none."""
    pieces = (piece for item in items for piece in (len(item).to_bytes(8), item))
    return Spooled(content=b"".join(pieces)) if folder is None else _written(pieces, folder)


def _written(pieces: Iterable[bytes], folder: str) -> Spooled:
    path = os.path.join(folder, os.urandom(12).hex())
    with _disk_errors(), open(path, "xb") as stream:
        stream.writelines(pieces)
    return Spooled(path)


@contextmanager
def _disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WriteError(f"cannot keep the rows in a temporary file: {error.strerror}") from None
