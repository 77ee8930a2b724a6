"""Rules on representations, their types and what holds them, and on geometric sets and layers."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

from ifcj.lint.rule import Fault, remembered
from ifcj.lint.where.support.checks import either, forbids_kind, named, needs_kind, needs_one_dimension
from ifcj.lint.where.support.geometry import dimension_of
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show

_TOPOLOGY_WITH_GEOMETRY = ("IfcVertexPoint", "IfcEdgeCurve", "IfcFaceSurface")
_SHAPE_USERS = (
    ("IfcProductRepresentation", "Representations"),
    ("IfcRepresentationMap", "MappedRepresentation"),
    ("IfcShapeAspect", "ShapeRepresentations"),
)


@dataclass(frozen=True, slots=True)
class _Content:
    """What a type of representation may hold: these `entities` and their subtypes, within the other limits."""

    entities: tuple[str, ...]
    _: KW_ONLY
    dimension: int | None = None
    single: bool = False
    untapered: bool = False
    without_surfaces: bool = False


_SURFACE_MODELS = ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel")
_BREPS = ("IfcFacetedBrep", "IfcFacetedBrepWithVoids")
_ANNOTATIONS = ("IfcPoint", "IfcCurve", "IfcGeometricCurveSet", "IfcAnnotationFillArea", "IfcTextLiteral")

_IFC2X2 = {
    "AdvancedSweptSolid": _Content(("IfcSurfaceCurveSweptAreaSolid", "IfcSweptDiskSolid")),
    "BoundingBox": _Content(("IfcBoundingBox",), single=True),
    "Brep": _Content(_BREPS),
    "CSG": _Content(("IfcBooleanResult",)),
    "Clipping": _Content(("IfcBooleanClippingResult",)),
    "Curve2D": _Content(("IfcCurve",), dimension=2),
    "GeometricCurveSet": _Content(("IfcGeometricSet", "IfcPoint", "IfcCurve"), without_surfaces=True),
    "GeometricSet": _Content(("IfcGeometricSet", "IfcPoint", "IfcCurve", "IfcSurface")),
    "MappedRepresentation": _Content(("IfcMappedItem",), single=True),
    "SectionedSpine": _Content(("IfcSectionedSpine",)),
    "SolidModel": _Content(("IfcSolidModel",)),
    "SurfaceModel": _Content((*_SURFACE_MODELS, *_BREPS)),
    "SweptSolid": _Content(("IfcSweptAreaSolid",)),
}
_IFC2X3 = _IFC2X2 | {
    "Annotation2D": _Content((*_ANNOTATIONS, "IfcDefinedSymbol", "IfcDraughtingCallout")),
    "MappedRepresentation": _Content(("IfcMappedItem",)),
}
_IFC4 = _IFC2X3 | {
    "AdvancedBrep": _Content(("IfcManifoldSolidBrep",)),
    "AdvancedSurface": _Content(("IfcBSplineSurface",)),
    "AdvancedSweptSolid": _Content(("IfcSweptAreaSolid", "IfcSweptDiskSolid")),
    "Annotation2D": _Content(_ANNOTATIONS),
    "CSG": _Content(("IfcBooleanResult", "IfcCsgPrimitive3D", "IfcCsgSolid")),
    "Clipping": _Content(("IfcBooleanClippingResult", "IfcCsgSolid")),
    "Curve": _Content(("IfcCurve",)),
    "Curve3D": _Content(("IfcCurve",), dimension=3),
    "FillArea": _Content(("IfcAnnotationFillArea",)),
    "LightSource": _Content(("IfcLightSource",)),
    "Point": _Content(("IfcPoint",)),
    "PointCloud": _Content(("IfcCartesianPointList3D",)),
    "Surface": _Content(("IfcSurface",)),
    "Surface2D": _Content(("IfcSurface",), dimension=2),
    "Surface3D": _Content(("IfcSurface",), dimension=3),
    "SurfaceModel": _Content((*_SURFACE_MODELS, "IfcTessellatedItem")),
    "SurfaceOrSolidModel": _Content((*_SURFACE_MODELS, "IfcTessellatedItem", "IfcSolidModel")),
    "SweptSolid": _Content(("IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"), untapered=True),
    "Tessellation": _Content(("IfcTessellatedItem",)),
    "Text": _Content(("IfcTextLiteral",)),
}
_IFC4X3 = _IFC4 | {
    "AdvancedSweptSolid": _Content(("IfcSweptAreaSolid", "IfcSweptDiskSolid", "IfcSectionedSolidHorizontal")),
    "Point": _Content(("IfcPoint", "IfcCartesianPointList")),
    "SectionedSurface": _Content(("IfcSectionedSurface",)),
    "Segment": _Content(("IfcSegment",)),
}
_SHAPES = {
    "IFC2X2_FINAL": _IFC2X2,
    "IFC2X3": _IFC2X3,
    "IFC4": _IFC4,
    "IFC4X1": _IFC4,
    "IFC4X2": _IFC4,
    "IFC4X3_ADD2": _IFC4X3,
}
_TOPOLOGIES = {
    "Edge": _Content(("IfcEdge",)),
    "Face": _Content(("IfcFace",)),
    "Path": _Content(("IfcPath",)),
    "Shell": _Content(("IfcOpenShell", "IfcClosedShell")),
    "Vertex": _Content(("IfcVertex",)),
}


@where(
    "IfcShapeModel.WR11",
    headline="A shape representation is shared, or used by nothing",
    advice="Give each user a representation of its own, or share it through a mapped item. Remove one that nothing "
    "uses.",
)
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


@where(
    "IfcShapeRepresentation.WR24",
    "IfcShapeRepresentation.CorrectItemsForType",
    headline="A shape holds another kind of geometry than it says",
    advice="Name the RepresentationType that fits the items.",
)
def shape_items_fit_type(representation: Instance) -> Iterator[Fault]:
    """The items of a shape representation are of the kind that its RepresentationType names.

    Viewers choose how to read a shape by this type. One that the release does not list may hold anything.
    """
    return _items_fit(representation, _SHAPES[representation.model.release.name])


@where("IfcTopologyRepresentation.WR23")
def topology_items_fit_type(representation: Instance) -> Iterator[Fault]:
    """The items of a 'Vertex', 'Edge', 'Path', 'Face' or 'Shell' representation are of that kind."""
    return _items_fit(representation, _TOPOLOGIES)


def _items_fit(representation: Instance, contents: dict[str, _Content]) -> Iterator[Fault]:
    announced = representation["RepresentationType"]
    if announced in contents and (problem := _problem(representation["Items"], contents[announced])):
        yield Fault(f"a representation of type {show(announced)} {problem}", at="Items")


def _problem(items: tuple[Instance, ...], content: _Content) -> str | None:
    if strays := [item for item in items if not item.is_a(*content.entities)]:
        return f"may hold only {either(items[0], content.entities)} items, not {named(strays)}"
    if content.single and len(items) > 1:
        return f"may hold only one item, not {len(items):,}"
    for item in items:
        if content.dimension and (found := dimension_of(item)) not in (content.dimension, None):
            return f"may hold only {content.dimension}D items, but {show(item)} is {found}D"
        if content.untapered and item.is_a("IfcExtrudedAreaSolidTapered", "IfcRevolvedAreaSolidTapered"):
            return f"must not hold the tapered {show(item)}, which needs 'AdvancedSweptSolid'"
        if content.without_surfaces and item.is_a("IfcGeometricSet") and (surface := _surface_in(item)):
            return f"must not hold surfaces, but {show(item)} has {show(surface)}"
    return None


@remembered
def _surface_in(geometric_set: Instance) -> Instance | None:
    return next((element for element in geometric_set["Elements"] if element.is_a("IfcSurface")), None)
