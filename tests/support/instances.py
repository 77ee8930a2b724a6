"""Writes small models by attribute name, for tests of rules that look at a few attributes of many entities."""

from ifcj.schemas.release import load_release

from support.project import findings_of

IFC2X3, IFC4, IFC4X3 = "IFC2X3", "IFC4", "IFC4X3_ADD2"


def new(number, entity, **values):
    """An instance whose other attributes are `$`. Values are SPF text."""
    return number, entity, values


def _relationship(entity, relating, related):
    return lambda number, one, *many: new(number, entity, **{relating: f"#{one}", related: refs(*many)})


def refs(*numbers):
    return f"({','.join(f'#{each}' for each in numbers)})"


aggregates = _relationship("IfcRelAggregates", "RelatingObject", "RelatedObjects")
contains = _relationship("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements")
nests = _relationship("IfcRelNests", "RelatingObject", "RelatedObjects")
types = _relationship("IfcRelDefinesByType", "RelatingType", "RelatedObjects")
defines = _relationship("IfcRelDefinesByProperties", "RelatingPropertyDefinition", "RelatedObjects")


def statements(instances, release):
    lines = []
    for number, entity, values in instances:
        names = list(load_release(release).entity(entity).positions)
        assert set(values) <= set(names), (entity, values)
        given = {"GlobalId": f"'0{number:021}'"} | values
        lines.append(f"#{number}={entity.upper()}({','.join(given.get(name, '$') for name in names)});")
    return "\n".join(lines)


def findings(select, *instances, release=IFC4, project=True):
    return findings_of(statements(instances, release), release, project, select=select.split())


def faults(select, *instances, **options):
    """Each finding as `rule #number`, without the family, sorted."""
    found = findings(select, *instances, **options)
    return sorted(f"{each.rule.partition('/')[2]} #{each.express_id}" for each in found)
