"""Plate tests, the oedometer, and the order in which a layer gets its strength and stiffness."""

from math import nan, pi

import numpy as np
import pytest

from microzone.fields.layers import METHODS
from microzone.notes import Notes
from microzone.soils.plate import plate_moduli
from microzone.soils.strength import add_strength
from tests.soils.support import about, column, estimated, layers, methods, said, sources

# With a plate 0.5 m across on sand, E = (1 − 0.3²)·0.79·0.5·Δp/Δs.
ON_SAND = 0.91 * 0.79 * 0.5


def plate(**columns):
    """The moduli and the notes. By default, 100 kPa settles a plate 0.5 m across by 2 mm."""
    usual = {"soil": "sand", "depth": 2, "plate_area": pi / 16, "plate_pressure": 100, "plate_settlement": 2}
    notes = Notes()
    return plate_moduli(layers(**usual | columns), notes), said(notes)


def test_plate_modulus_by_soil():
    # Poisson's ratios of GOST 20276, as the study of the NPP Geotek test site quotes them.
    ratios = {
        "gravel": 0.27,
        "sand": 0.3,
        "sandy loam": 0.3,
        "loam": 0.35,
        "clay": 0.42,
        "silt": 0.35,
        "": 0.35,
    }
    moduli, notes = plate(soil=list(ratios), depth=range(7))
    assert moduli == about([(1 - ratio**2) * 0.79 * 0.5 * 50 for ratio in ratios.values()])
    assert not notes


def test_depth_factor_of_a_screw_plate():
    moduli, notes = plate(plate_type="Screw", depth=[0, 0.25, 0.5, 1, 1.5, 2, 2.5, 9])
    assert moduli / (ON_SAND * 50) == about([1, 0.95, 0.90, 0.82, 0.77, 0.73, 0.70, 0.70])
    assert "Give plate_factor" in notes


def test_a_given_depth_factor_counts_first():
    moduli, notes = plate(plate_type=["screw", ""], depth=[5, 6], plate_factor=[0.6, nan])
    assert moduli / (ON_SAND * 50) == about([0.6, 1])
    assert not notes


@pytest.mark.parametrize(
    ("settlement", "straight_steps"),
    [
        ([1, 3], 2),
        ([1, 2, 9], 3),
        ([1, 2, 4, 7.9], 4),
        ([1, 2, 4, 8], 3),
        ([1, 4, 5, 7], 3),
        ([1, 2, 4, 7, 8, 9], 4),
    ],
)
def test_the_straight_part_of_a_plate_test(settlement, straight_steps):
    pressure = 50.0 * np.arange(2, 2 + len(settlement))
    compliance, _ = np.polyfit(pressure[:straight_steps], settlement[:straight_steps], 1)
    moduli, notes = plate(plate_pressure=pressure, plate_settlement=settlement)
    assert moduli == about([ON_SAND / compliance] + [nan] * (len(settlement) - 1))
    assert "first four steps" in notes


def test_it_is_the_rate_of_settlement_that_must_double():
    moduli, _ = plate(plate_pressure=[100, 150, 200, 400], plate_settlement=[2, 3, 4, 9])
    compliance, _ = np.polyfit([100, 150, 200, 400], [2, 3, 4, 9], 1)
    assert moduli[0] == pytest.approx(ON_SAND / compliance)


def test_useless_plate_tests_are_counted():
    moduli, notes = plate(
        depth=range(5),
        plate_pressure=[nan, 100, 100, 100, 1],
        plate_settlement=[2, 0, 2, nan, 0.02],
        plate_area=[1, 1, nan, 1, pi / 16],
    )
    assert moduli == about([nan, nan, nan, nan, ON_SAND * 50])
    assert notes.startswith("2 plate tests are not used")


def strengthened(**columns):
    rows = layers(**columns)
    notes = Notes()
    add_strength(rows, notes)
    return rows, said(notes)


def test_oedometer_modulus():
    rows, notes = strengthened(
        soil=["loam", "sand", "clay", "sand"],
        oedometer_modulus=[10, 10, 10, nan],
        liquidity_index=0.5,
        void_ratio=[0.75, nan, 0.85, nan],
    )
    # Elasticity gives E/Eoed = (1 + ν)(1 − 2ν)/(1 − ν). Table 5.1 of SP 22 gives 4 and 5.5, and has no sand.
    beta = np.array([1.35 * 0.3 / 0.65, 1.3 * 0.4 / 0.7, 1.42 * 0.16 / 0.58, nan])
    assert column(rows, "modulus") == about(10 * beta * [4, 1, 5.5, nan])
    assert "The modulus of 3 layers" in notes
    assert "1 lie outside" in notes


def test_undrained_strength_from_net_cone_resistance():
    rows, notes = strengthened(
        soil=["clay", "loam", "silt", "clay", "sand", "clay", "clay"],
        cone_resistance=[0.8, 0.8, 0.8, 0.1005, 0.8, 0.1, 0.05],
        total=100,
    )
    assert column(rows, "undrained_strength") == about([50, 50, 50, 0.5 / 14, nan, nan, nan])
    assert "net cone resistance over 14" in notes


def test_overconsolidation_ratio():
    # At 10 m in soil of 2 t/m³ under water, the effective stress is 10·g.
    logged = layers(bottom=20, vs=200, density=2000, water_depth=0, preconsolidation=3 * 98.0665)
    assert column(estimated(logged)[0], "ocr") == about([3])


def test_each_source_of_stiffness_in_its_turn():
    rows, notes = strengthened(
        soil="sand",
        sand_grade=4,
        modulus=[99, nan, nan, nan, nan],
        cone_resistance=[8, 8, nan, nan, nan],
        dynamic_resistance=[8, 8, 8, nan, nan],
        oedometer_modulus=[10, 10, 10, 10, nan],
        void_ratio=0.65,
    )
    assert methods(rows, "modulus") == ["given", "cone", "dynamic cone", "oedometer", "appendix B"]
    assert sources(rows, "modulus") == ["measured", *["correlated"] * 3, "assumed"]
    assert methods(rows, "phi") == ["cone", "cone", "dynamic cone", "appendix B", "appendix B"]
    assert rows.loc[1, ["cohesion", "phi", "modulus"]].tolist() == [0, 34, 24]
    assert rows.loc[4, ["cohesion", "phi", "modulus"]].tolist() == [2, 32, 28]
    assert "of 3 layers comes from soundings" in notes
    assert "of 2 layers is from SP 22 appendix B" in notes


def test_tabled_strength_does_not_join_tested_strength():
    rows, notes = strengthened(
        soil=["loam", "loam", "sand", "sand", "loam"],
        phi=[10, nan, 40, nan, 10],
        cohesion=[nan, 5, nan, 5, 5],
        modulus=[9, 9, 9, 9, nan],
        liquidity_index=0.3,
        sand_grade=4,
        void_ratio=0.65,
    )
    assert column(rows, "phi") == about([10, nan, 40, nan, 10])
    assert column(rows, "cohesion") == about([nan, 5, 2, 5, 5])
    assert "of 2 layers" in notes


def test_silty_sand_takes_the_dynamic_cone_only_above_a_known_water_table():
    rows, _ = strengthened(
        soil="sand", top=2, bottom=4, sand_grade=5, dynamic_resistance=8, water_depth=[3.1, 3, 1, nan]
    )
    assert list(rows["phi"].notna()) == [True, False, False, False]


def test_a_mean_of_few_tests_takes_the_factors_of_sp_22():
    tests = METHODS.index("tests")
    rows, notes = strengthened(
        soil=["sand", "gravel", "clay", "clay", "clay"],
        phi=[33, 44, 23, 23, 23],
        cohesion=[3, nan, 30, 30, 30],
        phi_method=[tests, tests, tests, tests, 0],
        cohesion_method=[tests, tests, 0, tests, tests],
        phi_1=[nan, nan, nan, 22, nan],
    )
    assert column(rows, "phi_1") == about([30, 40, 20, 22, nan])
    assert column(rows, "cohesion_1") == about([2, nan, nan, 20, 20])
    assert "divided by 1.5" in notes
    assert "divided by" in strengthened(phi=[30, nan], phi_method=tests)[1]
    assert "divided by" in strengthened(cohesion=[30, nan], cohesion_method=tests)[1]


def test_the_rules_of_only_some_plate_tests_are_noted():
    _, notes = plate(
        depth=[1, 1, 3],
        plate_type=["", "", "screw"],
        plate_pressure=[50, 100, 100],
        plate_settlement=[1, 2, 2],
    )
    assert "first four steps" in notes
    assert "Give plate_factor" in notes
