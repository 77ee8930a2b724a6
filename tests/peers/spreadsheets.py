"""Checks the edits that ifcj finds in a wide table after LibreOffice has opened and saved it.

    python tests/peers/spreadsheets.py FILE...

Each model's unchanged table takes each of the routes below, and must have no edit. Then a table with seeded random
changes must change exactly those cells. The exit status is 1 if either fails.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

import ifcj
from ifcj.api.sheets import table_edits

from support.libreoffice import WINDOWS_1252, as_csv, from_csv, saved
from support.sheets import differences, random_changes, write_changed

# The suffix of each table that ifcj writes, and its options.
TABLES = {
    "xlsx": (".xlsx", {}),
    "xlsx in SI": (".xlsx", {"si": True}),
    "csv": (".csv", {}),
    "csv with semicolons": (".csv", {"decimal_comma": True}),
}
# The table, LibreOffice's locale, how it opens the table, and what it saves.
ROUTES = [
    ("xlsx", "en-US", [], "xlsx"),
    ("xlsx", "en-US", [], "ods"),
    ("xlsx", "en-US", [], "xls"),
    ("xlsx", "en-US", [], as_csv()),
    ("xlsx in SI", "de-DE", [], as_csv(";")),
    ("xlsx", "de-DE", [], as_csv(";", WINDOWS_1252)),
    ("csv", "en-US", [from_csv()], "xlsx"),
    ("csv", "en-US", [from_csv()], as_csv()),
    ("csv", "en-US", [], "xlsx"),
    ("csv with semicolons", "de-DE", [from_csv(";")], "xlsx"),
    ("csv with semicolons", "de-DE", [from_csv(";")], as_csv(";")),
    ("csv", "de-DE", [from_csv()], "xlsx"),
    ("csv", "de-DE", [from_csv()], as_csv(";")),
    ("csv", "en-US", [], "csv"),
    ("xlsx", "en-US", [], "csv"),
]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the tables here, and use them again")
    arguments = parser.parse_args()
    models = {path.stem: ifcj.read(path) for path in arguments.files}
    with TemporaryDirectory() as temporary:
        folder = arguments.keep.resolve() if arguments.keep else Path(temporary)
        tables = {name: written(models, folder / name, *how) for name, how in TABLES.items()}
        faulty = sum(judged(name, paths, models) for name, paths in tables.items())
        for number, (table, locale, options, target) in enumerate(ROUTES):
            made = folder / str(number)
            paths = sorted(made.glob("*")) or saved(tables[table], target, made, *options, locale=locale)
            faulty += judged(f"{table} to {target.partition(':')[0]} in {locale} (route {number})", paths, models)
        faulty += judged_changes(models, folder / "changed")
    return 1 if faulty else 0


def written(models, folder, suffix, options):
    folder.mkdir(parents=True, exist_ok=True)
    for name, model in models.items():
        if not (folder / (name + suffix)).exists():
            ifcj.write_properties(model, folder / (name + suffix), wide=True, **options)
    return [folder / (name + suffix) for name in models]


def judged(route, paths, models):
    faulty, paths = 0, [path for path in paths if path.stem in models]
    for path in paths:
        edits, refusals, _ = table_edits(path.read_bytes(), path.name, models[path.stem], ifcj.Limits())
        faulty += bool(edits or refusals)
        for place, found in [*edits[:3], *refusals[:3]]:
            print(f"  {path.name}, {place}: {found}")
    print(f"{route}: {len(paths) - faulty} of {len(models)} tables have no edit", flush=True)
    return faulty + len(models) - len(paths)


def judged_changes(models, folder):
    folder.mkdir(exist_ok=True)
    changes = {name: random_changes(model, 40) for name, model in models.items()}
    paths = [write_changed(model, changes[name], folder / f"{name}.xlsx") for name, model in models.items()]
    faulty = 0
    for locale, target in ("en-US", "xlsx"), ("de-DE", as_csv(";")):
        wrong = 0
        for path in saved(paths, target, folder.with_name(f"changed-{locale}"), locale=locale):
            try:
                found = list(differences(models[path.stem], changes[path.stem], path).items())
            except ifcj.EditError as error:
                found = list(map(str, error.errors))
            wrong += bool(found)
            for each in found[:3]:
                print(f"  {path.name}: {each}")
        cells = sum(map(len, changes.values()))
        print(f"{cells:,} changed cells in {locale}: {len(paths) - wrong} of {len(paths)} models are right", flush=True)
        faulty += wrong
    return faulty


if __name__ == "__main__":
    sys.exit(main())
