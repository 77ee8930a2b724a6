"""The rules on the points of polylines, polygonal loops and indexed curves."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ifcj.lint.bsi.measuring import each_measured, length_text, notes_on, point_text
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import listing

if TYPE_CHECKING:
    from ifcj.lint.bsi.geometry.chains import Repeat

_POINTS = """\
#1=IFCCARTESIANPOINT((0.,0.));
#2=IFCCARTESIANPOINT((900.,0.));
#3=IFCCARTESIANPOINT((900.,600.));
"""
_TRIANGLE = _POINTS + "#5=IFCPOLYLINE((#1,#2,#3,#1));"


def _indexed(points: str, segment: str) -> str:
    return f"#1=IFCCARTESIANPOINTLIST2D(({points}));\n#2=IFCINDEXEDPOLYCURVE(#1,({segment}),$);"


@model_rule(
    "bsi/repeated-point",
    codes=("GEM111",),
    shares="points",
    clause="IfcPolyLoop and IfcPolyline, implementer agreement",
    headline="A polyline or the outline of a face has the same point twice",
    advice="Remove the second point. If the curve really returns to it, split the curve there.",
    mender="exporter",
    example=Example(_POINTS + "#4=IFCCARTESIANPOINT((900.,0.));\n#5=IFCPOLYLINE((#1,#2,#4,#3));", _TRIANGLE),
)
def repeated_point(model: Model, settings: Settings) -> Iterator[Fault]:
    """No two points of a polyline or of a polygonal loop are nearer than the precision.

    They make an edge of no length, or an outline that touches itself, and geometry kernels refuse both. A polyline
    may end where it starts. A loop may not, because it is closed anyway.
    """
    for entity, attribute, noun in (("IfcPolyLoop", "Polygon", "loop"), ("IfcPolyline", "Points", "polyline")):
        if model.count(entity):
            from ifcj.lint.bsi.geometry.chains import repeated_points

            repeats, skipped = repeated_points(model, entity, attribute)
            yield from (Fault(_repeat_text(each), on=each.holder, at=attribute) for each in repeats)
            yield from notes_on(skipped, noun)


@model_rule(
    "bsi/polyline-closure",
    codes=("GEM111",),
    shares="points",
    clause="IfcPolyline, implementer agreement",
    headline="A closed polyline ends at a copy of its first point",
    advice="End the list with the same IfcCartesianPoint that it starts with.",
    mender="exporter",
    example=Example(_POINTS + "#4=IFCCARTESIANPOINT((0.,0.));\n#5=IFCPOLYLINE((#1,#2,#3,#4));", _TRIANGLE),
)
def polyline_closure(model: Model, settings: Settings) -> Iterator[Fault]:
    """A polyline that ends where it starts has one and the same instance as its first and last point.

    That is how a program tells that the curve is closed, without comparing coordinates.
    """
    if model.count("IfcPolyline"):
        from ifcj.lint.bsi.geometry.chains import loosely_closed_polylines

        for each in loosely_closed_polylines(model):
            first, last = (each.holder.raw("Points")[place - 1] for place in (each.first, each.second))
            gap = f"{length_text(each.distance, each.holder)} from" if each.distance else "in the same place as"
            message = f"the polyline ends at {last!r}, which is {gap} its start {first!r} but is another point"
            yield Fault(message, on=each.holder, at="Points", expected=repr(first), found=repr(last))


@model_rule(
    "bsi/repeated-indexed-point",
    codes=("GEM112",),
    clause="IfcIndexedPolyCurve, informal propositions",
    headline="An indexed curve has a step of no length",
    advice="Remove one of the two points from the curve.",
    mender="exporter",
    example=Example(
        _indexed("(0.,0.),(900.,0.),(900.,0.)", "IFCLINEINDEX((1,2,3))"),
        _indexed("(0.,0.),(900.,0.),(900.,600.)", "IFCLINEINDEX((1,2,3))"),
    ),
)
def repeated_indexed_point(model: Model, settings: Settings) -> Iterator[Fault]:
    """Points that follow each other on an IfcIndexedPolyCurve are at least the precision apart.

    A step of no length has no direction, so the curve cannot be offset or swept along there.
    """

    def check(curve: Instance) -> Iterator[Fault]:
        from ifcj.lint.bsi.geometry.chains import indexed_repeats

        if repeats := indexed_repeats(curve):
            yield Fault(_repeat_text(repeats[0]) + _others(len(repeats)), on=curve, at="Points")

    return each_measured(model.by_type("IfcIndexedPolyCurve"), "indexed curve", check)


@model_rule(
    "bsi/straight-arc",
    codes=("GEM113",),
    clause="IfcIndexedPolyCurve, informal propositions",
    headline="The three points of an arc lie on a line",
    advice="Write the segment as an IfcLineIndex, or a full circle as two arcs.",
    mender="exporter",
    example=Example(
        _indexed("(0.,0.),(450.,0.),(900.,0.)", "IFCARCINDEX((1,2,3))"),
        _indexed("(0.,0.),(450.,200.),(900.,0.)", "IFCARCINDEX((1,2,3))"),
    ),
)
def straight_arc(model: Model, settings: Settings) -> Iterator[Fault]:
    """The middle point of an arc in an IfcIndexedPolyCurve is at least the precision off the line through its ends.

    No circle passes through three points on a line.
    """

    def check(curve: Instance) -> Iterator[Fault]:
        from ifcj.lint.bsi.geometry.chains import straight_arcs

        if arcs := straight_arcs(curve):
            indices, rise = arcs[0]
            shape = f"rises only {length_text(rise, curve)} above its chord" if rise else "is a straight line"
            message = f"the arc through the points {listing([*map(str, indices)])} {shape}"
            yield Fault(
                message + (_precision_text(curve) if rise else "") + _others(len(arcs)), on=curve, at="Segments"
            )

    return each_measured(model.by_type("IfcIndexedPolyCurve"), "indexed curve", check)


def _repeat_text(repeat: "Repeat") -> str:
    points, place = f"the points {repeat.first} and {repeat.second}", point_text(repeat.point)
    if not repeat.distance:
        return f"{points} are both at {place}"
    apart = length_text(repeat.distance, repeat.holder)
    return f"{points}, at {place}, are only {apart} apart{_precision_text(repeat.holder)}"


def _precision_text(curve: Instance) -> str:
    from ifcj.lint.bsi.geometry.precision import precision_of

    return f"; the precision is {length_text(precision_of(curve), curve)}"


def _others(count: int) -> str:
    return f" (and {count - 1:,} more in this curve)" if count > 1 else ""
