import ifcj

from support.project import spf

WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',$,'Wall',$,$,$,$,$,$);
#2=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa02',$,'Type',$,$,$,$,$,$,.STANDARD.);
#3=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa03',$,$,$,(#1),#2);
"""
IFC4 = """
#10=IFCCLASSIFICATION($,$,$,'NL-SfB',$,$,$);
#11=IFCCLASSIFICATIONREFERENCE($,'21','Outer walls',#10,$,$);
#12=IFCCLASSIFICATIONREFERENCE($,'21.2','Bearing',#11,$,$);
#13=IFCCLASSIFICATIONREFERENCE($,'21.21','Solid',#12,$,$);
#20=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);
#21=IFCCLASSIFICATIONREFERENCE($,'EF_25_10','Walls',#20,$,$);
#30=IFCCLASSIFICATIONREFERENCE($,'A',$,#31,$,$);
#31=IFCCLASSIFICATIONREFERENCE($,'B',$,#30,$,$);
"""
IFC2X3 = """
#10=IFCCLASSIFICATION('BNA','2005',$,'NL-SfB');
#11=IFCCLASSIFICATIONREFERENCE($,'21','Outer walls',#10);
#20=IFCCLASSIFICATIONNOTATIONFACET('f2');
#21=IFCCLASSIFICATIONNOTATIONFACET('G');
#22=IFCCLASSIFICATIONNOTATION((#20,#21));
#23=IFCCLASSIFICATIONITEM(#20,#10,'Concrete');
"""
SOLID, WALLS = ("NL-SfB", "21.21", "Solid"), ("Uniclass", "EF_25_10", "Walls")


def codes(data, *links, schema="IFC4", entity="IfcWall"):
    for place, (owner, code) in enumerate(links, start=60):
        data += f"#{place}=IFCRELASSOCIATESCLASSIFICATION('0aaaaaaaaaaaaaaaaaaa{place}',$,$,$,(#{owner}),#{code});"
    [element] = ifcj.properties(spf(WALL + data, schema), entities=[entity])
    return [(each.system, each.code, each.name) for each in element.classifications]


def test_the_system_is_at_the_top_of_a_chain_of_references():
    assert codes(IFC4, (1, 13), (1, 11)) == [SOLID, ("NL-SfB", "21", "Outer walls")]
    assert codes(IFC4, (1, 10)) == [("NL-SfB", None, None)]


def test_an_occurrence_overrides_its_type_within_one_system():
    assert codes(IFC4, (2, 11), (2, 21), (1, 13)) == [SOLID, WALLS]


def test_references_in_a_circle_have_no_system_and_override_nothing():
    assert codes(IFC4, (1, 30), (2, 31)) == [(None, "A", None), (None, "B", None)]


def test_item_references_and_notations_of_ifc2x3():
    assert codes(IFC2X3, (1, 11), (1, 22), schema="IFC2X3") == [
        ("NL-SfB", "21", "Outer walls"),
        ("NL-SfB", "f2", "Concrete"),
        (None, "G", None),
    ]


def test_a_material_has_its_own_classifications():
    data = IFC4 + "#40=IFCMATERIAL('Brick',$,$);#41=IFCEXTERNALREFERENCERELATIONSHIP($,$,#21,(#40));"
    data += "#42=IFCDOCUMENTREFERENCE($,'D1',$,$,$);#43=IFCEXTERNALREFERENCERELATIONSHIP($,$,#42,(#40));"
    assert codes(data, entity="IfcMaterial") == [WALLS]
    data = IFC2X3 + "#40=IFCMATERIAL('Brick');#41=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#11),#40);"
    assert codes(data, schema="IFC2X3", entity="IfcMaterial") == [("NL-SfB", "21", "Outer walls")]
