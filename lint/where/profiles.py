"""Rules on profiles that are made of curves or of other profiles."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import forbids_kind, needs_as_many, needs_dimension
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import counted, show


def needs_one_profile_type(instance: Instance, attribute: str) -> Iterator[Fault]:
    """The profiles in an attribute are all areas or all curves."""
    by_type = {show(profile["ProfileType"]): profile for profile in reversed(instance[attribute])}
    if len(by_type) > 1:
        both = f"{show(by_type['AREA'])} is of type AREA, but {show(by_type['CURVE'])} is of type CURVE"
        yield Fault(f"{attribute} mixes profile types: {both}", at=attribute)


@where("IfcArbitraryClosedProfileDef.WR1")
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


def _of_type(profile: Instance, expected: str, subject: str) -> Iterator[Fault]:
    found = show(profile["ProfileType"])
    if found != expected:
        message = f"{subject} must have ProfileType {expected}, not {found}"
        yield Fault(message, at="ProfileType", expected=expected, found=found)
