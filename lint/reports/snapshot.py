"""A plan of a model as a PNG picture: the walls' axes and a dot for each placement, some of them marked."""

import struct
import zlib
from collections.abc import Iterable, Sequence
from math import ceil, floor, isqrt, log10
from typing import NamedTuple

from ifcj.model.placements import Vector

_WIDTH, _HEIGHT, _MARGIN = 800, 600, 56
_PAPER, _GRID, _WALL, _DOT, _MARK, _INK = range(6)
_PALETTE = bytes.fromhex("ffffff e8ebef 596374 9aa3b0 d3202f 1b2230")
# In metres. A single placement is shown with this much around it.
_SMALLEST_VIEW = 8.0
# The characters of the scale, as five rows of three bits.
_GLYPHS = {
    "0": (7, 5, 5, 5, 7),
    "1": (2, 6, 2, 2, 7),
    "2": (7, 1, 7, 4, 7),
    "5": (7, 4, 7, 1, 7),
    " ": (0, 0, 0, 0, 0),
}
_METRES = (0, 0, 30, 21, 21)


class _View(NamedTuple):
    """The point in the middle of the picture, and the pixels that a metre takes."""

    x: float
    y: float
    scale: float

    def pixel(self, point: Vector) -> tuple[int, int]:
        east, north = (point[0] - self.x) * self.scale, (point[1] - self.y) * self.scale
        return round(_WIDTH / 2 + east), round(_HEIGHT / 2 - north)


class Snapshots:
    """Draws one model's plan with different marks. The plans that have the same view share their background."""

    def __init__(self, origins: Iterable[Vector], walls: Sequence[float] = ()) -> None:
        self._points = list({origin[:2] for origin in origins})
        self._wall_ends = list(zip(walls[::2], walls[1::2], strict=True))
        self._corners = list(zip(*map(_bulk, zip(*self._points, *self._wall_ends, strict=True)), strict=True))
        self._last: tuple[_View, bytearray] | None = None

    def png(self, marked: Sequence[Vector]) -> bytes:
        view = _view([*self._corners, *marked] or [(0.0, 0.0)])
        if self._last is None or self._last[0] != view:
            self._last = view, _background(view, self._points, self._wall_ends)
        pixels = bytearray(self._last[1])
        for x, y in sorted(set(map(view.pixel, marked))):
            _disc(pixels, x, y, 8, _PAPER)
            _disc(pixels, x, y, 6, _MARK)
        return _png(pixels)


def _bulk(values: Sequence[float]) -> tuple[float, float]:
    """The range without stray values: a site often stands at the origin, kilometres from what is built on it."""
    in_order = sorted(values)
    low, high = in_order[len(in_order) // 4], in_order[-1 - len(in_order) // 4]
    reach = max(5 * (high - low), 100.0)
    near = [each for each in in_order if low - reach <= each <= high + reach]
    return near[0], near[-1]


def _view(points: Sequence[Vector]) -> _View:
    xs, ys = [each[0] for each in points], [each[1] for each in points]
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    across = (_WIDTH - 2 * _MARGIN) / max(right - left, _SMALLEST_VIEW)
    up = (_HEIGHT - 2 * _MARGIN) / max(top - bottom, _SMALLEST_VIEW)
    return _View((left + right) / 2, (bottom + top) / 2, min(across, up))


def _background(view: _View, points: Iterable[Vector], wall_ends: Sequence[Vector]) -> bytearray:
    pixels = bytearray(_WIDTH * _HEIGHT)
    least = 48 / view.scale
    metres = next(each for step in (1, 2, 5, 10) if (each := step * 10 ** max(floor(log10(least)), 0)) >= least)
    # The lines lie on round coordinates.
    x, y = view.pixel((round(view.x / metres) * metres, round(view.y / metres) * metres))
    spacing = metres * view.scale
    lines = ceil(_WIDTH / spacing)
    for offset in (round(line * spacing) for line in range(-lines, lines + 1)):
        _box(pixels, x + offset, 0, 1, _HEIGHT, _GRID)
        _box(pixels, 0, y + offset, _WIDTH, 1, _GRID)
    ends = list(map(view.pixel, wall_ends))
    for start, end in set(zip(ends[::2], ends[1::2], strict=True)):
        _line(pixels, start, end)
    for x, y in set(map(view.pixel, points)):
        _disc(pixels, x, y, 3, _DOT)
    _scale_bar(pixels, metres, round(spacing))
    return pixels


def _scale_bar(pixels: bytearray, metres: int, length: int) -> None:
    """The side of one square of the grid."""
    left, top, size = 16, _HEIGHT - 28, 3
    _box(pixels, left, top + 4 * size, length, size, _INK)
    for end in (left, left + length - size):
        _box(pixels, end, top + 2 * size, size, 2 * size, _INK)
    left += length + 4 * size
    for glyph, width in (*((_GLYPHS[each], 3) for each in f"{metres} "), (_METRES, 5)):
        for row, bits in enumerate(glyph):
            for column in (each for each in range(width) if bits >> (width - 1 - each) & 1):
                _box(pixels, left + column * size, top + row * size, size, size, _INK)
        left += (width + 1) * size


def _line(pixels: bytearray, start: tuple[int, int], end: tuple[int, int]) -> None:
    across, down = end[0] - start[0], end[1] - start[1]
    # Only a stray wall is longer than the picture.
    steps = min(max(abs(across), abs(down), 1), _WIDTH)
    for step in range(steps + 1):
        _box(pixels, start[0] + across * step // steps - 1, start[1] + down * step // steps - 1, 2, 2, _WALL)


def _disc(pixels: bytearray, x: int, y: int, radius: int, colour: int) -> None:
    for row in range(-radius, radius + 1):
        half = isqrt(radius * radius + radius - row * row)
        _box(pixels, x - half, y + row, 2 * half + 1, 1, colour)


def _box(pixels: bytearray, x: int, y: int, width: int, height: int, colour: int) -> None:
    """What lies outside the picture is cut off."""
    left, right = max(x, 0), min(x + width, _WIDTH)
    for row in range(max(y, 0), min(y + height, _HEIGHT)) if left < right else ():
        pixels[row * _WIDTH + left : row * _WIDTH + right] = bytes([colour]) * (right - left)


def _png(pixels: bytearray) -> bytes:
    """A byte a pixel, which is its place in the palette. Each row starts with 0, for no filter."""
    rows = b"".join(b"\0" + pixels[start : start + _WIDTH] for start in range(0, len(pixels), _WIDTH))
    chunks = {
        b"IHDR": struct.pack(">2I5B", _WIDTH, _HEIGHT, 8, 3, 0, 0, 0),
        b"PLTE": _PALETTE,
        b"IDAT": zlib.compress(rows),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items()
    )
