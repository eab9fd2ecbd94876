"""Measured periods as evidence of the depth of bedrock: the depth at each station, and whether to use it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Floats, Integers
from microzone.ground.evidence import Evidence
from microzone.ground.model import GroundModel
from microzone.measurements.depth import DEEPEST, LEAST_RADIUS, deepest_beside, depth_around, invert_period
from microzone.measurements.modes import MODE_COUNT, MODE_TOLERANCE
from microzone.notes import Notes
from microzone.response.periods import natural_periods

FIXES_BEDROCK = "fixes bedrock"
# A period conflicts with other evidence if they differ by this many times its standard deviation.
CONFLICTING_SPREADS = 2.5
# A period is compared with the short logs within this distance, in m.
_NEARBY = 100.0


@dataclass(frozen=True)
class MeasuredPeriods:
    """Periods in s that were measured at `xy`.

    `spread` is the standard deviation of each as a fraction. `stated_mode` counts from 1, and is NaN where
    the user does not say which mode was measured; it is then taken as the first.
    """

    xy: Floats
    period: Floats
    spread: Floats
    stated_mode: Floats


def infer_depths(measured: MeasuredPeriods, model: GroundModel) -> tuple[Floats, Floats]:
    """The depth of bedrock that gives the model's profile each measured period, and the scatter of ln depth.

    Both are NaN where no depth gives the period.
    """
    mode = np.nan_to_num(measured.stated_mode, nan=1).astype(int)

    def period_at(depth: Floats) -> Floats:
        periods = _periods_with_bedrock_at(depth, measured.xy, model)
        return periods[np.arange(len(mode)), mode - 1]

    return invert_period(period_at, measured.period, measured.spread)


def known_depth_roles(xy: Floats, model: GroundModel) -> np.ndarray:
    """For each station, why the depth of bedrock under it is already known, or else an empty text."""
    evidence = model.evidence
    logs = evidence.boreholes
    on_rock = logs.ends_on_bedrock
    beside_borehole = ~np.isnan(deepest_beside(xy, evidence.xy[on_rock], logs.bedrock_depth[on_rock]))
    given = evidence.bedrock
    beside_point = ~np.isnan(deepest_beside(xy, given.xy, given.depth))
    on_raster = np.isfinite(given.raster(xy)) if given.raster else np.zeros(len(xy), bool)
    reasons = {
        "beside a deep borehole": beside_borehole & ~on_raster,
        "bedrock is given": beside_point | on_raster | (given.settings.depth is not None),
    }
    return np.select(list(reasons.values()), list(reasons), "").astype(object)


def station_roles(
    measured: MeasuredPeriods, depth: Floats, scatter: Floats, model: GroundModel
) -> np.ndarray:
    """For each station with its inferred depth, `FIXES_BEDROCK` or the first reason why it may not."""
    evidence = model.evidence
    logs = evidence.boreholes
    xy = measured.xy
    on_rock = logs.ends_on_bedrock
    longest_period = _periods_with_bedrock_at(np.full(len(xy), DEEPEST), xy, model)[:, 0]
    logged_soil = deepest_beside(xy, evidence.xy[~on_rock], logs.log_depth[~on_rock])
    deepest_plausible = depth * np.exp(2 * scatter)
    reasons = {
        "no profile": np.isnan(longest_period),
        "mapped outcrop": longest_period == 0,
        "no depth fits": np.isnan(depth),
        "shallower than a log": deepest_plausible < logged_soil,
    }
    roles = np.select(list(reasons.values()), list(reasons), FIXES_BEDROCK).astype(object)

    usable = np.flatnonzero(roles == FIXES_BEDROCK)
    if len(usable):
        known_xy = np.vstack((evidence.xy[on_rock], evidence.bedrock.xy))
        known_depth = np.r_[logs.bedrock_depth[on_rock], evidence.bedrock.depth]
        surrounding_depth, stands_out = depth_around(xy[usable], depth[usable], known_xy, known_depth)
        second_mode = _periods_with_bedrock_at(surrounding_depth, xy[usable], model)[:, 1]
        fits_higher_mode = measured.period[usable] < MODE_TOLERANCE * second_mode
        mode_not_stated = np.isnan(measured.stated_mode[usable])
        roles[usable[stands_out & fits_higher_mode & mode_not_stated]] = "perhaps a higher mode"
    return roles


def too_short_for_logs(measured: MeasuredPeriods, evidence: Evidence) -> tuple[Integers, Integers, Floats]:
    """The stations whose period is shorter than that of the soil which a short log nearby shows by itself.

    Returns
    -------
    Those stations, and for each the log that contradicts it most and that log's period in s.
    """
    short = np.flatnonzero(~evidence.boreholes.ends_on_bedrock)
    least_periods = natural_periods(evidence.logs.take(short).logged_soil(), MODE_COUNT)
    mode = np.nan_to_num(measured.stated_mode, nan=1).astype(int)
    nearest = np.zeros(len(mode), np.int64)
    least_period = np.zeros(len(mode))
    for station, logs in enumerate(KDTree(evidence.xy[short]).query_ball_point(measured.xy, _NEARBY)):
        if logs:
            periods = least_periods[logs, mode[station] - 1]
            nearest[station] = short[logs[periods.argmax()]]
            least_period[station] = periods.max()
    stations = np.flatnonzero(least_period > measured.period * (1 + CONFLICTING_SPREADS * measured.spread))
    return stations, nearest[stations], least_period[stations]


def note_unused_stations(names_by_role: Mapping[str, str], notes: Notes) -> None:
    """Say why the stations of each role do not fix bedrock."""
    if "beside a deep borehole" in names_by_role:
        notes.assume(
            "Stations nearer to a borehole that reaches bedrock than its depth, or than {reach:g} m, "
            "do not change its depth: {names}.",
            reach=LEAST_RADIUS,
            names=names_by_role["beside a deep borehole"],
        )
    if "bedrock is given" in names_by_role:
        notes.assume(
            "Where [bedrock] sets the depth, stations do not change it: {names}.",
            names=names_by_role["bedrock is given"],
        )
    warnings = {
        "no profile": "Stations in units with no borehole have no profile to compare with: {names}.",
        "mapped outcrop": "Stations on mapped outcrop have a period. The map is kept, so check it: {names}.",
        "no depth fits": "No depth of bedrock gives the period of these stations: {names}.",
        "shallower than a log": (
            "Periods too short for the soil logged beside them are not used: {names}. "
            "They may be higher modes, or come from a stiff layer above bedrock."
        ),
        "perhaps a higher mode": (
            "Periods far shorter than their neighbours' are not used: {names}. They may be higher modes, or "
            "come from a thin top layer. To use one, give its mode in the station table."
        ),
    }
    for role, warning in warnings.items():
        if role in names_by_role:
            notes.warn(warning, names=names_by_role[role])


def _periods_with_bedrock_at(depth: Floats, xy: Floats, model: GroundModel) -> Floats:
    """The periods of the first modes, had bedrock lain at these depths; NaN where there is no profile."""
    columns, has_profile = model.columns_at(xy, depth)
    periods = np.full((len(xy), MODE_COUNT), np.nan)
    periods[has_profile] = natural_periods(columns, MODE_COUNT)
    return periods
