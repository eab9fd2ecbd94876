"""The rules of the zone map: which cells belong together, and which patches are too small to be zones."""

from dataclasses import dataclass

import numpy as np
import shapely

from microzone.arrays import Floats, Integers
from microzone.grid import Grid
from microzone.notes import Notes
from microzone.project.zones import ZoneSettings
from microzone.zoning.class_raster import polygon_of_cells
from microzone.zoning.zones import draw_zones

# By default a zone holds at least this share of the mapped cells, and at least this many cells.
_LEAST_SHARE_OF_CELLS = 0.001
_FEWEST_CELLS = 16
# A class is two numbers packed into one, each below its entry here: the grade, counted from the lowest,
# and the period class. So a class fits in a byte.
_CLASS_SHAPE = (19, 13)


@dataclass(frozen=True)
class ZoneMap:
    """The zones, from the highest grade down: each one's polygon, grade and place among the period classes.

    A grade is a whole degree, or a place among the classes of amplification.
    """

    shapes: np.ndarray
    grade: Integers
    period_class: Integers


def class_places(values: Floats, limits: list[float]) -> Floats:
    """The place of each value among the classes between limits, or NaN. A limit is in the class above."""
    return np.where(np.isnan(values), np.nan, np.searchsorted(limits, values, "right"))


def map_zones(
    cells: Integers,
    grade: Floats,
    period_class: Floats,
    grid: Grid,
    area: shapely.Geometry,
    settings: ZoneSettings,
    notes: Notes,
) -> ZoneMap:
    """The zones of the mapped cells, which are given by their rising flat indices. There may be none."""
    lowest_grade = int(grade.min())
    places = (grade.astype(int) - lowest_grade, period_class.astype(int))
    classes = np.zeros(grid.shape, np.uint8)
    classes.flat[cells] = 1 + np.ravel_multi_index(places, _CLASS_SHAPE, "clip")
    least_cells = max(_LEAST_SHARE_OF_CELLS * len(cells), _FEWEST_CELLS)
    minimum_area = settings.minimum_area or least_cells * grid.cell_size**2
    notes.assume(
        "Zones round intensity up from {fraction:g} of a degree. Patches under {area:.3g} km² and thin "
        "strips join a neighbour, so a zone may hold worse cells: see its greatest values. "
        "Set these under [zones].",
        fraction=settings.round_up_from,
        area=minimum_area / 1e6,
    )
    shapes, class_of_zone = draw_zones(classes, grid.transform, area, minimum_area)

    kept = np.isin(np.arange(len(shapes)), polygon_of_cells(shapes, cells, grid.shape, grid.transform))
    areas = shapely.area(shapes)
    # The largest patch stays, however small the map.
    is_island = kept & (areas < min(minimum_area, areas.max(initial=0)))
    if is_island.any():
        notes.warn(
            "{count} patches under the minimum area touch no zone, and are in none. The rasters show them.",
            count=int(is_island.sum()),
        )
        kept &= ~is_island
    by_class_then_area = np.lexsort((-areas, -class_of_zone))
    order = by_class_then_area[kept[by_class_then_area]]
    grade_of_zone, period_of_zone = np.unravel_index(class_of_zone[order] - 1, _CLASS_SHAPE)
    return ZoneMap(shapes[order], grade_of_zone + lowest_grade, period_of_zone)
