"""The ends of curve segments, held to closed forms and to IfcOpenShell."""

from cmath import exp
from math import asinh, factorial, hypot, pi

import pytest

from ifcj.lint.bsi.geometry.segments import pose_of, stretch_of
from ifcj.lint.bsi.measuring import Unchecked

from support.geometry import IFC4X3, Drawing
from support.outside import need_module
from support.project import model_of, spf


def end_of(drawing, number):
    segment = model_of(str(drawing), IFC4X3)[number]
    stretch = stretch_of(segment)
    return stretch.at(stretch.length, pose_of(segment["Placement"]))


def drawn(entity, values, length, start=0):
    drawing = Drawing()
    return drawing, drawing.segment(drawing.curve(entity, values), length, start=start)


def test_a_segment_sets_off_from_its_placement_along_the_x_axis():
    drawing = Drawing()
    end = end_of(drawing, drawing.segment(drawing.line(), 50, drawing.placement(10, 20, (3, 4)), start=7))
    assert end == pytest.approx((40 + 60j, 0.6 + 0.8j), abs=1e-12)


@pytest.mark.parametrize(("length", "expected"), [(50 * pi, (100 + 100j, 1j)), (-50 * pi, (100 - 100j, -1j))])
def test_a_quarter_circle_turns_left_and_with_a_negative_length_right(length, expected):
    assert end_of(*drawn("IFCCIRCLE", "100.", length, start=33)) == pytest.approx(expected, abs=1e-11)


def test_a_clothoid_follows_the_series_of_the_fresnel_integrals():
    angle = 300**2 / (2 * 150**2)
    point = 300 * sum((1j * angle) ** n / (factorial(n) * (2 * n + 1)) for n in range(40))
    assert end_of(*drawn("IFCCLOTHOID", "150.", 300)) == pytest.approx((point, exp(1j * angle)), abs=1e-11)


def test_a_parabola_is_measured_along_its_arc():
    # The arc of y = x²/200 from 0 to 100.
    length = 50 * (hypot(1, 1) + asinh(1))
    end = end_of(*drawn("IFCPOLYNOMIALCURVE", "(0.,1.),(7.,0.,0.005),$", length))
    assert end == pytest.approx((100 + 50j, exp(0.25j * pi)), abs=1e-10)


def test_a_polyline_is_followed_round_its_corners():
    drawing = Drawing()
    parent = drawing.polyline((5, 5), (5, 15), (5, 15), (0, 15))
    assert end_of(drawing, drawing.segment(parent, 12, start=1)) == pytest.approx((9 + 3j, 1j))


PARENTS = [
    ("IFCCLOTHOID", "-273.", 150, 0),
    ("IFCCLOTHOID", "200.", 40, -40),
    ("IFCSECONDORDERPOLYNOMIALSPIRAL", "114.47,-86.6,150.", 50, 50),
    ("IFCTHIRDORDERPOLYNOMIALSPIRAL", "-110.67,100.,$,900.", 100, 0),
    ("IFCSEVENTHORDERPOLYNOMIALSPIRAL", "-78.9,68.3,-68.1,82.5,-130.,140.,-400.,1000.", 60, 0),
    ("IFCCOSINESPIRAL", "-600.,600.", 100, 0),
    ("IFCSINESPIRAL", "-1884.96,173.2,900.", 100, 0),
    ("IFCPOLYNOMIALCURVE", "(0.,1.),(0.,0.,0.,5.5E-06),$", 100, 0),
]


@pytest.mark.parametrize("parent", PARENTS, ids=lambda parent: parent[0])
def test_each_kind_of_spiral_ends_where_ifcopenshell_has_it(parent):
    peer, geom = need_module("ifcopenshell"), need_module("ifcopenshell.geom")
    drawing, number = drawn(*parent)
    drawing.add(f"IFCCOMPOSITECURVE((#{number}),.F.)")
    file = peer.file.from_string(spf(str(drawing), IFC4X3).decode().replace(".MILLI.", "$"))
    wrapper, settings = peer.ifcopenshell_wrapper, geom.settings()
    function = wrapper.map_shape(settings, file.by_id(number))
    x, y, *_ = wrapper.function_item_evaluator(settings, function).evaluate(float(parent[2]))
    assert end_of(drawing, number) == pytest.approx((complex(x[3], y[3]), complex(x[0], y[0])), abs=1e-4)


def test_a_parameter_on_a_circle_is_an_angle():
    drawing = Drawing()
    values = f"#{drawing.placement()},IFCPARAMETERVALUE(0.),IFCPARAMETERVALUE({pi!r})"
    segment = drawing.add(f"IFCCURVESEGMENT(.CONTINUOUS.,{values},#{drawing.curve('IFCCIRCLE', '10.')})")
    assert end_of(drawing, segment) == pytest.approx((20j, -1), abs=1e-12)


@pytest.mark.parametrize(
    ("entity", "values"),
    [
        ("IFCCIRCLE", "0."),
        ("IFCCIRCLE", "1.E-09"),
        ("IFCCLOTHOID", "1.E-300"),
        ("IFCELLIPSE", "5.,3."),
        ("IFCPOLYNOMIALCURVE", "(0.,0.),(0.,0.),$"),
    ],
)
def test_a_curve_that_cannot_be_followed_is_unchecked(entity, values):
    with pytest.raises(Unchecked):
        end_of(*drawn(entity, values, 100))
