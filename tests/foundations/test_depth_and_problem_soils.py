"""Frost, steps between footings, and problem soils, by hand from sections 5.5 and 6 of SP 22."""

import numpy as np
from pytest import approx

from microzone.checks import Check
from microzone.foundations.compressible_zone import compressible_zone
from microzone.foundations.footing_step import check_step
from microzone.foundations.frost import check_frost
from microzone.foundations.groundwater import check_groundwater
from microzone.foundations.problem_soils.collapse import check_collapse
from microzone.foundations.problem_soils.described import check_organic_soil
from microzone.foundations.problem_soils.saline import check_suffusion
from microzone.foundations.problem_soils.swelling import check_shrinkage, check_swelling
from microzone.working import Working
from tests.foundations.cases import (
    DEEP_LOAM,
    QUIET,
    case_of,
    follow,
    log,
    on,
    pressed,
    saying,
    tan,
    under,
    verdicts,
)
from tests.foundations.ground import LOAM, PAD, SAND, layer, printed

pytestmark = QUIET

SHALLOW = {"width": 1, "depth": 0.5}
# Under a raft this wide, the added stress hardly falls within a few metres.
RAFT = {"width": 400, "length": 400, "depth": 1}


def settled(case, settlement=0.01):
    """A check of settlement that found these settlements, in m."""
    demand = np.full(len(case), settlement)
    return Check("settlement", "", "", "m", demand, np.ones(len(case)), Working())


def test_table_5_2():
    printed_table = {
        "ground": (0.9, 0.8, 0.7, 0.6, 0.5),
        "joists": (1.0, 0.9, 0.8, 0.7, 0.6),
        "insulated": (1.0, 1.0, 0.9, 0.8, 0.7),
        "basement": (0.8, 0.7, 0.6, 0.5, 0.4),
    }
    floors = [{"basement_depth": 0.3} if floor == "basement" else {"floor": floor} for floor in printed_table]
    site = SHALLOW | {"frost_depth": 1}
    sites = [
        site | floor | {"room_temperature": degrees} for floor in floors for degrees in (0, 5, 14, 15, 26)
    ]
    assert check_frost(case_of(*on(DEEP_LOAM, *sites))).demand == approx(
        np.ravel(list(printed_table.values()))
    )


def test_a_projecting_footing_and_an_unheated_building_freeze_deeper():
    unheated = {"depth": 0.5, "frost_depth": 2}
    heated = unheated | {"room_temperature": 20, "floor": "ground"}
    sites = [heated | {"width": width} for width in (0.6, 2, 3, 5)]
    sites += [heated, unheated | {"room_temperature": 20, "width": 1}, unheated]
    check = check_frost(case_of(*on(DEEP_LOAM, *sites)))
    assert check.demand / 2 == approx([0.5, 0.55, 0.6, 0.6, 0.6, 0.7, 1.1])
    assert saying(check, "unheated") == [6]
    assert follow(check.working, 0) == 2


def test_the_normative_frost_depth_of_5_5_3():
    soils = [LOAM, {"soil": "sandy loam"}, SAND | {"sand_grade": 4}, SAND, {"soil": "gravel"}]
    logs = [log(layer(30, soil)) for soil in soils]
    logs.append(log(layer(1, {"soil": "gravel"}), layer(30)))
    check = check_frost(case_of(*under(SHALLOW | {"frost_index": 36}, *logs)))
    # Under 1 m of gravel, d = 6·(0.34 + 0.23·(d − 1))/d, which is a quadratic.
    layered = max(np.roots([1, -6 * 0.23, -6 * 0.11]))
    by_hand = [6 * 0.23, 6 * 0.28, 6 * 0.28, 6 * 0.30, 6 * 0.34, layered]
    assert [printed(check, "d_fn", site) for site in range(6)] == approx(by_hand, rel=1e-4)
    assert follow(check.working, 5) == 3


def test_table_5_3():
    # The fraction of d_f with water within 2 m of it, and with water deeper.
    table = [
        ({"soil": "rock"}, 0, 0),
        ({"soil": "gravel"}, 0, 0),
        (SAND, 0, 0),
        (SAND | {"sand_grade": 5}, 1, 0),
        ({"soil": "sandy loam", "liquidity_index": -0.1}, 1, 0),
        ({"soil": "sandy loam", "liquidity_index": 0}, 1, 1),
        ({"soil": "clay", "liquidity_index": 0.25}, 1, 1),
        ({"soil": "clay", "liquidity_index": -0.1}, 1, 0.5),
        ({"soil": "gravel", "liquidity_index": 0.24}, 1, 0.5),
    ]
    logs = [log(layer(30, soil), water=water) for soil, *_ in table for water in (3.1, 3.2)]
    logs += [log(layer(0.9, SAND), layer(30)), log(layer(1.05, SAND), layer(30))]
    logs.append(log(layer(0.8), layer(30, SAND)))
    check = check_frost(case_of(*under(SHALLOW | {"frost_depth": 1}, *logs)))
    assert check.demand / 1.1 == approx([*np.ravel([fractions for _, *fractions in table]), 1, 0, 1])


def test_where_the_frost_depth_is_not_known():
    short = log(layer(1), bedrock=False)
    case = case_of(
        (DEEP_LOAM, {"depth": 3, "frost_index": 118}),
        (DEEP_LOAM, {"depth": 3, "frost_index": 119}),
        (DEEP_LOAM, {"depth": 3, "frost_depth": 2.7}),
        (log(layer(1)), {"depth": 2}),
        (log(layer(1)), {"depth": 2, "frost_index": 200}),
        (short, SHALLOW | {"frost_depth": 1.2}),
        (short, {"depth": 2, "frost_depth": 0}),
        (DEEP_LOAM, {"frost_depth": 1}),
        (log(layer(30, liquidity_index=None)), SHALLOW | {"frost_depth": 0.5}),
    )
    check = check_frost(case)
    assert np.flatnonzero(check.unchecked).tolist() == [1, 5, 7]
    assert np.flatnonzero(check.fails).tolist() == [8]
    assert saying(check, "worst tabulated") == [8]
    assert saying(check, "unheated") == [0, 2, 8]


def test_the_steepest_step_down_is_checked_by_formula_5_5():
    upper = pressed(200, PAD | {"depth": 1})
    sites = upper, PAD | {"depth": 1.5}, PAD | {"depth": 3}, upper, PAD | {"depth": 1.19}, upper, PAD
    xy = [(0, 0), (3, 0), (-8, 0), (500, 0), (504, 0), (900, 0), (903, 0)]
    pairs = on(DEEP_LOAM, *sites)
    pairs[5] = (log(layer(0.5)), upper)
    pairs += [(log(layer(30, phi=None)), upper), (DEEP_LOAM, PAD)]
    check = check_step(case_of(*pairs, xy=[*xy, (1200, 0), (1203, 0)]))
    assert saying(check, "friction angle") == [7]
    assert follow(check.working, 0) == 1
    assert check.demand[:2] == approx([0.5, 1.5])
    assert check.capacity[0] == approx(1 * (tan(20) + 25 / 200))
    assert verdicts(check) == ["fail", "pass", None, "pass", None, None, None, "not checked", None]


def test_only_soil_with_no_water_table_lacks_its_groundwater():
    unknown = log(layer(30), water=None)
    case = case_of(
        (unknown, PAD), (DEEP_LOAM, PAD), (log(layer(1), water=None), PAD), (unknown, {"depth": 1})
    )
    assert verdicts(check_groundwater(case, compressible_zone(case))) == ["not checked", None, None, None]


def test_collapse_under_the_load_by_6_1_13():
    loess = log(layer(1), layer(0.5, collapse_strain=0.02, collapse_pressure=100), layer(30))
    sites = [pressed(200, {"width": width, "depth": 1}) for width in (2, 3, 6, 12)]
    light = pressed(60, {"width": 2, "depth": 1})
    case = case_of(*on(loess, *sites, light, PAD), (log(layer(30, collapse_strain=0.009)), PAD))
    check = check_collapse(case, settled(case))
    narrow = 0.5 + 1.5 * (200 - 100) / 100
    factors = np.array([narrow, narrow, narrow + (1 - narrow) / 3, 1, 0])
    assert check.demand[:5] == approx(0.01 + 0.02 * 0.5 * factors)
    assert verdicts(check) == ["pass"] * 5 + [None, None]
    assert follow(check.working, 0) == 1


def test_collapse_under_the_soils_own_weight_by_6_1_13():
    def loess(thickness):
        return log(layer(1), layer(thickness, collapse_strain=0.01, collapse_pressure=180), layer(30))

    # The pad's own stress is next to nothing at 10 m, where the overburden reaches the collapse pressure.
    case = case_of(*under(pressed(100, {"width": 1, "length": 1, "depth": 1}), *map(loess, (14, 17, 25))))
    check = check_collapse(case, settled(case, 0))
    assert check.demand == approx(0.01 * np.array([5 * 1, 8 * 1.1, 16 * 1.25]))
    assert verdicts(check) == ["pass", "pass", "fail"]


def test_what_is_not_known_keeps_a_total_settlement_from_passing_but_not_from_failing():
    def loess(strain, **rest):
        return log(layer(2, collapse_strain=strain, collapse_pressure=50), **rest)

    site = pressed(100, RAFT)
    logs = loess(0.02), loess(0.02, bedrock=False), loess(0.11, bedrock=False)
    case = case_of(*under(site, *logs), (loess(0.02), site | {"settlement_limit": 0.029}))
    assert verdicts(check_collapse(case, settled(case))) == ["pass", "not checked", "fail", "fail"]
    assert saying(check_collapse(case, settled(case)), "not confirmed") == [0, 2]
    unknown = check_collapse(case, settled(case, np.nan))
    assert verdicts(unknown) == ["not checked", "not checked", "fail", "not checked"]


def test_heave_by_6_6():
    def clay(strain=0.01, pressure=400, **rest):
        return log(layer(1), layer(2, swelling_strain=strain, swelling_pressure=pressure), **rest)

    site = pressed(139, RAFT)
    case = case_of(
        (clay(), site),
        (clay(), pressed(300, RAFT)),
        (clay(pressure=175), site),
        (clay(water=5), site),
        (clay(strain=0.02), site),
        (clay(bedrock=False), site),
        (clay(pressure=175, bedrock=False), site),
        (clay(strain=0.02, bedrock=False), site),
        (clay(strain=0), site),
    )
    check = check_swelling(case)
    # The total stress is 175 kPa at the middle of the clay, where k_sw is 0.7, and 166 kPa in its upper half.
    upper_half = 0.01 * (0.8 - 0.2 * (166 - 50) / 250)
    assert check.demand[:4] == approx([0.02 * 0.7, 0.02 * 0.6, upper_half, upper_half], rel=1e-4)
    assert check.capacity == approx(0.025)
    assert follow(check.working, 0) == 1
    assert verdicts(check) == ["pass"] * 4 + ["fail", "not checked", "pass", "fail", None]


def test_shrinkage_counts_five_metres_and_leaching_the_compressible_depth():
    clay = layer(30, shrinkage_strain=0.004, suffusion_strain=0.003)
    logs = log(layer(3), clay), log(layer(3), clay | {"thickness": 1}, bedrock=False), DEEP_LOAM
    case = case_of(*under(PAD, *logs))
    zone = compressible_zone(case)
    shrinkage = check_shrinkage(case, settled(case))
    suffusion = check_suffusion(case, zone, settled(case))
    assert shrinkage.demand[0] == approx(0.01 + 1.3 * 0.004 * 4)
    assert suffusion.demand[0] == approx(0.01 + 0.003 * (zone.depth[0] - 1))
    assert follow(shrinkage.working, 0) == follow(suffusion.working, 0) == 1
    assert verdicts(shrinkage) == verdicts(suffusion) == ["pass", "not checked", None]


def test_organic_soil_counts_only_within_the_compressible_depth():
    def peat_at(depth):
        return log(layer(depth), layer(1, LOAM | {"soil": "peat"}), layer(30))

    case = case_of(*under(PAD, peat_at(0.5), peat_at(4), peat_at(8)), (peat_at(2), {"depth": 2}))
    assert verdicts(check_organic_soil(case, compressible_zone(case))) == [
        None,
        "not checked",
        None,
        "not checked",
    ]
