import pytest

from support.project import brief, findings_of


def column(values, kind):
    items = [value if isinstance(value, str) else f"{kind}({value}.)" for value in values]
    return f"({','.join(items)})" if items else "$"


def table(x, y, interpolation="$", schema="IFC4"):
    columns = f"{column(x, 'IFCFREQUENCYMEASURE')},{column(y, 'IFCREAL')}"
    return findings_of(f"#10=IFCPROPERTYTABLEVALUE('A',$,{columns},$,$,$,{interpolation});", schema)


@pytest.mark.parametrize(
    ("x", "y", "interpolation", "expected"),
    [
        ([], [], "$", []),
        ([1, 2], [5, 5], ".LOG_LOG.", []),
        (["IFCLABEL('b')", "IFCLABEL('a')"], [1, 2], "$", []),
        ([], [1], "$", ["error table/length"]),
        ([1], [1, 2], "$", ["error table/length"]),
        ([2, "IFCREAL(1.)"], [1, 2], "$", ["error table/same-type"]),
        ([1, "IFCREAL(1.)"], [1, "IFCINTEGER(2)"], "$", ["error table/same-type"] * 2),
        ([1, 2, 1], [1, 2, 3], "$", ["error table/duplicate-key"]),
        ([1, 3, 2], [1, 2, 3], "$", ["note table/order"]),
        (["IFCDATE('2024-02-01')", "IFCDATE('2024-01-31')"], [1, 2], "$", ["note table/order"]),
        ([0, 1], [0, 1], ".LINEAR.", []),
        ([0, 1], [1, 2], ".LOG_LINEAR.", []),
        ([1, 2], [0, 1], ".LOG_LINEAR.", ["warning table/log-domain"]),
        ([1, 2], [1, -1], ".LOG_LOG.", ["warning table/log-domain"]),
    ],
)
def test_each_fault_of_a_table_gives_one_finding(x, y, interpolation, expected):
    assert brief(table(x, y, interpolation)) == [f"{each} #10" for each in expected]


def test_a_repeated_key_is_named_with_its_rows_and_the_curve_is_drawn():
    [finding] = table([100, 200, 200], [20, 42, 46], ".LINEAR.")
    assert finding.message == "defining value 200 Hz of row 2 is repeated in row 3, with 42 and 46"
    assert finding.figure == {
        "kind": "curve",
        "x": [100, 200, 200],
        "y": [20, 42, 46],
        "xUnit": "Hz",
        "yUnit": "",
        "interpolation": "LINEAR",
    }


def test_a_column_of_text_has_no_figure():
    [finding] = table([1, 2], ["IFCLABEL('a')"])
    assert (finding.message, finding.figure) == ("2 defining values but 1 defined value", None)


def test_a_column_of_the_wrong_structure_is_not_also_too_short():
    assert [finding.rule.split("/")[0] for finding in table([1, "2."], [1, 2])] == ["schema"]


def test_a_lone_column_before_ifc4_is_a_missing_attribute_and_no_more():
    findings = findings_of("#10=IFCPROPERTYTABLEVALUE('A',$,(IFCREAL(1.)),$,$,$,$);", "IFC2X3")
    assert [finding.rule.split("/")[0] for finding in findings] == ["schema"]
