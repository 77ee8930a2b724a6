"""Looks up codes in the copy of the EPSG dataset that comes with pyproj.

Only transformations can make pyproj use the network, and none is made here.
"""

from functools import cache
from typing import Literal

from pyproj import CRS
from pyproj.database import get_codes

Kind = Literal["CRS", "GEODETIC_REFERENCE_FRAME", "VERTICAL_REFERENCE_FRAME"]


@cache
def codes_of(kind: Kind, *, withdrawn: bool = False) -> frozenset[str]:
    """Such as `EPSG:25832`. With `withdrawn`, also those that the dataset has marked as invalid."""
    return frozenset(f"EPSG:{code}" for code in get_codes("EPSG", kind, allow_deprecated=withdrawn))


@cache
def system_of(code: str) -> CRS | None:
    return CRS.from_user_input(code) if code in codes_of("CRS", withdrawn=True) else None


def map_unit_of(code: str) -> tuple[str, float] | None:
    """The name and the size in metres of the unit of a projected system's eastings."""
    system = system_of(code)
    if system is None or not system.is_projected:
        return None
    axis = system.axis_info[0]
    return axis.unit_name, axis.unit_conversion_factor
