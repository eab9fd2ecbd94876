"""The ground that is waterlogged, and the ground that the forecast rise of the water would make so."""

from collections.abc import Iterator

import numpy as np

from microzone.columns import Columns
from microzone.field import NOT_ASSESSED, WATER_DEPTHS, Field
from microzone.products.product import Product, Values
from microzone.products.setup import Setup

# Ground is waterlogged where the water is less than this far down, in m (SP 22, 5.4.8).
_WATERLOGGED_DEPTH = 3.0

_WATERLOGGING = Field(
    "waterlogging",
    "Waterlogged ground",
    "",
    "Where the water is less than 3 m down: now, or after the rise under [groundwater]",
    "Blues",
    kind="class",
    classes=("not waterlogged", "would be waterlogged", "waterlogged"),
    main=True,
    missing=NOT_ASSESSED,
)
_PRESENT_DEPTH = Field(
    "water_depth_present",
    "Present depth to water",
    "m",
    "Before the rise under [groundwater]; water_depth is after it",
    "Blues_r",
    WATER_DEPTHS,
)
FIELDS = (_WATERLOGGING, _PRESENT_DEPTH)


def products(setup: Setup) -> Iterator[Product]:
    """It is mapped if any log has a water table."""
    if np.isnan(setup.evidence.logs.water_depth).all():
        return
    fields = (_WATERLOGGING,) if setup.project.groundwater.rise is None else FIELDS
    yield Product(fields, needs=("columns",), compute=_waterlogging)


def _waterlogging(columns: Columns) -> Values:
    forecast = columns.water_depth
    present = forecast + np.nan_to_num(columns.water_rise)
    # Rounding keeps a water table of exactly 3 m from counting.
    is_waterlogged = [depth.round(6) < _WATERLOGGED_DEPTH for depth in (present, forecast)]
    kind = np.where(np.isnan(forecast), np.nan, np.sum(is_waterlogged, axis=0))
    return {"waterlogging": kind, "water_depth_present": present}
