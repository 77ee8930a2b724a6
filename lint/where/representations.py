"""Rules on representations, on what holds them, and on geometric sets and layers."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import forbids_kind, needs_kind, needs_one_dimension
from ifcj.lint.where.support.phrases import named
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance

_TOPOLOGY_WITH_GEOMETRY = ("IfcVertexPoint", "IfcEdgeCurve", "IfcFaceSurface")
_SHAPE_USERS = (
    ("IfcProductRepresentation", "Representations"),
    ("IfcRepresentationMap", "MappedRepresentation"),
    ("IfcShapeAspect", "ShapeRepresentations"),
)


@where("IfcShapeModel.WR11")
def shape_has_one_user(shape: Instance) -> Iterator[Fault]:
    """A shape or topology representation belongs to one product shape, one representation map or one shape aspect."""
    model = shape.model
    users = [model.referrers(entity, attribute).get(shape.id, ()) for entity, attribute in _SHAPE_USERS]
    # The standard joins the three cases by XOR, which also holds when all three do.
    if sum(len(each) == 1 for each in users) % 2 == 0:
        found = named(model[number] for each in users for number in each) or "nothing"
        yield Fault(f"a representation belongs to one product shape, map or shape aspect, but is used by {found}")


@where("IfcShapeRepresentation.WR21", "IfcShapeRepresentation.CorrectContext")
def context_is_geometric(shape: Instance) -> Iterator[Fault]:
    """The context of a shape representation is a geometric one."""
    return needs_kind(shape, "ContextOfItems", "IfcGeometricRepresentationContext")


@where("IfcShapeRepresentation.WR22", "IfcShapeRepresentation.NoTopologicalItem")
def shape_has_no_bare_topology(shape: Instance) -> Iterator[Fault]:
    """The only topological items in a shape representation are vertex points, edge curves and face surfaces."""
    topological = (item for item in shape["Items"] if item.is_a("IfcTopologicalRepresentationItem"))
    if bare := [item for item in topological if not item.is_a(*_TOPOLOGY_WITH_GEOMETRY)]:
        message = f"Items must not hold {named(bare)}: bare topology belongs in an IfcTopologyRepresentation"
        yield Fault(message, at="Items", found=bare[0].type)


@where("IfcTopologyRepresentation.WR21")
def topology_has_only_topology(topology: Instance) -> Iterator[Fault]:
    """All items of a topology representation are topological."""
    return needs_kind(topology, "Items", "IfcTopologicalRepresentationItem")


@where("IfcStyledRepresentation.WR21", "IfcStyledRepresentation.OnlyStyledItems")
def styled_has_only_styles(representation: Instance) -> Iterator[Fault]:
    """All items of a styled representation are styled items."""
    return needs_kind(representation, "Items", "IfcStyledItem")


@where("IfcProductDefinitionShape.WR11", "IfcProductDefinitionShape.OnlyShapeModel")
def product_has_only_shapes(product_shape: Instance) -> Iterator[Fault]:
    """The shape of a product is made of shape and topology representations."""
    return needs_kind(product_shape, "Representations", "IfcShapeModel")


@where("IfcMaterialDefinitionRepresentation.WR11", "IfcMaterialDefinitionRepresentation.OnlyStyledRepresentations")
def material_has_only_styles(appearance: Instance) -> Iterator[Fault]:
    """The appearance of a material is made of styled representations."""
    return needs_kind(appearance, "Representations", "IfcStyledRepresentation")


@where("IfcRepresentationMap.ApplicableMappedRepr")
def map_holds_shape(representation_map: Instance) -> Iterator[Fault]:
    """A representation map holds a shape or a topology representation."""
    return needs_kind(representation_map, "MappedRepresentation", "IfcShapeModel")


@where("IfcGeometricSet.WR21", "IfcGeometricSet.ConsistentDim")
def set_has_one_dimension(geometric_set: Instance) -> Iterator[Fault]:
    """All elements of a geometric set have the same dimension."""
    return needs_one_dimension(geometric_set, "Elements")


@where("IfcGeometricCurveSet.WR1", "IfcGeometricCurveSet.NoSurfaces")
def curve_set_has_no_surfaces(curve_set: Instance) -> Iterator[Fault]:
    """A geometric curve set holds no surfaces."""
    return forbids_kind(curve_set, "Elements", "IfcSurface", "a curve set is for points and curves")


@where("IfcPresentationLayerAssignment.ApplicableItems")
def layer_holds_geometry(layer: Instance) -> Iterator[Fault]:
    """A layer holds shape representations, geometric items and mapped items."""
    kinds = "IfcShapeRepresentation", "IfcGeometricRepresentationItem", "IfcMappedItem"
    return needs_kind(layer, "AssignedItems", *kinds)


@where("IfcPresentationLayerWithStyle.ApplicableOnlyToItems")
def styled_layer_holds_items(layer: Instance) -> Iterator[Fault]:
    """A layer with a style holds geometric items and mapped items, not whole representations."""
    return needs_kind(layer, "AssignedItems", "IfcGeometricRepresentationItem", "IfcMappedItem")
