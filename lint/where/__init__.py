"""The WHERE rules of the releases, in modules by subject."""

__all__: list[str] = []
