"""What the page at `/` shows of a model: its problems by cause, and its elements with the values that they may take.

This JSON is the page's own, and changes with it. `page/view.js` unpacks it.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import IO, Any

import ifcj
from ifcj.lint.reports import phrases
from ifcj.lint.reports.html import plain_data, provenance
from ifcj.lint.reports.json import present
from ifcj.lint.reports.problems import Problem, affected, problems_of
from ifcj.model.elements.json_values import json_value
from ifcj.model.elements.properties import Element, Material, Property
from ifcj.model.elements.property_sets import sets_of, types_of_objects
from ifcj.model.escaping import json_bytes
from ifcj.model.findings import SEVERITIES, Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Enum, Typed
from ifcj.parallel.pool import working
from ifcj.schemas.property_sets import standard_property
from ifcj.schemas.release import Enumeration, Simple, base_of
from ifcj.service.jobs import Files, Options, Outcome
from ifcj.tabular.json import property_object

Json = dict[str, Any]

_LISTED = ("IfcObject", "IfcContext", "IfcTypeObject")
# The page offers these attributes also when they are empty.
_ALWAYS_OFFERED = ("Description", "ObjectType", "Tag")
_INPUTS = {
    "REAL": "number",
    "NUMBER": "number",
    "INTEGER": "integer",
    "STRING": "text",
    "BOOLEAN": "boolean",
    "LOGICAL": "logical",
}


def view(files: Files, options: Options, result: IO[bytes]) -> Outcome:
    with working():
        model = ifcj.read(files["model"][0], **options)
        report = ifcj.check(model, placements=False, ids_files=files.get("ids", ()), **options)
        elements = ifcj.properties(model, entities=_LISTED)
        terms = {"hasSetPoints": model.release.since("IFC4")}
        result.write(json_bytes(terms | _report(report) | _Elements(model, elements).packed()))
    return Outcome("json")


def _report(report: "ifcj.Report") -> Json:
    # Thousands of findings can share one list of thousands of elements.
    lists = {id(each): each for each in map(affected, report.findings)}
    places = {key: place for place, key in enumerate(lists)}
    specifications = [
        {key: getattr(each, key) for key in ("name", "description", "outcome", "applicable", "failed")}
        | {"share": phrases.share(each)}
        for each in report.specifications
    ]
    return {
        "provenance": provenance(report.models[0]),
        "passed": report.passed,
        "counts": {each: report.count(each) for each in SEVERITIES},
        "specifications": specifications,
        "problems": [_problem(each, places) for each in problems_of(report.findings)],
        "elementLists": [[owner.express_id for owner in each] for each in lists.values()],
    }


def _problem(problem: Problem, places: Mapping[int, int]) -> Json:
    return {
        "rule": problem.cause.rule,
        "severity": problem.cause.severity,
        "headline": plain_data(problem.headline),
        "extent": problem.extent,
        "advice": problem.advice,
        "fixes": Counter(each.fix for each in problem.findings if each.fix),
        "findings": [_finding(each) | {"list": places[id(affected(each))]} for each in problem.findings],
    }


def _finding(finding: Finding) -> Json:
    """Its keys are those of the JSON report, as the page also reads the findings of the gate."""
    return present(
        message=finding.message,
        expressId=finding.express_id,
        type=finding.type,
        name=finding.name,
        attribute=finding.attribute,
        line=finding.line,
        sets=[{"name": each.name} for each in finding.sets] or None,
        figure=plain_data(finding.figure),
    )


class _Elements:
    """Most properties and sets are alike in many elements, so each is listed once and goes by its place."""

    def __init__(self, model: Model, elements: Sequence[Element]) -> None:
        self._model = model
        self._elements = {each.express_id: each for each in elements}
        self._types = model.memo(types_of_objects)
        self._type_entities = model.release.families(("IfcTypeObject",))
        self._properties: dict[bytes, tuple[int, Json]] = {}
        self._sets: dict[tuple[str, tuple[int, ...], tuple[str, ...]], int] = {}
        # By `id`. The elements keep these properties alive.
        self._places: dict[int, int] = {}
        self._made: dict[tuple[str, str, str | None], Property] = {}

    def packed(self) -> Json:
        instances = self._model.among(self._elements)
        elements = [self._element(self._elements[each.id], each) for each in instances]
        properties = [described for _, described in self._properties.values()]
        return {"elements": elements, "sets": list(self._sets), "properties": properties}

    def _element(self, element: Element, instance: Instance) -> Json:
        its_type = self._elements.get(self._types.get(element.express_id, -1))
        return present(
            id=element.express_id,
            globalId=element.global_id,
            ifcGuid=element.ifc_guid,
            type=element.type,
            name=element.name,
            isType=element.type in self._type_entities or None,
            predefinedType=element.predefined_type,
            building=element.building,
            storey=element.storey,
            space=element.space,
            typeId=its_type and its_type.express_id,
            attributes=[self._place(each) for each in self._attributes(element, instance)],
            sets=[self._set(instance, its_type, *each) for each in element.property_sets.items()],
            materials=list(map(self._material, element.materials)) or None,
            classifications=[[each.system, each.code, each.name] for each in element.classifications] or None,
            groups=element.groups or None,
        )

    def _attributes(self, element: Element, instance: Instance) -> list[Property]:
        """Those of the listing, and the others that a person can fill in. The name is the element's own key."""
        found = dict(element.attributes)
        for name in (*_ALWAYS_OFFERED, "PredefinedType"):
            if name in instance and name not in found:
                raw = instance.raw(name)
                key = name, instance.declared_type(name).name, str(raw) if isinstance(raw, Enum) else None
                if key not in self._made:
                    self._made[key] = Property(name, "single", key[1], value=key[2])
                found[name] = self._made[key]
        return list(found.values())

    def _set(self, owner: Instance, its_type: Element | None, name: str, members: Mapping[str, Property]) -> int:
        theirs = its_type.property_sets.get(name, {}) if its_type else {}
        inherited = tuple(key for key, each in members.items() if theirs.get(key) is each)
        places = [self._place(each, key, partial(self._choices, owner, name, key)) for key, each in members.items()]
        return self._sets.setdefault((name, tuple(places), inherited), len(self._sets))

    def _material(self, material: Material) -> Json:
        sets = [
            (name, [self._place(each, key) for key, each in members.items()], ())
            for name, members in material.property_sets.items()
        ]
        thickness = json_value(material.thickness)
        return present(
            name=material.name, category=material.category, thickness=thickness, unit=material.unit, sets=sets
        )

    def _place(self, item: Property, name: str | None = None, choices: Callable[[], list[Any]] = list) -> int:
        """`name` is the one that an edit uses, which differs from the property's own if that repeats in a set."""
        is_own = name is None or name == item.name
        if is_own and id(item) in self._places:
            return self._places[id(item)]
        described = self._described(item, name or item.name)
        if item.kind == "enumerated" and (listed := choices()):
            described["choices"] = listed
        place, _ = self._properties.setdefault(json_bytes(described), (len(self._properties), described))
        if is_own:
            self._places[id(item)] = place
        return place

    def _described(self, item: Property, name: str) -> Json:
        """A property as `ifcj properties` prints it, with the `input` that its values need, if they can be typed."""
        described = property_object(item) | {"name": name}
        if item.kind == "complex":
            return described | {"properties": [self._described(each, key) for key, each in item.properties.items()]}
        declared = self._model.release.declaration(item.measure or "IfcLabel")
        base = declared and base_of(declared)
        if isinstance(base, Enumeration):
            return described | {"input": "text", "choices": base.items}
        # Without a measure, either there is no value yet or the values are of several types.
        is_mixed = item.measure is None and (item.values or (item.value, item.lower, item.upper) != (None,) * 3)
        return described | present(input=_INPUTS.get(base.name) if isinstance(base, Simple) and not is_mixed else None)

    def _choices(self, owner: Instance, set_name: str, name: str) -> list[Any]:
        """The items of an enumerated property's own enumeration, or else of the standard's."""
        holder = sets_of(owner).get(set_name, {}).get(name)
        enumeration = holder and holder.get("EnumerationReference")
        items = enumeration.raw("EnumerationValues") if enumeration and "EnumerationValues" in enumeration else None
        if isinstance(items, list | tuple):
            return [each.value for each in items if type(each) is Typed and type(each.value) in (str, int, float)]
        template = standard_property(self._model.release, set_name, name)
        return list(template.values) if template else []
