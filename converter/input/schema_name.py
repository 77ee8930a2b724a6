"""Chooses the release that a file is read with."""

import re

from ifcj.model.errors import ReadError, UsageError
from ifcj.model.findings import Finding
from ifcj.model.wording import listing, show
from ifcj.schemas.release import RELEASES, Release, nearest_release


def release_named(name: str) -> Release:
    """The release for a name that the user gave."""
    release = _nearest(name)
    if release is None:
        raise UsageError(f"{show(name)} is no IFC release; choose {listing(RELEASES, 'or')}")
    return release


def choose_release(declared: str | None, wanted: str | None, file: str) -> tuple[str, Release, list[Finding]]:
    """The schema name that the model goes by, its release, and what there is to say about the choice."""
    if wanted is not None:
        release = release_named(wanted)
        if declared is None or _nearest(declared) is not release:
            says = f"names the schema {show(declared)}" if declared else "names no schema"
            return wanted.upper(), release, [_note(f"the file {says}; it is read and written as {wanted.upper()}")]
    if declared is None:
        raise ReadError("the file does not name its IFC release; give it with --schema, such as --schema IFC4", file)
    found = _nearest(declared)
    if found is None and declared.strip().upper().startswith("IFC"):
        raise ReadError(f"the release {show(declared)} is not known; --schema reads it as one that is", file)
    if found is None:
        raise ReadError(f"this is a STEP file of the schema {show(declared)}, which is not IFC", file)
    name = declared.strip().upper()
    if name == found.name:
        return name, found, []
    return name, found, [_note(f"{show(declared)} is read with the nearest release, {found.name}")]


def _nearest(name: str) -> Release | None:
    """People also write `IFC 4.3` for IFC4X3."""
    return nearest_release(re.sub(r"(?<=\d)\.(?=\d)", "X", name.replace(" ", ""), count=1))


def _note(message: str) -> Finding:
    return Finding("syntax/release", "note", message)
