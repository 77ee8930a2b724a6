"""Takes a batch of statements apart into templates and literals. `templates.disassemble` is the plain twin.

The marks are the punctuation and the white space outside the strings, and the apostrophes around each string. What
stands between two marks is a word, and its first byte tells whether it is a literal.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import compress, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.spf.arrays.piece import with_plain_quotes
from ifcj.converter.spf.arrays.spans import Bytes, Flags, Numbers, Spans, as_bytes, starts_of
from ifcj.converter.spf.bulk import read_numbers
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.converter.spf.strings import Charset
from ifcj.converter.spf.templates import Values
from ifcj.model.values import Ref

# The kinds of word. One that is not a literal stays in the template.
_OTHER, REF, STRING, INTEGER, REAL = range(5)

_KIND_BY_FIRST_BYTE = np.zeros(256, np.uint8)
_KIND_BY_FIRST_BYTE[ord("#")], _KIND_BY_FIRST_BYTE[list(b"-0123456789")] = REF, INTEGER
# The sample of a string is the apostrophes around it.
_SAMPLE_LENGTHS = np.array([0, len("#0"), 0, len("0"), len("0.")], np.int64)
# These lengths keep a real finite, and an integer exact in JSON.
_LONGEST_INTEGER = 15
_USUAL_NUMBER = re.compile(rb"-?\d{1,40}(?:\.\d*(?:[Ee][-+]?0?\d\d?)?)?").fullmatch


class Disassembly(NamedTuple):
    """Statement `n` has the template `templates[choices[n]]`, and the next `counts[n]` of the literals."""

    templates: list[bytes]
    choices: Numbers
    counts: Numbers
    # The kind of each literal, and its text. That of a string lacks the apostrophes around it.
    kinds: Bytes
    literals: Spans
    # The values of the references, and those of the integers and the reals together.
    refs: Numbers
    numbers: list[int | float]

    def only(self, wanted: Flags) -> "Disassembly":
        """Some of the statements."""
        if wanted.all():
            return self
        kept = np.repeat(wanted, self.counts)
        refs, numbers = self.refs[kept[self.kinds == REF]], list(compress(self.numbers, kept[self.kinds >= INTEGER]))
        literals = self.kinds[kept], self.literals.at(kept), refs, numbers
        return Disassembly(self.templates, self.choices[wanted], self.counts[wanted], *literals)

    def each_template(self) -> Iterator[bytes]:
        return map(self.templates.__getitem__, self.choices.tolist())

    def values(self, charset: Charset) -> Values:
        is_real = self.kinds[self.kinds >= INTEGER] == REAL
        strings = self.literals.at(self.kinds == STRING)
        return {
            Ref: map(Ref, self.refs.tolist()),
            float: compress(self.numbers, is_real.tolist()),
            int: compress(self.numbers, (~is_real).tolist()),
            # The line ends were taken out, so one can stand between the strings.
            str: charset.decode_all(strings.joined(b"\n").split(b"\n")[: len(strings.starts)]),
        }


def disassemble(statements: bytes) -> Disassembly:
    """The statements are whole instances, so the first word of each is its own #number."""
    source, bare = _without_line_ends(statements)
    text = as_bytes(bare)
    marks, opens_string = _marks(text)
    kinds = _KIND_BY_FIRST_BYTE.take(text.take(marks[:-1] + 1))
    kinds[opens_string[:-1]] = STRING
    which = np.flatnonzero(kinds != _OTHER)
    kinds, starts = kinds[which], marks[which] + 1
    words = Spans(as_bytes(source), starts, marks[which + 1] - starts)

    firsts = which.searchsorted(np.flatnonzero(text.take(marks) == ord(";")))
    is_own = np.zeros(len(kinds), np.bool_)
    is_own[firsts[:-1]] = True
    refs = _read_refs(words, kinds, np.flatnonzero((kinds == REF) & ~is_own))
    numbers = _read_numbers(words, kinds, np.flatnonzero(kinds == INTEGER))
    if not kinds.all():
        which = np.flatnonzero(kinds)
        kinds, words, is_own, firsts = kinds[which], words.at(which), is_own[which], which.searchsorted(firsts)

    templates, choices = _templates(text, words, kinds)
    which = np.flatnonzero(~is_own)
    return Disassembly(templates, choices, np.diff(firsts) - 1, kinds[which], words.at(which), refs, numbers)


def _without_line_ends(statements: bytes) -> tuple[bytes, bytes]:
    """The text after a `;`, and the same with no comment, and no apostrophe that is part of an escape."""

    def joined(text: bytes) -> bytes:
        return b";" + text.replace(b"\n", b"").replace(b"\r", b"")

    source, bare = joined(statements), with_plain_quotes(statements)
    return source, source if bare is statements else joined(bare)


def _marks(text: Bytes) -> tuple[Numbers, Flags]:
    """The offset of each mark, and whether it opens a string."""
    is_mark = text <= ord(" ")
    for mark in b"(),;='":
        is_mark |= text == mark
    marks = np.flatnonzero(is_mark).astype(np.int64, copy=False)
    is_apostrophe = text.take(marks) == ord("'")
    apostrophes = np.flatnonzero(is_apostrophe)
    # A doubled apostrophe seems to close a string and to open the next at once.
    closing, opening = apostrophes[1:-1:2], apostrophes[2::2]
    doubled = marks[closing] + 1 == marks[opening]
    is_apostrophe[closing[doubled]] = is_apostrophe[opening[doubled]] = False
    in_string = np.logical_xor.accumulate(is_apostrophe)
    kept = is_apostrophe | ~in_string
    return marks[kept], in_string[kept]


def _read_refs(words: Spans, kinds: Bytes, which: NDArray[np.intp]) -> Numbers:
    """The values of these words, which begin with `#`. One that is no #number loses its kind."""
    counts = words.lengths[which] - 1
    ends = words.starts[which] + counts + 1
    values, is_odd = np.zeros(len(which), np.int64), (counts == 0) | (counts > NUMBER_DIGITS)
    for back in range(min(int(counts.max(initial=0)), NUMBER_DIGITS), 0, -1):
        digits = words.text.take(ends - back, mode="clip") - np.uint8(ord("0"))  # What is below "0" wraps round.
        digits *= counts >= back
        is_odd |= digits > 9
        values *= 10
        values += digits
    kinds[which[is_odd]] = _OTHER
    return values.compress(~is_odd)


def _read_numbers(words: Spans, kinds: Bytes, which: NDArray[np.intp]) -> list[int | float]:
    """The values of these words, which begin like numbers. Each gets its kind, or loses it if it is unusual."""
    words = words.at(which)
    joined = words.joined(b",")
    # A point or a letter makes a real.
    signs = np.flatnonzero((as_bytes(joined) == ord(".")) | (as_bytes(joined) > ord("9")))
    is_real = np.zeros(len(which), np.bool_)
    is_real[starts_of(words.lengths + 1).searchsorted(signs, "right") - 1] = True
    kinds[which[is_real]] = REAL
    is_usual = is_real | (words.lengths <= _LONGEST_INTEGER)
    if is_usual.all() and (values := read_numbers(b"(" + joined + b")")) is not None:
        return values
    texts = joined.split(b",")
    is_usual &= np.fromiter(map(bool, map(_USUAL_NUMBER, texts)), np.bool_, len(texts))
    kinds[which[~is_usual]] = _OTHER
    return [float(each) if b"." in each else int(each) for each in compress(texts, is_usual)]


def _templates(text: Bytes, words: Spans, kinds: Bytes) -> tuple[list[bytes], Numbers]:
    """Each word's sample is written over its start, and the rest of the word is cut out."""
    text = text.copy()
    text[words.starts[kinds == REF] + 1] = text[words.starts[kinds >= INTEGER]] = ord("0")
    text[words.starts[kinds == REAL] + 1] = ord(".")
    starts = np.append(0, words.starts + words.lengths)
    stops = np.append(words.starts + _SAMPLE_LENGTHS.take(kinds), len(text))
    templates = Spans(text, starts, stops - starts).joined().split(b";")[1:-1]
    known = defaultdict[bytes, int](count().__next__)
    choices = np.fromiter(map(known.__getitem__, templates), np.int64, len(templates))
    return list(known), choices
