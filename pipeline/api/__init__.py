"""The public functions, one module for each job."""

__all__: list[str] = []
