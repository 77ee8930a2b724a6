"""The owner history that each new or mended IfcRoot instance must have before IFC4."""

from functools import cached_property

from ifcj.model.changes import ChangeSet
from ifcj.model.values import Enum, Ref


class Histories:
    def __init__(self, changes: ChangeSet) -> None:
        self._changes = changes

    def like(self, number: int) -> Ref | None:
        """That of an instance, else the model's first, else a new one. None in a document that omits them all."""
        own = self._changes.get(number, "OwnerHistory")
        return own if type(own) is Ref and self._changes.is_a(own, "IfcOwnerHistory") else self._fallback

    @cached_property
    def _fallback(self) -> Ref | None:
        model = self._changes.model
        if "ownerHistory" in model.omitted:
            return None
        first = next(model.by_type("IfcOwnerHistory"), None)
        return Ref(first.id) if first else _new_owner_history(self._changes)


def _new_owner_history(changes: ChangeSet) -> Ref:
    """It has no time of its own, because the same changes must give the same bytes."""
    maker = changes.add("IfcOrganization", Name="ifcj")
    person = changes.add("IfcPerson", FamilyName="Unknown")
    return changes.add(
        "IfcOwnerHistory",
        OwningUser=changes.add("IfcPersonAndOrganization", ThePerson=person, TheOrganization=maker),
        OwningApplication=changes.add_row("IfcApplication", (maker, "1", "ifcj", "ifcj")),
        ChangeAction=Enum("ADDED"),
        CreationDate=0,
    )
