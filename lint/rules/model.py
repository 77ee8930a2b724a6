"""The `model/` rules on identity: GlobalIds, and the one project."""

from collections.abc import Iterator, Sequence
from typing import Any

from ifcj.lint.fix import Mend, setting, value_fix
from ifcj.lint.registry import rules_named, selected_rules
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.guid import GUID, UUID, compress
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.wording import counted, show
from ifcj.schemas.release import Attribute, Release

_WALL = "#{}=IFCWALL('{}',$,$,$,$,$,$,$,$);"
_FIRST_WALL = _WALL.format(9, "2O2Fr$t4X7Zf8NOew3FLOH") + "\n"
_SINGLE_PROJECT = "IfcSingleProjectInstance.WR1"
_GUID_LENGTH = 22


def giving_guid(instance: Instance) -> Mend:
    """The new GlobalId is derived from the instance and from the model's name and time, so each run gives the same."""
    seed = instance.model.header.entries, instance.id, instance.type, instance.raw("GlobalId"), instance.raw("Name")
    return lambda changes: changes.set(instance.id, GlobalId=changes.new_guid(*seed))


@value_fix("unsafe")
def new_guid(instance: Instance, attribute: Attribute, value: Any) -> Mend:
    """Give it a new GlobalId."""
    return giving_guid(instance)


@value_fix("unsafe")
def compress_uuid(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write the UUID as a GlobalId of 22 characters."""
    return setting(instance, attribute.name, compress(value)) if UUID.fullmatch(value) else None


@model_rule(
    "model/duplicate-guid",
    clause="IfcRoot, UR1",
    example=Example(
        _FIRST_WALL + _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOH"),
        _FIRST_WALL + _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOI"),
    ),
    headline="Several objects have the same GlobalId",
    advice="Give each copy a new GlobalId. Copying elements or merging files is the usual cause.",
    mender="modeller",
    fixes=(new_guid,),
)
def duplicate_guid(model: Model, settings: Settings) -> Iterator[Fault]:
    """No two instances have the same GlobalId.

    Issues, links and comparisons of versions find an object by its GlobalId, and an import often drops
    one of the two. The later instance is reported.
    """
    positions, guids = model.guids()
    if len(set(guids)) == len(guids):
        return
    numbers = model.index.numbers
    first_holders: dict[bytes, int] = {}
    for position, guid in zip(positions, guids, strict=True):
        if guid and (first := first_holders.setdefault(guid, numbers[position])) != numbers[position]:
            later = model[numbers[position]]
            yield Fault(
                f"GlobalId {show(guid.decode())} of {show(later)} is already that of {show(model[first])}",
                on=later,
                at="GlobalId",
                expected="a GlobalId of its own",
                found=guid.decode(),
            )


@model_rule(
    "model/invalid-guid",
    codes=("PJS003",),
    clause="IfcGloballyUniqueId",
    example=Example(_WALL.format(10, "wall-1"), _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOH")),
    headline="A GlobalId is not valid",
    advice="Give the object a new GlobalId of 22 characters.",
    mender="exporter",
    fixes=(
        compress_uuid,
        new_guid,
    ),
)
def invalid_guid(model: Model, settings: Settings) -> Iterator[Fault]:
    """A GlobalId is 22 characters of IFC's base 64, and the first is 0, 1, 2 or 3.

    Only such a GlobalId spells a 128-bit UUID. Programs that store it as one refuse or replace any other.
    """
    positions, guids = model.guids()
    for instance in model.at([position for position, guid in zip(positions, guids, strict=True) if not guid]):
        text = instance.get("GlobalId")
        if text is not None and not GUID.fullmatch(text):
            yield Fault(
                f"GlobalId {show(text)} {_flaw(text)}",
                on=instance,
                at="GlobalId",
                expected="22 characters of 0-9, A-Z, a-z, _ and $, the first from 0 to 3",
                found=show(text),
            )


def _flaw(guid: str) -> str:
    if UUID.fullmatch(guid):
        return f"is a UUID that is not compressed; as a GlobalId it is '{compress(guid)}'"
    if len(guid) != _GUID_LENGTH:
        return f"has {counted(len(guid), 'character')}, not {_GUID_LENGTH}"
    for character in guid:
        if not (character.isascii() and character.isalnum()) and character not in "_$":
            return f"has the character {show(character)}, which is not one of 0-9, A-Z, a-z, _ and $"
    return f"starts with {show(guid[0])}, so it is too large for 128 bits; the first character must be 0, 1, 2 or 3"


@model_rule(
    "model/single-project",
    codes=("PJS101",),
    severity="warning",
    clause=_SINGLE_PROJECT,
    example=Example(
        "#1000=IFCPROJECT('0aaaaaaaaaaaaaaaaa1000',$,'Annex',$,$,$,$,$,$);",
        "#1000=IFCBUILDING('0aaaaaaaaaaaaaaaaa1000',$,'Annex',$,$,$,$,$,$,$,$,$);",
    ),
    headline="The model has more than one project",
    advice="Keep one project and move the other's sites under it, or export each project to a file of its own.",
    mender="modeller",
)
def single_project(model: Model, settings: Settings) -> Iterator[Fault]:
    """A model has one project.

    A second usually comes from merging files. Most programs apply one project's units to everything, so a wall
    of 4 m can come out as 4 mm. If `where/IfcSingleProjectInstance.WR1` is selected, it reports this as an error
    instead. Ignoring that rule by its name ignores this one too.
    """
    if model.count("IfcProject") < 2 or is_checked_by_where([_SINGLE_PROJECT], model.release, settings):
        return
    ignored = _names_alone(settings.ignore, f"where/{_SINGLE_PROJECT}", settings)
    if not ignored or _names_alone(settings.select, "model/single-project", settings):
        yield from further_projects(model)


def further_projects(model: Model) -> Iterator[Fault]:
    projects = by_number(model.by_type("IfcProject"))
    for project in projects[1:]:
        yield Fault(f"a model can have only one project, and this one has {show(projects[0])} already", on=project)


def is_checked_by_where(labels: Sequence[str], release: Release, settings: Settings) -> bool:
    """Whether the `where/` rule of one of these labels runs. It keeps its findings, since baselines hold its name."""
    return any(label in labels for rule in selected_rules(settings) for label in rule.labels_in(release))


def _names_alone(names: Sequence[str], rule: str, settings: Settings) -> bool:
    """Whether one of the user's names stands for this rule and no other."""
    return any([each.name for each in rules_named(name, settings.plugins)] == [rule] for name in names)
