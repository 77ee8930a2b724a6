"""Holds `ifcj fix` to its promises on real models, and has IfcOpenShell open the results. Run by hand:

python tests/peers/fixes.py ../shared/corpus/spf/*.ifc* ../shared/corpus/rules/*.ifc
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import ifcopenshell

import ifcj

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.fixed_models import broken_promises


def unread_by_peer(content: bytes) -> int | None:
    """How many instances IfcOpenShell does not read. None if it refuses the file."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "fixed.ifc")
        path.write_bytes(content)
        try:
            return len(ifcj.read(content)) - len(list(ifcopenshell.open(path)))
        except (ifcopenshell.Error, OSError):
            return None


def main(paths: list[str]) -> int:
    faulty = clean = clean_if_safe = failures = 0
    for path in paths:
        report = ifcj.check(path)
        if not report.findings:
            continue
        safe, unsafe = ifcj.fix(path), ifcj.fix(path, unsafe=True)
        broken = list(broken_promises(path, safe, unsafe))
        if unread := {unread_by_peer(each.content) for each in (safe, unsafe)} - {0}:
            before = unread_by_peer(ifcj.convert(path, to="spf", lint=False).content)
            broken += [f"IfcOpenShell reads less than before: {unread}"] if unread != {before} else []
            print(f"{Path(path).name}: IfcOpenShell does not read all of it, also before the fixes ({before})")
        errors = [each.count("error") for each in (report, safe.report, unsafe.report)]
        if errors[0] or broken:
            left = sorted({each.rule for each in unsafe.report.findings if each.severity == "error"})
            print(f"{Path(path).name}: {errors[0]} errors, {errors[1]} after fix, {errors[2]} with --unsafe", *left)
        for each in broken:
            print(f"  FAILED: {each}")
        faulty += bool(errors[0])
        clean_if_safe += bool(errors[0] and not errors[1])
        clean += bool(errors[0] and not errors[2])
        failures += len(broken)
    print(f"Of {faulty} models with errors, {clean_if_safe} have none after fix, and {clean} with --unsafe.")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
