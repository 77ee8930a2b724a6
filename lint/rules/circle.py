"""The `model/circle` rule: nothing is placed by, made of or defined by itself."""

from collections.abc import Iterator, Mapping

from ifcj.lint.circles import components
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.rules.model import is_checked_by_where
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.model.wording import listing, show

# For a #number, the #numbers that it leads to.
_Edges = dict[int, list[int]]

_MOST_NAMED = 6
# The attribute by which each entity goes on around a circle. Each circle has an instance of the first entity.
_MAPPINGS = {
    "IfcRepresentationMap": "MappedRepresentation",
    "IfcRepresentation": "Items",
    "IfcMappedItem": "MappingSource",
}
_UNITS = {
    "IfcConversionBasedUnit": "ConversionFactor",
    "IfcMeasureWithUnit": "UnitComponent",
    "IfcDerivedUnit": "Elements",
    "IfcDerivedUnitElement": "Unit",
}
# Each relationship's attribute for the whole or the group.
_WHOLES = {"IfcRelAggregates": "RelatingObject", "IfcRelNests": "RelatingObject"}
_GROUPS = {"IfcRelAssignsToGroup": "RelatingGroup"}
# The standard forbids the circles that run through one relationship alone. Each release has some of these labels.
_SELF_REFERENCE_LABELS = {
    "IfcRelAggregates": ("IfcRelDecomposes.WR1", "IfcRelDecomposes.WR31", "IfcRelAggregates.NoSelfReference"),
    "IfcRelNests": ("IfcRelDecomposes.WR1", "IfcRelDecomposes.WR31", "IfcRelNests.NoSelfReference"),
    "IfcRelAssignsToGroup": ("IfcRelAssignsToGroup.WR1", "IfcRelAssignsToGroup.NoSelfReference"),
}
_TWO_PLACEMENTS = "#10=IFCLOCALPLACEMENT(#11,#921);\n#11=IFCLOCALPLACEMENT({},#921);"


@model_rule(
    "model/circle",
    codes=("GRP001",),
    clause="IfcObjectPlacement, IfcRelDecomposes, IfcRelAssignsToGroup and IfcMappedItem, informal propositions",
    example=Example(_TWO_PLACEMENTS.format("#10"), _TWO_PLACEMENTS.format("$")),
    headline="Something is placed by, made of or defined by itself",
    advice="Follow the circle that the message names, and remove the link that points back.",
    mender="exporter",
)
def circle(model: Model, settings: Settings) -> Iterator[Fault]:
    """No placement, whole, nest, group, mapped item or unit leads back to itself, at any depth.

    A program that follows such a circle hangs or crashes. A circle is reported once, on its lowest #number,
    and circles that share a member count as one. Where one relationship relates an object to itself and the
    `where/` rule against that is selected, that rule reports it.
    """
    for members in _circles(model, _placement_edges(model)):
        at = "PlacementRelTo" if members[0].get("PlacementRelTo") in members else "PlacementLocation"
        yield _fault(members, "the placement is relative to itself", at)
    for members in _related_circles(model, _WHOLES, settings):
        yield _fault(members, "it is a part of itself", "IsDecomposedBy")
    for members in _related_circles(model, _GROUPS, settings):
        yield _fault(members, "the group is a member of itself", "IsGroupedBy")
    for attributes, words in ((_MAPPINGS, "the shape is mapped into itself"), (_UNITS, "a unit is defined by itself")):
        for members in _circles(model, _followed_edges(model, attributes)):
            yield _fault(members, words, next(name for entity, name in attributes.items() if members[0].is_a(entity)))


def _fault(members: list[Instance], words: str, attribute: str) -> Fault:
    first, *others = members
    through = f", through {listing(list(map(show, others)), most=_MOST_NAMED)}" if others else ""
    return Fault(words + through, on=first, at=attribute, expected="no circle")


def _circles(model: Model, edges: _Edges) -> Iterator[list[Instance]]:
    """The members of each circle, from the lowest #number onwards."""
    # Most instances are at the end of a chain. Only those that lead on and are led to can be in a circle.
    inner = edges.keys() & {target for targets in edges.values() for target in targets}
    onward = {number: [each for each in edges[number] if each in inner] for number in sorted(inner)}
    for members in components(onward, onward.__getitem__):
        if len(members) > 1 or members[0] in onward[members[0]]:
            lowest = members.index(min(members))
            yield [model[number] for number in (*members[lowest:], *members[:lowest])]


def _placement_edges(model: Model) -> _Edges:
    edges: _Edges = {}
    # Before IFC4X2, only a local placement is relative to another by an attribute.
    entity = "IfcObjectPlacement" if model.release.since("IFC4X2") else "IfcLocalPlacement"
    for _, numbers, values in model.columns(entity, ["PlacementRelTo"]):
        edges |= {number: [value] for number, value in zip(numbers, values, strict=True) if type(value) is Ref}
    for placement in model.by_type("IfcGridPlacement"):
        frames = filter(None, (grid.get("ObjectPlacement") for grid in _grids_of(placement)))
        edges.setdefault(placement.id, []).extend(frame.id for frame in frames)
    return edges


def _grids_of(placement: Instance) -> Iterator[Instance]:
    """A grid placement is relative to the placement of the grid whose axes it names."""
    model = placement.model
    for intersection in filter(None, map(placement.get, ("PlacementLocation", "PlacementRefDirection"))):
        for axis in intersection.get("IntersectingAxes", ()):
            # IFC2X2 has no inverse attributes for this.
            for axes in ("UAxes", "VAxes", "WAxes"):
                yield from map(model.__getitem__, model.referrers("IfcGrid", axes).get(axis.id, ()))


def _followed_edges(model: Model, attributes: Mapping[str, str]) -> _Edges:
    """The edges on the ways from the first entity's instances. The many shapes that no map uses are not read."""
    names = {name: attribute for entity, attribute in attributes.items() for name in model.release.family(entity)}
    edges: _Edges = {}
    level = model.index.of_types(model.release.family(next(iter(attributes))))
    while level:
        reached: set[int] = set()
        for instance in model.at(level):
            targets = references_in(instance.raw(names[instance.type]))
            edges[instance.id] = [each for each in targets if model.type_of(each) in names]
            reached.update(edges[instance.id])
        level = sorted(model.index.position(each) for each in reached if each not in edges)
    return edges


def _related_circles(model: Model, relationships: Mapping[str, str], settings: Settings) -> Iterator[list[Instance]]:
    edges: _Edges = {}
    objects = model.release.family("IfcObjectDefinition") or model.release.family("IfcObject")
    for entity, attribute in relationships.items():
        in_themselves = []
        for relationship in model.by_type(entity):
            whole, parts = relationship.raw(attribute), references_in(relationship.raw("RelatedObjects"))
            if type(whole) is Ref and model.type_of(whole) in objects:
                edges.setdefault(whole, []).extend([each for each in parts if each != whole])
                if whole in parts:
                    in_themselves.append(whole)
        if in_themselves and not is_checked_by_where(_SELF_REFERENCE_LABELS[entity], model.release, settings):
            for whole in in_themselves:
                edges[whole].append(whole)
    return _circles(model, edges)
