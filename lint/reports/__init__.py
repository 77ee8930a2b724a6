"""One renderer per report format."""

__all__: list[str] = []
