"""Units, and values that have one."""

__all__: list[str] = []
