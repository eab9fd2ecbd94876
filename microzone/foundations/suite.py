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
from microzone.foundations.footing_checks import footing_checks
from microzone.foundations.footing_step import check_step
from microzone.foundations.footings import Footings
from microzone.foundations.frost import check_frost
from microzone.foundations.groundwater import check_groundwater
from microzone.foundations.liquefaction import check_liquefaction
from microzone.foundations.liquefiable import Earthquake, assess_liquefaction
from microzone.foundations.mapped import liquefaction_fields
from microzone.foundations.resistance import SHALLOW_WATER
from microzone.foundations.resonance import check_resonance
from microzone.foundations.seismic_loads import has_seismic_loads
from microzone.foundations.seismic_sp22 import SEISMIC_CLAUSE
from microzone.foundations.shaking import SCREENING_PERIODS, SiteShaking
from microzone.foundations.sizing import check_width, sized_case
from microzone.foundations.soils import Soils
from microzone.project.foundations import FoundationSettings
from microzone.working import Working

_PROVISIONAL_RESPONSE = (
    "The site response is provisional: it did not converge, strains are too large, or bedrock is not reached."
)
_DOUBTFUL_INTENSITY = "The intensity that this check goes by is provisional, or only a lower bound."
# A check's note has one of these wherever its result goes by doubtful shaking.
DOUBTFUL_SHAKING = (_PROVISIONAL_RESPONSE, _DOUBTFUL_INTENSITY)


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
) -> CheckedSites:
    """Check each footing on its own column, after finding the widths that are not given.

    Parameters
    ----------
    xy
        The centre of each footing, in m. It is NaN where it is not known, and the footing has no neighbours.
    zoning
        What the microzonation gives each site, by name. Whatever it lacks is not known. The names are
        `intensity`, `spectrum` and `category`, as in `SiteShaking`; `period`, `period_2`, `period_3` and
        `period_lengthened`; `response_valid`; and `intensity_doubtful`.
    earthquake
        The magnitude and each site's peak acceleration, if the project has a hazard.
    """
    unknown = np.full(len(footings), np.nan)
    unknown_spectrum = np.full((len(footings), len(SCREENING_PERIODS)), np.nan)
    if earthquake is None:
        earthquake = Earthquake(magnitude=np.nan, pga=unknown)

    # Missing data flows through the formulas as NaN, and comes out as "not checked".
    with np.errstate(all="ignore"):
        soils = Soils(DesignStrata(columns))
        liquefaction = assess_liquefaction(soils, earthquake)
        liquefaction_check = check_liquefaction(soils, liquefaction, settings.liquefaction_safety)
        shaking = SiteShaking(
            intensity=zoning.get("intensity", unknown),
            pga=earthquake.pga,
            spectrum=zoning.get("spectrum", unknown_spectrum),
            category=zoning.get("category", unknown),
            liquefies=liquefaction_check.fails,
        )
        case = sized_case(FootingCase(footings, soils, settings), shaking, xy)
        checks_of_size = footing_checks(case, shaking)
        periods = np.column_stack([zoning.get(name, unknown) for name in ("period", "period_2", "period_3")])
        lengthened_period = zoning.get("period_lengthened", unknown)
        checks = [
            *checks_of_size,
            check_width(case, checks_of_size),
            check_frost(case),
            check_step(case),
            check_groundwater(case),
            liquefaction_check,
            check_resonance(footings, periods, lengthened_period, columns, settings),
        ]
        if "response_valid" in zoning:
            provisional = ~zoning["response_valid"]
            checks = [_with_provisional_response(check, provisional, footings) for check in checks]
        if "intensity_doubtful" in zoning:
            checks = [_with_doubtful_intensity(check, zoning["intensity_doubtful"]) for check in checks]
        fields = _site_fields(case, checks) | liquefaction_fields(liquefaction)
    return CheckedSites(case, checks, fields)


def _with_provisional_response(check: Check, provisional: Flags, footings: Footings) -> Check:
    """The check, with a remark wherever it rests on a site response that is outside its range."""
    if check.name not in ("seismic_bearing", "seismic_sliding", "liquefaction", "resonance"):
        return check
    if check.name.startswith("seismic") and check.clause == SEISMIC_CLAUSE:
        # SP 22 takes the response's spectrum only for estimated loads.
        provisional = provisional & ~has_seismic_loads(footings)
    return replace(check, remarks={**check.remarks, _PROVISIONAL_RESPONSE: provisional})


def _with_doubtful_intensity(check: Check, doubtful: Flags) -> Check:
    """The check, with a remark wherever it goes by an intensity that has a caveat."""
    if not (check.name.startswith("seismic") and check.clause == SEISMIC_CLAUSE):
        return check
    return replace(check, remarks={**check.remarks, _DOUBTFUL_INTENSITY: doubtful})


def _site_fields(case: FootingCase, checks: list[Check]) -> dict[str, np.ndarray]:
    """The fields of the `sites` layer that come from the footing and its checks."""
    footings = case.footings
    by_name = {check.name: check for check in checks}
    resistance = by_name["resistance"]
    settlement = by_name["settlement"]
    seismic_sliding = by_name["seismic_sliding"]
    has_seismic_shear = seismic_sliding.applies & (seismic_sliding.demand >= 0)
    return {
        "width": footings.width,
        "length": np.where(footings.is_strip | footings.is_circle, np.nan, footings.length),
        "depth": case.depth,
        "load": footings["load"],
        "width_found": footings.width_found,
        "resistance": np.where(resistance.unchecked, np.nan, resistance.capacity),
        "settlement": np.where(settlement.unchecked, np.nan, settlement.demand),
        "building_period": building_period(footings, case.settings, Working()),
        "screening": has_seismic_shear & ~case.blocked & ~has_seismic_loads(footings),
        "shallow_water": case.water_depth < SHALLOW_WATER,
        "organic_soil": np.asarray(by_name["organic_soil"].applies),
    }
