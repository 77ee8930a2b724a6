"""The `schema/required` rule, and the values that can stand in for a missing one."""

from inspect import cleandoc
from typing import Any

from ifcj.lint.fix import Mend, Mending, discarding, setting, value_fix
from ifcj.lint.rule import Example, Rule
from ifcj.lint.rules.dangling import is_an_end, is_gathering
from ifcj.lint.rules.model import giving_guid
from ifcj.model.instance import Instance
from ifcj.model.values import UNKNOWN, Derived, Enum, Ref
from ifcj.schemas.release import Attribute, Enumeration, base_of

# The items that claim least, for the enumerations that have no NOTDEFINED.
_PLAINEST = {"IfcElementCompositionEnum": "ELEMENT", "IfcChangeActionEnum": "NOCHANGE", "IfcSurfaceSide": "BOTH"}


def _is_missing(attribute: Attribute, value: Any) -> bool:
    """Other rules report a `*` or a `()` in the place of a required value, and have these fixes too."""
    return not attribute.optional and (value is None or type(value) is Derived or value == ())


@value_fix("safe")
def remove_empty(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Remove the relationship, set or layer that has nothing in it."""
    # A space boundary has a shape of its own, whatever it lacks.
    relates = is_an_end(instance, attribute) and not instance.is_a("IfcRelSpaceBoundary")
    return (
        discarding(instance)
        if _is_missing(attribute, value) and (relates or is_gathering(instance, attribute))
        else None
    )


@value_fix("unsafe")
def write_undefined(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write NOTDEFINED, or else the choice that claims least: ELEMENT, NOCHANGE, BOTH or UNKNOWN."""
    base = base_of(attribute.type)
    if not _is_missing(attribute, value):
        return None
    if isinstance(base, Enumeration) and (item := _PLAINEST.get(base.name, "NOTDEFINED")) in base.items:
        return setting(instance, attribute.name, Enum(item))
    return setting(instance, attribute.name, UNKNOWN) if base.name == "LOGICAL" else None


@value_fix("unsafe")
def add_guid(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Give it a new GlobalId."""
    return giving_guid(instance) if _is_missing(attribute, value) and attribute.name == "GlobalId" else None


@value_fix("unsafe")
def write_empty_text(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write an empty text."""
    declared = attribute.type
    is_free_text = declared.name in ("IfcLabel", "IfcText", "IfcIdentifier", "STRING")
    return setting(instance, attribute.name, "") if _is_missing(attribute, value) and is_free_text else None


@value_fix("unsafe")
def add_history(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Give it the model's first owner history. A model that has none gets a blank one."""
    if not _is_missing(attribute, value) or attribute.name != "OwnerHistory":
        return None
    return lambda changes: changes.set(instance.id, OwnerHistory=changes.histories.like(instance.id))


@value_fix("unsafe")
def borrow_owner(history: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Give the owner history the model's first user or application."""
    if not _is_missing(attribute, value) or attribute.name not in ("OwningUser", "OwningApplication"):
        return None
    first = next(history.model.by_type(attribute.type.name), None)
    return setting(history, attribute.name, Ref(first.id)) if first else None


@value_fix("unsafe")
def add_virtual_element(boundary: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Give the virtual space boundary a virtual element, as the standard asks from IFC4 on."""
    is_virtual = boundary.get("PhysicalOrVirtualBoundary") == "VIRTUAL"
    if not (is_virtual and attribute.name == "RelatedBuildingElement" and _is_missing(attribute, value)):
        return None
    history = boundary.get("OwnerHistory")

    def mend(changes: Mending) -> None:
        guid = changes.new_guid("virtual element", boundary.get("GlobalId"))
        element = changes.add("IfcVirtualElement", GlobalId=guid, OwnerHistory=history and Ref(history.id))
        changes.set(boundary.id, RelatedBuildingElement=element)

    return mend


STAND_INS = (write_undefined, add_guid, write_empty_text, add_history, borrow_owner, add_virtual_element)

required = Rule(
    "schema/required",
    cleandoc(
        """Each attribute that is not optional has a value.

        Tools rely on it being there, and often crash or skip the instance where it is not.
        """
    ),
    clause="ISO 10303-11, explicit attributes",
    example=Example("#10=IFCMATERIAL($,$,$);", "#10=IFCMATERIAL('Oak',$,$);"),
    headline="A required attribute has no value",
    advice="Enter the value before the export. If there is no field for it, tell the program's makers.",
    mender="exporter",
    fixes=(remove_empty, *STAND_INS),
)
