from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import extrusion


def pixels(*values, width=1, height=1):
    return ifc.PixelTexture(Width=width, Height=height, Pixel=values)


CASES = [
    Case("IfcBlobTexture.WR11", good=ifc.BlobTexture(RasterFormat="PNG"), bad=ifc.BlobTexture(RasterFormat="JPEG")),
    Case(
        "IfcBlobTexture.RasterCodeByteStream",
        good=[ifc.BlobTexture(RasterCode=digits) for digits in ("089AB", "0", "")],
        bad=[ifc.BlobTexture(RasterCode="17F"), ifc.BlobTexture(RasterCode="0F")],
        says="has 7 bits",
    ),
    Case("IfcPixelTexture.WR21", good=pixels(..., height=0), bad=pixels(..., width=0)),
    Case("IfcPixelTexture.WR22", good=pixels(..., width=0), bad=pixels(..., height=0)),
    Case(
        "IfcPixelTexture.WR23",
        good=[ifc.PixelTexture(ColourComponents=count) for count in (1, 4)],
        bad=[ifc.PixelTexture(ColourComponents=count) for count in (0, 5)],
    ),
    Case(
        "IfcPixelTexture.WR24",
        good=pixels(*[...] * 6, width=2, height=3),
        bad=pixels(*[...] * 5, width=2, height=3),
        says="is 2 × 3, but has 5 pixels",
    ),
    Case(
        "IfcPixelTexture.PixelAsByteAndSameLength",
        good=pixels("0FF00", "000FF"),
        bad=[pixels("0FF", "0FF00"), pixels("0FFF", "0FFF")],
        says="pixel 2 has 16 bits, but the first has 8",
    ),
    Case(
        "IfcTextureMap.WR11",
        good=[ifc.AnnotationSurface(ifc.FacetedBrep(), ifc.TextureMap()), ifc.TextureMap()],
        bad=ifc.AnnotationSurface(extrusion(), ifc.TextureMap()),
    ),
]
