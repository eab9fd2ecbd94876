"""The tables of SP 22, SP 11-105 and GOST 19912."""

from math import nan

import numpy as np
import pytest

from microzone.notes import Notes
from microzone.soils import tables
from microzone.soils.dynamic_cone import add_dynamic_resistance
from microzone.soils.names import soil_codes
from tests.soils.support import about, arrays, column, layers, said

VOID_RATIOS = np.array([0.45, 0.55, 0.65, 0.75, 0.85, 0.95, 1.05])
# SP 22 appendix B: c/φ/E at each void ratio, by the range of grade or liquidity index. Most values of c and φ
# match a public implementation of the Belarusian TKP 45-5.01-67-2007. None is checked against the print.
APPENDIX_B = [
    ("sand", (1, 2), "2/43/50 1/40/40 0/38/30"),
    ("sand", (3, 3), "3/40/50 2/38/40 1/35/30"),
    ("sand", (4, 4), "6/38/48 4/36/38 2/32/28 0/28/18"),
    ("sand", (5, 5), "8/36/39 6/34/28 4/30/18 2/26/11"),
    ("sandy loam", (-0.2, 0.25), "21/30/32 17/29/24 15/27/16 13/24/10 -/-/7"),
    ("sandy loam", (0.26, 0.75), "19/28/32 15/26/24 13/24/16 11/21/10 9/18/7"),
    ("loam", (-0.2, 0.25), "47/26/34 37/25/27 31/24/22 25/23/17 22/22/14 19/20/11"),
    ("loam", (0.26, 0.5), "39/24/32 34/23/25 28/22/19 23/21/14 18/19/11 15/17/8"),
    ("loam", (0.51, 0.75), "-/-/- -/-/- 25/19/17 20/18/12 16/16/8 14/14/6 12/12/5"),
    ("clay", (-0.2, 0.25), "-/-/- 81/21/28 68/20/24 54/19/21 47/18/18 41/16/15 36/14/12"),
    ("clay", (0.26, 0.5), "-/-/- -/-/- 57/18/21 50/17/18 43/16/15 37/14/12 32/11/9"),
    ("clay", (0.51, 0.75), "-/-/- -/-/- 45/15/- 41/14/15 36/12/12 33/10/9 29/7/7"),
]


def codes(soil, like):
    return soil_codes([soil] * len(like))


def appendix_b(soil, state, void_ratio):
    state, void_ratio = arrays(state, void_ratio)
    unknown = np.full(len(state), nan)
    grade, liquidity = (state, unknown) if soil == "sand" else (unknown, state)
    return np.array(tables.appendix_b(codes(soil, state), grade, liquidity, void_ratio))


@pytest.mark.parametrize(("soil", "states", "line"), APPENDIX_B)
def test_every_cell_of_appendix_b(soil, states, line):
    cells = np.array([cell.split("/") for cell in line.replace("-", "nan").split()], float)
    printed = np.full((3, 7), nan)
    printed[:, : len(cells)] = cells.T
    for row in printed:
        # Soil that is denser than a line's first entry takes that entry.
        first = np.isfinite(row).argmax()
        row[:first] = row[first]
    for state in states:
        assert appendix_b(soil, state, VOID_RATIOS) == about(printed)


def test_appendix_b_is_linear_between_its_columns():
    # A quarter of the way from 6/38/48 to 4/36/38.
    assert appendix_b("sand", 4, 0.475).ravel() == about([5.5, 37.5, 45.5])


@pytest.mark.parametrize(
    ("soil", "state", "void_ratio"),
    [
        *((soil, 0.76, 0.7) for soil in ("sandy loam", "loam", "clay")),
        *((soil, 0.3, 0.7) for soil in ("silt", "peat", "gravel", "")),
        ("clay", 0.3, 1.06),
        ("clay", nan, 0.7),
        ("sand", nan, 0.6),
    ],
)
def test_appendix_b_gives_nothing_outside_itself(soil, state, void_ratio):
    assert np.isnan(appendix_b(soil, state, void_ratio)).all()


# SP 22.13330.2011, table 5.1.
@pytest.mark.parametrize(
    ("soil", "printed"),
    [
        ("sandy loam", [4, 4, 3.5, 3, 2, nan, nan]),
        ("loam", [5, 5, 4.5, 4, 3, 2.5, 2]),
        ("clay", [nan, nan, 6, 6, 5.5, 5, 4.5]),
        ("sand", [nan] * 7),
    ],
)
def test_every_oedometer_factor(soil, printed):
    assert tables.oedometer_factor(codes(soil, printed), *arrays(0.5, VOID_RATIOS)) == about(printed)


def test_oedometer_factors_hold_only_for_plastic_soil():
    liquidity, void_ratio = arrays([-0.1, 0, 0.01, 1, 1.01], 0.75)
    found = tables.oedometer_factor(codes("loam", liquidity), liquidity, void_ratio)
    assert found == about([nan, nan, 4, 4, nan])


def from_cone(soil, resistance, depth=2):
    resistance, depth = arrays(resistance, depth)
    return tables.from_cone(codes(soil, resistance), resistance, depth)


def from_dynamic_cone(grade, resistance, submerged=False, soil="sand"):
    grade, resistance, submerged = arrays(grade, resistance, submerged)
    return tables.from_dynamic_cone(codes(soil, grade), grade, resistance, submerged > 0)


# We have no independent copy of the tables of SP 11-105, so the tests below hold only their form.
@pytest.mark.parametrize(
    ("soil", "ratio", "greatest"),
    [
        ("sand", 3, 20),
        ("sandy loam", 3, 20),
        ("silt", 7, 6),
        ("loam", 7, 6),
        ("clay", 7, 6),
        ("peat", nan, 1),
    ],
)
def test_modulus_is_a_multiple_of_cone_resistance(soil, ratio, greatest):
    assert from_cone(soil, [0.2, 4, 50]).modulus == about([0.2 * ratio, 4 * ratio, greatest * ratio])


def test_sand_gains_two_degrees_a_column_and_loses_two_with_depth():
    found = from_cone("sand", [1.49, 1.5, 3, 5, 8, 12, 18, 26, 60])
    assert found.phi == about([nan, *range(28, 41, 2), 40])
    assert found.cohesion == about([nan] + [0] * 8)
    assert from_cone("sand", 8, [0.5, 2, 3.5, 5, 30]).phi == about([34, 34, 33, 32, 32])


def test_clayey_cohesion_is_linear_in_cone_resistance():
    resistance = np.array([0.5, 1, 1.5, 2.5, 3.5, 4.5, 5.5, 6])
    assert from_cone("loam", resistance).cohesion == about(11 + 6 * resistance)
    assert from_cone("clay", resistance).cohesion == about([25, *(25 + 5 * resistance[1:])])


def test_clayey_friction_rises_ever_more_slowly_and_is_greater_in_loam():
    resistance = [0.5, 1, 2, 3, 4, 5, 6]
    loam = from_cone("loam", resistance).phi
    clay = from_cone("clay", resistance).phi
    for phi in (loam, clay):
        assert set(np.diff(phi)[1:]) <= {1, 2}
        assert np.diff(phi)[0] == 3
    assert set(loam - clay) <= {2, 3}
    assert from_cone("silt", resistance, depth=20).phi == about(loam)


@pytest.mark.parametrize("soil", ["loam", "clay"])
def test_clayey_strength_is_not_extrapolated(soil):
    for values in from_cone(soil, [0.49, 6, 60])[:2]:
        assert values == about([nan, values[1], values[1]])


def test_sand_is_stronger_the_coarser_it_is_and_the_more_it_resists():
    resistance = np.arange(2, 21, 2)
    found = np.array([from_dynamic_cone(grade, resistance) for grade in (3, 4, 5)])
    cohesion, phi, modulus = found.swapaxes(0, 1)
    assert (cohesion == 0).all()
    assert set(np.diff(phi, axis=1).ravel()) <= {0, 1, 2, 3}
    assert set(np.diff(phi, axis=0).ravel()) <= {-2, -3, -4}
    assert (np.diff(modulus, axis=0) < 0).all()
    assert (np.diff(modulus, axis=1) >= 2).all()
    # The printed moduli are whole numbers on a curve that flattens.
    assert (np.diff(modulus, 2, axis=1) <= 1).all()


def test_which_sands_the_dynamic_cone_serves():
    medium, fine, silty = from_dynamic_cone([3, 4, 5], 8).phi
    assert from_dynamic_cone([1, 2, nan], 8).phi == about([medium, medium, fine])
    assert from_dynamic_cone([3, 4, 5, nan], 8, submerged=True).phi == about([medium, fine, nan, fine])
    assert silty < fine
    assert np.isnan(from_dynamic_cone(4, 8, soil="loam")).all()
    for values in from_dynamic_cone(4, [1.99, 20, 90]):
        assert values == about([nan, values[1], values[1]])


# GOST 19912's energies and losses, which agree with those of another public program for dynamic sounding.
@pytest.mark.parametrize(
    ("rig", "energy", "losses"),
    [
        ("light", 280, [0.49, 0.43, 0.37, 0.32, 0.28, 0.25]),
        ("medium", 1120, [0.62, 0.56, 0.48, 0.42, 0.37, 0.34]),
        ("heavy", 2800, [0.72, 0.64, 0.57, 0.51, 0.46, 0.42]),
    ],
)
def test_dynamic_resistance_at_both_ends_of_each_interval(rig, energy, losses):
    depth = np.array([0.5, 1.5, 1.6, 4, 4.1, 8, 8.1, 12, 12.1, 16, 16.1, 20])
    rows = layers(top=depth - 0.25, bottom=depth + 0.25, dynamic_blows=15, soil=["sand", "clay"] * 6)
    notes = Notes()
    add_dynamic_resistance(rows, rig, notes)
    rod_friction = [1, 1, 0.92, 0.83, 0.84, 0.75, 0.76, 0.67, 0.68, 0.59, 0.60, 0.50]
    in_newtons_per_cm2 = energy * np.repeat(losses, 2) * rod_friction * 15 / 10
    assert column(rows, "dynamic_resistance") == about(in_newtons_per_cm2 / 100)
    assert f"energy of {energy} N/cm" in said(notes)


def test_the_rig_is_noted_although_some_layers_have_no_blows():
    notes = Notes()
    add_dynamic_resistance(layers(dynamic_blows=[15, nan]), "medium", notes)
    assert "rod friction from memory" in said(notes)
