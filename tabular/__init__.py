"""Elements as JSON and as rows."""

__all__: list[str] = []
