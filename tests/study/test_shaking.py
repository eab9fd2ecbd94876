import json

import numpy as np
import pandas as pd
import pytest
import rasterio
from affine import Affine

import microzone as mz
from tests.support import ROOT, raster_at, read_layer
from tests.town import EAST, NORTH, at, write_town

STRONG = '[response]\nmethod = "equivalent-linear"\n'
ONE_LOG = "borehole,x,y,thickness,vs,density,soil\nR,400500,4500500,30,300,1800,sand\nR,,,,1000,2200,rock\n"


def record_text(seed, pga):
    """Synthetic: windowed, smoothed noise."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=1000), np.hanning(9), "same") * np.hanning(
        1000
    )
    return "dt = 0.01, in g\n" + "\n".join(f"{value:.6f}" for value in pga * noise / abs(noise).max())


RECORDS = {"a.txt": record_text(1, 0.1), "b.txt": record_text(2, 0.4)}


def boreholes(folder, settings, files=()):
    """The fields of the town's boreholes and of bare rock, and all the notes."""
    study = mz.open_project(write_town(folder, f"[hazard]\n{settings}", files=files))
    logs, xy = study.territory.evidence.logs, study.territory.evidence.xy
    fields = pd.DataFrame(study.analysis.evaluate(logs, np.vstack((xy, at(3500)))))
    return fields, " ".join(note.text for note in study.territory.notes)


def test_pga_alone_is_kept_on_rock_and_gives_an_intensity(tmp_path):
    fields, notes = boreholes(tmp_path, "pga = 0.102")
    rock = fields.iloc[-1]
    assert rock[["pga", "pga_ratio", "pgd_ratio", "fa_01_05"]].tolist() == pytest.approx([0.102, 1, 1, 1])
    assert rock[["sa_0_2", "sa_1_0"]].tolist() == pytest.approx([0.255, 0.102], rel=0.03)
    assert rock["increment_response"] < -0.5
    assert fields["intensity"].tolist() == pytest.approx(5.11 + 2.35 * np.log10(100 * fields["pgv"]))
    assert (fields["intensity"] == fields["intensity_shaking"]).all()
    # SP 14 has 0.102 g on rock and twice that on average soil at degree 8.
    assert rock["intensity_regional"] == pytest.approx(8, abs=0.3)
    assert "Faenza & Michelini" in notes
    assert "added to nothing" in notes


def test_a_given_intensity_keeps_its_increments_and_the_shaking_stands_beside_it(tmp_path):
    fields, notes = boreholes(tmp_path, "intensity = 8\npga = 0.15")
    assert fields["intensity"].tolist() == pytest.approx(8 + fields["intensity_increment"])
    difference = fields["intensity_shaking"] - fields["intensity"]
    assert fields["intensity_difference"].tolist() == pytest.approx(difference)
    assert "clash" not in notes


@pytest.mark.parametrize("hazard", ["intensity = 6\npga = 0.4", "intensity = 9\npga = 0.05"])
def test_an_intensity_and_an_acceleration_that_clash_get_a_warning(tmp_path, hazard):
    assert "clash" in boreholes(tmp_path, hazard)[1]


def test_degrees_beyond_the_relation_and_the_code_are_marked(tmp_path):
    study = mz.open_project(write_town(tmp_path, "[hazard]\npga = 0.75\nmagnitude = 7.5"))
    rock, soil = study.evaluate([at(3500), at(750)], "intensity", caveats=True).itertuples()
    assert rock.intensity < 9.5 < 10 < soil.intensity
    assert pd.isna(rock.intensity_caveat)
    assert "beyond the range of the relation" in soil.intensity_caveat
    assert "above degree 9" in soil.intensity_caveat


def test_intensity_alone_gives_an_acceleration(tmp_path):
    fields, notes = boreholes(tmp_path, "intensity = 9")
    assert fields["pga_rock"].tolist() == pytest.approx([0.204] * 4)
    assert "is derived from the intensity" in notes


def test_bands_pick_out_the_resonant_borehole(tmp_path):
    """A and B have periods of 0.4 and 0.8 s."""
    fields, _ = boreholes(tmp_path, "pga = 0.05")
    assert fields[["amplification_4_storeys", "amplification_10_storeys", "fa_07_11"]].idxmax().tolist() == [
        0,
        1,
        1,
    ]


@pytest.mark.parametrize("method", ["", STRONG], ids=["linear", "strong"])
def test_the_reference_ground_has_no_increment(tmp_path, method):
    fields, _ = boreholes(
        tmp_path, f'intensity = 8\n[intensity]\nmethod = "response"\n{method}', {"layers.csv": ONE_LOG}
    )
    assert fields.loc[0, ["increment_response", "intensity"]].tolist() == pytest.approx([0, 8], abs=1e-6)


@pytest.mark.parametrize(
    ("settings", "pga", "scaled"),
    [
        ("", 0.2, False),
        ("intensity = 7", 0.2, False),
        ("pga = 0.3", 0.3, True),
        ("pga = 0.3\nscale = false", 0.2, False),
        ("intensity = 8\nscale = true", 0.102, True),
    ],
)
def test_records_are_scaled_only_when_asked_and_then_it_is_said(tmp_path, settings, pga, scaled):
    fields, notes = boreholes(tmp_path, f'records = "*.txt"\n{settings}', RECORDS)
    rock = fields.iloc[-1]
    assert rock["pga"] == pytest.approx(pga, rel=1e-4)
    assert rock["pga_spread"] == pytest.approx(0 if scaled else np.log(4) / np.sqrt(2), abs=1e-4)
    assert ("are scaled to the rock acceleration" in notes) == scaled


def test_the_users_spectrum_is_met(tmp_path):
    table = {"rock.csv": "Период, с;Sa (g)\n0;0,2\n0,1;0,4\n0,2;0,5\n0,4;0,4\n1;0,15\n3;0,03\n"}
    rock = boreholes(tmp_path, 'spectrum = "rock.csv"', table)[0].iloc[-1]
    assert rock[["pga", "sa_0_2", "sa_1_0"]].tolist() == pytest.approx([0.2, 0.5, 0.15], rel=0.03)


def test_a_scenario_and_a_fault(tmp_path):
    line = {"type": "LineString", "coordinates": [at(-4500, -1e4), at(-4500, 1e4)]}
    fault = {
        "type": "Feature",
        "geometry": line,
        "properties": {},
        "crs": {"type": "name", "properties": {"name": "EPSG:32638"}},
    }
    x, y = at(250, 30_500)
    settings = f'magnitude = 6.8\nfaults = "fault.geojson"\nepicentre = {{ x = {x}, y = {y}, depth = 11 }}'
    fields, notes = boreholes(tmp_path, settings, {"fault.geojson": json.dumps(fault)})
    assert fields["near_fault_factor"].tolist() == [1.5, 1.2, 1.2, 1.2]
    assert fields.loc[0, ["pga_rock", "intensity_regional"]].tolist() == pytest.approx(
        [1.5 * 0.1065, 7.934], rel=1e-3
    )
    assert "Near faults" in notes


def test_magnitude_and_distance_alone(tmp_path):
    near, far = (
        boreholes(tmp_path, f"magnitude = 6.5\ndistance = {km}")[0]["pga_rock"][0] for km in (10, 80)
    )
    assert 0.15 < near < 0.35
    assert 0.015 < far < 0.05


def test_the_users_curves_are_used(tmp_path):
    curves = "soil,strain (%),G/Gmax,damping (%)\nsand,0.0001,0.25,5\nsand,1,0.25,5\n"
    fields, _ = boreholes(
        tmp_path, f'pga = 0.2\n{STRONG}curves = "curves.csv"', {"layers.csv": ONE_LOG, "curves.csv": curves}
    )
    assert fields["period_lengthened"].tolist() == pytest.approx([0.8, 0])


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (STRONG, "strength of the shaking is not given"),
        ("pga = 300", "[hazard] pga = 300 is not valid"),
        ("distance = 10", "a magnitude with"),
        ("magnitude = 7\nepicentre = { lon = 30.6, lat = 43.8 }", "too far"),
        ('records = "layers.csv"', "layers.csv"),
    ],
)
def test_a_faulty_hazard_is_explained(cli, tmp_path, settings, said):
    result = cli("run", write_town(tmp_path, f"[hazard]\n{settings}"), "--out", tmp_path / "out")
    assert result.code == 2
    assert said in result.err


@pytest.mark.usefixtures("undrawn")
def test_a_strong_run_maps_a_hazard_raster_strain_and_classes(cli, tmp_path):
    place = {"crs": "EPSG:32638", "transform": Affine(1000, 0, EAST, 0, -1000, NORTH + 1000), "nodata": -1}
    with rasterio.open(
        tmp_path / "pga.tif", "w", width=5, height=1, count=1, dtype="float32", **place
    ) as raster:
        raster.write(np.array([[0.9, 0.9, -1, 0.1, 0.1]]), 1)
    settings = f'[hazard]\npga = "pga.tif"\n{STRONG}[codes]\nuse = ["eurocode-8", "khachiyan"]'
    out = tmp_path / "out"
    result = cli("run", write_town(tmp_path, settings, cell_size=200), "--out", out)
    assert result.code == 0, result.err
    assert 'set method = "nonlinear"' in " ".join(result.out.split())
    assert raster_at(out, "pga", at(2500), at(3500)) == [None, pytest.approx(0.1)]
    assert raster_at(out, "response_valid", at(300), at(3500)) == [0, 1]
    assert read_layer(out, "boreholes")["class_eurocode_8"].tolist() == ["E", "C", "B"]
    assert read_layer(out, "polygons")["class_khachiyan"][:2].tolist() == ["III", "I"]


def test_site_saves_the_figure_the_numbers_and_an_accelerogram(cli, tmp_path):
    settings = f'[hazard]\nrecords = "a.txt"\n{STRONG}[codes]\nuse = "eurocode-8"'
    out = tmp_path / "A"
    result = cli("site", write_town(tmp_path, settings, files=RECORDS), "--borehole", "A", "--out", out)
    assert result.code == 0, result.err
    fields = json.loads((out / "site.json").read_text("utf-8"))["fields"]
    assert mz.read_record(out / "surface_a.csv").pga == pytest.approx(fields["pga"], rel=1e-4)
    assert pd.read_csv(out / "profile.csv")["strain"].max() == pytest.approx(fields["peak_strain"], rel=1e-4)
    assert pd.read_csv(out / "spectra.csv")["class_eurocode_8 (g)"].max() == pytest.approx(0.1 * 1.4 * 2.5)
    assert fields["rotation"] == pytest.approx(fields["pgv"] / fields["vs30"])
    assert (out / "site.png").stat().st_size > 50_000


@pytest.mark.parametrize(("east", "period"), [(1500, 0.1), (3500, 0)])
@pytest.mark.parametrize("hazard", ["", "[hazard]\nintensity = 7"])
def test_site_at_a_position(cli, tmp_path, hazard, east, period):
    assert cli("site", write_town(tmp_path, hazard), "--at", *at(east), "--out", tmp_path / "out").code == 0
    fields = json.loads((tmp_path / "out" / "site.json").read_text("utf-8"))["fields"]
    assert fields["period"] == pytest.approx(period, abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((), "one place"),
        (("--borehole", "Z"), "Use one of A, B, C"),
        (("--at", 1, 2), "outside"),
        (("--at", *at(4500)), "no evidence"),
    ],
)
def test_site_explains_a_place_that_it_cannot_show(cli, tmp_path, arguments, said):
    result = cli("site", write_town(tmp_path), *arguments, "--out", tmp_path / "out")
    assert result.code == 2
    assert said in result.err


def test_site_writes_the_sheet_of_a_demo_building(cli, tmp_path):
    result = cli("site", ROOT / "data" / "demo" / "project.toml", "--site", "Centre block", "--out", tmp_path)
    assert "resonance" in result.out
    assert "Centre block" in (tmp_path / "sheet.html").read_text("utf-8")
    assert json.loads((tmp_path / "site.json").read_text("utf-8"))["fields"]["period"] == pytest.approx(
        1.873, abs=1e-3
    )
