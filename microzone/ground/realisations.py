"""Columns drawn at random within the errors of an estimate.

Every position gets the same stratified draws. So a percentile map is as smooth as the estimate, and does not
depend on how positions are batched; a single realisation is not a plausible map.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.special import ndtri

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.ground.below_logs.calibration import Calibration
from microzone.ground.below_logs.filling import base_vs, fill_below, power_profile
from microzone.ground.below_logs.generic import CONFINEMENT_EXPONENT, GENERIC_VS_SCATTER
from microzone.ground.depth.model import LEAST_GAP, SHALLOWEST_FRACTION
from microzone.ground.estimate import Estimate
from microzone.ground.profile_errors import DEPTH_BANDS, ProfileErrors
from microzone.soils.provenance import CORRELATED

# A realisation keeps only the layer properties on which shaking and intensity depend.
_NEEDED_PROPERTIES = (
    "liquidity_index",
    "undrained_strength",
    "undrained_strength_source",
    "phi",
    "phi_source",
    "cohesion",
    "cohesion_source",
    "plasticity_index",
    "ocr",
    "vs_scatter",
    "vs_source",
    "filled",
    "remote",
)
# The columns of a table of draws. The first ones are for Vs in each band of depth. Then follow the depth of
# bedrock, the error of a Vs that came from an empirical correlation, and the depth of water.
_BEDROCK_DRAW = len(DEPTH_BANDS)
_EMPIRICAL_VS_DRAW = _BEDROCK_DRAW + 1
_WATER_DRAW = _BEDROCK_DRAW + 2
_VARIABLES = _WATER_DRAW + 1
# The least correlated of this many Latin hypercubes is used.
_HYPERCUBES = 500
# Drawn bedrock lies no deeper than this, in m.
_DEEPEST = 10_000.0
# This keeps bare rock from dividing by zero.
_TINY = 1e-30


@cache
def normal_draws(count: int, seed: int) -> Floats:
    """Return a Latin hypercube of standard normal values, shape (count, variables).

    Each variable takes the middle of each of `count` equally likely intervals once, in a random order: McKay,
    Beckman and Conover (1979), Technometrics 21. Of many such tables, the least correlated is returned.
    """
    quantiles = ndtri((np.arange(count) + 0.5) / count)
    in_order = np.tile(quantiles[:, None], (_HYPERCUBES, 1, _VARIABLES))
    hypercubes = np.random.default_rng(seed).permuted(in_order, axis=1)
    # For each hypercube h, this sums over the draws d the product of each two variables i and j.
    products = np.einsum("hdi,hdj->hij", hypercubes, hypercubes)
    least_correlated = (products**2).sum(axis=(1, 2)).argmin()
    return hypercubes[least_correlated]


def draw_realisations(
    estimate: Estimate, errors: ProfileErrors, draws: Floats, calibration: Calibration, exponent: float | None
) -> Columns:
    """Return a column for each position and draw: all those of the first position, then of the next.

    The depth of bedrock, Vs and the depth of water are drawn. Where bedrock is drawn deeper, Vs grows in the
    added soil as depth to the power `exponent`, or else as it does with confining stress.
    """
    columns = estimate.columns
    needed = {name: values for name, values in columns.properties.items() if name in _NEEDED_PROPERTIES}
    position = np.repeat(np.arange(len(columns)), len(draws))
    depth = _drawn_bedrock_depth(estimate, errors.depth_scale * draws[:, _BEDROCK_DRAW]).ravel()
    drawn = replace(columns, properties=needed).take(position).cut(depth)
    growth = CONFINEMENT_EXPONENT if exponent is None else exponent
    drawn = fill_below(drawn, depth, power_profile(drawn, base_vs(columns)[position], growth))
    drawn = replace(drawn, bedrock_depth=np.where(drawn.counts > 0, depth, 0))

    log_vs_change = _interpolation_error(drawn, estimate.vs_scatter, errors, draws)
    # An empirical correlation errs the same way throughout a column, so its scatter does not average out.
    empirical_draw = np.tile(draws[:, _EMPIRICAL_VS_DRAW], len(columns))
    log_vs_change += np.nan_to_num(drawn.layer_property("vs_scatter")) * empirical_draw[drawn.owner]
    if estimate.calibration_scatter.any():
        # Measured periods have fixed the mean Vs of the soil that they may move, to within their own error.
        calibration_error = estimate.calibration_scatter[position] * empirical_draw
        correction = calibration_error - _mean_over_travel_time(drawn, log_vs_change)
        log_vs_change += calibration.freedom(drawn) * correction[drawn.owner]
    if estimate.period_weight.any():
        # A depth from a period is proportional to Vs, so an error of Vs moves the depth and not the period.
        stretch = np.exp(estimate.period_weight[position] * _mean_over_travel_time(drawn, log_vs_change))
        drawn = replace(
            drawn,
            thickness=drawn.thickness * stretch[drawn.owner],
            bedrock_depth=drawn.bedrock_depth * stretch,
        )
    water_depth = _drawn_water_depth(estimate, draws[:, _WATER_DRAW]).ravel()
    return replace(drawn, vs=drawn.vs * np.exp(log_vs_change), water_depth=water_depth)


def _drawn_bedrock_depth(estimate: Estimate, normal: Floats) -> Floats:
    """Return the depth of bedrock in m for standard normal draws z, shape (positions, draws).

        depth = best · (percentile / best)^|z|

    The percentile is the 16th if z is negative, and else the 84th. Where bedrock is not placed, it lies
    below the logs, as far as they are near: their depth bounds nothing where it is only interpolated.
    """
    columns = estimate.columns
    best = columns.bedrock_depth[:, None]
    percentile = np.where(normal < 0, estimate.depth_p16[:, None], estimate.depth_p84[:, None])
    depth = best * (percentile / np.maximum(best, _TINY)) ** np.abs(normal)
    nearness = 1 - _mean_over_travel_time(columns, np.nan_to_num(columns.layer_property("remote")))
    below_logs = np.where(columns.reaches_bedrock, 0, nearness * columns.log_depth + LEAST_GAP)[:, None]
    shallowest = np.clip(below_logs, SHALLOWEST_FRACTION * best, best)
    return np.clip(depth, shallowest, _DEEPEST)


def _mean_over_travel_time(columns: Columns, values: Floats) -> Floats:
    """Return the mean of a value of the layers, each weighted by the time that a wave takes through it."""
    travel_time = columns.thickness / columns.vs
    return columns.total(values * travel_time) / np.maximum(columns.total(travel_time), _TINY)


def _interpolation_error(drawn: Columns, vs_scatter: Floats, errors: ProfileErrors, draws: Floats) -> Floats:
    """Return the drawn error of ln Vs in each layer: the mean of the errors of the bands that it spans.

    The standardised errors form a first-order autoregressive series, which starts from the draw of bedrock:

        ε(band) = ρ·ε(band above) + √(1 − ρ²)·z(band)

    However near a log it lies, soil that is borrowed from deeper logs errs as much as it does between them,
    and soil that nothing shows errs as much as a generic profile.
    """
    filled = np.nan_to_num(drawn.layer_property("filled"))
    assumed = filled * np.clip(np.nan_to_num(drawn.layer_property("vs_source")) - CORRELATED, 0, 1)
    error_times_thickness: Floats = np.zeros(len(drawn.thickness))
    normal = draws[:, _BEDROCK_DRAW]
    for band, (top, base) in enumerate(DEPTH_BANDS):
        correlation = errors.correlation[band]
        normal = correlation * normal + np.sqrt(1 - correlation**2) * draws[:, band]
        scatter = np.minimum(errors.scale[band] * vs_scatter, errors.greatest_scatter)
        fill_scatter = assumed * GENERIC_VS_SCATTER + (filled - assumed) * errors.borrowed_scatter[band]
        scatter_by_layer = np.maximum(np.repeat(scatter, len(draws))[drawn.owner], fill_scatter)
        normal_by_layer = np.tile(normal, len(vs_scatter))[drawn.owner]
        overlap = np.minimum(drawn.top + drawn.thickness, base) - np.maximum(drawn.top, top)
        error_times_thickness += np.maximum(overlap, 0) * scatter_by_layer * normal_by_layer
    return error_times_thickness / drawn.thickness


def _drawn_water_depth(estimate: Estimate, normal: Floats) -> Floats:
    """Return the depth of water in m, shape (positions, draws). Its square root is normal, down to 0."""
    root = np.sqrt(estimate.columns.water_depth)[:, None] + estimate.water_scatter[:, None] * normal
    return np.maximum(root, 0) ** 2
