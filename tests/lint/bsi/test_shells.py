import pytest

from support.geometry import Drawing, messages, reals, refs

A, B, C, D = (0, 0, 0), (90, 0, 0), (0, 90, 0), (0, 0, 90)
TETRAHEDRON = [(A, C, B), (A, B, D), (B, C, D), (C, A, D)]
SQUARE = [(0, 0, 0), (90, 0, 0), (90, 90, 0), (0, 90, 0)]


def brep(faces, backwards=(), user="IFCFACETEDBREP(#{})"):
    drawing = Drawing()
    numbers = [drawing.face(each, forwards="F" if place in backwards else "T") for place, each in enumerate(faces)]
    drawing.add(user.format(drawing.add(f"IFCCLOSEDSHELL({refs(numbers)})")))
    return drawing


def mesh(triangles, closed=".T.", table="$", points=(A, B, C, D)):
    return (
        f"#1=IFCCARTESIANPOINTLIST3D(({','.join(map(reals, points))}));"
        f"#2=IFCTRIANGULATEDFACESET(#1,$,{closed},({triangles}),{table});"
    )


def face(*loops):
    drawing = Drawing()
    drawing.face(*loops)
    return drawing


def test_a_lifted_corner_puts_each_corner_a_quarter_of_that_off_the_plane():
    [message] = messages(face([*SQUARE[:3], (0, 90, 0.04)]), "BRP003")
    assert "is 0.01 mm off the plane of the face; the precision is 0.00001 mm" in message


def test_a_hole_must_lie_in_the_plane_of_the_outer_bound():
    [message] = messages(face(SQUARE, [(10, 10, 0), (20, 10, 2), (10, 20, 0)]), "BRP003")
    assert message.startswith("the corner (20, 10, 2) is 2 mm off")


@pytest.mark.parametrize(
    "corners",
    [
        [(x + 1e12, y, x + y) for x, y, _ in SQUARE],
        [(0.1, 0.2, 0.3), (90.1, 90.2, 180.3), (90.1, 0.2, 90.3), (0.1, 90.2, 90.3)],
        [(0.1 * n, 0.7 * n, 0.3 * n) for n in range(5)],
    ],
    ids=["far away", "bow tie", "collinear"],
)
def test_rounding_does_not_warp_a_flat_face(corners):
    assert messages(face(corners), "BRP003") == []


def test_a_face_has_the_precision_of_its_own_context():
    drawing = Drawing()
    coarse = drawing.add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.5,#921,$)")
    sub = drawing.add(f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#{coarse},$,.MODEL_VIEW.,$)")
    for context, lift in ((sub, 1), (920, 0.4)):
        shell = drawing.add(f"IFCOPENSHELL((#{drawing.face([*SQUARE[:3], (0, 90, lift)])}))")
        drawing.shape(drawing.add(f"IFCSHELLBASEDSURFACEMODEL((#{shell}))"), context=context)
    [message] = messages(drawing, "BRP003")
    assert "0.1 mm off" in message


def test_a_face_connects_its_holes_and_a_near_corner_connects_two_faces():
    drawing, hole = Drawing(), [(10, 10, 0), (20, 10, 0), (10, 20, 0)]
    faces = [drawing.face(SQUARE, hole), drawing.face([(10, 10, 1e-6), (20, 10, 5), (10, 20, 5)])]
    drawing.add(f"IFCOPENSHELL({refs(faces)})")
    assert messages(drawing, "BRP002") == []
    drawing.add(f"IFCOPENSHELL({refs([*faces, drawing.face([(x, y, 50) for x, y, _ in SQUARE])])})")
    assert messages(drawing, "BRP002") == ["the faces of the shell make 2 parts that share no corner"]


@pytest.mark.parametrize(
    ("drawing", "expected"),
    [
        (brep(TETRAHEDRON), None),
        (brep([TETRAHEDRON[0][::-1], *TETRAHEDRON[1:]], backwards=[0]), None),
        (brep([((0, 0, 1e-6), C, B), *TETRAHEDRON[1:]]), None),
        (brep(TETRAHEDRON[1:], user="IFCSHELLBASEDSURFACEMODEL((#{}))"), None),
        (brep(TETRAHEDRON[1:]), "3 edges with a face on one side only"),
        (brep(TETRAHEDRON, backwards=[2]), "3 edges where one of the two faces is inside out"),
        (brep([*TETRAHEDRON, (A, B, C)]), "3 edges with more than two faces"),
        (brep([(A, A, C, B), *TETRAHEDRON[1:]]), "1 edge of no length"),
        (mesh("(1,3,2),(1,2,4),(2,3,4),(3,5,4)", points=(A, B, C, D, A)), None),
        (mesh("(1,3,2),(1,2,4),(2,3,4),(3,5,4)", table="(1,2,3,4,1)"), None),
        (mesh("(1,3,2)", closed="$"), None),
        (mesh("(1,3,2)"), "3 edges with a face on one side only"),
    ],
)
def test_each_edge_of_a_closed_solid_joins_two_faces(drawing, expected):
    found = [each.partition(";")[0] for each in messages(drawing, "GEM001")]
    assert found == ([f"the solid has {expected}"] if expected else [])


def test_an_index_out_of_range_leaves_the_mesh_unchecked():
    assert messages(mesh("(1,3,9)"), "GEM001") == ["note: this solid was not checked: an index points outside its list"]


@pytest.mark.parametrize("code", ["BRP002", "BRP003", "GEM001", "GEM111"])
def test_a_missing_point_gives_a_note_and_no_fault(code):
    [message] = messages(str(brep(TETRAHEDRON)).replace("(#1000,", "(#7,"), code)
    assert message.startswith("note: ")
