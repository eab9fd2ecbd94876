"""How each layer and table of a result is named and shown."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from microzone.arrays import Floats
from microzone.field import Field
from microzone.fields import field_named
from microzone.fields.zones import LIKE_ZONES

# With more boreholes than this on a map, their names would hide it.
MOST_NAMED_BOREHOLES = 40
ZONE_LAYERS = ("zones", *LIKE_ZONES)


@dataclass(frozen=True)
class GisLayer:
    """How a map layer or a table of the GeoPackage is named and shown.

    `key` is the attribute that names a feature and relates tables to it. `colour_by` lists the attributes
    that may colour the layer, the best first. `checks` names the table that holds the layer's checks.
    """

    name: str
    title: str
    key: str = ""
    colour_by: tuple[str, ...] = ()
    marker: Literal["circle", "square", "triangle", "star"] = "circle"
    checks: str = ""


_ZONE_GRADES = ("amplification_class", "intensity", "intensity_increment")
# The layers are listed from the top of the map down, and the tables follow them.
LAYERS = (
    GisLayer("next_boreholes", "Where to drill next", key="rank", marker="star"),
    GisLayer("boreholes", "Boreholes", key="borehole"),
    GisLayer(
        "measurements",
        "Measurement stations",
        key="station",
        colour_by=("measured_period",),
        marker="triangle",
    ),
    GisLayer("sites", "Sites", key="site", colour_by=("verdict",), marker="square", checks="checks"),
    GisLayer("drains", "Drains", key="drain", colour_by=("verdict",), checks="drain_checks"),
    GisLayer("faults", "Faults"),
    GisLayer("required_studies", "Required studies"),
    GisLayer(
        "parcels",
        "Parcels",
        colour_by=("zone_intensity", "zone_increment", "intensity_worst", "intensity_increment_worst"),
    ),
    GisLayer("caveats", "Limits of the results"),
    GisLayer("zones", "Zones", key="zone_id", colour_by=_ZONE_GRADES),
    GisLayer("zone_levels", "Zones at each level", colour_by=_ZONE_GRADES),
    GisLayer("computed_zones", "Zones as computed", colour_by=_ZONE_GRADES),
    GisLayer("polygons", "Geological polygons", key="polygon", colour_by=("period",)),
    GisLayer("checks", "Foundation checks"),
    GisLayer("drain_checks", "Drain checks"),
    GisLayer("borehole_levels", "Boreholes at each level"),
    GisLayer("layers", "Borehole layers"),
    GisLayer("unit_values", "Unit design values"),
    GisLayer("curves", "Amplification curves"),
    GisLayer("zone_spectra", "Zone spectra"),
    GisLayer("design_spectra", "Design spectra"),
    GisLayer("validation", "Cross-validation"),
    GisLayer("measured_curves", "Measured curves"),
    GisLayer("sesame", "SESAME criteria"),
)


def layer_named(name: str) -> GisLayer:
    """The layer or table with this name. One that is not listed has its name for a title."""
    for layer in LAYERS:
        if layer.name == name:
            return layer
    return GisLayer(name, title=name)


def in_order(tables: Mapping[str, pd.DataFrame]) -> list[GisLayer]:
    """The layers and tables that have rows, in the order of `LAYERS` and then any others."""
    names = dict.fromkeys([*(layer.name for layer in LAYERS), *tables])
    return [layer_named(name) for name in names if name in tables and not tables[name].empty]


def fields_of(layer: str, table: pd.DataFrame) -> dict[str, Field]:
    """The catalogue's field for each of a layer's attributes. The user's own attributes have none."""
    found = {}
    for name in table:
        with suppress(KeyError):
            found[name] = field_named(name, layer)
    if layer == "parcels":
        # A city's own `unit` or `period` is not ours.
        return {name: field for name, field in found.items() if _describes_parcels(field)}
    return found


def numbers_of(field: Field, table: pd.DataFrame) -> Floats:
    """An attribute as a raster would hold it: classes by their place, and NaN for no-data."""
    values = table[field.name]
    if field.classes:
        values = values.astype(object).map({name: place for place, name in enumerate(field.classes)})
    return values.to_numpy(float, na_value=np.nan)


def flag_attribute(flag: str, table: pd.DataFrame) -> str | None:
    """The attribute that holds a flag, if the table has it. A parcel has the worst of its cells."""
    for name in (f"{flag}_worst", flag):
        if name in table:
            return name
    return None


def _describes_parcels(field: Field) -> bool:
    return field.layer == "parcels" or field.name.endswith(("_worst", "_mean", "_caveat"))
