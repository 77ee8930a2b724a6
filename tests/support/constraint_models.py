"""Short ways to write constraints in SPF, and to read how they came out."""

import ifcj

from support.project import brief, findings_of, spf

BENCHMARKS = {
    ">": "GREATERTHAN",
    ">=": "GREATERTHANOREQUALTO",
    "<": "LESSTHAN",
    "<=": "LESSTHANOREQUALTO",
    "=": "EQUALTO",
    "!=": "NOTEQUALTO",
}


def refs(numbers):
    return "(" + ",".join(f"#{number}" for number in numbers) + ")" if numbers else "$"


def guid(number):
    return f"'0{number:a>21}'"


def kg(value):
    return f"IFCMASSMEASURE({float(value)})"


def mm(value):
    return f"IFCLENGTHMEASURE({float(value)})"


def label(text):
    return f"IFCLABEL('{text}')"


def metric(number, sign, value, path="$", *, name=None, grade="HARD", source="$"):
    """An IFC4 metric. With `path=None` it has the attributes of IFC2X3."""
    rest = f"{source},{value}" if path is None else f"{source},{value},{path}"
    return f"#{number}=IFCMETRIC('{name or f'M{number}'}',$,.{grade}.,$,$,$,$,.{BENCHMARKS.get(sign, sign)}.,{rest});"


def objective(number, operator, *parts, grade="HARD", qualifier="REQUIREMENT"):
    aggregator = f".LOGICAL{operator}." if operator else "$"
    return f"#{number}=IFCOBJECTIVE('O{number}',$,.{grade}.,$,$,$,$,{refs(parts)},{aggregator},.{qualifier}.,$);"


def old_objective(number, benchmark="$", result="$"):
    return f"#{number}=IFCOBJECTIVE('O{number}',$,.HARD.,$,$,$,$,{benchmark},{result},.REQUIREMENT.,$);"


def aggregation(number, whole, operator, *parts):
    return f"#{number}=IFCCONSTRAINTAGGREGATIONRELATIONSHIP($,$,#{whole},{refs(parts)},.LOGICAL{operator}.);"


def step(number, attribute=None, inner=None, *, of=None, name=None, at="$"):
    of, attribute, name = (f"'{text}'" if text else "$" for text in (of, attribute, name))
    return f"#{number}=IFCREFERENCE({of},{attribute},{name},{at},{f'#{inner}' if inner else '$'});"


def single(number, value, unit="$", name=None):
    return f"#{number}=IFCPROPERTYSINGLEVALUE('{name or f'P{number}'}',$,{value},{unit});"


def listed(number, *values):
    return f"#{number}=IFCPROPERTYLISTVALUE('P{number}',$,({','.join(values)}),$);"


def bounded(number, lower, upper):
    return f"#{number}=IFCPROPERTYBOUNDEDVALUE('P{number}',$,{upper},{lower},$,$);"


def door(number, width="$", height="$", kind="$"):
    return f"#{number}=IFCDOOR({guid(number)},$,'D{number}',$,$,$,$,$,{height},{width},{kind},$,$);"


def door_type(number, *sets):
    return f"#{number}=IFCDOORTYPE({guid(number)},$,'T{number}',$,$,{refs(sets)},$,$,'Flush',.DOOR.,.NOTDEFINED.,$,$);"


def typed_by(number, relating, *occurrences):
    return f"#{number}=IFCRELDEFINESBYTYPE({guid(number)},#915,$,$,{refs(occurrences)},#{relating});"


def property_set(number, name, *properties):
    return f"#{number}=IFCPROPERTYSET({guid(number)},#915,'{name}',$,{refs(properties)});"


def defined_by(number, definition, *objects):
    return f"#{number}=IFCRELDEFINESBYPROPERTIES({guid(number)},#915,$,$,{refs(objects)},#{definition});"


def on_objects(constraint, *subjects, number=800, intent="Limit"):
    return f"#{number}=IFCRELASSOCIATESCONSTRAINT({guid(number)},#915,$,$,{refs(subjects)},'{intent}',#{constraint});"


def on_properties(constraint, *subjects, number=801):
    return f"#{number}=IFCRESOURCECONSTRAINTRELATIONSHIP($,$,#{constraint},{refs(subjects)});"


def on_old_properties(constraint, *subjects, number=801):
    return f"#{number}=IFCPROPERTYCONSTRAINTRELATIONSHIP(#{constraint},{refs(subjects)},$,$);"


def report(*lines, schema="IFC4", **options):
    return ifcj.constraints(spf("\n".join(lines), schema), **options)


def outcomes(*lines, **options):
    return {result.subject.express_id: result.outcome for result in report(*lines, **options).results}


def result(*lines, **options):
    (only,) = report(*lines, **options).results
    return only


def found(*lines, schema="IFC4", select=("constraint",), **options):
    return brief(findings_of("\n".join(lines), schema, select=select, **options))
