"""Laying parcels and geological polygons over the results: the pieces or the cells that each holds."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from rasterio.windows import Window

from microzone.arrays import Floats, Integers, ranks_within
from microzone.field import Field
from microzone.grid import Grid, Tile
from microzone.ground.units import OFF_MAP, UnitMap
from microzone.results.layers import numbers_of
from microzone.results.results import Results

# Each block is read once, so GDAL's cache, which would grow with the grid, is kept to this many bytes.
_CACHE_BYTES = 16 * 2**20


class ParcelPieces(NamedTuple):
    """For each piece: the index of its parcel, its area in m², and the values of the fields in it."""

    parcel: Integers
    area: Floats
    values: dict[str, Floats]


class PolygonCells(NamedTuple):
    """For each cell: the index of the polygon that its centre lies in, that centre, and its values."""

    polygon: Integers
    xy: Floats
    values: dict[str, Floats]


def cells_in_polygons(
    results: Results, grid: Grid, unit_map: UnitMap, fields: Sequence[Field]
) -> Iterator[PolygonCells]:
    """The cells of one block of the rasters at a time, so that memory does not grow with the grid.

    A cell on a border goes to the polygon whose unit the ground model gave it.
    """
    with _open_rasters(results, fields) as rasters:
        for _, window in rasters["period"].block_windows(1):
            xy = grid.centres(Tile(window.row_off, window.col_off, window.height, window.width))
            polygon = unit_map.polygon_at(xy)
            on_map = np.flatnonzero(polygon != OFF_MAP)
            if len(on_map):
                yield PolygonCells(polygon[on_map], xy[on_map], _read_cells(rasters, window, on_map))


def pieces_in_cells(results: Results, parcels: np.ndarray, fields: Sequence[Field]) -> Iterator[ParcelPieces]:
    """The pieces of one block of the rasters at a time, so that memory does not grow with the grid."""
    tree = shapely.STRtree(parcels)
    shapely.prepare(parcels)
    with _open_rasters(results, fields) as rasters:
        grid = rasters["period"]
        for _, window in grid.block_windows(1):
            near = tree.query(shapely.box(*grid.window_bounds(window)))
            if len(near) == 0:
                continue
            parcel, row, column, area = _overlaps(parcels[near], grid, window)
            values = _read_cells(rasters, window, row * window.width + column)
            yield ParcelPieces(near[parcel], area, values)


def pieces_in_polygons(
    polygons: gpd.GeoDataFrame, parcels: np.ndarray, fields: Sequence[Field]
) -> Iterator[ParcelPieces]:
    """The pieces also have the worst value of each polygon, which is that of its worst borehole."""
    parcel, polygon = polygons.sindex.query(parcels, "intersects")
    pieces = shapely.intersection(parcels[parcel], polygons.geometry.to_numpy()[polygon])
    values = {}
    for field in fields:
        values[field.name] = numbers_of(field, polygons)[polygon]
        worst = f"{field.name}_{field.worst}"
        if field.kind == "number" and worst in polygons:
            values[worst] = polygons[worst].to_numpy(float)[polygon]
    yield ParcelPieces(parcel, shapely.area(pieces), values)


@contextmanager
def _open_rasters(results: Results, fields: Sequence[Field]) -> Iterator[dict[str, rasterio.DatasetReader]]:
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), ExitStack() as stack:
        paths = {field.name: results.raster_path(field.name) for field in fields}
        yield {name: stack.enter_context(rasterio.open(path)) for name, path in paths.items()}


def _read_cells(
    rasters: Mapping[str, rasterio.DatasetReader], window: Window, cells: Integers
) -> dict[str, Floats]:
    """The values of the cells with these flat indices in the window, NaN for no-data."""
    values = {}
    for name, raster in rasters.items():
        stored = raster.read(1, window=window).ravel()[cells].astype(float)
        values[name] = np.where(stored == raster.nodata, np.nan, stored)
    return values


def _overlaps(
    shapes: np.ndarray, grid: rasterio.DatasetReader, window: Window
) -> tuple[Integers, Integers, Integers, Floats]:
    """For each cell of the window within a shape's bounds: that shape, the cell, and the area they share."""
    west, _, _, north = grid.window_bounds(window)
    size = grid.res[0]
    bounds = shapely.bounds(shapes)
    left, right = np.clip((bounds[:, [0, 2]] - west) // size, 0, window.width - 1).astype(int).T
    top, bottom = np.clip((north - bounds[:, [3, 1]]) // size, 0, window.height - 1).astype(int).T
    widths = right - left + 1
    counts = widths * (bottom - top + 1)
    shape = np.repeat(np.arange(len(shapes)), counts)
    down, across = np.divmod(ranks_within(counts), widths[shape])
    row = top[shape] + down
    column = left[shape] + across

    cell_west = west + column * size
    cell_north = north - row * size
    cells = shapely.box(cell_west, cell_north - size, cell_west + size, cell_north)
    # Only the cells that a shape's outline crosses need the slow intersection.
    area = np.where(shapely.contains_properly(shapes[shape], cells), size**2, 0.0)
    crossed = (area == 0) & shapely.intersects(shapes[shape], cells)
    area[crossed] = shapely.area(shapely.intersection(shapes[shape[crossed]], cells[crossed]))
    return shape, row, column, area
