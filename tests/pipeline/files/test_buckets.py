"""Inputs and outputs in S3, on moto's server, which the tests start on loopback.

The commands run in processes of their own, since the driver leaves a thread behind.
"""

import itertools
import json
import os
import socket
import subprocess
import sys
import time

import pytest

import ifcj

from support.outside import SAMPLES, command, need_module
from support.project import spf

HOUSE = (SAMPLES / "house.ifc").read_bytes()
FAULTY = spf("#1=IFCMATERIAL($,$,$);")
NUMBERS = itertools.count()
LOOPBACK_ONLY = {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1", "AWS_EC2_METADATA_DISABLED": "true"}


@pytest.fixture(scope="module")
def s3_environment():
    need_module("s3fs"), need_module("moto")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    call = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    with subprocess.Popen(call, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            keys = {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_DEFAULT_REGION": "us-east-1"}
            yield os.environ | keys | LOOPBACK_ONLY | {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}"}
        finally:
            server.kill()


class Bucket:
    def __init__(self, environment, folder):
        self.environment, self.folder, self.name = environment, folder, f"bucket-{next(NUMBERS)}"
        self.client = need_module("boto3").client(
            "s3",
            endpoint_url=environment["AWS_ENDPOINT_URL"],
            aws_access_key_id="test",
            aws_secret_access_key="test",
            region_name="us-east-1",
        )
        self.client.create_bucket(Bucket=self.name)

    def __str__(self):
        return f"s3://{self.name}"

    def put(self, objects):
        for key, content in objects.items():
            self.client.put_object(Bucket=self.name, Key=key, Body=content)

    def objects(self, prefix=""):
        keys = [
            each["Key"] for each in self.client.list_objects_v2(Bucket=self.name, Prefix=prefix).get("Contents", ())
        ]
        return {key: self.client.get_object(Bucket=self.name, Key=key)["Body"].read() for key in keys}

    def ifcj(self, call):
        return command(*call.replace("@", str(self)).split(), env=self.environment, cwd=self.folder)

    def python(self, code):
        call = [sys.executable, "-c", code.replace("@", str(self))]
        return subprocess.run(call, env=self.environment, cwd=self.folder, capture_output=True, text=True, timeout=120)


@pytest.fixture
def bucket(s3_environment, tmp_path):
    return Bucket(s3_environment, tmp_path)


def test_a_folder_in_a_bucket_is_mirrored_and_updated(bucket):
    bucket.put({"in/a.ifc": HOUSE, "in/site/b [1].ifc": FAULTY, "in/package.json": b'{"a":1}', "in/.old/c.ifc": HOUSE})
    assert bucket.ifcj("convert @/in -o @/in/out").stderr == "2 converted\n"
    assert bucket.objects("in/out") == {
        "in/out/a.json": ifcj.convert(HOUSE).content,
        "in/out/site/b [1].json": ifcj.convert(FAULTY).content,
    }
    assert bucket.ifcj("convert @/in/ -o @/in/out/ --update").stderr == "0 converted, 2 up to date\n"


def test_lint_reads_and_writes_its_baseline_configuration_and_report_by_address(bucket):
    bucket.put({"in/a.ifc": FAULTY, "in/b.ifc": HOUSE, "team/ifcj.toml": b'baseline = "known.json"'})
    assert bucket.ifcj("lint @/in/a.ifc --write-baseline @/team/known.json").returncode == 0
    assert bucket.ifcj("lint @/in/*.ifc --config @/team/ifcj.toml -o @/report.json").returncode == 0
    report = json.loads(bucket.objects()["report.json"])
    assert (report["files"], report["summary"]["baselined"]) == ([f"{bucket}/in/a.ifc", f"{bucket}/in/b.ifc"], 1)


def test_every_function_takes_addresses(bucket):
    bucket.put({"in/a.ifc": HOUSE})
    run = bucket.python("""
import ifcj
ifcj.write(ifcj.read("@/in/a.ifc"), "@/a.ifczip")
ifcj.write_properties("@/in", "@/a.csv")
ifcj.write_report(ifcj.constraints("@/a.ifczip"), "@/a.json")
ifcj.convert_many("@/in", "here")
print(len(ifcj.properties("@/in/a.ifc")), len(ifcj.properties_many("@/in")), ifcj.check_many("@/in").passed)
""")
    assert (run.stdout, run.stderr) == (f"{len(ifcj.properties(HOUSE))} 1 True\n", "")
    objects = bucket.objects()
    assert len(ifcj.read(objects["a.ifczip"])) == len(ifcj.read(HOUSE))
    assert f'"{bucket}/in/a.ifc"'.encode() in objects["a.csv"]
    assert json.loads(objects["a.json"])["file"] == f"{bucket}/a.ifczip"
    assert (bucket.folder / "here" / "a.json").read_bytes() == ifcj.convert(HOUSE).content


def test_a_cluster_needs_no_shared_disk(bucket):
    distributed = need_module("distributed")
    bucket.put({"in/a.ifc": HOUSE, "in/b.ifc": FAULTY})
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(env=dict(bucket.environment), **options) as cluster:
        assert bucket.ifcj(f"convert @/in -o @/out --scheduler {cluster.scheduler_address}").stderr == "2 converted\n"
    assert bucket.objects("out")["out/a.json"] == ifcj.convert(HOUSE).content
    assert list(bucket.folder.iterdir()) == []


def test_a_failure_names_the_address_and_leaves_the_older_object(bucket):
    objects = {"a.ifc": HOUSE, "broken.ifc": spf("#1=IFCCARTESIANPOINT((0.,,1.));"), "out.ndjson": b"older"}
    bucket.put(objects)
    for call, cause in {
        "convert @/broken.ifc -o @/out.ndjson": f"{bucket}/broken.ifc:",
        "convert @/absent.ifc -o @/out.ndjson": f"{bucket}/absent.ifc: there is no such file",
        "convert @/a.ifc -o @/a.ifc": "also an input",
        f"convert @/a.ifc -o s3a://{bucket.name}/a.ifc": "also an input",
        "schema IFC4 -o @-absent/a.json": f"{bucket}-absent/a.json: cannot write",
    }.items():
        run = bucket.ifcj(call)
        assert (run.returncode, cause in run.stderr, run.stderr.count("\n")) == (2, True, 1), run.stderr
    assert bucket.objects() == objects


def test_an_upload_that_fails_in_its_second_part_leaves_neither_an_object_nor_parts(bucket):
    run = bucket.python("""
import functools, s3fs
from ifcj.files.output import deliver
system, call = s3fs.S3FileSystem, s3fs.S3FileSystem._call_s3

async def failing(self, method, *arguments, **options):
    if method == "upload_part" and options["PartNumber"] == 2:
        raise ConnectionResetError("the line broke")
    return await call(self, method, *arguments, **options)

system._call_s3, system._put_file = failing, functools.partialmethod(system._put_file, chunksize=5 << 20)
deliver([bytes(12 << 20)], "@/large.json")
""")
    assert f"WriteError: {bucket}/large.json: cannot write: the line broke" in run.stderr
    assert bucket.objects() == {}
    assert bucket.client.list_multipart_uploads(Bucket=bucket.name).get("Uploads", []) == []
