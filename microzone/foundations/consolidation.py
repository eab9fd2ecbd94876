"""The pore-pressure ratio f: the fraction of the load that the pore water still bears once it is all on."""

import numpy as np

from microzone.arrays import Floats
from microzone.foundations.case import FootingCase
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.soils import Soils
from microzone.working import Working

_DAYS_A_YEAR = 365.25
# Up to this time factor the early form of the solution is used, and beyond it the first term of the series.
_EARLY_TIME_FACTOR = 0.2


def ratio_after_even_loading(time_factor: Floats) -> Floats:
    """Compute the mean excess pore pressure over the load, at the end of loading at an even rate.

    This is Terzaghi's one-dimensional consolidation, averaged over the time of loading:

        f = 1 − 4/3·√(T_v/π) up to T_v = 0.2, and f = [1/3 − 32/π⁴·exp(−π²·T_v/4)]/T_v beyond it.

    Both forms are within 0.0004 of the whole series.

    >>> ratio_after_even_loading(np.array([0, 0.2, 10])).round(3)
    array([1.   , 0.664, 0.033])
    """
    early = 1 - 4 / 3 * np.sqrt(time_factor / np.pi)
    first_term = 32 / np.pi**4 * np.exp(-(np.pi**2) * time_factor / 4)
    # The floor only avoids a division by zero where the early form is used anyway.
    late = (1 / 3 - first_term) / np.maximum(time_factor, _EARLY_TIME_FACTOR)
    return np.where(time_factor <= _EARLY_TIME_FACTOR, early, late)


def pore_pressure_ratio(case: FootingCase, ground: DepthRange, working: Working) -> Floats:
    """Find f for some ground under each footing: as given, else that of its slowest stratum, else 0.

    The time factor is T_v = c_v·t/H_d², with the coefficient of consolidation c_v in m²/year, the
    construction time t in years and the drainage path H_d in m. Without a construction time the load comes at
    once, and f is 1. It is always 0 in sand, gravel and rock.
    """
    footings = case.footings
    soils = case.soils
    is_stated = footings.has("pore_pressure_ratio") & ground.any(soils.fine_grained)
    stated = footings.record(working, "pore_pressure_ratio", "f", "Pore-pressure ratio", "", where=is_stated)
    if case.loaded_at_once:
        is_soft = ground.any(soils.may_be_unconsolidated)
        stated = np.where(is_soft, 1, stated)
        is_stated |= is_soft
    if "consolidation_coefficient" not in case.strata.columns.properties:
        return np.where(is_stated, stated, 0)

    coefficient = case.strata["consolidation_coefficient"]
    path = _drainage_path(soils)
    # The rate is the time factor that a stratum gains in a year.
    rate = np.where(soils.undrained & (coefficient > 0), coefficient / path**2, np.inf)
    slowest = ground.stratum[ground.piece_with_least(rate[ground.stratum])]
    is_computed = np.isfinite(rate[slowest]) & ~is_stated
    timed = is_computed & footings.has("construction_time")

    title = "Coefficient of consolidation"
    working.given("c_v", title, coefficient[slowest], "m²/year", "layers", where=is_computed)
    source = "the fine deposit's thickness; half if sand or gravel lies under it"
    working.given("H_d", "Drainage path", path[slowest], "m", source, where=timed)
    days = footings.record(working, "construction_time", "t", "Construction time", "days", where=timed)
    time_factor = np.where(timed, rate[slowest] * days / _DAYS_A_YEAR, 0)
    working.step("T_v", "Time factor", "{c_v}·{t}/365.25/{H_d}^2", time_factor, where=timed)

    computed = ratio_after_even_loading(time_factor)
    title = "Pore-pressure ratio"
    formulas = {
        "1 − 4/3·√({T_v}/π)": time_factor <= _EARLY_TIME_FACTOR,
        "(1/3 − 32/π^4·exp(−π^2·{T_v}/4))/{T_v}": time_factor > _EARLY_TIME_FACTOR,
    }
    for formula, where in formulas.items():
        working.step("f", title, formula, computed, "", "load rising evenly", timed & where)
    working.given("f", title, 1.0, "", "no construction time: loaded at once", where=is_computed & ~timed)
    return np.select([is_stated, is_computed], [stated, computed], 0)


def _drainage_path(soils: Soils) -> Floats:
    """H_d by stratum, in m: the thickness of its fine-grained deposit, halved if it drains both ways."""
    strata = soils.strata
    first, last = strata.unbroken_run(soils.fine_grained)
    thickness = strata.bottom[last] - strata.top[first]
    stratum_below = np.minimum(last + 1, len(last) - 1)
    draining_faces = np.where(soils.granular[stratum_below], 2, 1)
    return thickness / draining_faces
