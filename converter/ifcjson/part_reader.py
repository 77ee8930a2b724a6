"""Builds one part of a document, for the reader and again for the locator."""

from dataclasses import dataclass
from typing import Any

from ifcj.converter.ifcjson.builder import Builder, Inexact
from ifcj.converter.ifcjson.document import Document, Span
from ifcj.converter.ifcjson.part import Part
from ifcj.converter.ifcjson.syntax import Path
from ifcj.schemas.release import Release


@dataclass(frozen=True, slots=True)
class PartReader:
    document: Document
    release: Release
    depth: int

    @property
    def foreign(self) -> bool:
        return "ifcjFormat" not in self.document.envelope

    def part(self, span: Span) -> Part:
        return self.built(span)[0].part

    def built(self, span: Span, parsed: list[Any] | None = None) -> tuple[Builder, list[Any], Path | None]:
        """The builder that has read a part, with the part's items and their path. `parsed` saves parsing them."""
        try:
            return self._built(*((parsed, None) if parsed is not None else self.document.items(span)), exact=False)
        except Inexact:
            return self._built(*self.document.items(span, exact=True), exact=True)

    def _built(self, items: list[Any], path: Path | None, exact: bool) -> tuple[Builder, list[Any], Path | None]:
        builder = Builder(self.release, self.foreign, self.depth, exact)
        builder.build(items)
        return builder, items, path
