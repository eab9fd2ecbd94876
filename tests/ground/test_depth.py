"""The depth of bedrock under the logs and between them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from scipy.stats import lognorm

from microzone.basis import DepthBasis
from microzone.ground.bedrock import extend_to_bedrock
from microzone.ground.depth.model import BedrockModel
from microzone.ground.depth.priors import DepthPrior
from microzone.ground.depth.short_logs import depth_below
from microzone.ground.geostatistics.surface import SurfaceContext
from tests.ground.boreholes import given, logs_of, on_line, scattered, strips


def bedrock_model(east, depths, on_rock, bedrock=None, unit_map=None, typical=np.nan, elevation=None):
    unit_map = unit_map or strips()
    logs = logs_of(*([(depth, 200)] for depth in depths), on_rock=on_rock)
    outcrop = np.array([name == "Rock" for name in (*unit_map.names, None)])
    xy = east if np.ndim(east) == 2 else on_line(east)
    typical = np.broadcast_to(typical, len(outcrop))
    return BedrockModel(SurfaceContext(unit_map), logs, xy, bedrock or given(), outcrop, typical, elevation)


def depth_at(model, *east, unit_map=None):
    xy = on_line(*east)
    return model.at(xy, (unit_map or strips()).unit_at(xy))


def test_a_log_ends_on_bedrock_that_is_given_within_half_a_metre_above_its_end():
    logs = logs_of(*[[(10, 200)]] * 4, on_rock=False)
    extended = extend_to_bedrock(logs, np.array([10, 9.5, 9.49, np.nan]), 0.25)
    assert extended.reaches_bedrock.tolist() == [True, True, False, False]
    assert extended.bedrock_depth.tolist() == extended.thickness.tolist() == [10] * 4


def test_a_number_the_logs_end_or_a_raster_gives_the_depth_under_each_log():
    logs = logs_of([(10, 200)], [(20, 200)], on_rock=False)
    xy = np.array([(70, 0), (np.nan, np.nan)])
    raster = given(raster=lambda xy: np.nan_to_num(xy[:, 0]))
    fixed = given(depth=30.0)
    log_end = given(depth="log-end")
    np.testing.assert_equal(raster.under(logs, xy), [70, np.nan])
    np.testing.assert_equal(given().under(logs, xy), [np.nan, np.nan])
    assert fixed.under(logs, xy).tolist() == [30, 30]
    assert log_end.under(logs, xy).tolist() == [10, 20]
    assert [bedrock.is_everywhere for bedrock in (raster, fixed, given())] == [True, True, False]


def test_depth_runs_straight_between_a_log_and_a_given_point():
    depth = depth_at(bedrock_model([0], [10], True, given(on_line(100), [30])), 0, 25, 100)
    assert depth.best == pytest.approx([10, 15, 30], rel=0.002)
    assert depth.p16[1] < 15 < depth.p84[1]
    assert depth.basis.tolist() == [DepthBasis.DEEP_LOGS, DepthBasis.DEEP_LOGS, DepthBasis.GIVEN_DEPTH]
    assert depth.reaches_bedrock.all()
    assert not depth.unknown.any()


def test_a_station_counts_by_the_inverse_of_its_error_variance():
    points = given(on_line(0, 0), [20, 20.4], scatter=np.array([0.1, 0.2]))
    depth = depth_at(bedrock_model([10], [1], False, points), 0)
    assert depth.best == pytest.approx(20.08, abs=0.01)
    assert depth.basis == DepthBasis.MEASURED_PERIOD


def test_outcrop_overrides_a_raster_and_interpolation_fills_its_holes():
    unit_map = strips(Rock=(-900, -600), Soil=(-600, 900))
    raster = given(raster=lambda xy: np.where(xy[:, 0] < 100, 55.0, np.nan))
    depth = depth_at(bedrock_model([0], [10], True, raster, unit_map), -700, 50, 200, unit_map=unit_map)
    assert depth.best == pytest.approx([0, 55, 10])
    assert depth.p16[:2].tolist() == depth.p84[:2].tolist() == [0, 55]
    assert depth.reaches_bedrock.all()


@pytest.mark.parametrize("log_depth", [1, 50, 400])
def test_the_depth_below_a_log_has_the_quantiles_of_its_truncated_prior(log_depth):
    prior = DepthPrior(np.zeros(1), np.log([100.0]), np.array([0.8]), np.zeros(1, int))
    distribution = lognorm(0.8, scale=100)
    expected = distribution.isf(distribution.sf(log_depth) * np.array([0.5, 0.84, 0.16]))
    assert depth_below(np.array([float(log_depth)]), prior)[:, 0] == pytest.approx(expected, rel=1e-4)


def test_with_no_bedrock_found_the_depth_is_generic_and_thins_to_outcrop():
    unit_map = strips(Rock=(-900, 0), Soil=(0, 2000))
    model = bedrock_model([-100, 1000, 1100], [2, 10, 30], [True, False, False], unit_map=unit_map)
    assert model.proven_surface is None
    depth = depth_at(model, 1, 250, 1000, unit_map=unit_map)
    assert depth.best[0] < 2 < 30 < depth.best[1] < depth.best[2]
    assert (depth.p84 > 5 * depth.p16).all()
    assert (depth.basis == DepthBasis.GENERIC_PROFILE).all()
    assert not depth.reaches_bedrock.any()


def test_unknown_bedrock_gives_the_percentiles_below_the_log():
    depth = depth_at(bedrock_model([0], [20], False, replace(given(), unknown_bedrock=(10, 160))), 0)
    assert np.hstack((depth.p16, depth.best, depth.p84)) == pytest.approx([30, 60, 180], rel=0.01)


def test_a_typical_column_gives_the_depth_in_its_unit():
    unit_map = strips(Soil=(-900, 900))
    depth = depth_at(bedrock_model([0], [10], False, None, unit_map, [70, np.nan]), 0, unit_map=unit_map)
    assert depth.best == pytest.approx(70, rel=0.01)
    assert depth.basis == DepthBasis.GEOLOGICAL_UNIT


@for_all(st.lists(st.floats(1, 25), min_size=1, max_size=60), st.sampled_from([0.0, 0.1]))
def test_no_number_of_short_logs_outvotes_deep_evidence(depths, scatter):
    points = given(on_line(0, 900, 2000), [90, 120, 100], scatter=scatter)
    east = np.linspace(5, 1995, len(depths))
    alone = depth_at(bedrock_model([5], [1], False, points), east)
    with_logs = depth_at(bedrock_model(east, depths, False, points), east)
    assert with_logs.best == pytest.approx(alone.best)


def test_a_log_that_is_still_in_soil_lowers_the_bedrock_around_it():
    model = bedrock_model([0, 500, 1000], [20, 60, 20], [True, False, True])
    depth = depth_at(model, 0, 250, 500)
    assert depth.best[0] == pytest.approx(20, rel=0.01)
    assert 20 < depth.best[1] < depth.best[2]
    assert depth.best[2] > 60
    assert depth.reaches_bedrock.tolist() == [True, False, False]


def hills(xy):
    return 100 + 15 * np.sin(xy[:, 0] / 90) * np.cos(xy[:, 1] / 70)


@pytest.mark.parametrize("follows_terrain", [False, True])
def test_cross_validation_chooses_between_elevation_and_depth(follows_terrain):
    def true_depth(xy):
        return 50 + xy[:, 0] / 100 + (0 if follows_terrain else hills(xy) - 100)

    xy = scattered(40)
    model = bedrock_model(xy, true_depth(xy), True, elevation=hills)
    assert model.proven_surface.trial.prefers_elevation != follows_terrain
    between = scattered(200, seed=1)
    assert model.at(between, np.full(200, -1)).best == pytest.approx(true_depth(between), rel=0.04)


@pytest.mark.parametrize(
    ("east", "depth", "placed"),
    [
        (100, 20, True),
        # No neighbour found bedrock as deep as the log goes.
        (100, 20.1, False),
        # With an assumed scatter of 40%, the 84th percentile is never 1.6 times the depth.
        (5000, 10, True),
    ],
)
def test_a_short_log_takes_its_bedrock_from_a_neighbour_that_found_it_as_deep(east, depth, placed):
    model = bedrock_model([0, east], [20, depth], [True, False])
    assert model.placed.tolist() == [True, placed]
    assert model.under_logs[1] >= max(depth, 20 * placed)


def test_bedrock_is_not_placed_where_the_depth_around_a_log_is_loosely_known():
    assert bedrock_model([0, 10, 12], [4, 100, 3], [True, True, False]).placed[2]
    assert not bedrock_model([0, 10, -3000], [4, 100, 3], [True, True, False]).placed[2]


@pytest.mark.parametrize(("between", "placed"), [(11, True), (12, False)])
def test_only_the_twelve_nearest_points_can_place_bedrock(between, placed):
    east = 10 * np.arange(between + 2)
    model = bedrock_model(east, [10] * (between + 1) + [20], east == east[-1])
    assert model.placed[0] == placed


def test_bedrock_comes_to_be_placed_as_the_weight_of_proof_goes_from_30_to_60_percent():
    depth = depth_at(bedrock_model([0, 100], [20, 60], [True, False]), 35, 55, 75)
    assert depth.placement == pytest.approx([1, 0.5, 0], abs=0.01)


def test_a_log_that_was_taken_down_to_points_proves_nothing_without_them():
    logs = logs_of([(10, 200), (20, 250)], log_depth=[10])
    no_units = np.zeros(1, bool), np.full(1, np.nan)
    model = BedrockModel(SurfaceContext(strips()), logs, on_line(0), given(), *no_units, None)
    assert model.placed.tolist() == [False]
    assert depth_at(model, 50).basis == DepthBasis.GENERIC_PROFILE
