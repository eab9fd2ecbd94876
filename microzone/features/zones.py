"""The layer `zones` and the table `zone_spectra`."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from affine import Affine

from microzone.arrays import Floats, Integers
from microzone.fields import field_named
from microzone.products.analysis import Analysis
from microzone.results.results import Results
from microzone.territory.territory import Territory
from microzone.zoning.zone_map import ZoneMap, map_zones, period_label

# A flag holds for a zone if it holds in this share of its cells.
_NEARLY_ALL = 0.9
_SPECTRUM_PERIODS = np.geomspace(0.02, 5, 49)
# Spectra are solved in about this many cells in all, within these limits for each zone.
_SAMPLED_CELLS = 3000
_FEWEST_IN_ZONE = 4
_MOST_IN_ZONE = 48
# The cells in which these fields are least and greatest join the sample, to widen the envelope.
_EXTREMES_SAMPLED = ("period", "amplification", "pga")


def zone_tables(territory: Territory, analysis: Analysis, results: Results) -> dict[str, pd.DataFrame]:
    """The zones of the rasters in `results`. Large rasters are thinned, which bounds time and memory."""
    if territory.grid is None or not results.cells:
        return {}
    settings = territory.project.zones
    zoned_field = "intensity" if "intensity" in analysis.mapped_fields else "intensity_increment"
    intensity = results.preview(zoned_field)
    if np.isnan(intensity.values).all():
        return {}
    zones = map_zones(
        intensity.values,
        results.preview("period").values,
        intensity.transform,
        territory.area,
        settings,
        territory.notes,
    )
    step = intensity.transform.a
    if step > 1.01 * territory.grid.cell_size:
        territory.notes.assume("Zones and their statistics use one cell in every {step:.0f} m.", step=step)
    if zones is None:
        return {}

    statistics, extremes = _statistics(zones, results)
    flags = _flags(zones, results)
    _, zone_of_borehole = shapely.STRtree(zones.shapes).query(
        shapely.points(territory.evidence.xy), "intersects"
    )
    table = {
        "zone": np.arange(len(zones.shapes)) + 1,
        zoned_field: zones.degree,
        "period_class": [period_label(place, settings) for place in zones.period_class],
        "area": shapely.area(zones.shapes) / 1e6,
        "borehole_count": np.bincount(zone_of_borehole, minlength=len(zones.shapes)),
        "agreement": zones.agreement,
    }
    tables = {"zones": gpd.GeoDataFrame(table | statistics | flags, geometry=zones.shapes, crs=territory.crs)}
    if analysis.level:
        even = _even_sample(zones.zone_of_cell)
        sample = np.r_[even, np.setdiff1d(extremes, even)]
        xy = _cell_centres(zones.cells[sample], intensity.values.shape[1], intensity.transform)
        tables["zone_spectra"] = _spectra(xy, zones.zone_of_cell[sample] + 1, len(even), territory, analysis)
    return tables


def _statistics(zones: ZoneMap, results: Results) -> tuple[dict[str, np.ndarray], Integers]:
    """The mean and range of each main number by zone, and which of the zones' cells hold the extremes."""
    statistics = {}
    extremes = []
    for name in results.raster_names:
        field = field_named(name)
        if not field.main or field.kind != "number":
            continue
        values = pd.Series(results.preview(name).values.flat[zones.cells])
        for statistic, by_zone in values.groupby(zones.zone_of_cell).agg(["mean", "min", "max"]).items():
            statistics[f"{name}_{statistic}"] = by_zone.to_numpy()
        if name in _EXTREMES_SAMPLED:
            known_by_zone = values.dropna().groupby(zones.zone_of_cell[values.notna()])
            extremes += [known_by_zone.idxmin(), known_by_zone.idxmax()]
    return statistics, np.concatenate(extremes)


def _flags(zones: ZoneMap, results: Results) -> dict[str, np.ndarray]:
    """Each flag that raises a doubt, by zone."""
    cell_counts = np.bincount(zones.zone_of_cell)
    flags = {}
    for name in sorted(results.doubt_flags):
        holds = results.preview(name).values.flat[zones.cells] == 1
        flags[name] = np.bincount(zones.zone_of_cell, holds) >= _NEARLY_ALL * cell_counts
    return flags


def _even_sample(zone_of_cell: Integers) -> Integers:
    """The same number of cells from each zone, evenly spaced in the order of the grid."""
    counts = np.bincount(zone_of_cell)
    size = int(np.clip(_SAMPLED_CELLS // len(counts), _FEWEST_IN_ZONE, _MOST_IN_ZONE))
    cells_by_zone = np.argsort(zone_of_cell, kind="stable")
    starts = np.cumsum(counts) - counts
    places = starts[:, None] + counts[:, None] * (np.arange(size) + 0.5) / size
    return cells_by_zone[np.unique(places.astype(int))]


def _cell_centres(cells: Integers, width: int, transform: Affine) -> Floats:
    row, column = np.divmod(cells, width)
    x = transform.c + (column + 0.5) * transform.a
    y = transform.f + (row + 0.5) * transform.e
    return np.column_stack((x, y))


def _spectra(
    xy: Floats, zone: Integers, even_count: int, territory: Territory, analysis: Analysis
) -> pd.DataFrame:
    """The first `even_count` positions give the mean; the others only widen the envelope."""
    assert analysis.level
    columns, has_ground = territory.ground.columns_at(xy)
    xy = xy[has_ground]
    zone = zone[has_ground]
    in_even_sample = np.flatnonzero(has_ground) < even_count
    response = analysis.level.respond(analysis.method, columns, xy, _SPECTRUM_PERIODS)
    surface = pd.DataFrame(response.surface.spectrum, zone, _SPECTRUM_PERIODS)
    rock = pd.DataFrame(analysis.level.rock_motion(xy, _SPECTRUM_PERIODS).spectrum, zone, _SPECTRUM_PERIODS)
    by_zone_and_period = {
        "mean": surface[in_even_sample].groupby(level=0).mean().stack(),
        "minimum": surface.groupby(level=0).min().stack(),
        "maximum": surface.groupby(level=0).max().stack(),
        "rock": rock[in_even_sample].groupby(level=0).mean().stack(),
    }
    return pd.DataFrame(by_zone_and_period).rename_axis(["zone", "period"]).reset_index()
