"""Why a request gets no answer, as a problem document of RFC 9457."""

from enum import Enum
from typing import Any

from ifcj.model.escaping import json_bytes

MEDIA_TYPE = "application/problem+json"


class Kind(Enum):
    """Each kind of problem, with its status and its title."""

    WRONG_CALL = 400, "The call is wrong"
    WRONG_EDIT = 400, "An edit is wrong"
    NO_TOKEN = 401, "The token is missing or wrong"
    FOREIGN = 403, "The Host or the Origin is foreign"
    NOT_FOUND = 404, "There is no such route"
    WRONG_METHOD = 405, "The route takes another method"
    TOO_SLOW = 408, "The upload is too slow"
    GATE = 409, "The gate stopped the model"
    LIMIT = 413, "The request is past a limit"
    UNREADABLE = 422, "A model is unreadable"
    FAULT = 500, "ifcj has failed"
    BUSY = 503, "The service is busy"
    OUT_OF_TIME = 503, "The job is out of time"
    WORKER_LOST = 503, "The worker was lost"
    NO_ROOM = 503, "The service cannot keep a temporary file"

    def __init__(self, status: int, title: str) -> None:
        self.status, self.title = status, title

    @property
    def uri(self) -> str:
        return f"urn:ifcj:problem:{self.name.lower().replace('_', '-')}"


class Refusal(Exception):
    """Ends a request with a problem document. `members` are its further keys, and those that are None are left out."""

    def __init__(self, kind: Kind, detail: str, members: dict[str, Any] | None = None) -> None:
        super().__init__(kind, detail, members)
        self.kind, self.detail, self.members = kind, detail, members or {}

    def document(self, report: bytes | None = None) -> bytes:
        """`report` is JSON already, and may be too large to be worth parsing."""
        always = {"type": self.kind.uri, "title": self.kind.title, "status": self.kind.status, "detail": self.detail}
        text = json_bytes(always | {key: value for key, value in self.members.items() if value is not None})
        return text + b"\n" if report is None else b'%s,"report":%s}\n' % (text[:-1], report.rstrip())


def no_room(error: OSError) -> Refusal:
    """The error's own text would show a path of the server."""
    return Refusal(Kind.NO_ROOM, f"cannot keep a temporary file: {error.strerror or type(error).__name__}")
