"""The choice of new boreholes, against dense linear algebra."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from microzone.ground.drilling import ErrorField, best_positions, choose_greedily, kriging_errors
from microzone.ground.geostatistics.covariance import Covariance
from microzone.ground.geostatistics.surface import KrigedSurface
from microzone.ground.units import Basis
from tests.ground.boreholes import (
    dense_kriging,
    given,
    logs_of,
    mapped,
    matern,
    model_of,
    on_line,
    scattered,
    strips,
)


def variance_left(fields, drilled):
    """The summed variance after conditioning on all the drilled positions at once."""
    total = 0
    for covariance, nugget in fields:
        among = covariance[np.ix_(drilled, drilled)] + np.diag(nugget[drilled])
        total += np.trace(covariance - covariance[:, drilled] @ np.linalg.solve(among, covariance[drilled]))
    return total


def exhaustive_choice(fields, count):
    chosen = []
    left = []
    for _ in range(count):
        free = [position for position in range(len(fields[0][1])) if position not in chosen]
        chosen.append(min(free, key=lambda position: variance_left(fields, [*chosen, position])))
        left.append(variance_left(fields, chosen) / variance_left(fields, []))
    return chosen, left


def one_log_errors(xy):
    """The covariance in sills that one exact value at the origin leaves, with a mean of variance 10."""
    prior = np.exp(-cdist(xy, xy) / 1000) + 10
    with_log = np.exp(-np.hypot(*xy.T) / 1000) + 10
    return prior - np.outer(with_log, with_log) / 11


def test_each_borehole_takes_most_from_the_variance_that_the_others_left():
    xy = scattered(7)
    fields = [
        (matern(cdist(xy, xy), Covariance(0, 600, 0)), np.full(7, 0.3)),
        (matern(cdist(xy, xy), Covariance(1, 200, 0)) * 4, np.linspace(0.1, 9, 7)),
    ]
    expected, expected_left = exhaustive_choice(fields, 7)
    chosen, left = choose_greedily(
        [ErrorField(covariance.copy(), nugget) for covariance, nugget in fields], 7
    )
    assert chosen.tolist() == expected
    assert left == pytest.approx(expected_left)


def test_scaled_errors_have_the_scaled_covariance():
    scaled = ErrorField(np.array([[1, 0.5], [0.5, 2]]), np.array([0.1, 0.2])).scaled(np.array([3.0, 4]))
    assert scaled.covariance.tolist() == [[9, 6], [6, 32]]
    assert scaled.nugget_variance == pytest.approx([0.9, 3.2])


def test_the_present_errors_are_those_of_ordinary_kriging():
    points = scattered(7)
    xy = scattered(5, seed=1)
    covariance = Covariance(1, 300, 0.2, 3.0)
    error_variance = np.linspace(0, 4, 7)
    values = np.array([[np.nan], *np.ones((6, 1))])
    errors = kriging_errors(KrigedSurface("name", *mapped(points), values, error_variance, covariance), xy)
    _, variance = dense_kriging(points[1:], xy, covariance, error_variance[1:])
    # The mean has a variance of 10 sills, where in ordinary kriging it is infinite.
    assert errors.variance_of_new_log == pytest.approx(variance, rel=0.015)
    assert errors.nugget_variance == pytest.approx(0.6)

    nothing = KrigedSurface("name", *mapped(points), values * np.nan, 0, covariance)
    assert kriging_errors(nothing, xy).covariance == pytest.approx(3 * matern(cdist(xy, xy), covariance))


def test_the_variances_of_ln_vs_and_ln_depth_are_summed():
    xy = scattered(6) + 50
    in_sills = one_log_errors(xy)
    p84 = 20 + 8 * np.sqrt(2 * (1 - np.exp(-np.hypot(*xy.T) / 1000)))
    factor = np.log((1 + p84) / 21) / np.sqrt(np.diag(in_sills))
    fields = [(0.25**2 * in_sills, np.zeros(6)), (in_sills * np.outer(factor, factor), np.zeros(6))]
    expected, expected_left = exhaustive_choice(fields, 3)
    chosen, left = best_positions(model_of(logs_of([(20, 200)]), on_line(0)), xy, 3)
    assert chosen.tolist() == expected
    assert left == pytest.approx(expected_left, rel=1e-5)


def test_bedrock_that_nothing_reaches_adds_a_smooth_lognormal_error():
    xy = on_line(100, 150, 330, 900)
    variance = (np.log((20 + 160) / (20 + 10)) / 2) ** 2
    basin = variance * matern(cdist(xy, xy), Covariance(1, 800 / 8 + 1, 0))
    fields = [(0.25**2 * one_log_errors(xy), np.zeros(4)), (basin, np.full(4, 0.01 * variance))]
    expected, expected_left = exhaustive_choice(fields, 4)
    # Near outcrop the soil thins, but the error of ln depth stays the same.
    bedrock = replace(given(), unknown_bedrock=(10, 160))
    logs = logs_of([(20, 200)], [], on_rock=[False, True])
    model = model_of(logs, on_line(0), strips(Rock=(1100, 2000)), {0: (Basis.OUTCROP, 1)}, bedrock)
    chosen, left = best_positions(model, xy, 9)
    assert chosen.tolist() == expected
    assert left == pytest.approx(expected_left, rel=0.01)
