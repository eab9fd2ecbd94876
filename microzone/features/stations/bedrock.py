"""Putting the depths that the stations give among the evidence of the ground."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Flags
from microzone.features.stations.survey import Survey
from microzone.features.stations.velocities import calibrate_velocities
from microzone.ground.evidence import Evidence
from microzone.ground.model import GroundModel
from microzone.measurements.bedrock import (
    FIXES_BEDROCK,
    infer_depths,
    note_unused_stations,
    station_roles,
    too_short_for_logs,
)
from microzone.notes import Notes, listing

_DEPTH_ATTRIBUTES = ["inferred_depth", "depth_scatter"]
_GIVEN_BY_STATIONS = [*_DEPTH_ATTRIBUTES, "known_depth", "vs_factor"]
# The depths are solved again, at most this often, until nine in ten move by less than this share.
_MOST_ROUNDS = 4
_SETTLED = 0.03
# Bedrock this many times deeper than any log is worth a warning.
_FAR_BELOW_LOGS = 1.5


def fix_bedrock(survey: Survey, notes: Notes) -> tuple[Evidence, Survey]:
    """The evidence with the stations, and the survey with each station's role and what it gives.

    The stations over bedrock of a known depth correct Vs first. With that Vs, the others give depths.
    """
    layer = survey.layer.assign(used=False, **dict.fromkeys(_GIVEN_BY_STATIONS, np.nan))
    survey = replace(survey, layer=layer)
    layer.loc[~layer["quality"].isin(["picked", "clear"]), "role"] = "no clear period"
    candidates = (layer["role"] == "check only").to_numpy() & (survey.sensor_depth == 0)
    if not (survey.settings.fix_bedrock and candidates.any()):
        return survey.evidence, survey

    model = GroundModel(survey.evidence)
    survey = calibrate_velocities(survey, candidates, model, notes)
    evidence = survey.evidence_with(candidates)
    if survey.pairs:
        model = GroundModel(evidence, model.fits)

    measured = survey.measured_periods(candidates)
    layer.loc[candidates, _DEPTH_ATTRIBUTES] = np.column_stack(infer_depths(measured, model))
    unpaired = candidates & layer["known_depth"].isna().to_numpy()
    if unpaired.any():
        depth, scatter = layer.loc[unpaired, _DEPTH_ATTRIBUTES].to_numpy().T
        layer.loc[unpaired, "role"] = station_roles(survey.measured_periods(unpaired), depth, scatter, model)
    layer["used"] = layer["role"] == FIXES_BEDROCK
    if layer["used"].any():
        evidence = _settle_depths(survey, notes)
        _note_used_stations(survey, notes)
    _note_periods_too_short(survey, candidates, notes)
    note_unused_stations({role: listing(names) for role, names in layer.groupby("role")["station"]}, notes)
    return evidence, survey


def _settle_depths(survey: Survey, notes: Notes) -> Evidence:
    """Iterate the depths in the survey's layer, and return the evidence that holds them.

    Placing bedrock changes how the model continues short logs, and with that the depths themselves.
    """
    layer = survey.layer
    used = layer["used"].to_numpy()
    measured = survey.measured_periods(used)
    all_stations = np.ones(len(layer), bool)
    evidence = survey.evidence_with(all_stations)
    fits = None
    for _ in range(_MOST_ROUNDS):
        model = GroundModel(evidence, fits)
        before = layer.loc[used, _DEPTH_ATTRIBUTES].to_numpy()
        after = np.column_stack(infer_depths(measured, model))
        change_of_depth = np.abs(np.nan_to_num(after[:, 0] / before[:, 0] - 1))
        moved = np.quantile(change_of_depth, 0.9)
        if moved < _SETTLED:
            return evidence
        layer.loc[used, _DEPTH_ATTRIBUTES] = np.where(np.isnan(after), before, after)
        fits = model.fits
        evidence = survey.evidence_with(all_stations)
    notes.warn(
        "The depths from measured periods have not settled: some still move by {share:.0%}.", share=moved
    )
    return evidence


def _note_used_stations(survey: Survey, notes: Notes) -> None:
    used = survey.layer[survey.layer["used"]]
    notes.assume(
        "{count} stations fix the depth of bedrock. Each period is taken as the first mode of the local "
        "profile, unless the table gives its mode, with an error of at least {spread:.0%}. "
        "The depths are no better than the velocities, which below the logs are filled in by rule.",
        count=len(used),
        spread=survey.settings.period_spread,
    )
    deepest_log = float(survey.evidence.boreholes.log_depth.max())
    far_below = int((used["inferred_depth"] > _FAR_BELOW_LOGS * deepest_log).sum())
    if far_below:
        notes.warn(
            "{count} stations put bedrock far below the deepest log, which ends at {depth:.0f} m. There the "
            "period is measured, but depth and amplification rest on assumed velocities and may be far off.",
            count=far_below,
            depth=deepest_log,
        )


def _note_periods_too_short(survey: Survey, candidates: Flags, notes: Notes) -> None:
    measured = survey.measured_periods(candidates)
    stations, logs, least_period = too_short_for_logs(measured, survey.evidence)
    notes.warn_of_each(
        "Station {name} has a period of {measured:.2f} s, but the {depth:.0f} m of soil that borehole "
        "{borehole} logs {distance:.0f} m away alone has {least:.2f} s. Check both.",
        name=survey.layer["station"].to_numpy()[candidates][stations],
        measured=measured.period[stations],
        borehole=survey.borehole_names[logs],
        depth=survey.evidence.logs.log_depth[logs],
        distance=np.linalg.norm(measured.xy[stations] - survey.evidence.xy[logs], axis=1),
        least=least_period,
    )
