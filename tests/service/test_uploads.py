import gzip
import json
from email.message import EmailMessage

import pytest

from ifcj import Limits

from support.service import HOUSE, answer_on, eventually, part, problem, serving

LIMIT = 100_000
END = b"\r\n--B--\r\n"
FORM = {"Content-Type": "multipart/form-data; boundary=B"}


@pytest.fixture(scope="module")
def strict():
    with serving(limits=Limits(input_size=LIMIT, unpacked_size=LIMIT), patience=2) as running:
        yield running


def padded(size):
    return HOUSE.read_bytes().ljust(size)


def download_name(answer):
    message = EmailMessage()
    message["content-disposition"] = "attachment;" + answer.headers["content-disposition"].rpartition(";")[2]
    return message.get_filename()


def test_the_limit_holds_for_each_file_to_the_byte(strict):
    largest = "a.ifc", padded(LIMIT)
    assert strict.post("/v1/diff", model=largest, other=largest).status_code == 200
    answer = strict.post("/v1/diff", model=largest, other=("b.ifc", padded(LIMIT + 1)))
    assert problem(answer) == (413, "limit")
    assert answer.json()["file"] == "b.ifc"


def test_an_announced_size_is_refused_before_a_byte_is_sent(strict):
    with strict.begin("/v1/lint", f"Content-Length: {10**10}", "Expect: 100-continue") as connection:
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_a_chunked_upload_is_refused_before_its_end(strict):
    chunk = part(content=padded(2 * LIMIT))
    with strict.begin("/v1/lint", "Transfer-Encoding: chunked", body=b"%x\r\n%b\r\n" % (len(chunk), chunk)) as sending:
        assert answer_on(sending).status == 413


def test_a_client_that_reads_only_after_sending_gets_the_refusal(strict):
    with strict.send("/v1/lint", bytes(20 << 20)) as connection:
        assert json.load(answer_on(connection))["status"] == 413


def test_an_archive_is_held_to_its_limit(strict):
    assert problem(strict.post("/v1/lint", model=("a.gz", gzip.compress(padded(LIMIT + 1))))) == (413, "limit")


def test_a_stalled_upload_loses_its_place(strict):
    with strict.begin("/v1/lint", "Content-Length: 1000", body=part()) as connection:
        assert answer_on(connection).status == 408
    eventually(lambda: strict.health()["waiting"] == 0)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        (part('name="modle"', b"x") + END, "modle"),
        (part('name="ids"', b"x") + END, "model"),
        (part(content=b"x\r\n") + part(content=b"x") + END, "model"),
        (part(content=HOUSE.read_bytes()), None),
        (part('name="model"; filename="' + "a" * 9000 + '"') + END, None),
        (b"ISO-10303-21;", None),
        (b"", None),
    ],
    ids=["unknown", "missing", "twice", "cut short", "long headers", "no parts", "empty"],
)
def test_a_wrong_form_is_a_wrong_call(server, body, field):
    answer = server.request("POST", "/v1/lint", content=body, headers=FORM)
    assert problem(answer) == (400, "wrong-call")
    assert answer.json().get("field") == field


def test_a_bare_model_as_the_body_is_told_how_to_be_sent(server):
    assert "curl -F model=@FILE" in server.request("POST", "/v1/lint", content=HOUSE.read_bytes()).json()["detail"]


def test_a_file_input_that_was_left_empty_counts_as_not_sent(server):
    body = part('name="ids"; filename=""', b"\r\n") + part('name="model"', HOUSE.read_bytes()) + END
    assert server.request("POST", "/v1/lint", content=body, headers=FORM).json()["files"] == ["model"]


@pytest.mark.parametrize(
    ("given", "name", "download"),
    [
        ('filename="Дом №1.IFC"', "Дом №1.IFC", "Дом №1-report.json"),
        ("filename=\"x\"; filename*=UTF-8''%E5%AE%B6.ifc.gz", "家.ifc.gz", "家-report.json"),
        ('filename="a%22%0D%0ASet-Cookie: b"', 'a"\r\nSet-Cookie: b', "a___Set-Cookie_ b-report.json"),
        ('filename="<b>a;</b>.ifc"', "<b>a;</b>.ifc", "_b_a;__b_-report.json"),
        ('filename="../up.ifc"', "../up.ifc", "_up-report.json"),
        ('filename="memory://a.ifc"', "memory://a.ifc", "memory___a-report.json"),
        ('filename="."', ".", "model-report.json"),
        ("filename*=UTF-8''a%00%1B.ifc", "a\0\x1b.ifc", "a__-report.json"),
    ],
)
def test_a_name_is_only_text(server, given, name, download):
    body = part(f'name="model"; {given}', HOUSE.read_bytes()) + END
    answer = server.request("POST", "/v1/lint", content=body, headers=FORM)
    assert answer.json()["files"] == [name]
    assert download_name(answer) == download
    assert answer.headers["content-disposition"].isascii()


def test_a_name_that_is_the_path_of_a_model_does_not_open_it(server):
    assert problem(server.post("/v1/lint", model=(HOUSE.as_posix(), b"no model"))) == (422, "unreadable")
    answer = server.post("/v1/lint", model=HOUSE, baseline=(HOUSE.as_posix(), b"no baseline"))
    assert problem(answer) == (400, "wrong-call")
