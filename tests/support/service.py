"""Runs the service for a test, on a free port of loopback, and calls it."""

import email
import socket
import threading
import time
from contextlib import contextmanager
from http.client import HTTPResponse
from pathlib import Path
from typing import NamedTuple

from .outside import SAMPLES, need_module

HOUSE = SAMPLES / "house.ifc"
PATIENCE = 120
FORM_HEADER = "Content-Type: multipart/form-data; boundary=B"


class Server(NamedTuple):
    """`url` has no slash at its end."""

    url: str

    def request(self, method, path, **more):
        return need_module("httpx").request(
            method, self.url + path, timeout=PATIENCE, trust_env=False, verify=False, **more
        )

    def get(self, path, **more):
        return self.request("GET", path, **more)

    def post(self, path, headers=None, **fields):
        """A field is a path, a pair of a name and bytes, or a list of those."""
        listed = [
            (name, each) for name, given in fields.items() for each in (given if type(given) is list else [given])
        ]
        files = [(name, (each.name, each.read_bytes()) if isinstance(each, Path) else each) for name, each in listed]
        return self.request("POST", path, files=files, headers=headers)

    def health(self):
        return self.get("/healthz").json()

    def begin(self, path, *headers, body=b""):
        """A connection on which a POST has begun, for what a well-behaved client does not do."""
        connection = socket.create_connection(("127.0.0.1", int(self.url.rpartition(":")[2])), PATIENCE)
        lines = [f"POST {path} HTTP/1.1", "Host: localhost", FORM_HEADER, *headers, "", ""]
        connection.sendall("\r\n".join(lines).encode() + body)
        return connection

    def send(self, path, content):
        """A connection on which a whole model was sent."""
        body = part(content=content) + b"\r\n--B--\r\n"
        return self.begin(path, f"Content-Length: {len(body)}", body=body)


@contextmanager
def serving(**settings):
    """The server runs in a thread of this process."""
    need_module("fastapi")
    from ifcj.service.server import Service
    from ifcj.service.settings import Settings

    service, ready = Service(Settings(port=0, **settings)), threading.Event()
    thread = threading.Thread(target=service.run, args=[ready.set], daemon=True)
    thread.start()
    try:
        assert ready.wait(PATIENCE), "the service did not start"
        yield Server(service.address.removesuffix("/"))
    finally:
        service.stop()
        thread.join(PATIENCE)


def part(disposition='name="model"; filename="a.ifc"', content=b""):
    return f"--B\r\nContent-Disposition: form-data; {disposition}\r\n\r\n".encode() + content


def answer_on(connection):
    response = HTTPResponse(connection)
    response.begin()
    return response


def problem(response):
    """The status and the kind of a problem document."""
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == response.status_code
    return response.status_code, response.json()["type"].removeprefix("urn:ifcj:problem:")


def form_in(response):
    head = f"Content-Type: {response.headers['content-type']}\r\n\r\n".encode()
    parts = email.message_from_bytes(head + response.content).get_payload()
    return {each.get_param("name", header="content-disposition"): each.get_payload(decode=True) for each in parts}


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never came to pass"
        time.sleep(0.02)
    return result
