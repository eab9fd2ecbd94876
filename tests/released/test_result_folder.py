"""A result folder as commit 863ca89 wrote it for the synthetic project in format_1.

The archive has all of the folder but its map sheets and its report, which nothing reads back.
"""

import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

import microzone as mz
from microzone.engine.hashes import file_hash
from microzone.results.folder import files_in

FORMAT_1 = Path(__file__).parent / "format_1"


def unpack(folder):
    with zipfile.ZipFile(FORMAT_1 / "results.zip") as archive:
        archive.extractall(folder)
    for name in json.loads((folder / "run.json").read_text("utf-8"))["files"]:
        if not (folder / name).exists():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text("drawn by the first release")
    return folder


@pytest.fixture
def old(tmp_path):
    return unpack(tmp_path / "Старые результаты")


def test_it_opens_whole_and_stays_unchanged(old):
    before = {name: file_hash(old / name) for name in files_in(old)}
    results = mz.open_results(old)
    assert results.crs.to_epsg() == 32638
    assert all(len(results.layer(name)) for name in results.layer_names)
    assert {"boreholes", "zones", "sites", "checks", "measurements"} <= set(results.layer_names)
    assert results.layer("boreholes")["period"].tolist() == pytest.approx([0.4, 0.8, 0.3])
    assert results.raster_names == sorted(path.stem for path in old.glob("rasters/*.tif"))
    at_school = results.at([(400_300, 4_500_300)]).iloc[0]
    assert at_school["pga_rock"] == pytest.approx(0.15)
    assert at_school["class_sp_14"] in ("II", "III", "IV")
    assert results.raster("period").rio.crs.to_epsg() == 32638
    assert {name: file_hash(old / name) for name in files_in(old)} == before


def test_its_stored_flags_give_caveats_even_to_an_intensity_that_had_none(old):
    record = json.loads((old / "run.json").read_text("utf-8"))
    assert mz.open_results(old).flags_of("intensity") == ("water_known",)
    assert mz.open_results(old).flags_of("pga_mean") == ("response_valid",)
    assert "response_valid" in mz.open_results(old).flags_of("period_lengthened")
    record["settings"]["intensity"]["method"] = "response"
    (old / "run.json").write_text(json.dumps(record), encoding="utf-8")
    assert "response_valid" in mz.open_results(old).flags_of("intensity")


def test_its_period_is_still_a_lower_bound_where_bedrock_was_not_reached(old):
    with rasterio.open(
        old / "rasters" / "reaches_bedrock.tif", "r+", IGNORE_COG_LAYOUT_BREAK="YES"
    ) as raster:
        raster.write(np.zeros_like(raster.read()))
    found = mz.open_results(old).at((400_300, 4_500_300), caveats=True).iloc[0]
    assert found["period_caveat"] == found["period_2_caveat"] == "Lower bound: bedrock not reached"
    assert found["amplification_caveat"] == "Provisional: bedrock not reached"


def test_it_is_exported(old, cli):
    assert cli("export", old, "--to", "geojson").code == 0
    assert (old / "export" / "geojson" / "zones.geojson").is_file()


def test_a_rerun_into_it_keeps_every_raster_layer_and_field(old, tmp_path):
    released = mz.open_results(unpack(tmp_path / "kept"))
    (old / "notes.txt").write_text("the user's own")
    record = mz.run(FORMAT_1 / "project.toml", old)
    assert (record["format_version"], record["settings"]["format_version"]) == (1, 1)
    assert (old / "notes.txt").exists()
    assert set(released.record["files"]) <= set(record["files"])
    assert set(released.record) <= set(record)
    assert (old / "report.html").read_text("utf-8").startswith("<!")

    rerun = mz.open_results(old)
    for name in released.raster_names:
        np.testing.assert_array_equal(rerun.raster(name).isnull(), released.raster(name).isnull(), name)
    for name in released.layer_names:
        assert set(released.layer(name).columns) <= set(rerun.layer(name).columns), name
    # The ground below the short log C is a corrected result. What the logs show themselves is the same.
    before = pd.DataFrame(released.layer("boreholes")).drop(columns="geometry").query("borehole != 'C'")
    after = pd.DataFrame(rerun.layer("boreholes")).loc[before.index, before.columns]
    pd.testing.assert_frame_equal(after, before, rtol=1e-4, atol=1e-6)
    # There are more checks now, and the screen of sliding no longer passes.
    was, now = (results.layer("checks").set_index("check")["verdict"] for results in (released, rerun))
    assert now[was.index].to_dict() == was.to_dict() | {"seismic_sliding": "not checked"}


def test_a_raster_that_only_a_later_release_knows_is_read_as_plain_numbers(old):
    record = json.loads((old / "run.json").read_text("utf-8"))
    record["grid"]["rasters"]["novelty.tif"] = ""
    (old / "run.json").write_text(json.dumps(record), encoding="utf-8")
    (old / "rasters" / "novelty.tif").write_bytes((old / "rasters" / "period.tif").read_bytes())
    found = mz.open_results(old).at((400_300, 4_500_300), caveats=True).iloc[0]
    assert found["novelty"] == found["period"]


def test_a_folder_of_a_later_format_is_refused(old):
    record = json.loads((old / "run.json").read_text("utf-8"))
    (old / "run.json").write_text(json.dumps(record | {"format_version": 2}), encoding="utf-8")
    with pytest.raises(mz.InputError, match="Upgrade microzone"):
        mz.open_results(old)
