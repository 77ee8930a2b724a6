"""`ifcj.json_schema` and `ifcj.typescript`."""

from collections.abc import Sequence
from typing import Any

from ifcj.converter.input.schema_name import release_named
from ifcj.model.errors import UsageError
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.diff_schema import diff_schema
from ifcj.schemas.edits_schema import edits_schema
from ifcj.schemas.json_schema import document_schema
from ifcj.schemas.properties_schema import properties_schema
from ifcj.schemas.property_sets import standard_names, standard_set
from ifcj.schemas.release import FIRST_CLASS, load_release
from ifcj.schemas.set_schema import set_schema

_NO_RELEASE = "--typescript and --partial apply to a release, not to 'properties', 'edits', 'diff' or a property set"
_OWN_FORMATS = {"properties": properties_schema, "edits": edits_schema, "diff": diff_schema}


def json_schema(release: str, *, partial: bool = False, property_set: str | None = None) -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of a release's documents, such as "IFC4", or of "properties", "edits" or "diff".

    With `partial`, it also accepts documents without geometry or owner history. With `property_set`, such as
    "Pset_WallCommon", it is the schema of that standard set in the release. The name of a set in the place of the
    release gives the set as the latest release has it.
    """
    if property_set is None and _is_release(release):
        return document_schema(release_named(release), partial)
    if partial:
        raise UsageError(_NO_RELEASE)
    if property_set is not None:
        return _schema_of_set(property_set, [release_named(release).name])
    if release.lower() not in _OWN_FORMATS:
        return _schema_of_set(release, FIRST_CLASS)
    return _OWN_FORMATS[release.lower()]()


def typescript(release: str, *, partial: bool = False) -> str:
    """TypeScript types of the documents of a release."""
    from ifcj.schemas.typescript import typescript as types_of

    if not _is_release(release):
        raise UsageError(_NO_RELEASE)
    return types_of(release_named(release), partial)


def schema_file(name: str, release: str | None, as_types: bool, partial: bool) -> bytes:
    """What the command and the service give for a name. `release` is that of a standard set."""
    from ifcj.schemas.build import one_entry_a_line

    if as_types:
        if release:
            raise UsageError("--release chooses the release of a standard set, which has no TypeScript types")
        return typescript(name, partial=partial).encode()
    schema = json_schema(release or name, partial=partial, property_set=name if release else None)
    return one_entry_a_line(schema, ("$defs",) if "$defs" in schema else ("properties",))


def _is_release(name: str) -> bool:
    return name.lower() not in _OWN_FORMATS and not name.lower().startswith(("pset", "qto"))


def _schema_of_set(name: str, releases: Sequence[str]) -> dict[str, Any]:
    templates = {each: template for each in FIRST_CLASS if (template := standard_set(load_release(each), name))}
    for release in reversed(releases):
        if release in templates:
            return set_schema(templates[release], load_release(release))
    if templates:
        hint = f"; it is in {listing(list(templates))}"
    else:
        hint = did_you_mean(name, (known for each in releases for known in standard_names(load_release(each))))
    raise UsageError(f"{show(name)} is not a standard set of {listing(releases, 'or')}{hint}")
