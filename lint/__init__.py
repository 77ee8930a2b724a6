"""Rules, constraints and reports. Nothing here changes a model."""

__all__: list[str] = []
