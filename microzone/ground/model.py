"""The ground model: the one way from positions to columns."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.bedrock import with_bedrock_at
from microzone.ground.depth import BedrockDepth, BedrockModel
from microzone.ground.estimate import ASSUMED_VS_SCATTER, ASSUMED_WATER_SCATTER, Estimate, join_estimates
from microzone.ground.evidence import Evidence
from microzone.ground.geostatistics.covariance import assumed_covariance
from microzone.ground.geostatistics.kriging import KrigingSolution, krige
from microzone.ground.geostatistics.neighbours import DataPoints, Neighbourhoods
from microzone.ground.geostatistics.surface import (
    ASSUMED_THICKNESS_SCATTER,
    KrigedSurface,
    MappedPoints,
    SurfaceContext,
)
from microzone.ground.profile_errors import ProfileErrors, measure_profile_errors
from microzone.ground.stratigraphy.levels import LevelProperties
from microzone.ground.stratigraphy.sequence import correlate_logs
from microzone.ground.stratigraphy.slices import DepthLayering
from microzone.ground.stratigraphy.strata import BedLayering

# The covariance of the soil is fitted to its mean slowness down to this depth, in m.
_TOP_DEPTH = 10.0
# That depth is lessened until at most this percentage of the logs stop above it.
_SHORT_LOG_PERCENTILE = 25
# Cross-validation divides the boreholes into at least this many folds, and holds out about this many in all.
_FOLDS = 10
_MOST_HELD_OUT = 1000
# It needs at least this many boreholes.
_FEWEST_FOR_VALIDATION = 3
# By default the model is trusted up to this distance in m from the evidence. If it is more, the limit is this
# multiple of this percentile of the distances from each borehole to its nearest neighbour.
_LEAST_MAX_DISTANCE = 2000.0
_MAX_DISTANCE_SPACINGS = 3
_SPACING_PERCENTILE = 90
# The last layer of a lower bound takes on its own Vs as it grows to this thickness, in m.
_FADE_IN_THICKNESS = 1.0
# An interpolated gap under the logs that is thinner than this, in m, is not reported.
_NEGLIGIBLE_GAP = 1.0


class GroundModel:
    """The soil column at any position, interpolated from the evidence.

    The depth of bedrock and the soil above it are interpolated apart, so that the contrast between them stays
    sharp. The column at a position does not depend on which other positions are asked for with it.

    Attributes
    ----------
    evidence
        What the model was built from.
    fits
        The fitted covariances and transforms. Another model that is given them uses them again.
    bedrock
        The model of the depth of bedrock.
    top_slowness
        The logarithm of the mean slowness of the top soil. Its covariance serves all the soil's properties.
    layering
        The levels on which the soil is interpolated: beds if the logs name them, else slices of depth.
    """

    def __init__(self, evidence: Evidence, fits: dict[str, Any] | None = None) -> None:
        self.evidence = evidence
        self.fits = dict(fits or {})
        logs = evidence.boreholes
        self._logs = logs
        self._points = DataPoints(evidence.xy)
        self._rules = evidence.unit_rules()
        self._evidence_tree = KDTree(np.vstack((evidence.xy, evidence.bedrock.xy)))
        self._velocity_exponent = evidence.bedrock.settings.velocity_exponent

        context = SurfaceContext(evidence.unit_map, self.fits)
        boreholes = MappedPoints(self._points, evidence.unit_map.unit_at(evidence.xy))
        self.bedrock = BedrockModel(context, logs, evidence.xy, evidence.bedrock, self._rules.is_outcrop)

        # What was filled in by rule below the end of a log is no evidence of the soil.
        soil = logs.cut(np.minimum(logs.bedrock_depth, logs.log_depth))
        self._has_soil = bool(soil.counts.any())
        self.top_slowness = KrigedSurface(
            "top", context, boreholes, _log_top_slowness(soil)[:, None], assumed_sill=ASSUMED_VS_SCATTER**2
        )
        # On the scale of its square root, a shallow water table is known more closely than a deep one.
        self._root_water_depth = KrigedSurface(
            "water",
            context,
            boreholes,
            np.sqrt(logs.water_depth)[:, None],
            assumed_sill=ASSUMED_WATER_SCATTER**2,
        )

        self.layering: BedLayering | DepthLayering
        sequence = correlate_logs(soil)
        if sequence is None:
            self.layering = DepthLayering(soil)
        else:
            self.layering = BedLayering(context, boreholes, sequence, logs.ends_on_bedrock, self.bedrock)
        self._levels = LevelProperties(
            context, boreholes, soil, self.layering, self.top_slowness.covariance, self._velocity_exponent
        )

    @cached_property
    def logs(self) -> Columns:
        """The columns of all the evidence's logs, each continued to the best estimate of bedrock."""
        return self.evidence.logs

    def columns_at(self, xy: Floats, bedrock_depth: Floats | None = None) -> tuple[Columns, Flags]:
        """Return columns for the positions that have evidence, and which positions those are.

        With `bedrock_depth`, they are the columns that the model would give if bedrock lay there.
        """
        estimate, known = self.estimate_at(xy, bedrock_depth)
        return estimate.columns, known

    def estimate_at(self, xy: Floats, bedrock_depth: Floats | None = None) -> tuple[Estimate, Flags]:
        """Return columns and their errors for the positions that have evidence, and which those are.

        With `bedrock_depth`, bedrock lies exactly there, except on outcrop.
        """
        units = self.evidence.unit_map.unit_at(xy)
        if bedrock_depth is None:
            depth = self._depth_at(xy, units)
        else:
            depth = BedrockDepth.exactly(np.where(self._rules.is_outcrop[units], 0.0, bedrock_depth))
        stand_in = self._rules.stand_in[units]
        has_stand_in = stand_in >= 0
        # If no log shows any soil, nothing but bare rock can be interpolated.
        can_interpolate = self._has_soil | (depth.best == 0)
        known = self._rules.has_evidence[units] & (has_stand_in | can_interpolate)

        interpolated = np.flatnonzero(known & ~has_stand_in)
        estimate = self._interpolate(xy[interpolated], units[interpolated], depth.take(interpolated))
        if has_stand_in.any():
            replaced = np.flatnonzero(has_stand_in)
            from_stand_ins = self._stand_in_estimate(stand_in[replaced], depth.take(replaced))
            original_order = np.argsort(np.concatenate((interpolated, replaced)))
            estimate = join_estimates([estimate, from_stand_ins]).take(original_order)
        return estimate, known

    def bedrock_at(self, xy: Floats) -> Floats:
        """Return the depth of bedrock in m at each position, or NaN where it is not known."""
        units = self.evidence.unit_map.unit_at(xy)
        depth = self._depth_at(xy, units)
        return np.where(depth.reaches_bedrock & self._rules.has_evidence[units], depth.best, np.nan)

    def evidence_distance(self, xy: Floats) -> Floats:
        """Return the distance in m to the nearest borehole or bedrock point.

        It is 0 where the map itself gives the column: on outcrop, and in a unit with a typical column.
        """
        units = self.evidence.unit_map.unit_at(xy)
        from_map = self._rules.is_outcrop[units] | (self._rules.stand_in[units] >= 0)
        distance, _ = self._evidence_tree.query(xy)
        return np.where(from_map, 0, distance)

    @cached_property
    def usual_max_distance(self) -> float:
        """The distance in m from the evidence up to which the model is trusted, unless the project sets one.

        It is longer where the evidence is sparse. The rule is our own.
        """
        xy = np.unique(self._evidence_tree.data, axis=0)
        if len(xy) < 2:
            return _LEAST_MAX_DISTANCE
        # The nearest point of all is the point itself.
        to_nearest_other, _ = KDTree(xy).query(xy, k=[2])
        spacing = float(np.percentile(to_nearest_other, _SPACING_PERCENTILE))
        to_the_hundred = round(_MAX_DISTANCE_SPACINGS * spacing, -2)
        return max(_LEAST_MAX_DISTANCE, to_the_hundred)

    @cached_property
    def held_out(self) -> tuple[Integers, Estimate]:
        """Boreholes, and what a model built without each of them gives at its position.

        This is k-fold cross-validation with the covariances kept. A whole model is built for each fold,
        because a log also lends its neighbours the layers that they lack.
        """
        xy = self.evidence.xy
        # Starting from no positions gives a result of the right form even if there are no folds.
        no_estimate, _ = self.estimate_at(xy[:0])
        boreholes: list[Integers] = [np.zeros(0, np.intp)]
        estimates = [no_estimate]
        for fold in validation_folds(xy):
            other_evidence = self.evidence.without(fold)
            estimate, known = GroundModel(other_evidence, self.fits).estimate_at(xy[fold])
            boreholes.append(fold[known])
            estimates.append(estimate)
        return np.concatenate(boreholes), join_estimates(estimates)

    @cached_property
    def profile_errors(self) -> ProfileErrors:
        """The errors of Vs by depth, as the held-out boreholes show them."""
        boreholes, estimate = self.held_out
        return measure_profile_errors(self._logs.take(boreholes), estimate)

    def _depth_at(self, xy: Floats, units: Integers) -> BedrockDepth:
        """Return the depth of bedrock from its model, or from the typical column in a unit that has one."""
        depth = self.bedrock.at(xy, units)
        stand_in = self._rules.stand_in[units]
        typical = (stand_in >= 0) & ~self._rules.is_outcrop[units]
        depth.put(typical, self._typical_depth(xy[typical], stand_in[typical]))
        return depth

    def _typical_depth(self, xy: Floats, log: Integers) -> BedrockDepth:
        """Return the depth of bedrock in typical columns. Under one that stops short, the raster gives it."""
        best = self.evidence.logs.bedrock_depth[log]
        reaches_bedrock = self.evidence.logs.reaches_bedrock[log]
        if self.evidence.bedrock.raster:
            mapped = self.evidence.bedrock.raster(xy)
            from_raster = ~reaches_bedrock & ~np.isnan(mapped)
            best = np.where(from_raster, mapped, best)
            reaches_bedrock = reaches_bedrock | from_raster
        factor = np.where(reaches_bedrock, 1 + ASSUMED_THICKNESS_SCATTER, 1.0)
        unknown = np.where(reaches_bedrock, 0.0, 1.0)
        return BedrockDepth(best, best / factor, best * factor, unknown, reaches_bedrock)

    def _stand_in_estimate(self, log: Integers, depth: BedrockDepth) -> Estimate:
        """Return typical columns or bare rock, fitted to the depth of bedrock and with assumed errors."""
        soil = self.evidence.logs.take(log).above_bedrock()
        columns = replace(
            with_bedrock_at(soil, depth.best, self._velocity_exponent),
            reaches_bedrock=depth.reaches_bedrock,
            log_depth=np.minimum(soil.log_depth, depth.best),
        )
        vs_scatter = np.full(len(log), ASSUMED_VS_SCATTER)
        water_scatter = np.full(len(log), ASSUMED_WATER_SCATTER)
        return Estimate(columns, vs_scatter, water_scatter, depth.p16, depth.p84, depth.unknown)

    def _interpolate(self, xy: Floats, units: Integers, depth: BedrockDepth) -> Estimate:
        """Return the columns that are kriged from the boreholes, down to `depth`."""
        logs = self._logs
        points = self._points
        neighbourhoods = points.around(xy)

        soil_kriging = krige(points, neighbourhoods, self.top_slowness.covariance).without_negative_weights()
        thickness = self.layering.thickness_at(xy, neighbourhoods, units, depth.best)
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
            log_depth=self._logged_depth(exact_kriging, depth.best),
            water_depth=water_depth,
            depth_basis=np.where(depth.reaches_bedrock, 0, 4),
            vs30_basis=np.zeros(len(xy), np.int64),
        )
        if self.layering.base_unseen:
            columns = with_bedrock_at(columns, depth.best, self._velocity_exponent)
        columns = _with_last_layer_faded_in(columns)
        vs_scatter = np.sqrt(soil_kriging.variance)
        return Estimate(columns, vs_scatter, water_scatter, depth.p16, depth.p84, depth.unknown)

    def _water_at(self, neighbourhoods: Neighbourhoods, units: Integers) -> tuple[Floats, Floats]:
        """Return the depth of water, or NaN if no neighbour gives one, and the scatter of its square root."""
        root, scatter = self._root_water_depth.without_overshoot_at(neighbourhoods, units)
        return np.maximum(root[:, 0], 0) ** 2, scatter

    def _logged_depth(self, kriging: KrigingSolution, bedrock_depth: Floats) -> Floats:
        """Return how deep the logs around go. One that ends on bedrock counts as showing all the soil."""
        neighbours = kriging.neighbourhoods.points
        log_depth = self._logs.log_depth[neighbours]
        whole_soil = np.maximum(log_depth, bedrock_depth[:, None])
        shown_depth = np.where(self._logs.ends_on_bedrock[neighbours], whole_soil, log_depth)
        mean_depth = (kriging.weights * shown_depth).sum(axis=1)
        return np.where(mean_depth > bedrock_depth - _NEGLIGIBLE_GAP, bedrock_depth, mean_depth)


def validation_folds(xy: Floats) -> list[Integers]:
    """Return the groups of boreholes that are held out together. Among very many, only some are held out."""
    count = len(xy)
    if count < _FEWEST_FOR_VALIDATION:
        return []
    fold_count = max(min(_FOLDS, count), math.ceil(count / _MOST_HELD_OUT))
    affordable_count = max(fold_count * _MOST_HELD_OUT // count, 1)
    # In the order of a k-d tree neighbours follow each other, so they seldom share a fold.
    order = KDTree(xy, leafsize=1).indices
    return [order[fold::fold_count] for fold in range(min(fold_count, affordable_count))]


def _with_last_layer_faded_in(columns: Columns) -> Columns:
    """Blend the slowness of a thin last layer with that above it, in columns that do not reach bedrock.

    Averages such as Vs30 continue the last layer of such a column, so they would jump where a new one starts.
    """
    affected = ~columns.reaches_bedrock & (columns.counts > 1)
    last = columns.offsets[1:][affected] - 1
    own_fraction = np.minimum(columns.thickness[last] / _FADE_IN_THICKNESS, 1)
    vs = columns.vs.copy()
    slowness = own_fraction / vs[last] + (1 - own_fraction) / vs[last - 1]
    vs[last] = 1 / slowness
    return replace(columns, vs=vs)


def _log_top_slowness(soil: Columns) -> Floats:
    """Return the logarithm of mean slowness in s/m down to a depth that most logs reach; NaN in the rest."""
    depth = _TOP_DEPTH
    soil_depths = soil.depth[soil.counts > 0]
    if len(soil_depths):
        depth = min(depth, float(np.percentile(soil_depths, _SHORT_LOG_PERCENTILE, method="lower")))
    slowness = soil.travel_time(np.full(len(soil), depth)) / depth
    deep_enough = soil.depth >= depth - SAME_DEPTH
    return np.log(np.where(deep_enough, slowness, np.nan))
