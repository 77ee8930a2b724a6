"""What must hold for the fixes of any model."""

from collections import Counter

import ifcj


def _counts(source):
    return Counter((each.rule, each.severity) for each in ifcj.check(source, select=["ALL"]).findings)


def broken_promises(source, safe, unsafe):
    """`safe` and `unsafe` are the results of `ifcj.fix` for the source."""
    if added := _counts(safe.content) - _counts(source):
        yield f"the safe fixes add findings: {dict(added)}"
    if difference := ifcj.diff(source, safe.content):
        yield f"the safe fixes change elements: {ifcj.write_diff(difference).decode()}"
    for repair, guessing in ((safe, False), (unsafe, True)):
        again = ifcj.fix(repair.content, unsafe=guessing)
        if again.fixed or again.content != repair.content:
            yield f"a second run changes the model again, with unsafe={guessing}"
    if offered := {each.rule for each in unsafe.report.findings if each.fix}:
        yield f"findings still offer a fix: {offered}"
