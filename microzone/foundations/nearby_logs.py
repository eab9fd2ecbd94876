"""A footing between boreholes, checked again on each real log near it.

Interpolation blends a thin weak layer with the sound soil of other logs, until it is in neither. The rule is
our own.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check
from microzone.columns import Columns
from microzone.foundations.case import FootingCase
from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.footing_checks import footing_checks
from microzone.foundations.frost import check_frost
from microzone.foundations.liquefaction import check_liquefaction
from microzone.foundations.liquefiable import Earthquake, assess_liquefaction
from microzone.foundations.shaking import SiteShaking, calls_for_checks
from microzone.foundations.soils import Soils
from microzone.working import Working

# These checks are left open by what a log shows, and not by what it lacks.
_OF_SPECIAL_SOILS = ("collapse", "swelling", "suffusion", "organic_soil", "special_ground")


@dataclass(frozen=True, eq=False)
class NearbyLogs:
    """Pairs of a site and a real log near it.

    Attributes
    ----------
    site
        The site of each pair, as its place in the batch.
    columns, names
        The log, and its name.
    distance
        The distance between the two, in m.
    """

    site: Integers
    columns: Columns
    names: np.ndarray
    distance: Floats

    @classmethod
    def none(cls, columns: Columns) -> "NearbyLogs":
        """Make no pairs, for sites that all stand on their own `columns`."""
        nothing = np.zeros(0, np.int64)
        return cls(nothing, columns.take(nothing), np.zeros(0, object), np.zeros(0))

    def of_sites(self, chosen: Flags) -> "NearbyLogs":
        """Keep the pairs of the chosen sites."""
        kept = np.flatnonzero(chosen[self.site])
        return NearbyLogs(self.site[kept], self.columns.take(kept), self.names[kept], self.distance[kept])

    @cached_property
    def soils(self) -> Soils:
        """The design soils of the logs."""
        return Soils(DesignStrata(self.columns))

    def moved(self, case: FootingCase, shaking: SiteShaking) -> tuple[FootingCase, SiteShaking]:
        """Put a footing of the case on the log of each pair, with its own site's neighbours and shaking."""
        neighbours = case.neighbours.take(self.site) if case.neighbours else None
        on_logs = FootingCase(case.footings.copies(self.site), self.soils, case.settings, neighbours)
        return on_logs, replace(shaking.take(self.site), screen=False)


def check_nearby_logs(
    case: FootingCase, shaking: SiteShaking, magnitude: float, nearby: NearbyLogs, checks: list[Check]
) -> tuple[Check, np.ndarray]:
    """Leave a site open if it does not pass on a log near it, and also return the names of such logs.

    `checks` are those of the case on its own ground. A site that fails one of them needs no other proof.
    """
    count = len(case)
    fails_already = np.any([check.fails for check in checks if not check.advisory], axis=0)
    nearby = nearby.of_sites(~fails_already & ~case.blocked)
    working = Working()
    utilisation = np.zeros(count)
    names = np.full(count, "", object)
    details = np.full(count, "", object)
    if len(nearby.site):
        on_logs, objections = _objections(case, shaking, magnitude, nearby, checks)
        np.fmax.at(utilisation, nearby.site, on_logs)
        columns = {
            "Borehole": nearby.names,
            "Distance, m": nearby.distance.round(),
            "Greatest utilisation": on_logs.round(3),
            "Not passed": objections,
        }
        working.table("The same footing on each log, in the site's own shaking", nearby.site, columns)
        for pair in np.flatnonzero(objections != ""):
            site = nearby.site[pair]
            names[site] += f", {nearby.names[pair]}" if names[site] else nearby.names[pair]
            details[site] += f" Log {nearby.names[pair]}: {objections[pair]}."

    reason = (
        "The footing does not pass on a log nearby; drill a borehole at the site, and name it in its row."
    )
    check = Check(
        name="nearby_logs",
        title="The footing on the logs nearby",
        clause="Our own rule",
        unit="",
        demand=utilisation,
        capacity=np.ones(count),
        working=working,
        applies=np.bincount(nearby.site, minlength=count) > 0,
        gaps={reason: names != ""},
        indicative=True,
        scope="ground that is interpolated between boreholes, and no failure on it",
        details=details,
    )
    return check, names


def _objections(
    case: FootingCase, shaking: SiteShaking, magnitude: float, nearby: NearbyLogs, own_checks: list[Check]
) -> tuple[Floats, np.ndarray]:
    """For each pair, the greatest utilisation and the names of the checks that count against the site.

    A check counts if it fails, or if it is left open on the log alone. A log that is too short for the
    footing, or has no strengths at all, counts only for what it does show.
    """
    on_logs, shaking = nearby.moved(case, shaking)
    soils = on_logs.soils
    checks, zone = footing_checks(on_logs, shaking)
    checks.append(check_frost(on_logs))
    is_shaken = calls_for_checks(shaking.intensity)
    if is_shaken.any():
        liquefaction = assess_liquefaction(soils, Earthquake(magnitude, shaking.pga))
        check = check_liquefaction(soils, liquefaction, case.settings.liquefaction_safety)
        checks.append(replace(check, applies=is_shaken))

    has_strengths = np.bincount(soils.strata.column, weights=soils.phi >= 0) > 0
    too_short = zone.log_too_short | on_logs.lies_under(soils.strata.unlogged, on_logs.footings.design_width)
    is_full_log = has_strengths & ~too_short & ~on_logs.blocked
    open_at_site = {check.name: check.open[nearby.site] for check in own_checks}

    objections = np.full(len(on_logs), "", object)
    for check in checks:
        shown_by_log = check.exceeded | (check.name in _OF_SPECIAL_SOILS)
        # Not every log is tested for liquefaction, or is deep enough for it.
        lacks_data = is_full_log & (check.name != "liquefaction")
        objects = check.fails | (check.open & ~open_at_site[check.name] & (shown_by_log | lacks_data))
        objections[objects] += np.where(objections[objects] == "", "", ", ").astype(object) + check.name
    return np.fmax.reduce([check.utilisation for check in checks]), objections
