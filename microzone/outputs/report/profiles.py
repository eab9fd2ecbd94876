"""The soil columns and amplification curves that a click on the map shows."""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.columns import Columns
from microzone.language import translate
from microzone.outputs.depth_scale import enlarged_depth

# Curves are drawn at these periods, in seconds.
CURVE_PERIODS = np.geomspace(0.05, 10, 120)
# A curve is stored in steps of this much, which is a pixel or less.
CURVE_STEP = 0.05


@dataclass(frozen=True)
class ReportProfiles:
    """The soil columns of some features of a layer, and their linear amplification at `CURVE_PERIODS`.

    `rows` gives each column's row in the layer.
    """

    rows: Integers
    columns: Columns
    curves: Floats
    soil_names: tuple[str, ...]


def profile_data(batches: list[ReportProfiles], count: int) -> list[dict | None]:
    """What the page draws for each of a layer's `count` features, and None for one without a column."""
    profiles: list[dict | None] = [None] * count
    for batch in batches:
        columns = batch.columns
        bottoms = (columns.top + columns.thickness).round(1).tolist()
        velocities = columns.vs.round().astype(int).tolist()
        names = _layer_names(batch)
        # A curve is stored as the differences between its points, which compress to half the size.
        curves_in_steps = (batch.curves / CURVE_STEP).round().astype(int)
        differences = np.diff(curves_in_steps, prepend=0).tolist()
        for index, row in enumerate(batch.rows):
            layers = slice(columns.offsets[index], columns.offsets[index + 1])
            water_depth = columns.water_depth[index]
            profiles[row] = {
                "bottom": bottoms[layers],
                "vs": velocities[layers],
                "name": names[layers],
                "rock": round(columns.bedrock_depth[index], 1),
                "isReached": bool(columns.reaches_bedrock[index]),
                "logged": round(columns.log_depth[index], 1),
                "enlarged": enlarged_depth(columns.log_depth[index], columns.bedrock_depth[index]),
                "rockVs": round(columns.bedrock_vs[index]),
                "water": None if np.isnan(water_depth) else round(water_depth, 1),
                "curve": differences[index],
            }
    return profiles


def _layer_names(batch: ReportProfiles) -> list[str]:
    """The name of each soil layer: that of its unit, or else of its soil, or else nothing."""
    columns = batch.columns
    # An unknown soil or unit has the index -1, which picks the empty name at the end.
    soils = np.array([*map(translate, batch.soil_names), ""], object)[columns.soil]
    units = np.array([*columns.unit_names, ""], object)[columns.unit]
    return np.where(columns.unit >= 0, units, soils).tolist()
