"""The errors that held-out logs show, and the columns that are drawn within them."""

import numpy as np
import pytest
from scipy.stats import norm

from microzone.ground.below_logs.calibration import Calibration
from microzone.ground.estimate import Estimate
from microzone.ground.profile_errors import ProfileErrors, measure_profile_errors
from microzone.ground.realisations import draw_realisations, normal_draws
from tests.ground.boreholes import logs_of

# The columns of a table of draws.
TOP, MIDDLE, DEEP, BEDROCK, EMPIRICAL, WATER = np.eye(6)
INDEPENDENT = ProfileErrors(np.ones(3), np.zeros(3), 10.0, np.full(3, 0.15))


def estimate_of(columns, vs_scatter=0.2, below=4.0, above=2.0, period_weight=0.0):
    ones = np.ones(len(columns))
    depth = columns.bedrock_depth
    return Estimate(
        columns,
        vs_scatter * ones,
        0.5 * ones,
        0 * ones,
        depth - above,
        depth + below,
        0 * ones,
        period_weight * ones,
    )


def drawn(estimate, *draws, errors=INDEPENDENT, exponent=0):
    return draw_realisations(estimate, errors, np.array(draws), Calibration(), exponent)


def profiles(log_errors, depth=50.0):
    """Logs whose Vs in each band is 200 m/s times the exponential of its error."""
    logs = []
    for errors, own_depth in zip(log_errors, np.broadcast_to(depth, len(log_errors)), strict=True):
        thickness = np.diff(np.minimum([0, 10, 30, np.inf], own_depth))
        logs.append(np.column_stack((thickness, 200 * np.exp(errors)))[thickness > 0])
    return logs_of(*logs)


def test_the_scale_is_from_the_mean_size_of_the_errors_and_the_correlation_from_their_products():
    errors = np.random.default_rng(0).normal(0, 0.4, (8, 3))
    in_deviations = np.array([1, -1, 2, -0.5, 0.2, -2, 0, 1.5])
    # The estimate's range runs from 48 to 54 m.
    depths = 50 * np.where(in_deviations > 0, 54 / 50, 48 / 50) ** np.abs(in_deviations)
    estimate = estimate_of(profiles(np.zeros((8, 3))))
    measured = measure_profile_errors(profiles(errors, depths), estimate)
    assert measured.scale == pytest.approx(np.abs(errors).mean(axis=0) / norm.expect(abs) / 0.2)
    series = np.column_stack((in_deviations, errors))
    series /= np.linalg.norm(series, axis=0)
    assert measured.correlation == pytest.approx((series[:, :-1] * series[:, 1:]).sum(axis=0))
    assert measured.greatest_scatter == pytest.approx(np.abs(errors).max())
    assert measured.borrowed_scatter == pytest.approx(np.minimum(0.2 * measured.scale, 0.25))


def test_with_under_eight_logs_the_errors_are_assumed():
    measured = measure_profile_errors(profiles(np.full((7, 3), 0.1)), estimate_of(profiles(np.zeros((7, 3)))))
    assert np.hstack(measured).tolist() == [1, 1, 1, 0, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1]


@pytest.mark.parametrize(
    ("depth", "scatter", "scale"), [(11.9, 0.1, [2, 2, 2]), (11.9, 0.4, [0.5, 1, 1]), (12, 0.1, [2, 4, 4])]
)
def test_a_band_with_under_two_metres_of_soil_takes_the_scale_above_but_at_least_one(depth, scatter, scale):
    errors = np.tile([0.2, 0.4, 0], (8, 1)) * np.sqrt(2 / np.pi)
    estimate = estimate_of(profiles(np.zeros((8, 3))), scatter)
    assert measure_profile_errors(profiles(errors, depth), estimate).scale == pytest.approx(scale)


@pytest.mark.parametrize("lacking", ["log", "range"])
def test_the_depth_of_bedrock_is_compared_only_where_it_is_logged_and_has_a_range(lacking):
    logs = logs_of(*[[(24, 300)]] * 8, on_rock=lacking != "log")
    predicted = logs_of(*[[(20, 200)]] * 8)
    estimate = estimate_of(predicted, below=0 if lacking == "range" else 4)
    assert measure_profile_errors(logs, estimate).correlation[:2] == pytest.approx([0, 1])


@pytest.mark.parametrize(
    ("count", "deviations", "scale"), [(20, 2, 2), (20, 0.8, 0.8), (20, 0.1, 0.75), (19, 2, 1)]
)
def test_twenty_logs_scale_the_range_of_the_depth(count, deviations, scale):
    estimate = estimate_of(profiles(np.zeros((count, 3))))
    errors = measure_profile_errors(profiles(np.zeros((count, 3)), 50 * 1.08**deviations), estimate)
    assert drawn(estimate, BEDROCK, errors=errors).depth == pytest.approx(50 * 1.08**scale)


def test_the_draws_are_a_latin_hypercube_with_little_correlation():
    draws = normal_draws(32, 0)
    middles = np.arange(1, 64, 2) / 64
    assert norm.cdf(np.sort(draws, axis=0)) == pytest.approx(np.tile(middles[:, None], 6))
    # Two random orders of 32 values have a root mean square correlation of 1 / √31, or 0.18.
    assert np.sqrt(np.mean(np.corrcoef(draws.T)[np.triu_indices(6, 1)] ** 2)) < 0.11
    assert not np.array_equal(draws, normal_draws(32, 1))


def test_drawn_bedrock_meets_its_percentiles_and_limits():
    estimate = estimate_of(logs_of([(20, 200)], [(30, 200)]))
    columns = drawn(estimate, -BEDROCK, 0 * BEDROCK, BEDROCK, 2 * BEDROCK, -50 * BEDROCK)
    assert columns.depth == pytest.approx([18, 20, 24, 20 * 1.2**2, 1, 28, 30, 34, 34**2 / 30, 1.5])
    assert drawn(estimate_of(logs_of([(20, 200)]), below=1e5), BEDROCK).depth == pytest.approx(10_000)


def test_bedrock_that_is_not_placed_is_never_drawn_above_the_end_of_the_log():
    estimate = estimate_of(logs_of([(40, 200)], on_rock=False, log_depth=[20]), above=15)
    assert drawn(estimate, -BEDROCK, -3 * BEDROCK).depth == pytest.approx([25, 20.1])


def test_filled_soil_errs_even_at_a_borehole_and_most_where_it_is_assumed():
    properties = {"filled": [0, 1, 1], "vs_source": [0, 0, 2]}
    estimate = estimate_of(logs_of([(3, 200)] * 3, properties=properties), vs_scatter=0)
    assert np.log(drawn(estimate, TOP).vs / 200) == pytest.approx([0, 0.15, 0.4])


def test_under_a_measured_period_an_error_of_vs_moves_the_depth_and_keeps_the_travel_time():
    columns = drawn(estimate_of(logs_of([(10, 200)]), period_weight=1), TOP)
    assert columns.bedrock_depth == pytest.approx(10 * np.exp(0.2))
    assert columns.thickness / columns.vs == pytest.approx(10 / 200)


def test_deeper_soil_continues_from_the_mean_vs_of_the_lowest_fifth():
    estimate = estimate_of(logs_of([(14, 50), (4, 100), (2, 300)]))
    assert drawn(estimate, BEDROCK, exponent=1).vs == pytest.approx([50, 100, 300, 150 * 22 / 20])


def test_a_layer_takes_the_errors_of_the_bands_that_it_spans():
    estimate = estimate_of(logs_of([(5, 200), (20, 200), (15, 200)]))
    errors = ProfileErrors(np.array([1, 2, 9]), np.zeros(3), 0.6, np.zeros(3))
    change = np.log(drawn(estimate, TOP, -MIDDLE, DEEP, errors=errors).vs / 200)
    assert change == pytest.approx([0.2, 0.05, 0, 0, -0.3, -0.4 / 3, 0, 0, 0.4])


def test_the_errors_of_the_bands_have_the_stated_correlations():
    estimate = estimate_of(logs_of([(10, 200), (20, 200), (20, 200)]), vs_scatter=1, below=0, above=0)
    errors = ProfileErrors(np.ones(3), np.array([-0.6, 0.5, 0.8]), 10.0, np.zeros(3))
    loadings = np.log(drawn(estimate, *np.eye(6), errors=errors).vs / 200).reshape(6, 3)
    assert loadings.T @ loadings == pytest.approx(np.array([[1, 0.5, 0.4], [0.5, 1, 0.8], [0.4, 0.8, 1]]))
    assert loadings[3] == pytest.approx([-0.6, -0.3, -0.24])


def test_an_empirical_vs_errs_the_same_way_throughout_a_column():
    properties = {"vs_scatter": [0.3, np.nan, 0.1], "fines": [1, 2, 3]}
    columns = drawn(estimate_of(logs_of([(5, 200)] * 3, properties=properties)), 2 * EMPIRICAL, -EMPIRICAL)
    assert np.log(columns.vs / 200) == pytest.approx([0.6, 0, 0.2, -0.3, 0, -0.1])
    assert list(columns.properties) == ["vs_scatter"]


def test_the_root_of_water_depth_is_normal_but_water_never_rises_above_the_ground():
    columns = drawn(estimate_of(logs_of([(20, 200)], water_depth=[9])), 2 * WATER, -WATER, -8 * WATER)
    assert columns.water_depth == pytest.approx([16, 6.25, 0])
