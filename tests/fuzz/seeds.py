"""Where the fuzz targets start: small models with every kind of value, and the words of both languages."""

import ifcj

from support.invariants import LAYOUTS
from support.project import spf

_MODELS = (
    r"""#1=IFCMATERIAL('6'' \\ \X\E6 \S\D \X2\00C4\X0\ \X4\0001F3E0\X0\ \PB\\S\#','\S\'',$); /* c */""",
    "#1=IFCCARTESIANPOINT((1.E-5,+3,-0.));\n#2=IFCDIRECTION((1.#INF,-nan(ind),$$));\n#2=IFCPOLYLINE((#1,#9));",
    "#1=IFCPROPERTYLISTVALUE('L',$,(IFCLOGICAL(.U.),IFCINTEGER(123456789012345678901234567890),IFCCOUNTMEASURE(2)),#2);"
    '#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#3=IFCPIXELTEXTURE(.T.,.F.,$,$,$,1,1,3,("000FF7F"));',
    "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.)));#2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2))),.F.);",
    "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaa1',$,'W',$,$,#4,$,$,$);#4=IFCLOCALPLACEMENT(#4,$);\n"
    "#2=IFCGROUP('bad',$,$,$,$);#3=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaaa3',$,$,$,(#1),$,#2);",
    "#1=(A(1)B('x',#2));#2=UNKNOWN(.A.,X((1.,*)));#3=IFCMATERIAL('a');#4=IFCMATERIAL(1,2.,(3),4);",
)
_FOREIGN = b"""{"type":"IFC.JSON","data":[{"type":"IfcWall","globalId":"22e66ddf-794d-40bb-8aa5-3dda450d8255",
"isDefinedBy":[{"type":"IfcRelDefinesByProperties","relatingPropertyDefinition":{"type":"IfcPropertySet",
"hasProperties":[{"type":"IfcPropertySingleValue","nominalValue":{"type":"IfcLabel","stringValue":"x"}}]}}],
"objectPlacement":{"relativePlacement":{"location":{"dim":3,"coordinates":[0,0,1]},"axis":null}}},
{"type":"IfcRelAggregates","relatedObjects":["22e66ddf-794d-40bb-8aa5-3dda450d8255"]}]}"""

_SPF_WORDS = r"""DATA; ENDSEC; HEADER; END-ISO-10303-21; FILE_SCHEMA(('IFC2X3')); /* */ \X\83 \X2\ \X4\ \X0\ \S\ \PA\ ''
#1= #2 $ * .T. .U. 1.E400 1.#INF IFCLABEL( IFCREAL( () "0F" 987654 0.123456 9007199254740993
,) \N\ \F\ \\X2\\ ANCHOR; REFERENCE; SIGNATURE; <a> DATA('a',('IFC4'));"""
SPF_WORDS = _SPF_WORDS.split()
_JSON_KEYS = """type ref value raw globalId expressId ifcGuid arguments parts enum extraArguments argumentCount integer
real binary garbled notANumber derived entries absent omitted schemas data header isDefinedBy stringValue"""
JSON_KEYS = _JSON_KEYS.split()
JSON_VALUES = [
    *(
        None,
        True,
        0,
        -1,
        1.5,
        1e300,
        2**64,
        10**15 - 1,
        [],
        {},
        [[]],
        "",
        "\0repeated",
        "\x01%d\n",
        "é",
        "1.#INF",
        "$$",
    ),
    *("IfcLabel", "IfcLineIndex", "IfcWall", "IfcRoot", "(complex)", "ENDSEC", "NAN", "FILE_SCHEMA", "0" * 22),
]
JSON_WORDS = [*(f'"{key}":' for key in JSON_KEYS), "null", "1e400", "\\u0000", "\\ud800", "\n"]


def spf_seeds():
    return [spf(data, project=False) for data in _MODELS]


def json_seeds():
    return [_FOREIGN, *(ifcj.convert(seed, **layout).content for seed in spf_seeds() for layout in LAYOUTS[:3])]
