"""The arithmetic behind the geometric rules. It needs numpy, so a rule imports it only when it runs."""

__all__: list[str] = []
