"""The fits of covariances and of the effects of mapped units, against dense linear algebra."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from microzone.ground.geostatistics.covariance import Covariance
from microzone.ground.geostatistics.fitting import LeaveOneOut, ScoredCovariance
from microzone.ground.geostatistics.kriging import krige
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import KrigedSurface
from microzone.ground.geostatistics.unit_effects import fit_unit_effects, predict_random_effects
from tests.ground.boreholes import dense_kriging, mapped, matern, on_line, random_field, scattered, strips


def leave_one_out(xy):
    return LeaveOneOut(DataPoints(xy), np.ones(len(xy), bool))


def dense_leave_one_out(xy, covariance, error_variance):
    """The matrix that turns values into their errors of prediction, and the variances of those errors."""
    to_errors = np.eye(len(xy))
    variances = np.array(error_variance, float)
    for point in range(len(xy)):
        others = np.arange(len(xy)) != point
        weights, variance = dense_kriging(xy[others], xy[[point]], covariance, error_variance[others])
        to_errors[point, others] = -weights[0]
        variances[point] += variance[0]
    return to_errors, variances


def dense_random_effects(design, errors):
    """Henderson's predictor, with the variance ratio at which scipy's normal density is greatest."""
    count = len(errors)

    def log_likelihood(ratio):
        shape = np.eye(count) + ratio * design @ design.T
        variance = errors @ np.linalg.solve(shape, errors) / count
        return multivariate_normal(cov=variance * shape).logpdf(errors)

    ratio = max(10 ** (np.arange(-6, 13) / 3), key=log_likelihood)
    gain = log_likelihood(ratio) - log_likelihood(0)
    return np.linalg.solve(design.T @ design + np.eye(design.shape[1]) / ratio, design.T @ errors), gain


def test_the_misfit_is_the_normal_likelihood_of_the_left_out_points_at_the_best_sill():
    xy = scattered(10)
    values = np.random.default_rng(1).normal(size=(10, 2)) * (1, 3)
    covariance = Covariance(1, 300, 0.2, 7.0)
    to_errors, variances = dense_leave_one_out(xy, covariance, np.zeros(10))
    errors = to_errors @ values
    factors = (errors**2 / variances[:, None]).mean(axis=0)
    log_likelihood = norm.logpdf(errors, scale=np.sqrt(variances[:, None] * factors)).mean()

    misfit, best = leave_one_out(xy).score(covariance, values, np.zeros(10))
    assert misfit == pytest.approx(-2 * log_likelihood - np.log(2 * np.pi) - 1)
    assert best[:4] == pytest.approx((1, 300, 0.2, 7 * factors.mean()))


def test_errors_of_measurement_are_not_counted_in_the_sill():
    xy = scattered(12)
    values = 2 * np.random.default_rng(1).normal(size=12)
    error_variance = np.linspace(0.5, 2.5, 12)
    left_out = leave_one_out(xy)
    _, best = left_out.score(Covariance(0, 300, 0.2), values[:, None], error_variance)
    to_errors, variances = dense_leave_one_out(xy, best, error_variance)
    assert np.mean((to_errors @ values) ** 2 / variances) == pytest.approx(1, abs=0.04)
    assert best.sill < 0.8 * left_out.score(best, values[:, None], np.zeros(12)).covariance.sill


@pytest.mark.parametrize("value", [0.0, 5.0])
def test_values_that_are_all_alike_have_a_finite_misfit(value):
    values = np.full((9, 1), value)
    misfit, best = leave_one_out(scattered(9)).score(Covariance(0, 300, 0.1), values, np.zeros(9))
    assert np.isfinite(misfit)
    assert 0 < best.sill < 1e-10


def test_a_target_needs_a_value_and_a_neighbour_with_one():
    points = DataPoints(on_line(100 * np.arange(40)))
    assert LeaveOneOut(points, np.isin(np.arange(40), [0, 1, 39])).targets.tolist() == [0, 1]


def test_of_very_many_points_800_are_left_out_from_all_over_the_map():
    north = np.random.default_rng(0).permutation(1599)
    xy = np.column_stack((np.zeros(1599), 10.0 * north))
    assert north[leave_one_out(xy).targets].tolist() == list(range(0, 1599, 2))


@pytest.mark.parametrize(
    ("seed", "smoothness", "nugget"), [(0, 0, 0.5), (1, 1, 0.001), (2, 1, 0.1), (3, 0, 0)]
)
def test_no_adjacent_candidate_is_better_than_the_fit(seed, smoothness, nugget):
    xy = scattered(20, seed)
    values = random_field(xy, Covariance(smoothness, 500, nugget), seed)[:, None]
    left_out = leave_one_out(xy)
    spacing = left_out.points.spacing
    ranges = spacing * 2.0 ** np.arange(6)
    nuggets = np.array([1e-4, 0.003, 0.02, 0.06, 0.15, 0.3, 0.6, 1, 2, 4, 10])
    fitted = left_out.fit(values, np.zeros(20))

    def candidate(row, column):
        shape = Covariance(fitted.smoothness, ranges[row], 0)
        return shape._replace(nugget=nuggets[column] * (1 - matern(spacing, shape)))

    def penalised(row, column):
        penalty = 5 * (15 / 20) ** 2 * nuggets[column] / (nuggets[column] + 0.1)
        return left_out.score(candidate(row, column), values, np.zeros(20)).misfit + 2 * penalty / 20

    cells = list(np.ndindex(6, 11))
    (found,) = (cell for cell in cells if np.allclose(candidate(*cell)[:3], fitted[:3], atol=0))
    adjacent = [cell for cell in cells if np.abs(np.subtract(cell, found)).sum() == 1]
    assert all(penalised(*found) < penalised(*cell) for cell in adjacent)


@pytest.mark.parametrize("truth", [Covariance(0, 300, 0.5, 2.0), Covariance(1, 250, 0.01, 0.1)])
def test_a_fitted_covariance_predicts_as_well_as_the_true_one_and_knows_its_error(truth):
    xy = scattered(1200)
    values = random_field(xy, truth, 3)
    left_out = leave_one_out(xy[:400])
    around = left_out.points.around(xy[400:])
    ours = krige(left_out.points, around, left_out.fit(values[:400, None], np.zeros(400)))
    error = ours.mean(values[:400]) - values[400:]
    least = krige(left_out.points, around, truth).mean(values[:400]) - values[400:]
    assert error.std() < 1.05 * least.std()
    assert np.mean(np.abs(error) < np.sqrt(ours.variance)) == pytest.approx(0.68, abs=0.06)


class KnownMisfit(LeaveOneOut):
    """A misfit that is least at one smoothness and range, and that a large nugget lowers by `gain`."""

    def __init__(self, count, smoothness, spacings, gain):
        super().__init__(DataPoints(scattered(count)), np.ones(count, bool))
        self.smoothness = smoothness
        self.range = spacings * self.points.spacing
        self.gain = gain

    def nugget_ratio(self, covariance):
        return covariance.nugget / (1 - matern(self.points.spacing, covariance))

    def score(self, covariance, values, error_variance):
        ratio = self.nugget_ratio(covariance)
        misfit = abs(covariance.smoothness - self.smoothness) + abs(np.log(covariance.range / self.range))
        return ScoredCovariance(misfit - self.gain * ratio / (ratio + 0.1), covariance)


@pytest.mark.parametrize(("smoothness", "spacings"), [(0, 1), (1, 2), (0, 8), (1, 16), (0, 32)])
def test_the_search_reaches_every_smoothness_and_range(smoothness, spacings):
    known = KnownMisfit(10, smoothness, spacings, gain=0)
    assert known.fit(None, None)[:2] == pytest.approx((smoothness, known.range))


@pytest.mark.parametrize(("count", "log_likelihood"), [(10, 5), (15, 5), (30, 5 / 4)])
@pytest.mark.parametrize(("margin", "ratio"), [(0.98, 1e-4), (1.02, 10)])
def test_a_large_nugget_must_gain_less_the_more_targets_there_are(count, log_likelihood, margin, ratio):
    known = KnownMisfit(count, 0, 4, gain=margin * 2 * log_likelihood / count)
    assert known.nugget_ratio(known.fit(None, None)) == pytest.approx(ratio)


def test_random_effects_are_hendersons_and_vanish_unless_they_gain_3_in_log_likelihood():
    random = np.random.default_rng(0)
    design = random.normal(size=(20, 3))
    strengths = np.array([0, 0.3, 0.4, 0.45, 0.5, 0.55, 0.6, 1, 8])
    errors = random.normal(size=(20, 1)) + np.outer(design @ [1, -1, 0.3], strengths)
    effects = predict_random_effects(design, errors, 0.0)
    significant = []
    for ours, column in zip(effects.T, errors.T, strict=True):
        expected, gain = dense_random_effects(design, column)
        significant.append(gain > 3)
        assert ours == pytest.approx(expected if gain > 3 else np.zeros(3))
    assert 2 <= sum(significant) <= 7


def test_the_effects_of_units_are_fitted_to_the_weighted_errors_of_kriging():
    xy = scattered(13)
    units = np.arange(13) % 3 - 1
    covariance = Covariance(0, 400, 0.3, 0.2)
    error_variance = np.linspace(0, 0.3, 13)
    values = random_field(xy, covariance, 0) + np.array([2, -1, 0])[units]
    to_errors, variances = dense_leave_one_out(xy, covariance, error_variance)
    to_errors *= np.sqrt(np.median(variances) / variances)[:, None]
    expected, _ = dense_random_effects(to_errors @ np.eye(3)[units], to_errors @ values)

    effects = fit_unit_effects(leave_one_out(xy), covariance, values[:, None], error_variance, units, 3)
    assert effects[:, 0] == pytest.approx(expected)


def surface_at(surface, xy, unit_map=None):
    return surface.at(surface.points.around(xy), (unit_map or strips()).unit_at(xy))


def test_a_surface_steps_at_a_contact_and_its_covariance_leaves_the_step_out():
    unit_map = strips(West=(0, 1000), East=(1000, 2000))
    xy = scattered(40)
    values = 5.0 * (xy[:, :1] > 1000) + np.random.default_rng(0).normal(0, 0.1, (40, 1))
    surface = KrigedSurface("step", *mapped(xy, unit_map), values)
    kriged, deviation = surface_at(surface, on_line(999, 1001), unit_map)
    assert kriged[:, 0] == pytest.approx([0, 5], abs=0.15)
    assert deviation == pytest.approx(0.1, rel=0.5)


@pytest.mark.parametrize("count", [7, 8])
def test_a_surface_of_under_eight_points_is_not_fitted_and_steps_only_with_a_given_covariance(count):
    unit_map = strips(West=(0, 350), East=(350, 2000))
    xy = on_line(100 * np.arange(count))
    values = 5.0 * (xy[:, :1] > 350)
    surface = KrigedSurface("step", *mapped(xy, unit_map), values)
    assert surface.is_fitted == surface.unit_effects.any() == (count == 8)
    effects = KrigedSurface("step", *mapped(xy, unit_map), values, 0, Covariance(0, 300, 0.1)).unit_effects
    assert effects[1] - effects[0] == pytest.approx(5, rel=0.01)


def test_a_surface_records_its_covariance_and_takes_one_that_was_recorded():
    context, points = mapped(scattered(10))
    first = KrigedSurface("name", context, points, np.arange(10.0)[:, None])
    second = KrigedSurface("name", context, points, np.ones((10, 1)))
    assert first.covariance == second.covariance == context.fits["name"]


@pytest.mark.parametrize(("assumed_sill", "variance"), [(0.1, 2 * (4 + 0.5)), (7.0, 2 * 7)])
def test_the_variance_far_away_is_at_most_that_between_two_unrelated_points(assumed_sill, variance):
    values = np.array([[1, 0], [5, 1], [np.nan, 9]])
    error_variance = np.array([0.5, 0.9, 0])
    huge = Covariance(0, 100, 0, 1e6)
    surface = KrigedSurface("name", *mapped(on_line(0, 1, 2)), values, error_variance, huge, assumed_sill)
    assert surface_at(surface, on_line(5000))[1] ** 2 == pytest.approx(variance)
