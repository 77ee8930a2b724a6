"""Reads a model from the bytes of any input."""

from dataclasses import replace

from ifcj.converter.container import unpack
from ifcj.converter.encoding import as_utf_8, decode
from ifcj.converter.recognition import Form, recognise, refuse_binary
from ifcj.converter.spf.reader import read_spf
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
    refuse_binary(text[:4096], file)
    source = decode(text, file, encoding)
    source = replace(source, notes=(*notes, *source.notes))
    if recognise(source.text, file) == "spf":
        return read_spf(source, schema, limits, run, streaming=streaming), "spf"
    from ifcj.converter.ifcjson.reader import read_json

    source = as_utf_8(source)
    return read_json(source.text, file, schema, limits, run, source.notes), "json"
