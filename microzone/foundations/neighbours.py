"""Footings that load each other's ground (5.6.38)."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Floats, Integers, offsets_of, ranks_within
from microzone.foundations.footings import Footings
from microzone.foundations.stress import corner_factor

# A neighbouring strip is taken as a rectangle that runs this far each way, in m.
STRIP_HALF_LENGTH = 1000.0

# So many footings count as neighbours, up to this distance in m between centres. Both limits are our own.
_MOST_NEIGHBOURS = 12
_GREATEST_DISTANCE = 50.0


def near_pairs(xy: Floats) -> Integers:
    """Pair each site with the footings that may load it, as `nearest_pairs` does."""
    return nearest_pairs(xy, _GREATEST_DISTANCE)


def nearest_pairs(points: Floats, greatest_distance: float) -> Integers:
    """Pair each site with its nearest others, in rows of (site, neighbour) sorted by site.

    A site that has NaN among its coordinates has no neighbours.
    """
    placed = np.flatnonzero(~np.isnan(points).any(axis=1))
    # The search finds each site itself as well.
    wanted = _MOST_NEIGHBOURS + 1
    _, nearest = KDTree(points[placed]).query(points[placed], wanted, distance_upper_bound=greatest_distance)
    site = np.repeat(np.arange(len(placed)), wanted)
    neighbour = nearest.ravel()
    # Where it finds too few, the search fills up with the number of sites.
    kept = (neighbour < len(placed)) & (neighbour != site)
    return placed[np.column_stack((site[kept], neighbour[kept]))]


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The loaded rectangles beside each site. Site `i` has the rows `offsets[i]:offsets[i + 1]`.

    Attributes
    ----------
    across, along
        The distance between the two centres, measured across and along the neighbour, in m.
    half_width, half_length, depth
        The neighbour's half sides and the depth of its base, in m.
    pressure
        The neighbour's mean pressure without the surcharge, in kPa. One that is NaN adds no stress.
    clear_distance
        The distance between the two footings' edges, on the line that joins their centres, in m.
    """

    offsets: Integers
    across: Floats
    along: Floats
    half_width: Floats
    half_length: Floats
    depth: Floats
    pressure: Floats
    clear_distance: Floats

    @classmethod
    def among(cls, footings: Footings, pressure: Floats, xy: Floats, pairs: Integers) -> "Neighbours":
        """Work out how the footings of each of `near_pairs` lie to each other.

        A footing with no azimuth turns its long side to the other. Where the centre of one lies within the
        other, the two are variants of one footing, and neither loads the other.
        """
        site, neighbour = pairs.T
        east, north = (xy[site] - xy[neighbour]).T
        distance = np.hypot(east, north)
        direction = np.arctan2(east, north)
        azimuth = np.radians(footings["azimuth"])
        half_width = footings.design_width / 2
        half_length = np.where(footings.is_strip, STRIP_HALF_LENGTH, footings.length / 2)

        site_angle = np.nan_to_num(direction - azimuth[site], nan=np.pi / 2)
        neighbour_angle = np.nan_to_num(direction - azimuth[neighbour], nan=np.pi / 2)
        to_site_edge = _centre_to_edge(site_angle, half_width[site], half_length[site])
        to_neighbour_edge = _centre_to_edge(neighbour_angle, half_width[neighbour], half_length[neighbour])
        across = np.abs(np.sin(neighbour_angle)) * distance
        along = np.abs(np.cos(neighbour_angle)) * distance
        clear_distance = np.maximum(distance - to_site_edge - to_neighbour_edge, 0)

        kept = distance > np.maximum(to_site_edge, to_neighbour_edge)
        neighbour = neighbour[kept]
        return cls(
            offsets=offsets_of(np.bincount(site[kept], minlength=len(footings))),
            across=across[kept],
            along=along[kept],
            half_width=half_width[neighbour],
            half_length=half_length[neighbour],
            depth=footings["depth"][neighbour],
            pressure=(pressure - footings["surcharge"])[neighbour],
            clear_distance=clear_distance[kept],
        )

    def of(self, site: Integers) -> tuple[Integers, Integers]:
        """List every neighbour of these sites: the place in `site` that it belongs to, and its own row."""
        counts = np.diff(self.offsets)[site]
        owner = np.repeat(np.arange(len(site)), counts)
        row = np.repeat(self.offsets[site], counts) + ranks_within(counts)
        return owner, row

    def take(self, site: Integers) -> "Neighbours":
        """Select or repeat sites, each with its neighbours."""
        _, row = self.of(site)
        rows = {each.name: getattr(self, each.name)[row] for each in fields(self) if each.name != "offsets"}
        return Neighbours(offsets=offsets_of(np.diff(self.offsets)[site]), **rows)

    def added_stress(self, site: Integers, depth: Floats) -> Floats:
        """Compute the stress that the neighbours add under each site's centre, in kPa.

        By the corner-point method (5.21), a neighbour is the signed sum of the four rectangles that run from
        the site's centre to its corners. `depth` is from the surface, and a neighbour adds nothing above its
        own base.
        """
        if len(self.depth) == 0:
            return np.zeros(len(site))
        owner, row = self.of(site)
        below_base = depth[owner] - self.depth[row]
        to_near_side = self.half_width[row] - self.across[row]
        to_far_side = self.half_width[row] + self.across[row]
        to_near_end = self.half_length[row] - self.along[row]
        to_far_end = self.half_length[row] + self.along[row]
        factor = (
            corner_factor(to_near_side, to_near_end, below_base)
            + corner_factor(to_near_side, to_far_end, below_base)
            + corner_factor(to_far_side, to_near_end, below_base)
            + corner_factor(to_far_side, to_far_end, below_base)
        )
        stress = np.where((below_base > 0) & (self.pressure[row] > 0), factor * self.pressure[row], 0)
        return np.bincount(owner, weights=stress, minlength=len(site)).astype(float)


def _centre_to_edge(angle: Floats, half_width: Floats, half_length: Floats) -> Floats:
    """The distance from a rectangle's centre to its edge, at an angle in radians to its length.

    It is 0 for a footing whose size is not known.
    """
    towards_side = np.abs(np.sin(angle)) / half_width
    towards_end = np.abs(np.cos(angle)) / half_length
    return np.nan_to_num(1 / np.fmax(towards_side, towards_end))
