import numpy as np
import pytest

from microzone.errors import InputError
from microzone.project.codes import CodeSettings
from microzone.zoning.classes import SiteMeasures, acceleration_factor, classify
from microzone.zoning.codes import class_field, code_named, design_spectrum, shape_from_factors, shape_of
from tests.support import columns_of

ROCK = (None, 900, 2200)
THIN = [(5, 180, 1800), (10, 300, 1900), ROCK]


def code(name, **changes):
    return code_named(name, CodeSettings(changes={name: changes}))


def class_of(name, log, liquefaction=None, changes=(), **layers):
    classes, measures = class_field(name).classes, SiteMeasures(columns_of(log, **layers), liquefaction)
    return classes[classify(code(name, **dict(changes)), classes, measures)[0]]


@pytest.mark.parametrize(
    ("name", "log", "expected"),
    [
        ("eurocode-8", THIN, "E"),
        ("eurocode-8", THIN[:-1], "C"),
        ("eurocode-8", [(3, 500), (None, 1500)], "A"),
        ("eurocode-8", [(7, 600), (None, 1500)], "B"),
        ("eurocode-8", [(40, 360), ROCK], "C"),
        ("eurocode-8", [(40, 170), ROCK], "D"),
        ("eurocode-8", [(40, 90), ROCK], "S1"),
        ("asce-7-16", THIN, "C"),
        ("asce-7-16", [ROCK], "B"),
        ("asce-7-16", [(4, 700), (None, 2000)], "C"),
        ("asce-7-22", THIN, "CD"),
        ("asce-7-22", [(10, 500)], "D"),
        ("asce-7-22", [(20, 500)], "C"),
        ("tbdy-2018", THIN, "ZC"),
        ("tbdy-2018", [ROCK], "ZB"),
        ("tbdy-2018", [(3.5, 700), (None, 2500)], "ZC"),
        ("tbdy-2018", [(40, 250), ROCK], "ZD"),
        ("tbdy-2018", [(40, 170), ROCK], "ZE"),
        ("ntc-2018", THIN, "E"),
        ("ntc-2018", [(3, 120), (None, 800)], "A"),
        ("ntc-2018", [(8, 500), (None, 2000)], "B"),
        ("ntc-2018", [(28, 170), (None, 800)], "E"),
        ("ntc-2018", [(31, 300), ROCK], "C"),
        ("ntc-2018", [(40, 170), ROCK], "D"),
        ("ntc-2018", [(40, 90), ROCK], "S"),
        ("nzs-1170-5", THIN, "C"),
        ("nzs-1170-5", [(None, 1600)], "A"),
        ("nzs-1170-5", [(2, 400), (None, 2500)], "B"),
        ("nzs-1170-5", [(44, 300), ROCK], "C"),
        ("nzs-1170-5", [(46, 300), ROCK], "D"),
        ("nzs-1170-5", [(11, 150), ROCK], "E"),
        ("sp-14", [ROCK], "I"),
        ("sp-14", THIN, "II"),
        ("sp-14", [(11, 240, 1900), ROCK], "III"),
        ("khachiyan", [ROCK], "I"),
        ("khachiyan", [(35, 300), ROCK], "II"),
        ("khachiyan", [(45, 300), ROCK], "III"),
        ("khachiyan", [(300, 600), ROCK], "IV"),
        ("armenia", [(None, 1500)], "I"),
        ("armenia", [(30, 500), ROCK], "III"),
        ("armenia", [(150, 700), ROCK], "IV"),
    ],
)
def test_classes_by_velocity_and_profile(name, log, expected):
    assert class_of(name, log) == expected


@pytest.mark.parametrize(
    ("name", "layers", "expected"),
    [
        ("asce-7-16", {"soil": "peat"}, "F"),
        ("asce-7-22", {"plasticity_index": 80}, "F"),
        ("asce-7-22", {"plasticity_index": 30, "water_content": 45, "undrained_strength": 20}, "E"),
        ("asce-7-22", {"plasticity_index": 30, "water_content": 45}, "D"),
        ("eurocode-8", {"liquefaction": np.array([3.0])}, "S2"),
        ("eurocode-8", {"liquefaction": np.array([0.0])}, "C"),
        ("sp-14", {"liquefaction": np.array([3.0])}, "IV"),
        ("sp-14", {"changes": {"limits": {"vs30": [700, 300, 150]}}}, "III"),
    ],
)
def test_rules_and_changes(name, layers, expected):
    assert class_of(name, [(35, 260, 1900), ROCK], **layers) == expected


@pytest.mark.parametrize(
    "changes", [{"limit": {}}, {"limits": {"vs30": [9, 8, 7, 6]}}, {"rules": [{"gives": "V"}]}, {"limits": 3}]
)
def test_a_faulty_change_is_refused(changes):
    with pytest.raises(InputError, match="changes to sp-14"):
        code("sp-14", **changes)


def test_k0_follows_table_2_4():
    places, levels = np.array([0, 0, 2, 3, 3]), np.array([0.05, 0.2, 0.2, 0.05, 0.5])
    factors = acceleration_factor(code("khachiyan"), class_field("khachiyan").classes, places, levels)
    assert factors == pytest.approx([0.3, 0.7, 1.2, 2.0, 0.9])


@pytest.mark.parametrize(
    ("name", "site", "magnitude", "expected"),
    [
        ("eurocode-8", "C", 7, [1.15, 1.15 * 1.375, 1.15 * 2.5, 1.15 * 1.5, 1.15 * 3 / 16]),
        ("eurocode-8", "D", 5, [1.8, 1.8 * 1.75, 1.8 * 1.875, 1.8 * 0.75, 1.8 * 0.9 / 16]),
        ("sp-14", "II", 7, [1, 1.75, 2.5, 2.5 * 0.4**0.5, 0.8]),
        ("armenia", "II", 7, [1, 1.5, 2.5, 1.66, 1.66 / 4**0.8]),
        ("armenia", "IV", 7, [1, 1.375, 2.5, 2.15, 2.15 / 4 ** (2 / 3)]),
    ],
)
def test_design_spectra(name, site, magnitude, expected):
    shape = shape_of(code(name), site, magnitude)
    assert design_spectrum(shape, np.array([0, 0.05, 0.4, 1, 4])) == pytest.approx(expected, rel=0.003)


def test_asce_factors_and_where_they_end():
    factors = code("asce-7-16").site_factors
    assert design_spectrum(shape_from_factors(factors, "D", 0.5, 0.2), np.array([0.2, 1])) == pytest.approx(
        [0.7, 0.44]
    )
    assert shape_from_factors(factors, "E", 0.5, 0.2) is None
