"""Tells when the bytes in strings are likely to be of another encoding than the one they were read in.

A string is telling if no Western language would write it so. Each encoding then reads the telling
strings, and is judged by how much of its reading is everyday characters of its script.

charset-normalizer does not serve, because a model has only a few short names to go by. Version 3.5 misreads
35 of the 39 Western names in the tests, even when held to these encodings and Windows-1252, and takes a real
model's `W/m²K` for Shift-JIS. Sound files would get a warning.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ifcj.converter.input.text import KEEP_BYTES
from ifcj.model.findings import Finding
from ifcj.model.wording import show

_CONVINCING = 0.7
_MOST_JUDGED = 200
_LONGEST = 300

_RUNS = re.compile(r"[^\0-\x7f]+")
_CONTROLS = re.compile(rb"[\x80-\x9f]")
# The letters beyond ASCII of German, the Nordic languages, French, Spanish, Portuguese and Italian.
_ALPHABETS = ("äöüßé", "åäöõüéšž", "æøåé", "áðéíóúýþæö", "àâçéèêëîïôùûüœ", "áéíóúñü", "áàâãçéêíóôõúºª", "àèéìòù")
_SIGNS = "\xa0°²³¹µ±×·½¼¾Øø§£¥€©®™•–—…‰"
# Signs and opening marks, then letters, then closing marks and signs.
_WESTERN_RUN = re.compile(rf"[{_SIGNS}«»¿¡„“‘’]*(?P<letters>[^\W\d_²³¹½¼¾µ]*)[\xa0°²³®™«»“”’´…–—]*")
_NEVER_WESTERN = re.compile(
    r"[\x80-\x9fƒ†‡ˆ˜]|[a-z][ŒŠŽ]|[ÄÅ][šžœ]|”[A-Za-z]|[ÂÃ][^\w\0-\x7f]|[ÂÃ][²³ºªµ]|(?:^’|•)[^\0-\x7f\xa0]"
)
_RARE_LETTER = re.compile("[\u0180-\u0217\u021c-\u0390\u0460-\u07ff]")
_CYRILLIC_WORD = re.compile(r"[А-ЯЁІЇЄ]*[а-яёіїє]*")


class _Sample(NamedTuple):
    offset: int
    content: bytes
    escaped: bool


class _Encoding(NamedTuple):
    codec: str
    name: str
    # From 0 to 1, how usual a run of characters beyond ASCII is in text of this encoding.
    usual: Callable[[str], float]


def suspect_encoding(
    literals: Sequence[tuple[int, bytes]],
    raw: str,
    escaped: str | None = None,
    unescaped: Callable[[bytes], bytes] = lambda _: b"",
) -> tuple[int, Finding] | None:
    """The offset of a telling string and the warning about it. Each literal is a string's offset and content.

    The literals were read with the codec `raw`, and the bytes that `unescaped` finds in them with `escaped`.
    """
    # Only what was read as Windows-1252 or Latin-1 for want of knowing better is in doubt.
    samples = []
    for literal, offset in {literal: offset for offset, literal in reversed(literals)}.items():
        if raw != "utf-8" and not literal.isascii():
            samples.append(_Sample(offset, _from_first_high_byte(literal.translate(None, b"\r\n")), escaped=False))
        elif not (content := unescaped(literal)).isascii() and not (escaped and _reads(content, escaped)):
            samples.append(_Sample(offset, _from_first_high_byte(content), escaped=True))
    samples.sort()
    telling = [each for each in samples if not _is_western(each.content)][:_MOST_JUDGED]
    # Latin-1 has only control characters from 0x80 to 0x9F, which no author means.
    controls = [each for each in samples if each.escaped and _CONTROLS.search(each.content)]
    widespread = 4 * len(telling) >= min(len(samples), _MOST_JUDGED)
    if telling:
        # A file can have both: on macOS, the path in the header is UTF-8 whatever the names are.
        legacy = [each for each in telling if not _is_utf_8(each.content)]
        telling = legacy if 2 * len(legacy) >= len(telling) else [each for each in telling if each not in legacy]
        encoding, score = _likeliest([each.content for each in telling])
        if score >= _CONVINCING and (widespread or controls or encoding.codec == "utf-8"):
            return _warning(max(telling[:10], key=lambda each: _score(each.content, encoding)[0]), encoding)
    if controls and not (telling and widespread):
        return _warning(controls[0], _Encoding("cp1252", "Windows-1252", len))
    if controls or (widespread and len(telling) >= 3):
        return _warning(telling[0], None)
    return None


def likeliest_double_byte(contents: list[bytes]) -> tuple[str, str]:
    """The name and the codec that suit these strings best, of those in which a second byte can be a backslash."""
    candidates = [each for each in _ENCODINGS if each.codec in ("cp932", "gbk", "cp950")]
    best = max(candidates, key=lambda each: _share_of_usual(contents, each))
    return best.name, best.codec


def _from_first_high_byte(content: bytes) -> bytes:
    plain = len(content) - len(content.lstrip(bytes(range(128))))
    return content[max(plain - 30, 0) :][:_LONGEST]


def _reads(content: bytes, codec: str) -> bool:
    try:
        content.decode(codec)
    except UnicodeError:
        return _is_utf_8(content)
    return True


def _is_utf_8(content: bytes) -> bool:
    """A sample may be cut short in a character."""
    return "\ufffd" not in content.decode("utf-8", "replace")[: None if len(content) < _LONGEST else -1]


def _is_western(content: bytes) -> bool:
    text = content.decode("cp1252", KEEP_BYTES)
    return not _NEVER_WESTERN.search(text) and all(map(_is_western_run, _RUNS.findall(text)))


def _is_western_run(run: str) -> bool:
    if len(set(run)) == 1:
        return True
    match = _WESTERN_RUN.fullmatch(run)
    return match is not None and any(set(match["letters"].lower()) <= set(each) for each in _ALPHABETS)


def _likeliest(contents: list[bytes]) -> tuple[_Encoding, float]:
    scores = [_share_of_usual(contents, encoding) for encoding in _ENCODINGS]
    best = max(range(len(scores)), key=scores.__getitem__)
    codecs = [each.codec for each in _ENCODINGS]
    # Hangul has the codes of only 3 in 5 common Chinese characters, so Chinese does not stay among them for long.
    if codecs[best] == "gbk" and scores[korean := codecs.index("cp949")] == scores[best]:
        hangul = set(b"".join(contents).decode("cp949", "ignore")) - set(map(chr, range(128)))
        best = korean if len(hangul) > 7 else best
    return _ENCODINGS[best], scores[best]


def _share_of_usual(contents: list[bytes], encoding: _Encoding) -> float:
    scores = [_score(content, encoding) for content in contents]
    return sum(usual for usual, _ in scores) / max(sum(characters for _, characters in scores), 1)


def _score(content: bytes, encoding: _Encoding) -> tuple[float, int]:
    """How many of the characters beyond ASCII are usual, and how many there are."""
    text = content.decode(encoding.codec, "replace")
    usual, characters = 0.0, 0
    for run in _RUNS.finditer(text):
        in_latin_word = any(each.islower() for each in text[max(run.start() - 1, 0) : run.end() + 1] if each.isascii())
        weight = 0.5 if in_latin_word and len(run[0]) < 3 and encoding.codec != "utf-8" else 1
        usual += 0 if "\ufffd" in run[0][:-1] else weight * encoding.usual(run[0]) * len(run[0])
        characters += len(run[0])
    return usual, characters


def _warning(sample: _Sample, encoding: _Encoding | None) -> tuple[int, Finding]:
    where = "the bytes in \\X\\ and \\S\\ escapes" if sample.escaped else "the file's strings"
    read_as = "Latin-1" if sample.escaped else "Windows-1252"
    as_read = show(sample.content.decode("latin-1" if sample.escaped else "cp1252", KEEP_BYTES))
    if encoding is None:
        message = f"{where} are read as {read_as}, but {as_read} is no text; name their --encoding"
    else:
        meant = show(sample.content.decode(encoding.codec, "replace"))
        message = (
            f"{where} are read as {read_as}, but seem to be {encoding.name}: "
            f"{as_read} is {meant} with --encoding {encoding.codec}"
        )
    return sample.offset, Finding("syntax/suspect-encoding", "warning", message)


def _usual_in_utf_8(run: str) -> float:
    """Bytes are seldom valid UTF-8 by chance, but for a lone pair that gives a letter of a rare script."""
    rare = len(run) < 3 and _RARE_LETTER.search(run)
    return 0 if rare else 1 - run.count("\ufffd") / len(run)


def _usual_in_cyrillic(run: str) -> float:
    word = run.strip("«»№°–—…“”„\xa0")
    if not _CYRILLIC_WORD.fullmatch(word) or word[:1] in tuple("ЬЪЫьъы"):
        return 0
    # Capitals have the codes of common Chinese characters, and a word without a vowel is at best an abbreviation.
    capitals = sum(map(str.isupper, word))
    if len(word) < 3 or 1 < capitals < len(word):
        return 0.75
    return 1 if set(word.lower()) & set("аеёиоуыэюяіїє") else 0.6


def _by_code(codec: str, *common: tuple[int, int, float], lowest_trail: int = 0x40) -> Callable[[str], float]:
    """For a double-byte encoding, whose standard puts the everyday characters into ranges of their own."""

    def usual(character: str) -> float:
        code = character.encode(codec, "ignore")
        if not code or code[-1] < lowest_trail:
            return 0
        return next((weight for low, high, weight in common if low <= int.from_bytes(code) <= high), 0.2)

    return lambda run: sum(map(usual, run)) / len(run)


# Of two that read equally well, the earlier is named.
_ENCODINGS = (
    _Encoding("utf-8", "UTF-8", _usual_in_utf_8),
    _Encoding("cp1251", "Windows-1251", _usual_in_cyrillic),
    _Encoding("cp932", "Shift-JIS", _by_code("cp932", (0x8140, 0x83D6, 1), (0x8740, 0x9872, 1), (0xA6, 0xDF, 0.75))),
    _Encoding("gbk", "GBK", _by_code("gbk", (0xA1A1, 0xA3FE, 1), (0xB0A1, 0xD7F9, 1), lowest_trail=0xA1)),
    _Encoding("cp949", "Korean", _by_code("cp949", (0xA1A1, 0xA3FE, 1), (0xB0A1, 0xC8FE, 1), lowest_trail=0xA1)),
    _Encoding("cp950", "Big5", _by_code("cp950", (0xA140, 0xC67E, 1))),
)
