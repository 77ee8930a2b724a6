"""Reads a document of ifcj's own. Its objects become SPF statements, so that all else has one form to work on."""

import pickle
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from io import BytesIO
from itertools import islice
from operator import lt
from typing import Any, ClassVar

from ifcj.converter.ifcjson.envelope import HEADER_KEYS, KEYS, EnvelopeNote, header_of
from ifcj.converter.ifcjson.read.document import Document, Span, items_of
from ifcj.converter.ifcjson.read.inverses import InverseList, InverseLists, completed, disagreement
from ifcj.converter.ifcjson.read.locator import JsonLocator, locate_in_envelope
from ifcj.converter.ifcjson.read.numbering import Numbering
from ifcj.converter.ifcjson.read.objects import PartReader
from ifcj.converter.ifcjson.read.part import Statements
from ifcj.converter.ifcjson.read.spellings import IDENTITY, Spellings, attributes_by_key, is_envelope_type
from ifcj.converter.ifcjson.read.steps import Steps
from ifcj.converter.ifcjson.read.syntax import REPEATED, objects_in
from ifcj.converter.input.schema_name import choose_release
from ifcj.converter.input.text import place
from ifcj.converter.spf.parser import Parser
from ifcj.converter.spf.scan import GUID_OF, NO_GUID
from ifcj.converter.spf.store import SpfStore, store_of
from ifcj.model.errors import ReadError
from ifcj.model.findings import Finding, Severity
from ifcj.model.index import Index
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.wording import did_you_mean, show
from ifcj.model.work import Runner, arrays_pay
from ifcj.schemas.json_schema import FORMAT
from ifcj.schemas.omissions import OMISSIONS
from ifcj.schemas.release import Release, load_release

# The model, the inverse lists that may disagree with it, and the #number that stands for each merged instance.
Related = tuple[Model, list[InverseList], dict[int, int]]

# About how much longer a document is than its SPF.
_BYTES_FOR_ONE_OF_SPF = 4
# On fewer bytes of SPF than this, the fixed cost of numpy's calls would show.
_FILLED_AT_ONCE = 1 << 19
# In the order of preference, where the document fits several equally.
_GUESSES = ("IFC4", "IFC2X3", "IFC4X3_ADD2", "IFC4X2", "IFC4X1", "IFC2X2_FINAL")


@dataclass(frozen=True)
class Reader:
    """`whole` is the parsed document, unless that is in parts. The reader of other tools' JSON is a subclass."""

    document: Document
    whole: Any
    file: str

    spellings: ClassVar = Spellings
    # How grave an unknown key in the envelope is.
    unknown_key: ClassVar[Severity] = "error"

    def read(self, schema: str | None, run: Runner, earlier: Iterable[Finding]) -> Model:
        document, file, envelope = self.document, self.file, self.envelope()
        name, release, notes = self._release(envelope.get("schemaIdentifier"), schema)
        if envelope.get("ifcjFormat"):
            notes = locate_in_envelope(document, [(each, ("schemaIdentifier",)) for each in notes])
        header, faults = header_of(envelope, name)
        notes += locate_in_envelope(document, [*self._envelope_notes(envelope), *faults])
        omitted = [each for each in OMISSIONS if type(envelope.get("omitted")) is list and each in envelope["omitted"]]

        reader, steps = PartReader(document, self.spellings(release)), _steps_for(document)
        if self.whole is None:
            built = run("reading", PartReader.part, reader, document.parts)
        else:
            built = iter([reader.built(document.parts[0], self.whole)[0].part()])
        # The statements wait in one buffer. The memory of thousands of small ones would not be given back when freed.
        numbering, waiting = Numbering(release, steps), BytesIO()
        for part in built:
            pickle.dump(numbering.add(part), waiting, pickle.HIGHEST_PROTOCOL)
        numbering.number_the_rest()
        index, store, listed = _indexed(waiting, numbering, file)
        if steps.highest(store.lengths) > document.limits.instance_size:
            raise document.limits.refusal("instance_size", file)
        before = numbering.objects_before, numbering.items_before
        made_up, untyped = numbering.made_up(), numbering.types_of(numbering.untyped)
        locator = JsonLocator(reader, steps, numbering.numbers, *before, made_up, untyped, numbering.had_ids)

        model = Model(file, release, header, index, store, locator, (), omitted)
        model, lists, merged = self.related(model, listed, numbering)
        numbering.check_repeats(merged)
        keyed = []
        for ordinal, key, finding in numbering.notes:
            number = numbering.numbers[ordinal]
            keyed.append((replace(finding, express_id=merged.get(number, number)), key))
        keyed += [(found, each.inverse.key) for each in lists if (found := disagreement(model, each))]
        notes += locator.locate_paths([(each, () if key is None else (key,)) for each, key in dict.fromkeys(keyed)])
        return Model(file, release, header, model.index, store_of(model), locator, [*earlier, *notes], omitted)

    def envelope(self) -> dict[str, Any]:
        """The envelope, unless it shows that the document cannot be read."""
        envelope = self.document.envelope
        version = envelope.get("ifcjFormat", FORMAT)
        if type(version) not in (int, float):
            cause = f"'ifcjFormat' must be a number such as {FORMAT}, but is {str(version)[:20]!r}"
            raise self._refusal(cause, "ifcjFormat")
        if version != FORMAT:
            cause = f"the document has ifcjFormat {str(version)[:20]}, and this ifcj reads {FORMAT}"
            raise self._refusal(f"{cause}; a later ifcj may read it", "ifcjFormat")
        # An envelope with no `data` at all is the NDJSON of an empty model, unless that key is only misspelt.
        if self.whole is not None and type(envelope.get("data", [] if envelope.keys() <= KEYS else None)) is not list:
            raise self._refusal("the document must have a list under 'data'", "data")
        return envelope

    def related(self, model: Model, listed: InverseLists, numbering: Numbering) -> Related:
        """Apply the inverse attributes: a relationship that stands inline in one may leave that end out."""
        lists = listed.doubtful(model)
        return completed(model, [(each, each.inline) for each in lists]), lists, {}

    def items(self, part: Span) -> list[Any]:
        return (self.document.items(part) if self.whole is None else items_of(self.whole))[0]

    def _refusal(self, cause: str, key: str) -> ReadError:
        [offset] = self.document.offsets_in_envelope([(key,)])
        return ReadError(cause, self.file, *place(self.document.text, offset))

    def _release(self, declared: Any, schema: str | None) -> tuple[str, Release, list[Finding]]:
        declared = declared if type(declared) is str and declared else None
        if declared is not None or schema is not None:
            try:
                return choose_release(declared, schema, self.file)
            except ReadError as error:
                raise self._refusal(error.cause, "schemaIdentifier") from None
        # What tells one release from another can be in any part.
        release = _guess_release(item for part in self.document.parts for item in self.items(part))
        message = f"the document names no release; it fits {release.name} best, and --schema chooses another"
        return release.name, release, [Finding("syntax/release", "note", message)]

    def _envelope_notes(self, envelope: dict[str, Any]) -> Iterator[EnvelopeNote]:
        for path, value, known in (((), envelope, KEYS), (("header",), envelope.get("header"), HEADER_KEYS)):
            for key, content in value.items() if type(value) is dict else ():
                if key == REPEATED and type(content) is list:
                    message = f"{show(tuple(content))} stands more than once in the envelope; the last is read"
                    yield Finding("syntax/duplicate-key", "error", message), path
                elif key not in known:
                    message = f"the envelope has no key {show(key)}, so it is dropped{did_you_mean(key, known)}"
                    yield Finding("schema/unknown-key", self.unknown_key, message), (*path, key)
        if not is_envelope_type(envelope.get("type")):
            message = f"the envelope's 'type' must be 'ifcJSON', but is {show(envelope.get('type'))}"
            yield Finding("schema/type", "error", message), ("type",)


def _guess_release(items: Iterable[Any]) -> Release:
    """The release that knows the most of the document's types and keys."""
    typed = (each for item in items for each in objects_in(item) if type(each.get("type")) is str)
    used = Counter((each["type"], key) for each in typed for key in each)
    unknown: dict[Release, int] = {}
    for release in map(load_release, _GUESSES):
        unknown[release] = sum(count for (name, key), count in used.items() if not _knows(release, name, key))
        if not unknown[release]:
            break
    return min(unknown, key=unknown.__getitem__)


def _knows(release: Release, name: str, key: str) -> bool:
    entity = release.entity(release.spell(name))
    if entity is None:
        return release.spell(name) in release.type_names
    return key in (*IDENTITY, "ref") or key.lower() in attributes_by_key(entity, any_case=True)


def _steps_for(document: Document) -> Steps:
    if arrays_pay(len(document.text) // _BYTES_FOR_ONE_OF_SPF):
        from ifcj.converter.ifcjson.read.array_steps import ArraySteps

        return ArraySteps()
    return Steps()


def _resolved(waiting: BytesIO, numbering: Numbering) -> tuple[bytes, InverseLists]:
    """The SPF and the inverse attributes of the parts that wait. This frees their buffer."""
    steps, listed, count = numbering.steps, InverseLists(numbering.steps), len(numbering.objects_before) - 1
    # Unlike a bytearray, BytesIO hands over its bytes without a copy.
    result, text, numbers = BytesIO(), b"", array("q")
    waiting.seek(0)
    for which in range(count):
        part: Statements = pickle.load(waiting)
        targets = numbering.targets(which, part)
        listed.add(part, targets)
        text, numbers = text + part.text, numbers + steps.take(targets, part.links)
        if len(text) >= _FILLED_AT_ONCE or which == count - 1:
            result.write(steps.filled(text, numbers))
            text, numbers = b"", array("q")
    waiting.close()
    return result.getvalue(), listed


def _indexed(waiting: BytesIO, numbering: Numbering, file: str) -> tuple[Index, SpfStore, InverseLists]:
    """All statements: by #number if the items of `data` are, as in most files, and else in the document's order."""
    steps, release, numbers, codes = numbering.steps, numbering.release, numbering.numbers, numbering.codes
    text, listed = _resolved(waiting, numbering)
    if not _ascending(numbers) and _ascending(numbering.tops()):
        order = steps.order_of(numbers)
        text = steps.reordered(text, order)
        numbers, codes = steps.take(numbers, order), steps.take(codes, order)
    starts, lengths = steps.spans_in(text)
    roots = release.family("IfcRoot")
    rooted = steps.places_of({code for code, name in enumerate(numbering.names) if name in roots}, codes)
    guids = bytearray()
    for position in rooted:
        guids += match[1] if (match := GUID_OF(text, starts[position])) else NO_GUID
    parser = Parser(spell=release.spell)
    store = SpfStore(file, text, parser, Limits(), starts, lengths, rooted, bytes(guids), canonical=True)
    return Index(numbers, codes, numbering.names), store, listed


def _ascending(numbers: "array[int]") -> bool:
    return all(map(lt, numbers, islice(numbers, 1, None)))
