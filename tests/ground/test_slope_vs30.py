import numpy as np
import pytest

from microzone.ground.slope_vs30 import coarse_slope, vs30_from_slope

ORIGIN = np.zeros((1, 2))


def plane(slope):
    """It rises to the north-east."""
    return lambda xy: 500 + slope * xy @ [0.6, 0.8]


@pytest.mark.parametrize(
    ("crust", "slope", "vs30"),
    [
        ("active", 0, 180),
        ("active", 0.0035, 240),
        ("active", 0.05, 490),
        ("active", np.sqrt(0.010 * 0.018), np.sqrt(300 * 360)),
        ("active", 0.14 * 1.1, 760 * 1.1 ** (np.log(760 / 620) / np.log(1.4))),
        ("active", 0.5, 900),
        ("stable", 0.002, 240),
        ("stable", 0.0072, 360),
        ("stable", 0.025, 760),
    ],
)
def test_a_plane_has_the_vs30_of_the_published_table(crust, slope, vs30):
    assert vs30_from_slope(plane(slope), ORIGIN, crust) == pytest.approx([vs30])


def test_a_steep_bank_on_a_plain_is_no_slope():
    def bank(xy):
        return np.clip(xy[:, 0], -2, 2)

    assert vs30_from_slope(bank, ORIGIN, "active") < 240


def test_the_slope_holds_up_to_the_corner_of_the_elevation_model_and_not_beyond():
    def quadrant(xy):
        return np.where((xy >= 0).all(axis=1), plane(0.03)(xy), np.nan)

    xy = np.array([[0.0, 0], [500, 100], [-1, 500]])
    np.testing.assert_allclose(coarse_slope(quadrant, xy), [0.03, 0.03, np.nan])
    assert np.isnan(vs30_from_slope(quadrant, xy, "active")[2])
    assert vs30_from_slope(quadrant, xy[:0], "active").shape == (0,)


def test_a_narrow_strip_of_elevations_gives_no_slope():
    def strip(xy):
        return np.where(abs(xy[:, 1]) < 50, 0.03 * xy[:, 0], np.nan)

    assert np.isnan(coarse_slope(strip, ORIGIN))
