"""The ground model on a few logs, where what it must give can be worked out by hand."""

import pickle

import numpy as np
import pytest

from microzone.ground.model import validation_folds
from microzone.ground.units import Basis
from tests.ground.boreholes import CLAY, SAND, given, logs_of, model_of, on_line, scattered, strips


def test_half_way_between_two_logs_slownesses_and_the_root_of_water_depth_are_averaged():
    logs = logs_of(
        [(10, 100)],
        [(10, 400)],
        bedrock_vs=[800, 2400],
        bedrock_density=[2000, 2600],
        bedrock_damping=[0.01, 0.02],
        water_depth=[0.04, 1],
    )
    columns, _ = model_of(logs, on_line(0, 100)).columns_at(on_line(50))
    assert columns.vs == pytest.approx([160])
    assert np.r_[columns.bedrock_vs, columns.bedrock_density, columns.bedrock_damping] == pytest.approx(
        [1200, 2300, 0.015]
    )
    assert columns.water_depth == pytest.approx([0.6**2])


def test_around_one_log_the_errors_are_the_assumed_ones_times_the_root_of_twice_the_variogram():
    estimate, _ = model_of(logs_of([(20, 200)], water_depth=[4]), on_line(0)).estimate_at(on_line(300))
    growth = np.sqrt(2 * (1 - np.exp(-0.3)))
    assert np.r_[estimate.vs_scatter, estimate.water_scatter] == pytest.approx([0.25 * growth, 0.5 * growth])
    assert np.r_[estimate.depth_p16, estimate.depth_p84] == pytest.approx([20 - 8 * growth, 20 + 8 * growth])


@pytest.mark.parametrize(
    ("depths", "depth"), [([30] * 5, 10), ([2, 6, 30, 30, 30], 6), ([1, 1, 30, 30, 30], 1)]
)
def test_the_covariance_is_fitted_to_ln_slowness_over_ten_metres_or_what_most_logs_reach(depths, depth):
    logs = logs_of(*([(1, 100), (own - 1, 200)][: 1 + (own > 1)] for own in depths))
    surface = model_of(logs, on_line(100 * np.arange(5))).soil.top_slowness
    values, _ = surface.at(surface.points.around(on_line(50)), np.array([-1]))
    assert np.exp(values[0, 0]) == pytest.approx((1 / 100 + (depth - 1) / 200) / depth)
    assert np.isinf(surface.error_variance).tolist() == [own < depth for own in depths]


def test_rock_that_was_logged_below_bedrock_is_no_part_of_the_soil():
    logs = logs_of([(10, 200), (5, 900)], [(15, 200)], bedrock_depth=[10, 15])
    assert model_of(logs, on_line(0, 100)).columns_at(on_line(50))[0].vs == pytest.approx(200)


def test_the_logged_depth_is_averaged_and_a_log_on_bedrock_shows_all_the_soil():
    logs = logs_of([(20, 200)], [(10, 200)], on_rock=[True, False])
    columns, _ = model_of(logs, on_line(0, 100)).columns_at(on_line(50, 7.5, 7), np.full(3, 24.0))
    # A gap of under 1 m is not reported.
    assert columns.log_depth == pytest.approx([17, 24 - 1.05, 24], abs=0.02)


def model_with_stand_ins(on_rock, bedrock=None):
    logs = logs_of([(20, 200)], [(10, 150)], [], on_rock=[True, on_rock, True])
    unit_map = strips(Soil=(0, 2000), Typical=(2000, 3000), Rock=(3000, 4000), Empty=(4000, 5000))
    stand_ins = {1: (Basis.TYPICAL_COLUMN, 1), 2: (Basis.OUTCROP, 2)}
    return model_of(logs, on_line(100), unit_map, stand_ins, bedrock)


def test_stand_ins_replace_interpolation_and_keep_the_order_of_the_positions():
    model = model_with_stand_ins(on_rock=True)
    xy = on_line(2500, 4500, 3500, 400)
    estimate, known = model.estimate_at(xy)
    assert known.tolist() == [True, False, True, True]
    assert estimate.columns.depth == pytest.approx([10, 0, 20])
    assert np.hstack(estimate.take(np.array([0]))[1:]) == pytest.approx([0.25, 0.5, 0, 10 / 1.4, 14, 0, 0])
    assert model.bedrock_at(xy) == pytest.approx([10, np.nan, 0, 20], nan_ok=True)
    assert model.evidence_distance(xy) == pytest.approx([0, 4400, 0, 300])
    moved, _ = model.columns_at(xy, np.full(4, 6.0))
    assert moved.depth == pytest.approx([6, 0, 6])
    assert moved.bedrock_depth.tolist() == moved.log_depth.tolist() == [6, 0, 6]


@pytest.mark.parametrize(("on_rock", "depths"), [(True, [10, 10]), (False, [50, np.nan])])
def test_a_typical_column_that_stops_short_takes_its_bedrock_from_the_raster(on_rock, depths):
    model = model_with_stand_ins(on_rock, given(raster=lambda xy: np.where(xy[:, 0] < 2500, 50.0, np.nan)))
    xy = on_line(2400, 2600)
    estimate, _ = model.estimate_at(xy)
    assert model.bedrock_at(xy) == pytest.approx(depths, nan_ok=True)
    assert estimate.columns.log_depth.tolist() == [10, 10]
    assert (estimate.unknown > 0).tolist() == [False, not on_rock]
    assert estimate.depth_p84[1] == 14 if on_rock else estimate.depth_p84[1] > 200


def test_soil_runs_out_towards_a_log_that_starts_in_rock():
    columns, _ = model_of(logs_of([(20, 200)], []), on_line(0, 100)).columns_at(on_line(50))
    assert columns.depth == pytest.approx([10])
    assert columns.vs == pytest.approx([200])


def test_logs_with_no_soil_cannot_fill_a_depth_that_a_raster_gives():
    model = model_of(logs_of([]), on_line(0), bedrock=given(raster=lambda xy: xy[:, 0].copy()))
    assert model.columns_at(on_line(0, 30))[1].tolist() == [True, False]


@pytest.mark.parametrize(
    ("east", "limit"), [([0, 0], 2000), ([0, 600], 2000), ([0, 0, 1010], 3000), ([0, 10, 1010], 2400)]
)
def test_the_model_is_trusted_to_2_km_or_three_times_the_spacing_of_the_loneliest(east, limit):
    # The 90th percentile of 10, 10 and 1000 m is 802 m.
    assert model_of(logs_of(*[[(10, 200)]] * len(east)), on_line(east)).usual_max_distance == limit


@pytest.mark.parametrize(
    ("count", "folds", "size"), [(2, 0, 0), (3, 3, 1), (1000, 10, 100), (2000, 5, 200), (10_500, 1, 955)]
)
def test_a_tenth_of_the_boreholes_are_held_out_at_a_time_and_a_thousand_in_all(count, folds, size):
    held_out = validation_folds(scattered(count))
    assert [len(fold) for fold in held_out] == [size] * folds
    assert len({borehole for fold in held_out for borehole in fold}) == size * folds


def test_a_held_out_borehole_is_predicted_from_the_others():
    logs = logs_of([(10, 200)], [(45, 200)], [(30, 200)], [(5, 200)])
    model = model_of(logs, on_line(0, 50, 100, 5000), strips(Near=(0, 4000), Far=(4000, 6000)))
    boreholes, estimate = model.held_out
    # Without the last borehole, its unit has no data.
    assert sorted(boreholes.tolist()) == [0, 1, 2]
    assert estimate.columns.depth[boreholes == 1] == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize("units", [(CLAY, SAND), (-1, -1)])
def test_a_position_gets_the_same_bits_alone_and_from_a_pickled_model(units):
    sizes = np.random.default_rng(0).uniform(2, 20, (16, 2))
    layers = ([(upper, 100 + lower, units[0]), (lower, 300 + upper, units[1])] for upper, lower in sizes)
    model = model_of(logs_of(*layers, on_rock=np.arange(16) % 3 > 0), scattered(16))
    xy = scattered(6, seed=1)
    together, _ = model.estimate_at(xy)
    copy = pickle.loads(pickle.dumps(model))
    for position in range(6):
        alone, _ = copy.estimate_at(xy[[position]])
        expected = together.take(np.array([position]))
        np.testing.assert_equal(alone[1:], expected[1:])
        np.testing.assert_equal(alone.columns.medium, expected.columns.medium)
