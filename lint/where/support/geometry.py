"""The derived attribute Dim. None stands for an indeterminate result."""

from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any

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


def are_points_of_one_dimension(references: Any, model: Model) -> bool:
    """A quick way to tell that a list does not mix dimensions, if it holds just points. False proves nothing."""
    if type(references) is not tuple or set(map(type, references)) != {Ref}:
        return False
    counts = set(map(model.memo(_coordinate_counts).__getitem__, model.index.positions(references)))
    return counts == {3} or counts == {2}


def doubtful_point_lists(model: Model, entity: str, attribute: str) -> Iterator[Instance]:
    """The instances whose points may mix dimensions. Most batches have one dimension throughout, and are skipped."""
    for _, numbers, lists in model.columns(entity, [attribute]):
        points = tuple(chain.from_iterable(lists)) if set(map(type, lists)) == {tuple} else None
        if not are_points_of_one_dimension(points, model):
            yield from model.among(numbers)


def points_of_one_coordinate(model: Model) -> Iterator[Instance]:
    counts = model.memo(_coordinate_counts)
    return model.at([position for position, count in enumerate(counts) if count == 1] if 1 in counts else [])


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
    for entity, attribute in _COUNTED.items():
        for _, numbers, values in model.columns(entity, [attribute]):
            if not _are_plain(values):
                values = [_sound_numbers(model[number], attribute) for number in numbers]
            for position, value in zip(model.index.positions(numbers), values, strict=True):
                counts[position] = len(value)
    return counts


def _are_plain(values: list[Any]) -> bool:
    """Whether all are two or three reals, which fits both a point and a direction."""
    return (
        set(map(type, values)) == {tuple}
        and set(map(len, values)) <= {2, 3}
        and set(map(type, chain.from_iterable(values))) == {float}
    )


def _sound_numbers(item: Instance, attribute: str) -> tuple[float, ...]:
    try:
        numbers: tuple[float, ...] = item[attribute]
    except UnreadableError:
        return ()
    return numbers
