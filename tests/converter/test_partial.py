import io
from collections import Counter

import jsonschema_rs
import orjson
import pytest

import ifcj
from ifcj.converter.partial import without
from ifcj.model.values import references_in

from support.outside import need_shared, shared_files
from support.project import model_of

BOTH = ["geometry", "ownerHistory"]

SHAPED_WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',#915,'Wall',$,$,#2,#5,$,$);
#2=IFCLOCALPLACEMENT($,#3);
#3=IFCAXIS2PLACEMENT3D(#922,#4,$);
#4=IFCDIRECTION((0.,0.,1.));
#5=IFCPRODUCTDEFINITIONSHAPE($,$,(#6));
#6=IFCSHAPEREPRESENTATION(#20,'Body','SweptSolid',(#7));
#7=IFCEXTRUDEDAREASOLID(#8,#921,#4,2500.);
#8=IFCRECTANGLEPROFILEDEF(.AREA.,$,#9,200.,3000.);
#9=IFCAXIS2PLACEMENT2D(#10,$);
#10=IFCCARTESIANPOINT((0.,0.));
#11=IFCSTYLEDITEM(#7,(#12),$);
#12=IFCSURFACESTYLE('Red',.BOTH.,(#13));
#13=IFCSURFACESTYLESHADING(#14,$);
#14=IFCCOLOURRGB($,1.,0.,0.);
#15=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#6),$);
#16=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#17),#21);
#17=IFCSTYLEDREPRESENTATION(#20,$,$,(#11));
#18=IFCSHAPEASPECT((#6),'Core',$,.T.,#5);
#20=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#920,$,.MODEL_VIEW.,$);
#21=IFCMATERIAL('Brick',$,$);
#22=IFCPERSON($,'Unused',$,$,$,$,$,$);
#23=IFCCIRCLEPROFILEDEF(.AREA.,'Unused',$,50.);
"""
GEOMETRY = set(range(2, 19))
HISTORY = {911, 912, 913, 914, 915}


def dropped(data, omitted):
    model = model_of(SHAPED_WALL + data)
    return {each.id for each in model} - {each.id for each in without(model, omitted)}


def dangling(model):
    return {number for each in model for number in references_in(each.row) if model.get(number) is None}


@pytest.mark.parametrize(
    ("omitted", "expected"),
    [(["geometry"], GEOMETRY), (["ownerHistory"], HISTORY), (BOTH, GEOMETRY | HISTORY), ([], set())],
)
def test_an_omission_takes_what_only_it_uses_and_nothing_else(omitted, expected):
    assert dropped("", omitted) == expected


def test_what_stays_loses_only_the_omitted_attributes():
    model = without(model_of(SHAPED_WALL), ["geometry"])
    assert model[1].row == ("0aaaaaaaaaaaaaaaaaaa01", 915, "Wall", None, None, None, None, None, None)
    assert model.omitted == ("geometry",)
    assert without(model, ["ownerHistory"]).omitted == ("geometry", "ownerHistory")


def test_a_profile_that_a_material_needs_stays_with_its_position():
    assert dropped("#30=IFCMATERIALPROFILE($,$,#21,#8,$,$);", ["geometry"]) == GEOMETRY - {8, 9, 10}


def test_an_actor_that_something_else_uses_stays():
    assert dropped("#30=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#912);", ["ownerHistory"]) == HISTORY - {912}


def test_a_relationship_loses_its_shape_aspects_and_goes_if_it_has_nothing_else():
    data = """
    #30=IFCDOCUMENTREFERENCE('sheet.pdf',$,$,$,$);
    #31=IFCEXTERNALREFERENCERELATIONSHIP($,$,#30,(#18,#21));
    #32=IFCEXTERNALREFERENCERELATIONSHIP($,$,#30,(#18));
    """
    model = without(model_of(SHAPED_WALL + data, "IFC4X3_ADD2"), ["geometry"])
    assert (model[31].raw("RelatedResourceObjects"), model.get(32)) == ((21,), None)


@pytest.mark.parametrize(
    "data",
    [
        "#30=IFCFUTUREWALL('0aaaaaaaaaaaaaaaaaaa30',#915,(#2,#10),IFCTHING(#5));",
        "#30=IFCWALL('0aaaaaaaaaaaaaaaaaaa30',#998,#5,$,$,#999,$,$,$);",
        "#30=IFCWALL('0aaaaaaaaaaaaaaaaaaa30',#915);",
        "#30=(IFCA(#2)IFCB(#915,#4));",
    ],
    ids=["unknown entity", "wrong and dangling references", "too short", "complex instance"],
)
def test_a_faulty_instance_stays_and_dangles_nowhere(data):
    model = without(model_of(SHAPED_WALL + data), BOTH)
    assert (model.get(30) is not None, dangling(model), model.count("IfcOwnerHistory")) == (True, set(), 0)


def test_long_chains_and_circles_of_placements_go():
    chain = [f"#{n}=IFCLOCALPLACEMENT(#{1000 + (n + 1) % 5000},#921);" for n in range(1000, 6000)]
    assert dropped("\n".join(chain), ["geometry"]) == GEOMETRY | set(range(1000, 6000))


def test_an_unknown_omission_is_refused():
    with pytest.raises(ifcj.UsageError, match="geometry and ownerHistory"):
        without(model_of(""), ["colours"])


def test_only_the_partial_schema_accepts_a_document_that_lacks_a_required_owner_history():
    stream = io.BytesIO()
    ifcj.convert(model_of("", "IFC2X3"), stream, to="json", owner_history=False)
    validators = [jsonschema_rs.validator_for(ifcj.json_schema("IFC2X3", partial=each)) for each in (True, False)]
    assert [each.is_valid(orjson.loads(stream.getvalue())) for each in validators] == [True, False]


def findings(source):
    return Counter((each.rule, each.express_id) for each in ifcj.check(source).findings)


@pytest.mark.parametrize("path", shared_files("corpus/spf/*.ifc"))
def test_a_partial_document_of_a_real_model_is_as_sound_as_the_whole(path):
    whole, stream = ifcj.read(need_shared(path)), io.BytesIO()
    ifcj.convert(whole, stream, to="json", geometry=False, owner_history=False)
    partial = ifcj.read(stream.getvalue())
    assert partial.omitted == ("geometry", "ownerHistory")
    loose = dangling(partial)
    assert not loose or loose <= dangling(whole)
    assert partial.count("IfcRepresentation", "IfcObjectPlacement", "IfcStyledItem", "IfcFace", "IfcOwnerHistory") == 0
    for entity in ("IfcRoot", "IfcProperty", "IfcPhysicalQuantity", "IfcMaterial", "IfcNamedUnit"):
        assert partial.count(entity) == whole.count(entity)
    assert set(partial.index.numbers) <= set(whole.index.numbers)
    found = findings(partial)
    assert not found or found <= findings(whole)
