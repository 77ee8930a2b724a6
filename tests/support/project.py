"""A minimal project to put the instances of a test in."""

import ifcj

# Millimetres are #901, kilograms #902 and square metres #903. #915 is an owner history, #920 a 3D context,
# #921 a 3D placement and #922 the origin.
PROJECT = """\
#900=IFCPROJECT('0aaaaaaaaaaaaaaaaaa900',#915,'Test',$,$,$,$,(#920),#909);
#901=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#902=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);
#903=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#904=IFCSIUNIT(*,.FREQUENCYUNIT.,$,.HERTZ.);
#905=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
#909=IFCUNITASSIGNMENT((#901,#902,#903,#904,#905));
#911=IFCPERSON($,'Tester',$,$,$,$,$,$);
#912=IFCORGANIZATION($,'ifcj',$,$,$);
#913=IFCPERSONANDORGANIZATION(#911,#912,$);
#914=IFCAPPLICATION(#912,'1','ifcj tests','ifcj');
#915=IFCOWNERHISTORY(#913,#914,$,.NOCHANGE.,$,$,$,1767225600);
#920=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#921,$);
#921=IFCAXIS2PLACEMENT3D(#922,$,$);
#922=IFCCARTESIANPOINT((0.,0.,0.));
"""


def spf(data, schema="IFC4", project=True):
    """The bytes of an SPF file that holds the instances in `data`. Without the project, they start on line 8."""
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');\n"
        "FILE_NAME('test.ifc','2026-01-01T00:00:00',(''),(''),'ifcj','ifcj','');\n"
        f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{PROJECT if project else ''}{data.strip()}\n"
        "ENDSEC;\nEND-ISO-10303-21;\n"
    ).encode()


def model_of(data, schema="IFC4", project=True):
    return ifcj.read(spf(data, schema, project))


def findings_of(data, schema="IFC4", project=True, **options):
    return ifcj.check(spf(data, schema, project), **options).findings


def brief(findings):
    """Each finding as `severity rule #number`, sorted."""
    return sorted(f"{each.severity} {each.rule} #{each.express_id}" for each in findings)
