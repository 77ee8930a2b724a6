"""Writes a result whole or not at all."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import IO

from ifcj.converter.input.archives import packing
from ifcj.model.errors import UsageError, WriteError
from ifcj.model.wording import listing, show

Target = str | os.PathLike[str] | IO[bytes]

TEMPORARY_SUFFIX = ".ifcj-tmp"
_IN_MEMORY = 8 << 20


def deliver(pieces: Iterable[bytes], target: Target | None, inputs: Iterable[object] = ()) -> bytes | None:
    """Write the pieces to the target, or return them joined if there is none."""
    if target is None:
        content = io.BytesIO()
        content.writelines(pieces)
        return content.getvalue()
    with open_output(target, inputs) as stream:
        for piece in pieces:
            stream.write(piece)
    return None


def format_for(target: Target | None, given: str | None, formats: Sequence[str], suffixes: Mapping[str, str]) -> str:
    """The format that was given, else that of the target's suffix, else the first."""
    if given is None:
        name = os.fspath(target).lower().removesuffix(".gz") if isinstance(target, str | os.PathLike) else ""
        return next((format for suffix, format in suffixes.items() if name.endswith(suffix)), formats[0])
    if given not in formats:
        raise UsageError(f"the format is {listing(formats, 'or')}, not {show(given)}")
    return str(given)


@contextmanager
def open_output(target: Target, inputs: Iterable[object] = ()) -> Iterator[IO[bytes]]:
    """A stream whose content reaches the target only if the block ends well.

    A path that ends in .gz or .ifczip becomes that archive. A path that is one of the `inputs` is refused.
    """
    stream_name = "standard output" if target is getattr(sys.stdout, "buffer", None) else "the output"
    name = str(target) if isinstance(target, str | os.PathLike) else stream_name
    try:
        if isinstance(target, str | os.PathLike):
            refuse_input_as_output(target, inputs)
            with _file(os.fspath(target)) as stream, packing(stream, os.path.basename(name)) as packed:
                yield packed
        else:
            with _spooled(target) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WriteError(f"cannot write: {error.strerror or error}", name) from error


def refuse_input_as_output(target: Target | None, inputs: Iterable[object]) -> None:
    if not isinstance(target, str | os.PathLike) or not os.path.isfile(target):
        return
    for each in inputs:
        with suppress(OSError, ValueError):
            if isinstance(each, str | os.PathLike):
                status = os.stat(each)
            elif hasattr(each, "fileno"):
                status = os.fstat(each.fileno())
            else:
                continue
            if os.path.samestat(status, os.stat(target)):
                raise WriteError(
                    "the output is also an input, which is never replaced; choose another name", str(target)
                )


@contextmanager
def _file(path: str) -> Iterator[IO[bytes]]:
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):  # A device or a pipe cannot be replaced.
        with open(path, "wb") as device, _spooled(device) as stream:
            yield stream
        return
    folder, name = os.path.split(os.path.realpath(path))
    temporary = os.path.join(folder, temporary_prefix(name) + os.urandom(4).hex() + TEMPORARY_SUFFIX)
    try:
        with open(temporary, "xb") as stream:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            yield stream
        os.replace(temporary, os.path.join(folder, name))
    except BaseException:
        with suppress(OSError):
            os.remove(temporary)
        raise


def temporary_prefix(name: str) -> str:
    """How the name of a file begins while it is being written. It is short enough for any file system."""
    return f".{name[:50]}."


@contextmanager
def _spooled(destination: IO[bytes]) -> Iterator[IO[bytes]]:
    import shutil
    import tempfile

    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool:
        yield spool
        spool.seek(0)
        shutil.copyfileobj(spool, destination, 1 << 20)
        destination.flush()
