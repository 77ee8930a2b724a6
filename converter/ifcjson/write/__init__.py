"""Writes ifcJSON."""

__all__: list[str] = []
