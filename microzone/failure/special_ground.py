"""Collapsible and organic ground and fill, as each log shows them."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Flags, Floats, sum_by
from microzone.columns import Columns
from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.problem_soils.collapse import own_weight_factor
from microzone.foundations.soils import Soils

# The values of `collapse_type`. Ground that collapses by more than this under its own weight, in m, is of
# type II (SP 22, 6.1.6).
COLLAPSE_TYPES = ("not collapsible", "not tested", "I", "II")
_TYPE_II_COLLAPSE = 0.05
# A deposit counts from this thickness, in m. It is our own limit.
LEAST_DEPOSIT = 0.3
# Organic fill that ends above this depth, in m, is topsoil, which is stripped.
_TOPSOIL_DEPTH = 1.0

Thicknesses = dict[str, Floats]


@np.errstate(all="ignore")
def special_ground_of(logs: Columns) -> Thicknesses:
    """Each log's thicknesses and its collapse, in m. They are NaN if it neither names nor tests its soil."""
    # Rising water soaks the soil before it buoys it up, so the collapse is under today's weight.
    today = replace(logs, water_depth=logs.water_depth + np.nan_to_num(logs.water_rise))
    soils = Soils(DesignStrata(today.above_bedrock()))
    strata = soils.strata
    is_logged = ~strata.unlogged & ~strata.in_bedrock

    def thickness_of(chosen: Flags) -> Floats:
        return sum_by(strata.column, np.where(chosen & is_logged, strata.bottom - strata.top, 0), len(logs))

    is_topsoil = soils.fill & (strata.bottom <= _TOPSOIL_DEPTH)
    is_tested = ~np.isnan(strata["collapse_strain"])
    collapsible_thickness = thickness_of(soils.collapsible)
    values = {
        "peat_thickness": thickness_of(soils.named("peat")),
        "organic_thickness": thickness_of(soils.organic & ~is_topsoil),
        "fill_thickness": thickness_of(soils.fill),
        "collapsible_thickness": collapsible_thickness,
        "collapse_untested": thickness_of(soils.collapse_untested),
        "collapse_own_weight": _collapse(soils) * own_weight_factor(collapsible_thickness),
    }
    says_something = ~soils.unnamed | is_tested | soils.collapse_untested | soils.organic | soils.fill
    is_described = (thickness_of(says_something) > 0) | (logs.bedrock_depth == 0)
    # Where the log ends in collapsible soil, that may go on below.
    ends_in_deposit = strata.unlogged & strata.of_stratum_above(soils.collapsible)
    values["collapse_open"] = sum_by(strata.column, ends_in_deposit, len(logs))
    return {name: np.where(is_described, of_logs, np.nan) for name, of_logs in values.items()}


def collapse_fields(values: Thicknesses) -> dict[str, np.ndarray]:
    """The type of the ground, its collapse, and whether that is all there is."""
    is_untested = values["collapse_untested"] >= LEAST_DEPOSIT
    is_collapsible = values["collapsible_thickness"] >= LEAST_DEPOSIT
    collapse = values["collapse_own_weight"]
    types = {
        "II": collapse > _TYPE_II_COLLAPSE,
        "I": is_collapsible,
        "not tested": is_untested,
        "not collapsible": np.isfinite(collapse),
    }
    return {
        "collapse_type": np.select(
            list(types.values()), [COLLAPSE_TYPES.index(name) for name in types], np.nan
        ),
        "collapse_own_weight": np.where(is_untested & (collapse == 0), np.nan, collapse),
        "collapse_complete": ~is_untested & ~(is_collapsible & (values["collapse_open"] > 0.5)),
    }


def _collapse(soils: Soils) -> Floats:
    """Σε_sl·h of SP 22 (6.1), over the soil whose own weight exceeds its initial collapse pressure p_sl.

    With no p_sl, all of a collapsible stratum counts (6.1.16).
    """
    strata = soils.strata
    stress_at_top = strata.overburden(strata.column, strata.top)
    pressure = np.nan_to_num(strata["collapse_pressure"])
    holding = np.maximum(pressure - stress_at_top, 0) / strata.effective_unit_weight
    collapsing = np.maximum(strata.bottom - strata.top - holding, 0)
    by_stratum = np.where(soils.collapsible, strata["collapse_strain"] * collapsing, 0)
    return sum_by(strata.column, by_stratum, len(strata.columns))
