"""The static checks against worked examples and hand calculations."""

import numpy as np
import pytest
from pytest import approx

from tests.foundations.ground import LOAM, PAD, SAND, checked, column, layer, printed, row

DEEP_LOAM = column(layer(60))
SOFT = LOAM | {"soil": "clay", "liquidity_index": 0.8, "phi": 8, "cohesion": 10, "modulus": 4}


def pressed(pressure, site=PAD):
    return site | {"load": (pressure - 20 * site["depth"]) * site["width"] * site.get("length", 1)}


@pytest.mark.parametrize(
    ("ground", "site", "book"),
    [
        (
            column(layer(30, weight=18.74, phi=19, cohesion=16, liquidity_index=0.6)),
            {"width": 2.1, "length": 2.1, "depth": 1.5},
            206.16,
        ),
        (
            column(layer(3.02, weight=17.4), layer(30, SAND, 10.6 + 9.80665, phi=39), water=3.02),
            {"width": 2.85, "length": 2.85, "depth": 3.02},
            855.9,
        ),
        (
            column(layer(30, weight=19.33, phi=23, cohesion=9, liquidity_index=0.1)),
            {"width": 1.8, "depth": 2.83, "basement_depth": 2.3},
            273.71,
        ),
    ],
)
def test_design_resistance_of_linovskiy_and_yakushkina(ground, site, book):
    assert row("resistance", ground, site | {"load": 100}).capacity == approx(book, rel=5e-4)


def test_settlement_of_the_femgeo_raft():
    raft = pressed(456.29, {"width": 22.625, "length": 22.625, "depth": 18})
    check = checked(column(layer(100, weight=20, modulus=20)), raft)["settlement"]
    assert printed(check, "H_c") == approx(12.22, abs=0.01)
    assert check.demand[0] == approx(0.0728, rel=2e-3)


def test_one_pad_through_edge_pressure_settlement_tilt_and_weak_layer():
    sites = PAD | {"moment_long": 300}, PAD | {"moment_long": 900}, pressed(250) | {"moment_long": 300}
    checks = checked(DEEP_LOAM, *sites)
    assert checks["edge_pressure"].demand[:2] == approx([340, 548.6], abs=0.05)
    assert checks["edge_pressure"].capacity == approx(1.2 * checks["resistance"].capacity)
    assert printed(checks["settlement"], "H_c", 2) == approx(3.45, abs=0.005)
    assert checks["settlement"].demand[2] == approx(0.02289, rel=2e-3)
    assert checks["tilt"].demand[2] == approx(0.00367 * (1 - 0.35**2) / (1 - 0.3**2), rel=2e-3)
    weak = checked(column(layer(4), layer(30, phi=10, cohesion=8)), pressed(250))["weak_layer"]
    assert (weak.demand[0], printed(weak, "b_z")) == approx((163.65, 3.276), rel=3e-4)
    assert weak.capacity[0] == approx(1.2 * (0.1839 * 3.276 * 18 + 1.7349 * 4 * 18 + 4.1677 * 8), rel=1e-3)


def test_corner_pressure_and_a_circle():
    corner = row("corner_pressure", DEEP_LOAM, PAD | {"moment": 100, "moment_long": 150})
    assert corner.demand == approx(240 + 100 / (3 * 2**2 / 6) + 150 / (2 * 3**2 / 6))
    circle = checked(DEEP_LOAM, {"shape": "circle", "width": 3, "depth": 2, "load": 1200, "moment": 200})
    assert circle["edge_pressure"].demand[0] == approx(1200 / (np.pi * 2.25) + 40 + 200 / (np.pi * 27 / 32))
    side = np.sqrt(np.pi * 2.25)
    assert circle["resistance"].capacity == approx(
        row("resistance", DEEP_LOAM, PAD | {"width": side}).capacity
    )


def test_a_strip_tilts_a_little_more_than_the_rigid_punch_of_plane_strain():
    tilt = row("tilt", DEEP_LOAM, {"width": 2, "depth": 2, "load": 300, "moment": 30}).demand
    assert 1 < tilt / (16 * (1 - 0.35**2) * 30 / (np.pi * 15_000 * 2**2)) < 1.11


def test_a_rigid_structure_and_the_limit_of_its_kind():
    ground = column(layer(60, SAND))
    checks = checked(ground, PAD, PAD | {"length_to_height": 2.75, "structure": "panel"})
    assert checks["resistance"].capacity[1] / checks["resistance"].capacity[0] == approx(1.3)
    assert checks["settlement"].capacity.tolist() == [0.10, 0.12]


@pytest.mark.parametrize(
    ("layers", "depth"),
    [
        ((layer(4.5), layer(30, modulus=150)), 2.5),
        ((layer(4.5),), 2.5),
        ((layer(3), layer(0.5, modulus=150), layer(30)), 3.45),
        ((layer(5), layer(1.5, modulus=5), layer(30)), 4.5),
        ((layer(5.6), layer(0.9, modulus=5), layer(30)), 4.5),
        ((layer(5), layer(30, modulus=5)), 5.05),
    ],
)
def test_the_rules_of_the_compressible_depth(layers, depth):
    assert printed(checked(column(*layers), pressed(250))["settlement"], "H_c") == approx(depth, abs=0.005)


def test_two_footings_side_by_side_stress_the_ground_as_the_corners_of_one():
    site = pressed(250) | {"azimuth": 0}
    ground = column(layer(4), layer(30, phi=10))
    three = checked(ground, site, site, site, xy=[(0, 0), (-2, 0), (2, 0)])["weak_layer"]
    one = checked(ground, pressed(250, {"width": 3, "length": 6, "depth": 2}))["weak_layer"]
    assert printed(three, "σ_zp") + printed(three, "σ_zp,a") == approx(printed(one, "σ_zp"), rel=1e-4)
    places = [(0, 0), (3, 0), (500, 0), (500, 0), (900, 0)]
    near, _, variant, _, alone = checked(DEEP_LOAM, *[site] * 5, xy=places)["settlement"].demand
    assert near > 1.05 * alone and variant == alone


def test_a_step_between_footings():
    upper = pressed(200, PAD | {"depth": 1})
    step = checked(DEEP_LOAM, upper, PAD, xy=[(0, 0), (3.5, 0)])["footing_step"].rows()
    assert step.index.tolist() == [0] and step.verdict[0] == "fail"
    assert (step.demand[0], step.capacity[0]) == approx((1, 1.5 * (np.tan(np.radians(20)) + 25 / 200)))


def test_bearing_capacity_on_soil_and_rock():
    ground = column(layer(2, weight=17), layer(30, cohesion=15))
    assert row("bearing", ground, PAD | {"moment": 144}).capacity == approx(3192, rel=5e-4)
    site = PAD | {"moment": 144, "rock_strength": 5000, "responsibility": 1}
    rock = checked(column(layer(1)), site)
    assert rock["bearing"].capacity[0] == approx(0.8 * 5000 * 1.8 * 3 / 1.2)
    assert rock["resistance"].rows().empty and rock["settlement"].rows().demand[0] == 0


def test_undrained_capacity_is_prandtls_and_falls_to_half_at_sliding():
    ground = column(layer(30, undrained_strength=40), water=0)
    strip = {"width": 2, "depth": 0, "load": 100}
    pad = strip | {"length": 2}
    check = checked(ground, strip, strip | {"shear": 80}, pad, strip | {"shear": 81})["undrained_bearing"]
    assert check.capacity[:3] * 1.15 / 0.85 == approx(
        [80 * (np.pi + 2), 80 * (np.pi / 2 + 1), 160 * 5.14 * 1.11]
    )
    assert check.rows().verdict[3] == "fail"


def test_sliding_with_uplift():
    sliding = row("sliding", column(layer(30, consolidation_coefficient=2000), water=1), PAD | {"shear": 300})
    assert sliding.capacity == approx(0.9 * ((1440 - 6 * 9.80665) * np.tan(np.radians(20)) + 6 * 25) / 1.15)


def test_the_pore_pressure_ratio_from_consolidation():
    # 8 m of clay that drains both ways: T = 4 × 1 / 4² = 0.25, and Olson's (1977) curve gives U = 0.376.
    ground = column(layer(8, consolidation_coefficient=4), layer(20, SAND), water=0)
    sites = [PAD | {"construction_time": 365.25}, PAD | {"pore_pressure_ratio": 0.624}]
    timed, given, at_once, full = checked(ground, *sites, PAD, PAD | {"pore_pressure_ratio": 1})[
        "resistance"
    ].capacity
    assert timed == approx(given, rel=1e-3) and at_once == full < timed


def test_capacity_before_consolidation_takes_the_guides_factors():
    strip = {"width": 2, "depth": 2, "load": 100, "pore_pressure_ratio": 1}
    assert row("bearing", DEEP_LOAM, strip).capacity == approx(2 * (1.85 * 36 + 2.58 * 36 + 4.34 * 25) / 1.15)


@pytest.mark.parametrize(
    ("soil", "water", "needed"),
    [
        (LOAM, 100, 0.966),
        (LOAM | {"liquidity_index": 0.1}, 100, 0.483),
        (LOAM | {"liquidity_index": 0.1}, 2, 0.966),
        (SAND, 1, 0),
        (SAND | {"sand_grade": 4}, 1, 0.7 * 0.28 * 6),
        (SAND | {"sand_grade": 4}, 100, 0),
    ],
)
def test_founding_depth_by_table_5_3(soil, water, needed):
    site = {"width": 1, "depth": 0.9, "frost_index": 36, "room_temperature": 12, "floor": "ground"}
    assert row("frost", column(layer(30, soil), water=water), site).demand == approx(needed)


def test_collapse_swelling_shrinkage_and_salt_add_up_their_layers():
    loess = [layer(1, collapse_strain=e, collapse_pressure=p) for e, p in ((0.03, 100), (0.02, 120))]
    checks = checked(column(layer(2), *loess, layer(30)), pressed(250))
    assert checks["collapse"].demand - checks["settlement"].demand == approx(0.1315)
    assert checks["collapse"].fails

    clay = layer(2, swelling_strain=0.04, swelling_pressure=200, shrinkage_strain=0.02, suffusion_strain=0.01)
    ground, light = column(layer(0.5), clay, layer(30)), {"width": 20, "length": 20, "depth": 0.5}
    checks = checked(ground, pressed(10, light), pressed(250, light))
    assert checks["swelling"].demand == approx([0.04 * 2 * 0.8, 0], abs=1e-4)
    assert checks["shrinkage"].demand - checks["settlement"].demand == approx(1.3 * 0.02 * 2)
    assert checks["suffusion"].demand - checks["settlement"].demand == approx(0.01 * 2)
    assert not any(
        checked(DEEP_LOAM, PAD)[name].applies for name in ("collapse", "swelling", "shrinkage", "suffusion")
    )


@pytest.mark.parametrize(
    ("name", "ground", "site", "reason"),
    [
        ("resistance", column(layer(30, phi=None)), PAD, "friction angle"),
        ("resistance", column(layer(1.5), bedrock=False), PAD, "below the end of the log"),
        ("resistance", DEEP_LOAM, {"width": 2, "load": 100}, "depth of the footing"),
        ("resistance", DEEP_LOAM, PAD | {"basement_depth": 3}, "basement floor"),
        ("settlement", column(layer(4), bedrock=False), PAD, "log ends"),
        ("settlement", column(layer(4), layer(30, modulus=None)), PAD, "modulus"),
        ("settlement", DEEP_LOAM, pressed(500), "not linear"),
        ("bearing", DEEP_LOAM, PAD | {"shear": 500}, "leans too far"),
        ("bearing", column(layer(3), layer(30, SOFT)), PAD, "weaker layer"),
        ("bearing", column(layer(1)), PAD, "uniaxial"),
        ("undrained_bearing", column(layer(30, SOFT), water=1), PAD, "not known to be firm"),
        ("frost", DEEP_LOAM, PAD, "frost_index"),
        ("frost", DEEP_LOAM, PAD | {"frost_index": 150}, "2.5 m"),
        ("groundwater", column(layer(30), water=None), PAD, "water table"),
        ("organic_soil", column(layer(4), layer(1, LOAM | {"soil": "peat"}), layer(30)), PAD, "Organic"),
        ("collapse", column(layer(9, collapse_strain=0.02), layer(30)), PAD, "initial collapse pressure"),
    ],
)
def test_missing_data_and_conditions_outside_the_clause_are_not_checked(name, ground, site, reason):
    found = row(name, ground, site)
    assert found.verdict == "not checked" and reason in found.note


@pytest.mark.parametrize("site", [PAD, PAD | {"shear": 400}, PAD | {"moment": 600}, {"width": 2, "depth": 2}])
def test_layered_ground_passes_on_the_capacity_of_its_weakest_layer(site):
    site, sand, clay = site | {"load": 1200 if "length" in site else 200}, SAND | {"phi": 28}, LOAM
    alone = min(row("bearing", column(layer(30, soil, sand_grade=5)), site).capacity for soil in (sand, clay))
    for upper, lower in ((sand, clay), (clay, sand)):
        ground = column(layer(3, upper, sand_grade=5), layer(30, lower, sand_grade=5))
        assert checked(ground, site)["bearing"].capacity[0] == approx(alone)
    light = row(
        "bearing", column(layer(3, SAND), layer(30, LOAM)), site | {"load": 150, "shear": 0, "moment": 0}
    )
    assert light.verdict == "pass" and "lower bound" in light.note


def test_a_crust_of_rock_does_not_pass_on_its_own_strength():
    ground = column(layer(2.5, {"soil": "rock", "rock_strength": 20_000}), layer(30, SOFT))
    found = row("bearing", ground, PAD)
    assert found.verdict == "not checked" and "weaker layer" in found.note


def test_settlement_says_when_rock_is_taken_not_to_compress():
    for thickness, said in ((1, True), (3, True), (30, False)):
        assert ("not to compress" in row("settlement", column(layer(thickness)), PAD).note) == said


def test_an_overturning_footing_fails_and_leaves_the_next_alone():
    checks = checked(DEEP_LOAM, PAD | {"moment": 2000}, PAD)
    for name in ("edge_pressure", "bearing"):
        assert checks[name].fails[0] and "outside the footing" in checks[name].rows().note[0]
    assert checks["bearing"].capacity[1] == row("bearing", DEEP_LOAM, PAD).capacity
