"""Edits by element, and the difference of two models."""

__all__: list[str] = []
