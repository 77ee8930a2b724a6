"""Where workers cannot be forked, a stage of array code runs in threads, and leaves none behind."""

import os
import threading

import pytest

from ifcj.parallel.pool import runner


@pytest.fixture(autouse=True)
def without_fork(monkeypatch):
    monkeypatch.setattr("ifcj.parallel.pool._start_method", lambda: "spawn")


def our_threads():
    return [each for each in threading.enumerate() if each.name.startswith("ifcj")]


def test_two_threads_work_at_once_on_one_state_and_results_come_in_order():
    def work(barrier, task):
        barrier.wait(30)
        return task * task, os.getpid()

    answers = list(runner(2)("squaring", work, threading.Barrier(2), range(40), threads=True))
    assert answers == [(n * n, os.getpid()) for n in range(40)]


def test_one_job_uses_no_other_thread():
    used = runner(1)("naming", lambda _, task: threading.get_ident(), None, range(9), threads=True)
    assert set(used) == {threading.get_ident()}


def test_the_threads_have_ended_when_the_last_result_arrives():
    results = runner(2)("copying", lambda _, task: task, None, range(40), threads=True)
    assert [next(results) for _ in range(40)] == list(range(40))
    assert our_threads() == []


def test_an_abandoned_stage_has_run_only_a_little_ahead_and_leaves_no_thread():
    begun = []
    results = runner(2)("noting", list.append, begun, range(1000), threads=True)
    next(results)
    results.close()
    assert 1 <= len(begun) <= 4
    assert our_threads() == []


@pytest.mark.parametrize("kind", [ValueError, KeyboardInterrupt])
def test_the_first_error_is_raised_as_it_is_and_leaves_no_thread(kind):
    def work(_, task):
        if task >= 5:
            raise kind(task)

    with pytest.raises(kind, match=r"^5$"):
        list(runner(2)("failing", work, None, range(40), threads=True))
    assert our_threads() == []
