from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import circle, extrusion, origin, plane, polyline

SHAPE, TOPOLOGY, STYLED = ifc.ShapeRepresentation(), ifc.TopologyRepresentation(), ifc.StyledRepresentation()


def product(*representations):
    return ifc.ProductDefinitionShape(Representations=representations)


def mapped(representation):
    return ifc.RepresentationMap(MappedRepresentation=representation)


def layer(*items):
    return ifc.PresentationLayerAssignment(AssignedItems=items)


def styled_layer(*items):
    return ifc.PresentationLayerWithStyle(AssignedItems=items)


CASES = [
    Case(
        "IfcShapeModel.WR11",
        good=[product(SHAPE), mapped(TOPOLOGY), ifc.ShapeAspect([SHAPE])],
        bad=[SHAPE, (product(SHAPE), mapped(SHAPE)), (product(SHAPE), product(SHAPE))],
        says="is used by nothing",
    ),
    Case(
        "IfcShapeRepresentation.WR21",
        good=ifc.ShapeRepresentation(ifc.GeometricRepresentationSubContext()),
        bad=ifc.ShapeRepresentation(ifc.RepresentationContext()),
    ),
    Case(
        "IfcShapeRepresentation.WR22",
        good=ifc.ShapeRepresentation(Items=[extrusion(), ifc.VertexPoint(), ifc.EdgeCurve(), ifc.FaceSurface()]),
        bad=ifc.ShapeRepresentation(Items=[extrusion(), ifc.Face()]),
        says="IfcFace: bare topology",
    ),
    Case(
        "IfcTopologyRepresentation.WR21",
        good=ifc.TopologyRepresentation(Items=[ifc.Edge()]),
        bad=ifc.TopologyRepresentation(Items=[ifc.Edge(), polyline(3)]),
    ),
    Case(
        "IfcStyledRepresentation.WR21",
        good=ifc.StyledRepresentation(Items=[ifc.StyledItem()]),
        bad=ifc.StyledRepresentation(Items=[polyline(3)]),
    ),
    Case("IfcProductDefinitionShape.WR11", good=product(SHAPE, TOPOLOGY), bad=product(SHAPE, STYLED)),
    Case(
        "IfcMaterialDefinitionRepresentation.WR11",
        good=ifc.MaterialDefinitionRepresentation(Representations=[STYLED]),
        bad=ifc.MaterialDefinitionRepresentation(Representations=[SHAPE]),
    ),
    Case("IfcRepresentationMap.ApplicableMappedRepr", good=[mapped(SHAPE), mapped(TOPOLOGY)], bad=mapped(STYLED)),
    Case(
        "IfcGeometricSet.WR21",
        good=[ifc.GeometricSet([origin(2), circle(2)]), ifc.GeometricSet([plane(), polyline(3)])],
        bad=[ifc.GeometricSet([polyline(2), plane()]), ifc.GeometricCurveSet([origin(3), origin(2)])],
    ),
    Case(
        "IfcGeometricCurveSet.WR1",
        good=ifc.GeometricCurveSet([origin(2), circle(2)]),
        bad=ifc.GeometricCurveSet([plane()]),
    ),
    Case(
        "IfcPresentationLayerAssignment.ApplicableItems",
        good=layer(SHAPE, extrusion(), ifc.MappedItem()),
        bad=[layer(SHAPE, TOPOLOGY), layer(ifc.StyledItem()), layer(ifc.Face())],
    ),
    Case(
        "IfcPresentationLayerWithStyle.ApplicableOnlyToItems",
        good=styled_layer(extrusion(), ifc.MappedItem()),
        bad=styled_layer(SHAPE),
    ),
]
