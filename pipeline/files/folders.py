"""Finds the models in folders."""

import os
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ifcj.converter.input.archives import is_archive
from ifcj.files.locations import Location, Remote, locate, location_of
from ifcj.model.errors import UsageError
from ifcj.model.model import Model

_JSON_SUFFIXES = (".json", ".ndjson")
_SUFFIXES = (".ifc", ".ifczip", ".ifcjson", *_JSON_SUFFIXES)
_HEAD = 1 << 16
_MOST_NEIGHBOURS = 200
# These patterns see JSON without its white space. None matches inside a string, where a quote has a backslash.
_SAYS_IT_IS_A_MODEL = rb'(?i)[{,]"ifcjFormat":[^{]|[{,]"type":"ifcJSON"|[{,]"data":\[\{"type":"ifc'
_OTHER_KINDS = (
    # ifcj's own reports, also with their keys sorted, and its tables.
    rb'\A\{"(?:ifcj[A-Z]\w+|findings|elements|results|constraints|files|rules)":',
    rb'\A\[?\{(?:"file":"(?:[^"\\]|\\.)*",)?"expressId":\d+,"globalId":"[^"]*","ifcGuid":',
    # A JSON Schema, SARIF, and the files of npm.
    rb'[{,]"\$schema":"[^"]*(?:json-schema\.org|sarif)[^"]*"|\A\{"\$defs":',
    rb'[{,]"runs":\[\{[^\[\]]*"tool":',
    rb'[{,]"(?:dependencies|devDependencies)":\{',
)


def as_list(sources: Any) -> list[Any]:
    """One source counts as a list of one, although a path, bytes, a stream and a document can all be iterated."""
    if (
        location_of(sources)
        or isinstance(sources, bytes | bytearray | memoryview | dict | Model)
        or hasattr(sources, "read")
    ):
        return [sources]
    listed = list(sources)
    # A document may be a bare list of objects, each of which names its entity.
    types = [str(each.get("type")).lower() for each in listed if isinstance(each, dict) and "data" not in each]
    return [listed] if any(name.startswith("ifc") and name != "ifcjson" for name in types) else listed


def is_folder(source: Any) -> bool:
    location = location_of(source)
    return location is not None and location.is_folder()


def expand_folders(sources: Any) -> list[Any]:
    """The sources, with the models under each folder in its place."""
    expanded: list[Any] = []
    for source in as_list(sources):
        location = location_of(source)
        expanded += (
            map(location.child, models_in(location)) if location and location.is_folder() else [location or source]
        )
    return expanded


def without_repeats(sources: Iterable[Any]) -> list[Any]:
    def identity(source: Any) -> str | int:
        if isinstance(source, Remote):  # Its name lacks the query.
            return source.key()
        return source.name if isinstance(source, Location) else id(source)

    return list({identity(each): each for each in sources}.values())


def models_in(folder: Location) -> list[str]:
    """The relative paths of the models under a folder, sorted. Hidden files and other JSON are passed over."""
    try:
        paths = sorted(folder.files(_is_wanted), key=os.path.normpath)
    except OSError as error:
        raise UsageError(f"cannot list the folder: {error.strerror or error}", error.filename or folder.name) from None
    named = (each for each in paths if _is_wanted(each.rpartition("/")[2]) and _plain(each).endswith(_SUFFIXES))
    if models := [each for each in named if not is_other_json(folder.child(each))]:
        return models
    raise UsageError("the folder holds no IFC or ifcJSON file", folder.name)


def is_other_json(file: Location) -> bool:
    """Whether this is plainly not a model: a package.json, a JSON Schema, SARIF, or one of ifcj's own outputs."""
    if not _plain(file.name).endswith(_JSON_SUFFIXES):
        return False
    try:
        with file.reading() as stream:
            head = stream.read(_HEAD)
        if head.startswith(b"\x1f\x8b"):
            head = zlib.decompressobj(wbits=31).decompress(head, _HEAD)
    except (OSError, zlib.error):
        return False
    head = _condensed(head)
    # Settings such as a tsconfig.json may begin with a comment, but so may SPF.
    commented = head.startswith((b"//", b"/*")) and b"ISO-10303-21" not in head
    if not (commented or head.startswith((b"{", b"["))) or re.search(_SAYS_IT_IS_A_MODEL, head):
        return False
    return b'"ifc' not in head.lower() or any(re.search(kind, head) for kind in _OTHER_KINDS)


def begins_like_a_model(content: bytes) -> bool:
    """Whether this is SPF, ifcJSON or an archive, rather than another file of ifcj's."""
    head = content[:_HEAD]
    if is_archive(head):
        return True
    head = _condensed(head)
    if head.startswith((b"{", b"[")):
        return b'"ifcjBaseline":' not in head and bool(re.search(_SAYS_IT_IS_A_MODEL + rb'|[{,]"data":\[|\A\[\{', head))
    return bool(re.search(rb"(?i)ISO-10303-21|\A(?:/\*|//|HEADER;|DATA;|#\d+=)", head))


def likely_original(document: str, output: object) -> str | None:
    """The SPF file with a document's time stamp, in its folder or the working one. It is only ever suggested.

    What was converted from the document has that stamp too, so the oldest is taken, and never the `output`.
    """
    written = location_of(output)
    found = []
    with suppress(OSError, ValueError):
        stamp = re.search(rb'"timeStamp":"([^"]+)"', _condensed(_start_of(document)))
        for folder in dict.fromkeys((os.path.dirname(document), "")) if stamp else ():
            names = sorted(each for each in os.listdir(folder or ".") if each.lower().endswith(".ifc"))
            for path in filter(os.path.isfile, (os.path.join(folder, name) for name in names[:_MOST_NEIGHBOURS])):
                is_output = written is not None and locate(path).key() == written.key()
                if stamp and not is_output and b"'%b'" % stamp[1] in _condensed(_start_of(path)):
                    found.append(path)
    stem = Path(document).stem
    return min(found, key=lambda path: (Path(path).stem != stem, os.path.getmtime(path)), default=None)


def _start_of(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(_HEAD)


def _condensed(head: bytes) -> bytes:
    """The start of a text in any usual encoding, without its white space."""
    return b"".join(head.replace(b"\0", b"").split()).lstrip(b"\xef\xbb\xbf\xff\xfe")


def _is_wanted(name: str) -> bool:
    return not name.startswith(".") and name not in ("node_modules", "__MACOSX")


def _plain(name: str) -> str:
    return name.lower().removesuffix(".gz")
