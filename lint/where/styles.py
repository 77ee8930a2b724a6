"""Rules on styled items, on the styles of curves, fill areas, surfaces and text, and on textures."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import (
    allows_one,
    either,
    forbids_kind,
    is_measure,
    must_be,
    named,
    needs_dimension,
    needs_positive,
    needs_word,
)
from ifcj.lint.where.support.proposition import never_false, where
from ifcj.model.instance import Instance
from ifcj.model.values import Typed
from ifcj.model.wording import counted, show

_COLOURS = ("black", "red", "green", "blue", "yellow", "magenta", "cyan", "white", "by layer")
_CURVE_FONTS = ("continuous", "chain", "chain double dash", "dashed", "dotted")

_FACETED = ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcFacetedBrep", "IfcFacetedBrepWithVoids")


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
        yield must_be("an IfcPositiveLengthMeasure or IfcDescriptiveMeasure('by layer')", show(width), at="CurveWidth")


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
        yield must_be("a length above 0", show(size), at="FontSize")


three_text_styles = never_false(
    "IfcTextStyle.WR11",
    doc="A text style has at most three parts.",
    why="The attribute is declared to hold no more.",
)


@where("IfcTextStyle.WR12")
def text_styles_differ(style: Instance) -> Iterator[Fault]:
    """No two parts of a text style are of the same kind."""
    for kind in dict.fromkeys(part.type for part in style["TextStyles"] or ()):
        yield from allows_one(style, "TextStyles", kind)


@where("IfcBlobTexture.WR11", "IfcBlobTexture.SupportedRasterFormat")
def raster_format(texture: Instance) -> Iterator[Fault]:
    """An embedded image is a BMP, JPG, GIF or PNG."""
    return needs_word(texture, "RasterFormat", ("BMP", "JPG", "GIF", "PNG"))


@where("IfcBlobTexture.RasterCodeByteStream")
def raster_is_bytes(texture: Instance) -> Iterator[Fault]:
    """An embedded image is a whole number of bytes."""
    bits = _bits_in(texture["RasterCode"])
    if bits % 8:
        yield Fault(f"RasterCode must be whole bytes, but has {counted(bits, 'bit')}", at="RasterCode")


@where("IfcPixelTexture.WR21", "IfcPixelTexture.MinPixelInS")
def has_width(texture: Instance) -> Iterator[Fault]:
    """A pixel texture is at least one pixel wide."""
    return needs_positive(texture, "Width")


@where("IfcPixelTexture.WR22", "IfcPixelTexture.MinPixelInT")
def has_height(texture: Instance) -> Iterator[Fault]:
    """A pixel texture is at least one pixel high."""
    return needs_positive(texture, "Height")


@where("IfcPixelTexture.WR23", "IfcPixelTexture.NumberOfColours")
def colour_components(texture: Instance) -> Iterator[Fault]:
    """A pixel has from one to four colour components."""
    count = texture["ColourComponents"]
    if not 1 <= count <= 4:
        message = f"ColourComponents must be from 1 to 4, not {show(count)}"
        yield Fault(message, at="ColourComponents", expected="1 to 4", found=show(count))


@where("IfcPixelTexture.WR24", "IfcPixelTexture.SizeOfPixelList")
def pixel_count(texture: Instance) -> Iterator[Fault]:
    """A pixel texture has as many pixels as its width times its height."""
    width, height, count = texture["Width"], texture["Height"], len(texture["Pixel"])
    if count != width * height:
        size = f"{show(width)} × {show(height)}"
        yield Fault(
            f"the texture is {size}, but has {counted(count, 'pixel')}", at="Pixel", expected=size, found=str(count)
        )


@where("IfcPixelTexture.PixelAsByteAndSameLength")
def pixels_are_like_bytes(texture: Instance) -> Iterator[Fault]:
    """All pixels of a texture have the same, whole number of bytes."""
    sizes = [*map(_bits_in, texture["Pixel"])]
    if sizes[0] % 8:
        yield Fault(f"each pixel must be whole bytes, but the first has {counted(sizes[0], 'bit')}", at="Pixel")
    elif odd := next((place for place, size in enumerate(sizes) if size != sizes[0]), None):
        yield Fault(f"pixel {odd + 1} has {counted(sizes[odd], 'bit')}, but the first has {sizes[0]}", at="Pixel")


@where("IfcTextureMap.WR11")
def map_is_on_facets(texture_map: Instance) -> Iterator[Fault]:
    """A texture map lies on a surface model or a faceted B-rep."""
    surface = min(texture_map.inverse("AnnotatedSurface"), key=lambda each: each.id, default=None)
    if surface and not surface["Item"].is_a(*_FACETED):
        expected = either(texture_map, _FACETED)
        message = f"a texture map must lie on an {expected}, but {show(surface)} puts it on {show(surface['Item'])}"
        yield Fault(message, expected=expected, found=surface["Item"].type)


def _bits_in(binary: str) -> int:
    """The first hexadecimal digit of a binary counts the unused bits among the rest."""
    return 4 * (len(binary) - 1) - int(binary[0], 16) if len(binary) > 1 else 0
