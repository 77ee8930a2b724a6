"""IFC as ifcJSON, in the nested, flat and NDJSON layouts."""

__all__: list[str] = []
