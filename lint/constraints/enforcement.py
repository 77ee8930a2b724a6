"""What an outcome means for the model: which finding it makes, and how severe that is."""

from ifcj.lint.constraints.evaluation import Verdict
from ifcj.model.findings import Severity

_SEVERITIES: dict[str, Severity] = {"HARD": "error", "ADVISORY": "note"}


def consequence(verdict: Verdict) -> tuple[str, Severity] | tuple[None, None]:
    """The rule and the severity of the finding for the verdict on an associated constraint."""
    constraint = verdict.node.instance
    qualifier = constraint.get("ObjectiveQualifier")
    if qualifier == "CODEWAIVER" or verdict.answer.omitted:
        return None, None
    if verdict.outcome == "unknown":
        return (
            ("constraint/incomparable", "warning")
            if verdict.answer.incomparable
            else ("constraint/unevaluated", "note")
        )
    if qualifier == "TRIGGERCONDITION":
        return ("constraint/triggered", "note") if verdict.outcome == "pass" else (None, None)
    if verdict.outcome == "fail":
        return "constraint/violated", _SEVERITIES.get(constraint.get("ConstraintGrade"), "warning")
    return None, None
