"""The errors of interpolated Vs and bedrock, as the held-out boreholes show them. The method is our own."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.ground.estimate import ASSUMED_VS_SCATTER, Estimate
from microzone.ground.geostatistics.fitting import FEWEST_FOR_FIT

# The top and the base in m of each band of depth. Within a band, all layers have the same error of ln Vs.
DEPTH_BANDS = tuple(pairwise((0.0, 10.0, 30.0, np.inf)))
# This correlation between the errors of adjacent bands is assumed where too few boreholes show it.
_ASSUMED_CORRELATION = 0.5
# A log is compared with its prediction in a band only if both have this much soil in it, in m.
_THINNEST_COMPARED = 2.0
# It takes this many logs on bedrock to scale the range of its depth, by a factor within these.
_FEWEST_FOR_DEPTH_SCALE = 20
_DEPTH_SCALES = (0.75, 2.5)


class ProfileErrors(NamedTuple):
    """The errors of ln Vs in each of the `DEPTH_BANDS`.

    Attributes
    ----------
    scale
        The standard deviation in each band, as a multiple of `Estimate.vs_scatter`.
    correlation
        The correlation of each band's error with that of the band above. For the first band it is with the
        error of the depth of bedrock, as soil over shallow rock is often stiff.
    greatest_scatter
        The limit of any standard deviation. It is needed because `scale` is a ratio, whose divisor may have
        been all but zero.
    borrowed_scatter
        The standard deviation in each band of the soil that a short log borrows from deeper ones.
    depth_scale
        How many times wider the range of ln depth must be to hold 68% of the logged depths.
    """

    scale: Floats
    correlation: Floats
    greatest_scatter: float
    borrowed_scatter: Floats
    depth_scale: float = 1.0


def measure_profile_errors(logs: Columns, estimate: Estimate) -> ProfileErrors:
    """Compare held-out logs with what was predicted for them.

    A band with too few errors takes the scale of the band above, but at least 1.
    """
    errors = _log_vs_errors(logs, estimate.columns)
    greatest_scatter = np.abs(np.nan_to_num(errors)).max(initial=2 * ASSUMED_VS_SCATTER)
    borrowed_scatter = np.full(len(DEPTH_BANDS), ASSUMED_VS_SCATTER)

    scale = np.ones(len(DEPTH_BANDS))
    correlation = np.full(len(DEPTH_BANDS), _ASSUMED_CORRELATION)
    correlation[0] = 0
    depth_errors = _standardised_depth_errors(logs, estimate)
    errors_above = depth_errors
    for band, band_errors in enumerate(errors / estimate.vs_scatter):
        compared = ~np.isnan(band_errors)
        if compared.sum() >= FEWEST_FOR_FIT:
            scale[band] = _deviation(band_errors[compared])
            # A log's own soil says something of what lies below it, so the assumed error is the greatest.
            borrowed_scatter[band] = min(_deviation(errors[band, compared]), ASSUMED_VS_SCATTER)
        elif band > 0:
            scale[band] = max(scale[band - 1], 1)
        paired = compared & ~np.isnan(errors_above)
        if paired.sum() >= FEWEST_FOR_FIT:
            correlation[band] = _correlation_about_zero(errors_above[paired], band_errors[paired])
        errors_above = band_errors
    return ProfileErrors(
        scale, correlation, float(greatest_scatter), borrowed_scatter, _depth_scale(depth_errors)
    )


def _depth_scale(errors: Floats) -> float:
    sizes = np.abs(errors[~np.isnan(errors)])
    if len(sizes) < _FEWEST_FOR_DEPTH_SCALE:
        return 1.0
    return float(np.clip(np.quantile(sizes, 0.68), *_DEPTH_SCALES))


def _deviation(errors: Floats) -> float:
    """Return √(π/2) · mean|e|. A few wild errors sway that less than they would the root mean square."""
    return float(np.sqrt(np.pi / 2) * np.abs(errors).mean())


def _log_vs_errors(logs: Columns, predicted: Columns) -> Floats:
    """Return ln(logged Vs / predicted Vs), shape (bands, logs); NaN where a band cannot be compared.

    Vs is taken from the travel time through the band, so that the errors of the beds' thicknesses count too.
    """
    logged_soil_depth = np.minimum(logs.bedrock_depth, logs.log_depth)
    common_depth = np.minimum(logged_soil_depth, predicted.depth)
    errors = np.full((len(DEPTH_BANDS), len(logs)), np.nan)
    for band, (top, base) in enumerate(DEPTH_BANDS):
        start = np.minimum(common_depth, top)
        end = np.minimum(common_depth, base)
        logged_time = logs.travel_time(end) - logs.travel_time(start)
        predicted_time = predicted.travel_time(end) - predicted.travel_time(start)
        compared = common_depth >= top + _THINNEST_COMPARED
        errors[band, compared] = np.log(predicted_time[compared] / logged_time[compared])
    return errors


def _standardised_depth_errors(logs: Columns, estimate: Estimate) -> Floats:
    """Return ln(logged / predicted depth of bedrock) in standard deviations; NaN unless both have soil."""
    errors = np.full(len(logs), np.nan)
    compared = logs.ends_on_bedrock & (logs.bedrock_depth > 0) & (estimate.depth_p16 > 0)
    predicted = estimate.columns.bedrock_depth[compared]
    error = np.log(logs.bedrock_depth[compared] / predicted)
    percentile_on_that_side = np.where(error > 0, estimate.depth_p84[compared], estimate.depth_p16[compared])
    deviation = np.abs(np.log(percentile_on_that_side / predicted))
    errors[compared] = error / np.where(deviation > 0, deviation, np.nan)
    return errors


def _correlation_about_zero(first: Floats, second: Floats) -> float:
    """Return the correlation of two errors whose means are taken to be zero. It is 0 if either is all 0."""
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) + 1e-12))
