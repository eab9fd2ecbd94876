"""The check that the written polygons agree with the written rasters."""

import numpy as np
import pandas as pd
import rasterio
import shapely

from microzone.fields import field_named
from tests.support import read_layer, read_raster


def centres_in(out, shape):
    """Which cells have their centre in a shape."""
    with rasterio.open(out / "rasters" / "period.tif") as raster:
        row, column = np.indices(raster.shape)
        x, y = raster.transform @ (column + 0.5, row + 0.5)
    return shapely.contains_xy(shape, x, y)


def assert_polygons_agree_with_their_cells(out):
    polygons = read_layer(out, "polygons")
    names = [path.stem for path in (out / "rasters").glob("*.tif") if path.stem in polygons]
    rasters = {name: read_raster(out, name) for name in names}
    assert {"period", "amplification", "peak_period", "vs30_basis"} <= set(names)
    for _, polygon in polygons.iterrows():
        inside = centres_in(out, polygon.geometry)
        for name, raster in rasters.items():
            if raster[inside].count():
                _assert_agrees(polygon, field_named(name), raster[inside].compressed())


def _assert_agrees(polygon, field, cells):
    name = field.name
    value = polygon[name]
    where = f"{name} of polygon {polygon['polygon']}"
    assert not pd.isna(value), where
    if field.kind == "class":
        assert field.classes.index(value) in cells, where
    elif field.kind == "flag":
        assert polygon["values_from"] == "logs" or cells.all() or not value, where
    else:
        assert float(cells.min()) <= value <= float(cells.max()), where
        assert polygon.get(f"{name}_min", value) <= value <= polygon.get(f"{name}_max", value), where
