"""Archives around a model: zip and gzip, in and out."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import IO, TYPE_CHECKING

from ifcj.converter.input.text import FileText, Text
from ifcj.model.errors import ReadError
from ifcj.model.findings import Finding
from ifcj.model.limits import Limits
from ifcj.model.wording import listing

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_MOST_LAYERS = 3
_PIECE = 1 << 20
# So much is unpacked on trust. A larger gzip stream is measured first, because it does not state its size.
_TRUSTED = 256 << 20
# The names of models, the likeliest kind first.
_MODEL_NAMES = (r"\.ifc$", r"\.(ifcjson|ifczip|ifc\.gz|ifc\.zip|ifcjson\.gz)$")
_MODEL_CONTENT = re.compile(rb'(?is)\A\W{0,9}ISO-10303-21|"type"\s*:\s*"ifc')
_NEAR_MODELS = (r"\.ifcxml$", r"\.(ifcx|xml|json|ndjson|gz|zip|rvt)$", r"^[^.]*$")
# What macOS adds to an archive, under the names of the real members.
_LITTER = re.compile(r"(^|[/\\])(__MACOSX[/\\]|\._)")
_METHODS = {9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "xz", 98: "PPMd"}
_MOST_OPENED = 100
_MOST_NAMED = 30


def unpack(text: Text, file: str, limits: Limits) -> tuple[Text, list[Finding]]:
    """The model in an archive and a note on its other members, or the text itself if it is no archive."""
    notes: list[Finding] = []
    # The outermost archive sets the limit for all that are in it.
    limits = replace(limits, unpacked_size=limits.unpacked_limit(len(text)))
    for _ in range(_MOST_LAYERS):
        if not is_archive(text[:4]):
            return text, notes
        text = _unpacked(text, file, limits, notes)
    if is_archive(text[:4]):
        raise ReadError(f"archives are nested more than {_MOST_LAYERS} deep", file)
    return text, notes


def is_archive(head: bytes) -> bool:
    return head.startswith((_GZIP, *_ZIP))


@contextmanager
def packing(stream: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    """The stream to write to, so that a file of this name is the archive that its suffix says. No time goes in."""
    with ExitStack() as layers:
        if name.lower().endswith(".gz"):
            import gzip

            stream = layers.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))  # type: ignore[arg-type]
            name = name[: -len(".gz")]
        if name.lower().endswith((".ifczip", ".zip")):
            stream = layers.enter_context(_zipping(stream, name[: -len("zip")].removesuffix(".")))
        yield stream


@contextmanager
def _zipping(stream: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    """The content is gathered first: its size decides on zip64, which some readers lack and only 2 GB need."""
    import shutil
    import tempfile
    import zipfile

    with tempfile.SpooledTemporaryFile(32 * _PIECE) as content, io.BytesIO() as packed:
        yield content
        member = zipfile.ZipInfo(name.encode("utf-8", "replace").decode())
        member.compress_type, member.file_size = zipfile.ZIP_DEFLATED, content.tell()
        member.create_system, member.external_attr = 3, 0o100644 << 16
        content.seek(0)
        # zipfile goes back to write the sizes, which `stream` may not allow.
        with zipfile.ZipFile(packed, "w") as archive, archive.open(member, "w") as target:
            shutil.copyfileobj(content, target, _PIECE)
        stream.write(packed.getvalue())


def _unpacked(text: Text, file: str, limits: Limits, notes: list[Finding]) -> bytes:
    import struct
    import zipfile
    import zlib

    try:
        with open(text.path, "rb") if isinstance(text, FileText) else io.BytesIO(text) as stream:
            if text[:2] == _GZIP:
                return _gunzipped(stream, len(text), file, limits)
            if not zipfile.is_zipfile(stream):
                raise zipfile.BadZipFile("it has no directory at its end")
            with zipfile.ZipFile(stream) as archive:
                return _unzipped(archive, file, limits, notes)
    except EOFError:
        raise ReadError("the archive is truncated", file) from None
    except (OSError, ValueError, OverflowError, RuntimeError, struct.error, zlib.error, zipfile.BadZipFile) as error:
        raise ReadError(f"the archive is damaged or truncated: {str(error)[:200]}", file) from None


def _gunzipped(stream: IO[bytes], packed_size: int, file: str, limits: Limits) -> bytes:
    import gzip

    content, size, limit = io.BytesIO(), 0, limits.unpacked_limit(packed_size)
    with gzip.GzipFile(fileobj=stream) as unpacking:
        while piece := unpacking.read(_PIECE):
            size += len(piece)
            # Unpacking up to a limit of gigabytes takes too long, so the rest is judged by the part seen.
            if size > limit or (size > _TRUSTED and size * packed_size / stream.tell() > 1.5 * limit):
                raise limits.refusal("unpacked_size", file)
            if size <= _TRUSTED:
                content.write(piece)
        unpacking.seek(content.tell())
        while piece := unpacking.read(_PIECE):
            content.write(piece)
    return content.getvalue()


def _unzipped(archive: ZipFile, file: str, limits: Limits, notes: list[Finding]) -> bytes:
    members = [each for each in archive.infolist() if not each.filename.endswith(("/", "\\"))]
    members.sort(key=lambda each: bool(_LITTER.search(each.filename)))
    models = _models(archive, [each for each in members if not _LITTER.search(each.filename)])
    if len(models) > 1:
        raise ReadError(f"the archive holds several models, {_names(models)}; unpack it and give each", file)
    if not models:
        raise ReadError(
            f"the archive holds no IFC model, only {_names(members)}" if members else "the archive is empty", file
        )
    if cause := _obstacle(models[0]):
        raise ReadError(f"{_names(models)} in the archive is {cause}; unpack it first", file)
    # zipfile stops at the stated size, so that can be trusted.
    if models[0].file_size > limits.unpacked_limit(models[0].compress_size):
        raise limits.refusal("unpacked_size", file)
    if others := [each for each in members if each is not models[0]]:
        message = f"only {_names(models)} is read; the archive also holds {_names(others)}"
        notes.append(Finding("syntax/archive", "note", message))
    content = io.BytesIO()
    with archive.open(models[0]) as member:
        while piece := member.read(_PIECE):
            content.write(piece)
    return content.getvalue()


def _models(archive: ZipFile, members: list[ZipInfo]) -> list[ZipInfo]:
    """The members that are models by name or else by content. Failing that, the one whose refusal says the most."""

    def named(pattern: str) -> list[ZipInfo]:
        return [each for each in members if re.search(pattern, each.filename, re.I)]

    def holds_model(member: ZipInfo) -> bool:
        with archive.open(member) as content:
            return bool(_MODEL_CONTENT.search(content.read(4096).replace(b"\0", b"")))

    if found := next(filter(None, map(named, _MODEL_NAMES)), []):
        return found
    if found := [each for each in members[:_MOST_OPENED] if not _obstacle(each) and holds_model(each)]:
        return found
    return next((found for found in map(named, _NEAR_MODELS) if len(found) == 1), [])


def _obstacle(member: ZipInfo) -> str | None:
    """ifcZIP allows deflate alone, and Python unpacks the other methods with no bound on memory."""
    if member.flag_bits & 1:
        return "encrypted"
    if member.compress_type not in (0, 8):
        return f"packed with {_METHODS.get(member.compress_type, 'an unknown method')}, which ifcZIP does not allow"
    return None


def _names(members: list[ZipInfo]) -> str:
    return listing([f"'{each.filename[-200:]}'" for each in members], most=_MOST_NAMED)
