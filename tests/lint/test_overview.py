import pytest

import ifcj

from support.floors import door_origin, floors
from support.project import spf


@pytest.mark.parametrize(
    ("header", "exporter"),
    [
        ("'kit','ifcj tests, build 7'", "ifcj tests, build 7"),
        ("'kit','2026_0101'", "ifcj tests 1, 2026_0101"),
        ("'Unknown',' '", "ifcj tests 1"),
        ("$,(5)", "ifcj tests 1"),
    ],
)
def test_the_exporter_is_the_headers_or_else_the_application_in_the_data(header, exporter):
    (model,) = ifcj.check(spf("").replace(b"'ifcj','ifcj'", header.encode())).models
    assert (model.schema, model.exporter, model.date) == ("IFC4", exporter, "2026-01-01T00:00:00")


def test_a_report_holds_each_products_origin_in_metres_unless_it_is_told_not_to():
    (model,) = ifcj.check(floors(4, [0])).models
    assert model.plan.origins() == {2: (0, 0, 0), 8: (100, 0, 3), **{1000 + 4 * n: door_origin(n) for n in range(4)}}
    assert ifcj.check_many([floors(4, [0])], placements=False).models[0].plan.origins() == {}


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        ("IFCPOLYLINE((#922,#24));#24=IFCCARTESIANPOINT((4000.,0.))", [100, 0, 100, 4]),
        ("IFCINDEXEDPOLYCURVE(#24,$,$);#24=IFCCARTESIANPOINTLIST2D(((0.,0.),(4000.,0.)))", [100, 0, 100, 4]),
        ("IFCPOLYLINE((#922,#99))", []),
        ("IFCINDEXEDPOLYCURVE($,$,$)", []),
    ],
)
def test_the_plan_has_a_walls_axis_where_the_wall_stands(curve, expected):
    wall = f"""#20=IFCWALL('0aaaaaaaaaaaaaaaaaaa20',$,$,$,$,#7,#21,$,$);#21=IFCPRODUCTDEFINITIONSHAPE($,$,(#22));
    #22=IFCSHAPEREPRESENTATION(#920,'Axis','Curve2D',(#23));#23={curve};"""
    assert list(ifcj.check(floors(2, [0], wall)).models[0].plan.walls) == expected
