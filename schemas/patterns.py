"""Recognises the WHERE rules that recur, and gives each as a pattern's name with its parameters.

The table keeps the parameters alone. What a pattern demands is written in `lint/where/patterns.py`.
"""

import re
from collections.abc import Container, Mapping
from typing import Any

_QUALIFIER = re.compile(r"SELF(?:\\\w+)?\.|(?<=')\w+\.|\b\w+Enum\.", re.I)
_BRACKETED_TEST = re.compile(r"\( ?([+-]\w+|\w+(?:=|<>|>=)[\w.]+) ?\)")

# The forms of each pattern, as `_plain` spells them. Each group is a parameter.
_FORMS = (
    ("user-defined", r"(?P<attribute>\w+)<>USERDEFINED OR \+(?P<name>\w+)"),
    ("user-defined", r"(?P<attribute>\w+)<>USERDEFINED OR\(\1=USERDEFINED AND \+(?P<name>\w+)\)"),
    ("typed-by", r"\(SIZEOF\(IsTypedBy\)=0\)OR\('(?P<entity>\w+)'IN TYPEOF\(IsTypedBy\[1\]\.RelatingType\)\)"),
    ("given", r"(?P<any_of>\+\w+(?: OR \+\w+)*)"),
    ("depends", r"-(?P<attribute>\w+) OR (?P<any_of>\+\w+(?: OR \+\w+)*)"),
    ("depends", r"NOT\(\+(?P<attribute>\w+) AND -(?P<any_of>\w+)\)"),
    ("depends", r"NOT\(-(?P<any_of>\w+) AND \+(?P<attribute>\w+)\)"),
    ("together", r"\(\+(?P<attribute>\w+) AND \+(?P<other>\w+)\)XOR\(-\1 AND -\2\)"),
    ("not-negative", r"(?P<attribute>\w+)>=0\.?0?"),
    ("unit-type", r"Unit\.UnitType=(?P<item>\w+)"),
    ("distinct", r"(?P<attribute>\w+):<>:(?P<other>\w+)"),
    ("distinct", r"SIZEOF\(QUERY\((\w+)<\*(?P<other>\w+)\|(?P<attribute>\w+):=:\1\)\)=0"),
    ("distinct", r"SIZEOF\(QUERY\((\w+)<\*(?P<other>\w+)\|\1:=:(?P<attribute>\w+)\)\)=0"),
    ("not-in-itself", r"SIZEOF\(QUERY\((\w+)<\*(?P<attribute>\w+)\|SELF:=:\1\)\)=0"),
)


def recognise(expression: str, attributes: Container[str], entities: Mapping[str, str]) -> list[Any] | None:
    """`[pattern, parameters]` for a rule of an entity with these explicit attributes, or None.

    `entities` spells each upper-case name. A rule that names what does not exist follows no pattern.
    """
    plain = _plain(expression)
    for name, form in _FORMS:
        if match := re.fullmatch(form, plain):
            parameters: dict[str, Any] = match.groupdict()
            named = [parameters[key] for key in ("attribute", "other", "name") if key in parameters]
            if "any_of" in parameters:
                parameters["any_of"] = parameters["any_of"].replace("+", "").split(" OR ")
                named += parameters["any_of"]
            if "entity" in parameters:
                parameters["entity"] = entities.get(parameters["entity"])
            if all(parameters.values()) and all(each in attributes for each in named):
                return [name, dict(sorted(parameters.items()))]
    return None


def _plain(expression: str) -> str:
    """One spelling for the many that the standard has: `+A` if A exists, `-A` if not, and few brackets."""
    text = re.sub(r" ?([^\w ]) ?", r"\1", _QUALIFIER.sub("", expression))
    text = re.sub(r"EXISTS\((\w+)\)", r" +\1 ", text)
    before = ""
    while text != before:
        before = text
        text = " ".join(_BRACKETED_TEST.sub(r" \1 ", text).split())
        text = re.sub(r"\bNOT (\w+)=", r"\1<>", text.replace("NOT +", "-"))
    text = re.sub(r" ?([()]) ?", r"\1", text)
    # A comparison with a missing value is not false anyway, so a guard before it changes nothing.
    guarded = re.fullmatch(r"-(\w+) OR (\1\b.*)|-(\w+) OR\((\3\b.*)\)", text)
    return (guarded[2] or guarded[4]) if guarded else text
