"""Several hazard levels in one run, with their zones and design spectra."""

import re
import shutil

import numpy as np
import pytest
import rasterio

import microzone as mz
from microzone.response import surface
from tests.outputs.test_qgis import open_in_qgis
from tests.support import read_raster
from tests.town import at, write_town

LEVELS = """
[uncertainty]
realisations = 4
[codes]
use = ["sp-14", "tbdy-2018", "ntc-2018", "nzs-1170.5"]
[hazard]
magnitude = 7
[[hazard.levels]]
name = "A"
return_period = 500
intensity = 8
[[hazard.levels]]
name = "2% <in> 50"
return_period = 2475
pga = 0.3
magnitude = 7.5
"""
RARE = "2% <in> 50"
FIELDS = ["pga", "sa_1_0", "intensity", "intensity_p84", "probability_9", "class_sp_14", "period"]
PLACES = [at(250, 550), at(1550, 550), at(3550, 550)]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return write_town(tmp_path_factory.mktemp("levels"), LEVELS)


@pytest.fixture(scope="module")
def results(project):
    mz.run(project, project.parent / "out")
    return mz.open_results(project.parent / "out")


def test_each_level_is_what_a_project_of_its_own_would_give(project, results):
    assert results.level_names == ["A", RARE]
    for name, hazard in (("A", {"intensity": 8}), (RARE, {"pga": 0.3, "magnitude": 7.5})):
        alone = mz.open_project(project, changes={"hazard": {"levels": None, **hazard}}).evaluate(
            PLACES, FIELDS
        )
        for found in (
            results.at_level(name).at(PLACES, FIELDS),
            mz.open_project(project).at_level(name).evaluate(PLACES, FIELDS),
        ):
            assert found.pop("class_sp_14").tolist() == alone["class_sp_14"].tolist()
            np.testing.assert_allclose(found, alone[found.columns], rtol=1e-5)


def test_a_further_level_stores_and_draws_only_what_depends_on_it(results):
    rasters = {path.stem for path in results.folder.glob("rasters/2_in_50/*.tif")}
    assert {"pga", "intensity", "intensity_p84"} <= rasters
    assert not {"period", "vs30", "intensity_increment", "intensity_difference"} & rasters
    assert "intensity_difference" in set(results.raster_names) - set(results.at_level(RARE).raster_names)
    sheets = {path.stem for path in results.folder.glob("maps/2_in_50/*.png")}
    assert {"zones", "pga", "design_spectra_1"} <= sheets
    assert "period" not in sheets
    with rasterio.open(results.folder / "rasters/2_in_50/pga.tif") as raster:
        assert (raster.tags()["hazard_level"], raster.tags()["return_period"]) == (RARE, "2475 years")
    by_level = results.layer("borehole_levels").groupby("level")["pga_rock"].agg(["size", "mean"])
    assert by_level.loc[["A", RARE]].to_numpy().ravel() == pytest.approx([3, 0.102, 3, 0.3])


def test_the_linear_method_solves_the_transfer_functions_once(project, monkeypatch):
    solved = []
    fill_transfer = surface.fill_transfer

    def counting(first, last, *rest):
        solved.append(last - first)
        fill_transfer(first, last, *rest)

    monkeypatch.setattr(surface, "fill_transfer", counting)
    study = mz.open_project(project)
    values, _ = study.analysis.evaluate_mapped(
        study.territory.ground, np.array(PLACES, float), ["pga", "2_in_50/pga"]
    )
    assert sum(solved) == 3
    assert (values["2_in_50/pga"] > 2 * values["pga"]).all()


def test_the_design_acceleration_is_that_of_the_degree_or_the_row_says_why_not(results):
    zones = results.layer("zone_levels")
    assert (
        zones.groupby("level")["zone_id"].agg(list).tolist()
        == [results.layer("zones")["zone_id"].tolist()] * 2
    )
    of_degree = 0.102 * 2.0 ** (zones["intensity"] - 7)
    given = zones["level"] == "A"
    assert zones["design_pga"][given].tolist() == pytest.approx(
        np.fmax(of_degree, zones["computed_pga"])[given]
    )
    scaled = zones["spectrum_scale"] > 1.01
    assert scaled[given].any()
    assert not scaled[~given].any()
    remark = zones["remark"].fillna("")
    assert remark[scaled].str.contains("is scaled by").all()
    apart = np.abs(np.log2(zones["design_pga"] / of_degree)) > 0.5
    assert (remark.str.contains("is that of degree") == apart).all()
    by_category = 8 + zones["class_sp_14"].map({"I": -1, "II": 0, "III": 1, "IV": 1})
    disagrees = (by_category != zones["intensity"])[given]
    assert (remark[given].str.contains("Soil category") == disagrees).all()
    assert (remark.str.contains("No borehole") == (zones["borehole_count"] == 0)).all()
    assert (zones["borehole_count"] == 0).any()


def test_a_design_spectrum_has_its_corners_and_a_cut_peak_is_warned_of(results):
    zones = results.layer("zone_levels").set_index(["zone_id", "level"])
    warned = " ".join(text for text in results.record["warnings"] if "cuts off a peak" in text)
    for key, rows in results.layer("design_spectra").groupby(["zone_id", "level"]):
        zone = zones.loc[key]
        period = rows["period"].to_numpy()
        by_hand = np.select(
            [period < zone.corner_b, period < zone.corner_c],
            [np.interp(period, [0, zone.corner_b], [zone.design_pga, zone.plateau]), zone.plateau],
            zone.plateau * zone.corner_c / np.fmax(period, 1e-9) / np.fmax(period / zone.corner_d, 1),
        )
        assert rows["acceleration"].tolist() == pytest.approx(by_hand)
        assert (rows["acceleration"] > 0.93 * rows["rock"]).all()
        if (rows["computed"] > 1.1 * rows["acceleration"]).any():
            assert re.search(rf"\b{key[0]}\b", warned)
        assert (
            rows[["code_sp_14", "code_tbdy_2018", "code_ntc_2018", "code_nzs_1170_5"]].notna().all(axis=None)
        )
    assert warned


def test_the_report_and_qgis_state_each_level(results, tmp_path):
    page = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "Level A, return period 500 years; regional intensity 8" in page
    assert "Level 2% &lt;in&gt; 50, return period 2475 years" in page
    assert "The two intensities differ by over a degree" in page
    assert "Faenza &amp; Michelini" in page
    opened = open_in_qgis(results.folder, tmp_path)
    titles = ["Level A, return period 500 years", f"Level {RARE}, return period 2475 years"]
    assert opened.groups["Maps"][:2] == titles
    assert all(layer["valid"] for layer in opened.layers.values())
    rare = results.at_level(RARE).layer("zones")
    assert opened.layers["microzone_zones_2"]["count"] == len(rare)
    assert opened.layers["microzone_zones_2"]["legend"][0] == str(rare["intensity"].min())


def test_a_rerun_keeps_the_rasters_of_every_level_and_drops_those_of_a_level_that_has_gone(
    project, results, tmp_path
):
    out = shutil.copytree(results.folder, tmp_path / "out")
    kept = mz.open_project(project, changes={"zones": {"period_limits": []}}).compute(out)
    assert kept.record["grid"]["tiles_solved"] == 0
    assert read_raster(out, "2_in_50/pga_rock").max() == pytest.approx(0.3)
    mz.open_project(project, changes={"hazard": {"levels": None, "pga": 0.1}}).compute(out)
    assert not list(out.rglob("2_in_50"))


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ('name = "a"\npga = 0.1\n[[hazard.levels]]\nname = "A"\npga = 0.2', "a name of its own"),
        ('name = "A"\npga = 0.1\n[[hazard.levels]]\nname = "B"', "not given for level B"),
        ("pga = 0.1\n[[hazard.levels]]\npga = 7", "row 13.*pga in level 2 = 7 is not valid"),
        ('name = "A"\ndistance = 10', "a magnitude with the epicentre or distance in level A"),
    ],
)
def test_a_faulty_level_is_named(tmp_path, levels, message):
    with pytest.raises(mz.InputError, match=message):
        mz.open_project(write_town(tmp_path, f"[[hazard.levels]]\n{levels}"))


def test_a_level_replaces_what_it_cannot_share_and_a_weaker_rare_one_is_warned_of(tmp_path):
    settings = """[hazard]
magnitude = 6
epicentre = { x = 410000, y = 4500000 }
[[hazard.levels]]
return_period = 475
[[hazard.levels]]
return_period = 2475
distance = 100
"""
    study = mz.open_project(write_town(tmp_path, settings))
    assert study.level_names == ["475", "2475"]
    assert any("Level 2475 has a longer return period" in text for text in study.notes["warnings"])
    found = study.evaluate(PLACES, ["intensity", "intensity_shaking"])
    assert found["intensity"].tolist() == found["intensity_shaking"].tolist()
