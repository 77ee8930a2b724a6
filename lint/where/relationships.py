"""Rules on what relationships may relate."""

from collections.abc import Iterator
from dataclasses import replace

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import forbids_kind, named, needs_kind
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import listing, show

_PRIORITIES = range(101)


@where("IfcRelAssigns.WR1")
def related_objects_type(assignment: Instance) -> Iterator[Fault]:
    """The assigned objects are of the kind that RelatedObjectsType names."""
    kind = assignment["RelatedObjectsType"]
    if kind not in (None, "NOTDEFINED"):
        for fault in needs_kind(assignment, "RelatedObjects", f"Ifc{kind.title()}"):
            yield replace(fault, message=f"RelatedObjectsType is {kind}, so {fault.message}")


@where("IfcRelAssociates.WR21")
def associates_definitions(association: Instance) -> Iterator[Fault]:
    """Associations are made with objects, types and property definitions, and not with relationships.

    For the association of a constraint, constraint/target reports this.
    """
    if not association.is_a("IfcRelAssociatesConstraint"):
        yield from needs_kind(association, "RelatedObjects", "IfcObjectDefinition", "IfcPropertyDefinition")


@where("IfcRelAssociatesMaterial.WR21", "IfcRelAssociatesMaterial.NoVoidElement")
def no_material_on_voids(association: Instance) -> Iterator[Fault]:
    """Openings, other voids and virtual elements have no material."""
    voids = "IfcFeatureElementSubtraction", "IfcVirtualElement"
    if strangers := [each for each in association["RelatedObjects"] if each.is_a(*voids)]:
        message = f"voids and virtual elements have no material, but RelatedObjects has {named(strangers)}"
        yield Fault(message, at="RelatedObjects")


@where("IfcRelAssociatesMaterial.WR22")
def material_on_products(association: Instance) -> Iterator[Fault]:
    """Only products and product types have a material."""
    return needs_kind(association, "RelatedObjects", "IfcProduct", "IfcTypeProduct")


@where("IfcRelAssociatesMaterial.AllowedElements")
def material_on_elements(association: Instance) -> Iterator[Fault]:
    """Only elements, their types and styles, structural members and ports have a material."""
    types = "IfcElementType", "IfcDoorStyle", "IfcWindowStyle"
    yield from needs_kind(association, "RelatedObjects", "IfcElement", *types, "IfcStructuralMember", "IfcPort")


@where("IfcRelContainedInSpatialStructure.WR31", "IfcRelReferencedInSpatialStructure.WR31")
def no_structure_in_structure(relationship: Instance) -> Iterator[Fault]:
    """A site, building, storey or space is not contained or referenced in another: it is aggregated."""
    reason = "spatial structure elements are put into each other by IfcRelAggregates"
    yield from forbids_kind(relationship, "RelatedElements", "IfcSpatialStructureElement", reason)


@where("IfcRelReferencedInSpatialStructure.AllowedRelatedElements")
def only_spaces_referenced(relationship: Instance) -> Iterator[Fault]:
    """Of the spatial structure elements, only a space is referenced in another."""
    related = relationship["RelatedElements"]
    if strangers := [each for each in related if each.is_a("IfcSpatialStructureElement") and not each.is_a("IfcSpace")]:
        message = f"RelatedElements has {named(strangers)}, but no spatial structure element can be referenced here"
        yield Fault(f"{message} except a space", at="RelatedElements")


@where("IfcRelDefinesByProperties.NoRelatedTypeObject")
def no_properties_on_types(relationship: Instance) -> Iterator[Fault]:
    """A type gets its property sets through HasPropertySets, and not through this relationship."""
    reason = "a type holds its property sets in HasPropertySets"
    yield from forbids_kind(relationship, "RelatedObjects", "IfcTypeObject", reason)


@where("IfcRelOverridesProperties.WR1")
def overrides_on_one_object(relationship: Instance) -> Iterator[Fault]:
    """Properties are overridden for exactly one object."""
    if (count := len(relationship["RelatedObjects"])) != 1:
        yield Fault(f"properties can be overridden for one object, not for {count}", at="RelatedObjects")


@where("IfcRelNests.WR1")
def nests_its_own_kind(nesting: Instance) -> Iterator[Fault]:
    """Nested objects are of the same entity as the object that nests them."""
    whole = nesting["RelatingObject"]
    if strangers := [each for each in nesting["RelatedObjects"] if each.type != whole.type]:
        message = f"{show(whole)} can nest only other instances of {whole.type}, not {named(strangers)}"
        yield Fault(message, at="RelatedObjects", expected=whole.type)


@where("IfcRelConnectsPathElements.NormalizedRelatingPriorities")
def relating_priorities(connection: Instance) -> Iterator[Fault]:
    """The priorities of the relating element's layers are from 0 to 100."""
    return _priorities(connection, "RelatingPriorities")


@where("IfcRelConnectsPathElements.NormalizedRelatedPriorities")
def related_priorities(connection: Instance) -> Iterator[Fault]:
    """The priorities of the related element's layers are from 0 to 100."""
    return _priorities(connection, "RelatedPriorities")


@where("IFC2X2_FINAL:IfcRelSpaceBoundary.WR1")
def boundary_has_element(boundary: Instance) -> Iterator[Fault]:
    """A physical space boundary has an element, and a virtual one has none."""
    kind, element = boundary["PhysicalOrVirtualBoundary"], boundary["RelatedBuildingElement"]
    if kind == ("PHYSICAL" if element is None else "VIRTUAL"):
        yield _wrong_element(kind, "an element" if element is None else "no element", element)


@where("IfcRelSpaceBoundary.WR1")
def boundary_element(boundary: Instance) -> Iterator[Fault]:
    """A physical space boundary has a physical element, and a virtual one has a virtual element or none."""
    return _physical_or_virtual(boundary, "IfcVirtualElement")


@where("IfcRelSpaceBoundary.CorrectPhysOrVirt")
def boundary_element_or_opening(boundary: Instance) -> Iterator[Fault]:
    """A physical space boundary has a physical element, and a virtual one has a virtual element or an opening."""
    return _physical_or_virtual(boundary, "IfcVirtualElement", "IfcOpeningElement")


def _priorities(connection: Instance, attribute: str) -> Iterator[Fault]:
    if outside := [str(each) for each in connection[attribute] if each not in _PRIORITIES]:
        found = listing(outside)
        yield Fault(f"{attribute} has {found}, but priorities go from 0 to 100", at=attribute, found=found)


def _physical_or_virtual(boundary: Instance, *virtual: str) -> Iterator[Fault]:
    kind, element = boundary["PhysicalOrVirtualBoundary"], boundary["RelatedBuildingElement"]
    if kind == "PHYSICAL" and (element is None or element.is_a("IfcVirtualElement")):
        yield _wrong_element(kind, "a physical element", element)
    elif kind == "VIRTUAL" and element is not None and not element.is_a(*virtual):
        yield _wrong_element(kind, f"an {listing(virtual, 'or')}", element)


def _wrong_element(kind: str, expected: str, element: Instance | None) -> Fault:
    message = f"a {kind} space boundary takes {expected}, but its RelatedBuildingElement is {show(element)}"
    return Fault(message, at="RelatedBuildingElement", expected=expected, found=show(element))
