"""Inputs and outputs by address: in memory, and on a web server that the tests start on loopback."""

import http.server
import json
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
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path.partition("?")[0])
            status, content = pages.get(asked[-1], (403, b""))
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            self.send_header("Location", "/a.ifc")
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
