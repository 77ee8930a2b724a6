"""Rules on textures and their maps."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import either, needs_positive, needs_word
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import counted, show

_FACETED = ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcFacetedBrep", "IfcFacetedBrepWithVoids")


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
