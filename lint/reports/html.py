"""The report as one web page that holds its own style, script and data."""

import math
from base64 import b64encode
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from hashlib import sha256
from pathlib import Path
from string import Template
from typing import Any

from ifcj.lint.families import built_in_rule
from ifcj.lint.report import Report
from ifcj.lint.reports import phrases
from ifcj.lint.rule import Rule
from ifcj.model.escaping import json_bytes, xml_text
from ifcj.model.findings import SEVERITIES, Finding, Owner
from ifcj.model.wording import counted, listing, printable

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("dom.js", "figures.js", "findings.js", "list.js")
# Mail programs preview an attachment without running its script. They get this many findings as plain markup.
_MOST_WITHOUT_SCRIPT = 200
_MOST_FILES_LISTED = 500


def render(report: Report) -> Iterator[bytes]:
    """The page, in pieces. Its summary is markup, and a script draws the findings that are in view from JSON."""
    style = _asset("style.css")
    script = "\n".join(map(_asset, _SCRIPTS))
    before, after = _asset("page.html").split("$data")
    fields = {
        "style": style,
        "style_hash": _hash(style),
        "script": script,
        "script_hash": _hash(script),
        "title": xml_text(_title(report)),
        "summary": "\n".join(_summary(report)),
        "plain_findings": "\n".join(_plain_findings(report)),
    }
    yield Template(before).substitute(fields).encode()
    yield from _data(report)
    yield Template(after).substitute(fields).encode()


def _asset(name: str) -> str:
    return (_PAGE / name).read_text(encoding="utf-8")


def _hash(source: str) -> str:
    return "sha256-" + b64encode(sha256(source.encode()).digest()).decode()


def _title(report: Report) -> str:
    names = {*report.files, *(error.file or "" for error in report.unreadable)}
    if len(names) == 1:
        return names.pop().replace("\\", "/").rpartition("/")[2] or "Model"
    return counted(len(names), "file")


def _summary(report: Report) -> Iterator[str]:
    outcome, word = ("pass", "Passed") if report.passed else ("fail", "Failed")
    yield f'<div class="verdict {outcome}"><strong>{word}</strong><p>{_reason(report)}</p></div>'
    if report.findings:
        yield '<dl class="counts">'
        for severity in SEVERITIES:
            count = report.count(severity)
            noun = severity.title() + ("" if count == 1 else "s")
            yield f'<div class="{severity if count else "none"}"><dt>{noun}</dt><dd>{count:,}</dd></div>'
        yield "</dl>"
    if report.unreadable:
        yield f'<section class="unreadable"><h2>{counted(len(report.unreadable), "file")} could not be read</h2><ul>'
        yield from (f"<li>{xml_text(str(error))}</li>" for error in report.unreadable)
        yield "</ul></section>"
    if len(report.files) > 1:
        yield from _file_table(report)


def _reason(report: Report) -> str:
    """Why the check passed or failed, and what the page does not show."""
    failing = report.failing
    counts = [counted(count, severity) for severity in failing if (count := report.count(severity))]
    sentences = []
    if counts:
        faulty = {finding.file for finding in report.findings if finding.severity in failing}
        where = f" in {len(faulty):,} of {len(report.files):,} files" if len(report.files) > 1 else ""
        sentences.append(f"The check found {listing(counts)}{where}.")
    elif report.findings:
        sentences.append(f"There are no {listing([f'{severity}s' for severity in failing], 'or')}.")
    elif report.files:
        sentences.append(f"No {'new ' if report.baselined else ''}findings in {counted(len(report.files), 'file')}.")
    if report.unreadable:
        sentences.append(f"{counted(len(report.unreadable), 'file')} could not be checked.")
    if report.baselined:
        sentences.append(f"The baseline hides {counted(report.baselined, 'known finding')}.")
    return " ".join(sentences) or "No file was checked."


def _file_table(report: Report) -> Iterator[str]:
    counts = Counter((finding.file, finding.severity) for finding in report.findings)
    worst_first = sorted(report.files, key=lambda file: [-counts[file, severity] for severity in SEVERITIES])
    yield f'<details class="files"><summary>{counted(len(report.files), "file")} checked</summary><table><tr>'
    yield from (f'<th scope="col">{heading}</th>' for heading in ("File", "Errors", "Warnings", "Notes"))
    for file in worst_first[:_MOST_FILES_LISTED]:
        cells = "".join(f"<td>{counts[file, severity]:,}</td>" for severity in SEVERITIES)
        yield f'</tr><tr><th scope="row">{xml_text(file)}</th>{cells}'
    yield "</tr></table>"
    if rest := worst_first[_MOST_FILES_LISTED:]:
        yield f"<p>And {counted(len(rest), 'more file')}.</p>"
    yield "</details>"


def _plain_findings(report: Report) -> Iterator[str]:
    if not report.findings:
        return
    gravest = sorted(report.findings, key=lambda finding: SEVERITIES.index(finding.severity))[:_MOST_WITHOUT_SCRIPT]
    yield (
        f'<p class="status">{len(gravest):,} of {counted(len(report.findings), "finding")}. '
        "Open this file in a browser, with JavaScript, to search them all and see their figures.</p>"
    )
    for finding in gravest:
        words = (finding.severity, finding.rule, phrases.subject(finding), phrases.owners(finding))
        about = " · ".join(filter(None, (*words, phrases.place(finding))))
        yield f'<article class="finding"><h3>{xml_text(finding.message)}</h3>'
        yield f'<p class="subject">{xml_text(about)}</p></article>'


class _Pool:
    """Numbers each distinct value. Findings repeat their rules, files and owners, which the page holds only once."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {None: 0}

    def __call__(self, value: Hashable) -> int:
        return self.numbers.setdefault(value, len(self.numbers))


def _data(report: Report) -> Iterator[bytes]:
    """The JSON that findings.js unpacks."""
    texts, owners = _Pool(), _Pool()
    yield b'{"findings":['
    for index, finding in enumerate(report.findings):
        yield (b"," if index else b"") + _json(_row(finding, texts, owners))
    yield b'],"owners":' + _json([_owner(owner, texts) for owner in owners.numbers])
    yield b',"texts":' + _json(_plain(list(texts.numbers)))
    rules = map(built_in_rule, sorted({finding.rule for finding in report.findings}))
    yield b',"rules":' + _json([_explanation(rule) for rule in rules if rule]) + b"}"


def _row(finding: Finding, texts: _Pool, owners: _Pool) -> list[Any]:
    excerpt = finding.excerpt
    pieces = excerpt and (
        excerpt.text[: excerpt.start],
        excerpt.text[excerpt.start : excerpt.end],
        excerpt.text[excerpt.end :],
    )
    words = (
        *(finding.rule, finding.severity, finding.message, finding.file),
        *(finding.type, finding.name, finding.ifc_guid, finding.attribute),
        *(finding.expected, finding.found, finding.pointer),
    )
    return [
        list(map(texts, words)),
        # A #number may be past the integers that JavaScript holds exactly.
        None if finding.express_id is None else str(finding.express_id),
        finding.line,
        finding.column,
        list(map(texts, pieces or ())),
        list(map(owners, finding.sets)),
        list(map(owners, finding.elements)),
        finding.element_count,
        _plain(finding.figure),
    ]


def _owner(owner: Hashable, texts: _Pool) -> list[Any]:
    if not isinstance(owner, Owner):
        return []
    return [str(owner.express_id), texts(owner.type), texts(owner.name), texts(owner.ifc_guid)]


def _explanation(rule: Rule) -> dict[str, Any]:
    return {
        "name": rule.name,
        "summary": rule.summary,
        "why": rule.paragraphs[1:],
        "clause": rule.clause,
    }


def _plain(value: Any) -> Any:
    """Data that JSON can hold, with the characters that would hide or reorder text spelt out."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else printable(str(value))


def _json(value: Any) -> bytes:
    # With no `<` in it, no text can end the script element that holds the data.
    return json_bytes(value).replace(b"<", b"\\u003c")
