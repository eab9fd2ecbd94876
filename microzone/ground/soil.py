"""The soil between the boreholes, as deep as any of them shows it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.below_logs.refusal import stands_on_stiff_ground, with_stiff_ground
from microzone.ground.depth.model import LEAST_GAP, BedrockDepth
from microzone.ground.estimate import ASSUMED_VS_SCATTER, ASSUMED_WATER_SCATTER
from microzone.ground.evidence import Evidence
from microzone.ground.geostatistics.covariance import assumed_covariance, honouring_covariance
from microzone.ground.geostatistics.kriging import KrigingSolution, krige
from microzone.ground.geostatistics.neighbours import DataPoints, Neighbourhoods
from microzone.ground.geostatistics.surface import KrigedSurface, MappedPoints, SurfaceContext
from microzone.ground.geostatistics.thickness import GREATEST_MULTIPLE
from microzone.ground.stratigraphy.levels import LevelProperties
from microzone.ground.stratigraphy.sequence import correlate_logs
from microzone.ground.stratigraphy.slices import DepthLayering
from microzone.ground.stratigraphy.strata import BedLayering

# The covariance of the soil is fitted to its mean slowness down to this depth, in m.
_TOP_DEPTH = 10.0
# That depth is lessened until at most this percentage of the logs stop above it.
_SHORT_LOG_PERCENTILE = 25
# An interpolated gap under the logs that is thinner than this, in m, is not reported.
_NEGLIGIBLE_GAP = 1.0


class KrigedSoil(NamedTuple):
    """Columns that may end above bedrock, with the errors that `Estimate` describes."""

    columns: Columns
    vs_scatter: Floats
    water_scatter: Floats


class SoilModel:
    """The layers, the water table and the properties of bedrock at any position, kriged from the boreholes.

    A log that stops short borrows its missing soil from the logs that go deeper. `bedrock_depth` is the
    best estimate under each borehole, in m.

    Attributes
    ----------
    top_slowness
        The logarithm of the mean slowness of the top soil. Its covariance serves all the soil's properties.
    layering
        The levels on which the soil is interpolated: beds if the logs name them, else slices of depth.
    refused
        The cones under which stiff ground is assumed.
    """

    def __init__(self, context: SurfaceContext, evidence: Evidence, bedrock_depth: Floats) -> None:
        logs = evidence.boreholes
        self._logs = logs
        self._points = DataPoints(evidence.xy)
        boreholes = MappedPoints(self._points, evidence.unit_map.unit_at(evidence.xy))

        logged = logs.logged_soil()
        self.has_soil = bool(logged.counts.any())
        self.top_slowness = KrigedSurface(
            "top", context, boreholes, _log_top_slowness(logged)[:, None], assumed_sill=ASSUMED_VS_SCATTER**2
        )
        self._covariance = honouring_covariance(self.top_slowness.covariance, self._points)
        # On the scale of its square root, a shallow water table is known more closely than a deep one.
        self._root_water_depth = KrigedSurface(
            "water",
            context,
            boreholes,
            np.sqrt(logs.water_depth)[:, None],
            assumed_sill=ASSUMED_WATER_SCATTER**2,
        )

        has_typical_column = np.isin(boreholes.units, list(evidence.typical_columns))
        self.refused = stands_on_stiff_ground(logs, evidence.xy) & ~has_typical_column
        soil = with_stiff_ground(logged, self.refused, bedrock_depth, evidence.bedrock.settings.refusal_vs)

        # Between and beyond logs that reach it, bedrock may be kriged this deep, and their soil goes with it.
        self._deepest_over_bedrock = GREATEST_MULTIPLE * logged.depth[logs.ends_on_bedrock].max(initial=0)
        greatest_depth = max(soil.depth.max(), self._deepest_over_bedrock)
        self._greatest_depth = np.full(evidence.unit_map.unit_count, greatest_depth)
        for unit in evidence.typical_columns:
            # The logs of other units say less of this one than its typical column does.
            self._greatest_depth[unit] = soil.depth[boreholes.units == unit].max(initial=0)

        self.layering: BedLayering | DepthLayering
        sequence = correlate_logs(logged)
        if sequence is None:
            self.layering = DepthLayering(soil, greatest_depth)
        else:
            soil_depth = np.minimum(bedrock_depth, greatest_depth)
            self.layering = BedLayering(context, boreholes, sequence, logs.ends_on_bedrock, soil_depth)
        self._levels = LevelProperties(context, boreholes, soil, self.layering, self.top_slowness.covariance)

    def at(self, xy: Floats, units: Integers, depth: BedrockDepth) -> KrigedSoil:
        """Return the columns down to bedrock at `depth`, or to the end of the deepest log above it."""
        logs = self._logs
        points = self._points
        neighbourhoods = points.around(xy)

        soil_kriging = krige(points, neighbourhoods, self._covariance).without_negative_weights()
        soil_depth = np.minimum(depth.best, self._greatest_depth[units])
        thickness = self.layering.thickness_at(xy, neighbourhoods, units, soil_depth)
        layers = self._levels.layers_at(soil_kriging, units, thickness)
        water_depth, water_scatter = self._water_at(neighbourhoods, units)

        # Bedrock's properties and the depth of the logs are interpolated exactly, with an assumed covariance:
        # each log must be honoured, and no fit could say how far its values hold.
        exact_kriging = krige(points, neighbourhoods, assumed_covariance(points)).without_negative_weights()
        logged_rock = np.column_stack((1 / logs.bedrock_vs, logs.bedrock_density, logs.bedrock_damping))
        rock_slowness, rock_density, rock_damping = exact_kriging.mean(logged_rock).T

        columns = replace(
            logs,
            **layers,
            bedrock_vs=1 / rock_slowness,
            bedrock_density=rock_density,
            bedrock_damping=rock_damping,
            bedrock_depth=depth.best,
            reaches_bedrock=depth.reaches_bedrock,
            log_depth=self._logged_depth(exact_kriging, depth),
            water_depth=water_depth,
            water_rise=np.zeros(len(xy)),
            depth_basis=depth.basis,
            vs30_basis=np.zeros(len(xy), np.int64),
        )
        return KrigedSoil(columns, np.sqrt(soil_kriging.variance), water_scatter)

    def _water_at(self, neighbourhoods: Neighbourhoods, units: Integers) -> tuple[Floats, Floats]:
        """Return the depth of water, or NaN if no neighbour gives one, and the scatter of its square root."""
        root, scatter = self._root_water_depth.without_overshoot_at(neighbourhoods, units)
        return np.maximum(root[:, 0], 0) ** 2, scatter

    def _logged_depth(self, kriging: KrigingSolution, depth: BedrockDepth) -> Floats:
        """Return how deep the logs around go.

        Where bedrock is placed, a log that ends on it counts as showing all the soil, as far as that is not
        much deeper than any such log.
        """
        neighbours = kriging.neighbourhoods.points
        log_depth = self._logs.log_depth[neighbours]
        whole_soil = np.minimum(depth.best, self._deepest_over_bedrock)
        below_log = np.maximum(whole_soil[:, None] - log_depth, 0) * self._logs.ends_on_bedrock[neighbours]
        shown_depth = log_depth + depth.placement[:, None] * below_log
        mean_depth = (kriging.weights * shown_depth).sum(axis=1)
        to_placed_bedrock = np.where(mean_depth > depth.best - _NEGLIGIBLE_GAP, depth.best, mean_depth)
        to_estimated_bedrock = np.clip(depth.best - LEAST_GAP, 0, mean_depth)
        return np.where(depth.reaches_bedrock, to_placed_bedrock, to_estimated_bedrock)


def _log_top_slowness(soil: Columns) -> Floats:
    """Return the logarithm of mean slowness in s/m down to a depth that most logs reach; NaN in the rest."""
    depth = _TOP_DEPTH
    soil_depths = soil.depth[soil.counts > 0]
    if len(soil_depths):
        depth = min(depth, float(np.percentile(soil_depths, _SHORT_LOG_PERCENTILE, method="lower")))
    slowness = soil.travel_time(np.full(len(soil), depth)) / depth
    deep_enough = soil.depth >= depth - SAME_DEPTH
    return np.log(np.where(deep_enough, slowness, np.nan))
