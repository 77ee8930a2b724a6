"""The libraries of the `geo` extra, and the one note on what is left unchecked without them."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UsageError
from ifcj.model.extras import import_extra
from ifcj.model.model import Model
from ifcj.model.wording import listing

_INSTALL = 'pip install "ifcj[geo]"'


def has_library(name: str) -> bool:
    try:
        import_extra(name, "geo", "this rule")
    except UsageError:
        return False
    return True


@model_rule(
    "bsi/geo-extra",
    severity="note",
    codes=("GRF004", "GRF005", "GRF007", "SWE001"),
    headline="EPSG codes and the outlines of profiles are checked only with the geo extra",
    advice=f"Install it: {_INSTALL}",
    mender="modeller",
)
def geo_extra(model: Model, settings: Settings) -> Iterator[Fault]:
    """The libraries that the model's checks need are installed.

    EPSG codes are looked up with pyproj, and self-intersections are found with shapely. The `geo` extra installs
    both. Without it, this note says what was not checked.
    """
    needs = (
        ("IfcCoordinateReferenceSystem", "pyproj", "EPSG codes, with their units and heights (GRF004, GRF005, GRF007)"),
        ("IfcArbitraryClosedProfileDef", "shapely", "whether the outlines of profiles cross themselves (SWE001)"),
    )
    if left := [what for entity, library, what in needs if model.count(entity) and not has_library(library)]:
        yield Fault(f"not checked: {listing(left)}; this installs what is needed: {_INSTALL}")
