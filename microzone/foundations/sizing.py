"""The smallest width that passes the checks, for each footing whose width is not given."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check
from microzone.columns import SAME_DEPTH
from microzone.foundations.bearing import check_bearing
from microzone.foundations.bearing_stratum import weakest_drained_stratum
from microzone.foundations.case import FootingCase
from microzone.foundations.footing_checks import footing_checks
from microzone.foundations.nearby_logs import NearbyLogs
from microzone.foundations.neighbours import Neighbours, near_pairs
from microzone.foundations.resistance import check_resistance
from microzone.foundations.shaking import SiteShaking

# The widths that are tried, in m: from 0.3 to 10 in steps of 0.1.
_TRIAL_WIDTHS = np.arange(3, 101) / 10
# One batch of trials holds about so many footings, and at most so many widths for each site.
_TRIALS_AT_ONCE = 5000
_WIDTHS_AT_ONCE = 25
# On a log nearby, so many widths are tried from the site's own. A log that needs more calls for a borehole.
_TRIALS_ON_LOGS = 11
# Footings that load each other are sized at most this many times.
_MOST_ROUNDS = 4


def sized_case(case: FootingCase, shaking: SiteShaking, xy: Floats, nearby: NearbyLogs) -> FootingCase:
    """Give the footings their neighbours, and a width to each that has none and can be given one.

    The case must hold each site once, in order. A footing is sized again whenever the width of a neighbour
    changes, since that changes the stress under it. It is sized for the logs nearby too.
    """
    shaking = replace(shaking, screen=False)
    pairs = near_pairs(xy)
    site, neighbour = pairs.T
    widths = case.footings.width.copy()
    to_size = np.flatnonzero(np.isnan(widths) & _can_be_sized(case))
    for _ in range(_MOST_ROUNDS):
        if len(to_size) == 0:
            break
        current = _with_widths(case, widths, xy, pairs)
        found = _widths_for_site_and_logs(current, shaking, nearby, to_size)
        changed = to_size[found != widths[to_size]]
        widths[to_size] = found

        beside_changed = site[np.isin(neighbour, changed)]
        sized_by_trial = np.flatnonzero(~case.footings.has("width") & ~np.isnan(widths))
        to_size = np.intersect1d(beside_changed, sized_by_trial)
    return _with_widths(case, widths, xy, pairs)


def check_width(case: FootingCase, checks: list[Check]) -> Check:
    """Fail each footing whose width was searched for and which still fails one of these checks."""
    fails_any = np.any([check.fails for check in checks], axis=0)
    no_number = np.full(len(case), np.nan)
    return Check(
        name="width",
        title="Smallest width",
        clause="SP 22 5.1",
        unit="m",
        demand=no_number,
        capacity=no_number,
        working=case.new_working(),
        applies=case.footings.width_found & fails_any,
        faults={
            "No width up to 10 m passes every check; the narrowest that fails the fewest is shown.": True
        },
        scope="a width to be found, and none that passes",
    )


def _with_widths(case: FootingCase, widths: Floats, xy: Floats, pairs: Integers) -> FootingCase:
    """The case with these widths, and with the neighbours that follow from them."""
    sized = case.take(case.site, widths)
    neighbours = Neighbours.among(sized.footings, sized.loads.pressure, xy, pairs)
    return replace(sized, neighbours=neighbours)


def _can_be_sized(case: FootingCase) -> Flags:
    """Where the narrowest footing has a design resistance or a bearing capacity to be sized by."""
    narrowest = case.take(case.site, np.full(len(case), _TRIAL_WIDTHS[0]))
    resistance = check_resistance(narrowest).capacity
    capacity = check_bearing(narrowest, weakest_drained_stratum(narrowest), resistance).capacity
    has_strength = ~np.isnan(resistance) | ~np.isnan(capacity)
    return has_strength & ~narrowest.blocked


def _widths_for_site_and_logs(
    case: FootingCase, shaking: SiteShaking, nearby: NearbyLogs, sites: Integers
) -> Floats:
    """The smallest width of these sites, made wider wherever a little more passes it on a log nearby."""
    widths = case.footings.width.copy()
    first_trial = np.zeros(len(sites), np.int64)
    widths[sites], passes = _smallest_widths(case.take(sites), shaking, first_trial, len(_TRIAL_WIDTHS))

    nearby = nearby.of_sites(np.isin(np.arange(len(case)), sites[passes]))
    if len(nearby.site):
        on_logs, their_shaking = nearby.moved(case, shaking)
        first_trial = np.searchsorted(_TRIAL_WIDTHS, widths[nearby.site] - SAME_DEPTH)
        needed, passes = _smallest_widths(on_logs, their_shaking, first_trial, _TRIALS_ON_LOGS)
        np.maximum.at(widths, nearby.site[passes], needed[passes])
    return widths[sites]


def _smallest_widths(
    case: FootingCase, shaking: SiteShaking, first_trial: Integers, most_trials: int
) -> tuple[Floats, Flags]:
    """For each footing, the first of its trial widths that exceeds the fewest checks, and if that is none.

    Every width is tried in turn, because a wider footing reaches deeper and can fail where a narrow one
    passes.
    """
    footings = case.footings
    widest = np.fmin(np.where(footings.is_oblong, footings["length"], np.inf), _TRIAL_WIDTHS[-1])
    best_width = np.fmin(_TRIAL_WIDTHS[first_trial], widest)
    fewest_exceeded = np.full(len(case), np.inf)
    searching = np.arange(len(case))
    tried = 0
    while len(searching) > 0 and tried < most_trials:
        batch_size = np.clip(_TRIALS_AT_ONCE // len(searching), 1, min(_WIDTHS_AT_ONCE, most_trials - tried))
        trial = first_trial[searching, None] + tried + np.arange(batch_size)
        tried += batch_size

        # The trials form a table, with a row for each footing and a column for each width.
        widths = np.minimum(_TRIAL_WIDTHS.take(trial, mode="clip"), widest[searching, None])
        trials = case.take(np.repeat(searching, batch_size), widths.ravel())
        checks, _ = footing_checks(trials, shaking)
        exceeded = _count_exceeded(checks).reshape(widths.shape)

        fewest_in_batch = exceeded.min(axis=1)
        best_in_batch = widths[np.arange(len(searching)), exceeded.argmin(axis=1)]
        improved = fewest_in_batch < fewest_exceeded[searching]
        best_width[searching[improved]] = best_in_batch[improved]
        fewest_exceeded[searching[improved]] = fewest_in_batch[improved]

        still_exceeds = fewest_exceeded[searching] > 0
        can_widen = widest[searching] > widths[:, -1]
        searching = searching[still_exceeds & can_widen]
    return best_width, fewest_exceeded == 0


def _count_exceeded(checks: list[Check]) -> Integers:
    """How many checks each trial exceeds. A demand over its capacity counts even if "not checked"."""
    counts = np.zeros(len(checks[0].demand), np.int64)
    for check in checks:
        counts += check.fails | check.exceeded

    # A footing may not grow out of its checks by reaching below the log, where it has no capacity at all.
    capacities = [check.capacity for check in checks if check.name in ("resistance", "bearing")]
    no_capacity = np.isnan(capacities).all(axis=0)
    return np.where(no_capacity, len(checks), counts)
