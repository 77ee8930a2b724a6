"""`ifcj serve` as a process: its start, its log and its end."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from support.outside import SAMPLES, need_module
from support.service import HOUSE, PATIENCE, Server, answer_on, eventually, part

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")


@contextmanager
def started(folder, *options):
    """The process, its worker and a client. Temporary files go to `folder`/tmp."""
    psutil = need_module("psutil")
    need_module("fastapi")
    (folder / "tmp").mkdir()
    with subprocess.Popen(
        [sys.executable, "-m", "ifcj", "serve", "--port", "0", "--workers", "1", *options],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder / "tmp"), "IFCJ_TOKEN": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            address = re.fullmatch(r"ifcj serves at (http://127\.0\.0\.1:\d+)/\n", process.stdout.readline())
            yield process, psutil.Process(process.pid).children()[0], Server(address[1])
        finally:
            process.kill()


def refuses_connections(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(server.url.rpartition(":")[2]))) != 0


@posix_only
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "Ctrl-C"])
def test_a_signal_lets_the_running_job_finish_and_leaves_nothing(tmp_path, number):
    with started(tmp_path) as (process, worker, server):
        worker.suspend()
        with server.send("/v1/lint", HOUSE.read_bytes()) as connection:
            eventually(lambda: server.health()["running"] == 1)
            process.send_signal(number)
            worker.send_signal(number)  # As a service manager does.
            eventually(lambda: refuses_connections(server))
            worker.resume()
            assert answer_on(connection).status == 200
        assert process.wait(PATIENCE) == 0
        assert "Traceback" not in process.stderr.read()
    assert not worker.is_running()
    assert not list((tmp_path / "tmp").iterdir())


@posix_only
def test_a_second_ctrl_c_does_not_wait(tmp_path):
    with started(tmp_path) as (process, worker, server):
        worker.suspend()
        with server.send("/v1/lint", HOUSE.read_bytes()):
            eventually(lambda: server.health()["running"] == 1)
            process.send_signal(signal.SIGINT)
            eventually(lambda: refuses_connections(server))
            process.send_signal(signal.SIGINT)
            process.wait(PATIENCE)
        assert "Traceback" not in process.stderr.read()
    assert not worker.is_running()
    assert not list((tmp_path / "tmp").iterdir())


@posix_only
def test_it_reads_no_configuration_logs_names_as_text_and_is_cleared_up_after_a_kill(tmp_path):
    (tmp_path / "ifcj.toml").write_text('ignore = ["bounds"]', encoding="utf-8")
    with started(tmp_path, "--max-input-size", "1M") as (process, _, server):
        assert server.health()["maxInputSize"] == 1 << 20
        faulty = (SAMPLES / "bounds" / "faulty_ifc4.ifc").read_bytes()
        body = part("name=model; filename*=UTF-8''a%0A%1B[2J%23%23[error]", faulty) + b"\r\n--B--"
        with server.begin("/v1/lint", f"Content-Length: {len(body)}", body=body) as connection:
            assert b"bounds/order" in answer_on(connection).read()
        line = process.stderr.readline()
        assert re.fullmatch(r"[\d :-]+ POST /v1/lint 200 [\d.]+ s 'a\\n\\x1b\[2J##\\x5berror\]'\n", line)
        process.kill()
        assert process.stderr.read() == ""  # It ends once the worker has gone too.
    assert not list((tmp_path / "tmp").iterdir())


def test_a_busy_port_is_a_clear_error(cli):
    need_module("fastapi")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, said = cli("serve", "--port", port)
    assert status == 2
    assert said.startswith(f"error: port {port} is in use")


def test_without_a_token_it_does_not_even_listen_beyond_loopback(cli, monkeypatch):
    need_module("fastapi")
    monkeypatch.delenv("IFCJ_TOKEN", raising=False)
    monkeypatch.setattr("ifcj.service.server._listening", lambda *_: pytest.fail("it tried to listen"))
    status, _, said = cli("serve", "--host", "0.0.0.0")
    assert (status, "IFCJ_TOKEN" in said) == (2, True)


def test_without_the_extra_it_gives_the_pip_line(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    status, _, said = cli("serve")
    assert (status, 'pip install "ifcj[serve]"' in said) == (2, True)
