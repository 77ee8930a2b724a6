import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import ifcj

from support.outside import SAMPLES, command, need_module
from support.project import spf

HOUSE = (SAMPLES / "house.ifc").read_bytes()


def make(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def tree(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_folder_is_mirrored_and_a_bad_file_is_named_but_stops_nothing(cli, tmp_path):
    others = {"notes.txt": b"x", "package.json": b'{"name": "viewer"}', ".git/c.ifc": HOUSE}
    source = make(tmp_path / "in", {"a.ifc": HOUSE, "bad.ifc": b"<html>", "site/b.IFC": spf(""), **others})
    status, _, err = cli("convert", source, "-o", tmp_path / "out")
    assert tree(tmp_path / "out") == {
        "a.json": ifcj.convert(HOUSE).content,
        "site/b.json": ifcj.convert(spf("")).content,
    }
    assert status == 2
    assert err.splitlines()[-2:] == ["2 converted, 1 failed:", f"  {source / 'bad.ifc'}"]


def test_a_file_that_the_gate_stops_gives_status_1(cli, tmp_path):
    faulty = ifcj.convert(SAMPLES / "bounds" / "faulty_ifc4.ifc").content
    source = make(tmp_path / "in", {"a.json": faulty, "b.json": ifcj.convert(HOUSE).content})
    assert cli("convert", source, "-o", tmp_path / "out").status == 1
    assert list(tree(tmp_path / "out")) == ["b.ifc"]


@pytest.mark.parametrize("names", [("x/a.ifc", "y/a.ifc"), ("a.ifc", "a.ifczip"), ("x/a.ifc", "y/A.ifc")])
def test_two_inputs_with_one_output_name_are_refused_before_anything_is_written(tmp_path, names):
    make(tmp_path, dict.fromkeys(names, HOUSE))
    with pytest.raises(ifcj.UsageError, match="would both be written"):
        ifcj.convert_many([tmp_path / name for name in names], tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_update_skips_what_is_newer_than_its_input_also_with_the_output_inside_the_input(tmp_path):
    make(tmp_path, {"a.ifc": HOUSE, "b.ifc": HOUSE})
    ifcj.convert_many([tmp_path], tmp_path / "out")
    os.utime(tmp_path / "b.ifc", (time.time() + 60,) * 2)
    assert [each.skipped for each in ifcj.convert_many([tmp_path], tmp_path / "out", update=True)] == [True, False]


def test_several_inputs_need_an_output_folder(cli):
    status, out, err = cli("convert", SAMPLES / "bounds")
    assert (status, out, "-o FOLDER" in err) == (2, "", True)


def test_any_executor_gives_the_local_results_and_progress_counts_files(tmp_path):
    steps = []
    ifcj.convert_many([SAMPLES / "tables"], tmp_path / "local", jobs=2)
    with ThreadPoolExecutor(2) as executor:
        ifcj.convert_many(
            [SAMPLES / "tables"], tmp_path / "threads", executor=executor, progress=lambda *step: steps.append(step)
        )
        report = ifcj.check_many([SAMPLES / "tables"], executor=executor)
    assert tree(tmp_path / "threads") == tree(tmp_path / "local") != {}
    assert steps == [("files", done, 4) for done in (1, 2, 3, 4)]
    assert report == ifcj.check_many(sorted((SAMPLES / "tables").glob("*.ifc")))
    assert not report.passed


def test_a_dask_cluster_that_loses_a_worker_writes_the_same_files(tmp_path):
    distributed = need_module("distributed")
    points = "".join(f"#{n}=IFCCARTESIANPOINT((0.,{n}.));\n" for n in range(1000, 30000))
    make(tmp_path / "in", {f"{n}.ifc": spf(f"{points}#1=IFCMATERIAL('{n}',$,$);") for n in range(12)})
    ifcj.convert_many([tmp_path / "in"], tmp_path / "local")
    written_at_kill = []

    def kill_midway(pid):
        deadline = time.monotonic() + 60
        while not list((tmp_path / "out").glob("*.json")) and time.monotonic() < deadline:
            time.sleep(0.005)
        os.kill(pid, signal.SIGKILL)
        written_at_kill.append(len(list((tmp_path / "out").glob("*.json"))))

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        killer = threading.Thread(target=kill_midway, args=[min(client.run(os.getpid).values())])
        killer.start()
        run = command("convert", "in", "-o", "out", "--scheduler", cluster.scheduler_address, cwd=tmp_path)
        killer.join()
    assert run.returncode == 0, run.stderr
    assert 0 < written_at_kill[0] < 12
    assert tree(tmp_path / "out") == tree(tmp_path / "local")


def test_a_cluster_without_workers_is_named_and_waited_for(tmp_path):
    distributed = need_module("distributed")
    make(tmp_path / "in", {"a.ifc": HOUSE})
    options = {"n_workers": 0, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster:
        call = [sys.executable, "-m", "ifcj", "convert", "in", "-o", "out", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(call, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
            warning = process.stderr.readline()
            cluster.scale(1)
            assert process.wait(100) == 0
    assert "has no workers" in warning
    assert list(tree(tmp_path / "out")) == ["a.json"]


def test_a_task_holds_nothing_that_an_older_dask_would_run_or_rebuild():
    class Recording(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            submitted.extend(arguments)
            return super().submit(function, *arguments)

    submitted = []
    with Recording(1) as executor:
        assert ifcj.check_many([json.loads(ifcj.convert(HOUSE).content)], executor=executor).passed
    assert submitted != []
    assert [each for each in submitted if isinstance(each, tuple | list)] == []
