"""The array code gives what its plain twins give, and only a large model pays for the import of numpy."""

import os
import random
import subprocess
import sys
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.converter.ifcjson.write.nesting import DEEPEST, plan_nesting
from ifcj.converter.input.text import place
from ifcj.converter.spf.arrays.piece import Piece
from ifcj.converter.spf.arrays.references import find_references
from ifcj.converter.spf.arrays.scan import scan_instances
from ifcj.model import work
from ifcj.model.links import Links, Referrers, all_links
from ifcj.schemas.release import load_release

from support.generated_models import models
from support.outside import SAMPLES
from support.project import model_of, spf
from support.twins import GUID, assert_twins_agree, awkward_file, reading


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


def structure(source):
    """All that the array code works out, or the error."""
    try:
        model = ifcj.read(source)
    except ifcj.ReadError as error:
        return str(error)
    index, everything = model.index, range(len(model))
    return {
        "spans": (model.store.starts, model.store.lengths),
        "numbers": (index.numbers, index.highest, index.distinct, list(index.positions([*index.numbers, *range(99)]))),
        "types": (index.codes, index.names, [index.of_types([name]) for name in index.names]),
        "guids": model.guids(),
        "notes": model.notes,
        "rows": repr(model.store.rows(everything[::-1])),
        "references": model.store.references(everything),
        "links": [pair for each in (*all_links(model), Links.of(model, everything[::-2])) for pair in each.pairs()],
        "nesting": plan_nesting(model, True, work.run_here)[0],
        "nested": ifcj.convert(model).content,
        "flat": ifcj.convert(model, layout="flat").content,
        "findings": ifcj.check(model).findings,
    }


@pytest.mark.parametrize("seed", range(4))
def test_awkward_and_damaged_files_are_read_alike(seed):
    chance = random.Random(seed)
    for _ in range(80):
        assert_twins_agree(structure, awkward_file(chance), chance.choice([1, 90, 200, 600]))


@seeded(25)
@given(models(twins=True), st.integers(1, 1500), st.sampled_from([2, 1000]))
def test_generated_models_are_read_written_and_judged_alike(source, batch_bytes, most_remembered):
    assert_twins_agree(structure, source, batch_bytes, most_remembered)


@pytest.mark.parametrize("length", [DEEPEST, DEEPEST + 1, DEEPEST + 2])
@pytest.mark.parametrize("last", ["$", "#1"], ids=["chain", "circle"])
def test_deep_instances_nest_alike(length, last):
    chain = "".join(f"#{n}=IFCLOCALPLACEMENT(#{n + 1},$);" for n in range(1, length))
    assert_twins_agree(structure, spf(f"{chain}#{length}=IFCLOCALPLACEMENT({last},$);", project=False))


@pytest.mark.parametrize("with_arrays", [False, True])
def test_each_kind_of_line_end_counts_once(with_arrays):
    with reading(with_arrays):
        assert [place(b"a\r\nb\rc\n\n\r\r\nde", offset) for offset in (1, 3, 5, 12)] == [(1, 2), (2, 1), (3, 1), (7, 2)]


@pytest.mark.parametrize("with_arrays", [False, True])
def test_a_stray_apostrophe_is_blamed_and_not_the_next_semicolon_in_a_string(with_arrays):
    source = spf("#1=IFCMATERIAL('it's',$,$);\n#2=IFCMATERIAL('a;b',$,$);\n#3=IFCMATERIAL('c;d',$,$);", project=False)
    with reading(with_arrays), pytest.raises(ifcj.ReadError, match="is an apostrophe missing") as caught:
        ifcj.read(source)
    assert caught.value.line == source[: source.index(b"#1=")].count(b"\n") + 1


def test_a_model_without_instances_is_read_alike():
    assert_twins_agree(structure, spf("", project=False))


def test_a_string_of_30_megabytes_hides_what_is_in_it():
    text = ("#7=A();''" + "x" * 991) * 30_000
    model = model_of(f"#1=IFCMATERIAL('{text}',#2,$);#2=IFCMATERIAL('b',#1,$);", project=False)
    assert model.store.is_large
    assert [pair for links in all_links(model) for pair in links.pairs()] == [(0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("template", "sound", "faulty"),
    [
        ("IFCVERTEXPOINT(#%s)", "2", "1"),
        ("IFCCARTESIANPOINTLIST%sD(((0.,0.)))", "2", "3"),
        ("IFCMATERIAL('%s',$,$)", "Oak", "x" * 256),
        ("IFCPOLYLOOP((#2,#5,#%s))", "6", "2"),
    ],
    ids=["the type referred to", "its own type", "a long string", "a repeated reference"],
)
def test_a_fault_is_found_after_a_sound_twin(template, sound, faulty):
    others = "#1=IFCDIRECTION((1.,0.));" + "".join(f"#{n}=IFCCARTESIANPOINT((0.,0.));" for n in (2, 5, 6))
    with reading(True, 1):
        report = ifcj.check(
            spf(f"{others}#3={template % sound};#4={template % faulty};"), select=["schema", "model/unique"]
        )
    assert {each.express_id for each in report.findings} == {4}


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("'it''s #7',#2,(#30,#999999999999999)", [2, 30, 999999999999999]),
        ("/* it's #7 */ #2", [2]),
        (r"'\S\'',#2,'#7'", [2]),
        ("#2 , #3\n", [2, 3]),
        ("1.#INF,#2", [2]),
        ("#-1,#2", [2]),
        ("", []),
    ],
)
def test_a_hash_that_is_no_reference_is_passed_over(values, expected):
    with reading(True):
        model = model_of(f"#1=IFCWALL({values});\n#2=IFCWALL(#1);", project=False)
        assert model.store.references(range(2)) == ([*expected, 1], [len(expected), 1])
        assert [Referrers(model).sources(number) for number in (*expected, 1, 7)] == [[1]] * len(expected) + [[2], []]


def test_the_usual_spellings_need_no_twin():
    statements = f"\r\n#1= IfcWall('{GUID}','#5;''=',#22 );\r\n#{2**32} = IFCDIRECTION ((1.,0.));".encode()
    found = scan_instances(Piece(statements), 2**32, load_release("IFC4"))
    references = find_references(statements)
    second = statements.rindex(b"\r")
    assert (list(found.starts), list(found.lengths)) == ([2**32, 2**32 + second], [second, len(statements) - second])
    assert (found.numbers, found.names, list(found.codes)) == (
        array("q", [1, 2**32]),
        ["IfcWall", "IfcDirection"],
        [0, 1],
    )
    assert (found.rooted, found.guids) == ([0], GUID.encode())
    assert (references.numbers.tolist(), references.counts.tolist(), references.places().tolist()) == (
        [22],
        [1, 0],
        [2],
    )


def test_a_comment_an_escaped_apostrophe_and_a_faulty_guid_need_no_twin():
    statements = f"/* it's {'#9=A(); ' * 9}*/\n#1=IFCWALL('x',/**/#2,'\\S\\'#3');#2=IFCWALL('{GUID}');".encode()
    found = scan_instances(Piece.of(statements), 0, load_release("IFC4"))
    assert (list(found.numbers), found.guids) == ([1, 2], b" " * 22 + GUID.encode())
    assert find_references(statements).numbers.tolist() == [2]


def after_command(expression, *arguments):
    """The value of an expression once a command has run in a new process."""
    code = f"import os, sys\nfrom ifcj.commands.main import main\ntry: main()\nfinally: print({expression})"
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, check=True, env=environment)
    return done.stdout.splitlines()[-1].decode()


@pytest.mark.parametrize(
    "arguments", [["--version"], ["convert", SAMPLES / "house.ifc", "-o", "-"], ["lint", SAMPLES / "house.ifc"]]
)
def test_a_small_job_does_not_import_numpy(arguments):
    assert after_command("'numpy' in sys.modules", *arguments) == "False"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a process's threads as files")
def test_numpy_starts_no_threads_in_a_command():
    assert after_command("__import__('numpy') and len(os.listdir('/proc/self/task'))", "--version") == "1"
