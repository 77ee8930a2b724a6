"""Writes small IDS files and the instances to hold to them."""

from xml.sax.saxutils import escape, quoteattr

import ifcj

from support.project import spf

NAMESPACES = 'xmlns="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema"'
OPTIONAL, PROHIBITED = 'minOccurs="0"', 'minOccurs="0" maxOccurs="0"'


def restriction(**limits):
    """A list gives a limit several times."""
    pairs = ((name, each) for name, given in limits.items() for each in (given if type(given) is list else [given]))
    inside = "".join(f"<xs:{name} value={quoteattr(str(value))}/>" for name, value in pairs)
    return f"<xs:restriction>{inside}</xs:restriction>"


def facet(tag, attributes="", **parameters):
    """A parameter is markup, or else a simple value."""
    inside = "".join(
        f"<{name}>{text if text.startswith('<') else f'<simpleValue>{escape(text)}</simpleValue>'}</{name}>"
        for name, text in parameters.items()
        if text is not None
    )
    return f"<{tag} {attributes}>{inside}</{tag}>"


def entity(name, predefined=None):
    return facet("entity", name=name, predefinedType=predefined)


def attribute(name, value=None, attributes=""):
    return facet("attribute", attributes, name=name, value=value)


def prop(name="Width", value=None, attributes="", set_name="Limits"):
    return facet("property", attributes, propertySet=set_name, baseName=name, value=value)


def part_of(whole, attributes=""):
    return f"<partOf {attributes}>{entity(whole)}</partOf>"


WALLS = entity("IFCWALL")


def specification(requirements="", applicability=WALLS, occurs="", name="S", attributes='ifcVersion="IFC2X3 IFC4"'):
    """Its heading, its applicability and its requirements have a line each."""
    return (
        f'<specification name="{name}" {attributes}>\n<applicability {occurs}>{applicability}</applicability>\n'
        f"<requirements>{requirements}</requirements></specification>\n"
    )


def ids(*specifications):
    """The first specification starts on line 2."""
    heading = f"<ids {NAMESPACES}><info><title>Test</title></info><specifications>\n"
    return f"{heading}{''.join(specifications)}</specifications></ids>".encode()


def guid(number):
    return f"'{number:022}'"


def element(number, keyword="IFCWALL", name="Wall", object_type="$", predefined="$"):
    return f"#{number}={keyword}({guid(number)},$,'{name}',$,{object_type},$,$,$,{predefined});"


def property_set(number, owner, *members, name="Limits"):
    """It takes the #numbers from `number` on. Without an owner it is attached to nothing."""
    numbers = range(number + 2, number + 2 + len(members))
    listed = ",".join(f"#{each}" for each in numbers)
    return (
        f"#{number}=IFCPROPERTYSET({guid(number)},$,'{name}',$,({listed}));"
        + (f"#{number + 1}=IFCRELDEFINESBYPROPERTIES({guid(number + 1)},$,$,$,(#{owner}),#{number});" if owner else "")
        + "".join(f"#{each}={member};" for each, member in zip(numbers, members, strict=True))
    )


def single(value, name="Width", unit="$"):
    return f"IFCPROPERTYSINGLEVALUE('{name}',$,{value},{unit})"


def wall_having(*members, name="Limits"):
    return element(10) + property_set(20, 10, *members, name=name)


def checked(data, *specifications, schema="IFC4", **options):
    return ifcj.check(spf(data, schema), ids_files=[ids(*specifications)], **{"select": ["ids"]} | options)


def messages(data, requirements, applicability=WALLS, **options):
    return [each.message for each in checked(data, specification(requirements, applicability), **options).findings]


def meets(data, requirements, applicability=WALLS, **options):
    """The outcome of a specification that is sound and applies to something."""
    [outcome] = checked(data, specification(requirements, applicability), **options).specifications
    assert outcome.checked
    assert outcome.applicable
    return outcome.outcome == "pass"
