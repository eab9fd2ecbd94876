"""Giving every log a thickness for every bed, including the beds below its end."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.ground.geostatistics.surface import (
    ASSUMED_THICKNESS_SCATTER,
    KrigedSurface,
    MappedPoints,
    SurfaceContext,
)
from microzone.ground.geostatistics.thickness import LEAST_SILL
from microzone.ground.geostatistics.truncation import truncated_normal
from microzone.ground.stratigraphy.sequence import BedSequence

# The bed in which a log stops goes on for at least this much, in m, so that it can be stretched to bedrock.
_LEAST_UNSEEN = 1e-9
# When beds are stretched to bedrock, each grows as its thickness times the depth of its base to this power.
_STRETCH_POWER = 4
# This keeps a column with no beds from dividing by zero.
_TINY = 1e-30


class CompletedBeds(NamedTuple):
    """The beds at each borehole. Each array has the shape (logs, beds).

    Attributes
    ----------
    thickness
        The whole thickness in m: what was logged, and what is estimated below the end of the log.
    present
        Whether the log shows the bed.
    passed
        Whether the log goes past the bed's place in the order, so that its thickness is known, if only as 0.
    """

    thickness: Floats
    present: Flags
    passed: Flags


def complete_beds(
    context: SurfaceContext,
    boreholes: MappedPoints,
    sequence: BedSequence,
    ends_on_bedrock: Flags,
    soil_depth: Floats,
) -> CompletedBeds:
    """Estimate what each log does not show from the logs that do, down to its `soil_depth` in m."""
    logged = _split_hosts_of_lenses(context, boreholes, sequence)
    present = logged > 0
    beds = np.arange(len(sequence.units))
    last_bed = np.where(present, beds, -1).max(axis=1)
    # A log with soil but no names shows no bed, and so proves none absent. One that starts in rock does.
    shows_all_beds = ends_on_bedrock & ((last_bed >= 0) | (soil_depth == 0))
    passed = (beds < last_bed[:, None]) | shows_all_beds[:, None]

    unseen = np.zeros(logged.shape)
    for bed in range(len(beds)):
        unseen[:, bed] = _unseen_thickness(
            sequence.key(bed), context, boreholes, logged[:, bed], passed[:, bed]
        )
    short_logs = np.flatnonzero(~passed[:, -1])
    unseen[short_logs, np.maximum(last_bed[short_logs], 0)] += _LEAST_UNSEEN

    gap = np.maximum(soil_depth - logged.sum(axis=1), 0)
    if not (passed[:, -1] & present[:, -1]).any():
        # No log shows the base of the last bed, so it goes on as deep as any log does.
        unseen[short_logs, -1] = gap[short_logs]
    return CompletedBeds(logged + fit_beds(unseen, gap), present, passed)


def cut_beds(thickness: Floats, depth: Floats) -> Floats:
    """Cut off each row of thicknesses, from below, so that its sum is at most `depth`."""
    tops = np.cumsum(thickness, axis=1) - thickness
    return np.clip(depth[:, None] - tops, 0, thickness)


def fit_beds(thickness: Floats, depth: Floats) -> Floats:
    """Cut off or stretch each row of thicknesses so that its sum is `depth`.

    The deepest beds are known least, so they are stretched most.
    """
    bases = np.cumsum(thickness, axis=1)
    total = bases[:, -1:]
    growth = thickness * (bases / np.maximum(total, _TINY)) ** _STRETCH_POWER
    growth /= np.maximum(growth.sum(axis=1, keepdims=True), _TINY)
    shortfall = np.maximum(depth[:, None] - total, 0)
    return cut_beds(thickness + growth * shortfall, depth)


def _split_hosts_of_lenses(context: SurfaceContext, boreholes: MappedPoints, sequence: BedSequence) -> Floats:
    """Return the logged thicknesses, with the host of a lens split in two in the logs that miss the lens.

    The host is split at the level at which other logs have the lens. Otherwise the lens would dive to the
    base of its host as it thins.
    """
    thickness = sequence.thickness.copy()
    for upper, unit in enumerate(sequence.units):
        recurrences = np.flatnonzero(sequence.units[upper + 1 :] == unit)
        if len(recurrences) == 0:
            continue
        lower = upper + 1 + recurrences[0]
        host = thickness[:, [upper, lower]]
        has_lens = thickness[:, upper + 1 : lower].any(axis=1)
        split = has_lens & (host.min(axis=1) > 0)
        unsplit = ~has_lens & (host.max(axis=1) > 0)
        if split.any() and unsplit.any():
            name = f"{sequence.key(upper)} host"
            above_lens, _ = _krige_between_logs(name, context, boreholes, host[:, 0], split, unsplit)
            whole_host = host[unsplit].sum(axis=1)
            thickness[unsplit, upper] = np.clip(above_lens, 0, whole_host)
            thickness[unsplit, lower] = whole_host - thickness[unsplit, upper]
    return thickness


def _unseen_thickness(
    name: str, context: SurfaceContext, boreholes: MappedPoints, logged: Floats, passed: Flags
) -> Floats:
    """Return how much of one bed lies below the end of each log, in m.

    The whole thickness is kriged from the logs that pass the bed. In a log that stops within the bed, it is
    the mean of that normal distribution, given that it exceeds what was logged.
    """
    unseen = np.zeros(len(logged))
    if passed.all():
        return unseen
    # If no log shows the whole bed, the parts that were logged are all that there is to go by.
    known = passed if logged[passed].any() else passed | (logged > 0)
    mean, deviation = _krige_between_logs(name, context, boreholes, logged, known, ~passed)
    lower_bound = logged[~passed]
    shift, _ = truncated_normal((lower_bound - mean) / deviation)
    whole = np.where(lower_bound > 0, mean + deviation * shift, mean)
    unseen[~passed] = np.maximum(whole - lower_bound, 0)
    return unseen


def _krige_between_logs(
    name: str,
    context: SurfaceContext,
    boreholes: MappedPoints,
    thickness: Floats,
    known: Flags,
    wanted: Flags,
) -> tuple[Floats, Floats]:
    """Krige a thickness from the `known` logs to the `wanted` ones, and return it with its deviation.

    It is never more than the greatest that is known.
    """
    sources = boreholes.only(known)
    sill = (ASSUMED_THICKNESS_SCATTER * thickness[known].mean()) ** 2 + LEAST_SILL
    surface = KrigedSurface(name, context, sources, thickness[known, None], assumed_sill=sill)
    neighbourhoods = sources.points.around(boreholes.points.xy[wanted])
    kriged, deviation = surface.at(neighbourhoods, boreholes.units[wanted])
    return np.minimum(kriged[:, 0], thickness[known].max()), deviation
