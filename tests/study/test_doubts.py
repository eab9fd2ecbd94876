"""What is computed from a doubtful value is doubtful."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

import microzone as mz
from microzone.field import Field, flag
from microzone.fields import field_named
from microzone.products import storeys
from microzone.products.product import Product
from tests.support import write_files
from tests.town import BOREHOLES, at, geology, layer_table, write_town

GENERIC = "Provisional: bedrock not reached; generic profile below the logs"
STRAINED = "Provisional: strain beyond the method"
# Synthetic: deep soft clay in the west, which strong shaking takes beyond 1% strain, and rock in the east.
LAYERS = """borehole,x,y,water_depth,bottom,soil,vs,density,liquidity_index,phi,cohesion,modulus
W1,400200,4500500,2,35,clay,125,1800,0.4,18,25,12
W1,,,,,rock,1100,2300,,,,
W2,400700,4500300,2,32,clay,125,1800,0.4,18,25,12
W2,,,,,rock,1100,2300,,,,
E1,401700,4500500,2,3,gravel,500,2000,,38,1,45
E1,,,,,rock,1100,2300,,,,
"""
SITES = """site,borehole,width,depth,load,storeys,seismic_load,seismic_shear
soft,W1,2,1.5,150,3,160,20
hard,E1,2,1.5,150,3,160,20
"""
PROJECT = """crs = "EPSG:32638"
[boreholes]
path = "layers.csv"
[geology]
path = "geology.geojson"
rock_units = ["granite"]
[grid]
cell_size = 100
[hazard]
intensity = 9
pga = 0.42
[response]
method = "equivalent-linear"
[intensity]
method = "response"
[foundations]
seismic_factor = 0.6
[sites]
path = "sites.csv"
[parcels]
path = "parcels.gpkg"
"""
SOFT = at(220, 520)
HARD = at(1720, 520)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strained")
    shapes = shapely.buffer(shapely.points([SOFT, HARD]), 15)
    gpd.GeoDataFrame({"lot": ["soft", "hard"]}, geometry=shapes, crs=32638).to_file(folder / "parcels.gpkg")
    files = {"project.toml": PROJECT, "layers.csv": LAYERS, "sites.csv": SITES}
    return write_files(folder, files | {"geology.geojson": geology(("clay", "granite"))})


@pytest.fixture(scope="module")
def strained(project):
    mz.run(project, project.parent / "out")
    return mz.open_results(project.parent / "out")


def test_the_intensity_of_strained_clay_has_a_caveat(strained):
    soft, hard = strained.at([SOFT, HARD], ["peak_strain", "intensity"], caveats=True).itertuples()
    assert soft.peak_strain > 0.01 > hard.peak_strain
    assert soft.intensity_caveat == STRAINED
    assert pd.isna(hard.intensity_caveat)

    strain = strained.raster("peak_strain").to_numpy()
    summary = strained.record["summary"]["fields"]
    assert summary["intensity"]["caveat"] == STRAINED
    share = np.mean(strain[np.isfinite(strain)] > 0.01)
    assert summary["intensity"]["caveat_share"] == pytest.approx(share, abs=0.001)
    assert "caveat" not in summary["period"]


@pytest.mark.parametrize("name", ["boreholes", "zones", "parcels", "sites"])
def test_the_features_that_rest_on_it_say_so(strained, name):
    layer = strained.layer(name)
    soft, hard = (layer.distance(shapely.Point(xy)).idxmin() for xy in (SOFT, HARD))
    assert layer["intensity_caveat"][[soft, hard]].fillna("").tolist() == [STRAINED, ""]


def test_the_seismic_checks_that_go_by_it_say_so(strained):
    notes = strained.layer("checks").set_index(["check", "site"])["note"].loc["seismic_bearing"]
    assert "intensity that this check goes by is provisional" in notes["soft"]
    assert "provisional" not in notes["hard"]
    assert strained.layer("sites").set_index("site")["shaking_valid"].to_dict() == {
        "soft": False,
        "hard": True,
    }
    valid = strained.layer("checks").set_index(["site", "check"])["shaking_valid"]["soft"]
    assert (valid["seismic_bearing"], valid["settlement"]) == (False, True)


def test_the_maps_hatch_it(strained):
    hatched = strained.layer("caveats").set_index("flag").geometry["strain_in_range"]
    assert hatched.contains(shapely.Point(SOFT))
    assert not hatched.contains(shapely.Point(HARD))
    with closing(sqlite3.connect(strained.folder / "microzone.gpkg")) as database:
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles"))
    assert "NOT &#34;strain_in_range&#34;" in styles["zones"]
    assert "NOT &#34;strain_in_range_worst&#34;" in styles["parcels"]
    assert "NOT &#34;shaking_valid&#34;" in styles["sites"]
    assert STRAINED in (strained.folder / "rasters" / "intensity.qml").read_text("utf-8")
    assert STRAINED in (strained.folder / "report.html").read_text("utf-8")

    def stripes(sheet):
        grey = np.asarray(Image.open(strained.folder / "maps" / f"{sheet}.png").convert("L"), int)
        return (np.abs(np.diff(grey, axis=1)) > 40).sum()

    assert min(stripes("zones"), stripes("intensity")) > 1.5 * stripes("period")


def test_the_sheet_of_a_place_says_so(project, cli, tmp_path):
    done = cli("site", project, "--borehole", "W1", "--out", tmp_path)
    assert any("Site intensity" in line and "provisional" in line for line in done.out.splitlines())
    caveats = json.loads((tmp_path / "site.json").read_text("utf-8"))["caveats"]
    assert caveats["intensity"] == caveats["pga_vertical"] == STRAINED
    assert "period" not in caveats


def test_a_new_product_inherits_the_doubts_of_what_it_needs_and_sees_nothing_else(project):
    study = mz.open_project(project)
    damage = Product(
        (Field("damage", "Damage", "", ""),), ("intensity", "vs30"), lambda **seen: {"damage": seen}
    )
    analysis = replace(study.analysis, products=(*study.analysis.products, damage))
    assert set(analysis.flags_of("damage")) == {
        "reaches_bedrock",
        "ground_supported",
        "strain_in_range",
        "within_strength",
        "converged",
        "reference_in_range",
        "degree_in_code",
        "vs30_logged",
    }
    xy = np.array([SOFT], float)
    assert set(analysis.evaluate(study.columns_at(xy), xy, ["damage"])["damage"]) == {"intensity", "vs30"}


def test_a_yes_or_no_map_passes_doubts_on_like_any_other(project):
    analysis = mz.open_project(project).analysis
    strong = Product((flag("strong", "Strong", ""),), ("pga",), dict)
    design = Product((Field("design", "Design", "", ""),), ("strong",), dict)
    analysis = replace(analysis, products=(*analysis.products, strong, design))
    assert analysis.flags_of("design") == analysis.flags_of("pga") != ()


def test_a_misspelt_need_is_an_error_and_not_a_missing_map(project, monkeypatch):
    monkeypatch.setattr(storeys, "products", lambda _: [Product(storeys.FIELDS, ("shaken_soils",), dict)])
    with pytest.raises(LookupError, match="shaken_soils"):
        mz.open_project(project)


def test_a_reference_column_beyond_the_method_puts_even_rock_in_doubt(project):
    study = mz.open_project(project, changes={"intensity": {"reference_vs": 110}})
    found = study.evaluate(HARD, ["pga", "intensity"], caveats=True).iloc[0]
    assert pd.isna(found["pga_caveat"])
    assert found["intensity_caveat"].startswith("Provisional: reference column beyond the method")


def test_the_range_of_a_shaken_field_is_doubtful_where_its_realisations_are(project):
    study = mz.open_project(project, changes={"uncertainty": {"realisations": 4}})
    found = study.evaluate([SOFT], ["pga_p84", "period_p84", "probability_8"], caveats=True).iloc[0]
    assert found["pga_p84_caveat"] == f"{STRAINED}; a realisation is beyond the method"
    assert found["probability_8_caveat"] == found["pga_p84_caveat"]
    assert pd.isna(found["period_p84_caveat"])


@pytest.mark.parametrize(
    ("method", "caveat"),
    [
        ("rigidity", None),
        ("rigidity+water", "Lower bound: water table not known"),
        ("rigidity+water+resonance", f"{GENERIC}; water table not known"),
        ("response", GENERIC),
    ],
)
def test_the_intensity_has_the_doubts_of_its_own_terms(tmp_path, method, caveat):
    short_dry_logs = layer_table(BOREHOLES, half_space=False).replace("water_depth", "remark")
    settings = f'[hazard]\nintensity = 8\n[intensity]\nmethod = "{method}"'
    study = mz.open_project(write_town(tmp_path, settings, files={"layers.csv": short_dry_logs}))
    found = study.evaluate(at(250), ["period", "intensity"], caveats=True).iloc[0]
    assert found["period_caveat"] == GENERIC
    assert found.get("intensity_caveat") == caveat


def test_every_product_is_wired_to_things_that_exist(project):
    changes = {"uncertainty": {"realisations": 4}, "codes": {"use": ["khachiyan", "sp-14"]}}
    analysis = mz.open_project(project, changes=changes).analysis
    given = [(name, product.is_for_map) for product in analysis.products for name in product.gives]
    assert len(given) == len(set(given))
    for product in analysis.products:
        # A misspelt need would silently leave a product out.
        assert all(field.name in analysis.mapped_fields for field in product.fields)
        assert all(field_named(field.name).unit == field.unit for field in product.fields)
        assert all(flag in analysis.mapped_fields and field_named(flag).doubt for flag in product.doubts)
