"""Rules on swept solids and the sections that they are swept from, half spaces and Boolean results."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.profiles import needs_one_profile_type
from ifcj.lint.where.support.checks import (
    forbids_kind,
    must_be,
    needs_as_many,
    needs_below,
    needs_dimension,
    needs_kind,
)
from ifcj.lint.where.support.proposition import never_false, where
from ifcj.model.instance import Instance
from ifcj.model.placements import unit_direction
from ifcj.model.values import is_blank
from ifcj.model.wording import listing, show


@where("IfcExtrudedAreaSolid.WR1", "IfcExtrudedAreaSolid.WR31", "IfcExtrudedAreaSolid.ValidExtrusionDirection")
def extrusion_leaves_plane(solid: Instance) -> Iterator[Fault]:
    """The direction of an extrusion does not lie in the plane of its profile."""
    ratios = solid["ExtrudedDirection"]["DirectionRatios"]
    if ratios[2:] == (0,) and any(ratios):
        message = f"ExtrudedDirection {show(ratios)} lies in the plane of the profile, so the solid has no volume"
        yield Fault(message, at="ExtrudedDirection")


@where("IfcRevolvedAreaSolid.WR1", "IfcRevolvedAreaSolid.WR31", "IfcRevolvedAreaSolid.AxisStartInXY")
def revolution_starts_in_plane(solid: Instance) -> Iterator[Fault]:
    """The axis of a revolution starts at a Cartesian point in the plane of the profile."""
    start = solid["Axis"]["Location"]
    if not start.is_a("IfcCartesianPoint"):
        yield Fault(f"the axis must start at an IfcCartesianPoint, not at {show(start)}", at="Axis")
    elif any(start["Coordinates"][2:]):
        found = show(start["Coordinates"])
        yield Fault(f"the axis must start in the plane of the profile, with z = 0, not at {found}", at="Axis")


@where("IfcRevolvedAreaSolid.WR2", "IfcRevolvedAreaSolid.WR32", "IfcRevolvedAreaSolid.AxisDirectionInXY")
def revolution_axis_is_in_plane(solid: Instance) -> Iterator[Fault]:
    """The axis of a revolution runs in the plane of the profile."""
    direction = solid["Axis"]["Axis"]
    unit = unit_direction(direction)
    if unit is None or any(unit[2:]):
        found = show(direction["DirectionRatios"]) if unit else "(0, 0, 1), the default"
        yield Fault(f"the axis must run in the plane of the profile, with z = 0, not along {found}", at="Axis")


@where("IfcExtrudedAreaSolidTapered.CorrectProfileAssignment", "IfcRevolvedAreaSolidTapered.CorrectProfileAssignment")
def taper_profiles_match(solid: Instance) -> Iterator[Fault]:
    """The end profile of a taper is derived from the start profile, or both are parameterized and of one type."""
    start, end = solid["SweptArea"], solid["EndSweptArea"]
    if end.is_a("IfcDerivedProfileDef"):
        if end["ParentProfile"] != start:
            found = show(end["ParentProfile"])
            yield Fault(f"EndSweptArea must be derived from {show(start)}, not from {found}", at="EndSweptArea")
    elif not start.is_a("IfcParameterizedProfileDef"):
        message = f"EndSweptArea must be an IfcDerivedProfileDef of {show(start)}, not {show(end)}"
        yield Fault(message, at="EndSweptArea")
    elif start.type != end.type:
        message = f"EndSweptArea must be derived from {show(start)} or be of the same type, not {show(end)}"
        yield Fault(message, at="EndSweptArea")


@where(
    "IfcSweptDiskSolid.WR1",
    "IfcSweptDiskSolid.DirectrixDim",
    "IfcSectionedSolid.DirectrixIs3D",
    "IfcSectionedSurface.DirectrixIs3D",
)
def directrix_is_3d(sweep: Instance) -> Iterator[Fault]:
    """The curve along which a disk or a row of sections is swept is 3D."""
    return needs_dimension(sweep, "Directrix", 3)


@where(
    "IfcDirectrixCurveSweptAreaSolid.DirectrixBounded",
    "IfcFixedReferenceSweptAreaSolid.DirectrixBounded",
    "IfcSurfaceCurveSweptAreaSolid.DirectrixBounded",
    "IfcSweptDiskSolid.DirectrixBounded",
)
def directrix_is_bounded(solid: Instance) -> Iterator[Fault]:
    """A sweep has a start and an end parameter, unless its directrix is a conic or a bounded curve."""
    missing = [name for name in ("StartParam", "EndParam") if solid[name] is None]
    if missing and not solid["Directrix"].is_a("IfcConic", "IfcBoundedCurve"):
        message = f"the directrix {show(solid['Directrix'])} has no ends, so the sweep needs {listing(missing)}"
        yield Fault(message, at=missing[0])


@where("IfcSweptDiskSolid.WR2", "IfcSweptDiskSolid.InnerRadiusSize")
def disk_has_wall(solid: Instance) -> Iterator[Fault]:
    """The inner radius of a swept disk is below its radius."""
    return needs_below(solid, "InnerRadius", "Radius")


@where("IfcSweptDiskSolidPolygonal.CorrectRadii")
def disk_fits_bends(solid: Instance) -> Iterator[Fault]:
    """A swept disk is not bent more tightly than its own radius."""
    fillet, radius = solid["FilletRadius"], solid["Radius"]
    if fillet is not None and fillet < radius:
        yield Fault(f"FilletRadius {show(fillet)} must be at least Radius {show(radius)}", at="FilletRadius")


@where("IfcSweptDiskSolidPolygonal.DirectrixIsPolyline")
def directrix_is_polygonal(solid: Instance) -> Iterator[Fault]:
    """A polygonal swept disk follows a polyline, or an indexed curve without segments."""
    directrix = solid["Directrix"]
    if directrix.is_a("IfcIndexedPolyCurve") and not is_blank(directrix.raw("Segments")):
        yield Fault(f"the directrix {show(directrix)} must be a plain polyline, without Segments", at="Directrix")
    yield from needs_kind(solid, "Directrix", "IfcPolyline", "IfcIndexedPolyCurve")


@where("IfcBoxedHalfSpace.WR1", "IfcBoxedHalfSpace.UnboundedSurface")
def boxed_surface_is_unbounded(half_space: Instance) -> Iterator[Fault]:
    """The base surface of a boxed half space is not a bounded plane."""
    return forbids_kind(half_space, "BaseSurface", "IfcCurveBoundedPlane", "a half space needs an unbounded surface")


@where("IfcPolygonalBoundedHalfSpace.WR41", "IfcPolygonalBoundedHalfSpace.BoundaryDim")
def boundary_is_2d(half_space: Instance) -> Iterator[Fault]:
    """The boundary of a half space is a 2D curve."""
    return needs_dimension(half_space, "PolygonalBoundary", 2)


@where("IfcPolygonalBoundedHalfSpace.WR42", "IfcPolygonalBoundedHalfSpace.BoundaryType")
def boundary_is_polygonal(half_space: Instance) -> Iterator[Fault]:
    """The boundary of a half space is a polyline or a composite curve. From IFC4X3, it may be an indexed curve."""
    indexed = ("IfcIndexedPolyCurve",) if half_space.model.release.since("IFC4X3_ADD2") else ()
    return needs_kind(half_space, "PolygonalBoundary", "IfcPolyline", "IfcCompositeCurve", *indexed)


operands_have_one_dimension = never_false(
    "IfcBooleanResult.WR1",
    "IfcBooleanResult.SameDim",
    doc="The two operands of a Boolean result have the same dimension.",
    why="Everything that can be an operand is 3D by definition.",
)


@where("IfcBooleanResult.FirstOperandClosed")
def first_operand_is_closed(result: Instance) -> Iterator[Fault]:
    """A face set that is the first operand of a Boolean result is marked as closed."""
    return _closed(result, "FirstOperand")


@where("IfcBooleanResult.SecondOperandClosed")
def second_operand_is_closed(result: Instance) -> Iterator[Fault]:
    """A face set that is the second operand of a Boolean result is marked as closed."""
    return _closed(result, "SecondOperand")


@where("IfcBooleanClippingResult.WR1")
def clips_swept_area(clipping: Instance) -> Iterator[Fault]:
    """What is clipped is a swept area or another clipping."""
    return needs_kind(clipping, "FirstOperand", "IfcSweptAreaSolid", "IfcBooleanClippingResult")


@where("IfcBooleanClippingResult.FirstOperandType")
def clips_sweep(clipping: Instance) -> Iterator[Fault]:
    """What is clipped is a swept area, a swept disk or another clipping.

    The standard misspells IfcSweptDiskSolid in this rule. A swept disk passes, as was meant.
    """
    return needs_kind(clipping, "FirstOperand", "IfcSweptAreaSolid", "IfcSweptDiskSolid", "IfcBooleanClippingResult")


@where("IfcBooleanClippingResult.WR2", "IfcBooleanClippingResult.SecondOperandType")
def clips_by_half_space(clipping: Instance) -> Iterator[Fault]:
    """What a clipping takes away is a half space."""
    return needs_kind(clipping, "SecondOperand", "IfcHalfSpaceSolid")


@where("IfcBooleanClippingResult.WR3", "IfcBooleanClippingResult.OperatorType")
def clipping_is_difference(clipping: Instance) -> Iterator[Fault]:
    """The operator of a clipping is DIFFERENCE."""
    if clipping["Operator"] != "DIFFERENCE":
        yield must_be("DIFFERENCE", show(clipping["Operator"]), at="Operator", of="a clipping")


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


def _closed(result: Instance, attribute: str) -> Iterator[Fault]:
    operand = result[attribute]
    if operand.is_a("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet") and not operand["Closed"]:
        found = "not given" if operand["Closed"] is None else "false"
        yield Fault(f"{attribute} must be a closed solid, but Closed of {show(operand)} is {found}", at=attribute)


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
