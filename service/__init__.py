"""The HTTP service and its page, built on the public functions."""

__all__: list[str] = []
