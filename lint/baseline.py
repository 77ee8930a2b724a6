"""The findings that a team knows of, so that only new ones fail.

A finding is known by what a re-export or a conversion keeps: its rule and attribute, and its instance's GlobalId,
or else the instance's type and name, its sets and the GlobalIds of its elements. Each entry excuses one finding.
The known findings are stored in a file, or are those of an earlier model.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import orjson

from ifcj.lint.reports.json import json_lines
from ifcj.lint.reports.problems import cause_of
from ifcj.lint.textfile import decode
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding
from ifcj.schemas.release import Release

_FORMAT = 1
_NUMBER = re.compile(r"#\d+")
_SUFFIXES = re.compile(r"(\.(ifc|ifczip|zip|json|ifcjson|ndjson|gz))+$", re.IGNORECASE)
_REWRITE = "--write-baseline writes a new one"
# These faults lie between several instances, and the order of their #numbers decides which of them is reported.
_BETWEEN_INSTANCES = frozenset(
    {
        "constraint/cycle",
        "model/circle",
        "model/single-project",
        "model/unique",
        "pset/lookalike-name",
        "unit/unassigned",
        "where/IfcRepresentationContextSameWCS.WR1",
        "where/IfcSingleProjectInstance.WR1",
    }
)
# Which of two rules reports a second project depends on the selection.
_SAME_RULE = {"where/IfcSingleProjectInstance.WR1": "model/single-project"}
# A circle runs through several attributes, and is reported at that of its lowest #number.
_SAME_CIRCLE = {
    **dict.fromkeys(("PlacementRelTo", "PlacementLocation"), "placements"),
    **dict.fromkeys(("MappingSource", "MappedRepresentation", "Items"), "mapped items"),
    **dict.fromkeys(("ConversionFactor", "UnitComponent", "Elements", "Unit"), "units"),
}
# What several elements can have in common, besides relationships.
_SHARED = ("IfcPropertySetDefinition", "IfcProperty", "IfcPhysicalQuantity", "IfcPropertyEnumeration")


class _Entry(NamedTuple):
    rule: str
    type: str
    name: str
    guid: str
    attribute: str
    sets: tuple[str, ...]
    elements: tuple[str, ...]
    # For people who review the file, and to tell which of two findings in one place is the new one.
    message: str


# The key in the file of each field of an entry, and the value for which it is left out.
_KEYS: dict[str, str | tuple[str, ...]] = {
    "rule": "",
    "type": "",
    "name": "",
    "ifcGuid": "",
    "attribute": "",
    "sets": (),
    "elements": (),
    "message": "",
}


@dataclass(frozen=True, slots=True)
class Baseline:
    """The known findings of each file."""

    files: Mapping[str, Sequence[_Entry]]

    @classmethod
    def of(cls, findings: Iterable[Finding], files: Iterable[str] = ()) -> Baseline:
        """`files` names those without findings too, which then are not excused by what is known of the others."""
        entries: dict[str, list[_Entry]] = {_path(file): [] for file in files}
        for finding in findings:
            entries.setdefault(_path(finding.file), []).append(_entry(finding))
        return cls(entries)

    @classmethod
    def parse(cls, content: bytes, file: str) -> Baseline:
        try:
            document = orjson.loads(decode(content, file))
        except orjson.JSONDecodeError as error:
            cause = f"the baseline is not JSON: {error.msg}; {_REWRITE}"
            raise UsageError(cause, file, error.lineno, error.colno) from None
        version = document.get("ifcjBaseline") if isinstance(document, dict) else None
        if type(version) is not int or version < 1:
            raise UsageError(f"this is not a baseline of ifcj; {_REWRITE}", file)
        if version > _FORMAT:
            raise UsageError(f"the baseline has format {version}, which needs a newer ifcj", file)
        files = document.get("files")
        if not isinstance(files, dict) or not all(isinstance(entries, list) for entries in files.values()):
            raise UsageError(f"the baseline's 'files' must hold a list of findings for each file; {_REWRITE}", file)
        return cls({name: [_parse_entry(each, file) for each in entries] for name, entries in files.items()})

    def dump(self) -> bytes:
        """Sorted, an entry a line and without #numbers, so that a change in the file is a change in the findings."""
        sections = [
            orjson.dumps(name) + b":" + b"".join(json_lines(map(_entry_object, sorted(entries))))
            for name, entries in sorted(self.files.items())
        ]
        return b'{"ifcjBaseline":%d,"files":{\n%s\n}}\n' % (_FORMAT, b",\n".join(sections))

    def new(self, findings: Iterable[Finding]) -> list[Finding]:
        """The findings that the baseline does not hold, in their order."""
        findings = list(findings)
        by_file: dict[str, dict[int, _Entry]] = {}
        for position, finding in enumerate(findings):
            by_file.setdefault(finding.file, {})[position] = _entry(finding)
        positions: list[int] = []
        for file, entries in by_file.items():
            attempts = (_unmatched(entries, self.files[name]) for name in self._namesakes(_path(file)))
            positions.extend(min(attempts, key=len, default=entries).keys())
        return [findings[position] for position in sorted(positions)]

    def _namesakes(self, path: str) -> list[str]:
        """The files that `path` may be: itself, else those of its name in any folder and form, else any."""
        if path in self.files:
            return [path]
        bare = _SUFFIXES.sub("", path)
        known = {name: _SUFFIXES.sub("", name) for name in self.files}
        return (
            [name for name, other in known.items() if other == bare]
            or [name for name, other in known.items() if other.rpartition("/")[2] == bare.rpartition("/")[2]]
            or list(known)
        )


class ModelBaseline:
    """The findings that an earlier model has. `lint` gives them and its release, and is called only if they matter."""

    def __init__(self, lint: Callable[[], tuple[Sequence[Finding], Release]]) -> None:
        self._lint = lint

    def new(self, findings: Iterable[Finding]) -> list[Finding]:
        """The findings that the earlier model does not have, in their order."""
        findings = list(findings)
        if not findings:
            return []
        known, release = self._known
        new = Baseline({"": list(map(_entry, known))}).new(findings)
        return _without_copies(_without_kept(new, findings, known), findings, known, release) if new else new

    def caused_by_edits(self, findings: Iterable[Finding], originals: Mapping[int, int]) -> list[Finding]:
        """`new` for the result of edits. They keep the #numbers, and `originals` tells what each copy was made from.

        So a fault stays known if its instance is renamed, or is copied for another element.
        """

        def key(finding: Finding, number: int) -> Hashable:
            return number, finding.rule, _aspect(finding), _NUMBER.sub("#", finding.message)

        new = self.new(findings)
        known = {key(each, each.express_id) for each in self._known[0] if each.express_id} if new else set()
        numbered = ((each, each.express_id or 0) for each in new)
        return [each for each, number in numbered if key(each, originals.get(number, number)) not in known]

    @cached_property
    def _known(self) -> tuple[Sequence[Finding], Release]:
        return self._lint()


def identity_of(finding: Finding) -> Hashable:
    """What tells a finding from the others of its file, and stays the same in the next export."""
    return next(_same_instance(_entry(finding)))


def _path(file: str) -> str:
    return _storable(file.replace("\\", "/").removeprefix("./"))


def _storable(text: str | None) -> str:
    """The text as it comes back from the file, where a lone surrogate cannot stand."""
    return text.encode(errors="replace").decode() if text else ""


def _entry(finding: Finding) -> _Entry:
    return _Entry(
        finding.rule,
        _storable(finding.type),
        _storable(finding.name),
        _storable(finding.ifc_guid),
        _storable(_aspect(finding)),
        tuple([_storable(each.name or each.type) for each in finding.sets]),
        tuple(sorted([_storable(each.ifc_guid or each.name or each.type) for each in finding.elements])),
        _NUMBER.sub("#", _storable(finding.message)),
    )


def _aspect(finding: Finding) -> str | None:
    """What of its instance a finding is about. Several requirements of an IDS can fail on one attribute, or on none."""
    cited = finding.specification
    return ": ".join(filter(None, (cited.name, cited.subject))) if cited else finding.attribute


def _entry_object(entry: _Entry) -> dict[str, Any]:
    return {key: value for key, value in zip(_KEYS, entry, strict=True) if value}


def _parse_entry(member: Any, file: str) -> _Entry:
    if not isinstance(member, dict) or "rule" not in member:
        raise UsageError(f"an entry of the baseline has no 'rule'; {_REWRITE}", file)
    fields: list[Any] = []
    for key, absent in _KEYS.items():
        value = member.get(key, absent)
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            value = tuple(value)
        if type(value) is not type(absent):
            wanted = "text" if absent == "" else "a list of texts"
            raise UsageError(f"'{key}' in an entry of the baseline must be {wanted}; {_REWRITE}", file)
        fields.append(value)
    return _Entry(*fields)


def _identical(entry: _Entry) -> Iterator[Hashable]:
    yield entry


def _same_instance(entry: _Entry) -> Iterator[Hashable]:
    # Of two instances that share a GlobalId, either may come later after a re-export: type and name do not count.
    yield (entry.rule, entry.attribute, entry.guid) if entry.guid else entry._replace(message="")


def _same_owner(entry: _Entry) -> Iterator[Hashable]:
    """What elements share stays known while they come and go, and a property set while its GlobalId changes."""
    for element in entry.elements:
        yield entry.rule, entry.attribute, entry.type, entry.name, entry.sets, element


def _same_conflict(entry: _Entry) -> Iterator[Hashable]:
    if entry.rule in _BETWEEN_INSTANCES:
        circle = _SAME_CIRCLE.get(entry.attribute) if entry.rule == "model/circle" else None
        yield _SAME_RULE.get(entry.rule, entry.rule), circle or entry.attribute


# The ways in which a finding can match an entry, surest first. Each gives keys, and one key in common is a match.
_MATCHES: tuple[Callable[[_Entry], Iterator[Hashable]], ...] = (_identical, _same_instance, _same_owner, _same_conflict)


def _unmatched(found: Mapping[int, _Entry], known: Sequence[_Entry]) -> Mapping[int, _Entry]:
    """What is left of `found` when each known entry has taken one match at most."""
    unused = dict(enumerate(known))
    for keys_of in _MATCHES:
        waiting: dict[Hashable, list[int]] = {}
        for number, entry in unused.items():
            for key in keys_of(entry):
                waiting.setdefault(key, []).append(number)
        found = {position: entry for position, entry in found.items() if not _take(keys_of(entry), waiting, unused)}
    return found


def _take(keys: Iterable[Hashable], waiting: Mapping[Hashable, list[int]], unused: dict[int, _Entry]) -> bool:
    for key in keys:
        numbers = waiting.get(key)
        while numbers:
            if unused.pop(numbers.pop(), None):
                return True
    return False


def _without_kept(new: Sequence[Finding], found: Sequence[Finding], known: Sequence[Finding]) -> list[Finding]:
    """An instance that has kept its #number and its faults is known, even if other elements own it now."""

    def key(finding: Finding) -> Hashable:
        return finding.express_id, finding.ifc_guid, _fault(finding), finding.message

    before, now = Counter(map(key, known)), Counter((each.file, key(each)) for each in found)
    return [each for each in new if now[each.file, key(each)] > before[key(each)]]


def _without_copies(
    new: Sequence[Finding], found: Sequence[Finding], known: Sequence[Finding], release: Release
) -> list[Finding]:
    """An edit splits what elements share, so that a fault of one property, set or relationship becomes that of two.

    A copy has no more of a fault than its source, and serves only elements that this served.
    """
    relationships = release.family("IfcRelationship")
    shared = relationships.union(*map(release.family, _SHARED))

    def key(finding: Finding) -> Hashable:
        # A relationship has no elements to tell it by, so the #numbers in the message must.
        return _fault(finding), finding.message if finding.type in relationships else _NUMBER.sub("#", finding.message)

    before = Counter((each.express_id, key(each)) for each in known)
    now = Counter((each.file, each.express_id, key(each)) for each in found)
    most: Counter[Hashable] = Counter()
    served: dict[Hashable, set[str | None]] = {}
    for source in known:
        if source.type in shared:
            most[key(source)] = max(most[key(source)], before[source.express_id, key(source)])
            served.setdefault(key(source), set()).update(each.ifc_guid for each in source.affected)

    def is_copy(finding: Finding) -> bool:
        if now[finding.file, finding.express_id, key(finding)] > most[key(finding)]:
            return False
        elements = {each.ifc_guid for each in finding.affected}
        return finding.type in relationships or (bool(elements) and elements <= served[key(finding)])

    return [each for each in new if not is_copy(each)]


def _fault(finding: Finding) -> Hashable:
    return finding.rule, cause_of(finding).specification, finding.type, finding.name, finding.attribute
