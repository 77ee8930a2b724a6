"""What a metric asks: its comparator, its benchmark, and the path to its actual value."""

from dataclasses import dataclass

from ifcj.lint.constraints.comparison import SIGNS
from ifcj.lint.constraints.formulas import amount_of
from ifcj.lint.constraints.holders import value_in
from ifcj.lint.constraints.lookups import Lookup, table_benchmark
from ifcj.lint.constraints.paths import Path, path_of
from ifcj.lint.constraints.tables import table_of
from ifcj.lint.constraints.values import Items, Missing, Value
from ifcj.model.elements.values import checked_value
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import show


@dataclass(frozen=True, slots=True)
class Formula:
    """An applied value that refers to the subject's attributes, so that each subject has its own amount."""

    applied: Instance

    def __str__(self) -> str:
        return show(self.applied)


# A Path, a Formula or a Lookup gives a value only on a subject. None is a metric without a DataValue.
Benchmark = Value | Missing | Path | Formula | Lookup | None


@dataclass(frozen=True, slots=True)
class Metric:
    """A metric whose comparator or path is unreadable has a Missing benchmark, which says so."""

    name: str
    sign: str
    benchmark: Benchmark
    path: Path | None = None

    @property
    def follows_paths(self) -> bool:
        return self.path is not None or isinstance(self.benchmark, Path | Formula)

    @property
    def condition(self) -> str | None:
        """Such as `OverallWidth ≥ 900 mm`."""
        if isinstance(self.benchmark, Missing):
            return None
        benchmark = "(no DataValue)" if self.benchmark is None else self.benchmark
        return f"{self.path or ''} {self.sign} {benchmark}".lstrip()


def metric_of(instance: Instance) -> Metric:
    known = instance.model.memo(_metrics)
    if instance.id not in known:
        name = instance.get("Name", "")
        try:
            known[instance.id] = _read(instance, name)
        except UnreadableError as error:
            known[instance.id] = Metric(name, "=", Missing(error.cause))
    return known[instance.id]


def recorded_result(objective: Instance) -> Value | Missing:
    """The value of the metric in an objective's ResultValues. That metric's comparator plays no part."""
    try:
        data = checked_value(objective["ResultValues"], "DataValue")
    except UnreadableError as error:
        return Missing(error.cause)
    result: Value | Missing = value_in(data) if type(data) is Instance else data
    return result


def _metrics(model: Model) -> dict[int, Metric]:
    return {}


def _read(instance: Instance, name: str) -> Metric:
    sign = SIGNS[instance["Benchmark"]]
    reference = instance.if_declared("ReferencePath")
    path = path_of(reference) if reference else None
    if isinstance(path, Missing):
        return Metric(name, sign, path)
    data = checked_value(instance, "DataValue")
    if type(data) is not Instance:
        return Metric(name, sign, Items(data, range(len(data))) if type(data) is tuple else data, path)
    if data.is_a("IfcTable"):
        # A table offers values: to equal it is to be one of them.
        sign = {"=": "is in", "≠": "is not in"}.get(sign, sign)
        return Metric(name, sign, table_benchmark(table_of(data), instance["ValueSource"], path), path)
    return Metric(name, sign, _benchmark_in(data), path)


def _benchmark_in(data: Instance) -> Benchmark:
    if data.is_a("IfcReference"):
        return path_of(data)
    if not data.is_a("IfcAppliedValue"):
        return value_in(data)
    amount = amount_of(data)
    return Formula(data) if isinstance(amount, Missing) and amount.cause == "entity" else amount
