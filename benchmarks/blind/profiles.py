"""Tables of layers with `borehole`, `x`, `y`, `top`, `bottom` and `vs`, and what they show by themselves."""

from pathlib import Path

import numpy as np
import pandas as pd

import microzone as mz

# Bedrock starts where Vs stays at or above this, in m/s, as it does by default in a project.
ROCK_VS = 760
VS30_DEPTH = 30


def logged_layers(study: mz.Study, out: Path) -> pd.DataFrame:
    """The layers of a study's logs, with the velocities that it worked out from their tests."""
    results = study.compute(out)
    boreholes = results.layer("boreholes")
    collars = boreholes.get_coordinates().assign(borehole=boreholes["borehole"])
    layers = results.layer("layers")[["borehole", "top", "bottom", "vs", "density", "soil", "unit"]]
    return layers.merge(collars, on="borehole")


def cut_at(layers: pd.DataFrame, depth: float) -> pd.DataFrame:
    above = layers[layers["top"] < depth]
    return above.assign(bottom=above["bottom"].clip(upper=depth))


def shown_by(layers: pd.DataFrame) -> pd.DataFrame:
    """A row for each log, with NaN for the `vs30`, `period` or `bedrock_depth` that it does not show.

    Every log has `soil_depth` and `soil_period`, of the soil that it does show, and `continued_vs30`, with
    its last layer continued.
    """
    logs = [log for _, log in layers.groupby("borehole", sort=False)]
    return pd.DataFrame([_shown_by_log(log) for log in logs])


def _shown_by_log(log: pd.DataFrame) -> dict:
    is_soil = (log["vs"] < ROCK_VS) & log["bottom"].notna()
    soil_depth = log["bottom"].where(is_soil, 0).max()
    reaches_rock = not is_soil.iloc[-1]
    soil_period = _period_of(log[log["top"] < soil_depth]) if soil_depth > 0 else 0.0

    boundaries = np.append(log["top"], np.inf).clip(max=VS30_DEPTH)
    vs30 = VS30_DEPTH / np.sum(np.diff(boundaries) / log["vs"])
    return {
        **log.iloc[0][["borehole", "x", "y"]],
        "soil_depth": soil_depth,
        "soil_period": soil_period,
        "continued_vs30": vs30,
        "vs30": vs30 if reaches_rock or soil_depth >= VS30_DEPTH else np.nan,
        "period": soil_period if reaches_rock else np.nan,
        "bedrock_depth": soil_depth if reaches_rock else np.nan,
    }


def _period_of(soil: pd.DataFrame) -> float:
    rock = pd.DataFrame({"top": [soil["bottom"].max()], "vs": ROCK_VS})
    table = pd.concat([soil.filter(["top", "bottom", "vs", "density"]), rock]).assign(borehole="log")
    return mz.natural_periods(mz.Columns.from_table(table), 1)[0, 0]
