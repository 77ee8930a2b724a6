"""What an edit is: its JSON object, the typed way to build one, and the check of its form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time
from typing import Any, NamedTuple

from ifcj.model.elements.properties import Element, PropertyKind
from ifcj.model.errors import UsageError
from ifcj.model.instance import Instance
from ifcj.model.wording import closest, did_you_mean, listing, show
from ifcj.schemas.edits_schema import CONTENT_KEYS, FORMAT, KINDS, VALUE_KEYS

# The keys of an edit, or of a member of a complex property, that say what the property holds.
Content = Mapping[str, Any]
Path = tuple[str | int, ...]
Value = str | float | bool | date | time
# An entity such as "IfcDoor", or one or several elements, each as its GlobalId, as `ifcj.properties` gives it,
# or as an instance of the model.
Elements = str | Element | Instance | Iterable[str | Element | Instance]

_OPS = ("set", "unset", "delete")
_NAMES = ("set", "property", "attribute")
_ATTRIBUTE_KEYS = ("kind", "measure", "unit", "value", "values")
_DEEPEST = 50
_NOT_GIVEN: Any = ...


class WrongEdit(Exception):
    """An edit cannot be applied. `path` leads from the edit to the key that is at fault."""

    def __init__(self, cause: str, *path: str | int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path: Path = path

    def within(self, *steps: str | int) -> WrongEdit:
        return WrongEdit(self.cause, *steps, *self.path)


class Remark(NamedTuple):
    """An error or a warning on the edit at a position in its list."""

    position: int
    path: Path
    cause: str


class PlacedError(UsageError):
    """An error in an edits document. `path` leads from its top to the `reason`, and the cause tells both."""

    def __init__(self, path: Path, reason: str, file: str | None, *line_and_column: int) -> None:
        spelt = "".join(f"[{step}]" if type(step) is int else f".{step:.60}" for step in path).removeprefix(".")
        super().__init__(f"{spelt}: {reason}" if len(path) > 1 else reason, file, *line_and_column)
        self.path = path
        self.reason = reason


class EditError(UsageError):
    """Some edits are wrong, so none was applied. `errors` has one for each, and this error is the first of them."""

    def __init__(self, errors: Sequence[UsageError]) -> None:
        super().__init__(errors[0].cause, errors[0].file, errors[0].line, errors[0].column)
        self.errors = tuple(errors)


@dataclass(frozen=True, slots=True)
class Edit:
    """One edit for `ifcj.edit`. The class methods build one, and `json` is its object in an edits file."""

    json: Mapping[str, Any]

    @classmethod
    def set_property(
        cls,
        elements: Elements,
        set: str,
        property: str,
        value: Value | None = _NOT_GIVEN,
        *,
        unit: str | None = None,
        measure: str | None = None,
        kind: PropertyKind | None = None,
        lower: Value | None = _NOT_GIVEN,
        upper: Value | None = _NOT_GIVEN,
        set_point: Value | None = _NOT_GIVEN,
        values: Iterable[Value] | None = None,
        rows: Iterable[tuple[Value, Value]] | None = None,
        defining_measure: str | None = None,
        defining_unit: str | None = None,
        interpolation: str | None = None,
        reference: int | None = None,
        properties: Mapping[str, Content | None] | None = None,
    ) -> Edit:
        """Set a property or a quantity. The keywords are the fields of a `Property`; `reference` is a #number.

        What is left out comes from the present property, else from the standard, else from the value's type.
        """
        nullable = {"value": value, "lower": lower, "upper": upper, "setPoint": set_point}
        others = {
            "kind": kind,
            "measure": measure,
            "unit": unit,
            "values": values,
            "rows": rows,
            "definingMeasure": defining_measure,
            "definingUnit": defining_unit,
            "interpolation": interpolation,
            "reference": None if reference is None else {"expressId": reference},
            "properties": properties,
        }
        given = {key: each for key, each in nullable.items() if each is not _NOT_GIVEN} | _present(others)
        return cls._of("set", elements, {"set": set, "property": property} | given)

    @classmethod
    def unset_property(cls, elements: Elements, set: str, property: str | None = None) -> Edit:
        """Remove a property or a quantity, or without `property` the whole set."""
        return cls._of("unset", elements, _present({"set": set, "property": property}))

    @classmethod
    def set_attribute(
        cls, elements: Elements, attribute: str, value: Value | Sequence[Value], *, unit: str | None = None
    ) -> Edit:
        """Set a plain attribute, such as Name, PredefinedType or OverallWidth."""
        return cls._of("set", elements, {"attribute": attribute, "value": value} | _present({"unit": unit}))

    @classmethod
    def unset_attribute(cls, elements: Elements, attribute: str) -> Edit:
        """Empty an optional attribute."""
        return cls._of("unset", elements, {"attribute": attribute})

    @classmethod
    def delete(cls, elements: Elements) -> Edit:
        """Delete elements, with their parts, their openings and all that only they use."""
        return cls._of("delete", elements, {})

    @classmethod
    def _of(cls, op: str, elements: Elements, keys: Mapping[str, Any]) -> Edit:
        # A GlobalId starts with a digit from 0 to 3, and a UUID with a hexadecimal one.
        if isinstance(elements, str) and elements.lower().startswith("ifc"):
            return cls({"op": op, "entity": elements, **as_json(keys)})
        several = elements if isinstance(elements, Iterable) and not isinstance(elements, str) else [elements]
        guids = list(map(_global_id, several))
        return cls({"op": op, "element": guids[0] if len(guids) == 1 else guids, **as_json(keys)})


def as_json(value: Any, depth: int = 0) -> Any:
    """What a Python caller gives, in JSON's types. NumPy's numbers, decimals, dates and tuples are turned into them."""
    if value is None or type(value) in (bool, int, float, str):
        return value
    if depth > 2 * _DEEPEST + 4:
        raise UsageError("an edit is nested too deeply, or holds itself")
    if isinstance(value, Edit):
        return value.json
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, str):
        return str.__str__(value)
    if hasattr(value, "tolist"):
        return as_json(value.tolist(), depth + 1)
    if isinstance(value, Mapping):
        return {str(key): as_json(item, depth + 1) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [as_json(item, depth + 1) for item in value]
    return int(value) if hasattr(value, "__index__") else float(value) if hasattr(value, "__float__") else value


def edits_in(document: Any) -> list[Any]:
    """The list of an edits document. Raises WrongEdit, with a path from the document."""
    if type(document) is not dict or "ifcjEdits" not in document:
        raise WrongEdit(f'these are no edits: they must have the form {{"ifcjEdits":{FORMAT},"edits":[…]}}')
    version = document["ifcjEdits"]
    if type(version) not in (int, float) or version != FORMAT:
        later = "; a later ifcj may read them" if type(version) is int and version > FORMAT else ""
        raise WrongEdit(f"the edits have format {described(version)}, and this ifcj reads {FORMAT}{later}", "ifcjEdits")
    _check_keys(document, ("$schema", "ifcjEdits", "edits"), "the document")
    if type(edits := document.get("edits")) is not list:
        raise WrongEdit("the document must have a list under 'edits'", "edits")
    return edits


def check_form(edit: Any) -> None:
    """Raise WrongEdit for what is wrong whatever the model is."""
    if type(edit) is not dict:
        raise WrongEdit(f"an edit is an object with an 'op', not {described(edit)}")
    _check_keys(edit, ("op", "element", "entity", *_NAMES, *CONTENT_KEYS), "an edit")
    op = _one_of(edit, "op", _OPS)
    _check_elements(edit)
    for key in _NAMES:
        if key in edit and (type(edit[key]) is not str or not (edit[key] or key == "property")):
            raise WrongEdit(f"'{key}' must be a name, not {described(edit[key])}", key)
    if op == "delete":
        if stray := next((key for key in _NAMES if key in edit), None):
            raise WrongEdit(f"'delete' removes whole elements; to remove only the {stray}, use 'unset'", stray)
    elif "attribute" in edit and ("set" in edit or "property" in edit):
        raise WrongEdit("an edit has either an 'attribute', or a 'set' and a 'property'", "attribute")
    elif "attribute" not in edit and ("set" not in edit or (op == "set" and "property" not in edit)):
        raise WrongEdit(f"'{op}' needs a 'set' and a 'property', or an 'attribute'")
    allowed = () if op != "set" else _ATTRIBUTE_KEYS if "attribute" in edit else CONTENT_KEYS
    if stray := next((key for key in edit if key in CONTENT_KEYS and key not in allowed), None):
        raise WrongEdit(f"{'an attribute' if op == 'set' else repr(op)} takes no '{stray}'", stray)
    if op == "set":
        _check_content(edit, 0)


def described(value: Any) -> str:
    """A JSON value as a message names it."""
    if type(value) is str:
        return f"the text {show(value)}"
    if type(value) in (list, dict):
        return "a list" if type(value) is list else "an object"
    return "null" if value is None else show(value)


def item_of(word: str, items: Sequence[str], enumeration: str, *path: str | int) -> str:
    """The item of an enumeration that a word spells, in any letter case."""
    found = word if word in items else next((each for each in items if each.lower() == word.lower()), None)
    if found is None:
        meant = closest(word, items)
        hint = f"did you mean '{meant}'?" if meant else f"it has {listing(items, most=12)}"
        raise WrongEdit(f"{show(word)} is not in {enumeration}; {hint}", *path)
    return found


def _present(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _global_id(element: str | Element | Instance) -> object:
    """What has none is passed on, for the check of the edit's form to refuse."""
    if isinstance(element, Instance):
        return element.get("GlobalId", element)
    return element.global_id if isinstance(element, Element) else element


def _check_keys(holder: Content, known: Sequence[str], what: str) -> None:
    for key in holder:
        if key not in known:
            hint = did_you_mean(key, known) or f"; its keys are {listing(known, most=len(known))}"
            raise WrongEdit(f"{what} has no key {show(key)}{hint}", key)


def _one_of(holder: Content, key: str, words: Sequence[str]) -> str:
    word = holder.get(key)
    if type(word) is str and word in words:
        return word
    hint = did_you_mean(word, words) if type(word) is str else ""
    found = f"not {show(word) if type(word) is str else described(word)}" if key in holder else "but is missing"
    raise WrongEdit(f"'{key}' must be {listing(words, 'or')}, {found}{hint}", key)


def _check_elements(edit: Content) -> None:
    if ("element" in edit) == ("entity" in edit):
        raise WrongEdit("an edit needs either an 'element', which is a GlobalId or a list of them, or an 'entity'")
    if "entity" in edit and type(edit["entity"]) is not str:
        raise WrongEdit(f"'entity' must be a name such as IfcDoor, not {described(edit['entity'])}", "entity")
    guids = edit.get("element", [])
    for guid in guids if type(guids) is list else [guids]:
        if type(guid) is not str:
            raise WrongEdit(f"an element is named by its GlobalId, not by {described(guid)}", "element")


def _check_content(content: Content, depth: int) -> None:
    for key in ("measure", "unit", "definingMeasure", "definingUnit", "interpolation"):
        if content.get(key) is not None and type(content[key]) is not str:
            raise WrongEdit(f"'{key}' must be a text, not {described(content[key])}", key)
    given = [key for key in content if any(key in keys for keys in VALUE_KEYS.values())]
    kinds = [_one_of(content, "kind", KINDS)] if content.get("kind") is not None else KINDS
    if not any(set(given) <= set(VALUE_KEYS[kind]) for kind in kinds):
        holder = f"a property of the kind '{kinds[0]}' cannot have" if len(kinds) == 1 else "no kind of property has"
        raise WrongEdit(f"{holder} {listing([repr(key) for key in given])}", given[-1])
    if not given and content.get("measure") is None:
        raise WrongEdit("there is nothing to set: give a 'value', or another key that holds values")
    if "value" in content and "values" in content:
        raise WrongEdit("give either 'value' or 'values'", "values")
    for key, kind in (("values", list), ("rows", list), ("properties", dict)):
        if key in content and type(content[key]) is not kind:
            raise WrongEdit(f"'{key}' must be {described(kind())}, not {described(content[key])}", key)
    for position, row in enumerate(content.get("rows", ())):
        if type(row) is not list or len(row) != 2:
            raise WrongEdit("a row is a list of two: a defining value and a defined one", "rows", position)
    if content.get("flattened"):
        raise WrongEdit("a flattened property has lost its nesting, so it cannot be written back", "flattened")
    if (reference := content.get("reference")) is not None:
        _check_reference(reference)
    for name, member in content.get("properties", {}).items():
        try:
            _check_member(member, depth + 1)
        except WrongEdit as wrong:
            raise wrong.within("properties", name) from None


def _check_reference(reference: Any) -> None:
    fields = {"expressId": int, "type": str}
    if type(reference) is not dict or any(type(value) is not fields.get(key) for key, value in reference.items()):
        raise WrongEdit('a reference has the form {"type":"IfcMaterial","expressId":12}', "reference")


def _check_member(member: Any, depth: int) -> None:
    if depth > _DEEPEST:
        raise WrongEdit(f"complex properties can be nested {_DEEPEST} deep at most")
    if type(member) is dict:
        _check_keys(member, CONTENT_KEYS, "a member")
        _check_content(member, depth)
    elif member is not None:
        raise WrongEdit(f'a member is an object such as {{"value":1}}, or null to remove it, not {described(member)}')
