"""Applies seeded random edits to models, and holds the results to IfcOpenShell.

    python tests/peers/edits.py [--rounds N] FILE...

IfcOpenShell chooses the edits and reads the result. Its `get_psets` must differ in exactly the edited values, `diff`
must list exactly those, lint must find nothing new, and no unused instance may be left. The exit status is 1 if not.
"""

import argparse
import sys
from collections import Counter
from copy import deepcopy
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import ifcj

EDITS_A_ROUND = 30
DELETIONS_A_ROUND = 3
# A new value for each type of value. All are within the ranges of the types.
NEW_VALUES = {
    bool: lambda old: not old,
    int: lambda old: old + 1,
    float: lambda old: 0.25 if old != 0.25 else 0.5,
    str: lambda old: old[:200] + " geprüft '\\",
}
TIMES = ("IfcDate", "IfcDateTime", "IfcTime", "IfcDuration")


class Plan:
    """Random edits, with what they should do to the model as IfcOpenShell reads it."""

    def __init__(self, model, seed):
        from ifcopenshell.util.element import get_type

        self.model, self.random = model, Random(seed)
        self.edits, self.deleted, self.renamed = [], set(), {}
        counts = Counter(each.GlobalId for each in model.by_type("IfcRoot"))
        self.elements = [each for each in elements_of(model) if counts[each.GlobalId] == 1]
        self.types = {each.id(): get_type(each) for each in elements_of(model) if each.is_a("IfcObject")}
        self.before = own_values(model)
        self.own = deepcopy(self.before)
        with_sets = [each for each in self.elements if self.in_force(self.own, each.id())]
        steps = [self.change] * 4 + [self.add, self.add_bounded, self.unset, self.rename]
        for count in range(EDITS_A_ROUND if with_sets else 0):
            self.random.choice(steps)(self.random.choice(with_sets), count)
        products = [each for each in self.elements if each.is_a("IfcElement")]
        for product in self.random.sample(products, min(len(products), DELETIONS_A_ROUND) if seed % 2 else 0):
            self.edits.append({"op": "delete", "element": product.GlobalId})
            self.deleted |= with_parts(product)
        # In IFC2X3 a group must have members.
        for link in model.by_type("IfcRelAssignsToGroup") if model.schema == "IFC2X3" else ():
            if self.deleted.issuperset(each.id() for each in link.RelatedObjects):
                self.deleted.add(link.RelatingGroup.id())

    def in_force(self, own, number):
        its_type = self.types.get(number)
        return (own[its_type.id()] if its_type else {}) | own[number]

    def simple_values(self, element):
        """The keys of the single values and quantities whose names are not ambiguous for this element."""
        its_type = self.types.get(element.id())
        holders = [element, its_type] if its_type else [*occurrences_of(element), element]
        levels = [members_of(each) for each in holders]
        repeated = {key for level in levels for key, count in Counter(key for key, _ in level).items() if count > 1}
        simple = {key: is_simple(member) for level in levels for key, member in level}
        odd = {key for level in levels for key, member in level if not is_simple(member)}
        return sorted(
            key for key in self.in_force(self.own, element.id()) if simple.get(key) and key not in repeated | odd
        )

    def edit(self, op, element, key, **more):
        self.edits.append({"op": op, "element": element.GlobalId, "set": key[0], "property": key[1], **more})

    def change(self, element, count):
        if keys := self.simple_values(element):
            key = self.random.choice(keys)
            old = self.in_force(self.own, element.id())[key]
            is_count = any(each.is_a("IfcQuantityCount") for name, each in members_of(element) if name == key)
            self.own[element.id()][key] = value = old + 1 if is_count else NEW_VALUES[type(old)](old)
            self.edit("set", element, key, value=value)

    def add(self, element, count):
        present = [name for name, each in sets_of(element) if each.is_a("IfcPropertySet") and name]
        key = self.random.choice([*present, "Review"]), f"Remark {count}"
        self.own[element.id()][key] = value = self.random.choice([True, 7, 2.5, "Straße 1"])
        self.edit("set", element, key, value=value)

    def add_bounded(self, element, count):
        key = "Limits", f"Range {count}"
        self.own[element.id()][key] = ("IfcPropertyBoundedValue", 19.0, 21.0)
        self.edit("set", element, key, measure="IfcMassMeasure", lower=19, upper=21)

    def unset(self, element, count):
        if keys := [key for key in self.simple_values(element) if key in self.own[element.id()]]:
            del self.own[element.id()][key := self.random.choice(keys)]
            self.edit("unset", element, key)

    def rename(self, element, count):
        # The names of types, spatial elements and groups show in other elements.
        if element.is_a("IfcElement"):
            self.renamed[element.id()] = f"Renamed {count}"
            self.edits.append(
                {"op": "set", "element": element.GlobalId, "attribute": "Name", "value": f"Renamed {count}"}
            )

    def differing(self):
        """The GlobalId and `Set.Property` of each value that should differ."""
        found = {(self.model.by_id(number).GlobalId, "Name") for number in self.renamed.keys() - self.deleted}
        for number in self.own.keys() - self.deleted:
            old, new = self.in_force(self.before, number), self.in_force(self.own, number)
            keys = (key for key in old | new if old.get(key, ...) != new.get(key, ...))
            found.update((self.model.by_id(number).GlobalId, ".".join(key)) for key in keys)
        return found


def elements_of(model):
    return [each for each in model.by_type("IfcRoot") if each.is_a("IfcObjectDefinition") or each.is_a("IfcTypeObject")]


def occurrences_of(element):
    from ifcopenshell.util.element import get_types

    return list(get_types(element)) if element.is_a("IfcTypeObject") else []


def sets_of(element):
    if element.is_a("IfcTypeObject"):
        return [(each.Name, each) for each in element.HasPropertySets or ()]
    links = [each for each in element.IsDefinedBy if each.is_a("IfcRelDefinesByProperties")]
    sets = (each.RelatingPropertyDefinition for each in links)
    return [(each.Name, each) for each in sets if each and each.id()]


def members_of(element):
    listed = (
        (name, getattr(each, "HasProperties", getattr(each, "Quantities", ()))) for name, each in sets_of(element)
    )
    return [((name, each.Name), each) for name, members in listed if name for each in members or ()]


def is_simple(member):
    if member.is_a("IfcPropertySingleValue"):
        value = member.NominalValue
        is_plain = value and type(value.wrappedValue) in NEW_VALUES and value.is_a() not in TIMES
        return bool(is_plain) and (not value.is_a("IfcLogical") or type(value.wrappedValue) is bool)
    return member.is_a("IfcPhysicalSimpleQuantity") and member[3] is not None


def own_values(model):
    """For each element's #number, its own values by set and name, as `get_psets` gives them."""
    from ifcopenshell.util.element import get_psets

    def comparable(value):
        if isinstance(value, dict) and value.get("type") == "IfcPropertyBoundedValue":
            ends = (value[name] for name in ("LowerBoundValue", "UpperBoundValue"))
            return (value["type"], *(getattr(each, "wrappedValue", each) for each in ends))
        return value if type(value) in (*NEW_VALUES, type(None)) else repr(value)

    sets = {each.id(): get_psets(each, should_inherit=False) for each in elements_of(model)}
    return {
        number: {(name, key): comparable(value) for name in own for key, value in own[name].items() if key != "id"}
        for number, own in sets.items()
    }


def with_parts(element):
    links = [*element.IsDecomposedBy, *getattr(element, "IsNestedBy", ())]
    parts = [part for link in links for part in link.RelatedObjects]
    parts += [link.RelatedOpeningElement for link in getattr(element, "HasOpenings", ())]
    parts += [link.RelatedFeatureElement for link in getattr(element, "HasProjections", ())]
    parts += [link.RelatingPort for link in getattr(element, "HasPorts", ())]
    parts += [part for link in getattr(element, "HasSurfaceFeatures", ()) for part in link.RelatedSurfaceFeatures]
    return {element.id()}.union(*map(with_parts, parts))


def unused(model):
    """What nothing refers to, but for elements and relationships, and the styles that have no item."""
    alone = (each for each in model if not model.get_total_inverses(each))
    kept = ("IfcRelationship", "IfcObjectDefinition", "IfcTypeObject", "IfcRepresentationContext")
    itemless = {(each.id(), "has no item") for each in model.by_type("IfcStyledItem") if each.Item is None}
    return {(each.id(), each.is_a()) for each in alone if not any(map(each.is_a, kept))} | itemless


def disagreements(path, seed, folder):
    """The edits of one round, and a sentence for each way in which the result is not as it should be."""
    import ifcopenshell

    plan, target = Plan(ifcopenshell.open(path), seed), Path(folder) / "edited.ifc"
    if not plan.edits:
        return [], []
    result = ifcj.edit(path, plan.edits, target, lint=False)
    after = ifcopenshell.open(target)
    found = []

    def expect(what, actual, expected):
        if actual != expected:
            found.append(f"{what}: unexpected {list(actual - expected)[:3]}, missing {list(expected - actual)[:3]}")

    def flat(values):
        return {(number, *each) for number, own in values.items() if number not in plan.deleted for each in own.items()}

    expect("get_psets", flat(own_values(after)), flat(plan.own))
    expect("elements", {each.id() for each in elements_of(after)}, plan.own.keys() - plan.deleted)
    expect("unused instances", unused(after) - unused(plan.model), set())
    difference = ifcj.diff(result.original, target)
    expect(
        "removed",
        {each.ifc_guid for each in difference.removed},
        {plan.model.by_id(each).GlobalId for each in plan.deleted},
    )
    listed = {(each.ifc_guid, change.what, change.aspect) for each in difference.changed for change in each.changes}
    # A door whose opening is deleted may have been in its storey through that opening alone.
    expect("diff", {each[:2] for each in listed if each[2] != "whereabouts" or not plan.deleted}, plan.differing())
    expect("lint", {(each.rule, each.message) for each in ifcj.check(target, baseline=result.original).findings}, set())
    return plan.edits, found


def main():
    import ifcopenshell

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("files", nargs="+", type=Path)
    arguments = parser.parse_args()
    models, edits, faults = set(), 0, 0
    for path in arguments.files:
        for seed in range(arguments.rounds):
            with TemporaryDirectory() as folder:
                try:
                    applied, found = disagreements(path, seed, folder)
                except ifcopenshell.Error:
                    print(f"the peer cannot read {path.name}")
                    break
                except ifcj.IfcjError as error:
                    applied, found = [], [str(error)]
            models |= {path} if applied else set()
            edits, faults = edits + len(applied), faults + len(found)
            for sentence in found:
                print(f"{path.name}, seed {seed}: {sentence}", flush=True)
    print(f"{edits} edits to {len(models)} models, {faults} disagreements")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
