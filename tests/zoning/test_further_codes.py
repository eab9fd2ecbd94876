"""The spectra of TBDY 2018, NTC 2018 and NZS 1170.5, against their own formulas and another program."""

import numpy as np
import pytest

from microzone.project.codes import CodeSettings, SpectrumShape
from microzone.zoning.codes import code_named, design_spectrum, shape_from_factors, shape_from_stratigraphy

# From norma-ntc 0.3.0, for a_g = 0.2 g, F0 = 2.4 and T_C* = 0.33 s.
NTC_PERIODS = np.array([0, 0.1, 0.3, 0.7, 1.5, 3.5])
NTC_SPECTRA = {
    "A": [0.2, 0.4545, 0.48, 0.2263, 0.1056, 0.031],
    "B": [0.24, 0.4625, 0.576, 0.3728, 0.174, 0.0511],
    "C": [0.2824, 0.5198, 0.6778, 0.4837, 0.2257, 0.0663],
    "D": [0.336, 0.5325, 0.8064, 0.8064, 0.386, 0.1134],
    "E": [0.2944, 0.5035, 0.7066, 0.5968, 0.2785, 0.0819],
}


def code(name, **changes):
    return code_named(name, CodeSettings(changes={name: changes}))


@pytest.mark.parametrize("category", NTC_SPECTRA)
def test_ntc_takes_its_rock_from_the_spectrum_or_from_the_user(category):
    rock = SpectrumShape(factor=0.2, plateau=2.4, corners=[0.11, 0.33, 2])
    other_rock = SpectrumShape(factor=0.2, corners=[0.15, 0.4, 2])
    given = code("ntc-2018", stratigraphic_factors={"rock_plateau": 2.4, "rock_corner": 0.33})
    for of_code, of_rock in ((code("ntc-2018"), rock), (given, other_rock)):
        shape = shape_from_stratigraphy(of_code.stratigraphic_factors, category, of_rock)
        assert design_spectrum(shape, NTC_PERIODS) == pytest.approx(NTC_SPECTRA[category], abs=6e-5)
    assert shape_from_stratigraphy(given.stratigraphic_factors, "S", rock) is None


@pytest.mark.parametrize(
    ("site_class", "ordinates"),
    [
        ("A", [1.0, 2.35, 1.6 * (0.5 / 1.2) ** 0.75, 1.05 / 2, 3.15 / 16]),
        ("B", [1.0, 2.35, 1.6 * (0.5 / 1.2) ** 0.75, 1.05 / 2, 3.15 / 16]),
        ("C", [1.33, 2.93, 2.0 * (0.5 / 1.2) ** 0.75, 1.32 / 2, 3.96 / 16]),
        ("D", [1.12, 3.0, 2.4 * (0.75 / 1.2) ** 0.75, 2.14 / 2, 6.42 / 16]),
        ("E", [1.12, 3.0, 3.0 / 1.2**0.75, 3.32 / 2, 9.96 / 16]),
    ],
)
def test_the_branches_of_nzs(site_class, ordinates):
    found = design_spectrum(code("nzs-1170-5").shapes[site_class], np.array([0, 0.25, 1.2, 2, 4]))
    assert found == pytest.approx(ordinates, rel=0.006)


def test_tbdy_has_factors_for_soft_soil_in_strong_shaking_and_a_long_corner():
    factors = code("tbdy-2018").site_factors
    short, long = 1.125 * 1.0, 0.35 * 2.6
    found = design_spectrum(shape_from_factors(factors, "ZE", 1.125, 0.35), np.array([0, 0.5, 2, 8]))
    assert found == pytest.approx([0.4 * short, short, long / 2, long * 6 / 64])
    assert shape_from_factors(factors, "ZF", 1, 0.3) is None


def test_the_new_zealand_code_may_be_named_with_its_point():
    assert CodeSettings(use="nzs-1170.5").use == ["nzs-1170-5"]
