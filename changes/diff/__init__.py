"""The difference of two models, element by element."""

__all__: list[str] = []
