"""Prints each dependency that users install, pinned to the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

_FOR_DEVELOPERS = ("test", "peers", "fuzz", "dev")

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
extras = [
    each for name, listed in project["optional-dependencies"].items() if name not in _FOR_DEVELOPERS for each in listed
]
for requirement in (*project["dependencies"], *extras):
    if not requirement.startswith("ifcj["):
        lowest = re.match(r"(.+?)>=([\d.]+)", requirement)
        if lowest is None:
            raise SystemExit(f"{requirement} has no lowest version")
        print(f"{lowest[1]}=={lowest[2]}")
