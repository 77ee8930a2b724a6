"""What a rule is, and the decorators that it is written with."""

import pkgutil
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from inspect import cleandoc
from typing import Any, TypedDict, TypeVar, Unpack

from ifcj.lint.fix import Fix
from ifcj.lint.settings import Settings
from ifcj.model.errors import UnreadableError
from ifcj.model.findings import Mender, Severity
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.schemas.release import Release

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Fault:
    """What a check yields. The engine adds the rule, the place and the owners.

    `at` is the offending attribute. `on` is the faulty instance, if that is not the visited one.
    `severity` replaces the rule's own, unless the user has set one for the rule. `headline`, `advice` and `mender`
    replace the rule's too.
    """

    message: str
    _: KW_ONLY
    at: str | None = None
    on: Instance | None = None
    expected: str | None = None
    found: str | None = None
    severity: Severity | None = None
    figure: Mapping[str, Any] | None = None
    headline: str | None = None
    advice: str | None = None
    mender: Mender | None = None


@dataclass(frozen=True, slots=True)
class Example:
    """SPF instances that break a rule and instances that keep it. Tests put each into a minimal project."""

    bad: str
    good: str
    schema: str = "IFC4"


def example_file(data: str, schema: str = "IFC4", view: str = "ReferenceView") -> str:
    """A whole file, for an example in which the header matters, or what the project has or lacks."""
    header = f"FILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');\n"
    header += f"FILE_NAME('house.ifc','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));"
    return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;"


Check = Callable[[Instance], Iterable[Fault]]
ModelCheck = Callable[[Model, Settings], Iterable[Fault]]
Visits = str | tuple[str, ...] | Callable[[Release], Iterable[str]]


@dataclass(frozen=True, slots=True)
class Screened:
    """What a rule `visits` that most instances of its `types` cannot break. That saves parsing them.

    `may_fail` answers for all instances with one template. So it may look at which values are there, and at their
    types, but at no number, text or reference.
    """

    types: Callable[[Release], Iterable[str]]
    may_fail: Callable[[Instance], bool]

    def __call__(self, release: Release) -> Iterable[str]:
        return self.types(release)


class Remedy(TypedDict, total=False):
    """What is said of a rule's faults, and what is done about them."""

    headline: str
    advice: str
    mender: Mender
    fixes: tuple[Fix, ...]


class Options(Remedy, total=False):
    severity: Severity
    labels: tuple[str, ...]
    clause: str
    example: Example
    codes: tuple[str, ...]
    shares: str


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """A rule checks each instance that it `visits`, or the whole model, or names findings that come from the reader.

    The first line of `doc` says what must hold, and the rest why that matters. `labels` are the WHERE
    rules of the standard that it stands for: `IfcZone.WR1` in each release that has the label, or
    `IFC2X3:IfcZone.WR1` in that release alone. `codes` are the rules of buildingSMART's validation service that it
    stands for. `reason` says why it is not checked.

    Reports for people show the `headline`, which states the fault for all of its findings, the `advice` on how to
    mend it, and the `mender`, who usually can. Of the `fixes`, `ifcj fix` takes the first that applies to a
    finding, so the safe ones stand first.
    """

    name: str
    doc: str
    _: KW_ONLY
    severity: Severity = "error"
    labels: tuple[str, ...] = ()
    clause: str = ""
    example: Example | None = None
    codes: tuple[str, ...] = ()
    headline: str | None = None
    advice: str | None = None
    mender: Mender | None = None
    fixes: tuple[Fix, ...] = ()
    reason: str | None = None
    visits: Visits = ()
    check: Check | None = None
    check_model: ModelCheck | None = None
    # Rules on the whole model that name the same costly table here run in one process, which builds it once.
    shares: str | None = None

    @property
    def family(self) -> str:
        return self.name.partition("/")[0]

    @property
    def paragraphs(self) -> list[str]:
        return [" ".join(paragraph.split()) for paragraph in self.doc.split("\n\n") if paragraph.strip()]

    @property
    def summary(self) -> str:
        return " ".join(self.doc.partition("\n\n")[0].split())

    def labels_in(self, release: Release) -> list[str]:
        pairs = (label.rpartition(":") for label in self.labels)
        return [label for only, _, label in pairs if only in ("", release.name) and label in release.labels]

    def visited(self, release: Release) -> frozenset[str]:
        """The types whose instances it checks: named entities with their subtypes, or just what a function gives."""
        if callable(self.visits):
            return frozenset(self.visits(release))
        return release.families((self.visits,) if isinstance(self.visits, str) else self.visits)


def rule(name: str, *, visits: Visits, **options: Unpack[Options]) -> Callable[[Check], Rule]:
    """Make a rule of a generator that takes one instance. Its docstring explains the rule."""
    return lambda check: Rule(name, cleandoc(check.__doc__ or ""), visits=visits, check=check, **options)


def model_rule(name: str, **options: Unpack[Options]) -> Callable[[ModelCheck], Rule]:
    """Make a rule of a generator that takes the whole model. Each fault says which instance it is `on`."""
    return lambda check: Rule(name, cleandoc(check.__doc__ or ""), check_model=check, **options)


def in_releases(names: Collection[str], *entities: str) -> Visits:
    """What a rule `visits` that holds in some releases only: these entities, with their subtypes."""
    return lambda release: release.families(entities) if release.name in names else ()


def remembered(find: Callable[[Instance], T | None]) -> Callable[[Instance], T | None]:
    """Search a large instance once, however many others share it. An unreadable one gives None."""

    def known_in(model: Model) -> dict[int, T | None]:
        return {}

    def value_of(instance: Instance) -> T | None:
        known = instance.model.memo(known_in)
        if instance.id not in known:
            try:
                known[instance.id] = find(instance)
            except UnreadableError:
                known[instance.id] = None
        return known[instance.id]

    return value_of


def defined_in(package: str, kind: type[T]) -> list[T]:
    """What the modules of a package define of this class, so that no list of rules has to be kept."""
    names = (each.name for each in pkgutil.iter_modules(import_module(package).__path__))
    members = (member for name in names for member in vars(import_module(f"{package}.{name}")).values())
    return list(dict.fromkeys(member for member in members if isinstance(member, kind)))
