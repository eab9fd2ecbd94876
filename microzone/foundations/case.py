"""Footings on their ground: what every check starts from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check, Statements, any_of, only_where
from microzone.columns import SAME_DEPTH
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.footings import Footings
from microzone.foundations.loads import BaseLoads, base_loads
from microzone.foundations.neighbours import Neighbours
from microzone.foundations.soils import Soils
from microzone.foundations.stress import centre_factor
from microzone.project.foundations import FoundationSettings
from microzone.working import Working

OVERTURNS = "The resultant lies outside the footing."
SHORT_LOG = "The log ends above the depth that this check needs."
NO_GROUND = "Nothing is known of the ground here."
BELOW_LOG = "The base lies below the end of the log."
PER_METRE = "Forces are for one metre of the strip."

# No log goes this far under a base, in m.
_WHOLE_LOG = 5000.0


@dataclass(frozen=True, eq=False)
class FootingCase:
    """A batch of footings on their ground. Site `i` of the site table stands on column `i` of the soils.

    Every array here has one value for each footing. Where a method takes `footing`, that lists the footing
    of each of the depths that it is given, so that one call can serve many depths under each. With
    `loaded_at_once`, soft soil whose rate of consolidation is not known has a pore-pressure ratio of 1.
    """

    footings: Footings
    soils: Soils
    settings: FoundationSettings
    neighbours: Neighbours | None = None
    loaded_at_once: bool = False

    def __len__(self) -> int:
        return len(self.footings)

    def take(self, index: Integers, width: Floats | None = None) -> "FootingCase":
        """Select or repeat footings on the same ground, with other widths if they are given."""
        return replace(self, footings=self.footings.take(index, width))

    def new_working(self) -> Working:
        """Start a working whose formulas may use the symbols of the footing and its loads."""
        return Working(self.loads.working)

    @property
    def strata(self) -> DesignStrata:
        """The strata under all the sites."""
        return self.soils.strata

    @property
    def site(self) -> Integers:
        """The site of each footing, which is also its column."""
        return self.footings.site

    @cached_property
    def depth(self) -> Floats:
        """The depth d of the base below the surface, in m."""
        return self.footings["depth"]

    @cached_property
    def surcharge(self) -> Floats:
        """The surcharge q_s on the floor or the ground around the footing, in kPa."""
        return self.footings["surcharge"]

    @cached_property
    def water_depth(self) -> Floats:
        """The depth d_w of the water table below the surface, in m."""
        return self.strata.columns.water_depth[self.site]

    @cached_property
    def base_stratum(self) -> Integers:
        """The stratum on which each footing stands."""
        return self.strata.at(self.site, self.depth)

    @cached_property
    def on_rock(self) -> Flags:
        """The footings that stand on rock."""
        return self.soils.rock[self.base_stratum] & self.footings.has("depth")

    @cached_property
    def loads(self) -> BaseLoads:
        """The static loads at the base."""
        return base_loads(self.footings)

    @cached_property
    def overturns(self) -> Flags:
        """The footings whose static resultant lies on or outside an edge: e ≥ b/2, or e ≥ l/2."""
        across = 2 * self.loads.eccentricity_across >= self.footings.design_width
        along = 2 * self.loads.eccentricity_along >= self.footings.length
        return across | along

    @cached_property
    def pulled_out(self) -> Flags:
        """The footings whose upward load exceeds their weight."""
        return self.loads.vertical < 0

    @cached_property
    def load_inclination(self) -> Floats:
        """The slope of the resultant from the vertical, tan δ = |T|/V (5.34)."""
        shear = np.abs(self.footings["shear"])
        return np.where(shear == 0, 0, shear / self.loads.vertical)

    def overburden(self, depth: Floats) -> Floats:
        """Compute the effective overburden σ_zg in kPa, at a depth below the surface for each footing."""
        return self.strata.overburden(self.site, depth)

    def ground_below_base(self, thickness: Floats | float) -> DepthRange:
        """Cut out all the ground within a thickness under the base."""
        return self.strata.between(self.site, self.depth, self.depth + thickness)

    def lies_under(self, marked: Flags, thickness: Floats | float = _WHOLE_LOG) -> Flags:
        """Find the footings that have one of the marked strata within a thickness under the base."""
        if not marked.any():
            return np.zeros(len(self), bool)
        return self.ground_below_base(thickness).any(marked) & self.footings.has("depth")

    def bearing_ground(self, thickness: Floats | float) -> DepthRange:
        """Cut out the ground within a thickness under the base, ending where soil gives way to rock.

        Rock under soil is the stronger, so it is safe to leave it out of the soil's strength.
        """
        top_of_rock = np.where(self.on_rock, np.inf, self.soils.next_rock_boundary[self.base_stratum])
        bottom = np.minimum(self.depth + thickness, top_of_rock)
        return self.strata.between(self.site, self.depth, bottom)

    def stress_factor(self, footing: Integers, below_base: Floats) -> Floats:
        """Compute the stress factor α of table 5.8 under a footing's centre, at depths below its base."""
        footings = self.footings
        return centre_factor(
            below_base, footings.width[footing], footings.aspect_ratio[footing], footings.is_circle[footing]
        )

    def pit_stress_factor(self, footing: Integers, below_base: Floats, own_factor: Floats) -> Floats:
        """Compute the stress factor α for the soil that is dug out and not put back (5.6.33, 5.6.38).

        Backfill loads the ground again, so that leaves the footing's `own_factor`. Only a basement keeps the
        rest of a pit open: down to its floor, and on one side of a strip or a pad. A raft's is its own plan.
        """
        footings = self.footings
        stays_open = footings.beside_basement & (footings.has("pit_width") | footings.has("pit_length"))
        if not stays_open.any():
            return own_factor
        of_one_side = self.overburden(footings["basement_depth"]) / self.overburden(self.depth) / 2
        open_share = np.where(stays_open, of_one_side, 0)[footing]

        width = np.fmax(footings["pit_width"], footings.width)
        footing_length = footings.aspect_ratio * footings.width
        length = np.fmax(footings["pit_length"], footing_length)
        aspect_ratio = np.fmax(length, width) / width
        is_circle = footings.is_circle & ~footings.has("pit_length")
        of_pit = centre_factor(below_base, width[footing], aspect_ratio[footing], is_circle[footing])
        return own_factor + open_share * (of_pit - own_factor)

    def added_stress(self, footing: Integers, below_base: Floats, own_factor: Floats | None = None) -> Floats:
        """Compute the vertical stress that is added under a footing's centre, in kPa.

        σ_zp = α·(p − q_s) (5.17), plus the surcharge q_s (5.6.39) and the stress from each neighbour (5.22).
        `own_factor` is α, if it is already at hand.
        """
        if own_factor is None:
            own_factor = self.stress_factor(footing, below_base)
        surcharge = self.surcharge[footing]
        own = own_factor * (self.loads.pressure[footing] - surcharge) + surcharge
        if self.neighbours is None:
            return own
        below_surface = self.depth[footing] + below_base
        return own + self.neighbours.added_stress(self.site[footing], below_surface)

    @cached_property
    def blocking_gaps(self) -> Statements:
        """The gaps in the data that stop every check of a footing."""
        footings = self.footings
        base_unlogged = self.strata.unlogged[self.base_stratum]
        nothing_logged = self.strata.columns.log_depth[self.site] == 0
        no_ground = base_unlogged & nothing_logged & ~self.on_rock
        no_depth = ~footings.has("depth")
        no_load = ~footings.has("load")
        no_length = footings.is_oblong & ~footings.has("length")
        no_width = np.isnan(footings.width) & ~no_depth & ~no_load
        return {
            NO_GROUND: no_ground,
            "The depth of the footing is not given.": no_depth,
            "The load is not given.": no_load,
            BELOW_LOG: base_unlogged & ~no_ground,
            "The basement floor lies below the base.": footings["basement_depth"] > self.depth + SAME_DEPTH,
            "The net load is upward, so the footing does not bear on the ground.": self.pulled_out,
            "The length of the footing is not given.": no_length,
            "No width is given, and none can be found without the strength of the ground.": no_width,
        }

    @cached_property
    def blocked(self) -> Flags:
        """The footings that cannot be checked at all."""
        return any_of(self.blocking_gaps, len(self))

    def with_blocking_gaps(self, check: Check) -> Check:
        """Add the blocking gaps to a check. A footing that has one is given no other gap, and no fault."""
        own_gaps = only_where(check.gaps, ~self.blocked)
        faults = only_where(check.faults, ~self.blocked)
        return replace(check, gaps={**self.blocking_gaps, **own_gaps}, faults=faults)
