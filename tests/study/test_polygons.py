"""Polygons agree with their cells, and where there is no ground the terrain gives a Vs30."""

import numpy as np
import pandas as pd
import pytest
import rasterio
from affine import Affine

import microzone as mz
from microzone.features.overlay import PolygonCells
from microzone.features.polygon_cells import summarise_cells
from microzone.fields import field_named
from microzone.grid import Grid, Tile
from tests.study.polygon_checks import assert_polygons_agree_with_their_cells, centres_in
from tests.support import columns_of, read_layer, read_raster
from tests.town import BOREHOLES, EAST, NORTH, at, layer_table, write_town

NO_RANGES = "[uncertainty]\nrealisations = 0"
DRILLED_CLAY, SAND, UNDRILLED_CLAY, GRANITE, PEAT = range(5)


def compute(folder, settings=NO_RANGES, **town):
    mz.open_project(write_town(folder, settings, **town)).compute(folder / "out")
    return folder / "out"


def write_slope(folder):
    """A plane that rises by 0.018 m/m, with a hole in the north of the peat."""
    heights = np.tile(0.018 * np.arange(50, 5000, 100), (10, 1))
    heights[:2, 40:] = -9999
    place = {"crs": "EPSG:32638", "transform": Affine(100, 0, EAST, 0, -100, NORTH + 1000), "nodata": -9999}
    with rasterio.open(
        folder / "dem.tif", "w", width=50, height=10, count=1, dtype="float32", **place
    ) as dem:
        dem.write(heights, 1)
    return '[terrain]\npath = "dem.tif"\n'


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return compute(tmp_path_factory.mktemp("town"), f"[codes]\nuse = ['eurocode-8']\n{NO_RANGES}")


@pytest.fixture(scope="module")
def hillside(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hillside")
    study = mz.open_project(write_town(folder, write_slope(folder), cell_size=200))
    return study, study.compute(folder / "out")


def test_every_value_lies_among_those_of_the_cells(town):
    assert_polygons_agree_with_their_cells(town)
    sources = read_layer(town, "polygons")["values_from"].fillna("")
    assert sources.tolist() == ["logs and cells", "logs and cells", "cells", "cells", ""]


def test_own_boreholes_keep_their_mean_unless_it_is_beyond_all_the_cells(town):
    polygons = read_layer(town, "polygons")
    assert polygons.loc[DRILLED_CLAY, "period"] == pytest.approx(0.6)
    assert "period" not in polygons.loc[DRILLED_CLAY, "fields_from_cells"].split(", ")
    # The sand's one borehole is the shallowest place in the town.
    sand = polygons.loc[SAND]
    assert sand["period"] == pytest.approx(
        read_raster(town, "period")[centres_in(town, sand.geometry)].mean()
    )
    assert sand["period_min"] == pytest.approx(0.1)
    assert "period" in sand["fields_from_cells"].split(", ")


def test_an_undrilled_polygon_has_the_mean_the_range_and_the_curve_of_its_cells(town):
    clay = read_layer(town, "polygons").loc[UNDRILLED_CLAY]
    periods = read_raster(town, "period")[centres_in(town, clay.geometry)]
    assert clay["basis"] == "unit boreholes"
    assert clay[["period", "period_min", "period_max"]].tolist() == pytest.approx(
        [periods.mean(), periods.min(), periods.max()]
    )
    curves = read_layer(town, "curves")
    curve = curves[curves["curve"] == clay["curve"]].set_index("period")
    assert curve["mean"].idxmax() == pytest.approx(clay["peak_period"], rel=0.2)
    assert curve["maximum"].max() == pytest.approx(clay["amplification"], rel=0.1)


def test_with_no_cell_a_polygon_has_the_peak_of_the_mean_curve_of_its_logs(tmp_path):
    polygons = read_layer(compute(tmp_path, cell_size=0), "polygons")
    np.testing.assert_allclose(polygons["period"], [0.6, 0.1, 0.6, 0, np.nan])
    assert polygons["values_from"][:PEAT].tolist() == ["logs"] * 4
    columns = columns_of(*([(depth, 200, 1800, 0.02), (None, 1000, 2200, 0.01)] for depth in (20, 40)))
    mean = abs(mz.transfer_function(columns, np.geomspace(0.1, 20, 20_000))).mean(axis=0)
    assert polygons.loc[DRILLED_CLAY, "amplification"] == pytest.approx(mean.max(), rel=1e-3)


def test_a_polygon_between_the_centres_of_cells_keeps_the_values_of_its_logs(tmp_path):
    # The centres lie at 800, 2400 and 4000 m east, and at 300 m north.
    sand = read_layer(compute(tmp_path, cell_size=1600), "polygons").loc[SAND]
    assert sand["values_from"] == "logs"
    assert sand["period"] == pytest.approx(0.1)


def test_a_polygon_takes_the_doubts_of_its_cells(tmp_path):
    """The clay's boreholes are sound, but the undrilled clay lies beside a log that stops at 5 m."""
    short_log = layer_table([("C", 1950, 5, 400)], half_space=False).split("\n", 1)[1]
    out = compute(tmp_path, cell_size=250, files={"layers.csv": layer_table(BOREHOLES[:2]) + short_log})
    assert read_layer(out, "boreholes")["vs30_logged"].tolist() == [True, True, False]
    assert not read_layer(out, "polygons").loc[UNDRILLED_CLAY, "vs30_logged"]
    assert_polygons_agree_with_their_cells(out)


def test_blocks_add_up_and_the_sample_is_spread_over_the_polygon():
    grid = Grid(EAST, NORTH, 10, height=200, width=200)
    blocks = []
    for tile in grid.tiles():
        xy = grid.centres(tile)
        blocks.append(PolygonCells(np.zeros(len(xy), int), xy, {"period": xy[:, 0] - EAST}))
    statistics, sample = summarise_cells(blocks, [field_named("period")], 2, grid.cell_size)
    period = statistics["period"]
    np.testing.assert_allclose(
        [period.least, period.mean, period.greatest], [[5, np.nan], [1000, np.nan], [1995, np.nan]]
    )
    centre = grid.centres(Tile(0, 0, 200, 200)).mean(axis=0)
    in_each_quarter = (sample[["x", "y"]] > centre).value_counts()
    assert len(in_each_quarter) == 4
    assert in_each_quarter.between(3, 5).all()


def test_with_no_ground_there_is_a_vs30_from_slope_and_nothing_else(hillside):
    study, results = hillside
    xy = [at(4100, 300), at(4500, 900)]
    for table in (study.evaluate(xy), results.at(xy)):
        on_slope = table.iloc[0].dropna().to_dict()
        assert on_slope == {
            "vs30": pytest.approx(360, rel=0.01),
            "vs30_p16": pytest.approx(360 * np.exp(-0.43), rel=0.01),
            "vs30_p84": pytest.approx(360 * np.exp(0.43), rel=0.01),
            "vs30_basis": "slope",
            "vs30_logged": False,
        }
        assert table.iloc[1].isna().all()
    assert not study.has_ground(xy).any()
    assert study.evaluate([at(500)])["vs30_basis"][0] == "logged"


def test_a_vs30_from_slope_is_noted_and_counts_as_no_ground(hillside):
    _, results = hillside
    assert results.cells == 100
    assert results.layer("zones")["vs30_logged"].all()
    assert any("16% of the area" in text and "Allen & Wald" in text for text in results.record["warnings"])
    peat = results.layer("polygons").loc[PEAT]
    assert peat[["basis", "values_from", "vs30_basis"]].tolist() == ["no data", "cells", "slope"]
    assert not peat["vs30_logged"]
    assert pd.isna(peat[["period", "curve", "reaches_bedrock"]]).all()
    assert_polygons_agree_with_their_cells(results.folder)


def test_stable_crust_has_its_own_relation_and_the_area_bounds_it(tmp_path):
    study = mz.open_project(write_town(tmp_path, write_slope(tmp_path) + 'crust = "stable"'))
    vs30 = study.evaluate([at(4100, 300), at(5100, 300)], "vs30")["vs30"]
    np.testing.assert_allclose(vs30, [620, np.nan], rtol=0.02)
