"""Compares ifcj's default rules with `ifcopenshell.validate`, without its WHERE rules, fault by fault.

    python tests/peers/validation.py [--cache FOLDER] FILE...

Prints each report of the peer for which ifcj has no finding of the same kind on the same instance and attribute.
It also counts by rule the errors that only ifcj reports.
The exit status is 1 if ifcj missed anything.
"""

import argparse
import json
import re
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import ifcj

HEADER = 0
WRONG_VALUE = {"schema/type", "schema/reference", "schema/size", "schema/enumeration", "syntax/integer-for-real"}
# The peer has no code for the kind of a report, only its text. Each pattern has the rules that report the same
# kind of fault. Its group is the attribute, where the peer names one.
KINDS = {
    r"For instance:\s+FILE_|for header entity": {"syntax/header"},
    r"Rule IfcRoot.UR1:\s+The attribute (GlobalId)": {"model/duplicate-guid"},
    r"The attribute (GlobalId) should be valid": {"model/invalid-guid"},
    r"Rule IfcApplication.UR\d:\s+The (?:attribute|combination of attributes) (\w+)": {"model/unique"},
    r"(\w+) Attribute not optional": {"schema/required"},
    r"(\w+) Attribute is derived": {"schema/derived"},
    r"(\w+) With inverse:": {"model/inverse-count"},
    r"(\w+) (?:With attribute:|Invalid attribute value)": WRONG_VALUE,
    r"Expected \d+ attribute values": {"schema/attribute-count"},
    r"An enumeration literal": {"schema/enumeration"},
    r"Entity \w+ is abstract": {"schema/abstract-type"},
}


def peer_reports(path):
    """What IfcOpenShell reports, as (#number, text), or None if it cannot read the file.

    The number is HEADER where a report is on no instance.
    """
    from ifcopenshell import Error, validate

    logger = validate.json_logger()
    with TemporaryDirectory() as folder:
        # The peer does not have IFC4X3, which ifcj reads as IFC4X3_ADD2.
        copy = Path(folder, path.name)
        copy.write_bytes(path.read_bytes().replace(b"'IFC4X3'", b"'IFC4X3_ADD2'"))
        try:
            validate.validate(str(copy), logger, express_rules=False)
        except Error:
            return None
    if any(each["message"].startswith("Unsupported schema") for each in logger.statements):
        return None
    return [(_number(each), f"{each.get('attribute') or ''} {each['message']}") for each in logger.statements]


def _number(statement):
    instance, message = statement.get("instance"), statement["message"]
    if re.match(r"For instance:\s+FILE_", message):
        return HEADER
    if hasattr(instance, "id"):
        return instance.id()
    match = re.search(r"#(\d+)", f"{instance} {message}")
    return int(match[1]) if match else HEADER


def compare(path, reports):
    """The peer's reports that ifcj has no finding for, and ifcj's errors on instances that the peer passes."""
    findings = ifcj.check(path, ignore=["syntax/release"]).findings
    ours = defaultdict(list)
    for finding in findings:
        for number in _subjects(finding):
            ours[number].append(finding)
    theirs = {number for number, _ in reports}
    missed = [(number, text) for number, text in reports if not any(_agrees(each, text) for each in ours[number])]
    extra = [each for each in findings if each.severity == "error" and theirs.isdisjoint(_subjects(each))]
    return missed, extra


def _agrees(finding, text):
    """Whether the finding is of the kind, and on the attribute, that the peer's text reports."""
    for pattern, rules in KINDS.items():
        if match := re.search(pattern, text):
            return finding.rule in rules and match.groups() in ((), (finding.attribute,))
    return False


def _subjects(finding):
    """Of two instances with one key, each tool names both, but the peer may put its report on either."""
    numbers = {finding.express_id or HEADER}
    if match := re.search(r"(?:is already that of|must be unique, but) #(\d+)", finding.message):
        numbers.add(int(match[1]))
    return numbers


def _cached_reports(path, folder):
    if folder is None:
        return peer_reports(path)
    stored = folder / f"{path.name}.json"
    if not stored.exists():
        folder.mkdir(parents=True, exist_ok=True)
        stored.write_text(json.dumps(peer_reports(path)))
    return json.loads(stored.read_text())


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--cache", type=Path, help="a folder that keeps the peer's reports between runs")
    arguments = parser.parse_args()
    reported = misses = 0
    only_ours = defaultdict(list)
    for path in arguments.files:
        reports = _cached_reports(path, arguments.cache)
        if reports is None:
            print(f"the peer cannot read {path.name}")
            reports = []
        missed, extra = compare(path, reports)
        reported += len(reports)
        misses += len(missed)
        for number, text in missed:
            print(f"missed {path.name} #{number}: {' '.join(text.split())[:300]}")
        for finding in extra:
            only_ours[finding.rule, path.name].append(finding)
    for (rule, name), findings in sorted(only_ours.items()):
        first = findings[0]
        print(f"only ifcj: {rule} {name} ({len(findings)}), as #{first.express_id} {first.type}: {first.message}")
    print(f"{len(arguments.files)} files, {reported} reports of the peer, {misses} missed")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
