"""Where the zones lie and what they are called: as computed from the cells, or as adopted."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.arrays import Floats, Integers
from microzone.errors import Problem, refuse
from microzone.features.zones.edition import Edition
from microzone.inputs.adopted import extent_text, wide_parts
from microzone.notes import listing
from microzone.project.shaking import IntensitySettings
from microzone.project.zones import ZoneSettings
from microzone.results.rasters import cells_with_values, read_cells
from microzone.results.results import Results
from microzone.territory.territory import Territory
from microzone.zoning.class_raster import polygon_of_cells
from microzone.zoning.lasting_names import lasting_names
from microzone.zoning.relations import shaking_intensity
from microzone.zoning.zone_map import class_places, map_zones
from microzone.zoning.zones import whole_degrees

# The raster that each attribute of a zone is a class of.
_RASTER_OF_CLASS = {"period_class": "period", "amplification_class": "amplification"}
_MOST_GAPS = 10


@dataclass(frozen=True)
class Layout:
    """Some zones, and the cells that they hold.

    Attributes
    ----------
    zones
        A row for each zone, with the classes that it was drawn by or adopted with, as numbers.
    cells, zone_of_cell
        The flat index in the grid of each mapped cell that lies in a zone, and the index of that zone.
    """

    zones: gpd.GeoDataFrame
    cells: Integers
    zone_of_cell: Integers

    def read(self, results: Results, name: str) -> Floats:
        """A raster's values in the cells."""
        return read_cells(results.raster_path(name), self.cells)

    def by_zone(self, values: np.ndarray, statistic: str) -> Floats:
        """A statistic of the cells' values for each zone, by its name in pandas; NaN if it has none."""
        found = pd.Series(values).groupby(self.zone_of_cell).agg(statistic)
        return found.reindex(range(len(self.zones))).to_numpy(float)


def degree_name(results: Results) -> str:
    """The attribute with a zone's whole degree: the intensity, or with no earthquake its increment."""
    return "intensity" if results.levels else "intensity_increment"


def graded_by(results: Results, settings: ZoneSettings) -> str:
    """The attribute that the zones are drawn by, besides the period."""
    return "amplification_class" if settings.by == "amplification" else degree_name(results)


def cell_classes(name: str, cells: Integers, results: Results, settings: ZoneSettings) -> Floats:
    """What each cell would have for an attribute of the zones: a whole degree, or the place of a class."""
    values = read_cells(results.raster_path(_RASTER_OF_CLASS.get(name, name)), cells)
    if name == "period_class":
        return class_places(values, settings.period_limits)
    if name == "amplification_class":
        return class_places(values, settings.amplification_limits)
    if name == "intensity":
        values = np.fmax(values, _least_intensity(cells, results))
    return whole_degrees(values, settings.round_up_from)


def _least_intensity(cells: Integers, results: Results) -> Floats:
    """The intensity of rock, in the cells whose own comes from a response that is strained beyond its method.

    Such a response loses the shaking, and would make the worst ground the mildest zone. Elsewhere it is NaN.
    """
    assert results.level
    if results.level.intensity or "strain_in_range" not in results.raster_names:
        return np.full(len(cells), np.nan)

    def read(name: str) -> Floats:
        return read_cells(results.raster_path(name), cells)

    settings = IntensitySettings(**results.settings["intensity"])
    of_rock = shaking_intensity(read("pga_rock"), read("pgv") / read("pgv_ratio"), settings)
    return np.where(read("strain_in_range") == 0, of_rock, np.nan)


def computed_layout(territory: Territory, results: Results) -> Layout | None:
    """The zones of every mapped cell. None if there is no such cell, or no zone is left."""
    assert territory.grid
    settings = territory.project.zones
    name = graded_by(results, settings)
    cells = cells_with_values(results.raster_path(_RASTER_OF_CLASS.get(name, name)))
    if len(cells) == 0:
        return None
    grade = cell_classes(name, cells, results, settings)
    period_class = cell_classes("period_class", cells, results, settings)
    drawn = map_zones(cells, grade, period_class, territory.grid, territory.area, settings, territory.notes)
    if len(drawn.shapes) == 0:
        return None
    classes = {name: drawn.grade, "period_class": drawn.period_class}
    return _layout_of(gpd.GeoDataFrame(classes, geometry=drawn.shapes, crs=territory.crs), cells, territory)


def adopted_layout(
    adopted: gpd.GeoDataFrame, computed: Layout, territory: Territory, results: Results
) -> Layout:
    """The engineer's zones, which must cover all that the computed ones do."""
    file = str(territory.project.zones.adopted)
    assert territory.grid
    zoned = computed.zones.union_all()
    # The edge of the data is only known to a cell, so the engineer may draw it elsewhere.
    near_no_data = shapely.union_all(wide_parts(territory.area.difference(zoned))).buffer(
        territory.grid.cell_size
    )
    gaps = wide_parts(zoned.difference(near_no_data).difference(adopted.union_all()))
    remedy = "Extend a zone over it, and repeat the command: the solved cells are kept"
    problems = [
        Problem(f"the adopted zones leave a gap of {extent_text(gap)}", remedy, file)
        for gap in gaps[:_MOST_GAPS]
    ]
    if len(gaps) > _MOST_GAPS:
        problems.append(Problem(f"they leave {len(gaps) - _MOST_GAPS} smaller gaps too", remedy, file))

    name = degree_name(results)
    layout = _layout_of(
        adopted.reset_index(drop=True), cells_with_values(results.raster_path(name)), territory
    )
    has_no_cell = ~np.isin(np.arange(len(adopted)), layout.zone_of_cell)
    for row in adopted.index[has_no_cell & adopted[name].isna()]:
        problems.append(
            Problem(f"the zone holds no mapped cell, and has no {name}", "Give it one", file, row)
        )
    refuse(problems)
    return layout


def zone_names(zones: gpd.GeoDataFrame, edition: Edition, territory: Territory) -> list[str]:
    """Each zone's `zone_id`."""
    own_names = [None if pd.isna(name) else name for name in zones.get("zone_id", [None] * len(zones))]
    previous = edition.previous
    old_shapes = np.array([], object) if previous is None else previous.geometry.to_numpy()
    old_names = [] if previous is None else previous["zone_id"].tolist()
    names = lasting_names(zones.geometry.to_numpy(), own_names, old_shapes, old_names, edition.last_number)
    if old_names:
        territory.notes.assume(
            "Zones that keep their names from the previous edition: {kept}. New: {new}. Gone: {gone}.",
            kept=len(set(names) & set(old_names)),
            new=listing((name for name in names if name not in old_names), 20) or "–",
            gone=listing((name for name in old_names if name not in names), 20) or "–",
        )
    return names


def borehole_counts(zones: gpd.GeoDataFrame, territory: Territory) -> Integers:
    """How many boreholes stand in each zone."""
    _, zone_of_borehole = zones.sindex.query(shapely.points(territory.evidence.xy), "intersects")
    return np.bincount(zone_of_borehole, minlength=len(zones))


def _layout_of(zones: gpd.GeoDataFrame, cells: Integers, territory: Territory) -> Layout:
    assert territory.grid
    shapes = zones.geometry.to_numpy()
    zone_of_cell = polygon_of_cells(shapes, cells, territory.grid.shape, territory.grid.transform)
    in_zone = zone_of_cell >= 0
    return Layout(zones, cells[in_zone], zone_of_cell[in_zone])
