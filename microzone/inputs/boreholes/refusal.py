"""Telling which logs are cone soundings that ended at refusal. The rule is our own."""

import numpy as np
import pandas as pd

# A cone that stops at this resistance or more, in MPa, could be pushed no further.
_REFUSAL_RESISTANCE = 20
# The last readings are often void, or drop as the rods stop, so the greatest in this length counts, in m.
_END_LENGTH = 0.3


def with_refusals(layers: pd.DataFrame, readings: pd.DataFrame) -> pd.DataFrame:
    """Add `refusal`, which is 1 on the last layer of each log that ends at a cone's refusal, and else NaN.

    A sounding is judged by its readings, and a table of layers by its last layer. A log that goes on below
    its cone, or has a half-space, does not end at refusal. If no log does, the column is left out.
    """
    if "cone_resistance" not in layers:
        return layers
    last_layers = layers.drop_duplicates("log", keep="last").dropna(subset="bottom")
    end_resistance = last_layers["cone_resistance"]
    if "cone_resistance" in readings:
        log_end = readings["log"].map(last_layers.set_index("log")["bottom"])
        at_end = readings[readings["depth"] >= log_end - _END_LENGTH]
        greatest_reading = at_end.groupby("log")["cone_resistance"].max()
        end_resistance = np.fmax(end_resistance, last_layers["log"].map(greatest_reading))
    refused = last_layers.index[end_resistance >= _REFUSAL_RESISTANCE]
    if refused.empty:
        return layers
    return layers.assign(refusal=pd.Series(1.0, refused))
