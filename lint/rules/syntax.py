"""`syntax/`: what the reader got past. The reader makes these findings, so the rules here only explain them."""

from inspect import cleandoc
from typing import Unpack

from ifcj.lint.rule import Example, Remedy, Rule
from ifcj.model.findings import Severity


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
)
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
)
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
