"""The `property/` rules, on lists, enumerations and the names in a set."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate

from ifcj.lint.fix import Mend, Mending, instance_fix
from ifcj.lint.rule import Example, Fault, model_rule, remembered, rule
from ifcj.lint.settings import Settings
from ifcj.model.elements.property_sets import distinct_names
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.measures import measure_of, measures_at
from ifcj.model.units.projects import project_of
from ifcj.model.values import Ref, Typed, references_in
from ifcj.model.wording import did_you_mean, listing, show

# Each entity that holds named members: the attribute, the members' entity, and the first release in
# which a repeated name is an error. Before that, and where no release says so, it is a warning.
_HOLDERS: dict[str, tuple[str, str, str | None]] = {
    "IfcPropertySet": ("HasProperties", "IfcProperty", "IFC2X2_FINAL"),
    "IfcComplexProperty": ("HasProperties", "IfcProperty", "IFC2X2_FINAL"),
    "IfcElementQuantity": ("Quantities", "IfcPhysicalQuantity", "IFC4"),
    "IfcPhysicalComplexQuantity": ("HasQuantities", "IfcPhysicalQuantity", "IFC4"),
    "IfcPropertySetTemplate": ("HasPropertyTemplates", "IfcPropertyTemplate", "IFC4"),
    "IfcComplexPropertyTemplate": ("HasPropertyTemplates", "IfcPropertyTemplate", "IFC4"),
    "IfcExtendedProperties": ("Properties", "IfcProperty", None),
    "IfcExtendedMaterialProperties": ("ExtendedProperties", "IfcProperty", None),
}
_PLURALS = {
    "IfcProperty": "properties",
    "IfcPhysicalQuantity": "quantities",
    "IfcPropertyTemplate": "property templates",
    "IfcPropertySet": "property sets",
}
_VALUE_ATTRIBUTES = ("NominalValue", "EnumerationValues", "ListValues", "LowerBoundValue", "UpperBoundValue")
_MOST_NAMED = 4
_MOST_SUGGESTED_FROM = 200
_STATUS = "#20=IFCPROPERTYENUMERATION('Status',(IFCLABEL('NEW'),IFCLABEL('EXISTING')),$);\n"
_TWO_PROPERTIES = """\
#11=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 30'),$);
#12=IFCPROPERTYSINGLEVALUE('{}',$,IFCLABEL('EI 60'),$);
#10=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa10',$,'Safety',$,(#11,#12));"""


def mixed_types(instance: Instance, attribute: str, noun: str) -> Iterator[Fault]:
    """A fault for the first value of a list that is not of the type that most of them have."""
    try:
        values: tuple[Typed, ...] = instance[attribute] or ()
    except UnreadableError:
        return
    types = Counter(value.type for value in values)
    if len(types) > 1:
        usual = types.most_common(1)[0][0]
        place, odd = next((place, value) for place, value in enumerate(values, start=1) if value.type != usual)
        yield Fault(
            f"{noun} {place} is {show(odd)} among values of type {usual}",
            at=attribute,
            expected=usual,
            found=odd.type,
        )


@rule(
    "property/same-type",
    visits=("IfcPropertyListValue", "IfcPropertyEnumeration"),
    labels=("IfcPropertyListValue.WR31", "IfcPropertyEnumeration.WR01"),
    clause="IfcPropertyListValue and IfcPropertyEnumeration, formal propositions",
    example=Example(
        "#10=IFCPROPERTYLISTVALUE('Panes',$,(IFCLENGTHMEASURE(4.),IFCLABEL('6')),$);",
        "#10=IFCPROPERTYLISTVALUE('Panes',$,(IFCLENGTHMEASURE(4.),IFCLENGTHMEASURE(6.)),$);",
    ),
    headline="A list of values mixes types",
    advice="Give all values of the list one type.",
    mender="modeller",
)
def same_type(holder: Instance) -> Iterator[Fault]:
    """The values of a list or of an enumeration are of exactly one type.

    They share one unit, and programs take the type of the first value for all.
    """
    return mixed_types(holder, "ListValues" if "ListValues" in holder else "EnumerationValues", "value")


@rule(
    "property/not-in-enumeration",
    visits="IfcPropertyEnumeratedValue",
    labels=("IfcPropertyEnumeratedValue.WR1", "IfcPropertyEnumeratedValue.WR21"),
    clause="IfcPropertyEnumeratedValue, formal propositions",
    example=Example(
        _STATUS + "#10=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('OLD')),#20);",
        _STATUS + "#10=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('EXISTING')),#20);",
    ),
    headline="A value is not one of the choices of its property",
    advice="Choose one of the listed values, or add this one to the list.",
    mender="modeller",
)
def not_in_enumeration(enumerated: Instance) -> Iterator[Fault]:
    """Each value of an enumerated property is one that its enumeration lists.

    A filter or a schedule that offers the listed values never finds any other. Letter case and type count.
    """
    enumeration = enumerated["EnumerationReference"]
    if enumeration is None or (choices := _choices(enumeration)) is None:
        return
    strangers = [value for value in enumerated["EnumerationValues"] or () if value not in choices.members]
    if strangers and choices.members:
        found = listing([show(value.value) for value in strangers])
        yield Fault(
            f"{found} {'is' if len(strangers) == 1 else 'are'} not in {show(enumeration)}{choices.hint(strangers[0])}",
            at="EnumerationValues",
            expected=choices.text,
            found=found,
        )


class _Choices:
    """The values of an enumeration, which thousands of properties can share."""

    def __init__(self, enumeration: Instance) -> None:
        values: tuple[Typed, ...] = enumeration["EnumerationValues"]
        self.members = frozenset(values)
        self.types = {value.value: value.type for value in values}
        self.text = listing([show(value.value) for value in values], "or")

    def hint(self, stranger: Typed) -> str:
        if stranger.value in self.types:
            return f", which has it as {self.types[stranger.value]} and not as {stranger.type}"
        close = ""
        if type(stranger.value) is str and len(self.types) <= _MOST_SUGGESTED_FROM:
            close = did_you_mean(stranger.value, [value for value in self.types if type(value) is str])
        return close or f", which allows {self.text}"


_choices = remembered(_Choices)


def _namesake_sets(owner: Instance, attribute: str) -> list[list[Instance]]:
    """The property sets of an object or a type that share a name. Empty if anything on the way is faulty."""
    if attribute == "HasPropertySets":
        sets = list(owner[attribute])
    elif attribute:
        return []
    else:
        sets = [each["RelatingPropertyDefinition"] for each in owner.inverse("IsDefinedBy")]
    # A relationship with a whole list of sets cannot give up one of them for one of its objects.
    if not all(type(each) is Instance for each in sets):
        return []
    by_name: dict[str, list[Instance]] = {}
    for each in by_number(set(sets)):
        if each.is_a("IfcPropertySet") and each["Name"] is not None:
            by_name.setdefault(each["Name"], []).append(each)
    return [group for group in by_name.values() if len(group) > 1]


def _united(group: list[Instance]) -> list[Instance]:
    return list(dict.fromkeys(member for each in group for member in each["HasProperties"]))


def _merging(owner: Instance, groups: list[list[Instance]]) -> Mend:
    members = [tuple(Ref(each.id) for each in _united(group)) for group in groups]

    def mend(changes: Mending) -> None:
        for group, united in zip(groups, members, strict=True):
            old = [each.id for each in group]
            if changes.keeps(*old, *united):
                _replace_sets(changes, owner, old, changes.copy(old[0], HasProperties=united))

    return mend


def _replace_sets(changes: Mending, owner: Instance, old: list[int], new: Ref) -> None:
    """Other owners keep the old sets."""
    if "HasPropertySets" in owner:
        kept = (each for each in changes.get(owner.id, "HasPropertySets") if each not in old)
        changes.replace(owner.id, "HasPropertySets", (*kept, new))
        return
    relations = [each.id for each in owner.inverse("IsDefinedBy") if each.raw("RelatingPropertyDefinition") in old]
    changes.copy(relations[0], RelatedObjects=(Ref(owner.id),), RelatingPropertyDefinition=new)
    for relation in relations:
        changes.withdraw(owner.id, relation, "RelatedObjects")


@instance_fix("safe")
def merge_sets(owner: Instance, attribute: str) -> Mend | None:
    """Merge the sets of one name, if no property's name is in two of them."""
    groups = _namesake_sets(owner, attribute)
    names = ([each["Name"] for each in _united(group)] for group in groups)
    return _merging(owner, groups) if groups and all(len(set(each)) == len(each) for each in names) else None


@instance_fix("unsafe")
def merge_rival_sets(owner: Instance, attribute: str) -> Mend | None:
    """Merge the sets of one name, with all their properties."""
    groups = _namesake_sets(owner, attribute)
    return _merging(owner, groups) if groups else None


@instance_fix("unsafe")
def rename_rivals(holder: Instance, attribute: str) -> Mend | None:
    """Keep one of the equal members, and number those that differ as `ifcj properties` does: 'Width (2)'."""
    if attribute in ("", "HasPropertySets"):
        return None
    members = list({repr((each.type, each.row)): each for each in holder[attribute]}.values())
    names = distinct_names([each["Name"] or "" for each in members])

    def mend(changes: Mending) -> None:
        # Other sets may have the same member, so a copy takes the new name.
        renamed = [
            Ref(each.id) if name == each["Name"] else changes.copy(each.id, Name=name)
            for each, name in zip(members, names, strict=True)
        ]
        changes.replace(holder.id, attribute, tuple(renamed))

    return mend


@model_rule(
    "property/duplicate-name",
    labels=(
        "IfcPropertySet.WR32",
        "IfcPropertySet.UniquePropertyNames",
        "IfcComplexProperty.WR22",
        "IfcElementQuantity.UniqueQuantityNames",
        "IfcPhysicalComplexQuantity.UniqueQuantityNames",
        "IfcPropertySetTemplate.UniquePropertyNames",
        "IfcComplexPropertyTemplate.UniquePropertyNames",
        "IfcObject.UniquePropertySetNames",
        "IfcTypeObject.UniquePropertySetNames",
    ),
    clause="IfcPropertySet, IfcComplexProperty, IfcElementQuantity, IfcObject and IfcTypeObject, formal propositions",
    example=Example(_TWO_PROPERTIES.format("FireRating"), _TWO_PROPERTIES.format("FrameFireRating")),
    headline="A set has several properties of the same name",
    advice="Keep the one that is right, and remove or rename the others.",
    mender="modeller",
    fixes=(
        merge_sets,
        merge_rival_sets,
        rename_rivals,
    ),
)
def duplicate_name(model: Model, settings: Settings) -> Iterator[Fault]:
    """No two properties, quantities or templates of a set share a name, nor two property sets of an object.

    Programs look a value up by these names, and each keeps a different one of the two. The property sets
    of an object or a type are checked from IFC4 on. It is a warning where the release has no such rule:
    for quantities before IFC4, and for the properties of materials and profiles.
    """
    names: dict[str, dict[int, str]] = {}
    for entity, (attribute, member, since) in _HOLDERS.items():
        if model.release.entity(entity) and model.count(entity):
            if member not in names:
                names[member] = _names(model, member)
            forbidden = since is not None and model.release.since(since)
            for holder in model.at(_with_repeats(model, entity, names[member])):
                if repeated := _repeated(references_in(holder.raw(attribute)), names[member]):
                    yield _name_fault(holder, attribute, member, repeated, forbidden)
    if model.release.since("IFC4"):
        yield from _repeated_set_names(model)


def _with_repeats(model: Model, entity: str, names: Mapping[int, str]) -> list[int]:
    """The positions of the instances that may refer to two of one name. Nothing is parsed for that."""
    positions = model.index.of_types(model.release.family(entity))
    numbers, counts = model.store.references(positions)
    found = list(map(names.get, numbers))
    spans = zip(positions, accumulate(counts), counts, strict=True)
    return [position for position, end, count in spans if len(set(found[end - count : end])) < count]


def _repeated_set_names(model: Model) -> Iterator[Fault]:
    names = _names(model, "IfcPropertySet")
    for kind in model.by_type("IfcTypeObject"):
        if repeated := _repeated(references_in(kind.raw("HasPropertySets")), names):
            yield _name_fault(kind, "HasPropertySets", "IfcPropertySet", repeated)
    sets: dict[int, list[int]] = {}
    for relation in model.by_type("IfcRelDefinesByProperties"):
        definitions = references_in(relation.raw("RelatingPropertyDefinition"))
        for number in references_in(relation.raw("RelatedObjects")):
            sets.setdefault(number, []).extend(definitions)
    for owner, own_sets in sets.items():
        repeated = _repeated(own_sets, names)
        if repeated and (holder := model.get(owner)) and holder.is_a("IfcObject"):
            yield _name_fault(holder, None, "IfcPropertySet", repeated)


def _names(model: Model, entity: str) -> dict[int, str]:
    """The Name of each instance of an entity, by #number."""
    return dict(model.names(entity))


def _repeated(members: Iterable[int], names: Mapping[int, str]) -> dict[str, list[int]]:
    """The names that several members have, with those members. One that is listed twice is model/unique's."""
    distinct = set(members)
    if len(set(map(names.get, distinct))) == len(distinct):
        return {}
    by_name: dict[str, list[int]] = {}
    for number in sorted(filter(names.__contains__, distinct)):
        by_name.setdefault(names[number], []).append(number)
    return {name: numbers for name, numbers in sorted(by_name.items()) if len(numbers) > 1}


def _name_fault(
    holder: Instance, attribute: str | None, member: str, repeated: dict[str, list[int]], forbidden: bool = True
) -> Fault:
    named = list(repeated)[:_MOST_NAMED]
    groups = [f"{show(name)} ({_rivals_text(holder.model, repeated[name])})" for name in named]
    groups += [""] * (len(repeated) - len(groups))
    of_sets = member == "IfcPropertySet"
    return Fault(
        f"several {_PLURALS[member]} are named {listing(groups, most=_MOST_NAMED)}",
        on=holder,
        at=attribute,
        expected="each name once",
        found=listing([show(name) for name in repeated]),
        severity=None if forbidden else "warning",
        headline=f"{'An element or a type' if of_sets else 'A set'} has several {_PLURALS[member]} of the same name",
        advice="Merge the sets, or give each a name of its own." if of_sets else None,
        mender="exporter" if of_sets else None,
    )


def _rivals_text(model: Model, numbers: list[int]) -> str:
    """The members of one name, with their values. Of sets, the first property in which two conflict is shown."""
    rivals = [model[number] for number in numbers[:_MOST_NAMED]]
    rest = [""] * (len(numbers) - len(rivals))
    if not rivals[0].is_a("IfcPropertySet"):
        texts = list(map(_value_text, rivals))
        words = [
            f"#{each.id} is {text or 'empty'}" if any(texts) else f"#{each.id}"
            for each, text in zip(rivals, texts, strict=True)
        ]
        return listing(words + rest, most=_MOST_NAMED)
    named = listing([f"#{each.id}" for each in rivals] + rest, most=_MOST_NAMED)
    first = {each.get("Name"): each for each in rivals[0].get("HasProperties", ())}
    for other in rivals[1].get("HasProperties", ()):
        one = first.get(other.get("Name"), other)
        if one != other and (texts := [_value_text(each) or "empty" for each in (one, other)])[0] != texts[1]:
            return f"{named}, where {show(other.get('Name'))} is {listing(texts)}"
    return named


def _value_text(member: Instance) -> str:
    """The values of a property or a quantity, with their units. Empty if it has none."""
    if member.entity and member.is_a("IfcPhysicalSimpleQuantity"):
        amount = member.entity.attributes[member.entity.positions["Unit"] + 1 :][:1]
        if not amount or (value := member.get(amount[0].name)) is None:
            return ""
        return str(measure_of(member.model, Typed(amount[0].type.name, value), member.get("Unit"), project_of(member)))
    values = [str(value) for attribute in _VALUE_ATTRIBUTES for value in measures_at(member, attribute)]
    return listing(values, "to" if member.is_a("IfcPropertyBoundedValue") else "and", most=_MOST_NAMED)
