"""The globalIds of objects and references, in a fixed width, so that millions of them need no Python objects."""

from binascii import a2b_hex
from typing import NamedTuple

import orjson

from ifcj.converter.ifcjson.read.spellings import as_uuid
from ifcj.model.guid import UUID

ID_BYTES = 16
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789abcdef", b"0" * 15)
_SHAPE_OF_UUID = b"00000000-0000-0000-0000-000000000000 "


class Ids(NamedTuple):
    """Some globalIds. Two have the same ID_BYTES in `packed` if they are spellings of the same id."""

    packed: bytes = b""
    # Their texts as a JSON list, unless each is a UUID in lower case, which its bytes spell.
    spellings: bytes = b""

    @classmethod
    def of(cls, texts: list[str]) -> "Ids":
        joined = " ".join([*texts, ""]).encode()
        if joined.translate(_DIGITS_AS_ZEROS) == _SHAPE_OF_UUID * len(texts):
            return cls(a2b_hex(joined.translate(None, b"- ")))
        return cls(b"".join(map(_packed, texts)), orjson.dumps(texts))

    def items(self) -> list[bytes]:
        return [self.packed[start : start + ID_BYTES] for start in range(0, len(self.packed), ID_BYTES)]

    def texts(self) -> list[str]:
        """Each id as the document spells it."""
        if self.spellings:
            return list(orjson.loads(self.spellings))
        uuids = map(bytes.hex, self.items())
        return [f"{each[:8]}-{each[8:12]}-{each[12:16]}-{each[16:20]}-{each[20:]}" for each in uuids]


def _packed(text: str) -> bytes:
    """The bytes of the UUID that a text stands for. Any other text can serve as an id too, and gets a digest."""
    uuid = as_uuid(text)
    if UUID.fullmatch(uuid):
        return a2b_hex(uuid.replace("-", ""))
    from hashlib import blake2b

    return blake2b(text.encode(), digest_size=ID_BYTES).digest()
