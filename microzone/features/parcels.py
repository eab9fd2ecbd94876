"""The layer `parcels`: their zones and studies, and the worst and the mean of each main field."""

from collections.abc import Iterable, Iterator, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.arrays import Floats
from microzone.errors import InputError, Problem
from microzone.features.overlay import ParcelPieces, pieces_in_cells, pieces_in_polygons
from microzone.field import Field
from microzone.fields import field_named
from microzone.inputs.coordinates import reproject
from microzone.inputs.parcels import read_parcels
from microzone.notes import Notes, listing
from microzone.results.frames import as_attribute
from microzone.results.layers import fields_of
from microzone.results.results import Results
from microzone.results.zones import SLIVER, zones_of_parcels
from microzone.territory.territory import Territory


def load_parcels(territory: Territory) -> gpd.GeoDataFrame | None:
    """The user's parcels with their own attributes, if the project has any."""
    settings = territory.project.parcels
    if settings is None:
        return None
    file = str(settings.path)
    if territory.grid is None and territory.geology is None:
        remedy = "Give a cell_size under [grid], or a [geology] map"
        raise InputError(Problem("parcels take their values from cells or polygons", remedy, file))
    parcels = read_parcels(settings, territory.project.crs, territory.notes)
    parcels = parcels.set_geometry(reproject(parcels.geometry, territory.crs, file))
    if len(parcels.sindex.query(territory.area, "intersects")) == 0:
        raise InputError(Problem("no parcel lies in the study area", "Check the crs of the file", file))
    return _without_our_names(parcels, territory.notes)


def parcel_layer(parcels: gpd.GeoDataFrame, results: Results) -> gpd.GeoDataFrame:
    """The parcels with the values of the cells under them, or without a grid those of the polygons."""
    shapes = parcels.geometry.to_numpy()
    if results.cells:
        fields = _main_fields_and_flags(map(field_named, results.raster_names))
        pieces = pieces_in_cells(results, shapes, fields)
    else:
        no_polygons = results.layers["boreholes"].iloc[:0]
        polygons = results.layers.get("polygons", no_polygons)
        fields = _main_fields_and_flags(fields_of("polygons", polygons).values())
        pieces = pieces_in_polygons(polygons, shapes, fields)
    values = _summarise(pieces, fields, shapely.area(shapes)).set_axis(parcels.index)
    uncovered = int((values["covered"] == 0).sum())
    if uncovered:
        results.notes.warn(
            "{count} parcels lie where there is no result, and have no values.", count=uncovered
        )
    if "zones" in results.layers:
        parcels = parcels.join(zones_of_parcels(shapes, results.layers["zones"]).set_axis(parcels.index))
    return parcels.join(values)


def _without_our_names(parcels: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """Rename the attributes that clash with ours, as last year's export may well be this year's input.

    GIS formats ignore the case of names.
    """
    taken = set(fields_of("parcels", pd.DataFrame(columns=parcels.columns.str.lower())))
    renamed = {}
    for name in parcels.columns:
        free_name = name
        while free_name.lower() in taken or (free_name != name and free_name in parcels):
            free_name = f"{free_name}_input"
        if free_name != name:
            renamed[name] = free_name
        taken.add(free_name.lower())
    if renamed:
        notes.warn(
            "Parcel attributes that are named like a result or like one another were renamed: {names}.",
            names=listing(renamed.values()),
        )
    return parcels.rename(columns=renamed)


def _main_fields_and_flags(fields: Iterable[Field]) -> list[Field]:
    """The main fields, and then the flags that say where they are doubtful."""
    by_name = sorted(fields, key=lambda field: field.name)
    return [field for field in by_name if field.main] + [field for field in by_name if field.doubt]


def _summarise(
    batches: Iterator[ParcelPieces], fields: Sequence[Field], parcel_areas: Floats
) -> pd.DataFrame:
    """No-data on a piece that has other results makes the parcel's value no-data: its worst is not known."""
    count = len(parcel_areas)
    covered_area = np.zeros(count)
    weighted_sums = {field.name: np.zeros(count) for field in fields}
    # Each value is multiplied by its field's sign, so that the worst is always the greatest.
    signs = {field.name: -1 if field.worst == "min" or field.kind == "flag" else 1 for field in fields}
    signed_worst = {field.name: np.full(count, -np.inf) for field in fields}
    with np.errstate(invalid="ignore"):
        for pieces in batches:
            has_result = (pieces.area > SLIVER) & np.isfinite(pieces.values["period"])
            parcel = pieces.parcel[has_result]
            area = pieces.area[has_result]
            np.add.at(covered_area, parcel, area)
            for field in fields:
                values = pieces.values[field.name]
                worst_values = pieces.values.get(f"{field.name}_{field.worst}", values)
                np.add.at(weighted_sums[field.name], parcel, area * values[has_result])
                np.maximum.at(signed_worst[field.name], parcel, signs[field.name] * worst_values[has_result])

        table = {"covered": np.minimum(covered_area / parcel_areas, 1).round(6)}
        for field in fields:
            worst = np.where(covered_area > 0, signs[field.name] * signed_worst[field.name], np.nan)
            table[f"{field.name}_worst"] = as_attribute(field, worst)
            if field.kind == "number":
                table[f"{field.name}_mean"] = weighted_sums[field.name] / covered_area
    return pd.DataFrame(table)
