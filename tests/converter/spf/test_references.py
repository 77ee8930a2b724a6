import pytest

import ifcj
from ifcj.converter.spf.references import references_in_text

from support.outside import SAMPLES
from support.project import model_of


def flattened(model):
    pieces = list(model.store.reference_arrays())
    return tuple([int(number) for piece in pieces for number in piece[side]] for side in (0, 1))


def test_arrays_find_the_references_that_the_plain_way_finds():
    model = ifcj.read(SAMPLES / "house.ifc")
    assert flattened(model) == model.store.references(range(len(model)))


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
    model = model_of(f"#1=IFCWALL({values});\n#2=IFCWALL(#1);", project=False)
    assert flattened(model) == ([*expected, 1], [len(expected), 1])


def test_plain_statements_take_the_fast_way():
    targets, counts = references_in_text(b"#1=A('#5',#22);#2=B();", [15, 7])
    assert (targets.tolist(), counts.tolist()) == ([22], [1, 0])
