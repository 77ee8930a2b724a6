"""Rules on styled items, and on the styles of curves, fill areas, surfaces and text."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import (
    allows_one,
    forbids_kind,
    is_measure,
    needs_dimension,
    needs_word,
)
from ifcj.lint.where.support.phrases import named
from ifcj.lint.where.support.proposition import never_false, where
from ifcj.model.instance import Instance
from ifcj.model.values import Typed
from ifcj.model.wording import show

_COLOURS = ("black", "red", "green", "blue", "yellow", "magenta", "cyan", "white", "by layer")
_CURVE_FONTS = ("continuous", "chain", "chain double dash", "dashed", "dotted")


@where("IfcStyledItem.WR1", "IfcStyledItem.WR11")
def item_has_one_assignment(styled: Instance) -> Iterator[Fault]:
    """A styled item has one style assignment."""
    count = len(styled["Styles"])
    if count > 1:
        yield Fault(
            f"Styles may hold one style assignment, but holds {count}", at="Styles", expected="1", found=str(count)
        )


@where("IfcStyledItem.WR12", "IfcStyledItem.ApplicableItem")
def style_is_not_styled(styled: Instance) -> Iterator[Fault]:
    """A styled item does not style another styled item."""
    return forbids_kind(styled, "Item", "IfcStyledItem", "a style cannot itself be styled")


@where("IfcDraughtingPreDefinedColour.WR31", "IfcDraughtingPreDefinedColour.PreDefinedColourNames")
def colour_name(colour: Instance) -> Iterator[Fault]:
    """A predefined colour has one of the standard's names."""
    return needs_word(colour, "Name", _COLOURS)


@where("IfcDraughtingPreDefinedCurveFont.WR31", "IfcDraughtingPreDefinedCurveFont.PreDefinedCurveFontNames")
def curve_font_name(font: Instance) -> Iterator[Fault]:
    """A predefined curve font has one of the standard's names."""
    return needs_word(font, "Name", (*_CURVE_FONTS, "by layer") if font.model.release.since("IFC2X3") else _CURVE_FONTS)


@where("IfcDraughtingPreDefinedTextFont.WR31")
def text_font_name(font: Instance) -> Iterator[Fault]:
    """A predefined text font is font A or B of ISO 3098-1."""
    return needs_word(font, "Name", ("ISO 3098-1 font A", "ISO 3098-1 font B"))


@where("IfcCurveStyle.WR11", "IfcCurveStyle.MeasureOfWidth")
def curve_width(style: Instance) -> Iterator[Fault]:
    """The width of a curve is a positive length, or 'by layer'."""
    width = style["CurveWidth"]
    if width and width.type != "IfcPositiveLengthMeasure" and width != Typed("IfcDescriptiveMeasure", "by layer"):
        expected = "an IfcPositiveLengthMeasure or IfcDescriptiveMeasure('by layer')"
        message = f"CurveWidth must be {expected}, not {show(width)}"
        yield Fault(message, at="CurveWidth", expected=expected, found=show(width))


@where("IfcFillAreaStyle.WR11", "IfcFillAreaStyle.MaxOneColour")
def fill_has_one_colour(style: Instance) -> Iterator[Fault]:
    """A fill style has at most one colour."""
    return allows_one(style, "FillStyles", "IfcColour")


@where("IfcFillAreaStyle.WR12", "IfcFillAreaStyle.MaxOneExtHatchStyle")
def fill_has_one_external_hatch(style: Instance) -> Iterator[Fault]:
    """A fill style has at most one externally defined hatch style."""
    return allows_one(style, "FillStyles", "IfcExternallyDefinedHatchStyle")


@where("IfcFillAreaStyle.WR13", "IfcFillAreaStyle.ConsistentHatchStyleDef")
def fill_is_consistent(style: Instance) -> Iterator[Fault]:
    """A fill style is one external hatch style alone, or at most one colour with either hatching or tiles."""
    parts = style["FillStyles"]
    kinds = {part.type for part in parts}
    if "IfcExternallyDefinedHatchStyle" in kinds and len(parts) > 1:
        yield Fault(f"an external hatch style must stand alone, but FillStyles holds {named(parts)}", at="FillStyles")
    elif {"IfcFillAreaStyleHatching", "IfcFillAreaStyleTiles"} <= kinds:
        yield Fault("FillStyles may hold hatching or tiles, but holds both", at="FillStyles")
    else:
        yield from allows_one(style, "FillStyles", "IfcColour")


@where("IfcFillAreaStyleHatching.WR21")
def hatching_repeats_one_way(hatching: Instance) -> Iterator[Fault]:
    """Hatch lines repeat in one direction."""
    if type(hatching["StartOfNextHatchLine"]) is Instance:
        reason = "hatch lines repeat in one direction"
        yield from forbids_kind(hatching, "StartOfNextHatchLine", "IfcTwoDirectionRepeatFactor", reason)


@where("IfcFillAreaStyleHatching.WR22", "IfcFillAreaStyleHatching.PatternStart2D")
def pattern_start_is_2d(hatching: Instance) -> Iterator[Fault]:
    """The pattern of a hatch line starts at a 2D point."""
    return needs_dimension(hatching, "PatternStart", 2)


@where("IfcFillAreaStyleHatching.WR23", "IfcFillAreaStyleHatching.RefHatchLine2D")
def hatch_reference_is_2d(hatching: Instance) -> Iterator[Fault]:
    """The reference hatch line runs through a 2D point."""
    return needs_dimension(hatching, "PointOfReferenceHatchLine", 2)


@where("IfcSurfaceStyle.WR11", "IfcSurfaceStyle.MaxOneShading")
def one_shading(style: Instance) -> Iterator[Fault]:
    """A surface style has at most one shading or rendering."""
    return allows_one(style, "Styles", "IfcSurfaceStyleShading")


@where("IfcSurfaceStyle.WR12", "IfcSurfaceStyle.MaxOneLighting")
def one_lighting(style: Instance) -> Iterator[Fault]:
    """A surface style has at most one lighting."""
    return allows_one(style, "Styles", "IfcSurfaceStyleLighting")


@where("IfcSurfaceStyle.WR13", "IfcSurfaceStyle.MaxOneRefraction")
def one_refraction(style: Instance) -> Iterator[Fault]:
    """A surface style has at most one refraction."""
    return allows_one(style, "Styles", "IfcSurfaceStyleRefraction")


@where("IfcSurfaceStyle.WR14", "IfcSurfaceStyle.MaxOneTextures")
def one_set_of_textures(style: Instance) -> Iterator[Fault]:
    """A surface style has at most one set of textures."""
    return allows_one(style, "Styles", "IfcSurfaceStyleWithTextures")


@where("IfcSurfaceStyle.WR15", "IfcSurfaceStyle.MaxOneExtDefined")
def one_external_style(style: Instance) -> Iterator[Fault]:
    """A surface style refers to at most one externally defined style."""
    return allows_one(style, "Styles", "IfcExternallyDefinedSurfaceStyle")


@where("IfcTextStyleFontModel.WR31", "IfcTextStyleFontModel.MeasureOfFontSize")
def font_size(font: Instance) -> Iterator[Fault]:
    """The size of a font is a length above zero."""
    size = font["FontSize"]
    if not is_measure(font, "FontSize", "IfcLengthMeasure") or size.value <= 0:
        message = f"FontSize must be a length above 0, not {show(size)}"
        yield Fault(message, at="FontSize", expected="a length above 0", found=show(size))


three_text_styles = never_false(
    "IfcTextStyle.WR11",
    demand="A text style has at most three parts.",
    reason="The attribute is declared to hold no more.",
)


@where("IfcTextStyle.WR12")
def text_styles_differ(style: Instance) -> Iterator[Fault]:
    """No two parts of a text style are of the same kind."""
    for kind in dict.fromkeys(part.type for part in style["TextStyles"] or ()):
        yield from allows_one(style, "TextStyles", kind)
