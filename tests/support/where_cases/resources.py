from support.drafts import ifc
from support.where_cases import Case


def table(*sizes, headings=0):
    cells = [[ifc.Label("x")] * size or None for size in sizes]
    return ifc.Table(Rows=[ifc.TableRow(each, place < headings) for place, each in enumerate(cells)] or None)


def unit(*exponents):
    return ifc.DerivedUnit([ifc.DerivedUnitElement(Exponent=each) for each in exponents])


date = ifc.CalendarDate
CASES = [
    Case(
        "IfcCalendarDate.WR21",
        good=[date(29, 2, 2024), date(29, 2, 2000), date(31, 12, 2023), date(30, 4, 2023)],
        bad=[date(29, 2, 2023), date(29, 2, 1900), date(30, 2, 2024), date(31, 4, 2023), date(0, 1, 2023)],
        says="month 2 of 2023 has no day 29",
    ),
    Case("IfcLocalTime.WR21", good=[ifc.LocalTime(9), ifc.LocalTime(9, 0, 30)], bad=ifc.LocalTime(9, None, 0)),
    Case(
        "IfcOwnerHistory.CorrectChangeAction",
        good=[
            *(ifc.OwnerHistory(ChangeAction=each) for each in (None, "NOCHANGE", "NOTDEFINED")),
            ifc.OwnerHistory(ChangeAction="ADDED", LastModifiedDate=0),
        ],
        bad=ifc.OwnerHistory(ChangeAction="ADDED"),
        says="whose ChangeAction is ADDED needs a LastModifiedDate",
    ),
    Case(
        "IfcDocumentReference.WR1",
        good=[
            ifc.DocumentReference(Name="Plan"),
            ifc.DocumentReference(ReferencedDocument=ifc.DocumentInformation()),
            ifc.DocumentInformation(DocumentReferences=[ifc.DocumentReference()]),
        ],
        bad=[
            ifc.DocumentReference(Location="plan.pdf"),
            ifc.DocumentReference(Name="Plan", ReferencedDocument=ifc.DocumentInformation()),
            ifc.DocumentInformation(DocumentReferences=[ifc.DocumentReference(Name="Plan")]),
        ],
    ),
    Case(
        "IfcMaterialLayer.NormalizedPriority",
        good=[ifc.MaterialLayer(Priority=each) for each in (None, 0, 100)],
        bad=[ifc.MaterialLayer(Priority=each) for each in (-1, 101)],
    ),
    Case("IfcDerivedUnit.WR1", good=[unit(-1), unit(2), unit(1, 1)], bad=unit(1)),
    Case(
        "IfcTable.WR1",
        good=[table(), table(2, 2), table(2, 0)],
        bad=table(2, 2, 1),
        says="row 3 has 1 cell, but the first row has 2",
        only=("IFC4", "IFC4X3_ADD2"),
    ),
    Case("IFC2X3:IfcTable.WR2", good=table(2, 2), bad=table(1, 2)),
    Case("IfcTable.WR3", good=[table(1, 1), table(1, 1, headings=1)], bad=table(1, 1, headings=2)),
]
