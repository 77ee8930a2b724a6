"""Where a placement puts an element, whatever it is relative to."""

from collections.abc import Hashable
from math import hypot, isfinite
from typing import Any, NamedTuple

from ifcj.changes.diff.contents import STEPS_A_METRE, STEPS_A_UNIT, Contents, rounded
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import unit_for

Vector = tuple[float, ...]

_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


class Frame(NamedTuple):
    """A location in metres and three axes, in the project's coordinates.

    A placement on a grid or along a curve, or a faulty one, is not worked out. It is then the `anchor`, with its
    entity and its digest, and the frame is relative to it.
    """

    location: Vector = (0.0, 0.0, 0.0)
    axes: tuple[Vector, ...] = (_X, _Y, _Z)
    anchor: tuple[str, Hashable] | None = None

    def digest(self) -> Hashable:
        turned = [rounded(each, STEPS_A_UNIT) for axis in self.axes for each in axis]
        return self.anchor, *(rounded(each, STEPS_A_METRE) for each in self.location), *turned

    def described(self) -> dict[str, Any]:
        return {
            "location": tuple(round(each, 6) + 0.0 for each in self.location),
            "xAxis": tuple(round(each, 9) + 0.0 for each in self.axes[0]),
            "zAxis": tuple(round(each, 9) + 0.0 for each in self.axes[2]),
            "relativeTo": self.anchor and self.anchor[0],
        }


class Frames:
    """The frames of one model's placements, in the units of one project. Each chain is followed once."""

    def __init__(self, model: Model, project: int | None, contents: Contents) -> None:
        unit = unit_for(model, "IfcLengthMeasure", None, project)
        self._metres = unit.scale if unit else 1.0
        self._contents = contents
        self._frames: dict[int, Frame] = {}

    def of(self, placement: Instance) -> Frame:
        path: dict[int, Frame] = {}
        above: Instance | None = placement
        while above is not None and above.id not in self._frames:
            if above.id in path:
                circle = list(path)[list(path).index(above.id) :]
                for number in circle:
                    del path[number]
                    self._anchor(above.model[number])
            elif (local := self._local(above)) is None:
                self._anchor(above)
            else:
                path[above.id], above = local, above.get("PlacementRelTo")
        frame = Frame() if above is None else self._frames[above.id]
        for number, local in reversed(path.items()):
            location = tuple(a + b for a, b in zip(frame.location, _turned(local.location, frame), strict=True))
            axes = tuple(_turned(axis, frame) for axis in local.axes)
            frame = self._frames[number] = Frame(location, axes, frame.anchor)
        return frame

    def _anchor(self, placement: Instance) -> None:
        self._frames[placement.id] = Frame(anchor=(placement.type, self._contents.of_number(placement.id)))

    def _local(self, placement: Instance) -> Frame | None:
        """IfcBuildAxes of ISO 10303-42: the x axis is the part of RefDirection that is square to Axis."""
        try:
            relative = placement["RelativePlacement"] if placement.type == "IfcLocalPlacement" else None
            if relative is None:
                return None
            location = tuple(each * self._metres for each in _in_space(relative["Location"]["Coordinates"]))
            z = _unit(_direction(relative.if_declared("Axis")) or _Z)
            towards = _direction(relative["RefDirection"]) or (_Y if abs(z[0]) == 1 else _X)
            along = sum(a * b for a, b in zip(towards, z, strict=True))
            x = _unit(tuple(a - along * b for a, b in zip(towards, z, strict=True)))
        except (UnreadableError, KeyError, ArithmeticError):
            return None
        y = (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0])
        return Frame(location, (x, y, z)) if all(map(isfinite, (*location, *x, *z))) else None


def _direction(direction: Instance | None) -> Vector | None:
    return None if direction is None else _in_space(direction["DirectionRatios"])


def _in_space(coordinates: Vector) -> Vector:
    return (*coordinates, 0.0, 0.0)[:3]


def _unit(vector: Vector) -> Vector:
    length = hypot(*vector)
    return tuple(each / length for each in vector)


def _turned(vector: Vector, frame: Frame) -> Vector:
    a, b, c = vector
    return tuple(a * x + b * y + c * z for x, y, z in zip(*frame.axes, strict=True))
