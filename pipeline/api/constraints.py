"""`ifcj.constraints`: whether a model keeps its own constraints."""

from collections.abc import Mapping
from typing import Unpack

from ifcj.api.read import ReadOptions, Source, read
from ifcj.lint.constraints.results import ConstraintReport


def constraints(
    source: Source, *, bind: Mapping[str, str] | None = None, **options: Unpack[ReadOptions]
) -> ConstraintReport:
    """Evaluate each constraint of a model on each object and property that it applies to.

    `bind` maps a metric's name to the `Pset.Property` or `Attribute` that holds its actual value on an object.
    A name that no metric has raises UsageError.
    """
    from ifcj.lint.constraints.report import report_on

    return report_on(read(source, **options), bind or {})
