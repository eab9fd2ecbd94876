"""From the site table to footings that stand somewhere, read and checked before anything is solved."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.arrays import Flags, Floats, Integers
from microzone.errors import Problem, refuse
from microzone.foundations.assumptions import note_site_assumptions
from microzone.foundations.footings import CHOICES, SHAPES, Footings
from microzone.foundations.plans import equivalent_rectangles
from microzone.ground.units import covers
from microzone.inputs.coordinates import reproject
from microzone.inputs.sites import SiteTable, read_sites
from microzone.notes import Notes, listing
from microzone.territory.territory import Territory

# These values are worked on here, so every site has them, if only as NaN.
_PLAN_VALUES = ["width", "length", "azimuth", "shape", "moment", "moment_long", "pit_width", "pit_length"]
# These change places when a footing is turned.
_ACROSS_AND_ALONG = (("width", "length"), ("moment", "moment_long"), ("pit_width", "pit_length"))


@dataclass(frozen=True, eq=False)
class Sites:
    """The sites of a project.

    Attributes
    ----------
    layer
        Each site's name, borehole and geometry.
    values, sources
        The numbers of the site table by name, and where each came from. `building` numbers the buildings.
    xy
        Where each site's ground is taken.
    log
        The index of the borehole that a site names, or -1.
    is_placed
        Where `xy` is the centre of the footing itself, and not just a point of its building.
    """

    layer: gpd.GeoDataFrame
    values: dict[str, Floats]
    sources: dict[str, np.ndarray]
    xy: Floats
    log: Integers
    is_placed: Flags

    def footings(self, index: Integers) -> Footings:
        """The footings of these sites."""
        values = {name: column[index] for name, column in self.values.items()}
        sources = {name: column[index] for name, column in self.sources.items()}
        return Footings.of(values, sources)

    @property
    def footing_xy(self) -> Floats:
        """The centre of each footing; NaN where it is not known."""
        return np.where(self.is_placed[:, None], self.xy, np.nan)


def load_sites(territory: Territory) -> Sites | None:
    """The project's sites, if it has any."""
    project = territory.project
    notes = territory.notes
    if project.sites is None:
        return None
    table = read_sites(project.sites, project.crs, CHOICES, notes)
    names = table.names.to_numpy(object)
    log = pd.Index(territory.collars["borehole"]).get_indexer(table.boreholes)
    shapes, has_own_shape = _site_shapes(table, log, territory)
    values, sources = _values_and_sources(table)

    has_footprint = shapely.area(shapes) > 0
    is_raft = has_footprint & (values["shape"] == SHAPES.index("raft"))
    needs_size = is_raft & np.isnan(values["width"])
    for name, size in equivalent_rectangles(shapes[needs_size]).items():
        values[name][needs_size] = size
        sources[name][needs_size] = "the footprint"
    _put_shorter_side_first(names, values, sources, notes)

    xy = shapely.get_coordinates(shapely.point_on_surface(shapes))
    xy[is_raft] = shapely.get_coordinates(shapely.centroid(shapes[is_raft]))
    extrapolated = (log < 0) & ~covers(territory.area, xy)
    if extrapolated.any():
        notes.warn(
            "These sites lie outside the study area, so any ground they have is extrapolated: {names}.",
            names=listing(names[extrapolated]),
        )

    attributes = {"site": names, "borehole": table.boreholes.to_numpy(object)}
    if (table.buildings != "").any():
        attributes["building"] = table.buildings.to_numpy(object)
    layer = gpd.GeoDataFrame(attributes, geometry=shapes, crs=territory.crs)
    sites = Sites(layer, values, sources, xy, log, is_placed=has_own_shape & (is_raft | ~has_footprint))
    has_hazard = bool(project.hazard.model_fields_set)
    note_site_assumptions(sites.footings(np.arange(len(log))), project.foundations, has_hazard, notes)
    return sites


def _site_shapes(table: SiteTable, log: Integers, territory: Territory) -> tuple[np.ndarray, Flags]:
    """Each site's geometry, else its borehole's, and which sites have their own."""
    shapes = np.full(len(log), None)
    if table.shapes is not None:
        rows_with_shape = table.names.index.get_indexer(table.shapes.index)
        shapes[rows_with_shape] = np.asarray(reproject(table.shapes, territory.crs, table.file))
    has_own_shape = ~shapely.is_missing(shapes)
    names_borehole = (table.boreholes != "").to_numpy()

    boreholes = listing(territory.collars["borehole"])
    problems = []
    for row, name in table.boreholes[names_borehole & (log < 0)].items():
        remedy = f"Leave it empty to use the ground model, or name one of {boreholes}"
        problems.append(Problem(f"borehole {name} is not in the project", remedy, table.file, row))
    for row, name in table.names[~has_own_shape & ~names_borehole].items():
        remedy = "Give its x and y, or name its borehole"
        problems.append(Problem(f"site {name} has no position", remedy, table.file, row))
    refuse(problems)
    borehole_points = np.asarray(territory.collars.geometry)[log]
    return np.where(has_own_shape, shapes, borehole_points), has_own_shape


def _values_and_sources(table: SiteTable) -> tuple[dict[str, Floats], dict[str, np.ndarray]]:
    frame = table.values.reindex(columns=table.values.columns.union(_PLAN_VALUES))
    origins = np.array(["site table", "[sites] defaults"], object)
    values = {}
    sources = {}
    for name, column in frame.items():
        values[name] = column.to_numpy(float, copy=True)
        is_default = table.defaulted.get(name, np.zeros(len(frame)))
        sources[name] = origins[is_default.astype(int)]
    # Names that differ only in their case or spacing are of one building.
    building_names = [" ".join(name.casefold().split()) or None for name in table.buildings]
    building, _ = pd.factorize(np.array(building_names, object))
    values["building"] = np.where(building < 0, np.nan, building)
    sources["building"] = origins[np.zeros(len(frame), int)]
    return values, sources


def _put_shorter_side_first(
    names: np.ndarray, values: dict[str, Floats], sources: dict[str, np.ndarray], notes: Notes
) -> None:
    """SP 22 takes the width b as the shorter side, so a footing that is given the other way is turned.

    Each moment stays with the side that it was given for. The shear and the seismic moment have no column for
    the length, and it is on the safe side to leave them across the shorter side.
    """
    shapes_with_one_side = [SHAPES.index(shape) for shape in ("strip", "square", "circle")]
    turned = (values["width"] > values["length"]) & ~np.isin(values["shape"], shapes_with_one_side)
    if not turned.any():
        return
    for across, along in _ACROSS_AND_ALONG:
        for table in (values, sources):
            table[across][turned], table[along][turned] = table[along][turned], table[across][turned]
    values["azimuth"][turned] += 90
    notes.warn(
        "The width exceeds the length at {names}. They are swapped, each with its moment. The shear and the "
        "seismic moment are taken across the shorter side.",
        names=listing(names[turned]),
    )
