"""The rules on how an IFC4X3 alignment is put together from layouts, segments and other alignments."""

from collections import Counter
from collections.abc import Iterator
from math import isclose

from ifcj.lint.bsi import IFC4X3
from ifcj.lint.bsi.alignment import examples as sample
from ifcj.lint.bsi.alignment.parts import (
    CANT,
    HORIZONTAL,
    KINDS,
    VERTICAL,
    Kind,
    aggregated_in,
    layouts_of,
    nested_in,
    segments_of,
)
from ifcj.lint.bsi.measuring import length_text
from ifcj.lint.bsi.parts import wholes_of
from ifcj.lint.rule import Example, Fault, in_releases, rule
from ifcj.model.instance import Instance
from ifcj.model.placements import real
from ifcj.model.wording import counted, listing, show

_ALIGNMENTS = in_releases([IFC4X3], "IfcAlignment")
_LAYOUTS = in_releases([IFC4X3], *KINDS)
# In the model's unit of length.
_RADIUS_TOLERANCE = 1e-3

_WITH_PLAN = sample.ALIGNMENT + sample.HORIZONTAL_LAYOUT + sample.nests(5, 1, "#2")
_CHILD = sample.product(6, "IFCALIGNMENT", last="$") + sample.relation(7, "IFCRELAGGREGATES", 1, "#6")
_ONE_SEGMENT = sample.HORIZONTAL_LAYOUT + sample.SEGMENT + sample.nests(5, 2, "#10")


@rule(
    "bsi/alignment-parts",
    visits=in_releases([IFC4X3], "IfcAlignment", *KINDS),
    codes=("ALB002",),
    clause="Alignment Layouts",
    headline="An alignment or one of its layouts has a part of the wrong kind",
    advice="Aggregate only alignments to an alignment. Nest only segments in a layout, with parameters of its kind.",
    mender="exporter",
    example=sample.changed(_ONE_SEGMENT, "IFCALIGNMENTHORIZONTAL(", "IFCALIGNMENTVERTICAL("),
)
def alignment_parts(whole: Instance) -> Iterator[Fault]:
    """An alignment aggregates only alignments, and a layout nests only segments with parameters of its own kind.

    Programs read a layout's segments in order as one curve, and cannot draw a height as a bend in plan.
    """
    if whole.is_a("IfcAlignment"):
        if others := [each for each in aggregated_in(whole) if not each.is_a("IfcAlignment")]:
            yield Fault(f"the alignment aggregates {_named(others)}, but may aggregate only other alignments")
        return
    kind = KINDS[whole.type]
    if others := [each for each in nested_in(whole) if not each.is_a("IfcAlignmentSegment")]:
        yield Fault(f"the {kind.word} layout nests {_named(others)}, but may nest only IfcAlignmentSegment")
    parameters = (each.get("DesignParameters") for each in segments_of(whole))
    if others := [each for each in parameters if each and not each.is_a(kind.parameters)]:
        yield Fault(f"segments of the {kind.word} layout have the parameters {_named(others)}, not {kind.parameters}")


@rule(
    "bsi/alignment-nesting",
    visits=_ALIGNMENTS,
    codes=("ALB003",),
    clause="Alignment Layouts",
    headline="An alignment nests something that is neither a layout nor a referent",
    advice="Nest segments in their layout, and relate other objects to the alignment with IfcRelPositions.",
    mender="exporter",
    example=Example(sample.ALIGNMENT + sample.SEGMENT + sample.nests(5, 1, "#10"), _WITH_PLAN, IFC4X3),
)
def alignment_nesting(alignment: Instance) -> Iterator[Fault]:
    """An alignment nests only its layouts and its referents.

    Programs look for nothing else there, so they lose it.
    """
    if others := [each for each in nested_in(alignment) if not each.is_a("IfcReferent", *KINDS)]:
        yield Fault(f"the alignment nests {_named(others)}, but may nest only layouts and referents")


@rule(
    "bsi/alignment-in-project",
    visits=_ALIGNMENTS,
    codes=("ALB004",),
    clause="Alignment Aggregation To Project",
    headline="An alignment is not a part of the project",
    advice="Aggregate the alignment to the IfcProject. A site or a facility may refer to it as well.",
    mender="exporter",
    example=Example(sample.ALIGNMENT, sample.ALIGNMENT + sample.relation(5, "IFCRELAGGREGATES", 900, "#1"), IFC4X3),
)
def alignment_in_project(alignment: Instance) -> Iterator[Fault]:
    """An alignment is aggregated to the project, directly or by way of other wholes.

    Programs find alignments from the project down. To be contained in a site is not enough.
    """
    # A child is as well placed as its parent, which has the finding.
    parents = _parents_of(alignment)
    if parents and not any(map(_parents_of, parents)):
        return
    waiting, seen = [alignment], {alignment}
    while waiting:
        wholes = [each for each in wholes_of(waiting.pop(), "Decomposes") if each not in seen]
        if any(each.is_a("IfcProject") for each in wholes):
            return
        seen.update(wholes)
        waiting += wholes
    wholes = wholes_of(alignment, "Decomposes")
    where = (
        f"to {_named(wholes)}, which is no part of the project"
        if wholes
        else "neither to the project nor to a part of it"
    )
    yield Fault(f"the alignment is aggregated {where}")


@rule(
    "bsi/alignment-referent",
    visits=_ALIGNMENTS,
    severity="warning",
    codes=("ALB010",),
    clause="Alignment Layouts, and Object Nesting",
    headline="An alignment has no station",
    advice="Give the alignment at least its start station, and export stations as referents.",
    mender="modeller",
    example=sample.changed(
        _WITH_PLAN.replace("(#2)", "(#2,#4)") + sample.product(4, "IFCREFERENT", last=".STATION."), "#2,#4", "#2"
    ),
)
def alignment_referent(alignment: Instance) -> Iterator[Fault]:
    """An alignment with a horizontal layout nests at least one IfcReferent.

    Referents carry the stationing. Without one, nobody can tell at which station the alignment starts.
    """
    parts = nested_in(alignment)
    if any(each.is_a(HORIZONTAL.layout) for each in parts) and not any(each.is_a("IfcReferent") for each in parts):
        yield Fault("the alignment has a horizontal layout, but nests no IfcReferent to give its stations")


@rule(
    "bsi/alignment-placement",
    visits=_ALIGNMENTS,
    codes=("ALB030",),
    clause="IfcAlignment, Product Local Placement",
    headline="An alignment is placed on a grid or along a curve",
    advice="Place the alignment with an IfcLocalPlacement.",
    mender="exporter",
    example=sample.changed(
        sample.ALIGNMENT.replace("$,$,$);", "#2,$,$);")
        + "#2=IFCLOCALPLACEMENT($,#921);\n#3=IFCAXIS2PLACEMENTLINEAR(#922,$,$);",
        "IFCLOCALPLACEMENT($,#921)",
        "IFCLINEARPLACEMENT($,#3,$)",
    ),
)
def alignment_placement(alignment: Instance) -> Iterator[Fault]:
    """The placement of an alignment is an IfcLocalPlacement.

    Other elements are placed along the alignment, so its own place must not need another curve or a grid.
    """
    placement = alignment["ObjectPlacement"]
    if placement and not placement.is_a("IfcLocalPlacement"):
        message = f"the alignment is placed by an {placement.type}, not by an IfcLocalPlacement"
        yield Fault(message, at="ObjectPlacement", expected="IfcLocalPlacement", found=placement.type)


@rule(
    "bsi/alignment-layouts",
    visits=_ALIGNMENTS,
    codes=("ALB031",),
    clause="Alignment Layout - Horizontal, Vertical and Cant",
    headline="An alignment lacks a layout, or has one twice",
    advice="Export the layouts that the others build on. Give each further vertical layout a child alignment.",
    mender="modeller",
    example=sample.changed(_WITH_PLAN, "IFCALIGNMENTHORIZONTAL(", "IFCALIGNMENTVERTICAL("),
)
def alignment_layouts(alignment: Instance) -> Iterator[Fault]:
    """An alignment that stands alone has one horizontal layout, perhaps one vertical layout, and then perhaps one cant.

    Heights are measured along the plan, and cant is measured from the heights. An alignment that nests nothing is
    only a curve, which is allowed.
    """
    if nested_in(alignment) and not _parents_of(alignment) and not _children_of(alignment):
        yield from _needs_layouts(alignment, "an alignment", (HORIZONTAL, VERTICAL, CANT))


@rule(
    "bsi/child-alignment",
    visits=_ALIGNMENTS,
    codes=("ALB032",),
    clause="Alignment Layout - Reusing Horizontal Layout",
    headline="Alignments that share a horizontal layout have their layouts in the wrong places",
    advice="Keep only the horizontal layout in the parent, and one vertical layout with its cant in each child.",
    mender="exporter",
    example=sample.changed(
        _WITH_PLAN + _CHILD + sample.VERTICAL_LAYOUT + sample.nests(8, 6, "#3"), "#6,(#3)", "#1,(#3)"
    ),
)
def child_alignment(alignment: Instance) -> Iterator[Fault]:
    """A parent alignment has just a horizontal layout, and each child one vertical layout and perhaps one cant.

    That is how several profiles share one plan. A child has no children of its own.
    """
    parents, children = _parents_of(alignment), _children_of(alignment)
    if parents and children:
        yield Fault(
            f"the alignment is a child of {_named(parents)}, so it cannot be the parent of {_named(children)}",
            headline="A child alignment has children of its own",
        )
    elif parents and nested_in(alignment):
        yield from _needs_layouts(alignment, "a child alignment", (VERTICAL, CANT))
    elif children and nested_in(alignment):
        yield from _needs_layouts(alignment, "a parent alignment", (HORIZONTAL,))


@rule(
    "bsi/layout-end",
    visits=_LAYOUTS,
    codes=("ALB015",),
    clause="IfcAlignment, implementer agreement",
    headline="A layout does not end with a segment of no length",
    advice="Add a last segment of length 0 at the end of the layout.",
    mender="exporter",
    example=sample.changed(_ONE_SEGMENT.replace("500.", "0."), "0.,$,.LINE.", "500.,$,.LINE."),
)
def layout_end(layout: Instance) -> Iterator[Fault]:
    """The last segment of a layout has the length 0.

    A segment states only where it starts. The last one is there to state where the layout ends.
    """
    kind = KINDS[layout.type]
    for segment in segments_of(layout)[-1:]:
        parameters = segment["DesignParameters"]
        if parameters.is_a(kind.parameters) and (length := parameters[kind.length]):
            found = length_text(abs(real(length)), layout)
            message = f"the last segment of the {kind.word} layout is {found} long, but must have the length 0"
            yield Fault(message, on=parameters, at=kind.length, expected="0", found=found)


@rule(
    "bsi/vertical-radius",
    visits=in_releases([IFC4X3], VERTICAL.layout),
    codes=("ALB012",),
    clause="IfcAlignmentVerticalSegment, attributes",
    headline="The radius of a vertical segment does not fit its type or its gradients",
    advice="Give a parabola the radius length / (end gradient - start gradient), and a straight or a clothoid none.",
    mender="exporter",
    example=sample.changed(
        sample.VERTICAL_LAYOUT
        + sample.product(10, "IFCALIGNMENTSEGMENT", last="#11")
        + sample.nests(5, 3, "#10")
        + "#11=IFCALIGNMENTVERTICALSEGMENT($,$,0.,400.,30.,0.01,-0.01,-20000.,.PARABOLICARC.);",
        "-20000.",
        "20000.",
    ),
)
def vertical_radius(layout: Instance) -> Iterator[Fault]:
    """Only arcs in a vertical layout have a radius, and a parabola's is its length over its change of gradient.

    Programs that draw from the radius and programs that draw from the gradients must get the same curve. The radius
    may be off by 0.001 in the model's unit of length. It is negative on a crest.
    """
    for segment in segments_of(layout):
        parameters = segment.get("DesignParameters")
        if parameters and parameters.is_a(VERTICAL.parameters) and (message := _radius_problem(parameters)):
            yield Fault(message, on=parameters, at="RadiusOfCurvature")


def _radius_problem(parameters: Instance) -> str | None:
    kind, radius = parameters.get("PredefinedType"), parameters.get("RadiusOfCurvature")
    if kind != "PARABOLICARC":
        has_none = kind in (None, "CIRCULARARC") or radius is None
        return None if has_none else f"a {kind} segment has no radius, but this one gives {show(radius)}"
    values = [parameters.get(name) for name in ("HorizontalLength", "StartGradient", "EndGradient")]
    if None in values:
        return None
    length, start, end = map(real, values)
    if start == end:
        return f"the gradient is {show(start)} at both ends, so the segment is straight and no parabola"
    expected = f"its length and gradients give {length / (end - start):.4f}"
    if radius is None:
        return f"the parabola has no radius; {expected}"
    if isclose(real(radius), length / (end - start), rel_tol=0, abs_tol=_RADIUS_TOLERANCE):
        return None
    off = length_text(abs(real(radius) - length / (end - start)), parameters)
    return f"the radius of the parabola is {show(radius)}, but {expected}, a difference of {off}"


def _parents_of(alignment: Instance) -> list[Instance]:
    return [each for each in wholes_of(alignment, "Decomposes") if each.is_a("IfcAlignment")]


def _children_of(alignment: Instance) -> list[Instance]:
    return [each for each in aggregated_in(alignment) if each.is_a("IfcAlignment")]


def _needs_layouts(alignment: Instance, role: str, kinds: tuple[Kind, ...]) -> Iterator[Fault]:
    """It must have one of the first kind, and may go on with one of each of the others in turn."""
    counts = Counter(KINDS[each.type] for each in layouts_of(alignment))
    allowed = [kinds[: count + 1] for count in range(len(kinds))]
    if counts not in map(Counter, allowed):
        found = listing([counted(counts[each], f"{each.word} layout") for each in KINDS.values() if counts[each]])
        expected = listing([" + ".join(each.word for each in choice) for choice in allowed], "or")
        message = f"the alignment has {found or 'no layout'}, but the layouts of {role} are: {expected}"
        yield Fault(message, expected=expected, found=found or "none")


def _named(instances: list[Instance]) -> str:
    return listing([show(each) for each in instances], most=3)
