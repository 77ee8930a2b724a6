"""Finds the models in folders."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from ifcj.model.errors import UsageError

_SUFFIXES = (".ifc", ".ifczip", ".ifcjson", ".json", ".ndjson")


def as_list(sources: Iterable[Any]) -> list[Any]:
    """One path counts as a list of one."""
    return [sources] if isinstance(sources, str | os.PathLike) else list(sources)


def is_folder(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and os.path.isdir(source)


def expand_folders(sources: Iterable[Any]) -> list[Any]:
    """The sources, with the models under each folder in its place. Hidden files and other JSON are passed over."""
    expanded: list[Any] = []
    for source in as_list(sources):
        models = sorted(_models_in(os.fspath(source))) if is_folder(source) else [source]
        if not models:
            raise UsageError("the folder holds no IFC or ifcJSON file", os.fspath(source))
        expanded += models
    return expanded


def without_repeats(sources: Iterable[Any]) -> list[Any]:
    return list({each if isinstance(each, str) else id(each): each for each in sources}.values())


def _models_in(folder: str) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise UsageError(f"cannot list the folder: {error.strerror}", error.filename)

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".") and name not in ("node_modules", "__MACOSX")]
        for name in names:
            path, plain = os.path.join(parent, name), name.lower().removesuffix(".gz")
            if not name.startswith(".") and plain.endswith(_SUFFIXES) and not _other_json(path):
                yield path


def _other_json(path: str) -> bool:
    """Whether this is plainly not a model: a package.json, a JSON Schema, or one of ifcj's own reports."""
    if not path.lower().endswith((".json", ".ndjson")):
        return False
    try:
        with open(path, "rb") as file:
            head = file.read(1 << 16).replace(b"\0", b"")
    except OSError:
        return False
    start = b"".join(head[:200].split()).lstrip(b"\xef\xbb\xbf\xff\xfe")
    own = (
        b'{"ifcjBaseline"',
        b'{"ifcjReport"',
        b'{"ifcjProperties"',
        b'{"findings"',
        b'{"elements"',
        b'{"results"',
        b'{"file"',
        b'{"expressId"',
        b'{"ifcjConstraints"',
        b'{"ifcjRules"',
    )
    if start.startswith(own) or b"json-schema.org" in start or b"sarif" in start:
        return True
    return start.startswith((b"{", b"[")) and b'"ifc' not in head.lower()
