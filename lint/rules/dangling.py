"""The `model/dangling-reference` rule, whose findings `ifcj.lint.schema` makes, and its fixes."""

from inspect import cleandoc
from typing import Any

from ifcj.lint.fix import Mend, discarding, setting, value_fix
from ifcj.lint.rule import Example, Rule
from ifcj.model.access import fits
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, Typed
from ifcj.schemas.omissions import entities_in
from ifcj.schemas.release import Aggregate, Attribute, base_of

# These only gather their members, so they mean nothing without one.
_GATHERING = {
    "IfcPropertySet": "HasProperties",
    "IfcElementQuantity": "Quantities",
    "IfcPresentationLayerAssignment": "AssignedItems",
}


def is_an_end(instance: Instance, attribute: Attribute) -> bool:
    """Whether the attribute holds one side of a relationship. The priorities of a connection are only named so."""
    named_so = attribute.name.startswith(("Relating", "Related")) and instance.is_a("IfcRelationship")
    return named_so and bool(entities_in(attribute.type, instance.model.release))


def is_gathering(instance: Instance, attribute: Attribute) -> bool:
    return any(instance.is_a(entity) and attribute.name == name for entity, name in _GATHERING.items())


def _present(value: Any, model: Model) -> Any:
    """The value without its references to nothing. None if nothing is left."""
    if type(value) is Typed:
        inner = _present(value.value, model)
        return None if inner is None else Typed(value.type, inner)
    if type(value) is tuple:
        return tuple(each for each in value if type(each) is not Ref or model.type_of(each)) or None
    return None if type(value) is Ref and not model.type_of(value) else value


def _pruning(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    left = _present(value, instance.model)
    is_sound = attribute.optional if left is None else fits(attribute.type, left, instance.model)
    return setting(instance, attribute.name, left) if is_sound else None


def _strands_an_opening(instance: Instance) -> bool:
    """Whether it is all that ties an opening or a projection to an element, which that must have."""
    return any(instance.get(name) for name in ("RelatedOpeningElement", "RelatedFeatureElement"))


@value_fix("safe")
def remove_empty_holder(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Remove the relationship, set or layer that is left with nothing in it."""
    holds = is_an_end(instance, attribute) or is_gathering(instance, attribute)
    if not holds or _present(value, instance.model) is not None or _strands_an_opening(instance):
        return None
    return discarding(instance)


@value_fix("safe")
def forget_member(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Take what is missing out of the relationship, set or layer."""
    names_members = is_an_end(instance, attribute) or is_gathering(instance, attribute)
    if names_members or attribute.name in ("HasPropertySets", "OwnerHistory", "CorrespondingBoundary"):
        return _pruning(instance, attribute, value)
    return None


@value_fix("unsafe")
def remove_stranded_opening(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Remove the opening or projection whose element is missing."""
    if not (is_an_end(instance, attribute) and _strands_an_opening(instance)):
        return None
    feature = instance.get("RelatedOpeningElement") or instance["RelatedFeatureElement"]
    return lambda changes: changes.discard(instance.id, feature.id)


@value_fix("unsafe")
def forget_reference(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Remove the reference."""
    # Without these, what they place or measure would move or change its size, and nothing would show that.
    if attribute.name in (
        "PlacementRelTo",
        "Position",
        "Axis",
        "RefDirection",
        "Units",
        "UnitsInContext",
    ) or attribute.name.endswith("Unit"):
        return None
    if instance.is_a("IfcStyledItem") and attribute.name == "Item":
        return discarding(instance)
    base = base_of(attribute.type)
    # The items of a LIST go by their places, as the points of a line do.
    if isinstance(base, Aggregate) and base.kind != "SET" and not instance.is_a("IfcRoot", "IfcProductRepresentation"):
        return None
    return _pruning(instance, attribute, value)


dangling_reference = Rule(
    "model/dangling-reference",
    cleandoc(
        """Each reference leads to an instance of the model.

        Something was deleted while it was still in use, or the file was cut or merged without care.
        """
    ),
    clause="ISO 10303-21, entity instance names",
    example=Example("#10=IFCLOCALPLACEMENT($,#99);", "#10=IFCLOCALPLACEMENT($,#921);"),
    headline="Something refers to an object that is not in the model",
    advice="Restore the object, or remove the references to it.",
    mender="modeller",
    fixes=(remove_empty_holder, forget_member, remove_stranded_opening, forget_reference),
)
