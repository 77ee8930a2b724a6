"""The rules on a model as a whole: its release, its project, and what the project declares and measures in."""

from collections.abc import Iterator
from math import isclose, pi

from ifcj.lint.rule import Example, Fault, example_file, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.symbols import SI_UNITS, prefixed
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.release import FIRST_CLASS

_DECLARABLE = (
    "IfcTypeObject",
    "IfcPropertySetTemplate",
    "IfcProjectLibrary",
    "IfcActor",
    "IfcControl",
    "IfcGroup",
    "IfcProcess",
    "IfcResource",
)
# For each SI unit, the conversion-based units that the standard lists, with their sizes as it rounds them.
_SIZES: dict[str, dict[str, float]] = {
    "METRE": {"inch": 0.0254, "foot": 0.3048, "US survey foot": 1200 / 3937, "yard": 0.9144, "mile": 1609.344},
    "SQUARE_METRE": {
        "square inch": 0.00064516,
        "square foot": 0.09290304,
        "square yard": 0.83612736,
        "acre": 4046.873,
        "square mile": 2589988,
    },
    "CUBIC_METRE": {
        "cubic inch": 1.638706e-5,
        "cubic foot": 0.028316846592,
        "cubic yard": 0.7645549,
        "litre": 0.001,
        "fluid ounce UK": 2.84130625e-5,
        "fluid ounce US": 2.957353e-5,
        "pint UK": 0.000568,
        "pint US": 0.0004731765,
        "gallon UK": 0.004546,
        "gallon US": 0.003785412,
    },
    "RADIAN": {"degree": pi / 180},
    "GRAM": {"ounce": 28.349523125, "pound": 453.59237, "ton UK": 1016046.9088, "ton US": 907184.74},
    "NEWTON": {"lbf": 4.4482216153, "kip": 4448.2216153},
    "PASCAL": {"psi": 6894.7572932, "ksi": 6894757.2932},
    "SECOND": {"minute": 60, "hour": 3600, "day": 86400},
    "JOULE": {"btu": 1055.056},
}
_LISTED = {name.lower(): (base, size) for base, sizes in _SIZES.items() for name, size in sizes.items()}
# The types of unit that must be listed ones, and the SI unit of each.
_BASES = {"LENGTHUNIT": "METRE", "AREAUNIT": "SQUARE_METRE", "VOLUMEUNIT": "CUBIC_METRE", "PLANEANGLEUNIT": "RADIAN"}
_FACTOR_TOLERANCE = 1e-6

_PROJECT = "#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaa1',$,'House',$,$,$,$,$,$);"
_FOOT = """\
#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaa1',$,'House',$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCCONVERSIONBASEDUNIT(#4,.LENGTHUNIT.,'foot',#5);
#4=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
#5=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({}),#6);
#6=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"""
_DECLARES = "\n#11=IFCRELDECLARES('0aaaaaaaaaaaaaaaaaaa11',$,$,$,#900,(#10));"


@model_rule(
    "bsi/official-release",
    codes=("IFC101",),
    headline="The model is not in an official release of IFC",
    advice="Export it as IFC2X3, IFC4 or IFC4X3_ADD2.",
    mender="modeller",
    example=Example(example_file(_PROJECT, "IFC4X3"), example_file(_PROJECT, "IFC4X3_ADD2"), "IFC4X3_ADD2"),
)
def official_release(model: Model, settings: Settings) -> Iterator[Fault]:
    """The file names IFC2X3, IFC4 or IFC4X3_ADD2 as its schema.

    The others are drafts, or have been withdrawn, and many programs refuse them. A draft of IFC4X3 is checked as
    IFC4X3_ADD2. On IFC2X2, IFC4X1 and IFC4X2, the rules that are stated for particular releases do not run.
    """
    if model.schema not in FIRST_CLASS:
        expected = listing(FIRST_CLASS, "or")
        unchecked = "" if model.release.name in FIRST_CLASS else ", so the rules for those releases are not checked"
        message = f"the schema is {show(model.schema)} and not {expected}{unchecked}"
        yield Fault(message, expected=expected, found=model.schema)


@model_rule(
    "bsi/missing-project",
    severity="warning",
    codes=("PJS101",),
    headline="The model has no project",
    advice="Write an IfcProject with the model's units and contexts.",
    mender="exporter",
    example=Example(example_file(_PROJECT.replace("PROJECT", "PROJECTLIBRARY")), example_file(_PROJECT)),
)
def missing_project(model: Model, settings: Settings) -> Iterator[Fault]:
    """A model has a project.

    Most programs start reading at the project, and open nothing without one. A file that is only a library of types
    may do without. `model/single-project` reports a second project.
    """
    if not model.count("IfcProject"):
        yield Fault("the model has no IfcProject", expected="1", found="0")


@rule(
    "bsi/project-declaration",
    visits="IfcRelDeclares",
    codes=("PJS002",),
    advice="Take it out of the declaration. An element belongs in the spatial structure.",
    mender="exporter",
    example=Example(
        "#10=IFCBEAM('0aaaaaaaaaaaaaaaaaaa10',$,'Beam',$,$,$,$,$,$);" + _DECLARES,
        "#10=IFCBEAMTYPE('0aaaaaaaaaaaaaaaaaaa10',$,'Beam',$,$,$,$,$,$,.BEAM.);" + _DECLARES,
    ),
)
def project_declaration(declaration: Instance) -> Iterator[Fault]:
    """A project declares only types, set templates, libraries, actors, controls, groups, processes and resources.

    Those have no place in the building. Whatever has one is reached through the spatial structure, and programs do not
    look for it among the declarations.
    """
    project = declaration["RelatingContext"]
    for declared in declaration.get("RelatedDefinitions", ()) if project.is_a("IfcProject") else ():
        if not declared.is_a(*_DECLARABLE):
            yield Fault(
                f"{show(project)} declares it in #{declaration.id}, but a project cannot declare an {declared.type}",
                on=declared,
                expected=listing(_DECLARABLE, "or"),
                found=declared.type,
                headline=f"The project declares an {declared.type}",
            )


@rule(
    "bsi/converted-unit",
    visits="IfcProject",
    codes=("PJS001",),
    mender="exporter",
    example=Example(example_file(_FOOT.format("0.305")), example_file(_FOOT.format("0.3048"))),
)
def converted_unit(project: Instance) -> Iterator[Fault]:
    """Each of the project's units that is not an SI unit is defined by one, with the standard's name and factor.

    Some programs go by the name and others by the factor, so the two must agree, to one part in a million. Only units
    of length, area, volume and angle must have a name from the standard's list. Letter case does not count.
    """
    assignment = project["UnitsInContext"]
    for unit in assignment.get("Units", ()) if assignment else ():
        if unit.type == "IfcConversionBasedUnit":
            yield from _unlisted_name(unit)
            yield from _wrong_conversion(unit)


def _unlisted_name(unit: Instance) -> Iterator[Fault]:
    name, base = unit.get("Name"), _BASES.get(unit.get("UnitType"))
    if name is not None and base and name.lower() not in map(str.lower, _SIZES[base]):
        expected = listing([f"'{each}'" for each in _SIZES[base]], "or", most=10)
        headline = f"{show(name)} is not the standard's name of a {unit['UnitType']}"
        yield Fault(
            headline + (did_you_mean(name, _SIZES[base]) or f"; the standard allows {expected}"),
            on=unit,
            at="Name",
            expected=expected,
            found=show(name),
            headline=headline,
            advice="Use an SI unit, or one of the standard's names.",
        )


def _wrong_conversion(unit: Instance) -> Iterator[Fault]:
    name, conversion = unit.get("Name", ""), unit.get("ConversionFactor")
    if conversion is None or (base := conversion.get("UnitComponent")) is None:
        return
    listed_base, size = _LISTED.get(name.lower(), (None, 0.0))
    wanted = _BASES.get(unit.get("UnitType"), listed_base)
    if not base.is_a("IfcSIUnit") or (wanted and base.get("Name", wanted) != wanted):
        expected, found = f"the SI unit {wanted}" if wanted else "an SI unit", show(base.get("Name", base))
        yield Fault(
            f"it is defined by {found}, but must be defined by {expected}",
            on=unit,
            at="ConversionFactor",
            expected=expected,
            found=found,
            headline=f"The unit {show(name)} is not defined by {expected}",
            advice="Give its size directly in the SI unit.",
        )
        return
    written = conversion.get("ValueComponent")
    if wanted is None or wanted != listed_base or written is None or type(written.value) not in (int, float):
        return
    given_in = prefixed(SI_UNITS[wanted], base.get("Prefix"))
    factor = size * SI_UNITS[wanted].scale / given_in.scale
    # An integer of any length compares with a float, but may not fit in one.
    if not factor / 2 < written.value < factor * 2 or not isclose(written.value, factor, rel_tol=_FACTOR_TOLERANCE):
        expected, found = f"{factor:.10g} {given_in}", f"{show(written.value)} {given_in}"
        yield Fault(
            f"one {show(name)} is defined as {found}, but the standard has {expected}",
            on=unit,
            at="ConversionFactor",
            expected=expected,
            found=found,
            headline=f"The unit {show(name)} has the wrong size",
            advice="Write the standard's factor, with at least seven digits.",
        )
