"""What is expected of the depth of bedrock under a short log, apart from the evidence next to it."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from microzone.arrays import Floats, Integers
from microzone.basis import DepthBasis
from microzone.columns import Columns
from microzone.ground.below_logs.filling import base_vs, estimated_vs30
from microzone.ground.below_logs.generic import CONFINEMENT_EXPONENT, generic_depths
from microzone.ground.depth.points import DepthPoints
from microzone.ground.geostatistics.surface import ASSUMED_THICKNESS_SCATTER
from microzone.ground.units import OFF_MAP

# Depths are taken as at least this, in m, so that they have a logarithm.
LEAST_DEPTH = 0.5
# The least standard deviation of ln depth that a prior may have.
_LEAST_SCATTER = 1e-3
# The candidates for the mean and the standard deviation of ln depth within a unit.
_UNIT_MEANS = np.linspace(np.log(LEAST_DEPTH), np.log(3000), 120)
_UNIT_SCATTERS = np.geomspace(0.25, 1.25, 6)
# Neighbouring logs are not independent, so those of a unit count as at most this many.
_MOST_INDEPENDENT = 30
# Of many depths, this many quantiles stand for all.
_MOST_DEPTHS = 200


class DepthPrior(NamedTuple):
    """For each log, a lognormal distribution of the depth of bedrock below `offset` m, and its basis."""

    offset: Floats
    log_median: Floats
    scatter: Floats
    basis: Integers

    def take(self, chosen: Integers) -> "DepthPrior":
        """Return the prior of some of the logs."""
        return DepthPrior._make(values[chosen] for values in self)

    def log_chance_deeper(self, depth: Floats) -> Floats:
        """Return the logarithm of the probability that bedrock lies below each `depth` in m."""
        with np.errstate(divide="ignore"):
            log_thickness = np.log(np.maximum(depth - self.offset, 0))
        return log_ndtr((self.log_median - log_thickness) / self.scatter)

    def put(self, chosen: Integers, log_median: float, scatter: float, basis: DepthBasis) -> None:
        """Give some of the logs another distribution of the whole depth."""
        self.offset[chosen] = 0
        self.log_median[chosen] = log_median
        self.scatter[chosen] = scatter
        self.basis[chosen] = basis


def generic_prior(soil: Columns, unknown_bedrock: tuple[float, float] | None) -> DepthPrior:
    """Return the prior of each column of `soil` where the project has no evidence at all.

    Its 16th and 84th percentiles are the two `generic_depths` for the column's Vs30. Soil that is already
    stiff would reach the Vs of bedrock sooner, growing as the fourth root of depth; both are then shallower.
    `unknown_bedrock` replaces this with the user's own two percentiles, in m below the column.
    """
    basis = np.full(len(soil), DepthBasis.GENERIC_PROFILE)
    if unknown_bedrock:
        low, high = np.log(unknown_bedrock)
        scatter = max((high - low) / 2, _LEAST_SCATTER)
        return DepthPrior(
            soil.depth.copy(), np.full(len(soil), (low + high) / 2), np.full(len(soil), scatter), basis
        )
    shallow, deep = np.log(generic_depths(estimated_vs30(soil)))
    growth_needed = soil.bedrock_vs / np.maximum(base_vs(soil), 1)
    as_fast_as_rock = (
        np.log(np.maximum(soil.depth, LEAST_DEPTH)) + np.log(growth_needed) / CONFINEMENT_EXPONENT
    )
    log_median = np.minimum((shallow + deep) / 2, as_fast_as_rock)
    return DepthPrior(np.zeros(len(soil)), log_median, (deep - shallow) / 2, basis)


def with_unit_priors(generic: DepthPrior, points: DepthPoints, typical_depth: Floats) -> DepthPrior:
    """Replace the prior of the logs in each mapped unit of which more is known.

    A unit's `typical_depth` in m counts first, unless it is NaN. Next come the depths that are proven in the
    unit. Ground that is off the map counts as one unit. The logs are the first of the `points`.
    """
    prior = DepthPrior._make(values.copy() for values in generic)
    log_count = len(prior.basis)
    for unit in np.unique(points.units[:log_count][~points.proven[:log_count]]):
        logs = np.flatnonzero(points.units[:log_count] == unit)
        in_unit = points.take(points.units == unit)
        if np.isfinite(typical_depth[unit]):
            log_depth = np.log(max(typical_depth[unit], LEAST_DEPTH))
            prior.put(logs, log_depth, ASSUMED_THICKNESS_SCATTER, DepthBasis.GEOLOGICAL_UNIT)
        elif in_unit.proven.any():
            best_evidence = DepthBasis(in_unit.basis[in_unit.proven].min())
            basis = best_evidence if unit == OFF_MAP else DepthBasis.GEOLOGICAL_UNIT
            prior.put(logs, *_unit_distribution(in_unit, generic.take(logs)), basis)
    return prior


def _unit_distribution(points: DepthPoints, generic: DepthPrior) -> tuple[float, float]:
    """Return the mean and the standard deviation of ln depth at a new point in a unit.

    The depths in a unit are lognormal, with a mean μ and a deviation σ. A proven depth counts by its
    density, and a short log by the probability of bedrock below its end, as censored data do. Without the
    short logs the depths would be too shallow, since drilling finds shallow bedrock first. The generic prior
    is that of μ, and the result is averaged over the posterior of μ and σ.
    """
    mean, scatter = np.meshgrid(_UNIT_MEANS, _UNIT_SCATTERS)
    log_depth = np.log(np.maximum(points.depth, LEAST_DEPTH))
    log_likelihood = np.zeros(mean.shape)
    for is_proven in (True, False):
        values = log_depth[points.proven == is_proven]
        if len(values) == 0:
            continue
        count = min(len(values), _MOST_DEPTHS)
        sample = np.quantile(values, (np.arange(count) + 0.5) / count, method="inverted_cdf")
        standardised = (sample[:, None, None] - mean) / scatter
        by_value = -(standardised**2) / 2 - np.log(scatter) if is_proven else log_ndtr(-standardised)
        log_likelihood += len(values) * by_value.mean(axis=0)
    log_likelihood *= min(_MOST_INDEPENDENT / len(log_depth), 1)

    generic_mean = np.mean(np.log(generic.offset + np.exp(generic.log_median)))
    generic_scatter = max(generic.scatter.mean(), _UNIT_SCATTERS[0])
    log_posterior = log_likelihood - ((mean - generic_mean) / generic_scatter) ** 2 / 2
    weights = np.exp(log_posterior - log_posterior.max())
    expected_mean = np.average(mean, weights=weights)
    variance = np.average(scatter**2 + (mean - expected_mean) ** 2, weights=weights)
    return float(expected_mean), float(np.sqrt(variance))
