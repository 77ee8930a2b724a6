import pytest

from ifcj.model.changes import ChangeSet
from ifcj.model.guid import GUID
from ifcj.model.values import DERIVED, Enum, Ref

from support.project import model_of

WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',$,'See #3',$,$,#2,$,$,$);
#2=IFCLOCALPLACEMENT($,#3);
#3=IFCAXIS2PLACEMENT3D(#922,$,$);
"""


@pytest.fixture
def changes():
    return ChangeSet(model_of(WALL))


def test_a_change_is_seen_in_the_change_set_and_not_in_the_model(changes):
    changes.set(1, Name="New")
    assert (changes.get(1, "Name"), changes.model[1]["Name"]) == ("New", "See #3")


def test_a_value_that_is_set_back_is_no_change(changes):
    changes.set(1, Name="New")
    changes.set(1, Name="See #3")
    assert not changes


def test_a_number_in_place_of_an_equal_reference_is_a_change(changes):
    changes.set(1, ObjectPlacement=2)
    assert list(changes.written) == [1]


def test_referrers_follow_the_changes_and_ignore_text(changes):
    assert changes.referrers(3) == [2]
    other = changes.copy(2)
    changes.set(2, RelativePlacement=Ref(921))
    assert (changes.referrers(3), changes.referrers(921)) == ([other], [2, 920])
    changes.remove(other)
    assert changes.referrers(3) == []


def test_a_new_number_is_above_each_dangling_reference():
    changes = ChangeSet(model_of("#2=IFCLOCALPLACEMENT($,#5000);"))
    assert changes.referrers(5000) == [2]
    assert changes.add("IfcCartesianPoint", Coordinates=(0.0, 0.0)) == 5001


def test_a_new_instance_has_a_star_where_its_entity_derives_a_value(changes):
    unit = changes.add("IfcSIUnit", UnitType=Enum("TIMEUNIT"), Name=Enum("SECOND"))
    assert changes.row(unit) == (DERIVED, "TIMEUNIT", None, "SECOND")


def test_uses_count_each_reference_as_it_comes_and_goes(changes):
    line = changes.add("IfcPolyline", Points=(Ref(922), Ref(922)))
    assert changes.uses(922) == 4
    changes.remove(3)
    changes.set(line, Points=(Ref(922),))
    assert changes.uses(922) == 2


def test_a_copy_gets_a_new_global_id_that_is_the_same_on_each_run(changes):
    again = ChangeSet(model_of(WALL))
    guid = changes.get(changes.copy(1), "GlobalId")
    assert GUID.fullmatch(guid)
    assert changes.get(1, "GlobalId") != guid == again.get(again.copy(1), "GlobalId")


def test_one_seed_never_gives_a_global_id_twice(changes):
    assert changes.new_guid("a") != changes.new_guid("a")
