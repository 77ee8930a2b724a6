"""What some tests need from outside their process: folders, packages, programs and the command itself."""

import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
SHARED = ROOT.parent / "shared"


def command(*arguments, **options):
    """Run `ifcj` in a process of its own."""
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 120} | options
    return subprocess.run([sys.executable, "-m", "ifcj", *map(str, arguments)], check=False, **options)


def missing(reason):
    """Skip the test for want of something, except in CI, which must have everything."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def need_shared(path=""):
    if not (SHARED / path).exists():
        missing(f"needs ../shared/{path}")
    return SHARED / path


def shared_files(pattern):
    """Paths to parametrize a test with. Where there are none, one path that `need_shared` will not find."""
    return sorted(path.relative_to(SHARED).as_posix() for path in SHARED.glob(pattern)) or [pattern]


def need_module(name):
    try:
        return import_module(name)
    except ImportError:
        return missing(f"needs the Python package {name}")


def need_program(name):
    return shutil.which(name) or missing(f"needs {name} on PATH")
