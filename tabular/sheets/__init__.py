"""Reads a wide table that a person has changed, and finds the edits in it."""

__all__: list[str] = []
