"""The smoothing of spectra, on shapes that it must give back and on peaks that can be worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microzone.project.zones import SpectrumSettings
from microzone.zoning.codes import design_spectrum
from microzone.zoning.smoothing import smoothed_shape

PERIODS = np.geomspace(0.02, 5, 400)


def test_the_spectrum_of_eurocode_8_comes_back_with_its_plateau_and_its_end():
    spectrum = 0.1 * np.select(
        [PERIODS < 0.2, PERIODS < 0.8, PERIODS < 2], [1 + 7.5 * PERIODS, 2.5, 2 / PERIODS], 4 / PERIODS**2
    )
    shape = smoothed_shape(PERIODS, spectrum, 0.1, SpectrumSettings())
    assert shape.plateau == pytest.approx(2.5)
    assert shape.corners == pytest.approx([0.2, 0.8, 2], rel=0.01)


def test_a_narrow_peak_is_spread_over_its_band_but_the_plateau_has_a_floor():
    # A triangle of 0.1 s by 4 g over 1 g. The narrowest band that holds it is 0.35–1.05 s.
    spectrum = 1 + np.interp(PERIODS, [0.95, 1, 1.05], [0, 4, 0])
    assert smoothed_shape(PERIODS, spectrum, 0.5, SpectrumSettings()).plateau == pytest.approx(2.57, abs=0.05)
    assert smoothed_shape(PERIODS, spectrum, 1, SpectrumSettings()).plateau == 2.2
    assert smoothed_shape(PERIODS, spectrum, 1, SpectrumSettings(least_plateau=3)).plateau == 3


@given(st.floats(0.05, 3), st.floats(0.2, 1), st.floats(1, 5))
def test_only_the_plateau_and_the_falling_branch_can_pass_under_the_spectrum(period, width, height):
    spectrum = (0.2 + 0.2 * height * np.exp(-((np.log(PERIODS / period) / width) ** 2))) / (1 + PERIODS**2)
    shape = smoothed_shape(PERIODS, spectrum, 0.2, SpectrumSettings())
    start, end, tail = shape.corners
    assert 0 < start < end <= tail
    bounded = np.minimum(spectrum, shape.factor * shape.plateau * np.minimum(1, end / PERIODS))
    assert (design_spectrum(shape, PERIODS) >= bounded * (1 - 1e-9)).all()
