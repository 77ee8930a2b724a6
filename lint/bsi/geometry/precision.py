"""The precision of the context that each item is drawn in. Two points that are nearer than that are one point."""

import numpy as np

from ifcj.lint.bsi.geometry.arrays import LARGEST, Floats, Ints, ints, lists_of, positions_of
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model

# What the standard derives for a subcontext whose parent states none.
_UNSTATED = 1e-5
# A mapped representation has a context of its own, and the others are too many to visit for nothing.
_NOT_ENTERED = ("IfcRepresentation", "IfcRepresentationContext", "IfcCartesianPoint", "IfcDirection")


def precision_of(item: Instance) -> float:
    return float(item.model.memo(_by_position)[item.model.index.position(item.id)])


def precisions_at(model: Model, positions: Ints) -> Floats:
    return model.memo(_by_position)[positions]


def _by_position(model: Model) -> Floats:
    """An item in several contexts has the coarsest precision, and one in none that of the first 3D context."""
    contexts = by_number(model.by_type("IfcGeometricRepresentationContext"))
    stated = {model.index.position(each.id): _stated_by(each) for each in contexts}
    in_space = [each for each in contexts if each.get("CoordinateSpaceDimension") == 3] or contexts
    usual = _stated_by(in_space[0]) if in_space else _UNSTATED
    found: Floats = np.broadcast_to(usual, len(model) + 1)
    if set(stated.values()) <= {usual}:
        return found
    representations = positions_of(model, "IfcRepresentation")
    owners, used = lists_of(model, "IfcRepresentation", "ContextOfItems").of(representations)
    precisions = np.array([stated.get(each, usual) for each in used.tolist()])
    found = found.copy()
    # Items in the usual precision have it already, and need a visit only to overrule a finer one.
    for precision in np.unique(precisions):
        if precision != usual or precision > precisions.min():
            found[_reached_from(model, representations[owners[precisions == precision]])] = precision
    return found


def _stated_by(context: Instance) -> float:
    precision = context.get("ParentContext", context).get("Precision")
    return float(precision) if precision and 0 < precision < LARGEST else _UNSTATED


def _reached_from(model: Model, representations: Ints) -> Ints:
    closed = np.zeros(len(model) + 1, bool)
    closed[-1] = True
    for entity in _NOT_ENTERED:
        closed[positions_of(model, entity)] = True
    levels = [np.unique(representations)]
    while len(levels[-1]):
        numbers, _ = model.store.references(levels[-1].tolist())
        below = np.unique(ints(model.index.positions(numbers)))
        levels.append(below[~closed[below]])
        closed[below] = True
    return np.concatenate(levels)
