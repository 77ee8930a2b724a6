"""Compares which instance breaks which WHERE rule, according to ifcj and to IfcOpenShell.

    python tests/peers/where_rules.py [--cache FOLDER] FILE...

It prints each disagreement, and exits with 1 if there is one. The peer needs minutes, so --cache keeps its reports.
"""

import argparse
import json
import sys
from pathlib import Path

import ifcopenshell
import ifcopenshell.validate

import ifcj
from ifcj.lint.families import default_rules
from ifcj.lint.registry import rules_named


def peer_reports(path):
    """`[#number or None, label, text]` for each broken rule. A global rule has no #number."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(str(path)), logger, express_rules=True)
    return [
        [None if each["type"] == "global_rule" else each["instance"].id(), each["attribute"], each["message"][:600]]
        for each in logger.statements
        if each.get("type", "").endswith("_rule") and each["level"] == "error"
    ]


def cached_reports(path, cache):
    if cache is None:
        return peer_reports(path)
    kept = cache / f"{path.name}.json"
    if not kept.exists():
        cache.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(peer_reports(path)))
    return json.loads(kept.read_text())


def compare(path, reports):
    """How many broken rules both report, and those that only one of them does, by who reports which label."""
    model = ifcj.read(path)
    labels = {rule.name: rule.labels_in(model.release) for rule in (*default_rules(), *rules_named("where"))}
    theirs = {(number, label) for number, label, _ in reports}
    # The peer names a global rule without its label, and without an instance.
    in_global = {f"{name}.{label}": name for name, each in model.release.rules.items() for label in each}
    agreed, alone = set(), {}
    for finding in ifcj.check(model, select=["where"]).findings:
        stands_for = labels.get(finding.rule, ())
        ours = {(None, in_global[each]) if each in in_global else (finding.express_id, each) for each in stands_for}
        agreed |= ours & theirs
        # A warning is for what the release has no formal rule on.
        if ours and not ours & theirs and finding.severity == "error":
            alone.setdefault(("ifcj", finding.rule), set()).add(finding.express_id)
    for number, label in theirs - agreed:
        alone.setdefault(("the peer", label), set()).add(number)
    return len(agreed), alone


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cache", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    compared = agreements = disagreements = 0
    for path in arguments.files:
        try:
            reports = cached_reports(path, arguments.cache)
        except Exception as error:
            print(f"{path.name}: the peer cannot check it: {type(error).__name__}: {error}")
            continue
        agreed, alone = compare(path, reports)
        compared += 1
        agreements += agreed
        for (who, rule), numbers in sorted(alone.items()):
            disagreements += len(numbers)
            some = " ".join(f"#{each}" for each in sorted(numbers - {None})[:3])
            print(f"{path.name}: only {who} reports {rule}, {len(numbers)} times {some}")
    print(f"{compared} files: {agreements} agreements, {disagreements} disagreements")
    return bool(disagreements)


if __name__ == "__main__":
    sys.exit(main())
