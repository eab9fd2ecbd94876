"""Cloud-optimised GeoTIFFs, written a strip at a time and read a part at a time."""

import errno
import math
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import rasterio.shutil
from affine import Affine
from pyproj import CRS
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError
from rasterio.windows import Window

from microzone.arrays import Floats, Integers
from microzone.field import Field
from microzone.fields import field_named
from microzone.fields.caveats import caveat_of
from microzone.grid import TILE_SIDE, Grid
from microzone.names import plain_name

# A raster is thinned to at most this many cells along its longer side for maps and summaries.
PREVIEW_SIDE = 1600
# The data type and the no-data value for each kind of field.
_STORAGE = {"number": ("float32", -9999), "flag": ("uint8", 255), "class": ("uint8", 255)}
_BLOCK_SIDE = 256
_CACHE_BYTES = 128 * 2**20


class Preview(NamedTuple):
    """A raster's values, NaN for no-data, and its west, east, south and north edges."""

    values: Floats
    extent: tuple[float, float, float, float]

    @property
    def transform(self) -> Affine:
        """From columns and rows to eastings and northings."""
        west, east, south, north = self.extent
        height, width = self.values.shape
        return Affine((east - west) / width, 0, west, 0, (south - north) / height, north)


def write_raster(
    path: Path, grid: Grid, crs: CRS, strips: Iterable[Floats], flags: Sequence[str], tags: Mapping[str, str]
) -> None:
    """Write the field that `path` is named after, which rests on `flags`, from its strips north to south."""
    # The cloud-optimised layout can only be made by copying a finished raster.
    draft = path.with_suffix(".draft")
    field = field_named(path.stem)
    try:
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            with _open_draft(draft, field, grid, crs) as target:
                _describe(target, field, flags)
                target.update_tags(**tags)
                checksum = _fill(target, strips)
            rasterio.shutil.copy(
                draft,
                path,
                driver="COG",
                blocksize=_BLOCK_SIDE,
                compress="deflate",
                level=1,
                predictor="yes",
                # Overviews pick cells rather than average them: every value shown is one that was solved.
                overview_resampling="nearest",
            )
            draft.unlink()
            # GDAL does not report every failure to write.
            if _checksum(path) != checksum:
                raise OSError(errno.EIO, "the raster came out incomplete", str(path))
    except (RasterioError, CPLE_BaseError) as error:
        raise OSError(errno.EIO, str(error), str(path)) from error


def read_range(path: Path) -> tuple[float, float]:
    """The least and the greatest value, which a preview may miss."""
    with rasterio.open(path) as source:
        tags = source.tags()
    return float(tags["minimum"]), float(tags["maximum"])


def read_preview(path: Path, longer_side: int) -> Preview:
    """A raster, thinned if it has more cells than this along its longer side."""
    with rasterio.open(path) as source:
        step = math.ceil(max(source.shape) / longer_side)
        shape = tuple(math.ceil(cells / step) for cells in source.shape)
        west, south, east, north = source.bounds
        values = source.read(1, out_shape=shape).astype(float)
        values[values == source.nodata] = np.nan
    return Preview(values, (west, east, south, north))


def read_at(path: Path, xy: Floats) -> Floats:
    """The value of the cell at each position; NaN off the raster. Only the blocks that hold one are read."""
    values = np.full(len(xy), np.nan)
    with rasterio.open(path) as source:
        cell_size = source.res[0]
        column = np.floor((xy[:, 0] - source.bounds.left) / cell_size)
        row = np.floor((source.bounds.top - xy[:, 1]) / cell_size)
        on_raster = np.flatnonzero(
            (column >= 0) & (column < source.width) & (row >= 0) & (row < source.height)
        )
        cells = np.column_stack((row, column))[on_raster].astype(int)
        corners, block_of = np.unique(cells - cells % _BLOCK_SIDE, axis=0, return_inverse=True)
        for number, (top, left) in enumerate(corners):
            block = source.read(1, window=Window(left, top, _BLOCK_SIDE, _BLOCK_SIDE))
            inside = block_of.ravel() == number
            values[on_raster[inside]] = block[cells[inside, 0] - top, cells[inside, 1] - left]
        values[values == source.nodata] = np.nan
    return values


def cells_with_values(path: Path) -> Integers:
    """The flat indices of the cells that have a value, in order. Memory grows with their number alone."""
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), rasterio.open(path) as source:
        strips = [
            window.row_off * source.width + np.flatnonzero(source.read(1, window=window) != source.nodata)
            for window in _strips(source)
        ]
    return np.concatenate(strips)


def read_cells(path: Path, cells: Integers) -> Floats:
    """The values of the cells with these rising flat indices; NaN for no-data."""
    values = np.empty(len(cells))
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), rasterio.open(path) as source:
        for strip in _strips(source):
            ends = np.array([strip.row_off, strip.row_off + strip.height]) * source.width
            in_strip = slice(*np.searchsorted(cells, ends))
            row, column = np.divmod(cells[in_strip] - ends[0], source.width)
            if len(row):
                # On a long diagonal, only a short part of each strip holds any.
                window = Window(column.min(), strip.row_off, np.ptp(column) + 1, strip.height)
                values[in_strip] = source.read(1, window=window)[row, column - column.min()]
        values[values == source.nodata] = np.nan
    return values


def _strips(source: rasterio.DatasetReader) -> Iterator[Window]:
    for row in range(0, source.height, _BLOCK_SIDE):
        yield Window(0, row, source.width, min(_BLOCK_SIDE, source.height - row))


def _open_draft(path: Path, field: Field, grid: Grid, crs: CRS) -> rasterio.io.DatasetWriter:
    dtype, nodata = _STORAGE[field.kind]
    return rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=grid.width,
        height=grid.height,
        count=1,
        dtype=dtype,
        nodata=nodata,
        crs=crs,
        transform=grid.transform,
        blockysize=TILE_SIDE,
    )


def _describe(target: rasterio.io.DatasetWriter, field: Field, flags: Sequence[str]) -> None:
    """Let the file say what it holds, since it may be passed on alone."""
    target.set_band_description(1, field.title)
    target.set_band_unit(1, field.unit or "1")
    target.update_tags(description=field.description)
    if field.classes:
        target.update_tags(classes=", ".join(f"{place}: {text}" for place, text in enumerate(field.classes)))
    if flags:
        caveats = [f"Where {flag}.tif is 0. {caveat_of(field, [plain_name(flag)]).text}" for flag in flags]
        target.update_tags(caveat=". ".join(caveats))


def _fill(target: rasterio.io.DatasetWriter, strips: Iterable[Floats]) -> int:
    """Write the strips and tag their range. Returns the checksum of the values as they are stored."""
    row = 0
    checksum = 0
    least = np.nan
    greatest = np.nan
    for strip in strips:
        least = np.fmin(least, np.fmin.reduce(strip, axis=None))
        greatest = np.fmax(greatest, np.fmax.reduce(strip, axis=None))
        stored = np.where(np.isfinite(strip), strip, np.float32(target.nodata)).astype(target.dtypes[0])
        target.write(stored, 1, window=Window(0, row, target.width, len(strip)))
        checksum = zlib.crc32(stored.data, checksum)
        row += len(strip)
    target.update_tags(minimum=least, maximum=greatest)
    return checksum


def _checksum(path: Path) -> int:
    checksum = 0
    with rasterio.open(path) as source:
        for window in _strips(source):
            checksum = zlib.crc32(source.read(1, window=window).data, checksum)
    return checksum
