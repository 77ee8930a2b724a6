"""Reads an ifcJSON document into a model."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise, starmap
from operator import lt
from typing import Any

from ifcj.converter.ifcjson.envelope import HEADER_KEYS, KEYS, header_of, own_envelope
from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.read.document import Document, items_of, split_document, whole_document
from ifcj.converter.ifcjson.read.foreign.dialects import guess_release, is_envelope_type, refusal
from ifcj.converter.ifcjson.read.inverses import claims_of, completed, disagreement
from ifcj.converter.ifcjson.read.locator import JsonLocator
from ifcj.converter.ifcjson.read.numbering import Numbering
from ifcj.converter.ifcjson.read.part import Part, Statements
from ifcj.converter.ifcjson.read.part_reader import PartReader
from ifcj.converter.ifcjson.read.syntax import REPEATED, NotJson, pointer
from ifcj.converter.input.schema_name import choose_release
from ifcj.converter.input.text import Text, place
from ifcj.converter.spf.header import header_faults
from ifcj.converter.spf.rewrite import index_written
from ifcj.converter.spf.store import SpfStore, store_of
from ifcj.model.errors import ReadError
from ifcj.model.findings import Finding
from ifcj.model.index import Index
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.wording import did_you_mean, show
from ifcj.model.work import Runner
from ifcj.schemas.declarations import key_of
from ifcj.schemas.omissions import OMISSIONS
from ifcj.schemas.release import Release


def read_json(
    text: Text, file: str, schema: str | None, limits: Limits, run: Runner, notes: Iterable[Finding] = ()
) -> Model:
    """The text is UTF-8. Its objects become SPF statements, so that everything else has one form to work on."""
    try:
        document = split_document(text, limits)
        try:
            if document is not None:
                return _read(document, None, file, schema, run, list(notes))
        except NotJson as fault:
            if fault.limit or (document is not None and document.form == "lines"):
                raise
        return _read(*whole_document(text, limits), file, schema, run, list(notes))
    except NotJson as fault:
        where = place(text, fault.offset)
        raise (
            limits.refusal(fault.limit, file, *where) if fault.limit else ReadError(fault.cause, file, *where)
        ) from None
    except Unwritable as fault:
        raise ReadError(str(fault), file) from None


def _read(document: Document, whole: Any, file: str, schema: str | None, run: Runner, notes: list[Finding]) -> Model:
    """`whole` is the parsed document, unless that is in parts."""
    envelope, items = document.envelope, []
    if whole is not None:
        items = items_of(whole)[0]
    elif "ifcjFormat" not in envelope or not envelope.get("schemaIdentifier"):
        items = document.items(document.parts[0])[0]
    if cause := refusal(envelope, items):
        raise ReadError(cause, file)
    # An envelope with no `data` at all is the NDJSON of an empty model, unless that key is only misspelt.
    if whole is not None and type(envelope.get("data", [] if envelope.keys() <= KEYS else None)) is not list:
        raise ReadError("the document must have a list under 'data'", file)
    envelope = envelope if "ifcjFormat" in envelope else own_envelope(envelope)
    # What tells one release from another can be in any part.
    everything = items if whole is not None else (item for part in document.parts for item in document.items(part)[0])
    name, release = _release(envelope.get("schemaIdentifier"), everything, file, schema, notes)
    header = header_of(envelope, name)
    notes += _envelope_notes(envelope)
    notes += [
        Finding("syntax/header", "warning", fault, line=1, column=1) for _, fault in header_faults(header.entries)
    ]
    omitted = [each for each in OMISSIONS if type(envelope.get("omitted")) is list and each in envelope["omitted"]]

    reader, numbering = PartReader(document, release), Numbering(release)
    built = (
        run("reading", PartReader.part, reader, document.parts)
        if whole is None
        else [reader.built(document.parts[0], whole)[0].part]
    )
    parts = [(numbering.add(part), part) for part in built]
    numbering.settle()
    index, store = _indexed(parts, numbering, file)
    if max(store.lengths, default=0) > document.limits.instance_size:
        raise document.limits.refusal("instance_size", file)
    items_before = [0]
    for _, part in parts:
        items_before.append(items_before[-1] + len(part.tops))
    locator = JsonLocator(reader, numbering.numbers, [base for base, _ in parts], items_before, numbering.made_up())

    model = Model(file, release, header, index, store, locator, (), omitted)
    claims = claims_of(model, parts, numbering, everything=reader.foreign)
    merged: dict[int, int] = {}
    if reader.foreign and not numbering.had_ids:
        from ifcj.converter.ifcjson.read.foreign.copies import without_copies

        tops = {numbering.numbers[base + top] for base, part in parts for top in part.tops}
        model, claims, merged = without_copies(model, numbering.numbers, numbering.firsts(), tops, claims)
    model = completed(model, claims, reader.foreign)
    numbering.check_repeats(merged)
    numbers = [numbering.numbers[note.ordinal] for note in numbering.notes]
    keyed = [
        (replace(note.finding, express_id=merged.get(number, number)), note.key)
        for number, note in zip(numbers, numbering.notes, strict=True)
    ]
    for claim in claims:
        if finding := disagreement(model, claim, reader.foreign):
            keyed.append((replace(finding, express_id=claim.owner), key_of(claim.attribute)))
    notes += locator.locate_keys(list(dict.fromkeys(keyed)))
    return Model(file, release, header, model.index, store_of(model), locator, notes, omitted)


def _release(
    declared: Any, items: Iterable[Any], file: str, schema: str | None, notes: list[Finding]
) -> tuple[str, Release]:
    if type(declared) is not str or not declared:
        declared = None
        if schema is None:
            release = guess_release(items)
            message = f"the document names no release; it fits {release.name} best, and --schema chooses another"
            notes.append(Finding("syntax/release", "note", message))
            return release.name, release
    name, release, said = choose_release(declared, schema, file)
    notes += said
    return name, release


def _envelope_notes(envelope: dict[str, Any]) -> Iterator[Finding]:
    header = envelope.get("header") or {}
    # Other tools put keys of their own into the envelope.
    severity: Any = "error" if "ifcjFormat" in envelope else "warning"
    for path, value, known in (((), envelope, KEYS), (("header",), header, HEADER_KEYS)):
        for key in value:
            if key == REPEATED and type(value[key]) is list:
                message = f"{show(tuple(value[key]))} stands more than once in the envelope; the last is read"
                yield Finding("syntax/duplicate-key", "error", message, line=1, column=1, pointer=pointer(path))
            elif key not in known:
                message = f"the envelope has no key {show(key)}, so it is dropped{did_you_mean(key, known)}"
                yield Finding("schema/unknown-key", severity, message, line=1, column=1, pointer=pointer((*path, key)))
    if "ifcjFormat" in envelope and not is_envelope_type(envelope.get("type")):
        message = f"the envelope's 'type' must be 'ifcJSON', but is {show(envelope.get('type'))}"
        yield Finding("schema/type", "error", message, line=1, column=1, pointer="/type")


def _indexed(parts: list[tuple[int, Part]], numbering: Numbering, file: str) -> tuple[Index, SpfStore]:
    """All statements: by #number if the items of `data` are, as in most files, and else in the document's order."""
    texts = []
    for base, part in parts:
        numbering.check_suitability(part, base)
        texts.append(numbering.resolve(part.statements, base))
        part.statements = Statements()
    numbers = numbering.numbers
    in_order = not _ascending(numbers) and _ascending(numbers[base + top] for base, part in parts for top in part.tops)
    return index_written(texts, numbers, numbering.names, file, numbering.release, in_order)


def _ascending(numbers: Iterable[int]) -> bool:
    return all(starmap(lt, pairwise(numbers)))
