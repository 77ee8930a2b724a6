import os
import subprocess
import sys

import pytest

import ifcj

from support.outside import SAMPLES, command

# The bar waits half a second before it shows. Here it does not.
IMPATIENT = "from ifcj.commands import console, main; console.PROGRESS._next_draw = 0; main.main()"


def on_a_terminal(*arguments):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen([sys.executable, "-c", IMPATIENT, *map(str, arguments)], stderr=terminal, env=environment):
        os.close(terminal)
        shown = b""
        try:
            while piece := os.read(screen, 4096):
                shown += piece
        except OSError:  # Linux ends a terminal this way.
            pass
    os.close(screen)
    return shown.decode()


def test_progress_shows_on_a_terminal_unless_quiet(tmp_path):
    arguments = "convert", SAMPLES / "tables", "-o", tmp_path
    assert "25%" in on_a_terminal(*arguments)
    assert on_a_terminal(*arguments, "--quiet").strip() == "4 converted"


def test_progress_does_not_show_in_a_pipe(tmp_path):
    run = subprocess.run(
        [sys.executable, "-c", IMPATIENT, "convert", SAMPLES / "tables", "-o", tmp_path], capture_output=True
    )
    assert run.stderr.strip() == b"4 converted"


def test_the_version_is_printed_without_importing_the_converter():
    run = command("--version", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert run.stdout == f"ifcj {ifcj.__version__}\n"
    assert "ifcj.commands.main" in run.stderr
    assert [name for name in ("ifcj.converter", "jsonschema", "orjson") if name in run.stderr] == []
