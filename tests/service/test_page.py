"""The page at `/`, in Chromium, against a service on loopback."""

import zipfile

import pytest

import ifcj
from ifcj.model.limits import Limits

from support import outside
from support.browser import MARKUP, PHONE, scrolls_sideways, texts
from support.service import serving

HOUSE, HOUSE_IDS = outside.SAMPLES / "house.ifc", outside.SAMPLES / "house.ids"
DROP = """() => {
  const dataTransfer = new DataTransfer();
  for (const file of document.getElementById("dropped").files) dataTransfer.items.add(file);
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


@pytest.fixture
def app(page, server):
    """The page, which fails the test on an error in its console. It lists the `questions` that it asked."""
    errors, page.questions = [], []
    listeners = {
        # Chromium itself logs each answer that is no success, with the request as its place.
        "console": lambda said: (
            said.type == "error" and not was_sent(said.location["url"]) and errors.append(said.text)
        ),
        "dialog": lambda dialog: (page.questions.append(dialog.type), dialog.accept()),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.goto(server.url)
    yield page
    page.goto("about:blank")
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert errors == []


def was_sent(url):
    return "/v1/" in url or "/page/view" in url


def settle(page):
    page.locator("#busy").wait_for(state="hidden")


def drop(page, *paths):
    page.evaluate("""document.body.append(Object.assign(document.createElement("input"),
        { id: "dropped", type: "file", multiple: true, hidden: true }))""")
    page.set_input_files("#dropped", paths)
    page.evaluate(DROP)
    settle(page)


def choose(page, words):
    page.keyboard.press("/")
    page.keyboard.insert_text(words)
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")


def field(page, name):
    return page.locator("#element").get_by_label(name, exact=True)


def enter(page, name, text):
    field(page, name).fill(text)
    page.keyboard.press("Enter")


def press(page, name):
    page.get_by_role("button", name=name).click()
    settle(page)


def downloaded(page, name="Download IFC"):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def entrance(path):
    return next(each for each in ifcj.properties(path) if each.name == "Entrance")


def test_a_changed_door_is_the_only_difference(app):
    model = outside.need_shared("corpus/spf/revit2021_large_building_ifc2x3.ifc")
    door = ifcj.properties(model, entities=["IfcDoor"])[0]
    was = door.property_sets["Pset_DoorCommon"]["IsExternal"].value
    drop(app, model)
    choose(app, door.ifc_guid)
    field(app, "IsExternal").select_option("No" if was else "Yes")
    difference = ifcj.diff(model, downloaded(app))
    assert not difference.added and not difference.removed
    changes = [(each.ifc_guid, change.what) for each in difference.changed for change in each.changes]
    assert changes == [(door.ifc_guid, "Pset_DoorCommon.IsExternal")]
    assert app.locator("#pending").is_hidden()


def test_reversed_bounds_are_refused_at_their_field(app):
    drop(app, HOUSE)
    choose(app, "Entrance door")
    enter(app, "Tag", "D1")
    enter(app, "OverallHeight, lower bound", "2500,5")
    press(app, "Download IFC")
    assert texts(app, ".refused .refusal") == ["upper bound 2300 mm is below lower bound 2500.5 mm"]
    assert app.locator(":focus").get_attribute("aria-label") == "OverallHeight, lower bound"
    press(app, "Undo the change of Limits")
    door = entrance(downloaded(app))
    assert (door.attributes["Tag"].value, door.property_sets["Limits"]["OverallHeight"].lower) == ("D1", 1930)


def test_a_rounded_bound_that_is_not_touched_keeps_its_digits(app, tmp_path):
    edit = ifcj.Edit.set_property("IfcDoor", "Limits", "Weight", lower=19.123456789, upper=45, unit="kg")
    ifcj.edit(HOUSE, edit, tmp_path / "house.ifc")
    drop(app, tmp_path / "house.ifc")
    choose(app, "Entrance door")
    assert field(app, "Weight, lower bound").input_value() == "19.1235"
    enter(app, "Weight, upper bound", "1,200")
    assert "Write 1200 or 1.2" in texts(app, ".refused .refusal")[0]
    enter(app, "Weight, upper bound", "50.5")
    weight = entrance(downloaded(app)).property_sets["Limits"]["Weight"]
    assert (weight.lower, weight.upper) == (19.123456789, 50.5)


def test_an_item_a_member_and_an_enumeration_change_and_a_wrong_edit_is_refused_at_its_field(app, tmp_path):
    target = {"op": "set", "element": "1d8W9h1ePHrOjFac78OyXU", "set": "More"}
    edits = [
        target | {"property": "Gaps", "kind": "list", "values": [1.123456789, 2.0]},
        target | {"property": "Core", "properties": {"Plies": {"value": 3}, "Glue": {"value": "PVA"}}},
        target | {"set": "Pset_DoorCommon", "property": "Status", "value": "NEW"},
        target | {"set": "Qto_DoorBaseQuantities", "property": "Perimeter", "value": 6000},
    ]
    ifcj.edit(HOUSE, edits, tmp_path / "house.ifc")
    drop(app, tmp_path / "house.ifc")
    choose(app, "Entrance door")
    enter(app, "Gaps, item 2", "2,5")
    enter(app, "Core › Plies", "5")
    field(app, "Status").select_option("EXISTING")
    field(app, "PredefinedType").select_option("GATE")
    enter(app, "Perimeter", "")
    press(app, "Download IFC")
    assert texts(app, ".refused bdi") == ["Perimeter"]
    press(app, "Undo the change of Perimeter")
    door = entrance(downloaded(app))
    more = door.property_sets["More"]
    assert more["Gaps"].values == (1.123456789, 2.5)
    assert {name: each.value for name, each in more["Core"].properties.items()} == {"Plies": 5, "Glue": "PVA"}
    assert (door.property_sets["Pset_DoorCommon"]["Status"].values, door.predefined_type) == (("EXISTING",), "GATE")


def test_a_finding_of_an_ids_leads_to_its_field_and_the_ids_guards_the_download(app):
    drop(app, HOUSE, HOUSE_IDS)
    assert texts(app, ".specifications .fail .share") == ["0% pass (0 of 1)"]
    app.locator(".finding").get_by_role("button", name="Entrance").click()
    assert app.locator(":focus").input_value() == "900"
    enter(app, "OverallWidth", "1010")
    press(app, "Check again")
    assert texts(app, ".result strong") == ["Passed"]
    choose(app, "0MZY0VjA1KugqK2nq8gDM1")
    assert app.locator(".curve").count() == 1
    assert app.locator(".inherited").count() > 0
    enter(app, "Tag", "W1")
    enter(app, "ThermalTransmittance", "9")
    press(app, "Download IFC")
    assert texts(app, ".refused bdi") == ["ThermalTransmittance"]


def test_fixes_are_applied_on_request_and_undone(app):
    model = outside.SAMPLES / "bounds/faulty_ifc4.ifc"
    drop(app, model)
    before = texts(app, ".group h2")
    press(app, "Apply")
    assert len(texts(app, ".group h2")) < len(before)
    press(app, "Undo")
    assert texts(app, ".group h2") == before
    press(app, "Apply")
    assert "bounds/order" not in {each.rule for each in ifcj.check(downloaded(app)).findings}


def test_the_report_the_bcf_and_the_table_have_the_pending_changes(app):
    drop(app, HOUSE, HOUSE_IDS)
    choose(app, "Entrance door")
    press(app, "Add a property")
    for name, text in {"Set": "Survey", "Property": "Inspector", "Value": "Desk 4"}.items():
        app.get_by_role("form").locator("label", has_text=name).locator("input").fill(text)
    app.keyboard.press("Enter")
    files = {}
    for name in ("Report", "BCF", "As CSV"):
        app.click("#exports summary")
        files[name] = downloaded(app, name)
    assert b"The entrance is wide enough" in files["Report"].read_bytes()
    assert zipfile.is_zipfile(files["BCF"])
    assert b"Desk 4" in files["As CSV"].read_bytes()
    app.goto("about:blank")
    assert app.questions == ["beforeunload"]


def test_markup_stays_text_and_fits_a_phone(app, server, tmp_path):
    ifcj.edit(HOUSE, ifcj.Edit.set_attribute("1d8W9h1ePHrOjFac78OyXU", "Name", MARKUP), tmp_path / "house.ifc")
    app.set_viewport_size(PHONE)
    drop(app, tmp_path / "house.ifc")
    choose(app, "onerror")
    enter(app, "Tag", MARKUP)
    assert texts(app, "#element h2, #tree [aria-selected=true], #pending ins") == [MARKUP] * 3
    assert app.evaluate("window.ran") is None
    assert not app.locator("img").count()
    assert all(each.startswith(server.url) for each in app.requests)
    assert not scrolls_sideways(app)


def test_the_keyboard_walks_the_tree(app):
    drop(app, HOUSE)
    for key in ("/", "ArrowDown", "ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
        app.keyboard.press(key)
    active = app.locator("#" + app.locator("#tree:focus").get_attribute("aria-activedescendant"))
    assert (active.get_attribute("aria-level"), active.get_attribute("aria-selected")) == ("3", "true")
    assert texts(app, "#element h2") == [active.text_content()]


def test_an_unreadable_file_and_a_busy_or_lost_server_get_a_message(app, tmp_path):
    (tmp_path / "notes.ifc").write_text("no model", encoding="utf-8")
    drop(app, tmp_path / "notes.ifc")
    assert texts(app, "#notice p")[0].startswith("notes.ifc cannot be read")
    app.route("**/page/view", lambda route: route.abort(), times=1)
    drop(app, HOUSE)
    assert texts(app, "#notice p")[0].startswith("The server does not answer")
    busy = {"type": "urn:ifcj:problem:busy"}
    app.route("**/page/view", lambda route: route.fulfill(status=503, json=busy), times=1)
    press(app, "Try again")
    assert texts(app, "h1") == ["house.ifc"]


def test_a_damaged_model_opens_on_request_and_can_be_changed(app, tmp_path):
    text = HOUSE.read_bytes().replace(b"DATA;\n", b"DATA;\n#9000=IFCWALL('a' 1);\n")
    line = text[: text.index(b"#9000")].count(b"\n") + 1
    (tmp_path / "torn.ifc").write_bytes(text)
    drop(app, tmp_path / "torn.ifc")
    assert texts(app, "#notice p")[0].startswith(f"torn.ifc is damaged at line {line}.")
    press(app, "Open the rest")
    assert texts(app, ".result strong") == ["Failed"]
    assert "#9000" in app.locator(".finding").first.text_content()
    app.click("#exports summary")
    assert b"Entrance" in downloaded(app, "As CSV").read_bytes()
    choose(app, "Entrance door")
    enter(app, "Tag", "D1")
    assert entrance(downloaded(app)).attributes["Tag"].value == "D1"
    assert "#9000" in texts(app, "#notice li")[0]


@pytest.mark.parametrize(
    ("written", "encoding", "meant"),
    [(b"Dve\xf8e", "cp1250", "Dveře"), (rb"\X\C2\X\F5\X\EE\X\E4 \X\E2 \X\E4\X\EE\X\EC", "cp1251", "Вход в дом")],
)
def test_garbled_texts_are_read_again_in_the_chosen_encoding(app, tmp_path, written, encoding, meant):
    (tmp_path / "house.ifc").write_bytes(HOUSE.read_bytes().replace(b"'Entrance'", b"'%s'" % written))
    app.set_viewport_size(PHONE)
    drop(app, tmp_path / "house.ifc")
    assert not scrolls_sideways(app)
    app.get_by_label("read them as").select_option(encoding)
    press(app, "Read again")
    assert not app.locator(".offer:visible").count()
    assert meant in [door.name for door in ifcj.properties(downloaded(app), entities=["IfcDoor"])]


def test_an_elements_findings_are_grouped_by_cause_and_name_their_property(app):
    drop(app, outside.need_shared("corpus/spf/renga_house_cyrillic_ifc2x3.ifc"))
    choose(app, "2MRq5ehsHDMwdXWXD_fJcJ")
    assert texts(app, ".findings p") == ["error Empty attributes are written as * and not as $"]
    app.locator(".findings").get_by_role("button").click()
    assert "NominalHeight" in texts(app, ".findings b")


def test_the_page_asks_for_a_token_and_knows_the_limit(app, tmp_path):
    (tmp_path / "large.ifc").write_bytes(bytes(2 << 20))
    with serving(token="right", limits=Limits(input_size=1 << 20)) as guarded:
        app.goto(guarded.url)
        drop(app, tmp_path / "large.ifc")
        assert texts(app, "#notice p") == ["large.ifc has 2 MiB, but this server takes at most 1 MiB."]
        app.set_input_files("#files", HOUSE)
        app.fill("#token input", "wrong")
        app.keyboard.press("Enter")
        app.locator("#token .refusal").wait_for()
        app.fill("#token input", "right")
        app.keyboard.press("Enter")
        settle(app)
        assert texts(app, "h1") == ["house.ifc"]
