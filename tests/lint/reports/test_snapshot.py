import io

import pytest

from ifcj.lint.reports.snapshot import Snapshots

from support import outside

RED, GREY = (0xD3, 0x20, 0x2F), (0x9A, 0xA3, 0xB0)
# 172 m across fill the 688 pixels between the margins, so a metre is 4 pixels.
CORNERS = [(x, y, 0.0) for x in (0.0, 172.0) for y in (0.0, 50.0)]


def picture(origins, marked):
    return outside.need_module("PIL.Image").open(io.BytesIO(Snapshots(origins).png(marked))).convert("RGB")


def test_the_marked_placements_stand_out_among_the_others_with_north_at_the_top():
    plan = picture(CORNERS, [(172.0, 50.0, 9.0)])
    assert [plan.getpixel((x, y)) for y in (200, 400) for x in (56, 744)] == [GREY, RED, GREY, GREY]


def test_a_site_at_the_origin_does_not_shrink_a_building_on_map_coordinates():
    building = [(x + 600_000, y + 5_000_000, z) for x, y, z in CORNERS]
    assert picture([(0.0, 0.0, 0.0), *building], building[:1]).getpixel((56, 400)) == RED


@pytest.mark.parametrize("origins", [[], [(5.0, 5.0, 0.0)], [(-9e8, 0.0, 0.0), (9e8, 1e-9, 0.0)]])
def test_a_plan_of_any_extent_shows_its_marks(origins):
    assert (RED in {colour for _, colour in picture(origins, origins).getcolors()}) == bool(origins)
