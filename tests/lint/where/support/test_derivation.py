from ifcj.lint.rule import remembered
from ifcj.lint.where.support.derivation import derived, have_equal_values
from ifcj.lint.where.support.geometry import dimension_of

from support.project import brief, findings_of, model_of

CIRCLE = "#1=IFCCIRCLE(#921,1.);"


def trimmed(number, basis):
    return f"#{number}=IFCTRIMMEDCURVE(#{basis},(#922),(#922),.T.,.CARTESIAN.);"


def union(number, first, second):
    return f"#{number}=IFCBOOLEANRESULT(.UNION.,#{first},#{second});"


def leaf_counter():
    """A derivation that counts the solids in a Boolean tree, and the list of what it was asked about."""
    asked = []

    @derived
    def leaves(solid):
        asked.append(solid.id)
        if not solid.is_a("IfcBooleanResult"):
            return 1
        return (yield solid["FirstOperand"]) + (yield solid["SecondOperand"])

    return leaves, asked


def test_a_chain_far_past_the_recursion_limit_is_followed_to_its_end():
    chain = [trimmed(1000, 1), *(trimmed(number + 1, number) for number in range(1000, 20_000))]
    assert dimension_of(model_of(CIRCLE + "\n".join(chain))[20_000]) == 3


def test_each_instance_is_worked_out_once():
    model = model_of("#1=IFCSPHERE(#921,1.);" + "".join(union(each + 1, each, each) for each in range(1, 61)))
    leaves, asked = leaf_counter()
    assert [leaves(model[61]), leaves(model[11])] == [2**60, 2**10]
    assert sorted(asked) == list(range(1, 62))


def test_what_rests_on_a_cycle_or_a_dangling_reference_is_indeterminate_in_any_order():
    data = "#1=IFCSPHERE(#921,1.);" + union(2, 1, 1) + union(3, 2, 4) + union(4, 2, 3) + union(5, 2, 4)
    model = model_of(data + union(6, 2, 99) + union(7, 6, 2))
    for numbers in (range(1, 8), range(7, 0, -1)):
        leaves, _ = leaf_counter()
        assert {each: leaves(model[each]) for each in numbers} == {1: 1, 2: 2} | dict.fromkeys(range(3, 8))


def test_a_curve_that_is_based_on_itself_is_not_judged_by_its_dimension():
    data = trimmed(1, 2) + trimmed(2, 1) + "#3=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#1);"
    assert brief(findings_of(data, select=["where"])) == [
        "error where/IfcTrimmedCurve.NoTrimOfBoundedCurves #1",
        "error where/IfcTrimmedCurve.NoTrimOfBoundedCurves #2",
    ]


def test_two_surfaces_that_are_based_on_each_other_cannot_be_compared():
    model = model_of("".join(f"#{a}=IFCRECTANGULARTRIMMEDSURFACE(#{3 - a},0.,0.,1.,1.,.T.,.T.);" for a in (1, 2)))
    assert have_equal_values(model[1], model[2]) is None
    assert have_equal_values(model[1], model[1]) is True


def test_a_search_is_made_once_even_if_the_instance_is_unreadable():
    asked = []

    @remembered
    def radius(circle):
        asked.append(circle.id)
        return circle["Radius"]

    model = model_of(CIRCLE + "#2=IFCCIRCLE(#921,'wide');")
    assert [radius(model[each]) for each in (1, 2, 1, 2)] == [1.0, None, 1.0, None]
    assert asked == [1, 2]
