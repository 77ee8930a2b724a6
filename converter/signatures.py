"""Sorts instances into those that JSON Schema must see, and those for which another can stand in.

A signature is a statement's template with the types that its references lead to. Instances with one signature
are all valid or all invalid, and a model has a few thousand signatures.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from ifcj.converter.spf.bulk import FIRST_ITEMS
from ifcj.converter.spf.store import LONG, store_of
from ifcj.converter.spf.templates import MOST_TEMPLATES, SAMPLES, Group, Signature
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.values import Ref

# No declaration limits a string to fewer characters, except GlobalId's, which has a rule of its own.
_SHORT_STRING = 255
_MOST_REMEMBERED = 5 * MOST_TEMPLATES

Test = Callable[[Instance], bool]


class SignatureSieve:
    """Tests one instance of each signature, and remembers the answers."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._store = store_of(model)
        self._answers: dict[Signature, tuple[bool, bool]] = {}

    def sift(
        self, positions: Sequence[int], is_sound: Test, is_spared: Test
    ) -> tuple[dict[int, Signature | None], list[int], Links]:
        """The positions that are not known to be sound, those that are known to be spared, and the references of all.

        Each of the first has its signature, or None where no other instance can stand in.
        """
        if len(self._answers) > _MOST_REMEMBERED:
            self._answers = {}
        known = self._answers
        groups, others, links = self.groups(positions)
        examples = {signature: example for signature, example, _ in groups if signature not in known}
        for signature, instance in zip(examples, self._model.at(list(examples.values())), strict=True):
            known[signature] = is_sound(instance), is_spared(instance)
        doubtful: dict[int, Signature | None] = {at: None for at in others if not self._is_long_and_sound(at, is_sound)}
        spared: list[int] = []
        for signature, _, members in groups:
            sound, is_left_out = known[signature]
            if not sound:
                doubtful.update(dict.fromkeys(members(), signature))
            if is_left_out:
                spared += members()
        return dict(sorted(doubtful.items())), spared, links

    def is_long(self, instance: Instance) -> bool:
        return self._store.lengths[self._model.index.position(instance.id)] > LONG

    def groups(self, positions: Sequence[int]) -> tuple[list[Group], list[int], Links]:
        """The instances by signature, the positions of those that have none, and the references of all."""
        if self._store.is_large:
            from ifcj.converter.spf.arrays.signatures import by_signature

            batch = self._store.taken_apart(positions, self._store.is_regular)
            groups, others, links = by_signature(self._model, batch, _SHORT_STRING)
            return groups, others, links._replace(sources=positions)
        members: dict[Signature | None, list[int]] = {}
        regular, signatures = self._signatures(positions)
        for position, signature in zip(regular, signatures, strict=True):
            members.setdefault(signature, []).append(position)
        others = sorted({*members.pop(None, ()), *set(positions).difference(regular)})
        groups = [(key, some[0], partial(iter, some)) for key, some in members.items() if key]
        return groups, others, Links.of(self._model, positions)

    def _is_long_and_sound(self, position: int, is_sound: Test) -> bool:
        """In a long list whose items are alike, a few stand in for the rest."""
        if self._store.lengths[position] <= LONG:
            return False
        return is_sound(self._model.with_row(position, tuple(map(self._thinned, self._store.shortened(position)))))

    def _thinned(self, value: Any) -> Any:
        """Of a list of references to instances: the first ones, and one to each type."""
        if type(value) is not tuple or len(value) <= FIRST_ITEMS or set(map(type, value)) != {Ref}:
            return value
        index, rest = self._model.index, value[FIRST_ITEMS:]
        targets = index.positions(rest)
        if -1 in targets:
            return value
        return *value[:FIRST_ITEMS], *dict(zip(items_at(index.codes, targets), rest, strict=True)).values()

    def _signatures(self, positions: Sequence[int]) -> tuple[Sequence[int], Iterator[Signature | None]]:
        index = self._model.index
        regular, pieces = self._store.disassembled(positions)
        codes = (index.codes[each] if each >= 0 else -1 for each in index.positions(pieces.refs))
        lengths = map(len, pieces.strings)

        def signature(template: bytes) -> Signature | None:
            referred = tuple(islice(codes, template.count(SAMPLES[Ref]) - 1))
            longest = max(islice(lengths, template.count(SAMPLES[str])), default=0)
            return (template, referred) if longest <= _SHORT_STRING else None

        return regular, map(signature, pieces.templates)
