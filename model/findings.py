"""What the reader and the rules report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, Literal

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
# Who can usually mend a fault: the person who models, the makers of the exporter, or the person who wrote an IDS.
Mender = Literal["modeller", "exporter", "IDS author"]
# A safe fix changes no element. An unsafe one has to guess.
Safety = Literal["safe", "unsafe"]


@dataclass(frozen=True, slots=True)
class Owner:
    """An instance that holds the faulty one: its property set, or an element. `ifc_guid` is its GlobalId."""

    express_id: int
    type: str
    name: str | None = None
    ifc_guid: str | None = None
    # The name of the storey that an element is in.
    storey: str | None = None


@dataclass(frozen=True, slots=True)
class Excerpt:
    """One line of an instance's source, shortened. `text[start:end]` is the offending attribute, or empty."""

    text: str
    start: int = 0
    end: int = 0


@dataclass(frozen=True, slots=True)
class Citation:
    """A specification in an IDS. `number` counts them from 1, and `line` is that of the part that is meant."""

    file: str
    number: int
    name: str
    line: int | None = None
    # What the requirement is about, such as Pset_WallCommon.FireRating. Empty for the specification as a whole.
    subject: str = ""


@dataclass(frozen=True, slots=True)
class Finding:
    """One fault, or one thing that could not be checked. What does not apply is None or empty."""

    rule: str
    severity: Severity
    message: str
    file: str = ""
    express_id: int | None = None
    type: str | None = None
    name: str | None = None
    ifc_guid: str | None = None
    attribute: str | None = None
    expected: str | None = None
    found: str | None = None
    line: int | None = None
    column: int | None = None
    pointer: str | None = None
    excerpt: Excerpt | None = None
    # From a property to its elements: the complex properties and sets on the way, innermost first.
    sets: tuple[Owner, ...] = ()
    # The first elements that own the instance, and how many there are in all.
    elements: tuple[Owner, ...] = ()
    element_count: int = 0
    # JSON data from which a report can draw the fault: an interval, a table or a constraint's tree.
    figure: Mapping[str, Any] | None = None
    # The fault in words that fit every finding with the same cause. Reports for people group by it.
    headline: str | None = None
    # How to mend it, and who usually can.
    advice: str | None = None
    mender: Mender | None = None
    # The kind of fix that `ifcj fix` has for it.
    fix: Safety | None = None
    # The specification of an IDS that it is about.
    specification: Citation | None = None
    # Every element that owns the instance, or the instance itself if it is an element. Findings share these tuples.
    affected: tuple[Owner, ...] = field(default=(), repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Finding, _values_of(self)


_PLACES = {each.name: place for place, each in enumerate(fields(Finding))}
_values_of = attrgetter(*_PLACES)


def amended(finding: Finding, **changes: Any) -> Finding:
    """`dataclasses.replace` in a third of the time. Each of a model's findings is amended several times."""
    values = list(_values_of(finding))
    for name, value in changes.items():
        values[_PLACES[name]] = value
    return Finding(*values)


def once_for_each_cause(findings: Iterable[Finding]) -> list[Finding]:
    """Of the findings with one rule and one `expected`, that on the lowest #number. Its message counts the others."""
    causes: dict[tuple[str, str], dict[tuple[int, str], Finding]] = {}
    for each in findings:
        place = each.express_id or 0, each.attribute or ""
        causes.setdefault((each.rule, each.expected or ""), {}).setdefault(place, each)
    firsts = sorted((min(alike), cause) for cause, alike in causes.items())
    counted = ((causes[cause][place], len(causes[cause]) - 1) for place, cause in firsts)
    return [
        amended(each, message=f"{each.message} (and {more:,} more like it)") if more else each for each, more in counted
    ]
