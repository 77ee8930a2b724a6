"""The report as BCF-XML 2.1, which modelling programs import: a topic for each problem."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from math import dist, radians, sin
from uuid import UUID, uuid5

from ifcj.lint.report import Overview, Report
from ifcj.lint.reports.phrases import element, file_name, subject
from ifcj.lint.reports.problems import Problem, problems_of, storey_name
from ifcj.lint.reports.snapshot import Snapshots
from ifcj.model.escaping import xml_text
from ifcj.model.guid import GUID
from ifcj.model.placements import Frame, Vector
from ifcj.model.wording import counted

# With another one, every topic that users have imported would get a twin.
_NAMESPACE = UUID("5f0c6a0e-3b1d-4c57-9a63-1fc1b0cf0021")
# The standard's documentation advises against selecting more.
_MOST_SELECTED = 1000
_FINDINGS_SHOWN = 5
_ELEMENTS_NAMED = 20
_TYPES = {"error": "Error", "warning": "Warning", "note": "Info"}
_PRIORITIES = {"error": "High", "warning": "Normal", "note": "Low"}
# The first day that a zip archive can state.
_NO_DATE = datetime(1980, 1, 1)
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

# The camera looks down from the south-east. Both directions have length 1, and are at a right angle.
_DIRECTION, _UP = (-0.48, 0.64, -0.6), (-0.36, 0.48, 0.8)
_FIELD_OF_VIEW = 60
# That angle is the view's width. Half of its height on a wide screen is a little more than this.
_HALF_HEIGHT = radians(17)
# In metres. An element reaches beyond the origin of its placement.
_ROOM_AROUND = 3.0


def render(report: Report) -> Iterator[bytes]:
    """No clock is read, so the same report gives the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in _members(report):
            entry = zipfile.ZipInfo(name, _NO_DATE.timetuple()[:6])
            # Unix's modes, and the DOS flag of a folder.
            entry.create_system, entry.external_attr = 3, (0o40755 << 16 | 0x10) if entry.is_dir() else 0o100644 << 16
            archive.writestr(entry, member, zipfile.ZIP_DEFLATED if member else zipfile.ZIP_STORED)
    yield content.getvalue()


def _members(report: Report) -> Iterator[tuple[str, bytes]]:
    yield "bcf.version", _document(['<Version VersionId="2.1">', _tag("DetailedVersion", "2.1"), "</Version>"])
    by_file: dict[str, list[tuple[int, Problem]]] = {}
    for index, problem in enumerate(problems_of(report.findings)):
        by_file.setdefault(problem.file, []).append((index, problem))
    models = {file: Overview(file) for file in by_file} | {each.file: each for each in report.models}
    keys = _model_keys(list(models.values()))
    for file, problems in by_file.items():
        model = models[file]
        origins = model.plan.origins()
        snapshots = Snapshots(origins.values(), model.plan.walls)
        for index, problem in problems:
            topic = uuid5(_NAMESPACE, ascii((keys[file], *problem.cause)))
            products = _products(problem, model)
            marked = [origins[number] for number in products if number in origins]
            # What has a place is selected first, as a viewer can show only that.
            in_order = sorted(products, key=lambda number: number not in origins)
            guids = list(dict.fromkeys(guid for each in in_order if (guid := products[each]) and GUID.fullmatch(guid)))
            view = [
                *_components(guids[:_MOST_SELECTED], problem),
                *_camera(marked or list(origins.values()) or [Frame().origin]),
            ]
            # A viewpoint must never change, so another view gets another id.
            viewpoint = uuid5(topic, "".join(view))
            description = _description(problem, guids[_MOST_SELECTED:])
            yield f"{topic}/", b""
            yield f"{topic}/markup.bcf", _document(_markup(problem, model, index, topic, viewpoint, description))
            yield (
                f"{topic}/viewpoint.bcfv",
                _document([f'<VisualizationInfo Guid="{viewpoint}">', *view, "</VisualizationInfo>"]),
            )
            yield f"{topic}/snapshot.png", snapshots.png(marked)


def _model_keys(models: Sequence[Overview]) -> dict[str, str]:
    """What tells each model from the others and survives its next export: its project, if no other has that too."""
    keys = {each.file: each.project or file_name(each.file) for each in models}
    for more in (file_name, str):
        counts = Counter(keys.values())
        keys = {file: f"{key} {more(file)}" if counts[key] > 1 else key for file, key in keys.items()}
    return keys


def _products(problem: Problem, model: Overview) -> dict[int, str | None]:
    """The GlobalId of each element by its #number. A viewer cannot show a type, so its occurrences come with it."""
    products = {each.express_id: each.ifc_guid for each in problem.elements}
    for each in problem.elements:
        products.update(model.plan.occurrences.get(each.express_id, ()))
    return products


def _markup(
    problem: Problem, model: Overview, index: int, topic: UUID, viewpoint: UUID, description: Iterable[str]
) -> Iterator[str]:
    severity, date = problem.cause.severity, _date(model.date)
    project = f' IfcProject="{model.project}"' if model.project and GUID.fullmatch(model.project) else ""
    yield from ("<Markup>", "<Header>", f'<File{project} isExternal="true">', _tag("Filename", file_name(model.file)))
    if date:
        yield _tag("Date", date)
    yield from ("</File>", "</Header>", f'<Topic Guid="{topic}" TopicType="{_TYPES[severity]}" TopicStatus="Open">')
    yield _tag("Title", problem.headline)
    yield _tag("Priority", _PRIORITIES[severity])
    yield _tag("Index", str(index))
    yield _tag("Labels", problem.cause.rule)
    yield _tag("CreationDate", date or _NO_DATE.isoformat())
    yield _tag("CreationAuthor", "ifcj")
    yield "<Description>" + "\n".join(map(xml_text, description)) + "</Description>"
    yield from ("</Topic>", f'<Viewpoints Guid="{viewpoint}">')
    yield from (_tag("Viewpoint", "viewpoint.bcfv"), _tag("Snapshot", "snapshot.png"), "</Viewpoints>", "</Markup>")


def _description(problem: Problem, unselected: Sequence[str]) -> Iterator[str]:
    """Together with the viewpoint, it names every element."""
    yield f"{problem.extent} in {file_name(problem.file)}."
    if problem.remedy:
        yield problem.remedy
    yield ""
    for finding in problem.findings[:_FINDINGS_SHOWN]:
        yield ": ".join(filter(None, (subject(finding), finding.message)))
    if (more := len(problem.findings) - _FINDINGS_SHOWN) > 0:
        yield f"… and {counted(more, 'more finding')}"
    for storey, elements in problem.storeys.items():
        yield from ("", f"{counted(len(elements), 'element')} in {storey_name(storey)}:")
        # No viewpoint can select an element that has no valid GlobalId.
        unselectable = [each for each in elements[_ELEMENTS_NAMED:] if not GUID.fullmatch(each.ifc_guid or "")]
        named = [*elements[:_ELEMENTS_NAMED], *unselectable]
        yield from map(element, named)
        if len(named) < len(elements):
            yield f"… and {len(elements) - len(named):,} more"
    if unselected:
        yield from ("", f"The viewpoint selects {_MOST_SELECTED:,} elements. These are the other {len(unselected):,}:")
        yield from unselected


def _components(guids: Sequence[str], problem: Problem) -> Iterator[str]:
    types = {each.type for each in problem.elements}
    spaces, openings = "IfcSpace" in types, not types.isdisjoint(("IfcOpeningElement", "IfcOpeningStandardCase"))
    yield "<Components>"
    # Viewers hide these unless they are told otherwise.
    yield f'<ViewSetupHints SpacesVisible="{str(spaces).lower()}" OpeningsVisible="{str(openings).lower()}"/>'
    if guids:
        yield from ("<Selection>", *(f'<Component IfcGuid="{guid}"/>' for guid in guids), "</Selection>")
    yield from ('<Visibility DefaultVisibility="true"/>', "</Components>")


def _camera(points: Sequence[Vector]) -> Iterator[str]:
    """It looks at the middle of the points, from as far as it takes to see them all."""
    middle = [(min(values) + max(values)) / 2 for values in zip(*points, strict=True)]
    distance = (max(dist(middle, each) for each in points) + _ROOM_AROUND) / sin(_HALF_HEIGHT)
    eye = tuple(at - distance * towards for at, towards in zip(middle, _DIRECTION, strict=True))
    yield "<PerspectiveCamera>"
    for name, (x, y, z) in (("CameraViewPoint", eye), ("CameraDirection", _DIRECTION), ("CameraUpVector", _UP)):
        yield f"<{name}><X>{x:.3f}</X><Y>{y:.3f}</Y><Z>{z:.3f}</Z></{name}>"
    yield from (_tag("FieldOfView", str(_FIELD_OF_VIEW)), "</PerspectiveCamera>")


def _date(stamp: str | None) -> str | None:
    """A header's time stamp as XML Schema's dateTime, which allows fewer forms and zones."""
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(stamp or "")
        return (moment.astimezone(UTC) if moment.tzinfo else moment).isoformat(timespec="seconds")
    return None


def _tag(name: str, text: str) -> str:
    return f"<{name}>{xml_text(text)}</{name}>"


def _document(lines: Iterable[str]) -> bytes:
    return "\n".join([_DECLARATION, *lines, ""]).encode()
