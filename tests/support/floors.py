"""A building of two storeys with any number of doors, whose places follow from their numbers."""

from support.project import spf

# The upper storey is turned a quarter to the left, 100 m east and 3 m up.
_STOREYS = """
#1=IFCLOCALPLACEMENT($,#921);#2=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaaa2',$,'Ground',$,$,#1,$,$,$,$);
#3=IFCCARTESIANPOINT((100000.,0.,3000.));#4=IFCDIRECTION((0.,0.,1.));#5=IFCDIRECTION((0.,1.,0.));
#6=IFCAXIS2PLACEMENT3D(#3,#4,#5);#7=IFCLOCALPLACEMENT($,#6);
#8=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaaa8',$,'Upper',$,$,#7,$,$,$,$);
"""


def door_guid(door):
    return f"1{door:021}"


def door_origin(door):
    """In metres. Even doors are on the ground, and odd ones upstairs."""
    return (100, door, 3) if door % 2 else (door, 0, 0)


def floors(doors, faulty, more="", first=1000):
    """SPF in which the `faulty` doors share a property with reversed bounds. The doors' #numbers start at `first`."""
    lines = [_STOREYS, more]
    for door in range(doors):
        at = first + 4 * door
        lines.append(
            f"#{at + 1}=IFCCARTESIANPOINT(({door}000.,0.,0.));#{at + 2}=IFCAXIS2PLACEMENT3D(#{at + 1},$,$);"
            f"#{at + 3}=IFCLOCALPLACEMENT(#{7 if door % 2 else 1},#{at + 2});"
            f"#{at}=IFCDOOR('{door_guid(door)}',$,'D{door}',$,$,#{at + 3},$,$,$,$,$,$,$);"
        )

    def listed(some):
        return ",".join(f"#{first + 4 * door}" for door in some)

    lines.append(f"""
#10=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa10',$,$,$,({listed(range(0, doors, 2))}),#2);
#11=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa11',$,$,$,({listed(range(1, doors, 2))}),#8);
#12=IFCPROPERTYBOUNDEDVALUE('Height',$,IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.),$,$);
#13=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa13',$,'Limits',$,(#12));
#14=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa14',$,$,$,({listed(faulty)}),#13);""")
    return spf("\n".join(lines))
