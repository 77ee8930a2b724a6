"""Writes the items of `data`, one object at a time."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import orjson

from ifcj.converter.ifcjson.write.mapper import dangling_reference, map_row
from ifcj.converter.ifcjson.write.nesting import Nesting
from ifcj.model.identity import Identities
from ifcj.model.model import Model
from ifcj.model.values import Ref, Row


@dataclass(frozen=True)
class Items:
    model: Model
    identities: Identities
    # None in the flat layout.
    nesting: Nesting | None
    with_ids: bool
    separator: bytes

    def text(self, positions: Sequence[int]) -> bytes:
        """The items among these ascending positions, joined. All that stands inline in them is among them too."""
        rows = dict(zip(positions, self.model.store.rows(positions), strict=True))
        return self.separator.join([self._object(each, rows) for each in positions if not self._is_inline(each)])

    @cached_property
    def inverse_keys(self) -> list[list[str]]:
        """The keys of the inverse attributes, for each type's code."""
        entities = map(self.model.release.entity, self.model.index.names)
        return [[each.key for each in entity.inverses.values()] if entity else [] for entity in entities]

    def _object(self, position: int, rows: dict[int, Row]) -> bytes:
        index = self.model.index
        name = index.names[index.codes[position]]

        def refer(number: Ref) -> Any:
            target = index.position(number)
            if target < 0:
                return dangling_reference(number)
            # As a fragment, an inline object does not count towards the depth that orjson writes.
            return orjson.Fragment(self._object(target, rows)) if self._is_inline(target) else self._reference(target)

        found: dict[str, Any] = {"type": name}
        if not self._is_inline(position):
            found["globalId"] = self.identities.uuid(position)
        if self.with_ids:
            found["expressId"] = index.numbers[position]
        found |= map_row(name, rows[position], self.model.release, refer, position in self.identities.guid_kept_apart)
        if self.nesting:
            targets, inverses, sources = self.nesting.inverses
            for row in range(bisect_left(targets, position), bisect_right(targets, position)):
                key = self.inverse_keys[index.codes[position]][inverses[row]]
                found.setdefault(key, []).append(self._reference(sources[row]))
        return orjson.dumps(found)

    def _reference(self, position: int) -> dict[str, str]:
        index = self.model.index
        return {"type": index.names[index.codes[position]], "ref": self.identities.uuid(position)}

    def _is_inline(self, position: int) -> bool:
        return self.nesting is not None and self.nesting.depths[position] > 0
