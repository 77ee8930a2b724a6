import pytest

from support.instances import IFC2X3, IFC4X3, faults, findings, new


def named(name, *members):
    return new(1, "IfcPropertySet", Name=f"'{name}'", HasProperties="(#2)"), *members


def single(name):
    return new(2, "IfcPropertySingleValue", Name=f"'{name}'")


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("Pset_WallComon", "; did you mean 'Pset_WallCommon'?"),
        ("Pset_wallcommon", "; did you mean 'Pset_WallCommon'?"),
        ("Pset_Address", "; it is in IFC4X3_ADD2"),
        ("Pset_Acme", ""),
    ],
)
def test_an_unknown_set_gets_one_finding_with_the_nearest_name(name, hint):
    [finding] = findings("PSE001 PSE002", *named(name, single("Anything")))
    assert finding.message == f"'{name}' is not a standard set of IFC4{hint}"


def test_an_unknown_property_gets_the_nearest_name_and_the_releases_that_have_it():
    [misspelt] = findings("PSE001", *named("Pset_WallCommon", single("Fire Rating")))
    [later] = findings("PSE001", *named("Pset_WallCommon", single("Status")), release=IFC2X3)
    assert (misspelt.express_id, misspelt.message.rpartition("; ")[2]) == (2, "did you mean 'FireRating'?")
    assert later.message.endswith("it is in IFC4 and IFC4X3_ADD2")


def test_a_property_that_sets_share_is_reported_once_for_each_name_of_a_set():
    others = [
        new(n, "IfcPropertySet", Name=f"'Pset_{each}Common'", HasProperties="(#2)")
        for n, each in ((3, "Wall"), (4, "Beam"))
    ]
    assert faults("PSE001", *named("Pset_WallCommon", single("Colour"), *others)) == ["unknown-property #2"] * 2


def test_the_sets_of_materials_and_the_members_of_complex_properties_are_checked():
    beam = new(3, "IfcMaterialProperties", Name="'Pset_MaterialWoodBasedBeam'", Properties="(#4)")
    in_plane = new(4, "IfcComplexProperty", Name="'InPlane'", HasProperties="(#2,#4)")
    assert faults("PSE001", beam, in_plane, single("YoungModulus")) == ["unknown-property #4"]


@pytest.mark.parametrize(
    ("name", "is_faulty"),
    [("PSET_Wall", True), ("Pset Wall", True), ("Psettlement", True), ("Pset_Wall", False), ("My_Pset", False)],
)
def test_a_custom_set_does_not_start_with_pset(name, is_faulty):
    assert faults("PSE002", *named(name)) == ["lookalike-name #1"] * is_faulty


def test_quantity_sets_have_their_own_names_and_ifc2x3_has_none():
    def quantities(name, member):
        values = {"Name": f"'{name}'", "MethodOfMeasurement": "'BaseQuantities'", "Quantities": "(#2)"}
        return new(1, "IfcElementQuantity", **values), new(2, "IfcQuantityLength", Name=f"'{member}'")

    assert faults("QTY001", *quantities("Qto_Wall", "Length"), release=IFC4X3) == ["unknown-quantity-set #1"]
    assert faults("QTY001", *quantities("Qto_WallBaseQuantities", "Span")) == ["unknown-quantity #2"]
    assert faults("QTY001", *quantities("BaseQuantities", "Span")) == []
    assert faults("QTY001", *quantities("Qto_Wall", "Span"), release=IFC2X3) == ["unchecked #None"]


def test_a_release_without_templates_gets_a_note():
    [note] = findings("PSE001", *named("Pset_Acme"), release="IFC4X1")
    assert (note.severity, note.rule) == ("note", "pset/unchecked")
