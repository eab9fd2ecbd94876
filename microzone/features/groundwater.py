"""What the forecast rise of the groundwater changes, found by solving with the present water too."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from microzone.arrays import Floats
from microzone.checks import FAIL, INCOMPLETE, PASS
from microzone.features.footings import Sites
from microzone.features.sites import site_tables
from microzone.notes import Notes, listing
from microzone.products.analysis import Analysis
from microzone.products.assembly import assemble_analysis
from microzone.project.codes import Code
from microzone.results.results import Results
from microzone.territory.area import even_positions
from microzone.territory.territory import Territory

# The maps are compared at about so many positions.
_POSITIONS = 600
_FIELDS = ("water_depth", "waterlogging", "intensity_increment", "liquefaction_index", "slope_safety")


def with_groundwater_effect(
    results: Results, territory: Territory, analysis: Analysis, codes: Mapping[str, Code], sites: Sites | None
) -> Results:
    """The results with `groundwater` in their record, and with the sites' verdicts before the rise."""
    if territory.evidence.water_rise is None:
        return results
    present = territory.with_present_water()
    present_analysis = assemble_analysis(present, codes, analysis.method, analysis.levels[:1])

    xy = even_positions(territory.area) if territory.grid else territory.evidence.xy
    xy = xy[np.unique(np.linspace(0, len(xy) - 1, _POSITIONS).astype(int))] if len(xy) else xy
    effect = {
        "present": _figures(present, present_analysis, xy),
        "forecast": _figures(territory, analysis, xy),
    }
    layers = {}
    if sites:
        before = site_tables(present, present_analysis, sites)["sites"]["verdict"]
        layers["sites"] = results.layers["sites"].assign(verdict_present=before)
        _warn_of_later_passes(layers["sites"], results.notes)
        effect["present"] |= _verdict_counts(before)
        effect["forecast"] |= _verdict_counts(results.layers["sites"]["verdict"])
    return results.with_layers(layers, groundwater=effect)


def _warn_of_later_passes(sites: pd.DataFrame, notes: Notes) -> None:
    names = sites["site"][(sites["verdict"] == PASS) & (sites["verdict_present"] != PASS)]
    if len(names):
        notes.warn(
            "These sites pass with the forecast water table, but not with the present one: {names}.",
            names=listing(names),
        )


def _figures(territory: Territory, analysis: Analysis, xy: Floats) -> dict[str, float]:
    """The means and the shares of the area that the water bears on, where they have any value."""
    values, _ = analysis.evaluate_mapped(territory.ground, xy, _FIELDS)
    table = pd.DataFrame(values).reindex(columns=_FIELDS)
    if table.empty:
        return {}
    figures = {
        "water_depth": table["water_depth"].dropna().median(),
        "waterlogged": (table["waterlogging"] > 0).mean() if "waterlogging" in values else np.nan,
        "intensity_increment": table["intensity_increment"].mean(),
    }
    if "liquefaction_index" in values:
        limit = territory.project.ground_failure.liquefaction_index
        figures["liquefiable"] = (table["liquefaction_index"] > limit).mean()
    if "slope_safety" in values:
        figures["unstable"] = (table["slope_safety"] <= 1).mean()
    return {name: round(float(value), 4) for name, value in figures.items() if np.isfinite(value)}


def _verdict_counts(verdicts: pd.Series) -> dict[str, float]:
    return {verdict: int((verdicts == verdict).sum()) for verdict in (PASS, INCOMPLETE, FAIL)}
