"""What a site's verdict takes from beyond its own row: the logs nearby, other footings and the earthquake."""

import numpy as np
import pytest
from pytest import approx

import microzone as mz
from microzone.features.site_ground import logs_around
from microzone.views.sheets import write_site_sheet
from tests.foundations.town import (
    DENSE_SAND,
    FIRM_LOAM,
    GRANITE,
    LOAM,
    PAD,
    STRIP,
    X,
    Y,
    ground,
    on_own_logs,
    results_of,
    write_town,
)

PEAT = {"soil": "peat", "vs": 70, "density": 1100, "phi": 10, "cohesion": 10, "modulus": 1}
GRID = {f"B{row}{column}": (300 * column, 300 * row) for row in range(3) for column in range(5)}


def at(name, east, north, site):
    return {"site": name, "x": X + east, "y": Y + north} | site


def test_a_site_between_boreholes_is_also_checked_on_the_logs_around_it(tmp_path, cli):
    logs = dict.fromkeys(GRID, LOAM)
    logs["B11"] = ground((2, FIRM_LOAM), (3.5, PEAT), (25, FIRM_LOAM))
    logs["B04"] = ground((25, FIRM_LOAM | {"phi": 17}))
    # Neither a shallow pit nor a profile of Vs alone is evidence against a site.
    logs["B24"] = ground((1, FIRM_LOAM), under=None)
    logs["B23"] = ground((25, {"vs": 250}))
    sites = [
        at("near peat", 420, 300, STRIP),
        at("farther", 500, 300, STRIP),
        at("by a sound log", 590, 300, STRIP),
        at("own log", 360, 360, STRIP | {"borehole": "B12"}),
        at("by a pit", 1050, 450, STRIP),
        at("sized", 1050, 100, {"depth": 1.5, "load": 400}),
        {"site": "sized on the weaker log", "borehole": "B04", "depth": 1.5, "load": 400},
    ]
    project = write_town(tmp_path, logs, sites, positions=GRID)
    found, checks, warnings = results_of(project)
    assert found["verdict"].tolist() == ["incomplete"] * 2 + ["pass"] * 5
    assert found["adverse_logs"].tolist() == ["B11"] * 2 + [""] * 5
    assert found["not_checked"]["farther"] == "nearby_logs"
    assert "Log B11: weak_layer" in checks["note"]["farther", "nearby_logs"]
    assert found["width"]["sized"] == found["width"]["sized on the weaker log"]
    assert any("borehole of their own: near peat" in warning for warning in warnings)

    write_site_sheet(mz.open_project(project), "farther", tmp_path / "sheet.html")
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    to_supply, not_applicable = (
        page.split("<h2>Inputs")[0].split("Not checked: what to supply")[1].split("Does not")
    )
    assert "drill a borehole" in to_supply and "B11" in to_supply
    assert "Flotation and uplift" in not_applicable and "Design resistance" not in not_applicable


def test_a_town_on_bare_rock_takes_the_strength_of_its_logs(tmp_path):
    logs = dict.fromkeys(("A", "B"), ground(under=GRANITE))
    sites = [at("between", 150, 0, PAD), PAD | {"site": "on A", "borehole": "A"}]
    found, checks, _ = results_of(write_town(tmp_path, logs, sites))
    assert found["verdict"].tolist() == ["pass", "pass"]
    assert checks["capacity"]["between", "bearing"] == approx(0.8 * 50_000 * 4 / 1.15)


def test_a_shallow_log_does_not_hide_a_deep_one():
    line = np.array([[10.0, 0], [100, 0]])
    site = np.zeros((1, 2))
    assert logs_around(site, line, np.array([15.0, 15]))[1].tolist() == [0]
    assert logs_around(site, line, np.array([2.0, 15]))[1].tolist() == [0, 1]


def test_the_footings_of_one_building_must_settle_alike(tmp_path):
    light = PAD | {"load": 50}
    heavy = PAD | {"load": 850}
    sites = [
        at("A1", 0, 0, light | {"building": "A"}),
        at("A2", 6, 0, heavy | {"building": "a"}),
        at("B1", 100, 0, PAD | {"building": "B"}),
        at("B2", 106, 0, heavy | {"building": "B"}),
        at("C", 200, 0, light | {"building": "C"}),
        at("D", 206, 0, heavy | {"building": "D"}),
        at("unnamed 1", 300, 0, light),
        at("unnamed 2", 306, 0, heavy),
        at("E1", 400, 0, PAD | {"building": "E"}),
        PAD | {"site": "E2", "building": "E"},
        at("F1", 500, 0, light | {"building": "F", "differential_limit": 0.01}),
        at("F2", 506, 0, heavy | {"building": "F", "structure": "unstressed"}),
    ]
    found, checks, _ = results_of(
        write_town(tmp_path, {"1": LOAM}, [site | {"borehole": "1"} for site in sites])
    )
    assert found["verdict"].tolist() == ["fail"] * 2 + ["pass"] * 4 + ["incomplete"] * 4 + ["pass"] * 2
    row = checks.loc["A1"].loc["differential_settlement"]
    assert row["demand"] == approx((found["settlement"]["A2"] - found["settlement"]["A1"]) / 6)
    assert row["capacity"] == 0.002


def test_steps_and_neighbours_of_unknown_load(tmp_path):
    clay = ground((25, FIRM_LOAM | {"soil": "clay", "phi": 10, "cohesion": 45, "liquidity_index": 0.2}))
    frictionless = ground((25, FIRM_LOAM | {"phi": 0, "cohesion": 12}))
    sites = [
        at("upper", 0, 0, PAD | {"load_factor": 1.2, "borehole": "clay"}),
        at("lower", 4, 0, PAD | {"depth": 2.32, "borehole": "clay"}),
        at("above a pit", 100, 0, PAD | {"borehole": "clay"}),
        at("pit", 103, 0, {"shape": "square", "width": 2, "depth": 4, "borehole": "clay"}),
        at("flat step", 200, 0, PAD | {"borehole": "frictionless"}),
        at("far below", 212, 0, PAD | {"depth": 2.4, "borehole": "frictionless"}),
    ]
    _, checks, _ = results_of(write_town(tmp_path, {"clay": clay, "frictionless": frictionless}, sites))
    steps = checks.xs("footing_step", level="check")
    assert steps["verdict"].to_dict() == dict.fromkeys(["upper", "above a pit", "flat step"], "fail")
    by_hand = [2 * (0.17633 + 45 / (1.2 * 180)), 0.17633 + 45 / 180, 10 * 12 / 180]
    assert steps["capacity"].tolist() == approx(by_hand, rel=1e-4)
    assert "has no load" in checks["note"]["above a pit", "settlement"]


@pytest.mark.parametrize(
    ("header", "names", "buildings"),
    [("building,id", ["A", "B"], ["A", "B"]), ("Здание,Фундамент", ["1", "2"], ["A", "B"])],
)
def test_a_column_of_buildings_names_the_sites_unless_another_does(tmp_path, header, names, buildings):
    project = write_town(tmp_path, {"1": LOAM}, [])
    (tmp_path / "sites.csv").write_text(f"{header},borehole\nA,1,1\nB,2,1\n", encoding="utf-8")
    layer = mz.open_project(project).features.sites.layer
    assert (layer["site"].tolist(), layer["building"].tolist()) == (names, buildings)


def test_a_screen_can_raise_a_doubt_but_passes_no_site(tmp_path):
    sand = ground((25, DENSE_SAND | {"vs": 320, "phi": 36, "modulus": 60}))
    chimney = {"shape": "circle", "width": 8, "depth": 3, "load": 6000, "height": 60, "structure": "chimney"}
    chimney |= {"building_period": 1}
    cases = {
        "no loads": (sand, STRIP | {"building_period": 2}),
        "only a vertical load": (sand, STRIP | {"building_period": 2, "seismic_load": 200}),
        "chimney": (sand, chimney),
        "chimney with a shear alone": (sand, chimney | {"seismic_shear": 600}),
        # e = 24000/9016 is over a third of the side of the equal square, 7.09 m.
        "chimney with its moment": (sand, chimney | {"seismic_shear": 600, "seismic_moment": 24_000}),
        "too heavy": (sand, STRIP | {"seismic_load": 5000}),
        "own loads": (sand, STRIP | {"seismic_shear": 30, "seismic_moment": 20}),
    }
    sites, checks, _ = on_own_logs(tmp_path, cases, "intensity = 9")
    assert sites["verdict"].tolist() == ["incomplete"] * 4 + ["fail", "fail", "pass"]
    clear, doubt, none = "no doubt raised", "doubt raised", "not screened"
    assert sites["screen_result"].tolist() == [clear, clear, doubt, doubt, none, doubt, none]
    assert "Give seismic_shear" in checks["note"]["no loads", "seismic_sliding"]


def test_strong_shaking_calls_for_the_checks_whatever_the_intensity_says(tmp_path):
    cases = {"no loads": (LOAM, STRIP), "own loads": (LOAM, STRIP | {"seismic_shear": 150})}
    sites, checks, warnings = on_own_logs(tmp_path, cases, "intensity = 6\npga = 0.4")
    assert (sites["intensity"] < 6.5).all() and (sites["design_intensity"] >= 9).all()
    assert sites["verdict"].tolist() == ["incomplete", "fail"]
    assert checks["verdict"]["own loads", "seismic_sliding"] == "fail"
    assert any("differ by a degree or more" in warning for warning in warnings)


def test_liquefaction_is_checked_at_the_acceleration_of_the_intensity_if_that_is_more(tmp_path):
    def site_on(blows):
        sand = DENSE_SAND | {"vs": 170, "spt_n": blows}
        log = ground((3, FIRM_LOAM | {"undrained_strength": 80}), (12, sand), (40, FIRM_LOAM), water=2)
        return log, STRIP | {"load": 100, "seismic_shear": 10}

    cases = {"medium": site_on(16), "dense": site_on(45), "Vs alone": site_on(None)}
    sites, checks, _ = on_own_logs(tmp_path, cases, "intensity = 8\npga = 0.03")
    assert sites["design_pga"].tolist() == approx(0.102 * 2 ** (sites["intensity"].to_numpy() - 7))
    assert sites["liquefaction_index"]["medium"] == 0
    assert checks.xs("liquefaction", level="check")["verdict"].tolist() == ["fail", "pass", "fail"]


@pytest.mark.parametrize("hazard", ["intensity = 7", "pga = 0.1"])
def test_sound_sites_pass_an_earthquake_by_either_method(tmp_path, hazard):
    loads = {"seismic_shear": 15, "seismic_moment": 10}
    rock = {"soil": "granite", "vs": 1500, "rock_strength": 50_000}
    cases = {
        "sand": (ground((25, DENSE_SAND | {"phi": 38})), STRIP | loads | {"width": 2}),
        "clay": (ground((25, FIRM_LOAM | {"undrained_strength": 120}), water=1), STRIP | loads),
        "rock": (ground((1, FIRM_LOAM), under=rock), STRIP | loads | {"base_friction": 0.6}),
    }
    sites, checks, _ = on_own_logs(tmp_path, cases, hazard)
    assert sites["verdict"].tolist() == ["pass"] * 3
    assert len(checks.xs("seismic_bearing", level="check")) == 3
