import struct
import zlib

import pytest

from ifcj.lint.reports.snapshot import Snapshots

RED, GREY, DARK, WHITE = (tuple(bytes.fromhex(each)) for each in ("d3202f", "9aa3b0", "596374", "ffffff"))
# 172 m across fill the 688 pixels between the margins, so a metre is 4 pixels.
CORNERS = [(x, y, 0.0) for x in (0.0, 172.0) for y in (0.0, 50.0)]


def picture(origins, marked, walls=()):
    """The rows of colours, decoded as the PNG specification says for a palette and no filter."""
    rest, chunks = Snapshots(origins, walls).png(marked).removeprefix(b"\x89PNG\r\n\x1a\n"), {}
    while rest:
        end = 8 + int.from_bytes(rest[:4])
        assert zlib.crc32(rest[4:end]) == int.from_bytes(rest[end : end + 4])
        chunks[rest[4:8]], rest = rest[8:end], rest[end + 4 :]
    width, height, *form = struct.unpack(">2I5B", chunks[b"IHDR"])
    lines, palette = zlib.decompress(chunks[b"IDAT"]), list(struct.iter_unpack("3B", chunks[b"PLTE"]))
    assert (form, lines[:: width + 1]) == ([8, 3, 0, 0, 0], bytes(height))
    return [[palette[each] for each in lines[at + 1 : at + 1 + width]] for at in range(0, len(lines), width + 1)]


def test_the_marked_placements_stand_out_among_the_others_with_north_at_the_top():
    plan = picture(CORNERS, [(172.0, 50.0, 9.0)])
    assert [plan[y][x] for y in (200, 400) for x in (56, 744)] == [GREY, RED, GREY, GREY]


def test_a_wall_is_a_line_between_its_ends():
    plan = picture(CORNERS, [], [0.0, 0.0, 172.0, 50.0])
    assert (plan[300][400], plan[350][228], plan[250][228]) == (DARK, DARK, WHITE)


def test_a_site_at_the_origin_does_not_shrink_a_building_on_map_coordinates():
    building = [(x + 600_000, y + 5_000_000, z) for x, y, z in CORNERS]
    assert picture([(0.0, 0.0, 0.0), *building], building[:1])[400][56] == RED


@pytest.mark.parametrize("origins", [[], [(5.0, 5.0, 0.0)], [(-9e8, 0.0, 0.0), (9e8, 1e-9, 0.0)]])
def test_a_plan_of_any_extent_shows_its_marks(origins):
    assert any(RED in row for row in picture(origins, origins)) == bool(origins)
