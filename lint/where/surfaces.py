"""Rules on surfaces, and on the curves that lie on them."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import forbids_kind, needs_below, needs_dimension, needs_positive
from ifcj.lint.where.support.derivation import Derivation, derived, have_equal_values
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show


@where("IfcRectangularTrimmedSurface.WR1", "IfcRectangularTrimmedSurface.U1AndU2Different")
def trimmed_has_width(surface: Instance) -> Iterator[Fault]:
    """The two u parameters that trim a surface differ."""
    return _has_extent(surface, "U")


@where("IfcRectangularTrimmedSurface.WR2", "IfcRectangularTrimmedSurface.V1AndV2Different")
def trimmed_has_height(surface: Instance) -> Iterator[Fault]:
    """The two v parameters that trim a surface differ."""
    return _has_extent(surface, "V")


@where("IfcRectangularTrimmedSurface.WR3", "IfcRectangularTrimmedSurface.UsenseCompatible")
def u_sense_fits(surface: Instance) -> Iterator[Fault]:
    """Usense is true just when U2 is above U1, unless the basis surface closes on itself along u."""
    basis = surface["BasisSurface"]
    if basis.is_a("IfcPlane") or not basis.is_a("IfcElementarySurface", "IfcSurfaceOfRevolution"):
        yield from _sense_fits(surface, "U")


@where("IfcRectangularTrimmedSurface.WR4", "IfcRectangularTrimmedSurface.VsenseCompatible")
def v_sense_fits(surface: Instance) -> Iterator[Fault]:
    """Vsense is true just when V2 is above V1."""
    return _sense_fits(surface, "V")


@where("IfcToroidalSurface.MajorLargerMinor")
def torus_has_hole(torus: Instance) -> Iterator[Fault]:
    """The minor radius of a torus is below its major radius."""
    return needs_below(torus, "MinorRadius", "MajorRadius")


@where("IfcSurfaceOfLinearExtrusion.WR41", "IfcSurfaceOfLinearExtrusion.DepthGreaterZero")
def extrusion_has_depth(surface: Instance) -> Iterator[Fault]:
    """The depth of an extruded surface is above zero."""
    return needs_positive(surface, "Depth")


@where("IfcTriangulatedIrregularNetwork.NotClosed")
def terrain_is_open(network: Instance) -> Iterator[Fault]:
    """A triangulated irregular network is not closed."""
    if network["Closed"]:
        yield Fault("Closed is true, but an irregular network is an open surface", at="Closed")


@where("IfcPcurve.DimIs2D")
def parameter_curve_is_2d(curve: Instance) -> Iterator[Fault]:
    """A curve in the parameter space of a surface is 2D."""
    return needs_dimension(curve, "ReferenceCurve", 2)


@where("IfcSurfaceCurve.CurveIs3D")
def surface_curve_is_3d(curve: Instance) -> Iterator[Fault]:
    """The curve in space that a surface curve stands for is 3D."""
    return needs_dimension(curve, "Curve3D", 3)


@where("IfcSurfaceCurve.CurveIsNotPcurve")
def surface_curve_is_in_space(curve: Instance) -> Iterator[Fault]:
    """The curve in space that a surface curve stands for is not a parameter curve."""
    return forbids_kind(curve, "Curve3D", "IfcPcurve", "a parameter curve belongs in AssociatedGeometry")


@where("IfcIntersectionCurve.TwoPCurves", "IfcSeamCurve.TwoPCurves")
def has_two_parameter_curves(curve: Instance) -> Iterator[Fault]:
    """An intersection or a seam has two parameter curves."""
    curves = curve["AssociatedGeometry"]
    if len(curves) != 2:
        message = f"AssociatedGeometry needs two parameter curves, but has only {show(curves[0])}"
        yield Fault(message, at="AssociatedGeometry", expected="2", found="1")


@where("IfcIntersectionCurve.DistinctSurfaces")
def intersection_has_two_surfaces(curve: Instance) -> Iterator[Fault]:
    """The two parameter curves of an intersection lie on different surfaces."""
    surfaces = _associated_surfaces(curve)
    if len(surfaces) == 2 and have_equal_values(*surfaces):
        first, second = surfaces
        found = show(first) if first == second else f"{show(first)} and its copy {show(second)}"
        yield Fault(f"an intersection needs two different surfaces, but has only {found}", at="AssociatedGeometry")


@where("IfcSeamCurve.SameSurface")
def seam_has_one_surface(curve: Instance) -> Iterator[Fault]:
    """The two parameter curves of a seam lie on the same surface."""
    surfaces = _associated_surfaces(curve)
    if len(surfaces) == 2 and have_equal_values(*surfaces) is False:
        found = f"{show(surfaces[0])} and {show(surfaces[1])}"
        yield Fault(f"a seam lies on one surface, but its curves lie on {found}", at="AssociatedGeometry")


@where("IfcCompositeCurveOnSurface.SameSurface")
def composite_has_one_surface(curve: Instance) -> Iterator[Fault]:
    """The segments of a composite curve on a surface are parameter or surface curves with a surface in common.

    Before IFC4X3, the standard looks at the first segment alone.
    """
    if _surfaces_under(curve) == frozenset():
        loose = next((each for each in _judged_parts(curve) if not _surfaces_under(each)), None)
        found = f"{show(loose)} is not a curve on a surface" if loose else "they have none in common"
        yield Fault(f"the segments must lie on one surface, but {found}", at="Segments")


@derived
def _surfaces_under(curve: Instance) -> Derivation[frozenset[int]]:
    """The #numbers of the surfaces on which all of a curve lies."""
    if curve.is_a("IfcPcurve"):
        return frozenset([curve["BasisSurface"].id])
    if curve.is_a("IfcSurfaceCurve"):
        return frozenset(surface.id for surface in _associated_surfaces(curve))
    if not curve.is_a("IfcCompositeCurveOnSurface"):
        return frozenset()
    common = None
    for part in _judged_parts(curve):
        surfaces = yield part
        common = surfaces if common is None else common & surfaces
    return common


def _judged_parts(curve: Instance) -> list[Instance]:
    segments = curve["Segments"] if curve.model.release.since("IFC4X3_ADD2") else curve["Segments"][:1]
    return [segment["ParentCurve"] for segment in segments if "ParentCurve" in segment]


def _associated_surfaces(curve: Instance) -> list[Instance]:
    return [each["BasisSurface"] for each in curve["AssociatedGeometry"]]


def _has_extent(surface: Instance, letter: str) -> Iterator[Fault]:
    start, end = surface[f"{letter}1"], surface[f"{letter}2"]
    if start == end:
        yield Fault(f"{letter}1 and {letter}2 are both {show(end)}, so the surface has no area", at=f"{letter}2")


def _sense_fits(surface: Instance, letter: str) -> Iterator[Fault]:
    start, end, sense = surface[f"{letter}1"], surface[f"{letter}2"], surface[f"{letter}sense"]
    if sense != (end > start):
        order = f"{letter}2 {show(end)} is {'not ' if sense else ''}above {letter}1 {show(start)}"
        yield Fault(f"{letter}sense is {show(sense)}, but {order}", at=f"{letter}sense")
