"""How the reports name a finding's place, instance and owners. Each renderer escapes these for its format."""

from collections import Counter
from collections.abc import Iterable

from ifcj.lint.report import Report, Specification
from ifcj.model.errors import IfcjError
from ifcj.model.findings import SEVERITIES, Finding, Owner
from ifcj.model.wording import counted, listing, show

_ELEMENTS_NAMED = 3


def place(of: Finding | IfcjError) -> str:
    """`doors.ifc:41:1`, as far as it is known."""
    return ":".join([str(part) for part in (of.file, of.line, of.column) if part])


def file_name(path: str) -> str:
    """Without its folders, whichever system it comes from."""
    return path.replace("\\", "/").rpartition("/")[2]


def subject(finding: Finding) -> str:
    """`#10 IfcPropertyBoundedValue 'OverallHeight'`, or nothing for a finding on the whole file."""
    number = None if finding.express_id is None else f"#{finding.express_id}"
    guid = finding.ifc_guid and f"({finding.ifc_guid})"
    return " ".join(filter(None, (number, finding.type, finding.name and show(finding.name), guid)))


def owners(finding: Finding) -> str:
    """`in 'Pset_Limits' on IfcDoor 'Entrance' (2O2Fr$t4X7Zf8NOew3FLOH)`, or nothing."""
    words = [f"in {show(each.name) if each.name else f'#{each.express_id} {each.type}'}" for each in finding.sets]
    others = [each for each in finding.elements if each.express_id != finding.express_id]
    if others:
        named = [element(each) for each in others[:_ELEMENTS_NAMED]]
        more = max(finding.element_count, len(finding.elements)) - len(finding.elements) + len(others) - len(named)
        words.append(f"on {listing([*named, f'{more:,} more'] if more else named)}")
    return " ".join(words)


def details(finding: Finding, *, with_owners: bool = True) -> list[str]:
    """The lines below a finding's heading: the message, the owners and the JSON Pointer."""
    lines = finding.message, owners(finding) if with_owners else "", finding.pointer and f"at {finding.pointer}"
    return [line for line in lines if line]


def severity_counts(findings: Iterable[Finding]) -> str:
    """`2 errors and 1 note`, or nothing."""
    counts = Counter(each.severity for each in findings)
    return listing([counted(counts[severity], severity) for severity in SEVERITIES if counts[severity]])


def totals(report: Report) -> str:
    """`2 errors and 1 note in 3 files`, and what the baseline left out or could not be read."""
    found = severity_counts(report.findings)
    parts = []
    if report.files or found or not report.unreadable:
        nothing = "No new findings" if report.baselined else "No findings"
        parts.append(f"{found or nothing} in {counted(len(report.files), 'file')}")
    if report.baselined:
        parts.append(f"{counted(report.baselined, 'known finding')} in the baseline")
    if report.left_out:
        parts.append(f"{report.left_out:,} more left out")
    if report.unreadable:
        parts.append(f"{counted(len(report.unreadable), 'file')} could not be read")
    return "; ".join(parts)


def specification_tables(report: Report) -> list[tuple[str, list[Specification]]]:
    """For each IDS and model, a heading that counts the specifications that are met, and all of them."""
    tables: dict[tuple[str, str], list[Specification]] = {}
    for each in report.specifications:
        tables.setdefault((each.model, each.file), []).append(each)
    found = []
    for (model, file), rows in tables.items():
        met = sum(each.outcome == "pass" for each in rows)
        who = model if len(report.files) > 1 else "The model"
        found.append((f"{who} meets {met:,} of {counted(len(rows), 'specification')} in {file}", rows))
    return found


def share(specification: Specification) -> str:
    """`75% pass (9 of 12)`: how many of the elements that it applies to pass, or why there is no such figure."""
    applicable, passed = specification.applicable, specification.applicable - specification.failed
    if not specification.checked:
        return "could not be checked"
    if not applicable:
        return "applies to nothing" + {"required": ", but must", "prohibited": ", as it must"}.get(
            specification.cardinality, ""
        )
    if specification.cardinality == "prohibited":
        return f"prohibits {counted(applicable, 'element')}"
    # Rounded towards the middle, so that 0% means none and 100% all.
    percent = max(100 * passed // applicable, min(passed, 1))
    return f"{percent}% pass ({passed:,} of {applicable:,})"


def element(owner: Owner) -> str:
    """`IfcDoor 'Entrance' (2O2Fr$t4X7Zf8NOew3FLOH)`."""
    name = f" {show(owner.name)}" if owner.name else ""
    return f"{owner.type}{name} ({owner.ifc_guid or f'#{owner.express_id}'})"
