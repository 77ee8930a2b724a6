"""What each column of a changed table holds, and the edits that its cells give."""

from datetime import date

import pytest

from support.project import spf
from support.sheets import WALL, as_csv, as_workbook, changed, edits_in, found_in, refusals_in, rows_of, wall_table
from support.walls import EVERY_KIND, wall_with

DOOR = spf(f"""
#1=IFCDOOR('{WALL}',$,'Door',$,$,$,$,'007',$,900.,.GATE.,$,$);
#2=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa02',$,'Cellar',$,$,$,$,$,$,$);
#3=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa03',$,$,$,(#1),#2);
""")


def table(model, changes, save=as_csv, row=1, **options):
    rows = rows_of(model, **{"entities": ["IfcElement"]} | options)
    return save(changed(rows, changes, row)), model


def walls(*sets):
    """A wall for each (set, property, value), which is all that it has."""
    return spf(
        "".join(
            f"""
            #{n}1=IFCWALL('0aaaaaaaaaaaaaaaaaaa{n}1',$,$,$,$,$,$,$,$);
            #{n}2=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa{n}2',$,'{set}',$,(#{n}4));
            #{n}3=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa{n}3',$,$,$,(#{n}1),#{n}2);
            #{n}4=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);"""
            for n, (set, name, value) in enumerate(sets, start=1)
        )
    )


def sets(name, in_set="Set", **keys):
    return {"op": "set", "set": in_set, "property": name, **keys}


def unsets(name):
    return {"op": "unset", "set": "Set", "property": name}


@pytest.mark.parametrize(
    ("changes", "edit"),
    [
        ({"Set.Width [mm]": "250"}, sets("Width", value=250)),
        ({"Set.Width [mm]": ""}, unsets("Width")),
        ({"Sizes.Side [m²]": "8"}, sets("Side", "Sizes", value=8)),
        ({"Set.Weight.lower [kg]": "19", "Set.Weight.upper [kg]": ""}, sets("Weight", lower=19, upper=None)),
        ({"Set.Weight.upper [kg]": "", "Set.Weight.setPoint [kg]": ""}, unsets("Weight")),
        ({"Set.Weight.lower [g]": "500"}, sets("Weight", lower=0.5)),
        ({"Set.Layers [mm]": "12.5; 150;20,5"}, sets("Layers", values=[12.5, 150, 20.5])),
        ({"Set.Layers [mm]": "40"}, sets("Layers", values=[40])),
        ({"Set.Status": 'OLD; "a; ""b"""'}, sets("Status", values=["OLD", 'a; "b"'])),
        ({"Set.Loss.defined": "21"}, sets("Loss", rows=[[100, 21]])),
        ({"Set.Loss.defining [Hz]": "1; 2", "Set.Loss.defined": "3; 4"}, sets("Loss", rows=[[1, 3], [2, 4]])),
        ({"Set.Loss.defining [Hz]": "", "Set.Loss.defined": ""}, unsets("Loss")),
        ({"Set.Maker": ""}, unsets("Maker")),
        ({"Set.Core.Width [mm]": "5"}, sets("Core", properties={"Width": {"value": 5}})),
        ({"Set.Core.Width [mm]": ""}, sets("Core", properties={"Width": None})),
        ({"Set.Core.Colour": "red"}, sets("Core", properties={"Colour": {"value": "red"}})),
        ({"Set.No. of bolts": "4"}, sets("No. of bolts", value=4)),
        ({"A\\.B.C \\[1]": "x"}, sets("C [1]", "A.B", value="x")),
        ({"New.Depth [cm]": "4"}, sets("Depth", "New", value=4, unit="cm")),
        (
            {"New.Load.lower [kg]": "1", "New.Load.upper [t]": "2"},
            sets("Load", "New", kind="bounded", lower=1, upper=2000, unit="kg"),
        ),
        ({"Pset_WallCommon.FireRating": "30"}, sets("FireRating", "Pset_WallCommon", value="30")),
        ({"Pset_WallCommon.LoadBearing": "1"}, sets("LoadBearing", "Pset_WallCommon", value=True)),
        ({"Pset_WallCommon.Status": "NEW"}, sets("Status", "Pset_WallCommon", values=["NEW"])),
    ],
)
def test_each_kind_of_property_is_edited_through_its_columns(changes, edit):
    assert edits_in(*table(EVERY_KIND, changes)) == [edit]


@pytest.mark.parametrize("changes", [{"Set.Layers [mm]": "12,5;175"}, {"#Remark": "ask"}, {"New.Empty": ""}])
def test_another_spelling_a_remark_and_an_empty_column_are_no_edits(changes):
    assert edits_in(*table(EVERY_KIND, changes)) == []


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"Set.Maker": "other"}, "refers to another instance"),
        ({"Set.Loss.defined": "1; 2"}, "1 defining and 2 defined values"),
        ({"Set.Weight [kg]": "3"}, "is of the kind 'bounded'"),
        ({"Set.Width.lower [mm]": "3"}, "is of the kind 'single'"),
        ({"Set.Width [m]": "0.3"}, "(Set.Width [mm]) has another value"),
        ({"N.P": "1", "N.P.lower": "1"}, "two kinds"),
        ({"A.B.C": "x"}, "at which dot"),
        ({"Set.": "x"}, "both a set and a property"),
        ({"Descripton": "x"}, "did you mean 'Description'?"),
        ({"Status": "x"}, "did you mean 'Set.Status'?"),
    ],
)
def test_a_cell_that_cannot_be_written_is_refused(changes, cause):
    [refusal] = refusals_in(*table(EVERY_KIND, changes))
    assert refusal.startswith("row 2, column ")
    assert cause in refusal


def test_a_column_of_ones_own_gets_a_warning_unless_its_name_starts_with_a_number_sign():
    edits, refusals, [note] = found_in(*table(DOOR, {"Remarks": "ask", "#Tag": "x"}))
    assert (edits, refusals, note.severity) == ([], [], "warning")
    assert note.message.startswith("column R (Remarks): the name is neither")


def test_the_name_and_the_attributes_can_be_changed():
    changes = {"name": "Gate", "predefinedType": "DOOR", "OverallWidth [mm]": "950", "Tag": "", "description": "5"}
    assert edits_in(*table(DOOR, changes | {"OverallHeight [m]": "2"})) == [
        {"op": "set", "attribute": "Name", "value": "Gate"},
        {"op": "set", "attribute": "PredefinedType", "value": "DOOR"},
        {"op": "set", "attribute": "OverallWidth", "value": 950},
        {"op": "unset", "attribute": "Tag"},
        {"op": "set", "attribute": "Description", "value": "5"},
        {"op": "set", "attribute": "OverallHeight", "value": 2, "unit": "m"},
    ]


def test_each_changed_cell_of_a_column_that_cannot_be_written_is_listed():
    refusals = refusals_in(*table(DOOR, {"type": "IfcWindow", "storey": "", "material": "Oak", "Elevation": "1"}))
    assert [each.partition(": ")[0] for each in refusals] == [
        "row 2, column D (type)",
        "row 2, column I (storey)",
        "row 2, column M (material)",
        "row 2, column R (Elevation)",
    ]
    assert "where the model has 'Cellar'" in refusals[1]


@pytest.mark.parametrize(
    ("cells", "save", "values"),
    [
        (["1", "2"], as_csv, [1, 2]),
        (["1", "2.5"], as_csv, [1.0, 2.5]),
        (["1", "007"], as_csv, ["1", "007"]),
        (["1", "x"], as_csv, ["1", "x"]),
        (["WAHR", "FALSCH"], as_csv, [True, False]),
        ([1, 2.5], as_workbook, [1.0, 2.5]),
        ([1, "x"], as_workbook, ["1", "x"]),
        ([date(2026, 3, 1), date(2026, 3, 2)], as_workbook, ["2026-03-01", "2026-03-02"]),
    ],
)
def test_a_new_column_has_the_one_type_that_suits_all_its_cells(cells, save, values):
    model = walls(("A", "B", "$"), ("A", "B", "$"))
    found = [each["value"] for each in edits_in(save([["expressId", "N.P"], [11, cells[0]], [21, cells[1]]]), model)]
    assert [(each, type(each)) for each in found] == [(each, type(each)) for each in values]


def test_a_value_typed_in_an_empty_cell_is_like_the_others_of_its_column():
    model = walls(("A", "B", "IFCIDENTIFIER('x')"), ("C", "D", "$"))
    assert edits_in(*table(model, {"A.B": "5"}, row=2)) == [
        sets("B", "A", kind="single", measure="IfcIdentifier", value="5")
    ]


@pytest.mark.parametrize(
    ("properties", "names"),
    [
        ([("A.B", "C"), ("A", "B.C")], ["A\\.B.C", "A.B\\.C"]),
        ([("S", "Width"), ("S", "width")], ["S.Width", "S.width ~2"]),
        ([("S", "W"), ("S", "W ")], ["S.W", "S.W  ~2"]),
        ([("S", "W [mm]"), ("S", "W ~2")], ["S.W [mm]", "S.W ~2"]),
        ([("S", "a\\X\\0Ab"), ("-S", "x")], ["S.a\\nb", "'-S.x"]),
    ],
)
def test_a_column_with_a_renamed_or_odd_name_leads_to_its_own_property(properties, names):
    model = walls(*((*each, "IFCLABEL('old')") for each in properties))
    for row, ((set, name), column) in enumerate(zip(properties, names, strict=True), start=1):
        assert column in rows_of(model)[0]
        assert edits_in(*table(model, {column: "new"}, row=row)) == [
            sets(name.replace("\\X\\0A", "\n"), set, value="new")
        ]


@pytest.mark.parametrize("name", ["SET.P0 [MM]", " Set.P0[mm] ", "Set.P0"])
def test_a_name_may_lose_its_letter_case_its_blanks_and_its_unit(name):
    _, model = wall_table(["IFCLENGTHMEASURE(5.)"], [])
    assert edits_in(as_csv([["IFC GUID", name], [WALL, "5"]]), model) == []
    assert edits_in(as_csv([["IFC GUID", name], [WALL, "6"]]), model) == [sets("P0", value=6)]


def test_a_table_in_si_units_is_written_back_in_the_models():
    edits = edits_in(*table(EVERY_KIND, {"Set.Width [m]": "0.25", "Set.Layers [m]": "0.0125; 0.2"}, si=True))
    assert edits == [sets("Layers", values=[12.5, 200]), sets("Width", value=250)]


def test_two_units_of_one_name_are_unchanged_in_each_table():
    feet = "".join(
        f"""
        #{n}0=IFCPROPERTYSINGLEVALUE('P{n}',$,IFCLENGTHMEASURE(10.),#{n}1);
        #{n}1=IFCCONVERSIONBASEDUNIT(#{n}2,.LENGTHUNIT.,'foot',#{n}3);
        #{n}2=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
        #{n}3=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({size}),#901);"""
        for n, size in ((1, 304.8), (2, 304.8006))
    )
    model = wall_with(feet, "#10,#20")
    assert edits_in(*table(model, {}, si=True)) == edits_in(*table(model, {})) == []


def test_bounds_of_two_measures_are_unchanged_in_each_table():
    model = wall_with("#10=IFCPROPERTYBOUNDEDVALUE('B',$,IFCLENGTHMEASURE(9.),IFCPOSITIVELENGTHMEASURE(1.),$,$);")
    assert edits_in(*table(model, {}, si=True)) == edits_in(*table(model, {})) == []


def test_a_value_can_move_between_the_columns_of_a_split_property():
    model = walls(("S", "P", "IFCLENGTHMEASURE(5.)"), ("S", "P", "IFCLABEL('varies')"))
    assert edits_in(*table(model, {"S.P": "", "S.P [mm]": "7"}, row=2)) == [
        sets("P", "S", kind="single", measure="IfcLengthMeasure", unit="mm", value=7)
    ]
    [refusal] = refusals_in(*table(model, {"S.P [mm]": "7"}, row=2))
    assert "has another value" in refusal


def test_a_column_that_a_number_format_has_rounded_is_refused():
    model = walls(*(("S", "P", f"IFCREAL({number})") for number in ("1.2345", "2.3456", "3.")))
    [refusal] = refusals_in(as_csv([["expressId", "S.P"], [11, "1.23"], [21, "2.35"], [31, "3.00"]]), model)
    assert refusal.startswith("row 2, column B (S.P): the column is rounded to 2 decimals")


def test_names_that_a_code_page_made_alike_take_no_edit():
    model = walls(("S", "\\X2\\58C1\\X0\\", "IFCLABEL('a')"), ("S", "\\X2\\95E8\\X0\\", "IFCLABEL('b')"))
    rows = rows_of(model, entities=["IfcWall"])
    edits, refusals, notes = found_in(as_csv(rows, encoding="cp1252"), model)
    assert (edits, refusals, {each.rule for each in notes}) == ([], [], {"sheet/column"})
    [refusal] = refusals_in(as_csv(changed(rows, {"S.壁": "c"}), encoding="cp1252"), model)
    assert "can mean '壁' in 'S' or '门' in 'S'" in refusal


def rated(*cells):
    """A table with these cells for as many walls, which are all rated 'A'."""
    rows = [[f"0aaaaaaaaaaaaaaaaaaa{n}1", cell] for n, cell in enumerate(cells, start=1)]
    return as_csv([["ifcGuid", "Set.Rating"], *rows]), walls(*[("Set", "Rating", "IFCLABEL('A')")] * len(cells))


@pytest.mark.parametrize("cells", [("B", *[""] * 6), ("B", *[""] * 7)])
def test_a_column_that_was_typed_into_and_is_mostly_empty_may_be_new_and_is_refused(cells):
    [refusal] = refusals_in(*rated(*cells))
    assert refusal.startswith(f"row 3, column B (Set.Rating): the model has values for {len(cells) - 1} empty cells")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("B", "", "A", "A"), "row 3 is empty, which removes 1 value"),
        (("B", "", "", "A"), "rows 3 and 4 are empty, which removes 2 values"),
        (("B", "", ""), "rows 3 and 4 are empty, which removes 2 values"),
        (("B", "", "", "", "", ""), "rows 3, 4, 5, 6 and 7 are empty, which removes 5 values"),
        (("", "", "", ""), "rows 2, 3, 4 and 5 are empty, which removes 4 values"),
    ],
)
def test_the_values_that_empty_cells_remove_are_counted(cells, expected):
    edits, refusals, notes = found_in(*rated(*cells))
    assert (sum(edit["op"] == "unset" for _, edit in edits), refusals) == (cells.count(""), [])
    assert [(each.rule, each.message) for each in notes] == [("sheet/removed", f"column B (Set.Rating): {expected}")]


@pytest.mark.parametrize("step", [1, -1])
def test_two_units_that_a_code_page_has_made_alike_are_told_apart_by_their_cells(step):
    model = walls(("Set", "Size", "IFCAREAMEASURE(2.)"), ("Set", "Size", "IFCVOLUMEMEASURE(3.)"))
    rows = changed(rows_of(model, entities=["IfcWall"]), {"Set.Size [m³]": "4"}, row=2)
    table = as_csv([row[::step] for row in rows], encoding="cp1251")
    assert edits_in(table, model) == [sets("Size", value=4)]
