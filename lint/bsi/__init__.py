"""The `bsi/` rules: what buildingSMART's validation service checks beyond the schema and the standard's sets."""

__all__: list[str] = []

# The releases that many of the rules are stated for.
IFC4X3 = "IFC4X3_ADD2"
SINCE_IFC4 = ("IFC4", IFC4X3)
