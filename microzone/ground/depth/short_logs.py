"""What the logs that stop short add to the depth of bedrock.

Such a log says only that bedrock lies deeper than its end. If it ends well above the depth that is expected
there, it says nothing new and is left out, however many there are. Any other becomes a point of the surface,
at the depth that is expected given that it exceeds the log. The deepest logs go first, so that a shallow one
is judged against what they have shown.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.special import expit, logit

from microzone.arrays import Flags, Floats, Integers
from microzone.ground.depth.points import LEAST_RANGE, DepthPoints, range_of_evidence
from microzone.ground.depth.priors import LEAST_DEPTH, DepthPrior
from microzone.ground.depth.surface import DepthSurface
from microzone.ground.geostatistics.truncation import RANGE_PROBABILITIES

# A log tells nothing new if bedrock was at least this likely to lie below its end.
_EXPECTED_CHANCE = 0.75
# Before a log is seen, this is the chance that the surface does not hold there, and the prior does. It
# grows as the log goes deeper than the surface allows.
_CHANCE_OF_OTHER_GROUND = 0.1
# The standard deviation of ln depth on the surface is taken as at least this.
_LEAST_SCATTER = 0.1
# Each round takes the logs that are over half as deep as the deepest of them. The last takes all the rest.
_ROUND_DEPTH_RATIO = 2
_MOST_ROUNDS = 5
# Quantiles are sought down to this depth in m, by this many bisections of its logarithm.
_DEEPEST = 10_000.0
_BISECTIONS = 24


class DeepenedSurface(NamedTuple):
    """The surface of bedrock through the proven depths and the depths that short logs imply.

    Attributes
    ----------
    points
        Those of the surface, each with the basis of its depth.
    deviations
        At each point, ln(depth / 16th percentile) and ln(84th percentile / depth); 0 if it is proven.
    """

    surface: DepthSurface
    points: DepthPoints
    deviations: Floats


def deepen_by_short_logs(
    points: DepthPoints,
    prior: DepthPrior,
    placed: Flags,
    follows_prior: Flags,
    proven_surface: DepthSurface | None,
    krige: Callable[[DepthPoints], DepthSurface],
) -> DeepenedSurface:
    """Add the short logs among `points` to the surface of the proven depths, if there is one.

    Under a log that is `placed`, the surface holds for certain. One that `follows_prior`, or that lies beyond
    the range of the evidence, takes its `prior` alone. `krige` makes a surface through any points.
    """
    is_used = points.proven & points.on_soil
    evidence_range = range_of_evidence(points.xy[is_used])
    is_near_proof = _within(points.xy, points.xy[is_used], evidence_range)
    estimated = points._replace(depth=points.depth.copy(), basis=points.basis.copy())
    deviations = np.zeros((len(points.xy), 2))
    surface = proven_surface

    for logs in _deepest_first(np.flatnonzero(~points.proven & points.on_soil), points.depth):
        least_depth = np.maximum(points.depth[logs], LEAST_DEPTH)
        nearby = prior.take(logs)
        chance_of_prior = np.ones(len(logs))
        if surface:
            used = estimated.take(is_used)
            nearby = _distribution_at(points.take(logs), surface, used, deviations[is_used])
            is_near = is_near_proof[logs] | _within(points.xy[logs], used.xy, LEAST_RANGE)
            chance_of_prior[is_near & ~follows_prior[logs]] = _CHANCE_OF_OTHER_GROUND
            chance_of_prior[placed[logs]] = 0

        quantiles, basis = _given_least_depth(least_depth, nearby, prior.take(logs), chance_of_prior)
        is_unexpected = nearby.log_chance_deeper(least_depth) < np.log(_EXPECTED_CHANCE)
        tells = is_unexpected | (chance_of_prior == 1)
        if not tells.any():
            continue
        median, p16, p84 = quantiles[:, tells]
        added = logs[tells]
        is_used[added] = True
        estimated.depth[added] = median
        estimated.basis[added] = basis[tells]
        deviations[added] = np.log(np.column_stack((median / p16, p84 / median)))
        surface = krige(estimated.take(is_used))
    assert surface
    return DeepenedSurface(surface, estimated.take(is_used), deviations[is_used])


def depth_below(least_depth: Floats, prior: DepthPrior) -> Floats:
    """Return the median, 16th and 84th percentile in m of a prior that must exceed `least_depth`."""
    least_depth = np.maximum(least_depth, LEAST_DEPTH)
    quantiles, _ = _given_least_depth(least_depth, prior, prior, np.ones(len(least_depth)))
    return quantiles


def _deepest_first(logs: Integers, depth: Floats) -> Iterator[Integers]:
    """Yield the logs in rounds, by their `depth`."""
    for _ in range(_MOST_ROUNDS - 1):
        if len(logs) == 0:
            return
        is_deep = depth[logs] >= depth[logs].max() / _ROUND_DEPTH_RATIO
        yield logs[is_deep]
        logs = logs[~is_deep]
    if len(logs):
        yield logs


def _within(xy: Floats, others: Floats, distance: float) -> Flags:
    """Return which positions have one of the `others` within this distance in m."""
    nearest, _ = KDTree(others).query(xy, distance_upper_bound=distance)
    return np.isfinite(nearest)


def _distribution_at(
    logs: DepthPoints, surface: DepthSurface, used: DepthPoints, deviations: Floats
) -> DepthPrior:
    """Return the surface at the logs as lognormal distributions, with the doubts of its nearest point."""
    median, _, p84 = np.maximum(surface.at(logs.xy, logs.units), LEAST_DEPTH)
    _, nearest = KDTree(used.xy).query(logs.xy)
    scatter = np.hypot(np.log(p84 / median), deviations[nearest].mean(axis=1))
    return DepthPrior(
        np.zeros(len(median)), np.log(median), np.maximum(scatter, _LEAST_SCATTER), used.basis[nearest]
    )


def _given_least_depth(
    least_depth: Floats, nearby: DepthPrior, prior: DepthPrior, chance_of_prior: Floats
) -> tuple[Floats, Integers]:
    """Return the median, 16th and 84th percentile of bedrock below each log's end, and its basis.

    With S(x) the probability that bedrock is deeper than x, and d the depth of the log, Bayes' rule gives

        S(x | deeper than d) = (1 − w)·S_nearby(x) / S_nearby(d) + w·S_prior(x) / S_prior(d)
        w / (1 − w) = chance_of_prior / (1 − chance_of_prior) · S_prior(d) / S_nearby(d)
    """
    nearby_at_end = nearby.log_chance_deeper(least_depth)
    prior_at_end = prior.log_chance_deeper(least_depth)
    weight = expit(logit(chance_of_prior) + prior_at_end - nearby_at_end)

    shallow = np.tile(least_depth, (len(RANGE_PROBABILITIES), 1))
    deep = np.maximum(shallow, _DEEPEST)
    for _ in range(_BISECTIONS):
        middle = np.sqrt(shallow * deep)
        by_nearby = np.exp(nearby.log_chance_deeper(middle) - nearby_at_end)
        by_prior = np.exp(prior.log_chance_deeper(middle) - prior_at_end)
        too_shallow = (1 - weight) * by_nearby + weight * by_prior > 1 - RANGE_PROBABILITIES
        shallow = np.where(too_shallow, middle, shallow)
        deep = np.where(too_shallow, deep, middle)
    return deep, np.where(weight > 0.5, prior.basis, nearby.basis)
