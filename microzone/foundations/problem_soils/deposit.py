"""What the checks of problem soils share: the deposit in sublayers, and the total settlement."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check, Statements
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import mean_added_stress
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.limits import limit_settlement
from microzone.foundations.structures import UNCONFIRMED_LIMIT
from microzone.working import Working

LOG_ENDS_IN_DEPOSIT = "The log ends within this soil, so its thickness is not known."

# The thickest sublayer of a deposit, in m.
_SUBLAYER = 0.5


class ProblemDeposit(NamedTuple):
    """The ground from each footing's base down to the last stratum of one kind of problem soil.

    Attributes
    ----------
    sublayers
        That ground, with any other soil that lies within it.
    stress
        σ_zp + σ_zg in each sublayer, in kPa.
    present
        Where there is such soil under the base.
    log_ends_within
        Where the soil may go on below the end of the log.
    """

    sublayers: DepthRange
    stress: Floats
    present: Flags
    log_ends_within: Flags


class TotalSettlement(NamedTuple):
    """The settlement under load plus a problem soil's deformation, and its limit, both in m."""

    total: Floats
    limit: Floats
    gaps: Statements
    remarks: Statements


def deposit_under(case: FootingCase, problem_soil: Flags, deepest: Floats | float = np.inf) -> ProblemDeposit:
    """Cut out the deposit of the marked strata, down to at most `deepest` in m below the surface."""
    strata = case.strata
    bottom_by_column = np.zeros(len(strata.columns))
    np.maximum.at(bottom_by_column, strata.column[problem_soil], strata.bottom[problem_soil])
    bottom_of_soil = bottom_by_column[case.site]
    bottom = np.fmin(bottom_of_soil, deepest)

    ground = strata.between(case.site, case.depth, np.maximum(bottom, case.depth))
    sublayers = ground.split(np.full(len(ground.item), _SUBLAYER))
    middle = (sublayers.top + sublayers.bottom) / 2
    overburden = strata.overburden(case.site[sublayers.item], middle)
    return ProblemDeposit(
        sublayers=sublayers,
        stress=overburden + mean_added_stress(case, sublayers),
        present=bottom_of_soil > np.nan_to_num(case.depth),
        log_ends_within=strata.unlogged[strata.at(case.site, bottom)],
    )


def list_sublayers(
    title: str,
    sublayers: DepthRange,
    columns: Mapping[str, Floats],
    deformation: Floats,
    shown: Flags,
    working: Working,
) -> None:
    """Record a table of the sublayers that are `shown`, with their part of the deformation in m."""
    all_columns = {"Top, m": sublayers.top, "h, m": sublayers.thickness, **columns, "Share, m": deformation}
    working.table(title, np.where(shown, sublayers.item, -1), all_columns)


def add_to_settlement(
    case: FootingCase,
    settlement: Check,
    deformation: Floats,
    symbol: str,
    log_ends_within: Flags,
    working: Working,
) -> TotalSettlement:
    """Add a deformation in m, which the working has as `symbol` in braces, to the settlement under load.

    What is not known can only add to the total. So a total over its limit fails whatever is missing, and one
    within it passes only if nothing is.
    """
    under_load = np.nan_to_num(settlement.demand)
    source = "the check of settlement; 0 if it has no result"
    working.given("s", "Settlement under load", under_load, "m", source)
    total = working.step("s_t", "Total", "{s} + " + symbol, under_load + deformation, "m")
    limit = limit_settlement(case.footings, working)

    within_limit = total <= limit
    gaps = {
        LOG_ENDS_IN_DEPOSIT: log_ends_within & within_limit,
        "The settlement under load is not known.": settlement.unchecked & within_limit,
    }
    remarks = {UNCONFIRMED_LIMIT: ~case.footings.has("settlement_limit")}
    return TotalSettlement(total, limit, gaps, remarks)
