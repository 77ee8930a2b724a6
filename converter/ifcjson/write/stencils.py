"""The JSON text of an instance's attributes, cut into fragments at the holes where values go.

All statements with one template have one stencil, which the mapper makes from the template's sample.
"""

import re

import orjson

from ifcj.converter.ifcjson.write.mapper import map_row
from ifcj.converter.spf.parser import Statement
from ifcj.converter.spf.templates import literal_kinds
from ifcj.model.values import Ref, Row
from ifcj.schemas.release import Release

# One fragment more than there are holes. The first begins with a comma, and the last lacks the closing brace.
Stencil = list[bytes]

# The mapper is given this for each reference. JSON has no line end but between its tokens, and orjson writes none.
_REFERENCE = b"\n"
_SAMPLES = re.compile(rb'(?<=[:,\[])(\n|""|0\.0|0)(?=[,\]}]|\Z)')
# For the kind of a literal and its sample in JSON: what stands before the hole, and what after it.
_AROUND = {
    (Ref, _REFERENCE): (b"", b""),
    (str, b'""'): (b'"', b'"'),
    (float, b"0.0"): (b"", b""),
    (int, b"0"): (b"", b""),
    (int, b"0.0"): (b"", b".0"),
}


def stencil_of_row(name: str, row: Row, release: Release, guid_apart: bool) -> Stencil:
    """The stencil of a single instance, with holes for its references alone."""
    return _attributes(name, row, release, guid_apart).split(_REFERENCE)


def stencil_of_sample(release: Release, sample: Statement) -> Stencil | None:
    """A template's stencil, with a hole for each literal but the GlobalId. None if the form depends on the values."""
    entity = release.entity(sample.keyword)
    # An empty row has an `argumentCount` that looks like a sample.
    if entity is None or not 0 < len(sample.row) <= len(entity.attributes):
        return None
    text = _attributes(sample.keyword, sample.row, release, guid_apart=False)
    if b'{"raw":' in text:
        return None
    parts = _SAMPLES.split(text)
    fragments, kinds = parts[::2], literal_kinds(sample.row[entity.rooted :])
    for hole, found in enumerate(zip(kinds, parts[1::2], strict=True)):
        before, after = _AROUND[found]
        fragments[hole] += before
        fragments[hole + 1] = after + fragments[hole + 1]
    return fragments


def _attributes(name: str, row: Row, release: Release, guid_apart: bool) -> bytes:
    mapped = map_row(name, row, release, lambda _: orjson.Fragment(_REFERENCE), guid_apart)
    return b"," + orjson.dumps(mapped)[1:-1] if mapped else b""
