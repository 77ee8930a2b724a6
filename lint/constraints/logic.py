"""Three-valued logic, for many cases at once."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Outcome = Literal["pass", "fail", "unknown"]
Operator = Literal["AND", "OR", "XOR", "NOTAND", "NOTOR"]

# Python's integers extend their sign without end, so this has the bit of every case.
EVERY = -1


class Truth(NamedTuple):
    """One bit for each case, such as each item of a list: where it holds, and where it does not.

    A case in neither mask is unknown.
    """

    yes: int
    no: int

    def outcome(self, cases: int = EVERY) -> Outcome:
        """It passes when it holds in all of `cases`, and fails when it does not hold in one."""
        if self.no & cases:
            return "fail"
        return "pass" if self.yes & cases == cases else "unknown"


TRUE, FALSE, UNKNOWN = Truth(EVERY, 0), Truth(0, EVERY), Truth(0, 0)
TRUTHS: dict[Outcome, Truth] = {"pass": TRUE, "fail": FALSE, "unknown": UNKNOWN}


def combine(operator: Operator, operands: Iterable[Truth]) -> Truth:
    """Kleene's logic: the result is known where the unknown operands cannot change it. XOR means exactly one."""
    all_yes = all_no = all_known = EVERY
    some_yes = some_no = several_yes = 0
    for yes, no in operands:
        several_yes |= some_yes & yes
        some_yes |= yes
        some_no |= no
        all_yes &= yes
        all_no &= no
        all_known &= yes | no
    if operator == "AND":
        return Truth(all_yes, some_no)
    if operator == "OR":
        return Truth(some_yes, all_no)
    if operator == "NOTAND":
        return Truth(some_no, all_yes)
    if operator == "NOTOR":
        return Truth(all_no, some_yes)
    return Truth(all_known & some_yes & ~several_yes, all_no | several_yes)


def bits(flags: Iterable[bool]) -> int:
    """The mask that has a bit for each true flag, the first flag lowest."""
    return int("".join("01"[flag] for flag in flags)[::-1] or "0", 2)
