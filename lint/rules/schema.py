"""`schema/`: the structure of instances. `ifcj.lint.schema` makes the findings, which these rules explain and fix."""

from inspect import cleandoc
from typing import Any, Unpack

from ifcj.lint.fix import Mend, Mending, by_writing, instance_fix, setting, value_fix
from ifcj.lint.rule import Example, Remedy, Rule
from ifcj.lint.rules.required import STAND_INS, remove_empty
from ifcj.model.access import fits, fits_row
from ifcj.model.findings import Severity
from ifcj.model.instance import Instance
from ifcj.model.units.declared import type_of_unit
from ifcj.model.units.measure_types import measure_for
from ifcj.model.units.measures import unit_attribute
from ifcj.model.values import DERIVED, Derived, Enum, Ref, Typed, references_in
from ifcj.schemas.release import Attribute

_OAK = "#10=IFCMATERIAL('Oak',$,$);"
_LARGEST_REAL = 1e308
_PLAINEST_TYPES = {str: "IfcLabel", float: "IfcReal", int: "IfcInteger", bool: "IfcBoolean"}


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


@instance_fix("safe")
def fit_count(instance: Instance, attribute: str) -> Mend | None:
    """Add the missing last attributes as $, or remove a surplus of $ at the end."""
    # A placement that lacks its directions is nowhere, so to complete it is to say where its elements are.
    lacks_directions = (
        instance.is_a("IfcPlacement") and instance.entity and len(instance.row) < len(instance.entity.attributes)
    )
    return None if lacks_directions else _fitting_count(instance)


@instance_fix("unsafe")
def complete_placement(instance: Instance, attribute: str) -> Mend | None:
    """Give a placement that lacks its last attributes the default directions."""
    return _fitting_count(instance)


def _fitting_count(instance: Instance) -> Mend | None:
    assert instance.entity is not None
    attributes, row = instance.entity.attributes, instance.row
    if instance.model.is_draft or any(each is not None for each in row[len(attributes) :]):
        return None
    row = (*row[: len(attributes)], *(DERIVED if each.derived else None for each in attributes[len(row) :]))
    # If a value does not fit its place, the gap is more likely before it than at the end.
    if not fits_row(instance.entity, row, instance.model):
        return None
    return lambda changes: changes.set_row(instance.id, row)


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
    fixes=(fit_count, complete_placement),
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
    fixes=(by_writing("Drop the key and its value.", "unsafe"),),
)


@value_fix("safe")
def write_star(instance: Instance, attribute: Attribute, value: Any) -> Mend:
    """Write * for the attribute that is computed."""
    return setting(instance, attribute.name, DERIVED)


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
    fixes=(write_star,),
)


@value_fix("safe")
def star_to_nothing(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write $ in the place of *."""
    return setting(instance, attribute.name, None) if type(value) is Derived and attribute.optional else None


@value_fix("safe")
def respell(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Spell the value as it is read: 3 for the integer 3., and .T. for .TRUE."""
    # The reader of values gives back what was meant, in a select too.
    if references_in(value) or not fits(attribute.type, value, instance.model):
        return None
    meant = instance[attribute.name]
    return setting(instance, attribute.name, meant) if repr(meant) != repr(value) else None


@value_fix("unsafe")
def add_type(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Give a bare value the type that its unit measures, or else the plainest: IfcLabel, IfcReal and so on."""
    if attribute.type.name != "IfcValue" or type(value) not in _PLAINEST_TYPES:
        return None
    unit = instance.get(unit_attribute(attribute.name))
    measure = unit and type(value) in (int, float) and measure_for(type_of_unit(unit) or "")
    typed = (
        Typed(measure, float(value))
        if measure and abs(value) < _LARGEST_REAL
        else Typed(_PLAINEST_TYPES[type(value)], value)
    )
    return setting(instance, attribute.name, typed) if fits(attribute.type, typed, instance.model) else None


@value_fix("unsafe")
def reshape(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Keep the value, in the form that its attribute asks for: without a type, in a list, or out of one."""
    forms = [(value,)]
    if type(value) is Typed:
        forms.append(value.value)
    if type(value) is tuple and len(value) == 1:
        forms.append(value[0])
    fitting = [each for each in forms if fits(attribute.type, each, instance.model)]
    return setting(instance, attribute.name, fitting[0]) if fitting else None


value_type = _rule(
    "schema/type",
    "ISO 10303-21, mapping of data types",
    "#10=IFCPROPERTYSINGLEVALUE('Weight',$,19.5,$);",
    "#10=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(19.5),$);",
    """Each value is of its attribute's type, and a value in a select says which type it has.

    A string is not a number, and a bare 19.5 is no mass: without its type it has no unit and no meaning.
    """,
    headline="An attribute holds the wrong kind of value",
    advice="Write a value of the type that the standard declares for the attribute.",
    mender="exporter",
    fixes=(
        star_to_nothing,
        respell,
        add_type,
        reshape,
        *STAND_INS,
    ),
)


@value_fix("unsafe")
def text_to_item(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write a text that spells one of the choices as that choice."""
    item = Enum(value.upper()) if type(value) is str else None
    return setting(instance, attribute.name, item) if fits(attribute.type, item, instance.model) else None


@value_fix("unsafe")
def make_user_defined(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Make an unknown PredefinedType USERDEFINED, and keep its word in the ObjectType or ElementType."""
    name = next((each for each in ("ObjectType", "ElementType") if each in instance), None)
    if attribute.name != "PredefinedType" or type(value) not in (Enum, str) or not name or instance.raw(name):
        return None
    if instance.model.is_draft or not fits(attribute.type, Enum("USERDEFINED"), instance.model):
        return None
    return lambda changes: changes.set(instance.id, PredefinedType=Enum("USERDEFINED"), **{name: str(value)})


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
    fixes=(
        text_to_item,
        make_user_defined,
    ),
)


@value_fix("unsafe")
def refer_to_classification(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Put a classification reference between the objects and the classification."""
    model = instance.model
    if (
        attribute.name != "RelatingClassification"
        or type(value) is not Ref
        or model.type_of(value) != "IfcClassification"
    ):
        return None
    name = model[value].get("Name")

    def mend(changes: Mending) -> None:
        between = changes.add("IfcClassificationReference", Name=name, ReferencedSource=value)
        changes.set(instance.id, RelatingClassification=between)

    return mend


@value_fix("unsafe")
def contain_in_site(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Put what the project itself contains into its only site."""
    model = instance.model
    if attribute.name != "RelatingStructure" or type(value) is not Ref or model.type_of(value) != "IfcProject":
        return None
    if model.count("IfcSite") != 1 or model.count("IfcProject") != 1:
        return None
    return setting(instance, attribute.name, Ref(next(model.by_type("IfcSite")).id))


reference = _rule(
    "schema/reference",
    "ISO 10303-11, entity data types",
    "#10=IFCPROPERTYSINGLEVALUE('Span',$,IFCLENGTHMEASURE(5.),#922);",
    "#10=IFCPROPERTYSINGLEVALUE('Span',$,IFCLENGTHMEASURE(5.),#901);",
    """A reference leads to an entity that its attribute allows.

    The usual cause is a wrong #number or UUID after an edit by hand or a merge of two files.
    """,
    headline="A reference leads to the wrong kind of object",
    advice="Let it refer to an object of an entity that the standard allows for the attribute.",
    mender="exporter",
    fixes=(reshape, refer_to_classification, contain_in_site),
)


@value_fix("safe")
def leave_out_empty_list(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write $ in the place of the empty list."""
    return setting(instance, attribute.name, None) if value == () and attribute.optional else None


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
    fixes=(
        leave_out_empty_list,
        remove_empty,
    ),
)


@value_fix("unsafe")
def label_to_text(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Make a property's long label an IfcText, which has no limit."""
    is_label = attribute.name == "NominalValue" and type(value) is Typed and type(value.value) is str
    return setting(instance, attribute.name, Typed("IfcText", value.value)) if is_label else None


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
    fixes=(label_to_text,),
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
    fixes=(by_writing("Write the value in the spelling of the JSON Schema."),),
)
