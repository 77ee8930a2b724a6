"""The pages' commands on the samples print what the pages say."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.outside import ROOT, SAMPLES, need_program


@pytest.mark.parametrize("name", ["commands", "constraints", "ids", "input", "lint", "plugins"])
def test_the_commands_on_samples_print_what_the_page_says(name, tmp_path):
    page = (ROOT / "docs" / f"{name}.md").read_text("utf-8")
    shutil.copytree(SAMPLES, tmp_path / "samples")
    if name == "plugins":
        (tmp_path / "team_rules.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1], "utf-8")
    # A line of dots stands for output that the page leaves out.
    blocks = [each for each in re.findall(r"```console\n(.*?)```", page, re.S) if "\n…\n" not in each]
    lines = "".join(each for each in blocks if "samples/" in each).splitlines(keepends=True)
    script = "".join(line[2:] for line in lines if line.startswith("$ "))
    assert "ifcj " in script
    if "jq " in script:
        need_program("jq")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"cwd": tmp_path, "env": os.environ | {"PATH": path}, "encoding": "utf-8", "timeout": 120}
    result = subprocess.run([need_program("bash"), "-c", f"exec 2>&1\n{script}"], capture_output=True, **options)
    assert result.stdout == "".join(line for line in lines if not line.startswith("$ "))
