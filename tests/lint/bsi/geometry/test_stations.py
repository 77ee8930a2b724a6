from math import cos, hypot, pi, sin

import pytest

from ifcj.lint.bsi.geometry.stations import point_at
from ifcj.lint.bsi.measuring import Unchecked

from support.geometry import IFC4X3, Drawing, reals, refs
from support.project import model_of


def located(drawing, curve, distance, offsets="$,$,$"):
    number = drawing.add(f"IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE{reals([distance])},{offsets},#{curve})")
    return point_at(model_of(str(drawing), IFC4X3)[number]).tolist()


def plan(drawing):
    """100 east, and then a quarter circle to the left."""
    arc = drawing.segment(drawing.curve("IFCCIRCLE", "100."), 50 * pi, drawing.placement(100, 0))
    end = drawing.segment(drawing.line(), 0, drawing.placement(200, 100, (0, 1)))
    return drawing.add(f"IFCCOMPOSITECURVE({refs([drawing.segment(drawing.line(), 100), arc, end])},.F.)")


def heights(drawing, parent, length, heading):
    segment = drawing.segment(parent, length, drawing.placement(0, 10, heading))
    return drawing.add(f"IFCGRADIENTCURVE((#{segment}),.F.,#{plan(drawing)},$)")


def test_a_lateral_offset_is_to_the_left_and_a_longitudinal_one_along_the_tangent():
    drawing = Drawing()
    assert located(drawing, plan(drawing), 100 + 50 * pi, "3.,2.,1.") == pytest.approx([197, 101, 2])


def test_a_distance_on_a_gradient_curve_is_along_the_plan_and_a_vertical_offset_is_square_to_the_slope():
    drawing = Drawing()
    curve = heights(drawing, drawing.line(), 250, (4, 3))
    assert located(drawing, curve, 80) == pytest.approx([80, 0, 70])
    assert located(drawing, curve, 80, "$,5.,$") == pytest.approx([77, 0, 74])


def test_the_height_on_a_parabola_and_on_a_crest():
    drawing = Drawing()
    parabola = heights(drawing, drawing.curve("IFCPOLYNOMIALCURVE", "(0.,1.),(0.,0.02,0.001),$"), 200, (1, 0.02))
    crest = heights(drawing, drawing.curve("IFCCIRCLE", "100."), -100, (1, 0))
    assert located(drawing, parabola, 60) == pytest.approx([60, 0, 10 + 1.2 + 3.6])
    assert located(drawing, crest, 60) == pytest.approx([60, 0, 10 - 20])


def test_a_linear_cant_lifts_and_tilts_the_track_by_half_at_its_middle():
    drawing = Drawing()
    start = drawing.add(f"IFCAXIS2PLACEMENT3D(#{drawing.point(0, 0, 0)},$,$)")
    end = drawing.add(
        f"IFCAXIS2PLACEMENT3D(#{drawing.point(80, 0.4, 0)},#{drawing.direction(0, -sin(0.2), cos(0.2))},$)"
    )
    segment = drawing.segment(drawing.curve("IFCCLOTHOID", "126.49"), 80, start)
    level = heights(drawing, drawing.line(), 250, (1, 0))
    curve = drawing.add(f"IFCSEGMENTEDREFERENCECURVE((#{segment}),.F.,#{level},#{end})")
    assert located(drawing, curve, 40, "2.,$,$") == pytest.approx([40, 2 * cos(0.1), 10.2 + 2 * sin(0.1)])


def test_a_polyline_in_space_is_measured_along_itself():
    drawing = Drawing()
    curve = drawing.polyline((0, 0, 0), (30, 0, 40), (30, 10, 40))
    assert located(drawing, curve, hypot(30, 40) + 4) == pytest.approx([30, 4, 40])


@pytest.mark.parametrize("distance", [-1, 260])
def test_a_distance_beyond_the_ends_is_unchecked(distance):
    drawing = Drawing()
    with pytest.raises(Unchecked, match="beyond the ends"):
        located(drawing, plan(drawing), distance)
    with pytest.raises(Unchecked, match="beyond the ends"):
        located(drawing, drawing.polyline((0, 0), (250, 0)), distance)
