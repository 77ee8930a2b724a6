"""Reads the JSON that other tools write."""

__all__: list[str] = []
