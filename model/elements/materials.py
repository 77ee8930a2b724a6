"""What an element is made of, in each of the ways in which a release can say it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain

from ifcj.model.elements.doubts import Doubts
from ifcj.model.elements.properties import Material, Property
from ifcj.model.elements.property_reader import PropertyReader
from ifcj.model.elements.relationships import related, targets
from ifcj.model.elements.values import text_of
from ifcj.model.instance import Instance
from ifcj.model.model import Model

_ONE_MATERIAL = (("Material", "IfcMaterial"),)
_PROFILE_SET = ("ForProfileSet", "IfcMaterialProfileSet")
# For each entity, the attributes that lead one step nearer to the materials, and what they lead to. So no circle
# can be followed.
_PARTS: dict[str, tuple[tuple[str, str], ...]] = {
    "IfcMaterialList": (("Materials", "IfcMaterial"),),
    "IfcMaterialLayerSetUsage": (("ForLayerSet", "IfcMaterialLayerSet"),),
    "IfcMaterialLayerSet": (("MaterialLayers", "IfcMaterialLayer"),),
    "IfcMaterialLayer": _ONE_MATERIAL,
    "IfcMaterialLayerWithOffsets": _ONE_MATERIAL,
    "IfcMaterialProfileSetUsage": (_PROFILE_SET,),
    "IfcMaterialProfileSetUsageTapering": (_PROFILE_SET, ("ForProfileEndSet", "IfcMaterialProfileSet")),
    "IfcMaterialProfileSet": (("MaterialProfiles", "IfcMaterialProfile"),),
    "IfcMaterialProfile": _ONE_MATERIAL,
    "IfcMaterialProfileWithOffsets": _ONE_MATERIAL,
    "IfcMaterialConstituentSet": (("MaterialConstituents", "IfcMaterialConstituent"),),
    "IfcMaterialConstituent": _ONE_MATERIAL,
}

Sets = dict[str, dict[str, Property]]


def material_definitions(model: Model) -> dict[int, list[int]]:
    """The #numbers of the materials, lists, sets or usages that each object or type is associated with."""
    return related(model, "IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial")


def material_labels(model: Model, definitions: Iterable[int]) -> dict[int, list[str]]:
    """The names and categories in each definition: of its materials first, then of their layers, sets and the like."""
    parts = {
        each: [number for step in _PARTS.get(each.type, ()) for number in targets(each, *step)]
        for each in model.among(definitions)
    }
    labels = material_labels(model, chain.from_iterable(parts.values())) if parts else {}
    for each, numbers in parts.items():
        own = (text_of(each, name) for name in ("Name", "LayerSetName", "Category"))
        labels[each.id] = [*chain.from_iterable(labels[number] for number in numbers), *filter(None, own)]
    return labels


class MaterialReader:
    """Reads each material definition once. `sets_of` gives the property sets of materials by their #numbers."""

    def __init__(
        self, model: Model, doubts: Doubts, properties: PropertyReader, sets_of: Callable[[Sequence[int]], list[Sets]]
    ) -> None:
        self._model = model
        self._doubts = doubts
        self._properties = properties
        self._sets_of = sets_of
        self._materials: dict[int, tuple[Material, ...]] = {}

    def prepare(self, definitions: Iterable[int]) -> None:
        """Read these definitions and their parts, a level of them at a time."""
        instances = list(self._model.among(set(definitions).difference(self._materials)))
        if not instances:
            return
        parts = [[targets(each, *step) for step in _PARTS.get(each.type, ())] for each in instances]
        self.prepare(chain.from_iterable(chain.from_iterable(parts)))
        materials = [each for each in instances if each.type == "IfcMaterial"]
        for each, sets in zip(materials, self._sets_of([each.id for each in materials]), strict=True):
            self._doubts.check(each, "Name", "Category")
            self._materials[each.id] = (Material(text_of(each, "Name"), text_of(each, "Category"), None, None, sets),)
        for each, steps in zip(instances, parts, strict=True):
            self._doubts.check(each, *(name for name, _ in _PARTS.get(each.type, ())))
            if each.type != "IfcMaterial":
                self._materials[each.id] = self._composed(each, steps)

    def materials(self, definitions: Sequence[int]) -> tuple[Material, ...]:
        """The materials of an element that has these prepared definitions."""
        if len(definitions) == 1:
            return self._materials[definitions[0]]
        return _joined(self._materials[number] for number in definitions)

    def _composed(self, definition: Instance, steps: Sequence[Sequence[int]]) -> tuple[Material, ...]:
        ends = [tuple(chain.from_iterable(self._materials[part] for part in step)) for step in steps]
        found = ends[0] if len(ends) == 1 else _joined(ends)
        if "Material" not in definition:
            return found
        # A layer or a profile may have no material, as a gap of air has not.
        material = found[0] if found else Material(None)
        material = replace(material, category=material.category or text_of(definition, "Category"))
        thickness = self._properties.attribute(definition, "LayerThickness") if "LayerThickness" in definition else None
        if thickness is None or type(thickness.value) not in (int, float):
            return (material,)
        return (replace(material, thickness=thickness.value, unit=thickness.unit),)


def _joined(definitions: Iterable[tuple[Material, ...]]) -> tuple[Material, ...]:
    """A layer may repeat within a definition. But what another definition says as fully is not said again.

    Both ends of a tapering member have the same materials, and exporters attach a material beside its layer set.
    """
    found: list[Material] = []
    known: set[Material] = set()
    for materials in sorted(definitions, key=lambda materials: all(each.thickness is None for each in materials)):
        found += [each for each in materials if each not in known]
        known.update(materials, (replace(each, thickness=None, unit=None) for each in materials))
    return tuple(found)
