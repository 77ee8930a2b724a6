"""The rules on which objects and types a standard set may be attached to."""

from collections.abc import Iterator
from functools import cache

from ifcj.lint.pset.members import standard_sets
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.elements.predefined_types import Predefined, predefined_of, predefined_type
from ifcj.model.elements.property_sets import attachments, type_of
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import listing, show
from ifcj.schemas.property_sets import SetTemplate
from ifcj.schemas.release import Entity

_ATTACHED = """\
#12={}('0aaaaaaaaaaaaaaaaaaa12',$,$,$,$,$,$,$,$);
#13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#12),#10);"""
_SET = f"""\
#10=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa10',$,'Pset_WallCommon',$,(#11));
#11=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
{_ATTACHED}"""
_QUANTITIES = f"""\
#10=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaaa10',$,'Qto_WallBaseQuantities',$,'BaseQuantities',(#11));
#11=IFCQUANTITYLENGTH('Length',$,$,4000.,$);
{_ATTACHED}"""


@model_rule(
    "pset/wrong-class",
    codes=("PSE001",),
    advice="Use the set that is meant for this class, or change the element's class or predefined type.",
    mender="modeller",
    example=Example(_SET.format("IFCBEAM"), _SET.format("IFCWALL")),
)
def wrong_class(model: Model, settings: Settings) -> Iterator[Fault]:
    """A standard property set is attached only to the classes and predefined types that it is defined for.

    Its properties mean nothing elsewhere, and often show that an element was exported as the wrong class. A set for
    walls may be on a wall type too, unless the standard keeps it for occurrences.
    """
    return _misplaced_sets(model, "Pset_")


@model_rule(
    "pset/wrong-quantity-class",
    codes=("QTY001",),
    advice="Use the quantity set that is meant for this class, or change the element's class.",
    mender="exporter",
    example=Example(_QUANTITIES.format("IFCBEAM"), _QUANTITIES.format("IFCWALL")),
)
def wrong_quantity_class(model: Model, settings: Settings) -> Iterator[Fault]:
    """A standard quantity set is attached only to the classes that it is defined for.

    The standard says for each class how its quantities are measured. In IFC4, all quantity sets are for occurrences.
    """
    return _misplaced_sets(model, "Qto_")


def _misplaced_sets(model: Model, prefix: str) -> Iterator[Fault]:
    templates = standard_sets(model, prefix)
    for number, sets in model.memo(attachments).own.items() if templates else ():
        for template in dict.fromkeys(templates[each] for each in sets if each in templates):
            if (owner := model.get(number)) and (fault := _misplaced(template, owner)):
                yield fault


def _misplaced(template: SetTemplate, owner: Instance) -> Fault | None:
    if owner.entity is None or (template.holders == "histories" and owner.is_a("IfcPerformanceHistory")):
        return None
    allowed = _predefined_types(template, owner.entity)
    if not allowed:
        expected = listing(list(dict.fromkeys(name for name, _ in template.classes)), "or", most=5)
        found, headline = owner.type, f"{template.name} is on an {owner.type}"
    elif template.holders != "any" and owner.is_a("IfcTypeObject"):
        expected, found, headline = "occurrences", "a type", f"{template.name} is on a type"
    elif None in allowed or (given := _given_type(owner)).upper() in allowed:
        return None
    else:
        expected = f"the predefined type {listing(sorted(filter(None, allowed)), 'or')}"
        found = show(given) if given else "an element that has none"
        headline = f"{template.name} is on an {owner.type} of another predefined type"
    message = f"it has {template.name}, which is for {expected}, not for {found}"
    return Fault(message, on=owner, expected=expected, found=found, headline=headline)


def _given_type(owner: Instance) -> str:
    """Templates name an ObjectType where the entity has no predefined type, as IfcAnnotation has none in IFC4."""
    its_type = type_of(owner)
    given = predefined_type(owner, predefined_of(owner), predefined_of(its_type) if its_type else Predefined())
    return given or str(owner.get("ObjectType", ""))


@cache
def _predefined_types(template: SetTemplate, entity: Entity) -> frozenset[str | None]:
    """Those with which the entity may have the set, in upper case. None stands for any."""
    if not template.classes:
        return frozenset([None])
    names = set(entity.ancestors)
    if "IfcTypeObject" in entity.ancestors:
        # Templates often name only the occurrence: IfcWall for IfcWallType, and IfcDoor for IfcDoorStyle.
        occurrences = (
            entity.release.entity(name.removesuffix("Type").removesuffix("Style")) for name in entity.lineage
        )
        names.update(*(each.ancestors for each in occurrences if each))
    return frozenset(predefined and predefined.upper() for name, predefined in template.classes if name in names)
