"""A bug or a full disk costs one request, and the answer shows nothing of the server."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest

from support.service import HOUSE, problem

SECRET = "/srv/private/upload"
FULL = f"OSError({errno.ENOSPC}, 'No space left on device', {SECRET!r})"


class Failing:
    """Work that writes half an answer and then raises. A worker cannot import a test, so it goes as its source."""

    def __init__(self, error):
        self.source = f"lambda files, options, result: (result.write(b'half'), exec({f'raise {error}'!r}))"

    def __reduce__(self):
        return eval, (self.source,)


@pytest.fixture
def answer_to(server, monkeypatch):
    """The answer to a job that raises an error in its worker. The next job must go well."""
    from ifcj.service import app

    job = app.Job

    def answer(error):
        with monkeypatch.context() as patch:
            patch.setattr(app, "Job", lambda *fields: replace(job(*fields), work=Failing(error)))
            return server.post("/v1/lint", model=HOUSE)

    yield answer
    assert server.post("/v1/lint", model=HOUSE).status_code == 200


def test_a_bug_in_a_job_is_a_500_whose_cause_is_only_in_the_log(answer_to, caplog):
    answer = answer_to(f"KeyError({SECRET!r})")
    assert problem(answer) == (500, "fault")
    assert SECRET not in answer.text
    (record,) = (each for each in caplog.records if each.levelname == "ERROR")
    assert f"KeyError: '{SECRET}'" in record.trace


def test_a_bug_in_the_server_is_a_500_too(server, monkeypatch):
    monkeypatch.setattr("ifcj.service.app.answered", lambda *_: {}[SECRET])
    answer = server.post("/v1/lint", model=HOUSE)
    assert problem(answer) == (500, "fault")
    assert SECRET not in answer.text


def test_a_full_disk_during_a_job_is_a_503_that_names_no_path(answer_to):
    answer = answer_to(FULL)
    assert problem(answer) == (503, "no-room")
    assert answer.json()["detail"] == "cannot keep a temporary file: No space left on device"
    assert answer.headers["retry-after"] == "2"


def test_a_job_that_gets_no_memory_is_a_413(answer_to):
    assert problem(answer_to("MemoryError")) == (413, "limit")


@pytest.mark.parametrize(("owner", "step"), [(os, "mkdir"), (Path, "open")])
def test_a_full_disk_during_an_upload_is_a_503_and_frees_its_place(server, monkeypatch, owner, step):
    def refuse(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device", SECRET)

    model = HOUSE.name, HOUSE.read_bytes()
    server.health()  # The client imports some of its code late.
    with monkeypatch.context() as patch:
        patch.setattr(owner, step, refuse)
        answer = server.post("/v1/lint", model=model)
    assert problem(answer) == (503, "no-room")
    assert SECRET not in answer.text
    assert server.health()["waiting"] == 0
