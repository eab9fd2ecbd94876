"""Every check of a batch of sites, and the results that go on the map."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check
from microzone.columns import Columns
from microzone.foundations.building import building_period
from microzone.foundations.case import FootingCase
from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.differential import check_differential
from microzone.foundations.footing_checks import footing_checks
from microzone.foundations.footing_step import check_step
from microzone.foundations.footings import Footings
from microzone.foundations.frost import check_frost
from microzone.foundations.groundwater import check_groundwater
from microzone.foundations.liquefaction import check_liquefaction, cleared_by_vs_alone
from microzone.foundations.liquefiable import Earthquake, Liquefaction, assess_liquefaction
from microzone.foundations.nearby_logs import NearbyLogs, check_nearby_logs
from microzone.foundations.required_studies import MappedHazards, check_required_studies
from microzone.foundations.resistance import SHALLOW_WATER
from microzone.foundations.resonance import check_resonance
from microzone.foundations.seismic_checks import screen_raises_doubt
from microzone.foundations.seismic_loads import is_screened
from microzone.foundations.shaking import SCREENING_PERIODS, SiteShaking, calls_for_checks
from microzone.foundations.sizing import check_width, sized_case
from microzone.foundations.soils import Soils
from microzone.project.foundations import FoundationSettings
from microzone.working import Working

# The values of the fields `screen_result` and `resonance_advice`.
SCREEN_RESULTS = ("no doubt raised", "doubt raised", "not screened")
RESONANCE_ADVICE = ("clear of resonance", "resonance likely", "not assessed")

_PROVISIONAL_RESPONSE = (
    "The site response is provisional: it did not converge, strains are too large, or bedrock is not reached."
)
_DOUBTFUL_INTENSITY = "The intensity that this check goes by is provisional, or only a lower bound."


@dataclass(frozen=True, eq=False)
class CheckedSites:
    """A batch of checked sites: the sized footings, their checks, and the fields of the `sites` layer."""

    case: FootingCase
    checks: list[Check]
    fields: dict[str, np.ndarray]


def check_sites(
    footings: Footings,
    columns: Columns,
    xy: Floats,
    settings: FoundationSettings,
    zoning: Mapping[str, np.ndarray],
    earthquake: Earthquake | None = None,
    nearby: NearbyLogs | None = None,
    hazards: MappedHazards | None = None,
) -> CheckedSites:
    """Check each footing on its own column, after finding the widths that are not given.

    Parameters
    ----------
    xy
        The centre of each footing, in m. It is NaN where it is not known, and the footing has no neighbours.
    zoning
        What the microzonation gives each site, by name. Whatever it lacks is not known. The names are
        `intensity`, `spectrum` and `category`, as in `SiteShaking`; `design_pga`, where that is more than the
        earthquake's; `period`, `period_2`, `period_3` and `period_lengthened`; `response_valid`; and
        `intensity_doubtful`.
    earthquake
        The magnitude and each site's peak acceleration, if the project has a hazard.
    nearby
        The real logs near the sites whose columns are interpolated.
    hazards
        What the map of ground failure says of the sites.
    """
    unknown = np.full(len(footings), np.nan)
    unknown_spectrum = np.full((len(footings), len(SCREENING_PERIODS)), np.nan)
    earthquake = earthquake or Earthquake(magnitude=np.nan, pga=unknown)
    nearby = nearby or NearbyLogs.none(columns)
    hazards = hazards or MappedHazards.none(len(footings))
    intensity = zoning.get("intensity", unknown)
    design_pga = zoning.get("design_pga", earthquake.pga)

    # Missing data flows through the formulas as NaN, and comes out as "not checked".
    with np.errstate(all="ignore"):
        soils = Soils(DesignStrata(columns))
        liquefaction = assess_liquefaction(soils, earthquake)
        liquefaction_check = _check_liquefaction(
            soils, liquefaction, design_pga, intensity, settings, hazards.beyond_soundings
        )
        shaking = SiteShaking(
            intensity=intensity,
            pga=design_pga,
            spectrum=zoning.get("spectrum", unknown_spectrum),
            category=zoning.get("category", unknown),
            liquefies=liquefaction_check.fails,
        )
        case = sized_case(FootingCase(footings, soils, settings), shaking, xy, nearby)
        checks_of_size, zone = footing_checks(case, shaking)
        settlement = next(check for check in checks_of_size if check.name == "settlement")
        checks = [
            *checks_of_size,
            check_differential(case, settlement, xy),
            check_width(case, checks_of_size),
            check_frost(case),
            check_step(case),
            check_groundwater(case, zone),
            liquefaction_check,
        ]
        on_nearby_logs, adverse_logs = check_nearby_logs(case, shaking, earthquake.magnitude, nearby, checks)
        periods = np.column_stack([zoning.get(name, unknown) for name in ("period", "period_2", "period_3")])
        lengthened_period = zoning.get("period_lengthened", unknown)
        checks += [
            on_nearby_logs,
            check_required_studies(hazards, checks),
            check_resonance(footings, periods, lengthened_period, columns, settings),
        ]
        checks = [_with_doubts(check, zoning, case) for check in checks]
        fields = _site_fields(case, checks) | {
            "adverse_logs": adverse_logs,
            "liquefaction_index": liquefaction.index,
            "liquefaction_settlement": liquefaction.settlement,
            "liquefaction_complete": liquefaction.complete & ~cleared_by_vs_alone(soils, liquefaction),
        }
    return CheckedSites(case, checks, fields)


def _check_liquefaction(
    soils: Soils,
    as_mapped: Liquefaction,
    design_pga: Floats,
    intensity: Floats,
    settings: FoundationSettings,
    beyond_soundings: Flags,
) -> Check:
    """The check at the design acceleration. Weak shaking does not call for the data that it lacks."""
    is_raised = design_pga > as_mapped.earthquake.pga
    liquefaction = replace(as_mapped, earthquake=as_mapped.earthquake._replace(pga=design_pga))
    check = check_liquefaction(soils, liquefaction, settings.liquefaction_safety)
    reason = "No penetration test is near enough to clear this soil of liquefaction."
    is_unproven = beyond_soundings & liquefaction.assessed & ~check.exceeded & ~check.unchecked
    check = replace(check, gaps={**check.gaps, reason: is_unproven})
    remark = "The acceleration is raised to that of the intensity, so the map shows less liquefaction."
    return replace(
        check,
        applies=calls_for_checks(intensity) | ~check.unchecked,
        remarks={**check.remarks, remark: is_raised & liquefaction.assessed},
    )


def _with_doubts(check: Check, zoning: Mapping[str, np.ndarray], case: FootingCase) -> Check:
    """The check, marked wherever it goes by a site response or an intensity that has a caveat."""
    is_seismic = check.name.startswith("seismic")
    if not (is_seismic or check.name in ("liquefaction", "resonance")):
        return check
    never = np.zeros(len(case), bool)
    provisional: Flags = ~zoning.get("response_valid", ~never)
    doubtful_intensity = never
    if is_seismic and case.settings.seismic_method != "eurocode-8":
        # SP 22 goes by the intensity, and takes the response's spectrum only for estimated loads.
        provisional = provisional & is_screened(case.footings)
        doubtful_intensity = zoning.get("intensity_doubtful", never)
    remarks = {**check.remarks, _PROVISIONAL_RESPONSE: provisional, _DOUBTFUL_INTENSITY: doubtful_intensity}
    return replace(check, remarks=remarks, doubtful_shaking=provisional | doubtful_intensity)


def _site_fields(case: FootingCase, checks: list[Check]) -> dict[str, np.ndarray]:
    """The fields of the `sites` layer that come from the footing and its checks."""
    footings = case.footings
    by_name = {check.name: check for check in checks}
    resistance = by_name["resistance"]
    settlement = by_name["settlement"]
    resonance = by_name["resonance"]
    seismic_bearing = by_name["seismic_bearing"]
    has_estimate = by_name["seismic_sliding"].demand >= 0
    screening = seismic_bearing.applies & has_estimate & ~case.blocked & is_screened(footings)
    in_doubt = screen_raises_doubt([check for check in checks if check.name.startswith("seismic")])
    return {
        "width": footings.width,
        "length": np.where(footings.is_strip | footings.is_circle, np.nan, footings.length),
        "depth": case.depth,
        "load": footings["load"],
        "width_found": footings.width_found,
        "resistance": np.where(resistance.unchecked, np.nan, resistance.capacity),
        "settlement": np.where(settlement.unchecked, np.nan, settlement.demand),
        "building_period": building_period(footings, case.settings, Working()),
        "screening": screening,
        "screen_result": _one_of(SCREEN_RESULTS, adverse=in_doubt, unknown=~screening),
        "resonance_advice": _one_of(RESONANCE_ADVICE, adverse=resonance.fails, unknown=resonance.unchecked),
        "shallow_water": case.water_depth < SHALLOW_WATER,
        "organic_soil": np.asarray(by_name["organic_soil"].applies),
    }


def _one_of(words: tuple[str, str, str], adverse: Flags, unknown: Flags) -> np.ndarray:
    """The third word where the result is unknown, else the second where it is adverse, else the first."""
    return np.array(words, object)[np.where(unknown, 2, adverse)]
