"""Convert IFC to ifcJSON and back without loss, and list, change and check what a model holds.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ifcj.api.check import check, check_many, constraints
    from ifcj.api.convert import Conversion, GateError, convert, write
    from ifcj.api.convert_many import convert_many
    from ifcj.api.diff import diff, write_diff
    from ifcj.api.edit import Edited, edit
    from ifcj.api.fix import Repair, fix
    from ifcj.api.properties import properties, properties_many
    from ifcj.api.read import read
    from ifcj.api.reports import describe_rules, write_baseline, write_report
    from ifcj.api.schemas import json_schema, typescript
    from ifcj.api.tables import Listing, table, write_properties
    from ifcj.changes.diff.results import Change, Difference, ElementDifference
    from ifcj.changes.edits import Edit, EditError
    from ifcj.lint.constraints.results import Constraint, ConstraintNode, ConstraintReport, ConstraintResult
    from ifcj.lint.fixing import Fixed
    from ifcj.lint.report import Report, Specification
    from ifcj.lint.rule import Example, Fault, model_rule, rule
    from ifcj.model.elements.properties import Classification, Element, Material, Property
    from ifcj.model.errors import IfcjError, LimitError, ReadError, UsageError, WorkerError, WriteError
    from ifcj.model.findings import Finding
    from ifcj.model.instance import Instance
    from ifcj.model.limits import Limits
    from ifcj.model.model import Model
    from ifcj.model.values import Typed

__version__ = "0.1.0"
__all__ = [
    "Change",
    "Classification",
    "Constraint",
    "ConstraintNode",
    "ConstraintReport",
    "ConstraintResult",
    "Conversion",
    "Difference",
    "Edit",
    "EditError",
    "Edited",
    "Element",
    "ElementDifference",
    "Example",
    "Fault",
    "Finding",
    "Fixed",
    "GateError",
    "IfcjError",
    "Instance",
    "LimitError",
    "Limits",
    "Listing",
    "Material",
    "Model",
    "Property",
    "ReadError",
    "Repair",
    "Report",
    "Specification",
    "Typed",
    "UsageError",
    "WorkerError",
    "WriteError",
    "check",
    "check_many",
    "constraints",
    "convert",
    "convert_many",
    "describe_rules",
    "diff",
    "edit",
    "fix",
    "json_schema",
    "model_rule",
    "properties",
    "properties_many",
    "read",
    "rule",
    "table",
    "typescript",
    "write",
    "write_baseline",
    "write_diff",
    "write_properties",
    "write_report",
]

# Each name is imported on first use, so that `ifcj --version` and small jobs start at once.
_HOMES = {
    "api.convert_many": "convert_many",
    "api.check": "check check_many constraints",
    "api.convert": "Conversion GateError convert write",
    "api.edit": "Edited edit",
    "changes.edits": "Edit EditError",
    "api.diff": "diff write_diff",
    "changes.diff.results": "Change Difference ElementDifference",
    "api.fix": "Repair fix",
    "lint.fixing": "Fixed",
    "api.reports": "describe_rules write_baseline write_report",
    "api.schemas": "json_schema typescript",
    "api.properties": "properties properties_many",
    "api.tables": "Listing table write_properties",
    "lint.constraints.results": "Constraint ConstraintNode ConstraintReport ConstraintResult",
    "lint.report": "Report Specification",
    "lint.rule": "Example Fault model_rule rule",
    "model.errors": "IfcjError LimitError ReadError UsageError WorkerError WriteError",
    "model.findings": "Finding",
    "model.instance": "Instance",
    "model.limits": "Limits",
    "model.model": "Model",
    "model.elements.properties": "Classification Element Material Property",
    "model.values": "Typed",
    "api.read": "read",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = value = getattr(import_module(f"ifcj.{home}"), name)
                return value
        raise AttributeError(f"module 'ifcj' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
