import sys

import pytest

from support.geometry import IFC4X3, messages
from support.outside import need_module
from support.project import findings_of


def system(name="'EPSG:25832'", datum="$", heights="$", unit="$"):
    return f"#1=IFCPROJECTEDCRS({name},$,{datum},{heights},$,$,{unit});"


def conversion(scale="0.001", number=2, context=920, target=1):
    return f"#{number}=IFCMAPCONVERSION(#{context},#{target},1.,2.,3.,$,$,{scale});"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (system(datum="'EPSG:6258'", heights="'EPSG:5215'"), None),
        (system("'ETRS89'", datum="'EPSG:4258'", heights="'EPSG:5703'"), None),
        (system("'EPSG:25832 '"), "no reference system with the code 'EPSG:25832 '"),
        (system(heights="'EPSG:6326'"), "no reference system or vertical datum with the code 'EPSG:6326'"),
        (system("'EPSG:3785'"), "withdrawn the code 'EPSG:3785'"),
    ],
)
def test_an_epsg_code_names_a_system_or_a_datum_of_the_right_kind(data, expected):
    need_module("pyproj")
    assert messages(data, "GRF004") == ([f"the EPSG dataset has {expected}"] if expected else [])


@pytest.mark.parametrize(("code", "count"), [(5703, 0), (5834, 0), (5215, 0), (1234, 0), (4326, 1), (25832, 1)])
def test_a_system_that_is_the_vertical_datum_has_heights(code, count):
    need_module("pyproj")
    assert len(messages(system(heights=f"'EPSG:{code}'"), "GRF007")) == count


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (system() + conversion(), []),
        (system("'EPSG:2277'") + conversion(repr(0.001 * 3937 / 1200)), []),
        (system("'Site grid'", unit="#901") + conversion("$"), []),
        (system("'EPSG:2277'") + conversion(repr(0.001 / 0.3048)), ["warning bsi/map-scale"]),
        (system(unit="#901") + conversion("1."), ["warning bsi/map-scale"]),
        (system() + conversion("0."), ["warning bsi/map-scale"]),
        (system() + conversion("1000."), ["warning bsi/inverted-map-scale"]),
        (system("'Site grid'") + conversion(), ["note bsi/map-scale"]),
    ],
)
def test_the_scale_leads_from_the_models_millimetres_to_the_unit_of_the_map(data, expected):
    need_module("pyproj")
    findings = findings_of(data, select=["GRF005", "bsi/inverted-map-scale"])
    assert [f"{each.severity} {each.rule}" for each in findings] == expected


def test_operations_differ_by_their_values_and_by_their_systems():
    first = system() + conversion() + "#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,1.E-05,#921,$);"
    other = "#5=IFCPROJECTEDCRS('EPSG:25833',$,$,$,$,$,$);" + conversion("1.", 4, 3, 5)
    [message] = messages(first + other, "GRF001", IFC4X3)
    assert message.endswith("in TargetCRS and Scale")
    assert messages(first + other, "GRF001", "IFC4") == []


def test_a_shift_that_breaks_the_where_rule_is_reported_there_alone():
    data = system() + "#2=IFCRIGIDOPERATION(#920,#1,IFCAREAMEASURE(1.),IFCAREAMEASURE(2.),$);"
    assert len(messages(data, "GRF008", IFC4X3)) == 2
    findings = findings_of(data, IFC4X3, select=["ALL"])
    assert [each.rule for each in findings if each.express_id == 2] == ["where/IfcRigidOperation.SameCoordinateType"]


def test_without_the_geo_extra_one_note_says_what_was_not_checked(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    monkeypatch.setitem(sys.modules, "shapely", None)
    profile = "#5=IFCCARTESIANPOINT((0.,0.));#6=IFCPOLYLINE((#5,#5));#7=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#6);"
    data = system("'EPSG:1234'", heights="'EPSG:4326'", unit="#901") + conversion() + profile
    [note] = findings_of(data, select=["GRF004", "GRF005", "GRF007", "SWE001"])
    assert note.severity == "note"
    assert all(words in note.message for words in ("EPSG codes", "SWE001", 'pip install "ifcj[geo]"'))


@pytest.mark.parametrize("options", [{"select": ["bsi/epsg-code"]}, {"select": ["bsi"], "ignore": ["SWE001"]}])
def test_a_rule_that_lacks_its_library_never_passes_in_silence(options, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert "bsi/geo-extra" in {each.rule for each in findings_of(system(), **options)}
    silenced = options | {"ignore": ["bsi/geo-extra"]}
    assert "bsi/geo-extra" not in {each.rule for each in findings_of(system(), **silenced)}
