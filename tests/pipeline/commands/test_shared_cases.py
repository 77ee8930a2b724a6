"""The shared cases, run against the installed command."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.outside import need_shared


@pytest.mark.parametrize("name", ["input", "lint", "constraints", "values"])
def test_every_shared_case_passes(name):
    runner, cases = need_shared("tools/run_cases.py"), need_shared(f"cases/{name}.toml")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run(
        [sys.executable, runner, cases], capture_output=True, text=True, env=os.environ | {"PATH": path}
    )
    assert run.returncode == 0, run.stdout + run.stderr
