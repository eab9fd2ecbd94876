"""The ground model: the one way from positions to columns."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.basis import Vs30Basis
from microzone.columns import SAME_DEPTH, Columns, concatenate
from microzone.ground.below_logs.calibration import with_remoteness
from microzone.ground.below_logs.filling import fill_from
from microzone.ground.below_logs.generic import VS30_DEPTH
from microzone.ground.continuation import continue_to_bedrock
from microzone.ground.depth.model import BedrockDepth, BedrockModel
from microzone.ground.depth.points import range_of_evidence
from microzone.ground.depth.typical import typical_depth
from microzone.ground.estimate import ASSUMED_VS_SCATTER, ASSUMED_WATER_SCATTER, Estimate, join_estimates
from microzone.ground.evidence import Evidence
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import KrigedSurface, MappedPoints, SurfaceContext
from microzone.ground.profile_errors import ProfileErrors, measure_profile_errors
from microzone.ground.soil import KrigedSoil, SoilModel
from microzone.ground.units import OFF_MAP

# Cross-validation divides the boreholes into at least this many folds, and holds out about this many in all.
_FOLDS = 10
_MOST_HELD_OUT = 1000
# It needs at least this many boreholes.
_FEWEST_FOR_VALIDATION = 3
# This share of the variance of a station's error is taken as common to all, which averaging cannot remove.
_SHARED_VARIANCE = 0.5


class GroundModel:
    """The soil column at any position, from the surface to the best estimate of bedrock.

    The depth of bedrock and the soil above it are interpolated apart, so that the contrast between them stays
    sharp. The column at a position does not depend on which other positions are asked for with it.

    Attributes
    ----------
    evidence
        What the model was built from.
    fits
        The fitted covariances and transforms. Another model that is given them uses them again.
    bedrock, soil
        The models of the depth of bedrock, and of the soil that the logs show.
    """

    def __init__(self, evidence: Evidence, fits: dict[str, Any] | None = None) -> None:
        self.evidence = evidence
        self.fits = dict(fits or {})
        self._rules = evidence.unit_rules()
        self._borehole_tree = KDTree(evidence.xy)
        self._evidence_tree = KDTree(np.vstack((evidence.xy, evidence.bedrock.xy)))

        context = SurfaceContext(evidence.unit_map, self.fits)
        self.bedrock = BedrockModel(
            context,
            evidence.boreholes,
            evidence.xy,
            evidence.bedrock,
            self._rules.is_outcrop,
            self._rules.typical_depth,
            evidence.elevation,
        )
        self.soil = SoilModel(context, evidence, self.bedrock.under_logs)

        calibration = evidence.calibration
        self._residual: KrigedSurface | None = None
        if len(calibration.xy):
            stations = MappedPoints(DataPoints(calibration.xy), np.full(len(calibration.xy), OFF_MAP))
            self._residual = KrigedSurface(
                "calibration",
                context,
                stations,
                calibration.residual[:, None],
                error_variance=calibration.error**2,
                assumed_sill=ASSUMED_VS_SCATTER**2,
            )

    @cached_property
    def logs(self) -> Columns:
        """The columns of all the evidence's logs, each continued to the best estimate of bedrock.

        Below its end a borehole has the ground that the map has there.
        """
        evidence = self.evidence
        boreholes = evidence.boreholes
        short = np.flatnonzero(~boreholes.ends_on_bedrock)
        whole = np.flatnonzero(boreholes.ends_on_bedrock)
        boreholes = concatenate([boreholes.take(whole), self._continued_boreholes(short)])
        boreholes = boreholes.take(np.argsort(np.concatenate((whole, short))))

        stand_ins = np.arange(len(evidence.xy), len(evidence.logs))
        nowhere = np.full((len(stand_ins), 2), np.nan)
        depth = typical_depth(evidence.logs.take(stand_ins), nowhere, evidence.bedrock)
        typical = self._stand_in_columns(stand_ins, nowhere, depth)
        # A typical column that ends on bedrock keeps any rock that it logs.
        is_whole = evidence.logs.ends_on_bedrock[stand_ins]
        as_given = replace(
            evidence.logs.take(stand_ins), depth_basis=depth.basis, vs30_basis=typical.vs30_basis
        )
        typical = concatenate([typical, as_given]).take(np.arange(len(stand_ins)) + len(stand_ins) * is_whole)

        residual, _ = self._residual_at(evidence.xy)
        residual = np.concatenate((residual, np.zeros(len(stand_ins))))
        logs = evidence.calibration.apply(concatenate([boreholes, typical]), residual)
        return evidence.with_forecast_water(logs, evidence.log_positions)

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
        can_interpolate = self.soil.has_soil | (depth.best == 0)
        known = self._rules.has_evidence[units] & (has_stand_in | can_interpolate)

        kriged = np.flatnonzero(known & ~has_stand_in)
        soil = self._kriged_to_bedrock(xy[kriged], units[kriged], depth.take(kriged))
        estimate = self._calibrated(soil, xy[kriged], depth.take(kriged))
        if has_stand_in.any():
            replaced = np.flatnonzero(has_stand_in)
            soil = KrigedSoil(
                self._stand_in_columns(stand_in[replaced], xy[replaced], depth.take(replaced)),
                vs_scatter=np.full(len(replaced), ASSUMED_VS_SCATTER),
                water_scatter=np.full(len(replaced), ASSUMED_WATER_SCATTER),
            )
            from_stand_ins = self._calibrated(soil, xy[replaced], depth.take(replaced))
            original_order = np.argsort(np.concatenate((kriged, replaced)))
            estimate = join_estimates([estimate, from_stand_ins]).take(original_order)
        return estimate, known

    def bedrock_at(self, xy: Floats) -> Floats:
        """Return the depth of bedrock in m at each position, or NaN where it is not placed."""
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
        """The distance in m from the evidence up to which the model is trusted, by default."""
        return range_of_evidence(self._evidence_tree.data)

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
        return measure_profile_errors(self.logs.take(boreholes), estimate)

    def _depth_at(self, xy: Floats, units: Integers) -> BedrockDepth:
        """Return the depth of bedrock from its model, or from the typical column in a unit that has one.

        A given point or a station inside the unit counts before its typical column.
        """
        depth = self.bedrock.at(xy, units)
        stand_in = self._rules.stand_in[units]
        typical = (stand_in >= 0) & ~self._rules.is_outcrop[units] & ~self._rules.has_bedrock_point[units]
        if typical.any():
            logs = self.evidence.logs.take(stand_in[typical])
            depth.put(typical, typical_depth(logs, xy[typical], self.evidence.bedrock))
        return depth

    def _kriged_to_bedrock(self, xy: Floats, units: Integers, depth: BedrockDepth) -> KrigedSoil:
        soil = self.soil.at(xy, units, depth)
        return soil._replace(columns=continue_to_bedrock(soil.columns, xy, units, self.evidence))

    def _stand_in_columns(self, log: Integers, xy: Floats, depth: BedrockDepth) -> Columns:
        """Return typical columns or bare rock, cut off or continued to the depth of bedrock."""
        soil = self.evidence.logs.take(log).logged_soil()
        bedrock_depth = np.where(soil.counts > 0, depth.best, 0)
        soil = replace(
            soil.cut(bedrock_depth),
            bedrock_depth=bedrock_depth,
            reaches_bedrock=depth.reaches_bedrock,
            log_depth=np.minimum(soil.log_depth, bedrock_depth),
            depth_basis=depth.basis,
        )
        columns = continue_to_bedrock(soil, xy, np.full(len(log), OFF_MAP), self.evidence)
        return replace(columns, vs30_basis=np.maximum(columns.vs30_basis, Vs30Basis.GEOLOGICAL_UNIT))

    def _continued_boreholes(self, short: Integers) -> Columns:
        """Return the boreholes that stop `short`, each with the map's ground below its end."""
        evidence = self.evidence
        logs = evidence.logs.take(short)
        xy = evidence.xy[short]
        depth = BedrockDepth.exactly(self.bedrock.under_logs[short])
        # With no placement, only the borehole's own log counts as logged there.
        depth.placement[:] = 0
        below = self._kriged_to_bedrock(xy, evidence.unit_map.unit_at(xy), depth).columns

        placed_by_stations = self.bedrock.placed[short] & evidence.bedrock.from_period.any()
        is_logged = logs.log_depth >= np.minimum(depth.best, VS30_DEPTH) - SAME_DEPTH
        return replace(
            fill_from(logs.logged_soil(), below),
            bedrock_depth=depth.best,
            reaches_bedrock=logs.reaches_bedrock | placed_by_stations,
            depth_basis=self.bedrock.basis_under_logs[short],
            vs30_basis=np.where(
                is_logged, Vs30Basis.LOGGED, np.maximum(below.vs30_basis, Vs30Basis.DEEP_LOGS)
            ),
        )

    def _calibrated(self, soil: KrigedSoil, xy: Floats, depth: BedrockDepth) -> Estimate:
        """Return the estimate with its Vs corrected by any measured periods, and any rise of its water."""
        residual, calibration_scatter = self._residual_at(xy)
        to_borehole, _ = self._borehole_tree.query(xy)
        columns = self.evidence.calibration.apply(with_remoteness(soil.columns, to_borehole), residual)
        return Estimate(
            columns=self.evidence.with_forecast_water(columns, xy),
            vs_scatter=soil.vs_scatter,
            water_scatter=soil.water_scatter,
            calibration_scatter=calibration_scatter,
            depth_p16=depth.p16,
            depth_p84=depth.p84,
            unknown=depth.unknown,
            period_weight=depth.period_weight,
        )

    def _residual_at(self, xy: Floats) -> tuple[Floats, Floats]:
        """Return the residual of the calibration and its standard deviation; both are 0 without stations."""
        if self._residual is None:
            return np.zeros(len(xy)), np.zeros(len(xy))
        neighbourhoods = self._residual.points.around(xy)
        residual, deviation = self._residual.at(neighbourhoods, np.full(len(xy), OFF_MAP))
        shared_error = np.sqrt(_SHARED_VARIANCE) * np.median(self.evidence.calibration.error)
        return residual[:, 0], np.maximum(deviation, shared_error)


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
