import re

import pytest

from support.project import brief, findings_of

GUID = "'0aaaaaaaaaaaaaaaaaaa{}',#915".format
PROPERTIES = "#1=IFCPROPERTYSINGLEVALUE('A',$,$,$); #2=IFCPROPERTYLISTVALUE('{}',$,(IFCREAL(1.)),$);"
QUANTITIES = "#1=IFCQUANTITYLENGTH('A',$,$,1.,$); #2=IFCQUANTITYAREA('{}',$,$,1.,$);"
TEMPLATES = f"""#1=IFCSIMPLEPROPERTYTEMPLATE({GUID("01")},'A',$,$,$,$,$,$,$,$,$);
#2=IFCSIMPLEPROPERTYTEMPLATE({GUID("02")},'{{}}',$,$,$,$,$,$,$,$,$);"""
SETS = f"""#3=IFCPROPERTYSINGLEVALUE('P',$,$,$);
#1=IFCPROPERTYSET({GUID("01")},'A',$,(#3)); #2=IFCPROPERTYSET({GUID("02")},'{{}}',$,(#3));"""
WALL = f"#10=IFCWALL({GUID(10)},$,$,$,$,$,$,$);"


def defines(number, definition):
    return f"#{number}=IFCRELDEFINESBYPROPERTIES({GUID(number)},$,$,(#10),{definition});"


@pytest.mark.parametrize(
    ("members", "holder", "severity"),
    [
        (PROPERTIES, f"#10=IFCPROPERTYSET({GUID(10)},'S',$,(#1,#2));", "error"),
        (PROPERTIES, "#10=IFCCOMPLEXPROPERTY('C',$,'use',(#1,#2));", "error"),
        (PROPERTIES, "#9=IFCMATERIAL('M',$,$); #10=IFCMATERIALPROPERTIES('S',$,(#1,#2),#9);", "warning"),
        (QUANTITIES, f"#10=IFCELEMENTQUANTITY({GUID(10)},'S',$,$,(#1,#2));", "error"),
        (QUANTITIES, "#10=IFCPHYSICALCOMPLEXQUANTITY('C',$,(#1,#2),'layer',$,$);", "error"),
        (TEMPLATES, f"#10=IFCPROPERTYSETTEMPLATE({GUID(10)},'S',$,$,$,(#1,#2));", "error"),
        (TEMPLATES, f"#10=IFCCOMPLEXPROPERTYTEMPLATE({GUID(10)},'S',$,$,$,(#1,#2));", "error"),
        (SETS, f"#10=IFCWALLTYPE({GUID(10)},'T',$,$,(#1,#2),$,$,$,.STANDARD.);", "error"),
        (SETS, WALL + defines(11, "#1") + defines(12, "#2"), "error"),
        (SETS, WALL + defines(11, "IFCPROPERTYSETDEFINITIONSET((#1,#2))"), "error"),
    ],
)
def test_the_members_of_each_kind_of_set_have_distinct_names(members, holder, severity):
    findings = findings_of(members.format("A") + holder)
    assert brief(findings) == [f"{severity} property/duplicate-name #10"]
    assert re.search(r"'A' \(#1 .*and #2", findings[0].message)
    assert not findings_of(members.format("a") + holder)


RATINGS = """#3=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI 30'),$);
#4=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI 60'),$);"""


@pytest.mark.parametrize(
    ("data", "conflict"),
    [
        (RATINGS + f"#10=IFCPROPERTYSET({GUID(10)},'S',$,(#3,#4));", "'Rating' (#3 is 'EI 30' and #4 is 'EI 60')"),
        (
            QUANTITIES.format("A") + f"#10=IFCELEMENTQUANTITY({GUID(10)},'S',$,$,(#1,#2));",
            "(#1 is 1 mm and #2 is 1 m²)",
        ),
        (
            RATINGS
            + f"#1=IFCPROPERTYSET({GUID('01')},'S',$,(#3)); #2=IFCPROPERTYSET({GUID('02')},'S',$,(#4));"
            + WALL
            + defines(11, "#1")
            + defines(12, "#2"),
            "'S' (#1 and #2, where 'Rating' is 'EI 30' and 'EI 60')",
        ),
    ],
)
def test_a_repeated_name_is_shown_with_both_values(data, conflict):
    [finding] = findings_of(data)
    assert conflict in finding.message


def test_ifc2x3_has_no_rule_on_the_names_of_quantities_so_it_is_a_warning():
    data = QUANTITIES.format("A").replace("1.,$", "1.") + f"#10=IFCELEMENTQUANTITY({GUID(10)},'S',$,$,(#1,#2));"
    assert brief(findings_of(data, "IFC2X3")) == ["warning property/duplicate-name #10"]


def test_one_set_that_reaches_an_object_twice_is_not_two_of_one_name():
    assert not findings_of(SETS.format("B") + WALL + defines(11, "#1") + defines(12, "#1"))


def test_the_odd_one_out_of_a_list_is_named():
    [finding] = findings_of("#10=IFCPROPERTYENUMERATION('E',(IFCTEXT('a'),IFCLABEL('b'),IFCLABEL('c')),$);")
    assert (finding.rule, finding.message) == (
        "property/same-type",
        "value 1 is IfcText('a') among values of type IfcLabel",
    )


def enumerated(values, allowed="(IFCLABEL('NEW'),IFCLABEL('EXISTING'))"):
    return findings_of(
        f"#9=IFCPROPERTYENUMERATION('E',{allowed},$); #10=IFCPROPERTYENUMERATEDVALUE('A',$,{values},#9);"
    )


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ("(IFCLABEL('NEW'),IFCLABEL('OLD'))", "'OLD' is not in #9 IfcPropertyEnumeration 'E', which allows 'NEW' or"),
        ("(IFCLABEL('Existing'))", "did you mean 'EXISTING'?"),
        ("(IFCTEXT('NEW'))", "has it as IfcLabel and not as IfcText"),
    ],
)
def test_a_value_outside_its_enumeration_is_told_what_would_fit(values, words):
    [finding] = enumerated(values)
    assert finding.rule == "property/not-in-enumeration"
    assert words in finding.message


def test_no_value_and_listed_values_are_in_the_enumeration():
    assert not enumerated("$")
    assert not enumerated("(IFCLABEL('EXISTING'),IFCLABEL('NEW'))")


def test_a_faulty_enumeration_is_not_held_against_its_properties():
    assert {finding.express_id for finding in enumerated("(IFCLABEL('NEW'))", "('NEW',IFCLABEL('OLD'))")} == {9}
