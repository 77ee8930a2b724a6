"""Fetches the IDS files that the user names."""

import os
from collections.abc import Sequence
from typing import IO

from ifcj.converter.input.archives import is_archive
from ifcj.files.locations import Location, location_of
from ifcj.lint.settings import IdsFile
from ifcj.model.errors import UsageError

IdsSource = str | os.PathLike[str] | Location | bytes | IO[bytes] | IdsFile
IdsSources = Sequence[IdsSource] | IdsSource | None

_MOST_MEGABYTES = 16
_LARGEST = _MOST_MEGABYTES << 20


def as_sequence(sources: IdsSources) -> Sequence[IdsSource]:
    if sources is None:
        return ()
    return sources if isinstance(sources, Sequence) and not isinstance(sources, str | bytes) else [sources]


def fetch_ids(sources: IdsSources) -> tuple[IdsFile, ...]:
    """Raises UsageError for one that is no IDS at all. One that is named twice counts once."""
    found: dict[bytes, IdsFile] = {}
    for number, source in enumerate(as_sequence(sources), start=1):
        file = source if isinstance(source, IdsFile) else _fetched(source, f"<ids {number}>")
        found.setdefault(file.content, file)
    return tuple(found.values())


def _fetched(source: object, unnamed: str) -> IdsFile:
    location = location_of(source)
    name = location.name if location else getattr(source, "name", None)
    name = name if isinstance(name, str) else unnamed
    if location and location.is_folder():
        raise UsageError("this is a folder; name each IDS in it, or give a pattern that ends in *.ids", name)
    try:
        if location:
            with location.reading() as file:
                content = _start_of(file)
        elif hasattr(source, "read"):
            content = _start_of(source)  # type: ignore[arg-type]
        elif isinstance(source, bytes):
            content = source
        else:
            raise UsageError(f"an IDS is a path, bytes or a stream, not {type(source).__name__}")
    except (OSError, ValueError) as error:
        cause = "there is no such file" if isinstance(error, FileNotFoundError) else getattr(error, "strerror", None)
        raise UsageError(f"cannot read the IDS: {cause or error}", name[:300]) from None
    if len(content) > _LARGEST:
        raise UsageError(f"the IDS is larger than the limit of {_MOST_MEGABYTES} MB; split it into several", name)
    if is_archive(content):
        raise UsageError("this is an archive; unpack it, and give each IDS in it", name)
    from ifcj.lint.ids.reader import read_ids

    read_ids(content, name)
    return IdsFile(name, content)


def _start_of(stream: IO[bytes]) -> bytes:
    """Enough to tell whether it is past the limit. A stream may give less than it is asked for."""
    content = bytearray()
    while len(content) <= _LARGEST and (piece := stream.read(1 << 20)):
        content += piece.encode(errors="replace") if isinstance(piece, str) else piece
    return bytes(content)
