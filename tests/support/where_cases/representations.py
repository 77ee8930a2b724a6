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


BOX, MAPPED, MESH, BREP = ifc.BoundingBox(), ifc.MappedItem(), ifc.TriangulatedFaceSet(), ifc.FacetedBrep()
SOLID, TAPER, DISK = extrusion(), ifc.ExtrudedAreaSolidTapered(), ifc.SweptDiskSolid()
CLIPPING, CSG = ifc.BooleanClippingResult(..., SOLID, ifc.HalfSpaceSolid()), ifc.CsgSolid()


def shape(announced, *items):
    return ifc.ShapeRepresentation(..., "Body", announced, items)


def topology(announced, *items):
    return ifc.TopologyRepresentation(..., "Reference", announced, items)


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
    Case(
        "IfcShapeRepresentation.WR24",
        good=[
            shape("SweptSolid", SOLID, ifc.RevolvedAreaSolid()),
            shape("AdvancedSweptSolid", DISK, ifc.SurfaceCurveSweptAreaSolid()),
            shape("Annotation2D", origin(2), polyline(2), ifc.AnnotationFillArea(), ifc.TextLiteral()),
            shape("BoundingBox", BOX),
            shape("Brep", BREP, ifc.FacetedBrepWithVoids()),
            shape("CSG", ifc.BooleanResult(..., SOLID, BREP), CLIPPING),
            shape("Clipping", CLIPPING),
            shape("Curve2D", polyline(2)),
            shape("Curve2D", ifc.SurfaceCurve()),
            shape("GeometricCurveSet", origin(2), polyline(3), ifc.GeometricSet([polyline(2)])),
            shape("GeometricSet", origin(3), polyline(3), plane(), ifc.GeometricSet([plane()])),
            shape("MappedRepresentation", MAPPED),
            shape("SectionedSpine", ifc.SectionedSpine()),
            shape("SolidModel", SOLID, BREP),
            shape("SurfaceModel", ifc.ShellBasedSurfaceModel(), ifc.FaceBasedSurfaceModel()),
            shape("Sketch", SOLID, BOX),
            shape("sweptsolid", BOX),
            shape(None, BOX),
        ],
        bad=[
            shape("Clipping", CLIPPING, SOLID),
            shape("SweptSolid", DISK),
            shape("BoundingBox", BOX, ifc.BoundingBox()),
            shape("Curve2D", polyline(2), polyline(3)),
            shape("GeometricCurveSet", plane()),
            shape("GeometricCurveSet", ifc.GeometricSet([polyline(3), plane()])),
            *(shape(each, SOLID) for each in ("Brep", "CSG", "GeometricSet", "MappedRepresentation", "SurfaceModel")),
            *(shape(each, BOX) for each in ("AdvancedSweptSolid", "SectionedSpine", "SolidModel")),
        ],
        says="of type 'Clipping' may hold only IfcBooleanClippingResult",
    ),
    Case(
        "IfcShapeRepresentation.WR24",
        good=shape("Annotation2D", SOLID),
        bad=shape("MappedRepresentation", MAPPED, ifc.MappedItem()),
        only=("IFC2X2_FINAL",),
    ),
    Case(
        "IfcShapeRepresentation.WR24",
        good=[
            shape("MappedRepresentation", MAPPED, ifc.MappedItem()),
            shape("SurfaceModel", BREP),
            shape("SweptSolid", ifc.SurfaceCurveSweptAreaSolid()),
            shape("Annotation2D", ifc.DefinedSymbol(), ifc.DraughtingCallout()),
            shape("Curve3D", SOLID),
        ],
        bad=[shape("CSG", CSG), shape("Clipping", CSG), shape("AdvancedSweptSolid", SOLID), shape("Annotation2D", BOX)],
        only=("IFC2X3",),
    ),
    Case(
        "IfcShapeRepresentation.CorrectItemsForType",
        good=[
            shape("AdvancedBrep", ifc.AdvancedBrep(), BREP),
            shape("AdvancedSurface", ifc.BSplineSurfaceWithKnots()),
            shape("AdvancedSweptSolid", SOLID, TAPER),
            shape("CSG", CSG, ifc.Block()),
            shape("Clipping", CSG),
            shape("Curve", polyline(2), polyline(3)),
            shape("Curve3D", polyline(3)),
            shape("FillArea", ifc.AnnotationFillArea()),
            shape("LightSource", ifc.LightSourceAmbient()),
            shape("Point", origin(3)),
            shape("PointCloud", ifc.CartesianPointList3D()),
            shape("Surface", plane()),
            shape("Surface3D", plane()),
            shape("SurfaceModel", MESH),
            shape("SurfaceOrSolidModel", MESH, SOLID, ifc.FaceBasedSurfaceModel()),
            shape("Tessellation", MESH),
            shape("Text", ifc.TextLiteral()),
        ],
        bad=[
            shape("SweptSolid", TAPER),
            shape("SweptSolid", ifc.SurfaceCurveSweptAreaSolid()),
            shape("Brep", ifc.AdvancedBrep()),
            shape("Curve3D", polyline(2)),
            shape("Surface2D", plane()),
            shape("SurfaceModel", BREP),
            *(shape(each, BOX) for each in ("AdvancedBrep", "AdvancedSurface", "Curve", "FillArea", "LightSource")),
            *(shape(each, BOX) for each in ("PointCloud", "Surface", "SurfaceOrSolidModel", "Tessellation", "Text")),
        ],
        says="needs 'AdvancedSweptSolid'",
        only=("IFC4", "IFC4X3_ADD2"),
    ),
    Case(
        "IfcShapeRepresentation.CorrectItemsForType",
        good=shape("Segment", BOX),
        bad=shape("Point", ifc.CartesianPointList3D()),
        only=("IFC4",),
    ),
    Case(
        "IfcShapeRepresentation.CorrectItemsForType",
        good=[
            shape("AdvancedSweptSolid", ifc.SectionedSolidHorizontal()),
            shape("Point", ifc.CartesianPointList2D()),
            shape("SectionedSurface", ifc.SectionedSurface()),
            shape("Segment", ifc.CurveSegment()),
        ],
        bad=[shape("Segment", polyline(2)), shape("SectionedSurface", plane())],
        only=("IFC4X3_ADD2",),
    ),
    Case(
        "IfcTopologyRepresentation.WR23",
        good=[
            topology("Vertex", ifc.VertexPoint()),
            topology("Edge", ifc.Edge()),
            topology("Path", ifc.Path()),
            topology("Face", ifc.Face()),
            topology("Shell", ifc.OpenShell(), ifc.ClosedShell()),
            topology("Undefined", ifc.Edge(), ifc.Face()),
        ],
        bad=[topology(each, ifc.PolyLoop()) for each in ("Vertex", "Edge", "Path", "Face", "Shell")],
        says="only IfcVertex items",
    ),
]
