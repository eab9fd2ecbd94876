"""The order in which evidence fills in a layer: what was measured, then correlations, then assumptions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from microzone.notes import Notes, listing
from microzone.project.boreholes import CorrelationSettings
from microzone.soils.cone import name_soils_by_cone
from microzone.soils.declared_vs import apply_declared_sources, number_declared_sources
from microzone.soils.dynamic_cone import add_dynamic_resistance
from microzone.soils.index import add_void_ratio
from microzone.soils.missing_vs import add_assumed_vs, add_correlated_vs, add_remaining_scatter
from microzone.soils.names import UNKNOWN
from microzone.soils.provenance import MEASURED, fill, values_of
from microzone.soils.samples import add_by_soil_name, add_tested
from microzone.soils.slices import merge_slices
from microzone.soils.strength import add_strength
from microzone.soils.stress import stress_for_correlations

# The energy ratio of the SPT hammer to which blow counts are corrected, in per cent.
_STANDARD_ENERGY = 60
# A warning quotes no more of a soil's description than this many characters.
_LONGEST_QUOTE = 40


def estimate_layers(
    layers: pd.DataFrame,
    samples: pd.DataFrame,
    units: pd.DataFrame,
    names: Sequence[str],
    settings: CorrelationSettings,
    rock_vs: float,
    notes: Notes,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the layers every property in `names` that the evidence allows.

    Each step fills only what the steps before it left empty, so their order is the order of trust.

    Parameters
    ----------
    layers, samples, units
        The logs as they were read. They are not changed.
    rock_vs
        The Vs in m/s of rock in which none was measured.

    Returns
    -------
    The completed layers, in which Vs stays NaN where nothing suggests it, and the statistics of the units.
    """
    layers = _at_standard_energy(layers, settings, notes)
    samples = _at_standard_energy(samples, settings, notes)
    # The later steps rely on a column of Vs, even if it is empty.
    layers["vs"] = values_of(layers, "vs")
    units = units.copy()
    number_declared_sources([layers, samples, units])
    fill(layers, "vs", values_of(layers, "timed_vs"), MEASURED, "travel times")
    statistics = add_tested(layers, samples, units, [*names, "declared_source"], notes)
    apply_declared_sources(layers, notes)
    add_void_ratio(layers, notes)
    add_dynamic_resistance(layers, settings.dynamic_rig, notes)

    needs_stress = layers["vs"].isna().any() or "cone_resistance" in layers or "preconsolidation" in layers
    if needs_stress:
        total_stress, effective_stress = stress_for_correlations(layers, notes)
        layers["total"] = total_stress
        layers["effective"] = effective_stress
        name_soils_by_cone(layers, total_stress, effective_stress, notes)
        add_correlated_vs(layers, total_stress, effective_stress, settings, notes)
        add_by_soil_name(layers, units, ["vs", "vs_scatter"], notes)
        add_assumed_vs(layers, effective_stress, rock_vs, notes)

    layers = merge_slices(layers)
    add_by_soil_name(layers, units, names, notes)
    add_strength(layers, notes)
    add_remaining_scatter(layers)
    _warn_of_unrecognised_soils(layers, notes)
    return layers, statistics


def _at_standard_energy(rows: pd.DataFrame, settings: CorrelationSettings, notes: Notes) -> pd.DataFrame:
    """Make a copy in which `spt_n` is N60 = N·ER/60, where ER is the hammer's energy ratio in per cent."""
    if "spt_n" not in rows:
        return rows.copy()
    blows = values_of(rows, "spt_n")
    given_energy = values_of(rows, "hammer_energy")
    if (np.isnan(given_energy) & np.isfinite(blows)).any():
        template = "SPT blow counts with no hammer_energy are taken at an energy ratio of {ratio:g}%."
        notes.assume(template, ratio=settings.hammer_energy)
    energy = np.nan_to_num(given_energy, nan=settings.hammer_energy)
    return rows.assign(spt_n=blows * energy / _STANDARD_ENERGY)


def _warn_of_unrecognised_soils(layers: pd.DataFrame, notes: Notes) -> None:
    unrecognised = (layers["kind"] == UNKNOWN) & (layers["soil"] != "")
    descriptions = layers["soil"][unrecognised].unique()
    if len(descriptions):
        quotes = listing(description[:_LONGEST_QUOTE] for description in descriptions)
        notes.warn("Soil names that are not recognised count as unknown soil: {names}.", names=quotes)
