import pytest

import ifcj

from support.project import brief, findings_of, spf

UNITS = """#1=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0); #2=IFCCONTEXTDEPENDENTUNIT(#1,.USERDEFINED.,'dB');
#3=IFCMONETARYUNIT('EUR'); #4=IFCSIUNIT(*,.PRESSUREUNIT.,.MEGA.,.PASCAL.);
#5=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.); #6=IFCDERIVEDUNITELEMENT(#902,1); #7=IFCDERIVEDUNITELEMENT(#901,-3);
#8=IFCDERIVEDUNIT((#6,#7),.USERDEFINED.,'density');"""


@pytest.mark.parametrize(
    ("measure", "unit", "suits"),
    [
        ("POSITIVELENGTHMEASURE", 901, True),
        ("AREAMEASURE", 901, False),
        ("MODULUSOFELASTICITYMEASURE", 4, True),
        ("MASSDENSITYMEASURE", 8, True),
        ("MASSMEASURE", 8, False),
        ("SOUNDPRESSURELEVELMEASURE", 2, True),
        ("MONETARYMEASURE", 3, True),
        ("MONETARYMEASURE", 902, False),
        ("LENGTHMEASURE", 3, False),
        ("SOLIDANGLEMEASURE", 5, False),
        ("RATIOMEASURE", 901, False),
        ("REAL", 901, True),
    ],
)
def test_a_unit_suits_a_measure_of_its_dimensions(measure, unit, suits):
    findings = findings_of(UNITS + f"#10=IFCPROPERTYSINGLEVALUE('A',$,IFC{measure}(1.),#{unit});")
    assert brief(findings) == ([] if suits else ["warning unit/mismatch #10"])


@pytest.mark.parametrize(
    "data",
    [
        "IFCPROPERTYBOUNDEDVALUE('A',$,IFCMASSMEASURE(2.),IFCMASSMEASURE(1.),#{},$)",
        "IFCPROPERTYLISTVALUE('A',$,(IFCMASSMEASURE(1.),IFCMASSMEASURE(2.)),#{})",
        "IFCPROPERTYENUMERATION('A',(IFCMASSMEASURE(1.)),#{})",
        "IFCPROPERTYTABLEVALUE('A',$,(IFCLENGTHMEASURE(1.)),(IFCMASSMEASURE(1.)),$,#901,#{},$)",
        "IFCMEASUREWITHUNIT(IFCMASSMEASURE(1.),#{})",
    ],
)
def test_each_holder_of_a_unit_is_checked_once(data):
    [finding] = findings_of(f"#10={data.format(901)};")
    assert finding.message == "the unit mm (LENGTHUNIT) does not suit an IfcMassMeasure, which takes a unit such as kg"
    assert not findings_of(f"#10={data.format(902)};")


def test_a_unit_type_and_the_currency_are_assigned_once_but_user_defined_units_are_many():
    more = "#11=IFCMONETARYUNIT('USD'); #12=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    findings = findings_of(UNITS + more + "#10=IFCUNITASSIGNMENT((#901,#2,#3,#8,#11,#12));")
    assert sorted(finding.message for finding in findings) == [
        "more than one LENGTHUNIT is assigned: m (#12) and mm (#901)",
        "more than one currency is assigned: EUR (#3) and USD (#11)",
    ]


def foot(exponent, base):
    return f"""#11=IFCDIMENSIONALEXPONENTS({exponent},0,0,0,0,0,0); #12=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(3.),#{base});
    #10=IFCCONVERSIONBASEDUNIT(#11,.LENGTHUNIT.,'foot',#12);"""


@pytest.mark.parametrize(
    ("data", "severity"),
    [
        ("#10=IFCSIUNIT(*,.AREAUNIT.,$,.METRE.);", "error"),
        ("#10=IFCSIUNIT(*,.FREQUENCYUNIT.,$,.BECQUEREL.);", None),
        ("#10=IFCSIUNIT(*,.USERDEFINED.,$,.METRE.);", None),
        ("#10=IFCCONTEXTDEPENDENTUNIT(#1,.LENGTHUNIT.,'module');", "error"),
        (foot(1, 901), None),
        (foot(2, 903), "error"),
        (foot(1, 902), "warning"),
        ("#10=IFCDERIVEDUNIT((#6,#7),.MASSDENSITYUNIT.,$);", None),
        ("#10=IFCDERIVEDUNIT((#6,#7),.LINEARVELOCITYUNIT.,$);", "warning"),
    ],
)
def test_a_unit_has_the_dimensions_of_its_type(data, severity):
    assert brief(findings_of(UNITS + data)) == ([f"{severity} unit/dimensions #10"] if severity else [])


def test_a_unit_that_is_defined_by_itself_is_a_circle_alone():
    assert [each.rule for each in findings_of(UNITS + foot(1, 10))] == ["model/circle"]


def test_a_farad_is_a_unit_of_capacitance_although_ifc2x3_misprints_its_dimensions():
    assert not findings_of("#10=IFCSIUNIT(*,.ELECTRICCAPACITANCEUNIT.,$,.FARAD.);", "IFC2X3")


QUANTITIES = """#12=IFCQUANTITYVOLUME('Net',$,$,2.E9,$); #11=IFCQUANTITYVOLUME('Gross',$,$,3.E9,$);
#10=IFCQUANTITYVOLUME('Own',$,#9,2.,$); #9=IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.);
#13=IFCQUANTITYAREA('Side',$,$,2.,$); #14=IFCQUANTITYTIME('Curing',$,*,2.,$);"""


def test_quantities_without_a_unit_are_one_note_for_each_type_of_unit():
    findings = findings_of(QUANTITIES, select=["unit"])
    assert brief(findings) == ["note unit/unassigned #11", "note unit/unassigned #14"]
    assert "no VOLUMEUNIT, so m³ is taken for 2 quantities" in findings[0].message


def test_quantities_need_no_unit_in_a_model_in_metres():
    assert not ifcj.check(spf(QUANTITIES).replace(b".MILLI.", b"$"), select=["unit"]).findings
