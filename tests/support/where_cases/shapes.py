"""Drafts of small geometry, which the cases of several subjects use."""

from support.drafts import ifc


def point(*coordinates):
    return ifc.CartesianPoint(coordinates)


def direction(*ratios):
    return ifc.Direction(ratios)


def origin(dimension):
    return point(*[0] * dimension)


def polyline(dimension):
    return ifc.Polyline([origin(dimension), point(*[1] * dimension)])


def line(dimension):
    return ifc.Line(origin(dimension), ifc.Vector(direction(*[1] * dimension), 1))


def position(dimension):
    return ifc.Axis2Placement2D(origin(2)) if dimension == 2 else ifc.Axis2Placement3D(origin(3))


def circle(dimension):
    return ifc.Circle(position(dimension), 1)


def segment(curve, transition="CONTINUOUS"):
    return ifc.CompositeCurveSegment(transition, True, curve)


def composite(*curves):
    return ifc.CompositeCurve([segment(curve) for curve in curves])


def plane(height=0):
    return ifc.Plane(ifc.Axis2Placement3D(point(0, 0, height)))


def profile(profile_type="AREA"):
    return ifc.RectangleProfileDef(profile_type)


def extrusion():
    return ifc.ExtrudedAreaSolid(profile(), position(3), direction(0, 0, 1), 1)
