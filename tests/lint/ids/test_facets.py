import pytest

from support.ids import (
    OPTIONAL,
    attribute,
    checked,
    element,
    entity,
    facet,
    guid,
    meets,
    messages,
    part_of,
    prop,
    property_set,
    restriction,
    single,
    specification,
    wall_having,
)

MAY, MUST_NOT = 'cardinality="optional"', 'cardinality="prohibited"'
LABEL = "IFCLABEL('a')"


def typed(sets="$", predefined=".NOTDEFINED.", word="$", keyword="IFCWALLTYPE"):
    """#50 is the type of #10."""
    return (
        f"#50={keyword}({guid(50)},$,'Type','Of the type',$,{sets},$,$,{word},{predefined});"
        f"#51=IFCRELDEFINESBYTYPE({guid(51)},$,$,$,(#10),#50);"
    )


def associated(number, kind, owner, what):
    return f"#{number}=IFCRELASSOCIATES{kind}({guid(number)},$,$,$,(#{owner}),#{what});"


def aggregated(number, whole, part):
    return f"#{number}=IFCRELAGGREGATES({guid(number)},$,$,$,#{whole},(#{part}));"


@pytest.mark.parametrize(
    ("value", "admitting", "refusing"),
    [
        ("IFCLENGTHMEASURE(900.)", "0.9", "900"),
        ("IFCLENGTHMEASURE(900.)", restriction(minInclusive=0.9), restriction(minExclusive=0.9)),
        ("IFCLENGTHMEASURE(900.)", restriction(enumeration=[0.8, 0.9000019]), restriction(enumeration=[0.900002])),
        ("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)", restriction(maxInclusive=293.15), restriction(maxInclusive=20)),
        ("IFCINTEGER(5000000)", "5000000", "5000001"),
        ("IFCREAL(0.)", "0", "1e999999999"),
        ("IFCREAL(12.5)", restriction(totalDigits=3, fractionDigits=1), restriction(fractionDigits=0)),
        ("IFCBOOLEAN(.F.)", "0", "1"),
        ("IFCLABEL('42')", "42", "42.0"),
        ("IFCLABEL('42')", restriction(length=2), restriction(minInclusive=1)),
        ("IFCLABEL('ab')", restriction(pattern=["x", "a."]), restriction(pattern="a.", enumeration="ac")),
        ("IFCLABEL('ab')", restriction(length=1) + restriction(length=2), restriction(length=1) * 2),
        ("IFCDATE('2026-03-01')", restriction(minExclusive="2026-02-28"), restriction(maxExclusive="2026-03-01")),
        ("IFCDURATION('P2D')", restriction(minInclusive="PT48H"), "PT48H"),
    ],
    ids=lambda each: each if each.startswith("IFC") else "",
)
def test_a_value_is_compared_by_its_type_and_in_si(value, admitting, refusing):
    assert meets(wall_having(single(value)), prop(value=admitting))
    assert not meets(wall_having(single(value)), prop(value=refusing))


@pytest.mark.parametrize(
    "member",
    [
        "IFCPROPERTYLISTVALUE('Width',$,(IFCLENGTHMEASURE(100.),IFCLENGTHMEASURE(2000.)),$)",
        "IFCPROPERTYENUMERATEDVALUE('Width',$,(IFCLENGTHMEASURE(2000.)),$)",
        "IFCPROPERTYBOUNDEDVALUE('Width',$,IFCLENGTHMEASURE(4000.),$,$,IFCLENGTHMEASURE(2000.))",
        "IFCPROPERTYTABLEVALUE('Width',$,(IFCLENGTHMEASURE(2.)),(IFCMASSMEASURE(3.)),$,#70,$,$)",
        "IFCQUANTITYLENGTH('Width',$,#70,2.,$)",
    ],
)
def test_one_value_of_any_kind_of_property_is_enough(member):
    data, length = wall_having(member) + "#70=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);", 'dataType="IFCLENGTHMEASURE"'
    assert meets(data, prop(value="2", attributes=length))
    assert not meets(data, prop(value="3", attributes=length))


@pytest.mark.parametrize(
    ("member", "required", "optional", "prohibited"),
    [
        (single(LABEL), True, True, False),
        (single("IFCLABEL('b')"), False, False, True),
        (single("IFCTEXT('a')"), False, False, True),
        (single("IFCLABEL('')"), False, False, True),
        (single("$"), False, False, True),
        (single(LABEL, "Other"), False, True, True),
        ("IFCPROPERTYREFERENCEVALUE('Width',$,$,#912)", False, False, True),
    ],
)
def test_each_cardinality_of_a_property(member, required, optional, prohibited):
    facets = (prop(value="a", attributes=f'dataType="IFCLABEL" {each}') for each in ("", MAY, MUST_NOT))
    assert [meets(wall_having(member), each) for each in facets] == [required, optional, prohibited]


def test_a_prohibited_property_may_not_even_be_there_without_a_value():
    assert not meets(wall_having(single("$")), prop(attributes=MUST_NOT))


def test_a_repeated_set_hides_no_property():
    data = wall_having(single(LABEL), single("$", "Depth")) + property_set(30, 10, single(LABEL, "Depth"))
    assert meets(data, prop("Width", "a") + prop("Depth", "a"))
    assert not meets(data + property_set(40, 10, single("IFCLABEL('b')")), prop("Width", "a"))


def test_an_element_overrides_its_type_property_by_property_and_has_none_of_its_attributes():
    data = wall_having(single(LABEL)) + property_set(30, None, single("IFCLABEL('b')"), single(LABEL, "Depth"))
    data += typed("(#30)")
    assert meets(data, prop("Width", "a") + prop("Depth", "a"))
    assert not meets(data, attribute("Description"))


@pytest.mark.parametrize(
    ("schema", "data", "name"),
    [
        ("IFC4", "#10=IFCMATERIAL('Oak',$,$); #11=IFCMATERIALPROPERTIES('Limits',$,(#12),#10);", "IFCMATERIAL"),
        ("IFC2X3", "#10=IFCMATERIAL('Oak'); #11=IFCEXTENDEDMATERIALPROPERTIES(#10,(#12),$,'Limits');", "IFCMATERIAL"),
        (
            "IFC4",
            "#10=IFCCIRCLEPROFILEDEF(.AREA.,$,$,5.); #11=IFCPROFILEPROPERTIES('Limits',$,(#12),#10);",
            "IFCCIRCLEPROFILEDEF",
        ),
        ("IFC4", property_set(20, 900, single(LABEL)), "IFCPROJECT"),
        ("IFC2X3", property_set(20, 900, single(LABEL)), "IFCPROJECT"),
    ],
)
def test_materials_profiles_and_the_project_have_properties(schema, data, name):
    data += f"#12={single(LABEL)};"
    assert meets(data, prop(value="a"), entity(name), schema=schema)
    assert meets(data, entity(name), prop(value="a"), schema=schema)


def test_a_value_in_a_faulty_unit_does_not_pass():
    report = checked(wall_having(single("IFCLENGTHMEASURE(2.)", unit="#902")), specification(prop(value="2")))
    assert sorted(each.rule for each in report.findings) == ["ids/property", "ids/unit"]


def test_map_coordinates_are_in_the_unit_of_the_map():
    data = "#10=IFCMAPCONVERSION(#920,#11,312345.,0.,0.,$,$,$); #11=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#12);"
    data += "#12=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    assert meets(data, attribute("Eastings", "312345"), entity("IFCMAPCONVERSION"))


def test_an_attribute_that_is_not_set_meets_an_optional_and_a_prohibited_facet():
    assert meets(element(10), attribute("Tag", "a", MAY) + attribute("Description", None, MUST_NOT))


@pytest.mark.parametrize(
    ("data", "matching", "other"),
    [
        (element(10, object_type="'Screen'", predefined=".USERDEFINED."), ["Screen", "USERDEFINED"], "SCREEN"),
        (element(10, object_type="'Screen'", predefined=".SHEAR."), ["SHEAR"], "Screen"),
        (element(10, predefined=".SHEAR.") + typed(predefined=".PARAPET."), ["PARAPET"], "SHEAR"),
        (element(10, predefined=".SHEAR.") + typed(), ["SHEAR"], "NOTDEFINED"),
        (element(10) + typed(predefined=".USERDEFINED.", word="'Screen'"), ["Screen", "USERDEFINED"], "SHEAR"),
    ],
    ids=range(5),
)
def test_the_predefined_type_is_that_of_the_type_or_else_its_own(data, matching, other):
    assert all(meets(data, entity("IFCWALL", each)) for each in matching)
    assert not meets(data, entity("IFCWALL", other))


def test_ifc2x3_tells_an_air_terminal_by_its_type():
    data = "".join(f"#{number}=IFCFLOWTERMINAL({guid(number)},$,$,$,$,$,$,$);" for number in (10, 11))
    data += typed(predefined=".GRILLE.", keyword="IFCAIRTERMINALTYPE")
    applying = specification(entity("IFCFLOWTERMINAL"), entity("IFCAIRTERMINAL", "GRILLE"))
    requiring = specification(entity("IFCAIRTERMINAL"), entity("IFCFLOWTERMINAL"))
    report = checked(data, applying, requiring, schema="IFC2X3")
    assert [(each.applicable, each.failed) for each in report.specifications] == [(1, 0), (2, 1)]
    assert [each.express_id for each in report.findings] == [11]


def test_a_classification_overrides_that_of_the_type_in_its_system_and_brings_its_broader_codes():
    data = element(10) + typed() + "#60=IFCCLASSIFICATION($,$,$,'A',$,$,$); #61=IFCCLASSIFICATION($,$,$,'B',$,$,$);"
    for number, code, source in ((62, "1", 60), (63, "1.1", 62), (64, "2", 60), (65, "3", 61)):
        data += f"#{number}=IFCCLASSIFICATIONREFERENCE($,'{code}',$,#{source},$,$);"
    data += "".join(
        associated(what + 10, "CLASSIFICATION", owner, what) for owner, what in ((10, 63), (50, 64), (50, 65))
    )
    pairs = ("A", "1.1"), ("A", "1"), ("B", "3"), ("A", "2"), ("B", "1")
    outcomes = [meets(data, facet("classification", system=system, value=code)) for system, code in pairs]
    assert outcomes == [True, True, True, False, False]


def test_a_material_comes_from_the_type_and_may_be_prohibited():
    data = element(10) + typed() + associated(63, "MATERIAL", 50, 62)
    data += "#60=IFCMATERIAL('Oak',$,'wood'); #61=IFCMATERIALLAYER(#60,9.,$,'Skin',$,$,$);"
    data += "#62=IFCMATERIALLAYERSET((#61),$,$);"
    assert all(meets(data, facet("material", value=each)) for each in ("Oak", "wood", "Skin"))
    assert meets(data, facet("material", MUST_NOT, value="Ash"))
    assert not meets(data, facet("material", MUST_NOT, value="Oak"))


HOUSED = (
    element(10)
    + element(11, "IFCOPENINGELEMENT", "Hole")
    + element(12, "IFCMEMBER", "Frame")
    + element(13, "IFCMEMBER", "Sill")
    + f"#14=IFCRELVOIDSELEMENT({guid(14)},$,$,$,#10,#11); #15=IFCRELFILLSELEMENT({guid(15)},$,$,$,#11,#12);"
    + aggregated(16, 12, 13)
)
FILLS = 'relation="IFCRELVOIDSELEMENT IFCRELFILLSELEMENT"'


@pytest.mark.parametrize(
    ("name", "requirement", "met"),
    [
        ("Frame", part_of("IFCWALL", FILLS), True),
        ("Hole", part_of("IFCWALL", FILLS), True),
        ("Sill", part_of("IFCWALL", FILLS), False),
        ("Sill", part_of("IFCWALL"), True),
        ("Sill", part_of("IFCWALL", MUST_NOT), False),
        ("Sill", part_of("IFCSLAB", f"{FILLS} {MAY}"), True),
        ("Frame", part_of("IFCSLAB", f"{FILLS} {MAY}"), False),
        ("Wall", part_of("IFCWALL"), False),
    ],
    ids=range(8),
)
def test_part_of_follows_its_relation_or_all(name, requirement, met):
    assert meets(HOUSED, requirement, attribute("Name", name)) == met


def test_circles_and_dangling_references_are_survived():
    data = (
        element(10)
        + element(11, "IFCMEMBER")
        + aggregated(12, 10, 11)
        + aggregated(13, 11, 10)
        + aggregated(14, 99, 10)
    )
    data += "#60=IFCCLASSIFICATIONREFERENCE($,'1',$,#60,$,$);" + associated(61, "CLASSIFICATION", 10, 60)
    data += associated(62, "MATERIAL", 10, 99) + f"#63=IFCPROPERTYSET({guid(63)},$,'Limits',$,(#99,#63));"
    data += f"#64=IFCRELDEFINESBYPROPERTIES({guid(64)},$,$,$,(#10),#63);"
    requirements = part_of("IFCSLAB") + facet("classification", system="A") + facet("material") + prop()
    assert len(messages(data, requirements)) == 4


def test_a_finding_gives_both_values_in_the_models_unit_and_the_authors_instructions():
    requirement = prop(value=restriction(minInclusive=1.01), attributes='instructions="Widen it."')
    [finding] = checked(wall_having(single("IFCLENGTHMEASURE(900.)")), specification(requirement)).findings
    assert (finding.rule, finding.express_id, finding.advice) == ("ids/property", 10, "Widen it.")
    assert (finding.expected, finding.found) == ("at least 1010 mm", "900 mm")
    assert finding.message == "Limits.Width is 900 mm, but 'S' requires at least 1010 mm"


def test_what_is_missing_and_what_is_wrong_are_two_causes():
    data = wall_having(single(LABEL)) + element(11) + element(12) + property_set(30, 12, single("IFCLABEL('c')"))
    headlines = {each.express_id: each.headline for each in checked(data, specification(prop(value="b"))).findings}
    assert headlines[10] == headlines[12] == "'S': Limits.Width has a wrong value"
    assert headlines[11] == "'S': Limits.Width is missing"


@pytest.mark.parametrize(
    ("data", "requirement", "words"),
    [
        (wall_having(single(LABEL), name="Sizes"), prop(), "it has Sizes.Width, in another set"),
        (wall_having(single(LABEL), name="LIMITS"), prop(), "it has LIMITS.Width, which differs only in letter case"),
        (wall_having(single(LABEL, "width ")), prop(), "it has Limits.width , which differs only"),
        (wall_having(single(LABEL)), prop(value="A"), "'a' differs only in letter case"),
        (
            wall_having(single(LABEL)),
            prop(attributes='dataType="IFCTEXT"'),
            "as an IfcLabel, but 'S' requires an IfcText",
        ),
        (element(10) + element(11, "IFCSLABSTANDARDCASE") + aggregated(12, 11, 10), part_of("IFCSLAB"), "is a subtype"),
        (
            element(10) + element(11, "IFCSLAB") + aggregated(12, 11, 10),
            part_of("IFCSLAB", 'relation="IFCRELNESTS"'),
            "through other relationships",
        ),
    ],
    ids=range(7),
)
def test_a_near_miss_is_named(data, requirement, words):
    [message] = messages(data, requirement)
    assert words in message


@pytest.mark.parametrize(
    ("occurs", "wall", "rule", "severity"),
    [
        ("", "", "ids/nothing-applies", "error"),
        (OPTIONAL, "", "ids/subtypes", "warning"),
        ("", element(10), "ids/subtypes", "note"),
    ],
    ids=range(3),
)
def test_the_subtypes_that_are_passed_over_are_named(occurs, wall, rule, severity):
    data = wall + element(11, "IFCWALLSTANDARDCASE")
    [finding] = checked(data, specification(attribute("Name"), occurs=occurs)).findings
    assert (finding.rule, finding.severity) == (rule, severity)
    assert "1 IfcWallStandardCase" in finding.message


def test_when_nothing_applies_the_facet_that_ruled_out_the_last_elements_is_named():
    [message] = messages(wall_having(single(LABEL), name="Sizes"), "", entity("IFCWALL") + prop())
    assert message.endswith("on 1 element, Limits.Width is missing; it has Sizes.Width, in another set")


WIDTH = wall_having(single("IFCLENGTHMEASURE(809.999999999999)"))
WARMTH = wall_having(single("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)"))
IN_SLAB = element(10) + element(11, "IFCSLABSTANDARDCASE") + aggregated(12, 11, 10)


@pytest.mark.parametrize(
    ("data", "requirement", "advice", "mender"),
    [
        (WIDTH, prop(value=restriction(minInclusive=0.9)), "Set Limits.Width to at least 900 mm.", "modeller"),
        (WIDTH, prop(value=restriction(minInclusive=900)), "gives its numbers in SI", "modeller"),
        (WARMTH, prop(value=restriction(maxInclusive=25)), "gives its numbers in SI", "modeller"),
        (WIDTH, prop(value=restriction(minInclusive=0.81)), "allow for rounding", "IDS author"),
        (WIDTH, prop(value=restriction(minInclusive=800), attributes='instructions="Ask."'), "Ask.", "modeller"),
        (WIDTH, prop(attributes=MUST_NOT), "Remove Limits.Width.", "modeller"),
        (WIDTH, prop("Depth", attributes='dataType="IFCREAL"'), "Fill in Limits.Depth as an IfcReal.", "modeller"),
        (WIDTH, prop(set_name="Sizes"), "Export Limits.Width as Sizes.Width.", "modeller"),
        (WIDTH, attribute("Name", "Wall", MUST_NOT), "Change Name, so that it is not 'Wall'.", "modeller"),
        (WIDTH, facet("material"), "Fill in the material.", "modeller"),
        (WIDTH, part_of("IFCSLAB"), "Make the elements part of IFCSLAB.", "modeller"),
        (IN_SLAB, part_of("IFCSLAB"), "the IDS must list its class too", "IDS author"),
        (WIDTH, entity("IfcWall"), "Correct the IDS", "IDS author"),
    ],
    ids=range(13),
)
def test_the_advice_says_what_to_do_and_who_can(data, requirement, advice, mender):
    [finding] = checked(data, specification(requirement)).findings
    assert advice in finding.advice
    assert finding.mender == mender


@pytest.mark.parametrize(
    ("others", "severity"), [("", "warning"), (element(11) + property_set(30, 11, single(LABEL)), "note")]
)
def test_elements_that_lack_the_property_which_selects_them_are_counted(others, severity):
    data = wall_having(single(LABEL), name="Sizes") + element(12) + others
    data += element(13) + property_set(40, 13, single("IFCLABEL('b')"))
    report = checked(data, specification(attribute("Name"), entity("IFCWALL") + prop(value="a"), OPTIONAL))
    [finding] = report.findings
    assert (finding.rule, finding.severity, report.specifications[0].outcome) == ("ids/undecided", severity, "pass")
    assert "passes over 2 elements" in finding.message
    assert finding.message.endswith("#10 IfcWall 'Wall'; it has Sizes.Width, in another set")
