import pickle

import pytest

import ifcj
from ifcj.model.errors import UnreadableError

from support.project import model_of

DATA = """
#10=IFCWALLSTANDARDCASE('0aaaaaaaaaaaaaaaaaaa10',#915,'Wall',5,$,$,$,$,.SOLIDWALL.);
#11=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(19.5),#902);
#12=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa12',$,'Load',$,(#11,#99,#922));
#13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#10),#12);
"""


@pytest.mark.parametrize("sparse", ["", "#8000000001=IFCMATERIAL('Oak',$,$);"])
def test_instances_are_found_by_number_by_type_and_by_inverse(sparse):
    model = model_of(DATA + sparse)
    (wall,) = model.by_type("ifcwall")
    assert (wall, wall.type, wall["PredefinedType"], wall.is_a("IfcRoot")) == (
        model[10],
        "IfcWallStandardCase",
        "SOLIDWALL",
        True,
    )
    assert wall.inverse("IsDefinedBy") == (model[13],)
    assert (model[11]["NominalValue"], model[11]["Unit"]) == (ifcj.Typed("IfcMassMeasure", 19.5), model[902])
    assert (model.get(99), model.get(-1), model.get(10**9), model.count("IfcSIUnit")) == (None, None, None, 5)


def test_a_faulty_value_raises_from_brackets_and_is_passed_over_by_get():
    model = model_of(DATA)
    for number, attribute in (10, "Description"), (12, "HasProperties"):
        with pytest.raises(UnreadableError):
            model[number][attribute]
    assert (model[10].get("Description"), model[12].get("HasProperties")) == (None, (model[11],))


def test_an_inverse_has_its_json_spelling_too():
    model = model_of(DATA)
    assert (model[10].inverse("isDefinedBy"), model[10].inverse("isdefinedby")) == ((model[13],), ())


def test_an_instance_is_found_by_its_global_id_in_either_spelling():
    guid, uuid = "1d8W9h1ePHrOjFac78OyXU", "6722026b-0686-51d5-8b4f-9261c863c85e"
    model = model_of("".join(f"#{number}=IFCGROUP('{guid}',$,$,$,$);" for number in (1, 2)))
    assert [model.by_guid(each) for each in (guid, uuid, uuid.upper())] == [model[1]] * 3
    assert [model.by_guid(each.global_id).id for each in ifcj.properties(model)] == [900, 1, 2]
    assert [model.by_guid(each) for each in (guid.lower(), "", "Wäll", uuid.replace("6", "7"))] == [None] * 4


@pytest.mark.parametrize(
    ("written", "meant"),
    [("BOOLEAN(.true.)", True), ("LOGICAL(.False.)", False), ("LOGICAL(.UNKNOWN.)", "U"), ("INTEGER(3.)", 3)],
)
def test_what_is_plainly_meant_is_read(written, meant):
    value = model_of(f"#1=IFCPROPERTYSINGLEVALUE('A',$,IFC{written},$);")[1]["NominalValue"].value
    assert value == meant
    assert isinstance(value, type(meant))


@pytest.mark.parametrize("written", ["BOOLEAN(.UNKNOWN.)", "BOOLEAN(.YES.)", "INTEGER(3.5)", "INTEGER(1.E300)"])
def test_what_could_mean_several_things_is_not_read(written):
    with pytest.raises(UnreadableError):
        model_of(f"#1=IFCPROPERTYSINGLEVALUE('A',$,IFC{written},$);")[1]["NominalValue"]


def test_a_model_and_an_error_survive_pickling():
    assert pickle.loads(pickle.dumps(model_of(DATA)))[10]["Name"] == "Wall"
    assert str(pickle.loads(pickle.dumps(ifcj.ReadError("broken", "a.ifc", 3, 7)))) == "a.ifc:3:7: broken"
