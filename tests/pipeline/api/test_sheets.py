"""From `ifcj properties --wide`, through a spreadsheet, to `ifcj edit`."""

import pytest

import ifcj

from support import libreoffice
from support.outside import SAMPLES, need_module, need_shared
from support.sheets import (
    as_csv,
    cells_of,
    changed,
    differences,
    found_in,
    random_changes,
    refusals_in,
    rows_of,
    wall_table,
    write_changed,
)
from support.walls import EVERY_KIND, singles

HOUSE = SAMPLES / "house.ifc"
TEXTS = ["007", "0.10", "1E5", "1-2", "1:50", "3/4", "50%", "true", "=1+1", "-5", " a ", "1.234", "\\X2\\58C1\\X0\\"]
VALUES = ["IFCREAL(0.30000000000000004)", "IFCREAL(1.234)", "IFCREAL(2.5)", "IFCREAL(-1.23456789E-12)"]
VALUES += ["IFCINTEGER(123456789012345678)", "IFCBOOLEAN(.T.)", "IFCDATE('2026-03-01')", "IFCTEXT('a\\X\\0D\\X\\0Ab')"]
VALUES += ["IFCLENGTHMEASURE(1.E999)", "IFCDATETIME('2026-03-01T14:30:15')"]
AWKWARD = singles([*(f"IFCLABEL('{each}')" for each in TEXTS), *VALUES])
MODELS = ["revit2019_chinese_ifc4", "sema19_wall_ifc2x3", "constructivity_air_terminal_ifc4"]


@pytest.mark.parametrize("options", [{"format": "xlsx"}, {"format": "csv", "si": True}, {"decimal_comma": True}])
@pytest.mark.parametrize("model", [HOUSE, EVERY_KIND, AWKWARD], ids=["house", "every kind", "awkward"])
def test_an_unchanged_table_changes_nothing(model, options):
    if options.get("format") == "xlsx":
        need_module("xlsxwriter")
    result = ifcj.edit(model, ifcj.write_properties(model, wide=True, **options).content)
    assert (result.changed, result.content) == (0, HOUSE.read_bytes() if model is HOUSE else model)


@pytest.mark.parametrize(
    ("options", "locale", "opening", "target"),
    [
        ({"format": "xlsx"}, "de-DE", [], libreoffice.as_csv(";", libreoffice.WINDOWS_1252)),
        ({"format": "csv"}, "en-US", [], "xlsx"),
        ({"format": "csv", "decimal_comma": True}, "de-DE", [libreoffice.from_csv(";")], libreoffice.as_csv(";")),
    ],
)
def test_a_table_that_libreoffice_has_saved_has_no_edit(tmp_path_factory, options, locale, opening, target):
    need_module("xlsxwriter")
    folder = tmp_path_factory.mktemp("tables")
    models = [HOUSE, EVERY_KIND, AWKWARD, *(need_shared(f"corpus/spf/{name}.ifc") for name in MODELS)]
    paths = [folder / f"{number}.{options['format']}" for number in range(len(models))]
    for model, path in zip(models, paths, strict=True):
        ifcj.write_properties(model, path, wide=True, **options)
    saved = libreoffice.saved(paths, target, tmp_path_factory.mktemp("saved"), *opening, locale=locale)
    assert [found_in(path.read_bytes(), model)[:2] for model, path in zip(models, saved, strict=True)] == [([], [])] * 6


def test_changed_cells_change_exactly_those_values_also_after_libreoffice(tmp_path):
    need_module("xlsxwriter")
    models = [ifcj.read(each) for each in (HOUSE, *(need_shared(f"corpus/spf/{name}.ifc") for name in MODELS))]
    changes = [random_changes(model, 20) for model in models]
    paths = [write_changed(*each, tmp_path / f"{n}.xlsx") for n, each in enumerate(zip(models, changes, strict=True))]
    # OpenDocument has a formula's error in a way of its own.
    table, wall = wall_table(["IFCREAL(1.)"], ["=1/0"])
    (tmp_path / "error.csv").write_bytes(table)
    *saved, error = libreoffice.saved([*paths, tmp_path / "error.csv"], "ods", tmp_path / "saved")
    for model, cells, path in zip(models, changes, saved, strict=True):
        assert len(cells) > 2
        assert differences(model, cells, path) == {}
    [refusal] = refusals_in(error.read_bytes(), wall)
    assert "shows the error '#DIV/0!'" in refusal


def test_each_kind_of_property_comes_back_as_its_cells_say():
    changes = {
        "Set.Core.Width [mm]": 5.0,
        "Set.Layers [mm]": "12.5; 150.0; 20.5",
        "Set.Loss.defining [Hz]": "100.0; 200.0",
        "Set.Loss.defined": "20.0; 25.0",
        "Set.Maker": None,
        "Set.Status": "EXISTING",
        "Set.Weight.lower [kg]": 19.0,
        "Set.Weight.upper [kg]": None,
        "Sizes.Side [m²]": 8.0,
        "Sizes.Depth [mm]": 3.0,
        "New.Load.upper [kg]": 2.0,
        "Pset_WallCommon.FireRating": "30",
        "Tag": "007",
        "name": "Mur",
    }
    table = as_csv(changed(rows_of(EVERY_KIND, entities=["IfcWall"]), changes))
    assert differences(EVERY_KIND, {(1, name): cell for name, cell in changes.items()}, table) == {}


def test_an_emptied_cell_of_a_types_property_becomes_empty_for_that_element_alone():
    model = EVERY_KIND.replace(
        b"#3=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa03',#915,$,$,(#1),#2);",
        b"""#3=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa03',#915,$,$,(#1,#4),#5);
        #4=IFCWALL('0aaaaaaaaaaaaaaaaaaa04',#915,'Other',$,$,$,$,$,$);
        #5=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa05',#915,'Type',$,$,(#2),$,$,$,.SHEAR.);""",
    )
    rows = rows_of(model, entities=["IfcWall"])
    emptied = [name for name in rows[0] if name.startswith("Set.") and name != "Set.Maker"]
    table = as_csv(changed(rows, dict.fromkeys(emptied, "")))
    assert differences(model, {(1, name): None for name in emptied}, table) == {}


def test_the_command_lists_each_refused_cell_and_writes_nothing(cli, tmp_path):
    rows = rows_of(HOUSE, entities=["IfcDoor"], columns=["storey", "predefinedType", "OverallWidth"])
    rows = changed(changed(rows, {"storey": "Roof", "OverallWidth [mm]": "wide"}), {"predefinedType": "GAET"}, 3)
    (tmp_path / "doors.csv").write_bytes(as_csv(rows))
    status, _, err = cli("edit", HOUSE, tmp_path / "doors.csv", "-o", tmp_path / "out.ifc")
    assert [line.split(": ")[2] for line in err.splitlines() if line.startswith("error")] == [
        "row 2, column D (storey)",
        "row 2, column F (OverallWidth [mm])",
        "row 4, column E (predefinedType)",
    ]
    assert (status, (tmp_path / "out.ifc").exists()) == (2, False)


def test_a_large_table_can_come_from_a_stream(tmp_path):
    table, model = wall_table(["IFCTEXT('a')"], ["b" * 1_200_000])
    (tmp_path / "large.csv").write_bytes(table)
    with (tmp_path / "large.csv").open("rb") as stream:
        assert cells_of(ifcj.edit(model, stream).model)[1, "Set.P0"] == "b" * 1_200_000
