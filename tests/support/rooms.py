"""A small building with something of everything that an element can have."""

from support.project import spf

WALL, DOOR, OPENING, WALL_TYPE = (f"0aaaaaaaaaaaaaaaaaa{number}" for number in (100, 200, 300, 400))
GROUND = "0aaaaaaaaaaaaaaaaaa002"

ROOM = """
#1=IFCBUILDING('0aaaaaaaaaaaaaaaaaa001',#915,'House',$,$,#10,$,$,.ELEMENT.,$,$,#14);
#2=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaa002',#915,'Ground',$,$,#11,$,$,.ELEMENT.,0.);
#3=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaa003',#915,'First',$,$,#12,$,$,.ELEMENT.,3000.);
#4=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaa004',#915,$,$,#900,(#1));
#5=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaa005',#915,$,$,#1,(#2,#3));
#6=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaa006',#915,$,$,(#100,#200),#2);
#10=IFCLOCALPLACEMENT($,#921);
#11=IFCLOCALPLACEMENT(#10,#921);
#12=IFCLOCALPLACEMENT(#10,#13);
#13=IFCAXIS2PLACEMENT3D(#15,$,$);
#14=IFCPOSTALADDRESS($,$,$,$,('1 Quay'),$,'Ely',$,$,$);
#15=IFCCARTESIANPOINT((0.,0.,3000.));
#20=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#920,$,.MODEL_VIEW.,$);
#21=IFCDIRECTION((0.,0.,1.));
#100=IFCWALL('0aaaaaaaaaaaaaaaaaa100',#915,'North',$,$,#101,#104,'W1',.STANDARD.);
#101=IFCLOCALPLACEMENT(#11,#102);
#102=IFCAXIS2PLACEMENT3D(#103,$,$);
#103=IFCCARTESIANPOINT((1000.,2000.,0.));
#104=IFCPRODUCTDEFINITIONSHAPE($,$,(#105));
#105=IFCSHAPEREPRESENTATION(#20,'Body','SweptSolid',(#106));
#106=IFCEXTRUDEDAREASOLID(#107,#921,#21,2500.);
#107=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,200.,4000.);
#110=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaa110',#915,'Data',$,(#111,#112,#113,#114,#115,#116));
#111=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(200.),$);
#112=IFCPROPERTYBOUNDEDVALUE('Weight',$,IFCMASSMEASURE(21.),IFCMASSMEASURE(19.),$,$);
#113=IFCPROPERTYLISTVALUE('Colours',$,(IFCLABEL('red'),IFCLABEL('blue')),$);
#114=IFCPROPERTYTABLEVALUE('Loss',$,(IFCFREQUENCYMEASURE(100.)),(IFCREAL(20.)),$,$,$,.LINEAR.);
#115=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#912);
#116=IFCCOMPLEXPROPERTY('Core',$,'Layer',(#117));
#117=IFCPROPERTYSINGLEVALUE('Dry',$,IFCBOOLEAN(.T.),$);
#119=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaa119',#915,$,$,(#100),#110);
#120=IFCMATERIALLAYERSET((#121,#122),$,$);
#121=IFCMATERIALLAYER(#123,175.,$,$,$,$,$);
#122=IFCMATERIALLAYER(#124,25.,$,$,$,$,$);
#123=IFCMATERIAL('Brick',$,$);
#124=IFCMATERIAL('Plaster',$,$);
#125=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaa125',#915,$,$,(#100),#120);
#126=IFCMATERIALPROPERTIES('Cost',$,(#127),#123);
#127=IFCPROPERTYSINGLEVALUE('Grade',$,IFCINTEGER(2),$);
#130=IFCCLASSIFICATION($,$,$,'NL-SfB',$,$,$);
#131=IFCCLASSIFICATIONREFERENCE($,'21.21',$,#130,$,$);
#132=IFCRELASSOCIATESCLASSIFICATION('0aaaaaaaaaaaaaaaaaa132',#915,$,$,(#100),#131);
#140=IFCGROUP('0aaaaaaaaaaaaaaaaaa140',#915,'Shell',$,$);
#141=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaa141',#915,$,$,(#100),$,#140);
#200=IFCDOOR('0aaaaaaaaaaaaaaaaaa200',#915,'Entrance',$,$,#201,#204,$,2100.,900.,$,$,$);
#201=IFCLOCALPLACEMENT(#301,#921);
#204=IFCPRODUCTDEFINITIONSHAPE($,$,(#205));
#205=IFCSHAPEREPRESENTATION(#20,'Body','SweptSolid',(#206));
#206=IFCEXTRUDEDAREASOLID(#207,#921,#21,2100.);
#207=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,40.,900.);
#210=IFCSTYLEDITEM(#206,(#211),$);
#211=IFCSURFACESTYLE('Oak',.BOTH.,(#212));
#212=IFCSURFACESTYLESHADING(#213,$);
#213=IFCCOLOURRGB($,0.6,0.4,0.2);
#214=IFCPRESENTATIONLAYERASSIGNMENT('Shell',$,(#105,#205),$);
#300=IFCOPENINGELEMENT('0aaaaaaaaaaaaaaaaaa300',#915,'Hole',$,$,#301,$,$,$);
#301=IFCLOCALPLACEMENT(#101,#921);
#302=IFCRELVOIDSELEMENT('0aaaaaaaaaaaaaaaaaa302',#915,$,$,#100,#300);
#303=IFCRELFILLSELEMENT('0aaaaaaaaaaaaaaaaaa303',#915,$,$,#300,#200);
#400=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaa400',#915,'Brick 200',$,$,(#401),$,$,$,.STANDARD.);
#401=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaa401',#915,'Pset_WallCommon',$,(#402));
#402=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('REI 30'),$);
#403=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaa403',#915,$,$,(#100),#400);
"""


def room(*replacements, more=""):
    """The building as SPF. The `replacements` are a text that stands in it once, its new text, and so on."""
    text = spf(ROOM + more).decode()
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text.encode()
