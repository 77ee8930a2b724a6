"""Tells by its content what a file is."""

import re
from typing import Literal

from ifcj.converter.text import Text, pieces
from ifcj.model.errors import ReadError

Form = Literal["spf", "json"]


def recognise(text: Text, file: str) -> Form:
    """The form of a model. Anything else is refused, with what it is."""
    head = next((piece for piece in pieces(text) if piece.strip()), b"").removeprefix(b"\xef\xbb\xbf").lstrip()[:4096]
    if not head:
        raise ReadError("the file is empty", file)
    if head.startswith((b"{", b"[")):
        return "json"
    if re.match(rb"(?i)/\*|ISO-10303-21|HEADER\s*;", head):
        return "spf"
    raise ReadError(
        "this is neither IFC in STEP text nor ifcJSON: it does not begin with ISO-10303-21; or {", file, 1, 1
    )
