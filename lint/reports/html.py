"""The report as one web page that holds its own style, script and data."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from string import Template
from typing import Any

from ifcj.lint.families import built_in_rule
from ifcj.lint.report import Overview, Report, Specification
from ifcj.lint.reports import phrases
from ifcj.lint.reports.problems import Problem, affected, element_lists, problems_of
from ifcj.lint.rule import Rule
from ifcj.model.escaping import json_bytes, xml_text
from ifcj.model.findings import SEVERITIES, Finding, Owner
from ifcj.model.pages import source_hash, with_base_style
from ifcj.model.wording import counted, listing, printable

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("dom.js", "figures.js", "findings.js", "list.js")
# Mail programs preview an attachment without running its script. They get this many problems as plain markup.
_MOST_WITHOUT_SCRIPT = 200
_MOST_FILES_LISTED = 500
_MOST_TABLES_OPEN = 3


def render(report: Report) -> Iterator[bytes]:
    """The page, in pieces. Its summary is markup, and a script draws the findings that are in view from JSON."""
    problems = problems_of(report.findings)
    style = with_base_style(_asset("style.css"))
    # The service's page imports some of these files. Here they become one module.
    script = re.sub(r"(?m)^import .*\n", "", "\n".join(map(_asset, _SCRIPTS)))
    before, after = _asset("page.html").split("$data")
    fields = {
        "style": style,
        "style_hash": source_hash(style),
        "script": script,
        "script_hash": source_hash(script),
        "title": xml_text(_title(report)),
        "model": xml_text(provenance(report.models[0])) if len(report.models) == len(report.files) == 1 else "",
        "summary": "\n".join(_summary(report)),
        "plain_problems": "\n".join(_plain_problems(problems)),
        "specifications": "\n".join(_specifications(report)),
    }
    yield Template(before).substitute(fields).encode()
    yield from _data(problems)
    yield Template(after).substitute(fields).encode()


def _asset(name: str) -> str:
    return (_PAGE / name).read_text(encoding="utf-8")


def _title(report: Report) -> str:
    names = {*report.files, *(error.file or "" for error in report.unreadable)}
    if len(names) == 1:
        return phrases.file_name(names.pop()) or "Model"
    return counted(len(names), "file")


def provenance(model: Overview) -> str:
    """`IFC4 · exported by Modeller 2 · 2026-01-31 09:30`."""
    date = model.date and re.sub(r"\A([\d-]{10})T(\d\d:\d\d).*", r"\1 \2", model.date)
    return " · ".join(filter(None, (model.schema, model.exporter and f"exported by {model.exporter}", date)))


def _summary(report: Report) -> Iterator[str]:
    outcome, word = ("pass", "Passed") if report.passed else ("fail", "Failed")
    yield f'<div class="result {outcome}"><strong>{word}</strong><p>{_reason(report)}</p></div>'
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
        faulty = {finding.file for finding in report.findings if finding.severity in failing} & set(report.files)
        where = f" in {len(faulty):,} of {len(report.files):,} files" if len(report.files) > 1 else ""
        sentences.append(f"The check found {listing(counts)}{where}.")
    elif report.findings:
        sentences.append(f"There are no {listing([f'{severity}s' for severity in failing], 'or')}.")
    elif report.files:
        sentences.append(f"No {'new ' if report.baselined else ''}findings in {counted(len(report.files), 'file')}.")
    if report.specifications:
        met = sum(each.outcome == "pass" for each in report.specifications)
        total = counted(len(report.specifications), "specification")
        sentences.append(f'<a href="#specifications">{met:,} of {total}</a> {"is" if met == 1 else "are"} met.')
    if report.left_out:
        sentences.append(f"{counted(report.left_out, 'finding')} did not fit into this report.")
    if report.unreadable:
        sentences.append(f"{counted(len(report.unreadable), 'file')} could not be checked.")
    if report.baselined:
        sentences.append(f"The baseline hides {counted(report.baselined, 'known finding')}.")
    return " ".join(sentences) or "No file was checked."


def _file_table(report: Report) -> Iterator[str]:
    counts = Counter((finding.file, finding.severity) for finding in report.findings)
    models = {each.file: each for each in report.models}
    worst_first = sorted(report.files, key=lambda file: [-counts[file, severity] for severity in SEVERITIES])
    yield f'<details class="files"><summary>{counted(len(report.files), "file")} checked</summary><table><tr>'
    yield from (f'<th scope="col">{heading}</th>' for heading in ("File", "Errors", "Warnings", "Notes"))
    for file in worst_first[:_MOST_FILES_LISTED]:
        cells = "".join(f"<td>{counts[file, severity]:,}</td>" for severity in SEVERITIES)
        about = f'<span class="detail">{xml_text(provenance(models[file]))}</span>' if file in models else ""
        yield f'</tr><tr><th scope="row">{xml_text(file)} {about}</th>{cells}'
    yield "</tr></table>"
    if rest := worst_first[_MOST_FILES_LISTED:]:
        yield f"<p>And {counted(len(rest), 'more file')}.</p>"
    yield "</details>"


def _specifications(report: Report) -> Iterator[str]:
    """A table for each IDS and model, with what fails at the top."""
    tables = phrases.specification_tables(report)
    for heading, specifications in tables:
        yield f'<details class="specifications"{" open" if len(tables) <= _MOST_TABLES_OPEN else ""}>'
        yield f"<summary><h2>{xml_text(heading)}</h2></summary><ul>"
        yield from map(_specification, sorted(specifications, key=lambda each: each.outcome == "pass"))
        yield "</ul></details>"


def _specification(specification: Specification) -> str:
    applicable, outcome = specification.applicable, specification.outcome
    tone = "none" if outcome == "pass" and not applicable and specification.cardinality == "optional" else outcome
    meter = f'<progress aria-hidden="true" max="{applicable}" value="{applicable - specification.failed}"></progress>'
    about = " · ".join(filter(None, (specification.identifier, specification.description)))
    return (
        f'<li class="{tone}"><span class="badge">{outcome.title()}</span>'
        f'<div><b>{xml_text(specification.name)}</b> <span class="detail">{xml_text(about)}</span></div>'
        f'<p class="share">{meter if applicable else ""}{phrases.share(specification)}</p></li>'
    )


def _plain_problems(problems: Sequence[Problem]) -> Iterator[str]:
    if not problems:
        return
    shown = problems[:_MOST_WITHOUT_SCRIPT]
    yield (
        f'<p class="status">{len(shown):,} of {counted(len(problems), "problem")}. '
        "Open this file in a browser, with JavaScript, to see each finding and element.</p>"
    )
    for problem in shown:
        first = problem.findings[0]
        message = first.message if first.message != problem.headline else None
        example = (phrases.place(first), phrases.subject(first), message, phrases.owners(first))
        yield f'<article class="finding"><h3>{xml_text(problem.headline)}</h3>'
        for words in ((problem.extent, first.rule), example, (problem.remedy,)):
            if any(words):
                yield f'<p class="subject">{xml_text(" · ".join(filter(None, words)))}</p>'
        yield "</article>"


class _Pool:
    """Numbers each distinct value. Findings repeat their rules, files and owners, which the page holds only once."""

    def __init__(self) -> None:
        self.numbers: dict[Any, int] = {None: 0}

    def __call__(self, value: Hashable) -> int:
        return self.numbers.setdefault(value, len(self.numbers))


def _data(problems: Sequence[Problem]) -> Iterator[bytes]:
    """The JSON that findings.js unpacks. The findings are in the order of their problems."""
    texts, owners, causes, lists = _Pool(), _Pool(), _Pool(), _Pool()
    yield b'{"findings":['
    before = b""
    for problem in problems:
        # The page shows it as one problem if several files have it.
        cause = causes((problem.cause, problem.headline, problem.advice, problem.menders))
        numbers = {
            id(each): lists((texts(problem.file), *map(owners, each))) for each in element_lists(problem.findings)
        }
        for finding in problem.findings:
            yield before + _json([cause, numbers[id(affected(finding))], *_row(finding, texts, owners)])
            before = b","
    described = [each and each[1:] for each in causes.numbers]
    yield b'],"problems":' + _json(plain_data(described))
    yield b',"elementLists":' + _json(list(lists.numbers))
    yield b',"owners":' + _json([_owner(owner, texts) for owner in owners.numbers])
    yield b',"texts":' + _json(plain_data(list(texts.numbers)))
    rules = map(built_in_rule, sorted({problem.cause.rule for problem in problems}))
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
        *(finding.expected, finding.found, finding.pointer, finding.advice),
    )
    return [
        list(map(texts, words)),
        # A #number may be past the integers that JavaScript holds exactly.
        None if finding.express_id is None else str(finding.express_id),
        finding.line,
        finding.column,
        list(map(texts, pieces or ())),
        list(map(owners, finding.sets)),
        finding.element_count,
        plain_data(finding.figure),
    ]


def _owner(owner: Owner | None, texts: _Pool) -> list[Any]:
    if owner is None:
        return []
    return [str(owner.express_id), texts(owner.type), texts(owner.name), texts(owner.ifc_guid), texts(owner.storey)]


def _explanation(rule: Rule) -> dict[str, Any]:
    return {
        "name": rule.name,
        "summary": rule.summary,
        "why": rule.paragraphs[1:],
        "clause": rule.clause,
    }


def plain_data(value: Any) -> Any:
    """Data that JSON can hold, with the characters that would hide or reorder text spelt out."""
    if isinstance(value, Mapping):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain_data, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else printable(str(value))


def _json(value: Any) -> bytes:
    # With no `<` in it, no text can end the script element that holds the data.
    return json_bytes(value).replace(b"<", b"\\u003c")
