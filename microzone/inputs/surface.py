"""Values that vary over the map: a raster, or scattered points."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import CRS, Transformer
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window
from scipy.ndimage import map_coordinates

from microzone.arrays import Floats
from microzone.errors import InputError, Problem, refuse
from microzone.inputs.coordinates import positions, reproject, transformer
from microzone.inputs.files import existing
from microzone.inputs.tables.reader import read_table
from microzone.inputs.tables.vocabulary import Quantity
from microzone.notes import Notes

# This many pixels are read beyond the study on each side, so that its edge can be interpolated.
_MARGIN_PIXELS = 2
# A raster is averaged in blocks until it has at most this many pixels. It is read so many at a time.
_MOST_PIXELS = 9_000_000
_PIXELS_AT_ONCE = 4_000_000
_CACHE_BYTES = 64 * 2**20


@dataclass(frozen=True)
class Raster:
    """The part of a raster that lies over the study, on its own grid.

    `to_own_crs` leads from the working system to the raster's, and `to_pixels` from there to column and row.
    """

    values: Floats
    to_pixels: Affine
    to_own_crs: Transformer

    def __call__(self, xy: Floats) -> Floats:
        """Interpolate bilinearly at points in the working system. NaN is off the raster or on its no-data."""
        columns, rows = self.to_pixels @ self.to_own_crs.transform(*xy.T)
        height, width = self.values.shape
        inside = (rows >= 0) & (rows <= height) & (columns >= 0) & (columns <= width)
        # A pixel's value stands at its centre, half a pixel from its corner.
        indices = np.array([rows[inside], columns[inside]]) - 0.5
        bilinear = map_coordinates(self.values, indices, float, order=1, mode="nearest")
        nearest = map_coordinates(self.values, indices, float, order=0, mode="nearest")
        result = np.full(len(xy), np.nan)
        # Beside no-data there is nothing to interpolate with, so the pixel's own value is taken.
        result[inside] = np.where(np.isnan(bilinear), nearest, bilinear)
        return result


@dataclass(frozen=True)
class StudyExtent:
    """Where the study lies: its working coordinate system, and its west, south, east and north bounds."""

    crs: CRS
    bounds: tuple[float, float, float, float]


def read_raster(
    path: Path, quantity: str, limits: Quantity, own_crs: str | None, extent: StudyExtent, notes: Notes
) -> Raster:
    """Read band 1 over the study, and refuse it if any value of `quantity` there is outside `limits`."""
    try:
        with (
            warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
            rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES),
            rasterio.open(existing(path)) as source,
        ):
            to_own_crs = transformer(extent.crs, _crs_of(source, own_crs, path), str(path))
            window = _window_over(source, to_own_crs.transform_bounds(*extent.bounds))
            block = max(math.ceil(math.sqrt(window.width * window.height / _MOST_PIXELS)), 1)
            strips = []
            for strip in _strips(source, window, block):
                _refuse_impossible(strip, quantity, limits, path)
                strips.append(_block_means(strip, block))
            # The inverse of a raster's transform, written ~, leads from coordinates to pixels.
            to_pixels = Affine.translation(-window.col_off, -window.row_off) @ ~source.transform
    except RasterioError:
        raise InputError(Problem("not a readable raster", "Save it as a GeoTIFF", str(path))) from None
    if not any(np.isfinite(strip).any() for strip in strips):
        raise InputError(Problem("the raster has no data over the study", "Check its CRS", str(path)))
    if block > 1:
        template = "{file} is averaged in blocks of {block} by {block} pixels, to fit in memory."
        notes.assume(template, file=path.name, block=block)
    return Raster(np.vstack(strips), Affine.scale(1 / block) @ to_pixels, to_own_crs)


def read_depth_points(path: Path, own_crs: str | None, crs: CRS, notes: Notes) -> tuple[Floats, Floats]:
    """Read positions into the working system `crs`, and the depth of bedrock at each in m."""
    table = read_table(path, notes)
    table.require("bedrock_depth")
    points = reproject(positions(table, own_crs, "bedrock", notes), crs, table.file)
    depth = table.values["bedrock_depth"]
    is_complete = depth.notna() & depth.index.isin(points.index)
    refuse(
        Problem("the point lacks a position or a bedrock_depth", "Give both", table.file, row)
        for row in depth.index[~is_complete]
    )
    if points.empty:
        raise InputError(Problem("the table has no rows", "Give one row a point", table.file))
    return shapely.get_coordinates(points.values), depth.to_numpy()


def _crs_of(source: rasterio.DatasetReader, own_crs: str | None, path: Path) -> CRS:
    crs = source.crs or own_crs
    if not crs:
        remedy = "Save it as a GeoTIFF with one, or give crs beside its path"
        raise InputError(Problem("the coordinate system (CRS) is missing", remedy, str(path)))
    return CRS(crs)


def _strips(source: rasterio.DatasetReader, window: Window, block: int) -> Iterator[Floats]:
    """The window from the top down, in strips of whole blocks of rows, with NaN for no-data."""
    if window.width == 0:
        return
    height = block * max(_PIXELS_AT_ONCE // (block * window.width), 1)
    for top in range(0, window.height, height):
        strip = Window(window.col_off, window.row_off + top, window.width, min(height, window.height - top))
        band = source.read(1, window=strip, masked=True, out_dtype="float32")
        yield band.filled(np.nan) * source.scales[0] + source.offsets[0]


def _refuse_impossible(values: Floats, quantity: str, limits: Quantity, path: Path) -> None:
    impossible = values[(values < limits.low) | (values > limits.high)]
    if len(impossible):
        cause = f"{quantity} {impossible[0]:g} is not possible"
        raise InputError(Problem(cause, f"{limits.remedy}, or mark that value as no-data", str(path)))


def _block_means(values: Floats, block: int) -> Floats:
    """The mean of the known values in each square of `block` pixels a side."""
    if block == 1:
        return values
    height, width = values.shape
    padded = np.pad(values, ((0, -height % block), (0, -width % block)), constant_values=np.nan)
    blocks = padded.reshape(len(padded) // block, block, -1, block)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return np.nanmean(blocks, axis=(1, 3))


def _window_over(source: rasterio.DatasetReader, bounds: tuple[float, float, float, float]) -> Window:
    """Return the pixels of a raster that cover these bounds, with a margin."""
    x, y = shapely.get_coordinates(shapely.box(*bounds)).T
    corner_pixels = ~source.transform @ (x, y)
    # Each of these is a column and a row.
    least = np.nan_to_num(np.min(corner_pixels, axis=1))
    greatest = np.nan_to_num(np.max(corner_pixels, axis=1))
    size = (source.width, source.height)
    first = np.clip(np.floor(least) - _MARGIN_PIXELS, 0, size).astype(int)
    end = np.clip(np.ceil(greatest) + _MARGIN_PIXELS, 0, size).astype(int)
    first_column, first_row = first
    width, height = end - first
    return Window(first_column, first_row, width, height)
