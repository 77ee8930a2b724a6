"""Rules on dates, owner histories, documents, materials, units, costs and tables."""

from collections.abc import Iterator

from ifcj.lint.fix import Mend, instance_fix, setting
from ifcj.lint.rule import Fault
from ifcj.lint.rules.value import missing_day
from ifcj.lint.where.patterns import depends
from ifcj.lint.where.support.checks import named, targets_of
from ifcj.lint.where.support.proposition import never_false, where
from ifcj.model.instance import Instance
from ifcj.model.wording import counted, show


@where("IfcCalendarDate.WR21")
def day_in_month(date: Instance) -> Iterator[Fault]:
    """The day exists in that month of that year."""
    return missing_day(date)


@where("IfcLocalTime.WR21")
def seconds_need_minutes(time: Instance) -> Iterator[Fault]:
    """A time with seconds has minutes."""
    return depends.check(time, "SecondComponent", ["MinuteComponent"])


@instance_fix("unsafe")
def take_creation_date(history: Instance, attribute: str) -> Mend:
    """Take the CreationDate as the LastModifiedDate."""
    return setting(history, attribute, history["CreationDate"])


@where(
    "IfcOwnerHistory.CorrectChangeAction",
    headline="An owner history records a change, but not its date",
    advice="Write the LastModifiedDate, or NOCHANGE as the ChangeAction.",
    fixes=(take_creation_date,),
)
def change_has_date(history: Instance) -> Iterator[Fault]:
    """An owner history that records a change has a LastModifiedDate."""
    action = history["ChangeAction"]
    if action not in (None, "NOCHANGE", "NOTDEFINED") and history["LastModifiedDate"] is None:
        yield Fault(f"an owner history whose ChangeAction is {action} needs a LastModifiedDate", at="LastModifiedDate")


@where("IfcDocumentReference.WR1")
def name_or_document(reference: Instance) -> Iterator[Fault]:
    """A document reference has either a name or the information on its document, and not both."""
    direct = "ReferencedDocument" in reference
    documents = targets_of(reference, "ReferencedDocument") if direct else reference.inverse("ReferenceToDocument")
    name = reference["Name"]
    if name is None and not documents:
        yield Fault("a document reference needs either a Name or an IfcDocumentInformation", at="Name")
    elif name is not None and documents:
        message = f"a document reference to {named(documents)} takes its name from there, but has Name {show(name)}"
        yield Fault(message, at="Name")


@where("IfcMaterialLayer.NormalizedPriority", "IfcMaterialProfile.NormalizedPriority")
def priority(part: Instance) -> Iterator[Fault]:
    """Priority is from 0 to 100."""
    value = part["Priority"]
    if value is not None and not 0 <= value <= 100:
        message = f"Priority is {value}, but priorities go from 0 to 100"
        yield Fault(message, at="Priority", expected="0 to 100", found=str(value))


@where(
    "IfcDerivedUnit.WR1",
    headline="A derived unit is only a named unit under another name",
    advice="Use the named unit itself.",
)
def unit_is_derived(unit: Instance) -> Iterator[Fault]:
    """A derived unit has several elements, or one whose exponent is not 1."""
    elements = unit["Elements"]
    if len(elements) == 1 and elements[0]["Exponent"] == 1:
        message = f"a derived unit must be more than a named unit, but this is just {show(elements[0]['Unit'])}"
        yield Fault(f"{message} to the power of 1", at="Elements")


applied_value = never_false(
    "IfcAppliedValue.WR1",
    doc="An applied value has a value of its own, or components.",
    why="It asks whether the set ValueOfComponents exists, and an inverse set exists even when it is empty.",
)


@where("IfcTable.WR1", "IFC2X3:IfcTable.WR2")
def rows_alike(table: Instance) -> Iterator[Fault]:
    """All rows of a table have as many cells as the first."""
    rows = [row["RowCells"] for row in table["Rows"] or ()]
    if not rows or rows[0] is None:
        return
    for number, cells in enumerate(rows, 1):
        if cells is not None and len(cells) != len(rows[0]):
            message = f"row {number} has {counted(len(cells), 'cell')}, but the first row has {len(rows[0])}"
            yield Fault(message, at="Rows", expected=str(len(rows[0])), found=str(len(cells)))
            return


@where("IfcTable.WR2", "IfcTable.WR3")
def one_heading(table: Instance) -> Iterator[Fault]:
    """At most one row of a table is a heading."""
    count = sum(row["IsHeading"] is True for row in table["Rows"] or ())
    if count > 1:
        yield Fault(f"a table can have one heading row, but has {count}", at="Rows", found=str(count))
