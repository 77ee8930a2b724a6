"""Finding, reading and writing the user's files."""

__all__: list[str] = []
