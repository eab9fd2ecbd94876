"""The strata, the code's classes of soil, the loads and the neighbours, against SP 22's text and by hand."""

from dataclasses import replace

import numpy as np
from pytest import approx
from scipy.integrate import dblquad

from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.loads import base_loads
from microzone.foundations.neighbours import near_pairs
from microzone.foundations.sheet_inputs import site_inputs
from microzone.foundations.stress import centre_factor
from microzone.soils.provenance import ASSUMED, CORRELATED
from microzone.working import Listing
from tests.foundations.cases import (
    CLAY,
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
    pressed,
    soils_of,
)
from tests.foundations.ground import LOAM, PAD, layer

pytestmark = QUIET


def sand(grade=None, **rest):
    return {"soil": "sand", "sand_grade": grade} | rest


def clay(liquidity_index, **rest):
    return {"soil": "clay", "liquidity_index": liquidity_index} | rest


def classed(*kinds, water=100, **sources):
    """One log with a stratum of each kind, and the slice that picks those strata."""
    layers = [layer(1, kind, vs=200 + number) for number, kind in enumerate(kinds)]
    return soils_of(log(*layers, water=water), **sources), slice(len(kinds))


def test_like_layers_are_joined_and_the_water_table_parts_them():
    strata = DesignStrata(columns_of(log(layer(1), layer(2), layer(4, weight=20), water=5), DEEP_LOAM))
    assert strata.top.tolist() == [0, 3, 5, 7, 0, 60, 100]
    assert strata.column.tolist() == [0, 0, 0, 0, 1, 1, 1]
    assert strata.submerged.tolist() == [False, False, True, True, False, False, True]
    assert strata.in_bedrock.tolist() == [False, False, False, True, False, True, True]
    depths = np.array([0, 2, 4, 6, 8])
    by_hand = [0, 36, 74, 114 - WATER, 134 + 2.3 * WATER - 3 * WATER]
    assert strata.overburden(np.zeros(5, int), depths) == approx(by_hand)


def test_a_depth_range_takes_only_the_strata_within_it():
    strata = DesignStrata(columns_of(log(layer(2, phi=10), layer(2, phi=20), layer(2, phi=40))))
    ground = strata.between(np.zeros(3, int), np.array([1, 2, 3.0]), np.array([4.5, 4, 3]))
    assert ground.counts.tolist() == [3, 1, 1]
    assert ground.mean(strata["phi"]) == approx([(10 + 40 + 20) / 3.5, 20, 20])
    assert ground.split(np.full(5, 0.8)).thickness == approx(
        [0.5] * 2 + [2 / 3] * 3 + [0.5] + [2 / 3] * 3 + [0]
    )


def test_nothing_is_known_under_a_log_that_does_not_end_on_fast_rock():
    slow = [row | {"vs": min(row["vs"], 490)} for row in log(layer(5))]
    just_fast = [row | {"vs": min(row["vs"], 500)} for row in log(layer(5))]
    columns = columns_of(just_fast, log(layer(5), bedrock=False), slow)
    strata = DesignStrata(columns)
    assert strata.unlogged[strata.at(np.arange(3), np.full(3, 6.0))].tolist() == [False, True, True]
    assert not strata.unlogged[strata.at(np.arange(3), np.full(3, 4.9))].any()
    cut = DesignStrata(columns, deepest=3)
    assert cut.unlogged[cut.at(np.arange(3), np.full(3, 4.0))].all()


def test_soil_that_was_filled_in_between_the_log_and_bedrock_is_not_trusted():
    strata = DesignStrata(replace(columns_of(log(layer(20))), log_depth=np.array([8.0])))
    assert strata.top[strata.unlogged][0] == 8


def test_table_5_4():
    table = [
        ({"soil": "gravel"}, (1.4, 1.2, 1.4)),
        (sand(3, void_ratio=0.7), (1.4, 1.2, 1.4)),
        (sand(4, void_ratio=0.75), (1.3, 1.1, 1.3)),
        (sand(3.3), (1.3, 1.1, 1.3)),
        (sand(5, void_ratio=0.8, saturation=0.8), (1.25, 1.0, 1.2)),
        (sand(), (1.25, 1.0, 1.2)),
        (sand(5, saturation=0.82), (1.1, 1.0, 1.2)),
        (clay(0.25), (1.25, 1.0, 1.1)),
        (clay(0.26), (1.2, 1.0, 1.1)),
        ({"soil": "gravel", "liquidity_index": 0.5}, (1.2, 1.0, 1.1)),
        (clay(0.51), (1.1, 1.0, 1.0)),
        (clay(None), (1.1, 1.0, 1.0)),
        # Loose sand (note 4), soaked collapsible soil (6.1.8), saline soil (6.3.6) and unlisted soil.
        (sand(3, void_ratio=0.71), (1, 1, 1)),
        (sand(4, void_ratio=0.76), (1, 1, 1)),
        (sand(5, void_ratio=0.81), (1, 1, 1)),
        (clay(0.1, collapse_strain=0.01), (1.1, 1.0, 1.0)),
        (clay(0.1, collapse_strain=0.009, suffusion_strain=0, void_ratio=1), (1.25, 1.0, 1.1)),
        (clay(0.1, suffusion_strain=0.01), (1, 1, 1)),
        ({"soil": "fill", "liquidity_index": 0.1}, (1, 1, 1)),
    ]
    soils, logged = classed(*(kind for kind, _ in table))
    assert np.transpose(soils.service_factors)[logged] == approx(np.array([row for _, row in table]))
    submerged, _ = classed(sand(5), clay(0.1), water=0)
    assert submerged.service_factors.soil[:2] == approx([1.1, 1.25])


def test_the_service_factors_of_5_7_2_and_the_low_ends_of_table_5_10():
    kinds = (
        {"soil": "gravel"},
        sand(4),
        sand(5),
        {"soil": "sandy loam"},
        LOAM,
        clay(0),
        clay(0.25),
        clay(0.26),
    )
    soils, logged = classed(*kinds, ROCK)
    assert soils.capacity_service_factor[logged] == approx([1, 1, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.8])
    assert soils.poisson_ratio[logged] == approx([0.27, 0.3, 0.3, 0.3, 0.35, 0.2, 0.3, 0.38, 0.2])


def test_strength_that_was_not_tested_takes_the_safety_factors_of_5_3_18():
    kinds = sand(3, phi=33), CLAY | {"phi": 23, "cohesion": 30}, CLAY | {"phi_1": 17, "cohesion_1": 11}
    tested, logged = classed(*kinds)
    assert tested.phi_1[logged] == approx([33, 23, 17])
    assert tested.cohesion_1[logged] == approx([0, 30, 11])
    tabulated, _ = classed(*kinds, phi=CORRELATED, cohesion=ASSUMED)
    assert tabulated.phi_1[logged] == approx([30, 20, 17])
    assert tabulated.cohesion_1[logged] == approx([0, 20, 11])


def test_which_soil_is_undrained_organic_or_unclassed():
    wet = {"saturation": 0.85}
    soils, logged = classed(
        clay(0.3, **wet, consolidation_coefficient=1000, organic_content=5),
        clay(0.3, **wet, consolidation_coefficient=1050, organic_content=5.2),
        clay(None, saturation=0.84),
        sand(3, **wet, organic_content=3),
        sand(None, organic_content=3.2),
        {"soil": "peat"} | wet,
        ROCK | wet,
    )
    assert np.flatnonzero(soils.undrained[logged]).tolist() == [0, 5]
    assert np.flatnonzero(soils.organic[logged]).tolist() == [1, 4, 5]
    assert np.flatnonzero(soils.unclassed[logged]).tolist() == [2, 4, 5]


def test_the_load_at_the_base_has_the_footings_weight_of_5_6_28():
    loads = base_loads(
        footings_of(
            PAD | {"moment": -144, "moment_long": 288},
            PAD | {"basement_depth": 0.8},
            PAD | {"basement_depth": 0.8, "shape": "raft"},
            {"width": 2, "depth": 1, "load": 160, "moment": 20, "moment_long": 50},
            {"shape": "circle", "width": 4, "depth": 1, "load": 1000},
            {"shape": "square", "width": 4, "depth": 1, "load": 1000},
        )
    )
    vertical = [1440, 1200 + 20 * 1.6 * 6, 1200 + 20 * 1.2 * 6, 200, 1000 + 80 * np.pi, 1320]
    assert loads.vertical == approx(vertical)
    assert loads.pressure == approx(np.divide(vertical, [6, 6, 6, 2, 4 * np.pi, 16]))
    assert loads.eccentricity_across == approx([0.1, 0, 0, 0.1, 0, 0])
    assert loads.eccentricity_along == approx([0.2, 0, 0, 0, 0, 0])
    assert [follow(loads.working, site) for site in range(6)] == [5, 5, 5, 4, 7, 6]


def test_a_footing_overturns_when_its_resultant_reaches_an_edge():
    moments = {"moment": 1430}, {"moment": 1440}, {"moment_long": 2150}, {"moment_long": 2160}
    case = case_of(*on(DEEP_LOAM, *(PAD | moment for moment in moments)))
    assert case.overturns.tolist() == [False, True, False, True]


def test_each_gap_that_stops_every_check_is_the_only_one_given():
    case = case_of(
        (DEEP_LOAM, PAD | {"basement_depth": 2}),
        (DEEP_LOAM, {"load": 100}),
        (DEEP_LOAM, {"depth": 1}),
        (log(layer(1.5), bedrock=False), PAD),
        (DEEP_LOAM, PAD | {"basement_depth": 2.1}),
        (DEEP_LOAM, PAD | {"load": -241}),
        (DEEP_LOAM, {"shape": "raft", "width": 9, "depth": 1, "load": 100}),
        (DEEP_LOAM, {"depth": 1, "load": 100}),
    )
    found = [np.flatnonzero(where).tolist() for where in case.blocking_gaps.values()]
    assert found == [[], [1], [2], [3], [4], [5], [6], [7]]


def test_the_pit_has_the_stress_factors_of_table_5_8():
    sites = [
        PAD | {"length": 2.8},
        PAD | {"pit_width": 5, "pit_length": 9},
        PAD | {"pit_width": 5},
        PAD | {"shape": "circle", "pit_width": 5},
        PAD | {"shape": "circle", "pit_width": 5, "pit_length": 5},
        {"width": 2, "depth": 2, "pit_width": 5},
    ]
    # Each depth makes ξ = 2z/b equal to 2. The columns are η = 1.4, 1.8 and 1, a circle, η = 1 and a strip.
    depths = np.array([2, 5, 5, 5, 5, 5.0])
    no_footing = np.zeros(6)
    backfilled = case_of(*on(DEEP_LOAM, *sites))
    assert not backfilled.pit_stress_factor(np.arange(6), depths, no_footing).any()
    # A basement of half the depth, on one side, keeps a quarter of the pit open.
    case = case_of(*on(DEEP_LOAM, *({"pit_width": 1} | site | {"basement_depth": 1} for site in sites)))
    factors = 4 * case.pit_stress_factor(np.arange(6), depths, no_footing)
    assert factors == approx([0.414, 0.463, 0.336, 0.285, 0.336, 0.550], abs=0.001)


def test_a_turned_neighbour_adds_the_stress_of_boussinesqs_integral():
    neighbour = pressed(300, {"width": 2, "length": 6, "depth": 1, "azimuth": 30})
    case = case_of(*on(DEEP_LOAM, PAD | {"azimuth": 90}, neighbour), xy=[(0, 0), (5, 2)])
    sine = np.sin(np.radians(30))
    cosine = np.cos(np.radians(30))

    def point_load(across, along):
        east = 5 + along * sine + across * cosine
        north = 2 + along * cosine - across * sine
        return 1.5 / np.pi * 300 * 3**3 / (east**2 + north**2 + 3**2) ** 2.5

    stress = case.neighbours.added_stress(np.zeros(2, int), np.array([4, 0.5]))
    assert stress == approx([dblquad(point_load, -3, 3, -1, 1)[0], 0])
    # Table 5.8 gives α between 0.414 and 0.463 at ξ = 2 and η = 1.5, and its closed form gives 0.4283.
    assert case.added_stress(np.array([0]), np.array([2.0])) == approx(0.4283 * 240 + stress[0], rel=1e-4)
    # The line between the centres leaves the first through its end, and the neighbour through its side.
    distance = np.hypot(5, 2)
    to_edges = 1.5 * distance / 5 + distance / (5 * cosine - 2 * sine)
    assert case.neighbours.clear_distance == approx(distance - to_edges)


def test_a_neighbouring_strip_with_no_azimuth_is_a_line_of_loads_alongside():
    strip = pressed(200, {"width": 2, "depth": 1})
    case = case_of(*on(DEEP_LOAM, strip, strip), xy=[(0, 0), (3, 4)])
    # The plane-strain solution for a strip that lies from 4 to 6 m away, at 3 m below it.
    near, far = np.arctan([4 / 3, 6 / 3])
    by_hand = 200 / np.pi * (far - near + (np.sin(2 * far) - np.sin(2 * near)) / 2)
    assert case.neighbours.added_stress(np.arange(2), np.full(2, 4.0)) == approx(by_hand, rel=1e-6)
    assert case.neighbours.clear_distance == approx(3)


def test_the_twelve_nearest_within_fifty_metres_are_neighbours():
    pairs = near_pairs(np.array([(0, 0), (np.nan, np.nan), (49, 0), (100, 0)]))
    assert pairs.tolist() == [[0, 2], [2, 0]]
    in_a_row = near_pairs(np.column_stack([np.arange(20.0), np.zeros(20)]))
    assert in_a_row[in_a_row[:, 0] == 0, 1].tolist() == list(range(1, 13))


def test_the_sheet_lists_the_strata_that_matter_and_marks_what_was_not_measured():
    rows = log(layer(21), layer(4, phi=None), layer(9, phi=25))
    raft = {"width": 10, "length": 20, "depth": 2}
    case = case_of((rows, PAD), (rows, raft), (log(layer(3), water=None), PAD), sources={"phi": CORRELATED})
    working = site_inputs(case, np.zeros((3, 2)), "a grid", "a borehole", {})
    pad, raft, shallow = (
        next(line for line in working.lines(site) if isinstance(line, Listing)) for site in range(3)
    )
    assert pad.rows == [["0", "21", "loam", "260", "18", "0.4", "20 c", "25", "15"]]
    assert [row[6] for row in raft.rows] == ["20 c", "–"]
    assert shallow.rows[1][:4] == ["3", "∞", "rock", "1200"]
    assert [working.lines(site)[2].source for site in (0, 2)] == ["a borehole", "not given: taken as dry"]


def test_a_rectangle_is_a_strip_from_ten_widths():
    # Table 5.8 has 0.106 for a strip at ξ = 12. A rectangle of almost ten widths has 0.018 less.
    factors = centre_factor(np.array(6.0), np.array(1.0), np.array([9.99, 10]), np.zeros(2, bool))
    assert factors == approx([0.088, 0.106], abs=0.001)
