"""Reads the XML of an IDS into a tree with line numbers. Nothing outside the file is ever opened."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.parsers.expat import errors

from ifcj.lint.ids.specifications import Flaw
from ifcj.lint.textfile import decode
from ifcj.model.errors import UsageError
from ifcj.model.wording import show

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]{0,100}encoding\s*=\s*["']([\w.:-]{1,40})["']""")
# UTF-32 without a byte-order mark, by the bytes of the first character that are not zero.
_WIDE = {b"\1\0\0\0": "utf-32-le", b"\0\0\0\1": "utf-32-be"}
_LEFT_OPEN = [errors.codes[each] for each in (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_TAG_MISMATCH)]
_OTHER_ENCODING = "The IDS is not in the encoding that it claims"
_WESTERN = "Windows-1252"
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode(_WESTERN, "replace") for byte in range(128, 256)}


@dataclass(slots=True)
class Node:
    """An element of XML. Its `tag` has no prefix."""

    tag: str
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)


def parse_markup(content: bytes, file: str) -> tuple[Node, list[Flaw]]:
    """The root, and the warnings on the encoding and the prefixes. Raises UsageError if it is not XML."""
    text, flaws = _decoded(content, file)
    # The declaration has done its job, and editors leave blank lines before it, which XML forbids.
    if declaration := _DECLARATION.match(text):
        text = re.sub(r"[^\n]", " ", declaration[0]) + text[declaration.end() :]
    if not text.lstrip().startswith("<"):
        raise UsageError(f"this is not an IDS: {'it is not XML' if text.strip() else 'the file is empty'}", file)
    # Namespaces are left unresolved, so that a file that forgets to declare one can still be read.
    parser = expat.ParserCreate("utf-8")
    open_nodes = [Node("", 0)]
    prefixes = {"", "xml"}

    def start(name: str, attributes: dict[str, str]) -> None:
        prefix, _, tag = name.rpartition(":")
        node = Node(tag, parser.CurrentLineNumber, attributes)
        prefixes.update(key.removeprefix("xmlns:") for key in attributes if key.startswith("xmlns:"))
        if prefix not in prefixes:
            prefixes.add(prefix)
            flaw = f"the namespace of the prefix {show(prefix)} is not declared"
            flaws.append(Flaw(node.line, flaw, "The IDS uses a prefix that it does not declare"))
        open_nodes[-1].children.append(node)
        open_nodes.append(node)

    def refuse_dtd(*_: object) -> None:
        """Entities can be declared only in a DTD, so this rules them out too."""
        cause = "the IDS has a DOCTYPE, and ifcj follows no DTD or entity; remove it"
        raise UsageError(cause, file, parser.CurrentLineNumber)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_nodes.pop()
    parser.CharacterDataHandler = lambda piece: open_nodes[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = refuse_dtd
    parser.buffer_text = True
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code) + _hint(text, error.lineno)
        if error.code in _LEFT_OPEN and len(open_nodes) > 1:
            reason = f"the <{open_nodes[-1].tag}> of line {open_nodes[-1].line} is not closed"
        cause = f"the IDS is not well-formed XML: {reason}"
        raise UsageError(cause, file, error.lineno, error.offset + 1) from None
    return open_nodes[0].children[0], flaws


def _decoded(content: bytes, file: str) -> tuple[str, list[Flaw]]:
    """Editors save a file anew and leave its declaration, so bytes that are plainly Unicode count for more."""
    if (wide := _WIDE.get(bytes(map(bool, content[:4])))) and (text := _in_encoding(content, wide)):
        return text, []
    found = _DECLARED_ENCODING.match(content)
    declared = found[1].decode() if found and not found[1].lower().startswith((b"utf", b"unicode")) else None
    try:
        text = decode(content, file)
    except UsageError as error:
        if declared and (text := _in_encoding(content, declared)):
            return text, []
        if b"\0" in content:
            raise
        # A file may be UTF-8 but for one pasted character.
        text = _with_line_feeds(content.decode("utf-8-sig", "surrogateescape").translate(_STRAY_BYTES))
        guess = f"some bytes are not {declared or 'UTF-8'}, so they are read as {_WESTERN}; save the file as UTF-8"
        return text, [Flaw(error.line or 1, guess, _OTHER_ENCODING)]
    if declared and content.isascii():
        return _in_encoding(content, declared) or text, []
    flaw = f"the file declares {declared}, but is read as the UTF-8 that it is in"
    return text, [Flaw(1, flaw, _OTHER_ENCODING)] if declared else []


def _in_encoding(content: bytes, encoding: str) -> str:
    """Empty if it is not in that encoding."""
    # As on the web, Latin-1 stands for the Windows code page that extends it.
    for name in (_WESTERN, encoding) if encoding.lower() in ("iso-8859-1", "latin1", "latin-1") else (encoding,):
        try:
            return _with_line_feeds(content.decode(name))
        except (LookupError, ValueError):
            continue
    return ""


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _hint(text: str, line: int) -> str:
    faulty = "".join(text.split("\n")[line - 1 : line])
    if re.search("=[“”„‘’]", faulty):
        return '; XML needs straight quotes (")'
    if re.search(r"&(?!(?:amp|lt|gt|quot|apos|#\w{1,8});)", faulty):
        return "; write & as &amp;"
    if re.search(r"[\0-\x08\x0b-\x1f]", faulty):
        return "; the line holds a control character"
    return "; the line holds a no-break space" if "\xa0" in faulty else ""
