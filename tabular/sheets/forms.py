"""Works out what kind of property, and what type of value, a changed cell stands for."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ifcj.model.elements.properties import Property, PropertyKind
from ifcj.model.wording import show
from ifcj.schemas.property_sets import PropertyTemplate, standard_property
from ifcj.schemas.release import Aggregate, Type
from ifcj.tabular.sheets.contents import Contents
from ifcj.tabular.sheets.grid import Refusal
from ifcj.tabular.wide_cells import Sort, Subject

# The parts of a bounded value, each with its field of `Property`, and those of a table.
BOUNDS = {"lower": "lower", "upper": "upper", "setPoint": "set_point"}
HALVES = ("defining", "defined")
KINDS_BY_PART: dict[str, PropertyKind] = {**dict.fromkeys(BOUNDS, "bounded"), **dict.fromkeys(HALVES, "table")}
_SEVERAL_COLUMNS = ("complex", "bounded", "table")
_NO_SORT = Sort("nothing")


@dataclass(frozen=True, slots=True)
class Form:
    """What is not known is None. `keys` tell the edit what neither the element nor the standard does."""

    kind: PropertyKind | None
    declared: Type | None
    sort: Sort = _NO_SORT
    keys: Mapping[str, str] = field(default_factory=dict)


class Forms:
    def __init__(self, contents: Contents) -> None:
        self._contents, self._release = contents, contents.model.release
        self._peers: dict[tuple[Subject, str], tuple[Property, Sort] | None] = {}

    def of(self, element: int, subject: Subject, symbol: str) -> Form:
        """That of the present value, else that of the column's other values, else the standard's. Raises Refusal."""
        path, part = subject
        sort = self._contents.sort(element, subject) or _NO_SORT
        if len(path) == 1:
            return self._of_attribute(element, path[0], sort)
        kind, present = KINDS_BY_PART.get(part), self._contents.property(element, path)
        self._check_kind(element, path, kind)
        peer = self._peer(subject, symbol)
        if present and _has_values(present):
            measure = _measure(present, part)
            # A value that moves to its property's other column takes that one's measure.
            if peer is None or measure is None or self._contents.fits(sort, symbol):
                return Form(present.kind, self._declared(measure), sort)
        if present and kind is None and present.kind not in _SEVERAL_COLUMNS:
            kind = present.kind
        if peer:
            kind, measure = kind or peer[0].kind, _measure(peer[0], part)
            keys = {"kind": kind, "definingMeasure" if part == "defining" else "measure": str(measure)}
            return Form(kind, self._declared(measure), peer[1], keys)
        template = self._template(path)
        declared = self._declared(_measure(template, part)) if template else None
        if kind is None and template and template.kind not in _SEVERAL_COLUMNS:
            return Form(template.kind, declared)
        kind = kind or ("single" if present or template else None)
        return Form(kind, declared, keys={"kind": kind} if kind else {})

    def _of_attribute(self, element: int, name: str, sort: Sort) -> Form:
        instance = self._contents.instance(element)
        if name not in instance:
            raise Refusal(f"{instance.type} has no attribute {name}")
        declared = instance.declared_type(name)
        return Form("list", declared.item, sort) if type(declared) is Aggregate else Form("single", declared, sort)

    def _check_kind(self, element: int, path: tuple[str, ...], kind: PropertyKind | None) -> None:
        """A value in a column of another kind would take the place of those that the element has."""
        for end in range(2, len(path) + 1):
            present = self._contents.property(element, path[:end])
            if present is None or not _has_values(present):
                continue
            needed = kind if end == len(path) else "complex"
            if needed != (present.kind if present.kind in _SEVERAL_COLUMNS else None):
                cause = f"{show(present.name)} is of the kind '{present.kind}' here, which has other columns"
                raise Refusal(f"{cause}; a table cannot change a property's kind")

    def _peer(self, subject: Subject, symbol: str) -> tuple[Property, Sort] | None:
        """A property of the commonest kind and measure in a column."""
        if (subject, symbol) not in self._peers:
            counts, samples = Counter[tuple[str, str]](), {}
            for element, (_, sort) in self._contents.held.get(subject, {}).items():
                item = self._contents.property(element, subject.path)
                if item and (measure := _measure(item, subject.part)) and self._contents.fits(sort, symbol):
                    counts[item.kind, measure] += 1
                    samples[str(item.kind), measure] = item, sort
            self._peers[subject, symbol] = samples[counts.most_common(1)[0][0]] if counts else None
        return self._peers[subject, symbol]

    def _template(self, path: tuple[str, ...]) -> PropertyTemplate | None:
        found = standard_property(self._release, *path[:2])
        for name in path[2:]:
            found = found and found.properties.get(name)
        return found

    def _declared(self, measure: str | None) -> Type | None:
        return self._release.declaration(measure) if measure else None


def values_in(item: Property | None, part: str) -> list[Any]:
    """A property's values in one of its columns."""
    if item is None:
        return []
    if part in HALVES:
        return [row[HALVES.index(part)] for row in item.rows]
    value = getattr(item, BOUNDS.get(part, "value"))
    return [value] if value is not None else [] if part else list(item.values)


def _has_values(item: Property) -> bool:
    return bool(item.properties or item.reference) or any(values_in(item, part) for part in ("", *KINDS_BY_PART))


def _measure(item: Property | PropertyTemplate, part: str) -> str | None:
    return item.defining_measure if part == "defining" else item.measure
