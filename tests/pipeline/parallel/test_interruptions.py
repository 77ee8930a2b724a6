"""Streams, full disks and signals: the output is whole or absent, and no process stays behind."""

import gzip
import os
import signal
import subprocess
import sys

import pytest

import ifcj

from support.outside import SAMPLES, command, need_module
from support.project import spf

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs the signals and devices of Linux")

HOUSE = SAMPLES / "house.ifc"
# Stops the command at a known moment: with two workers running, and part of the output written.
PAUSING = """
import os, sys, time
from ifcj.commands.main import main
from ifcj.converter.ifcjson.write.items_arrays import ArrayItems

text = ArrayItems.text
def pausing(self, positions):
    if positions[0] > 0:
        os.write(2, b"paused\\n")
        time.sleep(100)
    return text(self, positions)

ArrayItems.text = pausing
main()
"""


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = tmp_path_factory.mktemp("input") / "large.ifc"
    path.write_bytes(spf("\n".join(f"#{n}=IFCCARTESIANPOINT((0.,{n}.));" for n in range(1000, 61_000))))
    return path


@pytest.fixture
def paused(large, tmp_path):
    """A conversion in its own process group that is writing over an older output, and its workers."""
    psutil = need_module("psutil")
    (tmp_path / "out.ndjson").write_text("older")
    arguments = [sys.executable, "-c", PAUSING, "convert", large, "-o", tmp_path / "out.ndjson", "--jobs", "2"]
    with subprocess.Popen(
        arguments,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert [process.stderr.readline() for _ in range(2)] == ["paused\n"] * 2
        workers = psutil.Process(process.pid).children()
        assert (len(workers), len(list(tmp_path.iterdir()))) == (2, 2)
        try:
            yield process, workers
        finally:
            if process.poll() is None or any(each.is_running() for each in workers):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("interrupt", "status", "message"),
    [
        (lambda process, workers: os.killpg(process.pid, signal.SIGINT), 130, ""),
        (lambda process, workers: process.terminate(), 143, ""),
        (lambda process, workers: os.killpg(process.pid, signal.SIGTERM), 143, ""),
        (lambda process, workers: workers[0].kill(), 2, "a worker process was lost"),
        (lambda process, workers: workers[1].kill(), 2, "a worker process was lost"),
    ],
    ids=["ctrl-c", "terminated", "group terminated", "first worker killed", "second worker killed"],
)
def test_an_interruption_leaves_the_older_output_and_no_process(interrupt, status, message, paused, tmp_path):
    process, workers = paused
    interrupt(process, workers)
    assert process.wait(60) == status
    errors = process.stderr.read()
    assert message in errors
    assert "Traceback" not in errors
    assert not any(each.is_running() for each in workers)
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"out.ndjson": "older"}


@pytest.mark.parametrize("name", ["out.json", "out.json.gz", "out.ifczip"])
def test_a_full_disk_leaves_the_older_output(name, tmp_path):
    import resource

    (tmp_path / name).write_text("older")
    result = command(
        "convert",
        HOUSE,
        "-o",
        tmp_path / name,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000,) * 2),
    )
    assert (result.returncode, result.stderr) == (2, f"error: {tmp_path / name}: cannot write: File too large\n")
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {name: "older"}


@pytest.mark.parametrize("arguments", [("convert", HOUSE), ("lint", HOUSE, "--format", "json"), ("rules",)])
def test_a_full_device_as_standard_output_is_an_error_without_a_traceback(arguments):
    with open("/dev/full", "wb") as full:
        result = command(*arguments, capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 2
    assert result.stderr.endswith("cannot write: No space left on device\n")
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize("arguments", [("convert", HOUSE), ("properties", HOUSE), ("schema", "IFC4")])
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        result = command(*arguments, capture_output=False, stdout=pipe, stderr=subprocess.PIPE)
    assert (result.returncode, result.stderr) == (0, "")


def test_standard_input_and_output_carry_either_form_and_archives():
    as_json = command("convert", "-", input=gzip.compress(HOUSE.read_bytes()), encoding=None)
    assert (as_json.stdout, as_json.stderr) == (ifcj.convert(HOUSE).content, b"")
    as_spf = command("convert", "-", "-o", "-", input=as_json.stdout, encoding=None)
    assert (as_spf.stdout, as_spf.stderr) == (ifcj.convert(as_json.stdout).content, b"")


def test_a_fault_late_in_the_input_leaves_nothing_on_standard_output(large):
    broken = large.read_text().replace("30999.));", "30999.)@);")
    result = command("convert", "-", "--to", "ndjson", input=broken)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith("error: <stdin>:30022:")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"])
def test_a_name_of_standard_output_adds_to_a_log_that_the_shell_opened(name, tmp_path):
    (tmp_path / "build.log").write_text("earlier\n")
    with open(tmp_path / "build.log", "ab") as log:
        assert command("lint", HOUSE, "-o", name, capture_output=False, stdout=log).returncode == 0
        log.write(b"later\n")
    assert (tmp_path / "build.log").read_text() == "earlier\nNo findings in 1 file\nlater\n"


@pytest.mark.parametrize("output", [(), ("-o", "/dev/stdout")])
@pytest.mark.parametrize(("name", "more", "status"), [("constraints", (), 1), ("properties", ("absent.ifc",), 2)])
def test_a_closed_pipe_does_not_hide_a_failure(name, more, status, output, tmp_path):
    (tmp_path / "heavy.ifc").write_bytes(
        spf("""
#10=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(50.),$);
#11=IFCMETRIC('Most',$,.HARD.,$,$,$,$,.LESSTHAN.,$,IFCMASSMEASURE(21.),$);
#12=IFCRESOURCECONSTRAINTRELATIONSHIP($,$,#11,(#10));""")
    )
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        options = {"capture_output": False, "stdout": pipe, "stderr": subprocess.PIPE}
        result = command(name, tmp_path / "heavy.ifc", *more, *output, **options)
    assert (result.returncode, "pipe" in result.stderr.lower()) == (status, False)
