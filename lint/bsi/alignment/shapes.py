"""The rules on the representations of an IFC4X3 alignment, of its layouts and of their segments."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ifcj.lint.bsi import IFC4X3
from ifcj.lint.bsi.alignment import examples as sample
from ifcj.lint.bsi.alignment.parts import (
    CANT,
    HORIZONTAL,
    VERTICAL,
    curve_segment_count,
    design_type,
    items_of,
    representations_of,
    with_base_curves,
)
from ifcj.lint.bsi.measuring import length_text
from ifcj.lint.rule import Fault, in_releases, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import real
from ifcj.model.values import Typed
from ifcj.model.wording import counted, listing, show

_ALIGNMENTS = in_releases([IFC4X3], "IfcAlignment")
_SEGMENTS = in_releases([IFC4X3], "IfcAlignmentSegment")
_CHAINS = ("IfcIndexedPolyCurve", "IfcPolyline")
_AXIS_ITEMS = {
    "Curve2D": (HORIZONTAL.curve, *_CHAINS, "IfcOffsetCurveByDistances"),
    "Curve3D": (VERTICAL.curve, CANT.curve, *_CHAINS, "IfcOffsetCurveByDistances"),
}
_ANY_ITEMS = (HORIZONTAL.curve, *_AXIS_ITEMS["Curve3D"])

_DRAWN_SEGMENT = (
    sample.product(10, "IFCALIGNMENTSEGMENT", "#20", "#11")
    + sample.PARAMETERS
    + sample.shape(20, "Axis", "Segment", "#35")
)
_OLD_SEGMENT = "#39=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#34);\n"


@rule(
    "bsi/alignment-shape",
    visits=_ALIGNMENTS,
    codes=("ALS005",),
    clause="IfcAlignment, supported shape representations",
    headline="An alignment has a representation that programs do not read as its curve",
    advice="Write the curve as 'Axis', of the type 'Curve2D' or 'Curve3D', and a plan beside it as 'FootPrint'.",
    mender="exporter",
    example=sample.changed(sample.ALIGNMENT_IN_PLAN, "'Curve2D'", "'Curve3D'"),
)
def alignment_shape(alignment: Instance) -> Iterator[Fault]:
    """An alignment is represented by an `Axis` in two or three dimensions, or by a `FootPrint` in two.

    An axis in plan is a composite curve, and one in space a gradient curve or a segmented reference curve. Either may
    be a polyline, an indexed curve or an offset from another alignment instead.
    """
    for each in representations_of(alignment):
        identifier = each.get("RepresentationIdentifier")
        items = _AXIS_ITEMS.get(each.get("RepresentationType"), _ANY_ITEMS) if identifier == "Axis" else _ANY_ITEMS
        kind = "Curve2D" if identifier == "FootPrint" else None
        yield from _shape_faults(each, "the alignment", ("Axis", "FootPrint"), kind, items)


@rule(
    "bsi/horizontal-shape",
    visits=in_releases([IFC4X3], HORIZONTAL.layout),
    codes=("ALS006",),
    clause="IfcAlignmentHorizontal, Alignment Geometry",
    headline="A horizontal layout is not represented as an axis in plan",
    advice="Write it as 'Axis' and 'Curve2D', with a composite curve, an indexed curve or a polyline.",
    mender="exporter",
    example=sample.changed(
        sample.product(2, "IFCALIGNMENTHORIZONTAL", "#20") + sample.shape(20, "Axis", "Curve2D", "#40") + sample.PLAN,
        "'Axis'",
        "'Body'",
    ),
)
def horizontal_shape(layout: Instance) -> Iterator[Fault]:
    """A horizontal layout that has a representation has an `Axis` of the type `Curve2D`.

    Its item is a composite curve, an indexed curve or a polyline. Programs look for the curve under these names.
    """
    for each in representations_of(layout):
        yield from _shape_faults(each, "the horizontal layout", ("Axis",), "Curve2D", (HORIZONTAL.curve, *_CHAINS))


@rule(
    "bsi/vertical-shape",
    visits=in_releases([IFC4X3], VERTICAL.layout),
    codes=("ALS007",),
    clause="IfcAlignmentVertical, Alignment Geometry",
    headline="A vertical layout is not represented by a gradient curve",
    advice="Write it as 'Axis' and 'Curve3D', with an IfcGradientCurve.",
    mender="exporter",
    example=sample.changed(
        sample.product(3, "IFCALIGNMENTVERTICAL", "#20") + sample.shape(20, "Axis", "Curve3D", "#41") + sample.HEIGHTS,
        "(#41)",
        "(#40)",
    ),
)
def vertical_shape(layout: Instance) -> Iterator[Fault]:
    """A vertical layout that has a representation has an `Axis` of the type `Curve3D`, with an IfcGradientCurve.

    Only that curve ties the heights to the distances along the plan.
    """
    for each in representations_of(layout):
        yield from _shape_faults(each, "the vertical layout", ("Axis",), "Curve3D", (VERTICAL.curve,))


@rule(
    "bsi/cant-shape",
    visits=in_releases([IFC4X3], CANT.layout),
    codes=("ALS008",),
    clause="IfcAlignmentCant, Alignment Geometry",
    headline="A cant layout is not represented by a segmented reference curve",
    advice="Write it as 'Axis' and 'Curve3D', with an IfcSegmentedReferenceCurve.",
    mender="exporter",
    example=sample.changed(
        sample.product(4, "IFCALIGNMENTCANT", "#20", "1500.")
        + sample.shape(20, "Axis", "Curve3D", "#42")
        + sample.HEIGHTS
        + "#42=IFCSEGMENTEDREFERENCECURVE((#35,#38),.F.,#41,$);",
        "(#42)",
        "(#41)",
    ),
)
def cant_shape(layout: Instance) -> Iterator[Fault]:
    """A cant layout that has a representation has an `Axis` of the type `Curve3D`, with an IfcSegmentedReferenceCurve.

    Only that curve can tilt the track.
    """
    for each in representations_of(layout):
        yield from _shape_faults(each, "the cant layout", ("Axis",), "Curve3D", (CANT.curve,))


@rule(
    "bsi/segment-shape",
    visits=_SEGMENTS,
    codes=("ALS004",),
    clause="IfcAlignmentSegment, Alignment Geometry - Segments",
    headline="A segment of an alignment is not represented by a curve segment",
    advice="Write it as 'Axis' and 'Segment', with the IfcCurveSegment that the alignment's curve has for it.",
    mender="exporter",
    example=sample.changed(_DRAWN_SEGMENT + sample.LINE, "'Segment'", "'Curve2D'"),
)
def segment_shape(segment: Instance) -> Iterator[Fault]:
    """A segment that has a representation has an `Axis` of the type `Segment`, made of IfcCurveSegments.

    That ties the designer's segment to its piece of the alignment's curve.
    """
    for each in representations_of(segment):
        yield from _shape_faults(each, "the segment", ("Axis",), "Segment", ("IfcCurveSegment",))


@rule(
    "bsi/segment-items",
    visits=_SEGMENTS,
    codes=("ALS010",),
    clause="IfcAlignmentSegment, Alignment Geometry - Segments",
    headline="A segment of an alignment is drawn by the wrong number of curve segments",
    advice="Draw a Helmert curve as two curve segments, and any other segment as one.",
    mender="exporter",
    example=sample.changed(_DRAWN_SEGMENT + sample.PLAN, "(#35))", "(#35,#38))"),
)
def segment_items(segment: Instance) -> Iterator[Fault]:
    """Each representation of a segment has one item, or two for a Helmert curve.

    A Helmert curve is two spirals. Every other kind of segment is a piece of a single curve.
    """
    kind, needed = design_type(segment), curve_segment_count(segment)
    for each in representations_of(segment):
        if kind and (count := len(each["Items"])) != needed:
            expected, found = counted(needed, "item"), counted(count, "item")
            message = f"the {kind} segment is drawn by {found}, but needs {expected}"
            yield Fault(message, on=each, at="Items", expected=expected, found=found)


@rule(
    "bsi/alignment-curve-segments",
    visits=_ALIGNMENTS,
    codes=("ALS011",),
    clause="IfcCompositeCurve, implementer agreement",
    headline="The curve of an alignment has segments of the wrong entity",
    advice="Write every segment of the curve as an IfcCurveSegment.",
    mender="exporter",
    example=sample.changed(sample.ALIGNMENT_IN_PLAN + _OLD_SEGMENT, "((#35,", "((#39,"),
)
def alignment_curve_segments(alignment: Instance) -> Iterator[Fault]:
    """The segments of an alignment's curve are all of one entity, which for heights and cant is IfcCurveSegment.

    An IfcCurveSegment is moved to its placement and an IfcCompositeCurveSegment is not, so programs read a curve in
    one way or the other.
    """
    for curve in with_base_curves(items_of(alignment)):
        yield from _mixed_segments(curve)


@model_rule(
    "bsi/curve-segments",
    codes=("GEM011",),
    clause="IfcCompositeCurve, implementer agreement",
    headline="A composite curve has segments of the wrong entity",
    advice="Write all segments of the curve as IfcCurveSegment, or all of a plain one as IfcCompositeCurveSegment.",
    mender="exporter",
    example=sample.changed(
        sample.product(1, "IFCANNOTATION", "#20", "$")
        + sample.shape(20, "Axis", "Curve2D", "#40")
        + sample.PLAN
        + _OLD_SEGMENT,
        "((#35,",
        "((#39,",
    ),
)
def curve_segments(model: Model, settings: Settings) -> Iterator[Fault]:
    """In IFC4X3, a composite curve that represents a product has segments of one entity.

    For a gradient curve and a segmented reference curve that is IfcCurveSegment. The curves of alignments have
    `bsi/alignment-curve-segments`.
    """
    if not model.release.since(IFC4X3):
        return
    faults = {curve: found for curve in model.by_type("IfcCompositeCurve") if (found := [*_mixed_segments(curve)])}
    for product in model.by_type("IfcProduct") if faults else ():
        if not product.is_a("IfcAlignment"):
            yield from (fault for item in items_of(product) for fault in faults.pop(item, ()))


@rule(
    "bsi/segment-measure",
    visits=_ALIGNMENTS,
    codes=("ALS012",),
    clause="IfcCurveSegment, informal propositions",
    headline="The start or the length of an alignment's curve segment is not a length",
    advice="Write SegmentStart and SegmentLength as IfcLengthMeasure.",
    mender="exporter",
    example=sample.changed(sample.ALIGNMENT_IN_PLAN, "IFCLENGTHMEASURE(500.)", "IFCPARAMETERVALUE(500.)"),
)
def segment_measure(alignment: Instance) -> Iterator[Fault]:
    """The curve segments of an alignment give their start and their length as IfcLengthMeasure.

    Programs do not agree on what a parameter of a spiral means, so they would draw different curves.
    """
    curves = (each for each in with_base_curves(items_of(alignment)) if each.is_a("IfcCompositeCurve"))
    for segment in dict.fromkeys(each for curve in curves for each in curve.get("Segments", ())):
        for attribute in ("SegmentStart", "SegmentLength") if segment.is_a("IfcCurveSegment") else ():
            value = segment.raw(attribute)
            if type(value) is Typed and value.type != "IfcLengthMeasure":
                message = f"{attribute} is {show(value)}, but an alignment needs an IfcLengthMeasure"
                yield Fault(message, on=segment, at=attribute, expected="IfcLengthMeasure", found=value.type)


@rule(
    "bsi/curve-end",
    visits=_ALIGNMENTS,
    codes=("ALS015",),
    clause="IfcAlignment, implementer agreement",
    headline="The curve of an alignment does not end with a discontinuous segment of no length",
    advice="Add a last curve segment at the end point, with the length 0 and the transition DISCONTINUOUS.",
    mender="exporter",
    example=sample.changed(sample.ALIGNMENT_IN_PLAN, "(#35,#38)", "(#35)"),
)
def curve_end(alignment: Instance) -> Iterator[Fault]:
    """The last segment of an alignment's curve has the length 0, and is DISCONTINUOUS.

    Its placement states where the curve ends. Any other transition says that the curve is closed.
    """
    curves = (each for each in items_of(alignment) if each.is_a("IfcCompositeCurve"))
    for last in dict.fromkeys(each for curve in curves for each in curve.get("Segments", ())[-1:]):
        problems = {}
        length = last.raw("SegmentLength") if "SegmentLength" in last else None
        if type(length) is Typed and type(length.value) in (int, float) and length.value:
            size = show(length) if length.type == "IfcParameterValue" else length_text(abs(real(length.value)), last)
            problems["SegmentLength"] = f"has the length {size}, not 0"
        if (transition := last.get("Transition", "DISCONTINUOUS")) != "DISCONTINUOUS":
            problems["Transition"] = f"is {transition}, not DISCONTINUOUS"
        if problems:
            message = f"the last segment of the alignment's curve {', and '.join(problems.values())}"
            yield Fault(message, on=last, at=next(iter(problems)))


def _shape_faults(
    representation: Instance, owner: str, identifiers: Sequence[str], kind: str | None, entities: Sequence[str]
) -> Iterator[Fault]:
    for attribute, allowed in (
        ("RepresentationIdentifier", identifiers),
        ("RepresentationType", [kind] if kind else []),
    ):
        if allowed and (value := representation.get(attribute)) not in allowed:
            expected = listing([show(each) for each in allowed], "or")
            message = f"the {attribute} of {owner} is {show(value)}, but must be {expected}"
            yield Fault(message, on=representation, at=attribute, expected=expected, found=show(value))
    if others := sorted({each.type for each in representation.get("Items", ())}.difference(entities)):
        expected, found = listing(entities, "or"), listing(others)
        message = (
            f"{owner} is drawn by {found} in its {show(representation.get('RepresentationType'))}, not by {expected}"
        )
        yield Fault(message, on=representation, at="Items", expected=expected, found=found)


def _mixed_segments(curve: Instance) -> Iterator[Fault]:
    if not curve.is_a("IfcCompositeCurve"):
        return
    counts = Counter(each.type for each in curve.get("Segments", ()))
    found = listing([f"{count:,} of {entity}" for entity, count in sorted(counts.items())])
    if "BaseCurve" in curve and counts.keys() - {"IfcCurveSegment"}:
        yield Fault(
            f"the segments of an {curve.type} must be IfcCurveSegment, but it has {found}", on=curve, at="Segments"
        )
    elif len(counts) > 1:
        yield Fault(f"the segments of the curve must be of one entity, but it has {found}", on=curve, at="Segments")
