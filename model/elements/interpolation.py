"""Reads a value between the rows of a table, as IfcCurveInterpolationEnum says."""

from collections.abc import Sequence
from math import exp, isfinite, log

# Whether the defining and the defined values are interpolated as logarithms. The standard names base e for
# LOG_LINEAR and base 10 for LOG_LOG, but the base has no effect on the result.
LOGARITHMIC = {"LINEAR": (False, False), "LOG_LINEAR": (False, True), "LOG_LOG": (True, True)}


def interpolate(points: Sequence[tuple[float, float | None]], x: float, method: str) -> float | None:
    """The value between the two points on either side of `x`. The points may be in any order.

    None if `x` is not between two, if one of them has no value or two values, or if a logarithm does not exist.
    """
    x0 = max((key for key, _ in points if key < x), default=None)
    x1 = min((key for key, _ in points if key > x), default=None)
    if x0 is None or x1 is None:
        return None
    (y0, *others), (y1, *more) = ({value for key, value in points if key == end} for end in (x0, x1))
    if y0 is None or y1 is None or others or more:
        return None
    log_x, log_y = LOGARITHMIC[method]
    if (log_x and x0 <= 0) or (log_y and min(y0, y1) <= 0):
        return None
    try:
        share = log(x / x0) / log(x1 / x0) if log_x else (x - x0) / (x1 - x0)
        y = y0 * exp(share * log(y1 / y0)) if log_y else y0 + share * (y1 - y0)
    except (ArithmeticError, ValueError):
        return None
    return y if isfinite(y) else None
