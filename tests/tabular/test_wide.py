"""The columns of the wide table: their names, units, types and choice."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import ifcj

from support.outside import SAMPLES, need_shared, shared_files
from support.project import spf
from support.walls import EVERY_KIND, wall_with

HOUSE = SAMPLES / "house.ifc"
OWN = """expressId globalId ifcGuid type name parent site building storey space typeName predefinedType
material classification groups""".split()  # noqa: SIM905
METRE = "#20=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"


def wide(sources, **options):
    listing = ifcj.write_properties(sources, format="json", wide=True, **options)
    return json.loads(listing.content), [note for note in listing.notes if note.rule.startswith("column/")]


def properties_of(sources, **options):
    """Each wall's cells past its own keys, and the rules of the warnings."""
    rows, notes = wide(sources, entities=["IfcWall"], **options)
    cells = [{name: cell for name, cell in row.items() if name not in (*OWN, "file")} for row in rows]
    return cells, [note.rule for note in notes]


def single(value, unit=""):
    return wall_with(f"#10=IFCPROPERTYSINGLEVALUE('P',$,{value},{'#20' if unit else '$'});{unit}")


def own_unit(name, metres, number=20):
    return f"""
    #{number}=IFCCONVERSIONBASEDUNIT(#{number + 1},.LENGTHUNIT.,'{name}',#{number + 2});
    #{number + 1}=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
    #{number + 2}=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({metres}),#{number + 3});
    #{number + 3}=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"""


def test_each_kind_of_property_has_its_columns():
    [wall], rules = properties_of(EVERY_KIND)
    assert list(wall.items()) == [
        ("Set.Core.Note", None),
        ("Set.Core.Width [mm]", 200),
        ("Set.Layers [mm]", "12.5; 175.0"),
        ("Set.Loss.defining [Hz]", 100),
        ("Set.Loss.defined", 20),
        ("Set.Maker", "ifcj"),
        ("Set.Status", "NEW"),
        ("Set.Weight.lower [kg]", None),
        ("Set.Weight.upper [kg]", 21),
        ("Set.Weight.setPoint [kg]", 20),
        ("Set.Width [mm]", 200),
        ("Sizes.Side [m²]", 7.5),
    ]
    assert rules == []


def test_an_element_without_properties_has_a_row_with_its_keys_and_attributes():
    rows, _ = wide(
        spf("""
        #1=IFCDOOR('0aaaaaaaaaaaaaaaaaaa01',$,'Door',$,$,$,$,'007',$,900.,.GATE.,$,$);
        #2=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa02',$,'Cellar',$,$,$,$,$,$,$);
        #3=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa03',$,$,$,(#1),#2);
        #4=IFCMATERIAL('Oak; oiled',$,$);#5=IFCMATERIAL('Glass',$,$);#6=IFCMATERIALLIST((#4,#5,#4));
        #7=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaa07',$,$,$,(#1),#6);
        #8=IFCCLASSIFICATIONREFERENCE($,'31.30','Doors',$,$,$);
        #9=IFCRELASSOCIATESCLASSIFICATION('0aaaaaaaaaaaaaaaaaaa09',$,$,$,(#1),#8);
        #10=IFCGROUP('0aaaaaaaaaaaaaaaaaaa10',$,'Exits',$,$);
        #11=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaa11',$,$,$,(#1),$,#10);""")
    )
    assert [row["name"] for row in rows] == ["Test", "Door", "Cellar", "Exits"]
    assert list(rows[1]) == [*OWN, "OverallWidth [mm]", "Tag"]
    assert list(rows[1].values())[8:] == [
        *("Cellar", None, None, "GATE"),
        *('"Oak; oiled"; Glass', "31.30", "Exits", 900, "007"),
    ]


@pytest.mark.parametrize(
    ("models", "expected", "rules"),
    [
        ([("IFCLENGTHMEASURE(5.)",), ("IFCLENGTHMEASURE(7.)",)], {"Set.P [mm]": [5.0, 7.0]}, []),
        ([("IFCLENGTHMEASURE(9.)",), ("IFCLENGTHMEASURE(2.)", METRE)], {"Set.P [m]": [0.009, 2.0]}, []),
        ([("IFCLENGTHMEASURE(9.)",), ("IFCINTEGER(2)", own_unit("ell", 1.143))], {"Set.P [m]": [0.009, 2.286]}, []),
        (
            [("IFCLENGTHMEASURE(1.)", own_unit("ell", 1.143)), ("IFCLENGTHMEASURE(1.)", own_unit("ell", 0.6))],
            {"Set.P [m]": [1.143, 0.6]},
            [],
        ),
        (
            [("IFCLENGTHMEASURE(1.)", own_unit("FOOT", 0.3048)), ("IFCLENGTHMEASURE(2.)", own_unit("foot", 0.3048006))],
            {"Set.P [ft]": [1.0, 2.0]},
            [],
        ),
        (
            [
                ("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)",),
                ("IFCREAL(300.)", "#20=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);"),
            ],
            {"Set.P [K]": [293.15, 300.0]},
            [],
        ),
        (
            [(f"IFCMONETARYMEASURE({n}.)", f"#20=IFCMONETARYUNIT('{name}');") for n, name in ((1, "USD"), (2, "EUR"))],
            {"Set.P [EUR]": [None, 2.0], "Set.P [USD]": [1.0, None]},
            ["column/split"],
        ),
        (
            [("IFCLENGTHMEASURE(5.)",), ("IFCLABEL('varies')",)],
            {"Set.P": [None, "varies"], "Set.P [mm]": [5.0, None]},
            ["column/split"],
        ),
        (
            [("IFCLENGTHMEASURE(5.)",), ("IFCLENGTHMEASURE(1.#INF)",)],
            {"Set.P": [None, "Infinity mm"], "Set.P [mm]": [5.0, None]},
            ["column/split"],
        ),
        ([("IFCLENGTHMEASURE(5.)",), ("IFCLABEL('')",), ("$",)], {"Set.P [mm]": [5.0, None, None]}, ["column/blank"]),
        ([("IFCLABEL('a')",), ("IFCLABEL('')",)], {"Set.P": ["a", ""]}, []),
        ([("IFCINTEGER(2)",), ("IFCREAL(0.5)",)], {"Set.P": [2.0, 0.5]}, []),
        ([("IFCINTEGER(2)",), (f"IFCINTEGER({2**53 + 1})",)], {"Set.P": [2, 2**53 + 1]}, []),
        ([("IFCREAL(0.5)",), (f"IFCINTEGER({2**53 + 1})",)], {"Set.P": ["0.5", str(2**53 + 1)]}, ["column/text"]),
        ([("IFCINTEGER(60)",), ("IFCLABEL('EI 30')",)], {"Set.P": ["60", "EI 30"]}, ["column/text"]),
        ([("IFCLOGICAL(.T.)",), ("IFCLOGICAL(.U.)",)], {"Set.P": ["true", "UNKNOWN"]}, ["column/text"]),
        ([("IFCBOOLEAN(.T.)",), ("IFCINTEGER(1)",)], {"Set.P": ["true", "1"]}, ["column/text"]),
        ([("IFCDATE('2026-02-28')",), ("IFCDATE('2026-02-30')",)], {"Set.P": ["2026-02-28", "2026-02-30"]}, []),
    ],
)
def test_a_column_has_one_unit_and_one_type_in_any_order_of_the_files(models, expected, rules):
    sources = [single(*each) for each in models]
    for step in 1, -1:
        rows, found = properties_of(sources[::step])
        # As text, so that 2 differs from 2.0.
        assert repr({name: [row[name] for row in rows[::step]] for name in rows[0]}) == repr(expected)
        assert found == rules


def test_lists_and_both_bounds_are_converted():
    def model(unit):
        return wall_with(
            f"""#10=IFCPROPERTYLISTVALUE('L',$,(IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.)),{unit});{METRE}
            #11=IFCPROPERTYBOUNDEDVALUE('B',$,IFCLENGTHMEASURE(4.),{"$" if unit == "$" else "IFCLENGTHMEASURE(3.)"},
            {unit},$);""",
            "#10,#11",
        )

    assert properties_of([model("$"), model("#20")]) == (
        [
            {"Set.B.lower [m]": None, "Set.B.upper [m]": 0.004, "Set.L [m]": "0.001; 0.002"},
            {"Set.B.lower [m]": 3, "Set.B.upper [m]": 4, "Set.L [m]": "1.0; 2.0"},
        ],
        [],
    )


def test_two_units_of_one_name_in_one_model_get_a_warning():
    source = single("IFCLENGTHMEASURE(1.)", own_unit("ell", 1.143) + own_unit("ell", 0.6, 30))
    assert properties_of(source) == ([{"Set.P [ell]": 1}], ["column/unit"])
    assert properties_of(source, si=True) == ([{"Set.P [m]": 1.143}], [])


def test_names_that_would_collide_are_kept_apart():
    names = ["B.C", "Width", "width", "width ~2", "Note", "Note ", "D [mm]", "No."]
    data = "".join(f"#{30 + n}=IFCPROPERTYSINGLEVALUE('{name}',$,IFCINTEGER({n}),$);" for n, name in enumerate(names))
    data += """
    #10=IFCPROPERTYSINGLEVALUE('D',$,IFCLENGTHMEASURE(8.),$);#11=IFCPROPERTYSINGLEVALUE('C',$,IFCINTEGER(9),$);
    #12=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa12',$,'Set.B',$,(#11));
    #13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#1),#12);"""
    [wall], rules = properties_of(wall_with(data, "#10," + ",".join(f"#{30 + n}" for n in range(len(names)))))
    assert wall == {
        "Set.B\\.C": 0,
        "Set.Width": 1,
        "Set.width ~3": 2,
        "Set.width ~2": 3,
        "Set.Note": 4,
        "Set.Note  ~2": 5,
        "Set.D \\[mm]": 6,
        "Set.No.": 7,
        "Set.D [mm]": 8,
        "Set\\.B.C": 9,
    }
    assert rules == ["column/renamed"] * 5


@pytest.mark.parametrize(
    ("patterns", "names"),
    [
        (["Sizes.Side", "name", "Set.Width [mm]"], ["Sizes.Side [m²]", "name", "Set.Width [mm]"]),
        (["*.Width", "Set.Width"], ["Set.Core.Width [mm]", "Set.Width [mm]"]),
        (["Set.Loss"], ["Set.Loss.defining [Hz]", "Set.Loss.defined"]),
        (["Set.Core"], ["Set.Core.Note", "Set.Core.Width [mm]"]),
        (["STOREY", "* [m²]"], ["storey", "Sizes.Side [m²]"]),
        ("Set.Maker", ["Set.Maker"]),
    ],
)
def test_patterns_choose_and_order_columns_after_those_that_identify_a_row(patterns, names):
    listing = ifcj.write_properties(EVERY_KIND, format="json", columns=patterns)
    assert list(json.loads(listing.content)[0]) == ["expressId", "globalId", "ifcGuid", *names]
    assert listing.notes == ()


@pytest.mark.parametrize("pattern", ["Qto_WallBaseQuantities.NetVolum", "NetVolume", "*.NetVolume [ft³]"])
def test_a_pattern_that_matches_nothing_gets_the_nearest_name(cli, pattern):
    result = cli("properties", HOUSE, "--entity", "IfcWall", "--column", pattern)
    assert result.err == (
        f"warning: no column matches '{pattern}'; did you mean 'Qto_WallBaseQuantities.NetVolume [m³]'?\n"
    )
    assert (result.status, len(json.loads(result.out))) == (0, 12)


def test_only_a_chosen_column_gets_a_warning_and_it_names_the_odd_file(tmp_path):
    for name, value in {"a": "IFCLENGTHMEASURE(1.)", "b": "IFCLABEL('x')", "c": "IFCLENGTHMEASURE(2.)"}.items():
        (tmp_path / f"{name}.ifc").write_bytes(single(value))
    assert [note.file for note in wide(tmp_path, columns=["Set.P [mm]"])[1]] == [str(tmp_path / "b.ifc")]
    assert wide(tmp_path, columns=["name"])[1] == []


def test_workers_and_an_executor_give_the_same_table():
    sources = [single("IFCLENGTHMEASURE(9.)"), HOUSE, b"no model", single("IFCLENGTHMEASURE(2.)", METRE)]
    with ThreadPoolExecutor(2) as executor:
        assert wide(sources, executor=executor) == wide(sources) == wide(sources, jobs=2)


def test_a_model_without_elements_gives_no_rows_and_a_warning():
    rows, [note] = wide(spf("#1=IFCCARTESIANPOINT((0.,0.));", project=False))
    assert (rows, note.rule) == ([], "column/no-rows")
    rows, [note] = wide(HOUSE, entities=["IfcDoor", "IfcPile"], sets=["Limit"])
    assert (rows, note.message) == (
        [],
        "the table has no rows, because there is no IfcDoor or IfcPile with a set 'Limit'",
    )


@pytest.mark.parametrize("path", shared_files("corpus/spf/[ar]*2[01]*.ifc"))
def test_each_single_value_of_a_real_model_is_in_its_row(path):
    rows, notes = wide(need_shared(path), si=True)
    elements = ifcj.properties(need_shared(path), si=True)
    assert [row["globalId"] for row in rows] == [each.global_id for each in elements]
    doubted = " ".join(note.message for note in notes)
    for row, element in zip(rows, elements, strict=True):
        for set_name, properties in element.property_sets.items():
            for name, item in properties.items():
                if item.kind in ("single", "quantity") and item.value not in (None, "") and name not in doubted:
                    assert row[f"{set_name}.{name}" + (f" [{item.unit}]" if item.unit else "")] == item.value
