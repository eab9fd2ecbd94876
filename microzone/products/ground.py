"""The ground itself: Vs30, bedrock, the water table, and the soil that vibrates."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from microzone.basis import DepthBasis, Vs30Basis, class_names
from microzone.columns import SAME_DEPTH, Columns
from microzone.field import DEPTHS, VELOCITIES, WATER_DEPTHS, Doubt, Field, flag
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.response.averages import mean_vs

_VS30_DEPTH = 30

_VS30 = (
    Field(
        "vs30",
        "Vs30",
        "m/s",
        "Travel-time mean shear-wave velocity of the top 30 m",
        "viridis_r",
        VELOCITIES,
        main=True,
        worst="min",
    ),
    flag(
        "vs30_logged",
        "Vs30 is logged",
        "False where Vs30 needed soil below the end of the logs",
        Doubt("logs end above 30 m", status="Extrapolated"),
    ),
)
_VS30_BASIS = Field(
    "vs30_basis",
    "Basis of Vs30",
    "",
    "What Vs rests on between the end of the logs and 30 m",
    "YlOrBr",
    kind="class",
    classes=class_names(Vs30Basis),
)
_DEPTHS = (
    Field(
        "bedrock_depth",
        "Depth to bedrock",
        "m",
        "No-data where bedrock is not reached",
        "YlOrBr",
        DEPTHS,
        main=True,
    ),
    flag(
        "reaches_bedrock",
        "Reaches bedrock",
        "False where neither the logs nor the project place bedrock",
        Doubt("bedrock not reached"),
    ),
    Field(
        "log_depth",
        "Logged depth",
        "m",
        "How deep the logs go; soil below it is filled in by rule",
        "YlOrBr",
        DEPTHS,
    ),
    Field(
        "water_depth",
        "Depth to water",
        "m",
        "After any rise under [groundwater]; no-data where it is not known",
        "Blues_r",
        WATER_DEPTHS,
    ),
)
_BASIS = (
    Field(
        "period_basis",
        "Basis of the period",
        "",
        "What the depth of bedrock rests on, and with it the period and the amplification",
        "YlOrBr",
        kind="class",
        classes=class_names(DepthBasis),
        main=True,
    ),
    flag(
        "ground_supported",
        "Deep ground has evidence",
        "False where the ground below the logs is only a generic profile",
        Doubt("generic profile below the logs"),
    ),
)
_BEDROCK_ESTIMATE = Field(
    "bedrock_estimate",
    "Estimated depth to bedrock",
    "m",
    "The best estimate, whether or not bedrock is reached; see period_basis",
    "YlOrBr",
    DEPTHS,
    main=True,
)
FIELDS = (*_VS30, _VS30_BASIS, *_DEPTHS, *_BASIS, _BEDROCK_ESTIMATE)
# The flags of all that rests on the depth of bedrock.
DEEP_GROUND_DOUBTS = ("reaches_bedrock", "ground_supported")


def products(setup: Setup) -> Iterator[Product]:
    """Where bedrock is not reached its depth is estimated, so all that needs `soil` is doubtful there."""
    yield Product(_VS30, needs=("columns",), compute=_vs30, doubts=("vs30_logged",))
    yield Product(_DEPTHS, needs=("columns",), compute=_depths)
    yield Product((_VS30_BASIS, *_BASIS), needs=("columns",), compute=_basis)
    yield Product(
        (_BEDROCK_ESTIMATE,),
        needs=("columns",),
        compute=_soil,
        doubts=DEEP_GROUND_DOUBTS,
        intermediates=("soil",),
    )


def _vs30(columns: Columns) -> Values:
    """Vs30 = 30 m / Σ(h / Vs). The logs need not go on into bedrock, whose Vs is known."""
    soil_in_top = np.minimum(columns.bedrock_depth, _VS30_DEPTH)
    depth_needed = np.where(columns.reaches_bedrock, soil_in_top, _VS30_DEPTH)
    return {
        "vs30": mean_vs(columns, _VS30_DEPTH),
        "vs30_logged": columns.log_depth >= depth_needed - SAME_DEPTH,
    }


def _depths(columns: Columns) -> Values:
    return {
        "bedrock_depth": np.where(columns.reaches_bedrock, columns.bedrock_depth, np.nan),
        "reaches_bedrock": columns.reaches_bedrock,
        "log_depth": columns.log_depth,
        "water_depth": columns.water_depth,
    }


def _basis(columns: Columns) -> Values:
    return {
        "vs30_basis": columns.vs30_basis,
        "period_basis": columns.depth_basis,
        "ground_supported": columns.depth_basis != DepthBasis.GENERIC_PROFILE,
    }


def _soil(columns: Columns) -> dict[str, Any]:
    return {"bedrock_estimate": columns.bedrock_depth, "soil": columns.above_bedrock()}
