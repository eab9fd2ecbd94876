"""The depth of the base against the depth of the frost (5.5.3 to 5.5.5)."""

import numpy as np

from microzone.arrays import Floats
from microzone.checks import Check
from microzone.foundations.case import SHORT_LOG, FootingCase
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.footings import FLOORS
from microzone.foundations.soils import FINE_SAND, UNCLASSED, Soils, first_true
from microzone.working import Working

# Formula (5.3) holds down to this depth, in m.
_DEEPEST_BY_FORMULA = 2.5
# d_0 is averaged over the frozen depth, which depends on it. The iteration starts from this value, in m.
_FIRST_SOIL_FACTOR = 0.28
_ITERATIONS = 12
# Water within this distance under the frost, in m, feeds its heave (table 5.3).
_WATER_MARGIN = 2

# k_h of an unheated building (5.5.4).
_UNHEATED_FACTOR = 1.1
# k_h of table 5.2 in a room at 0 °C, before its cap of 1. It falls by 0.1 for each whole 5 °C up to 20 °C.
_HEATED_FACTORS = {"ground": 0.9, "joists": 1.0, "insulated": 1.1}
_HEATED_BASEMENT_FACTOR = 0.8


def check_frost(case: FootingCase) -> Check:
    """Check that an outer footing is deep enough for the frost: n·d_f ≤ d.

    The design frost depth is d_f = k_h·d_fn (5.4), in m. By table 5.3 the base must reach all of it, half of
    it or none of it, which is the fraction n. Under a basement that is not heated, or is below 0 °C, the
    frost starts from its floor (5.5.6, 5.5.7).
    """
    footings = case.footings
    working = case.new_working()

    temperature = footings["room_temperature"]
    cold_floor = np.where(temperature >= 0, 0, footings["basement_depth"])
    normative_depth = _normative_frost_depth(case, cold_floor, working)
    design_depth = _heating_factor(case, working) * normative_depth
    working.step("d_f", "Design frost depth", "{k_h}·{d_fn}", design_depth, "m", "(5.4)")

    # By note 1 to table 5.3, the soil counts from the base down to the normative frost depth.
    frozen_bottom = np.fmax(cold_floor + normative_depth, case.depth)
    frozen_ground = case.strata.between(case.site, case.depth, frozen_bottom)
    fraction = _fraction_to_reach(case, frozen_ground, cold_floor + design_depth)
    source = "table 5.3, by the soil under the base and by water within 2 m of the frost"
    working.given("n", "Share of it to be reached", fraction, "", source)
    least_depth = working.step("d_min", "Least depth", "{n}·{d_f}", fraction * design_depth, "m")
    cover = case.depth - cold_floor
    title = "Depth under the cold basement's floor"
    working.step("d_c", title, "{d} − {d_B}", cover, "m", "5.5.6, 5.5.7", where=cold_floor > 0)

    on_bedrock = case.strata.in_bedrock[case.base_stratum] & case.on_rock
    beyond_formula = ~footings.has("frost_depth") & (normative_depth > _DEEPEST_BY_FORMULA)
    frost_matters = least_depth > 0
    return Check(
        name="frost",
        title="Depth below the frost",
        clause="SP 22 5.5.5",
        unit="m",
        demand=np.where(on_bedrock, 0, least_depth),
        capacity=cover,
        working=working,
        gaps={
            "The depth of the footing is not given.": ~footings.has("depth"),
            "Neither frost_index nor frost_depth is given; give 0 where the ground does not freeze.": (
                np.isnan(normative_depth) & ~on_bedrock
            ),
            "Frost deeper than 2.5 m is outside formula (5.3); give frost_depth.": (
                beyond_formula & ~on_bedrock
            ),
            "A room below 0 °C freezes the ground under it, which needs a thermal calculation (5.5.4).": (
                (temperature < 0) & (cold_floor == 0) & ~on_bedrock
            ),
            SHORT_LOG: frozen_ground.any(case.strata.unlogged) & (normative_depth > 0),
        },
        remarks={
            "No room temperature is given, so the building is taken as unheated.": (
                ~footings.has("room_temperature") & frost_matters
            ),
            UNCLASSED: frozen_ground.any(case.soils.unclassed) & frost_matters,
        },
    )


def _normative_frost_depth(case: FootingCase, surface: Floats, working: Working) -> Floats:
    """d_fn in m: as given, else d_0·√M_t (5.3). M_t sums the monthly mean temperatures below 0 °C."""
    footings = case.footings
    is_stated = footings.has("frost_depth")
    title = "Sum of the monthly means below 0 °C"
    frost_index = footings.record(working, "frost_index", "M_t", title, "", where=~is_stated)

    factor_by_stratum = _soil_factors(case.soils)
    computed: Floats = _FIRST_SOIL_FACTOR * np.sqrt(frost_index)
    for _ in range(_ITERATIONS):
        frozen_ground = case.strata.between(case.site, surface, surface + computed)
        soil_factor = frozen_ground.mean(factor_by_stratum)
        computed = soil_factor * np.sqrt(frost_index)
    source = "5.5.3, weighted over the frozen depth"
    working.given("d_0", "Factor for the soil", soil_factor, "m", source, where=~is_stated)

    title = "Normative frost depth"
    working.step("d_fn", title, "{d_0}·√({M_t})", computed, "m", "(5.3)", where=~is_stated)
    stated = footings.record(working, "frost_depth", "d_fn", title, "m", where=is_stated)
    return np.where(is_stated, stated, computed)


def _soil_factors(soils: Soils) -> Floats:
    """d_0 of 5.5.3 by stratum, in m. Soil that the clause does not list freezes as deep as gravel."""
    fine_or_silty = soils.strata["sand_grade"] >= FINE_SAND
    rules = [
        (soils.named("clay", "loam"), 0.23),
        (soils.named("sandy loam", "silt"), 0.28),
        (soils.sand & fine_or_silty, 0.28),
        (soils.sand, 0.30),
    ]
    return first_true(rules, otherwise=0.34)


def _heating_factor(case: FootingCase, working: Working) -> Floats:
    """k_h of 5.5.4 and table 5.2. A building is heated if the site table gives a room temperature."""
    footings = case.footings
    heated = footings.has("room_temperature")
    has_basement = footings["basement_depth"] > 0
    temperature = footings.record(working, "room_temperature", "", "Room temperature", "°C", where=heated)

    floor = np.nan_to_num(footings["floor"], nan=FLOORS.index("insulated")).astype(int)
    if_not_given = np.array("the worst of table 5.2", object)
    source = np.where(footings.has("floor"), footings.source("floor"), if_not_given)
    working.given("", "Floor", np.array(FLOORS, object)[floor], "", source, where=heated & ~has_basement)

    by_floor = np.array([_HEATED_FACTORS[name] for name in FLOORS])
    at_zero_degrees = np.where(has_basement, _HEATED_BASEMENT_FACTOR, by_floor[floor])
    table_column = np.clip(temperature // 5, 0, 4)
    # A cold basement has k_h = 1 (5.5.6).
    tabulated = np.where(temperature < 0, 1, at_zero_degrees - 0.1 * table_column)

    # Note 1 adds up to 0.1 as the footing projects from 0.5 m to 1.5 m beyond the wall. We take it to project
    # half its width, and take the whole 0.1 where the width is not known.
    projection = footings.width / 2
    increase = 0.1 * np.nan_to_num(np.clip(projection - 0.5, 0, 1), nan=1)
    factor = np.where(heated, np.minimum(tabulated + increase, 1), _UNHEATED_FACTOR)

    source = np.full(len(case), "5.5.4: unheated", object)
    source[heated] = "table 5.2 and its note 1, projecting b/2"
    return working.given("k_h", "Factor for heating", factor, "", source)


def _fraction_to_reach(case: FootingCase, frozen_ground: DepthRange, frost_bottom: Floats) -> Floats:
    """The fraction of d_f that table 5.3 asks for, in the worst soil of the frozen ground under the base."""
    soils = case.soils
    liquidity_index = case.strata["liquidity_index"]
    never_heaves = soils.rock | soils.coarse
    sandy = soils.sand | (soils.named("sandy loam") & (liquidity_index < 0))
    stiff_clay = soils.clayey & ~soils.named("sandy loam", "silt") & (liquidity_index < 0.25)
    called_heaving = soils.described("heaving")
    with_water_near = np.where(never_heaves & ~called_heaving, 0.0, 1.0)
    rules = [(called_heaving, 1.0), (never_heaves | sandy, 0.0), (stiff_clay, 0.5)]
    with_water_deep = first_true(rules, otherwise=1.0)

    # A water table that is not given counts as near.
    water_is_deep = case.water_depth > frost_bottom + _WATER_MARGIN
    stratum = frozen_ground.stratum
    by_piece = np.where(water_is_deep[frozen_ground.item], with_water_deep[stratum], with_water_near[stratum])
    return np.maximum.reduceat(by_piece, frozen_ground.first)
