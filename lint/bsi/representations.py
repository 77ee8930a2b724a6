"""The rules on how the shapes of products are labelled, and on the contexts that they are drawn in."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ifcj.lint.rule import Example, Fault, in_releases, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.elements.relationships import targets
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.release import FIRST_CLASS

_IFC4_IDENTIFIERS = "Body Axis FootPrint Box Annotation Profile Surface Reference Clearance Lighting CoG"
_IDENTIFIERS = {"IFC4": _IFC4_IDENTIFIERS.split(), "IFC4X3_ADD2": f"{_IFC4_IDENTIFIERS} Body-Fallback".split()}
_IFC2X3_TYPES = """SweptSolid Brep Clipping CSG SurfaceModel MappedRepresentation BoundingBox Curve2D GeometricSet
    GeometricCurveSet Annotation2D SolidModel AdvancedSweptSolid SectionedSpine"""
_IFC4_TYPES = f"""Tessellation {_IFC2X3_TYPES} AdvancedBrep Point PointCloud Curve Curve3D Surface Surface2D Surface3D
    AdvancedSurface FillArea Text LightSource"""
_SHAPE_TYPES = {
    "IFC2X3": _IFC2X3_TYPES.split(),
    "IFC4": _IFC4_TYPES.split(),
    "IFC4X3_ADD2": f"{_IFC4_TYPES} SectionedSurface Segment".split(),
}
_TOPOLOGY_TYPES = ("Vertex", "Edge", "Path", "Face", "Shell", "Undefined")
_SPACE_BODIES = ("SweptSolid", "Clipping", "Brep", "Tessellation")
_CONTEXT_TYPES = ("Model", "Plan", "NotDefined")

_BOX = "#12=IFCBOUNDINGBOX(#922,4000.,3000.,2500.);\n"
_PRISM = """\
#12=IFCEXTRUDEDAREASOLID(#13,$,#14,2500.);
#13=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,3000.);
#14=IFCDIRECTION((0.,0.,1.));
"""
_MAPPED = """\
#10=IFCSHAPEREPRESENTATION(#920,'{}','MappedRepresentation',(#13));
#11=IFCSHAPEREPRESENTATION(#920,'Box','BoundingBox',(#12));
#12=IFCBOUNDINGBOX(#922,4000.,3000.,2500.);
#13=IFCMAPPEDITEM(#14,#15);
#14=IFCREPRESENTATIONMAP(#921,#11);
#15=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#922,$,$);"""
_LIBRARY = """\
#10=IFCPROJECTLIBRARY('0aaaaaaaaaaaaaaaaaaa10',$,'Doors',$,$,$,$,(#11),$);
#11=IFCGEOMETRICREPRESENTATIONCONTEXT($,'{}',3,1.E-05,#921,$);"""
_SUBCONTEXT = "#10=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('{}','Model',*,*,*,*,#920,$,.MODEL_VIEW.,$);"


def _space_with(item: str, *labels: str) -> str:
    """An example: a space with one representation for each pair of an identifier and a type."""
    numbers = range(20, 20 + len(labels))
    return (
        "#10=IFCSPACE('0aaaaaaaaaaaaaaaaaaa10',$,'Kitchen',$,$,$,#11,$,$,$,$);\n"
        f"#11=IFCPRODUCTDEFINITIONSHAPE($,$,({','.join(f'#{number}' for number in numbers)}));\n{item}"
    ) + "\n".join(f"#{n}=IFCSHAPEREPRESENTATION(#920,{each},(#12));" for n, each in zip(numbers, labels, strict=True))


_GOOD_BOX = _space_with(_BOX, "'Box','BoundingBox'")


def _shapes_of_products(model: Model) -> dict[int, list[Ref]]:
    """The representations in each shape that a product has, by #number. Types and shape aspects have others."""
    used = {
        each for _, _, shapes in model.columns("IfcProduct", ["Representation"]) for each in shapes if type(each) is Ref
    }
    return {
        number: references_in(members)
        for _, numbers, lists in model.columns("IfcProductRepresentation", ["Representations"])
        for number, members in zip(numbers, lists, strict=True)
        if number in used
    }


def _representations_of_products(model: Model) -> set[int]:
    return {number for members in model.memo(_shapes_of_products).values() for number in members}


def _is_of_product(representation: Instance) -> bool:
    return representation.id in representation.model.memo(_representations_of_products)


def _unknown_word(instance: Instance, attribute: str, words: Sequence[str]) -> Fault:
    word, expected = instance.get(attribute), listing([f"'{each}'" for each in words], "or")
    if word is None:
        message = f"{attribute} is missing; it should be {expected}"
        return Fault(message, on=instance, at=attribute, expected=expected, headline=f"{attribute} is missing")
    headline = f"{attribute} {show(word)} is not a standard value"
    hint = did_you_mean(word, words) or f"; the standard allows {expected}"
    return Fault(headline + hint, on=instance, at=attribute, expected=expected, found=show(word), headline=headline)


@rule(
    "bsi/representation-label",
    visits=in_releases(FIRST_CLASS, "IfcRepresentation"),
    codes=("GEM004",),
    advice="Use the standard's word, in its letter case.",
    mender="exporter",
    example=Example(_space_with(_PRISM, "'Solid','SweptSolid'"), _space_with(_PRISM, "'Body','SweptSolid'")),
)
def representation_label(representation: Instance) -> Iterator[Fault]:
    """A product's representation has an identifier and a type that the standard lists.

    Programs choose what to draw by the identifier, such as Body, and how to read it by the type, such as Brep. They
    skip a representation with other words. IFC2X3 has no list of identifiers.
    """
    release = representation.model.release.name
    types = {"IfcShapeRepresentation": _SHAPE_TYPES[release], "IfcTopologyRepresentation": _TOPOLOGY_TYPES}
    lists = {
        "RepresentationIdentifier": _IDENTIFIERS.get(release),
        "RepresentationType": types.get(representation.type),
    }
    for attribute, words in lists.items():
        word = representation.get(attribute)
        if word is not None and words and word not in words and _is_of_product(representation):
            yield _unknown_word(representation, attribute, words)


@rule(
    "bsi/bounding-box",
    visits="IfcRepresentation",
    codes=("BBX001",),
    headline="A bounding box is not labelled both 'Box' and 'BoundingBox'",
    advice="Give a bounding box the identifier 'Box' and the type 'BoundingBox', and nothing else either.",
    mender="exporter",
    example=Example(_space_with(_BOX, "'Body','BoundingBox'"), _GOOD_BOX),
)
def bounding_box(representation: Instance) -> Iterator[Fault]:
    """A product's representation has the identifier Box if, and only if, its type is BoundingBox.

    Under another identifier, the box is drawn and measured as if it were the product's true shape.
    """
    identifier, kind = representation["RepresentationIdentifier"], representation["RepresentationType"]
    if (identifier == "Box") == (kind == "BoundingBox") or not _is_of_product(representation):
        return
    if identifier == "Box":
        message = f"a 'Box' representation must have the type 'BoundingBox', not {show(kind)}"
        yield Fault(message, at="RepresentationType", expected="'BoundingBox'", found=show(kind))
    else:
        message = f"a 'BoundingBox' representation must have the identifier 'Box', not {show(identifier)}"
        yield Fault(message, at="RepresentationIdentifier", expected="'Box'", found=show(identifier))


@model_rule(
    "bsi/repeated-representation",
    codes=("GEM003",),
    advice="Put all items with one identifier into one representation.",
    mender="exporter",
    example=Example(_space_with(_BOX, "'Box','BoundingBox'", "'Box','BoundingBox'"), _GOOD_BOX),
)
def repeated_representation(model: Model, settings: Settings) -> Iterator[Fault]:
    """No two representations of a product have the same identifier.

    A program that looks for the Body takes the first, and the rest of the shape is lost.
    """
    identifiers = {
        number: word
        for _, numbers, words in model.columns("IfcRepresentation", ["RepresentationIdentifier"])
        for number, word in zip(numbers, words, strict=True)
        if type(word) is str
    }
    for number, members in model.memo(_shapes_of_products).items():
        # model/unique reports one representation that is listed twice.
        words = [identifiers[each] for each in dict.fromkeys(members) if each in identifiers]
        for word, count in Counter(words).items() if len(set(words)) < len(words) else ():
            if count > 1:
                yield Fault(
                    f"the shape has {count:,} representations with the identifier {show(word)}, but may have only one",
                    on=model[number],
                    at="Representations",
                    expected="1",
                    found=str(count),
                    headline=f"A product has several {show(word)} representations",
                )


@rule(
    "bsi/space-shape",
    visits="IfcSpace",
    codes=("GEM002",),
    mender="exporter",
    example=Example(_GOOD_BOX, _space_with(_PRISM, "'Body','SweptSolid'")),
)
def space_shape(space: Instance) -> Iterator[Fault]:
    """A space has a Body that is a swept solid, a clipping, a Brep or a tessellation. A Brep needs a FootPrint too.

    Programs for areas and energy take the room's volume from the body, and its floor from the swept profile or the
    footprint.
    """
    if "geometry" in space.model.omitted:
        return
    shape = space["Representation"]
    labels = [
        (each["RepresentationIdentifier"], each["RepresentationType"])
        for each in (shape["Representations"] if shape else ())
    ]
    bodies = [kind for identifier, kind in labels if identifier == "Body"]
    if not bodies:
        yield Fault(
            "the space has no 'Body' representation, so it has no volume",
            headline="A space has no 3D shape",
            advice="Enclose the room and give it a height, and export spaces with their geometry.",
            mender="modeller",
        )
    elif wrong := [kind for kind in bodies if kind not in _SPACE_BODIES]:
        expected = listing([f"'{each}'" for each in _SPACE_BODIES], "or")
        yield Fault(
            f"the body of a space must be of the type {expected}, not {show(wrong[0])}",
            expected=expected,
            found=show(wrong[0]),
            headline=f"The body of a space is of the type {show(wrong[0])}",
            advice="Export spaces as extrusions, Breps or tessellations.",
        )
    elif "Brep" in bodies and all(identifier != "FootPrint" for identifier, _ in labels):
        yield Fault(
            "the body of the space is a 'Brep', so it needs a 'FootPrint' representation too",
            headline="A space with a Brep body has no footprint",
            advice="Export the footprints of spaces, or their bodies as extrusions.",
        )


@rule(
    "bsi/mapped-representation",
    visits="IfcShapeRepresentation",
    codes=("MPD001",),
    advice="Map only shapes that have the same identifier, and all of one type.",
    mender="exporter",
    example=Example(_MAPPED.format("Body"), _MAPPED.format("Box")),
)
def mapped_representation(representation: Instance) -> Iterator[Fault]:
    """The shapes that a representation maps have its identifier, and are all of one type.

    A mapped shape stands in for the representation's own items. A plan symbol in a Body is drawn in 3D.
    """
    items = [representation.model[number] for number in targets(representation, "Items", "IfcMappedItem")]
    shapes = [item["MappingSource"]["MappedRepresentation"] for item in items]
    own = representation["RepresentationIdentifier"]
    others = [each for each in shapes if each["RepresentationIdentifier"] not in (own, None)]
    if own is not None and others:
        theirs = show(others[0]["RepresentationIdentifier"])
        yield Fault(
            f"its identifier is {show(own)}, but it maps {others[0]}, whose identifier is {theirs}",
            at="Items",
            expected=show(own),
            found=theirs,
            headline=f"A {show(own)} representation maps a {theirs} shape",
        )
    kinds = sorted({show(kind) for each in shapes if (kind := each["RepresentationType"]) is not None})
    if len(kinds) > 1:
        yield Fault(
            f"it maps shapes of the types {listing(kinds)}, but they must be of one type",
            at="Items",
            expected="one type",
            found=listing(kinds),
            headline="A representation maps shapes of several types",
        )


@model_rule(
    "bsi/geometric-context",
    severity="warning",
    codes=("GEM051",),
    advice="Give the project a geometric context whose ContextType is 'Model'.",
    mender="exporter",
    example=Example(_LIBRARY.format("3D"), _LIBRARY.format("Model")),
)
def geometric_context(model: Model, settings: Settings) -> Iterator[Fault]:
    """A project or a library has geometric contexts, each of the type Model, Plan or NotDefined.

    The context gives the origin, the precision and the north of all shapes. Programs look for the one named Model.
    """
    contexts: dict[Instance, None] = {}
    for project in model.by_type("IfcContext" if model.release.since("IFC4") else "IfcProject"):
        contexts |= dict.fromkeys(project.get("RepresentationContexts", ()))
        if not project.raw("RepresentationContexts"):
            yield Fault(
                "it has no geometric context", on=project, headline="A project or a library has no geometric context"
            )
    for context in contexts:
        if not context.is_a("IfcGeometricRepresentationContext"):
            message = "a context of the project should be an IfcGeometricRepresentationContext"
            yield Fault(message, on=context, headline="A context of the project is not geometric")
        elif context.get("ContextType") not in _CONTEXT_TYPES:
            yield _unknown_word(context, "ContextType", _CONTEXT_TYPES)


@rule(
    "bsi/subcontext",
    visits=in_releases(tuple(_IDENTIFIERS), "IfcGeometricRepresentationContext"),
    severity="warning",
    codes=("GEM052",),
    advice="Write a subcontext for each kind of representation, with an identifier such as 'Body'.",
    mender="exporter",
    example=Example(_SUBCONTEXT.format("Solids"), _SUBCONTEXT.format("Body")),
)
def subcontext(context: Instance) -> Iterator[Fault]:
    """Each geometric context has a subcontext, and each subcontext has the identifier of a kind of representation.

    Programs pick the bodies, the axes or the footprints of a model by their subcontext. This holds from IFC4 on.
    """
    identifiers = _IDENTIFIERS[context.model.release.name]
    if context.is_a("IfcGeometricRepresentationSubContext"):
        if context["ContextIdentifier"] not in identifiers:
            yield _unknown_word(context, "ContextIdentifier", identifiers)
    elif not context.inverse("HasSubContexts"):
        yield Fault("it has no subcontext, such as one for 'Body'", headline="A geometric context has no subcontext")
