"""Cuts the line of values at the benchmarks, so that a finite number of cases stands for all values."""

from bisect import bisect_left
from collections.abc import Container, Iterable

from ifcj.lint.constraints.logic import Truth, bits
from ifcj.lint.constraints.values import in_order, kind_of, rank
from ifcj.model.units.measures import Measure

_DAY = 86_400


class Axis:
    """Values of one kind in order. Bit 2n + 1 is the case of the nth, and the even bits are the gaps around them."""

    def __init__(self, measures: Iterable[Measure]) -> None:
        self.points: list[Measure] = []
        for measure in in_order(measures):
            if not self.points or rank(self.points[-1], measure):
                self.points.append(measure)
        self.kind = kind_of(self.points[0])
        # The cases that some value falls into.
        self.cases = bits(self._inhabited())

    def bit(self, measure: Measure) -> int:
        """The case of one of its values."""
        place = bisect_left(self.points, 0, key=lambda point: rank(point, measure))
        return 2 << 2 * place

    def between(self, lower: Measure | None, upper: Measure | None) -> int:
        """The cases from one of its values to another, both included."""
        from_lower = -self.bit(lower) if lower else -1
        return self.cases & from_lower & (2 * self.bit(upper) - 1 if upper else -1)

    def truth(self, accepted: Container[int], benchmark: Measure) -> Truth:
        """Where the order of a value to the benchmark, -1, 0 or 1, is an accepted one."""
        at = self.bit(benchmark)
        yes = sum(mask for order, mask in ((-1, at - 1), (0, at), (1, -2 * at)) if order in accepted)
        return Truth(yes, ~yes)

    def _inhabited(self) -> list[bool]:
        count = len(self.points)
        gaps = [not (self.kind == "boolean" and count == 2)] * (count + 1)
        days = [time.seconds // _DAY for each in self.points if (time := each.time) and time.kind == "date"]
        for place in range(1, len(days)):
            gaps[place] = days[place] - days[place - 1] > 1
        return [flag for gap in gaps for flag in (gap, True)][:-1]
