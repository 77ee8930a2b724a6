from ifcj.model.errors import ReadError
from ifcj.model.findings import Finding

from support.reports import finding, rendered, report_of


def lines_of(*findings, **fields):
    return rendered(report_of(*findings, **fields), "github").splitlines()


def test_a_finding_is_one_workflow_command():
    assert lines_of(finding()) == [
        "::error file=samples/doors.ifc,line=41,col=1,title=bounds/order::#10 IfcPropertyBoundedValue 'OverallHeight'"
        "%0Aupper bound 1930 mm is below lower bound 2300 mm"
        "%0Ain 'Pset_Limits' on IfcDoor 'Entrance' (2O2Fr$t4X7Zf8NOew3FLOH)",
        "1 error in 1 file",
    ]


def test_unreadable_files_and_errors_come_before_warnings_and_notices():
    findings = [finding(severity=each) for each in ("note", "warning", "error")]
    lines = lines_of(*findings, unreadable=(ReadError("cut short", "b.ifc", 3),))
    assert lines[0] == "::error file=b.ifc,line=3,title=unreadable::cut short"
    assert [line.split()[0] for line in lines[1:4]] == ["::error", "::warning", "::notice"]


def test_a_file_name_adds_no_property_and_a_message_no_line():
    line = lines_of(Finding("team/own", "error", "100%0A", "a,line=9::b%.ifc"))[0]
    assert line == "::error file=a%2Cline=9%3A%3Ab%25.ifc,title=team/own::100%250A"
