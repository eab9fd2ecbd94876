"""Intensity from shaking, against the degrees that each relation gives the accelerations of SP 14."""

import numpy as np
import pytest

from microzone.notes import Notes
from microzone.project.shaking import IntensitySettings
from microzone.zoning.relations import note_relation, shaking_intensity

SP_14 = np.array([0.102, 0.204, 0.408])


@pytest.mark.parametrize(
    ("relation", "degrees"),
    [
        ("gost-r-57546", [6.89, 7.64, 8.40]),
        ("faenza-michelini", [6.84, 7.62, 8.39]),
        ("worden", [5.80, 6.91, 8.03]),
    ],
)
def test_the_degrees_of_the_codes_accelerations(relation, degrees):
    settings = IntensitySettings(relation=relation, peak="pga")
    assert shaking_intensity(SP_14, np.nan * SP_14, settings) == pytest.approx(degrees, abs=0.006)


def test_wordens_velocities_are_those_in_the_legend_of_a_shakemap():
    velocities = np.array([1.41, 4.65, 9.64, 20, 41.4, 85.8]) / 100
    found = shaking_intensity(np.nan * velocities, velocities, IntensitySettings(relation="worden"))
    assert found == pytest.approx([4, 5, 6, 7, 8, 9], abs=0.01)


def test_the_unconfirmed_relation_says_so_and_can_be_replaced():
    notes = Notes()
    note_relation(IntensitySettings(relation="gost-r-57546"), notes)
    assert len(notes.texts("unconfirmed")) == 1
    own = IntensitySettings(relation="gost-r-57546", relation_line=(5, 2))
    assert shaking_intensity(SP_14, np.array([0.1, 1, np.nan]), own) == pytest.approx(
        [7, 9, np.nan], nan_ok=True
    )
