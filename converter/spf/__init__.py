"""IFC as STEP text (ISO 10303-21)."""

__all__: list[str] = []
