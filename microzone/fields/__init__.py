"""The catalogue: the name, unit, meaning and look of every result.

The fields of a column are declared in `products`, each beside its function. The modules here add the
attributes that only a layer or a table has.
"""

from dataclasses import replace

from microzone.field import Field
from microzone.fields import (
    boreholes,
    changes,
    delivery,
    drains,
    foundations,
    ground,
    ground_failure,
    layers,
    measurements,
    place,
    zones,
)
from microzone.products import PRODUCT_MODULES
from microzone.products.shaking import spectral_field

CATALOGUE: tuple[Field, ...] = (
    *(field for module in PRODUCT_MODULES for field in module.FIELDS),
    *place.CATALOGUE,
    *boreholes.CATALOGUE,
    *layers.CATALOGUE,
    *zones.CATALOGUE,
    *ground.CATALOGUE,
    *ground_failure.CATALOGUE,
    *foundations.CATALOGUE,
    *measurements.CATALOGUE,
    *drains.CATALOGUE,
    *delivery.CATALOGUE,
    *changes.CATALOGUE,
)
_BY_LAYER_AND_NAME = {(field.layer, field.name): field for field in CATALOGUE}
# Any field's name may take one of these endings.
STATISTICS = {
    "min": "least",
    "max": "greatest",
    "p16": "16th percentile",
    "p84": "84th percentile",
    "worst": "worst",
    "mean": "area-weighted mean",
}


def field_named(name: str, layer: str | None = None) -> Field:
    """The catalogue's entry for a raster, or for an attribute of a layer.

    >>> field_named("period_p84").label
    'Fundamental period (84th percentile), s'

    Raises
    ------
    KeyError
        For a name that is not ours, such as one of the user's own attributes.
    """
    if layer in zones.LIKE_ZONES:
        layer = "zones"
    field = (
        _BY_LAYER_AND_NAME.get((layer, name)) or _BY_LAYER_AND_NAME.get((None, name)) or spectral_field(name)
    )
    if field:
        return field
    stem, _, ending = name.rpartition("_")
    if ending not in STATISTICS:
        raise KeyError(name)
    field = field_named(stem, layer)
    return replace(field, name=name, title=f"{field.title} ({STATISTICS[ending]})", main=False)


def stored_field(name: str) -> Field:
    """The entry for a field of a result folder. One that only a later release knows is a plain number."""
    try:
        return field_named(name)
    except KeyError:
        return Field(name, name, "", "")
