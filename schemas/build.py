"""Rewrites the committed tables and JSON Schemas: `python -m ifcj.schemas.build FOLDER_OF_EXP_FILES`."""

import sys
from pathlib import Path
from typing import Any

import orjson

from ifcj.schemas.express import read_express
from ifcj.schemas.release import TABLES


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


def main(folder: str) -> None:
    for express in sorted(Path(folder).glob("*.exp")):
        target, content = table_of(express)
        target.write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
