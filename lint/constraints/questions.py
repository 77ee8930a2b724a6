"""Finds the two sides that a metric compares on one subject."""

from collections.abc import Mapping

from ifcj.lint.constraints.bindings import bound_value
from ifcj.lint.constraints.comparison import ANSWERS, Answer, Question, answer, unanswered
from ifcj.lint.constraints.formulas import amount_of
from ifcj.lint.constraints.graph import Node
from ifcj.lint.constraints.holders import has_own_value, value_in
from ifcj.lint.constraints.logic import FALSE, TRUE, UNKNOWN
from ifcj.lint.constraints.lookups import Lookup
from ifcj.lint.constraints.metrics import Formula, Metric, metric_of, recorded_result
from ifcj.lint.constraints.pairs import Pairs
from ifcj.lint.constraints.paths import Path, follow, path_of
from ifcj.lint.constraints.values import Missing, Value
from ifcj.model.elements.property_sets import type_of
from ifcj.model.instance import Instance
from ifcj.model.wording import show

# Where an actual value comes from: a path, a binding's target, or an objective's ResultValues.
Source = Path | str | Node


class Subject:
    """An object or a property under its constraints. Metrics that ask for the same thing get the same value."""

    def __init__(self, instance: Instance, bind: Mapping[str, str]) -> None:
        self.instance = instance
        self.bind = bind
        # None for an object, which has no one value.
        self.own_value = value_in(instance) if has_own_value(instance) else None
        self._values: dict[Source, Value | Missing] = {}

    def ask(self, node: Node, recorder: Node | None, pairs: Pairs | None) -> Question | Answer:
        """`recorder` is the objective whose ResultValues count here. An Answer leaves nothing to compare."""
        metric = metric_of(node.instance)
        benchmark = metric.benchmark
        if pairs is not None:
            return self._tied(metric, pairs)
        if isinstance(benchmark, Missing):
            return unanswered(benchmark)
        actual = self._actual(metric, recorder)
        if isinstance(benchmark, Lookup) and self.own_value is None and not isinstance(actual, Missing):
            return benchmark.ask(metric.sign, actual, self._at)
        if actual is None:
            hint = show(metric.name)[1:-1]
            return Answer(UNKNOWN, f"no value to compare; name one with --bind '{hint}=Pset.Property'")
        if benchmark is None:
            return _against_nothing(metric, actual)
        if isinstance(actual, Missing):
            return unanswered(actual)
        value = self._benchmark(benchmark)
        return unanswered(value) if isinstance(value, Missing) else Question(actual, metric.sign, value)

    def _actual(self, metric: Metric, recorder: Node | None) -> Value | Missing | None:
        if self.own_value is not None:
            return self._at(metric.path) if metric.path and metric.path.starts_at(self.instance) else self.own_value
        missing = None
        sources: list[Source | None] = [metric.path, self.bind.get(metric.name), recorder]
        for source in filter(None, sources):
            found = self._at(source)
            if not (isinstance(found, Missing) and found.is_absent):
                return found
            missing = missing or found
        return missing

    def _benchmark(self, benchmark: Value | Path | Formula | Lookup) -> Value | Missing:
        if isinstance(benchmark, Path):
            return self._at(benchmark)
        if isinstance(benchmark, Formula):
            return amount_of(benchmark.applied, lambda reference: _followed(path_of(reference), self.instance))
        return benchmark.cells if isinstance(benchmark, Lookup) else benchmark

    def _at(self, source: Source) -> Value | Missing:
        if source not in self._values:
            if isinstance(source, Path):
                self._values[source] = _followed(source, self.instance)
            elif isinstance(source, str):
                self._values[source] = bound_value(self.instance, source)
            else:
                self._values[source] = recorded_result(source.instance)
        return self._values[source]

    def _tied(self, metric: Metric, pairs: Pairs) -> Answer:
        answers = [_of_pair(metric, *pair) for pair in pairs.get(self.instance.id, ())]
        if not answers:
            partner = "property" if self.own_value is None else "object"
            return Answer(UNKNOWN, f"the metric has no DataValue, and no {partner} that it applies to goes with this")
        return min(answers, key=lambda each: ("fail", "unknown", "pass").index(each.outcome))


def _followed(path: Path | Missing, subject: Instance) -> Value | Missing:
    """An attribute that only its type has, such as RepresentationMaps, is an occurrence's too."""
    found = follow(path, subject)
    if isinstance(path, Path) and isinstance(found, Missing) and found.cause == "inapplicable":
        relating = None if path.starts_at(subject) else type_of(subject)
        if relating and path.starts_at(relating):
            return follow(path, relating)
    return found


def _of_pair(metric: Metric, holder: Instance, related: Instance) -> Answer:
    assert metric.path is not None
    actual, benchmark = _followed(metric.path, holder), value_in(related)
    if isinstance(actual, Missing):
        return unanswered(actual)
    if isinstance(benchmark, Missing):
        return unanswered(benchmark)
    found = answer(Question(actual, metric.sign, benchmark))
    return found._replace(reason=f"{found.reason} ({metric.path.steps[-1]} of {holder} against {show(related)})")


def _against_nothing(metric: Metric, actual: Value | Missing) -> Answer:
    """IfcMetric.DataValue: without one, the comparison is with null."""
    if isinstance(actual, Missing) and actual.cause not in ("unset", "entity"):
        return unanswered(actual)
    if metric.sign not in ("=", "≠"):
        return Answer(UNKNOWN, "the metric has no DataValue")
    unset = isinstance(actual, Missing) and actual.cause == "unset"
    truth = TRUE if unset == (metric.sign == "=") else FALSE
    stated = "nothing" if unset else "an instance" if isinstance(actual, Missing) else actual
    return Answer(truth, f"{stated} {metric.sign} nothing: {ANSWERS[truth.outcome()]}")
