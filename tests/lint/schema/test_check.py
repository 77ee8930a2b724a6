import pytest

import ifcj

from support.project import brief, findings_of, spf


@pytest.mark.parametrize(
    ("statement", "rule", "attribute", "said"),
    [
        ("IFCMATERIEL('Oak',$,$)", "schema/unknown-type", None, "did you mean 'IfcMaterial'?"),
        ("IFCMATERIAL($)", "schema/attribute-count", None, "has 3 attributes in IFC4, but this one has 1"),
        ("IFCMATERIAL($,$,$)", "schema/required", "Name", "Name is required"),
        ("IFCMATERIAL(5,$,$)", "schema/type", "Name", "must be a string (IfcLabel), but is the integer 5"),
        ("IFCMATERIAL('Oak',*,$)", "schema/type", "Description", "is *, which stands for a computed value"),
        ("IFCMATERIAL('Oak',$$)", "syntax/garbled", "Description", "$$"),
        ("IFCSIUNIT(*,.LENGTHUNIT.,$,.METER.)", "schema/enumeration", "Name", "did you mean 'METRE'?"),
        ("IFCSIUNIT($,.TIMEUNIT.,$,.SECOND.)", "schema/derived", "Dimensions", "must be *"),
        ("IFCPROPERTYSINGLEVALUE('a',$,19.5,$)", "schema/type", "NominalValue", "the real 19.5, without a type"),
        ("IFCPROPERTYSINGLEVALUE('a',$,IFCLABLE('x'),$)", "schema/type", "NominalValue", "did you mean 'IfcLabel'?"),
        (
            "IFCPROPERTYSINGLEVALUE('a',$,IFCINTEGER(2.),$)",
            "schema/type",
            "NominalValue",
            "the IfcInteger in NominalValue",
        ),
        ("IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(.U.),$)", "schema/type", "NominalValue", "true or false"),
        ("IFCPOLYLINE((#922,#921))", "schema/reference", "Points", "item 2 of Points must be an IfcCartesianPoint"),
        ("IFCPOLYLINE((#922,#99))", "model/dangling-reference", "Points", "#99"),
        ("IFCCARTESIANPOINT((0.,0.,0.,0.))", "schema/size", "Coordinates", "has 4 items, but must have at most 3"),
        ("IFCCARTESIANPOINT((0.,1.#INF))", "syntax/not-a-number", "Coordinates", "1.#INF"),
        (
            f"IFCCARTESIANPOINTLIST2D(({'(0.,1.),' * 500}(2.)))",
            "schema/size",
            "CoordList",
            "item 501 of CoordList has 1 item",
        ),
        (f"IFCMATERIAL('{'x' * 256}',$,$)", "schema/length", "Name", "256 characters"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_one_fault_of_structure_gives_one_finding_in_both_forms(statement, rule, attribute, said):
    source = spf(f"#10={statement};")
    for form in (source, ifcj.convert(source).content):
        (finding,) = ifcj.check(form).findings
        assert (finding.rule, finding.severity, finding.express_id, finding.attribute) == (rule, "error", 10, attribute)
        assert said in finding.message


def test_instances_of_one_signature_are_told_apart_by_their_targets_and_their_strings():
    escaped = "\\X2\\" + "00E4" * 255 + "\\X0\\"
    data = f"""
    #10=IFCVERTEXPOINT(#922);#11=IFCVERTEXPOINT(#921);#12=IFCVERTEXPOINT(#922);
    #13=IFCMATERIAL('{escaped}',$,$);#14=IFCMATERIAL('{"x" * 256}',$,$);#15=IFCMATERIAL('x',$,$);"""
    assert brief(findings_of(data)) == ["error schema/length #14", "error schema/reference #11"]


def test_what_refers_to_an_unknown_entity_is_not_blamed_for_it():
    assert brief(findings_of("#10=IFCPOINTY(1.);#11=IFCVERTEXPOINT(#10);")) == ["error schema/unknown-type #10"]


def test_what_may_be_right_in_a_draft_of_the_release_is_a_warning():
    data = "#10=IFCMATERIAL('Oak',$,$,$);#11=IFCMATERIAL($,$,$);#12=IFCSIUNIT(*,.LENGTHUNIT.,$,.METER.);"
    assert brief(findings_of(data, "IFC4X3_RC3")) == [
        "error schema/enumeration #12",
        "error schema/required #11",
        "note syntax/release #None",
        "warning schema/attribute-count #10",
    ]


def test_a_finding_shows_its_line_and_underlines_its_attribute():
    (finding,) = findings_of("#1=IFCMATERIAL('é',$,$); #2=IFCMATERIAL('Oak',\n  17 ,$);", project=False)
    text, start, end = finding.excerpt.text, finding.excerpt.start, finding.excerpt.end
    assert (finding.line, finding.column, text, text[start:end]) == (8, 26, "#2=IFCMATERIAL('Oak', 17 ,$);", "17")


def test_digits_that_an_outline_hides_still_count():
    """Each sound instance comes a batch before a faulty one that differs from it only in digits."""
    filler = "".join(f"#{n}=IFCDIRECTION((0.,1.));\n" for n in range(1000, 12000))
    same = (
        "IFCMATERIALLAYERSETUSAGE(#20,.AXIS{}.,.POSITIVE.,0.,$)",
        "IFCDIRECTION((1.E{}00,0.))",
        "IFCAXIS2PLACEMENT{}D(#922,$,$)",
    )
    sound, faulty = (
        [f"#{base + n}={each.format(digit)};" for n, each in enumerate(same)] for base, digit in ((10, 3), (13, 9))
    )
    layers = "#20=IFCMATERIALLAYERSET((#21),$,$);#21=IFCMATERIALLAYER($,1.,$,$,$,$,$);"
    assert brief(findings_of("".join([layers, *sound, filler, *faulty]), select=["schema", "syntax"])) == [
        "error schema/enumeration #13",
        "error schema/unknown-type #15",
        "error syntax/not-a-number #14",
    ]


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("IFCQUANTITYLENGTH('L',$,$,4,200.5,$)", True),
        ("IFCQUANTITYLENGTH('L',$,$,1,234,567.5,$)", True),
        ("IFCCARTESIANPOINT((1,5,2,25,0,0))", True),
        ("IFCQUANTITYLENGTH('L',$,$,4.,$,$)", False),
        ("IFCQUANTITYLENGTH('L',$,$,4,-2,$)", False),
        ("IFCCARTESIANPOINT((1.,5.,2.,25.))", False),
        ("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0,0)", False),
    ],
)
def test_a_comma_in_a_number_is_named_as_the_cause_of_too_many_values(statement, named):
    [finding] = [each for each in findings_of(f"#10={statement};") if each.severity == "error"]
    assert finding.rule in ("schema/attribute-count", "schema/size")
    assert ("decimal or thousands comma" in finding.message) == named


@pytest.mark.parametrize(
    ("value", "meant"), [("BOOLEAN(.true.)", "true"), ("LOGICAL(.UNKNOWN.)", "unknown"), ("INTEGER(3.)", "3")]
)
def test_a_value_that_is_read_as_it_is_meant_is_still_an_error(value, meant):
    [finding] = findings_of(f"#10=IFCPROPERTYSINGLEVALUE('A',$,IFC{value},$);")
    assert (finding.rule, finding.severity) == ("schema/type", "error")
    assert finding.message.endswith(f"; it is read as {meant}")
