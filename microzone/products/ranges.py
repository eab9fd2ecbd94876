"""The ranges of the main fields and the probability of each degree, from realisations of the ground."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.field import Doubt, Field, flag, steps
from microzone.ground.estimate import Estimate
from microzone.ground.model import GroundModel
from microzone.ground.ranges import draw_columns, range_of, realisation_count
from microzone.names import in_folder, plain_name
from microzone.products.analysis import Analysis
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.uncertainty import UncertaintySettings
from microzone.zoning.zones import whole_degrees

_RANGED = (
    "period",
    "amplification",
    "vs30",
    "bedrock_depth",
    "bedrock_estimate",
    "intensity_increment",
    "intensity",
    "intensity_shaking",
    "pga",
    "fa_01_05",
    "fa_04_08",
    "fa_07_11",
)
_COLUMNS_AT_ONCE = 8192

# The first and the last degree stand also for those beyond them.
_DEGREES = {
    6: "Probability of intensity 6 or less",
    7: "Probability of intensity 7",
    8: "Probability of intensity 8",
    9: "Probability of intensity 9",
    10: "Probability of intensity 10 or more",
}
_PROBABILITIES = tuple(
    Field(
        f"probability_{degree}",
        title,
        "",
        "The share of the realisations with this whole degree",
        "OrRd",
        steps(0.1, 0.9, 0.2),
    )
    for degree, title in _DEGREES.items()
)
_RANGES_VALID = flag(
    "ranges_valid",
    "Ranges are valid",
    "False where the earthquake takes any realisation of the ground beyond the method",
    Doubt("a realisation is beyond the method"),
)
FIELDS = (*_PROBABILITIES, _RANGES_VALID)


def products(setup: Setup) -> Iterator[Product]:
    """FIELD_p16 and FIELD_p84 need FIELD, and so have its doubts.

    If FIELD rests on the limits of the response method, they also rest on those limits in the realisations.
    """
    settings = setup.project.uncertainty
    analysis = setup.analysis
    count = realisation_count(settings, analysis.method.is_linear)
    if count == 0:
        return
    fields = analysis.column_fields_of_all_levels
    folders = [level.folder for level in analysis.levels] or [""]
    ranged = {folder: [name for name in _in_folder(folder, _RANGED) if name in fields] for folder in folders}
    limit_names = [limit.name for limit in analysis.method.limits]
    limits = {folder: _in_folder(folder, limit_names) for folder in folders}
    solved = [name for folder in folders for name in (*ranged[folder], *limits[folder])]
    yield Product(
        (),
        needs=("estimate", "xy", "model", "analysis"),
        compute=partial(_solve_realisations, settings, count, solved),
        intermediates=("realised",),
    )
    for folder in folders:
        yield from _products_of_level(setup, folder, ranged[folder], limits[folder])


def _products_of_level(setup: Setup, folder: str, ranged: list[str], limits: list[str]) -> Iterator[Product]:
    analysis = setup.analysis
    valid = replace(_RANGES_VALID, name=in_folder(folder, _RANGES_VALID.name))
    if limits:
        needs = ("estimate", "realised", in_folder(folder, "level"))
        yield Product((valid,), needs, compute=partial(_validity, valid.name, limits))
    for name in ranged:
        field = analysis.column_fields_of_all_levels[name]
        rests_on_limits = not set(limits).isdisjoint(analysis.flags_of(name))
        doubts = (valid.name,) if rests_on_limits else ()
        needs = (name, "estimate", "realised")
        ends = (replace(field, name=f"{name}_p16"), replace(field, name=f"{name}_p84"))
        yield Product(ends, needs, compute=partial(_range, name), doubts=doubts)
        if plain_name(name) == "intensity":
            fields = tuple(replace(one, name=in_folder(folder, one.name)) for one in _PROBABILITIES)
            compute = partial(_probabilities, setup.project.zones.round_up_from, folder)
            yield Product(fields, needs, compute, doubts)


def _in_folder(folder: str, names: Iterable[str]) -> list[str]:
    return [in_folder(folder, name) for name in names]


def _solve_realisations(
    settings: UncertaintySettings,
    count: int,
    names: list[str],
    estimate: Estimate,
    xy: Floats,
    model: GroundModel,
    analysis: Analysis,
) -> dict[str, Any]:
    """Each named field by position and realisation, for the positions that have soil.

    Every realisation of bare rock would be the same.
    """
    has_soil = np.flatnonzero(estimate.columns.counts)
    parts = {name: [np.empty(0)] for name in names}
    if len(has_soil):
        for batch in np.array_split(has_soil, len(has_soil) * count // _COLUMNS_AT_ONCE + 1):
            columns = draw_columns(estimate.take(batch), model, settings, count)
            solved = analysis.evaluate(columns, np.repeat(xy[batch], count, axis=0), names)
            for name in names:
                parts[name].append(solved[name])
    return {"realised": {name: np.concatenate(parts[name]).reshape(-1, count) for name in names}}


def _validity(name: str, limits: list[str], estimate: Estimate, realised: Values, **level: Any) -> Values:
    has_soil = estimate.columns.counts > 0
    valid = np.ones(len(has_soil), bool)
    for limit in limits:
        valid[has_soil] &= realised[limit].all(axis=1)
    return {name: valid}


def _at_every_position(realised: Floats, best_estimate: Floats, estimate: Estimate) -> Floats:
    """The realisations of a field, with its one value repeated where the ground is bare rock."""
    values = np.repeat(best_estimate[:, None], realised.shape[1], axis=1)
    values[estimate.columns.counts > 0] = realised
    return values


def _range(name: str, estimate: Estimate, realised: Values, **best_estimate: Floats) -> Values:
    low, high = range_of(_at_every_position(realised[name], best_estimate[name], estimate))
    return {f"{name}_p16": low, f"{name}_p84": high}


def _probabilities(
    round_up_from: float, folder: str, estimate: Estimate, realised: Values, **best_estimate: Floats
) -> Values:
    name = in_folder(folder, "intensity")
    intensities = _at_every_position(realised[name], best_estimate[name], estimate)
    degrees = whole_degrees(intensities, round_up_from).clip(min(_DEGREES), max(_DEGREES))
    unknown = np.isnan(degrees).any(axis=1)
    probabilities = {}
    for degree in _DEGREES:
        share = (degrees == degree).mean(axis=1)
        probabilities[in_folder(folder, f"probability_{degree}")] = np.where(unknown, np.nan, share)
    return probabilities
