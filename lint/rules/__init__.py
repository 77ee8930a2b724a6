"""The rule families, one module each. Every rule defined in this folder is found by the registry."""

__all__: list[str] = []
