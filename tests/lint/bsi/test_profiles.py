from math import pi, sqrt

import pytest

from support.geometry import Drawing, messages, reals, refs
from support.outside import need_module


def crossings(drawing, outer, *holes):
    need_module("shapely")
    entity = (
        f"PROFILEDEFWITHVOIDS(.AREA.,$,#{outer},{refs(holes)})" if holes else f"CLOSEDPROFILEDEF(.AREA.,$,#{outer})"
    )
    drawing.add(f"IFCARBITRARY{entity}")
    return messages(drawing, "SWE001")


def composite(drawing, *parts):
    """A negative number is a curve that is followed backwards."""
    segments = [
        drawing.add(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.{'FT'[each > 0]}.,#{abs(each)})") for each in parts
    ]
    return drawing.add(f"IFCCOMPOSITECURVE({refs(segments)},.F.)")


def arc(drawing, centre, radius, start, end, sense="T"):
    circle = drawing.add(f"IFCCIRCLE(#{drawing.placement(*centre)},{radius:.9f})")
    trims = f"(IFCPARAMETERVALUE{reals([start])}),(IFCPARAMETERVALUE{reals([end])})"
    return drawing.add(f"IFCTRIMMEDCURVE(#{circle},{trims},.{sense}.,.PARAMETER.)")


def test_a_hole_that_crosses_itself_is_reported_with_the_place():
    drawing = Drawing()
    outer = drawing.polyline((0, 0), (9, 0), (9, 9), (0, 9), (0, 0))
    hole = drawing.polyline((1, 1), (3, 3), (3, 1), (1, 3), (1, 1))
    assert crossings(drawing, outer, hole) == [
        "the outline of a hole in the profile crosses or touches itself at (2, 2)"
    ]


@pytest.mark.parametrize(("gap", "count"), [(2e-5, 0), (5e-6, 1)])
def test_a_corner_touches_an_edge_within_the_precision(gap, count):
    drawing = Drawing()
    assert len(crossings(drawing, drawing.polyline((0, 0), (9, 0), (9, 9), (4, gap), (0, 9), (0, 0)))) == count


def test_a_repeated_point_is_no_crossing_but_a_spike_is():
    drawing = Drawing()
    assert crossings(drawing, drawing.polyline((0, 0), (9, 0), (9, 0), (9, 9), (0, 1e-6), (0, 0))) == []
    assert len(crossings(drawing, drawing.polyline((0, 0), (12, 0), (9, 0), (9, 9), (0, 0)))) == 1


@pytest.mark.parametrize(("floor", "count"), [(-0.01, 0), (0, 1), (0.01, 1)])
def test_an_arc_may_leave_an_edge_along_a_tangent_but_not_touch_another(floor, count):
    drawing = Drawing()
    sides = drawing.polyline((0, 1), (0, floor), (2, floor), (2, 1))
    assert len(crossings(drawing, composite(drawing, sides, -arc(drawing, (1, 1), 1, pi, 0)))) == count


def test_the_chords_of_a_thin_curved_wall_do_not_cross():
    drawing = Drawing()
    outer, inner = arc(drawing, (0, 0), 50000, 0, pi), arc(drawing, (0, 0), 49999, pi / 2, 0, "F")
    parts = outer, drawing.polyline((-50000, 0), (0, 49999)), inner, drawing.polyline((49999, 0), (50000, 0))
    assert crossings(drawing, composite(drawing, *parts)) == []


def test_segments_that_overlap_by_their_rounding_do_not_cross():
    drawing = Drawing()
    parts = drawing.polyline((-100, 0), (100.001, 0)), arc(drawing, (0, 0), 100, -0.0001, 3.1416)
    assert crossings(drawing, composite(drawing, *parts)) == []


@pytest.mark.parametrize(("middle", "count"), [("(5.,2.)", 0), ("(5.,-1.)", 1)])
def test_an_indexed_arc_is_followed_through_its_middle_point(middle, count):
    drawing = Drawing()
    points = drawing.add(f"IFCCARTESIANPOINTLIST2D(((-3.,0.),(13.,0.),(10.,4.),{middle},(0.,4.)))")
    curve = drawing.add(f"IFCINDEXEDPOLYCURVE(#{points},(IFCLINEINDEX((5,1,2,3)),IFCARCINDEX((3,4,5))),$)")
    assert len(crossings(drawing, curve)) == count


@pytest.mark.parametrize("trimmed", [False, True])
@pytest.mark.parametrize(("ceiling", "count"), [(sqrt(2) - 0.99, 0), (sqrt(2) - 1.01, 1)])
def test_a_rational_spline_is_the_arc_that_its_weights_make(ceiling, count, trimmed):
    drawing = Drawing()
    controls = [drawing.point(-1, 0), drawing.point(0, 1), drawing.point(1, 0)]
    knots = f"(3,3),(0.,1.),.UNSPECIFIED.,{reals([1, sqrt(0.5), 1])}"
    spline = drawing.add(f"IFCRATIONALBSPLINECURVEWITHKNOTS(2,{refs(controls)},.UNSPECIFIED.,.F.,.F.,{knots})")
    if trimmed:
        spline = -drawing.add(f"IFCTRIMMEDCURVE(#{spline},(#{controls[2]}),(#{controls[0]}),.F.,.CARTESIAN.)")
    lid = drawing.polyline((1, 0), (1, ceiling), (-1, ceiling), (-1, 0))
    assert len(crossings(drawing, composite(drawing, spline, lid))) == count


def test_segments_that_do_not_join_and_a_curve_that_holds_itself_are_unchecked():
    drawing = Drawing()
    apart = composite(drawing, drawing.polyline((0, 0), (9, 0)), drawing.polyline((5, 5), (0, 0)))
    assert crossings(drawing, apart) == ["note: this outline was not checked: its segments do not join"]
    drawing = Drawing()
    assert "is a part of itself" in crossings(drawing, composite(drawing, 1001))[0]


@pytest.mark.parametrize(
    ("axes", "count"), [("#2,#3", 1), ("#3,#2", 0), ("#2,$", 0), ("$,#2", 0), ("#4,#3", 0), ("$,$", 0)]
)
def test_an_operator_mirrors_if_its_second_axis_is_to_the_right_of_its_first(axes, count):
    data = f"""
        #1=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.); #2=IFCDIRECTION((-1.,0.)); #3=IFCDIRECTION((0.,1.));
        #4=IFCDIRECTION((1.,0.)); #5=IFCCARTESIANPOINT((0.,0.));
        #6=IFCCARTESIANTRANSFORMATIONOPERATOR2D({axes},#5,$); #7=IFCDERIVEDPROFILEDEF(.AREA.,$,#1,#6,$);"""
    assert len(messages(data, "SWE002")) == count
    assert messages(data, "SWE002", "IFC2X3") == []
