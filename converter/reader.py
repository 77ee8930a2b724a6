"""Reads a model from the bytes of any input."""

from dataclasses import replace

from ifcj.converter.input.archives import is_archive, unpack
from ifcj.converter.input.encoding import Decoded, as_utf_8, decode, double_byte_refusal, without_trail_backslashes
from ifcj.converter.input.recognition import Form, recognise, refuse_binary
from ifcj.converter.input.text import Text
from ifcj.converter.spf.header import time_note
from ifcj.converter.spf.reader import read_spf
from ifcj.model.errors import ReadError
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.work import Runner


def refuse_by_start(head: bytes, file: str) -> None:
    """Refuse a stream by its first megabyte if that is no model, because the stream may have no end."""
    if not is_archive(head) and head.strip():
        refuse_binary(head, file)
        recognise(head.replace(b"\0", b"").lstrip(b"\xff\xfe"), file)


def read_model(
    text: Text,
    file: str,
    schema: str | None,
    encoding: str | None,
    limits: Limits,
    run: Runner,
    streaming: bool = False,
    recover: bool = False,
) -> tuple[Model, Form]:
    """The model, and the form that it came in. With `streaming`, SPF stays on disk.

    With `recover`, the damaged instances of SPF are left out.
    """
    if len(text) > limits.input_size:
        raise limits.refusal("input_size", file)
    text, notes = unpack(text, file, limits)
    refuse_binary(text[:4096], file)
    source = decode(text, file, encoding)
    source = replace(source, notes=(*notes, *source.notes))
    if recognise(source.text, file) == "spf":
        return read_spf(source, schema, limits, run, streaming=streaming, recover=recover), "spf"
    try:
        return _read_json(as_utf_8(source), schema, limits, run), "json"
    except ReadError as error:
        if _comes_from_encoding(error, source, schema, limits, run):
            raise double_byte_refusal(source, error.line, error.column) from None
        raise


def _comes_from_encoding(error: ReadError, source: Decoded, schema: str | None, limits: Limits, run: Runner) -> bool:
    """Half a Shift-JIS, GBK or Big5 character can be a backslash. It is to blame if reading gets further without."""
    if error.line is None or (other := without_trail_backslashes(source)) is None:
        return False
    try:
        _read_json(as_utf_8(other), schema, limits, run)
    except ReadError as later:
        return later.line is None or (later.line, later.column or 0) > (error.line, error.column or 0)
    return True


def _read_json(source: Decoded, schema: str | None, limits: Limits, run: Runner) -> Model:
    from ifcj.converter.ifcjson.read.document import Document, read_document
    from ifcj.converter.ifcjson.read.foreign.reader import ForeignReader
    from ifcj.converter.ifcjson.read.locator import locate_in_envelope
    from ifcj.converter.ifcjson.read.reader import Reader

    def read(document: Document, whole: object) -> Model:
        reader = Reader if "ifcjFormat" in document.envelope else ForeignReader
        model = reader(document, whole, source.file).read(schema, run, source.notes)
        if note := time_note(model.header.entries):
            key = "timeStamp" if "timeStamp" in document.envelope else "header"
            model.notes += tuple(locate_in_envelope(document, [(note, (key,) if key in document.envelope else ())]))
        return model

    return read_document(source.text, source.file, limits, read)
