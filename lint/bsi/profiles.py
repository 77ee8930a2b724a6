"""The rules on the profiles that solids are swept from."""

from collections.abc import Iterator

from ifcj.lint.bsi import SINCE_IFC4
from ifcj.lint.bsi.geo_extra import has_library
from ifcj.lint.bsi.measuring import each_measured, length_text, point_text
from ifcj.lint.rule import Example, Fault, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import unit_direction
from ifcj.model.wording import show

_CORNERS = """\
#1=IFCCARTESIANPOINT((0.,0.));
#2=IFCCARTESIANPOINT((900.,0.));
#3=IFCCARTESIANPOINT((900.,600.));
#4=IFCCARTESIANPOINT((0.,600.));
#6=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#5);
"""
_RECTANGLE = "#1=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,200.,100.);\n"
_CURVES_A_BATCH = 500
_TAPERED = ("IfcExtrudedAreaSolidTapered", "IfcRevolvedAreaSolidTapered")


@model_rule(
    "bsi/self-intersection",
    codes=("SWE001",),
    clause="IfcArbitraryClosedProfileDef, informal propositions",
    headline="The outline of a profile crosses or touches itself",
    advice="Redraw the outline, or split the element into parts that each have a simple outline.",
    mender="modeller",
    example=Example(_CORNERS + "#5=IFCPOLYLINE((#1,#2,#4,#3,#1));", _CORNERS + "#5=IFCPOLYLINE((#1,#2,#3,#4,#1));"),
)
def self_intersection(model: Model, settings: Settings) -> Iterator[Fault]:
    """Neither the outline of a profile nor that of one of its holes crosses or touches itself.

    Such an outline has no clear inside, so the swept solid is dropped or gets a wrong volume. Parts of the curve that
    are nearer than the precision touch. This needs the `geo` extra.
    """
    if not model.count("IfcArbitraryClosedProfileDef") or not has_library("shapely"):
        return
    from ifcj.lint.bsi.geometry.crossings import contact_in

    roles: dict[Instance, str] = {}
    for profile in model.by_type("IfcArbitraryClosedProfileDef"):
        roles |= dict.fromkeys(profile.get("InnerCurves", ()), "a hole in the profile")
        if outer := profile.get("OuterCurve"):
            roles[outer] = "the profile"

    def check(curve: Instance) -> Iterator[Fault]:
        if contact := contact_in(curve):
            how = f"comes within {length_text(contact.gap, curve)} of" if contact.gap else "crosses or touches"
            yield Fault(f"the outline of {roles[curve]} {how} itself at {point_text(contact.point)}", on=curve)

    yield from each_measured(_read_ahead(model, list(roles)), "outline", check)


def _read_ahead(model: Model, curves: list[Instance]) -> Iterator[Instance]:
    """The curves, with all that they are made of parsed in batches."""
    for start in range(0, len(curves), _CURVES_A_BATCH):
        batch = curves[start : start + _CURVES_A_BATCH]
        level, seen = {each.id for each in batch}, {each.id for each in batch}
        while level:
            level = set(model.store.references(sorted(set(model.index.positions(list(level))) - {-1}))[0]) - seen
            seen |= level
        model.prefetch(list(seen))
        yield from batch


@rule(
    "bsi/mirrored-profile",
    visits=lambda release: ("IfcDerivedProfileDef", *_TAPERED) if release.name in SINCE_IFC4 else (),
    codes=("SWE002",),
    clause="IfcDerivedProfileDef, informal propositions",
    headline="A derived profile is mirrored by its operator",
    advice="Use IfcMirroredProfileDef to mirror a profile, and do not mirror either end of a tapered solid.",
    mender="exporter",
    example=Example(
        _RECTANGLE
        + "#2=IFCDIRECTION((-1.,0.));\n#3=IFCDIRECTION((0.,1.));\n#4=IFCCARTESIANPOINT((0.,0.));\n"
        + "#5=IFCCARTESIANTRANSFORMATIONOPERATOR2D(#2,#3,#4,$);\n#6=IFCDERIVEDPROFILEDEF(.AREA.,$,#1,#5,$);",
        _RECTANGLE + "#6=IFCMIRROREDPROFILEDEF(.AREA.,$,#1,*,$);",
    ),
)
def mirrored_profile(instance: Instance) -> Iterator[Fault]:
    """Since IFC4, only an IfcMirroredProfileDef mirrors a profile, and a tapered solid has no mirrored end.

    Mirroring reverses the direction of an outline. Programs do not expect that of an operator, and a tapered solid
    between two outlines that run opposite ways twists through itself.
    """
    if instance.type == "IfcDerivedProfileDef":
        if _mirrors(instance["Operator"]):
            yield Fault(f"the operator {instance['Operator']} mirrors the profile", at="Operator")
        return
    # An end whose operator mirrors it has the finding above.
    for attribute in ("SweptArea", "EndSweptArea"):
        if instance[attribute].is_a("IfcMirroredProfileDef"):
            message = f"the tapered solid has the mirrored profile {show(instance[attribute])} at one end"
            yield Fault(message, at=attribute, headline="A tapered solid has a mirrored profile")


def _mirrors(operator: Instance) -> bool:
    """The y axis is at right angles to the x axis. Axis2 only chooses its side, if there is an Axis1."""
    x, y = unit_direction(operator["Axis1"]), unit_direction(operator["Axis2"])
    is_flipped = x is not None and y is not None and x[0] * y[1] - x[1] * y[0] < 0
    scale = operator["Scale"] or 1
    return bool(is_flipped != ((scale < 0) != ((operator.if_declared("Scale2") or scale) < 0)))
