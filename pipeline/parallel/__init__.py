"""Spreading work over processes and clusters."""

__all__: list[str] = []
