"""The results of the logs themselves, and the layer `boreholes`."""

import geopandas as gpd
import numpy as np
import pandas as pd

from microzone.features.borehole_cells import compare_with_cells
from microzone.features.soil_layers import vs_sources
from microzone.fields import field_named
from microzone.names import plain_name
from microzone.notes import listing
from microzone.products.analysis import Analysis
from microzone.products.product import Values
from microzone.results.frames import as_attribute
from microzone.territory.territory import Territory

_MOST_LISTED = 20


def evaluate_logs(territory: Territory, analysis: Analysis) -> Values:
    """Every field of every log: the boreholes first, and then the columns that stand in for units."""
    return analysis.evaluate(territory.ground.model.logs, territory.evidence.log_positions)


def borehole_layer(territory: Territory, by_log: Values) -> gpd.GeoDataFrame:
    """Each borehole with its mapped unit, its results, the source of its Vs, and the period of its cell."""
    layer = territory.collars[["borehole", "geometry"]]
    unit_map = territory.evidence.unit_map
    if unit_map.names:
        # A borehole off the map has the unit -1, which picks the last name.
        unit_names = (*unit_map.names, None)
        layer = layer.assign(unit=[unit_names[unit] for unit in unit_map.unit_at(territory.evidence.xy)])
    by_borehole = {name: values[: len(layer)] for name, values in by_log.items()}
    extrapolated = int((~by_borehole["vs30_logged"]).sum())
    if extrapolated:
        territory.notes.warn(
            "Vs30 of {count} boreholes is extrapolated below the end of the log: see vs30_logged.",
            count=extrapolated,
        )
    cells = compare_with_cells(territory, np.arange(len(layer))).set_axis(layer.index)
    layer = layer.assign(**by_borehole, **vs_sources(territory), **cells)
    if "cell_cause" in layer and layer["cell_cause"].notna().any():
        differing = layer["borehole"][layer["cell_cause"].notna()]
        territory.notes.warn(
            "{count} boreholes differ in period by over 20% from the cells that they stand in: {names}. "
            "Their sheets and cell_cause say why.",
            count=len(differing),
            names=listing(differing, _MOST_LISTED),
        )
    return with_class_names(layer, by_log)


def borehole_levels(territory: Territory, analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The table `borehole_levels`, with all that depends on the level, if there are several."""
    if not analysis.further_levels:
        return {}
    boreholes = territory.collars["borehole"].to_numpy()
    logs = territory.ground.model.logs.take(np.arange(len(boreholes)))
    values = analysis.evaluate(logs, territory.evidence.xy, analysis.column_fields_of_all_levels)
    tables = []
    for level in analysis.levels:
        fields = {
            plain_name(name): values[name] for name in analysis.fields_of_level(level) if name in values
        }
        table = pd.DataFrame({"borehole": boreholes, "level": level.name, **fields})
        tables.append(with_class_names(table, fields))
    return {"borehole_levels": pd.concat(tables, ignore_index=True)}


def with_class_names(table: pd.DataFrame, by_log: Values) -> pd.DataFrame:
    """The table with each class, which is computed as a number, given by its name."""
    named = {}
    for name in by_log:
        field = field_named(name)
        if field.classes:
            named[name] = as_attribute(field, table[name].to_numpy())
    return table.assign(**named)
