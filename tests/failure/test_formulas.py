"""Slopes, collapse, lateral spread and the rise of water, against hand calculations."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from microzone.failure.slopes import newmark_displacement, slope_stability
from microzone.failure.spreading import lateral_spread
from microzone.hazard.scenario import Scenario, equivalent_distance
from microzone.inputs import surface
from tests.failure.plain import DENSE, LOOSE, REFRACTION, along, open_plain, write_shapes, write_surface
from tests.support import columns_of
from tests.town import at

GAMMA = 2000 * 9.80665 / 1000


def stability(slope, water, thickness=4, **strength):
    columns = columns_of([(thickness, 200, 2000), (None, 1000)], water_depth=water, **strength)
    return slope_stability(columns, np.array([float(slope)]), 10)


def test_a_slope_of_sand_dry_and_with_seepage():
    dry = stability(20, 50, phi=32, cohesion=0)
    assert dry.safety == pytest.approx([np.tan(np.radians(32)) / np.tan(np.radians(20))])
    assert dry.yield_acceleration == pytest.approx([np.tan(np.radians(32 - 20))])
    wet = stability(20, 0, phi=32, cohesion=0)
    assert wet.safety == pytest.approx(dry.safety / 2, rel=1e-3)
    assert (wet.yield_acceleration, wet.is_complete) == (0, True)


def test_clay_slips_at_its_base_or_at_the_deepest_surface():
    for thickness, depth in ((4, 4), (30, 10)):
        found = stability(15, 50, thickness, undrained_strength=40, soil="clay")
        assert found.safety == pytest.approx([40 / (GAMMA * depth * 0.25)], rel=1e-3)


def test_a_slope_with_no_strength_or_no_water_table_is_not_complete():
    assert np.isnan(stability(20, 5).safety)
    assert not stability(20, 5).is_complete
    assert not stability(20, np.nan, phi=30, cohesion=5).is_complete


@given(st.floats(5, 40), st.floats(0, 6), st.floats(10, 40), st.floats(1, 30))
def test_a_slope_yields_at_no_acceleration_exactly_when_it_is_unstable(slope, water, phi, cohesion):
    found = stability(slope, water, phi=phi, cohesion=cohesion)
    assert (found.safety > 1) == (found.yield_acceleration > 0)
    assert stability(slope, water / 2, phi=phi, cohesion=cohesion).safety <= found.safety


def test_level_ground_does_not_slide():
    assert newmark_displacement(np.array([0.1]), np.array([0.3]), np.array([1.0])) == 0


def test_the_slopes_of_a_terrain_model_that_is_read_in_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(surface, "_MOST_PIXELS", 12_000)
    monkeypatch.setattr(surface, "_PIXELS_AT_ONCE", 5_000)

    def height(east, north):
        ridge = np.maximum(200 - np.tan(np.radians(35)) * abs(east - 3050), 0)
        return np.tan(np.radians(25)) * np.clip(east - 1000, 0, 700) + ridge

    terrain = {"path": write_surface(tmp_path / "dem.tif", height)}
    study = open_plain(tmp_path, {250: ["4,200,2000,sand,30,30,0"]}, water=20, terrain=terrain)
    assert any("blocks of 3 by 3" in text for text in study.notes["assumptions"])
    names = ["slope_safety", "yield_acceleration", "newmark_displacement", "pga", "topographic_factor"]
    found = along(study, [350, 1350, 3050], names)
    assert found["topographic_factor"].tolist() == [1, 1.2, 1.4]
    assert found["slope_safety"][:2].tolist() == pytest.approx([10, 1.238], rel=1e-3)
    ratio = np.tan(np.radians(5)) / found["pga"][1]
    by_hand = 10 ** (0.215 + 2.341 * np.log10(1 - ratio) - 1.438 * np.log10(ratio)) / 100
    assert found["newmark_displacement"][:2].tolist() == pytest.approx([0, by_hand], rel=1e-3)


def test_collapse_under_own_weight_and_its_type(tmp_path):
    logs = {
        250: ["20,250,1600,loess,,22,20,,0.02,100"],
        1250: ["6,250,1600,loess,,22,20,,0.02,100", "10,300,1900,clay"],
        2250: ["10,250,1600,Суглинок просадочный"],
        3250: ["10,250,1600,Суглинок непросадочный"],
        3950: REFRACTION,
    }
    study = open_plain(tmp_path, logs, water=40, ground_failure={"max_distance": 400})
    found = along(study, logs, ["collapse_type", "collapse_own_weight", "collapse_complete"])
    assert found["collapse_type"].fillna("").tolist() == ["II", "I", "not tested", "not collapsible", ""]
    by_hand = 0.02 * (20 - 100 / (1.6 * 9.80665)) * 1.25
    assert found["collapse_own_weight"].tolist() == pytest.approx(
        [by_hand, 0, np.nan, 0, np.nan], nan_ok=True, abs=1e-4
    )
    assert found["collapse_complete"][:3].tolist() == [True, True, False]


def test_peat_organic_soil_and_fill_are_not_blended_away(tmp_path):
    marsh = ["2.5,150,1700,made ground", "1.5,60,1100,peat", "2,110,1600,organic silt", *DENSE]
    meadow = ["0.4,120,1500,почва гумусированная", *DENSE]
    study = open_plain(tmp_path, {250: marsh, 650: meadow})
    found = along(study, [250, 450, 650], ["peat_thickness", "organic_thickness", "fill_thickness"])
    assert found.to_numpy().ravel() == pytest.approx([1.5, 3.5, 2.5, 0.75, 1.75, 1.45, 0, 0, 0.4])


def test_youds_two_equations_and_their_range():
    # lg D = −16.213 + 10.724 − 1.406·lg 23.89 − 0.24 + 0.338·lg 2 + 0.540·lg 5 + 3.413·lg 90 − 0.795·lg 0.3
    soil = np.full(3, 5**0.54 * 90**3.413 * 0.3**-0.795)
    slope = np.array([2, 2, 9.0])
    spread, is_in_range = lateral_spread(soil, 7, np.full(3, 20), slope, np.array([np.nan, 15, np.nan]))
    assert np.log10(spread[:2]) == pytest.approx([-0.102, -0.102 - 0.5 + 0.696 - 0.102], abs=0.003)
    assert is_in_range.tolist() == [True, True, False]
    scenario = Scenario(7, (0, 0), 10, "western-usa", 50)
    assert equivalent_distance(7, scenario.pga(np.array([[20_000, 0]]))) == pytest.approx([20], rel=1e-3)


def test_ground_spreads_towards_a_bank_where_it_liquefies(tmp_path):
    bank = write_shapes(
        tmp_path / "bank.gpkg", [shapely.LineString([at(0, 600), at(4000, 600)])], height=["2,5"]
    )
    settings = {"ground_failure": {"free_faces": bank, "max_distance": 400}, "hazard": {"distance": 20}}
    found = along(
        open_plain(tmp_path, {250: LOOSE, 1250: DENSE}, **settings), [250, 1250, 3050], "lateral_spread"
    )
    soil = np.array([7**0.54 * 100**3.413 * 0.27**-0.795])
    by_hand, _ = lateral_spread(soil, 7, np.array([20]), np.array([np.nan]), np.array([5]))
    assert found["lateral_spread"].tolist() == pytest.approx([by_hand[0], 0, np.nan], nan_ok=True, abs=1e-4)


def test_a_rise_is_a_higher_water_table_but_never_one_above_the_surface(tmp_path):
    logs = {250: LOOSE, 650: LOOSE}
    fields = ["water_depth", "increment_water", "liquefaction_index", "allowable_pressure"]
    higher = along(open_plain(tmp_path, logs, water=2), [250, 450], fields)
    risen = open_plain(tmp_path, logs, water=5, groundwater={"rise": 3})
    np.testing.assert_allclose(along(risen, [250, 450], fields), higher, rtol=1e-6)

    rise = write_surface(
        tmp_path / "rise.tif", lambda east, _: np.where(east < 3000, abs(east) / 250, np.nan)
    )
    mapped = open_plain(tmp_path, logs, water=5, groundwater={"rise": rise})
    found = along(mapped, [250, 750, 2050, 3550], ["water_depth", "water_depth_present", "waterlogging"])
    assert found["water_depth"].tolist() == pytest.approx([4, 2, 0, 5])
    assert found["water_depth_present"].tolist() == pytest.approx([5] * 4)
    assert found["waterlogging"].tolist()[:2] == ["not waterlogged", "would be waterlogged"]
    assert any("taken not to rise" in text for text in mapped.notes["warnings"])
    assert along(open_plain(tmp_path, logs, water=2.9), [250], "waterlogging").iloc[0, 0] == "waterlogged"
