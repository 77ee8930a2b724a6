"""The `table/` rules, on the two columns of an IfcPropertyTableValue."""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

from ifcj.lint.fix import Mend, Mending, instance_fix
from ifcj.lint.rule import Example, Fault, rule
from ifcj.lint.rules.property import mixed_types
from ifcj.model.instance import Instance
from ifcj.model.units.measures import compare, measures_at
from ifcj.model.values import Typed
from ifcj.model.wording import counted

_NOUNS = {"DefiningValues": "defining value", "DefinedValues": "defined value"}
_LOGARITHMIC = {"LOG_LINEAR": ("DefinedValues",), "LOG_LOG": ("DefiningValues", "DefinedValues")}


def _example(bad: str, good: str, interpolation: str = "$") -> Example:
    """Tables from columns such as `100 200 | 20 42`."""

    def table(columns: str) -> str:
        x, y = (column.split() for column in columns.split("|"))
        defining = ",".join(f"IFCFREQUENCYMEASURE({value}.)" for value in x)
        defined = ",".join(f"IFCREAL({value}.)" if value.isdigit() else f"IFCLABEL({value})" for value in y)
        return f"#10=IFCPROPERTYTABLEVALUE('Loss',$,({defining}),({defined}),$,$,$,{interpolation});"

    return Example(table(bad), table(good))


def _figure(table: Instance) -> dict[str, Any] | None:
    """The curve through the rows that are complete, if both columns are numbers."""
    x, y = measures_at(table, "DefiningValues"), measures_at(table, "DefinedValues")
    rows = min(len(x), len(y))
    if not rows or any(value.real is None for value in x + y):
        return None
    interpolation = table.get("CurveInterpolation")
    return {
        "kind": "curve",
        "x": [value.real for value in x[:rows]],
        "y": [value.real for value in y[:rows]],
        "xUnit": str(x[0].unit or ""),
        "yUnit": str(y[0].unit or ""),
        "interpolation": interpolation and str(interpolation),
    }


@rule(
    "table/length",
    visits="IfcPropertyTableValue",
    labels=("IfcPropertyTableValue.WR1", "IfcPropertyTableValue.WR21"),
    clause="IfcPropertyTableValue, formal propositions",
    example=_example("100 200 | 20", "100 200 | 20 42"),
    headline="The columns of a table differ in length",
    advice="Enter the missing value, or remove the row that is not complete.",
    mender="modeller",
)
def length(table: Instance) -> Iterator[Fault]:
    """Both columns are equally long, or both are absent.

    A row is a defining value and the defined value at the same place. With one missing, nobody can tell
    which rows are still right.
    """
    defining, defined = len(table["DefiningValues"] or ()), len(table["DefinedValues"] or ())
    if defining != defined:
        yield Fault(
            f"{counted(defining, 'defining value')} but {counted(defined, 'defined value')}",
            at="DefinedValues" if defined else "DefiningValues",
            expected=counted(defining, "defined value"),
            found=counted(defined, "defined value"),
            figure=_figure(table),
        )


@rule(
    "table/same-type",
    visits="IfcPropertyTableValue",
    labels=tuple(f"IfcPropertyTableValue.{label}" for label in ("WR2", "WR3", "WR22", "WR23")),
    clause="IfcPropertyTableValue, formal propositions",
    example=_example("100 200 | 20 '42'", "100 200 | 20 42"),
    headline="A column of a table mixes types",
    advice="Give all values of the column one type.",
    mender="modeller",
)
def same_type(table: Instance) -> Iterator[Fault]:
    """The values of a column are of exactly one type.

    A column has one unit, and the type decides which.
    """
    for attribute, noun in _NOUNS.items():
        yield from mixed_types(table, attribute, noun)


def _keeping_rows(table: Instance, rows: Sequence[int]) -> Mend | None:
    columns = {name: table[name] or () for name in _NOUNS}
    if len(set(map(len, columns.values()))) > 1:
        return None

    # Another fix of this table may have come first, and then the rows are no longer these.
    def mend(changes: Mending) -> None:
        if table.id not in changes.written:
            changes.set(table.id, **{name: tuple(column[row] for row in rows) for name, column in columns.items()})

    return mend


@instance_fix("unsafe")
def drop_equal_rows(table: Instance, attribute: str) -> Mend | None:
    """Keep one of the rows that are equal in both columns."""
    firsts: dict[tuple[Typed, Typed], int] = {}
    for place, row in enumerate(zip(table["DefiningValues"], table["DefinedValues"] or (), strict=False)):
        firsts.setdefault(row, place)
    return _keeping_rows(table, list(firsts.values())) if len({key for key, _ in firsts}) == len(firsts) else None


@rule(
    "table/duplicate-key",
    visits="IfcPropertyTableValue",
    clause="IfcPropertyTableValue, DefiningValues: LIST OF UNIQUE",
    example=_example("100 100 | 20 42", "100 200 | 20 42"),
    headline="A table has two rows for the same defining value",
    advice="Keep the row that is right, and remove the other.",
    mender="modeller",
    fixes=(drop_equal_rows,),
)
def duplicate_key(table: Instance) -> Iterator[Fault]:
    """No defining value occurs twice.

    The defining values are the table's keys. A repeated one has two answers.
    """
    first_rows: dict[Typed, int] = {}
    for row, key in enumerate(table["DefiningValues"] or (), start=1):
        if (first := first_rows.setdefault(key, row)) != row:
            value = measures_at(table, "DefiningValues")[row - 1]
            answers = measures_at(table, "DefinedValues")
            both = f", with {answers[first - 1]} and {answers[row - 1]}" if row <= len(answers) else ""
            yield Fault(
                f"defining value {value} of row {first} is repeated in row {row}{both}",
                at="DefiningValues",
                expected="each defining value once",
                found=str(value),
                figure=_figure(table),
            )
            return


@instance_fix("unsafe")
def sort_rows(table: Instance, attribute: str) -> Mend | None:
    """Sort the rows by their defining values."""
    keys = measures_at(table, "DefiningValues")
    if any(compare(keys[0], each) is None for each in keys):
        return None

    def by_key(one: int, other: int) -> int:
        return compare(keys[one], keys[other]) or 0

    return _keeping_rows(table, sorted(range(len(keys)), key=cmp_to_key(by_key)))


@rule(
    "table/order",
    visits="IfcPropertyTableValue",
    severity="note",
    clause="IfcPropertyTableValue, CurveInterpolation",
    example=_example("100 400 200 | 20 46 42", "100 200 400 | 20 42 46"),
    headline="The rows of a table are out of order",
    advice="Sort the rows by their defining values.",
    mender="modeller",
    fixes=(sort_rows,),
)
def order(table: Instance) -> Iterator[Fault]:
    """The defining values rise from row to row.

    The standard does not ask for it, but programs that interpolate between neighbouring rows assume it.
    """
    keys = measures_at(table, "DefiningValues")
    if len({key.type for key in keys}) > 1:
        return
    first_rows = {key: row for row, key in reversed(list(enumerate(keys, start=1)))}
    for row, (before, key) in enumerate(pairwise(keys), start=2):
        if compare(key, before) == -1 and first_rows[key] == row:
            yield Fault(
                f"the defining values do not rise: {key} in row {row} follows {before}",
                at="DefiningValues",
                expected=f"more than {before}",
                found=str(key),
                figure=_figure(table),
            )
            return


@rule(
    "table/log-domain",
    visits="IfcPropertyTableValue",
    severity="warning",
    clause="IfcCurveInterpolationEnum",
    example=_example("0 200 | 20 42", "100 200 | 20 42", ".LOG_LOG."),
    headline="A logarithmic table has a value that is not above zero",
    advice="Remove that row, or choose linear interpolation.",
    mender="modeller",
)
def log_domain(table: Instance) -> Iterator[Fault]:
    """The values of a column that is interpolated logarithmically are above zero.

    Zero and negative numbers have no logarithm, so the curve is undefined next to them. LOG_LINEAR takes
    the logarithm of the defined values, and LOG_LOG that of both columns.
    """
    interpolation = table.get("CurveInterpolation")
    for attribute in _LOGARITHMIC.get(interpolation, ()):
        for row, value in enumerate(measures_at(table, attribute), start=1):
            if value.is_number and value.value <= 0:
                yield Fault(
                    f"{_NOUNS[attribute]} {value} in row {row} has no logarithm, which {interpolation} needs",
                    at=attribute,
                    expected="more than 0",
                    found=str(value),
                    figure=_figure(table),
                )
                return
