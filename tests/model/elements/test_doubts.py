import pickle

import pytest

import ifcj
from ifcj.model.elements.reader import ElementReader, Selection
from ifcj.model.elements.values import checked_notes, checked_value, value_attribute
from ifcj.model.errors import UnreadableError

from support.outside import SAMPLES
from support.project import brief, model_of, spf

WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',$,'Wall',$,$,$,$,$,$);
#2=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa02',$,'Set',$,(#10));
#3=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa03',$,$,$,(#1),#2);
"""
QUANTITIES = WALL.replace("IFCPROPERTYSET", "IFCELEMENTQUANTITY").replace("$,(#10)", "$,$,(#10)")
UNITS = """
#20=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
#21=IFCCONTEXTDEPENDENTUNIT(#20,.LENGTHUNIT.,'brick');
#22=IFCCONVERSIONBASEDUNIT(#20,.LENGTHUNIT.,'nil',#23);
#23=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.),#901);
#24=IFCCONVERSIONBASEDUNIT(#20,.LENGTHUNIT.,'foot',#25);
#25=IFCMEASUREWITHUNIT(304.8,#901);
#26=IFCDERIVEDUNIT((#27),.VOLUMETRICFLOWRATEUNIT.,$);
#27=IFCDERIVEDUNITELEMENT(#901,3);
#28=IFCDERIVEDUNIT((#29),.USERDEFINED.,'volume');
#29=IFCDERIVEDUNITELEMENT(#901,3.);
#30=IFCDERIVEDUNIT((#31),.USERDEFINED.,'difference');
#31=IFCDERIVEDUNITELEMENT(#905,1);
#32=IFCMONETARYUNIT('EUR');
"""


def read(statement, frame=WALL, si=True, change=("", "")):
    """The value and the unit of #10, and the notes."""
    elements = ifcj.properties(spf(f"{frame}{UNITS}#10={statement};").replace(*map(str.encode, change)), si=si)
    [item] = [item for members in elements[1].property_sets.values() for item in members.values()]
    return item.value, item.unit, elements.notes


@pytest.mark.parametrize(
    ("rest", "value", "unit", "warnings"),
    [
        ("IFCLENGTHMEASURE(2000.),$", 2, "m", []),
        ("IFCLENGTHMEASURE(2000),$", 2, "m", []),
        ("IFCMONETARYMEASURE(2.),#32", 2, "EUR", []),
        ("IFCREAL(5.),#30", 5, "K", []),
        ("IFCCOUNTMEASURE(2.),#21", 2, "brick", []),
        ("$,$", None, None, []),
        ("IFCLENGTHMEASURE('wide'),$", "wide", None, ["schema/type #10"]),
        ("2000.,$", 2000, None, ["schema/type #10"]),
        ("IFCBOOLEAN(.True.),$", True, None, ["schema/type #10"]),
        ("IFCLOGICAL(.unknown.),$", "UNKNOWN", None, ["schema/type #10"]),
        ("IFCLABEL(.TRUE.),$", "TRUE", None, ["schema/type #10"]),
        ("IFCREAL(1.#INF),$", float("inf"), None, ["syntax/not-a-number #10"]),
        ("IFCLENGTHMEASURE(2000.)", 2, "m", ["schema/attribute-count #10"]),
        ("IFCLENGTHMEASURE(2000.),#99", 2, "m", ["model/dangling-reference #10"]),
        ("IFCLENGTHMEASURE(2000.),#922", 2, "m", ["schema/reference #10"]),
        ("IFCMASSMEASURE(20.),#901", 20, "mm", ["unit/mismatch #10"]),
        ("IFCLENGTHMEASURE(2.),#21", 2, "brick", ["unit/context-dependent #10"]),
        ("IFCLENGTHMEASURE(2.),#22", 2, "nil", ["unit/broken #10"]),
        ("IFCLENGTHMEASURE(2.),#24", 0.6096, "m", ["schema/type #25"]),
        ("IFCVOLUMETRICFLOWRATEMEASURE(2.),#26", 2, "mm³", ["unit/dimensions #10"]),
        ("IFCVOLUMEMEASURE(2.E9),#28", 2, "m³", ["schema/type #29"]),
        ("IFCVOLUMEMEASURE(2.),$", 2, "m³", ["unit/unassigned #10"]),
    ],
)
def test_a_single_value_in_si(rest, value, unit, warnings):
    *found, notes = read(f"IFCPROPERTYSINGLEVALUE('A',$,{rest})")
    assert (found, brief(notes)) == ([value, unit], [f"warning {each}" for each in warnings])


@pytest.mark.parametrize(
    ("statement", "rule"),
    [
        ("IFCPROPERTYLISTVALUE('A',$,(IFCLENGTHMEASURE(1.),IFCLABEL('2')),$)", "property/same-type"),
        ("IFCPROPERTYBOUNDEDVALUE('A',$,IFCLENGTHMEASURE(1.),IFCMASSMEASURE(2.),$,$)", "bounds/same-type"),
        ("IFCPROPERTYBOUNDEDVALUE('A',$,IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.),$,$)", "bounds/order"),
        ("IFCPROPERTYTABLEVALUE('A',$,(IFCREAL(1.),IFCREAL(2.)),(IFCREAL(1.)),$,$,$,$)", "table/length"),
        ("IFCPROPERTYREFERENCEVALUE('A',$,$,#99)", "model/dangling-reference"),
        ("IFCCOMPLEXPROPERTY('A',$,'u',(#99))", "model/dangling-reference"),
        ("IFCCOMPLEXPROPERTY('A',$,'u',(#10))", "property/flattened"),
        ("IFCSIMPLEPROPERTY('A',$)", "schema/abstract-type"),
    ],
)
def test_faults_in_the_other_kinds_of_property(statement, rule):
    assert brief(read(statement)[2]) == [f"warning {rule} #10"]


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (("(#10)", "(#10,#99)"), "model/dangling-reference #2"),
        (("(#10)", "(#10,#922)"), "schema/reference #2"),
        (("(#1),#2", "(#1),#99"), "model/dangling-reference #3"),
        (("(#1),#2", "(#1),#922"), "schema/reference #3"),
        (("(#1),#2", "(#1),$"), "schema/required #3"),
        (("'Wall',$,", "'Wall',"), "schema/attribute-count #1"),
        (("'Wall',$,", "'Wall',7,"), "schema/type #1"),
        (("IFCWALL", "IFCFUTUREWALL"), "schema/unknown-type #1"),
        (("#3=", "#4=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa04',#915,$,$,#922,(#1));#3="), "schema/reference #4"),
        (
            (
                "#3=",
                "#4=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaa04',$,$,$,(#1),#5);#5=IFCMATERIALLIST((#99));#3=",
            ),
            "model/dangling-reference #5",
        ),
    ],
)
def test_faults_on_the_way_to_a_value_are_told_for_listed_elements_only(change, warning):
    source = spf(WALL.replace(*change) + "#10=IFCPROPERTYSINGLEVALUE('A',$,$,$);")
    assert brief(ifcj.properties(source).notes) == [f"warning {warning}"]
    assert ifcj.properties(source, entities=["IfcProject"]).notes == ()


@pytest.mark.parametrize("number", ["4,200.5", "4200,5", "4.200,5"])
def test_a_comma_in_a_number_is_named_and_the_number_is_not_judged(number):
    statement = f"IFCQUANTITYLENGTH('L',$,$,{number},$)"
    [note] = read(statement, QUANTITIES)[2]
    assert (note.rule, "decimal or thousands comma" in note.message) == ("schema/attribute-count", True)
    with pytest.raises(UnreadableError, match="comma"):
        checked_value(model_of(f"#10={statement};")[10], "LengthValue")


@pytest.mark.parametrize(
    ("si", "change", "warned"),
    [
        (True, ("", ""), True),
        (False, ("", ""), False),
        (True, (".MILLI.", "$"), False),
        (True, (".AREAUNIT.,$,.SQUARE_METRE.", ".VOLUMEUNIT.,$,.CUBIC_METRE."), False),
        (False, ("(#901,#902", "(#901,#99"), True),
    ],
)
def test_a_volume_without_a_unit_is_a_guess_unless_the_model_is_in_metres(si, change, warned):
    notes = read("IFCQUANTITYVOLUME('V',$,$,2.4E9,$)", QUANTITIES, si, change)[2]
    assert brief(notes) == ["warning unit/unassigned #10"] * warned


def test_the_choice_between_two_assigned_units_is_a_guess():
    notes = read("IFCQUANTITYLENGTH('L',$,$,2.,$)", QUANTITIES, change=("(#901,#902", "(#901,#21"))[2]
    assert brief(notes) == ["warning unit/context-dependent #10"]
    change = "(#901,#902,#903,#904,#905));", "(#901,#950));#950=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    *found, notes = read("IFCQUANTITYLENGTH('L',$,$,2.,$)", QUANTITIES, change=change)
    assert (found, brief(notes)) == ([0.002, "m"], ["warning unit/assigned-twice #10"])


def test_a_sound_model_gets_no_warning():
    everything = ["IfcObjectDefinition", "IfcMaterial"]
    assert ifcj.properties(SAMPLES / "house.ifc", si=True, entities=everything).notes == ()


MANY = "".join(
    f"#{n}=IFCWALL('{n:022}',$,$,$,$,$,$,$,$);#1{n}=IFCPROPERTYSINGLEVALUE('A',$,IFCBOOLEAN(.TRUE.),$);"
    f"#2{n}=IFCPROPERTYSET('1{n:021}',$,'Set',$,(#1{n},#11000));#3{n}=IFCRELDEFINESBYPROPERTIES('2{n:021}',$,$,$,(#{n}),#2{n});"
    for n in range(1000, 1600)
)


def test_one_cause_is_one_warning_however_many_jobs_there_are():
    one, three = (ifcj.write_properties([spf(MANY)], format="json", jobs=jobs) for jobs in (1, 3))
    assert one == three
    [note] = one.notes
    assert note.express_id == 11000
    assert note.message.endswith("it is read as true (and 599 more like it)")


def test_a_reader_in_another_process_does_not_go_through_the_relationships_again(monkeypatch):
    reader = ElementReader(model_of(MANY), Selection(), si=False)
    batch = reader.batches()[1]
    copy = pickle.loads(pickle.dumps(reader))
    expected = reader.read(batch)
    counted = []
    of_types = type(copy._model.index).of_types
    monkeypatch.setattr(
        type(copy._model.index), "of_types", lambda index, names: counted.extend(names) or of_types(index, names)
    )
    assert copy.read(batch) == expected
    assert not [name for name in counted if name.startswith("IfcRel")]


def test_a_value_that_is_judged_is_read_as_it_is_meant_with_a_warning():
    model = model_of("#10=IFCPROPERTYSINGLEVALUE('A',$,IFCBOOLEAN(.FALSE.),$);")
    assert checked_value(model[10], "NominalValue").value is False
    assert brief(checked_notes(model)) == ["warning schema/type #10"]


@pytest.mark.parametrize(
    ("value", "rules"),
    [
        ("IFCDATE('31.01.2024')", ["value/time"]),
        ("IFCTIMESTAMP(1700000000000)", ["value/time"]),
        ("IFCPOSITIVELENGTHMEASURE(-3.)", ["value/range"]),
        ("IFCNORMALISEDRATIOMEASURE(35.)", ["value/range"]),
        ("IFCDATETIME('2024-01-31')", []),
        ("IFCNORMALISEDRATIOMEASURE(1.)", []),
    ],
)
def test_a_value_that_its_type_does_not_allow_gets_a_warning(value, rules):
    *_, notes = read(f"IFCPROPERTYSINGLEVALUE('P',$,{value},$)")
    assert brief(notes) == [f"warning {rule} #10" for rule in rules]


def test_a_malformed_date_in_an_attribute_gets_a_warning():
    plan = "#10=IFCWORKPLAN('0aaaaaaaaaaaaaaaaaaa10',$,$,$,$,$,'1/2/24',$,$,$,$,'2024-02-01T08:00:00',$,$);"
    assert [(each.rule, each.attribute) for each in ifcj.properties(spf(plan)).notes] == [
        ("value/time", "CreationDate")
    ]


@pytest.mark.parametrize(
    ("statement", "frame"),
    [
        ("IFCQUANTITYLENGTH('L',$,$,4200,5)", QUANTITIES),
        ("IFCQUANTITYLENGTH('L',$,$,4,200.5)", QUANTITIES),
        ("IFCQUANTITYLENGTH('L',$,$,'4200,5',$)", QUANTITIES),
        ("IFCPROPERTYSINGLEVALUE('L',$,IFCLENGTHMEASURE('2.750,5'),$)", WALL),
    ],
)
def test_a_comma_is_named_also_where_the_count_of_attributes_is_right(statement, frame):
    *_, [note] = read(statement, frame)
    model = model_of(f"{frame}#10={statement};")
    [finding] = [each for each in ifcj.check(model).findings if each.severity == "error"]
    assert "comma" in note.message
    assert "comma" in finding.message
    with pytest.raises(UnreadableError):
        checked_value(model[10], value_attribute(model[10]))


@pytest.mark.parametrize(("si", "warnings"), [(True, ["warning unit/unassigned #10"]), (False, [])])
def test_converting_a_length_warns_if_the_project_has_no_unit_for_it(si, warnings):
    *_, notes = read("IFCQUANTITYLENGTH('L',$,$,4000.,$)", QUANTITIES, si, change=("((#901,", "(("))
    assert brief(notes) == warnings


@pytest.mark.parametrize(("prefix", "warnings"), [("$", ["warning unit/library #5"]), (".MILLI.", [])])
def test_a_type_from_a_library_with_other_units_gets_a_warning(prefix, warnings):
    library = f"""
    #5=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa05',$,'Type',$,$,$,$,$,$,.SHEAR.);
    #6=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa06',$,$,$,(#1),#5);
    #7=IFCRELDECLARES('0aaaaaaaaaaaaaaaaaaa07',$,$,$,#40,(#5));
    #40=IFCPROJECTLIBRARY('0aaaaaaaaaaaaaaaaaaa40',$,'Library',$,$,$,$,$,#41);
    #41=IFCUNITASSIGNMENT((#42));
    #42=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);
    """
    *_, notes = read("IFCPROPERTYSINGLEVALUE('L',$,IFCLENGTHMEASURE(4.),$)", WALL + library)
    assert brief(notes) == warnings


@pytest.mark.parametrize(
    ("links", "warnings"),
    [
        ([(11, 10), (12, 10)], ["warning model/inverse-count #10"]),
        ([(11, 10), (11, 10)], []),
        ([(11, 12), (12, 11), (12, 10)], ["warning model/circle #11"]),
    ],
)
def test_a_parent_that_is_a_guess_gets_a_warning(links, warnings):
    lines = [f"#{each}=IFCELEMENTASSEMBLY('0aaaaaaaaaaaaaaaaaaa{each}',$,$,$,$,$,$,$,$,$);" for each in (10, 11, 12)]
    for number, (whole, part) in enumerate(links, start=20):
        lines.append(f"#{number}=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa{number}',$,$,$,#{whole},(#{part}));")
    assert brief(ifcj.properties(spf("".join(lines))).notes) == warnings


@pytest.mark.parametrize("numbers", ["4,200.5", "4,200.5,$"])
def test_a_comma_is_named_in_the_converted_document_too(numbers):
    document = ifcj.convert(spf(f"{QUANTITIES}#10=IFCQUANTITYLENGTH('L',$,$,{numbers});")).content
    [note] = ifcj.properties(document).notes
    assert "comma" in note.message
    with pytest.raises(UnreadableError):
        checked_value(ifcj.read(document)[10], "LengthValue")
