"""`ids/`: holds a model to a project's own requirements, written in buildingSMART's IDS."""

__all__: list[str] = []
