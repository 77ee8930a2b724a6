import pytest

from ifcj.model.elements.property_sets import sets_of
from ifcj.schemas.release import RELEASES

from support.project import model_of

TYPED_WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',#915,'Wall',$,$,$,$,$);
#2=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa02',#915,'Type',$,$,(#20),$,$,$,.STANDARD.);
#3=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa03',#915,$,$,(#1),#2);
#10=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI30'),$);
#11=IFCPROPERTYSINGLEVALUE('External',$,IFCBOOLEAN(.T.),$);
#12=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI60'),$);
#13=IFCQUANTITYLENGTH('Width',$,$,200.);
#20=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa20',#915,'Common',$,(#10,#11));
#21=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa21',#915,'Common',$,(#12));
#22=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaaa22',#915,'Sizes',$,'Plan',(#13));
"""
RELATION = "#30=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa30',#915,$,$,(#1),{});"


def numbers(instance):
    return {name: {key: each.id for key, each in members.items()} for name, members in sets_of(instance).items()}


@pytest.mark.parametrize("release", RELEASES)
def test_an_object_overrides_its_type_property_by_property(release):
    model = model_of(TYPED_WALL + RELATION.format("#21"), release)
    assert numbers(model[1]) == {"Common": {"Rating": 12, "External": 11}}
    assert numbers(model[2]) == {"Common": {"Rating": 10, "External": 11}}


def test_one_relationship_can_attach_several_sets():
    model = model_of(TYPED_WALL + RELATION.format("IFCPROPERTYSETDEFINITIONSET((#21,#22))"))
    assert numbers(model[1]) == {"Common": {"Rating": 12, "External": 11}, "Sizes": {"Width": 13}}


def test_overriding_properties_apply_to_their_object_alone():
    data = """
    #4=IFCWALL('0aaaaaaaaaaaaaaaaaaa04',#915,'Other',$,$,$,$,$);
    #31=IFCRELOVERRIDESPROPERTIES('0aaaaaaaaaaaaaaaaaaa31',#915,$,$,(#4),#20,(#12));
    """
    model = model_of(TYPED_WALL + data + RELATION.format("#20"), "IFC2X3")
    assert numbers(model[4]) == {"Common": {"Rating": 12, "External": 11}}
    assert numbers(model[1]) == {"Common": {"Rating": 10, "External": 11}}


def test_the_given_attributes_of_a_predefined_set_lead_to_the_set():
    panel = "#23=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa23',$,$,$,40.,.SWINGING.,$,.LEFT.,$);"
    model = model_of(TYPED_WALL + panel + RELATION.format("#23"))
    assert numbers(model[1])["IfcDoorPanelProperties"] == {"PanelDepth": 23, "PanelOperation": 23, "PanelPosition": 23}


@pytest.mark.parametrize("target", ["#10", "#9999", "$", "'text'"])
def test_a_relationship_to_something_that_is_no_set_is_passed_over(target):
    assert numbers(model_of(TYPED_WALL + RELATION.format(target))[1]) == {"Common": {"Rating": 10, "External": 11}}
