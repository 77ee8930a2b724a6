"""Reads a model from the bytes of any input."""

from dataclasses import replace

from ifcj.converter.container import unpack
from ifcj.converter.encoding import decode
from ifcj.converter.recognition import Form, recognise
from ifcj.converter.spf.reader import read_spf
from ifcj.converter.spf.strings import KEEP_BYTES
from ifcj.converter.text import Text
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.work import Runner


def read_model(
    text: Text,
    file: str,
    schema: str | None,
    encoding: str | None,
    limits: Limits,
    run: Runner,
    streaming: bool = False,
) -> tuple[Model, Form]:
    """The model, and the form that it came in. With `streaming`, SPF stays on disk."""
    if len(text) > limits.input_size:
        raise limits.refusal("input_size", file)
    text, notes = unpack(text, file, limits)
    source = decode(text, file, encoding)
    source = replace(source, notes=(*notes, *source.notes))
    if recognise(source.text, file) == "spf":
        return read_spf(source, schema, limits, run, streaming=streaming), "spf"
    from ifcj.converter.ifcjson.reader import read_json

    guessed = any(note.rule == "syntax/guessed-encoding" for note in source.notes)
    text = source.text[:].decode(source.charset.raw, KEEP_BYTES).encode() if guessed else source.text
    return read_json(text, file, schema, limits, run, source.notes), "json"
