"""From complete layers to the arrays of a batch of columns."""

from typing import Any

import numpy as np
import pandas as pd

from microzone.arrays import Floats, offsets_of
from microzone.inputs.tables.quantities import LAYER_PROPERTIES
from microzone.logs.bedrock import ELASTIC, is_bedrock, unlogged_bedrock
from microzone.notes import Notes
from microzone.project.ground import BedrockSettings
from microzone.soils.provenance import MEASURED, values_of
from microzone.soils.special import described_traits


def column_arrays(
    layers: pd.DataFrame, settings: BedrockSettings, notes: Notes
) -> tuple[dict[str, Any], dict[str, float]]:
    """Lay out complete layers, whose logs are numbered in order from 0, as a column for each log.

    Returns
    -------
    The attributes of `Columns`, and the Vs, density and damping of bedrock where no log shows it.
    """
    log_count = layers["log"].iloc[-1] + 1
    rock = is_bedrock(layers, settings.threshold, notes)
    rock_tops = layers[rock].drop_duplicates("log").set_index("log")
    unlogged = unlogged_bedrock(rock_tops, settings)
    # The top stays NaN under a log that stops short of bedrock.
    bedrock = rock_tops[["top", *ELASTIC]].reindex(range(log_count)).fillna(unlogged)

    # A half-space is not one of a column's layers.
    finite = layers[layers["bottom"].notna()]
    log_depth = finite.groupby("log")["bottom"].max().reindex(range(log_count), fill_value=0.0)
    unit_codes, unit_names = pd.factorize(finite["unit"].replace("", None))
    arrays = {
        "offsets": offsets_of(np.bincount(finite["log"], minlength=log_count)),
        "thickness": _floats(finite["bottom"] - finite["top"]),
        "vs": _floats(finite["vs"]),
        "density": _floats(finite["density"]),
        "damping": _floats(finite["damping"]),
        "soil": finite["kind"].to_numpy(np.int32),
        "unit": unit_codes.astype(np.int32),
        "unit_names": tuple(unit_names),
        "properties": _further_properties(finite),
        "bedrock_vs": _floats(bedrock["vs"]),
        "bedrock_density": _floats(bedrock["density"]),
        "bedrock_damping": _floats(bedrock["damping"]),
        "bedrock_depth": _floats(bedrock["top"].fillna(log_depth)),
        "reaches_bedrock": bedrock["top"].notna().to_numpy(),
        "log_depth": _floats(log_depth),
        "water_depth": _floats(layers.groupby("log")["water_depth"].min()),
    }
    return arrays, unlogged


def _floats(values: pd.Series) -> Floats:
    """Copy a column out of its table, so that the array does not keep the whole table in memory."""
    return values.to_numpy(float, copy=True)


def _further_properties(layers: pd.DataFrame) -> dict[str, Floats]:
    """Gather `Columns.properties`: the layers' other properties, the sources of all, and what words say."""
    properties = {name: _floats(layers[name]) for name in (*LAYER_PROPERTIES, "refusal") if name in layers}
    for trait, has_trait in described_traits(layers).items():
        properties[f"described_{trait}"] = has_trait.astype(float)
    # The blow count that is typical of a word such as "soft" or "dense" stands for that word.
    if np.isfinite(values_of(layers, "typical_blows")).any():
        properties["typical_blows"] = _floats(layers["typical_blows"])
    for name in (*ELASTIC, *LAYER_PROPERTIES):
        column = f"{name}_source"
        if column in layers:
            # A source is NaN where its property is, so that only known values lend theirs to a blend.
            sources = layers[column].fillna(MEASURED).where(layers[name].notna())
            properties[column] = _floats(sources)
    return properties
