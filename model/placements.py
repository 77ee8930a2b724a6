"""Directions, axes, and where a placement lies in the world. None stands for an indeterminate result."""

from collections.abc import Iterable, Sequence
from math import hypot, isclose, isfinite
from typing import NamedTuple

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model

Vector = tuple[float, ...]

X_AXIS, Y_AXIS, Z_AXIS = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)

# What a few roundings can add up to: (0.1, 0.2, 0.3) and (1, 2, 3) are parallel as written, but not as floats.
_ROUNDING = 1e-15


class Frame(NamedTuple):
    """A coordinate system: its origin, in the model's length unit, and its three axes."""

    origin: Vector = (0.0, 0.0, 0.0)
    x: Vector = X_AXIS
    y: Vector = Y_AXIS
    z: Vector = Z_AXIS

    def direction(self, own: Vector) -> Vector:
        """A direction of this system, in the system that the frame itself is given in."""
        (a, b, c), (_, x, y, z) = own, self
        return a * x[0] + b * y[0] + c * z[0], a * x[1] + b * y[1] + c * z[1], a * x[2] + b * y[2] + c * z[2]

    def point(self, own: Vector) -> Vector:
        (a, b, c), origin = self.direction(own), self.origin
        return origin[0] + a, origin[1] + b, origin[2] + c


def world_frame(placement: Instance) -> Frame | None:
    """An IfcObjectPlacement in the project's coordinates, however long its chain is.

    A grid placement has no frame here, and a linear one only if it states its CartesianPosition. Neither has a
    faulty placement, one in a circle, or any that is relative to one of these.
    """
    known = placement.model.memo(_known_frames)
    chain: list[tuple[int, Frame | None]] = []
    above: Instance | None = placement
    while above is not None and above.id not in known:
        # This stays its frame if the chain leads back to it.
        known[number := above.id] = None
        own, above = _link(above)
        chain.append((number, own))
    frame = Frame() if above is None else known[above.id]
    for number, own in reversed(chain):
        frame = known[number] = own and frame and _within(frame, own)
    return frame


def prefetch_placements(model: Model, numbers: Iterable[int]) -> None:
    """Parse these placements and all that they rest on in batches, before `world_frame` reads them one by one."""
    level = set(numbers)
    # A placement's parent, the axes of that, and their points. What is higher up is shared by many.
    for _ in range(4):
        model.prefetch(list(level))
        if positions := sorted(set(model.index.positions(list(level))) - {-1}):
            level = set(model.store.references(positions)[0]) - level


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
    return (*map(real, coordinates), 0.0, 0.0, 0.0)[:3]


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


def _known_frames(model: Model) -> dict[int, Frame | None]:
    return {}


def _link(placement: Instance) -> tuple[Frame | None, Instance | None]:
    """A placement's own frame, and the placement that this is relative to."""
    attribute = "CartesianPosition" if placement.is_a("IfcLinearPlacement") else "RelativePlacement"
    try:
        position = placement.if_declared(attribute)
        location = position and position["Location"]
        if not location or "Coordinates" not in location or not (axes := axes_of(position)):
            return None, None
        frame = Frame(in_space(location["Coordinates"]), *axes, _cross(*axes))
        return frame, placement.if_declared("PlacementRelTo")
    except UnreadableError:
        return None, None


def _within(outer: Frame, inner: Frame) -> Frame | None:
    origin = outer.point(inner.origin)
    return Frame(origin, *map(outer.direction, inner[1:])) if all(map(isfinite, origin)) else None


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
