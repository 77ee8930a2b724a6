"""What a WHERE rule states, and the decorators that put it under the standard's labels.

A label is `Entity.Label` in each release that has it, or `IFC2X3:Entity.Label` in that release alone.
EXPRESS logic has three values, and only FALSE is a fault: a comparison with a missing value yields nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial
from inspect import cleandoc
from typing import Any, Unpack

from ifcj.lint.fix import Fix
from ifcj.lint.rule import Check, Fault, Remedy
from ifcj.model.findings import Mender
from ifcj.model.model import Model
from ifcj.model.wording import listing

WholeCheck = Callable[[Model], Iterable[Fault]]
PatternCheck = Callable[..., Iterator[Fault]]


@dataclass(frozen=True, slots=True, eq=False)
class Proposition:
    """What must hold under one or more labels. If there is no check, there is a `reason` for that.

    Without a `headline`, reports quote what must hold.
    """

    labels: tuple[str, ...]
    doc: str
    _: KW_ONLY
    reason: str | None = None
    check: Check | None = None
    check_model: WholeCheck | None = None
    pattern: "Pattern | None" = None
    headline: str | None = None
    advice: str | None = None
    mender: Mender = "exporter"
    fixes: tuple[Fix, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Pattern:
    """A proposition that recurs. The release tables say under which labels, and with which parameters."""

    name: str
    doc: str
    check: PatternCheck
    _: KW_ONLY
    headline: str = ""
    advice: str = ""
    mender: Mender = "exporter"
    fixes: tuple[Fix, ...] = ()

    def given(self, parameters: Mapping[str, Any]) -> Proposition:
        words = {key: value if isinstance(value, str) else listing(value, "or") for key, value in parameters.items()}
        doc, headline, advice = (text.format_map(words) for text in (self.doc, self.headline, self.advice))
        check = partial(self.check, **parameters)
        return Proposition(
            (), doc, check=check, pattern=self, headline=headline, advice=advice, mender=self.mender, fixes=self.fixes
        )


def where(*labels: str, **remedy: Unpack[Remedy]) -> Callable[[Check], Proposition]:
    """State a rule by a generator that takes one instance of the label's entity. Its docstring says what must hold."""
    return lambda check: Proposition(labels, cleandoc(check.__doc__ or ""), check=check, **remedy)


def where_model(*labels: str, **remedy: Unpack[Remedy]) -> Callable[[WholeCheck], Proposition]:
    """State a rule by a generator that takes the model, as a global RULE does. Each fault says what it is `on`."""
    return lambda check: Proposition(labels, cleandoc(check.__doc__ or ""), check_model=check, **remedy)


def pattern(name: str, **remedy: Unpack[Remedy]) -> Callable[[PatternCheck], Pattern]:
    """State a recurring rule by a generator that takes an instance and the parameters, which its texts may use."""
    return lambda check: Pattern(name, cleandoc(check.__doc__ or ""), check, **remedy)


def never_false(*labels: str, doc: str, why: str) -> Proposition:
    """List a rule that no instance of a sound structure can break. Both texts are whole sentences."""
    return Proposition(labels, doc, reason=f"Not checked, because it can never be false. {why}")


def mistaken(*labels: str, doc: str, why: str) -> Proposition:
    """List a rule that the standard gets wrong, so that it would fail sound models. Both texts are whole sentences."""
    return Proposition(labels, doc, reason=f"Not checked, because the standard gets it wrong. {why}")
