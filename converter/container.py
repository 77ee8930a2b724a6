"""Archives around a model: zip and gzip, in and out."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ifcj.converter.text import FileText, Text
from ifcj.model.errors import ReadError
from ifcj.model.findings import Finding
from ifcj.model.limits import Limits
from ifcj.model.wording import listing, show

_MODEL_SUFFIXES = (".ifc", ".ifcjson", ".json", ".ndjson", ".ifcxml")


def unpack(text: Text, file: str, limits: Limits) -> tuple[Text, list[Finding]]:
    """The model in an archive and a note on its other members, or the text itself if it is no archive."""
    magic = text[:4]
    if not magic.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
        return text, []
    import gzip
    import zipfile

    try:
        with open(text.path, "rb") if isinstance(text, FileText) else io.BytesIO(text) as stream:
            if magic.startswith(b"\x1f\x8b"):
                return _drained(gzip.GzipFile(fileobj=stream), file, limits), []
            with zipfile.ZipFile(stream) as archive:
                names = [each.filename for each in archive.infolist() if not each.is_dir()]
                models = [name for name in names if name.lower().endswith(_MODEL_SUFFIXES)]
                if len(models) != 1:
                    raise ReadError(
                        f"the archive must hold one model, but holds {listing(list(map(show, names)))}", file
                    )
                others = [show(name) for name in names if name != models[0]]
                message = f"the archive also holds {listing(others)}, which is not converted"
                return _drained(archive.open(models[0]), file, limits), [Finding("syntax/archive", "note", message)][
                    : len(others)
                ]
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError) as error:
        raise ReadError(f"the archive cannot be unpacked: {error}", file) from None


@contextmanager
def packing(stream: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    """The stream to write to, so that a file of this name is the archive that its suffix says. No time goes in."""
    if name.lower().endswith(".gz"):
        import gzip

        with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
            yield packed  # type: ignore[misc]
    elif name.lower().endswith(".ifczip"):
        import zipfile

        member = zipfile.ZipInfo(name[: -len("zip")])
        member.compress_type = zipfile.ZIP_DEFLATED
        with zipfile.ZipFile(stream, "w") as archive, archive.open(member, "w") as packed_member:
            yield packed_member
    else:
        yield stream


def _drained(stream: "IO[bytes] | io.BufferedIOBase", file: str, limits: Limits) -> bytes:
    content = stream.read(limits.unpacked_size + 1)
    if len(content) > limits.unpacked_size:
        raise limits.refusal("unpacked_size", file)
    return content
