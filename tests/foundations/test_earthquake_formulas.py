"""Seismic loads, bearing, sliding and resonance, each by hand from its formulas."""

import numpy as np
from pytest import approx

from microzone.foundations.bearing_stratum import weakest_drained_stratum
from microzone.foundations.building import building_period
from microzone.foundations.resonance import check_resonance
from microzone.foundations.seismic_eurocode import check_eurocode_bearing, check_eurocode_sliding
from microzone.foundations.seismic_loads import seismic_loads
from microzone.foundations.seismic_sp22 import check_seismic_bearing, check_seismic_sliding
from microzone.foundations.shaking import SCREENING_PERIODS, SiteShaking
from microzone.project.foundations import FoundationSettings
from microzone.working import Working
from tests.foundations.cases import (
    DEEP_LOAM,
    QUIET,
    ROCK,
    WATER,
    case_of,
    columns_of,
    follow,
    footings_of,
    log,
    on,
    saying,
    tan,
    under,
    verdicts,
)
from tests.foundations.ground import PAD, SAND, layer, printed

pytestmark = QUIET

OWN_LOADS = PAD | {"seismic_load": 760, "seismic_shear": 100}
CHART = [(10, 2, 3), (30, 10, 17)]


def shaken(case, intensity=8.0, category=0.0, pga=0.2, spectrum=0.5, liquefies=False):
    count = len(case)
    return SiteShaking(
        intensity=np.full(count, intensity),
        pga=np.full(count, pga),
        spectrum=np.full((count, len(SCREENING_PERIODS)), spectrum),
        category=np.full(count, category),
        liquefies=np.full(count, liquefies),
    )


def bearing(check, case, **shaking):
    return check(case, weakest_drained_stratum(case), shaken(case, **shaking))


def test_the_period_is_given_or_counted_from_the_storeys_or_the_height():
    tall = {"height": 30}
    footings = footings_of(tall | {"storeys": 5, "building_period": 0.9}, tall | {"storeys": 5}, tall, {})
    working = Working()
    period = building_period(footings, FoundationSettings(storey_period=0.1), working)
    assert period == approx([0.9, 0.5, 1, np.nan], nan_ok=True)
    assert [len(working.lines(site)) for site in range(4)] == [1, 2, 3, 0]
    assert [follow(working, site) for site in range(3)] == [0, 1, 2]


def test_seismic_loads_are_stated_or_static_or_screened():
    static = PAD | {"moment": -50, "shear": -20}
    sites = [
        static | {"seismic_load": 760, "seismic_moment": -300, "seismic_shear": -90},
        static | {"seismic_load": 760},
        static | {"seismic_moment": 300},
        *(static | {"building_period": period} for period in (0.01, 0.37, 9)),
        static,
    ]
    case = case_of(*on(DEEP_LOAM, *sites), behaviour_factor=2)
    working = case.new_working()
    loads = seismic_loads(case, shaken(case, spectrum=0.5 - 0.1 * np.log(SCREENING_PERIODS)), working)
    # The spectrum runs from 0.05 s, where it peaks, to 5 s.
    inertia = (0.5 - 0.1 * np.log([0.05, 0.05, 0.05, 0.37, 5, 0.05])) / 2 * 1200
    assert loads.vertical == approx([1000, 1000] + [1440] * 5)
    assert loads.shear == approx([90, *(20 + inertia)])
    assert loads.moment == approx([300, 50 + 2 * inertia[0], 300, *(50 + 2 * inertia[2:])])
    assert loads.eccentricity == approx(loads.moment / loads.vertical)
    assert [follow(working, site) for site in (0, 1, 4)] == [4, 6, 7]


def test_sp22_bearing_of_a_pad_in_each_range_of_eccentricity():
    sites = [OWN_LOADS | {"seismic_moment": moment} for moment in (20, 40, 320, 350, 650, 680, 1000)]
    check = bearing(check_seismic_bearing, case_of(*on(DEEP_LOAM, *sites), seismic_chart=CHART))
    # Table 5.12 has N_q = 6.40 and N_c = 14.84 at 20°, and the chart has F2 = 6 and F3 = 10. η is 1.5.
    near = 2 * 6.40 * 36 + 1.2 * 14.84 * 25
    per_metre = (1 - 0.25 / 1.5) * 18 * (6 - 0.2 * 10)
    far = near + 2 * per_metre
    assert 0.02 < 2 * (far - near) / (6 * (far + near)) < 0.04
    by_hand = [3 * (near + far), 6 * far / 1.12, 6 * far / 1.96]
    by_hand += [0.5 * width * 3 * (near + width * per_metre) for width in (1.95, 1.05)]
    assert check.capacity[:5] == approx(np.array(by_hand) / 1.15, rel=3e-4)
    assert verdicts(check) == ["pass"] * 5 + ["fail", "fail"]
    assert (saying(check, "third of the width"), saying(check, "outside the footing")) == ([5], [6])
    assert saying(check, "lower bound") == []
    assert [follow(check.working, site) for site in (0, 1, 3)] == [15, 15, 14]


def test_sp22_factors_by_intensity_and_category():
    case = case_of(*on(DEEP_LOAM, *[OWN_LOADS] * 9), seismic_chart=CHART)
    shaking = {
        "intensity": [6.5, 8, 9.4, 8, 8, 8, 9.5, 6.4, np.nan],
        "category": [0, 1, 2, 3, np.nan, 0, 0, 0, 3],
        "liquefies": np.arange(9) == 5,
    }
    check = bearing(check_seismic_bearing, case, **shaking)
    near = 2 * 6.40 * 36 + 1.2 * 14.84 * 25
    far = near + (1 - 0.25 / 1.5) * 18 * 2 * (6 - np.array([0.1, 0.2, 0.4]) * 10)
    factors = np.array([1, 0.8, 0.6]) / 1.15
    assert check.capacity[:3] == approx(factors * 3 * (near + far), rel=3e-4)
    sliding = check_seismic_sliding(case, shaken(case, **shaking))
    assert sliding.capacity[:3] == approx(factors * (1000 * tan(20 - np.array([2, 4, 7])) + 6 * 25))
    for each in (check, sliding):
        assert verdicts(each) == ["pass"] * 3 + ["not checked"] * 4 + ["pass", "not checked"]
        assert (saying(each, "category IV"), saying(each, "liquefies")) == ([3, 4], [5])
        assert (saying(each, "exceeds 9"), saying(each, "not known: see")) == ([6], [8])
    assert follow(sliding.working, 0) == 10


def test_sp22_on_rock_outside_the_chart_and_with_a_factor_that_is_set():
    site = OWN_LOADS | {"seismic_moment": 200, "rock_strength": 2000}
    case = case_of(
        (log(layer(1)), site),
        (log(layer(30, phi=35, cohesion=0)), OWN_LOADS | {"moment_long": 10}),
        (log(layer(30, phi=0)), site | {"seismic_load": 9000, "seismic_shear": 900}),
        (log(layer(1)), OWN_LOADS),
        (log(layer(30, cohesion=None)), site | {"seismic_shear": 0}),
        (log(layer(3), bedrock=False), site),
        seismic_chart=CHART,
        seismic_factor=0.7,
    )
    shaking = {"category": 3, "liquefies": np.arange(6) == 2}
    check = bearing(check_seismic_bearing, case, **shaking)
    # The static moment along the second shortens it by twice its eccentricity.
    by_hand = [2000 * 1.6 * 3, 2 * (3 - 2 * 10 / 1440) * 2 * 33.30 * 36]
    assert check.capacity[:2] == approx(0.7 * np.array(by_hand) / 1.15, rel=3e-4)
    assert verdicts(check) == ["pass", "pass", "fail"] + ["not checked"] * 3
    assert saying(check, "Without F2") == [1, 2]
    assert (saying(check, "uniaxial"), saying(check, "cohesion"), saying(check, "log ends")) == (
        [3],
        [4],
        [5],
    )
    sliding = check_seismic_sliding(case, shaken(case, **shaking))
    assert sliding.capacity[2] == approx(0.7 * 6 * 25 / 1.15)
    assert verdicts(sliding) == ["not checked", "pass", "fail", "not checked", None, "pass"]


def test_annex_f_on_clay():
    site = OWN_LOADS | {"seismic_load": 460, "seismic_shear": 130, "seismic_moment": 250}
    clay = log(layer(30, undrained_strength=80))
    case = case_of((clay, site), (clay, site | {"seismic_shear": 0, "seismic_moment": 0}))
    check = bearing(check_eurocode_bearing, case, pga=0.3)
    limit = (np.pi + 2) * 80 * 6 / 1.4
    load, shear, moment = 1.15 * np.array([700, 130, 250 / 2]) / limit
    inertia = 18 * 0.3 * 2 / 80
    capacity = 1 - 0.21 * inertia**1.22
    reserve = capacity - load
    from_shear = (1 - 0.21 * inertia) ** 2 * (2.57 * shear) ** 2 / (load**0.70 * reserve**1.29)
    from_moment = (1 - 0.44 * inertia) * (1.85 * moment) ** 2 / (load**2.14 * reserve**1.81)
    assert check.demand[1] == approx(load / capacity)
    assert check.demand[0] == approx(from_shear + from_moment)
    assert verdicts(check) == ["pass", "pass"]
    assert follow(check.working, 0) == 15


def test_annex_f_on_sand_with_a_parameter_replaced():
    site = OWN_LOADS | {"seismic_load": 460, "seismic_moment": 100}
    case = case_of(
        (log(layer(30, SAND, phi=38)), site), eurocode_cohesionless={"cM1": 1.5}, model_factor=1.05
    )
    check = bearing(check_eurocode_bearing, case, pga=0.15)
    friction = tan(38) / 1.25
    n_q = np.exp(np.pi * friction) * np.tan(np.pi / 4 + np.arctan(friction) / 2) ** 2
    limit = 3 * 0.5 * 18 * (1 - 0.075) * 2**2 * 2 * (n_q - 1) * friction
    load, shear, moment = 1.05 * np.array([700, 100, 100 / 2]) / limit
    inertia = 0.15 / friction
    reserve = (1 - 0.96 * inertia) ** 0.39 - load
    top = ((1 - 0.41 * inertia) * 2.9 * shear) ** 1.14 + (1 - 0.32 * inertia) ** 1.5 * (2.8 * moment) ** 1.01
    assert check.demand == approx(top / (load**0.92 * reserve**1.25))
    assert follow(check.working, 0) == 18
    assert printed(bearing(check_eurocode_bearing, case_of((log(layer(30, SAND)), site))), "c′_M") == 1.01


def test_where_annex_f_does_not_hold():
    def clay(strength):
        return log(layer(30, undrained_strength=strength))

    site = OWN_LOADS | {"seismic_shear": 0}
    logs = [
        clay(200),
        log(layer(30, SAND, undrained_strength=200), water=3),
        clay(3.7),
        clay(3.5),
        DEEP_LOAM,
        log(layer(30, SAND, phi=None)),
        log(layer(30, ROCK)),
        log(layer(3, undrained_strength=200), layer(30, undrained_strength=100)),
        log(layer(3, undrained_strength=200), layer(30, undrained_strength=20)),
        log(layer(3, undrained_strength=200), bedrock=False),
        clay(200),
    ]
    case = case_of(*under(site, *logs), (clay(200), site | {"seismic_moment": 1000}))
    check = bearing(check_eurocode_bearing, case, liquefies=np.isin(np.arange(12), (2, 10)))
    assert check.demand[1] / check.demand[0] == approx(1.5 / 1.15)
    assert np.flatnonzero(check.fails).tolist() == [2, 11]
    assert np.flatnonzero(check.unchecked).tolist() == [3, 4, 5, 6, 8, 9, 10]
    reasons = {
        "load alone": 2,
        "inertia": 3,
        "undrained strength": 4,
        "friction angle": 5,
        "uniaxial": 6,
        "lower bound": 7,
        "uniform ground": 8,
        "log ends": 9,
        "liquefies": 10,
        "outside the footing": 11,
    }
    assert {words: saying(check, words) for words in reasons} == {
        words: [at] for words, at in reasons.items()
    }


def test_eurocode_sliding_is_by_adhesion_or_by_friction():
    case = case_of(
        (log(layer(30, undrained_strength=70, phi=None), water=1), OWN_LOADS | {"seismic_moment": 500}),
        (log(layer(30, SAND), water=1), OWN_LOADS),
        (log(layer(30, cohesion=None)), OWN_LOADS),
        (log(layer(30), water=1), OWN_LOADS),
        (log(layer(30, phi=None)), OWN_LOADS),
        (DEEP_LOAM, OWN_LOADS),
        (DEEP_LOAM, OWN_LOADS | {"seismic_shear": 300}),
        (DEEP_LOAM, OWN_LOADS | {"seismic_shear": 0}),
    )
    check = check_eurocode_sliding(case, shaken(case, liquefies=np.arange(8) >= 5))
    by_hand = [4.5 * 70 / 1.4, (1000 - 6 * WATER) * tan(33) / 1.25, 1000 * tan(20) / 1.25]
    assert check.capacity[:3] == approx(by_hand)
    assert verdicts(check) == ["pass"] * 3 + ["not checked"] * 3 + ["fail", None]
    assert (saying(check, "undrained strength"), saying(check, "friction angle")) == ([3], [4])
    assert [follow(check.working, site) for site in (0, 1)] == [9, 9]


def test_resonance_is_the_least_ratio_to_any_of_three_periods():
    periods = [1.5, 1.1, 0.8, 0.4, 0.3, 0.15, 0.11, 0.05, 1.1, 1.8, 0.05, 0.1, 0.5]
    ground = np.array([(1, 0.35, 0.12)] * 12 + [(0, 0, 0)])
    lengthened = np.array([np.nan] * 8 + [1.5, 1.5, 1, 1, np.nan])
    # The third period of this log is 4·39 m / (5·260 m/s) = 0.12 s.
    columns = columns_of(*(log(layer(39), bedrock=site not in (10, 11)) for site in range(13)))
    footings = footings_of(*({"building_period": period} for period in periods))
    check = check_resonance(footings, ground, lengthened, columns, FoundationSettings())
    by_hand = [1.5, 1.1, 1 / 0.8, 0.4 / 0.35, 0.35 / 0.3, 0.15 / 0.12, 0.12 / 0.11, 2.4, 1, 1.2]
    assert check.capacity[:10] == approx(by_hand)
    assert verdicts(check) == ["pass"] + ["fail"] * 6 + [
        "pass",
        "fail",
        "fail",
        "pass",
        "not checked",
        "pass",
    ]
    modes = [saying(check, f"{mode} mode") for mode in ("first", "second", "third")]
    assert modes == [[1, 2, 8, 9], [3, 4], [5, 6, 11]]
    assert (saying(check, "lengthening"), saying(check, "bare rock")) == (list(range(8)), [12])
    assert saying(check, "period is estimated") == []
    assert [follow(check.working, site) for site in (0, 9, 10, 12)] == [4, 4, 5, 0]
