"""The computed spectra of a sample of each zone's cells, and the design spectrum that follows from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from microzone.arrays import Flags, Floats, Integers
from microzone.features.zones.layout import Layout
from microzone.fields.zones import code_column
from microzone.hazard.design_spectra import code_spectrum
from microzone.hazard.level import HazardLevel, motions_of
from microzone.products.analysis import Analysis
from microzone.project.codes import Code
from microzone.project.zones import SpectrumSettings
from microzone.results.results import Results
from microzone.territory.territory import Territory
from microzone.zoning.codes import class_field, design_spectrum
from microzone.zoning.smoothing import smoothed_shape

# The first ordinate of a spectrum is its peak acceleration.
_PERIODS = np.r_[0, np.geomspace(0.02, 5, 49)]
# Spectra are solved in about this many cells in all, within these limits for each zone.
_SAMPLED_CELLS = 3000
_FEWEST_IN_ZONE = 4
_MOST_IN_ZONE = 48
# The cells in which these fields are least and greatest join the sample, to widen the envelope.
_EXTREMES_SAMPLED = ("period", "amplification", "pga")
# MSK-64 gives no acceleration above this degree.
_HIGHEST_WITH_ACCELERATION = 10
DESIGN_VALUES = (
    "design_pga",
    "computed_pga",
    "spectrum_scale",
    "plateau",
    "corner_b",
    "corner_c",
    "corner_d",
    "peak_excess",
    "excess_period",
)


@dataclass(frozen=True)
class Sample:
    """The spectra in g of the sampled cells at one level, with shape (cells, periods).

    The cells that are `is_even` lie evenly through their zones. The others only widen the envelope.
    """

    level: HazardLevel
    xy: Floats
    zone: Integers
    is_even: Flags
    surface: Floats
    rock: Floats


def sample_spectra(
    layout: Layout, territory: Territory, analysis: Analysis, results: Results
) -> list[Sample]:
    """The same cells at each level. Their columns are built once."""
    assert territory.grid
    even = _even_sample(layout.zone_of_cell)
    chosen = np.r_[even, np.setdiff1d(_extremes(layout, results), even)]
    xy = territory.grid.centres_of(layout.cells[chosen])
    columns, has_ground = territory.ground.columns_at(xy)
    xy = xy[has_ground]
    zone = layout.zone_of_cell[chosen[has_ground]]
    is_even = np.flatnonzero(has_ground) < len(even)
    solver = analysis.method.solver(columns, motions_of(analysis.levels), _PERIODS[1:])
    samples = []
    for level in analysis.levels:
        surface = level.respond_by(solver, xy).surface
        rock = level.rock_motion(xy, _PERIODS[1:])
        spectra = [np.column_stack((motion.pga, motion.spectrum)) for motion in (surface, rock)]
        samples.append(Sample(level, xy, zone, is_even, *spectra))
    return samples


def design_spectra(
    sample: Sample, zones: pd.DataFrame, codes: Mapping[str, Code], settings: SpectrumSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each zone's design values, and its rows of `design_spectra`. A zone with no shaken cell has neither."""
    is_shaken = np.isfinite(sample.surface).all(axis=1)
    values = {}
    tables = []
    for index, zone in enumerate(zones.to_dict("records")):
        cells = np.flatnonzero(is_shaken & (sample.zone == index))
        even = cells[sample.is_even[cells]]
        if len(even) == 0:
            continue
        computed = np.percentile(sample.surface[even], settings.percentile, axis=0)
        rock = sample.rock[even].mean(axis=0)
        values[index], smooth = _design(zone, computed, rock, sample.level, settings)
        table = {"zone_id": zone["zone_id"], "level": sample.level.name, "period": _PERIODS}
        table["acceleration"] = smooth
        table |= {name: values[index][name] for name in ("plateau", "corner_b", "corner_c", "corner_d")}
        table |= {
            "computed": computed,
            "mean": sample.surface[even].mean(axis=0),
            "minimum": sample.surface[cells].min(axis=0),
            "maximum": sample.surface[cells].max(axis=0),
            "rock": rock,
        }
        tables.append(pd.DataFrame(table | _code_spectra(zone, even, sample, codes)))
    by_zone = pd.DataFrame.from_dict(values, "index").reindex(range(len(zones)), columns=DESIGN_VALUES)
    return by_zone.astype(float), pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _design(
    zone: Mapping[Any, Any], computed: Floats, rock: Floats, level: HazardLevel, settings: SpectrumSettings
) -> tuple[dict[str, float], Floats]:
    """The design values and spectrum of one zone.

    Soft soil that is strained far can come out milder than rock, and nobody should design for that.
    """
    floored = np.maximum(computed, rock)
    shape = smoothed_shape(_PERIODS[1:], floored[1:], floored[0], settings)
    design_pga = _design_acceleration(zone, floored[0], level)
    smooth = design_spectrum(shape.model_copy(update={"factor": design_pga}), _PERIODS)
    excess = computed / smooth - 1
    values = {
        "design_pga": design_pga,
        "computed_pga": computed[0],
        "spectrum_scale": design_pga / floored[0],
        "plateau": design_pga * shape.plateau,
        **dict(zip(("corner_b", "corner_c", "corner_d"), shape.corners, strict=True)),
        "peak_excess": max(excess.max(), 0),
        "excess_period": _PERIODS[excess.argmax()] if excess.max() > 0 else np.nan,
    }
    return values, smooth


def _design_acceleration(zone: Mapping[Any, Any], computed: float, level: HazardLevel) -> float:
    """Where the degree does not come from the shaking, the acceleration is at least that of the degree."""
    if np.isfinite(zone.get("adopted_pga", np.nan)):
        return zone["adopted_pga"]
    is_raised = zone["intensity"] > zone.get("degree_computed", np.inf)
    if not (level.regional.has_intensity or is_raised):
        return computed
    degree = np.minimum(zone["intensity"], _HIGHEST_WITH_ACCELERATION)
    return float(np.fmax(computed, level.regional.degree_acceleration(degree)))


def _code_spectra(
    zone: Mapping[Any, Any], cells: Integers, sample: Sample, codes: Mapping[str, Code]
) -> dict[str, Any]:
    """Each code's spectrum for the zone's commonest class, at its cell of median rock acceleration."""
    cell = cells[np.argsort(sample.rock[cells, 0])[len(cells) // 2]]
    spectra = {}
    for name, code in codes.items():
        if code.has_spectra:
            field = class_field(name)
            xy = sample.xy[cell : cell + 1]
            spectrum = code_spectrum(code, zone[field.name], sample.level, xy, _PERIODS, sample.rock[cell])
            spectra[code_column(field.name)] = np.nan if spectrum is None else spectrum
    return spectra


def _even_sample(zone_of_cell: Integers) -> Integers:
    """The same number of cells from each zone, evenly spaced in the order of the grid."""
    counts = np.bincount(zone_of_cell)
    counts = counts[counts > 0]
    size = int(np.clip(_SAMPLED_CELLS // max(len(counts), 1), _FEWEST_IN_ZONE, _MOST_IN_ZONE))
    cells_by_zone = np.argsort(zone_of_cell, kind="stable")
    starts = np.cumsum(counts) - counts
    places = starts[:, None] + counts[:, None] * (np.arange(size) + 0.5) / size
    return cells_by_zone[np.unique(places.astype(int))]


def _extremes(layout: Layout, results: Results) -> Integers:
    extremes = []
    for name in _EXTREMES_SAMPLED:
        values = pd.Series(layout.read(results, name))
        by_zone = values.dropna().groupby(layout.zone_of_cell[values.notna()])
        extremes += [by_zone.idxmin(), by_zone.idxmax()]
    return np.concatenate(extremes).astype(np.int64)
