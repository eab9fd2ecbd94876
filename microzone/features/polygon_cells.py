"""What the cells of each geological polygon hold, gathered from the rasters a block at a time."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from microzone.arrays import Flags, Floats, Integers
from microzone.features.overlay import PolygonCells
from microzone.field import Field

# A polygon's sample has at most this many of its cells.
_SAMPLED_CELLS = 16
# These are 1/g and 1/g², where g is the plastic number. The cells in which column/g + row/g² has the least
# fractional part lie evenly over any shape, and can be chosen without knowing the shape.
_RANK_STEPS = np.array([0.7548776662466927, 0.5698402909980532])


class CellStatistics:
    """The statistics of one field by polygon, over the cells that have a value. They are NaN if none has.

    Attributes
    ----------
    least, greatest
        The range of the cells, exactly as the raster stores it.
    has_class
        For a class field, whether any cell has each class, with shape (polygons, classes).
    """

    def __init__(self, field: Field, polygon_count: int) -> None:
        self.least = np.full(polygon_count, np.nan)
        self.greatest = np.full(polygon_count, np.nan)
        self.has_class = np.zeros((polygon_count, len(field.classes)), bool)
        self._total = np.zeros(polygon_count)
        self._count = np.zeros(polygon_count)

    @property
    def has_value(self) -> Flags:
        """Which polygons have a cell with a value."""
        return self._count > 0

    @property
    def mean(self) -> Floats:
        """The mean, which rounding may not take out of the range."""
        return np.clip(self._total / np.maximum(self._count, 1), self.least, self.greatest)

    def add(self, polygon: Integers, values: Floats) -> None:
        """Count in some cells, each with the index of its polygon."""
        has_value = np.isfinite(values)
        polygon = polygon[has_value]
        values = values[has_value]
        np.fmin.at(self.least, polygon, values)
        np.fmax.at(self.greatest, polygon, values)
        np.add.at(self._total, polygon, values)
        np.add.at(self._count, polygon, 1.0)
        if self.has_class.size:
            self.has_class[polygon, values.astype(int)] = True


def summarise_cells(
    blocks: Iterable[PolygonCells], fields: Sequence[Field], polygon_count: int, cell_size: float
) -> tuple[dict[str, CellStatistics], pd.DataFrame]:
    """Each field's statistics, and an even sample of the cells with ground: `polygon`, `x` and `y`."""
    statistics = {field.name: CellStatistics(field, polygon_count) for field in fields}
    sample = _ranked(np.zeros(0, int), np.zeros((0, 2)), cell_size)
    for cells in blocks:
        for name, values in cells.values.items():
            statistics[name].add(cells.polygon, values)
        has_ground = np.isfinite(cells.values["period"])
        candidates = pd.concat([sample, _ranked(cells.polygon[has_ground], cells.xy[has_ground], cell_size)])
        sample = candidates.sort_values("rank").groupby("polygon").head(_SAMPLED_CELLS)
    return statistics, sample


def _ranked(polygon: Integers, xy: Floats, cell_size: float) -> pd.DataFrame:
    """Cells with their rank, of which the least are sampled."""
    rank = (xy / cell_size * _RANK_STEPS).sum(axis=1) % 1
    return pd.DataFrame({"polygon": polygon, "x": xy[:, 0], "y": xy[:, 1], "rank": rank})
