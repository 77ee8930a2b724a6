"""The `constraint/` rules: whether a model keeps its own constraints, and whether those are sound.

The work is done in `ifcj.lint.constraints`, which is imported only for a model that has constraints.
"""

from collections.abc import Iterable, Iterator

from ifcj.lint.rule import Example, Fault, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import is_blank
from ifcj.model.wording import listing, show


def _weighed(value: str, qualifier: str = "REQUIREMENT") -> str:
    """A property with this value, under an objective that asks for 21 kg at most."""
    return (
        f"#10=IFCPROPERTYSINGLEVALUE('Weight',$,{value},$);\n"
        f"#20=IFCOBJECTIVE('Light load',$,.HARD.,$,$,$,$,(#21),$,.{qualifier}.,$);\n"
        "#21=IFCMETRIC('Heaviest',$,.HARD.,$,$,$,$,.LESSTHANOREQUALTO.,$,IFCMASSMEASURE(21.),$);\n"
        "#22=IFCRESOURCECONSTRAINTRELATIONSHIP($,$,#20,(#10));"
    )


def _between(lower: str, upper: str) -> str:
    return (
        "#10=IFCOBJECTIVE('Weight',$,.HARD.,$,$,$,$,(#11,#12),.LOGICALAND.,.REQUIREMENT.,$);\n"
        f"#11=IFCMETRIC('Lightest',$,.HARD.,$,$,$,$,.GREATERTHAN.,$,IFCMASSMEASURE({lower}),$);\n"
        f"#12=IFCMETRIC('Heaviest',$,.HARD.,$,$,$,$,.LESSTHANOREQUALTO.,$,IFCMASSMEASURE({upper}),$);"
    )


def _nested(inner: str) -> str:
    return (
        "#10=IFCOBJECTIVE('Safety',$,.HARD.,$,$,$,$,(#11),$,.REQUIREMENT.,$);\n"
        f"#11=IFCOBJECTIVE('Escape',$,.HARD.,$,$,$,$,{inner},$,.REQUIREMENT.,$);"
    )


def _associated(subject: str) -> str:
    return (
        "#20=IFCOBJECTIVE('Quiet',$,.SOFT.,$,$,$,$,$,$,.DESIGNINTENT.,$);\n"
        "#21=IFCGROUP('0aaaaaaaaaaaaaaaaaaa21',#915,'Bedrooms',$,$);\n"
        "#22=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaa22',#915,$,$,(#900),$,#21);\n"
        f"#10=IFCRELASSOCIATESCONSTRAINT('0aaaaaaaaaaaaaaaaaaa10',#915,$,$,({subject}),'Comfort',#20);"
    )


def _outcomes(model: Model, settings: Settings, name: str) -> Iterable[Fault]:
    if not (settings.bind or model.count("IfcConstraint")):
        return ()
    from ifcj.lint.constraints.faults import outcome_faults

    return outcome_faults(model, settings.bind, name)


@model_rule(
    "constraint/violated",
    clause="IfcMetric, IfcObjective and IfcConstraintEnum",
    example=Example(bad=_weighed("IFCMASSMEASURE(22.)"), good=_weighed("IFCMASSMEASURE(19.5)")),
    headline="A value breaks a constraint of the model",
    advice="Change the value, or the constraint if that is out of date. `ifcj constraints` shows each outcome.",
    mender="modeller",
)
def violated(model: Model, settings: Settings) -> Iterable[Fault]:
    """Each object and property meets the constraints that the model puts on it.

    A constraint is a promise that the model makes, such as a weight limit or a deadline. The severity follows its
    grade: HARD is an error, ADVISORY a note, and any other a warning. `ifcj constraints` lists every outcome.
    An objective that applies to nothing is held to the result that it records in its ResultValues.
    """
    return _outcomes(model, settings, "constraint/violated")


@model_rule(
    "constraint/incomparable",
    severity="warning",
    clause="IfcMetric.DataValue",
    example=Example(bad=_weighed("IFCLENGTHMEASURE(20.)"), good=_weighed("IFCMASSMEASURE(20.)")),
    headline="A value cannot be compared with its constraint",
    advice="Put the constraint on the right property, or give the value and the limit the same kind of measure.",
    mender="modeller",
)
def incomparable(model: Model, settings: Settings) -> Iterable[Fault]:
    """A value is of a kind that can be compared with its benchmark.

    A length cannot be compared with a mass, euros with dollars, or text with a limit. Usually the constraint is on
    the wrong property, or one of the two values has the wrong type.
    """
    return _outcomes(model, settings, "constraint/incomparable")


@model_rule(
    "constraint/triggered",
    severity="note",
    clause="IfcObjectiveEnum.TRIGGERCONDITION",
    example=Example(
        bad=_weighed("IFCMASSMEASURE(20.)", "TRIGGERCONDITION"),
        good=_weighed("IFCMASSMEASURE(22.)", "TRIGGERCONDITION"),
    ),
    headline="A condition that calls for action holds",
    advice="Do what the objective asks for. The model itself needs no change.",
    mender="modeller",
)
def triggered(model: Model, settings: Settings) -> Iterable[Fault]:
    """No trigger condition holds.

    An objective that is a TRIGGERCONDITION forbids nothing. It describes a state in which someone must act.
    """
    return _outcomes(model, settings, "constraint/triggered")


@model_rule(
    "constraint/unevaluated",
    severity="note",
    clause="IfcMetric.ReferencePath and IfcObjective",
    example=Example(bad=_weighed("$"), good=_weighed("IFCMASSMEASURE(20.)")),
    headline="A constraint could not be checked",
    advice="Enter the missing value, or name the property that holds it with --bind.",
    mender="modeller",
)
def unevaluated(model: Model, settings: Settings) -> Iterable[Fault]:
    """Each constraint can be evaluated on each of its subjects.

    A constraint that was not checked has not passed. The value may be missing or faulty, or the objective may have
    no metric. Where the model does not say which of an object's values is meant, `--bind` can.
    """
    return _outcomes(model, settings, "constraint/unevaluated")


@rule(
    "constraint/user-defined",
    visits="IfcConstraint",
    labels=("IfcConstraint.WR11", "IfcObjective.WR11", "IfcObjective.WR21"),
    clause="IfcConstraint.WR11 and IfcObjective.WR21",
    example=Example(
        bad="#10=IFCOBJECTIVE('Move end',$,.HARD.,$,$,$,$,$,$,.USERDEFINED.,$);",
        good="#10=IFCOBJECTIVE('Move end',$,.HARD.,$,$,$,$,$,$,.USERDEFINED.,'MOVECONSTRAINT');",
    ),
    headline="A constraint is USERDEFINED, but does not say what that is",
    advice="Name the grade or qualifier, or choose a predefined one.",
    mender="modeller",
)
def user_defined(constraint: Instance) -> Iterator[Fault]:
    """A constraint whose grade or qualifier is USERDEFINED says what that is.

    Without the name, a reader cannot tell how strict the constraint is, or what it is for. A name beside a
    predefined grade or qualifier is a note: the predefined one counts, though the name may have been meant.
    """
    for choice, name in (("ConstraintGrade", "UserDefinedGrade"), ("ObjectiveQualifier", "UserDefinedQualifier")):
        if constraint.get(choice) == "USERDEFINED" and is_blank(constraint.raw(name)):
            yield Fault(f"{choice} is USERDEFINED, but there is no {name}", at=name)
        elif constraint.get(choice) not in (None, "USERDEFINED") and (own := constraint.get(name)):
            message = f"{name} {show(own)} has no effect, because {choice} is {constraint[choice]} and not USERDEFINED"
            yield Fault(
                message,
                at=name,
                severity="note",
                headline="A constraint's own grade or qualifier has no effect",
                advice="Choose USERDEFINED, or remove the name.",
            )


@model_rule(
    "constraint/cycle",
    labels=("IfcConstraintAggregationRelationship.WR11",),
    clause="IfcConstraintAggregationRelationship.WR11 and IfcObjective.BenchmarkValues",
    example=Example(bad=_nested("(#10)"), good=_nested("$")),
    headline="A constraint contains itself",
    advice="Take the constraint out of its own parts.",
    mender="modeller",
)
def cycle(model: Model, settings: Settings) -> Iterator[Fault]:
    """No constraint contains itself, at any depth.

    Such a constraint has no outcome, and a program that walks it may never end. Constraints that contain one another
    are reported once, on the first by name.
    """
    if model.count("IfcConstraint"):
        from ifcj.lint.constraints.faults import cycle_faults

        yield from cycle_faults(model)


@model_rule(
    "constraint/unsatisfiable",
    clause="IfcBenchmarkEnum and IfcLogicalOperatorEnum",
    example=Example(bad=_between("19.", "19."), good=_between("19.", "21.")),
    headline="No value can meet a constraint",
    advice="Look for swapped limits, and for AND in the place of OR.",
    mender="modeller",
)
def unsatisfiable(model: Model, settings: Settings) -> Iterator[Fault]:
    """Some value can meet each constraint.

    Nothing is above 19 kg and at most 19 kg. The usual causes are swapped limits, and AND in the place of OR.
    Metrics are taken to be about one quantity unless their paths, their bindings or their kinds of value differ.
    """
    if model.count("IfcConstraint"):
        from ifcj.lint.constraints.faults import unsatisfiable_faults

        yield from unsatisfiable_faults(model, settings.bind)


@rule(
    "constraint/target",
    visits="IfcRelAssociatesConstraint",
    clause="IfcRelAssociates.WR21 of IFC2X3",
    example=Example(bad=_associated("#22"), good=_associated("#21"), schema="IFC2X3"),
    headline="A constraint is put on a relationship",
    advice="Put it on the elements, types or property sets that it is meant for.",
    mender="modeller",
)
def target(association: Instance) -> Iterator[Fault]:
    """A constraint is associated with objects, types and property sets, not with relationships.

    A relationship has no value to constrain. From IFC4 on the schema rules it out, so a `schema/` rule reports it.
    """
    wrong = [show(each) for each in association.get("RelatedObjects", ()) if each.is_a("IfcRelationship")]
    if wrong:
        yield Fault(f"a constraint cannot apply to a relationship: {listing(wrong)}", at="RelatedObjects")
