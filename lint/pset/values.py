"""The rules on what the members of standard sets hold: their kind, their measure and their values."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from ifcj.lint.pset.members import Member, prefixed_sets, properties, quantities
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Typed
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.property_sets import BASE_QUANTITIES, PropertyTemplate
from ifcj.schemas.release import Defined, Release

_KINDS = {
    "IfcPropertySingleValue": "a single value",
    "IfcPropertyBoundedValue": "a bounded value",
    "IfcPropertyListValue": "a list of values",
    "IfcPropertyEnumeratedValue": "an enumerated value",
    "IfcPropertyTableValue": "a table",
    "IfcPropertyReferenceValue": "a reference",
    "IfcComplexProperty": "a complex property",
    "IfcQuantityLength": "a length",
    "IfcQuantityArea": "an area",
    "IfcQuantityVolume": "a volume",
    "IfcQuantityWeight": "a weight",
    "IfcQuantityCount": "a count",
    "IfcQuantityTime": "a time",
}
# The attributes that hold each kind's typed values, and what a message calls them.
_MEASURED = {
    "single": {"NominalValue": "the value"},
    "bounded": {
        "LowerBoundValue": "the lower bound",
        "UpperBoundValue": "the upper bound",
        "SetPointValue": "the set point",
    },
    "list": {"ListValues": "each value"},
    "table": {"DefiningValues": "each defining value", "DefinedValues": "each defined value"},
}

_SET = "#10=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa10',$,'Pset_WallCommon',$,(#11));\n"
_STATUS = _SET + "#11=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('{}')),$);"
_SINGLE = _SET + "#11=IFCPROPERTYSINGLEVALUE('{}',$,{},$);"
_QUANTITIES = """\
#10=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaaa10',$,'Qto_WallBaseQuantities',$,{},(#11));
#11=IFCQUANTITY{}('NetVolume',$,$,2.4,$);"""
_GOOD_QUANTITIES = _QUANTITIES.format("'BaseQuantities'", "VOLUME")


def _of_right_kind(model: Model) -> Iterator[tuple[Member, PropertyTemplate]]:
    """The others get one finding, on their name or on their kind."""
    for member in model.memo(properties):
        if (template := member.template) and member.instance.type == template.entity:
            yield member, template


def _wrong_kinds(members: Iterable[Member]) -> Iterator[Fault]:
    for member in members:
        if (template := member.template) and (found := member.instance.type) != template.entity:
            headline = f"{member.path} must be {_KINDS[template.entity]}, not {_KINDS.get(found, f'an {found}')}"
            yield Fault(headline, on=member.instance, expected=template.entity, found=found, headline=headline)


@model_rule(
    "pset/wrong-kind",
    codes=("PSE001",),
    advice="Export the property as the kind that the standard gives it.",
    mender="exporter",
    example=Example(_SINGLE.format("Status", "IFCLABEL('NEW')"), _STATUS.format("NEW")),
)
def wrong_kind(model: Model, settings: Settings) -> Iterator[Fault]:
    """A standard property is of the kind that its template gives: single, enumerated, bounded, a table and so on.

    Each kind keeps its values in other attributes, so a program that expects a range finds nothing in a single value.
    """
    return _wrong_kinds(model.memo(properties))


@model_rule(
    "pset/wrong-quantity-kind",
    codes=("QTY001",),
    advice="Export the quantity as the kind that the standard gives it.",
    mender="exporter",
    example=Example(_QUANTITIES.format("'BaseQuantities'", "AREA"), _GOOD_QUANTITIES),
)
def wrong_quantity_kind(model: Model, settings: Settings) -> Iterator[Fault]:
    """A standard quantity is of the kind that its template gives: a length, an area, a volume and so on.

    The kind decides the unit, so a volume that is written as an area is read in square metres.
    """
    return _wrong_kinds(model.memo(quantities))


@model_rule(
    "pset/wrong-measure",
    codes=("PSE001",),
    advice="Give the parameter the standard's data type, or map it to that type in the export.",
    mender="modeller",
    example=Example(_SINGLE.format("IsExternal", "IFCLABEL('maybe')"), _SINGLE.format("IsExternal", "IFCBOOLEAN(.T.)")),
)
def wrong_measure(model: Model, settings: Settings) -> Iterator[Fault]:
    """Each value of a standard property has the type that its template gives, or a narrower one.

    The type decides the unit, and whether a value can be compared at all. This holds for bounds, for lists and for both
    columns of a table too, and a reference leads to the template's entity. A positive length will do for a length.
    """
    for member, template in _of_right_kind(model):
        instance = member.instance
        for attribute, words in _MEASURED.get(template.kind, {}).items():
            measure = template.defining_measure if attribute == "DefiningValues" else template.measure
            values = _typed_values(instance, attribute) if measure else ()
            if wrong := [each for each in values if measure not in _lineage(model.release, each.type)]:
                yield _measure_fault(member, attribute, words, str(measure), wrong[0])
        if template.target and (target := instance.get("PropertyReference")) and not target.is_a(template.target):
            yield _measure_fault(member, "PropertyReference", "the target", template.target, target)


def _typed_values(instance: Instance, attribute: str) -> tuple[Typed, ...]:
    values = instance.get(attribute, ())
    return values if type(values) is tuple else (values,)


@cache
def _lineage(release: Release, measure: str) -> tuple[str, ...]:
    declared = release.declaration(measure)
    return declared.lineage if isinstance(declared, Defined) else (measure,)


def _measure_fault(member: Member, attribute: str, words: str, expected: str, found: Typed | Instance) -> Fault:
    return Fault(
        f"{words} of {member.path} must be an {expected}, not {show(found)}",
        on=member.instance,
        at=attribute,
        expected=expected,
        found=found.type,
        headline=f"{member.path} has an {found.type} where the standard has an {expected}",
    )


@model_rule(
    "pset/not-in-enumeration",
    codes=("PSE001",),
    advice="Choose one of the standard's values, in its letter case.",
    mender="modeller",
    example=Example(_STATUS.format("Demolished"), _STATUS.format("DEMOLISH")),
)
def not_in_enumeration(model: Model, settings: Settings) -> Iterator[Fault]:
    """Each value of a standard enumerated property is one that its template lists.

    A filter that offers the standard's values finds no other. Letter case counts. A template that lists no values
    allows any.
    """
    for member, template in _of_right_kind(model):
        values: list[Any] = [each.value for each in _typed_values(member.instance, "EnumerationValues")]
        if template.values and (strangers := [each for each in values if each not in template.values]):
            found, expected = (
                listing([show(each) for each in strangers]),
                listing([show(each) for each in template.values], "or"),
            )
            hint = did_you_mean(str(strangers[0]), template.values) or f"; it allows {expected}"
            yield Fault(
                f"{member.path} cannot be {found}{hint}",
                on=member.instance,
                at="EnumerationValues",
                expected=expected,
                found=found,
                headline=f"{member.path} has a value that the standard does not list",
            )


@model_rule(
    "pset/measurement-method",
    codes=("QTY001",),
    headline=f"A Qto_ set does not have '{BASE_QUANTITIES}' as its method of measurement",
    advice=f"Write '{BASE_QUANTITIES}' as the MethodOfMeasurement of each Qto_ set.",
    mender="exporter",
    example=Example(_QUANTITIES.format("$", "VOLUME"), _GOOD_QUANTITIES),
)
def measurement_method(model: Model, settings: Settings) -> Iterator[Fault]:
    """A `Qto_` set has BaseQuantities as its MethodOfMeasurement.

    That says that its quantities were measured as the standard defines them, and not by the rules of some country.
    """
    for group in model.among(number for numbers in prefixed_sets(model, "Qto_").values() for number in numbers):
        if (method := group.get("MethodOfMeasurement")) != BASE_QUANTITIES:
            stated = f"is {show(method)}" if method else "is missing"
            message = f"its MethodOfMeasurement {stated}, but must be '{BASE_QUANTITIES}'"
            yield Fault(
                message, on=group, at="MethodOfMeasurement", expected=f"'{BASE_QUANTITIES}'", found=show(method)
            )
