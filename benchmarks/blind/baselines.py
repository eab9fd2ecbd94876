"""What an engineer would do without a ground model."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

# Places nearer than this, in m, weigh the same.
_LEAST_DISTANCE = 1.0


def inverse_distance(quantity: str, given: pd.DataFrame, wanted: pd.DataFrame) -> pd.Series:
    """The mean of the logarithm over the given places that have a value, with weights of 1/d²."""
    known = given[given[quantity] > 0]
    distance = cdist(wanted[["x", "y"]], known[["x", "y"]])
    weights = np.maximum(distance, _LEAST_DISTANCE) ** -2
    mean = weights @ np.log(known[quantity].to_numpy()) / weights.sum(axis=1)
    return pd.Series(np.exp(mean), wanted.index)


def power_law(quantity: str, predictor: str, given: pd.DataFrame, wanted: pd.DataFrame) -> pd.Series:
    """quantity = a·predictor^b, fitted to the given places by least squares of the logarithms."""
    exponent, log_factor = np.polyfit(np.log(given[predictor]), np.log(given[quantity]), 1)
    return np.exp(log_factor) * wanted[predictor] ** exponent
