"""Reading and filling the properties of a table of layers, with a record of where each value came from.

Beside a property stands `<name>_source`, a place in `SOURCES`. Some properties also have `<name>_method`, a
place in `METHODS`. Where such a column is missing, every value was measured and given.
"""

import numpy as np
import pandas as pd

from microzone.arrays import Flags, Floats

SOURCES = ("measured", "correlated", "assumed")
METHODS = (
    "given",
    "travel times",
    "plate",
    "tests",
    "cone",
    "dynamic cone",
    "SPT",
    "oedometer",
    "unit",
    "appendix B",
    "soil name",
    "next layer",
)
# The properties whose method is shown.
WITH_METHOD = ("vs", "phi", "modulus")

MEASURED = SOURCES.index("measured")
CORRELATED = SOURCES.index("correlated")
ASSUMED = SOURCES.index("assumed")
# The method of a value that stands in the user's own table.
GIVEN = METHODS.index("given")


def values_of(layers: pd.DataFrame, name: str) -> Floats:
    """Get a column of a table of layers as numbers, or NaN for every layer if there is no such column."""
    if name in layers:
        return layers[name].to_numpy(float)
    return np.full(len(layers), np.nan)


def sources_of(layers: pd.DataFrame, name: str) -> Floats:
    """Get the source of a property in each layer. It is `MEASURED` where none is recorded."""
    return np.nan_to_num(values_of(layers, f"{name}_source"), nan=MEASURED)


def methods_of(layers: pd.DataFrame, name: str) -> Floats:
    """Get the method that gave a property in each layer. It is `GIVEN` where none is recorded."""
    return np.nan_to_num(values_of(layers, f"{name}_method"), nan=GIVEN)


def fill(layers: pd.DataFrame, name: str, values: Floats, source: int, method: str = "") -> Flags:
    """Give a property to the layers that lack it, record its source and method, and flag those layers.

    A known value is never replaced, so evidence must be offered from the best to the weakest.
    """
    known = values_of(layers, name)
    filled = np.isnan(known) & np.isfinite(values)
    if not filled.any():
        return filled
    layers[name] = np.where(filled, values, known)
    if source != MEASURED:
        layers[f"{name}_source"] = np.where(filled, source, sources_of(layers, name))
    if method:
        layers[f"{name}_method"] = np.where(filled, METHODS.index(method), methods_of(layers, name))
    return filled
