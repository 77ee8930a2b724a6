"""For each fix, instances that it mends, and the statements that the result must have and must not have."""

from typing import NamedTuple


class Case(NamedTuple):
    safety: str
    faulty: str
    mended: str
    gone: str = ""
    schema: str = "IFC4"


def root(number):
    """A GlobalId and an owner history."""
    return f"'0aaaaaaaaaaaaaaaaaaa{number:02d}',#915"


def wall(number, rest="$,$,$,$,$,$,$"):
    return f"#{number}=IFCWALL({root(number)},{rest});"


def wall_type(number, sets="$"):
    return f"#{number}=IFCWALLTYPE({root(number)},'T',$,$,{sets},$,$,$,.STANDARD.);"


def storey(number):
    return f"#{number}=IFCBUILDINGSTOREY({root(number)},'S{number}',$,$,$,$,$,.ELEMENT.,$);"


def value(number, name="P", content="IFCLABEL('x')"):
    return f"#{number}=IFCPROPERTYSINGLEVALUE('{name}',$,{content},$);"


def pset(number, members, name="S"):
    return f"#{number}=IFCPROPERTYSET({root(number)},'{name}',$,({members}));"


def relation(number, entity, ends):
    return f"#{number}=IFCREL{entity}({root(number)},$,$,{ends});"


def defines(number, objects, definition):
    return relation(number, "DEFINESBYPROPERTIES", f"({objects}),{definition}")


def contains(number, elements, structure):
    return relation(number, "CONTAINEDINSPATIALSTRUCTURE", f"({elements}),{structure}")


def table(keys, values):
    columns = (",".join(f"IFCREAL({each}.)" for each in column) for column in (keys, values))
    return "#10=IFCPROPERTYTABLEVALUE('T',$,({}),({}),$,$,$,$);".format(*columns)


def on_a_wall(number):
    """A wall whose set holds the property, so that a comparison of elements sees it."""
    return wall(30) + pset(31, f"#{number}") + defines(32, "#30", "#31")


POINTS = "#1=IFCCARTESIANPOINT((1.,0.,0.));#2=IFCCARTESIANPOINT((1.,1.,0.));#3=IFCCARTESIANPOINT((0.,1.,0.));"
LINE = POINTS + "#4=IFCPOLYLINE((#1,#2));"
SHAPE = LINE + "#5=IFCSHAPEREPRESENTATION(#920,'Axis','GeometricSet',(#4));#6=IFCPRODUCTDEFINITIONSHAPE($,$,(#5));"
LAYER = "#7=IFCPRESENTATIONLAYERASSIGNMENT('L',$,({}),$);".format
STYLES = (
    LINE
    + "#7=IFCGEOMETRICCURVESET((#4));"
    + "#5=IFCCURVESTYLE('Thin',$,$,$,$);#6=IFCCURVESTYLE('Thick',$,$,$,$);#10=IFCSTYLEDITEM(#4,(#5),$);"
)
STATUS = "#{}=IFCPROPERTYENUMERATION('Status',(IFCLABEL('{}')),$);".format
OPENING = f"#11=IFCOPENINGELEMENT({root(11)},$,$,$,$,$,$,$);"
SPACE = f"#10=IFCSPACE({root(10)},$,$,$,$,$,$,$,$,$);"
TWO_SETS = (
    wall(10) + wall(11) + pset(12, "#1") + pset(13, "#2") + defines(14, "#10", "#12") + defines(15, "#10,#11", "#13")
)
LONG = "x" * 256

CASES = {
    "a star for nothing": Case("safe", wall(10, "'W',*,*,$,*,$,*"), wall(10, "'W',$,$,$,$,$,$")),
    "nothing for a star": Case(
        "safe", "#10=IFCSIUNIT($,.TIMEUNIT.,$,.SECOND.);", "#10=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);"
    ),
    "a value for a star": Case(
        "safe",
        "#9=IFCDIMENSIONALEXPONENTS(0,0,1,0,0,0,0);#10=IFCSIUNIT(#9,.TIMEUNIT.,$,.SECOND.);",
        "#10=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);",
        "#9",
    ),
    "vertices for the stars of an element's edge": Case(
        "safe",
        POINTS + "#4=IFCVERTEXPOINT(#1);#5=IFCVERTEXPOINT(#2);#6=IFCEDGE(#4,#5);#7=IFCORIENTEDEDGE(#4,#5,#6,.T.);"
        "#8=IFCTOPOLOGYREPRESENTATION(#920,'Reference','Edge',(#7));#9=IFCPRODUCTDEFINITIONSHAPE($,$,(#8));"
        + wall(10, "$,$,$,$,#9,$,$"),
        "#7=IFCORIENTEDEDGE(*,*,#6,.T.);",
    ),
    "two dollars for one": Case("safe", "#10=IFCMATERIAL('Oak',$$,'Wood');", "#10=IFCMATERIAL('Oak',$,'Wood');"),
    "two dollars without their comma": Case("safe", "#10=IFCMATERIAL('Oak',$$);", "#10=IFCMATERIAL('Oak',$,$);"),
    "an empty optional list": Case("safe", wall_type(10, "()"), wall_type(10)),
    "missing last attributes": Case("safe", wall(10, "'W',$"), wall(10, "'W',$,$,$,$,$,$")),
    "surplus last attributes": Case("safe", "#10=IFCMATERIAL('Oak',$,$,$,$);", "#10=IFCMATERIAL('Oak',$,$);"),
    "a real for an integer": Case(
        "safe", value(10, "N", "IFCINTEGER(3.)") + on_a_wall(10), value(10, "N", "IFCINTEGER(3)")
    ),
    "a truth spelt out": Case(
        "safe", value(10, "B", "IFCBOOLEAN(.TRUE.)") + on_a_wall(10), value(10, "B", "IFCBOOLEAN(.T.)")
    ),
    "integers for reals": Case("safe", "#10=IFCCARTESIANPOINT((0,1.5,3));", "#10=IFCCARTESIANPOINT((0.,1.5,3.));"),
    "a trailing comma": Case("safe", "#10=IFCCARTESIANPOINT((0.,3.,));", "#10=IFCCARTESIANPOINT((0.,3.));"),
    "a print directive": Case("safe", r"#10=IFCMATERIAL('Oak',\N\$,$);", "#10=IFCMATERIAL('Oak',$,$);"),
    "a repeated member of a set": Case(
        "safe", value(1) + pset(10, "#1,#1") + wall(11) + defines(12, "#11", "#10"), pset(10, "#1")
    ),
    "a copy of an enumeration": Case(
        "safe",
        STATUS(9, "NEW") + STATUS(10, "NEW") + "#11=IFCPROPERTYENUMERATEDVALUE('S',$,$,#10);" + on_a_wall(11),
        "#11=IFCPROPERTYENUMERATEDVALUE('S',$,$,#9);",
        "#10",
    ),
    "a set that two types share": Case(
        "safe",
        value(1) + pset(10, "#1") + wall_type(11, "(#10)") + wall_type(12, "(#10)"),
        wall_type(11, "(#10)") + wall_type(12, "(#923)"),
        schema="IFC2X3",
    ),
    "a placement that two walls share": Case(
        "safe",
        "#9=IFCLOCALPLACEMENT($,#921);" + wall(10, "$,$,$,#9,$,$") + wall(11, "$,$,$,#9,$,$"),
        wall(11, "$,$,$,#923,$,$") + "#923=IFCLOCALPLACEMENT($,#921);",
        schema="IFC2X3",
    ),
    "a shape on a layer that two walls share": Case(
        "safe",
        SHAPE + LAYER("#5") + wall(10, "$,$,$,$,#6,$") + wall(11, "$,$,$,$,#6,$"),
        "#923=IFCPRODUCTDEFINITIONSHAPE($,$,(#924));" + LAYER("#5,#924"),
        schema="IFC2X3",
    ),
    "unused placements": Case(
        "safe", "#9=IFCLOCALPLACEMENT($,#921);#10=IFCLOCALPLACEMENT(#9,#921);", "", "#9 #10", "IFC2X3"
    ),
    "an unused placement that carries a wall": Case(
        "safe",
        POINTS + "#7=IFCDIRECTION((0.,1.,0.));#6=IFCDIRECTION((0.,0.,1.));#8=IFCAXIS2PLACEMENT3D(#2,#6,#7);"
        "#9=IFCLOCALPLACEMENT($,#8);#5=IFCAXIS2PLACEMENT3D(#1,$,$);#10=IFCLOCALPLACEMENT(#9,#5);"
        + wall(11, "$,$,$,#10,$,$"),
        # (1, 0, 0), in a system at (1, 1, 0) whose x runs along y.
        "#923=IFCCARTESIANPOINT((1.,2.,0.));#925=IFCDIRECTION((0.,1.,0.));#10=IFCLOCALPLACEMENT($,#926);",
        "#8 #9",
        "IFC2X3",
    ),
    "an unused shape on a layer": Case("safe", SHAPE + LAYER("#5"), POINTS.split(";")[2] + ";", "#1 #4 #5 #6 #7"),
    "a type with two relationships": Case(
        "safe",
        wall(10)
        + wall(11)
        + wall_type(12)
        + relation(13, "DEFINESBYTYPE", "(#10),#12")
        + relation(14, "DEFINESBYTYPE", "(#11),#12"),
        relation(13, "DEFINESBYTYPE", "(#10,#11),#12"),
        "#14",
    ),
    "a wall twice in one storey": Case(
        "safe",
        wall(10) + wall(11) + storey(12) + contains(13, "#10", "#12") + contains(14, "#10,#11", "#12"),
        contains(13, "#10", "#12") + contains(14, "#11", "#12"),
    ),
    "the same style twice": Case(
        "safe", STYLES + "#11=IFCSTYLEDITEM(#4,(#5),$);", "#10=IFCSTYLEDITEM(#4,(#5),$);", "#11"
    ),
    "a deleted element among others": Case(
        "safe", wall(10) + storey(12) + contains(13, "#10,#99", "#12"), contains(13, "#10", "#12")
    ),
    "a deleted element that had a set to itself": Case(
        "safe", value(1) + pset(10, "#1") + defines(11, "#99", "#10"), "", "#1 #10 #11"
    ),
    "a deleted property that was a set's last": Case(
        "safe", wall(10) + pset(11, "#99") + defines(12, "#10", "#11"), wall(10), "#11 #12"
    ),
    "a deleted door's opening": Case(
        "safe",
        wall(10) + OPENING + relation(12, "VOIDSELEMENT", "#10,#11") + relation(13, "FILLSELEMENT", "#11,#99"),
        OPENING,
        "#13",
    ),
    "a relationship with no objects": Case("safe", storey(12) + contains(13, "", "#12"), storey(12), "#13"),
    "two sets of one name": Case(
        "safe", value(1, "A") + value(2, "B") + TWO_SETS, pset(13, "#2") + defines(15, "#11", "#13"), "#12 #14"
    ),
    "two sets of one name on a type": Case(
        "safe",
        value(1, "A") + value(2, "B") + pset(12, "#1") + pset(13, "#2") + wall_type(10, "(#12,#13)"),
        wall_type(10, "(#923)"),
        "#12 #13",
    ),
    "the same unit twice": Case(
        "safe",
        "#9=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#10=IFCUNITASSIGNMENT((#9,#902,#901));",
        "#10=IFCUNITASSIGNMENT((#9,#902));",
    ),
    "a repeated GlobalId": Case("unsafe", wall(10) + wall(10).replace("#10=", "#11="), wall(10)),
    "an invalid GlobalId": Case("unsafe", "#10=IFCWALL('wall-1',$,$,$,$,$,$,$,$);", ""),
    "a missing GlobalId": Case("unsafe", "#10=IFCWALL($,$,$,$,$,$,$,$,$);", ""),
    "a UUID for a GlobalId": Case(
        "unsafe",
        "#10=IFCWALL('00000000-0000-0000-0000-000000000041',$,$,$,$,$,$,$,$);",
        "#10=IFCWALL('0000000000000000000011',$,$,$,$,$,$,$,$);",
    ),
    "a repeated #number": Case(
        "unsafe", "#10=IFCMATERIAL('Oak',$,$);#10=IFCMATERIAL('Ash',$,$);", "#923=IFCMATERIAL('Ash',$,$);"
    ),
    "a placement without its directions": Case(
        "unsafe", "#10=IFCAXIS2PLACEMENT3D(#922);", "#10=IFCAXIS2PLACEMENT3D(#922,$,$);"
    ),
    "a missing choice": Case(
        "unsafe", wall_type(10).replace(".STANDARD.", "$"), wall_type(10).replace("STANDARD", "NOTDEFINED")
    ),
    "a missing composition": Case("unsafe", storey(10).replace(".ELEMENT.", "$"), storey(10), schema="IFC2X3"),
    "a missing text": Case("unsafe", "#10=IFCMATERIAL($,$,$);", "#10=IFCMATERIAL('',$,$);"),
    "a star for a required text": Case("unsafe", "#10=IFCMATERIAL(*,$,$);", "#10=IFCMATERIAL('',$,$);"),
    "a missing owner history": Case("unsafe", storey(10).replace("#915", "$"), storey(10), schema="IFC2X3"),
    "a history with no owner": Case(
        "unsafe",
        "#10=IFCOWNERHISTORY($,$,$,.NOCHANGE.,$,$,$,1);",
        "#10=IFCOWNERHISTORY(#913,#914,$,.NOCHANGE.,$,$,$,1);",
    ),
    "a virtual boundary with no element": Case(
        "unsafe",
        SPACE + relation(11, "SPACEBOUNDARY", "#10,$,$,.VIRTUAL.,.EXTERNAL."),
        relation(11, "SPACEBOUNDARY", "#10,#923,$,.VIRTUAL.,.EXTERNAL."),
    ),
    "a number that is none": Case("unsafe", value(10, "N", "IFCREAL(1.#INF)"), value(10, "N", "$")),
    "a bare number with a unit": Case(
        "unsafe", "#10=IFCMEASUREWITHUNIT(304.8,#901);", "#10=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#901);"
    ),
    "a bare text": Case("unsafe", value(10, "P", "'x'"), value(10)),
    "a type on a plain text": Case("unsafe", "#10=IFCMATERIAL(IFCLABEL('Oak'),$,$);", "#10=IFCMATERIAL('Oak',$,$);"),
    "a member for a list": Case("unsafe", value(1) + pset(10, "#1").replace("(#1)", "#1"), pset(10, "#1")),
    "a text for a choice": Case("unsafe", wall(10, "$,$,$,$,$,$,'shear'"), wall(10, "$,$,$,$,$,$,.SHEAR.")),
    "a choice of one's own": Case(
        "unsafe", wall(10, "$,$,$,$,$,$,.GABION."), wall(10, "$,$,'GABION',$,$,$,.USERDEFINED.")
    ),
    "a long label": Case("unsafe", value(10, "P", f"IFCLABEL('{LONG}')"), value(10, "P", f"IFCTEXT('{LONG}')")),
    "a deleted wall's opening": Case("unsafe", OPENING + relation(12, "VOIDSELEMENT", "#99,#11"), "", "#11 #12"),
    "a deleted shape": Case("unsafe", wall(10, "$,$,$,$,#99,$,$"), wall(10)),
    "a classification for its reference": Case(
        "unsafe",
        "#9=IFCCLASSIFICATION('CSI','2020',$,'Uniformat');" + relation(10, "ASSOCIATESCLASSIFICATION", "(#900),#9"),
        "#923=IFCCLASSIFICATIONREFERENCE($,$,'Uniformat',#9);",
        schema="IFC2X3",
    ),
    "a wall in the project": Case(
        "unsafe",
        wall(10) + f"#11=IFCSITE({root(11)}{',$' * 12});" + contains(12, "#10", "#900"),
        contains(12, "#10", "#11"),
    ),
    "a point twice in a row": Case(
        "unsafe", POINTS + "#10=IFCPOLYLOOP((#1,#2,#2,#3,#1));", "#10=IFCPOLYLOOP((#1,#2,#3));"
    ),
    "two enumerations of one name": Case(
        "unsafe",
        STATUS(9, "NEW") + STATUS(10, "OLD"),
        STATUS(9, "NEW") + STATUS(10, "OLD").replace("Status", "Status (10)"),
    ),
    "two styles": Case("unsafe", STYLES + "#11=IFCSTYLEDITEM(#4,(#6),$);", "#10=IFCSTYLEDITEM(#4,(#5),$);", "#6 #11"),
    "a wall in two storeys": Case(
        "unsafe",
        wall(10) + storey(11) + storey(12) + contains(13, "#10", "#11") + contains(14, "#10", "#12"),
        contains(13, "#10", "#11") + storey(12),
        "#14",
    ),
    "two properties of one name": Case(
        "unsafe",
        value(1) + value(2) + value(3, "P", "IFCLABEL('y')") + pset(10, "#1,#2,#3"),
        value(923, "P (2)") + pset(10, "#923,#3"),
        "#1 #2",
    ),
    "two sets with one property": Case(
        "unsafe",
        value(1) + value(2, "P", "IFCLABEL('y')") + TWO_SETS,
        value(925, "P (2)") + defines(15, "#11", "#13"),
        "#12",
    ),
    "reversed bounds": Case(
        "unsafe",
        "#10=IFCPROPERTYBOUNDEDVALUE('H',$,IFCREAL(1.),IFCREAL(2.),$,$);",
        "#10=IFCPROPERTYBOUNDEDVALUE('H',$,IFCREAL(2.),IFCREAL(1.),$,$);",
    ),
    "no bounds": Case(
        "unsafe",
        "#10=IFCPROPERTYBOUNDEDVALUE('H','d',$,$,#901);",
        "#10=IFCPROPERTYSINGLEVALUE('H','d',$,#901);",
        schema="IFC2X3",
    ),
    "a positive length of 0": Case(
        "unsafe", value(10, "W", "IFCPOSITIVELENGTHMEASURE(0.)"), value(10, "W", "IFCLENGTHMEASURE(0.)")
    ),
    "a door of no height": Case(
        "unsafe",
        f"#10=IFCDOOR({root(10)},$,$,$,$,$,$,0.,900.,$,$,$);",
        f"#10=IFCDOOR({root(10)},$,$,$,$,$,$,$,900.,$,$,$);",
    ),
    "equal rows": Case("unsafe", table([1, 1, 2], [5, 5, 6]), table([1, 2], [5, 6])),
    "rows out of order": Case("unsafe", table([1, 3, 2], [5, 7, 6]), table([1, 2, 3], [5, 6, 7])),
}

# Faults that look like those above, but that no fix may touch.
UNFIXABLE = {
    "values that have slipped": ("#10=IFCCOLOURRGB(0.5,0.5,0.5);", "IFC4"),
    "a missing last attribute that is required": ("#10=IFCLOCALPLACEMENT($);", "IFC4"),
    "a surplus value": ("#10=IFCMATERIAL('Oak',$,$,'Wood');", "IFC4"),
    "a draft's attributes": ("#10=IFCMATERIAL('Oak',$,$,$);", "IFC4X3_RC1"),
    "a missing number": ("#10=IFCQUANTITYAREA('A',$,$,$,$);", "IFC4"),
    "an empty required list": (LINE + "#10=IFCTRIMMEDCURVE(#4,(),(#1),.T.,.CARTESIAN.);", "IFC4"),
    "a deleted point": (POINTS + "#10=IFCPOLYLINE((#1,#99,#2));", "IFC4"),
    "a deleted unit": ("#10=IFCPROPERTYSINGLEVALUE('W',$,IFCLENGTHMEASURE(5.),#99);", "IFC4"),
    "a deleted parent placement": ("#10=IFCLOCALPLACEMENT(#99,#921);", "IFC4"),
    "an unused placement under one that is faulty": (
        "#9=IFCLOCALPLACEMENT($,#921);#10=IFCLOCALPLACEMENT(#9,#922);" + wall(11, "$,$,$,#10,$,$"),
        "IFC2X3",
    ),
    "a loop that touches itself": (POINTS + "#10=IFCPOLYLOOP((#1,#2,#922,#3,#2));", "IFC4"),
    "two different units": ("#9=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#10=IFCUNITASSIGNMENT((#9,#901));", "IFC4"),
    "two answers for one key": (table([1, 1], [5, 6]), "IFC4"),
    "a physical boundary with no element": (
        SPACE + relation(11, "SPACEBOUNDARY", "#10,$,$,.PHYSICAL.,.EXTERNAL."),
        "IFC4",
    ),
}
