"""The user's bindings: where on an object a metric finds its actual value."""

from collections.abc import Iterator, Mapping

from ifcj.lint.constraints.holders import value_in
from ifcj.lint.constraints.paths import Path, Step, follow
from ifcj.lint.constraints.values import Missing, Value
from ifcj.lint.settings import ConfiguredBinding
from ifcj.model.elements.property_sets import MEMBERS, members_of, resource_sets_of, set_name, sets_of
from ifcj.model.errors import UsageError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import did_you_mean, listing, show

_MOST_NAMES = 100


def check_bindings(model: Model, bind: Mapping[str, str]) -> None:
    """Raises UsageError for a binding that matches no metric."""
    names = sorted({metric.get("Name", "") for metric in model.by_type("IfcMetric")} - {""}) if bind else []
    for name, target in bind.items():
        if not (isinstance(name, str) and isinstance(target, str) and target):
            raise UsageError(f"a binding maps a metric's name to 'Pset.Property' or 'Attribute', not to {target!r}")
        # A configuration serves all models of a project, also those that have no constraints.
        if name not in names and (names or not isinstance(target, ConfiguredBinding)):
            known = listing([f"'{each}'" for each in names], most=_MOST_NAMES)
            hint = f"the metrics are {known}{did_you_mean(name, names)}" if names else "the model has no metrics"
            raise UsageError(f"the binding '{name}' matches no metric: {hint}", model.file)


def bound_value(subject: Instance, target: str) -> Value | Missing:
    """The value of `Pset.Property`, `Pset.Complex.Member`, `Attribute` or `Attribute.Attribute` on a subject."""
    if subject.type in MEMBERS or subject.is_a("IfcPropertySetDefinition"):
        sets = {set_name(subject): members_of(subject)}
    else:
        sets = sets_of(subject) if subject.is_a("IfcRoot") else resource_sets_of(subject)
    for name, rest in _splits(target):
        if name in sets and (found := _member_value(sets[name], rest)):
            return found
    if subject.type in MEMBERS and (found := _member_value(members_of(subject), target)):
        return found
    path = Path(tuple(Step(attribute=name) for name in target.split(".")))
    if path.starts_at(subject):
        return follow(path, subject)
    if "." in target:
        return Missing(f"it has no property {show(target)}", "unset")
    return Missing(f"{subject.type} has no attribute {show(target)}", "inapplicable")


def _splits(target: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a target in two at a dot, since names can hold dots too."""
    return ((target[:place], target[place + 1 :]) for place, letter in enumerate(target) if letter == ".")


def _member_value(members: dict[str, Instance], target: str) -> Value | Missing | None:
    while target not in members:
        cut = next(((name, rest) for name, rest in _splits(target) if name in members), None)
        if cut is None or members[cut[0]].type not in MEMBERS:
            return None
        members, target = members_of(members[cut[0]]), cut[1]
    member = members[target]
    if member.is_a("IfcPropertySetDefinition"):
        return follow(Path((Step(attribute=target),)), member)
    return value_in(member)
