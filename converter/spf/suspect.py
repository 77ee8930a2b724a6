"""Tells when the bytes in strings are likely to be of another encoding than the one they were read in."""

from collections.abc import Sequence

from ifcj.converter.spf.strings import Charset
from ifcj.model.findings import Finding


def suspect_encoding(samples: Sequence[tuple[int, bytes]], charset: Charset) -> tuple[int, Finding] | None:
    """The offset of a telling string and the warning about it. Each sample is a string's offset and content."""
    for offset, literal in samples:
        as_read = charset.decode(literal)
        if any("\x80" <= character <= "\x9f" for character in as_read):
            message = "strings hold bytes that are no Latin-1 text; name their --encoding"
            return offset, Finding("syntax/suspect-encoding", "warning", message)
    return None
