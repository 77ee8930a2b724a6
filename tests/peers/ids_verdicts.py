"""Compares ifcj's verdict on each element with IfcTester's: `python tests/peers/ids_verdicts.py [MODEL...]`.

Each model of the corpus is held to `benchmark.ids` and to the real IDS files. The differences are printed by kind, each
with an example. docs/ids.md explains those that the standard settles in ifcj's favour.
"""

import sys
from collections import Counter, defaultdict
from pathlib import Path
from xml.etree import ElementTree

import ifcopenshell
from ifctester import ids as ifctester

import ifcj

SHARED = Path(__file__).parents[3] / "shared"
IDS = SHARED / "standards" / "ids"


def prohibiting(path):
    """The IDS with each specification prohibited, so that ifcj names each element that it applies to."""
    root = ElementTree.parse(path).getroot()
    for specification in root.iterfind(".//{*}specification"):
        specification.find("{*}applicability").attrib = {"minOccurs": "0", "maxOccurs": "0"}
        for requirements in specification.findall("{*}requirements"):
            specification.remove(requirements)
    return ElementTree.tostring(root)


def our_verdicts(model, path):
    """For each specification: #number → why the element fails, which is empty if it passes. None if it is unchecked."""
    applying, failing = (
        ifcj.check(model, ids_files=[each], select=["ids"]).by_specification() for each in (prohibiting(path), path)
    )
    for applied, (specification, findings) in zip(applying.values(), failing.items(), strict=True):
        verdicts = {each.express_id: "" for each in applied if each.rule == "ids/prohibited"}
        verdicts |= {each.express_id: each.message for each in findings if each.express_id is not None}
        yield verdicts if specification.checked else None


def their_verdicts(model, specification):
    specification.reset_status()
    specification.validate(model)
    verdict = "prohibited" if specification.maxOccurs == 0 else ""
    verdicts = {each.id(): verdict for each in specification.applicable_entities}
    failures = (failure for facet in specification.requirements for failure in facet.failures)
    return verdicts | {each["element"].id(): each["reason"] for each in failures}


def word(verdict):
    return "does not apply" if verdict is None else "fails" if verdict else "passes"


def compare(path, documents, counts, differences):
    ours, theirs = ifcj.read(path), ifcopenshell.open(path)
    ifctester.get_pset.cache_clear()
    ifctester.get_psets.cache_clear()
    for file, document in documents.items():
        for specification, mine in zip(document.specifications, our_verdicts(ours, file), strict=True):
            where = file.name, specification.name
            try:
                other = their_verdicts(theirs, specification)
            except Exception as error:
                differences[*where, "IfcTester raises an error"].append(f"{path.name}: {error!r}")
                continue
            if mine is None:
                differences[*where, "ifcj refuses the specification"].append(path.name)
                continue
            for number in mine.keys() | other.keys():
                one, two = mine.get(number), other.get(number)
                counts["agree" if word(one) == word(two) else "differ"] += 1
                if word(one) != word(two):
                    example = f"{path.name} {ours.get(number)}: {one or two or ''}"
                    differences[*where, f"ifcj: {word(one)}, IfcTester: {word(two)}"].append(example)


def main(models):
    documents = {}
    for file in (IDS / "benchmark.ids", *sorted(IDS.glob("real/*.ids"))):
        try:
            documents[file] = ifctester.open(str(file))
        except ifctester.IdsXmlValidationError:
            print(f"IfcTester refuses {file.name}")
    counts, differences = Counter(), defaultdict(list)
    for path in models:
        try:
            compare(path, documents, counts, differences)
        except (ifcopenshell.Error, OSError) as error:
            print(f"IfcOpenShell cannot open {path.name}: {error}")
    for kind, examples in sorted(differences.items()):
        by_model = {each.partition(" ")[0]: each for each in examples}
        print(
            f"{len(examples):>6} {' | '.join(kind)}", *(each[:250] for each in list(by_model.values())[:4]), sep="\n\t"
        )
    print(f"{counts['agree']:,} verdicts agree, and {counts['differ']:,} differ")


if __name__ == "__main__":
    main(list(map(Path, sys.argv[1:])) or [*sorted(SHARED.glob("corpus/spf/*.ifc*")), *IDS.glob("real/*.ifc")])
