"""A raster of classes, a byte a cell, which is worked on in windows so that a large grid fits in memory.

The steps and their constants are our own cartographic choices, and come from no code.
"""

from collections.abc import Iterator

import numpy as np
import shapely
from affine import Affine
from rasterio import features
from scipy import ndimage

from microzone.arrays import Integers

# Classes are numbered from 1. A cell with no data has this one.
NO_CLASS = 0
# Classes are carried so many cells beyond the area.
MARGIN = 2
# This marks, for a moment, a cell that has no class because it lies outside the area.
_OUTSIDE = -1
# The standard deviation of the majority filter is this fraction of the side of a square of the minimum area,
# but at most so many cells. The filter ends at so many standard deviations.
_MAJORITY_SIGMA = 0.15
_WIDEST_MAJORITY_SIGMA = 8.0
_MAJORITY_CUT_OFF = 3
_WINDOW_SIDE = 1024

Window = tuple[slice, slice]


def generalise(classes: Integers, minimum_cells: float) -> Integers:
    """Remove specks, thin ribbons and patches of fewer than `minimum_cells` from the raster."""
    sigma = min(_MAJORITY_SIGMA * np.sqrt(minimum_cells), _WIDEST_MAJORITY_SIGMA)
    filtered = np.zeros(classes.shape, np.uint8)
    for window, widened, inner in _windows(classes.shape, halo=int(_MAJORITY_CUT_OFF * sigma) + 1):
        if classes[window].any():
            filtered[window] = _majority_filter(classes[widened], sigma)[inner]
    # The sieve refuses a size that is not less than the whole raster.
    smallest_patch = int(min(minimum_cells, classes.size - 1))
    if smallest_patch > 1:
        return features.sieve(filtered, smallest_patch, mask=filtered != NO_CLASS)
    return filtered


def extend_past_outline(classes: Integers, transform: Affine, area: shapely.Geometry) -> Integers:
    """Carry the classes a little beyond the area, so that zones end on its outline and not on cell edges."""
    extended = np.zeros(classes.shape, np.uint8)
    for window, widened, inner in _windows(classes.shape, halo=MARGIN):
        part = classes[widened].astype(np.int16)
        if not part.any():
            continue
        is_outside = _polygon_of_cell(np.array([area]), widened, transform) < 0
        part[is_outside & (part == NO_CLASS)] = _OUTSIDE
        for _ in range(MARGIN):
            part = np.where(part == _OUTSIDE, ndimage.maximum_filter(part, size=3), part)
        extended[window] = np.maximum(part[inner], NO_CLASS)
    return extended


def count_classes(polygons: np.ndarray, classes: Integers, transform: Affine) -> Integers:
    """How many cells of each class have their centres in each polygon, shape (polygons, classes)."""
    class_count = int(classes.max()) + 1
    counts = np.zeros(len(polygons) * class_count, np.int64)
    for window, _, _ in _windows(classes.shape):
        polygon = _polygon_of_cell(polygons, window, transform).astype(np.int64)
        # Each pair of a polygon and a class gets one number, so that one pass counts the cells of them all.
        pairs = (polygon * class_count + classes[window])[polygon >= 0]
        counts += np.bincount(pairs, minlength=len(counts))
    return counts.reshape(-1, class_count)


def polygon_of_cells(
    polygons: np.ndarray, cells: Integers, shape: tuple[int, int], transform: Affine
) -> Integers:
    """The polygon that holds the centre of each cell, or -1. `cells` are rising flat indices."""
    found = np.full(len(cells), -1, np.int32)
    for (rows, columns), _, _ in _windows(shape):
        first, end = np.searchsorted(cells, [rows.start * shape[1], rows.stop * shape[1]])
        row, column = np.divmod(cells[first:end], shape[1])
        inside = np.flatnonzero((column >= columns.start) & (column < columns.stop))
        if len(inside):
            polygon = _polygon_of_cell(polygons, (rows, columns), transform)
            found[first + inside] = polygon[row[inside] - rows.start, column[inside] - columns.start]
    return found


def _polygon_of_cell(polygons: np.ndarray, window: Window, transform: Affine) -> Integers:
    """A raster of the window, with the index of the polygon that holds each cell's centre, or -1."""
    rows, columns = window
    shape = (rows.stop - rows.start, columns.stop - columns.start)
    box = shapely.box(*(transform @ (columns.start, rows.stop)), *(transform @ (columns.stop, rows.start)))
    near = np.flatnonzero(shapely.intersects(polygons, box))
    if len(near) == 0:
        return np.full(shape, -1, np.int32)
    numbered = zip(polygons[near], near.tolist(), strict=True)
    of_window = transform @ Affine.translation(columns.start, rows.start)
    return features.rasterize(numbered, shape, fill=-1, transform=of_window, dtype="int32")


def _windows(shape: tuple[int, ...], halo: int = 0) -> Iterator[tuple[Window, Window, Window]]:
    """Each window, the same widened by `halo` cells, and its place within the widened one."""
    height, width = shape
    for rows, wide_rows, inner_rows in _spans(height, halo):
        for columns, wide_columns, inner_columns in _spans(width, halo):
            yield (rows, columns), (wide_rows, wide_columns), (inner_rows, inner_columns)


def _spans(length: int, halo: int) -> Iterator[tuple[slice, slice, slice]]:
    for start in range(0, length, _WINDOW_SIDE):
        end = min(start + _WINDOW_SIDE, length)
        widened = slice(max(start - halo, 0), min(end + halo, length))
        yield slice(start, end), widened, slice(start - widened.start, end - widened.start)


def _majority_filter(classes: Integers, sigma: float) -> Integers:
    """Give each cell the commonest class around it, weighted by a Gaussian of `sigma` cells."""
    winners = np.zeros(classes.shape, np.uint8)
    most_votes = np.zeros(classes.shape, np.float32)
    radius = int(_MAJORITY_CUT_OFF * sigma)
    for value, extent in enumerate(ndimage.find_objects(classes), start=1):
        if extent is None:
            continue
        # For speed, each class is filtered only over the part of the raster where it can have votes.
        window = tuple(slice(max(side.start - radius, 0), side.stop + radius) for side in extent)
        in_class = (classes[window] == value).astype(np.float32)
        votes = ndimage.gaussian_filter(in_class, sigma, truncate=_MAJORITY_CUT_OFF)
        winners[window][votes > most_votes[window]] = value
        most_votes[window] = np.maximum(most_votes[window], votes)
    return np.where(classes == NO_CLASS, NO_CLASS, winners)
