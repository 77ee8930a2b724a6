"""The difference for people at a terminal. Elements that changed alike stand together."""

from collections.abc import Iterator, Sequence

from ifcj.changes.diff.phrases import changed_alike, sentence, summary, title
from ifcj.changes.diff.results import Difference, ElementDifference
from ifcj.model.escaping import log_text

_COLOURS = {"+": "32", "-": "31", "~": "33"}


def render(difference: Difference, *, colour: bool = False) -> Iterator[bytes]:
    paragraphs = [_titles("+", difference.added, colour), _titles("-", difference.removed, colour)]
    paragraphs += [
        [*_titles("~", items, colour), *(f"    {log_text(sentence(each))}" for each in items[0].changes)]
        for items in changed_alike(difference)
    ]
    paragraphs.append([*map(log_text, difference.not_compared), summary(difference)])
    yield ("\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n").encode()


def _titles(sign: str, items: Sequence[ElementDifference], colour: bool) -> list[str]:
    lines = [f"{sign} {log_text(title(item))}" for item in items]
    return [f"\x1b[{_COLOURS[sign]}m{line}\x1b[0m" for line in lines] if colour else lines
