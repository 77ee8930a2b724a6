"""The difference of two models as plain data, which needs no model and survives pickling."""

from dataclasses import dataclass
from typing import Any

from ifcj.model.findings import Finding
from ifcj.schemas.diff_schema import Aspect, How


@dataclass(frozen=True, slots=True)
class Change:
    """One thing that differs in an element. `what` names it: `Name`, `Pset_DoorCommon.IsExternal`, `storey`.

    `before` and `after` are made of numbers in SI, texts, truth values, tuples and dicts, and are None for what is
    absent. `units` and `measures` have an item for each of the two.
    """

    aspect: Aspect
    what: str
    before: Any
    after: Any
    how: How = "changed"
    units: tuple[str | None, str | None] = (None, None)
    measures: tuple[str | None, str | None] = (None, None)

    @classmethod
    def of(cls, aspect: Aspect, what: str, before: Any, after: Any) -> "Change":
        """The change of something that is absent if it is None or empty."""
        how: How = "added" if before in (None, ()) else "removed" if after in (None, ()) else "changed"
        return cls(aspect, what, before, after, how)


@dataclass(frozen=True, slots=True)
class ElementDifference:
    """An object or a type, as the second model has it, or the first if it was removed."""

    ifc_guid: str | None
    type: str
    name: str | None
    storey: str | None = None
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Difference:
    """What turns the model in the file `before` into that in `after`. It is true if anything differs."""

    before: str
    after: str
    added: tuple[ElementDifference, ...] = ()
    removed: tuple[ElementDifference, ...] = ()
    changed: tuple[ElementDifference, ...] = ()
    # How many elements both have alike.
    unchanged: int = 0
    # Sentences on what was not compared, and why.
    not_compared: tuple[str, ...] = ()
    # What the readers got past or had to guess.
    notes: tuple[Finding, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.changed)
