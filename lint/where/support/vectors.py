"""The arithmetic of directions. None stands for an indeterminate result."""

from collections.abc import Sequence
from math import hypot, isclose

from ifcj.model.instance import Instance

Vector = tuple[float, ...]

X_AXIS, Y_AXIS, Z_AXIS = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)

# What a few roundings can add up to: (0.1, 0.2, 0.3) and (1, 2, 3) are parallel as written, but not as floats.
_ROUNDING = 1e-15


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


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
