from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import circle, line, origin, plane

A, B, C = ifc.Vertex(), ifc.Vertex(), ifc.Vertex()
POLYGON = ifc.PolyLoop([origin(3), origin(3), origin(3)])


def forward(start, end):
    return ifc.OrientedEdge(EdgeElement=ifc.Edge(start, end), Orientation=True)


def backward(edge):
    return ifc.OrientedEdge(EdgeElement=edge, Orientation=False)


def loop(*edges):
    return ifc.EdgeLoop(edges)


def face(*edges):
    return ifc.AdvancedFace([ifc.FaceBound(POLYGON), ifc.FaceBound(loop(*map(backward, edges)))], plane())


def along(curve):
    return ifc.EdgeCurve(A, B, curve)


CASES = [
    Case("IfcOrientedEdge.WR1", good=forward(A, B), bad=backward(forward(A, B))),
    Case(
        "IfcEdgeLoop.WR1",
        good=[loop(forward(A, A)), loop(forward(A, B), backward(ifc.Edge(A, C)))],
        bad=[loop(forward(A, B), forward(B, C)), loop(forward(A, B), backward(ifc.Edge(B, A)))],
        says="the loop is open: it starts at #4 IfcVertex",
    ),
    Case(
        "IfcEdgeLoop.WR2",
        good=[
            loop(forward(A, B), backward(ifc.Edge(C, B))),
            loop(forward(A, B), backward(backward(forward(B, C)))),
        ],
        bad=[loop(forward(A, B), forward(B, C), forward(A, C)), loop(forward(A, B), backward(forward(B, C)))],
        says="edge 3 starts at #4 IfcVertex, but edge 2 ends at",
    ),
    Case("IfcPath.WR1", good=ifc.Path([forward(A, B), forward(B, C)]), bad=ifc.Path([forward(A, B), forward(C, B)])),
    Case(
        "IfcPolyLoop.WR21", good=POLYGON, bad=ifc.PolyLoop([origin(2), origin(2), origin(3)]), says="mixes dimensions"
    ),
    Case("IFC2X2_FINAL:IfcFaceBound.WR1", good=ifc.FaceBound(POLYGON), bad=ifc.FaceBound(loop(forward(A, A)))),
    Case(
        "IfcFace.WR1",
        good=[ifc.Face([ifc.FaceOuterBound()]), ifc.Face([ifc.FaceOuterBound(), ifc.FaceBound(), ifc.FaceBound()])],
        bad=ifc.Face([ifc.FaceOuterBound(), ifc.FaceOuterBound()]),
        says="may hold one IfcFaceOuterBound, but holds 2",
    ),
    Case(
        "IfcAdvancedFace.ApplicableSurface",
        good=[
            ifc.AdvancedFace(..., each) for each in (plane(), ifc.SurfaceOfRevolution(), ifc.BSplineSurfaceWithKnots())
        ],
        bad=ifc.AdvancedFace(..., ifc.CurveBoundedPlane()),
    ),
    Case("IfcAdvancedFace.RequiresEdgeCurve", good=face(along(line(3))), bad=face(along(line(3)), ifc.Edge(B, A))),
    Case(
        "IfcAdvancedFace.ApplicableEdgeCurves",
        good=face(along(line(3)), along(circle(3)), along(ifc.Polyline()), along(ifc.BSplineCurveWithKnots())),
        bad=[face(along(line(3)), along(ifc.TrimmedCurve(circle(3)))), face(ifc.Edge(A, A))],
        says="IfcTrimmedCurve",
    ),
    Case(
        "IfcAdvancedBrep.HasAdvancedFaces",
        good=ifc.AdvancedBrep(ifc.ClosedShell([ifc.AdvancedFace()])),
        bad=ifc.AdvancedBrep(ifc.ClosedShell([ifc.AdvancedFace(), ifc.FaceSurface()])),
        says="IfcFaceSurface",
    ),
]
