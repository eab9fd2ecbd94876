"""Thicknesses that wedge out, lower bounds on them, and the outlines at which they end."""

import numpy as np
import pytest
import shapely
from scipy.stats import truncnorm

from microzone.ground.geostatistics.covariance import Covariance
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.thickness import TaperedThickness, ThicknessTransform, fit_transform
from microzone.ground.geostatistics.truncation import truncated_normal
from microzone.ground.outline import Outline
from microzone.ground.units import Basis, UnitMap, covers, polygon_evidence
from tests.ground.boreholes import mapped, on_line, random_field, scattered, strips

NOWHERE = Outline(shapely.Polygon())
WEST = Outline(shapely.box(-1000, -5000, 0, 5000))

LINEAR = {"t transform": ThicknessTransform(25, 1)}


def tapered(xy, thickness, outline=NOWHERE, fits=None):
    context, points = mapped(xy)
    context.fits.update(fits or {})
    return TaperedThickness("t", context, points, np.array(thickness, float), outline)


def at(thickness, *east):
    xy = on_line(*east)
    return np.array(thickness.at(xy, np.full(len(xy), -1)))


def test_truncation_agrees_with_scipy():
    bounds = np.array([-60, -6, -1, 0, 2.5, 12])
    expected = np.array(truncnorm.stats(bounds, np.inf))
    assert np.array(truncated_normal(bounds)) == pytest.approx(expected, rel=1e-5)
    mean, variance = truncated_normal(np.array([1e6]))
    assert mean == 1e6
    assert 0 < variance < 0.002


def test_the_taper_is_a_parabola_that_levels_off_at_its_width():
    assert ThicknessTransform(200, 1).taper(np.array([0, 50, 200, 900])) == pytest.approx([0, 7 / 16, 1, 1])


def test_the_transform_is_box_and_coxs_of_the_full_thickness():
    thickness = np.array([6.0])
    half_way = np.array([100.0])
    values = [ThicknessTransform(200, power).apply(thickness, 0, half_way)[0][0] for power in (1, 0.5, 0)]
    assert values == pytest.approx([8, 2 * (3 - 1), np.log(9)])


@pytest.mark.parametrize("power", [1, 0.5, 0])
def test_the_jacobian_and_the_error_variance_follow_the_derivative(power):
    transform = ThicknessTransform(200, power)
    thickness = np.array([3.0, 12, 40])
    distance = np.array([2.0, 100, 500])
    values, error_variance = transform.apply(thickness, 0.2, distance)
    derivative = (transform.apply(thickness + 1e-6, 0.2, distance)[0] - values) / 1e-6
    assert np.exp(transform.log_jacobian(thickness, distance)) == pytest.approx(derivative, rel=1e-5)
    # A contact may be misplaced by 10 m, which is also the least distance from it.
    contact_scatter = np.array([0.95**2, 0.5**2 * 0.1**2, 0])
    expected = (derivative * thickness) ** 2 * (0.2**2 + contact_scatter**2)
    assert error_variance == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("distance", "width"), [([100, 300], 120), ([5, 5], 25), ([900, np.inf], 500)])
def test_with_few_points_the_scale_is_linear_and_the_taper_ends_before_most(distance, width):
    transform = fit_transform(DataPoints(on_line(0, 100)), np.array([5.0, 9]), 0, np.array(distance))
    assert transform == pytest.approx((width, 1))


@pytest.mark.parametrize("width", [100, 800])
def test_the_width_of_a_taper_is_recovered(width):
    xy = scattered(60, size=(1000, 1000)) + np.array([20, 0])
    full = 40 + random_field(xy, Covariance(0, 500, 0.01), 0)
    thickness = full * (1 - np.maximum(1 - xy[:, 0] / width, 0) ** 2)
    assert fit_transform(DataPoints(xy), thickness, 0, xy[:, 0]).width == width


def test_a_lognormal_thickness_is_kriged_as_a_logarithm_and_one_skewed_the_other_way_is_not():
    xy = scattered(100)
    field = random_field(xy, Covariance(0, 300, 0.01), 0)
    far = np.full(100, np.inf)
    assert fit_transform(DataPoints(xy), np.exp(4 + field), 0, far).power == 0
    assert fit_transform(DataPoints(xy), 400 - np.exp(3 + field), 0, far).power == 1


@pytest.mark.parametrize("power", [1, 0])
def test_around_one_point_the_percentiles_follow_the_assumed_scatter_and_the_taper(power):
    thickness = tapered(on_line(600), [20], WEST, {"t transform": ThicknessTransform(200, power)})
    # Kriging from one point has twice the variogram for its variance.
    relative = 0.4 * np.sqrt(2 * (1 - np.exp(-500 / 1000)))
    if power == 1:
        expected = 20 * np.array([1, 1 - relative, 1 + relative])
    else:
        expected = 21 * np.exp(np.array([0, -1, 1]) * relative * 20 / 21) - 1
    assert at(thickness, 100)[:, 0] == pytest.approx(0.75 * expected)
    assert at(thickness, 0)[:, 0] == pytest.approx(0)


def test_the_assumed_sill_is_at_least_the_variance_of_the_points_and_no_percentile_is_negative():
    thickness = tapered(on_line(0, 100), [1, 41], fits=LINEAR)
    assert thickness.surface.covariance.sill == pytest.approx(400)
    assert at(thickness, -3000)[1] == 0


def test_a_few_thicknesses_that_differ_widely_are_kriged_by_their_square_roots():
    assert at(tapered(on_line(0, 100), [3, 99]), 50)[0] == pytest.approx(((2 + 10) / 2) ** 2 - 1)


def test_three_points_can_raise_the_assumed_sill():
    alternating = tapered(on_line(0, 100, 200), [10, 30, 10])
    assert alternating.surface.covariance.sill > 10 * np.var([10, 30, 10])


def test_a_gradient_is_carried_on_only_so_far():
    thickness = tapered(on_line(0, 100), [10, 20], fits={"t": Covariance(1, 5000, 1e-9)})
    assert at(thickness, -20, -500, 120, 600)[0] == pytest.approx([8, 5, 22, 25], rel=0.01)


def test_the_distance_to_an_outline_agrees_with_shapely():
    ring = shapely.Point(700, 500).buffer(400).difference(shapely.box(600, 400, 800, 600))
    region = shapely.union(ring, shapely.Polygon([(1400, 100), (1900, 300), (1500, 900)]))
    xy = scattered(300)
    expected = shapely.distance(region.boundary, shapely.points(xy))
    assert Outline(region).distance(xy) == pytest.approx(expected, abs=0.02)
    limited = Outline(region).distance(xy, within=100)
    assert limited[expected < 100] == pytest.approx(expected[expected < 100], abs=0.02)
    assert np.isinf(limited[expected > 110]).all()
    assert np.isinf(NOWHERE.distance(xy)).all()
    assert WEST.distance(on_line(99.9), within=100) == pytest.approx(99.9)


def test_the_smallest_polygon_counts_and_hides_the_others():
    unit_map = strips(Small=(400, 500), Large=(0, 1000), Other=(900, 3000))
    assert unit_map.unit_at(on_line(-1, 0, 450, 950, 3000, 3001)).tolist() == [-1, 1, 0, 1, 2, -1]
    large = unit_map.outline_of(np.array([False, True, False, False]))
    assert large.distance(on_line(380, 880)) == pytest.approx([20, 120])
    both = unit_map.outline_of(np.array([True, True, False, False]))
    assert both.distance(on_line(380)) == pytest.approx(380)


def test_a_shape_covers_its_border():
    triangle = shapely.Polygon([(0, 0), (10, 0), (0, 10)])
    assert covers(triangle, np.array([(5.0, 5), (6, 6), (1, 1)])).tolist() == [True, False, True]
    assert covers(triangle, np.array([(1.0, 1)])).tolist() == [True]
    assert covers(triangle, np.empty((0, 2))).tolist() == []


def test_a_polygon_takes_its_own_boreholes_then_its_units_then_a_stand_in():
    shapes = np.array([shapely.box(100 * place, -50, 100 * place + 99, 50) for place in range(6)])
    unit_map = UnitMap(shapes, np.array([0, 0, 0, 1, 2, 3]), ("Drilled", "Typical", "Rock", "Empty"))
    stand_ins = {1: (Basis.TYPICAL_COLUMN, 4), 2: (Basis.OUTCROP, 5)}
    evidence = polygon_evidence(unit_map, on_line(50, 150, 450, 900), stand_ins)
    assert [(basis, logs.tolist()) for basis, logs in evidence] == [
        (Basis.OWN_BOREHOLES, [0]),
        (Basis.OWN_BOREHOLES, [1]),
        (Basis.UNIT_BOREHOLES, [0, 1]),
        (Basis.TYPICAL_COLUMN, [4]),
        (Basis.OUTCROP, [5]),
        (Basis.NONE, []),
    ]
