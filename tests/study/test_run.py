import hashlib
import json
import subprocess
import sys

import numpy as np
import pytest
import rasterio

import microzone as mz
from tests.support import ROOT, raster_at, read_layer, read_raster
from tests.town import at, layer_table, write_town


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Город с пробелом")
    mz.run(write_town(folder, "[hazard]\nintensity = 8"), out=folder / "out")
    return folder / "out"


def test_boreholes_have_the_closed_form_results(town):
    boreholes = read_layer(town, "boreholes").set_index("borehole")
    assert boreholes["period"].to_dict() == pytest.approx({"A": 0.4, "B": 0.8, "C": 0.1})
    expected = 8 + 1.67 * np.log10(300 / 200) + np.exp(-0.04 * 9)
    assert boreholes.loc["A", "intensity"] == pytest.approx(expected)


def test_each_polygon_says_what_stands_for_it(town):
    polygons = read_layer(town, "polygons")
    assert polygons["basis"].tolist() == [
        "own boreholes",
        "own boreholes",
        "unit boreholes",
        "rock outcrop",
        "no data",
    ]
    np.testing.assert_allclose(polygons["period"][[0, 3, 4]], [0.6, 0, np.nan])
    assert polygons.loc[0, ["period_min", "period_max"]].tolist() == pytest.approx([0.4, 0.8])


@pytest.mark.usefixtures("undrawn")
def test_a_unit_with_no_borehole_takes_its_typical_column(tmp_path):
    typical = {"typical.csv": "unit,thickness,vs\npeat,5,50\npeat,,900\n"}
    mz.run(write_town(tmp_path, 'typical_columns = "typical.csv"', files=typical), out=tmp_path / "out")
    peat = read_layer(tmp_path / "out", "polygons").iloc[4]
    assert (peat["basis"], peat["period"]) == ("typical column", pytest.approx(0.4))
    assert raster_at(tmp_path / "out", "period", at(4500)) == pytest.approx([0.4], rel=1e-4)


def test_cells_are_solved_not_interpolated(town):
    """Midway between boreholes of 20 and 40 m, the modes must still be those of one real column."""
    first, second, depth = (
        raster_at(town, name, at(500))[0] for name in ("period", "period_2", "bedrock_depth")
    )
    assert 20 < depth < 40
    assert first == pytest.approx(4 * depth / 200, rel=0.1)
    assert second == pytest.approx(first / 3, rel=0.05)


def test_outcrop_is_rock_and_a_unit_with_no_evidence_is_no_data(town):
    assert raster_at(town, "period", at(3500), at(4500)) == [0, None]
    assert raster_at(town, "amplification", at(3500)) == [1]
    assert any("peat" in text for text in json.loads((town / "run.json").read_text("utf-8"))["warnings"])


def test_rasters_are_cloud_optimised_with_units(town):
    with rasterio.open(town / "rasters" / "period.tif") as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert (raster.units, raster.nodata, raster.crs.to_epsg(), raster.res) == (
            ("s",),
            -9999,
            32638,
            (100, 100),
        )


def test_the_record_holds_the_hash_of_each_input(town):
    record = json.loads((town / "run.json").read_text("utf-8"))
    assert (
        record["inputs"]["layers.csv"]
        == hashlib.sha256((town.parent / "layers.csv").read_bytes()).hexdigest()
    )
    assert record["counts"]["cells"] == read_raster(town, "period").count()


def test_no_rasters_for_a_cell_size_of_zero(tmp_path):
    mz.run(
        write_town(tmp_path, cell_size=0, files={"layers.csv": layer_table(half_space=False)}),
        out=tmp_path / "out",
    )
    assert not (tmp_path / "out" / "rasters").exists()
    assert (tmp_path / "out" / "maps" / "period.png").is_file()
    assert read_layer(tmp_path / "out", "boreholes")["bedrock_depth"].isna().all()


def test_the_demo_holds_the_published_gyumri_column(demo):
    centre = read_layer(demo, "boreholes").set_index("borehole").loc["gyumri-centre"]
    assert centre[["period", "period_2", "period_3"]].tolist() == pytest.approx(
        [1.873, 0.759, 0.462], abs=1e-3
    )
    assert (demo / "maps" / "intensity.png").is_file()


def test_help_imports_nothing_heavy():
    probe = "import sys, microzone.cli; print(sorted({'numpy', 'pandas', 'pydantic'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", probe], cwd=ROOT, text=True).strip() == "[]"
