"""Reads IDS 1.0 and its drafts since 0.9.

Files seldom say truly which version they are, and no spelling has two meanings. So each is understood in any file.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

from ifcj.lint.ids.markup import Node, parse_markup
from ifcj.lint.ids.patterns import Pattern, PatternError
from ifcj.lint.ids.restrictions import ANY, BOUNDS, DIGITS, LENGTHS, Restriction, is_integer, number_in, time_in
from ifcj.lint.ids.specifications import (
    RELATIONS,
    AttributeFacet,
    ClassificationFacet,
    Condition,
    EntityFacet,
    Facet,
    Flaw,
    Ids,
    MaterialFacet,
    PartOfFacet,
    PropertyFacet,
    WrittenSpecification,
)
from ifcj.lint.report import Cardinality
from ifcj.model.errors import UsageError
from ifcj.model.times import time_of
from ifcj.model.wording import closest, did_you_mean, listing, show
from ifcj.schemas.release import READS

_NAMESPACE = "http://standards.buildingsmart.org/IDS"
_UNKNOWN_PART = "The IDS has a part that the standard does not know"
_ADDRESS = re.compile(r"[^@]++@[^.]++\..+")
_CARDINALITIES: tuple[Cardinality, ...] = get_args(Cardinality)
# Before 1.0, `use` and then the two counts stood for `cardinality`, and `measure` for `dataType`.
_OCCURS = ("cardinality", "use", "minOccurs", "maxOccurs")
_PROSE = ("name", "identifier", "description", "instructions", "uri", "ifcVersion")
_FACET_ATTRIBUTES = {"property": ("dataType", "measure"), "partOf": ("relation", "entity")}
_PARAMETERS = {
    "entity": ("name", "predefinedType"),
    "attribute": ("name", "value"),
    "property": ("propertySet", "baseName", "name", "value"),
    "classification": ("system", "value"),
    "material": ("value",),
    "partOf": ("entity",),
}
_LIMITS = ("enumeration", "pattern", *BOUNDS, *LENGTHS, *DIGITS, "whiteSpace")


class _NotUnderstood(Exception):
    def __init__(self, node: Node, text: str) -> None:
        super().__init__(text)
        self.flaw = Flaw(node.line, text)


def read_ids(content: bytes, file: str) -> Ids:
    """Raises UsageError if the file is no IDS at all. A faulty specification holds its own error."""
    root, warnings = parse_markup(content, file)
    if root.tag != "ids":
        raise UsageError(f"this is not an IDS: its root is <{root.tag}>, not <ids>", file, root.line)
    nodes = [node for each in root.children for node in _unwrapped(each) if node.tag != "info"]
    if not any(node.tag == "specification" for node in nodes):
        raise UsageError("the IDS has no <specification>, so there is nothing to check", file, root.line)
    reader = _SpecificationReader()
    specifications = (reader.read(node, number) for number, node in enumerate(nodes, start=1))
    return Ids(file, tuple(specifications), (*warnings, *_heading_flaws(root)))


def _unwrapped(node: Node) -> list[Node]:
    return node.children if node.tag == "specifications" else [node]


def _heading_flaws(root: Node) -> Iterator[Flaw]:
    if _NAMESPACE not in root.attributes.values():
        yield Flaw(root.line, f"the namespace {_NAMESPACE} is not declared", "The IDS does not declare its namespace")
    facts = {each.tag: each for info in root.children if info.tag == "info" for each in info.children}
    if "title" not in facts:
        yield Flaw(root.line, "the IDS has no <title> in its <info>", "The IDS has no title")
    if (author := facts.get("author")) and not _ADDRESS.fullmatch(author.text.strip()):
        text = f"the author {show(author.text.strip())} is no e-mail address"
        yield Flaw(author.line, text, "The author of the IDS is not given as an e-mail address")
    if (date := facts.get("date")) and not time_of("IfcDate", date.text):
        text = f"the date {show(date.text.strip())} is not written like 2026-01-31"
        yield Flaw(date.line, text, "The date of the IDS is not in the standard's form")


class _SpecificationReader:
    def __init__(self) -> None:
        self._warnings: list[Flaw] = []
        # Equal restrictions are one object, so that what it has matched is known to each specification.
        self._restrictions: dict[Restriction, Restriction] = {}

    def read(self, node: Node, number: int) -> WrittenSpecification:
        self._warnings.clear()
        name, identifier, description, instructions = (
            _attribute(node, each) for each in ("name", "identifier", "description", "instructions")
        )
        heading = WrittenSpecification(
            number=number,
            line=node.line,
            name=name or identifier or f"specification {number}",
            identifier=identifier,
            description=description,
            instructions=instructions,
        )
        try:
            if node.tag != "specification":
                raise _NotUnderstood(node, f"<{node.tag}> stands where a <specification> must")
            if name is None:
                self._warn(node, "the specification has no name", "A specification has no name")
            whole = self._completed(heading, node)
        except _NotUnderstood as error:
            whole = replace(heading, error=error.flaw)
        return replace(whole, warnings=tuple(self._warnings))

    def _completed(self, heading: WrittenSpecification, node: Node) -> WrittenSpecification:
        self._check_attributes(node)
        parts = _children(node, ("applicability", "requirements"))
        applicability = parts.get("applicability")
        if applicability is None or not applicability.children:
            raise _NotUnderstood(applicability or node, "it does not say what it applies to")
        for part in parts.values():
            self._check_attributes(part)
        conditions = tuple(map(self._condition, applicability.children))
        for child, condition in zip(applicability.children, conditions, strict=True):
            if condition.cardinality != "required":
                raise _NotUnderstood(child, f"a facet of the applicability cannot be {condition.cardinality}")
        return replace(
            heading,
            releases=self._releases(node),
            # Until 0.9.6 the counts stood on the specification itself.
            cardinality=self._cardinality(applicability) or self._cardinality(node) or "required",
            applicability=conditions,
            requirements=tuple(map(self._condition, parts["requirements"].children if "requirements" in parts else ())),
        )

    def _warn(self, node: Node, text: str, headline: str) -> None:
        self._warnings.append(Flaw(node.line, text, headline))

    def _check_attributes(self, node: Node) -> None:
        meaningful = (*_OCCURS, *_FACET_ATTRIBUTES.get(node.tag, ()))
        known = {name.lower() for name in (*meaningful, *_PROSE)}
        for name in node.attributes:
            if name.lower() in known or ":" in name or name == "xmlns":
                continue
            text = f"<{node.tag}> has no attribute {show(name)}"
            if meant := closest(name, meaningful):
                raise _NotUnderstood(node, f"{text}; did you mean '{meant}'?")
            self._warn(node, f"{text}, so that is ignored", _UNKNOWN_PART)

    def _releases(self, node: Node) -> tuple[str, ...]:
        releases = []
        written = (_attribute(node, "ifcVersion") or "").replace(",", " ").split()
        if not written:
            self._warn(node, "the specification has no ifcVersion", "A specification names no release of IFC")
        for word in written:
            if release := next((name for name, pattern in READS.items() if re.match(pattern, word.upper())), None):
                releases.append(release)
            else:
                self._warn(
                    node,
                    f"the ifcVersion {show(word)} is no release of IFC",
                    "A specification names an unknown release of IFC",
                )
        return tuple(dict.fromkeys(releases))

    def _cardinality(self, node: Node) -> Cardinality | None:
        if word := _attribute(node, "cardinality") or _attribute(node, "use"):
            for cardinality in _CARDINALITIES:
                if word.lower() == cardinality:
                    return cardinality
            raise _NotUnderstood(node, f"the cardinality must be {listing(_CARDINALITIES, 'or')}, not {show(word)}")
        least, most = _attribute(node, "minOccurs"), _attribute(node, "maxOccurs")
        if least not in (None, "0", "1") or most not in (None, "0", "1", "unbounded") or (least, most) == ("1", "0"):
            counts = f"minOccurs={show(least or '1')} and maxOccurs={show(most or 'unbounded')}"
            raise _NotUnderstood(node, f"{counts} mean neither required, optional nor prohibited")
        if most == "1" and node.tag not in _PARAMETERS:
            text = "IDS cannot limit the number of elements, so maxOccurs='1' is read as 'unbounded'"
            self._warn(node, text, "A specification tries to limit the number of its elements")
        if least is None and most is None:
            return None
        return "prohibited" if most == "0" else "optional" if least == "0" else "required"

    def _condition(self, node: Node) -> Condition:
        _check_tag(node, _PARAMETERS, "a facet")
        self._check_attributes(node)
        cardinality = self._cardinality(node) or "required"
        return Condition(self._facet(node), node.line, cardinality, _attribute(node, "instructions"))

    def _facet(self, node: Node) -> Facet:
        if node.tag == "entity":
            return self._entity(node)
        if node.tag == "partOf":
            return self._part_of(node)
        given = self._parameters(node)
        if node.tag == "material":
            return MaterialFacet(given.get("value"))
        if node.tag == "classification":
            return ClassificationFacet(given.get("system"), given.get("value"))
        if node.tag == "attribute":
            return AttributeFacet(_needed(node, given, "name"), given.get("value"))
        name = given.get("name") or _needed(node, given, "baseName")
        return PropertyFacet(_needed(node, given, "propertySet"), name, _data_type(node), given.get("value"))

    def _entity(self, node: Node) -> EntityFacet:
        given = self._parameters(node)
        return EntityFacet(_needed(node, given, "name"), given.get("predefinedType"))

    def _part_of(self, node: Node) -> PartOfFacet:
        relations = {name.upper(): name for name in RELATIONS}
        words = (_attribute(node, "relation") or "").upper().split()
        for word in words:
            if word not in relations:
                raise _NotUnderstood(node, f"partOf cannot follow {show(word)}{did_you_mean(word, relations)}")
        followed = tuple(name for word, name in relations.items() if word in words or not words)
        # The drafts name the whole in an attribute, or by a bare value, or not at all.
        entity = _children(node, ("entity",)).get("entity")
        if entity is None:
            name = _attribute(node, "entity")
            return PartOfFacet(EntityFacet(Restriction((name.upper(),)) if name else ANY), followed)
        if any(child.tag in _PARAMETERS["entity"] for child in entity.children):
            return PartOfFacet(self._entity(entity), followed)
        return PartOfFacet(EntityFacet(self._value(entity) or ANY), followed)

    def _parameters(self, node: Node) -> dict[str, Restriction]:
        values = ((name, self._value(child)) for name, child in _children(node, _PARAMETERS[node.tag]).items())
        return {name: value for name, value in values if value is not None}

    def _value(self, node: Node) -> Restriction | None:
        if not node.children:
            if not (text := node.text.strip()):
                self._warn(node, f"<{node.tag}> is empty, so it is ignored", "A value in the IDS is empty")
                return None
            self._warn(
                node,
                f"the text of <{node.tag}> belongs in a <simpleValue>",
                "A value in the IDS lacks its <simpleValue>",
            )
            return Restriction((text,))
        for child in node.children:
            _check_tag(child, ("simpleValue", "restriction"), "a value")
        first, *others = (self._restriction(each) for each in node.children)
        value = replace(first, alternatives=tuple(others))
        return self._restrictions.setdefault(value, value)

    def _restriction(self, node: Node) -> Restriction:
        if node.tag == "simpleValue":
            return Restriction((self._simple_value(node),))
        limits: dict[str, list[tuple[Node, str]]] = {name: [] for name in _LIMITS}
        for child in node.children:
            if child.tag != "annotation":
                _check_tag(child, _LIMITS, "a part of a restriction")
                if "value" not in child.attributes:
                    raise _NotUnderstood(child, f"<{child.tag}> has no value")
                limits[child.tag].append((child, child.attributes["value"]))
        for child, _ in limits["whiteSpace"]:
            self._warn(child, "IDS has no <whiteSpace>, so that is ignored", _UNKNOWN_PART)
        return Restriction(
            tuple(text for _, text in limits["enumeration"]),
            tuple(self._pattern(*each) for each in limits["pattern"]),
            tuple((name, _bound(*each)) for name in BOUNDS for each in limits[name]),
            tuple((name, _count(*each)) for name in LENGTHS for each in limits[name]),
            tuple((name, _count(*each)) for name in DIGITS for each in limits[name]),
        )

    def _simple_value(self, node: Node) -> str:
        text, bare = node.text, node.text.strip()
        if node.children or not text:
            raise _NotUnderstood(node, "a <simpleValue> must hold text and nothing else")
        # A formatter puts the text on a line of its own.
        if bare and "\n" in text.replace(bare, ""):
            self._warn(
                node, f"the line breaks around {show(bare)} are ignored", "A value in the IDS has line breaks around it"
            )
            return bare
        if text != bare:
            flaw = f"{show(text)} begins or ends with a blank, which a text must then have too"
            self._warn(node, flaw, "A value in the IDS begins or ends with a blank")
        return text

    def _pattern(self, node: Node, source: str) -> Pattern:
        try:
            pattern = Pattern(source)
        except PatternError as error:
            raise _NotUnderstood(node, f"the pattern {show(source)} is not valid: {error}") from None
        if pattern.borrowed:
            signs = listing([show(each) for each in pattern.borrowed])
            text = f"XML Schema has no {signs}, so other programs may refuse the pattern {show(source)}"
            self._warn(node, text, "A pattern uses signs that XML Schema does not have")
        if source.startswith("^") or (source.endswith("$") and not source.endswith("\\$")):
            text = "is a plain character, which a text must then have too; a pattern always spans the whole text"
            self._warn(
                node, f"in the pattern {show(source)}, a ^ or $ {text}", "A pattern begins with ^ or ends with $"
            )
        return pattern


def _attribute(node: Node, name: str) -> str | None:
    """In any letter case, since the drafts write `datatype`."""
    return next((text.strip() or None for key, text in node.attributes.items() if key.lower() == name.lower()), None)


def _check_tag(node: Node, known: Iterable[str], role: str) -> None:
    if node.tag not in known:
        raise _NotUnderstood(node, f"<{node.tag}> is not {role}{did_you_mean(node.tag, known)}")


def _children(node: Node, known: Iterable[str]) -> dict[str, Node]:
    found: dict[str, Node] = {}
    for child in node.children:
        _check_tag(child, known, f"a part of <{node.tag}>")
        if found.setdefault(child.tag, child) is not child:
            raise _NotUnderstood(child, f"<{node.tag}> has more than one <{child.tag}>")
    return found


def _needed(node: Node, given: dict[str, Restriction], name: str) -> Restriction:
    if name not in given:
        raise _NotUnderstood(node, f"<{node.tag}> has no <{name}>")
    return given[name]


def _data_type(node: Node) -> str | None:
    if name := _attribute(node, "dataType"):
        return name.upper()
    # The first drafts leave out the ends of a measure's name, and have words for values that are no measure.
    measure = (_attribute(node, "measure") or "").upper()
    if measure in ("", "STRING", "NUMBER", "BOOLEAN"):
        return None
    return measure if measure.startswith("IFC") else f"IFC{measure}MEASURE"


def _bound(node: Node, text: str) -> str:
    if number_in(text) is None and time_in(text) is None:
        hint = "; write decimals with a point, and no mark for thousands" if "," in text else ""
        raise _NotUnderstood(node, f"the {node.tag} {show(text)} is neither a number nor a date{hint}")
    return text


def _count(node: Node, text: str) -> int:
    if not is_integer(text) or int(text) < 0:
        raise _NotUnderstood(node, f"the {node.tag} {show(text)} is not a whole number")
    return int(text)
