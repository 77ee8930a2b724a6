"""Rules on profiles: the curves and profiles that they are made of, and whether their sizes fit together."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ulp

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import forbids_kind, needs_as_many, needs_dimension
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.placements import real
from ifcj.model.wording import counted, show


@dataclass(frozen=True, slots=True)
class _Room:
    """The room that a size has, and in `words` where that comes from. Subtraction can be off by `rounding`."""

    size: float
    words: str
    rounding: float = 0.0


@where(
    "IfcArbitraryClosedProfileDef.WR1",
    headline="The outline of a profile is not 2D",
    advice="Write the outline with 2D points.",
)
def outline_is_2d(profile: Instance) -> Iterator[Fault]:
    """The outer curve of a profile is 2D."""
    return needs_dimension(profile, "OuterCurve", 2)


@where("IfcArbitraryClosedProfileDef.WR2")
def outline_is_no_line(profile: Instance) -> Iterator[Fault]:
    """The outer curve of a profile is not a line."""
    return forbids_kind(profile, "OuterCurve", "IfcLine", "a line is not a closed curve")


@where("IfcArbitraryClosedProfileDef.WR3")
def outline_is_no_offset(profile: Instance) -> Iterator[Fault]:
    """The outer curve of a profile is not an offset curve."""
    return forbids_kind(profile, "OuterCurve", "IfcOffsetCurve2D", "an offset curve cannot outline a profile")


@where("IfcArbitraryProfileDefWithVoids.WR1")
def voids_are_in_area(profile: Instance) -> Iterator[Fault]:
    """A profile with voids is of type AREA."""
    return _of_type(profile, "AREA", "a profile with voids")


@where("IfcArbitraryProfileDefWithVoids.WR2")
def voids_are_2d(profile: Instance) -> Iterator[Fault]:
    """The inner curves of a profile are 2D."""
    return needs_dimension(profile, "InnerCurves", 2)


@where("IfcArbitraryProfileDefWithVoids.WR3")
def voids_are_no_lines(profile: Instance) -> Iterator[Fault]:
    """No inner curve of a profile is a line."""
    return forbids_kind(profile, "InnerCurves", "IfcLine", "a line is not a closed curve")


@where("IfcArbitraryOpenProfileDef.WR1", "IfcArbitraryOpenProfileDef.WR11", "IfcOpenCrossProfileDef.CorrectProfileType")
def open_profile_is_curve(profile: Instance) -> Iterator[Fault]:
    """An open profile is of type CURVE, unless it is a centre line with a thickness."""
    if not profile.is_a("IfcCenterLineProfileDef"):
        yield from _of_type(profile, "CURVE", "an open profile")


@where("IfcArbitraryOpenProfileDef.WR2", "IfcArbitraryOpenProfileDef.WR12")
def open_profile_is_2d(profile: Instance) -> Iterator[Fault]:
    """The curve of an open profile is 2D."""
    return needs_dimension(profile, "Curve", 2)


@where("IfcOpenCrossProfileDef.CorrespondingSlopeWidths")
def widths_have_slopes(profile: Instance) -> Iterator[Fault]:
    """An open cross profile has one slope for each width."""
    return needs_as_many(profile, "Slopes", "Widths")


@where("IfcOpenCrossProfileDef.CorrespondingTags")
def points_have_tags(profile: Instance) -> Iterator[Fault]:
    """An open cross profile with tags has one for each point, which is one more than it has slopes."""
    tags, slopes = profile["Tags"], len(profile["Slopes"])
    if tags is not None and len(tags) != slopes + 1:
        message = f"a profile with {counted(slopes, 'slope')} needs {slopes + 1} Tags, not {len(tags)}"
        yield Fault(message, at="Tags", expected=str(slopes + 1), found=str(len(tags)))


@where("IfcCompositeProfileDef.WR1", "IfcCompositeProfileDef.InvariantProfileType")
def parts_have_one_type(profile: Instance) -> Iterator[Fault]:
    """The parts of a composite profile are all of type AREA or all of type CURVE."""
    return needs_one_profile_type(profile, "Profiles")


@where("IfcCompositeProfileDef.WR2", "IfcCompositeProfileDef.NoRecursion")
def parts_are_simple(profile: Instance) -> Iterator[Fault]:
    """No part of a composite profile is itself composite."""
    return forbids_kind(profile, "Profiles", "IfcCompositeProfileDef", "composite profiles cannot be nested")


@where("IfcDerivedProfileDef.WR1", "IfcDerivedProfileDef.InvariantProfileType")
def derived_keeps_type(profile: Instance) -> Iterator[Fault]:
    """A derived profile has the profile type of its parent."""
    parent = profile["ParentProfile"]
    if parent["ProfileType"] != profile["ProfileType"]:
        yield from _of_type(profile, show(parent["ProfileType"]), f"a profile that is derived from {show(parent)}")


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


def needs_one_profile_type(instance: Instance, attribute: str) -> Iterator[Fault]:
    """The profiles in an attribute are all areas or all curves."""
    by_type = {show(profile["ProfileType"]): profile for profile in reversed(instance[attribute])}
    if len(by_type) > 1:
        both = f"{show(by_type['AREA'])} is of type AREA, but {show(by_type['CURVE'])} is of type CURVE"
        yield Fault(f"{attribute} mixes profile types: {both}", at=attribute)


def _of_type(profile: Instance, expected: str, subject: str) -> Iterator[Fault]:
    found = show(profile["ProfileType"])
    if found != expected:
        message = f"{subject} must have ProfileType {expected}, not {found}"
        yield Fault(message, at="ProfileType", expected=expected, found=found)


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
