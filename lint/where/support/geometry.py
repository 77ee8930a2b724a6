"""The derived attribute Dim, and the arithmetic of directions. None stands for an indeterminate result."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import hypot, isclose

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

Vector = tuple[float, ...]

X_AXIS, Y_AXIS, Z_AXIS = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)

# What a few roundings can add up to: (0.1, 0.2, 0.3) and (1, 2, 3) are parallel as written, but not as floats.
_ROUNDING = 1e-15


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


def real(number: float) -> float:
    """A number as a float. By way of its digits, an integer that is too large for one becomes infinite."""
    return number if type(number) is float else float(str(number))


def unit_direction(direction: Instance | None) -> Vector | None:
    """An IfcDirection scaled to length 1, unless it is missing or has no length."""
    return normalised([*map(real, direction["DirectionRatios"])]) if direction else None


def normalised(vector: Sequence[float]) -> Vector | None:
    length = hypot(*vector)
    return tuple([each / length for each in vector]) if 0 < length < float("inf") else None


def are_parallel(a: Vector, b: Vector) -> bool:
    """Whether two vectors in space have no cross product."""
    return all(isclose(a[i] * b[j], a[j] * b[i], rel_tol=_ROUNDING) for i, j in ((0, 1), (1, 2), (2, 0)))


def in_space(coordinates: Sequence[float]) -> Vector:
    """Three coordinates, of which the missing ones are 0."""
    return (*map(real, coordinates), 0.0, 0.0)[:3]


def axes_of(placement: Instance) -> tuple[Vector, Vector] | None:
    """The x and y axes in space of an IfcAxis2Placement2D or 3D, as its derived attribute P has them."""
    given = placement["RefDirection"]
    reference = unit_direction(given)
    if "Axis" not in placement:
        x = in_space(reference or X_AXIS)
        return x, (-x[1], x[0], 0.0)
    z = unit_direction(placement["Axis"]) or Z_AXIS
    if given is None:
        reference = Y_AXIS if z == X_AXIS else X_AXIS
    if reference is None or len(reference) != 3 or len(z) != 3 or are_parallel(z, reference):
        return None
    y = normalised(_cross(z, reference))
    return (_cross(y, z), y) if y else None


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


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
