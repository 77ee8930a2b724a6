"""The rules on predefined types, and on how doors open and windows are divided, between an element and its type."""

from collections.abc import Iterator

from ifcj.lint.bsi import SINCE_IFC4
from ifcj.lint.rule import Example, Fault, in_releases, rule
from ifcj.model.elements.predefined_types import OWN_WORDS
from ifcj.model.elements.property_sets import type_of
from ifcj.model.instance import Instance
from ifcj.model.wording import show

_WALL = "#10=IFCWALL('0aaaaaaaaaaaaaaaaaaa10',$,'Wall',$,{},$,$,$,{});\n"
_TYPED = """\
#11=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa11',$,'Parapet',$,$,$,$,$,$,.PARAPET.);
#12=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa12',$,$,$,(#10),#11);"""
_DOOR = "#10=IFCDOOR('0aaaaaaaaaaaaaaaaaaa10',$,'Door',$,$,$,$,$,$,$,$,.{}.,'Pivoting');"
_WINDOW = "#10=IFCWINDOW('0aaaaaaaaaaaaaaaaaaa10',$,'Window',$,$,$,$,$,$,$,$,.{}.,'Four panels');"


@rule(
    "bsi/user-defined-type",
    visits=in_releases(SINCE_IFC4, "IfcObject", "IfcTypeObject"),
    codes=("OJT001",),
    headline="A predefined type is USERDEFINED, but nothing says what it is",
    advice="Choose one of the predefined types, or name your own in ObjectType or ElementType.",
    mender="modeller",
    example=Example(_WALL.format("$", ".USERDEFINED."), _WALL.format("'Gabion'", ".USERDEFINED.")),
)
def user_defined_type(instance: Instance) -> Iterator[Fault]:
    """A type, or an object without one, whose PredefinedType is USERDEFINED says what it is.

    USERDEFINED only tells that no word of the standard fits. An object gives its own word in ObjectType, and the type
    of an element in ElementType. This holds from IFC4 on.
    """
    if instance.get("PredefinedType") != "USERDEFINED" or instance.inverse("IsTypedBy"):
        return
    for attribute in OWN_WORDS:
        if attribute in instance and not instance[attribute]:
            yield Fault(f"its PredefinedType is USERDEFINED, but {attribute} does not say what it is", at=attribute)


@rule(
    "bsi/predefined-type-twice",
    visits=in_releases(SINCE_IFC4, "IfcObject"),
    codes=("OJT001",),
    headline="An element has a predefined type although its type gives one",
    advice="Write the predefined type on the type alone, and leave it empty on the element.",
    mender="exporter",
    example=Example(_WALL.format("$", ".PARAPET.") + _TYPED, _WALL.format("$", "$") + _TYPED),
)
def predefined_type_twice(occurrence: Instance) -> Iterator[Fault]:
    """An object has no PredefinedType of its own if its type has one other than NOTDEFINED.

    The object takes it from its type. A second value, even an equal one, can come to contradict the first. This holds
    from IFC4 on.
    """
    own = occurrence.get("PredefinedType")
    if own and (kind := type_of(occurrence)) and kind.get("PredefinedType", "NOTDEFINED") != "NOTDEFINED":
        yield Fault(
            f"its PredefinedType is {own}, but must be empty: it takes {kind['PredefinedType']} from {show(kind)}",
            at="PredefinedType",
            expected="nothing",
            found=str(own),
        )


def _stated_once(instance: Instance, attribute: str, noun: str, type_entity: str) -> Iterator[Fault]:
    """A door's OperationType and a window's PartitioningType follow the same two rules. IFC2X3 has neither."""
    own, custom = instance.get(attribute), f"UserDefined{attribute}"
    kind = type_of(instance)
    if kind is None and instance.get(custom) and own != "USERDEFINED":
        yield Fault(
            f"{custom} is {show(instance[custom])}, so {attribute} must be USERDEFINED, not {show(own)}",
            at=custom,
            expected="USERDEFINED",
            found=show(own),
            headline=f"A {noun} has a {custom}, but its {attribute} is not USERDEFINED",
            advice=f"Set {attribute} to USERDEFINED, or clear {custom}.",
            mender="modeller",
        )
    elif own and kind and kind.is_a(type_entity):
        yield Fault(
            f"its {attribute} is {own}, but must be empty: that is for its type {show(kind)} to say",
            at=attribute,
            expected="nothing",
            found=str(own),
            headline=f"A {noun} has its own {attribute} although it has a type",
            advice=f"Write {attribute} on the type alone, and leave it empty on the {noun}.",
            mender="exporter",
        )


@rule(
    "bsi/door-operation",
    visits=("IfcDoor", "IfcDoorType"),
    codes=("BLT001",),
    example=Example(_DOOR.format("REVOLVING"), _DOOR.format("USERDEFINED")),
)
def door_operation(door: Instance) -> Iterator[Fault]:
    """How a door opens is stated once: on its type if it has one, and in the user's words only for USERDEFINED.

    Two statements can contradict each other, and programs differ in which they draw and schedule.
    """
    return _stated_once(door, "OperationType", "door", "IfcDoorType")


@rule(
    "bsi/window-partitioning",
    visits=("IfcWindow", "IfcWindowType"),
    codes=("BLT002",),
    example=Example(_WINDOW.format("SINGLE_PANEL"), _WINDOW.format("USERDEFINED")),
)
def window_partitioning(window: Instance) -> Iterator[Fault]:
    """How a window is divided is stated once: on its type if it has one, and in the user's words only for USERDEFINED.

    Two statements can contradict each other, and programs differ in which they draw and schedule.
    """
    return _stated_once(window, "PartitioningType", "window", "IfcWindowType")
