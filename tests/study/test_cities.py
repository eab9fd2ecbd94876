"""Real cities, through the command line, on coarse grids."""

import numpy as np
import pandas as pd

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


def test_christchurch_periods_are_lower_bounds(cli, shared, tmp_path):
    out, said = map_city(cli, tmp_path, shared / "christchurch", "EPSG:2193", "crystalline", 500)
    soil = read_raster(out, "period").filled(0) > 0
    assert soil.sum() > 500
    assert not read_raster(out, "reaches_bedrock")[soil].any()
    assert "530 of 530 logs stop above bedrock" in said
