"""The amount of a cost or another applied value, which may be calculated from others."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from math import isfinite

from ifcj.lint.constraints.values import Missing, Value
from ifcj.model.elements.values import checked_value
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.units.algebra import ONE, product
from ifcj.model.units.measures import Measure
from ifcj.model.wording import show

# Gives the value that an IfcReference leads to.
Resolve = Callable[[Instance], Value | Missing]


def amount_of(applied: Instance, resolve: Resolve | None = None) -> Value | Missing:
    """Its AppliedValue, or else its components joined by their operator. With a UnitBasis it is a rate."""
    amounts: dict[Instance, Value | Missing] = {}
    stack = [(applied, False)]
    while stack:
        instance, components_done = stack.pop()
        try:
            if components_done:
                amounts[instance] = _amount(instance, amounts, resolve)
            elif instance not in amounts:
                amounts[instance] = Missing(f"{show(instance)} is calculated from itself")
                stack += [(instance, True), *((each, False) for each in _formula(instance)[1])]
        except UnreadableError as error:
            return Missing(error.cause)
    return amounts[applied]


def _formula(applied: Instance) -> tuple[str, tuple[Instance, ...]]:
    if applied["AppliedValue"] is not None:
        return "ADD", ()
    if "Components" in applied:
        return applied["ArithmeticOperator"] or "ADD", applied["Components"] or ()
    relationship = min(applied.inverse("ValueOfComponents"), key=lambda each: each.id, default=None)
    return (relationship["ArithmeticOperator"], relationship["Components"]) if relationship else ("ADD", ())


def _amount(applied: Instance, amounts: dict[Instance, Value | Missing], resolve: Resolve | None) -> Value | Missing:
    operator, components = _formula(applied)
    operands = [amounts[each] for each in components] or [_stated(applied, resolve)]
    amount = reduce(lambda left, right: _calculate(operator, left, right), operands)
    if basis := applied["UnitBasis"]:
        return _calculate("DIVIDE", amount, checked_value(basis, "ValueComponent"))
    return amount


def _stated(applied: Instance, resolve: Resolve | None) -> Value | Missing:
    stated = checked_value(applied, "AppliedValue")
    if type(stated) is Instance and stated.is_a("IfcReference"):
        return resolve(stated) if resolve else Missing(f"{show(applied)} depends on an object", "entity")
    if type(stated) is Instance:
        stated = checked_value(stated, "ValueComponent")
    return stated if type(stated) is Measure else Missing(f"{show(applied)} has no amount", "unset")


def _calculate(operator: str, left: Value | Missing, right: Value | Missing) -> Value | Missing:
    if isinstance(left, Missing) or isinstance(right, Missing):
        return left if isinstance(left, Missing) else right
    found = None
    if isinstance(left, Measure) and isinstance(right, Measure) and left.is_number and right.is_number:
        try:
            found = (_scaled if operator in ("MULTIPLY", "DIVIDE") else _summed)(operator, left, right)
        except ArithmeticError:
            found = None
    if found is None or not isfinite(found.value):
        return Missing(f"{operator} cannot be applied to {left} and {right}")
    # Binary noise would make 0.1 + 0.2 differ from 0.3.
    return replace(found, value=float(f"{found.value:.14g}"))


def _summed(operator: str, left: Measure, right: Measure) -> Measure | None:
    converted = right.to(left.unit or ONE)
    if converted is None:
        return None
    a, b = float(left.value), float(converted.value)
    return replace(left, value=a % b if operator == "MODULO" else a + b if operator == "ADD" else a - b)


def _scaled(operator: str, left: Measure, right: Measure) -> Measure | None:
    dividing = operator == "DIVIDE"
    value = float(left.value) / right.value if dividing else float(left.value) * right.value
    if _is_factor(right):
        return replace(left, value=value)
    if _is_factor(left) and not dividing:
        return replace(right, value=value)
    unit = product([(left.unit or ONE, 1), (right.unit or ONE, -1 if dividing else 1)])
    return Measure("IfcReal", value, unit) if unit else None


def _is_factor(measure: Measure) -> bool:
    return measure.unit is None and measure.type != "IfcMonetaryMeasure"
