from ifcj.lint.reports.problems import problems_of
from ifcj.model.findings import Citation, Owner

from support.reports import DOOR, finding


def sizes(*findings):
    return [len(each.findings) for each in problems_of(findings)]


def test_findings_with_one_headline_are_one_problem_whatever_their_attribute_and_message():
    first = finding(headline="A slip")
    assert sizes(first, finding(headline="A slip", attribute="Name", message="other"), finding(headline="B")) == [2, 1]


def test_findings_without_a_headline_group_by_rule_and_attribute():
    findings = (finding(message="a"), finding(message="b"), finding(attribute="Name"), finding(rule="acme/names"))
    assert sizes(*findings) == [2, 1, 1]
    assert problems_of(findings)[0].headline == "UpperBoundValue breaks the rule bounds/order"


def test_severities_files_and_specifications_keep_problems_apart():
    cited = [finding(specification=Citation("a.ids", number, name)) for number, name in enumerate("AB")]
    assert sizes(finding(), finding(severity="note"), finding(file="b.ifc"), *cited) == [1] * 5


def test_the_gravest_problem_comes_first_and_then_the_one_with_most_findings_or_elements():
    walls = tuple(Owner(number, "IfcWall") for number in range(5))
    findings = [
        *[finding(headline="many notes", severity="note")] * 9,
        finding(headline="one"),
        *[finding(headline="three")] * 3,
        finding(headline="five walls", affected=walls),
    ]
    assert [each.headline for each in problems_of(findings)] == ["five walls", "three", "one", "many notes"]


def test_an_element_with_several_findings_counts_once():
    wall = Owner(31, "IfcWall", storey="Roof")
    (problem,) = problems_of([finding(), finding(affected=(DOOR, wall))])
    assert problem.extent == "2 errors on 2 elements"
    assert list(problem.storeys.items()) == [("Roof", [wall]), (None, [DOOR])]


def test_a_fix_is_promised_only_for_the_findings_that_have_one():
    def menders(*fixes):
        return problems_of([finding(mender="modeller", fix=fix) for fix in fixes])[0].menders

    assert menders(None) == "the modeller"
    assert menders("safe", "safe") == "the modeller or ifcj fix"
    assert menders("safe", "unsafe") == "the modeller or ifcj fix --unsafe"
    assert menders("safe", "safe", None) == "the modeller or ifcj fix for 2 of them"
