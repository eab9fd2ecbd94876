"""Liquefaction of level ground: the factor of safety by depth, the potential index and the settlement."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.foundations import triggering
from microzone.foundations.design_strata import WATER_UNIT_WEIGHT, DesignStrata, depth_keys
from microzone.foundations.soils import Soils, first_true
from microzone.foundations.triggering import CyclicResistance
from microzone.response.averages import mean_vs
from microzone.soils.provenance import MEASURED

# Liquefaction is assessed down to this depth, in m, where the weight of Iwasaki's index falls to zero.
ASSESSED_DEPTH = 20.0
# The test that a stratum's resistance comes from.
BY_CPT = 0
BY_SPT = 1
BY_VS = 2
NO_TEST = -1
# From this V_s1 in m/s we ask no penetration test of gravel. The curves of triggering end well under it.
SAFE_GRAVEL_VS = 300

# The thickest sublayer, in m.
_SUBLAYER = 1.0
# Soil is like clay above this plasticity index (Boulanger and Idriss 2006), or above this behaviour index.
_CLAY_LIKE_PLASTICITY = 7
_CLAY_LIKE_BEHAVIOUR = 2.6
# The effective stress is at least this, in kPa, because the formulas divide by it.
_LEAST_EFFECTIVE_STRESS = 0.1
# The r_d of Cetin et al. (2004) takes the mean Vs to this depth in m, kept within this range in m/s.
_VS_AVERAGING_DEPTH = 12
_MEAN_VS_RANGE = (120, 250)


class Earthquake(NamedTuple):
    """The shaking that liquefaction is assessed for.

    Attributes
    ----------
    magnitude
        The moment magnitude.
    pga
        The peak acceleration at the surface of each column, in g.
    layers, stress
        The layers of a site response, and the peak shear stress at the middle of each in kPa, if it gave any.
    is_simplified
        Where the response is beyond its method, so that its stresses cannot lower those of the simplified
        procedure.
    """

    magnitude: float
    pga: Floats
    layers: Columns | None = None
    stress: Floats | None = None
    is_simplified: Flags | None = None


@dataclass(frozen=True, eq=False)
class Liquefaction:
    """The liquefaction of a batch of columns.

    A sublayer is assessed if it is saturated, can liquefy and has a test. The attributes from `column` to
    `resistance` have a value for each such sublayer, and the last three have one for each column.

    Attributes
    ----------
    column, stratum
        What the sublayer belongs to.
    depth, thickness
        The depth of its middle and its thickness, in m.
    test, reading
        `BY_CPT`, `BY_SPT` or `BY_VS`, and that test's result: q_c in kPa, N60, or Vs in m/s.
    fines
        The fines content, in percent.
    total_stress, effective_stress
        σ_v and σ′_v, in kPa.
    stress_reduction
        r_d: the peak shear stress over that in a rigid column.
    no_water_table
        Where there is soil that can liquefy, but the depth of the water is not known.
    untested
        Where saturated soil that can liquefy has no test.
    log_too_short
        Where the log ends above ground that should be assessed.
    """

    earthquake: Earthquake
    column: Integers
    stratum: Integers
    depth: Floats
    thickness: Floats
    test: Integers
    reading: Floats
    fines: Floats
    total_stress: Floats
    effective_stress: Floats
    stress_reduction: Floats
    resistance: CyclicResistance
    no_water_table: Flags
    untested: Flags
    log_too_short: Flags

    @cached_property
    def stress_ratio(self) -> Floats:
        """The cyclic stress ratio of each sublayer, CSR = 0.65·pga·r_d·σ_v/σ′_v."""
        pga = self.earthquake.pga[self.column]
        return 0.65 * pga * self.stress_reduction * self.total_stress / self.effective_stress

    @cached_property
    def safety_factor(self) -> Floats:
        """The factor of safety of each sublayer, FS = CRR/CSR."""
        return self.resistance.ratio / self.stress_ratio

    @cached_property
    def strain(self) -> Floats:
        """The volumetric strain ε_v of each sublayer after the earthquake, as a fraction."""
        return triggering.volumetric_strain(self.safety_factor, self.resistance.relative_density)

    @property
    def assessed(self) -> Flags:
        """The columns in which at least one sublayer was assessed."""
        return np.bincount(self.column, minlength=len(self.untested)) > 0

    @property
    def complete(self) -> Flags:
        """The columns in which all the soil that can liquefy was assessed."""
        return ~(self.no_water_table | self.untested | self.log_too_short)

    @property
    def index_by_sublayer(self) -> Floats:
        """Each sublayer's part of the index, max(1 − FS, 0)·(10 − z/2)·h, with z and h in m."""
        severity = np.maximum(1 - self.safety_factor, 0)
        depth_weight = 10 - self.depth / 2
        return severity * depth_weight * self.thickness

    @property
    def index(self) -> Floats:
        """Iwasaki's potential index of each column, LPI."""
        return self._sum_by_column(self.index_by_sublayer)

    @property
    def settlement(self) -> Floats:
        """The settlement of each column, Σε_v·h, in m."""
        return self._sum_by_column(self.strain * self.thickness)

    def _sum_by_column(self, by_sublayer: Floats) -> Floats:
        """A sum that is a lower bound where a column is not `complete`, or NaN if none of it was assessed."""
        sums = np.bincount(self.column, weights=by_sublayer, minlength=len(self.untested))
        return np.where(self.complete | self.assessed, sums, np.nan)


def assess_liquefaction(soils: Soils, earthquake: Earthquake) -> Liquefaction:
    """Assess the soil between the water table and 20 m by the simplified procedure, in sublayers of 1 m.

    Each stratum is assessed by its CPT, else by its SPT, else by its Vs if that was measured.
    """
    strata = soils.strata
    columns = strata.columns
    count = len(columns)
    # Where the water depth is not known, any of the ground could be saturated.
    water_depth = np.minimum(np.nan_to_num(columns.water_depth, nan=0), ASSESSED_DEPTH)
    ground = strata.between(np.arange(count), water_depth, np.full(count, ASSESSED_DEPTH))

    susceptible = susceptible_strata(soils)
    test_by_stratum = best_test(soils)
    can_liquefy = susceptible & strata.submerged
    assessable = can_liquefy & (test_by_stratum != NO_TEST)
    sublayers = ground.split(np.where(assessable[ground.stratum], _SUBLAYER, np.inf))
    kept = assessable[sublayers.stratum] & (sublayers.thickness > 0)

    column = sublayers.item[kept]
    stratum = sublayers.stratum[kept]
    thickness = sublayers.thickness[kept]
    depth = sublayers.top[kept] + thickness / 2
    effective_stress = np.maximum(strata.overburden(column, depth), _LEAST_EFFECTIVE_STRESS)
    total_stress = effective_stress + WATER_UNIT_WEIGHT * (depth - water_depth[column])
    test = test_by_stratum[stratum]
    reading = _reading(strata, stratum, depth, test)
    fines = _fines_content(strata)[stratum]

    water_within_depth = water_depth < ASSESSED_DEPTH
    return Liquefaction(
        earthquake=earthquake,
        column=column,
        stratum=stratum,
        depth=depth,
        thickness=thickness,
        test=test,
        reading=reading,
        fines=fines,
        total_stress=total_stress,
        effective_stress=effective_stress,
        stress_reduction=_stress_reduction(columns, earthquake, column, depth, total_stress, test),
        resistance=_resistance(test, reading, fines, effective_stress, earthquake.magnitude),
        no_water_table=np.isnan(columns.water_depth) & ground.any(susceptible),
        untested=ground.any(can_liquefy & ~assessable) & water_within_depth,
        log_too_short=ground.any(strata.unlogged) & water_within_depth,
    )


def susceptible_strata(soils: Soils) -> Flags:
    """The strata that can liquefy if they are saturated. The first rule that fits a stratum decides."""
    strata = soils.strata
    behaviour_index = strata["behaviour_index"]
    plasticity_index = strata["plasticity_index"]
    rules: list[tuple[Flags, Flags | bool]] = [
        (strata.unlogged | strata.in_bedrock | soils.named("rock", "peat"), False),
        (~np.isnan(behaviour_index), behaviour_index <= _CLAY_LIKE_BEHAVIOUR),
        (soils.granular, True),
        (~np.isnan(plasticity_index), plasticity_index <= _CLAY_LIKE_PLASTICITY),
    ]
    return first_true(rules, otherwise=~soils.named("clay", "loam"))


def best_test(soils: Soils) -> Integers:
    """The test by which each stratum is assessed."""
    strata = soils.strata
    # Vs alone cannot tell a soft clay from a loose sand.
    kind_unknown = soils.unnamed & np.isnan(strata["plasticity_index"])
    rules = [
        (strata["cone_resistance"] > 0, BY_CPT),
        (strata["spt_n"] >= 0, BY_SPT),
        ((soils.source("vs") == MEASURED) & ~kind_unknown, BY_VS),
    ]
    return first_true(rules, otherwise=NO_TEST)


def _reading(strata: DesignStrata, stratum: Integers, depth: Floats, test: Integers) -> Floats:
    """The result of each sublayer's test: q_c in kPa, N60, or Vs in m/s."""
    cone_resistance = 1000 * strata["cone_resistance"][stratum]
    blows = strata["spt_n"][stratum] * triggering.rod_factor(depth)
    vs = strata.of_layers(strata.columns.vs)[stratum]
    return np.select([test == BY_CPT, test == BY_SPT], [cone_resistance, blows], vs)


def _fines_content(strata: DesignStrata) -> Floats:
    """FC in percent by stratum: as given, else 80·I_c − 137 (Boulanger and Idriss 2014), else 0."""
    from_behaviour_index = np.clip(80 * strata["behaviour_index"] - 137, 0, 100)
    fines = np.where(np.isnan(strata["fines"]), from_behaviour_index, strata["fines"])
    return np.nan_to_num(fines)


def _resistance(
    test: Integers, reading: Floats, fines: Floats, stress: Floats, magnitude: float
) -> CyclicResistance:
    """The cyclic resistance of each sublayer, by its own test. `stress` is σ′_v in kPa."""
    # The table has a row for each attribute of the result, and a column for each sublayer.
    table = np.empty((len(CyclicResistance._fields), len(test)))

    by_cpt = np.flatnonzero(test == BY_CPT)
    cone = triggering.clean_sand_cone(reading[by_cpt], fines[by_cpt], stress[by_cpt])
    table[:, by_cpt] = triggering.resistance_from_cpt(cone, stress[by_cpt], magnitude)

    by_spt = np.flatnonzero(test == BY_SPT)
    blows = triggering.clean_sand_blows(reading[by_spt], fines[by_spt], stress[by_spt])
    table[:, by_spt] = triggering.resistance_from_spt(blows, stress[by_spt], magnitude)

    by_vs = np.flatnonzero(test == BY_VS)
    vs1 = triggering.normalised_vs(reading[by_vs], stress[by_vs])
    table[:, by_vs] = triggering.resistance_from_vs(vs1, fines[by_vs], stress[by_vs], magnitude)
    return CyclicResistance(*table)


def _stress_reduction(
    columns: Columns,
    earthquake: Earthquake,
    column: Integers,
    depth: Floats,
    total_stress: Floats,
    test: Integers,
) -> Floats:
    """r_d: from the site response if that gave stresses, else by the formula that goes with each test."""
    pga = earthquake.pga[column]
    reduction = triggering.stress_reduction(depth, earthquake.magnitude)
    by_vs = test == BY_VS
    if by_vs.any():
        vs12 = np.clip(mean_vs(columns, _VS_AVERAGING_DEPTH), *_MEAN_VS_RANGE)
        reduction[by_vs] = triggering.stress_reduction_for_vs(
            depth[by_vs], earthquake.magnitude, pga[by_vs], vs12[column[by_vs]]
        )
    if earthquake.layers is None or earthquake.stress is None or len(earthquake.stress) == 0:
        return reduction

    shear_stress = _peak_shear_stress(earthquake.layers, earthquake.stress, column, depth)
    by_response = shear_stress / (pga * total_stress)
    if earthquake.is_simplified is None:
        return by_response
    return np.where(earthquake.is_simplified[column], np.fmax(by_response, reduction), by_response)


def _peak_shear_stress(layers: Columns, stress: Floats, column: Integers, depth: Floats) -> Floats:
    """The site response's stress in kPa at these depths, from its values at the middles of its layers.

    Stress over depth changes slowly, so it is that which is interpolated, and held beyond the outer middles.
    """
    middle = layers.top + layers.thickness / 2
    gradient = stress / middle

    next_layer = np.searchsorted(depth_keys(layers.owner, middle), depth_keys(column, depth))
    first_layer = layers.offsets[column]
    last_layer = layers.offsets[column + 1] - 1
    upper = np.clip(next_layer - 1, first_layer, last_layer)
    lower = np.clip(next_layer, first_layer, last_layer)
    weight = np.where(lower > upper, (depth - middle[upper]) / (middle[lower] - middle[upper]), 0)
    return depth * (gradient[upper] + weight * (gradient[lower] - gradient[upper]))
