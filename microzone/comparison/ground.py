"""The areas and the parcels whose zone or design values changed between two editions."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.errors import InputError, Problem
from microzone.fields.changes import Change
from microzone.grid import M2_PER_KM2
from microzone.inputs.adopted import wide_parts
from microzone.inputs.coordinates import reproject
from microzone.results.layers import fields_of
from microzone.results.results import Results
from microzone.results.zones import zones_of_parcels, zones_with_ids

# A design value has changed if it moves by more than this share. Less can come of sampling other cells.
_NOTICEABLE = 0.05
_NUMBERS = ("design_pga", "plateau", "corner_c")
_CLASSES = ("period_class", "amplification_class")
_COMPARED = ("zone_id", "degree", *_CLASSES, *_NUMBERS)

Pair = tuple[str, gpd.GeoDataFrame, gpd.GeoDataFrame]


def paired_zones(old: Results, new: Results) -> list[Pair]:
    """The name of each level that is compared, with its old and its new zones, in the new coordinate system.

    Levels are paired by name. The first levels are paired in any case, if neither has a namesake.
    """
    pairs = [
        (name, old.at_level(name), new.at_level(name)) for name in new.level_names if name in old.level_names
    ]
    has_namesake = set(old.level_names[:1]) & set(new.level_names) or set(new.level_names[:1]) & set(
        old.level_names
    )
    if not has_namesake:
        pairs.insert(0, (new.level_names[0] if new.levels else "", old, new))
    paired = []
    for name, of_old, of_new in pairs:
        old_zones = zones_with_ids(of_old)
        new_zones = zones_with_ids(of_new)
        if old_zones is None or new_zones is None:
            continue
        if ("intensity" in old_zones) != ("intensity" in new_zones):
            cause = "one edition maps intensity, and the other only its increment"
            raise InputError(Problem(cause, "Compare two runs that both have a [hazard], or both have none"))
        shapes = reproject(old_zones.geometry, new.crs, str(old.folder)).make_valid()
        paired.append((name, old_zones.set_geometry(shapes), new_zones))
    return paired


def changed_areas(level: str, old: gpd.GeoDataFrame, new: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The pieces of ground whose zone or values changed, with both."""
    old_shapes = old.geometry.to_numpy()
    new_shapes = new.geometry.to_numpy()
    old_zone, new_zone = new.sindex.query(old_shapes, "intersects")
    shapes = [
        *shapely.intersection(old_shapes[old_zone], new_shapes[new_zone]),
        *shapely.difference(old_shapes, new.union_all()),
        *shapely.difference(new_shapes, old.union_all()),
    ]
    # Ground that is in one edition alone has the zone -1 in the other.
    old_zone = np.r_[old_zone, np.arange(len(old)), np.full(len(new), -1)]
    new_zone = np.r_[new_zone, np.full(len(old), -1), np.arange(len(new))]
    table = _side_by_side(level, _values(old).reindex(old_zone), _values(new).reindex(new_zone))
    is_changed = table["change"].notna().to_numpy()
    pieces = [shapely.MultiPolygon(list(wide_parts(shape))) for shape in np.array(shapes, object)[is_changed]]
    areas = gpd.GeoDataFrame(table[is_changed], geometry=pieces, crs=new.crs)
    areas = areas[areas.area > 0].reset_index(drop=True)
    return areas.assign(area=areas.area / M2_PER_KM2)


def changed_parcels(
    level: str, old: gpd.GeoDataFrame, new: gpd.GeoDataFrame, parcels: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    """The parcels whose governing zone or its values changed, with their own attributes."""
    sides = []
    for zones in (old, new):
        governing = zones_of_parcels(parcels.geometry.to_numpy(), zones)["zone_id"]
        sides.append(_values(zones).set_index("zone_id", drop=False).reindex(governing))
    table = _side_by_side(level, *sides)
    own = parcels.drop(columns=list(fields_of("parcels", parcels))).reset_index(drop=True)
    own = own.rename(columns={name: f"{name}_input" for name in own if name.lower() in table})
    return own.join(table)[table["change"].notna()]


def parcels_of(old: Results, new: Results) -> gpd.GeoDataFrame | None:
    """The parcels of the new edition, or else of the old. Both maps are laid over the same ones."""
    for results in (new, old):
        if "parcels" in results.layers:
            parcels = results.layers["parcels"]
            return parcels.set_geometry(reproject(parcels.geometry, new.crs, str(results.folder)))
    return None


def _values(zones: gpd.GeoDataFrame) -> pd.DataFrame:
    degree = "intensity" if "intensity" in zones else "intensity_increment"
    table = pd.DataFrame(zones).rename(columns={degree: "degree"})
    return table[[name for name in _COMPARED if name in table]].reset_index(drop=True)


def _side_by_side(level: str, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The values that both editions have, and the weightiest change among them; None if there is none."""
    old = old.reset_index(drop=True)
    new = new.reset_index(drop=True)
    shared = [name for name in _COMPARED if name in old and name in new]
    ratios = pd.DataFrame({name: new[name] / old[name] for name in _NUMBERS if name in shared}, old.index)
    classes = [name for name in _CLASSES if name in shared]
    is_in_both = old["zone_id"].notna() & new["zone_id"].notna()
    changes = {
        Change.NEWLY_ZONED: old["zone_id"].isna() & new["zone_id"].notna(),
        Change.NO_LONGER_ZONED: old["zone_id"].notna() & new["zone_id"].isna(),
        Change.DEGREE_RAISED: new["degree"] > old["degree"],
        Change.DEGREE_LOWERED: new["degree"] < old["degree"],
        Change.OTHER_CLASS: is_in_both & (old[classes].fillna("") != new[classes].fillna("")).any(axis=1),
        Change.OTHER_SPECTRUM: ((ratios - 1).abs() > _NOTICEABLE).any(axis=1),
        Change.OTHER_NAME: is_in_both & (old["zone_id"] != new["zone_id"]),
    }
    conditions = [condition.to_numpy(bool, na_value=False) for condition in changes.values()]
    change = pd.Series(np.select(conditions, [str(kind) for kind in changes], ""), dtype=object)
    table = {"level": level, "change": change.where(change != "", None)}
    for name in shared:
        table |= {f"old_{name}": old[name], f"new_{name}": new[name]}
    return pd.DataFrame(table)
