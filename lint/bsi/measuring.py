"""What the rules that measure geometry share: the wording of lengths, and the note on what they could not measure."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import floor, log10

from ifcj.lint.rule import Fault
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.units.declared import unit_for
from ifcj.model.units.projects import project_of
from ifcj.model.wording import counted

FAULTY = "a value that it rests on is missing, faulty or out of range"


class Unchecked(Exception):
    """Geometry cannot be evaluated. The text says why, in words that fit every instance with the same cause."""


def length_text(length: float, instance: Instance) -> str:
    """A length in the unit of the instance's project, to three digits: `0.0857 ft`."""
    decimals = 2 - floor(log10(length)) if 1e-9 <= length < 1e15 else None
    number = f"{length:.3g}" if decimals is None else _trimmed(f"{length:.{max(decimals, 0)}f}")
    return f"{number} {unit_for(instance.model, 'IfcLengthMeasure', None, project_of(instance)) or ''}".rstrip()


def point_text(coordinates: Iterable[float]) -> str:
    return "(" + ", ".join(f"{each + 0.0:.12g}" for each in coordinates) + ")"


def unchecked_note(first: Instance, count: int, noun: str, reason: str = FAULTY) -> Fault:
    """One note for all the instances that a rule had to skip for the same reason."""
    others = f", nor {counted(count - 1, 'other')} like it" if count > 1 else ""
    return Fault(
        f"this {noun} was not checked{others}: {reason}",
        on=first,
        severity="note",
        headline=f"Some {noun}s were not checked: {reason}",
        advice="Mend the other findings on this geometry and lint again, or check it in a viewer.",
    )


def each_measured(
    instances: Iterable[Instance], noun: str, check: Callable[[Instance], Iterable[Fault]]
) -> Iterator[Fault]:
    """The faults of each instance, and then a note for each reason why some could not be measured."""
    skipped: dict[str, list[Instance]] = {}
    # An instance of an entity that the release lacks has its own finding, and no attributes to read.
    for instance in (each for each in instances if each.entity):
        try:
            yield from check(instance)
        except Unchecked as reason:
            skipped.setdefault(str(reason), []).append(instance)
        except UnreadableError:
            skipped.setdefault(FAULTY, []).append(instance)
    yield from (unchecked_note(alike[0], len(alike), noun, reason) for reason, alike in skipped.items())


def notes_on(skipped: Sequence[Instance], noun: str) -> list[Fault]:
    """The note on instances that rest on faulty values, if there are any."""
    return [unchecked_note(skipped[0], len(skipped), noun)] if skipped else []


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
