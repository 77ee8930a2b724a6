import ifcj

from support.project import spf

HOUSE = """
#1=IFCSITE('0aaaaaaaaaaaaaaaaaaa01',$,'Plot',$,$,$,$,$,$,$,$,$,$,$);
#2=IFCBUILDING('0aaaaaaaaaaaaaaaaaaa02',$,'House',$,$,$,$,$,$,$,$,$);
#3=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa03',$,'Ground',$,$,$,$,$,$,$);
#4=IFCSPACE('0aaaaaaaaaaaaaaaaaaa04',$,'Hall',$,$,$,$,$,$,$,$);
#5=IFCELEMENTASSEMBLY('0aaaaaaaaaaaaaaaaaaa05',$,'Screen',$,$,$,$,$,$,$);
#6=IFCWALL('0aaaaaaaaaaaaaaaaaaa06',$,'Wall',$,$,$,$,$,$);
#7=IFCOPENINGELEMENT('0aaaaaaaaaaaaaaaaaaa07',$,'Opening',$,$,$,$,$,$);
#8=IFCDOOR('0aaaaaaaaaaaaaaaaaaa08',$,'Door',$,$,$,$,$,$,$,$,$,$);
#9=IFCDISCRETEACCESSORY('0aaaaaaaaaaaaaaaaaaa09',$,'Handle',$,$,$,$,$,$);
#20=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa20',$,$,$,#900,(#1));
#21=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa21',$,$,$,#1,(#2));
#22=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa22',$,$,$,#2,(#3));
#23=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa23',$,$,$,#3,(#4));
#24=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa24',$,$,$,(#5),#4);
#25=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa25',$,$,$,#5,(#6));
#26=IFCRELVOIDSELEMENT('0aaaaaaaaaaaaaaaaaaa26',$,$,$,#6,#7);
#27=IFCRELFILLSELEMENT('0aaaaaaaaaaaaaaaaaaa27',$,$,$,#7,#8);
#28=IFCRELNESTS('0aaaaaaaaaaaaaaaaaaa28',$,$,$,#8,(#9));
"""


def places(data, schema="IFC4"):
    return {
        each.name: (each.site, each.building, each.storey, each.space) for each in ifcj.properties(spf(data, schema))
    }


def test_an_element_is_where_its_whole_or_its_host_is_and_nothing_is_in_itself():
    assert places(HOUSE) == {
        "Test": (None, None, None, None),
        "Plot": (None, None, None, None),
        "House": ("Plot", None, None, None),
        "Ground": ("Plot", "House", None, None),
        "Hall": ("Plot", "House", "Ground", None),
    } | dict.fromkeys(["Screen", "Wall", "Opening", "Door", "Handle"], ("Plot", "House", "Ground", "Hall"))


def test_the_nearest_of_two_storeys_counts():
    data = HOUSE.replace("IFCSPACE", "IFCBUILDINGSTOREY").replace("'Hall',$,", "'Gallery',")
    assert places(data)["Door"] == ("Plot", "House", "Gallery", None)


def test_a_facility_stands_where_a_building_does_and_its_part_is_no_storey():
    data = HOUSE.replace("IFCBUILDINGSTOREY", "IFCBRIDGEPART").replace("IFCBUILDING", "IFCBRIDGE")
    assert places(data, "IFC4X3_ADD2")["Door"] == ("Plot", "House", None, "Hall")


def test_a_circle_of_wholes_ends():
    assert places(HOUSE.replace("#900,(#1)", "#4,(#1)"))["Door"] == ("Plot", "House", "Ground", "Hall")


def test_a_chain_of_parts_may_be_longer_than_the_stack():
    parts = (
        f"#{n}=IFCMEMBER('{n:022}',$,'{n}',$,$,$,$,$,$);#1{n}=IFCRELAGGREGATES('1{n:021}',$,$,$,#{whole},(#{n}));"
        for n, whole in zip(range(1000, 4000), [*range(1001, 4000), 3], strict=True)
    )
    assert places(HOUSE + "".join(parts))["1000"] == ("Plot", "House", "Ground", None)


def test_groups_are_the_named_systems_zones_and_groups():
    data = HOUSE + "".join(
        f"#3{n}={entity}('0aaaaaaaaaaaaaaaaaaa3{n}',$,{name},$,${more});"
        f"#4{n}=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaa4{n}',$,$,$,({members}),$,#3{n});"
        for n, (entity, name, more, members) in enumerate(
            [
                ("IFCZONE", "'Flat'", ",$", "#4"),
                ("IFCDISTRIBUTIONSYSTEM", "'Locks'", ",$,$", "#8,#9,#8"),
                ("IFCGROUP", "'Phase 1'", "", "#8"),
                ("IFCGROUP", "$", "", "#8"),
            ]
        )
    )
    found = {each.name: each.groups for each in ifcj.properties(spf(data)) if each.groups}
    assert found == {"Hall": ("Flat",), "Door": ("Locks", "Phase 1"), "Handle": ("Locks",)}
