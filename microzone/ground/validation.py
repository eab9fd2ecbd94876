"""Cross-validation: each borehole against a model that was built without it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import CensoredData, ecdf

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.ground.estimate import Estimate
from microzone.ground.model import GroundModel
from microzone.ground.ranges import draw_columns, range_of
from microzone.notes import Notes
from microzone.project.settings import Project

# The fields of columns that stand at some positions.
Solve = Callable[[Columns, Floats], Mapping[str, Floats]]

# The error of this field is a difference of degrees. Those of the others are of the natural logarithm.
_IN_DEGREES = "intensity_increment"
_ROUNDING = 1e-6
# With this many boreholes compared, a 68% range that holds less often than this share is too narrow.
_ENOUGH_BOREHOLES = 30
_LEAST_COVERAGE = 0.5


def cross_validate(
    names: np.ndarray, model: GroundModel, solve: Solve, fields: Sequence[str], project: Project, count: int
) -> tuple[pd.DataFrame, dict[str, dict]]:
    """A row for each borehole and field that can be compared, and a summary of each field.

    `names` are those of all the boreholes, and the ranges come from `count` realisations.
    """
    boreholes, estimate = model.held_out
    logs = model.logs.take(boreholes)
    xy = model.evidence.xy[boreholes]
    estimate = _without_correlation_scatter(estimate)
    realisations = draw_columns(estimate, model, project.uncertainty, count)

    observed = solve(logs, xy)
    predicted = solve(estimate.columns, xy)
    realised = solve(realisations, np.repeat(xy, count, axis=0))
    is_short = ~logs.ends_on_bedrock
    lower_bounds = {"period": solve(logs.logged_soil(), xy)["period"], "bedrock_depth": logs.log_depth}

    depth_of_field = {"vs10": 10, "vs30": 30, _IN_DEGREES: project.intensity.depth}
    tables = []
    summary = {}
    for name in fields:
        low, high = range_of(realised[name].reshape(-1, count))
        table = pd.DataFrame(
            {
                "borehole": names[boreholes],
                "field": name,
                "observed": observed[name],
                "predicted": predicted[name],
                "predicted_p16": low,
                "predicted_p84": high,
            }
        )
        compared = table[_comparable(logs, estimate.columns, depth_of_field.get(name))].dropna()
        bounded = table.assign(observed=lower_bounds.get(name, np.nan))[is_short].dropna()
        tables.append(compared)
        if len(compared) > 1:
            summary[name] = _summary(compared, bounded, logarithmic=name != _IN_DEGREES)
    return pd.concat(tables, ignore_index=True), summary


def share_in_range(values: Floats, low: Floats, high: Floats, is_lower_bound: Flags) -> float:
    """The share of true values between `low` and `high`, where some of the `values` only bound the truth.

    Logs reach shallow bedrock more often than deep, so those that do would by themselves make a good range
    look too deep. The others are therefore counted as censored, by the estimator of Kaplan and Meier.
    """
    place_in_range = (values - low + _ROUNDING) / (high - low + 2 * _ROUNDING)
    survival = ecdf(CensoredData.right_censored(place_in_range, is_lower_bound)).sf
    above_low, above_high = survival.evaluate([0, 1])
    return float(above_low - above_high)


def note_validation(summary: Mapping[str, dict], notes: Notes) -> None:
    """Warn if the model could not be checked, or if a range proved too narrow."""
    if not summary:
        notes.warn("There are too few boreholes to check the ground model by leaving some out.")
    for name, figures in summary.items():
        if figures["boreholes"] >= _ENOUGH_BOREHOLES and figures["range_holds"] < _LEAST_COVERAGE:
            notes.warn(
                "The 68% range of {field} is too narrow: it holds at {share:.0%} of left-out boreholes.",
                field=name,
                share=figures["range_holds"],
            )


def _without_correlation_scatter(estimate: Estimate) -> Estimate:
    """A log is compared as it was given, so the scatter of its correlations is no part of the range."""
    properties = dict(estimate.columns.properties)
    properties.pop("vs_scatter", None)
    return estimate._replace(columns=replace(estimate.columns, properties=properties))


def _comparable(logs: Columns, predicted: Columns, depth: float | None) -> Flags:
    """Where the log itself shows a field.

    The field is an average down to `depth`, or without one it depends on all the soil.
    """
    if depth is not None:
        return logs.is_logged_to(depth)
    both_have_soil = np.minimum(logs.bedrock_depth, predicted.depth) > 0
    return logs.ends_on_bedrock & both_have_soil


def _summary(compared: pd.DataFrame, bounded: pd.DataFrame, logarithmic: bool) -> dict[str, Any]:
    """The root-mean-square error and the bias, the spread of the observations, and the range's coverage.

    The rows that are `bounded` observe only a lower bound, and count in the coverage alone.
    """
    rows = pd.concat([compared, bounded])
    values = rows[["observed", "predicted", "predicted_p16", "predicted_p84"]].to_numpy().T
    observed, predicted, low, high = np.log(np.maximum(values, _ROUNDING)) if logarithmic else values
    is_bounded = np.arange(len(rows)) >= len(compared)
    errors = (predicted - observed)[~is_bounded]
    figures = {
        "error": np.sqrt(np.mean(errors**2)),
        "bias": np.mean(errors),
        "error_without_model": observed[~is_bounded].std(ddof=1),
        "range_holds": share_in_range(observed, low, high, is_bounded),
    }
    rounded = {name: round(float(value), 4) for name, value in figures.items()}
    return {"boreholes": len(compared), "scale": "ln" if logarithmic else "degrees", **rounded}
