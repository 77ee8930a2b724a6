"""A passing and a failing case for each WHERE rule. Each module's `CASES` go with one module of lint/where/."""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Case:
    """Drafts that keep and that break the rule with this label, which may start with a release.

    `good` and `bad` are each one model or a list of models, and a model is a draft or a tuple of drafts.
    The case runs under each label that the same proposition has on the same entity, in each release that
    can hold the drafts, or `only` in those named. `says` is a part of the first bad model's message.
    """

    label: str
    _: KW_ONLY
    good: object
    bad: object
    says: str = ""
    only: tuple[str, ...] = ()
