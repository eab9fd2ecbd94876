"""The difference of settlement between the footings of one building (5.6.5 and appendix D)."""

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check
from microzone.foundations.building import carries_whole_structure
from microzone.foundations.case import FootingCase
from microzone.foundations.footings import Footings
from microzone.foundations.limits import limit_difference
from microzone.foundations.neighbours import nearest_pairs
from microzone.foundations.structures import UNCONFIRMED_LIMIT

# Footings that name no building may belong to one if they are within this distance, in m. The limit is ours.
USUAL_SPAN = 12.0
# Buildings are set this far apart along a third axis, in m, so that one search finds the pairs within each.
_BUILDINGS_APART = 1e7


def check_differential(case: FootingCase, settlement: Check, xy: Floats) -> Check:
    """Check the difference of settlement over the distance between two footings: Δs/L ≤ (Δs/L)_u.

    The worst pair governs. The case must hold each site once, in order, with its centre in `xy`. Close
    footings that name no building cannot fail, but are left open if they would as one building's.
    """
    footings = case.footings
    working = case.new_working()
    known_settlement = np.where(settlement.unchecked, np.nan, settlement.demand)
    site, other, distance = _pairs(footings, xy)
    ratios = np.abs(known_settlement[site] - known_settlement[other]) / distance
    columns = {"L, m": distance, "Its settlement, m": known_settlement[other], "Δs/L": ratios}
    working.given("s", "Settlement", known_settlement, "m", "the check of settlement")
    working.table("The other footings, each at a distance L between centres", site, columns)

    ratio = np.zeros(len(case))
    np.fmax.at(ratio, site, ratios)
    working.given("r", "Greatest Δs/L", ratio, "", "the table above")
    limit = limit_difference(footings, working)

    is_named = footings.has("building")
    has_pair = np.bincount(site, minlength=len(case)) > 0
    has_unknown_pair = np.bincount(site, weights=np.isnan(ratios), minlength=len(case)) > 0
    lacks_position = _has_unplaced_fellow(footings, xy)
    exceeded = ratio > limit
    return Check(
        name="differential_settlement",
        title="Differential settlement",
        clause="SP 22 5.6.5",
        unit="",
        demand=ratio,
        capacity=limit,
        working=working,
        applies=np.where(is_named, has_pair | lacks_position, exceeded),
        gaps={
            "The settlement of a footing of this building is not known.": has_unknown_pair & ~exceeded,
            "Each footing of the building needs its own x and y.": lacks_position & ~exceeded,
            "This footing and a close one settle too unequally for one building; name each one's building.": (
                ~is_named
            ),
        },
        remarks={
            UNCONFIRMED_LIMIT: ~footings.has("differential_limit"),
            "The stiffness of the building is left out.": True,
        },
        indicative=~is_named,
        scope="another footing of the same building",
    )


def _pairs(footings: Footings, xy: Floats) -> tuple[Integers, Integers, Floats]:
    """Each footing, a near one that is or may be of the same building, and their distance in m."""
    is_named = footings.has("building")
    may_share_building = ~is_named & ~carries_whole_structure(footings)
    named = np.column_stack((xy, _BUILDINGS_APART * footings["building"]))
    unnamed = np.where(may_share_building[:, None], xy, np.nan)
    site, other = np.vstack(
        (nearest_pairs(named, _BUILDINGS_APART / 2), nearest_pairs(unnamed, USUAL_SPAN))
    ).T
    distance = np.hypot(*(xy[site] - xy[other]).T)
    # A footing whose centre lies within another is a variant of it.
    are_variants = (2 * distance <= np.fmax(footings.width[site], footings.width[other])) | (distance == 0)
    return site[~are_variants], other[~are_variants], distance[~are_variants]


def _has_unplaced_fellow(footings: Footings, xy: Floats) -> Flags:
    """The footings of the buildings that have several, of which at least one has no position."""
    _, building, counts = np.unique(footings["building"], return_inverse=True, return_counts=True)
    unplaced = np.bincount(building, weights=np.isnan(xy[:, 0]))
    return footings.has("building") & (counts[building] > 1) & (unplaced[building] > 0)
