"""From a file's bytes to text that can be parsed: archives, encodings, and what kind of file it is."""

__all__: list[str] = []
