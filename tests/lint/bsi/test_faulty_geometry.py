"""Damaged geometry makes no rule crash, hang or warn."""

import os
import random
import re

import pytest

from ifcj.lint.families import FAMILIES

from support.geometry import IFC4X3
from support.project import findings_of

MODULES = ("alignment", "georeferencing", "polylines", "profiles", "shells")
RULES = [
    rule
    for rule in FAMILIES["bsi"].rules.values()
    if (rule.check or rule.check_model).__module__.rpartition(".")[2].startswith(MODULES)
]
# What the examples leave out: arcs, splines, spirals, cant, edge loops and polygonal meshes.
MORE = """
#1=IFCCARTESIANPOINT((0.,0.)); #2=IFCCARTESIANPOINT((9.,0.)); #3=IFCCARTESIANPOINT((9.,9.));
#4=IFCAXIS2PLACEMENT2D(#1,#5); #5=IFCDIRECTION((1.,0.)); #6=IFCELLIPSE(#4,9.,4.); #7=IFCVECTOR(#5,1.);
#8=IFCLINE(#1,#7);
#9=IFCTRIMMEDCURVE(#6,(#2),(IFCPARAMETERVALUE(3.14159)),.T.,.CARTESIAN.);
#10=IFCTRIMMEDCURVE(#8,(IFCPARAMETERVALUE(-9.)),(#2),.T.,.CARTESIAN.);
#11=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#9); #12=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#10);
#13=IFCCOMPOSITECURVE((#11,#12),.F.); #14=IFCTRIMMEDCURVE(#15,(#1),(IFCPARAMETERVALUE(0.9)),.T.,.CARTESIAN.);
#15=IFCRATIONALBSPLINECURVEWITHKNOTS(2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.,(1.,2.,1.));
#16=IFCCARTESIANPOINTLIST2D(((0.,0.),(5.,3.),(9.,0.)),$);
#17=IFCINDEXEDPOLYCURVE(#16,(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),$);
#18=IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#13,(#14,#17));
#20=IFCSINESPIRAL(#4,900.,170.,800.); #21=IFCPOLYNOMIALCURVE(#4,(0.,1.),(0.,0.,0.001),$);
#22=IFCCURVESEGMENT(.CONTSAMEGRADIENT.,#4,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(9.),#20);
#23=IFCCURVESEGMENT(.CONTSAMEGRADIENT.,#4,IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(9.),#21);
#24=IFCCOMPOSITECURVE((#22,#23),.F.); #25=IFCGRADIENTCURVE((#23,#23),.F.,#24,$); #26=IFCAXIS2PLACEMENT2D(#2,$);
#27=IFCSEGMENTEDREFERENCECURVE((#22),.F.,#25,#26);
#28=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(4.),1.,1.,1.,#27); #29=IFCAXIS2PLACEMENTLINEAR(#28,$,$);
#30=IFCLINEARPLACEMENT($,#29,#921); #31=IFCSHAPEREPRESENTATION(#920,'Axis','Curve3D',(#27));
#32=IFCSHAPEREPRESENTATION(#53,'Axis','Curve2D',(#24)); #33=IFCPRODUCTDEFINITIONSHAPE($,$,(#31,#32));
#34=IFCALIGNMENT('0aaaaaaaaaaaaaaaaaaa34',$,$,$,$,$,#33,$);
#40=IFCVERTEXPOINT(#1); #41=IFCVERTEXPOINT(#2); #42=IFCEDGE(#40,#41); #43=IFCORIENTEDEDGE(*,*,#42,.T.);
#44=IFCEDGELOOP((#43,#43)); #45=IFCFACEBOUND(#44,.T.); #46=IFCFACE((#45)); #47=IFCCLOSEDSHELL((#46));
#48=IFCFACETEDBREP(#47); #50=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(5.,3.,0.),(9.,0.,0.)),$);
#51=IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3),((3,2,1))); #52=IFCPOLYGONALFACESET(#50,.T.,(#51),(1,2,3));
#53=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,0.01,#4,$);
"""
VALUE = re.compile(r"(?<=[(,])(?:#\d+|-?\d[\d.E-]*|\.\w+\.|\$|\([^()]*\))(?=[,)])")
DAMAGE = [
    *(
        [
            "$",
            "*",
            "()",
            "'text'",
            ".F.",
            "#7777",
            "0",
            "-1",
            "7",
            "0.",
            "-5.",
            "1.E-320",
            "1.E-12",
            "1.E+15",
            "1.E+29",
            "1.E+308",
            "1.#INF",
        ]
    ),
    *("9" * 400, "(1.)", "(1.,2.,3.,4.)", "(0.,0.)", "IFCREAL(1.)", "IFCPARAMETERVALUE(2.)"),
]
# Raise it for a longer search by hand.
ROUNDS = int(os.environ.get("IFCJ_DAMAGE_ROUNDS", "4"))


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        start, end = chance.choice([match.span() for match in VALUE.finditer(data)])
        data = data[:start] + chance.choice([*DAMAGE, *chance.choices(re.findall(r"#\d+", data), k=6)]) + data[end:]
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rule", [*RULES, None], ids=lambda rule: rule.name if rule else "more")
def test_damaged_geometry_gives_findings_or_notes_with_finite_numbers(rule):
    chance = random.Random(1)
    data, schema = (rule.example.bad, rule.example.schema) if rule else (MORE, IFC4X3)
    for _ in range(ROUNDS if rule else 15 * ROUNDS):
        broken = damaged(data, chance)
        findings = findings_of(broken, schema, select=[each.name for each in ([rule] if rule else RULES)])
        assert not [each.message for each in findings if re.search(r"\bnan\b", each.message)], broken
