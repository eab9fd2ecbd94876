"""The ground that sites are checked on: their columns with what lies below bedrock, and the logs nearby."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import SAME_DEPTH, Columns
from microzone.foundations.nearby_logs import NearbyLogs
from microzone.logs.arrays import column_arrays
from microzone.notes import Notes
from microzone.soils.names import UNKNOWN
from microzone.territory.territory import Territory

# A half-space becomes a layer of this thickness, in m.
_HALF_SPACE_THICKNESS = 1000.0
# The logs near a site are chosen from so many of the nearest. These rules are our own.
_CANDIDATES = 8
# A log within this distance in m always counts. Any other is hidden by one that is so many times nearer.
_ALWAYS_NEAR = 25.0
_TIMES_NEARER = 3
# A log hides only one that is no deeper, unless it goes to this depth in m or to bedrock.
_FULL_DEPTH = 15.0


@dataclass(frozen=True, eq=False)
class SiteGround:
    """What the boreholes show that the map's columns do not.

    To a wave, all that lies below the depth of bedrock is one half-space. A footing must know whether that
    is granite, cavernous limestone or merely stiff clay.

    Attributes
    ----------
    logs
        Each borehole as it was logged, down to bedrock.
    below_bedrock
        Its layers from there down, with its half-space as the last of them.
    """

    territory: Territory
    logs: Columns
    below_bedrock: Columns

    @classmethod
    def of(cls, territory: Territory) -> "SiteGround":
        """Part each of the territory's boreholes at its bedrock."""
        boreholes = territory.evidence.boreholes
        whole = _with_half_spaces_as_layers(territory)
        is_below = whole.top >= boreholes.bedrock_depth[whole.owner] - SAME_DEPTH
        layers = np.flatnonzero(is_below & boreholes.ends_on_bedrock[whole.owner])
        counts = np.bincount(whole.owner[layers], minlength=len(whole))
        return cls(territory, boreholes.above_bedrock(), whole.with_layers(layers, counts))

    def under_footings(self, columns: Columns, log: Integers, xy: Floats) -> Columns:
        """Continue each column below its bedrock: as its own `log` does, else as the nearest that gets there.

        Bare rock on the map borrows nothing from a log that met bedrock under soil.
        """
        has_bedrock = np.flatnonzero(self.below_bedrock.counts > 0)
        if len(has_bedrock) == 0:
            return columns
        _, nearest = KDTree(self.territory.evidence.xy[has_bedrock]).query(xy)
        lender = np.where(log >= 0, log, has_bedrock[nearest])
        is_unlike = (columns.bedrock_depth == 0) & (self.logs.bedrock_depth[lender] > 0)
        below = self.below_bedrock.take(lender)
        below = below.cut(np.where(columns.ends_on_bedrock & ~is_unlike, np.inf, 0))
        return columns.above_bedrock().stacked_on(replace(below, unit_names=columns.unit_names))

    def nearby_logs(self, xy: Floats, on_map: Flags, water_depth: Floats) -> NearbyLogs:
        """Pair each site whose ground is interpolated with the logs that stand around it.

        A log that gives no water table takes the site's `water_depth`.
        """
        evidence = self.territory.evidence
        has_stand_in = evidence.unit_rules().stand_in[evidence.unit_map.unit_at(xy)] >= 0
        interpolated = np.flatnonzero(on_map & ~has_stand_in)
        # A profile of Vs alone says nothing of a footing.
        logs = self.logs
        is_described = (logs.soil != UNKNOWN) | ~np.isnan(logs.layer_property("phi"))
        described = np.flatnonzero((logs.total(is_described) > 0) | (logs.counts == 0))
        if len(interpolated) == 0 or len(described) == 0:
            return NearbyLogs.none(logs)

        depth = np.where(logs.ends_on_bedrock, _FULL_DEPTH, np.minimum(logs.log_depth, _FULL_DEPTH))
        site, place, distance = logs_around(xy[interpolated], evidence.xy[described], depth[described])
        site = interpolated[site]
        log = described[place]
        columns = self.under_footings(logs.take(log), log, xy[site])
        columns = evidence.with_forecast_water(columns, xy[site])
        has_water = ~np.isnan(columns.water_depth)
        columns = replace(columns, water_depth=np.where(has_water, columns.water_depth, water_depth[site]))
        return NearbyLogs(site, columns, self.territory.collars["borehole"].to_numpy(object)[log], distance)


def logs_around(xy: Floats, log_xy: Floats, log_depth: Floats) -> tuple[Integers, Integers, Floats]:
    """Pair positions with the logs that no other hides from them, and give each pair's distance in m.

    One log hides another if it is as deep, and either much nearer or between the two. It is between them if
    it lies within the circle that has them at the ends of a diameter.

    >>> line = np.array([[0.0, 0], [300, 0], [600, 0]])
    >>> [logs_around(np.array([[x, 0]]), line, np.ones(3))[1].tolist() for x in (30, 120, 460)]
    [[0], [0, 1], [2, 1]]
    """
    ranks = list(range(1, min(_CANDIDATES, len(log_xy)) + 1))
    distance, log = KDTree(log_xy).query(xy, ranks)
    # The axes of these arrays are the position, the log that may be hidden, and the log that may hide it.
    offset = log_xy[log] - xy[:, None]
    hider = offset[:, None]
    is_between = (hider * (hider - offset[:, :, None])).sum(axis=3) < 0
    is_much_nearer = _TIMES_NEARER * distance[:, None] < distance[:, :, None]
    is_as_deep = log_depth[log][:, None] >= log_depth[log][:, :, None]
    is_hidden = ((is_between | is_much_nearer) & is_as_deep).any(axis=2)
    position, rank = np.nonzero(~is_hidden | (distance <= _ALWAYS_NEAR))
    return position, log[position, rank], distance[position, rank]


def _with_half_spaces_as_layers(territory: Territory) -> Columns:
    """The boreholes with all their rows as layers. Only those layers are of use."""
    layers = territory.layers
    bottom = layers["bottom"].fillna(layers["top"] + _HALF_SPACE_THICKNESS)
    arrays, _ = column_arrays(layers.assign(bottom=bottom), territory.project.bedrock, Notes())
    # Units are numbered as they are met, so those of the half-spaces would not match the map's.
    arrays["unit"] = np.full(len(layers), UNKNOWN, np.int32)
    return Columns(**arrays)
