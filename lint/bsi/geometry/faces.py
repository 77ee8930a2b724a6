"""Measures faces and shells: whether faces are flat, whether they hang together, and how often each edge is used."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ifcj.lint.bsi.geometry.arrays import (
    Flags,
    Floats,
    Ints,
    Lists,
    Points,
    as_indices,
    close_pairs,
    components,
    faulty_groups,
    indexed_points,
    instance_at,
    ints,
    lists_of,
    positions_of,
    rows_in,
    starts_of,
    values_of,
    within,
)
from ifcj.lint.bsi.geometry.precision import precision_of, precisions_at
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref

# Below this share of the square of its size, the area of a loop is mostly rounding, and gives no normal.
_SLIVER = 1e-6
# What rounding can add to a distance, as a share of the size of the face.
_ROUNDING = 1e-14


class Warp(NamedTuple):
    face: Instance
    distance: float
    point: Sequence[float]


class Misuse(NamedTuple):
    """How many edges of a shell are in one face only, in more than two, the same way in both, or of no length."""

    shell: Instance
    lone: int
    crowded: int
    parallel: int
    empty: int
    # The ends of one of them, of the first of these kinds that there is.
    start: Sequence[float]
    end: Sequence[float]


@dataclass(frozen=True)
class Corners:
    """The corners of some shells, loop after loop. Each array but `points` and `precisions` has an item a corner."""

    points: Floats
    precisions: Floats
    point: Ints
    loop: Ints
    face: Ints
    shell: Ints
    # The position of its IfcFaceBound, or -1 in a mesh.
    bound: Ints

    @cached_property
    def following(self) -> Ints:
        return _following(self.loop)

    @cached_property
    def vertices(self) -> Ints:
        """A number that the corners of one shell share if their coordinates are equal."""
        used, point = np.unique(self.point, return_inverse=True)
        points = self.points[used]
        order = np.lexsort(points.T)
        places = np.empty_like(order)
        places[order] = np.cumsum(np.append(False, (points[order[1:]] != points[order[:-1]]).any(axis=1)))
        return np.unique(self.shell * len(used) + places[point], return_inverse=True)[1]

    @cached_property
    def welded(self) -> Ints:
        """A number that they share if they are within the precision of each other."""
        corners = np.unique(self.vertices, return_index=True)[1]
        pairs = close_pairs(self.points[self.point[corners]], self.shell[corners], self.precisions)
        return components(len(corners), *pairs)[self.vertices]


def warped_faces(model: Model) -> tuple[list[Warp], list[Instance]]:
    """The plain IfcFaces with a point off the plane of their outer bound, and those with a faulty point."""
    faces = ints(model.index.of_types(["IfcFace"]))
    face, bounds = lists_of(model, "IfcFace", "Bounds").of(faces)
    loop, corners = _corners_of(model, bounds)
    points, owners = model.memo(Points).at(corners), face[loop]
    faulty = faulty_groups(points, owners, len(faces))
    firsts, loop_starts = starts_of(owners), starts_of(loop)
    # Relative to a corner, so that map coordinates lose no digits.
    local = np.nan_to_num(points - points[firsts][owners])
    sizes = np.maximum.reduceat(np.abs(local).max(axis=1), firsts)

    # Newell's normal is as long as twice the loop's area. Without an IfcFaceOuterBound, the largest loop is that.
    normals = np.add.reduceat(np.cross(local, local[_following(loop)]), loop_starts)
    areas = np.linalg.norm(normals, axis=1)
    outer = np.lexsort((-areas, ~np.isin(bounds, positions_of(model, "IfcFaceOuterBound")), face))[starts_of(face)]
    centres = (np.add.reduceat(local, loop_starts) / np.bincount(loop)[:, None])[outer]
    is_sliver = areas[outer] <= _SLIVER * sizes**2
    normals = normals[outer] / np.where(is_sliver, 1, areas[outer])[:, None]
    offsets = np.abs(((local - centres[owners]) * normals[owners]).sum(axis=1))

    tolerances = precisions_at(model, faces) + _ROUNDING * sizes
    counts = np.bincount(owners)
    suspect = (is_sliver | (np.maximum.reduceat(offsets, firsts) > tolerances)) & ~faulty & (counts > 3)
    warps = []
    for each in np.flatnonzero(suspect):
        own = slice(firsts[each], firsts[each] + counts[each])
        off = _off_the_best_plane(local[own]) if is_sliver[each] else offsets[own]
        if off.max() > tolerances[each]:
            warps.append(Warp(instance_at(model, faces[each]), float(off.max()), points[own][off.argmax()].tolist()))
    return warps, _instances(model, faces[faulty])


def split_shells(model: Model) -> tuple[list[tuple[Instance, int]], list[Instance]]:
    """The IfcConnectedFaceSets that fall apart, each with its number of parts, and those with a faulty point."""
    shells = positions_of(model, "IfcConnectedFaceSet")
    corners, faulty = _shell_corners(model, shells)
    parts = _parts(corners, corners.vertices)
    if (parts[~faulty] > 1).any():
        parts = _parts(corners, corners.welded)
    split = np.flatnonzero((parts > 1) & ~faulty)
    return [(instance_at(model, shells[each]), int(parts[each])) for each in split], _instances(model, shells[faulty])


def misused_brep_edges(model: Model) -> tuple[list[Misuse], list[Instance]]:
    """Of the closed shells of faceted breps, those that are not closed, and those with a faulty point."""
    attributes = ("IfcFacetedBrep", "Outer"), ("IfcFacetedBrepWithVoids", "Outer"), ("IfcFacetedBrepWithVoids", "Voids")
    used = np.concatenate([lists_of(model, *each).items for each in attributes])
    shells = np.intersect1d(used, positions_of(model, "IfcClosedShell"))
    if not len(shells):
        return [], []
    corners, faulty = _shell_corners(model, shells)
    misuses = _misuses(corners, _are_backwards(model, corners.bound), _instances(model, shells), faulty)
    return list(misuses), _instances(model, shells[faulty])


def misused_mesh_edges(mesh: Instance) -> list[Misuse]:
    """The same for an IfcTriangulatedFaceSet or an IfcPolygonalFaceSet."""
    loops = mesh["CoordIndex"] if "CoordIndex" in mesh else _polygons_of(mesh)
    indices = as_indices(chain.from_iterable(loops))
    if table := mesh.if_declared("PnIndex"):
        indices = as_indices(table)[within(indices, len(table))]
    used, point = np.unique(indices, return_inverse=True)
    loop = np.repeat(np.arange(len(loops)), ints(map(len, loops)))
    points, precisions = indexed_points(mesh["Coordinates"], used), np.array([precision_of(mesh)])
    corners = Corners(points, precisions, point, loop, loop, np.zeros_like(loop), np.full_like(loop, -1))
    return list(_misuses(corners, np.zeros(len(loop), bool), [mesh], np.zeros(1, bool)))


def _polygons_of(mesh: Instance) -> list[tuple[int, ...]]:
    faces = mesh["Faces"]
    mesh.model.prefetch([face.id for face in faces])
    return [loop for face in faces for loop in (face["CoordIndex"], *(face.if_declared("InnerCoordIndices") or ()))]


def _instances(model: Model, positions: Ints) -> list[Instance]:
    return [instance_at(model, each) for each in positions]


def _following(loop: Ints) -> Ints:
    """The next corner in each corner's loop."""
    following, starts = np.arange(1, len(loop) + 1), starts_of(loop)
    following[np.append(starts[1:], len(loop)) - 1] = starts
    return following


def _off_the_best_plane(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    offsets: Floats = np.abs(centred @ np.linalg.svd(centred, full_matrices=False)[2][-1])
    return offsets


def _corners_of(model: Model, bounds: Ints) -> tuple[Ints, Ints]:
    """For each corner of these IfcFaceBounds: the index of its bound, and its point."""
    bound, loops = lists_of(model, "IfcFaceBound", "Bound").of(bounds)
    loop, points = model.memo(_loop_points).of(loops)
    return bound[loop], points


def _loop_points(model: Model) -> Lists:
    polygons = lists_of(model, "IfcPolyLoop", "Polygon")
    if not model.count("IfcEdgeLoop", "IfcVertexLoop"):
        return polygons
    loops = positions_of(model, "IfcLoop")
    return Lists.read(model, loops, [_points_of(loop) for loop in model.at(loops.tolist())])


def _points_of(loop: Instance) -> Any:
    if "Polygon" in loop:
        return loop.raw("Polygon")
    try:
        if "LoopVertex" in loop:
            vertices = [loop["LoopVertex"]]
        else:
            edges = loop.if_declared("EdgeList") or ()
            vertices = [edge["EdgeElement"]["EdgeStart" if edge["Orientation"] else "EdgeEnd"] for edge in edges]
    except UnreadableError:
        return None
    points = [vertex.get("VertexGeometry") if vertex else None for vertex in vertices]
    return tuple(point and Ref(point.id) for point in points)


def _are_backwards(model: Model, bounds: Ints) -> Flags:
    flags = [each in (False, "FALSE") for each in values_of(model, "IfcFaceBound", "Orientation")]
    return np.array([*flags, False])[rows_in(positions_of(model, "IfcFaceBound"), bounds)]


def _shell_corners(model: Model, shells: Ints) -> tuple[Corners, Flags]:
    """The corners of IfcConnectedFaceSets, and which of those have a faulty point."""
    shell, faces = lists_of(model, "IfcConnectedFaceSet", "CfsFaces").of(shells)
    face, bounds = lists_of(model, "IfcFace", "Bounds").of(faces)
    loop, positions = _corners_of(model, bounds)
    points = model.memo(Points)
    point, precisions = points.rows(positions), precisions_at(model, shells)
    corners = Corners(points.coordinates, precisions, point, loop, face[loop], shell[face[loop]], bounds[loop])
    return corners, faulty_groups(points.coordinates[point], corners.shell, len(shells))


def _parts(corners: Corners, vertices: Ints) -> Ints:
    """How many parts each shell has. A face connects all its corners, those of its holes too."""
    lowest = components(vertices.max() + 1, vertices, vertices[starts_of(corners.face)][corners.face])
    return np.bincount(corners.shell[np.unique(lowest[vertices], return_index=True)[1]])


def _misuses(corners: Corners, backwards: Flags, shells: Sequence[Instance], skipped: Flags) -> Iterator[Misuse]:
    """A shell is closed if it is so by its exact coordinates, or else once near points count as one."""
    exact, _ = _misused_edges(corners, backwards, corners.vertices)
    if not len(exact):
        return
    edges, kinds = _misused_edges(corners, backwards, corners.welded)
    kept = np.flatnonzero(np.isin(corners.shell[edges], corners.shell[exact]) & ~skipped[corners.shell[edges]])
    kept = kept[np.lexsort((edges[kept], kinds[kept], corners.shell[edges[kept]]))]
    for own in np.split(kept, starts_of(corners.shell[edges[kept]]))[1:]:
        first = edges[own[0]]
        start, end = corners.points[corners.point[[first, corners.following[first]]]].tolist()
        lone, crowded, parallel, empty = np.bincount(kinds[own], minlength=4).tolist()
        yield Misuse(shells[corners.shell[first]], lone, crowded, parallel, empty, start, end)


def _misused_edges(corners: Corners, backwards: Flags, vertices: Ints) -> tuple[Ints, Ints]:
    """The first corner of each such edge, and its kind: 0 for lone, 1 for crowded, 2 for parallel, 3 for empty."""
    empty = np.flatnonzero(corners.vertices == corners.vertices[corners.following])
    proper = np.flatnonzero(vertices != vertices[corners.following])
    start, end = vertices[proper], vertices[corners.following[proper]]
    keys = np.minimum(start, end) * len(vertices) + np.maximum(start, end)
    _, firsts, edge, uses = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    rising = np.bincount(edge[(start < end) != backwards[proper]], minlength=len(uses))
    misused = (uses != 2) | (rising != 1)
    kinds = np.select([uses == 1, uses > 2], [0, 1], 2)[misused]
    return np.append(proper[firsts[misused]], empty), np.append(kinds, np.full(len(empty), 3))
