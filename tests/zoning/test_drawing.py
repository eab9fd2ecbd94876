"""Zones drawn from small rasters, where it is plain what they must be."""

import numpy as np
import pytest
import shapely
from affine import Affine
from scipy.ndimage import gaussian_filter
from shapely.affinity import rotate

from microzone.zoning.class_raster import _majority_filter, generalise, polygon_of_cells
from microzone.zoning.zones import _absorb_small_zones, _classes_of, draw_zones, whole_degrees

# The raster is 40 cells wide and 30 high, and a cell is 10 m across.
CELLS = Affine(10, 0, 1000, 0, -10, 5300)
AREA = shapely.box(1000, 5000, 1400, 5300)


def cells_of(shapes, shape, transform):
    return polygon_of_cells(shapes, np.arange(np.prod(shape)), shape, transform).reshape(shape)


def halves():
    classes = np.ones((30, 40), np.int32)
    classes[:, 25:] = 3
    return classes


def areas(classes, minimum_area, area=AREA):
    zones, found = draw_zones(classes, CELLS, area, minimum_area)
    return list(zip(found.tolist(), shapely.area(zones).round().tolist(), strict=True))


def test_degrees_round_up_from_the_chosen_fraction():
    assert whole_degrees(np.array([7.2, 7.25, -0.8, -0.7]), 0.25).tolist() == [
        7,
        8,
        -1,
        0,
    ]


def test_each_cell_is_in_the_shape_that_holds_its_centre():
    shapes = np.array([shapely.box(1000, 5290, 1014, 5300), shapely.box(1014, 5280, 1026, 5300)])
    assert cells_of(shapes, (2, 4), CELLS).tolist() == [[0, 1, 1, -1], [-1, 1, 1, -1]]


@pytest.mark.parametrize("minimum_area", [50, 5000])
def test_a_straight_border_stays_where_it_is(minimum_area):
    area = AREA.buffer(-45)
    zones, found = draw_zones(halves(), CELLS, area, minimum_area)
    assert found.tolist() == [1, 3]
    np.testing.assert_allclose(
        shapely.bounds(zones), [[1045, 5045, 1250, 5255], [1250, 5045, 1355, 5255]], atol=0.5
    )


def test_zones_end_on_the_outline_and_not_on_the_edges_of_cells():
    disc = shapely.Point(1200, 5150).buffer(123)
    classes = (cells_of(np.array([disc]), (30, 40), CELLS) == 0).astype(np.int32)
    assert areas(classes, 500, disc) == [(1, round(disc.area))]


def test_a_patch_is_a_zone_only_if_it_has_the_minimum_area():
    classes = halves()
    classes[10:20, 7:17] = 2
    assert dict(areas(classes, 6000))[2] == pytest.approx(10_000, rel=0.2)
    assert [site_class for site_class, _ in areas(classes, 10_500)] == [1, 3]


def test_a_ribbon_is_no_zone_however_long():
    classes = halves()
    classes[:, 10] = 2
    assert [site_class for site_class, _ in areas(classes, 2500, AREA.buffer(-45))] == [1, 3]


def test_a_sliver_cut_off_by_the_outline_joins_its_neighbour():
    assert areas(halves(), 2000, shapely.box(1050, 5050, 1260, 5250)) == [(1, 42_000)]
    assert [zone[0] for zone in areas(halves(), 2000, shapely.box(1050, 5050, 1266, 5250))] == [1, 3]


def test_a_small_zone_joins_the_neighbour_with_which_it_shares_most_border():
    classes = halves()
    classes[:15, 25:] = 2
    classes[:15, :25] = 4
    # The outline leaves 30 m by 100 m of class 3, with a long side on class 1 and a short one on class 2.
    area = shapely.union(shapely.box(1020, 5050, 1280, 5280), shapely.box(1020, 5170, 1380, 5280))
    found = dict(areas(classes, 4000, area))
    assert found == pytest.approx({1: 26_000, 2: 14_900, 4: 29_900}, rel=0.02)


def test_an_island_keeps_its_class_even_if_it_holds_no_cell_centre():
    classes = halves()
    classes[15:] += 1
    islands = [shapely.box(x, y, x + 3, y + 3) for x, y in ((1246, 5201), (1251, 5101))]
    assert sorted(areas(classes, 50, shapely.union_all(islands))) == [(1, 9), (4, 9)]


def test_a_hole_is_closed_only_if_it_is_narrower_than_a_cell():
    classes = np.ones((30, 40), np.int32)
    assert areas(classes, 500, AREA - shapely.box(1100, 5100, 1109.5, 5200)) == [(1, 120_000)]
    assert areas(classes, 500, AREA - shapely.box(1100, 5100, 1110.5, 5200)) == [(1, 118_950)]


def test_a_minimum_area_above_that_of_the_map_leaves_one_zone():
    assert [area for _, area in areas(halves(), 1e6)] == [120_000]
    assert areas(halves(), 70_000) == [(1, 120_000)]


def test_cells_go_to_the_commonest_class_around_them():
    """The ribbons of a comb make one large patch, and are everywhere the minority."""
    classes = halves()
    classes[4:26:3, 4:20] = 2
    classes[4:26, 12] = 2
    assert set(generalise(classes, minimum_cells=120).flat) == {1, 3}


@pytest.mark.parametrize("sigma", [0.6, 2.5])
def test_the_majority_filter_equals_one_over_the_whole_raster(sigma):
    random = np.random.default_rng(0)
    classes = np.ones((40, 50), np.int32)
    classes[12:27, 15:33] = random.choice([1, 2, 4], (15, 18), p=[0.2, 0.5, 0.3])
    votes = [gaussian_filter((classes == value).astype(np.float32), sigma, truncate=3) for value in range(5)]
    np.testing.assert_array_equal(_majority_filter(classes, sigma), np.argmax(votes, axis=0))


def test_a_sliver_joins_a_larger_neighbour_before_a_smaller_one():
    zones = np.array([shapely.box(0, 0, 100, 100), shapely.box(100, 0, 300, 4), shapely.box(100, 4, 125, 29)])
    zones = shapely.segmentize(zones, 1)
    zones = shapely.set_precision(zones, 1, mode="pointwise")
    joined, classes = _absorb_small_zones(zones, np.array([1, 2, 3]), 600)
    assert classes.tolist() == [1, 3]
    assert shapely.area(joined).tolist() == [10_800, 625]


def test_a_polygon_has_its_commonest_class_and_not_that_of_its_middle():
    classes = np.full((30, 40), 2, np.int32)
    classes[10:20, 15:25] = 1
    assert _classes_of(np.array([AREA]), classes, CELLS).tolist() == [2]


def test_a_polygon_inside_one_cell_has_the_class_of_that_cell():
    classes = np.arange(1, 1201, dtype=np.int32).reshape(30, 40)
    corners = [shapely.box(x, y, x + 0.4, y + 0.4) for x in (1070, 1079.6) for y in (5240, 5249.6)]
    assert _classes_of(np.array(corners), classes, CELLS).tolist() == [classes[5, 7]] * 4


def test_a_square_patch_is_rounded_alike_at_all_four_corners():
    classes = np.ones((30, 40), np.int32)
    classes[10:20, 15:25] = 2
    patch = draw_zones(classes, CELLS, AREA, 50)[0][1]
    assert shapely.hausdorff_distance(patch, rotate(patch, 90, origin=(1200, 5150))) < 1
    assert 5 < patch.distance(shapely.Point(1150, 5100)) < 12
