"""The names of an IDS's findings. `check.py` makes the findings, so the rules here only explain them."""

from inspect import cleandoc

from ifcj.lint.rule import Rule
from ifcj.model.findings import Mender, Severity


def _rule(
    name: str, headline: str, advice: str, doc: str, severity: Severity = "error", mender: Mender = "modeller"
) -> Rule:
    return Rule(f"ids/{name}", cleandoc(doc), severity=severity, headline=headline, advice=advice, mender=mender)


entity = _rule(
    "entity",
    "An element is not of the required class",
    "Give the elements the class and the predefined type that are required.",
    """Each element has the class and the predefined type that a specification requires.

    IDS matches the exact class, so an IfcWallStandardCase is no IFCWALL. The predefined type is that of the element's
    type, or else its own. A user-defined one matches both its own word and USERDEFINED.
    """,
)
attribute = _rule(
    "attribute",
    "An attribute is not as required",
    "Set the attribute as the specification asks.",
    """Each element's attributes are as a specification requires.

    An element does not have the attributes of its type. Empty text, an empty list and the logical UNKNOWN are no
    value, but false and 0 are.
    """,
)
property_ = _rule(
    "property",
    "A property is not as required",
    "Set the property as the specification asks, on the elements or on their types.",
    """Each element's properties and quantities are as a specification requires.

    Those of its type count too. Values are compared in SI. Of a list, a table, an enumerated value or a bounded value,
    one matching value is enough. Each set and each property that a pattern matches must pass.
    """,
)
classification = _rule(
    "classification",
    "An element is not classified as required",
    "Classify the elements or their types as the specification asks.",
    """Each element is classified as a specification requires.

    The classifications of its type count in the systems in which it has none of its own. A code also matches the
    broader codes that it refers to.
    """,
)
material = _rule(
    "material",
    "An element does not have the required material",
    "Give the elements or their types a material as the specification asks.",
    """Each element has the material that a specification requires.

    The names and categories of its materials count, and those of their layers, profiles, constituents and sets. An
    element without a material has that of its type.
    """,
)
part_of = _rule(
    "part-of",
    "An element is not part of the required whole",
    "Relate the elements to their whole, container, host or group as the specification asks.",
    """Each element is part of the whole that a specification requires.

    The relationship that the specification names is followed through any number of steps, but no other one is. If it
    names none, all that IDS knows are followed.
    """,
)
prohibited = _rule(
    "prohibited",
    "The model has a prohibited element",
    "Remove the elements, or model them in a way that the specification allows.",
    """The model has no element that a prohibited specification applies to.

    A specification with maxOccurs="0" describes what must not be in the model.
    """,
)
nothing_applies = _rule(
    "nothing-applies",
    "The model lacks the elements that a specification requires",
    'Add such elements. If they may be absent, the IDS needs minOccurs="0".',
    """A required specification applies to at least one element.

    A specification is required unless it has minOccurs="0".
    """,
)
subtypes = _rule(
    "subtypes",
    "A specification passes over the subtypes of its class",
    "If they are meant too, the IDS must list their classes.",
    """A specification does not pass over elements only because they are of a subtype of its class.

    IDS matches the exact class, so a specification for IFCWALL checks no IfcWallStandardCase. This is a warning if the
    specification passes because nothing at all applied.
    """,
    "note",
    "IDS author",
)
undecided = _rule(
    "undecided",
    "Elements lack the property that a specification selects by",
    "Give them that property, so that it is known whether the specification applies.",
    """Each element has a value for the property by which a specification selects the elements of its class.

    A specification for external walls checks no wall that lacks IsExternal, though the wall may well be external. This
    is a warning if the specification passes because nothing at all applied.
    """,
    "note",
)
invalid = _rule(
    "invalid",
    "A specification cannot be checked",
    "Correct the IDS at this line.",
    """Each specification can be understood, and can be met.

    One that cannot is not checked, and counts as failed. The other specifications are still checked.
    """,
    mender="IDS author",
)
flaw = _rule(
    "flaw",
    "The IDS has a flaw that does not stop the check",
    "Correct the IDS at this line.",
    """An IDS is written as the standard asks.

    ifcj gets past a flaw that leaves the meaning clear, but other programs may refuse the file.
    """,
    "warning",
    "IDS author",
)
release = _rule(
    "release",
    "The IDS was written for another release of IFC",
    "Export the model in the release that the IDS asks for, if the project needs that.",
    """The model is in a release of IFC that its specifications were written for.

    The model is checked all the same. But names of classes, attributes and properties differ between releases.
    """,
    "warning",
)
unit = _rule(
    "unit",
    "A value's unit is faulty or had to be guessed",
    "Give the project and its properties sound units.",
    """Each number that a specification judges has a known unit.

    IDS states values in SI, so the model's are converted. A number without a unit is taken to be in SI. One whose unit
    is faulty meets no required value.
    """,
    "warning",
    "exporter",
)
