"""Rewrites the committed tables and JSON Schemas: `python -m ifcj.schemas.build FOLDER_OF_EXP_FILES`."""

import sys
from pathlib import Path
from typing import Any

import orjson

from ifcj.schemas.express import read_express
from ifcj.schemas.json_schema import document_schema
from ifcj.schemas.release import FIRST_CLASS, TABLES, load_release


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


def schema_of(release: str) -> tuple[Path, bytes]:
    """The committed JSON Schema of a release, and what it should hold."""
    schema = document_schema(load_release(release))
    return TABLES.with_name("json") / f"{release}.schema.json", one_entry_a_line(schema, ("$defs",))


def main(folder: str) -> None:
    for express in sorted(Path(folder).glob("*.exp")):
        target, content = table_of(express)
        target.write_bytes(content)
    for name in FIRST_CLASS:
        target, content = schema_of(name)
        target.write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
