"""Liquefaction between the soundings: each is assessed first, and its findings are spread depth by depth.

So a short sounding says nothing of the ground below its end, and a log with no test hides no other.
"""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Flags, Floats, sum_by
from microzone.columns import SAME_DEPTH, Columns
from microzone.foundations.liquefiable import (
    ASSESSED_DEPTH,
    BY_CPT,
    BY_SPT,
    BY_VS,
    NO_TEST,
    SAFE_GRAVEL_VS,
    Liquefaction,
    best_test,
    susceptible_strata,
)
from microzone.foundations.soils import Soils
from microzone.foundations.triggering import normalised_vs
from microzone.ground.near_logs import NearLogs

# The findings are kept in bands of 1 m, with these tops.
_BAND_TOPS = np.arange(ASSESSED_DEPTH)
# An index of 0 is given only if the bands down to this depth, in m, were assessed. They carry three quarters
# of its weight.
_LEAST_ASSESSED_DEPTH = 10
# An interpolated index under this is the mere edge of a distant sounding, if the nearest has none.
_NEGLIGIBLE_INDEX = 1.0


@dataclass(frozen=True, eq=False)
class Findings:
    """What each log shows in each band of depth, with shape (logs, bands).

    Attributes
    ----------
    index, settlement
        The band's part of the log's index, and of its settlement in m.
    is_assessed
        Where all the soil that can liquefy was assessed, if only by its Vs.
    is_tested
        Where that was by penetration or in fast gravel, or the log shows that nothing can liquefy.
    """

    index: Floats
    settlement: Floats
    is_assessed: Flags
    is_tested: Flags

    @property
    def severity(self) -> Floats:
        """Each log's index; NaN if it shows nothing."""
        index = self.index.sum(axis=1)
        return np.where(self.is_assessed.any(axis=1) | (index > 0), index, np.nan)


def findings_of(soils: Soils, found: Liquefaction) -> Findings:
    """Divide an assessment among the bands. A log with neither a test nor a soil name shows nothing."""
    strata = soils.strata
    shape = (len(strata.columns), len(_BAND_TOPS))
    band = (found.column, found.depth.astype(int))
    index = np.zeros(shape)
    np.add.at(index, band, found.index_by_sublayer)
    settlement = np.zeros(shape)
    np.add.at(settlement, band, found.strain * found.thickness)

    water_unknown = np.isnan(strata.columns.water_depth)[strata.column]
    may_liquefy = (susceptible_strata(soils) | strata.unlogged) & (strata.submerged | water_unknown)
    test = best_test(soils)
    by_penetration = np.isin(test, (BY_CPT, BY_SPT))
    is_assessed = ~_in_bands(soils, may_liquefy & (water_unknown | (test == NO_TEST)))
    is_tested = ~_in_bands(soils, may_liquefy & (water_unknown | ~(by_penetration | _is_fast_gravel(soils))))

    has_penetration = _in_bands(soils, by_penetration).any(axis=1, keepdims=True)
    is_described = ~_in_bands(soils, soils.unnamed & ~strata.unlogged & (test == NO_TEST)).any(
        axis=1, keepdims=True
    )
    is_wholly_clear = is_described & is_tested.all(axis=1, keepdims=True)
    return Findings(
        index=index,
        settlement=settlement,
        is_assessed=is_assessed & (has_penetration | is_described),
        is_tested=is_tested & (has_penetration | is_wholly_clear),
    )


def untested_thickness(soils: Soils) -> Floats:
    """The metres of each log's top 20 m that are named as liquefiable soil, may be wet, and are untested.

    A log that has none, but leaves some of its soil unnamed, is no evidence either way, and has NaN.
    """
    strata = soils.strata
    count = len(strata.columns)
    thickness = np.maximum(np.minimum(strata.bottom, ASSESSED_DEPTH) - strata.top, 0)
    is_tested = np.isin(best_test(soils), (BY_CPT, BY_SPT)) | _is_fast_gravel(soils)
    may_be_wet = strata.submerged | np.isnan(strata.columns.water_depth)[strata.column]
    is_untested = susceptible_strata(soils) & may_be_wet & ~is_tested
    named = sum_by(strata.column, np.where(is_untested & ~soils.unnamed, thickness, 0), count)
    unnamed = sum_by(strata.column, np.where(is_untested & soils.unnamed, thickness, 0), count)
    return np.where((named == 0) & (unnamed > 0), np.nan, named)


def liquefaction_between(findings: Findings, near: NearLogs, columns: Columns) -> dict[str, np.ndarray]:
    """The fields of liquefaction at the positions of these columns.

    In each band, the logs that tested it count. Failing any, those that assessed it by Vs do, and the result
    is a lower bound. Any other log can raise the result, but never lower it.
    """
    is_rock = columns.reaches_bedrock[:, None] & (columns.bedrock_depth[:, None] <= _BAND_TOPS)
    is_rock &= ~near.has_own_log[:, None]
    is_tested = np.isfinite(near.mean(np.where(findings.is_tested, 0, np.nan)))
    is_assessed = np.isfinite(near.mean(np.where(findings.is_assessed, 0, np.nan)))

    def spread(by_band: Floats) -> Floats:
        def mean_of(chosen: Flags) -> Floats:
            return near.mean(np.where(chosen, by_band, np.nan))

        liquefies = findings.index > 0
        by_tests = np.fmax(mean_of(findings.is_tested), mean_of(findings.is_tested | liquefies))
        means = np.where(is_tested, by_tests, mean_of(findings.is_assessed | liquefies))
        return np.nansum(np.where(is_rock, 0, means), axis=1)

    index = spread(findings.index)
    index[(index < _NEGLIGIBLE_INDEX) & (near.of_nearest(findings.severity) == 0)] = 0
    has_value = (index > 0) | (is_assessed | is_rock)[:, :_LEAST_ASSESSED_DEPTH].all(axis=1)
    return {
        "liquefaction_index": np.where(has_value, index, np.nan),
        "liquefaction_settlement": np.where(has_value, spread(findings.settlement), np.nan),
        "liquefaction_complete": np.all(is_tested | is_rock, axis=1),
    }


def _is_fast_gravel(soils: Soils) -> Flags:
    """The gravel whose measured Vs clears it, as it does under a site. It may be too coarse for a cone."""
    strata = soils.strata
    stress = strata.overburden(strata.column, np.clip(ASSESSED_DEPTH, strata.top, strata.bottom))
    vs1 = normalised_vs(strata.of_layers(strata.columns.vs), stress)
    return soils.gravel & (best_test(soils) == BY_VS) & (vs1 >= SAFE_GRAVEL_VS)


def _in_bands(soils: Soils, chosen: Flags) -> Flags:
    """Whether any of the chosen strata reaches into each band of each log."""
    strata = soils.strata
    top = strata.top[chosen, None]
    bottom = strata.bottom[chosen, None]
    overlaps = (top < _BAND_TOPS + 1 - SAME_DEPTH) & (bottom > _BAND_TOPS + SAME_DEPTH)
    found = np.zeros((len(strata.columns), len(_BAND_TOPS)), bool)
    np.logical_or.at(found, strata.column[chosen], overlaps)
    return found
