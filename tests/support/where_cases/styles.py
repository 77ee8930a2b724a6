from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.shapes import extrusion, origin

RED, BLUE = ifc.ColourRgb(), ifc.DraughtingPreDefinedColour("blue")
HATCHING, TILES, EXTERNAL = ifc.FillAreaStyleHatching(), ifc.FillAreaStyleTiles(), ifc.ExternallyDefinedHatchStyle()
SHADING = ifc.SurfaceStyleShading()
SURFACE_PARTS = {
    "WR12": ifc.SurfaceStyleLighting,
    "WR13": ifc.SurfaceStyleRefraction,
    "WR14": ifc.SurfaceStyleWithTextures,
    "WR15": ifc.ExternallyDefinedSurfaceStyle,
}


def wide(width):
    return ifc.CurveStyle(CurveWidth=width)


def fill(*parts):
    return ifc.FillAreaStyle(FillStyles=parts)


def repeating(step):
    return ifc.FillAreaStyleHatching(StartOfNextHatchLine=step)


def surface(*parts):
    return ifc.SurfaceStyle(Styles=parts)


def font(size):
    return ifc.TextStyleFontModel(FontSize=size)


def pixels(*values, width=1, height=1):
    return ifc.PixelTexture(Width=width, Height=height, Pixel=values)


CASES = [
    Case(
        "IfcStyledItem.WR11",
        good=ifc.AnnotationCurveOccurrence(Styles=[...]),
        bad=ifc.AnnotationCurveOccurrence(Styles=[..., ...]),
    ),
    Case(
        "IfcStyledItem.WR12", good=[ifc.StyledItem(), ifc.StyledItem(extrusion())], bad=ifc.StyledItem(ifc.StyledItem())
    ),
    Case(
        "IfcDraughtingPreDefinedColour.WR31",
        good=[BLUE, ifc.DraughtingPreDefinedColour("By Layer")],
        bad=ifc.DraughtingPreDefinedColour("teal"),
        says="'white' or 'by layer', not 'teal'",
    ),
    Case(
        "IfcDraughtingPreDefinedCurveFont.WR31",
        good=[ifc.DraughtingPreDefinedCurveFont("dashed"), ifc.DraughtingPreDefinedCurveFont("by layer")],
        bad=ifc.DraughtingPreDefinedCurveFont("solid"),
        only=("IFC2X3", "IFC4"),
    ),
    Case(
        "IfcDraughtingPreDefinedCurveFont.WR31",
        good=ifc.DraughtingPreDefinedCurveFont("dashed"),
        bad=ifc.DraughtingPreDefinedCurveFont("by layer"),
        only=("IFC2X2_FINAL",),
    ),
    Case(
        "IfcDraughtingPreDefinedTextFont.WR31",
        good=ifc.DraughtingPreDefinedTextFont("ISO 3098-1 font B"),
        bad=ifc.DraughtingPreDefinedTextFont("Arial"),
    ),
    Case(
        "IfcCurveStyle.WR11",
        good=[wide(None), wide(ifc.PositiveLengthMeasure(1)), wide(ifc.DescriptiveMeasure("by layer"))],
        bad=[wide(ifc.LengthMeasure(1)), wide(ifc.DescriptiveMeasure("thin"))],
        says="not IfcLengthMeasure(1)",
    ),
    Case("IfcFillAreaStyle.WR11", good=fill(RED, HATCHING), bad=fill(RED, BLUE), says="one IfcColour, but holds 2"),
    Case("IfcFillAreaStyle.WR12", good=fill(EXTERNAL, RED), bad=fill(EXTERNAL, ifc.ExternallyDefinedHatchStyle())),
    Case(
        "IfcFillAreaStyle.WR13",
        good=[fill(EXTERNAL), fill(RED, HATCHING, ifc.FillAreaStyleHatching()), fill(RED, TILES)],
        bad=[
            fill(EXTERNAL, RED),
            fill(EXTERNAL, ifc.ExternallyDefinedHatchStyle()),
            fill(HATCHING, TILES),
            fill(RED, BLUE),
        ],
        says="must stand alone",
    ),
    Case(
        "IfcFillAreaStyleHatching.WR21",
        good=[repeating(ifc.OneDirectionRepeatFactor()), repeating(ifc.PositiveLengthMeasure(1))],
        bad=repeating(ifc.TwoDirectionRepeatFactor()),
    ),
    Case(
        "IfcFillAreaStyleHatching.WR22",
        good=[HATCHING, ifc.FillAreaStyleHatching(PatternStart=origin(2))],
        bad=ifc.FillAreaStyleHatching(PatternStart=origin(3)),
    ),
    Case(
        "IfcFillAreaStyleHatching.WR23",
        good=[HATCHING, ifc.FillAreaStyleHatching(PointOfReferenceHatchLine=origin(2))],
        bad=ifc.FillAreaStyleHatching(PointOfReferenceHatchLine=origin(3)),
    ),
    Case(
        "IfcSurfaceStyle.WR11",
        good=surface(SHADING, ifc.SurfaceStyleLighting()),
        bad=surface(SHADING, ifc.SurfaceStyleRendering()),
    ),
    *(
        Case(f"IfcSurfaceStyle.{label}", good=surface(SHADING, part()), bad=surface(part(), part()))
        for label, part in SURFACE_PARTS.items()
    ),
    Case(
        "IfcTextStyleFontModel.WR31",
        good=[font(ifc.LengthMeasure(2)), font(ifc.PositiveLengthMeasure(2))],
        bad=[font(ifc.DescriptiveMeasure("large")), font(ifc.LengthMeasure(0)), font(ifc.RatioMeasure(2))],
        says="not IfcDescriptiveMeasure('large')",
    ),
    Case(
        "IFC2X2_FINAL:IfcTextStyle.WR12",
        good=[ifc.TextStyle(), ifc.TextStyle(TextStyles=[ifc.TextStyleWithMirror(), ifc.TextStyleWithSpacing()])],
        bad=ifc.TextStyle(TextStyles=[ifc.TextStyleWithMirror(), ifc.TextStyleWithMirror()]),
    ),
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
