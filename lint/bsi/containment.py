"""The rules on what gives an element its place: a storey or a space, a whole, or a host.

The codes SPS003, SPS005 and SPS007 overlap. Each rule here reports one kind of fault, under all codes that it breaks.
"""

from collections.abc import Iterator

from ifcj.lint.bsi.parts import wholes_of
from ifcj.lint.rule import Example, Fault, rule
from ifcj.model.instance import Instance
from ifcj.model.wording import listing, show

# The inverse attributes by which an element has a place, and how a message says each.
_PLACES = {
    "ContainedInStructure": "contained in",
    "Decomposes": "a part of",
    "Nests": "nested in",
    "AdheresToElement": "adhering to",
    "VoidsElements": "an opening in",
}

_STOREY = "#10=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa10',$,'Ground floor',$,$,$,$,$,$,$);\n"
_STAIR = "#11=IFCSTAIR('0aaaaaaaaaaaaaaaaaaa11',$,'Stair',$,$,$,$,$,$);\n"
_RAILING = "#12=IFCRAILING('0aaaaaaaaaaaaaaaaaaa12',$,'Railing',$,$,$,$,$,$);\n"
_NOTE = "#11=IFCANNOTATION('0aaaaaaaaaaaaaaaaaaa11',$,'North arrow',$,$,$,$);\n"
_ALIGNMENT = "#11=IFCALIGNMENT('0aaaaaaaaaaaaaaaaaaa11',$,'Axis',$,$,$,$,$);\n"
_CONTAINS = "#20=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa20',$,$,$,({}),#10);\n"
_AGGREGATES = "#21=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa21',$,$,$,{},({}));\n"
_NESTS = "#22=IFCRELNESTS('0aaaaaaaaaaaaaaaaaaa22',$,$,$,#11,(#12));\n"
_WHOLE_STAIR = _STOREY + _STAIR + _RAILING + _AGGREGATES.format("#11", "#12")


def _places(element: Instance) -> list[str]:
    return [inverse for inverse in _PLACES if element.inverse(inverse)]


def _described(element: Instance, *inverses: str) -> str:
    """`contained in #10 IfcSpace and a part of #11 IfcStair`."""
    ends = ([show(each) for each in wholes_of(element, inverse)] or ["something missing"] for inverse in inverses)
    return listing([f"{_PLACES[inverse]} {listing(end, most=3)}" for inverse, end in zip(inverses, ends, strict=True)])


def _is_part_of_element(element: Instance) -> bool:
    return any(whole.is_a("IfcElement") for whole in wholes_of(element, "Decomposes", "IfcRelAggregates"))


def _is_contained_part(element: Instance) -> bool:
    return bool(element.inverse("Decomposes") and element.inverse("ContainedInStructure"))


@rule(
    "bsi/spatial-containment",
    visits="IfcElement",
    codes=("SPS005", "SPS007"),
    headline="An element is on no storey, and is no part of another element",
    advice="Assign the element to a storey, a space or the site.",
    mender="modeller",
    example=Example(_STOREY + _STAIR, _STOREY + _STAIR + _CONTAINS.format("#11")),
)
def spatial_containment(element: Instance) -> Iterator[Fault]:
    """Each element is in a storey or another spatial element, or is a part of something.

    Viewers build their tree from the spatial structure, and schedules count by storey. Both miss an element that is
    outside it. Openings and other features go with the element that they change.
    """
    if not element.is_a("IfcFeatureElement") and not any(map(element.inverse, _PLACES)):
        yield Fault("it is in no storey, space or other spatial element, and is no part of another element")


@rule(
    "bsi/missing-container",
    visits=("IfcElement", "IfcGrid", "IfcAnnotation"),
    codes=("SPS007",),
    advice="Assign it to a storey, a space or the site.",
    mender="modeller",
    example=Example(_STOREY + _NOTE, _STOREY + _NOTE + _CONTAINS.format("#11")),
)
def missing_container(product: Instance) -> Iterator[Fault]:
    """Grids, annotations and nested elements are in the spatial structure too.

    Being nested in another element gives an element no place, as being a part of it does. Only an annotation may leave
    that to the annotation that it is nested in. A zone is not a part of the structure, so it cannot be the container.
    """
    containers = wholes_of(product, "ContainedInStructure")
    if any(each.is_a("IfcSpatialStructureElement") for each in containers):
        return
    if product.inverse("ContainedInStructure") and not containers:  # model/dangling-reference reports it.
        return
    places = _places(product)
    if product.is_a("IfcElement"):
        # bsi/spatial-containment reports an element that has no place at all.
        if not places or "Decomposes" in places or product.is_a("IfcFeatureElement"):
            return
        subject = "An element"
    elif product.is_a("IfcGrid"):
        subject = "A grid"
    else:
        hosts = wholes_of(product, "Nests") or wholes_of(product, "Decomposes", "IfcRelNests")
        if any(each.is_a("IfcAnnotation") for each in hosts):
            return
        subject = "An annotation"
    only = f"; it is only {_described(product, *places)}" if places else ""
    yield Fault(
        f"it is in no storey, space or other part of the spatial structure{only}",
        headline=f"{subject} is not in the spatial structure",
    )


@rule(
    "bsi/contained-part",
    visits="IfcElement",
    codes=("SPS003", "SPS005", "SPS007"),
    headline="A part of an element is also assigned to a storey",
    advice="Assign only the whole to the storey; its parts follow it.",
    mender="exporter",
    example=Example(_WHOLE_STAIR + _CONTAINS.format("#11,#12"), _WHOLE_STAIR + _CONTAINS.format("#11")),
)
def contained_part(element: Instance) -> Iterator[Fault]:
    """A part of an element is not contained in a spatial element itself.

    It is where its whole is. With a container of its own, it is listed and counted twice.
    """
    if _is_contained_part(element) and _is_part_of_element(element):
        yield Fault(
            f"it is {_described(element, 'Decomposes')}, but also {_described(element, 'ContainedInStructure')}"
        )


@rule(
    "bsi/aggregated-and-contained",
    visits="IfcElement",
    codes=("SPS003", "SPS005"),
    headline="An element on a storey is also written as a part of something else",
    advice="Keep the containment, and take the element out of the other relationship.",
    mender="exporter",
    example=Example(
        _STOREY + _STAIR + _CONTAINS.format("#11") + _AGGREGATES.format("#10", "#11"),
        _STOREY + _STAIR + _CONTAINS.format("#11"),
    ),
)
def aggregated_and_contained(element: Instance) -> Iterator[Fault]:
    """An element that a spatial element contains is not also a part of a spatial element, or of any other whole.

    The parts of a storey are its spaces, and its walls are its contents. In IFC2X3, being nested counts as being a
    part. `bsi/contained-part` reports the parts of elements.
    """
    if _is_contained_part(element) and not _is_part_of_element(element):
        yield Fault(
            f"it is {_described(element, 'ContainedInStructure')}, but also {_described(element, 'Decomposes')}"
        )


@rule(
    "bsi/one-parent",
    visits="IfcElement",
    codes=("SPS005",),
    mender="exporter",
    example=Example(_WHOLE_STAIR + _CONTAINS.format("#11") + _NESTS, _WHOLE_STAIR + _CONTAINS.format("#11")),
)
def one_parent(element: Instance) -> Iterator[Fault]:
    """An element has its place in exactly one way: contained, as a part, nested, adhering, or as an opening.

    With two, it stands twice in the model's tree. An opening that voids a wall is not also on the wall's storey.
    """
    places = _places(element)
    if len(places) > 1 and not _is_contained_part(element):
        yield Fault(
            f"it is {_described(element, *places)}, but can be only one of these",
            headline="An element has two places in the model's tree",
            advice="Keep one of the relationships. An opening needs only the element that it voids.",
        )
    elif not places and element.is_a("IfcFeatureElement"):
        yield Fault(
            "it is in no spatial element, and neither voids an element nor is a part of one",
            at="VoidsElements" if element.is_a("IfcFeatureElementSubtraction") else None,
            headline="An opening or another feature has no place in the model's tree",
            advice="Attach it to its element or assign it to a storey, or delete it.",
        )


@rule(
    "bsi/contained-alignment",
    visits="IfcPositioningElement",
    codes=("SPS007",),
    headline="An alignment or a referent is contained in a spatial element",
    advice="Let the spatial element only reference it, with IfcRelReferencedInSpatialStructure.",
    mender="exporter",
    example=Example(
        _STOREY + _ALIGNMENT + _CONTAINS.format("#11"), _ALIGNMENT + _AGGREGATES.format("#900", "#11"), "IFC4X3_ADD2"
    ),
)
def contained_alignment(product: Instance) -> Iterator[Fault]:
    """An alignment or a referent is not contained in a spatial element.

    Containment is for elements, grids and annotations. An alignment runs through many spatial elements, and belongs
    to the project.
    """
    if not product.is_a("IfcGrid") and product.inverse("ContainedInStructure"):
        place = _described(product, "ContainedInStructure")
        yield Fault(f"it is {place}, but only elements, grids and annotations can be contained")
