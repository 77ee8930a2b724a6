from itertools import permutations

from support.project import brief, findings_of

RULE = "where/IfcRepresentationContextSameWCS.WR1"


def test_the_context_that_differs_from_the_first_is_reported_once_in_any_order():
    lines = [
        "#1=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,#3,$,.PLAN_VIEW.,$);",
        "#2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#921,$);",
        "#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,1.E-03,#4,$);#4=IFCAXIS2PLACEMENT3D(#922,$,$);",
    ]
    for order in permutations(lines):
        assert brief(findings_of("\n".join(order), select=[RULE])) == [f"error {RULE} #3"]


def test_an_unreadable_context_does_not_hide_the_others():
    data = """
    #1001=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,1.E-03,#99,$);
    #1002=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,1.E-03,#4,$);#4=IFCAXIS2PLACEMENT3D(#922,$,$);
    """
    assert [each.express_id for each in findings_of(data, select=[RULE]) if each.rule == RULE] == [1002]
