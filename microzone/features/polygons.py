"""The layer `polygons` and its curves: the values of each polygon's logs, brought to agree with its cells."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.features.boreholes import with_class_names
from microzone.features.overlay import cells_in_polygons
from microzone.features.polygon_cells import CellStatistics, summarise_cells
from microzone.field import Field
from microzone.fields import field_named
from microzone.ground.mapped import MappedGround
from microzone.ground.units import Basis, polygon_evidence
from microzone.products.product import Values
from microzone.response.mean_curve import curve_statistics, peak_of_mean_curve
from microzone.response.peak import LONGEST_PERIOD, SHORTEST_PERIOD
from microzone.results.frames import as_attribute
from microzone.results.results import Results
from microzone.territory.territory import Territory

_CURVE_PERIODS = np.geomspace(SHORTEST_PERIOD, LONGEST_PERIOD, 241)
# A flag holds for a polygon only if it holds for all its columns, and its class is their worst.
_SUMMARY_BY_KIND: dict[str, Callable] = {"number": np.mean, "flag": np.all, "class": np.max}
# A value that moves by less than this share of itself has only been rounded as the rasters are.
_ROUNDING = 1e-5
# The sampled cells of this many polygons are given their columns at a time.
_POLYGONS_AT_ONCE = 256


def polygon_tables(territory: Territory, by_log: Values, results: Results) -> dict[str, pd.DataFrame]:
    """The layer `polygons` and the table `curves`, if the project has a geological map.

    `results` has the rasters, if there are any.
    """
    if territory.geology is None:
        return {}
    evidence = territory.evidence
    bases, logs = zip(*polygon_evidence(evidence.unit_map, evidence.xy, evidence.stand_ins), strict=True)
    basis = pd.Series(map(str, bases))
    log_count = np.array([len(of_polygon) for of_polygon in logs])
    is_drilled = (basis == Basis.OWN_BOREHOLES).to_numpy()
    fields = [field_named(name) for name in by_log]

    values = _values_of_logs(territory.ground.model.logs, by_log, logs)
    sources = pd.DataFrame({"values_from": ["logs" if count else None for count in log_count]})
    sources["fields_from_cells"] = None
    sample = pd.DataFrame(columns=["polygon", "x", "y"])
    if territory.grid and results.raster_names:
        blocks = cells_in_polygons(results, territory.grid, evidence.unit_map, fields)
        cells, sample = summarise_cells(blocks, fields, len(logs), territory.grid.cell_size)
        by_cells_alone = ~is_drilled & (cells["period"].has_value | (log_count == 0))
        values, moved = _agree_with_cells(values, fields, cells, is_drilled, by_cells_alone)
        values = values.assign(**_flags_with_cells(values, cells, moved))
        sources = _sources(values, moved, by_cells_alone)
        _note_moved_values(sources, results)
        # All the cells of an outcrop have the curve of bare rock, which its polygons can share.
        has_curve_of_cells = by_cells_alone & (basis != Basis.OUTCROP).to_numpy()
        sample = sample[has_curve_of_cells[sample["polygon"]]]
    curve_numbers, curves = _curves(territory.ground, logs, sample)

    has_boreholes = basis.isin((Basis.OWN_BOREHOLES, Basis.UNIT_BOREHOLES))
    table = pd.DataFrame({"basis": basis, "borehole_count": np.where(has_boreholes, log_count, 0)})
    table = table.join(sources).assign(curve=curve_numbers).join(values)
    flags = {field.name: as_attribute(field, table[field.name]) for field in fields if field.kind == "flag"}
    layer = territory.geology.join(table.assign(**flags))
    return {"polygons": with_class_names(layer, by_log), "curves": curves}


def _values_of_logs(columns: Columns, by_log: Values, logs_by_polygon: Sequence[Integers]) -> pd.DataFrame:
    """The values of each polygon by its logs alone, as numbers; NaN if it has no log."""
    # Polygons that have the same logs share their values.
    values_by_logs: dict[bytes, dict[str, Any]] = {}
    for logs in logs_by_polygon:
        if len(logs) and logs.tobytes() not in values_by_logs:
            values = _statistics(by_log, logs)
            values["amplification"], values["peak_period"] = peak_of_mean_curve(
                columns.take(logs), by_log["amplification"][logs], by_log["peak_period"][logs]
            )
            values_by_logs[logs.tobytes()] = values
    rows = [values_by_logs.get(logs.tobytes(), {}) for logs in logs_by_polygon]
    # The layer has every attribute even if no polygon has a log.
    names = list(_statistics(by_log, np.array([0])))
    return pd.DataFrame(rows, columns=names).astype(float)


def _statistics(by_log: Values, logs: Integers) -> dict[str, Any]:
    """Each field summed up over these logs, with the range of each main number."""
    statistics = {}
    for name, values in by_log.items():
        field = field_named(name)
        statistics[name] = _SUMMARY_BY_KIND[field.kind](values[logs])
        if field.main and field.kind == "number":
            statistics[f"{name}_min"] = values[logs].min()
            statistics[f"{name}_max"] = values[logs].max()
    return statistics


def _agree_with_cells(
    of_logs: pd.DataFrame,
    fields: Sequence[Field],
    cells: Mapping[str, CellStatistics],
    is_drilled: Flags,
    by_cells_alone: Flags,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The values with each number and class made to agree with the cells, and which of those have moved.

    The polygons `by_cells_alone` keep nothing of their logs. Those that are neither this nor drilled have no
    cell with ground, and keep all but a Vs30 from slope.
    """
    values = of_logs.mask(pd.Series(by_cells_alone), axis="index")
    moved = {}
    for field in fields:
        if field.kind == "flag":
            continue
        name = field.name
        before = values[name].to_numpy(copy=True)
        own = np.where(is_drilled, before, np.nan)
        from_cells = _class_among(own, cells[name]) if field.classes else _number_within(own, cells[name])
        values[name] = np.where(cells[name].has_value, from_cells, before)
        moved[name] = ~np.isclose(values[name], before, rtol=_ROUNDING, equal_nan=True)
        if f"{name}_min" in values:
            _bracket(values, name, cells[name], keeps_range=np.isfinite(own))

    return values, pd.DataFrame(moved)


def _flags_with_cells(
    values: pd.DataFrame, cells: Mapping[str, CellStatistics], moved: pd.DataFrame
) -> dict[str, Floats]:
    """The flags of the polygons. Where the cells decided any value, a flag must hold in all of them too."""
    rests_on_cells = moved.any(axis="columns")
    flags = {}
    for name, of_cells in cells.items():
        if field_named(name).kind == "flag":
            holds_in_both = np.fmin(values[name], of_cells.least)
            flags[name] = np.where(rests_on_cells, holds_in_both, values[name])
    return flags


def _number_within(own: Floats, cells: CellStatistics) -> Floats:
    """The value of a polygon's own boreholes if it lies within the range of its cells; else their mean.

    Boreholes whose mean is beyond all the cells stand in a corner, and do not speak for the polygon.
    """
    nearest = np.clip(own, cells.least, cells.greatest)
    return np.where(np.isclose(own, nearest, rtol=_ROUNDING), nearest, cells.mean)


def _class_among(own: Floats, cells: CellStatistics) -> Floats:
    """The class of a polygon's own boreholes if one of its cells has it; else the worst of its cells."""
    is_own_class = own[:, None] == np.arange(cells.has_class.shape[1])
    return np.where((is_own_class & cells.has_class).any(axis=1), own, cells.greatest)


def _bracket(values: pd.DataFrame, name: str, cells: CellStatistics, keeps_range: Flags) -> None:
    """Set the range of a number to that of the cells, or widen that of the boreholes to hold the value."""
    for end, widen, of_cells in (("min", np.fmin, cells.least), ("max", np.fmax, cells.greatest)):
        of_logs = values[f"{name}_{end}"]
        limit = np.where(keeps_range, widen(of_logs, values[name]), of_cells)
        values[f"{name}_{end}"] = np.where(cells.has_value, limit, of_logs)


def _sources(values: pd.DataFrame, moved: pd.DataFrame, by_cells_alone: Flags) -> pd.DataFrame:
    """The attributes that say where the values of each polygon came from."""
    has_no_value = values.isna().all(axis="columns")
    is_mixed = moved.any(axis="columns") & ~by_cells_alone
    source = pd.Series(np.select([by_cells_alone, is_mixed], ["cells", "logs and cells"], "logs"))
    main = np.array([name for name in moved if field_named(name).main])
    names = pd.Series([", ".join(main[is_moved]) or None for is_moved in moved[main].to_numpy()])
    return pd.DataFrame(
        {"values_from": source.mask(has_no_value), "fields_from_cells": names.where(is_mixed)}
    )


def _note_moved_values(sources: pd.DataFrame, results: Results) -> None:
    count = int((sources["values_from"] == "logs and cells").sum())
    if count:
        results.notes.assume(
            "In {count} polygons, the cells decide some values, as the logs give none or one outside the "
            "range of the cells: see values_from.",
            count=count,
        )


def _curves(
    ground: MappedGround, logs_by_polygon: Sequence[Integers], sample: pd.DataFrame
) -> tuple[pd.Series, pd.DataFrame]:
    """The number of each polygon's curve, and the table `curves`.

    A polygon has the curve of its cells in the `sample`, or else of its logs. The same logs share a curve.
    """
    of_cells = {
        polygon: curve_statistics(columns, _CURVE_PERIODS) for polygon, columns in _columns_of(ground, sample)
    }
    numbers = pd.Series(index=range(len(logs_by_polygon)), dtype="Int64")
    number_by_logs: dict[bytes, int] = {}
    curves = []
    for polygon, logs in enumerate(logs_by_polygon):
        if polygon in of_cells:
            curves.append(of_cells[polygon])
            numbers[polygon] = len(curves)
        elif len(logs):
            if logs.tobytes() not in number_by_logs:
                curves.append(curve_statistics(ground.model.logs.take(logs), _CURVE_PERIODS))
                number_by_logs[logs.tobytes()] = len(curves)
            numbers[polygon] = number_by_logs[logs.tobytes()]
    tables = [
        pd.DataFrame({"curve": number, "period": _CURVE_PERIODS, **curve})
        for number, curve in enumerate(curves, start=1)
    ]
    return numbers, pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _columns_of(ground: MappedGround, sample: pd.DataFrame) -> Iterator[tuple[int, Columns]]:
    """Each polygon of the sample, with the columns of its sampled cells."""
    for _, batch in sample.groupby(sample["polygon"] // _POLYGONS_AT_ONCE):
        columns, has_ground = ground.columns_at(batch[["x", "y"]].to_numpy())
        polygon_of_column = batch["polygon"].to_numpy()[has_ground]
        for polygon in np.unique(polygon_of_column):
            yield int(polygon), columns.take(np.flatnonzero(polygon_of_column == polygon))
