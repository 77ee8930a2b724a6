"""How the text and the page word a difference. Each escapes these phrases for its format."""

from collections.abc import Iterable
from typing import Any

from ifcj.changes.diff.results import Change, Difference, ElementDifference
from ifcj.model.wording import counted, listing

_NOTHING = "nothing"
# What stands for content that differs in a way that its outline does not show.
_DIFFERENT = "different"


def totals(difference: Difference) -> str:
    """`2 elements changed and 1 removed`."""
    counts = {"changed": difference.changed, "added": difference.added, "removed": difference.removed}
    found = [(len(items), how) for how, items in counts.items() if items]
    if not found:
        return "no element changed"
    (count, how), *others = found
    return listing([f"{counted(count, 'element')} {how}", *(f"{count:,} {how}" for count, how in others)])


def summary(difference: Difference) -> str:
    if not difference:
        return f"No difference in {counted(difference.unchanged, 'element')}"
    return f"{totals(difference)}; {difference.unchanged:,} unchanged"


def changed_alike(difference: Difference) -> list[list[ElementDifference]]:
    """The changed elements, in groups whose changes read the same. Content that only "differs" need not be the same."""
    alike: dict[tuple[tuple[str, ...], ...], list[ElementDifference]] = {}
    for item in difference.changed:
        alike.setdefault(tuple([(each.what, *sides(each)) for each in item.changes]), []).append(item)
    return list(alike.values())


def title(item: ElementDifference) -> str:
    """`IfcDoor 'Entrance' (2O2Fr$t4X7Zf8NOew3FLOH)`."""
    return _element(item.type, item.name, item.ifc_guid)


def sides(change: Change) -> tuple[str, str]:
    """The value before and after. Where they would read the same, they say what else differs."""
    values = zip((change.before, change.after), change.units, strict=True)
    before, after = (_value(value, unit) for value, unit in values)
    if change.how != "changed":
        return (_NOTHING, _or_empty(after)) if change.how == "added" else (_or_empty(before), _NOTHING)
    old, new = change.measures
    if old != new and (before == after or (old and new)):
        return f"{before} ({old or 'no measure'})", f"{after} ({new or 'no measure'})"
    return (before, after) if before != after else (before, _DIFFERENT)


def sentence(change: Change) -> str:
    """`Name: 'Door' → 'Front door'`."""
    before, after = sides(change)
    if change.how != "changed":
        return f"{change.what}: {change.how} {after if change.how == 'added' else before}"
    return f"{change.what}: differs" if after == _DIFFERENT else f"{change.what}: {before} → {after}"


def _or_empty(text: str) -> str:
    return "without a value" if text == _NOTHING else text


def _element(entity: str, name: str | None, guid: str | None) -> str:
    return " ".join(filter(None, (entity, name and f"'{name}'", guid and f"({guid})")))


def _value(value: Any, unit: str | None = None) -> str:
    """Nothing is shortened, since the difference may be in the last letter."""
    if value is None or value == ():
        return _NOTHING
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0") + (f" {unit}" if unit else "")
    if isinstance(value, tuple):
        return ", ".join(f"({_value(each, unit)})" if type(each) is tuple else _value(each, unit) for each in value)
    return _composite(value, unit) if isinstance(value, dict) else f"'{value}'"


def _composite(value: dict[str, Any], unit: str | None) -> str:
    match value:
        case {"lower": lower, "upper": upper, "setPoint": aim}:
            least, most = _value(lower, unit), _value(upper, unit)
            ends = (
                f"at most {most}" if lower is None else f"at least {least}" if upper is None else f"{least} to {most}"
            )
            parts = (
                None if lower is None and upper is None else ends,
                None if aim is None else f"set point {_value(aim, unit)}",
            )
            return ", ".join(filter(None, parts)) or _NOTHING
        case {"rows": rows, "definingUnit": defining, "interpolation": interpolation}:
            pairs = "; ".join(f"{_value(key, defining)}: {_value(result, unit)}" for key, result in rows)
            return _joined([f"[{pairs}]", interpolation])
        case {"properties": members}:
            return "[" + "; ".join(f"{each['name']}: {_value(each['value'], each['unit'])}" for each in members) + "]"
        case {"ifcGuid": guid, "type": entity, "name": name}:
            return _element(entity, name, guid)
        case {"type": entity, "value": label}:
            return _joined([entity, label is not None and _value(label, unit)])
        case {"name": name, "category": category, "thickness": thickness, "unit": own}:
            return _joined(
                [_value(name), category and f"({category})", thickness is not None and _value(thickness, own)]
            )
        case {"system": system, "code": code, "name": name}:
            return _joined([system, code, name and f"'{name}'"])
        case {"location": location, "xAxis": x, "zAxis": z}:
            turned = [
                f"{name} along ({_value(axis)})" for name, axis, usual in (("x", x, 0), ("z", z, 2)) if axis[usual] != 1
            ]
            return ", ".join([f"({_value(location)}) m", *turned])
    return ", ".join(value["holds"])


def _joined(words: Iterable[Any]) -> str:
    return " ".join(filter(None, words))
