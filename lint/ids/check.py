"""Holds a model to each specification of some IDS files."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse, islice

from ifcj.lint.ids import rules
from ifcj.lint.ids.audit import idle_parts, impossibility
from ifcj.lint.ids.facets import AttributeCheck, Check, EntityCheck, PropertyCheck, check_of
from ifcj.lint.ids.failures import Failure, NearMiss
from ifcj.lint.ids.patterns import PatternError
from ifcj.lint.ids.population import Population
from ifcj.lint.ids.reader import read_ids
from ifcj.lint.ids.restrictions import ANY
from ifcj.lint.ids.specifications import Condition, Facet, Flaw, Ids, WrittenSpecification
from ifcj.lint.report import Specification
from ifcj.lint.rule import Rule
from ifcj.lint.settings import IdsFile
from ifcj.model.elements.lookup import Lookup
from ifcj.model.findings import Citation, Finding, once_for_each_cause
from ifcj.model.model import Model
from ifcj.model.wording import counted, listing, show

# Beside the objects, these can have properties or classifications.
_RESOURCES = ("IfcMaterial", "IfcMaterialDefinition", "IfcProfileDef")
# Each of these warnings costs a search for the name that was meant.
_MOST_IDLE = 20


def check_ids(model: Model, files: Iterable[IdsFile]) -> tuple[list[Finding], list[Specification]]:
    """The findings, still without their owners and places in the model, and the outcome of each specification."""
    survey = _Survey(model)
    findings: list[Finding] = []
    outcomes: list[Specification] = []
    for file in files:
        ids = read_ids(file.content, file.name)
        findings += [_on_the_ids(rules.flaw, ids.file, each) for each in ids.warnings]
        findings += _other_releases(ids, model)
        for written in ids.specifications:
            found, outcome = _SpecificationCheck(written, ids.file, survey).run()
            findings += found
            outcomes.append(outcome)
    doubts = once_for_each_cause(survey.lookup.unit_notes())
    return findings + [replace(each, rule=rules.unit.name, severity=rules.unit.severity) for each in doubts], outcomes


class _Survey:
    """What all specifications share of one model."""

    def __init__(self, model: Model) -> None:
        self.lookup = Lookup(model)
        self._present = frozenset(model.index.names)
        self._checks: dict[Facet, Check] = {}
        self._populations: dict[frozenset[str], Population] = {}

    def check_of(self, facet: Facet) -> Check:
        return self._checks.setdefault(facet, check_of(facet, self.lookup))

    def population(self, entities: Iterable[str], checks: Sequence[Check]) -> Population:
        """The instances of exactly these entities that meet all of these checks."""
        present = self._present.intersection(entities)
        if present not in self._populations:
            self._populations[present] = Population(self.lookup.numbers_of(present), self.lookup)
        population = self._populations[present]
        for check in checks if present else ():
            if not (isinstance(check, EntityCheck) and not check.facet.predefined_type and present <= check.classes):
                population = population.narrowed(check)
        return population

    def entities_for(self, checks: Sequence[Check]) -> Iterable[str]:
        """The entities whose instances may meet an applicability."""
        if isinstance(checks[0], EntityCheck):
            return checks[0].entities()
        attributes = [each for each in checks if isinstance(each, AttributeCheck)]
        if len(attributes) == len(checks):
            return [name for name in self._present if attributes[0].names_in(name)]
        return self.lookup.objects | self.lookup.model.release.families(_RESOURCES)


class _SpecificationCheck:
    def __init__(self, written: WrittenSpecification, file: str, survey: _Survey) -> None:
        self._written = written
        self._name = show(written.name)
        self._cited = Citation(file, written.number, written.name, written.line)
        self._survey = survey
        self._model = survey.lookup.model
        checks = (survey.check_of(each.facet) for each in written.applicability)
        self._applicability = sorted(checks, key=lambda check: not isinstance(check, EntityCheck))

    def run(self) -> tuple[list[Finding], Specification]:
        written, release = self._written, self._model.release
        try:
            if not (error := written.error or impossibility(written, release)):
                warnings = self._flaws((*written.warnings, *islice(idle_parts(written, release), _MOST_IDLE)))
                findings, outcome = self._checked()
                return warnings + findings, outcome
        except PatternError as cause:
            error = Flaw(written.line, str(cause))
        text = f"the specification {self._name} is not checked: {error.text}"
        finding = _on_the_ids(rules.invalid, self._cited.file, Flaw(error.line, text), self._cited)
        finding = replace(finding, headline=f"{self._name}: the specification cannot be checked")
        return [*self._flaws(written.warnings), finding], replace(self._outcome(0, 0, passed=False), checked=False)

    def _checked(self) -> tuple[list[Finding], Specification]:
        written, checks = self._written, self._applicability
        population = self._survey.population(self._survey.entities_for(checks), checks)
        if written.cardinality == "prohibited":
            findings = [self._prohibited(number) for number in population.numbers]
        else:
            findings = [finding for each in written.requirements for finding in self._unmet(each, population)]
        failed = len({finding.express_id for finding in findings})
        is_lacking = written.cardinality == "required" and not population.numbers
        passed_over = self._passed_over(population)
        if is_lacking:
            findings.append(self._nothing_applies(passed_over))
        else:
            unchecked = [*([self._subtypes(passed_over)] if passed_over else ()), *self._undecided()]
            # A specification that passes for want of elements gives a false sense of safety.
            findings += unchecked if population.numbers else [replace(each, severity="warning") for each in unchecked]
        return findings, self._outcome(len(population.numbers), failed, passed=not (failed or is_lacking))

    def _outcome(self, applicable: int, failed: int, passed: bool) -> Specification:
        written = self._written
        return Specification(
            self._cited.file,
            written.name,
            written.identifier,
            "pass" if passed else "fail",
            applicable,
            failed,
            model=self._model.file,
            cardinality=written.cardinality,
            description=written.description,
            number=written.number,
            line=written.line,
        )

    def _flaws(self, flaws: Iterable[Flaw]) -> list[Finding]:
        return [_on_the_ids(rules.flaw, self._cited.file, each, self._cited) for each in flaws]

    def _unmet(self, requirement: Condition, population: Population) -> Iterator[Finding]:
        check = self._survey.check_of(requirement.facet)
        cited = replace(self._cited, line=requirement.line, subject=check.subject)
        instructions = requirement.instructions or self._written.instructions
        for failure, numbers in population.failures(check, requirement.cardinality):
            wanted = check.wanted(failure.like)
            is_prohibited = requirement.cardinality == "prohibited"
            demand = f"{self._name} {'prohibits' if is_prohibited else 'requires'} {wanted}"
            message = f"{failure.subject} is {failure.found}, but {demand}"
            headline = f"{self._name}: {check.subject} {failure.fault}"
            advice = instructions or check.advice(failure.like, requirement.cardinality)
            for number, near_miss in zip(numbers, check.near_misses(numbers, failure), strict=True):
                remedy = near_miss if near_miss and near_miss.advice and not instructions else None
                yield Finding(
                    check.rule.name,
                    check.rule.severity,
                    _with_near_miss(message, near_miss),
                    express_id=number,
                    attribute=self._attribute(check, failure, number),
                    expected=f"not {wanted}" if is_prohibited else wanted,
                    found=failure.found,
                    headline=headline,
                    advice=remedy.advice if remedy else advice,
                    mender=remedy.mender if remedy else None,
                    specification=cited,
                )

    def _attribute(self, check: Check, failure: Failure, number: int) -> str | None:
        is_attribute = isinstance(check, AttributeCheck) and failure.subject in self._survey.lookup.instance(number)
        return failure.subject if is_attribute else None

    def _prohibited(self, number: int) -> Finding:
        return replace(
            self._finding(rules.prohibited, "the model has a prohibited element", f"prohibits {self._elements()}"),
            express_id=number,
            expected="no such element",
            found=self._model.type_of(number),
            advice=self._written.instructions,
        )

    def _nothing_applies(self, passed_over: str) -> Finding:
        hint = passed_over or self._last_obstacle()
        text = f"requires {self._elements()}, but the model has none{hint and '; '}{hint}"
        finding = self._finding(rules.nothing_applies, "the model has no element that it applies to", text)
        return replace(finding, expected="at least 1 element", found="none", advice=self._written.instructions)

    def _subtypes(self, passed_over: str) -> Finding:
        text = f"applies to {self._elements()}; {passed_over}"
        return self._finding(rules.subtypes, "elements of subtypes are not checked", text)

    def _undecided(self) -> Iterator[Finding]:
        """For each property that selects by its value: the elements that meet the facets before it, but have none."""
        first, *others = self._applicability
        if not isinstance(first, EntityCheck):
            return
        population = self._survey.population(first.entities(), [first])
        for check in others:
            if not population.numbers:
                return
            if isinstance(check, PropertyCheck) and check.facet.value:
                any_value = self._survey.check_of(replace(check.facet, data_type=None, value=ANY))
                having = population.narrowed(any_value).numbers
                if lacking := len(population.numbers) - len(having):
                    yield self._lacking(check, lacking, next(filterfalse(set(having).__contains__, population.numbers)))
            population = population.narrowed(check)

    def _lacking(self, check: Check, count: int, example: int) -> Finding:
        [seen] = check.observe([example])
        failure = check.failure(seen, "required")
        [near_miss] = check.near_misses([example], failure) if failure else [None]
        text = (
            f"applies where {check.subject} is {check.wanted()}, but passes over {counted(count, 'element')} "
            f"with no value for that, such as {show(self._survey.lookup.instance(example))}"
        )
        fault = f"elements without {check.subject} are not checked"
        finding = self._finding(rules.undecided, fault, _with_near_miss(text, near_miss))
        return replace(finding, specification=replace(self._cited, subject=check.subject))

    def _finding(self, rule: Rule, fault: str, text: str) -> Finding:
        message, headline = f"{self._name} {text}", f"{self._name}: {fault}"
        return Finding(rule.name, rule.severity, message, headline=headline, specification=self._cited)

    def _elements(self) -> str:
        """The applicability in words."""
        return f"an element where {listing([f'{each.subject} is {each.wanted()}' for each in self._applicability])}"

    def _passed_over(self, applicable: Population) -> str:
        """Words for the elements that it would apply to if subtypes matched, if there are any."""
        first, *others = self._applicability
        if not isinstance(first, EntityCheck):
            return ""
        in_subtypes = self._survey.population(first.subtypes(), [first.for_subtypes(), *others])
        numbers = set(in_subtypes.numbers).difference(applicable.numbers) if in_subtypes.numbers else ()
        counts = [f"{count:,} {name}" for name, count in Counter(map(self._model.type_of, numbers)).most_common()]
        return f"IDS matches only the exact class, so it passes over {listing(counts)}" if counts else ""

    def _last_obstacle(self) -> str:
        """Words for the facet at which the last elements of the right class dropped out."""
        checks = self._applicability
        if not isinstance(checks[0], EntityCheck):
            return ""
        population = self._survey.population(checks[0].entities(), [])
        for check in checks if population.numbers else ():
            if not (rest := population.narrowed(check)).numbers:
                failure, numbers = max(population.failures(check, "required"), key=lambda pair: len(pair[1]))
                [near_miss] = check.near_misses(numbers[:1], failure)
                found = f"on {counted(len(numbers), 'element')}, {failure.subject} is {failure.found}"
                return _with_near_miss(found, near_miss)
            population = rest
        return ""


def _with_near_miss(text: str, near_miss: NearMiss | None) -> str:
    return f"{text}; {near_miss.words}" if near_miss else text


def _on_the_ids(rule: Rule, file: str, flaw: Flaw, cited: Citation | None = None) -> Finding:
    return Finding(
        rule.name, rule.severity, flaw.text, file, line=flaw.line, specification=cited, headline=flaw.headline
    )


def _other_releases(ids: Ids, model: Model) -> Iterator[Finding]:
    others = [each for each in ids.specifications if each.releases and model.release.name not in each.releases]
    if others:
        releases = listing(sorted({name for each in others for name in each.releases}), "or")
        message = (
            f"the model is in {model.schema}, but {ids.file} has {counted(len(others), 'specification')} "
            f"for {releases}; the model is checked all the same"
        )
        yield Finding(rules.release.name, rules.release.severity, message, expected=releases, found=model.schema)
