"""The `bounds/` rules, on the interval of an IfcPropertyBoundedValue."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ifcj.lint.fix import Mend, instance_fix
from ifcj.lint.rule import Example, Fault, rule
from ifcj.model.instance import Instance
from ifcj.model.units.measures import Measure, compare, measures_at
from ifcj.model.wording import show

_ROLES = {"UpperBoundValue": "upper bound", "LowerBoundValue": "lower bound", "SetPointValue": "set point"}


@dataclass(frozen=True, slots=True)
class _Interval:
    upper: Measure | None
    lower: Measure | None
    set_point: Measure | None

    @classmethod
    def of(cls, bounded: Instance) -> "_Interval":
        return cls(*(next(iter(measures_at(bounded, attribute)), None) for attribute in _ROLES))

    def figure(self) -> dict[str, Any] | None:
        values = {"lower": self.lower, "upper": self.upper, "setPoint": self.set_point}
        given = [value for value in values.values() if value]
        if not all(value.real is not None and value.type == given[0].type for value in given):
            return None
        numbers = {key: value.real if value else None for key, value in values.items()}
        return {"kind": "interval", **numbers, "unit": str(given[0].unit or "")}


def _below(left: Measure | None, right: Measure | None) -> bool:
    return left is not None and right is not None and left.type == right.type and compare(left, right) == -1


@rule(
    "bounds/same-type",
    visits="IfcPropertyBoundedValue",
    labels=(
        "IfcPropertyBoundedValue.WR21",
        "IfcPropertyBoundedValue.SameUnitUpperLower",
        "IfcPropertyBoundedValue.SameUnitUpperSet",
        "IfcPropertyBoundedValue.SameUnitLowerSet",
    ),
    clause="IfcPropertyBoundedValue, formal propositions",
    example=Example(
        "#10=IFCPROPERTYBOUNDEDVALUE('Height',$,IFCLENGTHMEASURE(2300.),IFCREAL(1930.),$,$);",
        "#10=IFCPROPERTYBOUNDEDVALUE('Height',$,IFCLENGTHMEASURE(2300.),IFCLENGTHMEASURE(1930.),$,$);",
    ),
    headline="The bounds of a property are of different types",
    advice="Give both bounds and the set point the same type, such as IfcLengthMeasure.",
    mender="modeller",
)
def same_type(bounded: Instance) -> Iterator[Fault]:
    """The bounds and the set point are of exactly one type.

    They share one unit, and the type decides which. Even a positive length and a length are two types.
    """
    given = [(attribute, value) for attribute in _ROLES if (value := bounded.get(attribute))]
    for attribute, value in given[1:]:
        first_attribute, first = given[0]
        if value.type != first.type:
            yield Fault(
                f"{_ROLES[attribute]} {show(value)} is not of the same type as {_ROLES[first_attribute]} {show(first)}",
                at=attribute,
                expected=first.type,
                found=value.type,
            )
            return


@instance_fix("unsafe")
def make_single_value(bounded: Instance, attribute: str) -> Mend | None:
    """Before IFC4, make it a single value that is empty, which the standard allows."""
    if bounded.model.release.since("IFC4"):
        return None
    name, description, unit = map(bounded.raw, ("Name", "Description", "Unit"))
    return lambda changes: changes.put(bounded.id, "IfcPropertySingleValue", (name, description, None, unit))


@rule(
    "bounds/missing",
    visits="IfcPropertyBoundedValue",
    severity="warning",
    labels=("IfcPropertyBoundedValue.WR22",),
    clause="IfcPropertyBoundedValue, WR22 of IFC2X3",
    example=Example(
        "#10=IFCPROPERTYBOUNDEDVALUE('Height',$,$,$,$);",
        "#10=IFCPROPERTYBOUNDEDVALUE('Height',$,IFCLENGTHMEASURE(2300.),$,$);",
        "IFC2X3",
    ),
    headline="A property that is a range has no bounds",
    advice="Enter a lower or an upper bound, or remove the property.",
    mender="modeller",
    fixes=(make_single_value,),
)
def missing(bounded: Instance) -> Iterator[Fault]:
    """At least one bound is given.

    An interval that is open at both ends limits nothing. That is an error before IFC4. Later releases
    allow it for a property that is not filled in yet, so there it is a warning.
    """
    if bounded["UpperBoundValue"] is None and bounded["LowerBoundValue"] is None:
        yield Fault(
            "neither an upper nor a lower bound is given",
            at="UpperBoundValue",
            expected="at least one bound",
            found="none",
            severity=None if bounded.model.release.since("IFC4") else "error",
        )


@instance_fix("unsafe")
def swap(bounded: Instance, attribute: str) -> Mend:
    """Swap the two bounds."""
    upper, lower = bounded.raw("UpperBoundValue"), bounded.raw("LowerBoundValue")
    return lambda changes: changes.set(bounded.id, UpperBoundValue=lower, LowerBoundValue=upper)


@rule(
    "bounds/order",
    visits="IfcPropertyBoundedValue",
    clause="IfcPropertyBoundedValue, informal proposition 1",
    example=Example(
        "#10=IFCPROPERTYBOUNDEDVALUE('Height',$,IFCLENGTHMEASURE(1930.),IFCLENGTHMEASURE(2300.),$,$);",
        "#10=IFCPROPERTYBOUNDEDVALUE('Height',$,IFCLENGTHMEASURE(2300.),IFCLENGTHMEASURE(1930.),$,$);",
    ),
    headline="The upper bound of a range is below its lower bound",
    advice="Swap the two bounds, or correct the one that is wrong.",
    mender="modeller",
    fixes=(swap,),
)
def order(bounded: Instance) -> Iterator[Fault]:
    """The upper bound is not below the lower bound.

    No value lies in a reversed interval. The usual cause is that SPF lists the upper bound first. The
    interval is inclusive, so equal bounds pass. Numbers, dates and times are ordered; labels are not.
    """
    interval = _Interval.of(bounded)
    if _below(interval.upper, interval.lower):
        yield Fault(
            f"upper bound {interval.upper} is below lower bound {interval.lower}",
            at="UpperBoundValue",
            expected=f"at least {interval.lower}",
            found=str(interval.upper),
            figure=interval.figure(),
        )


@rule(
    "bounds/set-point",
    visits="IfcPropertyBoundedValue",
    severity="warning",
    clause="IfcPropertyBoundedValue, SetPointValue",
    example=Example(
        "#10=IFCPROPERTYBOUNDEDVALUE('Air changes',$,IFCREAL(4.),IFCREAL(2.),$,IFCREAL(5.));",
        "#10=IFCPROPERTYBOUNDEDVALUE('Air changes',$,IFCREAL(4.),IFCREAL(2.),$,IFCREAL(3.));",
    ),
    headline="A set point lies outside its range",
    advice="Correct the set point, or widen the bounds.",
    mender="modeller",
)
def set_point(bounded: Instance) -> Iterator[Fault]:
    """The set point lies within the bounds.

    A set point is the value to operate at, so one outside the allowed interval contradicts it.
    """
    interval = _Interval.of(bounded)
    if _below(interval.upper, interval.lower):
        return
    if _below(interval.upper, interval.set_point):
        fault, expected = f"above upper bound {interval.upper}", f"at most {interval.upper}"
    elif _below(interval.set_point, interval.lower):
        fault, expected = f"below lower bound {interval.lower}", f"at least {interval.lower}"
    else:
        return
    yield Fault(
        f"set point {interval.set_point} is {fault}",
        at="SetPointValue",
        expected=expected,
        found=str(interval.set_point),
        figure=interval.figure(),
    )
