"""The difference for programs: one JSON document, with each element on a line of its own."""

from collections.abc import Iterator, Sequence
from typing import Any

from ifcj.changes.diff.results import Change, Difference, ElementDifference
from ifcj.model.elements.json_values import json_value
from ifcj.model.escaping import json_bytes
from ifcj.schemas.diff_schema import FORMAT


def render(difference: Difference) -> Iterator[bytes]:
    yield b'{"ifcjDiff":%d' % FORMAT
    for key, items in (("added", difference.added), ("removed", difference.removed), ("changed", difference.changed)):
        yield b',"%b":[%b]' % (key.encode(), _lines(items))
    files = {"before": difference.before, "after": difference.after}
    rest = {"unchanged": difference.unchanged, "files": files, "notCompared": difference.not_compared}
    yield b"," + json_bytes(rest)[1:] + b"\n"


def _lines(items: Sequence[ElementDifference]) -> bytes:
    return b"\n" + b",\n".join([json_bytes(_item(each)) for each in items]) + b"\n" if items else b""


def _item(item: ElementDifference) -> dict[str, Any]:
    found = {"ifcGuid": item.ifc_guid, "type": item.type, "name": item.name, "storey": item.storey}
    return {**found, "changes": list(map(_change, item.changes))} if item.changes else found


def _change(change: Change) -> dict[str, Any]:
    found = {
        "what": change.what,
        "before": json_value(change.before),
        "after": json_value(change.after),
        "aspect": change.aspect,
        "how": change.how,
    }
    for key, sides in (("units", change.units), ("measures", change.measures)):
        if any(sides):
            found[key] = {"before": sides[0], "after": sides[1]}
    return found
