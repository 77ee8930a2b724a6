import pytest

from peers.validation import compare, peer_reports
from support.outside import need_module, need_shared, shared_files

SMALL_MODELS = ["blenderbim_objective_geoloc_ifc2x3", "constructivity_air_terminal_ifc4", "magicad_hpv2014_ifc2x3"]


@pytest.mark.parametrize(
    "path", [*shared_files("corpus/rules/*.ifc"), *(f"corpus/spf/{name}.ifc" for name in SMALL_MODELS)]
)
def test_ifcj_reports_each_instance_that_ifcopenshell_reports(path):
    need_module("ifcopenshell")
    file = need_shared(path)
    missed, _ = compare(file, peer_reports(file))
    assert missed == []
