"""A suspended worker stands for a job that takes long."""

import json
import tempfile

import pytest

from support.outside import need_module
from support.service import HOUSE, answer_on, eventually, part, problem, serving

MEMORY = 160 << 20


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("service")


@pytest.fixture(scope="module")
def running(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(folder))
        with serving(max_queue=1, max_memory=MEMORY, patience=3) as server:
            patch.undo()
            yield server
    assert not list(folder.iterdir())


@pytest.fixture
def small(running, folder):
    """Whatever a test does to the service, it answers afterwards and has no file left."""
    eventually(lambda: running.health()["workers"] == 1)
    yield running
    eventually(lambda: not list(folder.glob("*/*")))
    assert running.post("/v1/lint", model=HOUSE).status_code == 200
    eventually(lambda: not list(folder.glob("*/*")))


def worker_in(folder):
    psutil = need_module("psutil")

    def find():
        for each in psutil.Process().children(recursive=True):
            try:
                if any(str(folder) in argument for argument in each.cmdline()):
                    yield each
            except psutil.Error:
                continue

    return eventually(lambda: list(find()))[-1]


def begin_long_job(server, folder):
    worker = worker_in(folder)
    worker.suspend()
    connection = server.send("/v1/lint", HOUSE.read_bytes())
    eventually(lambda: server.health()["running"] == 1)
    return worker, connection


def with_long_name(megabytes):
    return HOUSE.read_bytes().replace(b"Entrance", b"x" * (megabytes << 20))


def test_one_warm_worker_does_job_after_job(small, folder):
    worker = worker_in(folder)
    assert [small.post("/v1/lint", model=each).status_code for each in (HOUSE, ("a", b"x"), HOUSE)] == [200, 422, 200]
    assert worker_in(folder) == worker


def test_past_the_queue_a_request_is_refused_before_its_upload(small, folder):
    worker, first = begin_long_job(small, folder)
    with first, small.send("/v1/lint", HOUSE.read_bytes()) as second:
        eventually(lambda: small.health()["waiting"] == 1)
        with small.begin("/v1/lint", "Content-Length: 1000") as third:
            refusal = answer_on(third)
        worker.resume()
        assert (refusal.status, refusal.getheader("Retry-After")) == (503, "2")
        assert answer_on(first).status == answer_on(second).status == 200


def test_a_worker_that_dies_costs_its_own_request_only(small, folder):
    worker, first = begin_long_job(small, folder)
    with first, small.send("/v1/lint", HOUSE.read_bytes()) as second:
        worker.kill()
        assert json.load(answer_on(first))["type"] == "urn:ifcj:problem:worker-lost"
        assert answer_on(second).status == 200


def test_an_idle_worker_that_dies_costs_no_request(small, folder):
    worker = worker_in(folder)
    worker.kill()
    eventually(lambda: not worker.is_running())


def test_a_job_stops_when_its_client_leaves(small, folder):
    worker, connection = begin_long_job(small, folder)
    connection.close()
    eventually(lambda: not worker.is_running())


def test_a_client_that_leaves_during_its_upload_leaves_no_file(small, folder):
    with small.begin("/v1/lint", "Content-Length: 100000", body=part(content=b"x" * 1000)):
        eventually(lambda: list(folder.glob("*/*/*")))


@pytest.mark.parametrize("leaves", [True, False])
def test_a_client_that_does_not_take_its_answer_leaves_no_file(small, folder, leaves):
    with small.send("/v1/convert", with_long_name(12)) as connection:
        assert connection.recv(12) == b"HTTP/1.1 200"
        if not leaves:
            eventually(lambda: not list(folder.glob("*/*")))


def test_a_job_is_stopped_at_the_limit_of_memory(small):
    points = b"#9000=IFCCARTESIANPOINTLIST3D((" + b"(1.,2.,3.)," * 3_000_000 + b"(1.,2.,3.)));\n"
    answer = small.post("/v1/lint", model=("a.ifc", HOUSE.read_bytes().replace(b"DATA;\n", b"DATA;\n" + points)))
    assert problem(answer) == (413, "limit")
    assert "--max-memory" in answer.json()["detail"]


def test_a_worn_worker_is_replaced_after_its_answer(small, folder, monkeypatch):
    worker = worker_in(folder)
    monkeypatch.setattr("ifcj.service.pool._MOST_GROWTH", -MEMORY)
    assert small.post("/v1/lint", model=HOUSE).status_code == 200
    monkeypatch.undo()
    assert not worker.is_running()


def test_a_job_is_stopped_at_the_limit_of_time(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with serving(max_time=0.2) as server:
        worker = worker_in(tmp_path)
        worker.suspend()
        answer = server.post("/v1/lint", model=HOUSE)
        assert problem(answer) == (503, "out-of-time")
        assert not worker.is_running()
    assert not list(tmp_path.iterdir())
