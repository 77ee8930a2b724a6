"""The way between wholes and their parts, and the rules on the parts of elements."""

from collections.abc import Iterator
from itertools import chain

from ifcj.lint.rule import Example, Fault, in_releases, rule
from ifcj.model.elements.relationships import PARENT_LINKS
from ifcj.model.instance import Instance, by_number
from ifcj.model.values import Ref
from ifcj.model.wording import listing, show

_RELATING = {entity: relating for entity, relating, _ in PARENT_LINKS}
_STAIR_PARTS = ("IfcStairFlight", "IfcSlab", "IfcRailing")

_STAIR = """\
#10=IFCSTAIR('0aaaaaaaaaaaaaaaaaaa10',$,'Stair',$,$,#12,$,$,$);
#11={}('0aaaaaaaaaaaaaaaaaaa11',$,'Landing',$,$,#13,$,$,$);
#12=IFCLOCALPLACEMENT($,#921);
#13=IFCLOCALPLACEMENT({},#921);
#21=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa21',$,$,$,#10,(#11));"""


def wholes_of(part: Instance, inverse: str, entity: str = "IfcRelationship") -> list[Instance]:
    """What the relationships in an inverse attribute lead up to. It may be of an entity that they do not allow."""
    relationships = (each for each in by_number(part.inverse(inverse)) if each.is_a(entity) and each.type in _RELATING)
    numbers = (each.raw(_RELATING[each.type]) for each in relationships)
    return [whole for number in numbers if type(number) is Ref and (whole := part.model.get(number))]


def breakdowns_of(whole: Instance) -> list[tuple[Instance, ...]]:
    """The parts in each of its aggregations."""
    return [each.get("RelatedObjects", ()) for each in whole.inverse("IsDecomposedBy") if each.is_a("IfcRelAggregates")]


@rule(
    "bsi/stair-parts",
    visits="IfcStair",
    severity="warning",
    codes=("BLT003",),
    advice="Export the part as a flight, a slab or a railing, or as an element outside the stair.",
    mender="exporter",
    example=Example(_STAIR.format("IFCPLATE", "#12"), _STAIR.format("IFCSLAB", "#12")),
)
def stair_parts(stair: Instance) -> Iterator[Fault]:
    """The parts of a stair are flights, slabs and railings.

    Programs that rebuild or check a stair look for these. A landing is a slab.
    """
    for part in dict.fromkeys(chain.from_iterable(breakdowns_of(stair))):
        if not part.is_a(*_STAIR_PARTS):
            yield Fault(
                f"it is a part of {show(stair)}, whose parts should be flights, slabs and railings",
                on=part,
                expected=listing(_STAIR_PARTS, "or"),
                found=part.type,
                headline=f"A stair has an {part.type} as a part",
            )


@rule(
    "bsi/part-placement",
    visits=in_releases(("IFC2X3", "IFC4"), "IfcElement"),
    codes=("OJP001",),
    headline="A part of an element is not placed relative to that element",
    advice="Give the part a local placement that is relative to the placement of its whole.",
    mender="exporter",
    example=Example(_STAIR.format("IFCSLAB", "$"), _STAIR.format("IFCSLAB", "#12")),
)
def part_placement(part: Instance) -> Iterator[Fault]:
    """A part of an element has a local placement that is relative to the placement of that element.

    Otherwise the part stays behind when the whole is moved. This holds in IFC2X3 and IFC4.
    """
    if "geometry" in part.model.omitted:
        return
    for whole in wholes_of(part, "Decomposes", "IfcRelAggregates"):
        if not whole.is_a("IfcElement"):
            continue
        own, frame = part["ObjectPlacement"], whole["ObjectPlacement"]
        if own is None:
            message = f"it has no placement, but as a part of {show(whole)} it must be placed relative to that"
        elif not own.is_a("IfcLocalPlacement"):
            message = f"it is placed by an {own.type}, but as a part of {show(whole)} it needs an IfcLocalPlacement"
        elif own["PlacementRelTo"] != frame:
            its = f"whose placement is #{frame.id}" if frame else "which has no placement"
            message = f"it is placed relative to {own['PlacementRelTo'] or 'the world'}"
            message += f", but is a part of {show(whole)}, {its}"
        else:
            continue
        yield Fault(message, at="ObjectPlacement")
