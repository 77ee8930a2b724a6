"""What becomes of a text on its way through a spreadsheet and a code page, and the words that a spreadsheet has."""

import re
import unicodedata

from ifcj.model.csv_cells import unguarded
from ifcj.tabular.sheets.grid import Cell

# TRUE and FALSE in the languages of Excel and LibreOffice.
_TRUE = (
    "true wahr vrai vero verdadero verdadeiro waar sant sann sand tosi prawda pravda igaz doğru adevărat "
    "истина істина αληθές αληθης cert tõene točno"
)
_FALSE = (
    "false falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanlış fals "
    "ложь хибність ψευδές ψευδης väär netočno"
)
_YES, _NO = "1 yes y ja oui sí si sì sim tak да .t. t", "0 no n nein non nee nej nei não nie нет .f. f"
_LINE_END = re.compile(r"\r\n?")
# Workbooks cannot hold most of these. OpenDocument spells a tab in a way that calamine passes over.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff]")
# The errors of formulas in any language, and what a column that is too narrow shows.
_ERROR = re.compile(r"#(?:[¡¿]?[A-ZÀ-ÞĀ-ſА-Я_./]{3,}0?[!?]|N[/.]?[ADVB]|Н/Д|SAKNAS|##+)|(?:Err|Fehler) ?:\d{3}")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
# The byte behind each character of Windows-1252. LibreOffice has private characters for the five undefined ones.
_BYTES = {
    character: byte
    for byte in range(0x80, 0x100)
    for character in bytes([byte]).decode("cp1252", "ignore") or (chr(byte), chr(0xF100 + byte))
}
_FOLLOWING = "[{}]".format("".join(character for character, byte in _BYTES.items() if byte < 0xC0))
_MISREAD = re.compile(f"[Â-ß]{_FOLLOWING}|[à-ï]{_FOLLOWING}{{2}}|[ð-ô]{_FOLLOWING}{{3}}")
# What Windows saves for a character that the code page lacks, where that is not the letter without its accent.
_BEST_FIT = str.maketrans("łŁđĐıħĦøØΩ≤≥−‐′″∞", "lLdDihHoOO==--'\"8")


def _truths(true: str, false: str) -> dict[str, bool]:
    return {word.upper(): truth for truth, words in ((True, true), (False, false)) for word in words.split()}


_TRUTHS, _ANSWERS = _truths(_TRUE, _FALSE), _truths(_YES, _NO)


def truth(cell: Cell) -> bool | None:
    """What a cell says if it is one of a spreadsheet's truth values."""
    return cell if type(cell) is bool else _TRUTHS.get(cell.strip().upper()) if type(cell) is str else None


def answer(cell: Cell) -> bool | None:
    """`truth` of a cell where nothing else can be meant, so that yes and 1 count too."""
    if type(cell) in (int, float):
        return cell == 1 if cell in (0, 1) else None
    return _ANSWERS.get(cell.strip().upper(), truth(cell)) if type(cell) is str else truth(cell)


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text.strip()))


def meant(text: str) -> str:
    """A cell's text without the blanks around it, and without what keeps a spreadsheet from calculating with it."""
    kept = _KEPT_AS_TEXT.fullmatch(text.strip())
    return _LINE_END.sub("\n", kept[1] if kept else unguarded(text)).strip()


def same_text(text: str, original: str, code_page: str | None) -> bool:
    """Whether a spreadsheet may have made the text of the original, leaving aside numbers and dates."""
    spellings, wanted = {_plain(text), _plain(meant(text))}, _plain(original)
    # An apostrophe in front marks a cell as text, and programs differ in whether they keep it.
    if spellings & {wanted, "'" + wanted} or any("'" + each == wanted for each in spellings):
        return True
    if original.isascii():
        return False
    # A code page also puts question marks for the control characters past ASCII.
    originals = {wanted, _LINE_END.sub("\n", original).strip()}
    return _plain(meant(repaired(text))) == wanted or any(
        is_garbled(each, before, code_page) for each in spellings for before in originals
    )


def repaired(text: str) -> str:
    """A text whose UTF-8 was read as Windows-1252, as it was meant: `Tür` for `TÃ¼r`. What was typed later stays."""

    def character(match: re.Match[str]) -> str:
        try:
            return bytes(_BYTES[each] for each in match[0]).decode()
        except UnicodeDecodeError:
            return match[0]

    return _MISREAD.sub(character, text)


def is_garbled(text: str, original: str, code_page: str | None) -> bool:
    """Whether the text is the original with `?`, or a plainer letter, for each character that a code page lacks."""
    if len(text) > len(original):
        # Windows saves two question marks for a character that takes two units of UTF-16.
        original = "".join("\ufffd\ufffd" if each > "\uffff" else each for each in original)
    return len(text) == len(original) and all(
        now == before or (not before.isascii() and (now in "?\ufffd" or now == _fitted(before, code_page)))
        for now, before in zip(text, original, strict=True)
    )


def has_lost_characters(text: str, original: str, code_page: str | None) -> bool:
    """Whether a changed text has question marks that a code page put there."""
    if "\ufffd" in text and "\ufffd" not in original:
        return True
    lost = any(not each.isascii() and each not in text for each in original)
    return text.count("?") > original.count("?") and (lost or (code_page is not None and "??" in text))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", _CONTROL.sub("", _LINE_END.sub("\n", text))).replace("\xa0", " ").strip()


def _fitted(character: str, code_page: str | None) -> str:
    """Windows-1252 has é, so only a person turns that into e."""
    if code_page is None or character.encode(code_page, "ignore"):
        return character
    return unicodedata.normalize("NFKD", character)[0].translate(_BEST_FIT)
