"""Decodes the small files that people edit: configurations and baselines."""

import codecs

from ifcj.model.errors import UsageError

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, file: str) -> str:
    """UTF-8, or UTF-16 as Windows saves it, with line feeds. A code page is refused: a guess could misread a name."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, errors="replace").count("\n") + 1
        cause = f"byte 0x{content[error.start]:02X} is not {encoding.upper()}; save the file as UTF-8"
        raise UsageError(cause, file, line) from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # TOML and JSON begin with an ASCII character, half of which is a zero byte in UTF-16.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(content.find(0, 0, 2), "utf-8")
