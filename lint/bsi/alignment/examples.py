"""Builds the examples of the alignment rules, each from the few statements that it needs."""

from ifcj.lint.bsi import IFC4X3
from ifcj.lint.rule import Example


def product(number: int, entity: str, shape: str = "$", last: str = "") -> str:
    """`last` is the attribute that some entities have after their representation."""
    return f"#{number}={entity}('{number:0>22}',$,$,$,$,$,{shape}{last and ',' + last});\n"


def relation(number: int, entity: str, whole: int, parts: str) -> str:
    return f"#{number}={entity}('{number:0>22}',$,$,$,#{whole},({parts}));\n"


def nests(number: int, whole: int, parts: str) -> str:
    return relation(number, "IFCRELNESTS", whole, parts)


def shape(number: int, identifier: str, kind: str, items: str) -> str:
    return (
        f"#{number}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{number + 1}));\n"
        f"#{number + 1}=IFCSHAPEREPRESENTATION(#920,'{identifier}','{kind}',({items}));\n"
    )


def curve_segment(number: int, transition: str, placement: int, length: str) -> str:
    return (
        f"#{number}=IFCCURVESEGMENT(.{transition}.,#{placement},IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE({length}),#34);\n"
    )


def changed(good: str, right: str, wrong: str) -> Example:
    """An example that goes bad by one change."""
    assert right in good
    return Example(good.replace(right, wrong, 1), good, IFC4X3)


ALIGNMENT = product(1, "IFCALIGNMENT", last="$")
HORIZONTAL_LAYOUT = product(2, "IFCALIGNMENTHORIZONTAL")
VERTICAL_LAYOUT = product(3, "IFCALIGNMENTVERTICAL")
# The segment #10, which is a straight line of 500 mm.
PARAMETERS = "#11=IFCALIGNMENTHORIZONTALSEGMENT($,$,#922,0.,0.,0.,500.,$,.LINE.);\n"
SEGMENT = product(10, "IFCALIGNMENTSEGMENT", last="#11") + PARAMETERS
# Its geometry, #35.
LINE = (
    "#30=IFCCARTESIANPOINT((0.,0.)); #31=IFCAXIS2PLACEMENT2D(#30,$);\n"
    "#32=IFCDIRECTION((1.,0.)); #33=IFCVECTOR(#32,1.); #34=IFCLINE(#30,#33);\n"
) + curve_segment(35, "CONTINUOUS", 31, "500.")
# The curve #40 has that line and a closing segment, and #41 gives it heights.
PLAN = (
    LINE
    + "#36=IFCCARTESIANPOINT((500.,0.)); #37=IFCAXIS2PLACEMENT2D(#36,$);\n"
    + curve_segment(38, "DISCONTINUOUS", 37, "0.")
    + "#40=IFCCOMPOSITECURVE((#35,#38),.F.);\n"
)
HEIGHTS = PLAN + "#41=IFCGRADIENTCURVE((#35,#38),.F.,#40,$);\n"
DRAWN_ALIGNMENT = product(1, "IFCALIGNMENT", "#20", "$")
ALIGNMENT_IN_PLAN = DRAWN_ALIGNMENT + shape(20, "Axis", "Curve2D", "#40") + PLAN
ALIGNMENT_WITH_HEIGHTS = DRAWN_ALIGNMENT + shape(20, "Axis", "Curve3D", "#41") + HEIGHTS
