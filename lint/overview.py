"""What reports say about a model besides its findings: who wrote it and when, and where its products stand."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import hypot

from ifcj.lint.report import Overview, Plan
from ifcj.lint.reports.problems import element_lists
from ifcj.model.elements.relationships import related
from ifcj.model.findings import Finding
from ifcj.model.header import ENTRIES
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import Vector, in_space, prefetch_placements, world_frame
from ifcj.model.units.declared import projects_of, unit_for
from ifcj.model.values import Ref

# In metres. No map has such coordinates, so what lies farther out is misplaced.
_FARTHEST = 1e9
# What exporters write into a required text for which they have no value.
_PLACEHOLDERS = ("", "none", "unknown", "unspecified", "not defined")


def overview_of(model: Model, findings: Sequence[Finding], placements: bool) -> Overview:
    """It has a plan only if `placements` are wanted and there are findings to mark."""
    values = next((row for name, row in model.header.entries if name == "FILE_NAME"), ())
    stated = {key: _text(value) for key, value in zip(ENTRIES["FILE_NAME"], values, strict=False)}
    return Overview(
        model.file,
        model.schema,
        _exporter(model, stated.get("originatingSystem") or stated.get("preprocessorVersion")),
        stated.get("timeStamp"),
        next((each.get("GlobalId") for each in projects_of(model)), None),
        _plan(model, findings) if placements and findings else Plan(),
    )


def _text(value: object) -> str | None:
    text = value.strip() if type(value) is str else ""
    return None if text.lower() in _PLACEHOLDERS else text


def _exporter(model: Model, system: str | None) -> str | None:
    """Some programs leave the header empty or give only a build number there, but name themselves in the data."""
    application = next(model.by_type("IfcApplication"), None)
    name = _text(application.get("ApplicationFullName")) if application else None
    if not application or not name or (system and name.split()[0].lower() in system.lower()):
        return system
    version = _text(application.get("Version"))
    name = f"{name} {version}" if version and version not in name else name
    return f"{name}, {system}" if system else name


def _plan(model: Model, findings: Sequence[Finding]) -> Plan:
    family = model.release.family("IfcObjectPlacement")
    placed = {
        number: value
        for _, numbers, values in model.columns("IfcProduct", ["ObjectPlacement"])
        for number, value in zip(numbers, values, strict=True)
        if type(value) is Ref and model.type_of(value) in family
    }
    prefetch_placements(model, placed.values())
    unit = unit_for(model, "IfcLengthMeasure")
    scale = unit.scale if unit else 1.0
    numbers, coordinates = [], array("d")
    for number, placement in placed.items():
        frame = world_frame(model[placement])
        if frame and hypot(*(origin := [each * scale for each in frame.origin])) < _FARTHEST:
            numbers.append(number)
            coordinates.extend(origin)
    walls = array("d")
    for piece in _wall_axes(model):
        if hypot(*(ends := [each * scale for each in piece])) < _FARTHEST:
            walls.extend(ends)
    return Plan(array(model.index.numbers.typecode, numbers), coordinates, walls, _occurrences(model, findings))


def _wall_axes(model: Model) -> Iterator[Vector]:
    """They make a plan look like the building, and need no geometry kernel. Only polylines are followed."""
    for wall in model.by_type("IfcWall"):
        placement, shape = wall.get("ObjectPlacement"), wall.get("Representation")
        if not (shape and placement and (frame := world_frame(placement))):
            continue
        axes = [each for each in shape.get("Representations", ()) if each.get("RepresentationIdentifier") == "Axis"]
        for curve in axes[0].get("Items", ()) if axes else ():
            points = [frame.point(in_space(each))[:2] for each in _corners(curve)]
            yield from (start + end for start, end in pairwise(points))


def _corners(curve: Instance) -> Sequence[Sequence[float]]:
    if curve.type == "IfcPolyline":
        return [each.get("Coordinates", ()) for each in curve.get("Points", ())]
    points = curve.get("Points") if curve.type == "IfcIndexedPolyCurve" else None
    return points.get("CoordList", ()) if points else ()


def _occurrences(model: Model, findings: Iterable[Finding]) -> dict[int, list[tuple[int, str | None]]]:
    family = model.release.family("IfcTypeObject")
    types = {each.express_id for elements in element_lists(findings) for each in elements if each.type in family}
    if not types:
        return {}
    types_of = related(model, "IfcRelDefinesByType", "RelatedObjects", "RelatingType")
    found: dict[int, list[tuple[int, str | None]]] = {}
    for occurrence in model.among(number for number, own in types_of.items() if types.intersection(own)):
        for each in types.intersection(types_of[occurrence.id]):
            found.setdefault(each, []).append((occurrence.id, occurrence.get("GlobalId")))
    return found
