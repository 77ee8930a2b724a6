"""The regular expressions of XML Schema, matched in linear time.

Python's `re` has another dialect, and it backtracks, so a pattern such as `(a+)+b` would hang it. Here a state is the
set of what may still follow (Antimirov's partial derivatives). Each step is worked out once and then looked up, and a
counted repeat is counted down instead of being written out.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from math import inf
from unicodedata import category

from ifcj.model.wording import show

_DEEPEST = 50
_LONGEST = 100_000
# A pattern may take the first of these many steps, and so many more for each character of text, but never more than the
# last. A step that is looked up does not count, so the patterns that people write stay far below that.
_RESERVE, _STEPS_A_CHARACTER, _MOST_STEPS = 300_000, 200, 5_000_000
_MOST_REMEMBERED = 200_000

_COUNTS = re.compile(r"\{([0-9]{1,18})(,([0-9]{1,18})?)?\}")
_CLASS_NAME = re.compile(r"\{([A-Za-z0-9-]{1,60})\}")
_CATEGORY = re.compile("L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?")
_REPEATS = {"?": (0, 1), "*": (0, inf), "+": (1, inf)}
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}

_Test = Callable[[str], bool]

_SHORTHANDS: dict[str, _Test] = {
    "s": " \t\n\r".__contains__,
    "d": lambda character: category(character) == "Nd",
    "w": lambda character: category(character)[0] not in "PZC",
}


class PatternError(Exception):
    """A pattern is malformed, or takes too many steps."""


@dataclass(frozen=True, slots=True, eq=False)
class _Character:
    test: _Test
    optional: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class _Choice:
    branches: tuple[_Chain | None, ...]
    optional: bool


@dataclass(frozen=True, slots=True)
class _Repeat:
    part: _Character | _Choice
    least: float
    most: float
    optional: bool


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class _Chain:
    """A part and what follows it. None is the end. Whatever is `optional` matches the empty text."""

    first: _Part
    rest: _Chain | None
    optional: bool


_Part = _Character | _Choice | _Repeat | _Chain


@dataclass(slots=True, eq=False, repr=False)
class _State:
    chains: frozenset[_Chain | None]
    after: dict[str, _State] = field(default_factory=dict)


class Pattern:
    """A pattern that must match a whole text. `borrowed` lists the signs of other dialects that were understood."""

    def __init__(self, source: str) -> None:
        if len(source) > _LONGEST:
            raise PatternError(f"it has more than {_LONGEST:,} characters")
        parser = _Parser(source)
        self.source = source
        self._whole = _chain(parser.whole(), None)
        self.borrowed = sorted(parser.borrowed)
        self._steps = self._characters = 0
        self._forget()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pattern) and other.source == self.source

    def __hash__(self) -> int:
        return hash(self.source)

    def matches(self, text: str) -> bool:
        """Raises PatternError if that takes too many steps."""
        state = self._start
        for character in text:
            self._characters += 1
            state = state.after.get(character) or self._step(state, character)
            if not state.chains:
                return False
        return any(map(_may_end, state.chains))

    def _forget(self) -> None:
        self._remembered = 0
        self._chains: dict[tuple[_Part, _Chain | None], _Chain] = {}
        self._states: dict[frozenset[_Chain | None], _State] = {}
        self._start = _State(frozenset([self._whole]))

    def _step(self, state: _State, character: str) -> _State:
        if self._remembered > _MOST_REMEMBERED:
            self._forget()
        found: set[_Chain | None] = set()
        seen: set[_Chain] = set()
        for chain in state.chains:
            while chain is not None and chain not in seen:
                seen.add(chain)
                self._take(chain.first, chain.rest, character, found)
                chain = chain.rest if chain.first.optional else None
        chains = frozenset(found)
        self._remembered += len(chains) + 1
        following = state.after[character] = self._states.setdefault(chains, _State(chains))
        return following

    def _take(self, part: _Part, rest: _Chain | None, character: str, found: set[_Chain | None]) -> None:
        """Add what may follow if `part` begins with the character."""
        self._steps += 1
        if self._steps > min(_RESERVE + _STEPS_A_CHARACTER * self._characters, _MOST_STEPS):
            raise PatternError(f"the pattern {show(self.source)} takes too many steps; give it fewer counted repeats")
        if isinstance(part, _Character):
            if part.test(character):
                found.add(rest)
        elif isinstance(part, _Choice):
            for branch in filter(None, part.branches):
                self._take(branch, rest, character, found)
        elif isinstance(part, _Chain):
            link: _Chain | None = part
            while link is not None:
                self._take(link.first, self._shared(link.rest, rest) if link.rest else rest, character, found)
                link = link.rest if link.first.optional else None
        elif part.most:
            again = _repeat(part.part, max(part.least - 1, 0), part.most - 1)
            self._take(part.part, self._shared(again, rest) if again.most else rest, character, found)

    def _shared(self, first: _Part, rest: _Chain | None) -> _Chain:
        """Equal chains are one object, so that a state holds each once."""
        if (first, rest) not in self._chains:
            self._remembered += 1
            self._chains[first, rest] = _chain(first, rest)
        return self._chains[first, rest]


class _Parser:
    """Follows the grammar in XML Schema 1.0, part 2, appendix F."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._at = 0
        self.borrowed: set[str] = set()

    def whole(self) -> _Choice:
        choice = self._choice(0)
        if self._next():
            raise PatternError("a ')' closes no group")
        return choice

    def _next(self, count: int = 1) -> str:
        return self._source[self._at : self._at + count]

    def _skip(self, signs: str) -> bool:
        found = self._source.startswith(signs, self._at)
        self._at += len(signs) * found
        return found

    def _character(self, lacking: str) -> str:
        if not (character := self._next()):
            raise PatternError(lacking)
        self._at += 1
        return character

    def _choice(self, depth: int) -> _Choice:
        branches = [self._branch(depth)]
        while self._skip("|"):
            branches.append(self._branch(depth))
        return _Choice(tuple(branches), any(map(_may_end, branches)))

    def _branch(self, depth: int) -> _Chain | None:
        parts = []
        while self._next() not in ("", "|", ")"):
            parts.append(self._repeated(self._atom(depth)))
        chain = None
        for part in reversed(parts):
            chain = _chain(part, chain)
        return chain

    def _repeated(self, atom: _Character | _Choice) -> _Part:
        least: float
        if counts := _COUNTS.match(self._source, self._at):
            self._at = counts.end()
            least = int(counts[1])
            most = int(counts[3]) if counts[3] else inf if counts[2] else least
            if most < least:
                raise PatternError(f"the counts in {counts[0]} are reversed")
        elif self._next() in _REPEATS:
            least, most = _REPEATS[self._next()]
            self._at += 1
        else:
            return atom
        # A lazy repeat matches the same whole texts.
        if self._skip("?"):
            self.borrowed.add("*?")
        return _repeat(atom, least, most)

    def _atom(self, depth: int) -> _Character | _Choice:
        sign = self._character("it ends too early")
        if sign == "(":
            return self._group(_deeper(depth))
        if sign == "[":
            return _Character(self._class(depth))
        if sign == ".":
            return _Character(_negated("\n\r".__contains__))
        if sign in "?*+":
            hint = "; any text is written .*" if sign == "*" else ""
            raise PatternError(f"the '{sign}' at character {self._at} has nothing to repeat{hint}")
        if sign in "{]":
            raise PatternError(f"the '{sign}' at character {self._at} needs a backslash before it")
        meant = self._escape() if sign == "\\" else sign
        return _Character(meant.__contains__ if isinstance(meant, str) else meant)

    def _group(self, depth: int) -> _Choice:
        if self._skip("?:"):
            self.borrowed.add("(?:")
        elif self._next() == "?":
            raise PatternError(f"XML Schema has no group that begins with ({self._next(2)}")
        choice = self._choice(depth)
        if not self._skip(")"):
            raise PatternError("a '(' is not closed")
        return choice

    def _class(self, depth: int) -> _Test:
        negative = self._skip("^")
        ranges: set[tuple[str, str]] = set()
        tests: list[_Test] = []
        while self._next() != "]" and self._next(2) != "-[":
            low = self._member()
            if not isinstance(low, str):
                tests.append(low)
                continue
            high = self._member() if self._next(2) not in ("-]", "-[") and self._skip("-") else low
            if not isinstance(high, str) or high < low:
                raise PatternError(f"the range that ends at character {self._at} is not valid")
            ranges.add((low, high))
        if not ranges and not tests:
            raise PatternError("a '[]' holds no character")
        without = self._class(_deeper(depth)) if self._skip("-[") else None
        if not self._skip("]"):
            raise PatternError("a '[' is not closed")

        @cache
        def test(character: str) -> bool:
            listed = any(low <= character <= high for low, high in ranges) or any(each(character) for each in tests)
            return listed != negative and not (without and without(character))

        return test

    def _member(self) -> str | _Test:
        sign = self._character("a '[' is not closed")
        return self._escape() if sign == "\\" else sign

    def _escape(self) -> str | _Test:
        """One character, or a test for a class of them."""
        sign = self._character("it ends with a backslash")
        # The standard's own examples escape signs that need no escape, such as the slash.
        if sign in _CONTROLS or not sign.isalnum():
            return _CONTROLS.get(sign, sign)
        if sign in "pP" and (name := _CLASS_NAME.match(self._source, self._at)):
            self._at = name.end()
            test = _named_class(name[1])
        elif sign in "iIcC":
            test = _from_tables(f"\\{sign.lower()}")
        elif sign in "sSdDwW":
            test = _SHORTHANDS[sign.lower()]
        else:
            raise PatternError(f"XML Schema has no escape \\{sign}")
        return _negated(test) if sign.isupper() else test


def _chain(first: _Part, rest: _Chain | None) -> _Chain:
    return _Chain(first, rest, first.optional and _may_end(rest))


def _repeat(part: _Character | _Choice, least: float, most: float) -> _Repeat:
    # Repeats of an optional part may all be empty, so none of them is needed.
    return _Repeat(part, 0 if part.optional else least, most, part.optional or not least)


def _may_end(chain: _Chain | None) -> bool:
    return chain is None or chain.optional


def _deeper(depth: int) -> int:
    if depth == _DEEPEST:
        raise PatternError(f"it is nested more than {_DEEPEST} deep")
    return depth + 1


def _negated(test: _Test) -> _Test:
    return lambda character: not test(character)


def _named_class(name: str) -> _Test:
    if _CATEGORY.fullmatch(name):
        return lambda character: category(character).startswith(name)
    return _from_tables(f"\\p{{{name}}}")


@cache
def _from_tables(escape: str) -> _Test:
    """Unicode's blocks and the characters of XML's names, for which Python has no tables."""
    from elementpath.regex import CharacterClass, RegexError

    try:
        characters = CharacterClass(escape)
    except RegexError:
        raise PatternError(f"{escape} is no category or block of Unicode") from None
    return lambda character: ord(character) in characters
