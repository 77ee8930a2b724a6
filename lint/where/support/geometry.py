"""The derived attribute Dim. None stands for an indeterminate result."""

from collections.abc import Iterator
from functools import cache

from ifcj.lint.where.support.derivation import Derivation, derived
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref
from ifcj.schemas.release import Entity

_COUNTED = {"IfcCartesianPoint": "Coordinates", "IfcDirection": "DirectionRatios"}

# An entity's dimension, or the attribute that it takes its dimension from: of a list, the first item counts.
# The entry of the nearest supertype applies. The standard gives no dimension to a curve that is not here.
_SOURCES: dict[str, int | str] = {
    "IfcCartesianPointList2D": 2,
    "IfcCartesianPointList3D": 3,
    "IfcPointByDistanceExpression": "BasisCurve",
    "IfcPointOnCurve": "BasisCurve",
    "IfcPointOnSurface": "BasisSurface",
    "IfcVector": "Orientation",
    "IfcPlacement": "Location",
    "IfcAlignmentCurve": 3,
    "IfcBSplineCurve": "ControlPointsList",
    "IfcCompositeCurve": "Segments",
    "IfcCompositeCurveSegment": "ParentCurve",
    "IfcConic": "Position",
    "IfcCurveSegment": "ParentCurve",
    "IfcCurveSegment2D": 2,
    "IfcGradientCurve": 3,
    "IfcIndexedPolyCurve": "Points",
    "IfcLine": "Pnt",
    "IfcOffsetCurve2D": 2,
    "IfcOffsetCurve3D": 3,
    "IfcOffsetCurveByDistances": 3,
    "IfcPcurve": 3,
    "IfcPolyline": "Points",
    "IfcPolynomialCurve": "Position",
    "IfcSegmentedReferenceCurve": 3,
    "IfcSpiral": "Position",
    "IfcTrimmedCurve": "BasisCurve",
    "IfcSurface": 3,
}
_SOURCES_BEFORE_IFC4 = _SOURCES | {
    "IfcCurveBoundedPlane": "BasisSurface",
    "IfcElementarySurface": "Position",
    "IfcRectangularTrimmedSurface": "BasisSurface",
    "IfcSweptSurface": "Position",
}


def dimension_of(item: Instance) -> int | None:
    """The dimension of a point, direction, vector, placement, curve, segment or surface. None is indeterminate."""
    if item.type in _COUNTED:
        return item.model.memo(_coordinate_counts)[item.model.index.position(item.id)] or None
    return _derived_dimension(item)


def has_points_of_one_dimension(instance: Instance, attribute: str) -> bool:
    """A quick way to tell that a list does not mix dimensions, if it holds just points. False proves nothing."""
    references, model = instance.raw(attribute), instance.model
    if type(references) is not tuple or set(map(type, references)) != {Ref}:
        return False
    counts = set(map(model.memo(_coordinate_counts).__getitem__, model.index.positions(references)))
    return counts == {3} or counts == {2}


def points_of_one_coordinate(model: Model) -> Iterator[Instance]:
    counts = model.memo(_coordinate_counts)
    return model.at([position for position, count in enumerate(counts) if count == 1])


@derived
def _derived_dimension(item: Instance) -> Derivation[int]:
    if item.type == "IfcPolynomialCurve" and item["CoefficientsZ"] is not None:
        return 3
    source = _source_of(item.entity)
    if not isinstance(source, str):
        return source
    value = item[source]
    basis = value[0] if type(value) is tuple else value
    # Points are too many to remember one by one.
    return dimension_of(basis) if basis.type in _COUNTED else (yield basis)


@cache
def _source_of(entity: Entity) -> int | str | None:
    sources = _SOURCES if entity.release.since("IFC4") else _SOURCES_BEFORE_IFC4
    return next((sources[name] for name in entity.lineage if name in sources), None)


def _coordinate_counts(model: Model) -> bytearray:
    """By position, how many numbers each sound point or direction has. The rest, and position -1, have 0."""
    counts = bytearray(len(model) + 1)
    positions = model.index.of_types(_COUNTED)
    for position, item in zip(positions, model.at(positions), strict=True):
        try:
            counts[position] = len(item[_COUNTED[item.type]])
        except UnreadableError:
            continue
    return counts
