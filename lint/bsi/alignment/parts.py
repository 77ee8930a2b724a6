"""Finds the parts of an IFC4X3 alignment, which is written down twice.

Its *layouts* (horizontal, vertical and cant) hold the designer's parameters, in segments. Its *curves* are the geometry
that is drawn from them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ifcj.model.instance import Instance, by_number


@dataclass(frozen=True)
class Kind:
    """One of the three kinds of layout, with the entities that belong to it."""

    word: str
    layout: str
    parameters: str
    length: str
    curve: str


HORIZONTAL = Kind(
    "horizontal", "IfcAlignmentHorizontal", "IfcAlignmentHorizontalSegment", "SegmentLength", "IfcCompositeCurve"
)
VERTICAL = Kind(
    "vertical", "IfcAlignmentVertical", "IfcAlignmentVerticalSegment", "HorizontalLength", "IfcGradientCurve"
)
CANT = Kind("cant", "IfcAlignmentCant", "IfcAlignmentCantSegment", "HorizontalLength", "IfcSegmentedReferenceCurve")
KINDS = {kind.layout: kind for kind in (HORIZONTAL, VERTICAL, CANT)}


def nested_in(whole: Instance) -> list[Instance]:
    return _related(whole, "IsNestedBy")


def aggregated_in(whole: Instance) -> list[Instance]:
    return _related(whole, "IsDecomposedBy")


def layouts_of(alignment: Instance) -> list[Instance]:
    return [each for each in nested_in(alignment) if each.type in KINDS]


def segments_of(layout: Instance) -> list[Instance]:
    return [each for each in nested_in(layout) if each.is_a("IfcAlignmentSegment")]


def design_type(segment: Instance) -> str | None:
    """The PredefinedType of an IfcAlignmentSegment's parameters, such as CLOTHOID."""
    parameters = segment.get("DesignParameters")
    return str(parameters.get("PredefinedType", "")) or None if parameters else None


def curve_segment_count(segment: Instance) -> int:
    """A Helmert curve is drawn as two halves."""
    return 2 if design_type(segment) == "HELMERTCURVE" else 1


def representations_of(product: Instance) -> tuple[Instance, ...]:
    shape = product.get("Representation")
    return tuple(shape.get("Representations", ())) if shape else ()


def items_of(product: Instance) -> list[Instance]:
    return list(dict.fromkeys(item for each in representations_of(product) for item in each.get("Items", ())))


def with_base_curves(items: list[Instance]) -> Iterator[Instance]:
    """The items and the curves that they are built on, each once: a cant on its heights, and those on the plan."""
    seen: set[Instance] = set()
    for item in items:
        curve: Instance | None = item
        while curve is not None and curve not in seen:
            seen.add(curve)
            yield curve
            curve = curve.get("BaseCurve") or curve.get("BasisCurve")


def _related(whole: Instance, inverse: str) -> list[Instance]:
    return [part for each in by_number(whole.inverse(inverse)) for part in each.get("RelatedObjects", ())]
