"""Builds one part of a document, for the reader and again for the locator."""

from dataclasses import dataclass
from typing import Any

from ifcj.converter.ifcjson.read.builder import Builder, Inexact
from ifcj.converter.ifcjson.read.document import Document, Span, items_of
from ifcj.converter.ifcjson.read.part import Part
from ifcj.converter.ifcjson.read.syntax import NotJson, Path, spans
from ifcj.schemas.release import Release


@dataclass(frozen=True, slots=True)
class PartReader:
    document: Document
    release: Release

    @property
    def foreign(self) -> bool:
        return "ifcjFormat" not in self.document.envelope

    def part(self, span: Span) -> Part:
        return self.built(span)[0].part

    def built(self, span: Span, parsed: Any = None) -> tuple[Builder, list[Any], Path | None]:
        """The builder that has read a part, with the part's items and their path. `parsed` saves parsing it."""
        try:
            return self._built(span, self.document.value(span) if parsed is None else parsed, exact=False)
        except Inexact:
            return self._built(span, self.document.value(span, exact=True), exact=True)

    def _built(self, span: Span, value: Any, exact: bool) -> tuple[Builder, list[Any], Path | None]:
        items, root = items_of(value)
        if set(map(type, items)) - {dict}:
            stray = next(place for place, item in enumerate(items) if type(item) is not dict)
            cause = "each item of the document must be an object with a 'type', but this is no object"
            raise NotJson(cause, self._offset(span, root, stray))
        builder = Builder(self.release, self.foreign, exact)
        try:
            builder.build(items)
        except RecursionError:
            raise NotJson("a value is wrapped too deep", self._offset(span, root, len(builder.part.tops) - 1)) from None
        return builder, items, root

    def _offset(self, span: Span, root: Path | None, item: int) -> int:
        source, base = self.document.source(span)
        path = () if root is None else (*root, item)
        return base + spans(source, [path])[path][0]
