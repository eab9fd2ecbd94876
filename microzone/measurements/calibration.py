"""Periods that were measured over bedrock of a known depth: their law, and what they say of Vs.

The law is the usual power law between depth and period. The rules for using it are our own.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.ground.below_logs.calibration import Calibration
from microzone.measurements.modes import MODE_COUNT
from microzone.response.periods import natural_periods
from microzone.soils.provenance import MEASURED

# A law needs at least this many stations. To be reported, their depths must also span this ratio.
_FEWEST_FOR_LAW = 5
_LEAST_DEPTH_RATIO = 1.5
# It takes this many to overrule velocities that were all measured.
_FEWEST_AGAINST_MEASURED_VS = 8
# A misfit of ln period beyond this counts by its size rather than its square, so that outliers sway less.
_OUTLYING_MISFIT = 0.15
# Where the depths hardly differ, this holds the law's gradient near 0: a gradient of 1 costs such a misfit.
_GRADIENT_PENALTY = 0.1
# A smaller step in the law's terms would be lost in the tolerance to which periods are found.
_DERIVATIVE_STEP = 1e-3
# The law corrects Vs only if it leaves at most this fraction of the logs' own scatter, and at most this much.
_SCATTER_LEFT = 0.7
_GREATEST_SCATTER = 0.25
# A law that would change the median period by more than this factor belongs to a deeper contrast.
_GREATEST_LAW_FACTOR = 2.0
# A station may change the Vs that it is free to move by at most this factor, found by so many bisections.
GREATEST_FACTOR = 3.0
_BISECTIONS = 12
# Where the period changes by less than this fraction of the change of Vs, the station only checks the log.
_LEAST_SENSITIVITY = 0.2
_SENSITIVITY_STEP = 0.1
# The median of the absolute values of a normal error, in standard deviations.
_MEDIAN_DEVIATION = 0.6745


class PeriodsOverBedrock(NamedTuple):
    """Stations at `xy` over bedrock of a known depth, and the model's `columns` there without them.

    `period` is in s, `spread` is its standard deviation as a fraction, and `mode` counts from 1.
    """

    xy: Floats
    columns: Columns
    period: Floats
    spread: Floats
    mode: Integers

    def take(self, chosen: Integers) -> "PeriodsOverBedrock":
        """Return some of the stations."""
        columns = self.columns.take(chosen)
        return PeriodsOverBedrock(
            self.xy[chosen], columns, self.period[chosen], self.spread[chosen], self.mode[chosen]
        )

    def misfit(self, calibration: Calibration, residual: Floats | float = 0.0) -> Floats:
        """Return ln(computed / measured period), with Vs corrected by a law and each station's residual."""
        columns = calibration.apply(self.columns, np.broadcast_to(residual, len(self.xy)))
        periods = natural_periods(columns, MODE_COUNT)[np.arange(len(self.xy)), self.mode - 1]
        return np.log(periods / self.period)


class DepthPeriodLaw(NamedTuple):
    """T = coefficient·H^exponent, with T in s and H in m. `scatter` is the standard deviation of ln T."""

    coefficient: float
    exponent: float
    scatter: float
    stations: int


def fit_depth_period_law(pairs: PeriodsOverBedrock) -> DepthPeriodLaw | None:
    """Fit the law to the first modes by robust least squares; None if they are too few or all as deep."""
    depth = pairs.columns.bedrock_depth[pairs.mode == 1]
    log_period = np.log(pairs.period[pairs.mode == 1])
    if len(depth) < _FEWEST_FOR_LAW or depth.max() < _LEAST_DEPTH_RATIO * depth.min():
        return None

    def misfit(terms: Floats) -> Floats:
        return np.polyval(terms, np.log(depth)) - log_period

    start = np.polyfit(np.log(depth), log_period, 1)
    terms = least_squares(misfit, start, loss="soft_l1", f_scale=_OUTLYING_MISFIT).x
    exponent, log_coefficient = terms
    scatter = np.sqrt((misfit(terms) ** 2).sum() / (len(depth) - len(terms)))
    return DepthPeriodLaw(float(np.exp(log_coefficient)), float(exponent), float(scatter), len(depth))


def calibrate(pairs: PeriodsOverBedrock) -> tuple[Calibration, Flags]:
    """Return the correction of Vs that makes the columns agree with the stations, and the stations used.

    A station is left out if the ground under it is measured. If no plausible Vs gives its period, it is not
    used either, and the other stations' corrections fade out towards it.
    """
    with_law = Calibration(_velocity_law(pairs))
    greatest = np.log(GREATEST_FACTOR)
    slow = np.full(len(pairs.xy), -greatest)
    fast = np.full(len(pairs.xy), greatest)
    can_be_met = (pairs.misfit(with_law, slow) > -pairs.spread) & (
        pairs.misfit(with_law, fast) < pairs.spread
    )
    for _ in range(_BISECTIONS):
        middle = (slow + fast) / 2
        too_slow = pairs.misfit(with_law, middle) > 0
        slow = np.where(too_slow, middle, slow)
        fast = np.where(too_slow, fast, middle)
    residual = (slow + fast) / 2

    change = pairs.misfit(with_law, residual - _SENSITIVITY_STEP) - pairs.misfit(with_law, residual)
    sensitivity = change / _SENSITIVITY_STEP
    used = can_be_met & (sensitivity >= _LEAST_SENSITIVITY)
    kriged = used | (~can_be_met & used.any())
    error = pairs.spread / np.where(used, sensitivity, 1)
    residual = np.where(used, residual, 0)
    return Calibration(with_law.law, pairs.xy[kriged], residual[kriged], error[kriged]), used


def _velocity_law(pairs: PeriodsOverBedrock) -> tuple[float, float] | None:
    """Return the terms a and b of `Calibration` that fit the periods best, if the logs clearly need them."""
    is_measured = (pairs.columns.source_of("vs") == MEASURED).all()
    if len(pairs.xy) < (_FEWEST_AGAINST_MEASURED_VS if is_measured else _FEWEST_FOR_LAW):
        return None
    as_logged = pairs.misfit(Calibration())
    if _robust_scatter(as_logged) < np.median(pairs.spread):
        return None
    if abs(np.median(as_logged)) > np.log(_GREATEST_LAW_FACTOR):
        return None

    def misfit(terms: Floats) -> Floats:
        at_reference_depth, gradient = terms
        return np.append(
            pairs.misfit(Calibration((at_reference_depth, gradient))), _GRADIENT_PENALTY * gradient
        )

    def jacobian(terms: Floats) -> Floats:
        return approx_fprime(terms, misfit, _DERIVATIVE_STEP)

    terms = least_squares(misfit, np.zeros(2), jacobian, loss="soft_l1", f_scale=_OUTLYING_MISFIT).x
    count = len(pairs.xy)
    scatter = _robust_scatter(misfit(terms)[:count]) * np.sqrt(count / (count - len(terms)))
    if scatter > min(_SCATTER_LEFT * _robust_scatter(as_logged), _GREATEST_SCATTER):
        return None
    return float(terms[0]), float(terms[1])


def _robust_scatter(misfit: Floats) -> float:
    """Return the standard deviation about zero that the median of the absolute misfits implies."""
    return float(np.median(np.abs(misfit)) / _MEDIAN_DEVIATION)
