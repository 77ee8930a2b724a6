from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import line, plane, polyline, position, segment

FLOOR, CEILING = plane(0), plane(3)
INNER, OUTER = polyline(2), line(2)


def trimmed(u=(0, 1), v=(0, 1), senses=(True, True), basis=FLOOR):
    return ifc.RectangularTrimmedSurface(basis, u[0], v[0], u[1], v[1], *senses)


def on(*surfaces):
    return [ifc.Pcurve(surface, line(2)) for surface in surfaces]


def intersection(*surfaces):
    return ifc.IntersectionCurve(line(3), on(*surfaces))


def seam(*surfaces):
    return ifc.SeamCurve(line(3), on(*surfaces))


def holed(*holes):
    return ifc.CurveBoundedPlane(plane(), polyline(2), holes)


def boundary(*curves):
    return ifc.CompositeCurveOnSurface([segment(curve) for curve in curves])


CASES = [
    Case(
        "IfcRectangularTrimmedSurface.WR1", good=trimmed(v=(1, 1)), bad=trimmed(u=(2, 2)), says="U1 and U2 are both 2"
    ),
    Case("IfcRectangularTrimmedSurface.WR2", good=trimmed(u=(1, 1)), bad=trimmed(v=(2, 2))),
    Case(
        "IfcRectangularTrimmedSurface.WR3",
        good=[
            trimmed(),
            trimmed(u=(1, 0), senses=(False, True)),
            trimmed(u=(1, 0), basis=ifc.CylindricalSurface(position(3))),
            trimmed(u=(1, 0), basis=ifc.SurfaceOfRevolution()),
        ],
        bad=[trimmed(u=(1, 0)), trimmed(senses=(False, True)), trimmed(u=(1, 0), basis=ifc.SurfaceOfLinearExtrusion())],
        says="Usense is true, but U2 0 is not above U1 1",
    ),
    Case(
        "IfcRectangularTrimmedSurface.WR4",
        good=[trimmed(), trimmed(v=(1, 0), senses=(True, False))],
        bad=[trimmed(senses=(True, False)), trimmed(v=(1, 0), basis=ifc.SurfaceOfRevolution())],
        says="Vsense is false, but V2 1 is above V1 0",
    ),
    Case(
        "IfcToroidalSurface.MajorLargerMinor", good=ifc.ToroidalSurface(..., 2, 1), bad=ifc.ToroidalSurface(..., 2, 2)
    ),
    Case(
        "IfcSurfaceOfLinearExtrusion.WR41",
        good=ifc.SurfaceOfLinearExtrusion(Depth=1),
        bad=ifc.SurfaceOfLinearExtrusion(Depth=0),
    ),
    Case(
        "IfcTriangulatedIrregularNetwork.NotClosed",
        good=[ifc.TriangulatedIrregularNetwork(Closed=False), ifc.TriangulatedIrregularNetwork()],
        bad=ifc.TriangulatedIrregularNetwork(Closed=True),
    ),
    Case("IfcPcurve.DimIs2D", good=ifc.Pcurve(FLOOR, line(2)), bad=ifc.Pcurve(FLOOR, line(3))),
    Case("IfcSurfaceCurve.CurveIs3D", good=ifc.SurfaceCurve(line(3)), bad=ifc.SurfaceCurve(line(2))),
    Case("IfcSurfaceCurve.CurveIsNotPcurve", good=ifc.SurfaceCurve(line(3)), bad=ifc.SurfaceCurve(*on(FLOOR))),
    Case("IfcIntersectionCurve.TwoPCurves", good=intersection(FLOOR, CEILING), bad=intersection(FLOOR)),
    Case("IfcSeamCurve.TwoPCurves", good=seam(FLOOR, FLOOR), bad=seam(FLOOR)),
    Case(
        "IfcIntersectionCurve.DistinctSurfaces",
        good=[intersection(FLOOR, CEILING), intersection(FLOOR, trimmed()), intersection(FLOOR)],
        bad=[intersection(FLOOR, plane(0)), intersection(FLOOR, FLOOR)],
        says="and its copy",
    ),
    Case(
        "IfcSeamCurve.SameSurface",
        good=[seam(FLOOR, FLOOR), seam(FLOOR, plane(0)), seam(FLOOR), seam(holed(INNER, OUTER), holed(OUTER, INNER))],
        bad=[seam(FLOOR, CEILING), seam(FLOOR, trimmed()), seam(holed(INNER), holed(OUTER))],
    ),
    Case(
        "IfcCompositeCurveOnSurface.SameSurface",
        good=[boundary(*on(FLOOR, FLOOR)), boundary(boundary(*on(FLOOR)), intersection(CEILING, FLOOR))],
        bad=boundary(polyline(3), *on(FLOOR)),
        says="IfcPolyline is not a curve on a surface",
    ),
    Case(
        "IfcCompositeCurveOnSurface.SameSurface",
        good=boundary(*on(FLOOR, FLOOR)),
        bad=[boundary(*on(FLOOR, CEILING)), boundary(*on(FLOOR), polyline(3))],
        says="none in common",
        only=("IFC4X3_ADD2",),
    ),
    Case(
        "IfcCompositeCurveOnSurface.SameSurface",
        good=boundary(*on(FLOOR, CEILING)),
        bad=boundary(line(3)),
        only=("IFC4",),
    ),
]
