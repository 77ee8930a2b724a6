"""Random constraints on a weight, and a plain evaluator to hold the real one to.

`nodes` maps a #number to a sign and a benchmark, or to an operator and the #numbers of its parts.
"""

import itertools
import operator

from support.constraint_models import kg, metric, mm, objective

SIGNS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne}
OPERATORS = {
    "AND": all,
    "OR": any,
    "XOR": lambda truths: sum(truths) == 1,
    "NOTAND": lambda truths: not all(truths),
    "NOTOR": lambda truths: not any(truths),
}


def random_constraints(chance, metrics, objectives, signs=tuple(SIGNS)):
    """Benchmarks are 0 to 5 kg. The sign `?` makes a metric on a length, which is unknown for any weight."""
    nodes = {1000 + place: (chance.choice(signs), chance.randrange(6)) for place in range(metrics)}
    for _ in range(objectives):
        parts = chance.choices(list(nodes), k=chance.randint(1, 3))
        nodes[1000 + len(nodes)] = chance.choice(list(OPERATORS)), parts
    return nodes


def lines_of(nodes):
    for number, (sign, operand) in nodes.items():
        if sign in OPERATORS:
            yield objective(number, sign, *operand)
        else:
            yield metric(number, "<", mm(operand)) if sign == "?" else metric(number, sign, kg(operand))


def holds(nodes, number, value):
    """True or False if every way to settle the unknown operands gives that, and else None."""
    sign, operand = nodes[number]
    if sign not in OPERATORS:
        return None if sign == "?" else SIGNS[sign](value, operand)
    truths = [holds(nodes, part, value) for part in operand]
    ways = itertools.product(*([True, False] if truth is None else [truth] for truth in truths))
    results = {OPERATORS[sign](way) for way in ways}
    return results.pop() if len(results) == 1 else None
