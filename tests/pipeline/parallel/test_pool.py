"""Speed never changes a result."""

import multiprocessing
import operator
import os
import pickle
import re
import subprocess
import sys
from functools import partial

import pytest

import ifcj
from ifcj.parallel import pool
from ifcj.parallel.pool import processes_for, runner, working

from support.project import spf


def storey(n):
    """A wall with a shape and a property. Every fiftieth has its bounds swapped, and every seventieth no type."""
    base, guid = 1000 + 10 * n, f"1{n:020d}"
    upper, lower = (1, 2) if n % 50 == 0 else (2, 1)
    return f"""
#{base}=IFCWALL('{guid}a',#915,'W{n} 100% \\X2\\00E4\\X0\\',$,$,#{base + 1},$,$,.{"SOLIDWALL" if n % 70 else "NONE"}.);
#{base + 1}=IFCLOCALPLACEMENT($,#{base + 2});#{base + 2}=IFCAXIS2PLACEMENT3D(#{base + 3},$,$);
#{base + 3}=IFCCARTESIANPOINT(({n}.5,0.,1.E-3));
#{base + 4}=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL({upper}.),IFCREAL({lower}.),$,$);
#{base + 5}=IFCPROPERTYSET('{guid}b',#915,'Limits',$,(#{base + 4}));
#{base + 6}=IFCRELDEFINESBYPROPERTIES('{guid}c',#915,$,$,(#{base}),#{base + 5});"""


def results(source, jobs):
    documents = [ifcj.convert(source, layout=layout, jobs=jobs).content for layout in ("nested", "flat")]
    back = ifcj.convert(documents[0], lint=False, jobs=jobs).content
    return documents, back, ifcj.check(source, select=["ALL"], jobs=jobs).findings, ifcj.properties(source, jobs=jobs)


@pytest.fixture
def start_method(request):
    if request.param not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {request.param}")
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(request.param, force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("start_method", ["fork", "spawn"], indirect=True)
def test_two_processes_give_the_same_bytes_and_findings_as_one(start_method, tmp_path):
    source = tmp_path / "walls.ifc"
    source.write_bytes(spf("".join(map(storey, range(3500)))))
    alone = results(source, 1)
    assert sum(each.rule in ("bounds/order", "schema/enumeration") for each in alone[2]) == 3500 // 50 + 3500 // 70
    assert results(source, 2) == alone


@pytest.mark.parametrize("start_method", ["fork", "spawn"], indirect=True)
def test_the_first_syntax_error_is_the_one_raised(start_method):
    walls = list(map(storey, range(3000)))
    for n in (1500, 2900):
        walls[n] = walls[n].replace(",0.,", ",,")
    with pytest.raises(ifcj.ReadError) as alone:
        ifcj.read(spf("".join(walls)))
    with pytest.raises(ifcj.ReadError) as spread:
        ifcj.read(spf("".join(walls)), jobs=2)
    assert str(spread.value) == str(alone.value)


@pytest.mark.parametrize("start_method", ["fork"], indirect=True)
def test_tasks_run_in_other_processes_and_come_back_in_order(start_method):
    steps = []
    run = runner(2, lambda *step: steps.append(step))
    answers = list(run("squaring", lambda _, task: (task * task, os.getpid()), None, range(40)))
    assert [square for square, _ in answers] == [n * n for n in range(40)]
    assert len({pid for _, pid in answers} - {os.getpid()}) == 2
    assert steps == [("squaring", done, 40) for done in range(1, 41)]


@pytest.mark.parametrize("start_method", ["fork"], indirect=True)
def test_bytes_of_any_length_come_back_as_they_are(start_method):
    results = [b"", b"b", b"b" * 300_000, None, pickle.dumps("x" * 300_000), b"b"]
    assert list(runner(2)("echoing", lambda _, task: task, None, results)) == results


@pytest.mark.parametrize("start_method", ["fork"], indirect=True)
def test_a_lost_worker_is_an_error_and_leaves_no_process(start_method):
    with pytest.raises(ifcj.WorkerError):
        list(runner(2)("dying", lambda _, task: os._exit(1) if task == 5 else task, None, range(40)))
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize("start_method", ["fork"], indirect=True)
@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda _, task: 1 / (task - 5), "ZeroDivisionError: division by zero"),
        (lambda _, task: os.listdir(f"absent-{task}"), "FileNotFoundError"),
        (lambda _, task: lambda: task, "pickle"),
        (lambda _, task: os._exit(3), "it ended with status 3"),
    ],
)
def test_a_worker_s_own_failure_is_named_and_not_blamed_on_memory(start_method, work, cause, capfd):
    with pytest.raises(ifcj.WorkerError, match=cause) as raised:
        list(runner(2)("failing", work, None, range(40)))
    assert "memory" not in str(raised.value)
    assert capfd.readouterr().err == ""


def called(run, tasks=(os.getpid,) * 9):
    """A spawned worker cannot import this file, so each task is a function of Python's own, which the stage calls."""
    return run("calling", operator.call, operator.call, tasks)


@pytest.mark.parametrize("start_method", ["spawn"], indirect=True)
def test_spawned_workers_serve_all_stages_and_end_with_the_public_function(start_method):
    with working():
        assert multiprocessing.active_children() == []
        unfinished = called(runner(2))
        first = {next(unfinished) for _ in range(9)}
        with working():
            assert set(called(runner(2))) == first
        assert {each.pid for each in multiprocessing.active_children()} == first
        assert len(first) == 2
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize("start_method", ["spawn"], indirect=True)
def test_a_stage_after_a_failed_one_gets_its_own_results(start_method):
    with working():
        with pytest.raises(ifcj.WorkerError, match="ValueError"):
            list(called(runner(2), [partial(int, "x"), *[os.getpid] * 30]))
        assert list(called(runner(2), [partial(abs, -n) for n in range(30)])) == list(range(30))


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("start_method", ["fork", "spawn"], indirect=True)
def test_an_error_beside_a_stage_that_is_under_way_leaves_no_process(start_method):
    under_way = called(runner(2))
    with pytest.raises(KeyError), working():
        raise KeyError(next(under_way))
    assert multiprocessing.active_children() == []
    under_way.close()


@pytest.mark.parametrize(
    ("start_method", "megabytes", "processes"),
    [("fork", 3.4, 1), ("fork", 14, 8), ("spawn", 53, 1), ("spawn", 110, 3), ("spawn", 2000, 4)],
    indirect=["start_method"],
)
def test_the_size_of_the_input_decides_how_many_of_many_cores_are_used(start_method, megabytes, processes, monkeypatch):
    monkeypatch.setattr(pool, "cores", lambda: 16)
    assert processes_for(0, int(megabytes * 10**6)) == processes
    assert processes_for(12, int(megabytes * 10**6)) == 12


def test_a_script_without_the_main_guard_gets_an_error_that_names_it_and_does_not_hang(tmp_path):
    (tmp_path / "walls.ifc").write_bytes(spf("".join(map(storey, range(5000)))))
    (tmp_path / "script.py").write_text(
        "import multiprocessing, ifcj\n"
        "multiprocessing.set_start_method('spawn', force=True)\n"
        "ifcj.convert(open('walls.ifc', 'rb').read(), jobs=2)\n"
    )
    run = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert re.search(r'WorkerError: .*`if __name__ == "__main__":`', run.stderr)
