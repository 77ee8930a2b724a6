"""The `bsi/unused-resource` rule: some object leads to each instance that has no GlobalId."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.links import all_links
from ifcj.model.model import Model

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    # Places in the file, and a flag for each instance of the model.
    Positions = NDArray[np.intp]
    Flags = NDArray[np.bool_]

# The entities that describe what their attribute refers to. They are in use if that is.
_DESCRIBING = {
    "IfcCoordinateOperation": "SourceCRS",
    "IfcGeometricRepresentationSubContext": "ParentContext",
    "IfcIndexedColourMap": "MappedTo",
    "IfcIndexedTextureMap": "MappedTo",
    "IfcMaterialDefinitionRepresentation": "RepresentedMaterial",
    "IfcMaterialProperties": "Material",
    "IfcPresentationLayerAssignment": "AssignedItems",
    "IfcProfileProperties": "ProfileDefinition",
    "IfcShapeAspect": "PartOfProductDefinitionShape",
    "IfcStyledItem": "Item",
    "IfcWellKnownText": "CoordinateReferenceSystem",
}

_PROPERTY = "#10=IFCPROPERTYSINGLEVALUE('Colour',$,IFCLABEL('Red'),$);"


@model_rule(
    "bsi/unused-resource",
    severity="warning",
    codes=("IFC106",),
    headline="The file has data that no element or other object uses",
    advice="Leave it out of the export, or attach it to what it describes.",
    mender="exporter",
    example=Example(_PROPERTY, _PROPERTY + "\n#11=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa11',$,'Finish',$,(#10));"),
)
def unused_resource(model: Model, settings: Settings) -> Iterator[Fault]:
    """Each instance without a GlobalId is used, directly or through others, by one that has a GlobalId.

    What no object leads to is dead weight, and programs drop it on import. Styles, layers, subcontexts, map conversions
    and the properties of materials are in use if what they describe is. A relationship between resources, such as a
    material's link to a classification, does not put its other end to use.

    Of an unused shape or other tree of instances, only the top is reported. A partial document is not checked, since it
    has lost some of the users.
    """
    import numpy as np

    if model.omitted or not len(model):
        return
    sources, targets = _references(model)
    unused = ~_in_use(model, sources, targets)
    among_unused = unused[sources] & unused[targets]
    sources, targets = sources[among_unused], targets[among_unused]
    tops = unused.copy()
    tops[targets] = False
    # A circle has no top.
    tops |= unused & ~_reached(tops, sources, targets)
    for instance in model.at(np.flatnonzero(tops).tolist()):
        yield Fault("no element or other object uses it", on=instance)


def _references(model: Model) -> tuple[Positions, Positions]:
    """The source and the target of each reference that leads somewhere."""
    import numpy as np

    links = model.memo(all_links)
    sources = np.concatenate([np.repeat(np.asarray(each.sources), each.counts) for each in links])
    targets = np.concatenate([np.asarray(each.targets) for each in links])
    return sources[targets >= 0], targets[targets >= 0]


def _in_use(model: Model, sources: Positions, targets: Positions) -> Flags:
    import numpy as np

    entities = [model.release.entity(name) for name in model.index.names]
    codes = np.asarray(model.index.codes)
    # An instance of an unknown entity may well be an object.
    is_object = np.array([each is None or each.rooted for each in entities])[codes]
    is_relationship = np.array([name.endswith("Relationship") for name in model.index.names])[codes]
    is_dead_end = np.array([bool(each and "IfcResourceLevelRelationship" in each.ancestors) for each in entities])[
        codes
    ]
    forward, backward = ~is_dead_end[sources], is_relationship[sources]
    described, describing = _descriptions(model)
    starts = np.concatenate([sources[forward], targets[backward], described])
    ends = np.concatenate([targets[forward], sources[backward], describing])
    return _reached(is_object, starts, ends)


def _descriptions(model: Model) -> tuple[Positions, Positions]:
    """Pairs of an instance and one that describes it."""
    import numpy as np

    tables = (model.referrers(entity, attribute) for entity, attribute in _DESCRIBING.items())
    numbers = [end for table in tables for subject, each in table.items() for one in each for end in (subject, one)]
    pairs = np.array(model.index.positions(numbers), dtype=np.intp).reshape(-1, 2)
    pairs = pairs[pairs[:, 0] >= 0]
    return pairs[:, 0], pairs[:, 1]


def _reached(origins: Flags, starts: Positions, ends: Positions) -> Flags:
    """The origins, and all that the edges from `starts` to `ends` lead to from them."""
    import numpy as np

    ends = ends[np.argsort(starts, kind="stable")]
    counts = np.bincount(starts, minlength=len(origins))
    firsts = np.cumsum(counts) - counts
    reached, level = origins.copy(), np.flatnonzero(origins)
    while len(level):
        # The edges of each instance are one run in `ends`. This lists the runs of the whole level, end to end.
        sizes = counts[level]
        found = ends[np.repeat(firsts[level] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())]
        # `np.unique` hashes, which takes several times as long as sorting.
        level = np.sort(found[~reached[found]])
        level = level[np.diff(level, prepend=-1) > 0]
        reached[level] = True
    return reached
