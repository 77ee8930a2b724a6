"""Finds the sets of a model that go by the standard's prefixes, and pairs their members with the templates."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ifcj.model.elements.property_sets import members_attribute
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import references_in
from ifcj.schemas.property_sets import PropertyTemplate, SetTemplate, standard_set

# The entities whose names each prefix is reserved for. Materials and profiles have IfcExtendedProperties.
_ENTITIES = {"Pset_": ("IfcPropertySet", "IfcExtendedProperties"), "Qto_": ("IfcElementQuantity",)}


class Member(NamedTuple):
    """A property or a quantity in a standard set. `holder` names the set, and any complex property on the way."""

    instance: Instance
    name: str
    holder: str
    # The templates of all that its holder may have.
    allowed: Mapping[str, PropertyTemplate]

    @property
    def template(self) -> PropertyTemplate | None:
        return self.allowed.get(self.name)

    @property
    def path(self) -> str:
        return f"{self.holder}.{self.name}"


def set_names(model: Model) -> dict[str, dict[str, list[int]]]:
    """For each prefix, the names of all sets that could have it, with their #numbers."""
    found: dict[str, dict[str, list[int]]] = {prefix: {} for prefix in _ENTITIES}
    for prefix, entities in _ENTITIES.items():
        for number, name in (pair for entity in entities for pair in model.names(entity)):
            found[prefix].setdefault(name, []).append(number)
    return found


def prefixed_sets(model: Model, prefix: str) -> dict[str, list[int]]:
    """The #numbers of the sets whose name starts with `Pset_`, or with `Qto_`, by name."""
    return {name: numbers for name, numbers in model.memo(set_names)[prefix].items() if name.startswith(prefix)}


def standard_sets(model: Model, prefix: str) -> dict[int, SetTemplate]:
    """The template of each set that has one, by #number."""
    named = ((standard_set(model.release, name), numbers) for name, numbers in prefixed_sets(model, prefix).items())
    return {number: template for template, numbers in named if template for number in numbers}


def properties(model: Model) -> list[Member]:
    return list(_members(model, "Pset_", "IfcProperty"))


def quantities(model: Model) -> list[Member]:
    return list(_members(model, "Qto_", "IfcPhysicalQuantity"))


def _members(model: Model, prefix: str, entity: str) -> Iterator[Member]:
    """A property that many sets of one name share is given once."""
    templates = standard_sets(model, prefix)
    holders: dict[int, dict[SetTemplate, None]] = {}
    for group in model.among(templates):
        for number in references_in(group.raw(str(members_attribute(group)))):
            holders.setdefault(number, {})[templates[group.id]] = None
    for instance in model.among(holders):
        for template in holders[instance.id] if instance.is_a(entity) else ():
            yield from _with_inner(instance, template.name, template.properties)


def _with_inner(instance: Instance, holder: str, allowed: Mapping[str, PropertyTemplate]) -> Iterator[Member]:
    name = instance.get("Name")
    if name is None:  # The schema check reports it.
        return
    member = Member(instance, name, holder, allowed)
    yield member
    if member.template and member.template.properties:
        for inner in instance.get("HasProperties", ()):
            yield from _with_inner(inner, member.path, member.template.properties)
