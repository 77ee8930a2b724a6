"""The default rules, in modules by family. Every rule defined in this folder is found by its family."""

__all__: list[str] = []
