"""Holds `diff` and `--original` to whole models.

    python tests/peers/differences.py [FILE...]

Each model must be the same as its document and as a renumbered, shuffled copy. Its partial document, with ids and
without, must come back as the same model, and with one change if one description is changed. By default it
takes the corpus.
"""

import sys
import tempfile
from pathlib import Path

import orjson

import ifcj

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.copies import shuffled
from support.outside import need_shared
from support.same_model import difference


def faults_of(path, folder):
    model = ifcj.read(path)
    for name, copy in (("document", ifcj.convert(model, to="json").content), ("shuffled copy", shuffled(model))):
        if found := ifcj.diff(model, copy):
            yield f"differs from its {name}:\n{ifcj.write_diff(found).decode()[:600]}"
    for options in ({"layout": "flat"}, {"ids": False, "owner_history": False}):
        document = ifcj.convert(model, to="json", geometry=False, **options).content
        ifcj.convert(document, folder / "back.ifc", original=model)
        if lost := difference(path, folder / "back.ifc"):
            yield f"does not come back from {options}: {lost}"
    edited = orjson.loads(document)
    elements = model.release.families(("IfcObject", "IfcContext", "IfcTypeObject"))
    next(each for each in edited["data"] if each["type"] in elements)["description"] = "Edited"
    changed = ifcj.convert(edited, to="spf", original=model).difference.changed
    if [(each.what, each.after) for item in changed for each in item.changes] != [("Description", "Edited")]:
        yield f"has other changes than its edit: {changed}"


def main():
    paths = [Path(each) for each in sys.argv[1:]] or sorted(need_shared("corpus/spf").glob("*.ifc*"))
    faulty = 0
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            faults = list(faults_of(path, Path(folder)))
            faulty += bool(faults)
            print(path.name, *(faults or ["is right"]), flush=True)
    print(f"{len(paths) - faulty} of {len(paths)} models are right")
    return bool(faulty)


if __name__ == "__main__":
    sys.exit(main())
