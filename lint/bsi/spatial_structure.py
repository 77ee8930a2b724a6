"""The rules on the tree of sites, buildings, storeys and spaces."""

import re
from collections.abc import Iterator
from itertools import chain

from ifcj.lint.bsi import SINCE_IFC4
from ifcj.lint.bsi.parts import breakdowns_of, wholes_of
from ifcj.lint.rule import Example, Fault, example_file, in_releases, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.values import is_blank
from ifcj.model.wording import listing, show
from ifcj.schemas.release import Release

_ON_LAND = ("IfcProject", "IfcSite")
# What each spatial element may be a part of, subtypes included. The row of its nearest entity counts.
_WHOLES = {
    "IfcSite": _ON_LAND,
    "IfcBuildingStorey": ("IfcBuilding", "IfcBuildingStorey"),
    "IfcSpace": (*_ON_LAND, "IfcBuilding", "IfcBuildingStorey", "IfcSpace", "IfcFacility", "IfcFacilityPart"),
    "IfcExternalSpatialElement": (*_ON_LAND, "IfcExternalSpatialElement"),
    "IfcFacility": (*_ON_LAND, "IfcFacility"),
    "IfcFacilityPartCommon": ("IfcFacility", "IfcFacilityPartCommon"),
    "IfcBuilding": (*_ON_LAND, "IfcBuilding"),
    "IfcBridge": (*_ON_LAND, "IfcBridge"),
    "IfcBridgePart": ("IfcBridge", "IfcBridgePart"),
    "IfcMarineFacility": (*_ON_LAND, "IfcMarineFacility"),
    "IfcMarinePart": ("IfcMarineFacility", "IfcMarinePart"),
    "IfcRailway": (*_ON_LAND, "IfcRailway"),
    "IfcRailwayPart": ("IfcRailway", "IfcRailwayPart"),
    "IfcRoad": (*_ON_LAND, "IfcRoad"),
    "IfcRoadPart": ("IfcRoad", "IfcRoadPart"),
}
_SHAPELESS = {
    "IFC4": ("IfcSite",),
    "IFC4X3_ADD2": ("IfcSite", "IfcBridge", "IfcMarineFacility", "IfcRailway", "IfcRoad"),
}
_COORDINATION_VIEW = re.compile(r"ViewDefinition\s*\[[^]]*\bCoordinationView_V2\.0\b")

_AGGREGATES = "#2{0}=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa2{0}',$,$,$,{1},(#1{0}));\n"
_BUILDING = "#10=IFCBUILDING('0aaaaaaaaaaaaaaaaaaa10',$,'House',$,$,$,$,$,$,$,$,$);\n" + _AGGREGATES.format(0, "#900")
_STOREY = "#11=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa11',$,'Ground floor',$,$,$,{},$,$,$);\n"
_SHAPE = "#30=IFCPRODUCTDEFINITIONSHAPE($,$,(#31));\n#31=IFCSHAPEREPRESENTATION(#920,'CoG','Point',(#922));"
_ON_SITE = """\
#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaa1',#10,'House',$,$,$,$,(#15),#16);
#2=IFCSITE('0aaaaaaaaaaaaaaaaaaaa2',#10,'Plot',$,$,$,$,$,.ELEMENT.,$,$,$,$,$);
#3=IFCBUILDING('0aaaaaaaaaaaaaaaaaaaa3',#10,'House',$,$,$,$,$,.ELEMENT.,$,$,$);
#4=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaaa4',#10,$,$,#1,(#2));
#5=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaaa5',#10,$,$,{},(#3));
#10=IFCOWNERHISTORY(#11,#14,$,.NOCHANGE.,$,$,$,1767225600);
#11=IFCPERSONANDORGANIZATION(#12,#13,$);
#12=IFCPERSON($,'Modeller',$,$,$,$,$,$);
#13=IFCORGANIZATION($,'Office',$,$,$);
#14=IFCAPPLICATION(#13,'1','Exporter','exporter');
#15=IFCREPRESENTATIONCONTEXT($,'Model');
#16=IFCUNITASSIGNMENT((#17));
#17=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"""


def _allowed_wholes(part: Instance) -> list[str]:
    """Nothing for an entity that has no row."""
    rows = (_WHOLES[name] for name in (part.entity.lineage if part.entity else ()) if name in _WHOLES)
    return [name for name in next(rows, ()) if name in part.model.release.entity_names]


def _misplaced(part: Instance, allowed: list[str]) -> Iterator[Fault]:
    wholes, expected = wholes_of(part, "Decomposes"), listing(allowed, "or")
    headline = f"An {part.type} is not a part of an {expected}"
    if not part.inverse("Decomposes"):
        yield Fault(f"it is a part of nothing, but must be a part of an {expected}", on=part, headline=headline)
    elif wrong := [each for each in wholes if not each.is_a(*allowed)]:
        message = f"it is a part of {show(wrong[0])}, but must be a part of an {expected}"
        yield Fault(message, on=part, expected=expected, found=wrong[0].type, headline=headline)


@rule(
    "bsi/spatial-breakdown",
    visits=in_releases(SINCE_IFC4, "IfcProject", *_WHOLES),
    codes=("SPS002",),
    advice="Arrange the tree as project, site, building or facility, storey or part, space.",
    mender="modeller",
    example=Example(
        _BUILDING + _STOREY.format("$") + _AGGREGATES.format(1, "#900"),
        _BUILDING + _STOREY.format("$") + _AGGREGATES.format(1, "#10"),
    ),
)
def spatial_breakdown(node: Instance) -> Iterator[Fault]:
    """Each spatial element is a part of one of the next larger kind or of its own, and breaks down into such elements.

    A storey is in a building, and a road part in a road. A site, a building or a facility may be directly in the
    project, and a space may be at any level. The only other parts of the project are alignments. A spatial element that
    has a sound breakdown may aggregate other things in a second relationship. This holds from IFC4 on.
    """
    if allowed := _allowed_wholes(node):
        yield from _misplaced(node, allowed)
    is_project, breakdowns = node.is_a("IfcProject"), breakdowns_of(node)
    if not is_project and any(all(map(_allowed_wholes, parts)) for parts in breakdowns):
        return
    for part in dict.fromkeys(chain.from_iterable(breakdowns)):
        if not _allowed_wholes(part) and not (is_project and part.is_a("IfcAlignment")):
            yield Fault(
                f"it is a part of {show(node)}, whose parts must belong to the spatial structure",
                on=part,
                headline=f"An {part.type} is written as a part of the spatial structure",
                advice="Let a storey or another spatial element contain or reference it instead.",
                mender="exporter",
            )


@model_rule(
    "bsi/site-and-building",
    codes=("SPS001",),
    advice="Export one site, with each building directly on it.",
    mender="modeller",
    example=Example(
        example_file(_ON_SITE.format("#1"), "IFC2X3", "CoordinationView_V2.0"),
        example_file(_ON_SITE.format("#2"), "IFC2X3", "CoordinationView_V2.0"),
        "IFC2X3",
    ),
)
def site_and_building(model: Model, settings: Settings) -> Iterator[Fault]:
    """A model for IFC2X3's Coordination View 2.0 has at most one site, and at least one building.

    Each building is a part of the site, or of the project if there is no site. Programs that are certified for this
    view rely on that. The rule applies only if the file's header names the view.
    """
    if model.release.name != "IFC2X3" or not _is_coordination_view(model):
        return
    sites = by_number(model.by_type("IfcSite"))
    for site in sites[1:]:
        message = f"the Coordination View 2.0 allows one site, and the model has {show(sites[0])} already"
        yield Fault(message, on=site, headline="The model has more than one site")
    if not model.count("IfcBuilding"):
        message = "the Coordination View 2.0 needs a building, but the model has none"
        yield Fault(message, headline="The model has no building", advice="Add a building, and put the storeys in it.")
    for building in model.by_type("IfcBuilding"):
        yield from _misplaced(building, ["IfcSite" if sites else "IfcProject"])


def _is_coordination_view(model: Model) -> bool:
    descriptions = (row[0] for name, row in model.header.entries if name == "FILE_DESCRIPTION" and row)
    lines = (line for each in descriptions for line in (each if type(each) is tuple else (each,)))
    return any(type(line) is str and _COORDINATION_VIEW.search(line) for line in lines)


def _shapeless(release: Release) -> tuple[str, ...]:
    return ("IfcBuildingStorey", *_SHAPELESS.get(release.name, ()))


@rule(
    "bsi/container-shape",
    visits=_shapeless,
    severity="warning",
    codes=("SPS008",),
    advice="Export the shape as an element of its own, such as an IfcGeographicElement for terrain.",
    mender="exporter",
    example=Example(_STOREY.format("#30") + _SHAPE, _STOREY.format("$")),
)
def container_shape(container: Instance) -> Iterator[Fault]:
    """A storey has no shape of its own. Nor has a site from IFC4 on, or a bridge, a road, a railway or a port.

    Their shape is that of what they contain. Many viewers do not draw a container, so its own shape goes unseen.
    """
    if not is_blank(container.raw("Representation")):
        yield Fault(
            "it has a shape of its own, but should only contain the elements that have one",
            at="Representation",
            headline=f"An {container.type} has a shape of its own",
        )
