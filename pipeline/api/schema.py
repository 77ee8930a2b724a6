"""`ifcj.json_schema`."""

from typing import Any

from ifcj.converter.input.schema_name import release_named
from ifcj.schemas.json_schema import document_schema


def json_schema(release: str, *, partial: bool = False) -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of the documents of a release, such as "IFC4".

    With `partial`, it also accepts documents without geometry or owner history.
    """
    return document_schema(release_named(release), partial)
