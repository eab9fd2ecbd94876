"""The columns and curves of boreholes, zones and sites, for the report."""

import numpy as np
import pandas as pd
import shapely

from microzone.arrays import Integers
from microzone.columns import Columns
from microzone.outputs.report.profiles import CURVE_PERIODS, ReportProfiles
from microzone.response.transfer import transfer_function
from microzone.results.results import Results
from microzone.soils.names import SOILS
from microzone.study import Study
from microzone.territory.territory import Territory

_FEATURES_AT_ONCE = 4096


def feature_profiles(study: Study, results: Results) -> dict[str, list[ReportProfiles]]:
    """The profiles of each layer's features, in batches."""
    profiles = {}
    for name in ("boreholes", "zones", "sites"):
        layer = results.layers.get(name)
        if layer is not None and not layer.empty:
            profiles[name] = _layer_profiles(layer, study.territory)
    return profiles


def _layer_profiles(layer: pd.DataFrame, territory: Territory) -> list[ReportProfiles]:
    """A feature that names a borehole has its column; any other has the map's, at a point inside it."""
    log = np.full(len(layer), -1)
    if "borehole" in layer:
        log = pd.Index(territory.collars["borehole"]).get_indexer(layer["borehole"])
    batches = []
    on_logs = np.flatnonzero(log >= 0)
    if len(on_logs):
        batches.append(_with_curves(on_logs, territory.ground.model.logs.take(log[on_logs])))
    on_map = np.flatnonzero(log < 0)
    xy = shapely.get_coordinates(layer.geometry.representative_point().to_numpy())
    for start in range(0, len(on_map), _FEATURES_AT_ONCE):
        rows = on_map[start : start + _FEATURES_AT_ONCE]
        columns, has_ground = territory.ground.columns_at(xy[rows])
        batches.append(_with_curves(rows[has_ground], columns))
    return batches


def _with_curves(rows: Integers, columns: Columns) -> ReportProfiles:
    curves = np.abs(transfer_function(columns, 1 / CURVE_PERIODS))
    return ReportProfiles(rows, columns, curves, SOILS)
