import pytest

import ifcj

from support.project import brief, findings_of, spf

# Wall #2 is in the project in millimetres, and wall #12 in the annex, which is in metres.
MERGED = """
#951=IFCPROJECT('0aaaaaaaaaaaaaaaaaa951',#955,'Annex',$,$,$,$,(#954),#953);
#952=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#953=IFCUNITASSIGNMENT((#952));
#954=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#921,$);
#955=IFCOWNERHISTORY(#913,#914,$,.NOCHANGE.,$,$,$,1767225600);
#1=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa01',$,$,$,$,$,$,$,$,4.);
#2=IFCWALL('0aaaaaaaaaaaaaaaaaaa02',$,$,$,$,$,$,$,$);
#3=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa03',$,$,$,#900,(#1));
#4=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa04',$,$,$,(#2),#1);
#11=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa11',$,$,$,$,$,$,$,$,4.);
#12=IFCWALL('0aaaaaaaaaaaaaaaaaaa12',$,$,$,$,$,$,$,$);
#13=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,#951,(#11));
#14=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa14',$,$,$,(#12),#11);
#20=IFCPROPERTYSINGLEVALUE('Length',$,IFCLENGTHMEASURE(4.),$);
#21=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa21',$,'Sizes',$,(#20));
"""
SET = "#22=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa22',$,$,$,({}),#21);"
TYPE = """
#30=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa30',$,$,$,$,(#21),$,$,$,.STANDARD.);
#31=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa31',$,$,$,({}),#30);
"""
MATERIAL = """
#40=IFCMATERIAL('Brick',$,$);
#41=IFCMATERIALLAYER(#40,4.,$,$,$,$,$);
#42=IFCMATERIALPROPERTIES('Sizes',$,(#20),#40);
#43=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaa43',$,$,$,({}),#41);
"""
AT_LEAST_A_METRE = """
#50=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(1.),#952);
#51=IFCMETRIC('Long',$,.HARD.,$,$,$,$,.GREATERTHAN.,$,#50,$);
#52=IFCRESOURCECONSTRAINTRELATIONSHIP($,$,#51,(#20));
"""


def lengths(data, *entities):
    found = ifcj.properties(spf(data), si=True, sets=["Sizes"], entities=entities)
    return {each.express_id: each.property_sets["Sizes"]["Length"].value for each in found}, brief(found.notes)


def test_a_shared_set_is_in_the_units_of_each_project_that_uses_it():
    assert lengths(MERGED + SET.format("#2,#12")) == ({2: 0.004, 12: 4}, [])
    assert lengths(MERGED + TYPE.format("#2,#12")) == ({2: 0.004, 12: 4}, [])


def test_attributes_and_layers_are_in_the_units_of_their_element():
    found = {each.express_id: each for each in ifcj.properties(spf(MERGED + MATERIAL.format("#2,#12")))}
    assert [found[number].attributes["Elevation"].unit for number in (1, 11)] == ["mm", "m"]
    layers = [found[number].materials[0] for number in (2, 12)]
    assert [(each.unit, each.property_sets["Sizes"]["Length"].unit) for each in layers] == [("mm", "mm"), ("m", "m")]


@pytest.mark.parametrize(("data", "entity", "number"), [(TYPE, "IfcWallType", 30), (MATERIAL, "IfcMaterial", 40)])
def test_a_type_or_a_material_is_in_the_project_that_uses_it(data, entity, number):
    assert lengths(MERGED + data.format("#12"), entity) == ({number: 4}, [])
    assert lengths(MERGED + data.format("#2,#12"), entity) == (
        {number: 0.004},
        [f"warning model/single-project #{number}"],
    )


def test_a_type_is_in_the_project_that_declares_it():
    declared = "#32=IFCRELDECLARES('0aaaaaaaaaaaaaaaaaaa32',$,$,$,#951,(#30));"
    assert lengths(MERGED + TYPE.format("#2") + declared, "IfcWallType") == ({30: 4}, [])


@pytest.mark.parametrize(
    ("number", "history", "shape", "length"),
    [(60, "$", "$", 0.004), (960, "$", "$", 4), (960, "#915", "$", 0.004), (60, "#915", "#61", 4)],
)
def test_an_element_outside_the_trees_gets_the_likeliest_project_and_a_warning(number, history, shape, length):
    data = f"""#{number}=IFCWALL('0aaaaaaaaaaaaaaaaaaa60',{history},$,$,$,$,{shape},$,$);
    #61=IFCPRODUCTDEFINITIONSHAPE($,$,(#62));#62=IFCSHAPEREPRESENTATION(#954,$,$,(#922));"""
    found = lengths(MERGED + data + SET.format(f"#{number}"))
    assert found == ({number: length}, [f"warning model/single-project #{number}"])


def test_projects_with_the_same_units_leave_nothing_to_guess():
    data = MERGED.replace("(#954),#953", "(#954),#909") + "#60=IFCWALL('0aaaaaaaaaaaaaaaaaaa60',$,$,$,$,$,$,$,$);"
    assert lengths(data + SET.format("#60")) == ({60: 0.004}, [])


@pytest.mark.parametrize(("walls", "outcome"), [("#2", "fail"), ("#12", "pass"), ("#2,#12", "unknown")])
def test_a_constraint_compares_in_the_units_of_the_project(walls, outcome):
    [result] = ifcj.constraints(spf(MERGED + SET.format(walls) + AT_LEAST_A_METRE)).results
    assert result.outcome == outcome


def test_lint_quotes_a_value_in_the_units_of_its_project():
    bounds = "IFCPROPERTYBOUNDEDVALUE('Length',$,IFCLENGTHMEASURE(3.),IFCLENGTHMEASURE(4.),$,$)"
    data = MERGED.replace("IFCPROPERTYSINGLEVALUE('Length',$,IFCLENGTHMEASURE(4.),$)", bounds) + SET.format("#12")
    [finding] = findings_of(data, select=["bounds/order"])
    assert ("3 m" in finding.message, "mm" in finding.message) == (True, False)
