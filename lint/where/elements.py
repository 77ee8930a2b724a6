"""Rules on products: their placement, their place in the building, their parts and their material."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.patterns import depends, typed_by
from ifcj.lint.where.support.checks import either, named, noun_of
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show


@where("IFC2X2_FINAL:IfcProduct.WR1")
def represented_is_placed(product: Instance) -> Iterator[Fault]:
    """A product with a representation has a placement."""
    return depends.check(product, "Representation", ["ObjectPlacement"])


@where("IfcProduct.WR1")
def shaped_is_placed(product: Instance) -> Iterator[Fault]:
    """A product whose representation is a product definition shape has a placement."""
    shape = product["Representation"] if product["ObjectPlacement"] is None else None
    if shape is not None and shape.is_a("IfcProductDefinitionShape"):
        yield _unplaced(product)


@where("IfcProduct.PlacementForShapeRepresentation")
def shape_representation_is_placed(product: Instance) -> Iterator[Fault]:
    """A product with a shape representation has a placement."""
    shape = product["Representation"] if product["ObjectPlacement"] is None else None
    if shape is not None and any(each.is_a("IfcShapeRepresentation") for each in shape["Representations"]):
        yield _unplaced(product)


@where(
    "IfcSpatialStructureElement.WR41",
    headline="A site, building, storey or space is not in the spatial structure exactly once",
    advice="Put it under the project, or under one site, building or storey.",
    mender="modeller",
)
def in_spatial_structure(element: Instance) -> Iterator[Fault]:
    """A spatial structure element is aggregated by exactly one whole: the project or another such element.

    Viewers build their tree of sites, buildings, storeys and spaces from these relationships.
    """
    relationships = element.inverse("Decomposes")
    need = f"{noun_of(element)} must be aggregated by the project or by one spatial structure element"
    if not relationships:
        yield Fault(f"{need}, but it is a part of nothing")
    elif len(relationships) > 1:
        yield Fault(f"{need}, but it is a part in {named(relationships)}")
    elif not relationships[0].is_a("IfcRelAggregates"):
        yield Fault(f"{need}, but it is nested by {show(relationships[0])}")
    elif not (whole := relationships[0]["RelatingObject"]).is_a("IfcProject", "IfcSpatialStructureElement"):
        yield Fault(f"{need}, but it is a part of {show(whole)}")


@where(
    "IfcRamp.WR1",
    "IfcRoof.WR1",
    "IfcStair.WR1",
    headline="A ramp, roof or stair has both parts and a shape, or has its parts in several relationships",
    advice="Export it either as parts, in one relationship, or as one shape.",
)
def parts_or_shape(element: Instance) -> Iterator[Fault]:
    """A ramp, roof or stair with parts has them in one relationship, and has no representation of its own.

    Its shape is that of its parts, and would otherwise be there twice.
    """
    relationships = element.inverse("IsDecomposedBy")
    if len(relationships) > 1:
        yield Fault(f"{noun_of(element)} must have all its parts in one relationship, not in {named(relationships)}")
    elif relationships and element["Representation"] is not None:
        message = f"{noun_of(element)} with parts (by #{relationships[0].id}) cannot have a Representation of its own"
        yield Fault(message, at="Representation")


@where("IfcSlabElementedCase.HasDecomposition", "IfcWallElementedCase.HasDecomposition")
def has_parts(element: Instance) -> Iterator[Fault]:
    """An elemented wall or slab has parts."""
    if not element.inverse("IsDecomposedBy"):
        yield Fault(f"an {element.type} is made of parts, but no IfcRelAggregates gives it any")


@where("IfcFeatureElement.NotContained")
def feature_not_contained(feature: Instance) -> Iterator[Fault]:
    """A feature, such as an opening, is not contained in a spatial element: the element that has it is."""
    if relationships := feature.inverse("ContainedInStructure"):
        places = named(each["RelatingStructure"] for each in relationships)
        yield Fault(f"{noun_of(feature)} belongs to its element, and cannot be contained in {places}")


@where("IfcFeatureElementSubtraction.HasNoSubtraction")
def void_has_no_void(void: Instance) -> Iterator[Fault]:
    """An opening or another void has no openings of its own."""
    if relationships := void.inverse("HasOpenings"):
        yield Fault(f"{noun_of(void)} cannot have openings of its own, but gets one from {named(relationships)}")


@where("IfcFeatureElementSubtraction.IsNotFilling")
def void_fills_nothing(void: Instance) -> Iterator[Fault]:
    """An opening or another void does not fill an opening."""
    if relationships := void.inverse("FillsVoids"):
        yield Fault(f"{noun_of(void)} cannot fill an opening, but is the filling in {named(relationships)}")


@where("IfcWall.WR1", "IfcBuildingElement.MaxOneMaterialAssociation", "IfcBuiltElement.MaxOneMaterialAssociation")
def one_material(element: Instance) -> Iterator[Fault]:
    """The element has at most one material association.

    Several materials go into one layer set, profile set, constituent set or list.
    """
    associations = _material_associations(element)
    if len(associations) > 1:
        found = f"{len(associations)}: {named(associations)}"
        yield Fault(f"{noun_of(element)} can have only one material association, but has {found}")


@where(
    "IfcWallStandardCase.WR1",
    "IfcWallStandardCase.HasMaterialLayerSetUsage",
    "IfcPlateStandardCase.HasMaterialLayerSetUsage",
    "IfcSlabStandardCase.HasMaterialLayerSetusage",
    headline="A standard-case element does not have exactly one set of material layers",
    advice="Give the element layered materials, or export it as a plain wall, slab or plate.",
    mender="modeller",
)
def layer_set_usage(element: Instance) -> Iterator[Fault]:
    """A standard-case wall, slab or plate is associated with exactly one IfcMaterialLayerSetUsage."""
    return _one_usage(element, "IfcMaterialLayerSetUsage")


@where(
    "IfcBeamStandardCase.HasMaterialProfileSetUsage",
    "IfcColumnStandardCase.HasMaterialProfileSetUsage",
    "IfcMemberStandardCase.HasMaterialProfileSetUsage",
)
def profile_set_usage(element: Instance) -> Iterator[Fault]:
    """A standard-case beam, column or member is associated with exactly one IfcMaterialProfileSetUsage."""
    return _one_usage(element, "IfcMaterialProfileSetUsage")


@where("IFC4:IfcTransformer.CorrectTypeAssigned")
def transformer_type(transformer: Instance) -> Iterator[Fault]:
    """If the occurrence has a type, that is an IfcTransformerType.

    The standard misspells the type's name, so that no typed transformer could pass. This checks what it means.
    """
    return typed_by.check(transformer, "IfcTransformerType")


@where("IfcDoorLiningProperties.WR35", "IfcDoorPanelProperties.WR31", "IfcDoorPanelProperties.ApplicableToType")
def on_door_type(properties: Instance) -> Iterator[Fault]:
    """The properties of a door's lining or panel belong to a door type or door style."""
    return _on_type(properties, "IfcDoorType", "IfcDoorStyle")


@where("IfcWindowLiningProperties.WR34", "IfcWindowPanelProperties.ApplicableToType")
def on_window_type(properties: Instance) -> Iterator[Fault]:
    """The properties of a window's lining or panel belong to a window type or window style."""
    return _on_type(properties, "IfcWindowType", "IfcWindowStyle")


def _unplaced(product: Instance) -> Fault:
    return Fault(f"{noun_of(product)} that has a shape needs an ObjectPlacement", at="ObjectPlacement")


def _material_associations(element: Instance) -> list[Instance]:
    model = element.model
    return [model[each] for each in model.referrers("IfcRelAssociatesMaterial", "RelatedObjects").get(element.id, ())]


def _one_usage(element: Instance, usage: str) -> Iterator[Fault]:
    materials = [each["RelatingMaterial"] for each in _material_associations(element)]
    count = sum(each.is_a(usage) for each in materials)
    if count != 1:
        found = str(count) if count else named(materials) or "no material"
        yield Fault(f"an {element.type} needs exactly one {usage}, but has {found}", expected=usage, found=found)


def _on_type(properties: Instance, *entities: str) -> Iterator[Fault]:
    types = properties.inverse("DefinesType")
    strangers = [each for each in types if not each.is_a(*entities)]
    if strangers or not types:
        expected = either(properties, entities)
        found = named(strangers) or "no type"
        yield Fault(f"{noun_of(properties)} must belong to an {expected}, but belong to {found}", expected=expected)
