"""`schema/`: the structure of instances. `ifcj.lint.schema` makes the findings, and the rules here explain them."""

from inspect import cleandoc
from typing import Unpack

from ifcj.lint.rule import Example, Remedy, Rule
from ifcj.model.findings import Severity

_OAK = "#10=IFCMATERIAL('Oak',$,$);"


def _rule(
    name: str, clause: str, bad: str, good: str, doc: str, severity: Severity = "error", **remedy: Unpack[Remedy]
) -> Rule:
    return Rule(name, cleandoc(doc), severity=severity, clause=clause, example=Example(bad, good), **remedy)


def _document(attributes: str) -> str:
    envelope = '"type":"ifcJSON","ifcjFormat":1,"schemaIdentifier":"IFC4"'
    return f'{{{envelope},"data":[\n{{"type":"IfcMaterial",{attributes}}}\n]}}'


unknown_type = _rule(
    "schema/unknown-type",
    "ISO 10303-21, entity instances",
    "#10=IFCMATERIEL('Oak',$,$);",
    _OAK,
    """Each instance is of an entity that the release declares.

    Other tools drop the instance, and all that refers to it breaks. The usual causes are a misspelt name,
    or a file that names the wrong release.
    """,
    headline="The model uses an entity that its release does not have",
    advice="Correct the entity's name, or name the right release in the file's header.",
    mender="exporter",
)
abstract_type = _rule(
    "schema/abstract-type",
    "ISO 10303-11, abstract supertypes",
    "#10=IFCELEMENT('0aaaaaaaaaaaaaaaaaaa10',$,$,$,$,$,$,$);",
    "#10=IFCWALL('0aaaaaaaaaaaaaaaaaaa10',$,$,$,$,$,$,$,$);",
    """No instance is of an abstract entity.

    An abstract entity only gathers what its subtypes share, so no tool knows how to treat an instance of it.
    """,
    headline="The model uses an abstract entity",
    advice="Export it as one of the entity's subtypes.",
    mender="exporter",
)
attribute_count = _rule(
    "schema/attribute-count",
    "ISO 10303-21, mapping of entities",
    "#10=IFCMATERIAL('Oak');",
    _OAK,
    """An instance has as many values as its entity has attributes.

    SPF matches values with attributes by position, so the values may have slipped. The usual cause is an
    instance written for another release.
    """,
    headline="An instance has the wrong number of attributes",
    advice="Export again for the release that the file names.",
    mender="exporter",
)
unknown_key = _rule(
    "schema/unknown-key",
    "ifcJSON, attributes",
    _document('"name":"Oak","categroy":"Wood"'),
    _document('"name":"Oak","category":"Wood"'),
    """Each key of an object is an attribute of its entity.

    SPF has no place for any other key, so its value is dropped. Put data of your own into a property set.
    """,
    headline="An object has a key that is no attribute",
    advice="Correct the key's spelling, or put the value into a property set.",
    mender="modeller",
)
required = _rule(
    "schema/required",
    "ISO 10303-11, explicit attributes",
    "#10=IFCMATERIAL($,$,$);",
    _OAK,
    """Each attribute that is not optional has a value.

    Tools rely on it being there, and often crash or skip the instance where it is not.
    """,
    headline="A required attribute has no value",
    advice="Enter the value before the export. If the program has no field for it, tell its makers.",
    mender="exporter",
)
derived = _rule(
    "schema/derived",
    "ISO 10303-21, redeclared attributes",
    "#10=IFCSIUNIT($,.TIMEUNIT.,$,.SECOND.);",
    "#10=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);",
    """An attribute that the entity computes is written as `*`.

    A value there is never used, and may contradict the computed one.
    """,
    headline="An attribute that is computed has a value or $, and not *",
    advice="Write * in its place.",
    mender="exporter",
)
value_type = _rule(
    "schema/type",
    "ISO 10303-21, mapping of data types",
    "#10=IFCPROPERTYSINGLEVALUE('Weight',$,19.5,$);",
    "#10=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(19.5),$);",
    """Each value is of its attribute's type, and a value in a select says which type it has.

    A string is not a number, and a bare 19.5 is no mass: without its type it has no unit and no meaning.
    """,
    headline="An attribute holds the wrong kind of value",
    advice="Write the kind of value that the message asks for.",
    mender="exporter",
)
enumeration = _rule(
    "schema/enumeration",
    "ISO 10303-11, enumeration data types",
    "#10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METER.);",
    "#10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
    """An enumeration value is one of the items that the release lists.

    For a kind of your own, use USERDEFINED and name it in the attribute that the entity has for that.
    """,
    headline="A value is not one of the standard's choices",
    advice="Choose a listed value, or USERDEFINED with a name of your own.",
    mender="exporter",
)
reference = _rule(
    "schema/reference",
    "ISO 10303-11, entity data types",
    "#10=IFCPROPERTYSINGLEVALUE('Span',$,IFCLENGTHMEASURE(5.),#922);",
    "#10=IFCPROPERTYSINGLEVALUE('Span',$,IFCLENGTHMEASURE(5.),#901);",
    """A reference leads to an entity that its attribute allows.

    The usual cause is a wrong #number or UUID after an edit by hand or a merge of two files.
    """,
    headline="A reference leads to the wrong kind of object",
    advice="Let it refer to an object of the kind that the message asks for.",
    mender="exporter",
)
size = _rule(
    "schema/size",
    "ISO 10303-11, aggregation data types",
    "#10=IFCPOLYLINE((#922));",
    "#10=IFCPOLYLINE((#922,#11));\n#11=IFCCARTESIANPOINT((1.,0.,0.));",
    """A list has as many items as its declaration allows.

    The commonest fault is an empty list where at least one item is needed. An optional list with nothing
    in it is left out, not empty.
    """,
    headline="A list has too few or too many items",
    advice="Give the list as many items as the message asks for.",
    mender="exporter",
)
length = _rule(
    "schema/length",
    "ISO 10303-11, string data type",
    f"#10=IFCMATERIAL('{'Oak ' * 64}',$,$);",
    _OAK,
    """A label or an identifier has at most 255 characters, from IFC4 on.

    Databases cut longer ones short. Long text belongs in a description, or in a property of type IfcText.
    """,
    headline="A text is too long",
    advice="Shorten it, and put the rest into a description.",
    mender="modeller",
)
unwritable = _rule(
    "schema/unwritable",
    "ifcJSON, attributes",
    _document('"name":{"en":"Oak"}'),
    _document('"name":"Oak"'),
    """Each value in a document is one that IFC can hold.

    An arbitrary JSON object has no form in SPF, so such a document is not converted even with `--no-lint`.
    """,
    headline="The document holds a value that IFC cannot hold",
    advice="Replace it with a text, a number or a reference, as the attribute asks.",
    mender="modeller",
)
structure = _rule(
    "schema/structure",
    "ifcJSON, JSON Schema",
    _document('"name":{"raw":"Oak"}'),
    _document('"name":"Oak"'),
    """A document that has `ifcjFormat` passes the JSON Schema that `ifcj schema` prints.

    Programs that rely on the schema refuse or misread any other. This rule reports what no other rule does: a
    fault in the envelope, an id that is no UUID, or a sound value in the form that is meant for faults.
    """,
    headline="The document does not pass its JSON Schema",
    advice="Write the value as the message says. `ifcj schema` prints the JSON Schema.",
    mender="modeller",
)
spelling = _rule(
    "schema/spelling",
    "ifcJSON, JSON Schema",
    _document('"name":{"type":"IfcLabel","value":"Oak"}'),
    _document('"name":"Oak"'),
    """A document that has `ifcjFormat` spells each value as its JSON Schema does.

    ifcj reads some other spellings too, but a validator rejects them. The message gives the right one.
    Converting the document to JSON again corrects them all.
    """,
    severity="note",
    headline="A value is not spelt as the JSON Schema asks",
    advice="Convert the document to JSON again, which corrects every spelling.",
    mender="modeller",
)
dangling_reference = _rule(
    "model/dangling-reference",
    "ISO 10303-21, entity instance names",
    "#10=IFCLOCALPLACEMENT($,#99);",
    "#10=IFCLOCALPLACEMENT($,#921);",
    """Each reference leads to an instance of the model.

    Something was deleted while it was still in use, or the file was cut or merged without care.
    """,
    headline="Something refers to an object that is not in the model",
    advice="Restore the object, or remove the references to it. `ifcj edit` deletes an element with its references.",
    mender="modeller",
)
