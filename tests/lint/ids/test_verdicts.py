"""Verdicts that follow from the IDS manual, for which the official cases at hand have no pair."""

import pytest

from support.ids import (
    PROHIBITED,
    attribute,
    checked,
    element,
    entity,
    facet,
    guid,
    meets,
    part_of,
    prop,
    restriction,
    single,
    specification,
    wall_having,
)

MUST_NOT = 'cardinality="prohibited"'
FLIGHT = f"#10=IFCSTAIRFLIGHT({guid(10)},$,'',$,$,$,$,$,42,0,175.,$,$);"
TASK = f"#10=IFCTASK({guid(10)},$,$,$,$,'{'1' * 255}',$,$,$,.T.,$,$,$);"


@pytest.mark.parametrize(
    ("data", "name", "requirement", "met"),
    [
        (FLIGHT, "IFCSTAIRFLIGHT", attribute("Name"), False),
        (FLIGHT, "IFCSTAIRFLIGHT", attribute("NumberOfTreads"), True),
        (FLIGHT, "IFCSTAIRFLIGHT", attribute("NumberOfRisers", "42"), True),
        (FLIGHT, "IFCSTAIRFLIGHT", attribute("NumberOfRisers", restriction(minInclusive=42, maxInclusive=42)), True),
        (FLIGHT, "IFCSTAIRFLIGHT", attribute("NumberOfRisers", restriction(maxExclusive=42)), False),
        (FLIGHT, "IFCSTAIRFLIGHT", attribute("RiserHeight", "1.75e-1"), True),
        (FLIGHT, "IFCSTAIRFLIGHT", attribute(restriction(pattern="NumberOf.*"), "42"), False),
        (TASK, "IFCTASK", attribute("IsMilestone"), True),
        (TASK, "IFCTASK", attribute("IsMilestone", "true"), True),
        (TASK, "IFCTASK", attribute("Identification", "1" * 256), False),
        (element(10, name="Тест"), "IFCWALL", attribute("Name", restriction(length=4)), True),
        (element(10, name="ABC"), "IFCWALL", attribute("Name", restriction(minLength=2, maxLength=3)), True),
        (element(10, name="ABC"), "IFCWALL", attribute("Name", restriction(length=2)), False),
    ],
    ids=range(13),
)
def test_an_attribute_is_judged_by_its_declared_type(data, name, requirement, met):
    assert meets(data, requirement, entity(name)) == met


@pytest.mark.parametrize(
    ("applicability", "requirement", "occurs"),
    [
        (entity("IFCSTAIRFLIGHT"), attribute("NumberOfRisers", "42.0"), ""),
        (entity("IFCSTAIRFLIGHT"), attribute("NumberOfRisers", "42.3"), ""),
        (entity("IFCSTAIRFLIGHT"), attribute("NumberOfRisers", restriction(pattern=".*")), ""),
        (entity("IFCSTAIRFLIGHT"), prop(value="42.3", attributes='dataType="IFCINTEGER"'), ""),
        (entity("IFCSTAIRFLIGHT"), entity("IFCRABBIT"), ""),
        (entity("IFCWALL"), attribute("Name"), PROHIBITED),
    ],
    ids=range(6),
)
def test_a_specification_that_no_model_can_meet_fails_unchecked(applicability, requirement, occurs):
    [outcome] = checked(FLIGHT, specification(requirement, applicability, occurs)).specifications
    assert (outcome.outcome, outcome.checked) == ("fail", False)


@pytest.mark.parametrize(
    ("measure", "unit", "written", "in_si"),
    [
        ("LENGTH", "IFCCONVERSIONBASEDUNIT(#71,.LENGTHUNIT.,'foot',#72)", "10.", "3.048"),
        ("AREA", "IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.)", "2.E6", "2"),
        ("VOLUME", "IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)", "2000.", "2"),
        ("MASS", "IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.)", "2000.", "2"),
        ("MASS", "IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)", "2.", "2"),
        ("POWER", "IFCSIUNIT(*,.POWERUNIT.,.KILO.,.WATT.)", "2.", "2000"),
    ],
)
def test_a_value_in_its_own_unit_is_compared_in_si(measure, unit, written, in_si):
    data = wall_having(single(f"IFC{measure}MEASURE({written})", unit="#70")) + f"#70={unit};"
    data += "#71=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0); #73=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    data += "#72=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),#73);"
    assert meets(data, prop(value=restriction(minInclusive=in_si, maxInclusive=in_si)))


def test_a_complex_property_has_no_value_and_its_members_are_no_properties():
    data = wall_having("IFCCOMPLEXPROPERTY('Width',$,'Parts',(#70))") + f"#70={single('IFCREAL(1.)', 'Core')};"
    assert not meets(data, prop("Width"))
    assert not meets(data, prop("Core"))


def test_a_predefined_set_has_its_attributes_as_properties():
    data = element(10) + f"#20=IFCDOORPANELPROPERTIES({guid(20)},$,'Limits',$,40.,.SWINGING.,$,.LEFT.,$);"
    data += f"#21=IFCRELDEFINESBYPROPERTIES({guid(21)},$,$,$,(#10),#20);"
    assert meets(data, prop("PanelDepth", "0.04", 'dataType="IFCPOSITIVELENGTHMEASURE"'))
    assert not meets(data, prop("PanelOperation", "SLIDING", 'dataType="IFCDOORPANELOPERATIONENUM"'))
    assert not meets(data, prop("PanelWidth"))


@pytest.mark.parametrize(
    ("definition", "words"),
    [
        ("IFCMATERIAL('Ash',$,'hardwood')", ["Ash", "hardwood"]),
        ("IFCMATERIALLIST((#60))", ["Oak", "wood"]),
        ("IFCMATERIALLAYERSETUSAGE(#62,.AXIS2.,.POSITIVE.,0.,$)", ["Oak", "wood", "Skin", "Finish", "Layers"]),
        ("IFCMATERIALCONSTITUENTSET('Parts',$,(#63))", ["Oak", "wood", "Frame", "Lining", "Parts"]),
        ("IFCMATERIALPROFILESETUSAGE(#65,$,$)", ["Oak", "wood", "Rod", "Core", "Profiles"]),
    ],
    ids=range(5),
)
def test_each_name_and_category_in_a_definition_of_materials_counts(definition, words):
    data = element(10) + f"#50={definition}; #51=IFCRELASSOCIATESMATERIAL({guid(51)},$,$,$,(#10),#50);"
    data += "#60=IFCMATERIAL('Oak',$,'wood'); #61=IFCMATERIALLAYER(#60,9.,$,'Skin',$,'Finish',$);"
    data += "#62=IFCMATERIALLAYERSET((#61),'Layers',$); #63=IFCMATERIALCONSTITUENT('Frame',$,#60,$,'Lining');"
    data += "#64=IFCMATERIALPROFILE('Rod',$,#60,#66,$,'Core'); #65=IFCMATERIALPROFILESET('Profiles',$,(#64),$);"
    data += "#66=IFCCIRCLEPROFILEDEF(.AREA.,$,$,5.);"
    assert meets(data, "".join(facet("material", value=each) for each in words))
    assert not meets(data, facet("material", value="Elm"))
    assert not meets(data, facet("material", MUST_NOT))


@pytest.mark.parametrize(("schema", "rest"), [("IFC4", ",$,$"), ("IFC2X3", "")])
def test_a_code_without_a_system_matches_only_where_no_system_is_asked_for(schema, rest):
    data = element(10) + f"#60=IFCCLASSIFICATIONREFERENCE($,'11',$,${rest});"
    data += f"#61=IFCRELASSOCIATESCLASSIFICATION({guid(61)},$,$,$,(#10),#60);"
    assert meets(data, facet("classification", value="11"), schema=schema)
    assert not meets(data, facet("classification", value="1"), schema=schema)
    assert not meets(data, facet("classification", MUST_NOT, value="11"), schema=schema)
    assert not meets(data, facet("classification", system="A", value="11"), schema=schema)


def test_a_project_that_names_a_system_is_classified_in_it():
    data = f"#60=IFCCLASSIFICATION($,$,$,'A',$,$,$); #61=IFCRELASSOCIATESCLASSIFICATION({guid(61)},$,$,$,(#900),#60);"
    assert meets(data, facet("classification", system="A"), entity("IFCPROJECT"))


def test_a_group_matches_by_its_user_defined_type_and_is_no_part_of_itself():
    data = element(10) + f"#11=IFCINVENTORY({guid(11)},$,$,$,'Spares',.USERDEFINED.,$,$,$,$,$);"
    data += f"#12=IFCRELASSIGNSTOGROUP({guid(12)},$,$,$,(#10),$,#11);"
    assert meets(data, f"<partOf>{entity('IFCINVENTORY', 'Spares')}</partOf>")
    assert not meets(data, f"<partOf>{entity('IFCINVENTORY', 'SPARES')}</partOf>")
    assert not meets(data, part_of("IFCINVENTORY"), entity("IFCINVENTORY"))
