from support.drafts import ifc
from support.where_cases import Case


def typed(occurrence, its_type):
    return ifc.RelDefinesByType(RelatedObjects=[occurrence], RelatingType=its_type)


def containing_itself(draft, attribute):
    draft.named[attribute] = [draft]
    return draft


wall, port = ifc.Wall(), ifc.DistributionPort()
CASES = [
    Case(
        "IfcWall.CorrectPredefinedType",
        good=[ifc.Wall(), ifc.Wall(PredefinedType="SHEAR"), ifc.Wall(PredefinedType="USERDEFINED", ObjectType="Dry")],
        bad=ifc.Wall(PredefinedType="USERDEFINED", Name="Dry"),
        says="a wall whose PredefinedType is USERDEFINED needs an ObjectType",
    ),
    Case(
        "IfcAddress.WR1",
        good=[ifc.PostalAddress(), ifc.PostalAddress(Purpose="USERDEFINED", UserDefinedPurpose="")],
        bad=ifc.PostalAddress(Purpose="USERDEFINED"),
        says="a postal address whose Purpose is USERDEFINED needs a UserDefinedPurpose",
    ),
    Case(
        "IfcWall.CorrectTypeAssigned",
        good=[wall, typed(wall, ifc.WallType())],
        bad=[typed(wall, ifc.SlabType(Name="Floor")), typed(ifc.WallStandardCase(), ifc.TypeObject())],
        says="a wall must be typed by an IfcWallType, but #1 gives it #3 IfcSlabType 'Floor'",
    ),
    Case("IfcProject.HasName", good=ifc.Project(Name=""), bad=ifc.Project(), says="a project needs a Name"),
    Case(
        "IfcPerson.IdentifiablePerson",
        good=[ifc.Person(Identification="7"), ifc.Person(FamilyName="A"), ifc.Person(GivenName="B")],
        bad=ifc.Person(MiddleNames=["C"]),
        says="at least one of Identification, FamilyName and GivenName",
    ),
    Case(
        "IfcPerson.ValidSetOfNames",
        good=[ifc.Person(), ifc.Person(MiddleNames=["C"], GivenName="B")],
        bad=ifc.Person(MiddleNames=["C"]),
        says="MiddleNames is ('C'), but FamilyName or GivenName is missing",
    ),
    Case(
        "IFC2X3:IfcDoorLiningProperties.WR31",
        good=ifc.DoorLiningProperties(LiningDepth=1),
        bad=ifc.DoorLiningProperties(LiningThickness=1),
    ),
    Case(
        "IFC4:IfcDoorLiningProperties.WR31",
        good=ifc.DoorLiningProperties(LiningThickness=1),
        bad=ifc.DoorLiningProperties(LiningDepth=1),
    ),
    Case(
        "IfcDoorLiningProperties.WR34",
        good=[ifc.DoorLiningProperties(), ifc.DoorLiningProperties(CasingDepth=1, CasingThickness=2)],
        bad=[ifc.DoorLiningProperties(CasingDepth=1), ifc.DoorLiningProperties(CasingThickness=2)],
        says="CasingDepth is 1, but CasingThickness is missing",
    ),
    Case(
        "IfcQuantityLength.WR22",
        good=ifc.QuantityLength(LengthValue=0),
        bad=ifc.QuantityLength(LengthValue=-0.5),
        says="LengthValue is -0.5",
    ),
    Case(
        "IfcQuantityArea.WR21",
        good=[ifc.QuantityArea(), ifc.QuantityArea(Unit=ifc.SIUnit(UnitType="AREAUNIT", Name="SQUARE_METRE"))],
        bad=ifc.QuantityArea(Unit=ifc.SIUnit(UnitType="LENGTHUNIT", Name="METRE")),
        says="must be of type AREAUNIT, but #2 IfcSIUnit is of type LENGTHUNIT",
    ),
    Case(
        "IfcRelAggregates.NoSelfReference",
        good=ifc.RelAggregates(RelatingObject=wall, RelatedObjects=[ifc.Wall()]),
        bad=ifc.RelAggregates(RelatingObject=wall, RelatedObjects=[ifc.Wall(), wall]),
        says="#2 IfcWall is related to itself",
    ),
    Case(
        "IfcRelConnectsPorts.NoSelfReference",
        good=ifc.RelConnectsPorts(RelatingPort=port, RelatedPort=ifc.DistributionPort()),
        bad=ifc.RelConnectsPorts(RelatingPort=port, RelatedPort=port),
    ),
    Case(
        "IfcComplexProperty.WR21",
        good=ifc.ComplexProperty(HasProperties=[ifc.PropertySingleValue()]),
        bad=containing_itself(ifc.ComplexProperty(), "HasProperties"),
        says="cannot contain itself",
    ),
]
