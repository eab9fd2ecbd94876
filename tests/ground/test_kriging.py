import numpy as np
import pytest
from scipy.spatial.distance import cdist

from microzone.ground.geostatistics.covariance import Covariance, assumed_covariance
from microzone.ground.geostatistics.kriging import KrigingSolution, krige
from microzone.ground.geostatistics.neighbours import DataPoints, Neighbourhoods
from tests.ground.boreholes import dense_kriging, matern, on_line, scattered


def krige_at(xy, positions, covariance, error_variance=0.0):
    points = DataPoints(xy)
    return krige(points, points.around(positions), covariance, error_variance)


def solution(weights, distance=None, relative_distance=None):
    """One position whose neighbours are the points 0, 1, 2 and so on."""
    zeros = np.zeros(len(weights))
    distance = zeros if distance is None else distance
    relative_distance = zeros if relative_distance is None else relative_distance
    around = Neighbourhoods(
        np.arange(len(weights))[None], np.array([distance]), np.array([relative_distance])
    )
    return KrigingSolution(around, np.array([weights]), np.zeros(1))


@pytest.mark.parametrize("smoothness", [0, 1])
def test_the_correlation_is_materns(smoothness):
    covariance = Covariance(smoothness, 400, 0.1)
    distance = np.array([0, 30, 400, 2500.0])
    assert covariance.correlation(distance) == pytest.approx(matern(distance, covariance))
    assert covariance.sill == 1


def test_an_assumed_covariance_is_exponential_and_as_long_as_the_points_extend():
    wide = DataPoints(np.array([(0, 0), (3000, 4000)]))
    assert assumed_covariance(wide, 2.0) == pytest.approx((0, 5000, 0, 2, 0, 0), abs=1e-8)
    assert assumed_covariance(DataPoints(on_line(0, 10))) == pytest.approx((0, 1000, 0, 1, 0, 0), abs=1e-8)


@pytest.mark.parametrize("smoothness", [0, 1])
def test_weights_solve_the_textbook_system(smoothness):
    xy = scattered(10)
    positions = scattered(5, seed=1)
    covariance = Covariance(smoothness, 400, 0.1, 3.0)
    error_variance = np.linspace(0, 1, 10)
    kriging = krige_at(xy, positions, covariance, error_variance)
    weights, variance = dense_kriging(xy, positions, covariance, error_variance)
    assert kriging.mean(np.eye(10)) == pytest.approx(weights, abs=1e-8)
    assert kriging.variance == pytest.approx(variance)


def test_a_moving_neighbourhood_penalises_its_rim_and_reports_the_true_variance_of_its_weights():
    xy = 100.0 * np.mgrid[:6, :6].reshape(2, -1).T
    position = np.array([(233.0, 271.0)])
    covariance = Covariance(1, 300, 0.05, 2.0)
    distance = cdist(position, xy)[0]
    nearest = np.argsort(distance)[:14]
    relative = distance[nearest] / np.sort(distance)[14]
    to_position = matern(distance[nearest], covariance)
    penalty = 2.0 * (1.05 - to_position) * relative**8 / (1 - relative**2) ** 2
    weights = dense_kriging(xy[nearest], position, covariance, penalty)[0][0]

    kriging = krige_at(xy, position, covariance)
    assert kriging.mean(np.eye(36))[0, nearest] == pytest.approx(weights, abs=1e-8)
    # The variance of Z(0) − Σ w·Z holds for any weights.
    among = matern(cdist(xy[nearest], xy[nearest]), covariance) + 0.05 * np.eye(14)
    assert kriging.variance == pytest.approx(
        2.0 * (1.05 - 2 * weights @ to_position + weights @ among @ weights)
    )


def test_a_point_with_no_value_is_as_good_as_absent():
    xy = scattered(6)
    positions = scattered(3, seed=1)
    covariance = Covariance(0, 400, 0.1, 3.0)
    kriging = krige_at(xy, positions, covariance, np.array([np.inf, 0, 0, 0, 0, 0]))
    weights, variance = dense_kriging(xy[1:], positions, covariance)
    assert kriging.mean(np.eye(6))[:, 1:] == pytest.approx(weights, abs=1e-8)
    assert kriging.variance == pytest.approx(variance)

    nothing = krige_at(xy, positions, covariance, np.full(6, np.inf))
    assert nothing.variance == pytest.approx(3.3)
    assert np.isnan(nothing.mean(np.ones(6))).all()


@pytest.mark.parametrize("covariance", [Covariance(0, 300, 1.0), Covariance(1, 2000, 1e-4)])
def test_there_are_no_seams_where_neighbours_change(covariance):
    """At a seam the greatest step would stay the same however finely the line were sampled."""
    xy = np.vstack((scattered(150), scattered(60, 1, (30, 30)) + 500))
    values = np.random.default_rng(2).normal(size=len(xy))

    def greatest_step(count):
        line = np.column_stack((np.linspace(-300, 2300, count), np.full(count, 500)))
        return np.abs(np.diff(krige_at(xy, line, covariance).mean(values))).max()

    assert greatest_step(40_000) < 0.2 * greatest_step(4000)


def test_a_cluster_counts_about_as_much_as_one_borehole():
    xy = np.vstack((scattered(60, size=(20, 20)), [(1000, 10)]))
    line = np.column_stack(([250, 505, 750], np.full(3, 10)))
    weight = krige_at(xy, line, Covariance(0, 5000, 1e-6)).mean(np.r_[np.zeros(60), 1])
    assert weight == pytest.approx([0.25, 0.5, 0.75], abs=0.03)


def test_two_lesser_neighbours_outvote_the_nearest():
    xy = np.array([(-90.0, 0), (50, 87), (50, -87)])
    kriging = krige_at(xy, np.zeros((1, 2)), Covariance(0, 500, 0.1)).without_negative_weights()
    assert kriging.heaviest_neighbour().tolist() == [0]
    assert kriging.vote(np.array([[4], [-1], [-1]]), [0], [0]).tolist() == [-1]


def test_each_level_has_a_vote_of_its_own():
    codes = np.array([[2, 2, 0], [-1, 0, 1], [0, 0, 1]])
    assert solution([0.4, 0.25, 0.35]).vote(codes, [0, 0, 0], [0, 1, 2]).tolist() == [2, 0, 1]
    assert solution([0.4, 0.6]).vote(np.full((2, 1), 3), [0], [0]).tolist() == [3]


def test_a_mean_leaves_out_the_neighbours_that_have_no_value():
    values = np.array([[10, 10], [np.nan, 20], [40, 40]])
    assert solution([0.5, 0.25, 0.25]).mean(values)[0] == pytest.approx([(5 + 10) / 0.75, 5 + 5 + 10])


def test_negative_weights_give_way_to_a_small_one_that_fades_at_the_rim():
    # At 150 m from the nearest point, the least weight is 0.003 · 150 / (150 + 50).
    kriging = solution([1.2, -0.1, -0.1], [150, 300, 600], [0.25, 0.5, 1]).without_negative_weights()
    expected = np.array([1.2 + 0.00225 * 0.75**2, 0.00225 * 0.5**2, 0])
    assert kriging.weights[0] == pytest.approx(expected / expected.sum())


def test_the_spacing_is_that_of_an_even_grid_and_ignores_an_outlier():
    grid = 100.0 * np.mgrid[:10, :10].reshape(2, -1).T
    assert DataPoints(grid).spacing == pytest.approx(900 / 10)
    with_outlier = DataPoints(np.vstack((grid, [(30_000, 40_000)])))
    assert with_outlier.spacing == pytest.approx(900 / np.sqrt(101))
    assert with_outlier.extent == pytest.approx(50_000)
    assert DataPoints(np.zeros((3, 2))).spacing == 1


def test_a_town_seen_from_an_outlying_borehole_is_one_cluster_but_keeps_its_own_neighbourhoods():
    town = 100.0 * np.mgrid[:10, :10].reshape(2, -1).T
    points = DataPoints(np.vstack((town, [(30_000, 40_000)])))
    around = points.around(np.array([(433.0, 471.0)]))
    inside = set(around.points[around.relative_distance < 1].tolist())
    assert inside >= {100, *np.argsort(cdist([(433, 471)], town)[0])[:14].tolist()}


def test_a_point_that_is_left_out_is_replaced_by_the_next_nearest():
    xy = on_line(100 * np.arange(20))
    around = DataPoints(xy).around(xy[:1], without=np.array([0]))
    inside = around.relative_distance < 1
    assert around.points[inside].tolist() == list(range(1, 15))
    assert around.relative_distance[inside] == pytest.approx(np.arange(1, 15) / 15)


def test_a_cluster_is_represented_by_its_most_central_point_and_adds_eight_more():
    cluster = np.array(
        [(5, 5), *(5 + 4 * np.array([(np.cos(t), np.sin(t)) for t in np.arange(12) * np.pi / 6]))]
    )
    grid = 1000.0 * np.mgrid[:4, :4].reshape(2, -1).T[1:]
    around = DataPoints(np.vstack((cluster, grid))).around(np.array([(0.0, 1.0)]))
    assert around.points[0, 0] == 0
    assert (around.points[0] < 13).tolist() == [True] + [False] * 13 + [True] * 8


def test_the_order_of_the_points_does_not_matter():
    xy = np.vstack((scattered(40), scattered(30, 1, (60, 60)) + 500))
    values = np.random.default_rng(0).normal(size=70)
    positions = scattered(20, seed=2)
    covariance = Covariance(0, 300, 0.2)
    forwards = krige_at(xy, positions, covariance).mean(values)
    assert krige_at(xy[::-1], positions, covariance).mean(values[::-1]) == pytest.approx(forwards)


def test_the_spaced_neighbours_are_one_from_each_cell_a_third_of_the_spacing_wide():
    xy = scattered(300, size=(2000, 100))
    points = DataPoints(xy)
    cells = ((xy - xy.min(axis=0)) // (points.spacing / 3)).tolist()
    spaced = np.unique(points.around(xy).points[:, :14])
    assert sorted(tuple(cells[point]) for point in spaced) == sorted(set(map(tuple, cells)))


def test_a_position_as_far_from_every_point_as_from_the_rim_still_has_a_value():
    ring = [(x, y) for x in range(-25, 26) for y in range(-25, 26) if x**2 + y**2 == 25**2]
    kriging = krige_at(100.0 * np.array(ring), np.zeros((1, 2)), Covariance(0, 500, 0.1))
    assert kriging.mean(np.full(20, 7.0)) == pytest.approx(7)


def test_up_to_fourteen_points_all_count_in_full_however_they_cluster():
    xy = np.vstack((scattered(13, size=(5, 5)), [(900, 0)]))
    assert not DataPoints(xy).around(on_line(300)).relative_distance.any()
