import pytest

import ifcj

from support.instances import IFC2X3, IFC4, IFC4X3, faults, findings, new, refs
from support.outside import SAMPLES, need_shared


def representation(number, identifier, kind, entity="IfcShapeRepresentation", items="(#922)"):
    identifier, kind = (f"'{each}'" if each else "$" for each in (identifier, kind))
    return new(number, entity, RepresentationIdentifier=identifier, RepresentationType=kind, Items=items)


def space(*labels, entity="IfcShapeRepresentation"):
    """Space #1, with a representation from #10 on for each pair of an identifier and a type."""
    members = [representation(number, *each, entity) for number, each in enumerate(labels, start=10)]
    shape = new(2, "IfcProductDefinitionShape", Representations=refs(*(each[0] for each in members)))
    return new(1, "IfcSpace", Representation="#2"), shape, *members


def listed(release, table):
    path = need_shared("standards/validation/resources") / release.partition("_")[0] / f"valid_{table}.csv"
    return [line.partition(",")[0] for line in path.read_text("utf-8").splitlines()] if path.exists() else None


@pytest.mark.parametrize("release", [IFC2X3, IFC4, IFC4X3])
@pytest.mark.parametrize(
    "table", ["ShapeRepresentationIdentifier", "ShapeRepresentationType", "TopologyRepresentationType"]
)
def test_a_label_passes_if_the_releases_table_has_it(table, release):
    words, allowed = [*listed(IFC4X3, table), "body"], listed(release, table)
    labels = [(word, None) if table.endswith("Identifier") else (None, word) for word in words]
    model = space(*labels, entity="IfcTopologyRepresentation" if "Topology" in table else "IfcShapeRepresentation")
    refused = [each.found for each in findings("GEM004", *model, release=release)]
    assert refused == [f"'{word}'" for word in words if allowed and word not in allowed]


def test_an_empty_label_is_no_word_of_the_standard():
    model = (new(1, "IfcWall", Representation="#2"), new(2, "IfcProductDefinitionShape", Representations="(#3)"))
    empty = new(3, "IfcShapeRepresentation", RepresentationIdentifier="'Body'", RepresentationType="''")
    assert faults("GEM004", *model, empty) == ["representation-label #3"]


def test_the_labels_of_a_representation_that_no_product_has_are_free():
    assert faults("GEM004 BBX001", representation(10, "Crate", "BoundingBox")) == []


@pytest.mark.parametrize("label", [("Box", "Brep"), ("Box", None), ("Body", "BoundingBox"), (None, "BoundingBox")])
def test_a_bounding_box_has_both_of_its_words(label):
    assert faults("BBX001", *space(label, ("Box", "BoundingBox"))) == ["bounding-box #10"]


def test_an_identifier_stands_once_in_a_product():
    assert faults("GEM003", *space(("Body", "Brep"), ("Axis", "Curve2D"), ("Body", "CSG"))) == [
        "repeated-representation #2"
    ]
    assert faults("GEM003", *space(("Body", "Brep"), (None, "Brep"), (None, "Brep"))) == []


@pytest.mark.parametrize(
    ("labels", "complaint"),
    [
        *(([("Body", kind)], None) for kind in ("SweptSolid", "Clipping", "Tessellation")),
        ([("Body", "Brep"), ("FootPrint", "Curve2D")], None),
        ([("Body", "Brep")], "needs a 'FootPrint'"),
        ([("Body", "CSG"), ("FootPrint", "Curve2D")], "not 'CSG'"),
        ([("FootPrint", "Curve2D")], "no 'Body'"),
    ],
)
def test_a_space_has_a_body_of_one_of_four_types(labels, complaint):
    assert [complaint in each.message for each in findings("GEM002", *space(*labels))] == [True] * bool(complaint)


def test_a_space_without_any_shape_is_faulty_unless_a_partial_document_left_that_out():
    assert faults("GEM002", new(1, "IfcSpace")) == ["space-shape #1"]
    partial = ifcj.convert(SAMPLES / "house.ifc", to="json", geometry=False).content
    assert ifcj.check(partial, select=["GEM002", "OJP001", "IFC106"]).findings == ()


@pytest.mark.parametrize(
    ("second", "count"), [(("Body", "Brep"), 0), (("Axis", "Brep"), 1), (("Body", "CSG"), 1), (("Axis", "CSG"), 2)]
)
def test_mapped_shapes_have_their_users_identifier_and_one_type(second, count):
    model = [representation(1, "Body", "MappedRepresentation", items="(#12,#22)")]
    for number, label in ((10, ("Body", "Brep")), (20, second)):
        source = new(number + 1, "IfcRepresentationMap", MappedRepresentation=f"#{number}")
        model += [
            representation(number, *label),
            source,
            new(number + 2, "IfcMappedItem", MappingSource=f"#{number + 1}"),
        ]
    assert faults("MPD001", *model) == ["mapped-representation #1"] * count


@pytest.mark.parametrize(
    ("entity", "kind", "is_faulty"),
    [
        *(("IfcGeometricRepresentationContext", f"'{kind}'", False) for kind in ("Model", "Plan", "NotDefined")),
        ("IfcGeometricRepresentationSubContext", "'Plan'", False),
        ("IfcGeometricRepresentationContext", "'model'", True),
        ("IfcGeometricRepresentationContext", "$", True),
        ("IfcRepresentationContext", "'Model'", True),
    ],
)
def test_a_projects_context_is_geometric_and_of_a_known_type(entity, kind, is_faulty):
    model = (new(1, "IfcProject", RepresentationContexts="(#2)"), new(2, entity, ContextType=kind))
    assert faults("GEM051", *model, release=IFC2X3) == ["geometric-context #2"] * is_faulty


def test_a_library_needs_a_context_too():
    assert faults("GEM051", new(1, "IfcProjectLibrary")) == ["geometric-context #1"]


def test_a_context_has_subcontexts_with_the_releases_identifiers():
    def subcontext(identifier):
        return new(1, "IfcGeometricRepresentationSubContext", ContextIdentifier=identifier, ParentContext="#920")

    assert faults("GEM052") == ["subcontext #920"]
    assert faults("GEM052", release=IFC2X3) == faults("GEM052", subcontext("'Body-Fallback'"), release=IFC4X3) == []
    assert faults("GEM052", subcontext("'Body-Fallback'")) == faults("GEM052", subcontext("$")) == ["subcontext #1"]
