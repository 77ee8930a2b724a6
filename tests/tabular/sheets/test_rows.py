"""Which element each row of a changed table stands for."""

import pytest

import ifcj

from support.project import spf
from support.sheets import WALL, as_csv, as_workbook, changed, found_in, refusals_in, rows_of
from support.walls import wall_with

OTHER = "0aaaaaaaaaaaaaaaaaaa02"
MODEL = spf(f"#1=IFCWALL('{WALL}',$,'One',$,$,$,$,$,$);#2000=IFCWALL('{OTHER}',$,'Two',$,$,$,$,$,$);")
TWINS = MODEL.replace(OTHER.encode(), WALL.encode())


def renamed(table, model):
    """The new name of each element, by its #number."""
    edits, refusals, _ = found_in(table, model)
    assert refusals == []
    numbers = {each.global_id: each.express_id for each in ifcj.properties(model, entities=["IfcRoot", "IfcMaterial"])}
    return {numbers[edit["element"]]: edit["value"] for _, edit in edits}


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("ifcGuid", OTHER),
        ("GlobalId", f" {OTHER} "),
        ("globalId", ifcj.properties(MODEL)[-1].global_id.upper()),
        ("expressId", "2000"),
        ("expressId", "#2000"),
        ("expressId", "2.000"),
        ("expressId", "2000.0"),
    ],
)
def test_any_one_id_names_the_element(column, cell):
    assert renamed(as_csv([["name", column], ["New", cell]]), MODEL) == {2000: "New"}


def test_rows_and_columns_may_be_sorted_left_out_and_set_apart():
    header, *rows = changed(rows_of(MODEL), {"name": "New"}, row=3)
    table = [["Walls"], [], header[::-1], rows[2][::-1], [], [""] * 3, header[::-1], rows[0][::-1]]
    assert renamed(as_csv(table), MODEL) == renamed(as_workbook(table), MODEL) == {2000: "New"}
    assert found_in(as_csv(table), MODEL)[0][0][0] == "row 4, column K (name)"


@pytest.mark.parametrize("ids", [["globalId"], ["expressId"], ["ifcGuid", "expressId"], ["globalId", "ifcGuid"]])
def test_elements_with_one_globalid_are_told_apart_by_another_id(ids):
    rows = changed(rows_of(TWINS), {"name": "New"}, row=3)
    places = [rows[0].index(name) for name in (*ids, "name")]
    assert renamed(as_csv([[row[place] for place in places] for row in rows]), TWINS) == {2000: "New"}


def test_types_and_materials_have_rows_too():
    model = spf(f"#1=IFCMATERIAL('Oak',$,$);#2=IFCWALLTYPE('{WALL}',$,'T',$,$,$,$,$,$,.SHEAR.);")
    rows = rows_of(model, entities=["IfcMaterial", "IfcWallType"])
    assert renamed(as_csv(changed(changed(rows, {"name": "Ash"}), {"name": "U"}, 2)), model) == {1: "Ash", 2: "U"}


@pytest.mark.parametrize(
    ("model", "rows", "refusal"),
    [
        (TWINS, [["ifcGuid", "name"], [WALL, "x"]], "row 2: #1 and #2000 all have the GlobalId"),
        (MODEL, [["expressId", "name"], [7, "x"]], "row 2: the model has no element #7"),
        (MODEL, [["ifcGuid", "name"], ["nope", "x"]], "row 2: the model has no element with the GlobalId 'nope'"),
        (MODEL, [["expressId", "ifcGuid"], [1, "3" * 22]], "row 2: the model has no element with the GlobalId"),
        (MODEL, [["expressId", "ifcGuid"], [1, OTHER]], "row 2, column A (expressId): a table cannot change"),
        (MODEL, [["ifcGuid", "type", "name"], ["", "IfcWall", "x"]], "row 2: the row has no id"),
        (MODEL, [["ifcGuid", "name"], [WALL, "a", "b"]], "row 2: the row has more cells than the header"),
        (MODEL, [["ifcGuid", "name"], [WALL]], "row 2, column B (name): the row ends before this column"),
        (MODEL, [["ifcGuid", "name"], [WALL, "One"], [WALL, "x"]], "row 3, column B (name): row 2, column B (name)"),
        (MODEL, [["ifcGuid", "name"], [WALL, "x"], [WALL, ""]], "row 2, column B (name): row 3, column B (name)"),
        (MODEL, [["ifcGuid", "name", "name"], [WALL, "x", "y"]], "row 2, column B (name): row 2, column C (name)"),
    ],
)
def test_a_row_that_is_not_clearly_one_elements_is_refused(model, rows, refusal):
    [found] = refusals_in(as_csv(rows), model)
    assert found.startswith(refusal)


def test_a_repeated_row_that_agrees_is_one_edit():
    assert len(found_in(as_csv([["ifcGuid", "name"], [WALL, "x"], [WALL, "x"]]), MODEL)[0]) == 1


def test_totals_remarks_and_columns_without_a_name_are_passed_over_with_a_warning():
    rows = [["", "ifcGuid", "name"], [0, WALL, "One"], ["", "Total", 1], ["", "checked in May"], ["", "", "x"]]
    edits, refusals, notes = found_in(as_workbook(rows), MODEL)
    assert (edits, refusals) == ([], [])
    assert [(each.severity, each.message) for each in notes] == [
        ("warning", "rows 3, 4 and 5 name no element, so nothing there is an edit"),
        ("warning", "column A: the column has no name, so nothing in it is an edit"),
    ]


@pytest.fixture
def two_models(tmp_path):
    """They have the same GlobalIds. One has millimetres and 'Width', the other metres and 'width' too."""
    one = wall_with("#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(200.),$);")
    more = "#11=IFCPROPERTYSINGLEVALUE('width',$,IFCLENGTHMEASURE(1.),$);"
    other = wall_with(f"#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(3.),$);{more}", "#10,#11")
    paths = tmp_path / "a" / "model.ifc", tmp_path / "b" / "model.ifc"
    for path, content in zip(paths, (one, other.replace(b".MILLI.", b"$")), strict=True):
        path.parent.mkdir()
        path.write_bytes(content)
    return paths


def test_in_a_table_of_several_models_each_takes_its_own_rows_in_its_own_unit(two_models):
    rows = rows_of(two_models, entities=["IfcWall"])
    table = as_csv(changed(changed(rows, {"Set.Width [m]": "0.25"}), {"Set.Width [m]": "4"}, 2))
    for path, value in zip(two_models, (250, 4), strict=True):
        [(_, edit)], refusals, [note] = found_in(table, path)
        assert (edit["property"], edit["value"], refusals, note.rule) == ("Width", value, [], "sheet/other-files")


def test_a_renamed_model_is_refused_only_if_several_files_could_be_it(two_models, tmp_path):
    moved = two_models[0].read_bytes()
    [refusal] = refusals_in(as_csv(rows_of(two_models, entities=["IfcWall"])), moved)
    assert "it is not clear which of them this model is" in refusal
    two_models[1].write_bytes(two_models[1].read_bytes().replace(b"0aaaa", b"1aaaa"))
    assert found_in(as_csv(rows_of(two_models)), moved)[:2] == ([], [])
