"""Soil names, correlations, strength and design values, against published numbers and closed forms."""

import numpy as np
import pandas as pd
import pytest

import microzone as mz
from microzone.features.soil_layers import soil_layer_tables, vs_sources
from microzone.soils.cone import behaviour_index
from microzone.soils.names import SOILS, describe, soil_codes
from microzone.soils.velocity import vs_from_cone, vs_from_spt
from tests.inputs.projects import PLACE, layers_of, load, said


def one_layer(folder, tests="", **values):
    values = {"bottom": 10, "vs": 200} | values
    text = f"borehole,x,y,{','.join(values)}\nA,{PLACE},{','.join(map(str, values.values()))}"
    return layers_of(folder, {"a.csv": text} | ({"b.csv": tests} if tests else {})).iloc[0]


@pytest.mark.parametrize(
    ("name", "soil"),
    [
        *((soil, soil) for soil in SOILS),
        ("СУПЕСЬ пылеватая пластичная", "sandy loam"),
        ("Щебенистый суглинок", "loam"),
        ("Галечниковый грунт с песчаным заполнителем", "gravel"),
        ("Песчаник выветрелый", "rock"),
        ("Насыпной грунт: песок", "fill"),
        ("Глина песчанистая", "clay"),
        ("MADE GROUND: Brown sandy GRAVEL", "fill"),
        ("Medium dense clayey SAND with bands of gravel", "sand"),
        ("limestone gravel", "gravel"),
        ("Weak grey MUDSTONE recovered as clay", "rock"),
        ("GP-GM", "gravel"),
        ("zwakZandigeKlei", "clay"),
        ("kleiigZand", "sand"),
    ],
)
def test_soil_names(name, soil):
    assert SOILS[describe(name).code] == soil


def test_a_name_gives_consistency_and_grade():
    assert describe("Глина полутвёрдая").liquidity_index == 0.125
    assert describe("суглинок текучепластичный").liquidity_index == 0.875
    assert describe("Песок средней крупности, средней плотности")[2:] == (3, 20)
    assert describe("medium dense coarse sand").sand_grade == 2


# The named soils of the NPP Geotek test site.
@pytest.mark.parametrize(("plasticity", "soil"), [(14, "loam"), (20, "clay"), (5, "sandy loam")])
def test_names_from_plasticity(tmp_path, plasticity, soil):
    layer = one_layer(
        tmp_path, liquid_limit=20 + plasticity, plastic_limit=20, water_content=21, density=1860
    )
    assert (layer["soil"], layer["soil_source"]) == (soil, "correlated")
    assert layer["liquidity_index"] == pytest.approx(1 / plasticity)
    assert soil != "loam" or layer["void_ratio"] == pytest.approx(0.752, abs=0.015)


def test_names_from_grading(tmp_path):
    layer = one_layer(tmp_path, coarser_2=16.4, coarser_05=33.3, coarser_025=66.2, coarser_01=83.9)
    assert (layer["soil"], layer["sand_grade"]) == ("sand", 3)


@pytest.mark.parametrize(
    ("correlation", "expected"),
    [
        ("brandenberg-2010", [225.7, 217.0, 230.6]),
        ("kwak-2015", [223.0, 225.1, 245.9]),
        ("imai-tonouchi-1982", [248.5] * 3),
    ],
)
def test_spt_correlations_at_20_blows_and_one_atmosphere(correlation, expected):
    vs, scatter = vs_from_spt(
        correlation, np.full(3, 20), np.full(3, 100), soil_codes(["sand", "silt", "clay"])
    )
    assert vs == pytest.approx(expected, rel=2e-3)
    assert scatter == pytest.approx([0.329, 0.285, 0.280], abs=1e-3)


def test_behaviour_index_at_one_atmosphere_needs_no_exponent():
    # Q = 100 and F = 1% on Robertson's chart.
    index = behaviour_index(*np.array([[10_150.0], [100], [150], [100]]))
    assert index == pytest.approx(np.hypot(3.47 - 2, 1.22))
    vs, _ = vs_from_cone(
        "robertson-2009", np.array([10_150]), np.array([100]), index, np.array([8]), np.array([150])
    )
    assert vs == pytest.approx(231.9, abs=0.2)


def test_plate_and_screw_plate(tmp_path):
    head = "borehole,depth,plate_pressure,plate_settlement,plate area (cm2),plate_type\n"
    steps = "A,2,100,2,5000,\nA,2,150,3.5,5000,\nA,2,200,5,5000,\nA,2,250,9,5000,\n"
    layer = one_layer(tmp_path, head + steps, soil="loam", void_ratio=0.7, liquidity_index=0.3)
    assert layer["modulus"] == pytest.approx((1 - 0.35**2) * 0.79 * 0.7979 * 100 / 3, rel=1e-3)
    assert (layer["modulus_method"], layer["phi_method"]) == ("plate", "appendix B")
    screw = one_layer(tmp_path, head + "A,5,150,2,600,винтовой", soil="sand")
    assert screw["modulus"] == pytest.approx(0.91 * 0.7 * 0.79 * 0.2764 * 75, rel=1e-3)


def test_oedometer_of_the_geotek_loam(tmp_path):
    # The study has 3.3 MPa with a Poisson's ratio of 0.36, and table 5.1 gives 4.
    layer = one_layer(tmp_path, soil="loam", void_ratio=0.75, liquidity_index=0.01, oedometer_modulus=5.5)
    assert layer["modulus"] == pytest.approx(3.3 * 4, rel=0.05)


def test_appendix_b_interpolates_and_never_extrapolates(tmp_path):
    layer = one_layer(tmp_path, soil="суглинок тугопластичный", void_ratio=0.7)
    assert layer[["cohesion", "phi", "modulus"]].tolist() == pytest.approx([25.5, 21.5, 16.5])
    assert set(layer[["cohesion_source", "phi_source", "modulus_source"]]) == {"assumed"}
    assert "phi" not in one_layer(tmp_path, soil="суглинок тугопластичный", void_ratio=1.0)
    assert "phi" not in one_layer(tmp_path, soil="глина текучая", void_ratio=0.8)
    assert one_layer(tmp_path, soil="песок мелкий", void_ratio=0.3, phi=30)["phi"] == 30


def test_static_and_dynamic_cones(tmp_path):
    layer = one_layer(tmp_path, soil="sand", cone_resistance=8)
    assert layer[["phi", "modulus", "modulus_source"]].tolist() == [32, 24, "correlated"]
    # 1120 N/cm × 0.48 × 0.84 × 17.86 blows / 10 cm is 8.06 MPa.
    layer = one_layer(tmp_path, soil="песок мелкий", dynamic_blows=17.86)
    assert layer[["phi", "modulus"]].tolist() == pytest.approx([35, 34.2], abs=0.1)


def test_design_values_by_students_t(tmp_path):
    cohesions, angles = [18, 20, 22, 24, 26, 28], [19, 20, 21, 21, 22, 23]
    tests = "".join(f"1,{cohesion},{phi}\n" for cohesion, phi in zip(cohesions, angles, strict=True))
    files = {
        "a.csv": f"borehole,x,y,bottom,vs,unit\nA,{PLACE},5,200,1\n,,,9,200,2\n,,,12,200,3",
        "b.csv": "unit,cohesion,phi\n" + tests + "2,10,23\n2,20,23\n3,40,18\n",
    }
    study = load(tmp_path, files)
    tables = soil_layer_tables(study)
    layers, error = tables["layers"], np.std(cohesions, ddof=1) / 6**0.5
    # Tables of t for five degrees of freedom give 1.156 at 0.85 and 2.015 at 0.95.
    assert list(layers["cohesion"]) == pytest.approx([23 - 1.156 * error, 15, 40], abs=0.01)
    assert list(layers["cohesion_1"][:2]) == pytest.approx([23 - 2.015 * error, 10], abs=0.01)
    assert layers["phi_1"][0] == pytest.approx(19.83, abs=0.02)
    assert list(tables["unit_values"]["tests"]) == [6, 6, 2, 2]
    assert "too few tests for design values (SP 22 5.3.17) take the mean of them: 2." in said(study)


def test_tests_of_clay_do_not_reach_the_sand_of_the_same_formation(tmp_path):
    files = {
        "a.csv": f"borehole,x,y,bottom,vs,unit,soil\nA,{PLACE},5,90,Q,clay\n,,,9,90,Q,sand\n,,,12,90,Q,clay",
        "b.csv": "borehole,depth,su\nA,2,40\n",
    }
    assert list(layers_of(tmp_path, files)["undrained_strength"].fillna(0)) == [40, 0, 40]


def test_each_source_of_vs_in_its_turn(tmp_path):
    rows = "4,200,,1,clay\n,,,5,,9,2,sand\n,,,6,,,1,clay\n,,,7,,,3,silt\n,,,8,,,4,gravel\n"
    files = {
        "a.csv": f"borehole,x,y,bottom,vs,spt_n,unit,soil\nA,{PLACE},{rows}",
        "b.csv": "soil,vs\nsilt,123",
    }
    study = load(tmp_path, files)
    layers = soil_layer_tables(study)["layers"]
    assert list(layers["vs_method"]) == ["given", "SPT", "unit", "soil name", "soil name"]
    assert list(layers["vs"][[2, 3]]) == pytest.approx([200, 123])
    assert layers["vs_scatter"][0] == 0 < layers["vs_scatter"][1] < layers["vs_scatter"][4]
    assert {name: values.item() for name, values in vs_sources(study).items()} == {
        "vs_source": "measured",
        "vs_measured": 0.5,
    }


def test_a_plain_frame_may_hold_blow_counts():
    frame = pd.DataFrame({"borehole": "A", "bottom": [3, 6], "vs": [150, None], "spt_n": [None, ">50"]})
    assert list(mz.Columns.from_table(frame).source_of("vs")) == [0, 1]
