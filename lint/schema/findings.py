"""Puts what JSON Schema rejects in an instance into plain words: one finding for each attribute."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any, NamedTuple

from ifcj.lint.overlap import has_own_finding
from ifcj.lint.rules.unique import repeated_members
from ifcj.model.elements.doubts import SIMPLE_WORDS, comma_hint, comma_hint_at, comma_hint_for, meant_hint
from ifcj.model.findings import Finding, Severity
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import COMPLEX, Binary, Derived, Enum, Garbled, NotANumber, Ref, Typed
from ifcj.model.wording import closest, counted, listing, show
from ifcj.schemas.omissions import may_lack
from ifcj.schemas.release import (
    RELEASES,
    Aggregate,
    Attribute,
    Entity,
    Enumeration,
    Release,
    Select,
    Simple,
    Type,
    base_of,
    load_release,
)

_CLASS_WORDS = {str: "string", int: "integer", float: "real", tuple: "list", Enum: "enumeration item", Binary: "binary"}
_IN_ANOTHER_EDITION = {
    "schema/attribute-count": "Lists of attributes",
    "schema/enumeration": "Choices",
    "schema/type": "Types of values",
    "schema/unknown-type": "Entities",
}
# Each is a headline and its advice.
_MISSPELT_INTEGER = ("Whole numbers are written as reals", "Leave out the decimal point.")
_MISSPELT_TRUTH = ("Truth values are spelt out", "Write only the first letter, as in .T. and .F.")


class Rejection(NamedTuple):
    """The path of a value in the instance's flat object, and the keyword of JSON Schema that rejected it."""

    path: tuple[str | int, ...]
    keyword: str


class _Fault(NamedTuple):
    rule: str
    message: str
    attribute: str | None = None
    expected: str | None = None
    found: str | None = None
    severity: Severity = "error"
    # Where these are None, the rule's own apply.
    headline: str | None = None
    advice: str | None = None


def schema_findings(instance: Instance, rejections: Sequence[Rejection]) -> Iterator[Finding]:
    rejected = (_unless_header_is_wrong(each, instance) for each in _rejected(instance, rejections))
    for fault in (*_unread(instance), *rejected):
        yield Finding(express_id=instance.id, **fault._asdict())


def repeat_findings(instance: Instance) -> Iterator[Finding]:
    """The findings on an instance that may refer to one member twice."""
    for fault in repeated_members(instance):
        yield Finding(
            "model/unique",
            "error",
            fault.message,
            express_id=instance.id,
            attribute=fault.at,
            found=fault.found,
            headline=fault.headline,
            advice=fault.advice,
        )


def _unread(instance: Instance) -> Iterator[_Fault]:
    """The values that are faulty whatever their declaration says."""
    attributes = instance.entity.attributes if instance.entity else ()
    for position, value in enumerate(instance.row):
        declared = attributes[position] if position < len(attributes) else None
        name, label = (declared.name, declared.name) if declared else (None, f"value {position + 1}")
        leaves, kinds = _leaves(value)
        if Ref in kinds:
            missing = [each for each in leaves if type(each) is Ref and instance.model.type_of(each) is None]
            if missing:
                spelt = list(map(instance.model.locator.missing, dict.fromkeys(missing)))
                message = f"{label} refers to {listing(spelt)}, which the model does not have"
                yield _Fault("model/dangling-reference", message, name, found=repr(missing[0]))
        for kind, rule, what in (
            (NotANumber, "not-a-number", "is no finite number"),
            (Garbled, "garbled", "is no value"),
        ):
            if kind in kinds:
                word = show(next(each for each in leaves if type(each) is kind))
                yield _Fault(f"syntax/{rule}", f"{label} holds {word}, which {what}", name, found=word)
        if int in kinds and declared and _has_integer_for_real(declared.type, value):
            message = f"{label} has an integer where SPF wants a real, with a point; it is read as the real"
            yield _Fault("syntax/integer-for-real", message, name, severity="note")


def _leaves(value: Any) -> tuple[list[Any], set[type]]:
    """The simple values in a value, and their classes."""
    leaves = [value]
    while not (kinds := set(map(type, leaves))).isdisjoint((tuple, Typed)):
        if kinds != {tuple}:
            inner = (each.value if type(each) is Typed else each for each in leaves)
            leaves = [each if type(each) is tuple else (each,) for each in inner]
        leaves = list(chain.from_iterable(leaves))
    return leaves, kinds


def _has_integer_for_real(declared: Type, value: Any) -> bool:
    base = base_of(declared)
    while isinstance(base, Aggregate):
        base = base_of(base.item)
    if isinstance(base, Select):
        typed = [each for each in (value if type(value) is tuple else (value,)) if type(each) is Typed]
        return any(
            each.type in base.values and _has_integer_for_real(base.values[each.type], each.value) for each in typed
        )
    return base.name == "REAL" and int in _leaves(value)[1]


def _rejected(instance: Instance, rejections: Sequence[Rejection]) -> Iterator[_Fault]:
    entity, row = instance.entity, instance.row
    if not rejections:
        return
    if entity is None or entity.abstract:
        yield _type_fault(instance)
        return
    if len(row) != len(entity.attributes):
        # The values may have slipped, so they are not judged. A garbled word such as `$$` is the cause itself.
        declared = len(entity.attributes)
        counts = f"{counted(declared, 'attribute')} in {entity.release.name}, but this one has {len(row)}"
        if Garbled not in map(type, row):
            message = f"{entity.name} has {counts}{comma_hint_for(instance)}"
            headline = f"{entity.name} is written with too {'few' if len(row) < declared else 'many'} attributes"
            fault = _Fault("schema/attribute-count", message, None, str(declared), str(len(row)), headline=headline)
            yield _unless_edition_differs(fault, instance)
        return
    whole = {each.keyword for each in rejections if not each.path}
    for attribute, value in zip(entity.attributes, row, strict=False):
        key = "ifcGuid" if attribute.name == "GlobalId" else attribute.key
        own = sorted((each for each in rejections if each.path[:1] == (key,)), key=_in_order)
        if attribute.derived:
            if "additionalProperties" in whole and type(value) is not Derived:
                message = (
                    f"{attribute.name} is derived in {entity.name}, so it must be *, but is {_found(value, instance)}"
                )
                yield _Fault("schema/derived", message, attribute.name, "*", show(value))
        elif value is None:
            if (own or "required" in whole) and not (
                attribute.optional or may_lack(entity, attribute, instance.model.omitted)
            ):
                message = f"{attribute.name} is required, but has no value"
                headline = f"The required {_label(instance, attribute)} is missing"
                yield _Fault("schema/required", message, attribute.name, _expected(attribute.type), headline=headline)
        else:
            yield from islice(filter(None, (_value_fault(instance, attribute, value, each) for each in own)), 1)


def _unless_edition_differs(fault: _Fault, instance: Instance) -> _Fault:
    """Drafts such as IFC4X3_RC3 have other attributes, items and entities than the release that they are read with."""
    model = instance.model
    if not model.is_draft:
        return fault
    unsure = f" (by {model.release.name}; it may be right in {show(model.schema)})"
    return fault._replace(
        message=fault.message + unsure,
        severity="warning",
        headline=f"{_IN_ANOTHER_EDITION[fault.rule]} follow another edition of the standard than {model.release.name}",
        advice=f"Export as {model.release.name} if the program can. Programs that expect it may skip these parts.",
    )


def _unless_header_is_wrong(fault: _Fault, instance: Instance) -> _Fault:
    """One wrong word in the header makes a fault of all that the two releases declare differently."""
    model = instance.model
    other = model.memo(_release_by_entities)
    if other is None or _outline(other.entity(other.spell(instance.type))) == _outline(instance.entity):
        return fault
    advice = f"The model has entities of {other.name}, so its header may be wrong. Try --schema {other.name}."
    return fault._replace(advice=advice)


def _release_by_entities(model: Model) -> Release | None:
    """The first release that has all entities of a model, if the model's own lacks some."""
    names = set(model.index.names) - {COMPLEX}
    if model.is_draft or all(map(model.release.entity, names)):
        return None
    return next((each for each in map(load_release, RELEASES) if all(map(each.entity, map(each.spell, names)))), None)


def _outline(entity: Entity | None) -> object:
    """What must be the same in two releases for an instance to be right in both."""
    return entity and (
        entity.abstract,
        [(each.name, each.optional, base_of(each.type).name) for each in entity.attributes],
    )


def _label(instance: Instance, attribute: Attribute) -> str:
    """How a headline names an attribute. Reports list the elements, so only another entity needs naming."""
    entity = instance.entity
    if entity is None or entity.rooted:
        return attribute.name
    while entity.supertype and attribute.name in entity.supertype.positions:
        entity = entity.supertype
    return f"{attribute.name} of an {entity.name}"


def _in_order(rejection: Rejection) -> tuple[list[int], str]:
    """Validators list their errors in an order of their own."""
    return [step for step in rejection.path if isinstance(step, int)], rejection.keyword


def _type_fault(instance: Instance) -> _Fault:
    release = instance.model.release
    if instance.entity:
        subtypes = listing(release.concrete(instance.type), "or", 4)
        message = f"{instance.type} is abstract; use a subtype, such as {subtypes}"
        return _Fault("schema/abstract-type", message, headline=f"The model uses {instance.type}, which is abstract")
    if instance.type == COMPLEX:
        parts = listing([part.type for part in instance.row])
        return _Fault("schema/unknown-type", f"IFC has no complex instances, but this one joins {parts}")
    hint, typo = _entity_hint(instance.type[:100], release)
    fault = _Fault(
        "schema/unknown-type", f"{release.name} has no entity {show(instance.type)}{hint}", found=instance.type
    )
    return fault if typo else _unless_edition_differs(fault, instance)


@lru_cache(maxsize=1000)
def _entity_hint(name: str, release: Release) -> tuple[str, bool]:
    others = [each.name for each in map(load_release, RELEASES) if each.spell(name) in each.entity_names]
    return (f"; it is one of {listing(others)}", False) if others else _hint(name, tuple(release.entity_names))


@lru_cache(maxsize=1000)
def _hint(word: str, known: tuple[str, ...]) -> tuple[str, bool]:
    """What may have been meant, and whether the word looks like a typing error for that."""
    meant = closest(word, known)
    return ("", False) if meant is None else (f"; did you mean '{meant}'?", abs(len(meant) - len(word)) <= 1)


def _value_fault(instance: Instance, attribute: Attribute, value: Any, rejection: Rejection) -> _Fault | None:
    declared, label = attribute.type, attribute.name
    for step in rejection.path[1:]:
        base = base_of(declared)
        if isinstance(step, int) and isinstance(base, Aggregate):
            declared, value, label = base.item, value[step], f"item {step + 1} of {label}"
        elif step == "value" and isinstance(base, Select) and type(value) is Typed and value.type in base.values:
            declared, value, label = base.values[value.type], value.value, f"the {value.type} in {label}"
    base, kind, name = base_of(declared), type(value), attribute.name
    if has_own_finding(value, base.name, instance.model):
        return None
    expected, found = _expected(declared), _found(value, instance)
    subject = _label(instance, attribute)
    may_be_empty = attribute.optional and declared is attribute.type
    if kind is Derived and may_be_empty:
        message = f"{name} is *, which stands for a computed value; an attribute with no value is written as $"
        headline, advice = "Empty attributes are written as * and not as $", "Write $ in the place of each such *."
        return _Fault("schema/type", message, name, expected, show(value), headline=headline, advice=advice)
    if isinstance(base, Aggregate) and kind is tuple:
        sizes = f"at least {base.min}" if len(value) < base.min else f"at most {base.max}"
        sizes = f"exactly {base.min}" if base.min == base.max else sizes
        message = f"{label} has {counted(len(value), 'item')}, but must have {sizes}{comma_hint(base, value)}"
        fault = _Fault("schema/size", message, name, sizes, str(len(value)))
        if not value and may_be_empty:
            return fault._replace(
                message=f"{name} is an empty list, but a list with nothing in it must be left out",
                headline="An empty list is written where the attribute should be left out",
                advice="Write $ in the place of (). In ifcJSON, leave the key out.",
            )
        return fault._replace(
            headline=f"{subject} has too {'few' if len(value) < base.min else 'many'} items",
            advice=f"The number of items must be {sizes}.",
        )
    if rejection.keyword in ("maxLength", "minLength") and isinstance(base, Simple):
        message = f"{label} has {len(value):,} characters, but {declared.name} holds {base.width} at most"
        return _Fault(
            "schema/length", message, name, f"at most {base.width}", str(len(value)), headline=f"{subject} is too long"
        )
    if isinstance(base, Enumeration) and kind in (Enum, str):
        hint, typo = _hint(value[:100], base.items)
        message = f"{label} is {found}, which is no item of {base.name}{hint or f'; it has {listing(base.items)}'}"
        headline = f"{subject} is not one of the standard's choices"
        choose = None if "USERDEFINED" in base.items else f"Choose {listing(base.items, 'or')}."
        fault = _Fault("schema/enumeration", message, name, expected, show(value), headline=headline, advice=choose)
        return _unless_edition_differs(fault, instance) if kind is Enum and not typo else fault
    headline = f"{subject} {'refers to the wrong kind of object' if kind is Ref else 'holds the wrong kind of value'}"
    advice = f"Put {expected} in its place."
    if hint := meant_hint(declared, value):
        headline, advice = _MISSPELT_INTEGER if kind is float else _MISSPELT_TRUTH
    hint = hint or comma_hint_at(instance, name)
    if isinstance(base, Select) and kind is Typed and value.type in instance.model.release.type_names:
        message = f"{label} must be {expected}, but is {found}"
        fault = _Fault("schema/type", message, name, expected, show(value), headline=headline, advice=advice)
        return _unless_edition_differs(fault, instance)
    if isinstance(base, Select) and kind is Typed:
        hint, _ = _hint(value.type[:100], tuple(base.values))
    elif isinstance(base, Select) and base.values and kind is not Ref:
        found, headline = f"{found}, without a type", f"{subject} has a value that does not say its type"
        advice = f"Write the value with its type, which can be {listing(sorted(base.values), 'or', 4)}."
    rule, target = ("schema/reference", instance.model.type_of(value)) if kind is Ref else ("schema/type", None)
    return _Fault(
        rule,
        f"{label} must be {expected}, but is {found}{hint}",
        name,
        expected,
        target or show(value),
        headline=headline,
        advice=advice,
    )


def _expected(declared: Type) -> str:
    base = base_of(declared)
    if isinstance(base, Simple):
        words = (
            f"a binary of at most {base.width} bits"
            if base.name == "BINARY" and base.width
            else SIMPLE_WORDS[base.name]
        )
        return words if declared is base else f"{words} ({declared.name})"
    if isinstance(base, Aggregate):
        return f"a list ({base.name})"
    if isinstance(base, Enumeration):
        return f"an item of {base.name}"
    if isinstance(base, Select):
        return f"an {base.name} ({listing(sorted([*base.entities, *base.values]), 'or', 4)})"
    return f"an {base.name}"


def _found(value: Any, instance: Instance) -> str:
    kind = type(value)
    if kind is Ref:
        return f"{value!r} {instance.model.type_of(value) or ''}".strip()
    if value is None:
        return "$"
    if kind is float:
        return f"the real {value!r}"
    return f"the {_CLASS_WORDS[kind]} {show(value)}" if kind in _CLASS_WORDS else show(value)
