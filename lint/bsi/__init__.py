"""The `bsi/` rules: what buildingSMART's validation service checks beyond the schema and the standard's sets."""

__all__: list[str] = []
