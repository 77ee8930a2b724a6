"""What the subjects share, and how their propositions become rules."""

__all__: list[str] = []
