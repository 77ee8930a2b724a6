"""Rules that the items of a representation are what its RepresentationType announces."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import either
from ifcj.lint.where.support.derivation import remembered
from ifcj.lint.where.support.dimension import dimension_of
from ifcj.lint.where.support.phrases import named
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show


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


@where("IfcShapeRepresentation.WR24", "IfcShapeRepresentation.CorrectItemsForType")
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
