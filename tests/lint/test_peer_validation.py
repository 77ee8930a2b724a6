import pytest

from peers.validation import compare, peer_reports
from support.outside import need_module, need_shared, shared_files
from support.project import spf

SMALL_MODELS = ["blenderbim_objective_geoloc_ifc2x3", "constructivity_air_terminal_ifc4", "magicad_hpv2014_ifc2x3"]


@pytest.mark.parametrize(
    "path", [*shared_files("corpus/rules/*.ifc"), *(f"corpus/spf/{name}.ifc" for name in SMALL_MODELS)]
)
def test_ifcj_reports_each_fault_that_ifcopenshell_reports(path):
    need_module("ifcopenshell")
    file = need_shared(path)
    missed, _ = compare(file, peer_reports(file))
    assert missed == []


@pytest.mark.parametrize(
    ("number", "text", "agreed"),
    [
        (1, "IfcMaterial.Name Attribute not optional", True),
        (2, "IfcMaterial.Name Attribute not optional", False),
        (1, "IfcMaterial.Category Attribute not optional", False),
        (1, "IfcMaterial.Name Attribute is derived in subtype", False),
        (1, " A report of a kind that is not known", False),
    ],
)
def test_only_the_same_kind_of_fault_in_the_same_place_counts_as_agreement(tmp_path, number, text, agreed):
    file = tmp_path / "nameless.ifc"
    file.write_bytes(spf("#1=IFCMATERIAL($,$,$);#2=IFCMATERIAL('Oak',$,$);"))
    missed, _ = compare(file, [(number, text)])
    assert missed == ([] if agreed else [(number, text)])
