"""Rules on the profiles that solids and surfaces are swept from, and on their positions along a curve."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.profiles import needs_one_profile_type
from ifcj.lint.where.support.attribute_checks import forbids_kind, needs_as_many, needs_dimension
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show


@where("IfcSweptAreaSolid.WR2", "IfcSweptAreaSolid.WR22", "IfcSweptAreaSolid.SweptAreaType")
def solid_sweeps_area(solid: Instance) -> Iterator[Fault]:
    """The profile of a swept solid is of type AREA."""
    return _sweeps(solid, "SweptArea", "AREA")


@where("IfcSweptSurface.WR2", "IfcSweptSurface.SweptCurveType")
def surface_sweeps_curve(surface: Instance) -> Iterator[Fault]:
    """The profile of a swept surface is of type CURVE."""
    return _sweeps(surface, "SweptCurve", "CURVE")


@where("IfcSweptAreaSolid.WR1", "IfcSweptSurface.WR1")
def profile_is_not_derived(sweep: Instance) -> Iterator[Fault]:
    """The swept profile is not a derived profile."""
    attribute = "SweptArea" if "SweptArea" in sweep else "SweptCurve"
    return forbids_kind(sweep, attribute, "IfcDerivedProfileDef", "a derived profile cannot be swept")


@where("IfcSectionedSpine.WR3", "IfcSectionedSpine.SpineCurveDim")
def spine_is_3d(spine: Instance) -> Iterator[Fault]:
    """The curve of a sectioned spine is 3D."""
    return needs_dimension(spine, "SpineCurve", 3)


@where(
    "IfcSectionedSpine.WR1",
    "IfcSectionedSpine.CorrespondingSectionPositions",
    "IfcSectionedSolidHorizontal.CorrespondingSectionPositions",
    "IfcSectionedSurface.CorrespondingSectionPositions",
)
def sections_have_positions(sweep: Instance) -> Iterator[Fault]:
    """There is one position for each cross section."""
    return needs_as_many(sweep, "CrossSectionPositions", "CrossSections")


@where("IfcSectionedSpine.WR2", "IfcSectionedSpine.ConsistentProfileTypes", "IfcSectionedSolid.ConsistentProfileTypes")
def sections_have_one_profile_type(sweep: Instance) -> Iterator[Fault]:
    """The cross sections are all of type AREA or all of type CURVE."""
    return needs_one_profile_type(sweep, "CrossSections")


@where("IfcSectionedSolid.SectionsSameType", "IfcSectionedSurface.SectionsSameType")
def sections_are_of_one_entity(sweep: Instance) -> Iterator[Fault]:
    """All cross sections are the same kind of profile."""
    first, *others = sweep["CrossSections"]
    if odd := next((each for each in others if each.type != first.type), None):
        message = f"CrossSections mixes kinds of profile: {show(first)} and {show(odd)}"
        yield Fault(message, at="CrossSections", expected=first.type, found=odd.type)


@where("IfcSectionedSurface.AreaProfileTypes")
def surface_has_curve_section(surface: Instance) -> Iterator[Fault]:
    """A sectioned surface has a cross section of type CURVE."""
    if all(section["ProfileType"] != "CURVE" for section in surface["CrossSections"]):
        yield Fault("a surface needs cross sections of type CURVE, but all are of type AREA", at="CrossSections")


@where("IfcSectionedSolidHorizontal.NoLongitudinalOffsets")
def no_longitudinal_offsets(solid: Instance) -> Iterator[Fault]:
    """No cross section of a solid is offset along the directrix."""
    return _not_offset(solid, "OffsetLongitudinal")


@where("IfcSectionedSurface.NoOffsets")
def no_offsets(surface: Instance) -> Iterator[Fault]:
    """No cross section of a surface is offset from the directrix."""
    return _not_offset(surface, "OffsetLateral", "OffsetVertical", "OffsetLongitudinal")


def _sweeps(sweep: Instance, attribute: str, expected: str) -> Iterator[Fault]:
    profile = sweep[attribute]
    found = show(profile["ProfileType"])
    if found != expected:
        message = f"{attribute} must be a profile of type {expected}, but {show(profile)} is of type {found}"
        yield Fault(message, at=attribute, expected=expected, found=found)


def _not_offset(sweep: Instance, *offsets: str) -> Iterator[Fault]:
    for place, position in enumerate(sweep["CrossSectionPositions"], 1):
        # Before IFC4X3, a position is a distance along the curve, not a placement at one.
        point = position["Location"] if position.is_a("IfcPlacement") else position
        if name := next((each for each in offsets if point.get(each) is not None), None):
            message = f"cross section {place} must have no {name}, but {show(point)} has {show(point[name])}"
            yield Fault(message, at="CrossSectionPositions")
            return
