"""The regional hazard, and the response to a hazard level, against hand calculations."""

import numpy as np
import pytest
import shapely

import microzone as mz
from microzone.hazard.components import other_components
from microzone.hazard.design_spectra import code_spectrum
from microzone.hazard.level import HazardLevel, InputMotion
from microzone.hazard.regional import RegionalHazard
from microzone.notes import Notes
from microzone.project.codes import CodeSettings
from microzone.project.shaking import ResponseSettings
from microzone.response.methods import RESPONSE_METHODS
from microzone.zoning.codes import code_named
from tests.support import columns_of

HERE = np.zeros((1, 2))
PERIODS = np.array([0.2, 1.0])
MOTION = mz.RvtMotion(np.geomspace(0.1, 20, 64), np.full(64, 0.01), duration=8)
SOFT_MOTION = mz.RvtMotion(np.geomspace(0.1, 20, 64), np.geomspace(0.05, 0.001, 64), duration=8)
SOIL = [(20, 200, 1800, 0.02), (None, 1000, 2200, 0.01)]


def regional(intensity=None, pga=None, faults=None):
    return RegionalHazard(intensity, pga, faults, soil_over_rock=2.5, intensity_7_acceleration=0.1)


def level_of(pga, *motions):
    return HazardLevel(regional(pga=pga), 7.0, tuple(InputMotion("", one, one.pga) for one in motions))


def method_named(name):
    return RESPONSE_METHODS[name](ResponseSettings(), {})


def test_acceleration_doubles_with_each_degree():
    hazard = regional(intensity=9)
    assert hazard.soil_acceleration(HERE) == pytest.approx([0.4])
    assert hazard.pga(HERE) == pytest.approx([0.16])
    assert regional(intensity=6).soil_acceleration(HERE) == pytest.approx([0.05])


def test_an_acceleration_alone_gives_no_intensity_to_add_an_increment_to():
    hazard = regional(pga=0.16)
    assert not hazard.has_intensity
    assert np.isnan(hazard.intensity(HERE))
    assert hazard.acceleration_degree(hazard.soil_acceleration(HERE)) == pytest.approx([9])


def test_a_fault_raises_the_acceleration_but_not_a_given_intensity():
    faults = np.array([shapely.LineString([(1000, -5000), (1000, 5000)])])
    hazard = regional(intensity=9, faults=faults)
    assert hazard.pga(HERE) == pytest.approx([1.5 * 0.16])
    assert hazard.intensity(HERE) == pytest.approx([9])


@pytest.mark.parametrize("name", RESPONSE_METHODS)
def test_bare_rock_moves_as_the_outcrop_by_every_method(name):
    level = level_of(0.3, MOTION, SOFT_MOTION)
    method = method_named(name)
    response = level.respond(method, columns_of([(None, 1000)]), HERE, PERIODS)
    assert response.surface.pga == pytest.approx([0.3], rel=1e-4)
    assert response.surface.spectrum == pytest.approx(level.rock_motion(HERE, PERIODS).spectrum, rel=1e-4)
    assert method.holds(response).all()


def test_two_motions_give_their_geometric_mean_and_sample_spread():
    method = method_named("equivalent-linear")
    column = columns_of(SOIL)
    first, second = (
        level_of(0.2, one).respond(method, column, HERE, PERIODS) for one in (MOTION, SOFT_MOTION)
    )
    both = level_of(0.2, MOTION, SOFT_MOTION).respond(method, column, HERE, PERIODS)
    assert both.surface.pgv == pytest.approx(np.sqrt(first.surface.pgv * second.surface.pgv))
    assert both.strain == pytest.approx(np.sqrt(first.strain * second.strain))
    assert both.stress == pytest.approx(np.sqrt(first.stress * second.stress))
    assert both.layers.vs == pytest.approx(np.sqrt(first.layers.vs * second.layers.vs))
    assert both.layers.damping == pytest.approx(np.sqrt(first.layers.damping * second.layers.damping))
    ln_ratio = np.log(first.surface.pga / second.surface.pga)
    assert both.spread.pga == pytest.approx(np.abs(ln_ratio) / np.sqrt(2))


def test_the_stress_just_under_the_surface_accelerates_the_soil_above_it():
    response = level_of(0.1, SOFT_MOTION).respond(
        method_named("equivalent-linear"), columns_of(SOIL), HERE, PERIODS
    )
    weight_above = 1800 * 9.81 * response.layers.thickness[0] / 2 / 1000
    assert response.stress[0] == pytest.approx(weight_above * response.surface.pga[0], rel=0.05)


@pytest.mark.parametrize(
    ("code", "site_class", "plateau"),
    [
        # EN 1998-1, table 3.2: S = 1.15 on the acceleration of rock.
        ("eurocode-8", "C", 2.5 * 1.15 * 0.16),
        # SP 14: category II has the acceleration of average soil.
        ("sp-14", "II", 2.5 * 0.4),
        # ASCE 7-16, table 11.4-1: Fa = 1.4 at Ss = 0.5.
        ("asce-7-16", "D", 1.4 * 0.5),
    ],
)
def test_a_code_spectrum_has_its_plateau(code, site_class, plateau):
    level = HazardLevel(regional(intensity=9), 7.0, ())
    periods = np.array([0.1, 0.2, 0.3, 1.0, 2.0])
    rock = np.array([0.3, 0.5, 0.45, 0.2, 0.1])
    spectrum = code_spectrum(code_named(code, CodeSettings()), site_class, level, HERE, periods, rock)
    assert spectrum[2] == pytest.approx(plateau)
    if code == "asce-7-16":
        # Table 11.4-2: Fv = 2.2 at S1 = 0.2.
        assert spectrum[3] == pytest.approx(2.2 * 0.2)


def test_the_other_components_follow_khachiyan_and_newmark():
    assert other_components(0.4, 0.5, 250, Notes()) == pytest.approx(
        {"pga_vertical": 0.2, "pga_vertical_near": 0.296, "rotation": 0.002}
    )
