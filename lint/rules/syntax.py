"""`syntax/`: what the reader got past. The reader makes these findings, which the rules here explain and fix."""

from dataclasses import replace
from inspect import cleandoc
from typing import Any, Unpack

from ifcj.lint.fix import Mend, Mending, by_writing, instance_fix, model_fix, setting, value_fix
from ifcj.lint.rule import Example, Remedy, Rule
from ifcj.model.access import fits_row
from ifcj.model.findings import Finding, Severity
from ifcj.model.header import ENTRIES
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Garbled, NotANumber, Row, Typed, is_blank
from ifcj.schemas.release import Aggregate, Attribute, Select, Type, base_of


def _rule(
    name: str, severity: Severity, clause: str, example: Example | None, doc: str, **remedy: Unpack[Remedy]
) -> Rule:
    return Rule(f"syntax/{name}", cleandoc(doc), severity=severity, clause=clause, example=example, **remedy)


def _file(name: str = "'a.ifc','',(''),(''),'','',''", schema: str = "IFC4", end: str = "ENDSEC;\n") -> str:
    header = f"FILE_DESCRIPTION((''),'2;1');\nFILE_NAME({name});\nFILE_SCHEMA(('{schema}'));"
    return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n#1=IFCMATERIAL('Oak',$,$);\n{end}END-ISO-10303-21;"


def _document(*items: str) -> str:
    return '{"type":"ifcJSON","ifcjFormat":1,"schemaIdentifier":"IFC4","data":[\n' + ",\n".join(items) + "\n]}"


def _grouping(member: str, listed: str) -> str:
    return _document(
        f'{{"type":"IfcGroup","globalId":"0aaaaaaaaaaaaaaaaaaaa1","isGroupedBy":[{listed}]}}',
        '{"type":"IfcWall","globalId":"0aaaaaaaaaaaaaaaaaaaa2"}',
        '{"type":"IfcRelAssignsToGroup","globalId":"0aaaaaaaaaaaaaaaaaaaa3",\n'
        f' "relatedObjects":[{{"type":"{member}","ref":"0aaaaaaaaaaaaaaaaaaaa2"}}],\n'
        ' "relatingGroup":{"type":"IfcGroup","ref":"0aaaaaaaaaaaaaaaaaaaa1"}}',
    )


_LISTED = '{"type":"IfcRelAssignsToGroup","ref":"0aaaaaaaaaaaaaaaaaaaa3"}'
_STEP = "ISO 10303-21"
# Past this, a real no longer holds each integer.
_LARGEST_EXACT = 2**53

duplicate_number = _rule(
    "duplicate-number",
    "error",
    f"{_STEP}, entity instance names",
    Example(
        "#10=IFCMATERIAL('Oak',$,$);\n#10=IFCMATERIAL('Ash',$,$);",
        "#10=IFCMATERIAL('Oak',$,$);\n#11=IFCMATERIAL('Ash',$,$);",
    ),
    """Each instance has a #number of its own.

    Most readers keep one of the two instances and drop the other. ifcj keeps both: references lead to
    the first, and the second gets a new number.
    """,
    headline="Two instances have the same #number",
    advice="Export again, or check which of the two each reference means. Files that were joined as text are the usual "
    "cause.",
    mender="exporter",
    fixes=(by_writing("Give the second instance a new #number. References lead to the first.", "unsafe"),),
)
damaged = _rule(
    "damaged",
    "error",
    f"{_STEP}, exchange structure",
    Example("#10=IFCCARTESIANPOINT((0.,,3.));", "#10=IFCCARTESIANPOINT((0.,1.,3.));"),
    """No instance had to be left out to read the file.

    ifcj refuses a file with a syntax error, such as a missing parenthesis, unless `--recover` is given. Then it
    leaves out each damaged instance and reads the rest. What was left out is not checked, and references to it
    lead nowhere.
    """,
    headline="A damaged part of the file was left out",
    advice="Get a whole copy of the file, or export it again.",
    mender="exporter",
    fixes=(by_writing("Leave the damaged part out.", "unsafe"),),
)
trailing_comma = _rule(
    "trailing-comma",
    "warning",
    f"{_STEP}, lists",
    Example("#10=IFCCARTESIANPOINT((0.,3.,));", "#10=IFCCARTESIANPOINT((0.,3.));"),
    """A comma stands only between two values.

    Strict readers reject a list that ends in a comma. ifcj reads and writes the list without it, so check that
    no last value is missing.
    """,
    headline="A list ends in a comma",
    advice="Check that no last value is missing, and remove the comma.",
    mender="exporter",
    fixes=(by_writing("Remove the comma."),),
)
print_directive = _rule(
    "print-directive",
    "note",
    f"{_STEP}, print control directives",
    Example(r"#10=IFCMATERIAL('Oak',\N\$,$);", "#10=IFCMATERIAL('Oak',$,$);"),
    """No `\\N\\` or `\\F\\` stands between the values or the instances.

    The standard allows them, to begin a new line or page in print, but many readers stop at them. ifcj passes
    over them, and does not write them.
    """,
    headline="The file holds directives for printing",
    advice="Remove each \\N\\ and \\F\\ between the values.",
    mender="exporter",
    fixes=(by_writing("Remove the directive."),),
)


@value_fix("unsafe")
def leave_out(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write $ where the attribute is optional."""
    word = value.value if type(value) is Typed else value
    return (
        setting(instance, attribute.name, None) if attribute.optional and type(word) in (NotANumber, Garbled) else None
    )


not_a_number = _rule(
    "not-a-number",
    "error",
    f"{_STEP}, reals",
    Example("#10=IFCQUANTITYAREA('Area',$,$,1.#INF,$);", "#10=IFCQUANTITYAREA('Area',$,$,12.5,$);"),
    """Every number is finite.

    SPF has no spelling for infinity or not-a-number. An exporter writes `1.#INF` or `-nan(ind)` when a
    computation has failed, and many readers stop at that word. ifcj keeps it as it is.
    """,
    headline="A number is infinite or undefined",
    advice="Look for an element with no size or a broken shape, whose computation has failed, and export again.",
    mender="exporter",
    fixes=(leave_out,),
)


@instance_fix("safe")
def split_dollars(instance: Instance, attribute: str) -> Mend | None:
    """Write $$ as $,$ if the instance lacks a value, and else as $."""
    assert instance.entity is not None
    if attribute not in instance or not _is_dollars(instance.raw(attribute)):
        return None
    split = tuple(item for each in instance.row for item in ([None] * len(each) if _is_dollars(each) else [each]))
    single = tuple(None if _is_dollars(each) else each for each in instance.row)
    # Values after the word would move, and then be read as other attributes than before.
    rows = [single, split] if all(each is None for each in single[instance.entity.positions[attribute] :]) else [single]
    row = next((each for each in rows if fits_row(instance.entity, each, instance.model)), None)
    return None if row is None else lambda changes: changes.set_row(instance.id, row)


def _is_dollars(value: Any) -> bool:
    return type(value) is Garbled and is_blank(value)


garbled = _rule(
    "garbled",
    "error",
    f"{_STEP}, parameters",
    Example("#10=IFCMATERIAL('Oak',$$,$);", "#10=IFCMATERIAL('Oak',$,$);"),
    """Every value is one that SPF can spell.

    A word such as `$$`, `#-1` or `..` stands where a value should be. Readers differ in what they make of
    it. ifcj keeps it as it is.
    """,
    headline="The file has a word that is no value, such as $$",
    advice="Write the value that was meant, or $ for none.",
    mender="exporter",
    fixes=(
        split_dollars,
        leave_out,
    ),
)


@value_fix("safe")
def add_point(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write the number with a decimal point."""
    reals = _with_reals(attribute.type, value)
    return setting(instance, attribute.name, reals) if repr(reals) != repr(value) else None


def _with_reals(declared: Type, value: Any) -> Any:
    base = base_of(declared)
    if isinstance(base, Aggregate) and type(value) is tuple:
        return tuple([_with_reals(base.item, each) for each in value])
    if isinstance(base, Select) and type(value) is Typed and value.type in base.values:
        return Typed(value.type, _with_reals(base.values[value.type], value.value))
    return float(value) if base.name == "REAL" and type(value) is int and abs(value) <= _LARGEST_EXACT else value


integer_for_real = _rule(
    "integer-for-real",
    "note",
    f"{_STEP}, reals",
    Example("#10=IFCCARTESIANPOINT((0,0,3));", "#10=IFCCARTESIANPOINT((0.,0.,3.));"),
    """A real is written with a decimal point.

    Strict readers reject `3` where the release declares a real. ifcj reads the same value, and writes `3.`.
    """,
    headline="Real numbers are written without a decimal point",
    advice="Write each real with a point, as in (0.,0.,3.). Only strict readers mind.",
    mender="exporter",
    fixes=(add_point,),
)
escape = _rule(
    "escape",
    "warning",
    f"{_STEP}, strings",
    Example(r"#10=IFCMATERIAL('B\X2\00E9ton',$,$);", r"#10=IFCMATERIAL('B\X2\00E9\X0\ton',$,$);"),
    """Each `\\X2\\` or `\\X4\\` escape holds whole characters and is closed.

    A broken escape is kept as plain text, and a code that is no character is read as U+FFFD. Either way
    the text is not what its author wrote. The same goes for an escape whose backslash is doubled, as in
    `\\\\X2\\\\00E9\\\\X0\\\\`, which a program leaves when it escapes a text twice.
    """,
    headline="A special character in a text is written wrongly",
    advice="Check the text, and type it again where it looks wrong.",
    mender="exporter",
)


@model_fix("safe")
def complete_header(model: Model, finding: Finding) -> Mend | None:
    """Write an empty text for each value that the header lacks, and put a single author or organisation in a list."""
    given = model.header.entries
    keywords = [keyword for keyword, _ in given]
    if finding.severity != "warning" or any(keywords.count(keyword) != 1 for keyword in ENTRIES):
        return None
    rows = [_completed(keyword, row) if keyword in ENTRIES else row for keyword, row in given]
    entries = tuple((keyword, row) for keyword, row in zip(keywords, rows, strict=True) if row is not None)
    if entries == given or len(entries) < len(given):
        return None

    def mend(changes: Mending) -> None:
        changes.header = replace(model.header, entries=entries)

    return mend


def _completed(keyword: str, row: Row) -> Row | None:
    """None if the entry has a fault that takes a guess to mend."""
    if len(row) != len(ENTRIES[keyword]):
        return None
    values = []
    for is_list, value in zip(ENTRIES[keyword].values(), row, strict=True):
        items = value if type(value) is tuple else (value,)
        texts = tuple("" if each is None else each for each in items) or ("",)
        if set(map(type, texts)) != {str} or (len(texts) > 1 and not is_list):
            return None
        values.append(texts if is_list else texts[0])
    return tuple(values)


header = _rule(
    "header",
    "warning",
    f"{_STEP}, header section",
    Example(_file("'a.ifc','',$,(''),'','',''"), _file()),
    """The header has FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, each once and with values of the right kind.

    Some readers refuse a file for its header. ifcj keeps a faulty entry as it is, but doubles an apostrophe
    that is not doubled. A time stamp that is not ISO 8601 is only a note.
    """,
    headline="The file's header is incomplete or faulty",
    advice="Fill in the author and the organisation in the export settings. An empty entry is written as '' or (''), "
    "not as $.",
    mender="exporter",
    fixes=(complete_header,),
)
section = _rule(
    "section",
    "warning",
    f"{_STEP}, exchange structure",
    Example(_file(end=""), _file()),
    """The instances stand in one DATA section, and the file ends after it.

    ifcj reads all instances, and writes them in one section. Several DATA sections are only a note. A
    section's name, the ANCHOR, REFERENCE and SIGNATURE sections, and text after the end of the file are not kept.
    """,
    headline="The file has a missing, further or unfinished section",
    advice="Check that the file is complete, and that nothing you need stands outside its DATA section.",
    mender="exporter",
)
release = _rule(
    "release",
    "note",
    f"{_STEP}, FILE_SCHEMA",
    Example(_file(schema="IFC4X3_RC3"), _file(schema="IFC4X3_ADD2")),
    """The file names a release that ifcj has a table of.

    Another name is read with the nearest release, so a finding may come from a difference between the two.
    For a document that names none, the release is a guess. `--schema` chooses one.
    """,
    headline="The model's release is not certain, so the nearest one is used",
    advice="Export to a final release, such as IFC4 or IFC4X3_ADD2, or choose one with --schema.",
    mender="exporter",
)
guessed_encoding = _rule(
    "guessed-encoding",
    "note",
    f"{_STEP}, basic alphabet",
    None,
    """The file is ASCII or UTF-8, or has a byte-order mark.

    The encoding of any other file is a guess, mostly Windows-1252. `--encoding` names the right one.
    """,
    headline="The file's encoding had to be guessed",
    advice="If names look wrong, give the right encoding with --encoding.",
    mender="exporter",
)
suspect_encoding = _rule(
    "suspect-encoding",
    "warning",
    f"{_STEP}, strings",
    Example(
        r"#10=IFCMATERIAL('\X\83R\X\83\X\93\X\83N\X\83\X\8A\X\81[\X\83g',$,$);",
        r"#10=IFCMATERIAL('\X2\30B330F330AF30EA30FC30C8\X0\',$,$);",
    ),
    """The bytes in `\\X\\` and `\\S\\` escapes are Latin-1, and text that is guessed to be Windows-1252 is that.

    Some exporters put Shift-JIS, GBK, Windows-1251 or UTF-8 there. ifcj follows the standard, so that the
    round trip is exact, but the text then looks wrong. The message names the likely encoding and shows a
    string in it. `--encoding` reads the file as it was meant.
    """,
    headline="Texts seem to be in another encoding than the file says",
    advice="Read the file with the --encoding that the message names.",
    mender="exporter",
)
archive = _rule(
    "archive",
    "note",
    "ifcZIP",
    None,
    """An archive holds nothing but the model.

    Textures and other members are not converted, so they are named.
    """,
    headline="The archive holds more than the model",
    advice="Keep the original archive if you need its other files.",
    mender="modeller",
)
duplicate_key = _rule(
    "duplicate-key",
    "error",
    "RFC 8259, section 4",
    Example(
        _document('{"type":"IfcMaterial","name":"Oak","name":"Ash"}'), _document('{"type":"IfcMaterial","name":"Ash"}')
    ),
    """A key stands once in a JSON object.

    The last value is read, as in JavaScript, and the others are lost.
    """,
    headline="An object has the same key twice",
    advice="Keep the value that is right, and remove the other.",
    mender="modeller",
    fixes=(by_writing("Keep the last value.", "unsafe"),),
)
inverse = _rule(
    "inverse",
    "warning",
    "ifcJSON, inverse attributes",
    Example(_grouping("IfcWall", ""), _grouping("IfcWall", _LISTED)),
    """An inverse attribute in a document lists just the relationships that hold its object.

    SPF stores only the relationships, so an edit of an inverse attribute alone has no effect. Edit the
    relationship, or leave the inverse attribute out.
    """,
    headline="An inverse attribute does not match the relationships",
    advice="Edit the relationship itself, or leave the inverse attribute out.",
    mender="modeller",
)
reference_type = _rule(
    "reference-type",
    "warning",
    "ifcJSON, references",
    Example(_grouping("IfcSlab", _LISTED), _grouping("IfcWall", _LISTED)),
    """The `type` of a reference is that of the object that it leads to.

    The `ref` decides. Another type means that the object was changed, or that the wrong UUID was pasted.
    """,
    headline="A reference names another type than its object has",
    advice="Check that the reference leads to the right object, and correct its 'type'.",
    mender="modeller",
)
