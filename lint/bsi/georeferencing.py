"""The rules on where a model stands on the earth: reference systems, and the operations that lead to them."""

from collections.abc import Iterator
from math import isclose
from typing import NamedTuple

from ifcj.lint.bsi import IFC4X3, SINCE_IFC4
from ifcj.lint.bsi.geo_extra import has_library
from ifcj.lint.bsi.measuring import unchecked_note
from ifcj.lint.rule import Example, Fault, in_releases, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.lint.where.support.derivation import have_equal_values
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.placements import real
from ifcj.model.units.declared import is_sound, unit_for, unit_of
from ifcj.model.units.projects import project_of
from ifcj.model.values import Typed
from ifcj.model.wording import listing, show

_EPSG = "EPSG:"
# A billionth is a centimetre at a northing of 10,000 km, and tells the two feet apart.
_SCALE_TOLERANCE = 1e-9


def _system(name: str = "EPSG:25832", heights: str = "$") -> str:
    return f"#1=IFCPROJECTEDCRS('{name}',$,$,{heights},$,$,$);\n"


def _conversion(scale: str = "0.001", number: int = 2, context: int = 920) -> str:
    return f"#{number}=IFCMAPCONVERSION(#{context},#1,458657.,5438232.,113.,$,$,{scale});\n"


_PLAN = _system() + _conversion() + "#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,1.E-05,#921,$);\n"
_BUILDING = "#5=IFCBUILDING('0aaaaaaaaaaaaaaaaaaaa5',$,'Depot',$,$,$,$,$,$,$,$,$);\n"
_SHIFT = _system() + "#2=IFCRIGIDOPERATION(#920,#1,{0}(35010.),{0}(1560.),$);"


@model_rule(
    "bsi/same-georeference",
    codes=("GRF001",),
    clause="IfcCoordinateOperation, implementer agreement",
    headline="The model's contexts are not placed on the map in the same way",
    advice="Give each geometric context a coordinate operation with the same values and the same reference system.",
    mender="exporter",
    example=Example(_PLAN, _PLAN + _conversion(number=4, context=3), IFC4X3),
)
def same_georeference(model: Model, settings: Settings) -> Iterator[Fault]:
    """In IFC4X3, either no geometric context has a coordinate operation, or all have equal ones.

    Otherwise the plans and the bodies of the same elements land in different places on the map.
    """
    if not model.release.since(IFC4X3):
        return
    contexts = by_number(model.at(model.index.of_types(["IfcGeometricRepresentationContext"])))
    operations = {context: by_number(context.inverse("HasCoordinateOperation")) for context in contexts}
    first = next((own[0] for own in operations.values() if own), None)
    for context, own in operations.items() if first else ():
        assert first is not None
        if not own:
            yield Fault(f"the context is not placed on the map, while {first} places another context", on=context)
        elif own[0].type != first.type:
            yield Fault(f"this context is placed by an {own[0].type}, but another by {first}", on=own[0])
        elif names := _differing(own[0], first):
            message = f"the operation differs from {first}, which places another context, in {listing(names)}"
            yield Fault(message, on=own[0], at=names[0], expected=show(first[names[0]]), found=show(own[0][names[0]]))


def _differing(operation: Instance, other: Instance) -> list[str]:
    assert operation.entity is not None
    names = (name for name in operation.entity.positions if name not in ("SourceCRS", "TargetCRS"))
    is_elsewhere = have_equal_values(operation["TargetCRS"], other["TargetCRS"]) is False
    return ["TargetCRS"] * is_elsewhere + [name for name in names if operation[name] != other[name]]


@model_rule(
    "bsi/georeferenced",
    severity="warning",
    codes=("GRF003",),
    clause="Project Global Positioning",
    headline="The model is not georeferenced",
    advice="Choose a coordinate reference system, such as an EPSG code, in the project's or the exporter's settings.",
    mender="modeller",
    example=Example(_BUILDING, _BUILDING + _system() + _conversion()),
)
def georeferenced(model: Model, settings: Settings) -> Iterator[Fault]:
    """Since IFC4, a model with a building or another facility has a coordinate reference system.

    Without one it cannot be put on a map, or beside the models of its neighbours.
    """
    if model.release.name not in SINCE_IFC4 or model.count("IfcCoordinateReferenceSystem"):
        return
    if facilities := by_number(model.by_type("IfcFacility" if model.release.since(IFC4X3) else "IfcBuilding")):
        message = "the model has no coordinate reference system, such as an IfcProjectedCRS, to put this on a map"
        yield Fault(message, on=facilities[0])


@rule(
    "bsi/epsg-code",
    visits=in_releases(SINCE_IFC4, "IfcCoordinateReferenceSystem"),
    codes=("GRF004",),
    clause="IfcCoordinateReferenceSystem, attributes",
    headline="An EPSG code is not valid",
    advice="Look the system up at epsg.org, and write its code as 'EPSG:' and digits, with nothing else.",
    mender="modeller",
    example=Example(_system("EPSG:1234"), _system()),
)
def epsg_code(system: Instance) -> Iterator[Fault]:
    """A name or a datum that begins with `EPSG:` is a valid code of the EPSG dataset.

    Programs look the code up to find the projection. The name must be that of a reference system. A datum may also
    be named by its own code. This needs the `geo` extra.
    """
    texts = {name: text for name in ("Name", "GeodeticDatum", "VerticalDatum") if _is_epsg(text := system.get(name))}
    if not texts or not has_library("pyproj"):
        return
    from ifcj.lint.bsi.geometry.epsg import Kind, codes_of

    datums: dict[str, Kind] = {"GeodeticDatum": "GEODETIC_REFERENCE_FRAME", "VerticalDatum": "VERTICAL_REFERENCE_FRAME"}
    for attribute, text in texts.items():
        kinds: tuple[Kind, Kind] = "CRS", datums.get(attribute, "CRS")
        if any(text in codes_of(kind) for kind in kinds):
            continue
        if any(text in codes_of(kind, withdrawn=True) for kind in kinds):
            yield Fault(f"the EPSG dataset has withdrawn the code {show(text)}", at=attribute, found=show(text))
        else:
            nor = {"GeodeticDatum": " or geodetic datum", "VerticalDatum": " or vertical datum"}.get(attribute, "")
            message = f"the EPSG dataset has no reference system{nor} with the code {show(text)}"
            yield Fault(message, at=attribute, found=show(text))


def _is_epsg(text: str | None) -> bool:
    return text is not None and text.startswith(_EPSG)


@rule(
    "bsi/vertical-datum",
    visits=in_releases(SINCE_IFC4, "IfcProjectedCRS"),
    codes=("GRF007",),
    clause="IfcProjectedCRS, attributes",
    headline="The vertical datum is a reference system without heights",
    advice="Give the EPSG code of the height system, such as EPSG:7837 for DHHN2016.",
    mender="modeller",
    example=Example(_system(heights="'EPSG:4326'"), _system(heights="'EPSG:7837'")),
)
def vertical_datum(system: Instance) -> Iterator[Fault]:
    """A reference system that is given as the vertical datum is a vertical one, or a compound one with heights.

    Any other says nothing about where zero height is. This needs the `geo` extra.
    """
    code = system["VerticalDatum"]
    if not _is_epsg(code) or not has_library("pyproj"):
        return
    from ifcj.lint.bsi.geometry.epsg import codes_of, system_of

    # Datums are numbered apart from systems, so a code can be both.
    named = None if code in codes_of("VERTICAL_REFERENCE_FRAME") else system_of(code)
    if named is not None and not named.is_vertical:
        yield Fault(f"{code} is {show(named.name)}, a {named.type_name} with no height system", at="VerticalDatum")


@rule(
    "bsi/well-known-text",
    visits=in_releases([IFC4X3], "IfcCoordinateReferenceSystem"),
    codes=("GRF006",),
    clause="IfcCoordinateReferenceSystem, attributes",
    headline="A reference system has neither an EPSG code nor a well-known text",
    advice="Name the system by its EPSG code. If it has none, name it 'WKT' and define it in an IfcWellKnownText.",
    mender="modeller",
    example=Example(_system("UTM zone 32"), _system(), IFC4X3),
)
def well_known_text(system: Instance) -> Iterator[Fault]:
    """In IFC4X3, a reference system is named by an EPSG code, or else is named `WKT` and has a well-known text.

    Programs cannot work out a projection from any other name.
    """
    name = system["Name"]
    if system.inverse("WellKnownText"):
        if name != "WKT":
            message = f"a system that has a well-known text must be named 'WKT', not {show(name)}"
            headline = "A reference system with a well-known text is not named 'WKT'"
            yield Fault(message, at="Name", expected="'WKT'", found=show(name), headline=headline)
    elif not _is_epsg(name):
        named = f"is named {show(name)}, which is no EPSG code" if name else "has no name"
        yield Fault(f"the system {named}, and no IfcWellKnownText defines it", at="Name", found=show(name))


@rule(
    "bsi/shift-measure",
    visits=in_releases([IFC4X3], "IfcRigidOperation"),
    codes=("GRF008",),
    clause="IfcRigidOperation, implementer agreement",
    headline="A shift on the map is neither a plain length nor a plain angle",
    advice="Write both coordinates as IfcLengthMeasure, or both as IfcPlaneAngleMeasure.",
    mender="exporter",
    example=Example(_SHIFT.format("IFCPOSITIVELENGTHMEASURE"), _SHIFT.format("IFCLENGTHMEASURE"), IFC4X3),
)
def shift_measure(operation: Instance) -> Iterator[Fault]:
    """The coordinates of an IfcRigidOperation are of the type IfcLengthMeasure or IfcPlaneAngleMeasure itself.

    The type tells a program whether to shift on a map or on the globe, and programs know only these two.
    """
    for attribute in ("FirstCoordinate", "SecondCoordinate"):
        value = operation.raw(attribute)
        if type(value) is Typed and value.type not in ("IfcLengthMeasure", "IfcPlaneAngleMeasure"):
            expected = "IfcLengthMeasure or IfcPlaneAngleMeasure"
            yield Fault(
                f"the shift is an {value.type}, not an {expected}", at=attribute, expected=expected, found=value.type
            )


class _Scale(NamedTuple):
    given: float
    needed: float
    # Why that is needed.
    units: str

    @property
    def is_right(self) -> bool:
        return isclose(self.given, self.needed, rel_tol=_SCALE_TOLERANCE)

    @property
    def is_inverted(self) -> bool:
        return not self.is_right and isclose(self.given * self.needed, 1, rel_tol=_SCALE_TOLERANCE)

    def fault(self, conversion: Instance) -> Fault:
        found, expected = "not set" if conversion["Scale"] is None else f"{self.given:.12g}", f"{self.needed:.12g}"
        return Fault(
            f"{self.units}, so the scale must be {expected}, but it is {found}",
            at="Scale",
            expected=expected,
            found=found,
        )


def _scale_of(conversion: Instance) -> _Scale | None:
    """None if the unit of the map or of the model is not known. The EPSG dataset overrules MapUnit."""
    system = conversion["TargetCRS"]
    own = unit_for(conversion.model, "IfcLengthMeasure", None, project_of(conversion))
    stated = unit_of(unit) if (unit := system.get("MapUnit")) and is_sound(unit) else None
    defined = None
    if _is_epsg(system.get("Name")):
        if not has_library("pyproj"):
            return None
        from ifcj.lint.bsi.geometry.epsg import map_unit_of

        defined = map_unit_of(system["Name"])
    if defined:
        words, size = f"{system['Name']} is in the unit {defined[0]}", defined[1]
        if stated and not isclose(stated.scale, size, rel_tol=_SCALE_TOLERANCE):
            words += f" ({size:.12g} m, whatever MapUnit says)"
    elif stated and own and stated.converts_to(own):
        words, size = f"the map is in {stated}", stated.scale
    else:
        return None
    if own is None or own.others or not size:
        return None
    given = 1.0 if conversion["Scale"] is None else real(conversion["Scale"])
    return _Scale(given, own.scale / size, f"the model is in {own} ({own.scale:.12g} m) and {words}")


@rule(
    "bsi/map-scale",
    visits=in_releases(SINCE_IFC4, "IfcMapConversion"),
    severity="warning",
    codes=("GRF005",),
    clause="IfcMapConversion, attributes",
    headline="The scale of the map conversion does not match the units of the model and the map",
    advice="Set the scale to the model's unit of length divided by the map's: 0.001 from millimetres to metres.",
    mender="exporter",
    example=Example(_system() + _conversion("$"), _system() + _conversion()),
)
def map_scale(conversion: Instance) -> Iterator[Fault]:
    """The scale of a map conversion is the model's unit of length divided by the map's. Left out, it is 1.

    A model in millimetres that lacks it comes out a thousand times too large. The map's unit is that of its EPSG code,
    which needs the `geo` extra, or else its MapUnit. A scale that is the wrong way round is for
    `bsi/inverted-map-scale`.
    """
    scale = _scale_of(conversion)
    if scale and not (scale.is_right or scale.is_inverted):
        yield scale.fault(conversion)
    # Without pyproj, `bsi/geo-extra` says so.
    elif not scale and has_library("pyproj"):
        yield unchecked_note(conversion, 1, "map conversion", "the unit of the map or of the model is not known")


@rule(
    "bsi/inverted-map-scale",
    visits=in_releases(SINCE_IFC4, "IfcMapConversion"),
    severity="warning",
    clause="IfcMapConversion, attributes",
    headline="The scale of the map conversion is the wrong way round",
    advice="Divide the model's unit of length by the map's, not the map's by the model's.",
    mender="exporter",
    example=Example(_system() + _conversion("1000."), _system() + _conversion()),
)
def inverted_map_scale(conversion: Instance) -> Iterator[Fault]:
    """The scale of a map conversion leads from the model's unit to the map's, and not back.

    The standard multiplies the model's coordinates by it. This rule has no code, because the test files of the
    validation service let the reciprocal pass.
    """
    if (scale := _scale_of(conversion)) and scale.is_inverted:
        yield scale.fault(conversion)
