import io
import math
import pickle
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import ifcj
from ifcj.lint.report import Overview
from ifcj.model.findings import Owner

from support import outside
from support.browser import MARKUP
from support.floors import door_guid, door_origin, floors
from support.project import spf
from support.reports import finding, report_of

UNBOUNDED = "#20=IFCPROPERTYBOUNDEDVALUE('Empty',$,$,$,$,$);"
SCHEMAS = {".version": "version.xsd", ".bcf": "markup.xsd", ".bcfv": "visinfo.xsd"}


def archive_of(report):
    return zipfile.ZipFile(io.BytesIO(ifcj.write_report(report, format="bcf")))


def topics_of(report):
    """The markup and the viewpoint of each topic, by its id."""
    archive = archive_of(report)
    return {
        name[:-1]: [ElementTree.fromstring(archive.read(name + part)) for part in ("markup.bcf", "viewpoint.bcfv")]
        for name in archive.namelist()
        if name.endswith("/")
    }


def selection(viewpoint):
    return [each.get("IfcGuid") for each in viewpoint.iterfind("Components/Selection/Component")]


def angle_off_centre(viewpoint, point):
    eye, direction = (
        [float(each.text) for each in viewpoint.find(f"*/Camera{name}")] for name in ("ViewPoint", "Direction")
    )
    along = sum((to - at) * step for to, at, step in zip(point, eye, direction, strict=True))
    return math.degrees(math.acos(min(1, along / math.dist(eye, point))))


def test_each_problem_is_one_topic_with_its_headline_remedy_and_storeys():
    report = ifcj.check(floors(6, [0, 1, 3], UNBOUNDED))
    (markup, viewpoint), (_, unowned) = topics_of(report).values()
    fault = next(each for each in report.findings if each.rule == "bounds/order")
    assert markup.findtext("Topic/Title") == fault.headline
    for words in (fault.advice, fault.message, "2 elements in storey 'Upper'", f"IfcDoor 'D0' ({door_guid(0)})"):
        assert words in markup.findtext("Topic/Description")
    assert (selection(viewpoint), selection(unowned)) == ([door_guid(each) for each in (0, 1, 3)], [])


def test_a_thousand_elements_are_selected_and_the_description_names_all_others():
    report = pickle.loads(pickle.dumps(ifcj.check_many([floors(1100, range(1050))])))
    ((markup, viewpoint),) = topics_of(report).values()
    assert len(set(selection(viewpoint))) == 1000
    named = {*selection(viewpoint), *re.findall(r"\b1\d{21}", markup.findtext("Topic/Description"))}
    assert named == set(map(door_guid, range(1050)))


def test_the_camera_is_aimed_at_the_placements_in_metres():
    ((_, one),) = topics_of(ifcj.check(floors(40, [31]))).values()
    assert angle_off_centre(one, door_origin(31)) < 0.1
    assert angle_off_centre(one, door_origin(30)) > 30
    ((_, many),) = topics_of(ifcj.check(floors(40, range(40)))).values()
    assert 8 < max(angle_off_centre(many, door_origin(each)) for each in range(40)) < 17


def test_a_fault_in_a_type_selects_its_occurrences():
    typed = """#20=IFCDOORTYPE('0aaaaaaaaaaaaaaaaaaa20',$,'T',$,$,$,$,$,$,.WRONG.,.NOTDEFINED.,$,$);
    #21=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa21',$,$,$,(#1012),#20);"""
    ((_, viewpoint),) = topics_of(ifcj.check(floors(4, [0], typed), ignore=["bounds"])).values()
    assert selection(viewpoint) == [door_guid(3), "0aaaaaaaaaaaaaaaaaaa20"]
    assert angle_off_centre(viewpoint, door_origin(3)) < 0.1


def test_a_topic_keeps_its_id_in_a_renamed_renumbered_and_partly_mended_export(tmp_path):
    (tmp_path / "monday.ifc").write_bytes(floors(6, [0, 1, 3]))
    (tmp_path / "friday.ifc").write_bytes(floors(8, [3], UNBOUNDED, first=5000))
    before, after = (topics_of(ifcj.check(tmp_path / name)) for name in ("monday.ifc", "friday.ifc"))
    (topic,) = before
    assert next(iter(after)) == topic
    assert before[topic][1].get("Guid") != after[topic][1].get("Guid")


def test_the_same_problem_in_other_models_is_another_topic(tmp_path):
    model = floors(2, [0])
    other = model.replace(b"0aaaaaaaaaaaaaaaaaa900", b"0bbbbbbbbbbbbbbbbbb900")
    assert topics_of(ifcj.check(model)).keys() != topics_of(ifcj.check(other)).keys()
    for path in (tmp_path / "a" / "m.ifc", tmp_path / "b" / "m.ifc", tmp_path / "b" / "n.ifc"):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(model)
    assert len(topics_of(ifcj.check_many([tmp_path]))) == 3


def test_the_command_writes_what_the_function_does_under_either_suffix(cli, tmp_path):
    (model := tmp_path / "m.ifc").write_bytes(floors(4, [1]))
    for name in ("r.bcf", "r.bcfzip"):
        assert cli("lint", model, "-o", tmp_path / name).status == 1
        assert (tmp_path / name).read_bytes() == ifcj.write_report(ifcj.check(model), format="bcf")


def odd_report():
    text = f"{MARKUP}]]>\x00\ud800\uffff"
    owners = (Owner(1, text, text, text, text), Owner(2, "IfcWall"))
    odd = finding(rule=text, message=text, file=text, advice=text, elements=owners)
    return replace(report_of(odd, finding(), files=[text]), models=(Overview(text, date=text, project=text),))


@pytest.mark.parametrize(
    "make",
    [
        lambda: ifcj.check(floors(30, range(25), UNBOUNDED)),
        lambda: ifcj.check(floors(4, [1, 3]).replace(b"(1000.,", b"(1.E300,").replace(b"00:00:00", b"00:00:00+23:00")),
        lambda: ifcj.check(floors(2, [1]).replace(b"PLACEMENT($,#6)", b"PLACEMENT(#7,#6)")),
        lambda: ifcj.check(spf(UNBOUNDED, project=False)),
        lambda: ifcj.check(spf("")),
        odd_report,
    ],
    ids=["doors", "far away", "circle", "no project", "no findings", "odd text"],
)
def test_every_file_in_the_archive_passes_the_standards_schema(make):
    xmlschema, folder = outside.need_module("xmlschema"), outside.need_shared("standards/bcf/schemas")
    report = make()
    archive = archive_of(report)
    checked = []
    for suffix, name in SCHEMAS.items():
        schema = xmlschema.XMLSchema(str(folder / name))
        checked += [schema.validate(archive.read(each)) for each in archive.namelist() if each.endswith(suffix)]
    assert len(checked) == 1 + 2 * len({each.rule for each in report.findings})


def test_bcf_client_reads_the_topics_their_selections_and_snapshots(tmp_path):
    peer = outside.need_module("bcf.bcfxml")
    ifcj.write_report(ifcj.check(floors(30, range(25), UNBOUNDED)), tmp_path / "report.bcf")
    with peer.load(tmp_path / "report.bcf") as read:
        first, second = sorted(read.topics.values(), key=lambda each: each.topic.index)
        (viewpoint,) = first.viewpoints.values()
        assert (first.topic.topic_type, second.topic.topic_type) == ("Error", "Warning")
        assert viewpoint.get_selected_guids() == [door_guid(each) for each in range(25)]
        assert viewpoint.snapshot.startswith(b"\x89PNG")
