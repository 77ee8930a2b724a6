import pytest

from support.geometry import Drawing, messages


def indexed(points, segments):
    return f"#1=IFCCARTESIANPOINTLIST2D(({points}));#2=IFCINDEXEDPOLYCURVE(#1,{segments},$);"


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(0, 0), (9, 0), (9, 9), (0, 0)], []),
        ([(0, 0), (9, 0), (9, 2e-5)], []),
        ([(0, 0), (9, 0), (9, 9), (5, 5), (9, 0), (12, 0)], ["the points 2 and 5 are both at (9, 0, 0)"]),
        ([(0, 0), (9, 0), (0, 0), (9, 9), (0, 0)], ["the points 1 and 3 are both at (0, 0, 0)"]),
        (
            [(0, 0), (9, 0), (9, 4e-6)],
            ["the points 2 and 3, at (9, 0, 0), are only 0.000004 mm apart; the precision is 0.00001 mm"],
        ),
        (
            [(0, 0), (9, 0), (9, 9), (0, 3e-6)],
            ["the polyline ends at #1003, which is 0.000003 mm from its start #1000 but is another point"],
        ),
    ],
)
def test_a_polyline_repeats_no_point_but_its_first(points, expected):
    drawing = Drawing()
    drawing.polyline(*points)
    assert messages(drawing, "GEM111") == expected


def test_a_loop_may_not_end_at_its_first_point():
    drawing = Drawing()
    drawing.face([(0, 0, 0), (9, 0, 0), (9, 9, 0), (0, 0, 0)])
    assert messages(drawing, "GEM111") == ["the points 1 and 4 are both at (0, 0, 0)"]


@pytest.mark.parametrize(
    ("segments", "expected"),
    [
        ("$", ["the points 2 and 3 are both at (9, 0, 0)"]),
        ("(IFCLINEINDEX((1,2,4,3,1)))", []),
        ("(IFCLINEINDEX((1,3)),IFCLINEINDEX((3,2)))", ["the points 3 and 2 are both at (9, 0, 0)"]),
        ("(IFCLINEINDEX((1,2)),IFCLINEINDEX((3,4)))", ["the points 2 and 3 are both at (9, 0, 0)"]),
        ("(IFCLINEINDEX((1,2)),IFCLINEINDEX((2,4)))", []),
        ("(IFCLINEINDEX((1,5)))", ["note: this indexed curve was not checked: an index points outside its list"]),
    ],
)
def test_only_points_that_follow_each_other_on_an_indexed_curve_must_differ(segments, expected):
    assert messages(indexed("(0.,0.),(9.,0.),(9.,0.),(9.,9.)", segments), "GEM112") == expected


@pytest.mark.parametrize(
    ("points", "count"),
    [("(0.,0.),(500.,2.E-05),(900.,0.)", 0), ("(0.,0.),(500.,9.E-06),(900.,0.)", 1), ("(0.,0.),(9.,0.),(0.,0.)", 1)],
)
def test_an_arc_must_rise_by_the_precision_and_have_two_ends(points, count):
    assert len(messages(indexed(points, "(IFCARCINDEX((1,2,3)))"), "GEM113")) == count
