"""The rules on the alignments of IFC4X3: the courses of roads and railways."""

__all__: list[str] = []
