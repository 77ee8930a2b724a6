"""Finds where findings stand in a JSON document. The parts that have findings are read again for that."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ifcj.converter.ifcjson.envelope import EnvelopeNote
from ifcj.converter.ifcjson.read.document import Document
from ifcj.converter.ifcjson.read.objects import PartReader
from ifcj.converter.ifcjson.read.steps import Steps
from ifcj.converter.ifcjson.read.syntax import Path, nearest, pointer, spans
from ifcj.converter.input.text import excerpt, placed
from ifcj.model.findings import Finding
from ifcj.model.values import Ref
from ifcj.model.wording import show
from ifcj.schemas.release import key_of

# A finding after its index, then the ordinal of its object in the part, and the path from there to the value.
_Request = tuple[int, Finding, int, Path | None]
# The findings that point at the value, not at its object.
_ON_VALUES = ("schema/", "syntax/", "model/invalid-guid")


@dataclass(frozen=True, slots=True)
class JsonLocator:
    reader: PartReader
    steps: Steps
    # The #number of each object of the document, and for each part how many objects and items come before it.
    numbers: "array[int]"
    objects_before: list[int]
    items_before: list[int]
    # The `ref` of each reference that leads nowhere, by the #number that was made up for it.
    made_up: dict[int, str]
    # The type of what each reference without a `type` leads to, by its `ref`.
    untyped: dict[str, str]
    # Whether any object came with an `expressId`. Otherwise the #numbers are the reader's own.
    had_ids: bool

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        return self.locate_paths([(finding, None) for finding in findings])

    def locate_paths(self, findings: Sequence[tuple[Finding, Path | None]]) -> list[Finding]:
        """`locate`, for findings that may come with the path from their object to the offending value."""
        wanted = {each.express_id for each, _ in findings if each.line is None and each.express_id is not None}
        found_at = self.steps.places_of(wanted, self.numbers) if wanted else ()
        ordinals: dict[int | None, int] = {self.numbers[ordinal]: ordinal for ordinal in found_at}
        by_part: dict[int, list[_Request]] = {}
        for which, (finding, steps) in enumerate(findings):
            if finding.line is None and (ordinal := ordinals.get(finding.express_id)) is not None:
                part = bisect_right(self.objects_before, ordinal) - 1
                by_part.setdefault(part, []).append((which, finding, ordinal - self.objects_before[part], steps))
        located: list[tuple[int | None, Finding]] = [(None, finding) for finding, _ in findings]
        for part, requests in by_part.items():
            for (which, *_), found in zip(requests, self._in_part(part, requests), strict=True):
                located[which] = found
        return placed(self.reader.document.text, located)

    def missing(self, number: Ref) -> str:
        return show(self.made_up[number]) if number in self.made_up else repr(number)

    def _in_part(self, part: int, requests: list[_Request]) -> Iterator[tuple[int, Finding]]:
        document = self.reader.document
        builder, items, root = self.reader.built(document.parts[part])
        paths: dict[int, Path] = {}
        for top in {bisect_right(builder.tops, ordinal) - 1 for _, _, ordinal, _ in requests}:
            paths.update(_paths(items[top], () if root is None else (*root, top)))
        asked = []
        for _, finding, ordinal, steps in requests:
            holder = builder.objects[ordinal]
            asked.append((finding, paths[id(holder)], _to_attribute(finding, holder) if steps is None else steps))
        source, base = document.source(document.parts[part])
        found = spans(source, [(*path, *steps) for _, path, steps in asked])
        for finding, path, steps in asked:
            inner = nearest((*path, *steps), found)
            value = None if inner == path else found[inner]
            first, last = found[path]
            offset = first
            if value and finding.rule.startswith(_ON_VALUES):
                path, offset = inner, value[0]
            if document.form != "whole":
                path = ("data", self.items_before[part] + int(path[0]), *path[1:])
            shown = excerpt(source, first, last, value)
            yield base + offset, replace(finding, pointer=pointer(path), excerpt=shown)


def locate_in_envelope(document: Document, notes: Sequence[EnvelopeNote]) -> list[Finding]:
    offsets = document.offsets_in_envelope([path for _, path in notes])
    findings = [replace(finding, pointer=pointer(path)) for finding, path in notes]
    return placed(document.text, list(zip(offsets, findings, strict=True)))


def _to_attribute(finding: Finding, holder: dict[str, Any]) -> Path:
    if finding.attribute == "GlobalId" and holder.get("ifcGuid") is not None:
        return ("ifcGuid",)
    return (key_of(finding.attribute),) if finding.attribute else ()


def _paths(item: Any, path: Path) -> Iterator[tuple[int, Path]]:
    """The `id` and the path of each object in an item."""
    waiting = [(item, path)]
    while waiting:
        value, path = waiting.pop()
        if type(value) is dict:
            yield id(value), path
        members = value.items() if type(value) is dict else enumerate(value)
        waiting += [(member, (*path, step)) for step, member in members if type(member) in (dict, list)]
