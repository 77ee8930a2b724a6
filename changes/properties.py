"""Works out the row of a property or a quantity of any kind, from an edit, the present property and the standard."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ifcj.changes.edits import Content, WrongEdit, described, item_of
from ifcj.changes.values import Conversion, ValueWriter, is_same
from ifcj.model.changes import ChangeSet, with_values
from ifcj.model.elements.doubts import Doubts
from ifcj.model.elements.property_reader import PropertyReader
from ifcj.model.elements.property_sets import MEMBERS, distinct_names
from ifcj.model.elements.values import plain
from ifcj.model.times import time_of
from ifcj.model.units.measure_types import unit_type_of
from ifcj.model.values import Enum, Ref, Row, Typed, references_in
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.edits_schema import VALUE_KEYS
from ifcj.schemas.property_sets import PROPERTY_ENTITIES, PropertyKind, PropertyTemplate, standard_set
from ifcj.schemas.release import FIRST_CLASS, Defined, Entity, Release, load_release

_KINDS: dict[str, PropertyKind] = {entity: kind for kind, entity in PROPERTY_ENTITIES.items()} | {
    "IfcPhysicalComplexQuantity": "complex"
}
_BOUNDS = {"lower": "LowerBoundValue", "upper": "UpperBoundValue", "setPoint": "SetPointValue"}
# The measure of each IfcQuantity….
_QUANTITIES = {
    "Length": "IfcLengthMeasure",
    "Area": "IfcAreaMeasure",
    "Volume": "IfcVolumeMeasure",
    "Weight": "IfcMassMeasure",
    "Time": "IfcTimeMeasure",
    "Count": "IfcCountMeasure",
    "Number": "IfcNumericMeasure",
}
_HOLDING_VALUES = ("NominalValue", *_BOUNDS.values(), "ListValues", "EnumerationValues", "DefinedValues")
_AS_QUANTITY = {"IfcInteger": "IfcCountMeasure", "IfcReal": "IfcNumericMeasure"}
_INTERPOLATIONS = ("LINEAR", "LOG_LINEAR", "LOG_LOG", "NOTDEFINED")


class Draft(NamedTuple):
    """A property that is not in the change set yet."""

    entity: str
    row: Row


class Wish(NamedTuple):
    """What is known of a property that is to be set. `present` is the #number of the one in force, if any."""

    name: str
    content: Content
    present: int | None
    template: PropertyTemplate | None
    among_quantities: bool


class _Column(NamedTuple):
    """Values that share a measure and a unit. `unit` is the property's own."""

    measure: str
    unit: Any
    conversion: Conversion


class PropertyWriter:
    """`replace` adds a draft as the successor of a member of a complex property, or of none, and gives its #number."""

    def __init__(self, changes: ChangeSet, values: ValueWriter, replace: Callable[[int | None, Draft | None], Any]):
        self._changes, self._values, self._replace = changes, values, replace
        self._release = changes.model.release
        self._reader = PropertyReader(changes.model, Doubts(changes.model, converting=False))
        self._enumerations: dict[str, Ref | None] = {}
        self._labels: dict[str, dict[Any, list[int]]] = {}

    def draft(self, wish: Wish) -> Draft | None:
        """None for a complex property that has lost its last member."""
        if not wish.name and wish.present is None:
            raise WrongEdit("a new property needs a name")
        kind = self._kind(wish)
        if kind == "quantity":
            name, values = self._quantity(wish)
        elif kind == "complex":
            name, values = self._complex(wish)
            if not values[MEMBERS[name]]:
                return None
        else:
            name = PROPERTY_ENTITIES[kind]
            fill = {
                "single": self._single,
                "bounded": self._bounded,
                "list": self._list,
                "enumerated": self._enumerated,
                "table": self._table,
                "reference": self._referring,
            }
            values = fill[kind](wish)
        entity = self._entity(name)
        for attribute, value in list(values.items()):
            if attribute not in entity.positions:
                if values.pop(attribute) is not None:
                    raise WrongEdit(f"in {self._release.name}, an {name} has no {attribute}")
            elif value in (None, ()):
                if not entity.attributes[entity.positions[attribute]].optional:
                    raise WrongEdit(f"in {self._release.name}, an {name} must have a value; 'unset' removes it")
                values[attribute] = None
        if wish.present is not None and self._changes.type_of(wish.present) == name:
            return Draft(name, with_values(entity, self._changes.row(wish.present), values))
        # Every property and quantity starts with its name and its description.
        start = (wish.name, None) if wish.present is None else (*self._changes.row(wish.present), None, None)[:2]
        return Draft(name, start + with_values(entity, None, values)[2:])

    def says(self, number: int | None, draft: Draft | None) -> bool:
        """Whether a property is what a draft would make it."""
        if number is None or draft is None:
            return number is None and draft is None
        return self._changes.type_of(number) == draft.entity and is_same(self._changes.row(number), draft.row)

    def by_name(self, numbers: Sequence[int]) -> dict[str, int]:
        """The properties and quantities among these #numbers, under the names that `ifcj properties` gives them."""
        members = [
            each for each in dict.fromkeys(numbers) if self._changes.is_a(each, "IfcProperty", "IfcPhysicalQuantity")
        ]
        return dict(zip(distinct_names(list(map(self.name_of, members))), members, strict=True))

    def name_of(self, number: int) -> str:
        name = plain(self._changes.get(number, "Name"))
        return "" if name is None else str(name)

    def _kind(self, wish: Wish) -> PropertyKind:
        content = wish.content
        keys = {key for key in content if any(key in each for each in VALUE_KEYS.values())}
        kind: PropertyKind | None = content.get("kind")
        if kind is None:
            known = wish.template.kind if wish.template else None
            if wish.present is not None:
                known = _KINDS.get(self._changes.type_of(wish.present) or "", "single")
            fitting: list[Any] = [each for each, allowed in VALUE_KEYS.items() if keys.issubset(allowed)]
            if known and known not in fitting and keys == {"value"}:
                cause = f"{show(wish.name)} is a property of the kind '{known}', which has no 'value'"
                ways = listing([repr(key) for key in VALUE_KEYS[known][: 3 if known == "bounded" else 1]], "or")
                raise WrongEdit(f"{cause}; give {ways}, or make it the 'kind' single", "value")
            kind = known if known in fitting else fitting[0]
            assert kind is not None
        if wish.among_quantities and kind not in ("single", "quantity", "complex"):
            raise WrongEdit(f"the set holds quantities, so it cannot take a property of the kind '{kind}'")
        if kind == "quantity" and not wish.among_quantities:
            raise WrongEdit("the set holds properties, so it cannot take a quantity", "kind")
        return "quantity" if wish.among_quantities and kind == "single" else kind

    def _entity(self, name: str) -> Entity:
        entity = self._release.entity(name)
        assert entity is not None
        return entity

    def _present(self, wish: Wish, attribute: str) -> Any:
        return None if wish.present is None else self._changes.get(wish.present, attribute)

    def _column(self, wish: Wish, given: Sequence[Any], defining: bool = False, like: Any = None) -> _Column | None:
        """The measure and the unit of some values. None if nothing tells, because they are all null.

        `like` is an enumeration, which decides both.
        """
        content, get = wish.content, self._changes.get
        measure_key, unit_key = ("definingMeasure", "definingUnit") if defining else ("measure", "unit")
        holder = wish.present if like is None else like
        attributes = ("DefiningValues",) if defining else _HOLDING_VALUES
        stored = [] if holder is None else [each for name in attributes for each in _items(get(holder, name))]
        types = {each.type for each in stored if type(each) is Typed}
        present = types.pop() if len(types) == 1 else None
        standard = wish.template and (wish.template.defining_measure if defining else wish.template.measure)
        if content.get(measure_key):
            measure: str | None = self._values.measure(content[measure_key], measure_key)
        else:
            measure = next((each for each in (present, standard) if each in self._values.measures), None)
            measure = measure or self._values.guessed_measure(given, content.get(unit_key), unit_key)
        if measure is None:
            return None
        own = None
        if holder is not None and (present is None or unit_type_of(present) in (None, unit_type_of(measure))):
            own = get(holder, "DefiningUnit") if defining else get(holder, "Unit") or get(holder, "DefinedUnit")
        is_new = like is None and present != measure and any(each is not None for each in (*given, *stored))
        return _Column(measure, *self._values.unit_for(measure, own, content.get(unit_key), is_new, unit_key))

    def _typed(self, column: _Column | None, value: Any, *path: str | int) -> Typed | None:
        if column is None or (value is None and len(path) == 1):
            if len(path) > 1:
                raise WrongEdit("a list or a table cannot hold null", *path)
            return None
        return self._values.typed(column.measure, value, column.conversion, *path)

    def _kept(self, column: _Column | None, wish: Wish, attribute: str) -> Any:
        """What an attribute holds now, as values of the column's measure."""

        def retyped(value: Any) -> Any:
            if column is None or type(value) is not Typed or value.type == column.measure:
                return value
            inner = plain(value)
            return self._values.typed(column.measure, list(inner) if type(inner) is tuple else inner, None, "measure")

        held = self._present(wish, attribute)
        return tuple(map(retyped, held)) if type(held) is tuple else retyped(held)

    def _fields(self, wish: Wish, attributes: dict[str, str]) -> dict[str, Any]:
        """Attributes that hold one value each, by the keys that give them."""
        content = wish.content
        column = self._column(wish, [content.get(key) for key in attributes])
        values = {
            name: self._typed(column, content[key], key) if key in content else self._kept(column, wish, name)
            for key, name in attributes.items()
        }
        return values | ({"Unit": column.unit} if column else {})

    def _single(self, wish: Wish) -> dict[str, Any]:
        return self._fields(wish, {"value": "NominalValue"})

    def _bounded(self, wish: Wish) -> dict[str, Any]:
        return self._fields(wish, _BOUNDS)

    def _list(self, wish: Wish) -> dict[str, Any]:
        given = _listed(wish.content)
        column = self._column(wish, given or ())
        if given is None:
            return {"ListValues": self._kept(column, wish, "ListValues"), "Unit": column and column.unit}
        values = tuple([self._typed(column, each, "values", at) for at, each in enumerate(given)])
        return {"ListValues": values, "Unit": column and column.unit}

    def _enumerated(self, wish: Wish) -> dict[str, Any]:
        given, template = _listed(wish.content), wish.template
        if given is None:
            raise WrongEdit("an enumerated property takes 'values'")
        enumeration = self._present(wish, "EnumerationReference")
        if type(enumeration) is not Ref or not self._changes.is_a(enumeration, "IfcPropertyEnumeration"):
            enumeration = None
        column = self._column(wish, given, like=enumeration)
        values = [self._typed(column, each, "values", at) for at, each in enumerate(given)]
        if enumeration is not None:
            name, choices = show(self._changes.get(enumeration, "Name")), self._choices(enumeration)
        elif template and template.values and self._present(wish, "EnumerationValues") is None:
            name, choices = str(template.enumeration), tuple([Typed("IfcLabel", each) for each in template.values])
            enumeration = self._standard_enumeration(name, choices)
        else:
            choices = ()
        if choices:
            values = [_choice(each, choices, name, at) for at, each in enumerate(values)]
        if column and column.unit and enumeration is None:
            raise WrongEdit("an enumerated property has no unit of its own, and the project has none for its measure")
        return {"EnumerationValues": tuple(values), "EnumerationReference": enumeration}

    def _choices(self, enumeration: int) -> tuple[Typed, ...]:
        return tuple(
            [each for each in _items(self._changes.get(enumeration, "EnumerationValues")) if type(each) is Typed]
        )

    def _standard_enumeration(self, name: str, choices: tuple[Typed, ...]) -> Ref | None:
        """An enumeration's name is unique, so there is none if the model has another of this name."""
        if name not in self._enumerations:
            named = (number for number, each in self._changes.model.names("IfcPropertyEnumeration") if each == name)
            if (present := next(named, None)) is None:
                self._enumerations[name] = self._changes.add(
                    "IfcPropertyEnumeration", Name=name, EnumerationValues=choices
                )
            else:
                self._enumerations[name] = Ref(present) if set(choices) <= set(self._choices(present)) else None
        return self._enumerations[name]

    def _table(self, wish: Wish) -> dict[str, Any]:
        content, values = wish.content, {}
        rows = content.get("rows")
        for side, name in enumerate(("Defining", "Defined")):
            column = self._column(wish, [row[side] for row in rows or ()], defining=not side)
            typed = [self._typed(column, row[side], "rows", at, side) for at, row in enumerate(rows or ())]
            values[f"{name}Values"] = self._kept(column, wish, f"{name}Values") if rows is None else tuple(typed)
            values[f"{name}Unit"] = column and column.unit
        if "interpolation" in content:
            word = content["interpolation"]
            item = word and Enum(item_of(word, _INTERPOLATIONS, "IfcCurveInterpolationEnum", "interpolation"))
            values["CurveInterpolation"] = item or None
        return values

    def _quantity(self, wish: Wish) -> tuple[str, dict[str, Any]]:
        content = wish.content
        present = (
            "" if wish.present is None else (self._changes.type_of(wish.present) or "").removeprefix("IfcQuantity")
        )
        if content.get("value") is None:
            raise WrongEdit("a quantity must have a 'value'; 'unset' removes it", "value")
        measure = (
            self._values.measure(content["measure"])
            if content.get("measure")
            else _QUANTITIES.get(present)
            or (wish.template and wish.template.measure)
            or self._values.guessed_measure([content["value"]], content.get("unit"))
        )
        declared = self._values.measures.get(_AS_QUANTITY.get(measure or "", measure or ""))
        lineage = declared.lineage if isinstance(declared, Defined) else ()
        word = next((word for word, each in _QUANTITIES.items() if each in lineage), None)
        if word is None:
            raise WrongEdit(f"a quantity is a length, an area, a volume, a mass, a time or a count, not an {measure}")
        if (entity := self._release.entity(f"IfcQuantity{word}")) is None:
            raise WrongEdit(f"in {self._release.name}, a quantity that is no count needs a 'unit' or a 'measure'")
        own = self._present(wish, "Unit") if word == present else None
        own, conversion = self._values.unit_for(_QUANTITIES[word], own, content.get("unit"), word != present, "unit")
        attribute = entity.attributes[entity.positions[f"{word}Value"]]
        value = self._values.written(attribute.type, content["value"], conversion, "value")
        return entity.name, {attribute.name: value, "Unit": own}

    def _referring(self, wish: Wish) -> dict[str, Any]:
        entity = self._entity("IfcPropertyReferenceValue")
        allowed = entity.attributes[entity.positions["PropertyReference"]].type.name
        present = self._present(wish, "PropertyReference")
        reference, label = wish.content.get("reference") or {}, wish.content.get("value")
        family = self._release.family(allowed)
        if named := reference.get("type"):
            if not (narrowed := family & self._release.family(self._release.spell(named))):
                cause = f"a property cannot refer to an {named}{did_you_mean(named, family)}"
                raise WrongEdit(cause, "reference", "type")
            family = narrowed
        if (number := reference.get("expressId")) is not None:
            if (found := self._changes.model.type_of(number)) not in family:
                cause = (
                    f"#{number} is an {found}, not an {named or allowed}" if found else f"the model has no #{number}"
                )
                raise WrongEdit(cause, "reference", "expressId")
            if label is not None and label != self._label(number):
                cause = f"#{number} is {show(self._label(number))}, not {show(label)}"
                raise WrongEdit(f"{cause}; give either the 'value' or the 'expressId'", "value")
            return {"PropertyReference": Ref(number)}
        if label is None:
            return {"PropertyReference": None}
        if type(present) is Ref and self._changes.type_of(present) in family:
            if label == self._label(present):
                return {"PropertyReference": present}
            family = family if named else frozenset([self._changes.type_of(present) or ""])
        elif wish.template and wish.template.target:
            family = family & self._release.family(wish.template.target) or family
        return {"PropertyReference": self._labelled(label, family)}

    def _label(self, number: int) -> Any:
        return self._reader.reference("", Ref(number)).value

    def _labelled(self, label: Any, family: frozenset[str]) -> Ref:
        """The one instance that `ifcj properties` shows with this name or date. A date that is missing is added."""
        if type(label) is not str:
            raise WrongEdit(f"a reference is given by a name or a date, not by {described(label)}", "value")
        model = self._changes.model
        for name in family.difference(self._labels):
            self._labels[name] = {}
            for each in model.at(model.index.of_types([name])):
                self._labels[name].setdefault(self._label(each.id), []).append(each.id)
        found = sorted(number for name in family for number in self._labels[name].get(label, ()))
        day = time_of("IfcDate", label) if "IfcCalendarDate" in family else None
        if day and day.kind == "date" and len(parts := label.split("-")) == 3 and all(map(str.isdigit, parts)):
            if not found:
                found = [self._changes.add_row("IfcCalendarDate", tuple(map(int, reversed(parts))))]
                self._labels["IfcCalendarDate"][label] = found
            return Ref(found[0])
        if len(found) == 1:
            return Ref(found[0])
        if found:
            cause = f"{listing([f'#{each}' for each in found])} are all named {show(label)}"
            raise WrongEdit(f"{cause}; choose one as the 'expressId' of the 'reference'", "value")
        known = [each for name in sorted(family) for each in self._labels[name] if type(each) is str]
        what = min(family) if len(family) == 1 else "instance that a property can refer to"
        raise WrongEdit(f"the model has no {what} named {show(label)}{did_you_mean(label, known)}", "value")

    def _complex(self, wish: Wish) -> tuple[str, dict[str, Any]]:
        name = "IfcPhysicalComplexQuantity" if wish.among_quantities else "IfcComplexProperty"
        is_new = wish.present is None or self._changes.type_of(wish.present) != name
        numbers = [] if is_new else references_in(self._present(wish, MEMBERS[name]))
        members, templates = self.by_name(numbers), wish.template.properties if wish.template else {}
        if is_new and not wish.content.get("properties"):
            raise WrongEdit("a complex property needs 'properties'")
        for key, content in wish.content.get("properties", {}).items():
            present = members.get(key)
            try:
                if content is None and present is None:
                    raise WrongEdit(f"{show(wish.name)} has no member {show(key)}{did_you_mean(key, members)}")
                member = Wish(key, content, present, templates.get(key), wish.among_quantities)
                draft = None if content is None else self.draft(member)
            except WrongEdit as wrong:
                raise wrong.within("properties", key) from None
            if not self.says(present, draft):
                new = self._replace(present, draft)
                numbers = [*numbers, new] if present is None else [new if each == present else each for each in numbers]
        usage = {"Discrimination" if wish.among_quantities else "UsageName": wish.name} if is_new else {}
        return name, {MEMBERS[name]: tuple([each for each in numbers if each is not None]), **usage}


def templates_of(release: Release, set_name: str) -> Mapping[str, PropertyTemplate]:
    """What the standard says of a set's members. A release without templates takes those of the nearest one."""
    # IFC2X3 has no quantity sets of its own, and its models use those of IFC4.
    lacks_them = not release.since("IFC4") and set_name.startswith("Qto_")
    if lacks_them or release.name not in FIRST_CLASS:
        release = load_release("IFC4" if lacks_them or release.since("IFC4") else "IFC2X3")
    found = standard_set(release, set_name)
    return found.properties if found else {}


def _items(value: Any) -> tuple[Any, ...]:
    return value if type(value) is tuple else () if value is None else (value,)


def _listed(content: Content) -> list[Any] | None:
    """The values that an edit gives a list or an enumerated property, if any."""
    if "value" not in content:
        return content.get("values")
    value = content["value"]
    return value if type(value) is list else [] if value is None else [value]


def _choice(value: Typed | None, choices: Sequence[Typed], enumeration: str, position: int) -> Typed | None:
    if value is None or value in choices:
        return value
    words = {each.value: each for each in choices if type(each.value) is str}
    if type(value.value) is str and words:
        return words[item_of(value.value, list(words), enumeration, "values", position)]
    allowed = listing([show(each.value) for each in choices], most=12)
    raise WrongEdit(f"{show(value.value)} is not in {enumeration}; it has {allowed}", "values", position)
