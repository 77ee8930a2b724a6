"""The HTML report, as a reader meets it in a browser."""

import math
from dataclasses import replace

import pytest

from ifcj.lint.families import built_in_rule
from ifcj.lint.report import Overview, Report, Specification
from ifcj.lint.reports.html import render
from ifcj.model.errors import ReadError
from ifcj.model.findings import Excerpt, Finding, Owner

from support import outside
from support.browser import MARKUP, PHONE, scrolls_sideways, texts

DOOR = Owner(30, "IfcDoor", "Entrée", "2O2Fr$t4X7Zf8NOew3FLOH")
WALL = Owner(300, "IfcWall", "North wall", "1hOSvn6df7F8_7GcBWlRGQ")
LIMITS = Owner(12, "IfcPropertySet", "Pset_Limits")
REVERSED = Finding(
    "bounds/order",
    "error",
    "upper bound is below lower bound",
    "doors.ifc",
    10,
    "IfcPropertyBoundedValue",
    "OverallHeight",
    attribute="UpperBoundValue",
    line=41,
    excerpt=Excerpt("#10=X('🚪',1930.,2300.);", 10, 15),
    sets=(LIMITS,),
    elements=(DOOR, WALL),
    element_count=2,
    headline="Bounds are reversed",
    advice="Swap them.",
    mender="modeller",
)
FINDINGS = (
    Finding("table/order", "note", "rows are not in order", "walls.ifc", 11, elements=(WALL,), headline="Unsorted"),
    Finding("syntax/header", "warning", "the header lacks a name", "doors.ifc", headline="Faulty header"),
    REVERSED,
    Finding("model/duplicate-guid", "error", "GlobalId is taken", "doors.ifc", 30, affected=(DOOR,), headline="Twins"),
)
FILES = ("doors.ifc", "walls.ifc")


@pytest.fixture
def show(page, tmp_path):
    def show(findings=FINDINGS, files=FILES, **options):
        path = tmp_path / "report.html"
        path.write_bytes(b"".join(render(Report(tuple(findings), files, **options))))
        page.goto(path.as_uri())
        return page

    return show


def messages(shown):
    return texts(shown, ".finding .message")


def with_figure(kind, **data):
    return replace(REVERSED, figure={"kind": kind, **data})


def interval(lower, upper, set_point=None):
    return with_figure("interval", lower=lower, upper=upper, setPoint=set_point, unit="mm")


def curve(x, y, interpolation="LINEAR"):
    return with_figure("curve", x=x, y=y, xUnit="Hz", yUnit="dB", interpolation=interpolation)


def node(label, outcome="fail", children=(), operator=None, reason=""):
    return {"label": label, "operator": operator, "outcome": outcome, "reason": reason, "children": list(children)}


def numbers(shown, selector, attribute):
    return [float(each.get_attribute(attribute)) for each in shown.locator(selector).all()]


def test_the_summary_counts_findings_and_names_unreadable_files(show):
    shown = show(unreadable=(ReadError("not an IFC file", "notes.txt", 1),), baselined=7)
    assert texts(shown, ".result strong") == ["Failed"]
    assert texts(shown, ".result p") == [
        "The check found 2 errors in 1 of 2 files. 1 file could not be checked. The baseline hides 7 known findings."
    ]
    assert texts(shown, ".counts dd") == ["2", "1", "1"]
    assert texts(shown, ".unreadable li") == ["notes.txt:1: not an IFC file"]
    assert texts(shown, ".files td") == ["2", "1", "0", "0", "0", "1"]


def test_a_clean_model_passes_and_has_nothing_to_search(show):
    shown = show([], ("models/house.ifc",))
    assert shown.title() == "house.ifc · IFC check"
    assert texts(shown, ".result > *") == ["Passed", "No findings in 1 file."]
    assert not shown.get_by_role("searchbox").is_visible()


@pytest.mark.parametrize(("fail_on", "word"), [("error", "Passed"), ("warning", "Failed")])
def test_the_outcome_follows_fail_on(show, fail_on, word):
    assert texts(show(FINDINGS[:2], fail_on=fail_on), ".result strong") == [word]


def test_a_finding_shows_its_owners_its_place_and_the_offending_attribute(show):
    shown = show([replace(REVERSED, express_id=2**53 + 1)])
    card = texts(shown, ".finding")[0]
    for fact in ("Entrée", DOOR.ifc_guid, "Pset_Limits", "#9007199254740993", "UpperBoundValue", "doors.ifc, line 41"):
        assert fact in card
    assert texts(shown, "mark") == ["1930."]


def test_elements_past_the_first_few_are_counted_and_can_be_shown(show):
    walls = tuple(replace(WALL, express_id=number, name=f"Wall {number}") for number in range(5))
    shown = show([replace(REVERSED, elements=walls, element_count=1200)])
    assert not shown.get_by_text("Wall 4").count()
    shown.get_by_role("button", name="and 1,197 more elements").click()
    assert shown.get_by_text("Wall 4").is_visible()
    assert shown.get_by_text("and 1,195 more elements").is_visible()


def test_a_rule_is_explained_on_request(show):
    rule = built_in_rule("bounds/order")
    shown = show([REVERSED, replace(REVERSED, rule="office/naming")])
    for grouping in ("Problem", "None"):
        shown.get_by_role("radio", name=grouping).check()
        shown.get_by_role("button", name="About this rule").click()
        assert texts(shown, ".about p")[:2] == [each.replace("`", "") for each in rule.paragraphs[:2]]


def on_doors(count, **changes):
    doors = (Owner(100 + n, "IfcDoor", f"D{n}", storey="Roof" if n % 3 else "Cellar") for n in range(count))
    return [replace(REVERSED, line=door.express_id, affected=(door,), element_count=1, **changes) for door in doors]


@pytest.mark.parametrize(("size", "fitting"), [({"width": 1280, "height": 720}, 3), (PHONE, 1)])
def test_the_first_screen_has_the_model_and_the_worst_problems_with_their_remedies(show, size, fitting):
    model = Overview("doors.ifc", "IFC4", "Drawer 7", "2026-03-01T09:30:00+01:00")
    findings = [
        *on_doors(2, headline="Minor", severity="note"),
        *on_doors(3, headline="Few"),
        *on_doors(300, fix="safe"),
    ]
    shown = show(findings, ("doors.ifc",), models=(model,))
    shown.set_viewport_size(size)
    assert texts(shown, ".model") == ["IFC4 · exported by Drawer 7 · 2026-03-01 09:30"]
    assert texts(shown, "#list h2") == ["Bounds are reversed", "Few", "Minor"]
    assert texts(shown, ".title > *")[1:3] == [
        "On 300 elements: 200 in 'Roof', 100 in 'Cellar'",
        "Swap them. Who: the modeller or ifcj fix",
    ]
    box = shown.locator(".group").nth(fitting - 1).bounding_box()
    assert box["y"] + box["height"] <= size["height"]


def test_equal_findings_share_a_card_and_each_element_is_under_its_storey(show):
    shown = show([*on_doors(90), replace(REVERSED, message="another")])
    assert texts(shown, ".finding h3") == ["upper bound is below lower bound 90 times", "another"]
    shown.get_by_role("button", name="89 equal findings").click()
    assert texts(shown, "dd:last-child div div div")[0] == "D1 IfcDoor #101 in Roof line 101"
    assert texts(shown, ".storey summary") == [
        "Roof · 60 elements",
        "Cellar · 30 elements",
        "In no storey · 2 elements",
    ]
    shown.locator(".storey summary").nth(1).click()
    shown.locator(".storey .name").first.wait_for()
    assert texts(shown, ".storey .name") == [f"D{n}" for n in range(0, 90, 3)]


def test_no_card_repeats_its_headline(show):
    shown = show([replace(REVERSED, headline=None)])
    assert shown.inner_text("#list").count(REVERSED.message) == 1


def test_a_problem_that_several_files_have_is_shown_once(show):
    shown = show([REVERSED, replace(REVERSED, file="walls.ifc")])
    assert texts(shown, ".title .detail") == ["On 4 elements · 2 files"]


def test_each_specification_shows_its_share_and_those_that_fail_come_first(show):
    specifications = (
        Specification("a.ids", "Ramps", None, "pass", 0, 0, cardinality="optional"),
        Specification("a.ids", MARKUP, "F-1", "fail", 12, 3, description=MARKUP),
    )
    shown = show([REVERSED], ("doors.ifc",), specifications=specifications)
    assert "1 of 2 specifications is met." in texts(shown, ".result p")[0]
    assert texts(shown, ".specifications b") == [MARKUP, "Ramps"]
    assert texts(shown, ".share") == ["75% pass (9 of 12)", "applies to nothing"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("HEADER", ["the header lacks a name"]),
        ("entree bound", ["upper bound is below lower bound"]),
        ("2O2Fr$t4X7", ["upper bound is below lower bound", "GlobalId is taken"]),
        ("twins", ["GlobalId is taken"]),
        ("pset_limits", ["upper bound is below lower bound"]),
        ('"not in order"', ["rows are not in order"]),
        ('"order in not"', []),
        ("#30", ["upper bound is below lower bound", "GlobalId is taken"]),
        (".*", []),
    ],
)
def test_search_finds_words_in_messages_and_owners(show, query, expected):
    shown = show()
    shown.get_by_role("searchbox").fill(query)
    assert messages(shown) == expected
    assert texts(shown, "#status")[0].endswith(f", {len(expected)} of 4 findings")


def test_filters_combine_and_can_be_cleared(show):
    shown = show()
    shown.get_by_label("Errors").uncheck()
    assert messages(shown) == ["the header lacks a name", "rows are not in order"]
    shown.select_option("[name=file]", "walls.ifc")
    assert messages(shown) == ["rows are not in order"]
    shown.select_option("[name=rule]", "syntax/header")
    assert shown.get_by_text("No finding matches").is_visible()
    shown.get_by_role("button", name="Clear filters").click()
    assert len(messages(shown)) == 4


def test_groups_come_gravest_first_and_an_element_belongs_to_its_file(show):
    shown = show()
    assert texts(shown, "#list h2") == ["Bounds are reversed", "Twins", "Faulty header", "Unsorted"]
    shown.get_by_role("radio", name="Element").check()
    assert texts(shown, "#list h2") == ["Entrée", "North wall", "Not on an element", "North wall"]
    assert texts(shown, ".badges") == ["2 errors", "1 error", "1 warning", "1 note"]
    shown.get_by_role("radio", name="File").check()
    assert texts(shown, "#list h2") == list(FILES)


def test_all_groups_close_and_open_at_once(show):
    shown = show()
    shown.get_by_role("button", name="Open all").click()
    assert shown.locator(".finding:visible").count() == 4
    shown.get_by_role("button", name="Close all").click()
    assert shown.locator(".finding:visible").count() == 0


def test_the_keyboard_reaches_search_filters_groups_and_further_pages(show):
    shown = show([replace(REVERSED, message=f"fault {number}.") for number in range(30)] + [FINDINGS[0]])
    keys = shown.keyboard
    keys.press("j")
    keys.press("Enter")
    shown.locator(".finding").first.wait_for()
    for _ in range(21):
        keys.press("j")
    keys.press("Enter")
    assert texts(shown, ":focus h3") == ["fault 20."]
    keys.press("k")
    assert texts(shown, ":focus h3") == ["fault 19."]
    keys.press("/")
    keys.type("jk/")
    assert shown.get_by_role("searchbox").input_value() == "jk/"
    for key in ("Escape", "Tab", "Tab", "Tab", "Space"):
        keys.press(key)
    assert messages(shown) == ["rows are not in order"]
    for key in ("Tab", "Tab", "Tab", "ArrowRight"):
        keys.press(key)
    assert texts(shown, "#list h2") == ["North wall"]


def test_a_set_point_is_drawn_in_proportion_between_its_bounds(show):
    shown = show([interval(2000, 2400, 2100)])
    lower, upper = numbers(shown, "svg .end", "x1")
    assert numbers(shown, "circle.set-point", "cx") == [pytest.approx(lower + (upper - lower) / 4)]
    assert shown.get_by_role("img", name="lower bound 2000 mm, upper bound 2400 mm, set point 2100 mm").is_visible()
    assert not shown.locator("svg .bad").count()


def test_reversed_open_and_missed_intervals_are_told_apart(show):
    shown = show([interval(2300, 1930), interval(0, None, -5), interval(None, 5)])
    assert [texts(each, "text") for each in shown.locator("figure").all()] == [
        ["1930 mm", "upper bound", "2300 mm", "lower bound"],
        ["0 mm", "lower bound", "no upper bound", "set point -5 mm"],
        ["no lower bound", "5 mm", "upper bound"],
    ]
    assert texts(shown, "figcaption") == [
        "The bounds are reversed, so no value fits.",
        "The set point lies outside the bounds.",
    ]


@pytest.mark.parametrize(
    ("interpolation", "across", "up"),
    [("LINEAR", 1 / 11, 1 / 3), ("LOG_LINEAR", 1 / 11, 1 / 2), ("LOG_LOG", 1 / 2, 1 / 2)],
)
def test_a_curve_has_the_axes_on_which_its_interpolation_is_straight(show, interpolation, across, up):
    shown = show([curve([10, 100, 1000], [2, 4, 8], interpolation)])
    for attribute, share in (("cx", across), ("cy", up)):
        first, middle, last = numbers(shown, ".dot", attribute)
        assert (middle - first) / (last - first) == pytest.approx(share)


def test_a_curve_marks_repeated_keys_and_missing_values(show):
    shown = show([curve([1, 2, 2, 3], [5, 6, 7])])
    assert texts(shown, ".dot.bad") == ["2 Hz → 6 dB", "2 Hz → 7 dB"]
    assert "3 of 4 rows" in texts(shown, "figcaption")[0]


def test_extreme_numbers_are_drawn_inside_the_figure(show):
    figures = [
        interval(-1.7e308, 1.7e308, 0),
        interval(5, 5, 5),
        interval(1, math.inf, math.nan),
        interval(1, 10**400),
        curve([0, -1], [0, 0], "LOG_LOG"),
        curve([1], [1]),
        curve(list(range(200_000)), list(range(200_000))),
    ]
    shown = show(replace(each, message=str(number)) for number, each in enumerate(figures))
    assert shown.locator("svg").count() == len(figures)
    assert "NaN" not in shown.inner_html("#list")
    assert all(0 <= x <= 340 for x in numbers(shown, "circle", "cx") + numbers(shown, ".end", "x1"))


def test_a_tree_shows_each_outcome_with_its_reason(show):
    nodes = [
        node("Weight", "fail", [1, 2, 3], "AND"),
        node("Least", "pass", reason="22 kg > 19 kg: yes"),
        node("Most", "fail", reason="22 kg ≤ 21 kg: no"),
        node("Colour", "unknown"),
    ]
    shown = show([with_figure("tree", nodes=nodes)])
    assert texts(shown, ".node > div") == ["Weight AND", "Least 22 kg > 19 kg: yes", "Most 22 kg ≤ 21 kg: no", "Colour"]
    outcomes = [sign.get_attribute("aria-label") for sign in shown.locator(".outcome").all()]
    assert outcomes == ["fail", "pass", "fail", "unknown"]
    assert shown.locator(".tree li li").count() == 3


@pytest.mark.parametrize(
    ("nodes", "remark"),
    [
        ([node("Loop", children=[0])], "as above"),
        ([node("Shared", children=[each + 1, each + 1]) for each in range(10_000)], "not shown"),
        ([node("Wide", children=range(1, 5001)), *[node("Leaf")] * 5000], "4,901 more, not shown"),
        ([node("Cut", children=[7])], "1 more, not shown"),
    ],
    ids=["cycle", "deep", "wide", "cut short"],
)
def test_a_tree_of_any_form_is_drawn_in_few_nodes_and_says_what_it_leaves_out(show, nodes, remark):
    shown = show([with_figure("tree", nodes=nodes)])
    assert 0 < shown.locator(".node").count() <= 100
    assert remark in texts(shown, ".tree")[0]


def test_a_figure_that_cannot_be_drawn_leaves_its_finding(show):
    shown = show([with_figure("curve"), with_figure("pie"), with_figure("tree", nodes=[]), interval(None, None)])
    assert len(messages(shown)) == 4
    assert not shown.locator("figure").count()


def saying(text):
    """Findings that have `text` in every place where a model's words can stand."""
    owner = Owner(1, text, text, text, text)
    fields = ("rule", "message", "file", "type", "name", "ifc_guid", "attribute", "expected", "found", "pointer")
    finding = replace(REVERSED, **dict.fromkeys(fields, text), sets=(owner,), elements=(owner,), excerpt=Excerpt(text))
    finding = replace(finding, headline=f"{text}!", advice=text)
    figures = [
        {"kind": "interval", "lower": 1, "upper": 2, "setPoint": 3, "unit": text},
        {"kind": "curve", "x": [1], "y": [1], "xUnit": text, "yUnit": text, "interpolation": text},
        {"kind": "tree", "nodes": [node(text, text, [], text, text)]},
    ]
    return {
        "findings": [replace(finding, figure=figure) for figure in figures],
        "files": (text, "other.ifc"),
        "unreadable": (ReadError(text, text),),
    }


def test_a_models_text_stays_text_and_nothing_is_loaded(show):
    shown = show(**saying(MARKUP))
    for grouping in ("Element", "None", "Problem"):
        shown.get_by_role("radio", name=grouping).check()
        assert messages(shown) == [MARKUP] * 3
        assert (shown.locator("img").count(), shown.locator("script").count()) == (0, 2)
    assert texts(shown, ".unreadable li") == [f"{MARKUP}: {MARKUP}"]
    assert shown.evaluate("window.ran") is None
    assert shown.requests == [shown.url]


def test_characters_that_hide_or_reorder_text_are_spelt_out(show):
    shown = show(**saying("a\u202eb\x00c\ud800"))
    assert messages(shown)[0] == texts(shown, ".node b")[0] == "a\\u202eb\\x00c\\ud800"


def test_the_pages_policy_refuses_to_load_anything(browser, tmp_path):
    (tmp_path / "report.html").write_bytes(b"".join(render(Report(FINDINGS, FILES))))
    with browser.new_page() as own:
        own.goto((tmp_path / "report.html").as_uri())
        refused = own.evaluate(
            """new Promise((resolve) => {
                document.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
                setTimeout(resolve, 10000);
                new Image().src = "beside.png";
            })"""
        )
    assert refused == "img-src"


def test_without_a_script_the_summary_and_the_gravest_findings_show(browser, tmp_path):
    findings = (
        *(replace(FINDINGS[0], headline=f"Slip {each}") for each in range(500)),
        replace(REVERSED, headline=MARKUP),
    )
    (tmp_path / "report.html").write_bytes(b"".join(render(Report(findings, FILES))))
    with browser.new_page(java_script_enabled=False) as own:
        own.goto((tmp_path / "report.html").as_uri())
        assert texts(own, ".counts dd") == ["1", "0", "500"]
        assert own.locator(".finding h3").first.inner_text() == MARKUP
        assert "200 of 501 problems" in own.inner_text("main")


@pytest.mark.parametrize("grouping", ["Problem", "Element", "None"])
def test_a_phone_needs_no_sideways_scrolling(show, grouping):
    shown = show(**saying("Unbroken" * 40))
    shown.set_viewport_size(PHONE)
    shown.get_by_text("2 files checked").click()
    shown.get_by_role("button", name="Filters").click()
    shown.get_by_role("radio", name=grouping).check()
    assert not scrolls_sideways(shown)


def test_the_page_follows_the_readers_colour_scheme(show):
    shown = show()
    red = "(property) => Number(getComputedStyle(document.body)[property].match(/\\d+/)[0])"
    assert shown.evaluate(red, "backgroundColor") > 200 > 50 > shown.evaluate(red, "color")
    shown.emulate_media(color_scheme="dark")
    assert shown.evaluate(red, "color") > 200 > 50 > shown.evaluate(red, "backgroundColor")


def test_fifty_thousand_findings_make_few_nodes_and_each_can_be_found(show):
    shown = show(
        Finding(
            "bounds/order",
            "error",
            f"fault <{each}>",
            "doors.ifc",
            each,
            elements=(Owner(each, "IfcDoor"),),
            headline="Slip",
        )
        for each in range(50_000)
    )
    assert texts(shown, "#status") == ["1 problem, 50,000 findings"]
    for grouping in ("Element", "None", "Problem"):
        shown.get_by_role("radio", name=grouping).check()
        assert shown.locator("*").count() < 2000
    shown.get_by_role("button", name="Show 20 more of 49,980").click()
    assert len(messages(shown)) == 40
    shown.get_by_role("searchbox").fill("<49999>")
    assert messages(shown) == ["fault <49999>"]


def test_the_command_draws_an_interval_a_curve_and_a_tree_for_the_samples(cli, page, tmp_path):
    samples = ("bounds/faulty_ifc4.ifc", "tables/faulty_ifc4.ifc", "constraints/weight-range-ifc4-failing.ifc")
    report = tmp_path / "report.html"
    paths = [outside.SAMPLES / sample for sample in samples]
    status, _, errors = cli("lint", *paths, "--jobs", 1, "--format", "html", "-o", report)
    assert status == 1, errors
    page.goto(report.as_uri())
    assert {figure.get_attribute("class") for figure in page.locator("figure").all()} == {"interval", "curve", "tree"}
