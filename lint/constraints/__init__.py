"""The model's own constraints: objectives, metrics and their aggregations."""

__all__: list[str] = []
