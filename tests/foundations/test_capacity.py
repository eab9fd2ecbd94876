"""Bearing capacity and sliding, by hand from section 5.7 of SP 22 and the printed tables."""

import numpy as np
from pytest import approx

from microzone.foundations.bearing import check_bearing
from microzone.foundations.bearing_stratum import weakest_drained_stratum
from microzone.foundations.capacity_factors import bearing_factors
from microzone.foundations.sliding import check_sliding
from microzone.foundations.undrained import check_undrained, static_loading
from tests.foundations.cases import (
    DEEP_LOAM,
    QUIET,
    ROCK,
    WATER,
    case_of,
    follow,
    log,
    on,
    saying,
    tan,
    under,
    verdicts,
)
from tests.foundations.ground import LOAM, PAD, SAND, layer

pytestmark = QUIET

STRIP = {"width": 2, "depth": 2, "load": 320}
# N_γ, N_q and N_c of table 5.12 at φ = 20°, for a vertical load and for δ = 10°.
VERTICAL = (2.88, 6.40, 14.84)
INCLINED = (1.47, 4.64, 10.02)


def bearing(*pairs, resistance=1000.0):
    case = case_of(*pairs)
    return check_bearing(case, weakest_drained_stratum(case), np.full(len(case), resistance))


def ultimate(width, length, ratio, factors=VERTICAL, weight=18, surcharge=36, cohesion=25):
    """Formulas (5.32) and (5.33)."""
    n_gamma, n_q, n_c = factors
    pressure = (
        n_gamma * (1 - 0.25 / ratio) * width * weight
        + n_q * (1 + 1.5 / ratio) * surcharge
        + n_c * (1 + 0.3 / ratio) * cohesion
    )
    return width * length * pressure


def test_bearing_capacity_by_formula_5_32():
    check = bearing(
        (DEEP_LOAM, PAD | {"moment": 144, "moment_long": 288, "load_factor": 1.2}),
        (DEEP_LOAM, PAD | {"moment_long": 1080}),
        (DEEP_LOAM, PAD | {"length": 10}),
        (DEEP_LOAM, PAD | {"length": 10.5}),
        (DEEP_LOAM, STRIP | {"moment": 100}),
        (DEEP_LOAM, PAD | {"shear": -1440 * tan(10)}),
        (log(layer(60), water=3), PAD),
        (DEEP_LOAM, PAD | {"basement_depth": 1.5}),
        (DEEP_LOAM, PAD | {"basement_depth": 1.5, "shape": "raft"}),
    )
    by_hand = [
        ultimate(1.8, 2.6, 2.6 / 1.8),
        ultimate(1.5, 2, 2 / 1.5),
        ultimate(2, 10, 5),
        ultimate(2, 10.5, np.inf),
        ultimate(1.5, 1, np.inf),
        ultimate(2, 3, 1.5, INCLINED),
        ultimate(2, 3, 1.5, weight=18 - WATER / 2),
        ultimate(2, 3, 1.5, surcharge=9),
        ultimate(2, 3, 1.5),
    ]
    assert check.capacity == approx(0.9 * np.array(by_hand) / 1.15, rel=1e-3)
    assert check.demand[:2] == approx([1.2 * 1440, 1440])
    assert set(verdicts(check)) == {"pass"}
    assert saying(check, "No load factor") == list(range(1, 9))
    assert saying(check, "basement wall") == [7]
    assert saying(check, "lower bound") == saying(check, "not yet consolidated") == []
    assert [follow(check.working, site) for site in (0, 3, 4, 5)] == [10, 7, 6, 10]


def test_the_factors_for_responsibility_and_for_layered_ground():
    sand_on_loam = log(layer(2.25, SAND), layer(60))
    check = bearing(
        *on(DEEP_LOAM, *(PAD | {"responsibility": level} for level in (1, 2, 3))), (sand_on_loam, PAD)
    )
    # The note to 5.7.2 averages γ_c over b/2, of which a quarter is sand here.
    factors = [0.9 / 1.2, 0.9 / 1.15, 0.9 / 1.1, 0.925 / 1.15]
    assert check.capacity / ultimate(2, 3, 1.5) == approx(factors, rel=1e-3)


def test_bearing_on_rock_takes_the_weakest_rock_within_a_width():
    site = PAD | {"moment": 144, "moment_long": 288, "rock_strength": 5000, "shear": 1000}
    check = bearing(
        (log(layer(3, ROCK, rock_strength=9000), layer(9, ROCK, rock_strength=7000)), site),
        (log(layer(3, ROCK, rock_strength=9000)), site | {"basement_depth": 1e-9, "pore_pressure_ratio": 1}),
    )
    assert check.capacity == approx(0.8 * np.array([7000, 5000]) * 1.8 * 2.6 / 1.15)
    assert verdicts(check) == ["pass", "pass"]
    assert set(check.rows().clause) == {"SP 22 5.7.3"}
    assert saying(check, "basement") == []
    assert follow(check.working, 0) == 5


def test_the_conditions_of_formula_5_32():
    at_limit = 1440 * np.sin(np.radians(20))
    light = PAD | {"load": 100}
    check = bearing(
        (DEEP_LOAM, PAD | {"shear": 0.99 * at_limit}),
        (DEEP_LOAM, PAD | {"shear": 1.01 * at_limit}),
        (log(layer(60, phi=0)), light),
        (log(layer(60, phi=4.9)), light | {"pore_pressure_ratio": 0.5}),
        (log(layer(60, phi=5)), light | {"pore_pressure_ratio": 0.5}),
        (DEEP_LOAM, light | {"basement_depth": 1, "depth": 2.7}),
        (DEEP_LOAM, light | {"basement_depth": 1, "depth": 2.8}),
        (DEEP_LOAM, light | {"depth": 2.8}),
        (log(layer(60, cohesion=None)), PAD),
        (log(layer(3), bedrock=False), PAD),
        resistance=100,
    )
    assert np.flatnonzero(check.unchecked).tolist() == [1, 3, 6, 8, 9]
    for words, site in (("leans", 1), ("under 5°", 3), ("surcharge", 6), ("cohesion", 8), ("log ends", 9)):
        assert saying(check, words) == [site]


def test_before_consolidation_the_guides_table_3_5_1_may_only_lessen_the_capacity():
    sites = [PAD | {"pore_pressure_ratio": ratio} for ratio in (0.05, 0.5, 1)]
    check = bearing(*on(DEEP_LOAM, *sites))
    consolidated = ultimate(2, 3, 1.5, (3.76, 6.09, 13.99))
    at_once = ultimate(2, 3, 1.5, (1.85, 2.58, 4.34))
    by_hand = [0.9 * ultimate(2, 3, 1.5), (consolidated + at_once) / 2, at_once]
    assert check.capacity == approx(np.array(by_hand) / 1.15, rel=1e-3)
    assert follow(check.working, 1) == 12


def test_between_the_rows_of_table_5_12():
    factors = bearing_factors(np.array([22.5, 2.5, 20, 45]), np.array([0, 0, 2.5, 0]))
    assert factors.weight == approx([np.sqrt(2.88 * 5.87), 0.2 / 2, (2.88 + 2.18) / 2, 177.61])


def test_a_lower_bound_on_layered_ground_passes_but_does_not_fail():
    def with_cohesions(upper, lower):
        return log(layer(3, phi=0, cohesion=upper), layer(30, phi=0, cohesion=lower))

    # At φ = 0 the strip bears 36 + 5.14·c, which is a quarter greater for c = 64.25 kPa than for 50.
    logs = [with_cohesions(*pair) for pair in ((64, 50), (65, 50), (50, 64), (50, 65))]
    logs.append(log(layer(3.9, phi=0, cohesion=50)))
    light = bearing(*under(STRIP, *logs))
    assert light.capacity == approx(0.9 * 2 * (36 + (np.pi + 2) * 50) / 1.15)
    assert set(verdicts(light)) == {"pass"}
    assert (saying(light, "A weaker layer"), saying(light, "Stronger ground")) == ([1], [3, 4])
    heavy = bearing(*under(STRIP | {"load": 900}, *logs))
    assert verdicts(heavy) == ["fail", "not checked", "fail", "not checked", "not checked"]
    assert (saying(heavy, "A weaker layer"), saying(heavy, "stronger ground")) == ([1], [3, 4])


def test_the_weakest_stratum_is_the_one_with_the_least_capacity_for_this_footing():
    # By table 5.12 at φ = 30°, this pad bears as much on sand as on a clay with φ = 0 and this cohesion.
    on_sand = ultimate(2, 3, 1.5, (12.39, 18.40, 30.14), cohesion=0) / 6
    balance = (on_sand - 2 * 36) / (1.2 * 5.14)
    sand = layer(3, SAND, phi=30, cohesion=0)
    logs = [log(sand, layer(30, phi=0, cohesion=ratio * balance)) for ratio in (0.99, 1.01)]
    case = case_of(*under(PAD, *logs))
    assert case.soils.name(weakest_drained_stratum(case).stratum).tolist() == ["loam", "sand"]


def test_undrained_capacity_by_5_7_14():
    clay = log(layer(30, undrained_strength=60), water=2)
    sites = [
        PAD | {"moment": 144},
        PAD | {"length": 6},
        PAD | {"length": 6.5},
        PAD | {"shear": -150, "load_factor": 1.2},
        STRIP | {"moment": 100, "responsibility": 1},
        PAD | {"shear": 365, "load": 100},
    ]
    case = case_of(*on(clay, *sites))
    check = check_undrained(case, static_loading(case))
    # The shear of the fourth is half the strength of its base, so that α = π/6.
    by_hand = [
        1.8 * 3 * ((1 + 1.5 * 0.6) * 36 + 5.14 * (1 + 0.11 * 0.6) * 60) / 1.15,
        12 * ((1 + 1.5 / 3) * 36 + 5.14 * (1 + 0.11 / 3) * 60) / 1.15,
        13 * (36 + (2 + np.pi) * 60) / 1.15,
        6 * (36 + (1 + 5 * np.pi / 6 + np.sqrt(3) / 2) * 60) / 1.15,
        1.5 * (36 + (2 + np.pi) * 60) / 1.2,
    ]
    assert check.capacity[:5] == approx(0.85 * np.array(by_hand))
    assert verdicts(check) == ["pass", "pass", "pass", "fail", "fail", "fail"]
    assert saying(check, "taken as a strip") == [2, 3, 5]
    assert saying(check, "shear exceeds") == [5]
    assert [follow(check.working, site) for site in (0, 3)] == [6, 7]


def test_where_the_undrained_check_applies():
    strong = LOAM | {"undrained_strength": 90}
    soft = LOAM | {"liquidity_index": 0.52}
    case = case_of(
        (log(layer(30, strong)), PAD),
        (log(layer(30, liquidity_index=0.5), water=0), PAD),
        (log(layer(30, soft, consolidation_coefficient=5), water=0), PAD),
        (log(layer(30, soft), water=0), PAD | {"pore_pressure_ratio": 0.5}),
        (log(layer(3.6, SAND), layer(30, soft), water=0), PAD),
        (log(layer(3.4, SAND), layer(30, soft), water=0), PAD),
        (log(layer(30, organic_content=8), water=0), PAD),
        (log(layer(3, strong), layer(30, soft), water=0), PAD),
        (log(layer(3, strong), layer(30, soft, undrained_strength=65), water=0), PAD),
        (log(layer(3, strong), layer(30, soft, undrained_strength=20), water=0), PAD),
    )
    check = check_undrained(case, static_loading(case))
    assert verdicts(check) == [None, *["not checked"] * 3, None, *["not checked"] * 3, "pass", "not checked"]
    assert saying(check, "not known to be firm") == [2, 3, 5, 6, 7]
    assert saying(check, "is not enough") == [1]
    assert saying(check, "lower bound") == [8]


def test_a_footing_that_floats_or_overturns_has_nothing_to_hold_it():
    site = PAD | {"shear": 10}
    check = check_sliding(
        case_of(
            (log(layer(30, cohesion=0), water=0), site | {"load": -200}), (DEEP_LOAM, site | {"moment": 1500})
        )
    )
    assert check.capacity == approx([0, 0.9 * 1440 * tan(20) / 1.15])
    assert verdicts(check) == ["fail", "fail"]


def test_sliding_takes_the_pore_pressure_of_the_soil_at_the_base_alone():
    site = PAD | {"shear": 100, "pore_pressure_ratio": 1}
    check = check_sliding(case_of((log(layer(2.1, SAND), layer(30)), site)))
    assert check.capacity == approx((1440 * tan(33) + 6 * 1) / 1.15)


def test_sliding_by_5_36():
    site = PAD | {"shear": -100}
    case = case_of(
        (DEEP_LOAM, site | {"load_factor": 1.2}),
        (DEEP_LOAM, site | {"moment": 720}),
        (log(layer(30, consolidation_coefficient=2000), water=0.5), site),
        (DEEP_LOAM, site | {"pore_pressure_ratio": 0.4}),
        (log(layer(30, undrained_strength=40), water=2), site),
        (log(layer(30, undrained_strength=400), water=2), site),
        (log(layer(30, undrained_strength=40)), site),
        (log(layer(30, SAND)), site | {"base_friction": 0.45}),
        (log(layer(30, ROCK, phi=35, cohesion=500)), site),
        (log(layer(1)), site),
        (log(layer(30, cohesion=None)), site),
        (DEEP_LOAM, PAD),
    )
    check = check_sliding(case)
    friction = 1440 * tan(20)
    by_hand = [
        0.9 * (friction + 6 * 25),
        0.9 * (friction + 4.5 * 25),
        0.9 * ((1440 - 1.5 * WATER * 6) * tan(20) + 6 * 25),
        0.85 * (0.6 * friction + 6 * 25),
        0.85 * 6 * 40,
        0.85 * (friction + 6 * 25),
        0.9 * (friction + 6 * 25),
        1440 * 0.45,
        0.8 * 1440 * tan(35),
    ]
    assert check.capacity[:9] == approx(np.array(by_hand) / 1.15)
    assert check.demand[:2] == approx([120, 100])
    assert verdicts(check) == ["pass"] * 9 + ["not checked", "not checked", None]
    assert (saying(check, "on the rock"), saying(check, "cohesion")) == ([9], [10])
    assert [follow(check.working, site) for site in (1, 2, 3, 4, 7)] == [7, 7, 7, 8, 8]
