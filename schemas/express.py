"""Reads the declarations of an EXPRESS schema (ISO 10303-11) into a table of facts.

Expressions and algorithms are not kept: of a derived attribute the table has the name, and of a
WHERE rule the label, with the parameters if it follows a pattern.
"""

import re
from collections.abc import Iterator
from typing import Any

from ifcj.schemas.patterns import recognise

Facts = dict[str, Any]

_COMMENT_OR_STRING = re.compile(r"('[^']*')|\(\*.*?\*\)|--[^\n]*", re.S)
_DECLARATION = re.compile(r"\b(TYPE|ENTITY|RULE) (\w+)(.*?)\bEND_\1\b", re.S)
_STATEMENT = re.compile(r"(?:'[^']*'|[^';])+")
_SECTION = re.compile(r"(DERIVE|INVERSE|UNIQUE|WHERE)\b ?")
_AGGREGATE = re.compile(r"(LIST|SET|BAG|ARRAY) ?(?:\[ ?(\d+) ?: ?(\d+|\?) ?\])? ?OF (UNIQUE )?(.+)")
_SIZED = re.compile(r"(STRING|BINARY) ?\( ?(\d+) ?\)( ?FIXED)?")


def read_express(text: str) -> Facts:
    """Return the types, entities and global rules that `text` declares."""
    text = " ".join(_COMMENT_OR_STRING.sub(lambda match: match[1] or " ", text).split())
    schema = re.search(r"\bSCHEMA (\w+)", text)
    if schema is None:
        raise ValueError("no SCHEMA declaration")
    table: Facts = {"name": schema[1].upper(), "types": {}, "entities": {}, "rules": {}}
    expressions = {}
    for kind, name, body in _DECLARATION.findall(text):
        if kind == "TYPE":
            table["types"][name] = _type(body)
        elif kind == "ENTITY":
            table["entities"][name] = _entity(body)
            expressions[name] = _labelled(body, "WHERE")
        else:
            table["rules"][name] = list(_labelled(body, "WHERE"))
    _add_patterns(table["entities"], expressions)
    return table


def _add_patterns(entities: dict[str, Facts], expressions: dict[str, dict[str, str]]) -> None:
    spellings = {name.upper(): name for name in entities}
    for name, facts in entities.items():
        lineage = [facts]
        while lineage[-1].get("supertype") in entities:
            lineage.append(entities[lineage[-1]["supertype"]])
        attributes = {attribute[0] for each in lineage for attribute in each.get("attributes", ())}
        patterns = {label: recognise(text, attributes, spellings) for label, text in expressions[name].items()}
        facts |= _present({"patterns": _present(patterns)})


def _clauses(body: str) -> Iterator[tuple[str, str]]:
    """Yield each statement after a declaration's first, with the section that it stands in."""
    section = ""
    for statement in map(str.strip, _STATEMENT.findall(body.partition(";")[2])):
        if opening := _SECTION.match(statement):
            section, statement = opening[1], statement[opening.end() :]
        if statement:
            yield section, statement


def _labelled(body: str, wanted: str) -> dict[str, str]:
    pairs = (statement.partition(":") for section, statement in _clauses(body) if section == wanted)
    return {label.strip(): rest.strip() for label, _, rest in pairs}


def _names(text: str) -> list[str]:
    return re.findall(r"\w+", text[text.index("(") :])


def _type(body: str) -> Facts:
    definition = body.partition(";")[0].strip(" =")
    if definition.startswith("ENUMERATION"):
        return {"enumeration": [item.upper() for item in _names(definition)]}
    if definition.startswith("SELECT"):
        return {"select": _names(definition)}
    return _present({"underlying": _type_expression(definition), "where": list(_labelled(body, "WHERE"))})


def _type_expression(text: str) -> str | Facts:
    if sized := _SIZED.fullmatch(text):
        return _present({"simple": sized[1], "width": int(sized[2]), "fixed": bool(sized[3])})
    if aggregate := _AGGREGATE.fullmatch(text):
        kind, low, high, unique, item = aggregate.groups()
        least, most = int(low or 0), None if high in (None, "?") else int(high)
        if kind == "ARRAY":  # The bounds of an array are its indices, not its size.
            least = most = int(high) - least + 1
        facts = {"aggregate": kind, "min": least, "max": most, "unique": bool(unique), "of": _type_expression(item)}
        return _present(facts)
    if not re.fullmatch(r"\w+", text):
        raise ValueError(f"unsupported type: {text}")
    return text


def _entity(body: str) -> Facts:
    head = body.partition(";")[0]
    supertype = re.search(r"SUBTYPE OF ?\( ?(\w+)", head)
    derived = list(_labelled(body, "DERIVE"))
    return _present(
        {
            "supertype": supertype and supertype[1],
            "abstract": "ABSTRACT" in head.split(),
            "attributes": [_attribute(name, text) for name, text in _labelled(body, "").items()],
            "redeclared": [_last_name(name) for name in derived if "." in name],
            "derived": [name for name in derived if "." not in name],
            "inverses": [_inverse(name, text) for name, text in _labelled(body, "INVERSE").items()],
            "unique": {
                label: [_last_name(name) for name in text.split(",")]
                for label, text in _labelled(body, "UNIQUE").items()
            },
            "where": list(_labelled(body, "WHERE")),
        }
    )


def _attribute(name: str, text: str) -> list[Any]:
    return [name, _type_expression(text.removeprefix("OPTIONAL ")), text.startswith("OPTIONAL ")]


def _inverse(name: str, text: str) -> list[Any]:
    source, _, attribute = text.rpartition(" FOR ")
    declared = _type_expression(source)
    if isinstance(declared, str):
        return [name, declared, attribute, 1, 1, False]
    return [name, declared["of"], attribute, declared.get("min", 0), declared.get("max"), True]


def _last_name(qualified: str) -> str:
    return qualified.rpartition(".")[2].strip()


def _present(facts: Facts) -> Facts:
    return {key: value for key, value in facts.items() if value}
