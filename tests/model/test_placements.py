import pytest

import ifcj
from ifcj.model.placements import in_space, world_frame

from support import outside
from support.project import findings_of, model_of

# #3 stands at (100, 0, 0), turned a quarter to the left.
TURNED = """#1=IFCCARTESIANPOINT((100.,0.,0.));#7=IFCDIRECTION((0.,2.,0.));#8=IFCDIRECTION((0.,0.,1.));
#2=IFCAXIS2PLACEMENT3D(#1,#8,#7);#3=IFCLOCALPLACEMENT($,#2);"""


def test_a_placement_is_moved_and_turned_by_the_one_that_it_is_relative_to():
    model = model_of(f"{TURNED}#4=IFCLOCALPLACEMENT(#3,#2);")
    assert world_frame(model[4]) == ((100, 100, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1))


def test_a_placement_in_the_plane_lies_at_the_height_of_its_parent():
    flat = "#4=IFCCARTESIANPOINT((5.,7.));#5=IFCAXIS2PLACEMENT2D(#4,$);#6=IFCLOCALPLACEMENT(#3,#5);"
    assert world_frame(model_of(TURNED + flat)[6]).origin == (93, 5, 0)


def test_a_linear_placement_is_at_its_cartesian_position():
    model = model_of(f"{TURNED}#4=IFCLINEARPLACEMENT($,$,#2);#5=IFCLINEARPLACEMENT($,$,$);", "IFC4X3_ADD2")
    assert (world_frame(model[4]).origin, world_frame(model[5])) == ((100, 0, 0), None)


def test_a_chain_of_any_length_is_followed():
    chain = "".join(f"#{n + 1}=IFCLOCALPLACEMENT(#{n},#5);" for n in range(1000, 4000))
    model = model_of(f"{TURNED}#5=IFCAXIS2PLACEMENT3D(#1,$,$);#1000=IFCLOCALPLACEMENT($,#921);{chain}")
    assert world_frame(model[4000]).origin == (300_000, 0, 0)


@pytest.mark.parametrize(
    "faulty",
    [
        "IFCLOCALPLACEMENT(#5,#2)",
        "IFCLOCALPLACEMENT(#99,#2)",
        "IFCLOCALPLACEMENT($,$)",
        "IFCLOCALPLACEMENT($,#6);#6=IFCAXIS2PLACEMENT3D(#1,#8,#8)",
        "IFCLOCALPLACEMENT($,#6);#6=IFCAXIS2PLACEMENT3D(#9,$,$);#9=IFCCARTESIANPOINT((1.E308,0.,0.));",
        "IFCGRIDPLACEMENT($,$)",
    ],
)
def test_what_is_relative_to_a_circle_or_to_an_unknown_place_has_no_frame(faulty):
    far = "#10=IFCCARTESIANPOINT((1.E308,0.,0.));#11=IFCAXIS2PLACEMENT3D(#10,$,$);"
    assert world_frame(model_of(f"{TURNED}{far}#5=IFCLOCALPLACEMENT(#4,#11);#4={faulty.rstrip(';')};")[5]) is None


def test_each_placement_of_a_real_model_is_where_ifcopenshell_has_it():
    peer = outside.need_module("ifcopenshell")
    placement = outside.need_module("ifcopenshell.util.placement")
    path = outside.need_shared("corpus/spf/revit2011_duplex_ifc2x3.ifc")
    model, theirs = ifcj.read(path), peer.open(str(path))
    assert model.count("IfcLocalPlacement") > 10
    for each in model.by_type("IfcLocalPlacement"):
        x, y, z, origin = placement.get_local_placement(theirs.by_id(each.id))[:3].T
        assert [*sum(world_frame(each), ())] == pytest.approx([*origin, *x, *y, *z], abs=1e-6)


@pytest.mark.parametrize(("given", "expected"), [((), (0, 0, 0)), ((4,), (4, 0, 0)), ((1, 2, 3, 4), (1, 2, 3))])
def test_any_number_of_coordinates_makes_three(given, expected):
    assert in_space(given) == expected


def test_a_wall_whose_axis_has_a_point_without_coordinates_is_still_linted():
    model = """#1=IFCCARTESIANPOINT(());#2=IFCPOLYLINE((#922,#1));#3=IFCSHAPEREPRESENTATION(#920,'Axis','Curve2D',(#2));
#4=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));#5=IFCLOCALPLACEMENT($,#921);
#6=IFCWALL('0aaaaaaaaaaaaaaaaaaaa6',$,$,$,$,#5,#4,$,$);"""
    assert [each.express_id for each in findings_of(model)] == [1]
