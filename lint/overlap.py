"""One fault, one finding. Where several checks could see a fault, the earliest reports it.

The reader comes first, then the schema check, then the default rules, then the other families. A single case
that a narrower rule reports is left out by the wider rule itself, with a comment that names the narrower one.
A few WHERE rules keep their finding when they are selected, since users rely on their names; see docs/where.md.
The check of a document as it was written reports only what none of these can see.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from ifcj.lint.rule import Rule
from ifcj.model.errors import UnreadableError
from ifcj.model.findings import Finding, amended
from ifcj.model.model import Model
from ifcj.model.values import Garbled, NotANumber, Ref
from ifcj.schemas.release import Release, key_of

# These families each state a rule of buildingSMART's validation service in full, and give way to all others.
_OF_THE_SERVICE = ("bsi", "pset")
# The WHERE rules that see some of the same faults as a rule of that service. A label alone is that of any entity.
_CODES = {
    "CorrectPredefinedType": ("OJT001",),
    "IfcCoordinateReferenceSystem.NameOrWKT": ("GRF006",),
    "IfcRelAssignsToGroup.NoSelfReference": ("GRP001",),
    "IfcRelAssignsToGroup.WR1": ("GRP001",),
    "IfcRigidOperation.SameCoordinateType": ("GRF008",),
    "IfcSingleProjectInstance.WR1": ("PJS101",),
    "IfcSpatialStructureElement.WR41": ("SPS001", "SPS002"),
}


def after_reader(findings: Iterable[Finding], notes: Sequence[Finding]) -> list[Finding]:
    """What the reader could not put into the model shows there as a gap, which the schema check does not report."""
    unknown = {each.express_id for each in notes if each.rule == "schema/unknown-type"}
    return [each for each in after_schema(findings, notes) if each.express_id not in unknown]


def after_schema(findings: Iterable[Finding], earlier: Iterable[Finding]) -> list[Finding]:
    """An attribute with a `schema/` finding gets no further one."""
    faulty = {(each.express_id, each.attribute) for each in earlier if each.rule.startswith("schema/")}
    return [each for each in findings if not each.attribute or (each.express_id, each.attribute) not in faulty]


def after_other_families(findings: list[Finding], rules: Mapping[str, Rule]) -> list[Finding]:
    """A `bsi/` or `pset/` finding gives way to one on its instance from another family's rule with one of its codes.

    It also gives way to a `model/` finding on its attribute, such as the one on an opening that voids nothing, and to
    a `property/` finding on the same values of its attribute.
    A warning that stands for an error becomes one, so that the service's verdict does not depend on who reports it.
    """
    yielding = {name for name, rule in rules.items() if rule.family in _OF_THE_SERVICE}
    if not yielding:
        return findings
    # By #number and code, attribute or values, the place of the finding that reports it.
    taken: dict[tuple[int | None, Hashable], int] = {}
    for place, each in enumerate(findings):
        rule = rules[each.rule]
        if rule.name not in yielding and each.express_id is not None:
            keys: list[Hashable] = [*rule.codes]
            if rule.family == "model" and each.attribute:
                keys.append(each.attribute)
            elif rule.family == "property" and each.found:
                keys.append((each.attribute, each.found))
            taken |= {(each.express_id, key): place for key in keys}
    kept = dict(enumerate(findings))
    for place, each in enumerate(findings):
        if each.rule not in yielding:
            continue
        for key in (each.attribute, (each.attribute, each.found), *rules[each.rule].codes):
            if (other := taken.get((each.express_id, key))) is not None:
                del kept[place]
                if each.severity == "error":
                    kept[other] = amended(findings[other], severity="error")
                break
    return list(kept.values())


def codes_of_label(label: str) -> tuple[str, ...]:
    return _CODES.get(label) or _CODES.get(label.partition(".")[2], ())


def keys_with_findings(notes: Iterable[Finding]) -> dict[int | None, set[str]]:
    """The keys of each object that the reader has reported, which the check of the document leaves alone."""
    found: dict[int | None, set[str]] = {}
    for each in notes:
        if each.attribute:
            found.setdefault(each.express_id, set()).add(key_of(each.attribute))
    return found


def has_own_finding(value: Any, declared: str, model: Model) -> bool:
    """Whether a value is rejected only for being unreadable, or for leading to a missing, unknown or abstract one."""
    if type(value) is not Ref:
        return type(value) in (NotANumber, Garbled)
    target = model.type_of(value)
    return target not in model.release.entity_names or target in model.release.family(declared)


def is_reported(error: Exception) -> bool:
    """Whether a rule stopped at a faulty value. That has its own finding, so the rule skips the instance."""
    return isinstance(error, UnreadableError)


def labels_left(release: Release, earlier: Iterable[Rule]) -> set[str]:
    """The standard's WHERE rules that none of the earlier rules stands for."""
    return set(release.labels).difference(*(rule.labels_in(release) for rule in earlier))
