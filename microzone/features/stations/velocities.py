"""Putting what the stations over known bedrock say of Vs among the evidence of the ground."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags
from microzone.features.stations.survey import Survey
from microzone.ground.below_logs.calibration import Calibration
from microzone.ground.model import GroundModel
from microzone.measurements.bedrock import CONFLICTING_SPREADS, known_depth_roles
from microzone.measurements.calibration import (
    GREATEST_FACTOR,
    PeriodsOverBedrock,
    calibrate,
    fit_depth_period_law,
)
from microzone.measurements.modes import MODE_COUNT, matching_mode
from microzone.notes import Notes, listing
from microzone.response.periods import natural_periods

# The note gives the law's factor of Vs at these depths, in m.
_NOTED_DEPTHS = np.array([5.0, 100.0])


def calibrate_velocities(survey: Survey, candidates: Flags, model: GroundModel, notes: Notes) -> Survey:
    """The survey with those of the `candidates` that stand over known bedrock, and their role and effect.

    `model` is that of the evidence without any station.
    """
    roles = known_depth_roles(survey.xy, model)
    stations = np.flatnonzero(candidates & (roles != ""))
    columns, has_profile = model.columns_at(survey.xy[stations])
    on_soil = np.flatnonzero(columns.bedrock_depth > 0)
    stations = stations[has_profile][on_soil]
    if len(stations) == 0:
        return survey
    columns = columns.take(on_soil)

    measured = survey.measured_periods(stations)
    nearest_mode = matching_mode(measured.period, natural_periods(columns, MODE_COUNT))
    mode = np.where(np.isnan(measured.stated_mode), nearest_mode, measured.stated_mode).astype(int)
    pairs = PeriodsOverBedrock(measured.xy, columns, measured.period, measured.spread, mode)
    calibration, corrects = calibrate(pairs)

    layer = survey.layer
    rows = layer.index[stations]
    layer.loc[rows, "role"] = roles[stations]
    layer.loc[rows, "known_depth"] = columns.bedrock_depth
    layer.loc[rows[corrects], "vs_factor"] = np.exp(pairs.misfit(Calibration())[corrects])
    survey = replace(survey, pairs=pairs, paired_stations=stations, law=fit_depth_period_law(pairs))

    _note_law(survey, calibration, notes)
    if corrects.any():
        notes.assume(
            "Over bedrock of a known depth, the periods of these stations correct the Vs that is least "
            "known, by a factor of up to {factor:g}: {names}.",
            factor=GREATEST_FACTOR,
            names=listing(layer["station"][rows[corrects]]),
        )
    _note_conflicts(survey, calibration, ~corrects, notes)
    return survey


def _note_law(survey: Survey, calibration: Calibration, notes: Notes) -> None:
    if survey.law:
        notes.assume(
            "{stations} stations over bedrock of a known depth H give the period "
            "T = {coefficient:.3g}·H^{exponent:.2f}, in s and m, with a scatter of {scatter:.0%}.",
            **survey.law._asdict(),
        )
    if calibration.law:
        shallow_factor, deep_factor = np.exp(calibration.log_factor_at(_NOTED_DEPTHS))
        notes.warn(
            "The logs' velocities do not give the periods measured over them. To follow the stations, Vs is "
            "multiplied by up to {shallow_factor:.2f} at {shallow:g} m and {deep_factor:.2f} at {deep:g} m, "
            "in cells and boreholes alike. To keep the logs as they are, set fix_bedrock = false.",
            shallow_factor=shallow_factor,
            shallow=_NOTED_DEPTHS[0],
            deep_factor=deep_factor,
            deep=_NOTED_DEPTHS[1],
        )


def _note_conflicts(survey: Survey, calibration: Calibration, unused: Flags, notes: Notes) -> None:
    """Name each unused station that disagrees with the ground under it, and the log or depth that counts."""
    pairs = survey.pairs
    assert pairs
    misfit = pairs.misfit(calibration)
    conflicts = unused & (np.abs(misfit) > CONFLICTING_SPREADS * pairs.spread)
    stations = survey.layer.iloc[survey.paired_stations]
    values = {
        "name": stations["station"].to_numpy(),
        "measured": pairs.period,
        "computed": pairs.period * np.exp(misfit),
        "depth": pairs.columns.bedrock_depth,
    }
    at_borehole = conflicts & (stations["role"] == "beside a deep borehole").to_numpy()
    on_rock = np.flatnonzero(survey.evidence.boreholes.ends_on_bedrock)
    _, nearest = KDTree(survey.evidence.xy[on_rock]).query(pairs.xy[at_borehole])
    notes.warn_of_each(
        "Station {name} has a period of {measured:.2f} s, but borehole {borehole} gives {computed:.2f} s "
        "there, with bedrock at {depth:.0f} m. The map follows the borehole.",
        borehole=survey.borehole_names[on_rock[nearest]],
        **{key: of_pairs[at_borehole] for key, of_pairs in values.items()},
    )
    notes.warn_of_each(
        "Station {name} has a period of {measured:.2f} s, but the given bedrock at {depth:.0f} m gives "
        "{computed:.2f} s, and no plausible Vs joins the two. The map follows the given depth.",
        **{key: of_pairs[conflicts & ~at_borehole] for key, of_pairs in values.items()},
    )
