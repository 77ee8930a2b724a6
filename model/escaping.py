"""Keeps a model's text plain text on a terminal, in a CI log, in JSON and in XML."""

import re
from typing import Any

import orjson

from ifcj.model.wording import printable

# GitHub, Azure Pipelines and TeamCity obey `##[`, `##vso[` and `##teamcity[` anywhere in a line of a log.
_LOG_COMMAND = re.compile(r"(##[A-Za-z]*)\[")
# GitHub obeys `::` at the start of a line, also after white space.
_LEADING_COLONS = re.compile(r"\A(\s*):(?=:)")
# What JSON may hold unescaped, although a terminal acts on it: DEL, the C1 controls and the direction marks.
_ACTIVE_IN_JSON = re.compile(r"[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_XML_ENTITIES = (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;"))


def log_text(text: str) -> str:
    """One line that neither a terminal nor a CI runner takes for a command."""
    if not text.isprintable():
        text = printable(text)
    if "##" in text:
        text = _LOG_COMMAND.sub(r"\1\\x5b", text)
    return _LEADING_COLONS.sub(r"\1\\x3a", text) if "::" in text else text


def xml_text(text: str) -> str:
    """One line for an XML element or a quoted attribute. XML 1.0 cannot hold control characters, even escaped."""
    if not text.isprintable():
        text = printable(text).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")
    for character, entity in _XML_ENTITIES:
        text = text.replace(character, entity)
    if "##" in text:
        text = _LOG_COMMAND.sub(r"\1&#91;", text)
    return _LEADING_COLONS.sub(r"\1&#58;", text) if "::" in text else text


def json_bytes(value: Any) -> bytes:
    """One line of JSON that parses to `value` and is safe to print. A lone surrogate becomes `?`."""
    try:
        line = orjson.dumps(value)
    except orjson.JSONEncodeError:  # A #number beyond 64 bits, or a file name that is not Unicode.
        import json

        line = json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    if line.isascii() and b"##" not in line and b"\x7f" not in line:
        return line
    text = _ACTIVE_IN_JSON.sub(lambda match: f"\\u{ord(match[0]):04x}", line.decode())
    return _LOG_COMMAND.sub(r"\1\\u005b", text).encode()
