"""`ifcj.json_schema` and `ifcj.typescript`."""

from typing import Any

from ifcj.converter.input.schema_name import release_named
from ifcj.model.errors import UsageError
from ifcj.schemas.edits_schema import edits_schema
from ifcj.schemas.json_schema import document_schema
from ifcj.schemas.properties_schema import properties_schema

_NO_RELEASE = "--typescript and --partial apply to a release, not to 'properties' or 'edits'"
_OWN_FORMATS = {"properties": properties_schema, "edits": edits_schema}


def json_schema(release: str, *, partial: bool = False) -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of the documents of a release, such as "IFC4", or of "properties" or "edits".

    With `partial`, it also accepts documents without geometry or owner history.
    """
    if release.lower() not in _OWN_FORMATS:
        return document_schema(release_named(release), partial)
    if partial:
        raise UsageError(_NO_RELEASE)
    return _OWN_FORMATS[release.lower()]()


def typescript(release: str, *, partial: bool = False) -> str:
    """TypeScript types of the documents of a release."""
    from ifcj.schemas.typescript import typescript as types_of

    if release.lower() in _OWN_FORMATS:
        raise UsageError(_NO_RELEASE)
    return types_of(release_named(release), partial)
