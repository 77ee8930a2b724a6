"""IfcOpenShell's small rule fixtures, whose names say which fault each has (`fail-`) or has not (`pass-`)."""

from pathlib import Path

import pytest

import ifcj
from ifcj.lint.families import default_rules
from ifcj.lint.registry import rules_named

from support.outside import need_shared, shared_files

# For a part of a file's name, the rules that find the fault it describes. The first part that fits counts.
RULES = {
    "box-alignment": "value/range",
    "Address-USERDEFINED-None": "where/IfcAddress.WR1",
    "IfcPostalAddress": "where/IfcAddress.WR1 where/IfcPostalAddress.WR1",
    "IfcTelecomAddress": "where/IfcAddress.WR1 where/IfcTelecomAddress.WR1",
    "actor-role": "where/IfcActorRole.WR1",
    "air-terminal-type": "where/IfcAirTerminalType.WR1",
    "annotation-curve": "where/IfcAnnotationCurveOccurrence.WR31",
    "voids-3d-inner": "where/IfcArbitraryProfileDefWithVoids.WR2",
    "voids-3d-outer": "where/IfcArbitraryClosedProfileDef.WR1",
    "voids-inner-line": "where/IfcArbitraryProfileDefWithVoids.WR3",
    "arbitrary-profile": "where/IfcArbitraryClosedProfileDef.WR1 where/IfcArbitraryProfileDefWithVoids.WR2 "
    "where/IfcArbitraryProfileDefWithVoids.WR3",
    "header-": "syntax/header",
    "attr-too-few": "schema/attribute-count",
    "axis2-2d-axis": "where/IfcAxis2Placement3D.WR2",
    "axis2-2d-ref": "where/IfcAxis2Placement3D.WR3",
    "axis2-parallel": "where/IfcAxis2Placement3D.WR4",
    "axis2-only-axis": "where/IfcAxis2Placement3D.WR5",
    "axis2-": " ".join(f"where/IfcAxis2Placement3D.WR{number}" for number in range(1, 6)),
    "bspline-curve": "where/IfcBSplineCurve.WR41",
    "complex-number": "schema/type",
    "conv-unit": "unit/dimensions",
    "cshape-profile": "where/IfcCShapeProfileDef.WR3",
    "derived-as-nil": "schema/type",
    "nil-as-derived": "schema/type",
    "duplicated-guids": "model/duplicate-guid",
    "extrusion-depth": "value/range",
    "extrusion-dir-0.0-0.0-ifc4": "where/IfcDirection.MagnitudeGreaterZero",
    "extrusion-dir": "where/IfcExtrudedAreaSolid.WR31",
    "font-": "where/IfcTextStyleFontModel.MeasureOfFontSize",
    "group-": "model/inverse-count",
    "selected-enumeration": "schema/enumeration",
    "lining-properties": "where/IfcWindowLiningProperties.WR31",
    "placement-": "where/IfcLocalPlacement.WR21",
    "poly-curve": "where/IfcIndexedPolyCurve.Consecutive",
    "property-": "property/duplicate-name",
    "-psets": "property/duplicate-name",
    "shaperep-": "where/IfcShapeRepresentation.WR24",
    "site-latitude": "value/range",
    "wall-mls": "where/IfcWallStandardCase.WR1",
    "zone-": "where/IfcZone.WR1",
}


def rules_for(path):
    return set(next(rules for part, rules in RULES.items() if part in Path(path).name).split())


def rules_broken(path):
    return {finding.rule for finding in ifcj.check(need_shared(path), select=["ALL"]).findings}


@pytest.mark.parametrize("path", shared_files("corpus/rules/fail-*.ifc"))
def test_a_failing_file_gets_the_finding_that_its_name_describes(path):
    assert rules_broken(path) >= rules_for(path)


@pytest.mark.parametrize("path", shared_files("corpus/rules/pass-*.ifc"))
def test_a_passing_file_does_not_get_that_finding(path):
    assert not rules_broken(path) & rules_for(path)


def test_each_rule_that_is_named_here_exists():
    known = {rule.name for rule in (*default_rules(), *rules_named("where"))}
    assert {name for rules in RULES.values() for name in rules.split()} <= known
