"""Measured against computed: the layer `measurements`, and the misfit overall."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import SAME_DEPTH, Columns
from microzone.features.stations.curves import criteria_table, curve_table
from microzone.features.stations.survey import Survey
from microzone.ground.model import GroundModel
from microzone.measurements.depth import LEAST_RADIUS
from microzone.measurements.modes import MODE_COUNT, MODE_TOLERANCE, matching_mode, periods_above
from microzone.notes import Notes, listing

# The stations that are evidence are left out of the model in this many groups.
_FOLDS = 5
# A misfit within this share is close, and a median misfit beyond the next is worth a warning.
_CLOSE_FIT = 0.2
_POOR_FIT = 0.25


def compare_stations(
    survey: Survey, model: GroundModel, notes: Notes
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """The stations' layer and tables, and a summary of their misfit.

    `survey` comes from `fix_bedrock`, and `model` has all its stations among its evidence.
    """
    count = len(survey.readings)
    periods = np.full((count, MODE_COUNT), np.nan)
    is_exact = np.zeros(count, bool)
    column_of_station: dict[int, Columns] = {}
    for stations, columns in _independent_columns(survey, model):
        sensor_depth = survey.sensor_depth[stations]
        periods[stations] = periods_above(columns, sensor_depth)
        logged_to_sensor = (sensor_depth > 0) & (columns.log_depth >= sensor_depth - SAME_DEPTH)
        is_exact[stations] = columns.reaches_bedrock | logged_to_sensor
        for place, station in enumerate(stations):
            column_of_station[station] = columns.take(np.array([place]))

    measured = survey.layer["measured_period"].to_numpy()
    stated_mode = survey.given("mode")
    mode = np.where(np.isnan(stated_mode), matching_mode(measured, periods), stated_mode).astype(int)
    comparable = np.isfinite(periods[:, 0]) & np.isfinite(measured)
    matched = np.where(comparable, periods[np.arange(count), mode - 1], np.nan)
    layer = survey.layer.assign(
        computed_period=periods[:, 0],
        reaches_bedrock=is_exact,
        mode=pd.Series(mode, dtype="Int64").where(comparable),
        matched_period=matched,
        misfit=matched / measured - 1,
    )

    # A mode that was matched after the fact would flatter the model, so the summary keeps to the first.
    blind_misfit = np.where(np.isnan(stated_mode), periods[:, 0], matched) / measured - 1
    blind_misfit[~comparable | (layer["quality"] == "unreliable")] = np.nan
    summary = _summary(layer, blind_misfit)
    summary["depth_period_law"] = _law_summary(survey, model)
    _note_comparison(layer, blind_misfit, summary, notes)
    at_boreholes = layer["station"][_own_logs(survey) >= 0]
    if len(at_boreholes):
        notes.assume(
            "Stations within {reach:g} m of a log that meets bedrock are compared with it: {names}.",
            reach=LEAST_RADIUS,
            names=listing(at_boreholes),
        )
    tables = {
        "measurements": layer,
        "measured_curves": curve_table(survey, column_of_station),
        "sesame": criteria_table(survey),
    }
    return tables, summary


def _independent_columns(survey: Survey, model: GroundModel) -> Iterator[tuple[Integers, Columns]]:
    """Stations with their columns, each from its own borehole or from a model that has not seen it."""
    log = _own_logs(survey)
    at_boreholes = np.flatnonzero(log >= 0)
    if len(at_boreholes):
        yield at_boreholes, survey.evidence.logs.take(log[at_boreholes])

    used = (survey.layer["used"] | survey.layer["vs_factor"].notna()).to_numpy()
    folds = _folds(survey.xy, used)
    for fold in np.unique(folds[log < 0]):
        blind_model = model
        if fold >= 0:
            blind_model = GroundModel(survey.evidence_with(folds != fold), model.fits)
        stations = np.flatnonzero((folds == fold) & (log < 0))
        columns, has_profile = blind_model.columns_at(survey.xy[stations])
        yield stations[has_profile], columns


def _own_logs(survey: Survey) -> Integers:
    """The borehole at each station, if it meets bedrock, else -1. Its log beats any interpolation."""
    on_rock = np.flatnonzero(survey.evidence.boreholes.ends_on_bedrock)
    _, nearest = KDTree(survey.evidence.xy[on_rock]).query(survey.xy, distance_upper_bound=LEAST_RADIUS)
    # With no borehole near enough, the tree gives the index after the last.
    return np.append(on_rock, -1)[nearest]


def _folds(xy: Floats, used: Flags) -> Integers:
    """A seeded group for each station that is used, and -1 for the others.

    Repeat measurements, whose positions agree to 10 m, are left out together.
    """
    spots, spot_of_station = np.unique(xy[used].round(-1), axis=0, return_inverse=True)
    fold_of_spot = np.random.default_rng(0).permutation(len(spots)) % _FOLDS
    folds = np.full(len(xy), -1)
    folds[used] = fold_of_spot[spot_of_station.ravel()]
    return folds


def _summary(layer: pd.DataFrame, misfit: Floats) -> dict[str, Any]:
    misfit = misfit[np.isfinite(misfit)]
    summary: dict[str, Any] = {
        "stations": len(layer),
        "with_period": int(layer["measured_period"].notna().sum()),
        "used": int(layer["used"].sum()),
        "compared": len(misfit),
        "higher_mode": int((layer["mode"] > 1).sum()),
        "median_misfit": None,
        "median_absolute_misfit": None,
        "within_20_percent": None,
    }
    if len(misfit):
        summary["median_misfit"] = round(float(np.median(misfit)), 3)
        summary["median_absolute_misfit"] = round(float(np.median(np.abs(misfit))), 3)
        summary["within_20_percent"] = round(float(np.mean(np.abs(misfit) <= _CLOSE_FIT)), 3)
    return summary


def _law_summary(survey: Survey, model: GroundModel) -> dict[str, Any] | None:
    if survey.law is None:
        return None
    figures = {name: round(value, 5) for name, value in survey.law._asdict().items()}
    return figures | {"corrects_vs": model.evidence.calibration.law is not None}


def _note_comparison(layer: pd.DataFrame, misfit: Floats, summary: dict[str, Any], notes: Notes) -> None:
    if summary["used"]:
        notes.assume(
            "Stations that fix bedrock are compared with models that leave them out, in {folds} groups.",
            folds=_FOLDS,
        )
    if summary["higher_mode"]:
        notes.assume(
            "These stations are compared with the second or third mode, which the table gives or which lies "
            "within a factor of {factor:g}: {names}.",
            factor=MODE_TOLERANCE,
            names=listing(layer["station"][layer["mode"].fillna(1) > 1]),
        )
    over_twofold = (misfit < -0.5) | (misfit > 1)
    outliers = layer["station"][layer["used"] & over_twofold]
    if len(outliers):
        notes.warn(
            "These stations fix bedrock, but differ over twofold from the model without them: {names}.",
            names=listing(outliers),
        )
    if (summary["median_absolute_misfit"] or 0) > _POOR_FIT:
        notes.warn(
            "Computed periods differ from measured ones by {misfit:.0%} in the median of {count} stations.",
            misfit=summary["median_absolute_misfit"],
            count=summary["compared"],
        )
