import math
import pickle
from itertools import pairwise

import pytest

import ifcj

from support.walls import property_in, wall_with

METRE = "#50=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"


@pytest.mark.parametrize(
    ("written", "measure", "unit", "value"),
    [
        ("IFCPOSITIVELENGTHMEASURE(2100.)", "IfcPositiveLengthMeasure", "mm", 2100.0),
        ("IFCVOLUMEMEASURE(2.)", "IfcVolumeMeasure", "m³", 2.0),
        ("IFCINTEGER(0)", "IfcInteger", None, 0),
        ("IFCLABEL('T\\X\\FCr')", "IfcLabel", None, "Tür"),
        ("IFCLABEL('')", "IfcLabel", None, ""),
        ("IFCBOOLEAN(.F.)", "IfcBoolean", None, False),
        ("IFCLOGICAL(.U.)", "IfcLogical", None, "UNKNOWN"),
        ("IFCCOMPLEXNUMBER((1.,2.))", "IfcComplexNumber", None, (1.0, 2.0)),
        ("$", None, None, None),
        ("'untyped'", None, None, "untyped"),
        ("IFCLENGTHMEASURE('wide')", "IfcLengthMeasure", None, "wide"),
        ("IFCLENGTHMEASURE(-1.#INF)", "IfcLengthMeasure", "mm", -math.inf),
    ],
)
def test_a_single_value_has_its_measure_its_unit_and_a_plain_value(written, measure, unit, value):
    found = property_in(f"#10=IFCPROPERTYSINGLEVALUE('P',$,{written},$);")
    assert (found.kind, found.measure, found.unit, found.value) == ("single", measure, unit, value)
    assert type(found.value) is type(value)


@pytest.mark.parametrize("word", ["1.#QNAN", "-1.#IND", "nan"])
def test_what_is_not_a_number_is_nan(word):
    assert math.isnan(property_in(f"#10=IFCPROPERTYSINGLEVALUE('P',$,IFCREAL({word}),$);").value)


@pytest.mark.parametrize(
    ("written", "own", "unit", "value"),
    [
        ("IFCLENGTHMEASURE(2100.)", "$", "m", 2.1),
        ("IFCLENGTHMEASURE(2.1)", "#50", "m", 2.1),
        ("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)", "$", "K", 293.15),
        ("IFCMASSMEASURE(3.)", "$", "kg", 3.0),
        ("IFCMONETARYMEASURE(9.5)", "#51", "EUR", 9.5),
        ("IFCREAL(4.)", "$", None, 4.0),
    ],
)
def test_si_converts_from_the_own_unit_or_the_projects(written, own, unit, value):
    data = f"{METRE}#51=IFCMONETARYUNIT('EUR');#10=IFCPROPERTYSINGLEVALUE('P',$,{written},{own});"
    found = property_in(data, si=True)
    assert (found.unit, found.value) == (unit, value)


def test_values_that_only_look_alike_are_kept_apart():
    values = "IFCREAL(1.),$", "IFCREAL(1.),#50", "IFCLENGTHMEASURE(1.),$", "IFCREAL(1),$", "IFCREAL(1.),$"
    singles = [f"#{20 + n}=IFCPROPERTYSINGLEVALUE('P',$,{value});" for n, value in enumerate(values)]
    holders = [f"#{30 + n}=IFCCOMPLEXPROPERTY('{n}',$,'u',(#{20 + n}));" for n in range(5)]
    found = property_in(
        "".join([METRE, *singles, *holders, "#10=IFCCOMPLEXPROPERTY('All',$,'u',(#30,#31,#32,#33,#34));"])
    )
    members = [each.properties["P"] for each in found.properties.values()]
    assert [f"{each.value} {each.unit}" for each in members] == ["1.0 None", "1.0 m", "1.0 mm", "1 None", "1.0 None"]


def test_si_converts_every_value_of_bounds_lists_and_tables():
    one, two = "IFCLENGTHMEASURE(1000.)", "IFCLENGTHMEASURE(2000.)"
    bounded = property_in(f"#10=IFCPROPERTYBOUNDEDVALUE('P',$,{two},{one},$,{one});", si=True)
    assert (bounded.lower, bounded.upper, bounded.set_point, bounded.unit) == (1, 2, 1, "m")
    assert property_in(f"#10=IFCPROPERTYLISTVALUE('P',$,({one},{two}),$);", si=True).values == (1, 2)
    table = property_in(f"{METRE}#10=IFCPROPERTYTABLEVALUE('P',$,({one}),({two}),$,$,#50,$);", si=True)
    assert (table.rows, table.defining_unit, table.unit) == (((1, 2000),), "m", "m")


def test_an_enumerated_value_is_in_the_unit_of_its_enumeration():
    found = property_in(
        f"""{METRE}#11=IFCPROPERTYENUMERATION('Sizes',(IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.)),#50);
        #10=IFCPROPERTYENUMERATEDVALUE('P',$,(IFCLENGTHMEASURE(2.)),#11);"""
    )
    assert (found.kind, found.values, found.unit) == ("enumerated", (2.0,), "m")


def test_values_of_different_measures_are_not_given_one_unit():
    found = property_in("#10=IFCPROPERTYLISTVALUE('P',$,(IFCLENGTHMEASURE(1.),IFCMASSMEASURE(2.)),$);")
    assert (found.values, found.measure, found.unit) == ((1.0, 2.0), None, None)


def test_the_shorter_column_of_a_table_is_filled_up():
    found = property_in("#10=IFCPROPERTYTABLEVALUE('P',$,(IFCREAL(1.),IFCREAL(2.)),(IFCREAL(5.)),$,$,$,$);")
    assert found.rows == ((1.0, 5.0), (2.0, None))


@pytest.mark.parametrize(
    ("schema", "target", "entity", "value", "unit"),
    [
        ("IFC4", "IFCMATERIAL('Oak',$,$)", "IfcMaterial", "Oak", None),
        ("IFC4", "IFCPERSONANDORGANIZATION(#911,#912,$)", "IfcPersonAndOrganization", "Tester", None),
        ("IFC4", "IFCDOCUMENTREFERENCE('sheet.pdf',$,$,$,$)", "IfcDocumentReference", "sheet.pdf", None),
        ("IFC4", "IFCAPPLIEDVALUE('Load',$,IFCMASSMEASURE(4.),$,$,$,$,$,$,$)", "IfcAppliedValue", 4.0, "kg"),
        ("IFC4", "IFCMATERIALLAYER($,10.,$,$,$,$,$)", "IfcMaterialLayer", None, None),
        ("IFC2X3", "IFCCALENDARDATE(2,3,2026)", "IfcCalendarDate", "2026-03-02", None),
    ],
)
def test_a_reference_gives_its_target_and_what_that_is_called(schema, target, entity, value, unit):
    found = property_in(f"#11={target};#10=IFCPROPERTYREFERENCEVALUE('P',$,$,#11);", schema)
    assert (found.kind, found.reference, found.value, found.unit) == ("reference", (entity, 11), value, unit)


def test_a_dangling_reference_has_no_target():
    assert property_in("#10=IFCPROPERTYREFERENCEVALUE('P',$,$,#99);").reference is None


@pytest.mark.parametrize("schema", ["IFC2X2_FINAL", "IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_a_quantity_has_the_measure_of_its_entity(schema):
    found = property_in("#10=IFCQUANTITYLENGTH('Width',$,$,250.);", schema, si=True)
    assert (found.kind, found.measure, found.unit, found.value) == ("quantity", "IfcLengthMeasure", "m", 0.25)


def test_a_complex_quantity_holds_quantities():
    found = property_in(
        "#10=IFCPHYSICALCOMPLEXQUANTITY('Layer',$,(#11),'layer',$,$);#11=IFCQUANTITYWEIGHT('W',$,$,3.,$);"
    )
    assert (found.kind, found.properties["W"].value, found.properties["W"].unit) == ("complex", 3.0, "kg")


def test_a_predefined_set_gives_its_attributes_as_properties():
    data = """
    #20=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa20',$,'Panel',$,40.,.SWINGING.,$,.LEFT.,$);
    #21=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa21',$,$,$,(#1),#20);
    """
    [wall] = ifcj.properties(wall_with(data), sets=["Panel"])
    assert {name: (each.measure, each.unit, each.value) for name, each in wall.property_sets["Panel"].items()} == {
        "PanelDepth": ("IfcPositiveLengthMeasure", "mm", 40.0),
        "PanelOperation": ("IfcDoorPanelOperationEnum", None, "SWINGING"),
        "PanelPosition": ("IfcDoorPanelPositionEnum", None, "LEFT"),
    }


def chain(levels, members):
    """Complex properties from #10 down. Each holds `members(the next one's #number)`, and the last a single value."""
    numbers = [10, *range(1001, 1000 + levels), 11]
    holders = [f"#{own}=IFCCOMPLEXPROPERTY('L',$,'u',({members(below)}));" for own, below in pairwise(numbers)]
    return "\n".join([*holders, "#11=IFCPROPERTYSINGLEVALUE('Leaf',$,IFCINTEGER(7),$);"])


def test_complex_properties_keep_their_nesting():
    found = property_in(chain(50, "#{}".format))
    for _ in range(49):
        assert not found.flattened
        found = found.properties["L"]
    assert found.properties["Leaf"].value == 7


def test_a_member_of_two_complex_properties_is_in_both():
    found = property_in(
        """#10=IFCCOMPLEXPROPERTY('Top',$,'u',(#11,#12));#11=IFCCOMPLEXPROPERTY('A',$,'u',(#13));
        #12=IFCCOMPLEXPROPERTY('B',$,'u',(#13));#13=IFCCOMPLEXPROPERTY('Shared',$,'u',(#14));
        #14=IFCPROPERTYSINGLEVALUE('Leaf',$,IFCINTEGER(7),$);"""
    )
    assert [found.properties[name].properties["Shared"].properties["Leaf"].value for name in "AB"] == [7, 7]


# Each level is reached along twice as many ways as the one above it.
DIAMONDS = chain(20, "#{0},#7{0}".format) + "".join(
    f"#7{number}=IFCCOMPLEXPROPERTY('M',$,'u',(#{number}));" for number in (*range(1001, 1020), 11)
)


@pytest.mark.parametrize(
    "data",
    [chain(5000, "#{}".format), DIAMONDS, chain(3, "#{},#10".format)],
    ids=["deep", "doubling", "circular"],
)
def test_boundless_nesting_is_flattened_and_keeps_its_values(data):
    found = pickle.loads(pickle.dumps(property_in(data)))
    assert found.flattened
    assert {name: each.value for name, each in found.properties.items()} == {"Leaf": 7}


def test_flattened_members_of_one_name_are_told_apart():
    found = property_in(
        """#10=IFCCOMPLEXPROPERTY('Top',$,'u',(#11,#12));#11=IFCCOMPLEXPROPERTY('Inner',$,'u',(#10,#13));
        #12=IFCPROPERTYSINGLEVALUE('N',$,IFCINTEGER(1),$);#13=IFCPROPERTYSINGLEVALUE('N',$,IFCINTEGER(2),$);"""
    )
    assert {name: each.value for name, each in found.properties.items()} == {"N (2)": 1, "N": 2}


def test_faulty_members_do_not_hide_the_sound_ones():
    data = "#10=IFCPROPERTYSINGLEVALUE('Sound',$,IFCINTEGER(1),$);#11=IFCPROPERTYSINGLEVALUE('Short');"
    [wall] = ifcj.properties(wall_with(data, "#99,#10,#922,$,#11"), sets=["Set"])
    assert {name: each.value for name, each in wall.property_sets["Set"].items()} == {"Sound": 1, "Short": None}
