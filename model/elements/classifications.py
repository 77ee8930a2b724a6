"""The codes that classify an object, a type or a material, each with its system."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from ifcj.model.elements.doubts import Doubts
from ifcj.model.elements.properties import Classification
from ifcj.model.elements.relationships import related, targets
from ifcj.model.elements.values import text_of
from ifcj.model.instance import Instance
from ifcj.model.model import Model

# A relationship with its attributes for what is classified and for the classification.
_LINKS = (
    ("IfcRelAssociatesClassification", "RelatedObjects", "RelatingClassification"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects", "RelatingReference"),
    ("IfcMaterialClassificationRelationship", "ClassifiedMaterial", "MaterialClassifications"),
)
# No system has so many levels, but a circle has.
_MOST_LEVELS = 50


@dataclass(frozen=True, slots=True)
class ClassificationLinks:
    """By #number: what classifies each object, type or material, and the items that each facet of IFC2X3 denotes."""

    own: dict[int, list[int]]
    items: dict[int, list[int]]


def classification_links(model: Model) -> ClassificationLinks:
    own: dict[int, list[int]] = {}
    for link in _LINKS:
        # Only IFC4 and later let a system be associated as a whole, but IFC2X3 files do so too.
        for number, found in related(model, *link, "IfcClassification").items():
            own.setdefault(number, []).extend(found)
    return ClassificationLinks(own, model.referrers("IfcClassificationItem", "Notation"))


class ClassificationReader:
    """Reads each reference once, and follows each chain of references once.

    With `broader`, a reference brings those above it in its system, as EF_25_10_25 brings EF_25_10.
    """

    def __init__(self, model: Model, doubts: Doubts, broader: bool = False) -> None:
        self._levels = _MOST_LEVELS if broader else 1
        self._model = model
        self._doubts = doubts
        self._links = model.memo(classification_links)
        self._read: dict[int, tuple[Classification, ...]] = {}
        self._systems: dict[int, str | None] = {}

    def prepare(self, owners: Iterable[int]) -> None:
        """Read what classifies these objects, types or materials."""
        numbers = {number for owner in owners for number in self._links.own.get(owner, ())}
        for instance in self._model.among(numbers.difference(self._read)):
            self._doubts.check(instance, "Identification", "ItemReference", "NotationFacets")
            self._read[instance.id] = self._classifications(instance)

    def classifications(self, owner: int, its_type: int | None) -> tuple[Classification, ...]:
        """A prepared owner's own, then those of its type in the systems in which it has none."""
        own = self._own(owner)
        inherited = () if its_type is None else self._own(its_type)
        if not own and not inherited:
            return ()
        # Two codes without a system are not known to be of the same one.
        systems = {each.system for each in own if each.system}
        return tuple(dict.fromkeys([*own, *(each for each in inherited if each.system not in systems)]))

    def _own(self, owner: int) -> Sequence[Classification]:
        return [each for number in self._links.own.get(owner, ()) for each in self._read[number]]

    def _classifications(self, instance: Instance) -> tuple[Classification, ...]:
        match instance.type:
            case "IfcClassification":
                return (Classification(text_of(instance, "Name"), None, None),)
            case "IfcClassificationReference":
                system, chain = self._system(instance), islice(_references_from(instance), self._levels)
                return tuple(Classification(system, _code(each), text_of(each, "Name")) for each in chain)
            case "IfcClassificationNotation":
                facets = targets(instance, "NotationFacets", "IfcClassificationNotationFacet")
                return tuple(self._facet(self._model[number]) for number in facets)
        return ()  # A material's external reference may be to a document or a library.

    def _facet(self, facet: Instance) -> Classification:
        code, items = text_of(facet, "NotationValue"), self._links.items.get(facet.id)
        if not items:
            return Classification(None, code, None)
        item = self._model[min(items)]
        system = item.get("ItemOf")
        return Classification(system and text_of(system, "Name"), code, text_of(item, "Title"))

    def _system(self, reference: Instance) -> str | None:
        """The name of the IfcClassification at the top of a chain of references. A circle has none."""
        path: set[int] = set()
        source: Instance | None = reference
        while source and source.id not in self._systems and source.id not in path and "ReferencedSource" in source:
            path.add(source.id)
            self._doubts.check(source, "ReferencedSource")
            source = source.get("ReferencedSource")
        name = None
        if source is not None:
            name = text_of(source, "Name") if source.type == "IfcClassification" else self._systems.get(source.id)
        self._systems.update(dict.fromkeys(path, name))
        return name


def _references_from(reference: Instance | None) -> Iterator[Instance]:
    while reference is not None and reference.type == "IfcClassificationReference":
        yield reference
        reference = reference.get("ReferencedSource")


def _code(reference: Instance) -> str | None:
    return text_of(reference, "Identification" if "Identification" in reference else "ItemReference")
