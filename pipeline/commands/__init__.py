"""The commands, one module each. A command parses its options and calls a public function."""

__all__: list[str] = []
