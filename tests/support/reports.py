"""Findings and reports made by hand, for the tests of renderers and baselines."""

from dataclasses import replace

from ifcj.lint.report import Report
from ifcj.lint.reports.formats import render
from ifcj.model.findings import Excerpt, Finding, Owner

DOOR = Owner(30, "IfcDoor", "Entrance", "2O2Fr$t4X7Zf8NOew3FLOH")
SOURCE = "#10=IFCPROPERTYBOUNDEDVALUE('OverallHeight',$,IFCLENGTHMEASURE(1930.),IFCLENGTHMEASURE(2300.),$,$);"
_REVERSED = Finding(
    "bounds/order",
    "error",
    "upper bound 1930 mm is below lower bound 2300 mm",
    file="samples/doors.ifc",
    express_id=10,
    type="IfcPropertyBoundedValue",
    name="OverallHeight",
    attribute="UpperBoundValue",
    line=41,
    column=1,
    excerpt=Excerpt(SOURCE, SOURCE.index("IFCLENGTHMEASURE(1930.)"), SOURCE.index(",IFCLENGTHMEASURE(2300.)")),
    sets=(Owner(20, "IfcPropertySet", "Pset_Limits", "1aaaaaaaaaaaaaaaaaaa20"),),
    elements=(DOOR,),
    element_count=1,
)


def finding(**changes):
    """Reversed bounds of a door's height, with these fields changed."""
    return replace(_REVERSED, **changes)


def report_of(*findings, files=("samples/doors.ifc",), **fields):
    return Report(tuple(findings), tuple(files), **fields)


def rendered(report, format, **options):
    return b"".join(render(report, format, **options)).decode()
