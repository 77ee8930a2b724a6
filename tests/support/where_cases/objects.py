from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.patterns import typed

wall, project = ifc.Wall(), ifc.Project()
CASES = [
    Case(
        "IfcSingleProjectInstance.WR1",
        good=[wall, project],
        bad=(ifc.Project(Name="First"), project),
        says="has #1 IfcProject 'First' already",
    ),
    Case(
        "IfcProject.CorrectContext",
        good=[project, ifc.Project(RepresentationContexts=[ifc.GeometricRepresentationContext()])],
        bad=ifc.Project(RepresentationContexts=[ifc.GeometricRepresentationSubContext()]),
    ),
    Case(
        "IfcProject.NoDecomposition",
        good=ifc.RelAggregates(RelatingObject=project, RelatedObjects=[ifc.Site()]),
        bad=ifc.RelAggregates(RelatingObject=ifc.Site(), RelatedObjects=[project]),
    ),
    Case(
        "IfcObject.WR1",
        good=[wall, (typed(wall, ifc.WallType()), ifc.RelDefinesByProperties(RelatedObjects=[wall]))],
        bad=(typed(wall, ifc.WallType()), typed(wall, ifc.WallType())),
        says="is given 2",
    ),
    Case(
        "IfcTypeProduct.ApplicableOccurrence",
        good=[ifc.WallType(), typed(wall, ifc.WallType())],
        bad=typed(ifc.Task(), ifc.WallType()),
        says="IfcTask",
    ),
]
