"""The sample viewer in samples/web, on models that ifcj has converted."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import ifcj

from support import outside, project
from support.browser import MARKUP, PHONE, scrolls_sideways, texts
from support.service import serving

VIEWER = outside.SAMPLES / "web"
TREE = """
#1=IFCSITE('0aaaaaaaaaaaaaaaaaa001',#915,'Plot',$,$,$,$,$,.ELEMENT.,$,$,$,$,$);
#2=IFCBUILDING('0aaaaaaaaaaaaaaaaaa002',#915,'House',$,$,$,$,$,.ELEMENT.,$,$,$);
#3=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaa003',#915,'Attic',$,$,$,$,$,.ELEMENT.,3000.);
#4=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaa004',#915,'Ground',$,$,$,$,$,.ELEMENT.,0.);
#5=IFCBUILDINGELEMENTPROXY('0aaaaaaaaaaaaaaaaaa005',#915,'Fan',$,$,$,$,$,$);
#6=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaa006',#915,$,$,#900,(#1));
#7=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaa007',#915,$,$,#1,(#2));
#8=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaa008',#915,$,$,#2,(#3,#4));
#9=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaa009',#915,$,$,(#5),#4);
"""
PROPERTIES = """
#10=IFCBUILDINGELEMENTPROXYTYPE('0aaaaaaaaaaaaaaaaaa010',#915,'Axial',$,$,(#11),$,$,$,.NOTDEFINED.);
#11=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaa011',#915,'Data',$,(#12,#13));
#12=IFCPROPERTYSINGLEVALUE('Quiet',$,IFCBOOLEAN(.F.),$);
#13=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(1.),$);
#14=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaa014',#915,$,$,(#5),#10);
#20=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaa020',#915,'Data',$,(#21,#22,#23,#24,#25,#27,#28,#29,#31,#33,#37));
#21=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(450.),$);
#22=IFCPROPERTYSINGLEVALUE('Serial',$,IFCINTEGER(9007199254740993),$);
#23=IFCPROPERTYBOUNDEDVALUE('Weight',$,IFCMASSMEASURE(21.),IFCMASSMEASURE(0.),$%(set_point)s);
#24=IFCPROPERTYBOUNDEDVALUE('Air',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(40.),$,$%(none)s);
#25=IFCPROPERTYLISTVALUE('Ducts',$,(IFCLENGTHMEASURE(1.5),IFCLENGTHMEASURE(2.)),#26);
#26=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#27=IFCPROPERTYENUMERATEDVALUE('Colour',$,(IFCLABEL('Red')),$);
#28=IFCPROPERTYTABLEVALUE('Noise',$,(IFCFREQUENCYMEASURE(100.),IFCFREQUENCYMEASURE(200.)),
  (IFCREAL(20.),IFCREAL(42.)),$,$,$%(none)s);
#29=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#912);
#31=IFCCOMPLEXPROPERTY('Motor',$,'Part',(#32));
#32=IFCPROPERTYSINGLEVALUE('Mass',$,IFCMASSMEASURE(3.),$);
#33=IFCPROPERTYSINGLEVALUE('Density',$,IFCMASSDENSITYMEASURE(1.2),#34);
#34=IFCDERIVEDUNIT((#35,#36),.MASSDENSITYUNIT.,$%(name)s);
#35=IFCDERIVEDUNITELEMENT(#26,-3);
#36=IFCDERIVEDUNITELEMENT(#902,1);
#37=IFCPROPERTYSINGLEVALUE('Blank',$,$,$);
#38=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaa038',#915,$,$,(#5),#20);
#40=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaa040',#915,'Sizes',$,$,(#41,#42));
#41=IFCQUANTITYAREA('Face',$,$,0.25%(none)s);
#42=IFCQUANTITYWEIGHT('Gross',$,$,19.5%(none)s);
#43=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaa043',#915,$,$,(#5),%(sizes)s);
"""
# What differs between the releases: the attributes that later ones added, and a set of property sets.
IFC4 = {"none": ",$", "name": "", "set_point": ",IFCMASSMEASURE(20.)", "sizes": "IFCPROPERTYSETDEFINITIONSET((#40))"}
FORMS = {
    "IFC2X3": {"none": "", "name": "", "set_point": "", "sizes": "#40"},
    "IFC4": IFC4,
    "IFC4X3_ADD2": IFC4 | {"name": ",$"},
}
SPATIAL = ["Test", "Plot", "House", "Ground", "Attic"]


def converted(path, data=TREE, schema="IFC4", **options):
    ifcj.convert(project.spf(data, schema), path, **options)
    return path


def pick(page, path):
    page.goto((VIEWER / "index.html").as_uri())
    page.set_input_files("#file", path)
    return status(page)


def status(page):
    page.locator("main:visible, #status strong").first.wait_for()
    return texts(page, "#status")[0]


def choose_fan(page):
    page.get_by_role("button", name="Parts of Ground").click()
    page.locator(".object", has_text="IfcBuildingElementProxy").click()


@pytest.fixture
def site(tmp_path):
    """The address of a server of the viewer, and of the files in `tmp_path`."""
    shutil.copytree(VIEWER, tmp_path, dirs_exist_ok=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(
    ("name", "schema", "options"),
    [
        ("nested.json", "IFC4", {}),
        ("bare.json", "IFC4", {"ids": False, "inverse": False, "geometry": False, "owner_history": False}),
        ("flat.json.gz", "IFC4X3_ADD2", {"layout": "flat", "pretty": True}),
        ("lines.ndjson", "IFC2X3", {}),
    ],
)
def test_every_layout_shows_the_tree_and_every_kind_of_property(page, tmp_path, name, schema, options):
    path = converted(tmp_path / name, TREE + PROPERTIES % FORMS[schema], schema, **options)
    assert pick(page, path) == f"{name} · {schema}"
    assert texts(page, ".object span") == SPATIAL
    choose_fan(page)
    assert texts(page, "#element h2, caption") == ["Fan", "Data", "Sizes"]
    assert texts(page, "#element code") == ["0aaaaaaaaaaaaaaaaaa005"]
    assert dict(zip(texts(page, "th"), texts(page, "td"), strict=True)) == {
        "Quiet": "from typeno",
        "Width": "450 mm",
        "Serial": "9007199254740993",
        "Weight": "0 kg to 21 kg" + ("" if schema == "IFC2X3" else ", set point 20 kg"),
        "Air": "≤ 40 °C",
        "Ducts": "1.5 m, 2 m",
        "Colour": "Red",
        "Noise": "100 Hz → 20 200 Hz → 42",
        "Maker": "ifcj",
        "Motor › Mass": "3 kg",
        "Density": "1.2 kg·m⁻³",
        "Blank": "",
        "Face": "0.25 m²",
        "Gross": "19.5 kg",
    }


def test_a_faulty_model_opens_and_its_stray_elements_are_listed(page, tmp_path):
    faults = """
    #50=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaa050',$,$,$,#4,(#2,#404));
    #51=IFCWALL('0aaaaaaaaaaaaaaaaaa051',$,'Stray',$,$,$,$,$,$);
    #52=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaa052',$,'Data',$,(#53,#404));
    #53=IFCCOMPLEXPROPERTY('Loop',$,'Part',(#53,#54));
    #54=IFCPROPERTYSINGLEVALUE('Untyped',$,12.5,$);
    #55=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaa055',$,$,$,(#51),#52);
    """
    pick(page, converted(tmp_path / "faulty.json", TREE + faults))
    assert texts(page, "#tree h2 + ul span") == ["Stray"]
    page.get_by_role("button", name="Stray").click()
    assert texts(page, "th") == ["Loop › Untyped"]
    assert "12.5" in texts(page, "td")[0]


def test_a_dropped_file_opens(page, tmp_path):
    page.goto((VIEWER / "index.html").as_uri())
    dropped = page.evaluate_handle(
        "(text) => { const drag = new DataTransfer(); drag.items.add(new File([text], 'drop.json')); return drag; }",
        converted(tmp_path / "drop.json").read_text(encoding="utf-8"),
    )
    page.dispatch_event("#welcome", "drop", {"dataTransfer": dropped})
    assert status(page) == "drop.json · IFC4"


def test_the_address_names_a_model_on_the_same_site_only(page, tmp_path, site):
    converted(tmp_path / "house.json")
    page.goto(f"{site}/?model=house.json")
    assert status(page) == "house.json · IFC4"
    page.goto(f"{site}/?model=absent.json")
    assert status(page) == "Cannot open absent.json: the server answered 404"
    # The same server under another name is another origin.
    page.goto(f"{site}/?model={site.replace('127.0.0.1', 'localhost')}/house.json")
    assert status(page).endswith("it is on another site")
    assert all(request.startswith(site) for request in page.requests)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(project.spf(""), "ifcj convert"), (b'{"elements": []}', "not ifcJSON"), (b'{"type": "ifcJSON", "da', "JSON")],
    ids=["SPF", "other JSON", "cut short"],
)
def test_a_file_that_is_not_ifcjson_gets_a_message(page, tmp_path, content, cause):
    (tmp_path / "wrong.json").write_bytes(content)
    heading, _, message = pick(page, tmp_path / "wrong.json").partition(": ")
    assert heading == "Cannot open wrong.json"
    assert cause in message


def test_the_keyboard_opens_a_branch_and_chooses_an_element(page, tmp_path):
    pick(page, converted(tmp_path / "house.json"))
    page.locator("#file").focus()
    for key in [*["Tab"] * 7, "Enter", "Tab", "Tab", "Enter"]:
        page.keyboard.press(key)
    assert texts(page, "#element h2") == texts(page, "[aria-current] span") == ["Fan"]


def test_a_models_text_stays_text_and_fits_a_phone(page, tmp_path):
    text = MARKUP + "Unbroken" * 20
    data = TREE + PROPERTIES % IFC4
    for word in ("Fan", "Axial", "Sizes", "Colour", "Red"):
        data = data.replace(f"'{word}'", "'" + text.replace("'", "''") + "'")
    page.set_viewport_size(PHONE)
    pick(page, converted(tmp_path / "house.json", data))
    choose_fan(page)
    assert texts(page, "#tree span, #element :is(h2, caption, th, td)").count(text) == 5
    assert page.evaluate("window.ran") is None
    assert not page.locator("img").count()
    assert all(request.startswith(VIEWER.as_uri()) for request in page.requests)
    assert not scrolls_sideways(page)
    assert page.locator("#element").evaluate("(pane) => pane.scrollWidth <= pane.clientWidth")


def test_an_element_is_renamed_through_the_service(page, site, tmp_path):
    model = converted(tmp_path / "house.json")
    with serving(allowed_origins=(site,)) as server:
        for file in (tmp_path / "index.html", tmp_path / "page.js"):
            text = file.read_text(encoding="utf-8").replace("http://127.0.0.1:8000", server.url)
            file.write_text(text, encoding="utf-8")
        page.goto(f"{site}/index.html?model=house.json")
        choose_fan(page)
        page.get_by_label("Name", exact=True).fill("Blower")
        with page.expect_download() as download:
            page.keyboard.press("Enter")
        (changed,) = ifcj.diff(model, download.value.path()).changed
    assert (changed.name, [each.what for each in changed.changes]) == ("Blower", ["Name"])
