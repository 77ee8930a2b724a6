"""Writes a result whole or not at all, in the format that its name promises."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import IO

from ifcj.converter.input.archives import packing
from ifcj.files.locations import Local, Location, location_of, spooled
from ifcj.model.errors import UsageError, WriteError
from ifcj.model.wording import listing, show

Target = str | os.PathLike[str] | Location | IO[bytes]
# Suffixes that promise a certain format. A program that opens such a file would fail on any other content.
_KNOWN_SUFFIXES = frozenset(
    f".{suffix}"
    for suffixes in (
        "ifc ifczip ifcjson ifcxml ifcx ids bcf bcfzip stp step spf p21",
        "json ndjson jsonl geojson sarif xml html htm yaml yml toml ts ttl rdf",
        "csv tsv xlsx xlsm xlsb xls ods numbers parquet feather arrow avro orc h5 hdf5 sqlite sqlite3 db duckdb sql",
        "pdf doc docx odt rtf pptx png jpg jpeg svg",
        "gltf glb obj stl dae fbx usd usdz dwg dxf rvt skp 3dm nwd xkt gml",
        "bz2 xz zst lz4 br 7z rar tar tgz",
    )
    for suffix in suffixes.split()
)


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
    _refuse_folder(target)
    if given is None:
        return format_by_suffix(target, suffixes) or formats[0]
    if given not in formats:
        raise UsageError(f"the format is {listing(formats, 'or')}, not {show(given)}")
    return str(given)


def format_by_suffix(target: Target | None, suffixes: Mapping[str, str]) -> str | None:
    """The format that `suffixes` has for the target's name. The suffix of any other known format is refused."""
    location = location_of(target)
    name = location.name.lower().removesuffix(".gz").removesuffix(".zip") if location else ""
    format = next((format for suffix, format in suffixes.items() if name.endswith(suffix)), None)
    if format is None and (suffix := os.path.splitext(name)[1]) in _KNOWN_SUFFIXES:
        known = listing(list(suffixes), "or", most=len(suffixes))
        raise UsageError(f"ifcj does not write this result as {suffix}; end the name with {known}", str(location))
    return format


@contextmanager
def open_output(target: Target, inputs: Iterable[object] = ()) -> Iterator[IO[bytes]]:
    """A stream whose content reaches the target only if the block ends well.

    A name that ends in .gz or .ifczip becomes that archive. A target that is one of the `inputs` is refused.
    """
    _refuse_folder(target)
    location = location_of(target)
    try:
        if location:
            refuse_input_as_output(location, inputs)
            with location.replacing() as stream, packing(stream, location.file_name) as packed:
                yield packed
        else:
            with spooled(target) as stream:  # type: ignore[arg-type]
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WriteError(f"cannot write: {error.strerror or error}", str(location or "the output")) from error


def refuse_input_as_output(target: Target | None, inputs: Iterable[object]) -> None:
    location = location_of(target)
    if location and any(_is_same_file(location, each) for each in inputs):
        raise WriteError("the output is also an input, which is never replaced; choose another name", location.name)


def _refuse_folder(target: Target | None) -> None:
    location = location_of(target)
    if location and location.name.endswith(("/", os.sep)):
        raise WriteError("this is a folder, but the result is one file; add the file's name", location.name)


def _is_same_file(target: Location, source: object) -> bool:
    other = location_of(source)
    if not isinstance(target, Local):
        return other is not None and other.key() == target.key()
    with suppress(OSError, ValueError):
        if os.path.isfile(target.path) and (isinstance(other, Local) or hasattr(source, "fileno")):
            status = os.stat(other.path) if isinstance(other, Local) else os.fstat(source.fileno())  # type: ignore[attr-defined]
            if not status.st_ino:  # Some network drives of Windows number no file.
                return other is not None and other.key() == target.key()
            return os.path.samestat(status, os.stat(target.path))
    return False
