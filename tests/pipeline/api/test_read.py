import pickle

import pytest

import ifcj

from support.project import spf

# Three attributes are right from IFC4 on, and two too many in IFC2X3.
MATERIAL = spf("#1=IFCMATERIAL('Oak',$,$);", "IFC2X3")


@pytest.mark.parametrize("source", [MATERIAL, ifcj.convert(spf("#1=IFCMATERIAL('Oak');", "IFC2X3")).content])
def test_a_model_is_read_anew_with_another_release(source):
    model = ifcj.read(source)
    again = ifcj.read(model, schema="IFC4")
    assert ("Category" in model[1], "Category" in again[1]) == (False, True)
    assert ifcj.check(model, schema="IFC4").findings == ifcj.check(source, schema="IFC4").findings
    assert ifcj.read(model) is model
    assert ifcj.read(again, schema="IFC4") is again


def test_a_model_is_read_anew_with_another_encoding():
    model = ifcj.read(spf("#1=IFCMATERIAL('?',$,$);").replace(b"?", "Дуб".encode("cp1251")))
    assert ifcj.read(model, encoding="cp1251")[1]["Name"] == "Дуб" != model[1]["Name"]


def test_a_model_that_cannot_be_read_anew_refuses_the_option():
    with pytest.raises(ifcj.UsageError, match="first read"):
        ifcj.read(pickle.loads(pickle.dumps(ifcj.read(MATERIAL))), schema="IFC4")
