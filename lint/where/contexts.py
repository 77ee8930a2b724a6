"""Rules on representation contexts, coordinate reference systems and the operations between them."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import forbids_kind, is_measure, named, needs_kind
from ifcj.lint.where.support.derivation import Derivation, derived
from ifcj.lint.where.support.geometry import dimension_of
from ifcj.lint.where.support.proposition import where, where_model
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import Vector, axes_of, in_space, real
from ifcj.model.wording import show

_SUBCONTEXT = "IfcGeometricRepresentationSubContext"

# Two precisions count as the same within this factor.
_PRECISION_SPREAD = 1.001


@where("IfcGeometricRepresentationContext.North2D")
def north_is_2d(context: Instance) -> Iterator[Fault]:
    """True north is a 2D direction. A subcontext has that of its parent."""
    main = _main_context(context)
    north = main["TrueNorth"] if main else None
    if north and dimension_of(north) == 3:
        subject = "TrueNorth" if main == context else f"the TrueNorth that it inherits from {show(main)}"
        message = f"{subject} must be 2D, but is {show(north['DirectionRatios'])}"
        yield Fault(message, at="TrueNorth", expected="2D", found="3D")


@where(f"{_SUBCONTEXT}.WR31", f"{_SUBCONTEXT}.ParentNoSub")
def parent_is_main_context(context: Instance) -> Iterator[Fault]:
    """The parent of a subcontext is not itself a subcontext."""
    return forbids_kind(context, "ParentContext", _SUBCONTEXT, "subcontexts cannot be nested")


@where(f"{_SUBCONTEXT}.NoCoordOperation")
def subcontext_is_not_georeferenced(context: Instance) -> Iterator[Fault]:
    """A coordinate operation starts from a main context, not from a subcontext."""
    if operations := context.inverse("HasCoordinateOperation"):
        yield Fault(f"{named(operations)} must start from the main context, not from this subcontext")


@where_model("IfcRepresentationContextSameWCS.WR1")
def contexts_share_coordinate_system(model: Model) -> Iterator[Fault]:
    """All geometric contexts have the same world coordinate system, or equal ones with the same precision.

    Each main context is compared with the one that has the lowest #number; a subcontext has its parent's.
    Before IFC4X3, the standard compares the axes, but not the origins.
    """
    contexts = [each for each in model.by_type("IfcGeometricRepresentationContext") if not each.is_a(_SUBCONTEXT)]
    contexts.sort(key=lambda each: each.id)
    for context in contexts[1:]:
        if fault := _difference(context, contexts[0]):
            yield fault


@where("IfcCoordinateReferenceSystem.NameOrWKT")
def system_is_identified(system: Instance) -> Iterator[Fault]:
    """A coordinate reference system has a name or a well-known text."""
    if system["Name"] is None and len(system.inverse("WellKnownText")) != 1:
        yield Fault("the reference system needs a Name, such as 'EPSG:25832', or one IfcWellKnownText", at="Name")


@where("IfcProjectedCRS.IsLengthUnit", "IfcProjectedCRS.MapUnitIsLength")
def map_unit_is_length(system: Instance) -> Iterator[Fault]:
    """The unit of a map is a length unit."""
    return _needs_unit(system, "MapUnit", "LENGTHUNIT")


@where("IfcGeographicCRS.AngleUnitIsPlaneAngle")
def angle_unit_is_angle(system: Instance) -> Iterator[Fault]:
    """The unit of latitude and longitude is a plane angle unit."""
    return _needs_unit(system, "AngleUnit", "PLANEANGLEUNIT")


@where("IfcGeographicCRS.HeightUnitIsLength")
def height_unit_is_length(system: Instance) -> Iterator[Fault]:
    """The unit of height is a length unit."""
    return _needs_unit(system, "HeightUnit", "LENGTHUNIT")


@where("IfcMapConversion.TargetCRSOnlyProjected")
def conversion_leads_to_map(conversion: Instance) -> Iterator[Fault]:
    """A map conversion leads to a projected reference system."""
    return needs_kind(conversion, "TargetCRS", "IfcProjectedCRS")


@where("IfcRigidOperation.SameCoordinateType")
def shift_has_one_measure(operation: Instance) -> Iterator[Fault]:
    """The two coordinates of a rigid operation are both lengths or both plane angles."""
    names = "FirstCoordinate", "SecondCoordinate"
    measures = "IfcLengthMeasure", "IfcPlaneAngleMeasure"
    if not any(all(is_measure(operation, name, measure) for name in names) for measure in measures):
        found = " and ".join(show(operation[name]) for name in names)
        yield Fault(f"the coordinates must be two lengths or two plane angles, not {found}", at="SecondCoordinate")


def _needs_unit(system: Instance, attribute: str, expected: str) -> Iterator[Fault]:
    unit = system[attribute]
    if unit and (found := show(unit["UnitType"])) != expected:
        message = f"{attribute} must be a {expected}, but {show(unit)} is of type {found}"
        yield Fault(message, at=attribute, expected=expected, found=found)


@derived
def _main_context(context: Instance) -> Derivation[Instance]:
    """The context from which this one has its north."""
    return (yield context["ParentContext"]) if context.is_a(_SUBCONTEXT) else context


def _difference(context: Instance, first: Instance) -> Fault | None:
    try:
        if context["WorldCoordinateSystem"] == first["WorldCoordinateSystem"]:
            return None
        return _precision_difference(context, first) or _frame_difference(context, first)
    except UnreadableError:
        return None


def _precision_difference(context: Instance, first: Instance) -> Fault | None:
    own, other = _precision(context), _precision(first)
    if 0 < other <= _PRECISION_SPREAD * own and own <= _PRECISION_SPREAD * other and own < 1:
        return None
    need = f"with a coordinate system of its own, it needs the same precision as {show(first)}, between 0 and 1"
    return Fault(f"{need}, but they have {show(own)} and {show(other)}", on=context, at="Precision")


def _frame_difference(context: Instance, first: Instance) -> Fault | None:
    own, other = _frame(context["WorldCoordinateSystem"]), _frame(first["WorldCoordinateSystem"])
    tolerance = _precision(first)
    for part in own:
        if part in other and any(abs(a - b) >= tolerance for a, b in zip(own[part], other[part], strict=True)):
            # Adding zero turns the -0 of a cross product into 0.
            found, expected = (show(tuple(each + 0.0 for each in frame[part])) for frame in (own, other))
            message = f"its coordinate system has the {part} {found}, but that of {show(first)} has {expected}"
            return Fault(message, on=context, at="WorldCoordinateSystem", expected=expected, found=found)
    return None


def _precision(context: Instance) -> float:
    """The precision of a main context, or the default that the standard compares in its place."""
    if context["Precision"] is not None:
        return real(context["Precision"])
    return 1e-6 if context.model.release.since("IFC2X3") else 1e-8


def _frame(placement: Instance) -> dict[str, Vector]:
    """Those parts of a coordinate system that the release compares, and that are determinate."""
    parts = dict(zip(("x axis", "y axis"), axes_of(placement) or (), strict=False))
    if placement.model.release.since("IFC4X3_ADD2") and placement["Location"].is_a("IfcCartesianPoint"):
        parts["origin"] = in_space(placement["Location"]["Coordinates"])
    return parts
