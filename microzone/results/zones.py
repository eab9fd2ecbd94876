"""The zones of a result, their spectra, and the zone that governs each parcel."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.fields.zones import code_column
from microzone.results.results import Results
from microzone.zoning.class_fields import CLASS_FIELDS
from microzone.zoning.lasting_names import numbered_name

# Less than this, in m², is a border that rounding has moved, not an overlap.
SLIVER = 1e-4
# Of the zones that a parcel lies in, the one with the greatest of these governs, the first deciding.
_SEVERITY = ("intensity", "intensity_increment", "design_pga", "amplification_mean")
# A parcel has these attributes of its governing zone, under these names.
_PARCEL_NAMES = {
    "zone_id": "zone_id",
    "intensity": "zone_intensity",
    "intensity_increment": "zone_increment",
    "design_pga": "zone_pga",
}


def zones_with_ids(results: Results) -> gpd.GeoDataFrame | None:
    """The layer `zones`, if there is one. In the first release a zone had only its number."""
    zones = results.layers.get("zones")
    if zones is None or "zone_id" in zones:
        return zones
    return zones.assign(zone_id=zones["zone"].map(numbered_name))


def spectra_of_level(results: Results) -> pd.DataFrame:
    """The rows of `design_spectra` at the level that the results show. There may be none."""
    spectra = results.layers.get("design_spectra", pd.DataFrame())
    return (
        spectra[spectra["level"] == results.level.name] if results.level and len(spectra) else pd.DataFrame()
    )


def code_columns(spectra: pd.DataFrame) -> dict[str, str]:
    """The columns of `design_spectra` that hold a code's spectra, each with the name of its site class."""
    columns = {code_column(field.name): field.name for field in CLASS_FIELDS.values()}
    return {column: class_name for column, class_name in columns.items() if column in spectra}


def zones_of_parcels(parcels: np.ndarray, zones: gpd.GeoDataFrame) -> pd.DataFrame:
    """For each parcel: the name and design values of its governing zone, and the names of all its zones."""
    shapes = zones.geometry.to_numpy()
    shapely.prepare(shapes)
    zone, parcel = shapely.STRtree(parcels).query(shapes, "intersects")
    area = shapely.area(parcels[parcel])
    # Only the parcels that a border crosses need the slow intersection.
    crossed = ~shapely.contains(shapes[zone], parcels[parcel])
    area[crossed] = shapely.area(shapely.intersection(parcels[parcel[crossed]], shapes[zone[crossed]]))

    severity = [name for name in _SEVERITY if name in zones]
    pieces = pd.DataFrame(zones[["zone_id", *severity]]).iloc[zone].assign(parcel=parcel, area=area)
    pieces = pieces[pieces["area"] > SLIVER].sort_values([*severity, "area"], ascending=False)
    governing = pieces.drop_duplicates("parcel").set_index("parcel")
    table = governing[[name for name in _PARCEL_NAMES if name in governing]].rename(columns=_PARCEL_NAMES)
    divided = pieces[pieces["parcel"].duplicated(keep=False)]
    all_names = divided.groupby("parcel")["zone_id"].agg(", ".join)
    table = table.assign(zone_ids=all_names.reindex(table.index).fillna(table["zone_id"]))
    return table.reindex(range(len(parcels)))
