"""The header of a model."""

from dataclasses import dataclass

from ifcj.model.values import Row

# The mandatory entries of ISO 10303-21, clause 8.2: each attribute's name, and whether it is a list of strings.
ENTRIES = {
    "FILE_DESCRIPTION": {"description": True, "implementationLevel": False},
    "FILE_NAME": {
        "name": False,
        "timeStamp": False,
        "author": True,
        "organization": True,
        "preprocessorVersion": False,
        "originatingSystem": False,
        "authorization": False,
    },
    "FILE_SCHEMA": {"schemas": True},
}


@dataclass(frozen=True, slots=True)
class Header:
    """The header's entries in order, faulty and extra ones too, and the schema name that the model goes by."""

    schema: str
    entries: tuple[tuple[str, Row], ...]
