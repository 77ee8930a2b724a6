"""The difference as one web page that holds its own style and script. All of it can be read without the script."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template

from ifcj.changes.diff.phrases import changed_alike, sides, totals
from ifcj.changes.diff.results import Change, Difference, ElementDifference
from ifcj.model.escaping import xml_text
from ifcj.model.pages import source_hash, with_base_style
from ifcj.model.wording import counted

_PAGE = Path(__file__).with_name("page")
# A longer list of elements is folded.
_MOST_UNFOLDED = 5
_MOST_IN_OVERVIEW = 12


def render(difference: Difference) -> Iterator[bytes]:
    style, script, page = (
        (_PAGE / name).read_text(encoding="utf-8") for name in ("style.css", "search.js", "page.html")
    )
    style = with_base_style(style)
    before, after = (name.replace("\\", "/") for name in (difference.before, difference.after))
    names = before.rpartition("/")[2], after.rpartition("/")[2]
    yield (
        Template(page)
        .substitute(
            style=style,
            style_hash=source_hash(style),
            script=script,
            script_hash=source_hash(script),
            title=xml_text(" → ".join(names if names[0] != names[1] else (before, after))),
            summary="\n".join(_summary(difference)),
            sections="\n".join(_sections(difference)),
        )
        .encode()
    )


def _summary(difference: Difference) -> Iterator[str]:
    same = f"{counted(difference.unchanged, 'element is', 'elements are')} the same in both."
    said = xml_text(" ".join([same, *difference.not_compared]))
    tone, verdict = ("warning", totals(difference)) if difference else ("pass", "No difference")
    yield f'<div class="result {tone}"><strong>{verdict}</strong><p>{said}</p></div>'
    if difference:
        yield '<dl class="counts">'
        for how, items in (
            ("changed", difference.changed),
            ("added", difference.added),
            ("removed", difference.removed),
        ):
            yield f'<div class="{how if items else "none"}"><dt>{how.title()}</dt><dd>{len(items):,}</dd></div>'
        yield "</dl>"


def _sections(difference: Difference) -> Iterator[str]:
    if difference.changed:
        yield from _overview(difference.changed)
        yield '<section class="changed"><h2>Changed</h2>'
        for items in changed_alike(difference):
            yield '<article class="card">'
            yield from _elements(items, counted(len(items), "element"))
            yield from _changes(items[0].changes)
            yield "</article>"
        yield "</section>"
    for how, listed in (("added", difference.added), ("removed", difference.removed)):
        by_class: dict[str, list[ElementDifference]] = {}
        for item in listed:
            by_class.setdefault(item.type, []).append(item)
        if by_class:
            yield f'<section class="{how}"><h2>{how.title()}</h2>'
            for name, items in by_class.items():
                yield from ('<article class="card">', *_elements(items, f"{len(items):,} × {name}"), "</article>")
            yield "</section>"


def _overview(changed: Sequence[ElementDifference]) -> Iterator[str]:
    """What changed most often, with the number of its elements. The script lets each filter the page."""
    counts = Counter(what for item in changed for what in dict.fromkeys(each.what for each in item.changes))
    yield '<p id="overview">'
    for what, count in counts.most_common(_MOST_IN_OVERVIEW):
        yield f'<button type="button" value="{xml_text(what)}">{xml_text(what)} <b>{count:,}</b></button>'
    if len(counts) > _MOST_IN_OVERVIEW:
        yield f"<span>and {len(counts) - _MOST_IN_OVERVIEW:,} more</span>"
    yield "</p>"


def _elements(items: Sequence[ElementDifference], heading: str) -> Iterator[str]:
    folded = len(items) > _MOST_UNFOLDED
    if folded:
        examples = ", ".join(list(dict.fromkeys(each.name or each.type for each in items))[:2])
        yield f"<details><summary><b>{xml_text(heading)}</b> <span>such as {xml_text(examples)}</span></summary>"
    yield "<ul>"
    for item in items:
        name, entity, storey, guid = (
            xml_text(each or "") for each in (item.name, item.type, item.storey, item.ifc_guid)
        )
        yield f"<li><b>{name}</b> <span>{entity}{f' in {storey}' if storey else ''}</span> <code>{guid}</code></li>"
    yield "</ul></details>" if folded else "</ul>"


def _changes(changes: Sequence[Change]) -> Iterator[str]:
    yield '<table><tr><th scope="col">What</th><th scope="col">Before</th><th scope="col">After</th></tr>'
    for change in changes:
        before, after = map(xml_text, sides(change))
        before = before if change.how == "added" else f"<del>{before}</del>"
        after = after if change.how == "removed" else f"<ins>{after}</ins>"
        yield f'<tr><th scope="row">{xml_text(change.what)}</th><td>{before}</td><td>{after}</td></tr>'
    yield "</table>"
