"""Rules that the walls, webs, flanges and fillets of a parameterized profile fit into its outline."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ulp

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.proposition import where
from ifcj.lint.where.support.vectors import real
from ifcj.model.instance import Instance
from ifcj.model.wording import show


@dataclass(frozen=True, slots=True)
class _Room:
    """The room that a size has, and in `words` where that comes from. Subtraction can be off by `rounding`."""

    size: float
    words: str
    rounding: float = 0.0


@where("IfcCircleHollowProfileDef.WR1")
def tube_wall(tube: Instance) -> Iterator[Fault]:
    """The wall of a round tube is thinner than its radius."""
    return _below(tube, "WallThickness", _whole(tube, "Radius"))


@where(
    "IfcRectangleHollowProfileDef.WR1",
    "IfcRectangleHollowProfileDef.WR31",
    "IfcRectangleHollowProfileDef.ValidWallThickness",
)
def box_wall(box: Instance) -> Iterator[Fault]:
    """The wall of a rectangular tube is thinner than half of either side."""
    return _below(box, "WallThickness", _half(box, "XDim"), _half(box, "YDim"))


@where(
    "IfcRectangleHollowProfileDef.WR2",
    "IfcRectangleHollowProfileDef.WR32",
    "IfcRectangleHollowProfileDef.ValidOuterRadius",
)
def box_outer_fillet(box: Instance) -> Iterator[Fault]:
    """The outer fillet radius of a rectangular tube is at most half of either side."""
    return _at_most(box, "OuterFilletRadius", _half(box, "XDim"), _half(box, "YDim"))


@where(
    "IfcRectangleHollowProfileDef.WR3",
    "IfcRectangleHollowProfileDef.WR33",
    "IfcRectangleHollowProfileDef.ValidInnerRadius",
)
def box_inner_fillet(box: Instance) -> Iterator[Fault]:
    """The inner fillet radius of a rectangular tube is at most half of either side of the hollow."""
    rooms = _inside(box, "XDim", "WallThickness"), _inside(box, "YDim", "WallThickness")
    return _at_most(box, "InnerFilletRadius", *rooms)


@where(
    "IfcRoundedRectangleProfileDef.WR21",
    "IfcRoundedRectangleProfileDef.WR31",
    "IfcRoundedRectangleProfileDef.ValidRadius",
)
def rectangle_rounding(rectangle: Instance) -> Iterator[Fault]:
    """The rounding radius of a rectangle is at most half of either side."""
    return _at_most(rectangle, "RoundingRadius", _half(rectangle, "XDim"), _half(rectangle, "YDim"))


@where("IfcCShapeProfileDef.WR1", "IfcCShapeProfileDef.ValidGirth")
def c_girth(shape: Instance) -> Iterator[Fault]:
    """The girth of a C shape is below half of its depth."""
    return _below(shape, "Girth", _half(shape, "Depth"))


@where("IfcCShapeProfileDef.WR3", "IfcCShapeProfileDef.ValidWallThickness")
def c_wall(shape: Instance) -> Iterator[Fault]:
    """The wall of a C shape is thinner than half of its width and half of its depth."""
    return _below(shape, "WallThickness", _half(shape, "Width"), _half(shape, "Depth"))


@where("IfcCShapeProfileDef.WR2")
def c_fillet_in_outline(shape: Instance) -> Iterator[Fault]:
    """The fillet radius of a C shape is at most half of its width and half of its depth."""
    return _at_most(shape, "InternalFilletRadius", _half(shape, "Width"), _half(shape, "Depth"))


@where("IfcCShapeProfileDef.ValidInternalFilletRadius")
def c_fillet_in_walls(shape: Instance) -> Iterator[Fault]:
    """The fillet radius of a C shape is at most half of the width and half of the depth between its walls."""
    rooms = _inside(shape, "Width", "WallThickness"), _inside(shape, "Depth", "WallThickness")
    return _at_most(shape, "InternalFilletRadius", *rooms)


@where("IfcIShapeProfileDef.WR1", "IfcIShapeProfileDef.ValidFlangeThickness")
def i_flanges(shape: Instance) -> Iterator[Fault]:
    """The flanges of an I shape are thinner than half of its depth."""
    return _below(shape, "FlangeThickness", _half(shape, "OverallDepth"))


@where("IfcIShapeProfileDef.WR2", "IfcIShapeProfileDef.ValidWebThickness")
def i_web(shape: Instance) -> Iterator[Fault]:
    """The web of an I shape is thinner than the shape is wide."""
    return _below(shape, "WebThickness", _whole(shape, "OverallWidth"))


@where("IfcIShapeProfileDef.WR3", "IfcIShapeProfileDef.ValidFilletRadius")
def i_fillet(shape: Instance) -> Iterator[Fault]:
    """The fillets of an I shape fit beside the web and between the flanges."""
    rooms = _beside_web(shape, "OverallWidth"), _inside(shape, "OverallDepth", "FlangeThickness")
    return _at_most(shape, "FilletRadius", *rooms)


@where("IfcAsymmetricIShapeProfileDef.ValidFlangeThickness")
def asymmetric_flanges(shape: Instance) -> Iterator[Fault]:
    """The two flanges of an asymmetric I shape are together thinner than its depth."""
    bottom, top, depth = shape["BottomFlangeThickness"], shape["TopFlangeThickness"], shape["OverallDepth"]
    if top is not None and real(bottom) + real(top) >= depth:
        message = f"flanges of {show(bottom)} and {show(top)} leave no room for a web in OverallDepth {show(depth)}"
        yield Fault(message, at="TopFlangeThickness")


@where("IfcAsymmetricIShapeProfileDef.ValidWebThickness")
def asymmetric_web(shape: Instance) -> Iterator[Fault]:
    """The web of an asymmetric I shape is thinner than either flange is wide."""
    return _below(shape, "WebThickness", _whole(shape, "BottomFlangeWidth"), _whole(shape, "TopFlangeWidth"))


@where("IfcAsymmetricIShapeProfileDef.ValidBottomFilletRadius")
def asymmetric_bottom_fillet(shape: Instance) -> Iterator[Fault]:
    """The bottom fillets of an asymmetric I shape fit on the flange beside the web."""
    return _at_most(shape, "BottomFlangeFilletRadius", _beside_web(shape, "BottomFlangeWidth"))


@where("IfcAsymmetricIShapeProfileDef.ValidTopFilletRadius")
def asymmetric_top_fillet(shape: Instance) -> Iterator[Fault]:
    """The top fillets of an asymmetric I shape fit on the flange beside the web."""
    return _at_most(shape, "TopFlangeFilletRadius", _beside_web(shape, "TopFlangeWidth"))


@where("IfcLShapeProfileDef.WR1", "IfcLShapeProfileDef.WR21")
def l_thickness_in_depth(shape: Instance) -> Iterator[Fault]:
    """The legs of an L shape are thinner than its depth."""
    return _below(shape, "Thickness", _whole(shape, "Depth"))


@where("IfcLShapeProfileDef.WR2", "IfcLShapeProfileDef.WR22")
def l_thickness_in_width(shape: Instance) -> Iterator[Fault]:
    """The legs of an L shape are thinner than its width."""
    if shape["Width"] is not None:
        yield from _below(shape, "Thickness", _whole(shape, "Width"))


@where("IfcLShapeProfileDef.ValidThickness")
def l_thickness(shape: Instance) -> Iterator[Fault]:
    """The legs of an L shape are thinner than its depth and its width."""
    return _below(shape, "Thickness", *(_whole(shape, side) for side in ("Depth", "Width") if shape[side] is not None))


@where("IfcLShapeProfileDef.WR3")
def l_centre_of_gravity(shape: Instance) -> Iterator[Fault]:
    """An L shape has a second coordinate for its centre of gravity just when it has a width of its own."""
    missing = [name for name in ("Width", "CentreOfGravityInY") if shape[name] is None]
    if len(missing) == 1:
        yield Fault(f"Width and CentreOfGravityInY go together, but {missing[0]} is not given", at=missing[0])


@where("IfcTShapeProfileDef.WR1", "IfcTShapeProfileDef.ValidFlangeThickness")
def t_flange(shape: Instance) -> Iterator[Fault]:
    """The flange of a T shape is thinner than its depth."""
    return _below(shape, "FlangeThickness", _whole(shape, "Depth"))


@where(
    "IfcTShapeProfileDef.WR2",
    "IfcTShapeProfileDef.ValidWebThickness",
    "IfcUShapeProfileDef.WR2",
    "IfcUShapeProfileDef.WR22",
    "IfcUShapeProfileDef.ValidWebThickness",
)
def web_in_flange(shape: Instance) -> Iterator[Fault]:
    """The web is thinner than the flange is wide."""
    return _below(shape, "WebThickness", _whole(shape, "FlangeWidth"))


@where(
    "IfcUShapeProfileDef.WR1",
    "IfcUShapeProfileDef.WR21",
    "IfcUShapeProfileDef.ValidFlangeThickness",
    "IfcZShapeProfileDef.WR1",
    "IfcZShapeProfileDef.WR21",
    "IfcZShapeProfileDef.ValidFlangeThickness",
)
def flanges_in_depth(shape: Instance) -> Iterator[Fault]:
    """The two flanges are thinner than half of the depth."""
    return _below(shape, "FlangeThickness", _half(shape, "Depth"))


def _whole(profile: Instance, side: str) -> _Room:
    return _Room(real(profile[side]), f"the {side}")


def _half(profile: Instance, side: str) -> _Room:
    return _Room(real(profile[side]) / 2, f"half of {side}")


def _inside(profile: Instance, side: str, wall: str) -> _Room:
    half = real(profile[side]) / 2
    return _Room(half - real(profile[wall]), f"half of {side} less {wall}", 2 * ulp(half))


def _beside_web(profile: Instance, flange: str) -> _Room:
    width = real(profile[flange])
    return _Room((width - real(profile["WebThickness"])) / 2, f"what {flange} leaves beside the web", ulp(width))


def _below(profile: Instance, attribute: str, *rooms: _Room) -> Iterator[Fault]:
    room = min(rooms, key=lambda each: each.size)
    if profile[attribute] >= room.size:
        yield _too_large(profile, attribute, "below", room)


def _at_most(profile: Instance, attribute: str, *rooms: _Room) -> Iterator[Fault]:
    size, room = profile[attribute], min(rooms, key=lambda each: each.size + each.rounding)
    if size is not None and size > room.size + room.rounding:
        yield _too_large(profile, attribute, "at most", room)


def _too_large(profile: Instance, attribute: str, relation: str, room: _Room) -> Fault:
    found = show(profile[attribute])
    expected = f"{relation} {room.size:.15g}" if room.rounding else f"{relation} {show(room.size)}"
    return Fault(f"{attribute} {found} must be {expected}, {room.words}", at=attribute, expected=expected, found=found)
