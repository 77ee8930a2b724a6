"""Inputs and outputs by address: in memory, and on a web server that the tests start on loopback."""

import http.server
import json
import os
import stat
import sys
import threading

import pytest

import ifcj
from ifcj.files.locations import Remote, locate

from support.outside import SAMPLES, command, need_module
from support.project import spf

HOUSE = (SAMPLES / "house.ifc").read_bytes()
FAULTY = spf("#1=IFCMATERIAL($,$,$);")


@pytest.fixture
def memory():
    """A file system that, like FTP's, shows a file while it is being written."""
    system = need_module("fsspec").filesystem("memory")
    yield system
    system.store.clear()


def test_a_failed_upload_to_a_plain_file_system_leaves_the_older_file(memory, monkeypatch):
    def half(self, source, target, **options):
        self.pipe_file(target, b"half")
        raise ConnectionResetError("the line broke")

    ifcj.convert(HOUSE, "memory://site/a.json")
    monkeypatch.setattr(type(memory), "put_file", half)
    with pytest.raises(ifcj.WriteError, match="the line broke"):
        ifcj.convert(FAULTY, "memory://site/a.json")
    assert memory.cat(memory.find("/site")) == {"/site/a.json": ifcj.convert(HOUSE).content}


def test_a_name_in_a_folder_is_never_an_address_and_never_leaves_the_output_folder(memory, tmp_path):
    memory.pipe(
        {"/in/ab::memory:b.ifc": HOUSE, "/in/../up.ifc": HOUSE, "/in/x\\..\\..\\up.ifc": HOUSE, "/b.ifc": FAULTY}
    )
    results = ifcj.convert_many("memory://in", "memory://out")
    assert [each.target for each in results] == ["memory://out/ab::memory:b.json"]
    assert memory.cat_file("/out/ab::memory:b.json") == ifcj.convert(HOUSE).content


@pytest.fixture
def web():
    """A server's address, and the paths that it was asked for."""
    need_module("aiohttp")
    pages = {"/a.ifc": (200, HOUSE), "/": (200, b'<html><a href="/a.ifc">a</a>'), "/moved.ifc": (302, b"")}
    pages |= {"/get?id=1": (200, FAULTY), "/get?id=2": (200, HOUSE), "/my%20b.ifc?sig=a%2Fb%7E": (200, FAULTY)}
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path.partition("?")[0])
            if asked[-1] == "/nonsense.ifc":
                self.wfile.write(b"nonsense\r\n\r\n")
                return
            status, content = pages.get(self.path) or pages.get(asked[-1], (403, b""))
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            self.send_header("Location", "/a.ifc?key=secret")
            self.end_headers()
            self.wfile.write(content if self.command == "GET" else b"")

        def do_HEAD(self):
            self.do_GET()

        def log_message(self, *arguments):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever)
        thread.start()
        yield f"127.0.0.1:{server.server_port}", asked
        server.shutdown()
        thread.join()


def test_a_web_address_is_read_and_its_secrets_stay_out_of_the_report(web):
    run = command("lint", f"http://me:secret@{web[0]}/a.ifc?key=secret", "--format", "json")
    assert (json.loads(run.stdout)["files"], run.stderr) == ([f"http://{web[0]}/a.ifc"], "")


@pytest.mark.parametrize(("path", "cause"), [("/", "HTML page"), ("/moved.ifc", "points to /a.ifc"), ("/b.ifc", "403")])
def test_neither_a_link_nor_a_redirect_is_followed(web, path, cause):
    run = command("lint", f"http://{web[0]}{path}")
    assert (run.returncode, cause in run.stderr, set(web[1])) == (2, True, {path}), run.stderr


@pytest.mark.parametrize("address", ["http://@/moved.ifc", "http://@/nonsense.ifc", "simplecache::http://@/moved.ifc"])
def test_a_failure_shows_no_secret_and_a_chain_follows_no_redirect(web, address):
    run = command("lint", address.replace("@", f"me:secret@{web[0]}") + "?key=secret")
    assert (run.returncode, "secret" in run.stdout + run.stderr, "/a.ifc" in web[1]) == (2, False, False), run.stderr


def test_addresses_that_differ_only_in_their_query_are_both_read(web):
    run = command("lint", f"http://{web[0]}/get?id=1", f"http://{web[0]}/get?id=2", "--format", "json")
    assert (run.returncode, json.loads(run.stdout)["summary"]["files"]) == (1, 2)


def test_a_signed_address_is_sent_as_typed_and_its_name_is_escaped_once(web, tmp_path):
    address = f"http://{web[0]}/my%20b.ifc?sig=a%2Fb%7E"
    assert command("convert", address, "-o", tmp_path).stderr == "1 converted\n"
    assert os.listdir(tmp_path) == ["my b.json"]
    (run,) = json.loads(command("lint", address, "--format", "sarif").stdout)["runs"]
    assert run["artifacts"] == [{"location": {"uri": f"http://{web[0]}/my%20b.ifc"}}]
    assert locate("http://127.0.0.1/..%2F..%5Ca.ifc").file_name == "..%2F..%5Ca.ifc"


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("ftp://me:se/cret@127.0.0.1/a.ifc", "ftp://127.0.0.1/a.ifc"),
        ("ftp://me@work:se@cret@127.0.0.1/a@b.ifc", "ftp://127.0.0.1/a@b.ifc"),
        ("https://token@127.0.0.1/a.ifc", "https://127.0.0.1/a.ifc"),
        ("http://127.0.0.1:81/a@b.ifc?to=a@b", "http://127.0.0.1:81/a@b.ifc"),
        ("zip://a.ifc::http://127.0.0.1/a@b.zip?key=secret", "zip://a.ifc::http://127.0.0.1/a@b.zip"),
        ("abfs://container@account/a?.ifc", "abfs://container@account/a?.ifc"),
    ],
)
def test_a_name_is_the_address_without_its_secrets(address, name):
    assert (locate(address).name, "cret" in repr(locate(address))) == (name, False)


def test_a_pattern_s_files_are_named_as_it_was_typed_and_are_never_replaced(cli, memory):
    memory.pipe({"/in/a.ifc": HOUSE, "/in/site/b.ifc": HOUSE})
    names = [each.name for each in locate("memory://in/**/*.ifc").matches()]
    assert names == ["memory://in/a.ifc", "memory://in/site/b.ifc"]
    assert "also an input" in cli("convert", "memory://in/*.ifc", "-o", "memory://in/a.ifc").err
    memory.pipe({"/me:secret@in/a.ifc": HOUSE, "/me:secret@in/b.ifc": HOUSE})
    assert cli("constraints", "memory://me:secret@in/*").err.startswith("error: memory://in/*: 2 files match")


@pytest.mark.parametrize("folder", ["memory://in", "memory://new/"])
def test_a_folder_s_address_takes_no_file(memory, folder):
    memory.pipe({"/in/a.ifc": HOUSE})
    with pytest.raises(ifcj.WriteError, match="this is a folder"):
        ifcj.convert(HOUSE, folder)
    assert memory.find("/") == ["/in/a.ifc"]


def test_several_jobs_lose_no_output_in_memory(memory):
    ifcj.convert_many([SAMPLES / "tables"], "memory://out", jobs=2)
    assert len(memory.find("/out")) == 4


def test_a_configuration_cannot_name_an_address(cli, web, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ifcj.toml").write_text(f'baseline = "http://{web[0]}/known.json"')
    result = cli("lint", SAMPLES / "house.ifc")
    assert (result.status, "give an address with --baseline" in result.err, web[1]) == (2, True, [])


def test_a_missing_extra_gives_the_line_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "fsspec.core", None)
    with pytest.raises(ifcj.UsageError, match=r'pip install "ifcj\[remote\]"'):
        ifcj.read("s3://bucket/a.ifc")


def test_a_windows_drive_and_a_file_address_are_paths():
    assert [isinstance(locate(each), Remote) for each in ("C://models/a.ifc", "a::b.ifc", "gs://a/b")] == [0, 0, 1]
    assert len(ifcj.read((SAMPLES / "house.ifc").as_uri())) == len(ifcj.read(HOUSE))


def test_a_file_address_is_named_by_its_path(monkeypatch):
    assert locate("file://localhost/models/my%20a.ifc").name == "/models/my a.ifc"
    monkeypatch.setattr(sys, "platform", "win32")
    names = [locate(each).name for each in ("file:///C:/a.ifc", "file://C:/a.ifc", "file://server/share/a.ifc")]
    assert names == ["C:/a.ifc", "C:/a.ifc", "//server/share/a.ifc"]


@pytest.mark.skipif(os.name == "nt", reason="Windows takes `..` for the parent of the link")
def test_a_batch_follows_a_link_before_it_goes_up(tmp_path):
    (tmp_path / "site" / "models").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "site" / "models")
    ifcj.convert_many(SAMPLES / "house.ifc", tmp_path / "link" / ".." / "out")
    assert os.listdir(tmp_path / "site" / "out") == ["house.json"]


def test_a_path_may_be_bytes_inside_but_a_batch_needs_paths(tmp_path):
    (tmp_path / "a.ifc").write_bytes(HOUSE)
    (entry,) = os.scandir(bytes(tmp_path))
    assert [each.file for each in ifcj.convert_many([entry], tmp_path)] == [str(tmp_path / "a.ifc")]
    with pytest.raises(ifcj.UsageError, match="must be a path, not bytes"):
        ifcj.convert_many([HOUSE], tmp_path)


def test_on_a_drive_that_numbers_no_file_only_the_input_is_refused_as_output(tmp_path, monkeypatch):
    def unnumbered(*arguments, real=os.stat, **options):
        mode, _, *rest = real(*arguments, **options)
        return os.stat_result((mode, 0, *rest))

    for name in ("a.ifc", "a.json"):
        (tmp_path / name).write_bytes(HOUSE)
    monkeypatch.setattr(os, "stat", unnumbered)
    assert ifcj.convert(tmp_path / "a.ifc", tmp_path / "a.json").to == "json"
    with pytest.raises(ifcj.WriteError, match="also an input"):
        ifcj.convert(tmp_path / "a.ifc", tmp_path / "a.ifc")


def test_a_read_only_output_leaves_no_temporary_file_as_windows_treats_it(tmp_path, monkeypatch):
    def unless_read_only(real):
        def call(*paths):
            if not os.stat(paths[-1]).st_mode & stat.S_IWRITE:
                raise PermissionError(13, "Access is denied")
            real(*paths)

        return call

    (tmp_path / "a.json").touch(0o444)
    for name in ("replace", "remove"):
        monkeypatch.setattr(os, name, unless_read_only(getattr(os, name)))
    with pytest.raises(ifcj.WriteError, match="denied"):
        ifcj.convert(HOUSE, tmp_path / "a.json")
    assert os.listdir(tmp_path) == ["a.json"]
