import csv

import pytest

import ifcj

from support.instances import faults, findings, new, refs
from support.outside import need_shared
from support.project import spf


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2", "IFC2X2_FINAL", "IFC4X1", "IFC4X3", "IFC4X3_TC1"])
def test_three_schemas_are_official(schema):
    is_official = schema in ("IFC2X3", "IFC4", "IFC4X3_ADD2")
    assert len(ifcj.check(spf("", schema), select=["IFC101"]).findings) == (not is_official)


def test_a_model_has_exactly_one_project():
    assert faults("PJS101") == []
    assert faults("PJS101", new(1000, "IfcProject")) == ["single-project #1000"]
    assert faults("PJS101", new(1, "IfcProjectLibrary"), project=False) == ["missing-project #None"]


def test_a_project_declares_only_what_has_no_place():
    allowed = (
        "IfcActor IfcWorkPlan IfcZone IfcTask IfcProjectLibrary IfcPropertySetTemplate IfcCrewResource IfcWallType"
    )
    model = [new(*each) for each in enumerate(["IfcWall", "IfcPropertySet", *allowed.split()], start=1)]

    def declared_by(context):
        return new(20, "IfcRelDeclares", RelatingContext=context, RelatedDefinitions=refs(*range(1, 11)))

    assert faults("PJS002", *model, declared_by("#900")) == ["project-declaration #1", "project-declaration #2"]
    assert faults("PJS002", *model, declared_by("#7")) == []


def unit_faults(name, unit_type, factor, base="METRE", prefix="", of="#5"):
    model = (
        new(1, "IfcProject", UnitsInContext="#2"),
        new(2, "IfcUnitAssignment", Units="(#3)"),
        new(3, "IfcConversionBasedUnit", Name=f"'{name}'", UnitType=f".{unit_type}.", ConversionFactor="#4"),
        new(4, "IfcMeasureWithUnit", ValueComponent=f"IFCREAL({factor:.12E})", UnitComponent=of),
        new(5, "IfcSIUnit", Prefix=f".{prefix}." if prefix else "$", Name=f".{base}."),
        new(6, "IfcConversionBasedUnit", Name="'inch'"),
    )
    return [each.message for each in findings("PJS001", *model, project=False)]


def test_each_unit_of_the_standards_table_passes_with_its_factor_and_no_other():
    table = need_shared("standards/validation/resources/valid_ConversionBasedUnits.csv").read_text("utf-8")
    rows = list(csv.reader(table.splitlines()))[1:]
    assert rows
    for name, unit_type, factor, prefix, base, *_ in rows:
        assert unit_faults(name.upper(), unit_type, float(factor), base, prefix) == []
        assert len(unit_faults(name, unit_type, float(factor) * 1.000002, base, prefix)) == 1


def test_a_prefix_is_squared_on_an_area():
    assert unit_faults("square inch", "AREAUNIT", 645.16, "SQUARE_METRE", "MILLI") == []


def test_only_lengths_areas_volumes_and_angles_need_a_listed_name():
    assert unit_faults("fortnight", "TIMEUNIT", 1209600, "SECOND") == []
    [message] = unit_faults("inches", "LENGTHUNIT", 0.0254)
    assert message.endswith("did you mean 'inch'?")


def test_a_unit_is_defined_directly_by_the_si_unit_of_its_type():
    assert unit_faults("foot", "LENGTHUNIT", 12, of="#6") == [
        "it is defined by 'inch', but must be defined by the SI unit METRE"
    ]
    assert len(unit_faults("foot", "LENGTHUNIT", 0.3048, "GRAM")) == 1
    assert len(unit_faults("fortnight", "TIMEUNIT", 14, of="#6")) == 1
