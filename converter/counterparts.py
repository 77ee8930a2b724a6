"""Tells which instance of the original each instance of an edited document stands for."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ifcj.model.values import Ref, Row, references_in, renumbered
from ifcj.schemas.release import Release

_NAME = 2


class Statement(NamedTuple):
    number: int
    type: str
    row: Row


Statements = Mapping[int, Statement]
_Likeness = Callable[[Statement], Hashable]


class Counterparts:
    """`of` leads from a #number of the document to one of the original. No two lead to the same."""

    def __init__(self, document: Statements, original: Statements, release: Release, had_ids: bool) -> None:
        self._document, self._original = document, original
        self.of: dict[int, int] = {}
        self._taken: set[int] = set()
        self._passed_over = frozenset[str]()
        roots = release.family("IfcRoot")
        own, theirs = ([each.number for each in side.values() if each.type in roots] for side in (document, original))
        self._pair(own, theirs, [_by_guid(_numbered), _by_guid(_own_values), _by_guid(lambda _: None)])
        # Whether the document has the original's #numbers.
        self.numbered = had_ids and 2 * sum(number == other for number, other in self.of.items()) > len(self.of)
        if self.numbered:
            # An element whose GlobalId was replaced is still that element.
            self._pair(own, theirs, [lambda each: (_numbered(each), each.row[_NAME : _NAME + 1])])
        # A GlobalId that has found no counterpart by now is that of something new.
        self._passed_over = roots
        if self.numbered:
            self._pair(document, original, [_numbered])
        else:
            self._pair_by_place()

    def _pair_by_place(self) -> None:
        """An instance without a GlobalId is known by what holds it. Unchanged ones come first, in case they moved."""
        document, original = self._document, self._original
        tops = _unreferenced(document), _unreferenced(original)
        # Only what stands alone in the document has a `globalId`, from which the reader takes its #number.
        self._descend(list(self.of.items()), [_own_values])
        self._descend(self._pair(*tops, [_numbered_values, _own_values]), [_own_values])
        self._descend(self._pair(document, original, [_numbered_values]), [_own_values])
        self._descend([*self._pair(*tops, [_numbered]), *self.of.items()], [_own_values, lambda each: each.type])

    def _descend(self, pairs: Iterable[tuple[int, int]], likenesses: Sequence[_Likeness]) -> None:
        """Pair what these pairs hold in the same attributes, at any depth."""
        waiting = deque(pairs)
        while waiting:
            number, other = waiting.popleft()
            for value, former in zip(self._document[number].row, self._original[other].row, strict=False):
                if targets := references_in(value):
                    waiting += self._pair(targets, references_in(former), likenesses)

    def _pair(
        self, own: Iterable[int], theirs: Iterable[int], likenesses: Sequence[_Likeness]
    ) -> list[tuple[int, int]]:
        """Pair those that are still single and alike, in their order. Gives the new pairs."""
        found = []
        singles = [self._document[each] for each in own if each not in self.of and each in self._document]
        singles = [each for each in singles if each.type not in self._passed_over]
        for likeness in likenesses if singles else ():
            alike: dict[Hashable, deque[int]] = {}
            for other in dict.fromkeys(theirs):
                if other not in self._taken and other in self._original:
                    alike.setdefault(likeness(self._original[other]), deque()).append(int(other))
            for single in singles if alike else ():
                if single.number not in self.of and (others := alike.get(likeness(single))):
                    other = self.of[single.number] = others.popleft()
                    self._taken.add(other)
                    found.append((single.number, other))
        return found


def _unreferenced(statements: Statements) -> list[int]:
    referred = {target for each in statements.values() for target in references_in(each.row)}
    return [number for number in statements if number not in referred]


def _numbered(statement: Statement) -> Hashable:
    return statement.number, statement.type


def _own_values(statement: Statement) -> Hashable:
    return statement.type, renumbered(statement.row, lambda _: Ref)


def _numbered_values(statement: Statement) -> Hashable:
    return statement.number, _own_values(statement)


def _by_guid(likeness: _Likeness) -> _Likeness:
    return lambda statement: (statement.row[:1], likeness(statement))
