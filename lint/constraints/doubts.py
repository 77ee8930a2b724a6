"""Reads the values that constraints compare, and keeps a warning for each that is faulty or guessed.

A warning has the name of the lint rule for its cause. Where there is none, it is a `constraint/unevaluated`.
"""

from ifcj.model.elements.doubts import CONTEXT_DEPENDENT, Doubts, faults_in
from ifcj.model.elements.values import Content, checked_measure, checked_notes, checked_value, forget_checked_notes
from ifcj.model.errors import UnreadableError
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.units.projects import project_of
from ifcj.model.values import Typed
from ifcj.model.wording import show

UNEVALUATED = "constraint/unevaluated"


class _NotedError(UnreadableError):
    """A faulty value that has its warning already."""


def notes_on_values(model: Model) -> list[Finding]:
    """The warnings on the values that constraints have read in the model."""
    # A unit without a size in SI compares well with itself.
    return [*checked_notes(model), *(each for each in model.memo(_doubts).found if each.rule != CONTEXT_DEPENDENT)]


def forget_notes(model: Model) -> None:
    """Start `notes_on_values` anew."""
    forget_checked_notes(model)
    model.remember(_doubts, _doubts(model))


def read_value(instance: Instance, attribute: str) -> Content:
    """Raises UnreadableError if the value or its unit is faulty."""
    try:
        return checked_value(instance, attribute)
    except UnreadableError as error:
        raise _noted(instance, error) from None


def read_list(holder: Instance, attribute: str) -> tuple[Typed, ...]:
    """The cells of a table's row or the values of a series' entry, for `read_item`."""
    note_faults(holder, attribute)
    try:
        return holder[attribute] or ()
    except UnreadableError as error:
        raise _noted(holder, error) from None


def read_item(holder: Instance, attribute: str, value: Typed, unit: Instance | None) -> Measure:
    """One item of `read_list`, whose `unit` stands in another instance."""
    try:
        measure = checked_measure(holder.model, value, unit, holder)
    except UnreadableError as error:
        raise _noted(holder, error) from None
    if measure.is_number:
        project = None if unit else project_of(holder)
        holder.model.memo(_doubts).check_unit(holder, attribute, value.type, unit, project)
    return measure


def note_faults(instance: Instance, *attributes: str) -> None:
    """Warn of each of these attributes that does not fit its declaration, or holds a malformed time."""
    instance.model.memo(_doubts).check(instance, *attributes)


def note_unreadable(instance: Instance, error: UnreadableError) -> None:
    """Warn that the instance gives no value, unless what it refers to has been warned of."""
    if isinstance(error, _NotedError):
        return
    if faults := faults_in(instance, list(instance.entity.positions) if instance.entity else ()):
        instance.model.memo(_doubts).found += faults
    else:
        _note(instance, UNEVALUATED, error.cause, f"{show(instance)} cannot be compared: {error.cause}")


def note_unusable(instance: Instance, rule: str, reason: str) -> None:
    """Warn that a value which fits its declaration breaks a rule. All that break one rule have one cause."""
    _note(instance, rule, None, f"{reason}, so nothing can be compared")


def _doubts(model: Model) -> Doubts:
    return Doubts(model, converting=True)


def _noted(instance: Instance, error: UnreadableError) -> _NotedError:
    note_unreadable(instance, error)
    return _NotedError(error.cause)


def _note(instance: Instance, rule: str, expected: str | None, message: str) -> None:
    finding = Finding(rule, "warning", message, express_id=instance.id, type=instance.type, expected=expected)
    instance.model.memo(_doubts).found.append(finding)
