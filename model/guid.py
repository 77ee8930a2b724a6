"""GlobalIds, and the UUIDs that they spell."""

import re
from binascii import a2b_base64, b2a_base64
from collections.abc import Sequence

_IFC_DIGITS = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_BASE64_DIGITS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_TO_BASE64 = bytes.maketrans(_IFC_DIGITS, _BASE64_DIGITS)
_FROM_BASE64 = bytes.maketrans(_BASE64_DIGITS, _IFC_DIGITS)

# 22 digits of six bits hold 128 bits, so the first digit is 3 at most.
GUID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
UUID = re.compile(r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")

# A derived UUID (version 8 of RFC 9562) spells an instance's #number in decimal digits.
DERIVED_PREFIX = "1fc10000-0000-8000-8000-"
_DERIVED = re.compile(r"1fc10000-([0-9]{4})-8000-8000-([0-9]{12})")


def expand(guid: str) -> str:
    """The UUID that a valid GlobalId spells."""
    digits = a2b_base64(b"AA" + guid.encode().translate(_TO_BASE64)).hex()
    return f"{digits[4:12]}-{digits[12:16]}-{digits[16:20]}-{digits[20:24]}-{digits[24:]}"


def expand_all(guids: Sequence[bytes]) -> bytes:
    """`expand` of each, joined: 36 bytes a GlobalId."""
    digits = a2b_base64(b"AA".join([b"", *guids]).translate(_TO_BASE64)).hex().encode()
    uuids = bytearray(b"-") * (36 * len(guids))
    for source, target in enumerate((place for place in range(36) if place not in (8, 13, 18, 23)), start=4):
        uuids[target::36] = digits[source::36]
    return bytes(uuids)


def compress(uuid: str) -> str:
    """The GlobalId that spells a UUID."""
    digits = b2a_base64(bytes.fromhex("0000" + uuid.replace("-", "")), newline=False)
    return digits[2:].translate(_FROM_BASE64).decode()


def derived_uuid(number: int) -> str:
    """The `globalId` of an instance that has no GlobalId to give it one."""
    high, low = divmod(number, 10**12)
    return f"1fc10000-{high:04d}-8000-8000-{low:012d}"


def number_in(uuid: str) -> int | None:
    """The #number that a derived UUID spells, or None for any other text."""
    match = _DERIVED.fullmatch(uuid)
    return int(match[1] + match[2]) if match else None
