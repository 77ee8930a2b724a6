"""Wording that the messages of several rules share."""

import re
from collections.abc import Iterable

from ifcj.model.instance import Instance
from ifcj.model.wording import listing, show

_MOST_NAMED = 4


def with_article(word: str) -> str:
    """`an ObjectType`, `a Name`, `a UserDefinedRole`. A plural, such as Locations, gets none."""
    if re.search(r"[^su]s$", word):
        return word
    return f"{'an' if re.match(r'(?i)[aeio]|u(?!ni|s)', word) else 'a'} {word}"


def noun_of(instance: Instance) -> str:
    """`a wall type` for an IfcWallType."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", instance.type.removeprefix("Ifc")).lower()
    return with_article(words)


def named(instances: Iterable[Instance]) -> str:
    """A few of the instances by name, and a count of the rest."""
    return listing([show(each) for each in sorted(set(instances), key=lambda each: each.id)], most=_MOST_NAMED)
