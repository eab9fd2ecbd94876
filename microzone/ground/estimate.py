"""Interpolated columns together with their errors."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.columns import Columns, concatenate

# Where too few logs show an error, these standard deviations are assumed. Both are our own guesses.
# The first is of ln Vs, and the second of the square root of the depth of water in m.
ASSUMED_VS_SCATTER = 0.25
ASSUMED_WATER_SCATTER = 0.5


class Estimate(NamedTuple):
    """The best estimate of the column at each of some positions, and its errors of interpolation.

    Attributes
    ----------
    columns
        One column for each position.
    vs_scatter
        The standard deviation of ln Vs in the top soil.
    water_scatter
        The standard deviation of the square root of the depth of water in m.
    calibration_scatter
        The standard deviation of the residual of the `Calibration`, or 0 if there is none.
    depth_p16, depth_p84
        The 16th and 84th percentiles of the depth of bedrock, in m.
    unknown, period_weight
        As in `BedrockDepth`.
    """

    columns: Columns
    vs_scatter: Floats
    water_scatter: Floats
    calibration_scatter: Floats
    depth_p16: Floats
    depth_p84: Floats
    unknown: Floats
    period_weight: Floats

    def take(self, index: Integers) -> "Estimate":
        """Return the estimate at some of the positions."""
        columns, *errors = self
        return Estimate(columns.take(index), *(values[index] for values in errors))


def join_estimates(estimates: list[Estimate]) -> Estimate:
    """Return one estimate that holds the positions of several, in order."""
    columns, *errors = zip(*estimates, strict=True)
    return Estimate(concatenate(columns), *(np.concatenate(parts) for parts in errors))
