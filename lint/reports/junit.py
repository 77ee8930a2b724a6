"""The report as JUnit XML: a suite for each file, and a test case for each finding or met specification."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ifcj.lint.report import Report, Specification
from ifcj.lint.reports.phrases import details, place, share, subject
from ifcj.model.errors import IfcjError
from ifcj.model.escaping import xml_text
from ifcj.model.findings import Finding


def render(report: Report) -> Iterator[bytes]:
    by_file: dict[str, list[Finding]] = {file: [] for file in report.files}
    for finding in report.findings:
        by_file.setdefault(finding.file, []).append(finding)
    quiet: dict[str, list[Specification]] = {file: [] for file in by_file}
    for specification, about in report.by_specification().items():
        if not about:
            quiet.setdefault(specification.model, []).append(specification)
    tests = sum(len(by_file[file]) + len(quiet[file]) or 1 for file in by_file) + len(report.unreadable)
    counts = _counts(tests, sum(map(report.count, report.failing)), len(report.unreadable))
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="ifcj" {counts}>\n'.encode()
    for file, findings in by_file.items():
        yield from map(str.encode, _suite(xml_text(file), findings, quiet[file], report))
    for error in report.unreadable:
        yield _unreadable(error).encode()
    yield b"</testsuites>\n"


def _counts(tests: int, failures: int, errors: int) -> str:
    return f'tests="{tests}" failures="{failures}" errors="{errors}"'


def _suite(file: str, findings: Sequence[Finding], quiet: Sequence[Specification], report: Report) -> Iterator[str]:
    failing = report.failing
    failures = sum(finding.severity in failing for finding in findings)
    yield f'<testsuite name="{file}" {_counts(len(findings) + len(quiet) or 1, failures, 0)}>\n'
    if not findings and not quiet:
        if report.left_out:  # The file may have findings, so it must not be shown as passed.
            yield f'  <testcase classname="{file}" name="none of the gravest findings"><skipped/></testcase>\n'
        else:
            yield f'  <testcase classname="{file}" name="no findings"/>\n'
    seen: Counter[str] = Counter()

    def case(name: str, line: int | None, outcome: str) -> str:
        seen[name] += 1
        # CI servers merge test cases of one name.
        name = xml_text(name if seen[name] == 1 else f"{name} ({seen[name]})")
        at = f' line="{line}"' if line else ""
        return f'  <testcase classname="{file}" name="{name}" file="{file}"{at}>{outcome}</testcase>\n'

    for finding in findings:
        words = (finding.rule, f"{finding.specification.name}:" if finding.specification else "", subject(finding))
        name = " ".join(filter(None, words)).removesuffix(":")
        yield case(name, finding.line, _outcome(finding, finding.severity in failing))
    for specification in quiet:
        yield case(f"ids {specification.name}", None, _share(specification))
    yield "</testsuite>\n"


def _share(specification: Specification) -> str:
    """It is not shown as passed if it applied to nothing, or if its findings are in the baseline or left out."""
    text = xml_text(share(specification))
    tested = specification.outcome == "pass" and (specification.applicable or specification.cardinality == "prohibited")
    return f"<system-out>{text}</system-out>" if tested else f'<skipped message="{text}"/>'


def _outcome(finding: Finding, fails: bool) -> str:
    body = "\n".join(map(xml_text, [f"{place(finding)} {finding.severity} {finding.rule}", *details(finding)]))
    if fails:
        return f'<failure type="{finding.severity}" message="{xml_text(finding.message)}">{body}</failure>'
    return f"<system-out>{body}</system-out>"


def _unreadable(error: IfcjError) -> str:
    file = xml_text(error.file or "")
    outcome = f'<error type="unreadable" message="{xml_text(error.cause)}">{xml_text(str(error))}</error>'
    return (
        f'<testsuite name="{file}" {_counts(1, 0, 1)}>\n'
        f'  <testcase classname="{file}" name="unreadable" file="{file}">{outcome}</testcase>\n'
        "</testsuite>\n"
    )
