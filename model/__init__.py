"""A model in memory: instances, units, properties and findings."""

__all__: list[str] = []
