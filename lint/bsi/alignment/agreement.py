"""The rules that an IFC4X3 alignment's curves say the same as its layouts."""

from collections.abc import Iterator

from ifcj.lint.bsi import IFC4X3
from ifcj.lint.bsi.alignment import examples as sample
from ifcj.lint.bsi.alignment.parts import (
    CANT,
    HORIZONTAL,
    KINDS,
    VERTICAL,
    curve_segment_count,
    design_type,
    items_of,
    layouts_of,
    representations_of,
    segments_of,
    with_base_curves,
)
from ifcj.lint.bsi.parts import wholes_of
from ifcj.lint.rule import Fault, in_releases, rule
from ifcj.model.instance import Instance
from ifcj.model.wording import counted, listing

# The parent curves that draw each type of segment. A cant changes as the curvature of its parent curve does.
_PARENT_CURVES = {
    "BLOSSCURVE": ("IfcThirdOrderPolynomialSpiral",),
    "CIRCULARARC": ("IfcCircle",),
    "CLOTHOID": ("IfcClothoid",),
    "CONSTANTCANT": ("IfcLine",),
    "CONSTANTGRADIENT": ("IfcLine",),
    "COSINECURVE": ("IfcCosineSpiral",),
    "CUBIC": ("IfcPolynomialCurve",),
    "HELMERTCURVE": ("IfcSecondOrderPolynomialSpiral",),
    "LINE": ("IfcLine", "IfcPolyline"),
    "LINEARTRANSITION": ("IfcClothoid",),
    "PARABOLICARC": ("IfcPolynomialCurve",),
    "SINECURVE": ("IfcSineSpiral",),
    "VIENNESEBEND": ("IfcSeventhOrderPolynomialSpiral",),
}

_DESIGNED = (
    sample.ALIGNMENT_IN_PLAN.replace("(#35,#38)", "(#35)")
    + sample.HORIZONTAL_LAYOUT
    + sample.SEGMENT
    + sample.nests(5, 1, "#2")
    + sample.nests(6, 2, "#10")
)


@rule(
    "bsi/curve-matches-layouts",
    visits=in_releases([IFC4X3], "IfcAlignment"),
    codes=("ALB021",),
    clause="Alignment Geometry",
    headline="The curve of an alignment does not have the same parts as its layouts",
    advice="Draw the axis with a composite curve for a plan alone, a gradient curve with heights, and a segmented "
    "reference curve with cant.",
    mender="exporter",
    example=sample.changed(
        sample.ALIGNMENT_WITH_HEIGHTS + sample.HORIZONTAL_LAYOUT + sample.VERTICAL_LAYOUT + sample.nests(5, 1, "#2,#3"),
        "(#2,#3)",
        "(#2)",
    ),
)
def curve_matches_layouts(alignment: Instance) -> Iterator[Fault]:
    """An alignment that has both layouts and a curve has heights and cant in both, or in neither.

    Design programs read the layouts and viewers read the curve, and they must see the same alignment.
    """
    designed = {KINDS[each.type] for each in layouts_of(alignment)}
    if not designed:
        return
    items = items_of(alignment)
    drawn = {each.type for each in with_base_curves([each for each in items if "BaseCurve" in each])}
    for kind in (VERTICAL, CANT):
        if kind.curve in drawn and kind not in designed:
            yield Fault(f"the alignment is drawn by an {kind.curve}, but has no {kind.word} layout")
    axes = (each for each in representations_of(alignment) if each.get("RepresentationIdentifier") == "Axis")
    is_flat = any(item.type == HORIZONTAL.curve for each in axes for item in each.get("Items", ()))
    if is_flat and (lost := [kind.word for kind in (VERTICAL, CANT) if kind in designed]):
        yield Fault(f"an axis of the alignment is a flat IfcCompositeCurve, without its {listing(lost)} layout")
    elif CANT in designed and any(each.type == VERTICAL.curve for each in items):
        yield Fault("the alignment is drawn by an IfcGradientCurve, without its cant layout")


@rule(
    "bsi/segment-count",
    visits=in_releases([IFC4X3], *KINDS),
    codes=("ALB022",),
    clause="Alignment Geometry",
    headline="A layout and its curve have different numbers of segments",
    advice="Write one curve segment for each segment of the layout, the closing one too, and two for a Helmert curve.",
    mender="exporter",
    example=sample.changed(_DESIGNED, "((#35)", "((#35,#38)"),
)
def segment_count(layout: Instance) -> Iterator[Fault]:
    """The curve of a layout has one segment for each of the layout's, and two for a Helmert curve.

    Programs pair them by their order.
    """
    designed = len(_drawn_segments(layout))
    for curve in _curves_of(layout):
        if (drawn := len(curve["Segments"])) != designed:
            expected, found = counted(designed, "segment"), counted(drawn, "segment")
            message = f"the {KINDS[layout.type].word} layout needs {expected} in its curve, but {curve} has {drawn:,}"
            yield Fault(message, expected=expected, found=found)


@rule(
    "bsi/segment-type",
    visits=in_releases([IFC4X3], "IfcAlignmentSegment", *KINDS),
    codes=("ALB023",),
    clause="Alignment Geometry - Segments",
    headline="A segment of an alignment is drawn by another kind of curve than it is designed as",
    advice="Draw the segment with the parent curve that belongs to its type, or correct the type.",
    mender="exporter",
    example=sample.changed(_DESIGNED, ".LINE.", ".CLOTHOID."),
)
def segment_type(instance: Instance) -> Iterator[Fault]:
    """A segment is drawn by the kind of curve that its type names, such as a CIRCULARARC by an IfcCircle.

    Otherwise the layout and the curve describe different alignments. A linear change of cant is drawn by an
    IfcClothoid, whose curvature changes linearly.
    """
    if instance.is_a("IfcAlignmentSegment"):
        pairs = [(instance, item) for item in items_of(instance)]
    else:
        segments = _drawn_segments(instance)
        # Lists of different lengths cannot be paired, and have `bsi/segment-count`.
        curves = (each["Segments"] for each in _curves_of(instance) if len(each["Segments"]) == len(segments))
        pairs = [
            pair for curve in curves for pair in zip(segments, curve, strict=True) if pair[1] not in items_of(pair[0])
        ]
    for segment, drawn in dict.fromkeys(pairs):
        kind, parent = design_type(segment), drawn.get("ParentCurve")
        if kind in _PARENT_CURVES and parent and not parent.is_a(*_PARENT_CURVES[kind]):
            expected = listing(_PARENT_CURVES[kind], "or")
            message = f"the {kind} segment is drawn by an {parent.type} (in {drawn}), but needs an {expected}"
            yield Fault(message, on=segment, expected=expected, found=parent.type)


def _drawn_segments(layout: Instance) -> list[Instance]:
    """The layout's segment for each segment that its curve must have."""
    return [each for each in segments_of(layout) for _ in range(curve_segment_count(each))]


def _curves_of(layout: Instance) -> list[Instance]:
    """The curves of its kind that represent it or its alignment."""
    alignments = [each for each in wholes_of(layout, "Nests") if each.is_a("IfcAlignment")]
    items = [item for each in (layout, *alignments) for item in items_of(each) if item.is_a("IfcCompositeCurve")]
    return [each for each in with_base_curves(items) if each.type == KINDS[layout.type].curve]
