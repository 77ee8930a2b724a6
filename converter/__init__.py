"""SPF and ifcJSON, read and written."""

__all__: list[str] = []
