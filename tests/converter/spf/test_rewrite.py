import ifcj
from ifcj.converter.spf.rewrite import applied
from ifcj.converter.spf.store import store_of
from ifcj.model.changes import ChangeSet
from ifcj.model.findings import Finding

from support.project import model_of

WALLS = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',$,'A',$,$,$,$,$,$);
#2=IFCDOOR('0aaaaaaaaaaaaaaaaaaa02',$,'B',$,$,$,$,$,$,$,$,$,$);
#3 = IFCWALL('0aaaaaaaaaaaaaaaaaaa03', $, 'C', $, $, $, $, $, $);
"""


def changed(model):
    changes = ChangeSet(model)
    changes.set(1, Name="A much longer name")
    changes.remove(2)
    changes.add("IfcSlab", GlobalId="0aaaaaaaaaaaaaaaaaaa04", Name="Größe")
    return applied(changes)


def test_the_changed_model_has_the_changes_and_finds_each_global_id():
    spf = model_of(WALLS)
    for model in map(changed, (spf, ifcj.read(ifcj.convert(spf).content))):
        names = [(each.id, each["Name"]) for each in model.by_type("IfcElement")]
        assert names == [(1, "A much longer name"), (3, "C"), (923, "Größe")]
        found = [model.by_guid(f"0aaaaaaaaaaaaaaaaaaa0{digit}") for digit in "1234"]
        assert [each and each.id for each in found] == [1, None, 3, 923]
        assert "IfcDoor" not in model.index.names


def test_a_new_number_may_be_larger_than_any_that_the_model_could_hold():
    changes = ChangeSet(model_of(WALLS))
    changes.put(2**40, "IfcMaterial", ("Oak", None, None))
    assert applied(changes)[2**40]["Name"] == "Oak"


def test_an_untouched_statement_keeps_its_bytes():
    model = changed(model_of(WALLS))
    assert store_of(model).source(model.index.position(3)).decode().strip() == WALLS.splitlines()[3]


def test_only_an_untouched_instance_has_a_line_in_the_original_file():
    model = changed(model_of(WALLS, project=False))
    located = model.locator.locate([Finding("a/b", "error", "", express_id=number) for number in (1, 3, 4)])
    assert [each.line for each in located] == [None, 10, None]
