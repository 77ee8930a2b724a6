import ifcj

from support.floors import floors
from support.project import findings_of

WALLS = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaa1',$,'North',$,$,$,$,$,$);
#2=IFCWALL('0aaaaaaaaaaaaaaaaaaaa2',$,'South',$,$,$,$,$,$);
"""


def names(owners):
    return [each.name for each in owners]


def test_a_property_is_owned_through_its_sets_by_elements_and_types():
    (finding,) = findings_of(f"""{WALLS}
    #10=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(1.),IFCREAL(2.),$,$);
    #11=IFCCOMPLEXPROPERTY('Group',$,'Use',(#10));
    #12=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa12',$,'Limits',$,(#11));
    #13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#2,#1),#12);
    #14=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaab14',$,'Brick',$,$,(#12),$,$,$,.SOLIDWALL.);""")
    assert (finding.name, names(finding.sets)) == ("Range", ["Group", "Limits"])
    assert (names(finding.elements), finding.element_count) == (["North", "South", "Brick"], 3)


def test_geometry_is_owned_by_its_product_however_far_down_it_is():
    chain = "".join(f"#{n + 1}=IFCBOOLEANRESULT(.UNION.,#{n},#9);" for n in range(1000, 4000))
    (finding,) = findings_of(f"""#9=IFCSPHERE(#921,1.);#1000=IFCSPHERE(#921,-1.);{chain}
    #11=IFCSHAPEREPRESENTATION(#920,'Body','CSG',(#4000));#12=IFCPRODUCTDEFINITIONSHAPE($,$,(#11));
    #13=IFCCOLUMN('0aaaaaaaaaaaaaaaaaaa13',$,'Post',$,$,$,#12,$,$);""")
    assert (finding.express_id, finding.sets, names(finding.elements)) == (1000, (), ["Post"])


def test_a_placement_is_not_owned_by_what_is_placed_relative_to_it():
    (finding,) = findings_of("""#10=IFCLOCALPLACEMENT($,#922);#11=IFCLOCALPLACEMENT(#10,#921);
    #12=IFCSITE('0aaaaaaaaaaaaaaaaaaa12',$,'Site',$,$,#10,$,$,$,$,$,$,$,$);
    #13=IFCWALL('0aaaaaaaaaaaaaaaaaaa13',$,'Wall',$,$,#11,$,$,$);""")
    assert names(finding.elements) == ["Site"]


def test_a_material_is_owned_by_the_elements_made_of_it():
    (finding,) = findings_of(f"""{WALLS}#10=IFCMATERIAL($,$,$);
    #11=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaa11',$,$,$,(#2),#10);""")
    assert names(finding.elements) == ["South"]


def test_a_finding_lists_its_first_elements_and_keeps_all_with_their_storeys():
    (finding,) = ifcj.check(floors(50, range(30))).findings
    assert (finding.elements, finding.element_count) == (finding.affected[:20], 30)
    assert [each.storey for each in finding.affected] == ["Ground", "Upper"] * 15


def test_a_large_model_is_searched_with_arrays_and_has_the_same_owners(monkeypatch):
    data = f"""{WALLS}
    #10=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(1.),IFCREAL(2.),$,$);
    #12=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa12',$,'Limits',$,(#10,#99));
    #13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#2,#1),#12);"""
    plain = findings_of(data)
    monkeypatch.setattr("ifcj.model.work._ARRAYS_FROM", 0)
    assert findings_of(data) == plain
    assert [names(each.elements) for each in plain] == [["North", "South"]] * 2
