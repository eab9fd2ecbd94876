"""What SP 22 makes of each stratum: its kind, its design strength and its tabulated factors."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Flags, Floats, Integers
from microzone.foundations.design_strata import SLOWEST_ROCK, DesignStrata
from microzone.foundations.sands import DENSE_PHI, sands_of
from microzone.foundations.saturated_soil import SaturatedSoil, saturated_soil
from microzone.soils.names import SOILS, UNKNOWN, is_soil
from microzone.soils.provenance import MEASURED

NO_STRENGTH = "The friction angle or the cohesion of the soil is not given."
UNCLASSED = "The soil's kind, grade or liquidity index is not given, so the worst tabulated factor is taken."

# γ_c of 5.7.2 for clayey soil that has not stabilised.
UNSTABILISED_FACTOR = 0.85

# Table 5.4: γ_c1, then γ_c2 of a rigid structure with L/H ≥ 4, then γ_c2 of one with L/H ≤ 1.5.
_TABLE_5_4 = {
    "coarse": (1.4, 1.2, 1.4),
    "fine sand": (1.3, 1.1, 1.3),
    "moist silty sand": (1.25, 1.0, 1.2),
    "saturated silty sand": (1.1, 1.0, 1.2),
    "stiff clayey": (1.25, 1.0, 1.1),
    "firm clayey": (1.2, 1.0, 1.1),
    "soft clayey": (1.1, 1.0, 1.0),
    "no increase": (1.0, 1.0, 1.0),
}
# Soil counts as collapsible from this strain on soaking (6.1).
_LEAST_COLLAPSE_STRAIN = 0.01
# Soil counts as organic above these organic contents, in percent.
_ORGANIC_SAND = 3
_ORGANIC_OTHER_SOIL = 5
# We take soil with this undrained strength in kPa not to be soft, whatever its liquidity index.
_FIRM_STRENGTH = 50


def first_true(rules: Sequence[tuple[Flags, ArrayLike]], otherwise: ArrayLike) -> np.ndarray:
    """Choose, element by element, the value of the first rule whose condition holds.

    >>> size = np.array([1, 5, 9])
    >>> first_true([(size < 3, 10), (size < 7, 20)], otherwise=30).tolist()
    [10, 20, 30]
    """
    conditions = [condition for condition, _ in rules]
    values = [value for _, value in rules]
    return np.select(conditions, values, otherwise)


class ServiceFactors(NamedTuple):
    """The factors of table 5.4 by stratum: γ_c1, and γ_c2 of a rigid structure with L/H ≥ 4 and L/H ≤ 1.5."""

    soil: Floats
    long_structure: Floats
    short_structure: Floats


class Soils:
    """The soil of each stratum, as SP 22 classes it. Every array has one value for each stratum.

    Where a sand's grade or a clayey soil's liquidity index is not known, the worst of its kind is taken.

    Attributes
    ----------
    rock, sand, gravel
        Whether the stratum has that name.
    granular
        Sand or gravel.
    clayey
        Clay, loam, sandy loam and silt, gravel with a clayey filler, and unnamed soil with a liquidity index.
    sands
        The classes of sand.
    coarse
        Gravel with a sandy filler, and gravelly, coarse and medium sand.
    phi, cohesion
        φ_II in degrees and c_II in kPa. Sand and gravel that give no cohesion have none.
    """

    def __init__(self, strata: DesignStrata) -> None:
        self.strata = strata
        self._sources: dict[str, Integers] = {}
        self.rock = self.named("rock")
        self.sand = self.named("sand")
        self.gravel = self.named("gravel")
        self.granular = self.sand | self.gravel

        # Gravel has a clayey filler if the log says so, if it has a liquidity index, or if it is too weak.
        has_filler = self.gravel & (self.described("clayey_filler") | (strata["phi"] < DENSE_PHI))
        plastic = ~np.isnan(strata["liquidity_index"]) & ~self.named("sand", "rock", "peat", "fill")
        self.clayey = self.named("clay", "loam", "sandy loam", "silt") | plastic | has_filler
        self.sands = sands_of(strata)
        self.coarse = (self.gravel & ~self.clayey) | self.sands.coarse

        self.phi = strata["phi"]
        cohesionless = self.granular & np.isnan(strata["cohesion"])
        self.cohesion = np.where(cohesionless, 0, strata["cohesion"])

    def named(self, *names: str) -> Flags:
        """Find the strata that have one of these soil names."""
        return is_soil(self.strata.soil, *names)

    def described(self, trait: str) -> Flags:
        """Find the strata whose description has a trait. Between boreholes, most of the logs must say so."""
        return self.strata[f"described_{trait}"] >= 0.5

    def name(self, stratum: Integers) -> np.ndarray:
        """Give the soil names of these strata, as text."""
        # The code of an unknown soil is -1, which picks the last name.
        names = np.array([*SOILS, "unknown"], object)
        return names[self.strata.soil[stratum]]

    def source(self, name: str) -> Integers:
        """Say whether a property was `MEASURED`, `CORRELATED` or `ASSUMED` in each stratum."""
        if name not in self._sources:
            sources = self.strata.of_layers(self.strata.columns.source_of(name))
            self._sources[name] = np.nan_to_num(sources, nan=MEASURED).astype(int)
        return self._sources[name]

    @cached_property
    def strength_tested(self) -> Flags:
        """The strata whose friction angle and cohesion were both measured."""
        return (self.source("phi") == MEASURED) & (self.source("cohesion") == MEASURED)

    @cached_property
    def phi_1(self) -> Floats:
        """The friction angle φ_I for the strength limit state, in degrees.

        It is as given, else φ_II if that was measured, else φ_II/γ_g. The factor γ_g is 1.1 for sand and
        gravel, and 1.15 for other soil (5.3.18).
        """
        rules = [(self.source("phi") == MEASURED, 1), (self.granular, 1.1)]
        safety_factor = first_true(rules, otherwise=1.15)
        given = self.strata["phi_1"]
        return np.where(np.isnan(given), self.phi / safety_factor, given)

    @cached_property
    def cohesion_1(self) -> Floats:
        """The cohesion c_I for the strength limit state, in kPa.

        It is as given, else c_II if that was measured, else c_II/1.5 (5.3.18).
        """
        safety_factor = np.where(self.source("cohesion") == MEASURED, 1, 1.5)
        given = self.strata["cohesion_1"]
        return np.where(np.isnan(given), self.cohesion / safety_factor, given)

    @cached_property
    def fine_grained(self) -> Flags:
        """The strata that can hold excess pore pressure: any logged soil but sand and gravel."""
        return ~(self.granular | self.rock | self.strata.unlogged)

    @cached_property
    def saturated(self) -> SaturatedSoil:
        """The strata that hold pore pressure, and their undrained strength."""
        return saturated_soil(self.strata, self.fine_grained, self.organic)

    @property
    def undrained(self) -> Flags:
        """The saturated fine-grained strata that are not known to consolidate quickly (5.7.5)."""
        return self.saturated.undrained

    @cached_property
    def may_be_unconsolidated(self) -> Flags:
        """The undrained strata that may be soft, and whose pore pressure cannot be computed."""
        firm = self.saturated.firm | (self.strata["undrained_strength"] >= _FIRM_STRENGTH)
        return self.undrained & ~firm & np.isnan(self.strata["consolidation_coefficient"])

    @cached_property
    def collapsible(self) -> Flags:
        """The strata that collapse by 1% or more when soaked (6.1)."""
        return self.strata["collapse_strain"] >= _LEAST_COLLAPSE_STRAIN

    @cached_property
    def collapse_untested(self) -> Flags:
        """The strata that are described as collapsible, or have a collapse pressure, but have no strain."""
        is_suspected = self.described("collapsible") | (self.strata["collapse_pressure"] >= 0)
        return is_suspected & np.isnan(self.strata["collapse_strain"])

    @cached_property
    def fill(self) -> Flags:
        """Made ground and topsoil, by name or by description."""
        return self.named("fill") | self.described("fill")

    @cached_property
    def organic(self) -> Flags:
        """Peat, soil with over 5% of organic matter or 3% in sand, and untested soil called organic."""
        content = self.strata["organic_content"]
        limit = np.where(self.sand, _ORGANIC_SAND, _ORGANIC_OTHER_SOIL)
        return self.named("peat") | (content > limit) | (self.described("organic") & np.isnan(content))

    @cached_property
    def unnamed(self) -> Flags:
        """The strata that have no soil name."""
        return self.strata.soil == UNKNOWN

    @cached_property
    def unclassed(self) -> Flags:
        """The strata whose row in the code's tables had to be assumed."""
        no_grade = self.sand & np.isnan(self.strata["sand_grade"])
        no_liquidity_index = self.clayey & np.isnan(self.strata["liquidity_index"])
        not_in_tables = ~(self.granular | self.clayey | self.rock)
        return no_grade | no_liquidity_index | not_in_tables

    @cached_property
    def service_factors(self) -> ServiceFactors:
        """The service factors γ_c1 and γ_c2 of table 5.4.

        All are 1 for loose sand (note 4), for saline soil that may be leached (6.3.6), and for soil that the
        table does not list. Collapsible soil is taken as soaked, which puts it with I_L > 0.5 (6.1.8).
        """
        liquidity_index = self.strata["liquidity_index"]
        saline = self.strata["suffusion_strain"] > 0
        saturated = self.strata.submerged | (self.strata["saturation"] > 0.8)
        row = list(_TABLE_5_4).index
        rules = [
            (saline, row("no increase")),
            (self.sands.loose | self.sands.may_be_loose, row("no increase")),
            (self.collapsible, row("soft clayey")),
            (self.coarse, row("coarse")),
            (self.sands.fine, row("fine sand")),
            (self.sand & saturated, row("saturated silty sand")),
            (self.sand, row("moist silty sand")),
            (self.clayey & (liquidity_index <= 0.25), row("stiff clayey")),
            (self.clayey & (liquidity_index <= 0.5), row("firm clayey")),
            (self.clayey, row("soft clayey")),
        ]
        rows = first_true(rules, otherwise=row("no increase"))
        table = np.array(list(_TABLE_5_4.values()))
        return ServiceFactors(*table[rows].T)

    @cached_property
    def capacity_service_factor(self) -> Floats:
        """The service factor γ_c of 5.7.2 for stabilised ground. Rock is taken as strongly weathered."""
        rules = [(self.rock, 0.8), (self.coarse | self.sands.fine, 1.0)]
        return first_true(rules, otherwise=0.9)

    @cached_property
    def poisson_ratio(self) -> Floats:
        """Poisson's ratio ν: the low end of each range of table 5.10, which gives the greater tilt."""
        clay = self.named("clay")
        liquidity_index = self.strata["liquidity_index"]
        rules = [
            (self.gravel, 0.27),
            (self.named("sand", "sandy loam", "silt"), 0.3),
            (self.named("loam"), 0.35),
            (clay & (liquidity_index > 0.25), 0.38),
            (clay & (liquidity_index > 0), 0.3),
        ]
        return first_true(rules, otherwise=0.2)

    @cached_property
    def modulus(self) -> Floats:
        """The deformation modulus E, in MPa. Rock that gives none does not compress, unless it is slow."""
        strata = self.strata
        given = strata["modulus"]
        is_slow = strata.of_layers(strata.columns.vs) < SLOWEST_ROCK
        return np.where(self.rock & ~is_slow & np.isnan(given), np.inf, given)

    @cached_property
    def next_rock_boundary(self) -> Floats:
        """The depth under each stratum at which soil gives way to rock, or rock to soil, in m."""
        _, last = self.strata.unbroken_run(self.rock)
        return self.strata.bottom[last]

    @cached_property
    def weaker_than_above(self) -> Flags:
        """The strata of logged soil that are, or for lack of data may be, weaker than the one above."""
        strata = self.strata
        under_rock = strata.of_stratum_above(self.rock)
        # Soil that drains more slowly counts as weaker, because it holds the pore pressure.
        first_fine_grained = self.fine_grained & ~strata.of_stratum_above(self.fine_grained)
        consolidation_coefficient = np.where(self.undrained, strata["consolidation_coefficient"], np.nan)
        first_soft = self.may_be_unconsolidated & ~strata.of_stratum_above(self.may_be_unconsolidated)

        weaker = under_rock | first_fine_grained | first_soft
        for values in (self.phi, self.cohesion, self.service_factors.soil, consolidation_coefficient):
            above = strata.of_stratum_above(values)
            known_for_only_one = np.isnan(values) != np.isnan(above)
            weaker |= (values < above) | known_for_only_one
        return weaker & ~self.rock & ~strata.unlogged
