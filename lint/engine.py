"""Runs rules over a model: each instance is parsed once, and only if some rule visits its type."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, filterfalse

from ifcj.lint.families import family_of
from ifcj.lint.fix import first_applying
from ifcj.lint.overlap import after_other_families, after_reader, after_schema, is_reported
from ifcj.lint.owners import with_owners
from ifcj.lint.registry import selected_rules, severity_override
from ifcj.lint.report import Specification
from ifcj.lint.rule import Fault, Rule, Screened
from ifcj.lint.rules.schema import spelling, structure
from ifcj.lint.schema.check import FlatObject, SchemaCheck, Sieve
from ifcj.lint.schema.document import Written, document_findings
from ifcj.lint.settings import Settings
from ifcj.model.errors import IfcjError, UsageError
from ifcj.model.findings import Finding, Severity, amended
from ifcj.model.instance import Instance
from ifcj.model.links import Links, all_links
from ifcj.model.model import Model
from ifcj.model.work import Runner

_ON_AN_IDS = ("ids/flaw", "ids/invalid")


def lint_model(
    model: Model, settings: Settings, flat_object: FlatObject, sieve: Sieve, written: Written | None, run: Runner
) -> tuple[list[Finding], list[Specification]]:
    """All findings of the selected rules, complete and in the file's order, and the outcomes of any IDS.

    `written` is the document that the model was read from, if the published JSON Schema speaks for it.
    """
    checker = _RuleChecker(model, settings)
    families = {rule.family for rule in checker.rules.values()}
    found, links = ([], None) if families == {"ids"} else _rule_findings(checker, flat_object, sieve, written, run)
    specifications: list[Specification] = []
    if settings.ids_files and "ids" in families:
        from ifcj.lint.ids.check import check_ids

        of_ids, specifications = check_ids(model, settings.ids_files)
        found += [each for each in of_ids if each.rule in checker.rules]
    overrides = {name: severity_override(name, settings) for name in {finding.rule for finding in found}}
    model.prefetch([each.express_id for each in found if each.express_id and checker.rules[each.rule].fixes])
    found = [_completed(each, checker.rules[each.rule], model, overrides[each.rule]) for each in found]
    found = model.locator.locate(with_owners(model, found, links))
    found.sort(
        key=lambda each: (each.file == model.file, each.line or 0, each.column or 0, each.express_id or 0, each.rule)
    )
    return found, specifications


def _rule_findings(
    checker: "_RuleChecker", flat_object: FlatObject, sieve: Sieve, written: Written | None, run: Runner
) -> tuple[list[Finding], list[Links]]:
    """What the reader, JSON Schema and the rules find, and all references of the model."""
    model = checker.model
    rejected, spared, links = SchemaCheck(model, flat_object, sieve, checker.is_spared).run(run)
    model.remember(all_links, links, share=True)
    found = [each for each in (*model.notes, *after_reader(rejected, model.notes)) if each.rule in checker.rules]
    parts = run("checking rules", _RuleChecker.work, checker, checker.tasks(spared))
    found = after_other_families(found + after_schema(chain.from_iterable(parts), found), checker.rules)
    # These come last and hide nothing: the model holds such a value, so the rules have judged it.
    if written and {structure.name, spelling.name} & checker.rules.keys():
        found += [each for each in document_findings(model, written, flat_object, run) if each.rule in checker.rules]
    return found, links


def _completed(finding: Finding, rule: Rule, model: Model, severity: Severity | None) -> Finding:
    """The finding with the user's severity, its kind of fix, and its rule's words where it has none of its own."""
    planned = first_applying(rule.fixes, model, finding)
    return amended(
        finding,
        file=finding.file if finding.rule in _ON_AN_IDS else model.file,
        severity=severity or finding.severity,
        headline=finding.headline or rule.headline,
        advice=finding.advice or rule.advice,
        mender=finding.mender or rule.mender,
        fix=planned[0].safety if planned else None,
    )


class _RuleChecker:
    """Holds a model to the selected rules, task by task. A worker process finds the rules anew."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self.model = model
        self.settings = settings

    def __reduce__(self) -> tuple[type, tuple[Model, Settings]]:
        return _RuleChecker, (self.model, self.settings)

    @cached_property
    def rules(self) -> dict[str, Rule]:
        return {rule.name: rule for rule in selected_rules(self.settings)}

    @cached_property
    def visitors(self) -> dict[str, list[Rule]]:
        present = frozenset(self.model.index.names)
        found: dict[str, list[Rule]] = {}
        for rule in self.rules.values():
            for name in rule.visited(self.model.release) & present if rule.check else ():
                found.setdefault(name, []).append(rule)
        return found

    @cached_property
    def groups(self) -> dict[str, list[Rule]]:
        """The rules on the whole model. Those that share a table come first, because they take the longest."""
        found: dict[str, list[Rule]] = {}
        for rule in sorted(self.rules.values(), key=lambda rule: not rule.shares):
            if rule.check_model:
                found.setdefault(rule.shares or rule.name, []).append(rule)
        return found

    def is_spared(self, instance: Instance) -> bool:
        """Whether rules visit its type, but none can find a fault in an instance with its signature."""
        screens = [rule.visits for rule in self.visitors.get(instance.type, ())]
        return bool(screens) and all(isinstance(each, Screened) and not each.may_fail(instance) for each in screens)

    def tasks(self, spared: Iterable[int]) -> list[str | Sequence[int]]:
        """The names of the groups of rules on the whole model, then runs of the positions to visit."""
        positions = list(filterfalse(set(spared).__contains__, self.model.index.of_types(self.visitors)))
        return [*self.groups, *self.model.store.batches(positions, long=True)]

    def work(self, task: str | Sequence[int]) -> list[Finding]:
        if isinstance(task, str):
            return [finding for rule in self.groups[task] for finding in self._check_model(rule)]
        return list(self._visit(task))

    def _check_model(self, rule: Rule) -> Iterator[Finding]:
        assert rule.check_model is not None
        family = family_of(rule.name)
        try:
            for fault in rule.check_model(self.model, family.settings_from(self.settings) if family else self.settings):
                yield _finding(rule, fault, None)
        except Exception as error:
            self._handle(error, rule, "the model")

    def _visit(self, positions: Sequence[int]) -> Iterator[Finding]:
        visitors = self.visitors
        for instance in self.model.lazily_at(positions):
            for rule in visitors[instance.type]:
                try:
                    for fault in rule.check(instance):  # type: ignore[misc]
                        yield _finding(rule, fault, instance)
                except Exception as error:
                    self._handle(error, rule, instance)

    def _handle(self, error: Exception, rule: Rule, subject: object) -> None:
        if is_reported(error):
            return
        if isinstance(error, IfcjError | MemoryError):
            raise error
        cause = f"rule {rule.name} failed on {subject}: {type(error).__name__}: {error}"
        raise UsageError(f"{cause}; --ignore {rule.name} skips it", self.model.file) from error


def _finding(rule: Rule, fault: Fault, visited: Instance | None) -> Finding:
    instance = fault.on or visited
    return Finding(
        rule.name,
        fault.severity or rule.severity,
        fault.message,
        express_id=instance.id if instance else None,
        attribute=fault.at,
        expected=fault.expected,
        found=fault.found,
        figure=fault.figure,
        headline=fault.headline,
        advice=fault.advice,
        mender=fault.mender,
    )
