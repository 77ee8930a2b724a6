from drafts import ifc

from where_cases import Case
from where_cases.patterns import typed


def sets(*names):
    return [ifc.PropertySet(Name=name) for name in names]


def defined(*definitions):
    return tuple(
        ifc.RelDefinesByProperties(RelatedObjects=[wall], RelatingPropertyDefinition=each) for each in definitions
    )


def templates(*names):
    return [ifc.SimplePropertyTemplate(Name=name) for name in names]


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
        good=[wall, (typed(wall, ifc.WallType()), *defined(*sets("A")))],
        bad=(typed(wall, ifc.WallType()), typed(wall, ifc.WallType())),
        says="is given 2",
    ),
    Case(
        "IfcObject.UniquePropertySetNames",
        good=[
            defined(*sets("A", "a")),
            defined(*sets("A") * 2),
            defined(*sets(None, None)),
            defined(*sets("A"), ifc.ElementQuantity(Name="A")),
        ],
        bad=[defined(*sets("A", "B", "A")), defined(*sets("A"), ifc.PropertySetDefinitionSet(sets("B", "A")))],
        says="property sets share a name",
    ),
    Case(
        "IfcTypeObject.UniquePropertySetNames",
        good=[ifc.WallType(), ifc.WallType(HasPropertySets=sets("A", "B"))],
        bad=ifc.WallType(HasPropertySets=sets("A", "A")),
    ),
    Case(
        "IfcPropertySetTemplate.UniquePropertyNames",
        good=ifc.PropertySetTemplate(HasPropertyTemplates=templates("A", "B")),
        bad=ifc.PropertySetTemplate(HasPropertyTemplates=templates("A", "B", "A")),
        says="#2 IfcSimplePropertyTemplate 'A' and #4 IfcSimplePropertyTemplate 'A'",
    ),
    Case(
        "IfcComplexPropertyTemplate.UniquePropertyNames",
        good=ifc.ComplexPropertyTemplate(),
        bad=ifc.ComplexPropertyTemplate(HasPropertyTemplates=templates("A", "A")),
    ),
    Case(
        "IfcTypeProduct.ApplicableOccurrence",
        good=[ifc.WallType(), typed(wall, ifc.WallType())],
        bad=typed(ifc.Task(), ifc.WallType()),
        says="IfcTask",
    ),
]
