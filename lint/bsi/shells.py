"""The rules on faces, and on the shells and meshes that they make up."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ifcj.lint.bsi.measuring import each_measured, length_text, notes_on, point_text
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.model import Model
from ifcj.model.wording import counted, listing

if TYPE_CHECKING:
    from ifcj.lint.bsi.geometry.faces import Misuse


def _shell(points: str, *faces: str) -> str:
    """An open shell, from points such as `0,0,0 1,0,0` and faces such as `123`."""
    lines = [f"#{n}=IFCCARTESIANPOINT(({each.replace(',', '.,')}.));" for n, each in enumerate(points.split(), 1)]
    for n, face in enumerate(faces, 1):
        corners = ",".join(f"#{each}" for each in face)
        lines.append(f"#{n}1=IFCPOLYLOOP(({corners})); #{n}2=IFCFACEOUTERBOUND(#{n}1,.T.); #{n}3=IFCFACE((#{n}2));")
    return "\n".join([*lines, f"#90=IFCOPENSHELL(({','.join(f'#{n + 1}3' for n in range(len(faces)))}));"])


def _tetrahedron(triangles: str) -> str:
    return (
        "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(100.,0.,0.),(0.,100.,0.),(0.,0.,100.)));\n"
        f"#2=IFCTRIANGULATEDFACESET(#1,$,.T.,({triangles}),$);"
    )


@model_rule(
    "bsi/flat-face",
    codes=("BRP003",),
    shares="points",
    clause="IfcFace, informal propositions",
    headline="A face is not flat",
    advice="Export the face as triangles, or write its coordinates with as many digits as the precision promises.",
    mender="exporter",
    example=Example(_shell("0,0,0 90,0,0 90,90,4 0,90,0", "1234"), _shell("0,0,0 90,0,0 90,90,0 0,90,0", "1234")),
)
def flat_face(model: Model, settings: Settings) -> Iterator[Fault]:
    """The corners of a face that has no surface of its own lie in one plane, within the precision.

    Such a face is only its outline. If that is warped, each program fills it in its own way, or drops it. The plane
    is that of the outer bound, and the corners of holes must be on it too.
    """
    if not model.index.count(["IfcFace"]):
        return
    from ifcj.lint.bsi.geometry.faces import warped_faces
    from ifcj.lint.bsi.geometry.precision import precision_of

    warps, skipped = warped_faces(model)
    for face, distance, point in warps:
        found, allowed = length_text(distance, face), length_text(precision_of(face), face)
        message = f"the corner {point_text(point)} is {found} off the plane of the face; the precision is {allowed}"
        yield Fault(message, on=face, at="Bounds", expected=f"at most {allowed}", found=found)
    yield from notes_on(skipped, "face")


@model_rule(
    "bsi/connected-shell",
    codes=("BRP002",),
    shares="points",
    clause="IfcConnectedFaceSet, informal propositions",
    headline="A shell falls into separate parts",
    advice="Export each part as a shell of its own.",
    mender="exporter",
    example=Example(
        _shell("0,0,0 90,0,0 0,90,0 0,0,50 90,0,50 0,90,50", "123", "456"),
        _shell("0,0,0 90,0,0 0,90,0 90,90,0", "123", "243"),
    ),
)
def connected_shell(model: Model, settings: Settings) -> Iterator[Fault]:
    """The faces of a shell hang together.

    Programs take a shell for one body, and may keep only one of its parts. Two faces hang together if they have a
    corner in the same place, within the precision.
    """
    if not model.count("IfcConnectedFaceSet"):
        return
    from ifcj.lint.bsi.geometry.faces import split_shells

    split, skipped = split_shells(model)
    for shell, parts in split:
        message = f"the faces of the shell make {parts:,} parts that share no corner"
        yield Fault(message, on=shell, at="CfsFaces", expected="1 part", found=counted(parts, "part"))
    yield from notes_on(skipped, "shell")


@model_rule(
    "bsi/closed-shell",
    codes=("GEM001",),
    shares="points",
    clause="IfcClosedShell and IfcTessellatedFaceSet, informal propositions",
    headline="A solid is not watertight",
    advice="Repair the body in the program that it comes from, or export it as a surface that is not closed.",
    mender="exporter",
    example=Example(_tetrahedron("(1,3,2),(1,2,4),(2,3,4)"), _tetrahedron("(1,3,2),(1,2,4),(2,3,4),(3,1,4)")),
)
def closed_shell(model: Model, settings: Settings) -> Iterator[Fault]:
    """In a faceted brep and in a mesh that is marked as closed, each edge joins two faces, once in each direction.

    Otherwise the body has no clear inside, so its volume is wrong and openings cannot be cut from it. An edge is
    known by the coordinates of its ends.
    """
    if not model.count("IfcClosedShell", "IfcTessellatedFaceSet"):
        return
    from ifcj.lint.bsi.geometry.faces import misused_brep_edges, misused_mesh_edges

    misuses, skipped = misused_brep_edges(model)
    yield from map(_edge_fault, misuses)
    yield from notes_on(skipped, "solid")
    meshes = (mesh for mesh in model.by_type("IfcTessellatedFaceSet") if mesh.get("Closed"))
    yield from each_measured(meshes, "solid", lambda mesh: map(_edge_fault, misused_mesh_edges(mesh)))


def _edge_fault(misuse: "Misuse") -> Fault:
    kinds = (
        (misuse.lone, "with a face on one side only", "A solid is not watertight"),
        (misuse.crowded, "with more than two faces", "More than two faces of a solid meet at an edge"),
        (misuse.parallel, "where one of the two faces is inside out", "A solid has faces that are inside out"),
        (misuse.empty, "of no length", "A solid has edges of no length"),
    )
    present = [(f"{counted(number, 'edge')} {words}", headline) for number, words, headline in kinds if number]
    first = f"the first runs from {point_text(misuse.start)} to {point_text(misuse.end)}"
    return Fault(
        f"the solid has {listing([words for words, _ in present])}; {first}",
        on=misuse.shell,
        at=next(name for name in ("CfsFaces", "CoordIndex", "Faces") if name in misuse.shell),
        headline=present[0][1],
    )
