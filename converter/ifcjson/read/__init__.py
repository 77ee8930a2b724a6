"""Reads ifcJSON."""

__all__: list[str] = []
