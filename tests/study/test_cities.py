"""Real cities, through the command line, on coarse grids."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.blind import brussels, christchurch, oakland
from benchmarks.blind.trial import folds
from tests.study.polygon_checks import assert_polygons_agree_with_their_cells
from tests.support import read_layer, read_raster, write_files


def map_city(cli, folder, city, crs, rock_unit, cell_size):
    project = f"""
crs = "{crs}"
boreholes.path = '{city / "layers.csv"}'
geology.path = '{city / "geology.gpkg"}'
geology.rock_units = ["{rock_unit}"]
grid.cell_size = {cell_size}
"""
    result = cli("run", write_files(folder, {"project.toml": project}), "--out", folder / "out")
    assert result.code == 0, result.err
    return folder / "out", " ".join(result.out.split())


def test_oakland_has_the_published_vs30(cli, shared, tmp_path):
    out, said = map_city(cli, tmp_path, shared / "oakland", "EPSG:32610", "Bedrock", 400)
    published = pd.read_csv(shared / "oakland" / "published_vs30.csv", index_col=0)["vs30"]
    boreholes = read_layer(out, "boreholes").set_index("borehole")
    deep = boreholes[boreholes["log_depth"] >= 30]
    assert len(deep) == 140
    np.testing.assert_allclose(deep["vs30"], published[deep.index], rtol=0.01)
    assert "Pleistocene" in said
    assert_polygons_agree_with_their_cells(out)


@pytest.mark.usefixtures("undrawn")
def test_christchurch_rests_on_a_generic_profile_and_says_so(cli, shared, tmp_path):
    out, said = map_city(cli, tmp_path, shared / "christchurch", "EPSG:2193", "crystalline", 800)
    period = read_raster(out, "period").filled(0)
    soil = period > 0
    assert soil.sum() > 200
    assert not read_raster(out, "reaches_bedrock")[soil].any()
    assert not read_raster(out, "ground_supported")[soil].any()
    assert (period >= read_raster(out, "period_least"))[soil].all()
    assert "530 of 530 logs stop above bedrock" in said


def test_christchurch_honours_its_stations(shared, tmp_path):
    city = christchurch.open_city(tmp_path)
    stations = christchurch.read_stations()
    study = city.study(stations=stations, **christchurch.CONES, **christchurch.GEOLOGY)
    mapped = study.evaluate(stations[["x", "y"]], ["period", "period_basis"])
    assert mapped["period"].tolist() == pytest.approx(stations["period"].tolist(), rel=0.1)
    assert set(mapped["period_basis"]) == {"measured period"}


def test_shallow_cones_leave_the_period_that_deep_profiles_show(shared):
    before, after = oakland.periods_without_and_with_cones()
    assert np.log(after["period"] / before["period"]).abs().quantile(0.9) < 0.15


def test_brussels_has_its_bedrock_kriged_as_an_elevation(shared, tmp_path):
    places = brussels.read_places()
    given, left_out = next(folds(places))
    logs = brussels.logs_of(given, brussels.NAMED_SOIL)
    study = brussels.open_city(places, tmp_path).study(logs, given, **brussels.TERRAIN)
    assert study.territory.ground.model.bedrock.proven_surface.trial.prefers_elevation
    depth = study.evaluate(left_out[["x", "y"]], "bedrock_estimate")["bedrock_estimate"]
    assert np.sqrt(np.mean(np.log(depth / left_out["bedrock_depth"]) ** 2)) < 0.27
