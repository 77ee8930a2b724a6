from ifcj.lint.reports import constraints_text

from support.constraint_models import (
    door,
    door_type,
    guid,
    kg,
    metric,
    objective,
    old_objective,
    on_objects,
    on_properties,
    report,
    single,
    typed_by,
)


def listing(*lines, **options):
    return b"".join(constraints_text.render(report(*lines, **options))).decode().splitlines()


def test_a_constraint_is_a_tree_and_then_its_results():
    metrics = metric(21, ">=", kg(19)), metric(22, "<=", kg(21), grade="SOFT"), metric(24, "=", kg(0))
    lines = listing(
        objective(20, "OR", 23, 24), objective(23, "AND", 21, 22), *metrics, single(10, kg(22)), on_properties(20, 10)
    )
    assert lines[:-1] == [
        "#20 IfcObjective 'O20' [HARD, REQUIREMENT] OR",
        "├─ #23 IfcObjective 'O23' [HARD, REQUIREMENT] AND",
        "│  ├─ #21 IfcMetric 'M21' [HARD] ≥ 19 kg",
        "│  └─ #22 IfcMetric 'M22' [SOFT] ≤ 21 kg",
        "└─ #24 IfcMetric 'M24' [HARD] = 0 kg",
        "  fail    #10 IfcPropertySingleValue 'P10' (error): 22 kg ≤ 21 kg: no; 22 kg = 0 kg: no",
        "          ├─ fail 'O23': 1 of 2 holds, and all must",
        "          │  ├─ pass 'M21': 22 kg ≥ 19 kg: yes",
        "          │  └─ fail 'M22': 22 kg ≤ 21 kg: no",
        "          └─ fail 'M24': 22 kg = 0 kg: no",
        "",
    ]
    assert lines[-1].endswith(": 5 constraints, 1 result: 0 pass, 1 fail, 0 unknown")


def test_all_that_ifc2x3_says_about_a_constraint_is_listed():
    data = f"""#20=IFCOBJECTIVE('Quiet','No hum',.USERDEFINED.,'Brief',#913,#30,'Wish',$,$,.USERDEFINED.,'Comfort');
    #30=IFCCALENDARDATE(1,4,2006);#31=IFCCLASSIFICATION('NBS','1',$,'Uniclass');
    #32=IFCCLASSIFICATIONREFERENCE($,'PM_35','Acoustics',#31);#33=IFCCLASSIFICATIONNOTATION((#34));
    #34=IFCCLASSIFICATIONNOTATIONFACET('L7');#35=IFCCONSTRAINTCLASSIFICATIONRELATIONSHIP(#20,(#32,#33));
    #36=IFCCONSTRAINTRELATIONSHIP($,$,#20,(#21));#10=IFCGROUP({guid(10)},#915,'Bedrooms',$,$);"""
    assert listing(data, old_objective(21), on_objects(20, 10, intent="Sleep"), schema="IFC2X3")[:-1] == [
        "#20 IfcObjective 'Quiet' [USERDEFINED 'Wish', USERDEFINED 'Comfort']",
        "  description: No hum",
        "  source: Brief",
        "  creator: Tester, ifcj",
        "  created: 2006-04-01",
        "  classification: Uniclass PM_35 Acoustics; L7",
        "  related: #21 IfcObjective 'O21'",
        "  unknown #10 IfcGroup 'Bedrooms' (intent: Sleep): #20 IfcObjective 'Quiet' is qualitative: it has no metric",
        "",
        "#21 IfcObjective 'O21' [HARD, REQUIREMENT]",
        "  related: #20 IfcObjective 'Quiet'",
        "",
    ]


def test_ifc4_classifies_and_relates_through_resource_relationships():
    data = "#32=IFCCLASSIFICATIONREFERENCE($,'PM_35',$,$,$,$);#35=IFCEXTERNALREFERENCERELATIONSHIP($,$,#32,(#20));"
    lines = listing(data, objective(20, None), objective(21, None), on_properties(20, 21))
    assert lines[1:4] == ["  classification: PM_35", "  related: #21 IfcObjective 'O21'", ""]


def test_waivers_triggers_and_inheritance_are_marked():
    objectives = objective(20, None, 22, qualifier="CODEWAIVER"), objective(21, None, 22, qualifier="TRIGGERCONDITION")
    relations = on_properties(20, 10), on_properties(21, 10, number=802), on_objects(22, 11)
    subjects = single(10, kg(22)), door_type(11), door(12), typed_by(13, 11, 12)
    whole = "\n".join(listing(*objectives, metric(22, ">", kg(21)), *subjects, *relations))
    assert all(mark in whole for mark in ("(waived)", "(triggered)", "from its type #11 IfcDoorType 'T11'"))


def test_constraints_in_a_cycle_are_listed():
    assert listing(objective(20, None, 21), objective(21, None, 20))[2].endswith(
        "'O20' [HARD, REQUIREMENT] AND (see above)"
    )


def test_a_models_text_cannot_act_on_the_terminal():
    lines = listing(metric(20, "=", "IFCLABEL('\\X\\1B[2J')", name="a\\X\\0A::error::b"))
    assert lines[0] == "#20 IfcMetric 'a\\n::error::b' [HARD] = '\\x1b[2J'"
