"""What the public functions take as input, and its bytes."""

import io
import os
import stat
from typing import IO, Any, TypedDict

from ifcj.converter.input.text import FileText, Text
from ifcj.converter.reader import refuse_by_start
from ifcj.files.locations import Local, Location, location_of
from ifcj.model.errors import ReadError, UsageError
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.work import Progress

Source = (
    str | os.PathLike[str] | Location | bytes | bytearray | memoryview | IO[bytes] | dict[str, Any] | list[Any] | Model
)

_SMALL = 1 << 20


class ReadOptions(TypedDict, total=False):
    schema: str | None
    encoding: str | None
    recover: bool
    limits: Limits | None
    jobs: int
    progress: Progress | None


def name_of(source: Source) -> str:
    if isinstance(source, Model):
        return source.file
    if location := location_of(source):
        return location.name
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<input>"


def text_of(source: Source, limits: Limits, is_model: bool = True) -> Text:
    """The bytes of a source. A large regular file on this machine is left on disk.

    A stream that should be a model is refused as soon as its start shows that it is none.
    """
    name, location = name_of(source), location_of(source)
    try:
        if location:
            with location.reading() as file:
                if isinstance(location, Local):
                    status = os.fstat(file.fileno())
                    if stat.S_ISREG(status.st_mode) and status.st_size > _SMALL:
                        return FileText(os.path.realpath(location.path), name, status.st_size, status.st_mtime_ns)
                return _drained(file, name, limits, is_model)
        if isinstance(source, bytes | bytearray | memoryview):
            return bytes(source)
        if isinstance(source, dict | list):
            return _dumped(source, name)
        if hasattr(source, "read"):
            return _drained(source, name, limits, is_model)  # type: ignore[arg-type]
    except FileNotFoundError:
        raise ReadError("there is no such file", name[:300]) from None
    except (OSError, ValueError) as error:
        if isinstance(location, Local) and location.is_folder():  # Windows calls this a lack of permission.
            raise ReadError("this is a folder, not a file", name) from None
        raise ReadError(f"cannot read the file: {getattr(error, 'strerror', None) or error}", name[:300]) from None
    raise UsageError(f"a source is a path, bytes, a stream or a parsed document, not {type(source).__name__}")


def _drained(stream: IO[Any], name: str, limits: Limits, is_model: bool) -> bytes:
    content, judged = io.BytesIO(), not is_model
    while piece := stream.read(_SMALL):
        content.write(piece.encode("utf-8", "surrogateescape") if isinstance(piece, str) else piece)
        if not judged and (judged := content.tell() >= _SMALL):
            refuse_by_start(content.getvalue(), name)
        if content.tell() > limits.input_size:
            raise limits.refusal("input_size", name)
    return content.getvalue()


def _dumped(document: dict[str, Any] | list[Any], name: str) -> bytes:
    import json  # orjson would turn NaN into null, and refuse long integers.

    try:
        return json.dumps(document, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise ReadError(f"the document is not JSON: {error}", name) from None
