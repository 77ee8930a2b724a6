"""The rules that evaluate an IFC4X3 alignment's curves: the segments join, and what is placed on them is in place."""

from cmath import phase
from collections.abc import Callable, Iterator
from itertools import pairwise
from math import atan2, degrees, hypot, inf, ulp
from typing import NamedTuple

from ifcj.lint.bsi import IFC4X3
from ifcj.lint.bsi.alignment import examples as sample
from ifcj.lint.bsi.alignment.parts import HORIZONTAL, VERTICAL, Kind, representations_of, with_base_curves
from ifcj.lint.bsi.measuring import Unchecked, each_measured, length_text, point_text
from ifcj.lint.rule import Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import unit_for
from ifcj.model.units.projects import project_of

# In metres. Exporters round a fallback position to about this, however fine the precision is.
_FALLBACK_TOLERANCE = 1e-4


class _Joint(NamedTuple):
    """Where a segment ends and the next one starts. The headings are directions in the plane, as complex numbers."""

    segment: Instance
    following: Instance
    length: float
    precision: float
    arriving: complex
    leaving: complex


@model_rule(
    "bsi/horizontal-continuity",
    severity="warning",
    codes=("ALS016",),
    clause="IfcCurveSegment and IfcTransitionCode",
    headline="An alignment has a gap in plan",
    advice="Make each segment start where the one before ends, and export with as many digits as the precision needs.",
    mender="modeller",
    example=sample.changed(sample.ALIGNMENT_IN_PLAN, "((500.,0.))", "((500.,20.))"),
)
def horizontal_continuity(model: Model, settings: Settings) -> Iterator[Fault]:
    """In plan, each segment of an alignment ends where the next one starts, and heads the same way if it says so.

    The end is calculated from the segment's curve and length. A gap may be as large as the precision. A kink may be as
    large as the angle that the precision makes over the segment's length. A DISCONTINUOUS segment promises neither.
    """

    def kink(joint: _Joint) -> Iterator[Fault]:
        angle, allowed = abs(phase(joint.leaving / joint.arriving)), atan2(joint.precision, joint.length)
        if angle > allowed:
            found, most = f"{degrees(angle):.3g}°", f"{degrees(allowed):.3g}°"
            message = (
                f"the direction jumps by {found} from this segment to the next, {joint.following}; {most} is allowed"
            )
            headline = "An alignment has a kink in plan"
            yield Fault(message, on=joint.segment, expected=f"at most {most}", found=found, headline=headline)

    return _breaks(model, HORIZONTAL, "Curve2D", kink)


@model_rule(
    "bsi/vertical-continuity",
    severity="warning",
    codes=("ALS017",),
    clause="IfcGradientCurve and IfcTransitionCode",
    headline="An alignment has a gap in its heights",
    advice="Make each segment start where the one before ends. Its length is along the slope, not along the plan.",
    mender="modeller",
    example=sample.changed(sample.ALIGNMENT_WITH_HEIGHTS, "((500.,0.))", "((500.,20.))"),
)
def vertical_continuity(model: Model, settings: Settings) -> Iterator[Fault]:
    """Each segment of an alignment's heights ends where the next one starts, with the same gradient if it says so.

    The end is calculated from the segment's curve and length. Both the gap and the change of gradient may be as large
    as the precision. A DISCONTINUOUS segment promises neither.
    """

    def kink(joint: _Joint) -> Iterator[Fault]:
        before, after = (each.imag / each.real if each.real else inf for each in (joint.arriving, joint.leaving))
        if abs(after - before) > joint.precision:
            found, most = f"{100 * abs(after - before):.3g}%", f"{100 * joint.precision:.3g}%"
            message = (
                f"the gradient jumps by {found} from this segment to the next, {joint.following}: "
                f"from {100 * before:.6g}% to {100 * after:.6g}%"
            )
            headline = "An alignment has a kink in its heights"
            yield Fault(message, on=joint.segment, expected=f"at most {most}", found=found, headline=headline)

    return _breaks(model, VERTICAL, "Curve3D", kink)


def _breaks(model: Model, kind: Kind, shape: str, kink: Callable[[_Joint], Iterator[Fault]]) -> Iterator[Fault]:
    if not model.release.since(IFC4X3) or not model.count("IfcCurveSegment"):
        return
    from ifcj.lint.bsi.geometry.precision import precision_of
    from ifcj.lint.bsi.geometry.segments import pose_of, stretch_of

    representations = (each for alignment in model.by_type("IfcAlignment") for each in representations_of(alignment))
    items = [
        item for each in representations if each.get("RepresentationType") == shape for item in each.get("Items", ())
    ]
    followers: dict[Instance, dict[Instance, None]] = {}
    for curve in with_base_curves(items):
        for segment, following in pairwise(curve.get("Segments", ()) if curve.type == kind.curve else ()):
            if segment.type == following.type == "IfcCurveSegment" and segment.get("Transition") != "DISCONTINUOUS":
                followers.setdefault(segment, {})[following] = None

    def check(segment: Instance) -> Iterator[Fault]:
        stretch, precision = stretch_of(segment), precision_of(segment)
        end = stretch.at(stretch.length, pose_of(segment["Placement"]))
        for following in followers[segment]:
            start = pose_of(following["Placement"])
            # A precision can be finer than the digits that map coordinates leave.
            if (gap := abs(start.point - end.point)) > precision + 4 * ulp(abs(end.point)):
                found, most = length_text(gap, segment), length_text(precision, segment)
                message = f"the segment ends {found} from the start of the next, {following}; the precision is {most}"
                yield Fault(message, on=segment, expected=f"at most {most}", found=found)
            if segment["Transition"] != "CONTINUOUS":
                yield from kink(_Joint(segment, following, stretch.length, precision, end.heading, start.heading))

    yield from each_measured(followers, "segment", check)


@model_rule(
    "bsi/fallback-position",
    severity="warning",
    codes=("LIP002",),
    clause="IfcLinearPlacement, attributes",
    headline="A placement along an alignment has coordinates that do not match its station",
    advice="Write CartesianPosition, as calculated from the distance along the curve and the offsets.",
    mender="exporter",
    example=sample.changed(
        sample.PLAN
        + "#1=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(200.),30.,$,$,#40);\n#2=IFCAXIS2PLACEMENTLINEAR(#1,$,$);\n"
        + "#3=IFCCARTESIANPOINT((200.,30.,0.));\n#4=IFCAXIS2PLACEMENT3D(#3,$,$);\n#5=IFCLINEARPLACEMENT($,#2,#4);",
        "200.,30.,0.",
        "200.,-30.,0.",
    ),
)
def fallback_position(model: Model, settings: Settings) -> Iterator[Fault]:
    """In IFC4X3, a placement along a curve also gives its coordinates, and they match the calculated ones.

    Programs that cannot evaluate alignments place the element by these coordinates. They may be off by the precision
    of the curve, or by 0.1 mm if that is more.
    """
    if model.release.since(IFC4X3):
        yield from each_measured(model.by_type("IfcLinearPlacement"), "placement", _fallback_faults)


def _fallback_faults(placement: Instance) -> Iterator[Fault]:
    if placement["CartesianPosition"] is None:
        message = "the placement has no CartesianPosition for programs that cannot follow its curve"
        headline = "A placement along an alignment has no coordinates"
        yield Fault(message, on=placement, at="CartesianPosition", headline=headline)
        return
    from ifcj.lint.bsi.geometry.precision import precision_of
    from ifcj.lint.bsi.geometry.segments import location_of
    from ifcj.lint.bsi.geometry.stations import point_at

    expression = placement["RelativePlacement"]["Location"]
    if not expression.is_a("IfcPointByDistanceExpression"):
        raise Unchecked(f"its location is an {expression.type}")
    given, calculated = location_of(placement["CartesianPosition"]), point_at(expression)
    unit = unit_for(placement.model, "IfcLengthMeasure", None, project_of(placement))
    tolerance = max(precision_of(expression["BasisCurve"]), _FALLBACK_TOLERANCE / ((unit and unit.scale) or 1))
    if abs(given - calculated).max() > tolerance:
        expected, found = point_text(calculated.round(6)), point_text(given)
        off = length_text(hypot(*(given - calculated)), placement)
        message = f"CartesianPosition is at {found}, which is {off} from {expected}, its place along the curve"
        yield Fault(message, on=placement, at="CartesianPosition", expected=expected, found=found)
