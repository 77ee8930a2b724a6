import pytest

from ifcj.model.elements.values import checked_value, value_attribute, written_value, written_values
from ifcj.model.errors import UnreadableError
from ifcj.schemas.release import RELEASES, load_release

from support.project import model_of

METRE = "#50=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"


@pytest.mark.parametrize("release", RELEASES)
def test_the_value_of_each_simple_quantity_is_its_fourth_attribute(release):
    quantities = [each for each in load_release(release).entities() if each.name.startswith("IfcQuantity")]
    quantities = [each for each in quantities if "IfcPhysicalQuantity" in each.ancestors]
    assert len(quantities) >= 6
    for entity in quantities:
        model = model_of(f"#1={entity.name.upper()}('Size',$,$,2.);", release)
        assert value_attribute(model[1]) == entity.attributes[3].name


@pytest.mark.parametrize(("unit", "shown"), [("$", "2 mm"), ("#50", "2 m")])
def test_a_sound_value_is_the_same_checked_and_as_written(unit, shown):
    width = model_of(f"{METRE}#1=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(2.),{unit});")[1]
    assert str(checked_value(width, "NominalValue")) == str(written_value(width, "NominalValue")) == shown


def test_an_enumerated_value_has_the_unit_of_its_enumeration():
    data = """
    #1=IFCPROPERTYENUMERATEDVALUE('Width',$,(IFCLENGTHMEASURE(2.)),#2);
    #2=IFCPROPERTYENUMERATION('Widths',(IFCLENGTHMEASURE(2.)),#50);
    """
    width = model_of(METRE + data)[1]
    for read in (checked_value, written_values):
        assert list(map(str, read(width, "EnumerationValues"))) == ["2 m"]


@pytest.mark.parametrize(
    ("rest", "shown"), [("IFCLENGTHMEASURE('wide'),$", "'wide'"), ("IFCLENGTHMEASURE(2.),#9999", "2 mm")]
)
def test_a_faulty_value_or_unit_is_listed_but_not_judged(rest, shown):
    width = model_of(f"#1=IFCPROPERTYSINGLEVALUE('Width',$,{rest});")[1]
    assert str(written_value(width, "NominalValue")) == shown
    with pytest.raises(UnreadableError):
        checked_value(width, "NominalValue")
