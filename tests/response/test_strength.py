"""The strength of soil, the curves that bend towards it, and the published curves."""

import numpy as np
import pandas as pd
import pytest

import microzone as mz
from microzone.response.curves import curves_for
from microzone.response.published import find_published, published_curves
from microzone.response.strength import CurvesWithStrength, shear_strength


def layer(thickness=10, vs=200, **properties):
    table = pd.DataFrame({"borehole": ["A"], "thickness": thickness, "vs": vs, "density": 2000, **properties})
    return mz.Columns.from_table(table)


def stress_at(soil, strain, with_strength=True):
    curves = curves_for(soil, {}, 0.5)
    curves = CurvesWithStrength(curves, soil) if with_strength else curves
    return 2 * soil.vs[0] ** 2 * strain * curves.at(np.array([strain]))[0][0]


@pytest.mark.parametrize(
    ("properties", "strength", "is_stated"),
    [
        ({}, 98.07 * np.tan(np.radians(30)), False),
        ({"water_depth": 0}, 49.03 * np.tan(np.radians(30)), False),
        ({"phi": 45, "cohesion": 10}, 108.07, True),
        ({"phi": 45, "undrained_strength": 30}, 30, True),
        ({"soil": "sand", "undrained_strength": 30}, 98.07 * np.tan(np.radians(30)), False),
    ],
)
def test_the_strength_is_undrained_or_drained_as_stated_and_else_that_of_30_degrees(
    properties, strength, is_stated
):
    found = shear_strength(layer(**properties))
    assert (found.stress[0], found.is_stated[0]) == (pytest.approx(strength, rel=1e-3), is_stated)


def test_past_a_tenth_of_a_per_cent_the_stress_is_that_of_yees_hyperbola():
    soil = layer(undrained_strength=90)
    stress = stress_at(soil, 0.001, with_strength=False)
    tangent = (stress_at(soil, 0.001001, with_strength=False) - stress) / 1e-6
    assert stress_at(soil, 0.0009) == stress_at(soil, 0.0009, with_strength=False)
    assert stress_at(soil, 0.02) == pytest.approx(
        stress + 0.019 / (1 / tangent + 0.019 / (90 - stress)), rel=0.01
    )
    assert stress_at(soil, 10) == pytest.approx(90, rel=0.01)


def test_only_a_stated_strength_lowers_a_curve():
    stiff = {"thickness": 1, "vs": 600, "plasticity_index": 50}
    assert stress_at(layer(**stiff), 0.01) == stress_at(layer(**stiff), 0.01, with_strength=False) > 100
    assert stress_at(layer(**stiff, undrained_strength=20), 0.01) == pytest.approx(20)


def named_at(name, soil, strain):
    curves = curves_for(soil, {"other": find_published(name).curves}, 0.5)
    return np.hstack(curves.at(np.full(len(soil.vs), strain)))


def test_every_published_value_is_reproduced(shared):
    for row in pd.read_csv(shared.parent / "reference" / "published_curves.csv").itertuples():
        table = find_published(row.curve).curves
        assert np.interp(row.strain, table.strain, getattr(table, row.quantity)) == pytest.approx(row.value)


def test_a_family_follows_each_layers_plasticity_or_depth():
    # At 0.1%, Vucetic and Dobry have 0.53 and 8.8% for an index of 30, and 0.26 and 15% for 0.
    assert named_at("vucetic-dobry", layer(plasticity_index=30), 0.001) == pytest.approx([0.53, 0.088])
    assert named_at("Vucetic-Dobry", layer(soil="sand"), 0.001) == pytest.approx([0.26, 0.15])
    ends = [named_at(f"vucetic-dobry-pi-{index}", layer(), 0.001) for index in (30, 50)]
    assert named_at("vucetic-dobry", layer(plasticity_index=35), 0.001) == pytest.approx(
        0.75 * ends[0] + 0.25 * ends[1]
    )
    for thickness, name in ((12, "epri-0-20-ft"), (13, "epri-20-50-ft"), (900, "epri-500-1000-ft")):
        assert named_at("epri", layer(thickness), 0.001) == pytest.approx(named_at(name, layer(), 0.001))


def test_curves_for_other_soil_leave_rock_linear():
    assert named_at("seed-idriss", layer(soil="rock"), 0.01)[0] == 1


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(mz.InputError) as refused:
        mz.site_response(layer(), mz.Record([0, 0.1, 0], 0.01), curves={"clay": "vucetic"})
    assert all(name in str(refused.value) for name in published_curves())
