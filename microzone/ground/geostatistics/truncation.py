"""What a lower bound tells of a normally distributed value."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from microzone.arrays import Floats

# Beyond this many standard deviations, the formulas lose their precision.
_FARTHEST_BOUND = 30
# The probabilities of the median and of the ends of a 68% range, as a column.
RANGE_PROBABILITIES = np.array([[0.5], [0.16], [0.84]])


def truncated_normal(lower_bound: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the variance of a standard normal variable that is known to exceed a bound a.

        mean     = φ(a) / (1 − Φ(a))
        variance = 1 − mean · (mean − a)

    φ is the normal density and Φ its integral. Source: Johnson, Kotz and Balakrishnan (1994), Continuous
    Univariate Distributions, volume 1.
    """
    bound = np.clip(lower_bound, -_FARTHEST_BOUND, _FARTHEST_BOUND)
    # The ratio is taken through logarithms, as both its terms vanish for a high bound.
    mean = np.exp(-(bound**2) / 2 - log_ndtr(-bound)) / np.sqrt(2 * np.pi)
    variance = 1 - mean * (mean - bound)
    return np.maximum(mean, lower_bound), variance


def truncated_quantile(lower_bound: Floats, probability: Floats) -> Floats:
    """Return the quantile q of a standard normal variable that is known to exceed a bound a.

    1 − Φ(q) = (1 − probability) · (1 − Φ(a))
    """
    return -ndtri_exp(np.log1p(-probability) + log_ndtr(-lower_bound))
