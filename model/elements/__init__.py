"""The one place that knows an element's properties, type and whereabouts."""

__all__: list[str] = []
