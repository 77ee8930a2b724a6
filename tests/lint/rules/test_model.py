import pytest

from ifcj.lint.rules.model import repeated_members

from support.project import brief, findings_of, model_of

POINTS = "#1=IFCCARTESIANPOINT((0.,0.)); #2=IFCCARTESIANPOINT((1.,0.)); #3=IFCCARTESIANPOINT((0.,1.));"


def walls(*guids):
    return "\n".join(f"#{10 + at}=IFCWALL({guid},$,'W{at}',$,$,$,$,$,$);" for at, guid in enumerate(guids))


def test_each_later_holder_of_a_guid_is_reported_and_told_the_first():
    findings = findings_of(walls(*["'1aaaaaaaaaaaaaaaaaaaaa'"] * 3, "'1aaaaaaaaaaaaaaaaaaaaA'"))
    assert brief(findings) == ["error model/duplicate-guid #11", "error model/duplicate-guid #12"]
    assert all(finding.message.endswith("#10 IfcWall 'W0'") for finding in findings)


@pytest.mark.parametrize(
    ("guid", "words"),
    [
        ("", "has 0 characters, not 22"),
        ("4aaaaaaaaaaaaaaaaaaaaa", "starts with '4'"),
        ("1aaaaaaaaaa-aaaaaaaaaa", "has the character '-'"),
        ("1aaaaaaaaaaéaaaaaaaaaa", "has the character 'é'"),
        ("00000000-0000-0000-0000-000000000040", "as a GlobalId it is '0000000000000000000010'"),
    ],
)
def test_an_invalid_guid_is_explained_and_is_not_also_a_duplicate(guid, words):
    findings = [each for each in findings_of(walls(f"'{guid}'", f"'{guid}'")) if each.severity == "error"]
    assert brief(findings) == ["error model/invalid-guid #10", "error model/invalid-guid #11"]
    assert words in findings[0].message


@pytest.mark.parametrize("guid", ["$", "5"])
def test_a_guid_that_is_no_text_is_a_shape_fault_alone(guid):
    assert [finding.rule.split("/")[0] for finding in findings_of(walls(guid))] == ["schema"]


@pytest.mark.parametrize(
    ("data", "schema"),
    [
        ("#10=IFCPROPERTYENUMERATION('A',(IFCREAL(1.)),$); #9=IFCPROPERTYENUMERATION('{}',(IFCREAL(2.)),$);", "IFC4"),
        ("#10=IFCAPPLICATION(#912,'A','Same','x'); #9=IFCAPPLICATION(#912,'{}','Same','y');", "IFC4"),
        (
            """#10=IFCPERMIT('0aaaaaaaaaaaaaaaaaaa10',#915,$,$,$,'A');
            #9=IFCPERMIT('0aaaaaaaaaaaaaaaaaaaa9',#915,$,$,$,'{}');""",
            "IFC2X3",
        ),
    ],
)
def test_a_repeated_key_is_reported_on_the_higher_number(data, schema):
    assert brief(findings_of(data.format("A"), schema)) == ["error model/unique #10"]
    assert not findings_of(data.format("B"), schema)


@pytest.mark.parametrize(
    "data",
    [
        "#10=IFCRECURRENCEPATTERN(.WEEKLY.,$,(1,{}),$,$,$,$,$);",
        "#10=IFCPROPERTYENUMERATION('A',(IFCINTEGER(1),IFCINTEGER({})),$);",
        POINTS + "#10=IFCPOLYLOOP((#1,#2,#{}));",
        POINTS + "#9=IFCPOLYLINE((#1,#2)); #10=IFCTRIMMEDCURVE(#9,(#1,#{}),(#2),.T.,.CARTESIAN.);",
        """#1=IFCPROPERTYSINGLEVALUE('A',$,$,$); #3=IFCPROPERTYSINGLEVALUE('B',$,$,$);
        #10=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa10',$,'S',$,(#1,#{}));""",
    ],
)
def test_a_member_of_a_set_or_a_list_of_unique_is_reported_once_if_it_repeats(data):
    assert brief(findings_of(data.format(1))) == ["error model/unique #10"]
    assert not findings_of(data.format(3))


def test_a_plain_list_and_two_attributes_may_refer_to_one_instance():
    model = model_of(POINTS + "#9=IFCPOLYLINE((#1,#2,#1)); #10=IFCTRIMMEDCURVE(#9,(#1),(#1),.T.,.CARTESIAN.);")
    assert not [*repeated_members(model[9]), *repeated_members(model[10])]
