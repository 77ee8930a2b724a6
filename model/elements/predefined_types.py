"""An element's predefined type, which it may have from its type, and which may be a word of the user's."""

from typing import NamedTuple

from ifcj.model.elements.values import text_of
from ifcj.model.instance import Instance

USERDEFINED = "USERDEFINED"
# Where an object, and a type of element, of process or of resource, says what USERDEFINED stands for.
OWN_WORDS = ("ObjectType", "ElementType", "ProcessType", "ResourceType")


class Predefined(NamedTuple):
    """An item of PredefinedType, and what it tells: itself, the user's word for USERDEFINED, or nothing."""

    item: str | None = None
    meaning: str | None = None


def predefined_of(instance: Instance) -> Predefined:
    item = text_of(instance, "PredefinedType")
    if item == USERDEFINED:
        return Predefined(item, next(filter(None, (text_of(instance, name) for name in OWN_WORDS)), None))
    return Predefined(item, None if item == "NOTDEFINED" else item)


def predefined_type(element: Instance, first: Predefined, second: Predefined) -> str | None:
    """What an element and its type say together. If both tell something, the `first` counts."""
    if meaning := first.meaning or second.meaning:
        return meaning
    if USERDEFINED in (first.item, second.item):
        return text_of(element, "ObjectType") or USERDEFINED
    return first.item or second.item
