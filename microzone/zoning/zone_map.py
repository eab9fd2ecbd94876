"""The rules of the zone map: which cells belong together, and which patches are too small to be zones."""

from dataclasses import dataclass

import numpy as np
import shapely
from affine import Affine

from microzone.arrays import Floats, Integers
from microzone.notes import Notes
from microzone.project.zones import ZoneSettings
from microzone.zoning.zones import NO_CLASS, cells_of, draw_zones, whole_degrees

# By default a zone holds at least this share of the mapped cells, and at least this many cells.
_LEAST_SHARE_OF_CELLS = 0.001
_FEWEST_CELLS = 16
# A class is two numbers packed into one, each below its entry here: the degree, counted from the lowest,
# and the period class.
_CLASS_SHAPE = (60, 16)
_LOWEST_DEGREE = -20


@dataclass(frozen=True)
class ZoneMap:
    """The zones, from the highest intensity down, and the cells that they hold.

    Attributes
    ----------
    shapes, degree, period_class
        For each zone: its polygon, its whole degree, and its place among the period classes.
    cells, zone_of_cell
        The flat index in the grid of each cell that lies in a zone, and the index of that zone.
    agreement
        For each zone, the share of its cells that are in its class themselves.
    """

    shapes: np.ndarray
    degree: Integers
    period_class: Integers
    cells: Integers
    zone_of_cell: Integers
    agreement: Floats


def map_zones(
    intensity: Floats,
    period: Floats,
    transform: Affine,
    area: shapely.Geometry,
    settings: ZoneSettings,
    notes: Notes,
) -> ZoneMap | None:
    """Zones from two rasters, of which `intensity` may be an increment. None if no zone is left."""
    class_of_cell, packed_classes = _classify(intensity, period, settings)
    minimum_area = _minimum_area(class_of_cell, transform, settings)
    notes.assume(
        "Zones round intensity up from {fraction:g} of a degree. Patches under {area:.3g} km² and thin "
        "strips join a neighbour, so a zone may hold worse cells: see its greatest values. "
        "Set these under [zones].",
        fraction=settings.round_up_from,
        area=minimum_area / 1e6,
    )
    shapes, class_of_zone = draw_zones(class_of_cell, transform, area, minimum_area)
    if len(shapes) == 0:
        return None

    has_class = class_of_cell != NO_CLASS
    zones_with_cells = cells_of(shapes, has_class.shape, transform)[has_class]
    kept = np.isin(np.arange(len(shapes)), zones_with_cells)
    areas = shapely.area(shapes)
    # The largest patch stays, however small the map.
    is_island = kept & (areas < min(minimum_area, areas.max()))
    if is_island.any():
        notes.warn(
            "{count} patches under the minimum area touch no zone, and are in none. The rasters show them.",
            count=int(is_island.sum()),
        )
        kept &= ~is_island
    by_class_then_area = np.lexsort((-areas, -class_of_zone))
    order = by_class_then_area[kept[by_class_then_area]]
    shapes = shapes[order]
    class_of_zone = class_of_zone[order]

    zone_grid = np.where(has_class, cells_of(shapes, has_class.shape, transform), -1)
    cells = np.flatnonzero(zone_grid >= 0)
    zone_of_cell = zone_grid.flat[cells]
    agrees = class_of_cell.flat[cells] == class_of_zone[zone_of_cell]
    degree, period_class = np.unravel_index(packed_classes[class_of_zone - 1], _CLASS_SHAPE)
    return ZoneMap(
        shapes=shapes,
        degree=degree + _LOWEST_DEGREE,
        period_class=period_class,
        cells=cells,
        zone_of_cell=zone_of_cell,
        agreement=np.bincount(zone_of_cell, agrees) / np.bincount(zone_of_cell),
    )


def period_label(period_class: int, settings: ZoneSettings) -> str:
    """The range of a period class in s.

    >>> settings = ZoneSettings(period_limits=[0.3, 0.6])
    >>> [period_label(place, settings) for place in range(3)]
    ['< 0.3', '0.3–0.6', '≥ 0.6']
    """
    limits = settings.period_limits
    if not limits:
        return ""
    if period_class == 0:
        return f"< {limits[0]:g}"
    lower_limit = limits[period_class - 1]
    if period_class == len(limits):
        return f"≥ {lower_limit:g}"
    return f"{lower_limit:g}–{limits[period_class]:g}"


def _classify(intensity: Floats, period: Floats, settings: ZoneSettings) -> tuple[Integers, Integers]:
    """Each cell's class, numbered from 1, and the packed form of each class."""
    has_result = ~np.isnan(intensity + period)
    degree = whole_degrees(intensity[has_result], settings).astype(int) - _LOWEST_DEGREE
    period_class = np.searchsorted(settings.period_limits, period[has_result], "right")
    packed = np.ravel_multi_index((degree, period_class), _CLASS_SHAPE, "clip")
    packed_classes, index = np.unique(packed, return_inverse=True)
    class_of_cell = np.full(intensity.shape, NO_CLASS, np.int32)
    class_of_cell[has_result] = index + 1
    return class_of_cell, packed_classes


def _minimum_area(class_of_cell: Integers, transform: Affine, settings: ZoneSettings) -> float:
    """The least area of a zone, in m²."""
    if settings.minimum_area:
        return settings.minimum_area
    cell_area = abs(transform.determinant)
    return cell_area * max(_LEAST_SHARE_OF_CELLS * np.count_nonzero(class_of_cell), _FEWEST_CELLS)
