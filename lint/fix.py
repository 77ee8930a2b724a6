"""What a fix is, and the decorators that it is written with."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import cleandoc
from typing import Any

from ifcj.model.changes import ChangeSet
from ifcj.model.errors import UnreadableError
from ifcj.model.findings import Finding, Safety
from ifcj.model.histories import Histories
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.removal import skip_placements, sweep
from ifcj.model.values import references_in, without_references
from ifcj.schemas.release import Attribute


class Mending(ChangeSet):
    """The changes of one round of fixes. What has to go goes at the end, so that a long list is written only once."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.histories = Histories(self)
        self._discarded: set[int] = set()
        self._released: set[int] = set()
        self._skipped: set[int] = set()
        self._withdrawn: dict[tuple[int, str], set[int]] = {}

    def keeps(self, *numbers: int) -> bool:
        """Whether no other mend has done away with one of these instances."""
        return all(each in self and each not in self._discarded for each in numbers)

    def discard(self, *numbers: int) -> None:
        """Remove instances, with the references to them and all that only they use."""
        self._discarded.update(numbers)

    def replace(self, number: int, attribute: str, value: Any) -> None:
        """Give an attribute a new value, and remove what only the old one used."""
        self._released.update(references_in(self.get(number, attribute)))
        self.set(number, **{attribute: value})

    def withdraw(self, member: int, holder: int, attribute: str) -> None:
        """Take a reference out of an attribute. If it was the last one there, the holder is discarded."""
        self._withdrawn.setdefault((holder, attribute), set()).add(member)

    def skip(self, placement: int) -> None:
        """Remove a placement. Those that rest on it stay where they are in the world."""
        self._skipped.add(placement)

    def finish(self) -> None:
        # Where things are in the world is known of the unchanged model, so the others wait for the next round.
        skipped = [each for each in self._skipped if self.written.keys().isdisjoint(self.referrers(each))]
        skip_placements(self, skipped)
        self._released.update(skipped)
        for (holder, attribute), members in self._withdrawn.items():
            if references_in(left := without_references(self.get(holder, attribute), members)):
                self.set(holder, **{attribute: left})
            else:
                self.discard(holder)
        sweep(self, [each for each in self._discarded if each in self], self._released)


# Makes the change. Other mends may have run before it, so it reads any instance but the finding's from the change set.
Mend = Callable[[Mending], None]
# Gives the mend for a finding, or None if the fix does not apply. Lint calls it too, so it does no more than decide.
Plan = Callable[[Model, Finding], Mend | None]


@dataclass(frozen=True, slots=True, eq=False)
class Fix:
    """One way to mend the findings of a rule. `action` says what it does, in one sentence."""

    action: str
    safety: Safety
    plan: Plan


def model_fix(safety: Safety) -> Callable[[Plan], Fix]:
    """Make a fix of a function that takes the model and a finding. Its docstring begins with the action."""
    return lambda plan: Fix(_action(plan), safety, plan)


def instance_fix(safety: Safety) -> Callable[[Callable[[Instance, str], Mend | None]], Fix]:
    """Make a fix of a function that takes a finding's instance and its attribute's name, which may be empty."""

    def decorate(plan: Callable[[Instance, str], Mend | None]) -> Fix:
        def for_finding(model: Model, finding: Finding) -> Mend | None:
            instance = None if finding.express_id is None else model.get(finding.express_id)
            if instance is None or instance.entity is None or instance.entity.abstract:
                return None
            return plan(instance, finding.attribute or "")

        return Fix(_action(plan), safety, for_finding)

    return decorate


def value_fix(safety: Safety) -> Callable[[Callable[[Instance, Attribute, Any], Mend | None]], Fix]:
    """Make a fix of a function that takes a finding's instance, its attribute and the value that the file has there.

    It is not asked about an instance with the wrong number of values, since those may have slipped.
    """

    def decorate(plan: Callable[[Instance, Attribute, Any], Mend | None]) -> Fix:
        def for_instance(instance: Instance, name: str) -> Mend | None:
            assert instance.entity is not None
            if name not in instance or not has_each_attribute(instance):
                return None
            return plan(instance, instance.entity.attributes[instance.entity.positions[name]], instance.raw(name))

        return Fix(_action(plan), safety, instance_fix(safety)(for_instance).plan)

    return decorate


def has_each_attribute(instance: Instance) -> bool:
    return instance.entity is not None and len(instance.row) == len(instance.entity.attributes)


def by_writing(action: str, safety: Safety = "safe") -> Fix:
    """The fix for a fault that only the file has. The model that was read from it is sound, and is simply written."""
    return Fix(action, safety, lambda model, finding: lambda changes: None)


def setting(instance: Instance, attribute: str, value: Any) -> Mend:
    return lambda changes: changes.replace(instance.id, attribute, value)


def discarding(instance: Instance) -> Mend:
    return lambda changes: changes.discard(instance.id)


def first_applying(fixes: Iterable[Fix], model: Model, finding: Finding) -> tuple[Fix, Mend] | None:
    """The first fix that applies to the finding, with its mend. One that meets a faulty value does not apply."""
    for fix in fixes:
        try:
            if mend := fix.plan(model, finding):
                return fix, mend
        except UnreadableError:
            continue
    return None


def _action(plan: Callable[..., object]) -> str:
    return " ".join(cleandoc(plan.__doc__ or "").partition("\n\n")[0].split())
