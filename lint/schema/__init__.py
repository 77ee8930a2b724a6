"""JSON Schema's check of each instance, and its findings in plain words."""

__all__: list[str] = []
