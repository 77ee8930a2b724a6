"""Writes the files of a multipart request to disk as they come.

Starlette's own reader has no limit for a file, and keeps it where a worker process cannot open it.
"""

import asyncio
import re
from collections.abc import Sequence
from email.message import Message
from email.utils import collapse_rfc2231_value
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from fastapi import Request
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser

from ifcj.files.locations import Local
from ifcj.model.limits import Limits
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.service.problems import Kind, Refusal, no_room
from ifcj.service.routes import Field

_LONGEST_HEADERS = 4 << 10
_LONGEST_NAME = 255
# Room for the boundaries and the headers of all parts.
_WRAPPING = 256 << 10


async def receive_files(
    request: Request, fields: Sequence[Field], folder: Path, limits: Limits
) -> dict[str, list[Local]]:
    """The files of each field that was sent. Raises Refusal or LimitError as soon as it is clear."""
    most = limits.input_size * len(fields) + _WRAPPING
    cause = f"the request is larger than {most:,} bytes; --max-input-size sets the limit for each of its files"
    too_large = Refusal(Kind.LIMIT, cause)
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    form, size = _Form(fields, folder, limits), 0
    try:
        try:
            parser = form.parser(_boundary(request.headers.get("content-type", ""), fields))
            async for piece in request.stream():
                if (size := size + len(piece)) > most:
                    raise too_large
                await asyncio.to_thread(parser.write, piece)
        finally:
            form.close()
    except FormParserError:
        raise Refusal(Kind.WRONG_CALL, "the body is not well-formed multipart/form-data") from None
    except OSError as error:
        raise no_room(error) from None
    return form.finished()


class _Form:
    """Takes the parser's events."""

    def __init__(self, fields: Sequence[Field], folder: Path, limits: Limits) -> None:
        self._fields = {each.name: each for each in fields}
        self._folder, self._limits = folder, limits
        self._files: dict[str, list[Local]] = {}
        self._headers = bytearray()
        self._parts = 0
        self._stream: IO[bytes] | None = None
        self._ended = False

    def parser(self, boundary: str) -> MultipartParser:
        return MultipartParser(
            boundary,
            {
                "on_part_begin": self._headers.clear,
                "on_header_field": self._add_to_headers,
                "on_header_value": self._add_to_headers,
                "on_header_end": lambda: self._headers.extend(b"\n"),
                "on_headers_finished": self._begin_file,
                "on_part_data": self._add_to_file,
                "on_part_end": self._end_file,
                "on_end": self._end,
            },
        )

    def close(self) -> None:
        if self._stream is not None:
            self._stream.close()

    def finished(self) -> dict[str, list[Local]]:
        if not self._ended:
            raise Refusal(Kind.WRONG_CALL, "the body ends before its last boundary, so a file may be cut short")
        for name, field in self._fields.items():
            if field.required and name not in self._files:
                raise _wrong(name, f"the field {name} is missing")
        return self._files

    def _add_to_headers(self, content: bytes, start: int, end: int) -> None:
        self._headers += content[start:end]
        if len(self._headers) > _LONGEST_HEADERS:
            raise Refusal(Kind.WRONG_CALL, f"the headers of a part are longer than {_LONGEST_HEADERS:,} bytes")

    def _begin_file(self) -> None:
        # The parser leaves out the colon after a header's name.
        found = re.search(r"(?im)^content-disposition(.*)", self._headers.decode(errors="replace"))
        _, parameters = _parsed(found[1] if found else "")
        self._field = name = parameters.get("name", "")
        if name not in self._fields:
            hint = did_you_mean(name, self._fields) or f"; it takes {listing(list(self._fields))}"
            raise _wrong(name, f"this route has no field {show(name)}{hint}")
        # Browsers write these three characters of a name so, and leave any other percent sign as it is.
        self._given_name = re.sub("%22|%0D|%0A", lambda match: unquote(match[0]), parameters.get("filename", ""))
        self._parts += 1
        path = self._folder / f"upload-{self._parts}"
        self._file = Local(self._given_name[-_LONGEST_NAME:] or name, str(path))
        self._stream = path.open("xb")

    def _add_to_file(self, content: bytes, start: int, end: int) -> None:
        assert self._stream is not None
        if self._stream.tell() + end - start > self._limits.input_size:
            raise self._limits.refusal("input_size", self._file.name)
        self._stream.write(content[start:end])

    def _end_file(self) -> None:
        self.close()
        if not self._given_name and not self._file.size():  # A form sends this where no file was chosen.
            Path(self._file.path).unlink()
            return
        files, most = self._files.setdefault(self._field, []), self._fields[self._field].most
        if len(files) == most:
            raise _wrong(self._field, f"the field {self._field} takes {'one file' if most == 1 else f'{most} files'}")
        files.append(self._file)

    def _end(self) -> None:
        self._ended = True


def _boundary(content_type: str, fields: Sequence[Field]) -> str:
    media_type, parameters = _parsed(content_type)
    if media_type != "multipart/form-data" or not re.fullmatch("[ -~]{1,200}", parameters.get("boundary", "")):
        needed = " ".join(f"-F {each.name}=@FILE" for each in fields if each.required)
        raise Refusal(Kind.WRONG_CALL, f"the body must be multipart/form-data with a boundary, as from curl {needed}")
    return parameters["boundary"]


def _parsed(header: str) -> tuple[str, dict[str, str]]:
    """A header's value and its parameters. A parameter in the encoding of RFC 8187 wins over its plain namesake."""
    message = Message()
    message["header"] = header
    try:
        (value, _), *parameters = message.get_params(header="header") or [("", "")]
        texts = {name.lower(): text if type(text) is str else collapse_rfc2231_value(text) for name, text in parameters}
    except (TypeError, ValueError):
        raise Refusal(Kind.WRONG_CALL, f"cannot read the header {show(header)}") from None
    return value.lower(), {name: text.encode(errors="replace").decode() for name, text in texts.items()}


def _wrong(field: str, cause: str) -> Refusal:
    return Refusal(Kind.WRONG_CALL, cause, {"field": field})
