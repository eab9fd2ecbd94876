"""What each response method says of its own limits and assumptions."""

import numpy as np
import pandas as pd
import pytest

import microzone as mz
from microzone.notes import Notes
from microzone.project.shaking import ResponseSettings
from microzone.response.curves import CurveTable
from microzone.response.methods import RESPONSE_METHODS
from microzone.response.site_response import SiteResponse, mean_response
from microzone.response.surface import PeakMotions
from tests.support import columns_of

OWN_CURVES = CurveTable(np.array([1e-6, 1e-2]), np.array([1, 0.5]), np.array([0.01, 0.1]))


def notes_of(method, layers, curves=(), rock_pga=0.05):
    table = pd.DataFrame(layers, columns=["borehole", "soil", "plasticity_index", "water_depth"])
    soil = mz.Columns.from_table(table.assign(thickness=5, vs=250))
    notes = Notes()
    RESPONSE_METHODS[method](ResponseSettings(), dict(curves)).note_assumptions(soil, rock_pga, notes)
    return " ".join(note.text for note in notes)


def test_equivalent_linear_holds_only_within_one_per_cent_and_once_settled():
    layers = columns_of(*[[(10, 200), (None, 1000)]] * 3)
    response = SiteResponse(
        None, layers, np.array([True, True, False]), np.array([0.01, 0.0101, 0.001]), np.ones(3)
    )
    method = RESPONSE_METHODS["equivalent-linear"](ResponseSettings(), {})
    assert method.holds(response).tolist() == [True, False, False]


def test_one_record_beyond_the_method_puts_the_mean_beyond_it():
    layers = columns_of([(10, 200), (None, 1000)])
    surface = PeakMotions(np.ones(1), np.ones(1), np.ones(1), np.ones((1, 1)))
    each = [
        SiteResponse(surface, layers, np.ones(1, bool), np.array([strain]), np.ones(1))
        for strain in (0.04, 0.001)
    ]
    mean = mean_response(each)
    assert mean.peak_strain < 0.01
    assert not RESPONSE_METHODS["equivalent-linear"](ResponseSettings(), {}).holds(mean).any()


def test_it_counts_the_layers_that_take_standard_curves():
    soils = [("clay", 30), ("sand", None), ("peat", None), ("gravel", None), ("rock", None), ("silt", None)]
    layers = [("A", soil, plasticity, 2) for soil, plasticity in soils] + [("B", "clay", 20, None)]
    said = notes_of("equivalent-linear", layers, {"silt": OWN_CURVES})
    for phrase in (
        "4 layers follow Darendeli",
        "2 layers give no plasticity",
        "Menq",
        "stay linear",
        "peat",
        "1 logs with no",
    ):
        assert phrase in said


def test_it_assumes_nothing_of_layers_that_have_the_users_curves():
    soils = ("peat", "gravel", "rock")
    layers = [("A", soil, None, 2) for soil in soils]
    assert notes_of("equivalent-linear", layers, dict.fromkeys(soils, OWN_CURVES)) == ""


@pytest.mark.parametrize(("rock_pga", "warned"), [(0.1, False), (0.105, True)])
def test_the_linear_method_warns_of_strong_shaking(rock_pga, warned):
    assert ("overstates" in notes_of("linear", [("A", "clay", 20, 2)], rock_pga=rock_pga)) == warned
