"""A wall to hang the properties of a test on."""

import ifcj

from support.project import spf


def wall_with(data, members="#10", schema="IFC4"):
    """SPF in which the wall #1 has the set 'Set' with these members, which `data` defines."""
    return spf(
        f"""
        #1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',#915,'Wall',$,$,$,$,$,$);
        #2=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa02',#915,'Set',$,({members}));
        #3=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa03',#915,$,$,(#1),#2);
        {data}""",
        schema,
    )


def property_in(data, schema="IFC4", **options):
    """The property #10, as `ifcj.properties` gives it."""
    [wall] = ifcj.properties(wall_with(data, schema=schema), entities=["IfcWall"], **options)
    [found] = wall.property_sets["Set"].values()
    return found


def singles(values):
    """SPF of a wall with one single value for each of these SPF values, named P0, P1 and so on."""
    data = "\n".join(f"#{1000 + n}=IFCPROPERTYSINGLEVALUE('P{n}',$,{value},$);" for n, value in enumerate(values))
    return wall_with(data, ",".join(f"#{1000 + n}" for n in range(len(values))))


EVERY_KIND = wall_with(
    """
    #10=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(200.),$);
    #11=IFCPROPERTYBOUNDEDVALUE('Weight',$,IFCMASSMEASURE(21.),$,$,IFCMASSMEASURE(20.));
    #12=IFCPROPERTYLISTVALUE('Layers',$,(IFCLENGTHMEASURE(12.5),IFCLENGTHMEASURE(175.)),$);
    #13=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$);
    #14=IFCPROPERTYTABLEVALUE('Loss',$,(IFCFREQUENCYMEASURE(100.)),(IFCREAL(20.)),$,$,$,.LINEAR.);
    #15=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#912);
    #16=IFCCOMPLEXPROPERTY('Core',$,'Layer',(#10,#17));
    #17=IFCPROPERTYSINGLEVALUE('Note',$,$,$);
    #20=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaaa20',$,'Sizes',$,$,(#21));
    #21=IFCQUANTITYAREA('Side',$,$,7.5,$);
    #22=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa22',$,$,$,(#1),#20);
    """,
    "#10,#11,#12,#13,#14,#15,#16",
)
