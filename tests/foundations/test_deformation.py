"""Resistance, edge pressure, weak layers, settlement and tilt, by hand from the clauses of SP 22."""

import numpy as np
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from microzone.foundations.compressible_zone import compressible_zone
from microzone.foundations.consolidation import pore_pressure_ratio
from microzone.foundations.edge_pressure import check_corner_pressure, check_edge_pressure
from microzone.foundations.footings import CHOICES
from microzone.foundations.resistance import check_resistance
from microzone.foundations.settlement import check_settlement
from microzone.foundations.tilt import check_tilt
from microzone.foundations.weak_layer import check_weak_layer
from microzone.soils.provenance import CORRELATED
from microzone.working import Listing
from tests.foundations.cases import (
    DEEP_LOAM,
    QUIET,
    ROCK,
    WATER,
    case_of,
    follow,
    log,
    on,
    pressed,
    resistance_by_hand,
    saying,
    under,
    verdicts,
)
from tests.foundations.ground import LOAM, PAD, SAND, layer, printed

pytestmark = QUIET

STRIP = {"width": 2, "depth": 2}


def strip_factor(depth, width=2):
    """Flamant's line load, integrated across a strip, under its centre."""
    angle = 2 * np.arctan2(width / 2, depth)
    return (angle + np.sin(angle)) / np.pi


def deformation(check, case, resistance=1000.0):
    return check(case, compressible_zone(case), np.full(len(case), resistance))


def test_resistance_averages_the_soil_within_half_a_width_and_is_buoyant_under_water():
    layers = layer(2, weight=16), layer(0.25, phi=12, cohesion=40), layer(30, weight=20, phi=24, cohesion=8)
    check = check_resistance(
        case_of(*under(PAD, log(*layers), log(*layers, water=2.6), log(*layers, water=1), log(*layers[:2])))
    )
    assert check.capacity / 1.2 == approx(
        [
            resistance_by_hand(21, 16, 2, 2, below=19.5, above=16),
            resistance_by_hand(21, 16, 2, 2, below=19.5 - 0.4 * WATER, above=16),
            resistance_by_hand(21, 16, 2, 2, below=19.5 - WATER, above=16 - WATER / 2),
            resistance_by_hand(12, 40, 2, 2, below=18, above=16),
        ]
    )
    assert all(follow(check.working, site) == 10 for site in range(4))


def test_buoyancy_is_averaged_only_down_to_rock():
    check = check_resistance(case_of((log(layer(2.5), water=2.4), PAD)))
    assert check.capacity == approx(1.2 * resistance_by_hand(20, 25, 2, 2, below=18 - WATER / 5))


def test_resistance_of_a_wide_raft_and_of_a_footing_on_the_surface():
    raft = {"width": 20, "length": 30, "depth": 2, "shape": "raft", "basement_depth": 1.5}
    check = check_resistance(
        case_of(
            (log(layer(5), layer(30, phi=30)), raft),
            (DEEP_LOAM, PAD | {"depth": 0}),
            (log(layer(30, phi=48)), PAD),
            (log(layer(30), water=5), raft),
        )
    )
    # The raft averages over 4 + 0.1·20 = 6 m, and has k_z = 8/20 + 0.2.
    assert check.capacity / 1.2 == approx(
        [
            resistance_by_hand(25, 25, 0.6 * 20, 2),
            resistance_by_hand(20, 25, 2, 0),
            resistance_by_hand(45, 25, 2, 2),
            resistance_by_hand(20, 25, 0.6 * 20, 2, below=18 - WATER / 2),
        ]
    )
    assert all(follow(check.working, site) == 10 for site in range(3))


def test_resistance_beside_a_basement():
    floors = [
        {"depth": 2, "basement_depth": 0.9, "floor_thickness": 0.2},
        {"depth": 4, "basement_depth": 3, "floor_thickness": 0.2},
        {"depth": 2, "basement_depth": 1.9, "floor_thickness": 0.2},
        {"depth": 2, "basement_depth": 0.1, "floor_thickness": 0.9},
    ]
    check = check_resistance(case_of(*on(DEEP_LOAM, *(PAD | floor for floor in floors))))
    slab = 0.2 * 22 / 18
    # The last floor would make d_1 = 2.1 m, which is more than d, so note 5 to 5.6.7 ignores the basement.
    assert check.capacity / 1.2 == approx(
        [
            resistance_by_hand(20, 25, 2, 0.9 + slab, basement=0.9),
            resistance_by_hand(20, 25, 2, 0.8 + slab, basement=2),
            resistance_by_hand(20, 25, 2, slab, basement=1.9),
            resistance_by_hand(20, 25, 2, 2),
        ]
    )
    assert all(follow(check.working, site) == 10 for site in range(4))


def test_the_factors_for_a_rigid_structure_and_for_untested_strength():
    sites = [PAD, *(PAD | {"length_to_height": ratio} for ratio in (5, 4, 2, 1.5, 1))]
    check = check_resistance(case_of(*on(log(layer(30, SAND)), *sites), sources={"cohesion": CORRELATED}))
    flexible = 1.4 / 1.1 * resistance_by_hand(33, 1, 2, 2)
    assert check.capacity / flexible == approx([1, 1.2, 1.2, 1.36, 1.4, 1.4])
    assert len(saying(check, "k is 1.1")) == 6
    assert follow(check.working, 3) == 10
    assert printed(check, "L/H", 3) == 2


def test_the_notes_of_resistance():
    check = check_resistance(
        case_of(
            (log(layer(30), water=3), PAD),
            (log(layer(30), water=2.9), PAD),
            (log(layer(30), water=2.9), PAD | {"pore_pressure_ratio": 0.5}),
            (log(layer(30, SAND)), PAD | {"pore_pressure_ratio": 0.5}),
            (log(layer(2.5), bedrock=False), PAD),
            (log(layer(30, cohesion=None)), PAD),
            (log(layer(1)), PAD),
        )
    )
    assert check.rows().note[0] == ""
    assert saying(check, "within 3 m") == [1, 2]
    assert saying(check, "taken as consolidated") == [1]
    assert saying(check, "not applied to sand") == [3]
    assert (saying(check, "log ends"), saying(check, "cohesion of the soil")) == ([4], [5])
    assert verdicts(check)[6] is None
    assert follow(check.working, 2) == 10


def test_the_pore_pressure_ratio_is_that_of_the_slowest_stratum():
    def clay(thickness, coefficient):
        return layer(thickness, consolidation_coefficient=coefficient)

    year = PAD | {"construction_time": 365.25}
    case = case_of(
        (log(clay(10, 5), water=0), year),
        (
            log(layer(1, SAND), clay(10, 5), layer(5, SAND), layer(5), water=0),
            year | {"construction_time": 3652.5},
        ),
        (log(clay(2.5, 50), clay(7.5, 5), water=0), year),
        (log(clay(10, 5), water=0), PAD),
        (log(clay(10, 5), water=0), year | {"pore_pressure_ratio": 0.3}),
        (log(clay(10, 5)), year),
        (log(layer(10, SAND, consolidation_coefficient=5), water=0), year | {"pore_pressure_ratio": 0.3}),
    )

    def terzaghi(time_factor):
        roots = np.pi * (np.arange(200) + 0.5)
        return np.sum(2 / time_factor * -np.expm1(-(roots**2) * time_factor) / roots**4)

    working = case.new_working()
    ratio = pore_pressure_ratio(case, case.bearing_ground(1), working)
    one_way = terzaghi(5 / 10**2)
    assert ratio == approx([one_way, terzaghi(5 * 10 / 5**2), one_way, 1, 0.3, 0, 0], abs=1e-5)
    assert [follow(working, site) for site in range(7)] == [2, 2, 2, 0, 0, 0, 0]
    assert [len(working.lines(site)) for site in range(7)] == [5, 5, 5, 2, 1, 0, 0]


def test_edge_pressure_by_statics():
    circle = {"shape": "circle", "width": 4, "depth": 0, "load": 1000}
    sites = [
        PAD | {"moment": 144, "moment_long": 144},
        PAD | {"moment": 300},
        PAD | {"moment": 470},
        PAD | {"moment": 500},
        PAD | {"moment": 730},
        PAD | {"moment_long": 1100},
        circle | {"moment": 294, "moment_long": 392},
        circle | {"moment": 510},
        PAD | {"moment": 1500},
        PAD,
    ]
    case = case_of(*on(DEEP_LOAM, *sites))
    check = check_edge_pressure(case, np.full(10, 1000.0))
    # V/A + M/W while the base is in contact, and then a triangle whose centroid lies under the resultant.
    trapezoids = [240 + moment / 2 for moment in (144, 300, 470)]
    triangles = [2 * 1440 / (3 * 3 * (1 - moment / 1440)) for moment in (500, 730)]
    triangle_along = 2 * 1440 / (3 * 2 * (1.5 - 1100 / 1440))
    round_base = 1000 / (4 * np.pi) + 490 / (2 * np.pi)
    assert check.demand[:7] == approx([*trapezoids, *triangles, triangle_along, round_base])
    assert check.capacity == approx(1200)
    assert verdicts(check) == ["pass"] * 4 + ["fail", "fail", "pass", "not checked", "fail", None]
    assert saying(check, "under cranes") == [3, 4, 5]
    assert saying(check, "quarter of the side") == [4, 5]
    assert [follow(check.working, site) for site in range(7)] == [3, 2, 2, 2, 2, 2, 2]


def test_corner_pressure_holds_while_the_base_is_in_contact():
    both = PAD | {"moment": 200, "moment_long": 390}
    lifted = both | {"moment_long": 450}
    sites = (
        both,
        both,
        lifted,
        lifted,
        PAD | {"moment": 200},
        PAD | {"moment_long": 200},
        both | {"shape": "circle"},
    )
    case = case_of(*on(DEEP_LOAM, *sites), (log(layer(1)), both))
    check = check_corner_pressure(case, np.array([314, 313, 400, 300, 400, 400, 400, 400.0]))
    assert check.demand[0] == approx(240 + 200 / 2 + 390 / 3)
    assert verdicts(check) == ["pass", "fail", "not checked", "fail", None, None, None, None]


def test_a_weak_layer_under_a_strip():
    weak = layer(30, phi=8, cohesion=10, liquidity_index=0.8, weight=17)
    site = pressed(200, STRIP)
    case = case_of(
        (log(layer(4), weak), site),
        (log(layer(4), weak, water=4), site | {"pit_width": 8}),
        (log(layer(3), layer(1, phi=19), weak), site),
    )
    check = check_weak_layer(case, compressible_zone(case))
    factor = strip_factor(2)
    dry = 200 * factor - 36 * factor + 72
    # The wide pit is backfilled, and changes nothing.
    assert check.demand == approx([dry, dry, dry])
    below = np.array([17, 17 - WATER, 17])
    assert check.capacity == approx(1.1 * resistance_by_hand(8, 10, 2 / factor, 4, below=below))
    assert all(follow(check.working, site) == 15 for site in range(3))


def test_a_weak_layer_under_a_rectangle_with_a_neighbour():
    site = pressed(200, PAD | {"length": 4.8})
    weak = log(layer(4), layer(30, phi=8, cohesion=10))
    case = case_of(*on(weak, site, site), xy=[(0, 0), (3, 0)])
    check = check_weak_layer(case, compressible_zone(case))
    # Table 5.8 has α = 0.505 at ξ = 2 and η = 2.4. The notional footing is as much longer than wide.
    width = printed(check, "b_z")
    assert width * (width + 2.8) == approx(2 * 4.8 / 0.505, rel=1e-3)
    beside = case.neighbours.added_stress(np.array([0]), np.array([4.0]))[0]
    assert check.demand == approx(0.505 * (200 - 36) + beside + 72, rel=1e-3)
    assert follow(check.working, 0) == 15


def test_which_layers_count_as_weaker():
    def over(lower, upper=LOAM, **rest):
        return log(layer(3, upper), layer(30, lower, vs=300), **rest)

    slow = LOAM | {"consolidation_coefficient": 5}
    logs = [
        over(LOAM),
        over(LOAM | {"phi": 25}),
        log(layer(3)),
        log(layer(1, phi=30), layer(30)),
        over(LOAM | {"cohesion": 24}),
        over(LOAM | {"liquidity_index": 0.6}),
        over(slow | {"consolidation_coefficient": 4}, slow, water=0),
        over(LOAM, SAND | {"sand_grade": 5, "phi": 20}, water=0),
        over(LOAM | {"phi": None}),
        log(layer(3), layer(0.5, phi=19), bedrock=False),
        log(layer(2.5), layer(0.5, phi=2, cohesion=2), layer(0.5, phi=None), bedrock=False),
    ]
    case = case_of(*under(pressed(150, PAD), *logs))
    check = check_weak_layer(case, compressible_zone(case))
    assert verdicts(check) == [None] * 4 + ["pass"] * 4 + ["not checked", "not checked", "fail"]


def test_the_compressible_depth_of_a_strip():
    def balance(ratio):
        return brentq(lambda depth: 200 * strip_factor(depth) - ratio * 18 * (2 + depth), 0, 50)

    logs = [
        DEEP_LOAM,
        log(layer(60, modulus=7)),
        log(layer(60, modulus=7.5)),
        log(layer(3), layer(60, modulus=100)),
        log(layer(3), layer(1, modulus=105), layer(60, modulus=200)),
        log(layer(5), layer(2, modulus=6), layer(0.5, modulus=5), layer(30)),
        log(layer(6.9), layer(1, modulus=5), layer(30)),
        log(layer(6.6), layer(0.9, modulus=5), layer(30)),
        log(layer(3, modulus=5), water=4, bedrock=False),
    ]
    zone = compressible_zone(case_of(*under(pressed(200, STRIP), *logs)))
    usual = balance(0.5)
    assert 4.3 < usual < 4.5
    assert zone.depth[:8] == approx([usual, balance(0.2), usual, usual, 1, 5.5, usual, 5.5], abs=1e-3)
    assert zone.depth[8] > balance(0.2) - 0.5
    assert zone.log_too_short.tolist() == [False] * 8 + [True]


def test_the_least_compressible_depth():
    rafts = [pressed(45, {"width": width, "length": width, "depth": 6}) for width in (8, 30, 80)]
    assert compressible_zone(case_of(*on(log(layer(90)), *rafts))).depth == approx([4, 7, 10])


def test_settlement_is_the_integral_of_5_16():
    site = pressed(200, STRIP)
    case = case_of(
        (log(layer(3), layer(2, modulus=30)), site),
        (log(layer(5, reloading_modulus=40)), site | {"pit_width": 6}),
        (log(layer(5)), pressed(30, STRIP)),
    )
    check = deformation(check_settlement, case)

    def area(top, bottom):
        return quad(strip_factor, top, bottom)[0]

    layered = (200 - 36 + 36 / 5) * (area(0, 1) / 15 + area(1, 3) / 30)
    in_pit = ((200 - 36) / 15 + 36 / 40) * area(0, 3)
    # A footing that weighs less than the soil dug out only reloads it (5.19), down to H_min = b/2.
    light = 30 * area(0, 1) / 75
    assert check.demand == approx(0.8 * np.array([layered, in_pit, light]) / 1000, rel=4e-3)
    listing = next(line for line in check.working.lines(0) if isinstance(line, Listing))
    # Each stratum is cut into equal sublayers of at most 0.2·b.
    assert [float(row[0]) for row in listing.rows] == approx(
        [1 / 3, 2 / 3, 1, 1.4, 1.8, 2.2, 2.6, 3], rel=1e-4
    )
    assert saying(check, "not to compress") == [0, 1]
    assert follow(check.working, 1) == 0
    assert sum(float(row[-1]) for row in listing.rows) == approx(1000 * check.demand[0], rel=1e-4)


def test_the_sheet_of_settlement_lists_each_neighbour():
    pad = pressed(250, {"width": 3, "length": 5, "depth": 1, "azimuth": 0})
    case = case_of(*on(DEEP_LOAM, pressed(200, STRIP), pad), xy=[(0, 0), (8, 6)])
    working = deformation(check_settlement, case).working
    listed = [next(line for line in working.lines(site) if isinstance(line, Listing)) for site in (0, 1)]
    assert listed[0].rows == [["8", "6", "3", "5", "1", "250"]]
    assert listed[1].rows == [["10", "0", "2", "∞", "2", "200"]]


def test_where_settlement_cannot_be_found():
    deep = PAD | {"depth": 5, "responsibility": 1}
    case = case_of(
        (DEEP_LOAM, pressed(300, PAD) | {"structure": "panel"}),
        (DEEP_LOAM, pressed(301, PAD)),
        (DEEP_LOAM, deep),
        (DEEP_LOAM, deep | {"depth": 4.9}),
        (DEEP_LOAM, deep | {"responsibility": 2, "settlement_limit": 0.001}),
        (log(layer(60, reloading_modulus=60)), deep),
        (log(layer(60, ROCK, vs=800)), deep),
        (log(layer(3), bedrock=False), PAD),
    )
    check = deformation(check_settlement, case, resistance=300)
    assert verdicts(check) == [
        "pass",
        "not checked",
        "not checked",
        "pass",
        "fail",
        "pass",
        "pass",
        "not checked",
    ]
    assert saying(check, "not confirmed") == [0, 3, 5, 6]
    assert saying(check, "No structure") == [3, 5, 6]
    assert saying(check, "modulus is not given") == saying(check, "It holds only") == []
    assert saying(deformation(check_settlement, case, np.nan), "It holds only") == [0, 1, 3, 4, 5]


def test_the_limits_of_appendix_d():
    # The settlement in cm and the tilt. Where the appendix has no tilt, that of a rigid structure is taken.
    limits = {
        "concrete frame": (10, 0.004),
        "belted concrete frame": (15, 0.004),
        "monolithic": (15, 0.004),
        "steel frame": (15, 0.004),
        "belted steel frame": (18, 0.004),
        "unstressed": (20, 0.004),
        "panel": (12, 0.005),
        "masonry": (12, 0.005),
        "reinforced masonry": (18, 0.005),
        "elevator": (30, 0.003),
        "silo": (30, 0.004),
        "chimney": (40, 0.005),
        "rigid": (20, 0.004),
        "tower": (20, 0.004),
    }
    assert tuple(limits) == CHOICES["structure"]
    case = case_of(*on(DEEP_LOAM, *(PAD | {"structure": name, "moment": 10} for name in limits)))
    tilt = deformation(check_tilt, case)
    assert 100 * deformation(check_settlement, case).capacity == approx([cm for cm, _ in limits.values()])
    assert tilt.capacity == approx([limit for _, limit in limits.values()])
    assert saying(tilt, "no limit tilt") == [0, 1, 2, 3, 4, 5]


def test_tilt_with_table_5_9():
    ratios = np.array([1, 1.2, 1.5, 2, 3, 5, 10])
    along = np.array([0.50, 0.57, 0.68, 0.82, 1.17, 1.42, 2.00])
    across = np.array([0.50, 0.43, 0.36, 0.28, 0.20, 0.12, 0.07])
    site = PAD | {"width": 3, "moment": 30, "moment_long": 80}
    check = deformation(
        check_tilt, case_of(*on(DEEP_LOAM, *(site | {"length": 3 * ratio} for ratio in ratios)))
    )
    compliance = (1 - 0.35**2) / 15_000
    assert check.demand == approx(
        compliance * np.hypot(across * 30 / 1.5**3, along * 80 / (1.5 * ratios) ** 3)
    )
    assert set(verdicts(check)) == {"pass"}
    assert follow(check.working, 3) == 3


def test_tilt_of_a_circle_a_long_footing_and_layered_ground():
    long = {"width": 3, "length": 60, "depth": 2, "load": 6000, "moment": 600}
    case = case_of(
        (DEEP_LOAM, PAD | {"shape": "circle", "width": 4, "moment": 30, "moment_long": 40}),
        (DEEP_LOAM, long | {"tilt_limit": 1e-5}),
        (DEEP_LOAM, {"width": 3, "depth": 2, "load": 100, "moment": 10}),
        (log(layer(3), layer(2, SAND)), pressed(200, STRIP) | {"moment": 10}),
        (DEEP_LOAM, long | {"moment_long": 10}),
        (DEEP_LOAM, PAD),
    )
    check = deformation(check_tilt, case)
    loam = (1 - 0.35**2) / 15_000
    # Borowicka's rigid circular punch: 3·M·(1 − ν²)/(4·E·r³).
    assert check.demand[0] == approx(3 * 50 * loam / (4 * 2**3))
    # A footing longer than the table tilts as ten widths of it do, with the same moment on each metre.
    assert check.demand[1:3] == approx(loam * 0.07 * 300 / 1.5**3)
    areas = [quad(strip_factor, 0, 1)[0], quad(strip_factor, 1, 3)[0]]
    layered = np.average([loam, (1 - 0.3**2) / 30_000], weights=areas)
    assert printed(check, "D", 3) == approx(layered, rel=3e-3)
    assert verdicts(check) == ["pass", "fail", "pass", "pass", "not checked", None]
    assert saying(check, "not confirmed") == saying(check, "no limit tilt") == [0, 2, 3]
    assert [follow(check.working, site) for site in range(3)] == [3, 1, 2]
