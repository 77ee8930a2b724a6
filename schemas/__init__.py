"""What each IFC release declares, and the JSON Schema and TypeScript made from it."""

__all__: list[str] = []
