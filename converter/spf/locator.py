"""Finds where findings stand in SPF text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ifcj.converter.input.text import excerpt, places
from ifcj.converter.spf.store import SpfStore
from ifcj.model.findings import Excerpt, Finding
from ifcj.model.index import Index
from ifcj.schemas.release import Release


@dataclass(frozen=True, slots=True)
class SpfLocator:
    store: SpfStore
    index: Index
    release: Release

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        wanted: dict[int, set[str | None]] = {}
        for finding in findings:
            if finding.line is None and finding.express_id is not None:
                wanted.setdefault(finding.express_id, set()).add(finding.attribute)
        starts: dict[int, int] = {}
        excerpts: dict[tuple[int, str | None], Excerpt] = {}
        for number, attributes in wanted.items():
            if (position := self.index.position(number)) >= 0:
                starts[number], shown = self._excerpts(position, attributes)
                excerpts.update(((number, attribute), each) for attribute, each in shown.items())
        found = places(self.store.text, starts.values(), self.store.parser.charset.raw)

        def located(finding: Finding) -> Finding:
            number = finding.express_id
            if finding.line is not None or number is None or number not in starts:
                return finding
            line, column = found[starts[number]]
            return replace(finding, line=line, column=column, excerpt=excerpts[number, finding.attribute])

        return list(map(located, findings))

    def _excerpts(self, position: int, attributes: set[str | None]) -> tuple[int, dict[str | None, Excerpt]]:
        source, statement = self.store.source(position), self.store.statement(position)
        entity, offsets = self.release.entity(statement.keyword), statement.offsets
        shown = {}
        for attribute in attributes:
            span = None
            place = entity.positions.get(attribute, len(offsets)) if entity and attribute else len(offsets)
            if place + 1 < len(offsets):
                start, stop = offsets[place : place + 2]
                span = start, start + len(source[start:stop].rstrip().removesuffix(b",").rstrip())
            shown[attribute] = excerpt(source, statement.start, statement.end, span, self.store.parser.charset.raw)
        return self.store.starts[position] + statement.start, shown
