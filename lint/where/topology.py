"""Rules on edges, loops, faces and boundary representations."""

from collections.abc import Iterator
from itertools import pairwise

from ifcj.lint.rule import Fault, remembered
from ifcj.lint.where.support.checks import allows_one, either, forbids_kind, needs_kind, needs_one_dimension, on_each
from ifcj.lint.where.support.derivation import Derivation, derived
from ifcj.lint.where.support.geometry import doubtful_point_lists
from ifcj.lint.where.support.proposition import mistaken, where, where_model
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import show

_EDGE_CURVES = ("IfcLine", "IfcConic", "IfcPolyline", "IfcBSplineCurve")

Ends = tuple[Instance, Instance]


@where("IfcOrientedEdge.WR1", "IfcOrientedEdge.EdgeElementNotOriented")
def edge_is_oriented_once(edge: Instance) -> Iterator[Fault]:
    """An oriented edge is not based on another oriented edge."""
    return forbids_kind(edge, "EdgeElement", "IfcOrientedEdge", "an edge is oriented only once")


@where(
    "IfcEdgeLoop.WR1",
    "IfcEdgeLoop.IsClosed",
    headline="A loop of edges is not closed",
    advice="Let the last edge end at the vertex at which the first starts.",
)
def loop_is_closed(loop: Instance) -> Iterator[Fault]:
    """The last edge of a loop ends at the vertex at which the first starts."""
    edges = loop["EdgeList"]
    first, last = _ends_of(edges[0]), _ends_of(edges[-1])
    if first and last and first[0] != last[1]:
        yield Fault(f"the loop is open: it starts at {show(first[0])}, but ends at {show(last[1])}", at="EdgeList")


@where(
    "IfcEdgeLoop.WR2",
    "IfcEdgeLoop.IsContinuous",
    "IfcPath.WR1",
    "IfcPath.IsContinuous",
    headline="The edges of a loop or path do not join",
    advice="Let neighbouring edges share one vertex.",
)
def edges_join(chain: Instance) -> Iterator[Fault]:
    """Each edge starts at the vertex at which the one before it ends: the same instance, not a copy."""
    for place, (before, edge) in enumerate(pairwise(map(_ends_of, chain["EdgeList"])), 2):
        if before and edge and before[1] != edge[0]:
            message = f"edge {place} starts at {show(edge[0])}, but edge {place - 1} ends at {show(before[1])}"
            yield Fault(message, at="EdgeList")
            return


@where_model("IfcPolyLoop.WR21", "IfcPolyLoop.AllPointsSameDim")
def polygon_has_one_dimension(model: Model) -> Iterator[Fault]:
    """All points of a polygon have the same dimension."""
    loops = doubtful_point_lists(model, "IfcPolyLoop", "Polygon")
    return on_each(loops, lambda loop: needs_one_dimension(loop, "Polygon"))


@where("IfcFaceBound.WR1")
def bound_is_polygon(bound: Instance) -> Iterator[Fault]:
    """The bound of a face is a polygon."""
    return needs_kind(bound, "Bound", "IfcPolyLoop")


@where_model("IfcFace.WR1", "IfcFace.HasOuterBound")
def face_has_one_outer_bound(model: Model) -> Iterator[Fault]:
    """A face has at most one outer bound."""
    # Faces are many, and most have a single bound, which need not be looked up.
    with_several = (
        number
        for _, numbers, lists in model.columns("IfcFace", ["Bounds"])
        for number, bounds in zip(numbers, lists, strict=True)
        if type(bounds) is tuple and len(bounds) > 1
    )
    return on_each(model.among(with_several), lambda face: allows_one(face, "Bounds", "IfcFaceOuterBound"))


@where("IfcAdvancedFace.ApplicableSurface")
def advanced_surface(face: Instance) -> Iterator[Fault]:
    """An advanced face lies on an elementary, a swept or a B-spline surface."""
    return needs_kind(face, "FaceSurface", "IfcElementarySurface", "IfcSweptSurface", "IfcBSplineSurface")


@where("IfcAdvancedFace.RequiresEdgeCurve")
def advanced_edges_have_curves(face: Instance) -> Iterator[Fault]:
    """Each edge of an advanced face is an edge curve."""
    if edge := next(filter(None, map(_edge_without_curve, _edge_loops(face))), None):
        message = f"each edge of an advanced face must be an IfcEdgeCurve, not {show(edge)}"
        yield Fault(message, at="Bounds", expected="IfcEdgeCurve", found=edge.type)


@where(
    "IfcAdvancedFace.ApplicableEdgeCurves",
    headline="An edge of an advanced face follows a kind of curve that is not allowed",
    advice="Write the edge as a line, a conic, a polyline or a B-spline curve.",
)
def advanced_edge_curves(face: Instance) -> Iterator[Fault]:
    """Each edge of an advanced face follows a line, a conic, a polyline or a B-spline curve."""
    if edge := next(filter(None, map(_edge_with_unfit_curve, _edge_loops(face))), None):
        found = f"follows {show(edge['EdgeGeometry'])}" if edge.is_a("IfcEdgeCurve") else "has no curve"
        expected = either(face, _EDGE_CURVES)
        yield Fault(f"each edge must follow an {expected}, but {show(edge)} {found}", at="Bounds", expected=expected)


@where("IfcAdvancedBrep.HasAdvancedFaces")
def advanced_faces(brep: Instance) -> Iterator[Fault]:
    """Each face of the outer shell of an advanced B-rep is an advanced face."""
    if face := _plain_face(brep["Outer"]):
        message = f"each face of an advanced B-rep must be an IfcAdvancedFace, not {show(face)}"
        yield Fault(message, at="Outer", expected="IfcAdvancedFace", found=face.type)


advanced_voids = mistaken(
    "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces",
    doc="Each face of a void in an advanced B-rep is an advanced face.",
    why="Its expression lacks a negation, so it rejects just those voids whose faces are all advanced.",
)


def _ends_of(edge: Instance) -> Ends | None:
    """The vertices at which an oriented edge starts and ends."""
    ends = _element_ends(edge["EdgeElement"])
    return ends if ends is None or edge["Orientation"] else (ends[1], ends[0])


def _element_ends(edge: Instance) -> Ends | None:
    return _nested_ends(edge) if edge.is_a("IfcOrientedEdge") else (edge["EdgeStart"], edge["EdgeEnd"])


@derived
def _nested_ends(edge: Instance) -> Derivation[Ends]:
    if not edge.is_a("IfcOrientedEdge"):
        return _element_ends(edge)
    start, end = yield edge["EdgeElement"]
    return (start, end) if edge["Orientation"] else (end, start)


def _edge_loops(face: Instance) -> list[Instance]:
    return [loop for bound in face["Bounds"] if (loop := bound["Bound"]).is_a("IfcEdgeLoop")]


def _edges_in(loop: Instance) -> Iterator[Instance]:
    return (oriented["EdgeElement"] for oriented in loop["EdgeList"])


@remembered
def _edge_without_curve(loop: Instance) -> Instance | None:
    return next((edge for edge in _edges_in(loop) if not edge.is_a("IfcEdgeCurve")), None)


@remembered
def _edge_with_unfit_curve(loop: Instance) -> Instance | None:
    for edge in _edges_in(loop):
        if not edge.is_a("IfcEdgeCurve") or not edge["EdgeGeometry"].is_a(*_EDGE_CURVES):
            return edge
    return None


@remembered
def _plain_face(shell: Instance) -> Instance | None:
    return next((face for face in shell["CfsFaces"] if not face.is_a("IfcAdvancedFace")), None)
