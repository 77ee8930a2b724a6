"""Follows references and relationships by #number, without parsing what they lead to."""

from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.schemas.release import Aggregate


def targets(instance: Instance, attribute: str, entity: str) -> list[Ref]:
    """The references in an attribute that lead to instances of `entity`. Those instances are not parsed."""
    model = instance.model
    family = model.release.family(entity)
    return [number for number in references_in(instance.raw(attribute)) if model.type_of(number) in family]


def related(model: Model, entity: str, objects: str, relating: str, *also: str) -> dict[int, list[int]]:
    """For each #number in the attribute `objects` of a relationship, what its attribute `relating` leads to.

    Each is listed once, in the order of the relationships' #numbers. References to the wrong entity are passed over,
    unless that is one of `also`.
    """
    declared = model.release.entity(entity)
    if declared is None:
        return {}
    end_type = declared.attributes[declared.positions[relating]].type
    wanted = model.release.family((end_type.item if isinstance(end_type, Aggregate) else end_type).name).union(also)
    links = sorted(
        (each.id, references_in(each.raw(relating)), references_in(each.raw(objects))) for each in model.by_type(entity)
    )
    found: dict[int, dict[int, None]] = {}
    for _, ends, numbers in links:
        # Plain integers, which take far less time to send to another process.
        for end in (int(end) for end in ends if model.type_of(end) in wanted):
            for number in map(int, numbers):
                found.setdefault(number, {})[end] = None
    return {number: list(ends) for number, ends in found.items()}
