"""The values of properties as JSON holds them."""

from math import isfinite, isnan
from typing import Any

from ifcj.schemas.properties_schema import LARGEST_EXACT


def json_value(value: Any) -> Any:
    """A value in a form that JSON keeps: parsers round large integers, and have no NaN."""
    kind = type(value)
    if kind is float and not isfinite(value):
        return {"real": not_finite_text(value)}
    if kind is int and abs(value) > LARGEST_EXACT:
        return {"integer": str(value)}
    if kind is dict:
        return {key: json_value(item) for key, item in value.items()}
    return list(map(json_value, value)) if kind is tuple else value


def not_finite_text(value: float) -> str:
    return "NaN" if isnan(value) else "Infinity" if value > 0 else "-Infinity"
