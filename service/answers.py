"""Makes the response to a job or to a refusal: its headers, and its body as a stream."""

import json
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse

from ifcj.service.jobs import Done, Failed, Job
from ifcj.service.media import MEDIA, answer_name
from ifcj.service.problems import MEDIA_TYPE, Kind, Refusal
from ifcj.service.routes import Route

FORM = "multipart/form-data"
SUMMARY, NOTES = "Ifcj-Summary", "Ifcj-Notes"

_PIECE = 256 << 10
# By default nginx takes 4 KB of headers in all.
_LONGEST_NOTES = 2000
_LONGEST_MESSAGE = 300
_RETRY_AFTER = 2


def refused(refusal: Refusal) -> Response:
    return Response(refusal.document(), refusal.kind.status, _problem_headers(refusal.kind), MEDIA_TYPE)


def answered(route: Route, job: Job, reply: Done | Failed) -> Response:
    """It reads the job's folder as it is sent."""
    if isinstance(reply, Failed):
        return _streamed([job.result_file], MEDIA_TYPE, _problem_headers(reply.kind), reply.kind.status)
    media = MEDIA[reply.format]
    if not route.fields:
        return _streamed([job.result_file], media.type, {})
    name = answer_name(job.files["model"][0].name, route.ending, reply.format)
    headers = {SUMMARY: _header_json(reply.summary), NOTES: _notes_header(reply.first_notes)}
    if not job.tells_all:
        return _streamed([job.result_file], media.type, headers | {"Content-Disposition": _attachment(name)})
    boundary = os.urandom(16).hex()
    start = f"--{boundary}\r\nContent-Disposition: form-data; name="
    parts = (
        f'{start}"outcome"\r\nContent-Type: application/json\r\n\r\n'.encode(),
        job.outcome_file,
        f'\r\n{start}"result"; filename="{name}"\r\nContent-Type: {media.type}\r\n\r\n'.encode(),
        job.result_file,
        f"\r\n--{boundary}--\r\n".encode(),
    )
    return _streamed(parts, f"{FORM}; boundary={boundary}", headers)


def _problem_headers(kind: Kind) -> dict[str, str]:
    return {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": str(_RETRY_AFTER)}}.get(kind.status, {})


def _streamed(parts: Sequence[bytes | Path], media_type: str, headers: dict[str, str], status: int = 200) -> Response:
    size = sum(len(each) if isinstance(each, bytes) else each.stat().st_size for each in parts)
    return StreamingResponse(_pieces(parts), status, headers | {"Content-Length": str(size)}, media_type)


def _pieces(parts: Sequence[bytes | Path]) -> Iterator[bytes]:
    for part in parts:
        if isinstance(part, bytes):
            yield part
            continue
        # No file stays open between pieces: if the client left, Windows could not remove it.
        for start in range(0, part.stat().st_size, _PIECE):
            with part.open("rb") as file:
                file.seek(start)
                piece = file.read(_PIECE)
            yield piece


def _attachment(name: str) -> str:
    """RFC 6266: the name in ASCII for old clients, and then as it is."""
    letters = (each for each in unicodedata.normalize("NFD", name) if not unicodedata.combining(each))
    in_ascii = re.sub(r"[^\w .()+-]", "_", "".join(letters), flags=re.ASCII)
    return f"attachment; filename=\"{in_ascii}\"; filename*=UTF-8''{quote(name, safe='')}"


def _header_json(value: Any) -> str:
    """Printable ASCII, since JSON escapes all else."""
    return json.dumps(value, separators=(",", ":"))


def _notes_header(notes: Sequence[dict[str, Any]]) -> str:
    """As many of the first notes as fit."""
    shown = [each | {"message": _shortened(each["message"])} for each in notes]
    while len(text := _header_json(shown)) > _LONGEST_NOTES:
        shown.pop()
    return text


def _shortened(message: str) -> str:
    return message if len(message) <= _LONGEST_MESSAGE else message[: _LONGEST_MESSAGE - 1] + "…"
