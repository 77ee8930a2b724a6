"""The scenarios of the alignment rules that their examples do not show."""

from math import pi

import pytest

from support.geometry import IFC4X3, Drawing, messages, refs

LAYOUTS = {"h": ("IFCALIGNMENTHORIZONTAL",), "v": ("IFCALIGNMENTVERTICAL",), "c": ("IFCALIGNMENTCANT", None, "1500.")}
PARAMETERS = {
    "h": "IFCALIGNMENTHORIZONTALSEGMENT($,$,#922,0.,0.,0.,{1:.1f},$,.{0}.)",
    "v": "IFCALIGNMENTVERTICALSEGMENT($,$,0.,{1:.1f},0.,0.01,0.02,{2},.{0}.)",
    "c": "IFCALIGNMENTCANTSEGMENT($,$,0.,{1:.1f},0.,$,0.,$,.{0}.)",
}


def judged(drawing, code):
    return messages(drawing, code, IFC4X3)


def alignment(drawing, layouts="", shape=None):
    number = drawing.product("IFCALIGNMENT", shape, "$")
    if layouts:
        drawing.relate("IFCRELNESTS", number, *(drawing.product(*LAYOUTS[each]) for each in layouts))
    return number


def layout(drawing, letter, *segments):
    """Each segment is its type and its length, and perhaps its radius."""
    number = drawing.product(*LAYOUTS[letter])
    parameters = [drawing.add(PARAMETERS[letter].format(*each, "$")) for each in segments]
    drawing.relate("IFCRELNESTS", number, *(drawing.product("IFCALIGNMENTSEGMENT", None, f"#{n}") for n in parameters))
    return number


def curves(drawing, *parents):
    """The plan, the heights and the cant, by letter, all of the same segments."""
    segments = refs([drawing.segment(each, 10) for each in parents or [drawing.line()]])
    plan = drawing.add(f"IFCCOMPOSITECURVE({segments},.F.)")
    heights = drawing.add(f"IFCGRADIENTCURVE({segments},.F.,#{plan},$)")
    return {"h": plan, "v": heights, "c": drawing.add(f"IFCSEGMENTEDREFERENCECURVE({segments},.F.,#{heights},$)")}


@pytest.mark.parametrize("layouts", ["", "h", "hv", "vhc", "v", "c", "hc", "vc", "hh", "hvv", "hvcc"])
def test_an_alignment_that_stands_alone_builds_its_layouts_on_each_other(layouts):
    drawing = Drawing()
    alignment(drawing, layouts)
    assert bool(judged(drawing, "ALB031")) == (layouts not in ("", "h", "hv", "vhc"))
    assert messages(drawing, "ALB031", "IFC4X1") == []


def test_referents_need_a_horizontal_layout():
    drawing = Drawing()
    drawing.relate("IFCRELNESTS", alignment(drawing), drawing.product("IFCREFERENT", None, ".STATION."))
    [message] = judged(drawing, "ALB031")
    assert message.startswith("the alignment has no layout")


@pytest.mark.parametrize(
    ("parent", "child", "count"), [("h", "v", 0), ("h", "vc", 0), ("hv", "v", 1), ("h", "c", 1), ("v", "hv", 2)]
)
def test_a_parent_has_the_plan_and_a_child_the_heights(parent, child, count):
    drawing = Drawing()
    drawing.relate("IFCRELAGGREGATES", alignment(drawing, parent), alignment(drawing, child))
    assert len(judged(drawing, "ALB032")) == count
    assert judged(drawing, "ALB031") == []


def test_a_parent_outside_the_project_is_reported_once_and_a_circle_ends():
    drawing = Drawing()
    parent, child = alignment(drawing), alignment(drawing)
    drawing.relate("IFCRELAGGREGATES", parent, child)
    assert len(judged(drawing, "ALB004")) == 1
    drawing.relate("IFCRELAGGREGATES", child, parent)
    assert len(judged(drawing, "ALB004")) == 2


@pytest.mark.parametrize(("letter", "kind"), [("h", "LINE"), ("v", "CONSTANTGRADIENT"), ("c", "CONSTANTCANT")])
def test_each_layout_ends_with_a_segment_of_no_length(letter, kind):
    drawing = Drawing()
    layout(drawing, letter, (kind, 12), (kind, 0))
    layout(drawing, letter, (kind, 0), (kind, 12))
    [message] = judged(drawing, "ALB015")
    assert "is 12 mm long" in message


@pytest.mark.parametrize(
    ("kind", "radius", "count"),
    [
        ("PARABOLICARC", "10000.0009", 0),
        ("PARABOLICARC", "10000.002", 1),
        ("PARABOLICARC", "$", 1),
        ("CIRCULARARC", "5.", 0),
        ("CLOTHOID", "5.", 1),
    ],
)
def test_the_radius_of_a_vertical_segment(kind, radius, count):
    drawing = Drawing()
    layout(drawing, "v", (kind, 100, radius))
    assert len(judged(drawing, "ALB012")) == count


@pytest.mark.parametrize("drawn", "hvc")
@pytest.mark.parametrize("layouts", ["", "h", "hv", "hvc"])
def test_the_axis_is_the_curve_of_the_last_layout(layouts, drawn):
    drawing = Drawing()
    alignment(drawing, layouts, drawing.shape(curves(drawing)[drawn]))
    assert bool(judged(drawing, "ALB021")) == (layouts[-1:] not in ("", drawn))


@pytest.mark.parametrize(
    ("letter", "kind", "code", "expected"),
    [
        ("h", "HELMERTCURVE", "ALB022", 0),
        ("h", "CLOTHOID", "ALB022", 1),
        ("v", "CLOTHOID", "ALB022", 1),
        ("c", "HELMERTCURVE", "ALB023", 2),
        ("h", "CLOTHOID", "ALB023", 0),
    ],
)
def test_a_layout_is_paired_with_the_base_curve_of_its_kind(letter, kind, code, expected):
    drawing = Drawing()
    whole = alignment(drawing, shape=drawing.shape(curves(drawing, drawing.line(), drawing.line())["c"]))
    drawing.relate("IFCRELNESTS", whole, layout(drawing, letter, (kind, 20)))
    assert len(judged(drawing, code)) == expected


def joined(transition, x, y, heading, kind="Curve2D"):
    """A quarter circle that ends at (100, 100) heading north, and the next segment."""
    drawing = Drawing()
    first = drawing.segment(drawing.curve("IFCCIRCLE", "100."), 50 * pi, transition=transition)
    following = drawing.segment(drawing.line(), 0, drawing.placement(x, y, heading), transition="DISCONTINUOUS")
    alignment(drawing, shape=drawing.shape(drawing.add(f"IFCCOMPOSITECURVE((#{first},#{following}),.F.)"), kind=kind))
    return drawing


@pytest.mark.parametrize(
    ("drawing", "expected"),
    [
        (joined("CONTSAMEGRADIENT", 100, 100.000009, (0, 1)), None),
        (joined("CONTINUOUS", 100, 100, (1, 1)), None),
        (joined("DISCONTINUOUS", 103, 104, (1, 1)), None),
        (joined("CONTINUOUS", 103, 104, (0, 1)), "the segment ends 5 mm from the start of the next"),
        (joined("CONTSAMEGRADIENT", 100, 100, (1, 1)), "the direction jumps by 45°"),
    ],
)
def test_a_segment_joins_the_next_as_its_transition_promises(drawing, expected):
    assert [each[: len(expected or "")] for each in judged(drawing, "ALS016")] == ([expected] if expected else [])


def test_a_heading_to_the_west_is_no_kink():
    drawing = Drawing()
    first = drawing.segment(drawing.line(), 10, drawing.placement(0, 0, (-1, 1e-12)))
    following = drawing.segment(drawing.line(), 0, drawing.placement(-10, 0, (-1, -1e-12)))
    alignment(drawing, shape=drawing.shape(drawing.add(f"IFCCOMPOSITECURVE((#{first},#{following}),.F.)")))
    assert judged(drawing, "ALS016") == []


def test_a_jump_in_the_gradient_is_given_in_per_cent():
    drawing = Drawing()
    segments = [
        drawing.segment(drawing.line(), 10),
        drawing.segment(drawing.line(), 0, drawing.placement(10, 0, (50, 1))),
    ]
    heights = drawing.add(f"IFCGRADIENTCURVE({refs(segments)},.F.,#{curves(drawing)['h']},$)")
    alignment(drawing, shape=drawing.shape(heights, kind="Curve3D"))
    [message] = judged(drawing, "ALS017")
    assert message.endswith("from 0% to 2%")


def test_a_segment_that_cannot_be_evaluated_is_unchecked():
    [message] = judged(str(joined("CONTINUOUS", 0, 0, (1, 0))).replace("100.)", "0.)"), "ALS016")
    assert message.startswith("note: this segment was not checked")


@pytest.mark.parametrize(("position", "count"), [((4, 0.09, 0), 0), ((4, 0.2, 0), 1), ((4, 0, 3), 1)])
def test_a_fallback_position_may_be_off_by_a_tenth_of_a_millimetre(position, count):
    drawing = Drawing()
    along = drawing.add(f"IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(4.),$,$,$,#{curves(drawing)['h']})")
    fallback = drawing.add(f"IFCAXIS2PLACEMENT3D(#{drawing.point(*position)},$,$)")
    drawing.add(f"IFCLINEARPLACEMENT($,#{drawing.add(f'IFCAXIS2PLACEMENTLINEAR(#{along},$,$)')},#{fallback})")
    assert len(judged(drawing, "LIP002")) == count
