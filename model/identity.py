"""The `globalId` of each instance: a UUID that is unique in the document."""

from array import array

from ifcj.model.guid import compress, derived_uuid, expand_all
from ifcj.model.model import Model

# A GlobalId that begins like a derived UUID could be equal to one, so it does not serve as a `globalId`.
_RESERVED = compress(derived_uuid(0))[:6].encode()


class Identities:
    """The first instance with a valid GlobalId gets that, expanded. Every other gets a derived UUID."""

    def __init__(self, model: Model) -> None:
        self.numbers = numbers = model.index.numbers
        positions, guids = model.guids()
        # The IfcRoot instances whose `globalId` does not spell their GlobalId, which `ifcGuid` therefore keeps.
        self.guid_kept_apart = frozenset[int]()
        if len(set(guids)) < len(guids) or b"" in guids or _RESERVED in b"".join(guids):
            first = dict(zip(reversed(guids), reversed(positions), strict=True))
            owners = {position: guid for guid, position in first.items() if guid and not guid.startswith(_RESERVED)}
            self.guid_kept_apart = frozenset(positions).difference(owners)
            positions, guids = list(owners), list(owners.values())
        large = []
        if model.index.highest >= 10**12:
            large = sorted({place for place, number in enumerate(numbers) if number >= 10**12}.difference(positions))
        self.packed = expand_all(guids) + b"".join(derived_uuid(numbers[p]).encode() for p in large)
        # Which of the UUIDs in `packed` each position has, or -1 if it is the short derived one.
        self.slots = array("i", [-1]) * len(numbers)
        for slot, position in enumerate([*positions, *large]):
            self.slots[position] = slot

    def uuid(self, position: int) -> str:
        slot = self.slots[position]
        return derived_uuid(self.numbers[position]) if slot < 0 else self.packed[36 * slot : 36 * (slot + 1)].decode()
