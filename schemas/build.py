"""Rewrites the committed tables and JSON Schemas: `python -m ifcj.schemas.build FOLDER...`.

The folders hold buildingSMART's EXPRESS schemas (`IFC4.exp`), or its property set definitions (`IFC4_ADD2_TC1.zip`).
"""

import sys
from pathlib import Path
from typing import Any

import orjson

from ifcj.schemas.express import read_express
from ifcj.schemas.json_schema import document_schema
from ifcj.schemas.property_sets import table_path
from ifcj.schemas.release import FIRST_CLASS, TABLES, load_release, nearest_release


def one_entry_a_line(document: dict[str, Any], sections: tuple[str, ...]) -> bytes:
    """Compact JSON in which each entry of the named sections has its own line, so that it diffs well."""

    def members(mapping: dict[str, Any], spread: tuple[str, ...]) -> bytes:
        lines = [
            orjson.dumps(key) + b":" + (members(value, ()) if key in spread else orjson.dumps(value))
            for key, value in mapping.items()
        ]
        return b"{\n" + b",\n".join(lines) + b"\n}"

    return members(document, sections) + b"\n"


def table_of(express: Path) -> tuple[Path, bytes]:
    """The committed file for an EXPRESS schema, and what it should hold."""
    table = read_express(express.read_text("latin-1"))
    return TABLES / f"{table['name']}.json", one_entry_a_line(table, ("types", "entities", "rules"))


def sets_table_of(definitions: Path) -> tuple[Path, bytes]:
    """The committed file for an archive of property set definitions, and what it should hold."""
    from ifcj.schemas.psd import read_definitions

    release = nearest_release(definitions.stem)
    if release is None:
        raise ValueError(f"{definitions} is not named after a release of IFC")
    return table_path(release.name), one_entry_a_line(read_definitions(definitions, release), ("sets",))


def schema_of(release: str) -> tuple[Path, bytes]:
    """The committed JSON Schema of a release, and what it should hold."""
    schema = document_schema(load_release(release))
    return TABLES.with_name("json") / f"{release}.schema.json", one_entry_a_line(schema, ("$defs",))


def main(folders: list[str]) -> None:
    for pattern, make in (("*.exp", table_of), ("*.zip", sets_table_of)):
        for source in sorted(each for folder in folders for each in Path(folder).glob(pattern)):
            target, content = make(source)
            target.write_bytes(content)
    for name in FIRST_CLASS:
        target, content = schema_of(name)
        target.write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1:])
